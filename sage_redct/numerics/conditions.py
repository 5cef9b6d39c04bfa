"""The conditions of an answer, and what Sage assumes of its symbols, in a form that balls can test."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from sage.functions.all import imag_part, sin
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealNumber
from sage.symbolic.assumptions import GenericDeclaration, assumptions
from sage.symbolic.constants import pi
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..errors import RedctError, UnsupportedError
from ..formulas.claims import distinct
from ..formulas.formula import (
    BINDERS,
    LIST,
    NUMBER,
    SYMBOL,
    ZERO,
    Formula,
    add,
    free_symbols,
    negative,
    replaced,
    subformulas,
    symbol,
)
from ..formulas.parser import parse
from ..formulas.result_formulas import formula_of, relation_parts
from ..formulas.sage_bridge import to_sage
from .evaluation import Compiler, Evaluator, Point
from .values import NoValueError, Value, sign

_FAR = 10**100
_SIGNS = {">": (1,), ">=": (0, 1), "<": (-1,), "<=": (-1, 0)}
# What Sage's declarations ask of a symbol x, as a gap and its relation to 0. A generic sample meets the others.
_DECLARED = {"even": ("x - 2*floor(x/2)", "=="), "odd": ("x - 2*floor(x/2)", "!="), "rational": ("imag_part(x)", "==")}
_DECLARED |= {"real": _DECLARED["rational"], "imaginary": ("real_part(x)", "==")}


class Condition(NamedTuple):
    """That ``gap``, a function of the ``names``, stands in a ``relation`` to 0."""

    gap: Evaluator
    relation: str
    names: list[str]

    def gap_at(self, point: Point) -> Value | None:
        try:
            return self.gap(point)
        except NoValueError:
            return None

    def holds_at(self, point: Point) -> bool:
        """Whether it is proved to hold. Only real numbers are ordered."""
        if (gap := self.gap_at(point)) is None:
            return False
        if self.relation in ("==", "!="):
            return bool(gap == 0 if self.relation == "==" else gap != 0)
        try:
            return sign(gap) in _SIGNS[self.relation]
        except NoValueError:
            return False


def condition(gap: Formula, relation: str) -> Condition:
    return Condition(Compiler(terms=0).compiled(gap), relation, sorted(free_symbols(gap)))


def from_sage(relation: Any) -> Condition:
    """A condition that cannot be read is never seen to hold."""
    if isinstance(relation, Expression) and relation.is_relational():
        with suppress(RedctError, TypeError, ValueError):
            left, sign, right = relation_parts(relation.operator()(*map(_exact, relation.operands())))
            return condition(add(left, negative(right)), sign)
    return condition(ZERO, "==" if relation is True else "!=")


def _exact(side: Any) -> Any:
    """A side such as 0.5 or ``oo``, which a formula cannot be compared with, as a rational number."""
    if side.is_positive_infinity() or side.is_negative_infinity():
        return SR(_FAR if side.is_positive_infinity() else -_FAR)
    return SR(QQ(side.pyobject())) if side.is_numeric() and isinstance(side.pyobject(), (float, RealNumber)) else side


def assumed(names: Collection[str]) -> tuple[list[Condition], set[str]]:
    """What Sage assumes of some symbols, and may have used to rewrite an answer; and those that it takes for integers."""
    symbols = {name: SR.symbols[name] for name in names if name in SR.symbols}
    integers = {name for name, own in symbols.items() if own.is_integer()}
    found = [_declared(name, "real") for name, own in symbols.items() if own.is_real()]
    found += [condition(symbol(name), ">") for name, own in symbols.items() if own.is_positive()]
    for fact in assumptions():
        if not isinstance(fact, GenericDeclaration):
            found += [from_sage(fact)] if _mentions(fact.variables(), names) else []
        elif (name := str(fact._var)) in names and (feature := str(fact._assumption)) in ("integer", *_DECLARED):
            integers |= {name} if feature in ("integer", "even", "odd") else set()
            found += [_declared(name, feature)] if feature in _DECLARED else []
    return found, integers


def assumptions_key() -> str:
    """What Sage has rewritten by its assumptions may only be kept while this stays the same."""
    return str(assumptions())


def may_take(name: str, value: Value) -> bool:
    """Whether a value meets what Sage assumes of one symbol alone."""
    return all(fact.holds_at({name: value}) for fact in assumed([name])[0] if fact.names == [name])


def is_real_relation(name: str) -> Any:
    """Held, since Sage makes it ``0 == 0`` while it assumes so."""
    return imag_part(SR.symbol(name), hold=True) == 0


def with_assumed(conditions: Iterable[Any], names: Collection[str], integers: Collection[str] = ()) -> list[Any]:
    """
    Conditions, with what Sage assumes of some symbols. It has simplified them by that, and the assumptions may be forgotten.

    EXAMPLES::

        sage: from sage_redct.numerics.conditions import with_assumed
        sage: with assuming(x > 0):
        ....:     with_assumed([abs(x) < 1], ['x'])
        [x < 1, x > 0]
    """
    found, real = list(conditions), set(integers)
    for fact in assumptions():
        if isinstance(fact, Expression) and {str(own) for own in fact.variables()} <= set(names):
            with suppress(RedctError, TypeError, ValueError):
                exact = fact.operator()(*map(_exact, fact.operands()))
                if relation_parts(exact)[1] in _SIGNS:
                    found.append(exact)
    real |= {str(side) for own in found if relation_parts(own)[1] in _SIGNS for side in own.operands()}
    found += [is_real_relation(name) for name in sorted(set(names) - real) if SR.symbol(name).is_real()]
    return distinct(found)


def with_used_assumptions(
    conditions: Iterable[Any], formulas: Sequence[Formula], integers: Collection[str] = ()
) -> list[Any]:
    """As ``with_assumed``, if Sage writes one of the formulas differently for symbols of which it assumes nothing."""
    if not uses_assumptions(formulas, integers):
        return list(conditions)
    names = set().union(*map(free_symbols, formulas))
    whole = sorted(assumed(names)[1] - set(integers))
    declared = [sin(pi * own, hold=True) == 0 for own in map(SR.symbol, whole)]
    return with_assumed([*conditions, *declared], names, [*integers, *whole])


def unassumed_name(name: str, taken: Collection[str]) -> str:
    """A name for a bound variable, of which Sage assumes nothing. It would rewrite formulas by that."""
    while name in taken or assumed([name]) != ([], set()):
        name += "1"
    return name


def with_other_indices(formula: Formula, is_unfit: Callable[[Formula], bool]) -> Formula:
    """With a new name, of which Sage assumes nothing, for the variable of each sum, integral or product that ``is_unfit``."""
    taken = {node.args[0] for node in subformulas(formula) if node.head == SYMBOL}

    def renamed(node: Formula) -> Formula:
        if node.head in (NUMBER, SYMBOL):
            return node
        node = Formula(node.head, tuple(map(renamed, node.args)))
        if node.head not in BINDERS or not is_unfit(node):
            return node
        body, (_, (old,)), *bounds = node.args
        taken.add(new := unassumed_name(old, taken))
        return Formula(node.head, (replaced(body, {old: symbol(new)}), symbol(new), *bounds))

    return renamed(formula)


def apart_from_indices(formulas: Sequence[Formula]) -> list[Formula]:
    """With another name for each bound variable that is also a free symbol, which would not be read as an integer."""
    whole = Formula(LIST, tuple(formulas))
    free = free_symbols(whole)
    return list(with_other_indices(whole, lambda node: node.args[1].args[0] in free).args)


def with_unrewritten_indices(formula: Formula) -> Formula:
    """With another name for each bound variable by whose assumptions Sage would rewrite the terms."""

    def is_unfit(node: Formula) -> bool:
        return bool(assumed(names := [node.args[1].args[0]])[0]) and _is_rewritten(node.args[0], names, ())

    return with_other_indices(formula, is_unfit)


def uses_assumptions(formulas: Sequence[Formula], integers: Collection[str]) -> bool:
    known = [name for name in set().union(*map(free_symbols, formulas)) if assumed([name])[0]]
    return bool(known) and any(_is_rewritten(formula, known, integers) for formula in formulas)


def _is_rewritten(formula: Formula, names: Collection[str], integers: Collection[str]) -> bool:
    fresh = {name: symbol(f"{name}_unassumed") for name in names}
    whole = [*integers, *(f"{name}_unassumed" for name in integers)]
    try:
        written = formula_of(to_sage(formula, integers))
        left, right = (to_sage(replaced(own, fresh), whole) for own in (formula, written))
    except UnsupportedError:
        return True
    return not (left - right).is_trivial_zero()


def _mentions(variables: Iterable[Any], names: Collection[str]) -> bool:
    return any(str(variable) in names for variable in variables)


def _declared(name: str, feature: str) -> Condition:
    text, relation = _DECLARED[feature]
    return condition(replaced(parse(text), {"x": symbol(name)}), relation)
