"""That a counterexample is one which Sage's assumptions allow."""

from __future__ import annotations

import operator
from collections.abc import Collection, Iterator, Mapping

from flint import fmpq
from sage.symbolic.assumptions import assumptions
from sage.symbolic.expression import Expression

from ..errors import UnsupportedError
from ..formulas.formula import NUMBER, ZERO, Formula, add, free_symbols, negative
from ..formulas.result_formulas import formula_of
from ..formulas.sage_bridge import as_formula
from ..numerics.conditions import Condition, assumed
from ..numerics.evaluation import Point
from ..numerics.points import sample_points
from ..numerics.values import working_precision
from ..numerics.zero_test import PRECISIONS, is_seen_nonzero
from .of_sequences import SequenceRefutation

_SAMPLES = 6
# Sample points lie near the edges of their conditions, where a polynomial may have its zeros.
_STEPS_INWARD = (0, 100, -100)


def admits(point: Mapping[str, int], variable: str | None) -> bool:
    """Whether some integers meet what is assumed of them. The start of an identity speaks for its ``variable`` alone."""
    facts = (fact for fact in assumed(point)[0] if fact.names != [variable] and set(fact.names) <= point.keys())
    return all(fact.holds_at({name: fmpq(value) for name, value in point.items()}) for fact in facts)


def require_admissible(refutation: SequenceRefutation, sides: Formula, integers: Collection[str]) -> None:
    """The values that it shows differ for generic symbols, which an assumption may rule out."""
    symbols, index = free_symbols(sides), as_formula(refutation.index)
    integers = {*integers, refutation.variable}
    if _confining(symbols, integers, refutation.variable):
        fixed = dict(refutation.fixed) | ({refutation.variable: int(index.args[0])} if index.head == NUMBER else {})
        gap = sides
        if not any(isinstance(value, str) for value in refutation.values):
            left, right, *_ = (*map(formula_of, refutation.values), ZERO)
            gap = add(left, negative(right))
        require_difference(gap, symbols, integers, refutation.variable, fixed)


def require_difference(
    gap: Formula, symbols: Collection[str], integers: Collection[str], variable: str, fixed: Mapping[str, int]
) -> None:
    """Refuse, unless a formula that is not 0 for generic symbols is so at a point that meets the assumptions."""
    if confining := _confining(symbols, integers, variable):
        with working_precision(PRECISIONS[0]):
            points = list(_points(symbols, integers, variable, fixed))
        if not any(is_seen_nonzero(gap, point) for point in points):
            raise UnsupportedError(
                f"the identity is false in general, but no counterexample was found that meets Sage's assumption "
                f"'{confining[0]}'; write the identity for those values alone, or forget() it"
            )


def _confining(symbols: Collection[str], integers: Collection[str], variable: str) -> list[object]:
    """The assumptions that may leave too few values to a symbol for it to be generic."""
    whole = {*integers, *assumed(symbols)[1]}
    parities = {f"{name} is {parity}" for name in set(symbols) - {variable} for parity in ("even", "odd")}

    def confines(fact: object) -> bool:
        if not isinstance(fact, Expression):
            return str(fact) in parities
        names = set(map(str, fact.variables()))
        is_relevant = names != {variable} and not names.isdisjoint(symbols)
        return is_relevant and (fact.operator() is operator.eq or not names.isdisjoint(whole))

    return list(filter(confines, assumptions()))


def _points(
    symbols: Collection[str], integers: Collection[str], variable: str, fixed: Mapping[str, int]
) -> Iterator[Point]:
    given = {name: fmpq(value) for name, value in fixed.items()}

    def of_the_rest(fact: Condition) -> Condition:
        names = [name for name in fact.names if name not in given]
        return Condition(lambda point: fact.gap({**point, **given}), fact.relation, names)

    known, whole = assumed(symbols)
    facts, whole = [of_the_rest(fact) for fact in known if fact.names != [variable]], {*whole, *integers}
    for point in sample_points(set(symbols) - given.keys(), whole, facts, _SAMPLES):
        for step in _STEPS_INWARD:
            moved = {name: value + step if name in whole else value for name, value in point.items()}
            if all(fact.holds_at(moved) for fact in facts):
                yield {**moved, **given}
