"""
When the formula of an answer may stand for its sum.

It is derived for generic symbols, so it may fail once they only take integers, or other isolated values.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable
from fractions import Fraction

from ...formulas.formula import (
    ADD,
    BINDERS,
    INTEGRAL,
    MULTIPLY,
    NUMBER,
    POWER,
    SUM,
    SYMBOL,
    Formula,
    add,
    free_symbols,
    negative,
    number,
    replaced,
    subformulas,
)
from ...numerics.balls import ball
from ...numerics.conditions import assumed
from ...ranges.sum_reader import bound_symbols

_ENTIRE = (ADD, MULTIPLY, INTEGRAL, "exp", "sin", "cos", "sinh", "cosh")
_SAMPLES, _STEP, _PRECISION = (Fraction(37, 17), Fraction(5, 19), Fraction(-41, 23)), Fraction(1, 1009), 128


def is_entire(formula: Formula, names: Collection[str], naturals: Collection[str] = ()) -> bool:
    """Whether a formula is seen to have no special values of some symbols. ``naturals`` may be exponents."""
    head, args = formula
    if head == SYMBOL or free_symbols(formula).isdisjoint(names):
        return True
    if head == SUM:
        index, lower = args[1].args[0], args[2]
        inside = {*naturals} - {index} | ({index} if lower.head == NUMBER and lower.args[0] >= 0 else set())
        return is_entire(args[0], names, inside) and free_symbols(add(*args[2:])).isdisjoint(names)
    if head == POWER:
        base, exponent = args
        if exponent.head == NUMBER:
            is_natural = exponent.args[0] >= 0 and exponent.args[0].denominator == 1
        else:
            is_natural = exponent.head == SYMBOL and exponent.args[0] in naturals
        if is_natural:
            return is_entire(base, names, naturals)
        return base.head == NUMBER and base.args[0] != 0 and is_entire(exponent, names, naturals)
    return head in _ENTIRE and all(is_entire(arg, names, naturals) for arg in args)


def counted_symbols(formulas: Iterable[Formula]) -> set[str]:
    """Those that bounds or Sage's assumptions make integers."""
    listed = list(formulas)
    return {*bound_symbols(listed), *assumed(set().union(*map(free_symbols, listed)))[1]}


def may_be_isolated(value: Formula, integers: Collection[str]) -> bool:
    """Whether a value that seems generic, as it has symbols besides some ``integers``, may not be, like ``floor(x)``."""
    names = sorted(free_symbols(value) - set(integers))
    if not names or counted_symbols([value]) & set(names):
        return bool(names)
    if any(node.head in BINDERS for node in subformulas(value)):
        return False

    def at(x: Fraction) -> Formula:
        point = {name: number(x * (i + 1) ** 2) for i, name in enumerate(names)}
        return replaced(value, dict.fromkeys(integers, number(3)) | point)

    changes = (ball(add(at(x + _STEP), negative(at(x))), {}, _PRECISION) for x in _SAMPLES)
    return any(change.is_finite() and change.contains(0) for change in changes)
