"""
Products whose zeros have a higher order than the poles of their special functions.

``binomial(n, k)^2*psi(n - k + 1)`` tends to 0 at ``k > n``, so a factor 0 wins under every reading.
``psi(k)/gamma(k)`` tends to -1 at ``k = 0``, and stays undefined.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from math import inf

from ..errors import InputError, UndefinedSumError, UnsupportedError
from ..formulas.formula import (
    ADD,
    GAMMA_QUOTIENTS,
    MULTIPLY,
    NUMBER,
    POWER,
    SYMBOL,
    Formula,
    folded,
    free_symbols,
    power,
    replaced,
    subformulas,
)
from ..functions.rules import SpecialFunction
from .lookup import table_entry
from .terms import FactorError, Terms

NO_VALUE = (UndefinedSumError, UnsupportedError, InputError, FactorError)
_WITH_POLES = ("gamma", "factorial")


def has_poles_of_known_order(formula: Formula) -> bool:
    return any(map(_with_poles, subformulas(formula)))


def zeros_outweigh_poles(product: Formula, read: Callable[[Formula], Terms]) -> bool:
    """Whether a product that ``read`` finds no value for is 0."""
    return has_poles_of_known_order(product) and _order(product, read) > 0


def _order(formula: Formula, read: Callable[[Formula], Terms], exponent: int = 1) -> float:
    """A lower bound on the order to which a power of a formula vanishes: an integer or ``-inf``."""
    head, args = formula
    if head == MULTIPLY:
        return sum(_order(factor, read, exponent) for factor in args)
    if inner := _whole_exponent(formula):
        return _order(args[0], read, exponent * inner)
    with suppress(*NO_VALUE):
        if read(formula if exponent > 0 else power(formula, -1)):
            return 0
        parts = args if head in (GAMMA_QUOTIENTS if exponent > 0 else _WITH_POLES) else [formula]
        return abs(exponent) if all(_degree(part) < inf for part in parts) else 0
    if exponent < 0:
        return -inf
    return exponent * (min(_order(term, read) for term in args) if head == ADD else -_pole_order(formula, read))


def _with_poles(formula: Formula) -> SpecialFunction | None:
    function = None if formula.head in (NUMBER, SYMBOL) else table_entry(formula)[0]
    return function if function is not None and function.pole_order else None


def _pole_order(formula: Formula, read: Callable[[Formula], Terms]) -> float:
    """An upper bound, for a formula with no value."""
    if (function := _with_poles(formula)) is None:
        return inf
    try:
        for arg in formula.args:
            read(arg)
    except NO_VALUE:
        return inf
    arguments = dict(zip(function.parameters, formula.args))
    order, bound = (
        folded(replaced(function.formula(text), arguments)) for text in (function.pole_order, function.domain[0])
    )
    is_known = order.head == NUMBER and order.args[0].denominator == 1 and order.args[0] > 0 and _degree(bound) > 0
    return int(order.args[0]) * _degree(bound) if is_known else inf


def _whole_exponent(formula: Formula) -> int:
    if formula.head != POWER or (exponent := folded(formula.args[1])).head != NUMBER:
        return 0
    return int(exponent.args[0]) if exponent.args[0].denominator == 1 else 0


def _degree(formula: Formula) -> float:
    """An upper bound, which is infinite for what is no polynomial."""
    head, args = formula
    if head == SYMBOL or not free_symbols(formula):
        return int(head == SYMBOL)
    if head in (ADD, MULTIPLY):
        return max(map(_degree, args)) if head == ADD else sum(map(_degree, args))
    return exponent * _degree(args[0]) if (exponent := _whole_exponent(formula)) > 0 else inf
