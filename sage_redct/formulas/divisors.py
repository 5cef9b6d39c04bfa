"""The factors by which a formula divides."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from typing import Any

from .formula import MULTIPLY, POWER, Formula
from .sage_bridge import to_sage

NEVER_ZERO = ("exp", "gamma", "factorial")


def vanishing_factors(formula: Formula, never_zero: Collection[str] = NEVER_ZERO) -> Iterator[Formula]:
    """The factors, or their bases, that may be 0."""
    if formula.head in (MULTIPLY, POWER):
        for factor in formula.args if formula.head == MULTIPLY else formula.args[:1]:
            yield from vanishing_factors(factor, never_zero)
    elif formula.head not in never_zero:
        yield formula


def not_shown(divisors: Iterable[Formula], shown: Iterable[Formula]) -> Iterator[Formula]:
    """Those that are no numerical multiple of one that is shown, as Sage writes them."""
    written: list[Any] = list(map(to_sage, shown))
    nonzero = [other for other in written if not other.is_trivial_zero()]  # the base of 0^m
    return (own for own in divisors if not any((to_sage(own) / other).is_numeric() for other in nonzero))
