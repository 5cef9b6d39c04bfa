"""Series whose numerical terms are known only by a recurrence, through the formal solutions of their partial sums."""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise, zip_longest
from typing import NamedTuple

from flint import acb
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ

from ..errors import LimitError, UnsupportedError
from ..formal_solutions.basis import FormalSolution
from ..formal_solutions.connection import connection
from ..formal_solutions.recurrences import over_numbers
from ..formulas.formula import Formula
from ..formulas.sage_bridge import fraction
from ..numerics.threads import require_main_thread
from .at_infinity.parts import NoExpansionError
from .at_infinity.recurrent import term_recurrence
from .signs import SR_ZERO


class Limit(NamedTuple):
    """``value`` holds the sum if the series converges. ``converges`` is ``None`` where that is not decided."""

    value: acb | None
    converges: bool | None


def limit_of_partial_sums(
    term: Formula, index: str, first: int | None, total: Callable[[range], acb], bits: int
) -> Limit:
    """The sum from ``first`` on, or from where the recurrence holds. ``total`` adds up terms at the working precision."""
    try:
        require_main_thread("a formal solution")
        own = term_recurrence(term, index)
        padded = [[], *own.coefficients, []]
        differences = ([a - b for a, b in zip_longest(*pair, fillvalue=SR_ZERO)] for pair in pairwise(padded))
        recurrence = over_numbers([[QQbar(c) if fraction(c) is None else QQ(c) for c in p] for p in differences])
    except (NoExpansionError, UnsupportedError, TypeError, ValueError, NotImplementedError):
        return Limit(None, None)

    begin = own.start if first is None else first

    def partial_sum(n: int, _: int) -> acb:
        if not (found := total(range(begin, n))).is_finite():
            raise LimitError("a term has no numerical value")
        return found + 1  # so that a series of zeros is a sequence that is not zero

    try:
        highest = connection(recurrence, max(own.start, begin), partial_sum, bits).highest
    except LimitError:
        return Limit(None, None)
    trends = [(_trend(solution), constant) for solution, constant in highest]
    if any(trend == "stays apart" and not constant.contains(acb(0)) for trend, constant in trends):
        return Limit(None, False)
    limits = [constant - 1 for trend, constant in trends if trend == "is constant"]
    if not limits:
        return Limit(None, None)
    return Limit(limits[0], None if any(trend == "stays apart" for trend, _ in trends) else True)


def _trend(solution: FormalSolution) -> str:
    slope, rate, exponential, exponent = solution.scale
    if not slope and rate == 1 and not exponential and exponent == 0 and not solution.logarithms:
        return "is constant"
    parts = (slope, rate.norm() - 1, *(c.real() for _, c in exponential), exponent.real())
    return "falls" if next((part for part in parts if part != 0), 0) < 0 else "stays apart"
