"""Which symbols outside the bounds are integers, and which of them people mean as natural numbers."""

from __future__ import annotations

import operator
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from sage.symbolic.assumptions import assumptions
from sage.symbolic.expression import Expression

from ..formulas.formula import (
    ADD,
    BINDERS,
    MULTIPLY,
    NUMBER,
    POWER,
    PRODUCT,
    SUM,
    SYMBOL,
    Formula,
    add,
    free_symbols,
    is_reciprocal,
    negative,
    subformulas,
    symbol,
)
from ..formulas.sage_bridge import as_formula, to_sage
from ..ranges.signs.linear_forms import Linear, linear_form
from ..ranges.sum_reader import bound_symbols
from .lattice.chambers import attempting
from .lattice.polyhedra import Polyhedron

_POLYNOMIALS = (
    *("chebyshev_T", "chebyshev_U", "gegenbauer", "gen_laguerre", "gen_legendre_P", "hermite", "jacobi_P", "laguerre"),
    *("legendre_P", "ultraspherical"),
)
# The position of the argument that counts something.
_COUNTS = {
    **dict.fromkeys(("binomial", "q_binomial", "rising_factorial", "falling_factorial"), 1),
    **dict.fromkeys(("stirling_number1", "stirling_number2"), 1),
    **dict.fromkeys(("factorial", "multifactorial", "mod", "q_factorial", "q_pochhammer", *_POLYNOMIALS), 0),
}
_KINKS, _STEPS = ("abs", "sgn", "kronecker_delta", "max", "min"), ("floor", "ceil")


class IntegerSymbols(NamedTuple):
    """
    The ``known`` ones stand in bounds or are the variable of a sequence, which comes first. The ``declared`` ones are
    named by the user or known to Sage. The ``meant`` ones are generic, but stand where people mean a natural number.
    """

    known: list[str]
    declared: list[str]
    meant: list[str]

    def beside(self, known: Sequence[str]) -> IntegerSymbols:
        """The same symbols, of which just these were taken as integers."""
        declared, meant = ([name for name in own if name not in known] for own in (self.declared, self.meant))
        return IntegerSymbols(list(known), declared, meant)


def integer_symbols(
    formulas: Sequence[Formula], named: Sequence[str] | None, variable: str | None = None
) -> IntegerSymbols:
    """An empty list of ``named`` integers, unlike ``None``, asks for the generic reading alone."""
    known = list(dict.fromkeys([*([variable] if variable else []), *bound_symbols(formulas)]))
    nodes = [node for formula in formulas for node in subformulas(formula)]
    indices = {node.args[1].args[0] for node in nodes if node.head in BINDERS}
    # Nothing is gained from knowing that a symbol of a polynomial factor is an integer.
    inside = set().union(*(free_symbols(node) for node in nodes if not _is_polynomial_step(node)))
    free = sorted((set().union(*map(free_symbols, formulas)) & inside) - indices - set(known))
    declared = [name for name in free if name in (named or ()) or to_sage(symbol(name)).is_integer()]
    if named is not None and not named:
        return IntegerSymbols(known, declared, [])
    counts = {name for node in nodes for form in _counts(node, indices | set(known)) for name in form.names}
    meant = [name for name in free if name in counts and name not in declared and may_be_natural(name)]
    return IntegerSymbols(known, declared, meant)


def may_be_natural(name: str) -> bool:
    """Whether Sage's assumptions leave a natural number to a symbol, as ``0 < x < 1`` does not."""
    if not (facts := assumptions()):
        return True
    if {f"{name} is {feature}" for feature in ("noninteger", "irrational", "imaginary")} & set(map(str, facts)):
        return False
    return not Polyhedron([Linear.variable(name), *assumed_inequalities([name])]).is_empty()


def joined_integers(options: Iterable[Sequence[str] | None], symbols: Collection[str]) -> tuple[str, ...] | None:
    """The option ``integers`` of a formula in these symbols, from those of its parts. It is only empty if that was asked for."""
    named = [own for own in options if own is not None]
    kept = tuple(dict.fromkeys(name for own in named for name in own if name in symbols))
    return kept or (() if named and not any(named) else None)


def has_kinks(formula: Formula) -> bool:
    return any(node.head.removesuffix("_symbolic") in _KINKS for node in subformulas(formula))


def _is_polynomial_step(node: Formula) -> bool:
    if node.head == POWER and node.args[1].head == NUMBER:
        return not is_reciprocal(node) and node.args[1].args[0].denominator == 1
    return node.head in (NUMBER, SYMBOL, ADD, MULTIPLY, SUM)


def _counts(node: Formula, integers: Collection[str]) -> Iterator[Linear]:
    """The linear forms in one node that are meant to be integers."""
    head, args = node
    forms: list[Linear | None] = []
    if _COUNTS.get(head, len(args)) < len(args):
        forms = [form for form in [linear_form(args[_COUNTS[head]], ("floor", "ceil"))] if form]
    elif head.removesuffix("_symbolic") in (*_KINKS, *_STEPS) and free_symbols(node) & set(integers):
        forms = [linear_form(arg, _STEPS) for arg in args]
    elif head in _STEPS:  # as in floor(m/2), and unlike floor(x)
        forms = [form for arg in args if (form := linear_form(arg)) and not Linear(form.slopes).is_whole()]
    elif head == "beta" and len(args) == 2:
        forms = list(_in_both_arguments(*map(linear_form, args)))
    elif head == PRODUCT:
        forms = [linear_form(bound) for bound in args[2:]]
    elif head == MULTIPLY:
        forms = list(_rising_lengths(args, integers))
    yield from filter(None, forms)


def _in_both_arguments(p: Linear | None, q: Linear | None) -> Iterator[Linear]:
    """Of a beta function that may jump, as ``beta(m, m - 2)`` does at 1: one argument is positive, and their sum is not."""
    if p is not None and q is not None and any(not Polyhedron([own - 1, -p - q]).is_empty() for own in (p, q)):
        yield from (Linear.variable(name) for name in p.names if name in q.names)


def _rising_lengths(factors: Sequence[Formula], integers: Collection[str]) -> Iterator[Linear]:
    """Sage writes a rising or a falling factorial as a quotient of gammas."""
    above = [factor for factor in factors if factor.head == "gamma"]
    below = [factor.args[0] for factor in factors if is_reciprocal(factor) and factor.args[0].head == "gamma"]
    for bottom in below:
        start = free_symbols(bottom)
        gaps = (linear_form(add(top.args[0], negative(bottom.args[0]))) for top in above if start)
        lengths = [gap for gap in gaps if gap is not None and gap.is_whole() and not start & set(gap.names)]
        lengths = lengths or [gap for top in above if (gap := _falling_length(top.args[0], bottom.args[0]))]
        # Among several gammas, the partner is the nearest.
        yield from sorted(lengths, key=lambda length: len(set(length.names) - set(integers)))[:1]


def _falling_length(top: Formula, bottom: Formula) -> Linear | None:
    gap, start = linear_form(add(top, negative(bottom))), free_symbols(top)
    if gap is None or not gap.is_whole() or not start or start & set(gap.names):
        return None
    return gap if all(slope > 0 for _, slope in gap.slopes) else None


def assumed_inequalities(names: Collection[str]) -> list[Linear]:
    """What Sage assumes of some integers, as far as it is linear."""
    return inequalities_among(assumptions(), names)


def inequalities_among(relations: Iterable[object], names: Collection[str]) -> list[Linear]:
    """Those of Sage's relations that are linear inequalities in some integers."""
    forms = []
    for relation in relations:
        if isinstance(relation, Expression) and {str(own) for own in relation.variables()} <= set(names):
            with attempting():
                gap, compare = linear_form(as_formula(relation.lhs() - relation.rhs())), relation.operator()
                if gap is not None and compare in (operator.ge, operator.le):
                    forms.append(gap if compare is operator.ge else -gap)
                elif gap is not None and compare in (operator.gt, operator.lt):
                    forms.append((-gap if compare is operator.gt else gap).negation())
    return forms
