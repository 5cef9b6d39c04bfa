"""The problem's side of a comparison, where it holds series: by their enclosures, within a short time."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache

from flint import acb, arb

from ..enclosures.enclosure import enclosure
from ..errors import RedctError
from ..formulas.formula import Formula, replaced
from ..functions.table import FUNCTIONS
from ..numerics.derivatives import difference_quotient
from ..numerics.evaluation import Point
from ..numerics.points import as_formulas
from ..numerics.values import NoValueError, working_precision
from ..runtime.budget import allowance

_SECONDS, _BITS = 0.25, 40
_STEP_BITS, _MARGIN_BITS = 60, 20


def series_at(problem: Formula, point: Point, bits: int = _BITS) -> acb:
    found = _enclosed(replaced(problem, as_formulas(point)), bits, tuple(FUNCTIONS.values()))
    if found is None:
        raise NoValueError
    return found


@lru_cache(maxsize=16)
def _enclosed(constant: Formula, bits: int, definitions: object) -> acb | None:
    """The equations of one sum share values. The ``definitions`` are part of the key, since a user may replace them."""
    try:
        with allowance(_SECONDS):
            return enclosure(constant, bits, zero_bits=bits)
    except RedctError:
        return None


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
