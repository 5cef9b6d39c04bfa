"""Formulas that are known not to oscillate as a real symbol grows, so that its integers show how they grow."""

from __future__ import annotations

from ..formulas.formula import (
    ADD,
    INFINITY,
    INTEGRAL,
    MULTIPLY,
    NUMBER,
    POWER,
    SYMBOL,
    Formula,
    free_symbols,
    subformulas,
)
from ..numerics.balls import ball

_MONOTONE = ("exp", "sinh", "cosh", "arctan", "erf")
_PERIODIC = ("exp", "sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth", "sech", "csch")


def is_without_waves(formula: Formula, name: str) -> bool:
    """Whether it is built by arithmetic and integrals from real functions that are monotone, but for a turn or two."""
    head, args = formula
    if not free_symbols(formula) or head == SYMBOL:
        return True
    if head == INTEGRAL:
        return is_without_waves(args[0], name) and all(_is_real(end, name) for end in args[2:])
    if head in (ADD, MULTIPLY, "abs", "log") or (head == POWER and args[1].head == NUMBER):
        return all(is_without_waves(arg, name) for arg in args)
    return _is_real(formula, name)


def has_typed_wave(formula: Formula, name: str) -> bool:
    """Whether it has a call such as ``cos(2*pi*t)``, which unlike ``(-1)^n`` does not suggest that the symbol is an index."""
    calls = (node for node in subformulas(formula) if _is_periodic(node) and name in free_symbols(node))
    return not all(is_without_waves(node, name) for node in calls)


def _is_periodic(node: Formula) -> bool:
    """A power of a positive constant, such as ``e^(I*t)``, is an exponential."""
    if node.head == POWER and not free_symbols(base := node.args[0]):
        return _is_real(base, "") and _is_positive(base, "")
    return node.head in _PERIODIC


def _is_real(formula: Formula, name: str) -> bool:
    """For all large values of the symbol, and with no waves."""
    head, args = formula
    if formula == INFINITY or head in (NUMBER, SYMBOL):
        return True
    if head in (ADD, MULTIPLY, INTEGRAL, "abs", *_MONOTONE) and all(_is_real(arg, name) for arg in args):
        return True
    if not free_symbols(formula):
        return bool(ball(formula, {}, 64).imag.is_zero())
    if head not in (POWER, "log") or not all(_is_real(arg, name) for arg in args):
        return False
    if head == POWER and args[1].head == NUMBER and args[1].args[0].denominator == 1:
        return True
    # The path keeps a base that varies on it positive, or else makes the exponent an integer.
    return len(args) == 1 + (head == POWER) and (bool(free_symbols(args[0]) - {name}) or _is_positive(args[0], name))


def _is_positive(formula: Formula, name: str) -> bool:
    """For a real formula, and all large values of the symbol."""
    head, args = formula
    if not free_symbols(formula):
        return bool(ball(formula, {}, 64).real > 0)
    if head == POWER:
        return _is_positive(args[0], name)
    if head == ADD and all(arg.head == SYMBOL or not free_symbols(arg) for arg in args):
        return True
    return head in (SYMBOL, "exp", "cosh") or (head in (ADD, MULTIPLY) and all(_is_positive(own, name) for own in args))
