"""The factors by which a formula divides, and the parts that pass their poles on to it."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from typing import Any

from .formula import ADD, MULTIPLY, POWER, Formula, is_reciprocal
from .sage_bridge import to_sage

NEVER_ZERO = ("exp", "gamma", "factorial")


def vanishing_factors(formula: Formula, never_zero: Collection[str] = NEVER_ZERO) -> Iterator[Formula]:
    """The factors, or their bases, that may be 0."""
    if formula.head in (MULTIPLY, POWER):
        for factor in formula.args if formula.head == MULTIPLY else formula.args[:1]:
            yield from vanishing_factors(factor, never_zero)
    elif formula.head not in never_zero:
        yield formula


def polynomial_parts(formula: Formula) -> Iterator[Formula]:
    """What it is made of by sums, products and powers that do not divide. A pole of one of these may be its own."""
    if formula.head in (ADD, MULTIPLY) or (formula.head == POWER and not is_reciprocal(formula)):
        for part in formula.args[:1] if formula.head == POWER else formula.args:
            yield from polynomial_parts(part)
    else:
        yield formula


def not_shown(divisors: Iterable[Formula], shown: Iterable[Formula]) -> Iterator[Formula]:
    """Those that are no numerical multiple of one that is shown, as Sage writes them."""
    written: list[Any] = list(map(to_sage, shown))
    nonzero = [other for other in written if not other.is_trivial_zero()]  # the base of 0^m
    return (own for own in divisors if not any((to_sage(own) / other).is_numeric() for other in nonzero))
