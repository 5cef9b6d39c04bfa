"""Where an answer is claimed, in a form that balls can test: its own conditions, and what Sage assumes of its symbols."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import Any, NamedTuple

from sage.symbolic.assumptions import GenericDeclaration, assumptions
from sage.symbolic.expression import Expression

from ..formulas.formula import Formula, add, free_symbols, negative, replaced, symbol
from ..formulas.parser import parse
from ..formulas.result_formulas import relation_parts
from ..formulas.sage_bridge import to_sage
from ..numerics.evaluation import Compiler, Evaluator, Point
from ..numerics.values import NoValueError, Value, sign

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
    """A condition that is no relation is never seen to hold, unless it is ``True``."""
    if not (isinstance(relation, Expression) and relation.is_relational()):
        return condition(parse("0"), "==" if relation is True else "!=")
    left, sign, right = relation_parts(relation)
    return condition(add(left, negative(right)), sign)


def assumed(names: Collection[str]) -> tuple[list[Condition], set[str]]:
    """What Sage assumes of some symbols, and may have used to rewrite an answer; and those that it takes for integers."""
    found, integers = [], {name for name in names if to_sage(symbol(name)).is_integer()}
    found += [_declared(name, "real") for name in set(names) - integers if to_sage(symbol(name)).is_real()]
    for fact in assumptions():
        if not isinstance(fact, GenericDeclaration):
            found += [from_sage(fact)] if _mentions(fact.variables(), names) else []
        elif (name := str(fact._var)) in names and (feature := str(fact._assumption)) in ("integer", *_DECLARED):
            integers |= {name} if feature in ("integer", "even", "odd") else set()
            found += [_declared(name, feature)] if feature in _DECLARED else []
    return found, integers


def _mentions(variables: Iterable[Any], names: Collection[str]) -> bool:
    return any(str(variable) in names for variable in variables)


def _declared(name: str, feature: str) -> Condition:
    text, relation = _DECLARED[feature]
    return condition(replaced(parse(text), {"x": symbol(name)}), relation)
