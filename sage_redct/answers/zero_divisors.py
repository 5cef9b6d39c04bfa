"""Constant divisors that are 0. A factor 0, such as the value of a series or an integral, would hide them."""

from __future__ import annotations

from collections.abc import Iterator

from ..errors import UndefinedSumError, UnsupportedError
from ..formulas.formula import (
    INTEGRAL,
    MULTIPLY,
    NUMBER,
    PRODUCT,
    SUM,
    SYMBOL,
    Formula,
    brief,
    free_symbols,
    is_reciprocal,
    subformulas,
)
from ..numerics.balls import ball
from ..numerics.zero_test import is_seen_nonzero

_PRECISION, _MOST_TERMS = 64, 200


def refuse_zero_divisors(formula: Formula) -> None:
    for divisor in dict.fromkeys(_divisors(formula)):
        if free_symbols(divisor) or any(node.head == INTEGRAL for node in subformulas(divisor)):
            continue
        found = ball(divisor, {}, _PRECISION, _MOST_TERMS)
        if found.is_zero():
            raise UndefinedSumError(f"{brief(formula)} divides by zero, or holds the logarithm of 0")
        if found.is_finite() and found.contains(0) and not is_seen_nonzero(divisor):
            raise UnsupportedError(f"{brief(divisor)} cannot be told from zero; simplify it first")


def _factors(formula: Formula) -> list[Formula]:
    """A power stays whole, since ``0^0`` is 1."""
    return [own for arg in formula.args for own in _factors(arg)] if formula.head == MULTIPLY else [formula]


def _divisors(formula: Formula) -> Iterator[Formula]:
    """Those outside sums and products, whose ranges may be empty. Sage would take ``1/log(0)`` for 0."""
    if formula.head not in (NUMBER, SYMBOL, SUM, PRODUCT):
        if is_reciprocal(formula) or formula.head == "log":
            yield from _factors(formula.args[0])
        for arg in formula.args:
            yield from _divisors(arg)
