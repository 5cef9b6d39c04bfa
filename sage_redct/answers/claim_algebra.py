"""Claims under substitution and arithmetic, which keep track of where they hold."""

from __future__ import annotations

import operator
from collections.abc import Mapping, Sequence
from itertools import count
from typing import Any

from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from ..errors import UnsupportedError
from ..formulas.calls.q_functions import q_pochhammer
from ..formulas.claims import Claim, distinct
from ..formulas.formula import (
    BINDERS,
    INFINITE_PRODUCT,
    NUMBER,
    SYMBOL,
    Formula,
    add,
    free_symbols,
    negative,
    replaced,
    subformulas,
    symbol,
)
from ..formulas.result_formulas import formula_of
from ..formulas.sage_bridge import fraction, to_sage
from ..numerics.balls import ball
from ..numerics.conditions import assumed, uses_assumptions, with_assumed
from ..numerics.special.methods import METHODS
from ..ranges.signs.atoms import is_integer_valued

Values = Mapping[str, Formula]
_BITS = 256
_PARTIAL = ("hypergeometric", "q_pochhammer", INFINITE_PRODUCT)


def substituted(formula: Formula, values: Values) -> Formula:
    """A formula with values for some free symbols. An index that one of them holds gets another name."""
    incoming = set().union(*map(free_symbols, values.values()))
    taken = incoming | set(values) | {node.args[0] for node in subformulas(formula) if node.head == SYMBOL}

    def renamed(node: Formula) -> Formula:
        if node.head in (NUMBER, SYMBOL):
            return node
        args = tuple(map(renamed, node.args))
        if node.head in BINDERS and (index := args[1].args[0]) in incoming:
            fresh = next(name for i in count(1) if (name := f"{index}{i}") not in taken)
            taken.add(fresh)
            args = (replaced(args[0], {index: symbol(fresh)}), symbol(fresh), *args[2:])
        return Formula(node.head, args)

    return replaced(renamed(formula), values)


def all_conditions(claim: Claim) -> list[Any]:
    own = [] if claim.variable is None else [to_sage(symbol(claim.variable)) >= claim.start]
    return [*own, *claim.conditions]


def all_integers(claim: Claim) -> list[str]:
    return list(dict.fromkeys([*([] if claim.variable is None else [claim.variable]), *claim.integers]))


def expression_of(claim: Claim) -> Any:
    return to_sage(claim.formula, all_integers(claim))


def under_assumptions(claim: Claim, sources: Sequence[Formula]) -> Claim:
    """A claim that Sage has written from some formulas, with the assumptions by which it rewrote them."""
    if not uses_assumptions(sources, all_integers(claim)):
        return claim
    names = set().union(*map(free_symbols, sources))
    integers = list(dict.fromkeys([*all_integers(claim), *sorted(assumed(names)[1])]))
    return claim._replace(conditions=with_assumed(claim.conditions, names, integers), integers=integers)


def substituted_parts(claim: Claim, values: Values) -> list[Formula]:
    """The formula and the sides of the conditions at some values, before Sage writes them."""
    sides = (formula_of(SR(side)) for relation in all_conditions(claim) for side in relation.operands())
    return [substituted(part, values) for part in (claim.formula, *sides)]


def _is_proved(compare: Any, gap: Any) -> bool:
    """Whether a constant is proved to compare so with 0."""
    if gap.is_numeric() and gap.pyobject() in QQ:
        return bool(compare(QQ(gap.pyobject()), 0))
    try:
        found = ComplexBallField(_BITS)(gap)
    except (ArithmeticError, TypeError, ValueError):
        return False
    if compare in (operator.eq, operator.ne):
        return compare is operator.ne and not found.contains_zero()
    return bool(found.imag().is_zero() and compare(found.real(), 0))


def _is_refuted(relation: Any, values: Values) -> bool:
    """Whether balls show an inequality or an equation to fail. Sage takes ``arccos(4)`` for real, and misjudges some moduli."""
    left, right = (replaced(formula_of(SR(side)), values) for side in relation.operands())
    compare = relation.operator()
    if compare is operator.ne or free_symbols(gap := add(left, negative(right))):
        return False
    found = ball(gap, {}, _BITS)
    if not found.is_finite() or found.contains(0):
        return False
    return compare is operator.eq or not (found.imag.contains(0) and compare(found.real, 0))


def _at(expression: Any, values: Values) -> Any:
    return to_sage(replaced(formula_of(SR(expression)), values))


def restricted(claim: Claim, values: Values) -> Claim | None:
    """What a claim says at values of some symbols, or ``None`` if it is not proved to say anything there."""
    integers = [values.get(name, symbol(name)) for name in all_integers(claim)]
    if not all(map(is_integer_valued, integers)):
        return None
    keeps_variable = claim.variable is not None and claim.variable not in values
    conditions = []
    try:
        start = _at(claim.start if keeps_variable else 0, values)
        keeps_variable = keeps_variable and claim.variable not in set(map(str, start.variables()))
        for relation in claim.conditions if keeps_variable else all_conditions(claim):
            left, right = _at(relation.lhs(), values), _at(relation.rhs(), values)
            if (left - right).variables():
                conditions.append(relation.operator()(left, right))
            elif not _is_proved(relation.operator(), left - right) or _is_refuted(relation, values):
                return None
        formula = substituted(claim.formula, values)
        if _may_be_misread(claim.formula, values) or not _is_finite(to_sage(formula)):
            return None
    except UnsupportedError:  # a pole of the formula, which the sum need not have
        return None
    names = sorted(set().union(*map(free_symbols, integers)))
    conditions = distinct(conditions)
    if not keeps_variable:
        return Claim(formula, None, None, conditions, names)
    return Claim(formula, claim.variable, start.pyobject() if start.is_numeric() else start, conditions, names)


def _may_be_misread(formula: Formula, values: Values) -> bool:
    """Whether Sage may simplify a binomial that is left with a symbol: it takes ``binomial(n - 3, n)`` for 0."""
    for node in subformulas(formula):
        if node.head == "binomial" and free_symbols(node) & values.keys():
            top, bottom = (to_sage(replaced(arg, values)) for arg in node.args)
            if bottom.variables() and (gap := (top - bottom).expand()).is_numeric() and gap.is_integer():
                return True
    return False


def _is_finite(expression: Any) -> bool:
    if expression.operator() is None:
        return not (expression.is_infinity() or str(expression) == "NaN")
    # The length of a q-Pochhammer symbol may be infinite.
    return all(map(_is_finite, expression.operands()[expression.operator() is q_pochhammer :]))


def is_plain_value(formula: Formula, is_cancelled: bool) -> bool:
    """
    Whether it may enter the formula of a claim. Sage would cancel an infinity, or a sum that has no value.

    One that ``is_cancelled`` must not hold a function that has values in a region only.
    """
    for node in subformulas(formula):
        if node.head in BINDERS or (is_cancelled and node.head in _PARTIAL):
            return False
        if (node.head, len(node.args)) in METHODS and not free_symbols(node) and not ball(node, {}, _BITS).is_finite():
            return False
    try:
        return _is_finite(to_sage(formula))
    except UnsupportedError:
        return False


def intersection(formula: Formula, left: Claim, right: Claim) -> Claim:
    """A formula that holds where both claims do."""
    if left.variable is None:
        left, right = right, left
    start, added = left.start, all_conditions(right)
    is_shared = right.variable is not None and right.variable == left.variable
    if is_shared and (gap := fraction(SR(right.start - start))) is not None:
        start, added = right.start if gap > 0 else start, list(right.conditions)
    conditions = {str(relation): relation for relation in (*left.conditions, *added)}
    if left.variable is not None:
        conditions.pop(str(to_sage(symbol(left.variable)) >= start), None)
    integers = dict.fromkeys([*all_integers(left), *all_integers(right)])
    return Claim(formula, left.variable, start, list(conditions.values()), list(integers))
