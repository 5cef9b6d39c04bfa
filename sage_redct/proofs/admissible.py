"""That a counterexample is one which Sage's assumptions allow."""

from __future__ import annotations

import operator
from collections.abc import Callable, Collection, Iterator, Mapping
from fractions import Fraction
from math import ceil
from typing import Any

from flint import fmpq
from sage.symbolic.assumptions import assumptions
from sage.symbolic.expression import Expression

from ..errors import UndefinedSumError, UnsupportedError
from ..formulas.formula import NUMBER, ZERO, Formula, add, free_symbols, negative
from ..formulas.result_formulas import formula_of
from ..formulas.sage_bridge import as_formula
from ..numerics.conditions import Condition, assumed, may_take
from ..numerics.evaluation import Point
from ..numerics.points import sample_points
from ..numerics.values import working_precision
from ..numerics.zero_test import PRECISIONS, is_seen_nonzero
from .integer_symbols import assumed_inequalities
from .of_sequences import SequenceRefutation

_SAMPLES = 6
# Sample points lie near the edges of their conditions, where a polynomial may have its zeros.
_STEPS_INWARD = (0, 100, -100)
_TINY = fmpq(1, 2**200)


def as_assumed(from_start: Callable[[Any], Any], name: str, default: Any = None) -> Any:
    """The evidence from a ``default`` start on, where an index that Sage's assumptions exclude is no counterexample."""
    lower = [form for form in assumed_inequalities([name]) if form.slope(name) > 0]
    least = max((ceil(Fraction(-form.constant, form.slope(name))) for form in lower), default=0)
    first = as_formula(0 if default is None else default)
    may_move = first.head == NUMBER and least > first.args[0]
    try:
        evidence = from_start(default)
    except UndefinedSumError:
        if not may_move:
            raise
        evidence = None
    if evidence is None or (may_move and _is_excluded(evidence)):
        evidence = from_start(least)
        evidence = evidence._replace(is_start_assumed=True) if hasattr(evidence, "is_start_assumed") else evidence
    if _is_excluded(evidence):
        raise UnsupportedError(
            f"the sides differ at {name} = {evidence.index}, which Sage's assumptions exclude; give start=, "
            f"or write the identity for those values alone, as with 2*{name} for an even {name}"
        )
    return evidence


def _is_excluded(evidence: Any) -> bool:
    if not isinstance(evidence, SequenceRefutation) or (index := as_formula(evidence.index)).head != NUMBER:
        return False
    return not may_take(evidence.variable, fmpq(int(index.args[0])))


def require_near_zero(name: str, finding: str) -> None:
    """What holds near 0 may not beyond a branch point, where ``sqrt((1 - x)^2)`` turns from ``1 - x`` to ``x - 1``."""
    if not (may_take(name, _TINY) or may_take(name, -_TINY)):
        raise UnsupportedError(f"the sides {finding} near {name} = 0, which Sage's assumptions exclude; forget() them")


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

    relations = [fact for fact in assumptions() if isinstance(fact, Expression)]
    # Two inequalities that are not strict may amount to an equation.
    closed = sum(fact.operator() in (operator.le, operator.ge) for fact in relations)
    tight = (operator.eq, operator.le, operator.ge) if closed > 1 else (operator.eq,)

    def confines(fact: object) -> bool:
        if not isinstance(fact, Expression):
            return str(fact) in parities
        names = set(map(str, fact.variables()))
        is_relevant = names != {variable} and not names.isdisjoint(symbols)
        return is_relevant and (fact.operator() in tight or not names.isdisjoint(whole))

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
