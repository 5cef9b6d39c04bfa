"""A side of a comparison that holds series: their first terms for a quick look, and else their enclosures."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache

from flint import acb, arb

from ..enclosures.enclosure import enclosure
from ..errors import RedctError
from ..formulas.formula import INFINITY, NUMBER, SUM, SYMBOL, Formula, number, replaced, subformulas
from ..functions.table import FUNCTIONS
from ..numerics.derivatives import difference_quotient
from ..numerics.evaluation import Point
from ..numerics.points import as_formulas
from ..numerics.values import NoValueError, working_precision

_BITS, _FIRST_TERMS = 40, 28
_STEP_BITS, _MARGIN_BITS = 60, 20


def truncated(formula: Formula) -> Formula:
    """The formula with each series cut after its first terms."""
    if formula.head in (NUMBER, SYMBOL):
        return formula
    args = tuple(map(truncated, formula.args))
    if formula.head == SUM:
        args = (
            *args[:2],
            *(
                number(side * _FIRST_TERMS) if INFINITY in subformulas(end) else end
                for side, end in zip((-1, 1), args[2:])
            ),
        )
    return Formula(formula.head, args)


def series_at(problem: Formula, point: Point, bits: int = _BITS) -> acb:
    try:
        return _enclosed(replaced(problem, as_formulas(point)), bits, tuple(FUNCTIONS.values()))
    except RedctError:
        raise NoValueError from None


@lru_cache(maxsize=16)
def _enclosed(constant: Formula, bits: int, definitions: object) -> acb:
    """The terms of an equation share values. The ``definitions`` are part of the key, since a user may replace them."""
    return enclosure(constant, bits, zero_bits=bits)


def series_derivative(problem: Formula, point: Point, orders: Mapping[str, int]) -> acb:
    """
    A difference quotient, widened by a margin.

    An enclosure gives no bound on a disc, so the margin is not proved. It covers the error unless a further
    derivative is ``2^40`` times as large as this one and the value.
    """
    bits = _BITS + _STEP_BITS * sum(orders.values())
    with working_precision(2 * bits):
        quotient = difference_quotient(lambda moved: series_at(problem, moved, bits), point, orders, _STEP_BITS)
        margin = ((abs(quotient) + abs(series_at(problem, point, bits))) / 2**_MARGIN_BITS).upper()
        return quotient + acb(arb(0, margin), arb(0, margin))
