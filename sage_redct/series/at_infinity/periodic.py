"""Floors and quadratic signs, written with roots of unity."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from math import ceil, floor, lcm

from ...formulas.formula import (
    BINDERS,
    MINUS_ONE,
    POWER,
    SYMBOL,
    Formula,
    add,
    free_symbols,
    multiply,
    number,
    replaced,
    symbol,
)
from ...formulas.sage_bridge import fraction, to_sage
from ...numerics.conditions import unassumed_name
from .shapes import filled, linear, substituted

_LONGEST_PERIOD = 6


def without_cases(term: Formula, index: str) -> Formula:
    """The sum, over the residues of the index, of the term on that class times the indicator of the class."""
    found = dict(_cases(term, index))
    period = lcm(*map(len, found.values()))
    if not found or period > _LONGEST_PERIOD:
        return term
    parts = []
    for residue in range(period):
        waves = (
            filled("exp(a*pi*I*(k - r))", a=number(Fraction(2 * j, period)), k=symbol(index), r=number(residue))
            for j in range(period)
        )
        own = substituted(term, {node: cases[residue % len(cases)] for node, cases in found.items()})
        parts.append(multiply(number(Fraction(1, period)), add(*waves), own))
    return add(*parts)


def has_sign_by_cases(formula: Formula, index: str) -> bool:
    return any(node.head == POWER for node, _ in _cases(formula, index))


def _cases(formula: Formula, index: str) -> Iterator[tuple[Formula, list[Formula]]]:
    """The periodic nodes outside inner sums, each with what it equals on the residue classes."""
    head, args = formula
    if head in (SYMBOL, *BINDERS) or index not in free_symbols(formula):
        return
    if head in ("floor", "ceil") and (form := linear(args[0], index)) is not None:
        slope, offset = map(fraction, form)
        if slope is not None and offset is not None and slope.denominator <= _LONGEST_PERIOD:
            rounded, line = floor if head == "floor" else ceil, multiply(number(slope), symbol(index))
            yield (
                formula,
                [add(line, number(rounded(slope * r + offset) - slope * r)) for r in range(slope.denominator)],
            )
    elif (
        head == POWER and to_sage(args[0]).is_trivially_equal(to_sage(MINUS_ONE)) and (signs := _signs(args[1], index))
    ):
        yield formula, signs
    else:
        for arg in args:
            yield from _cases(arg, index)


def _signs(exponent: Formula, index: str) -> list[Formula] | None:
    """The four values of -1 to a quadratic polynomial that is an integer at the integers."""
    if linear(exponent, index) is not None:
        return None
    fresh = symbol(unassumed_name(index, free_symbols(exponent) - {index}))
    polynomial, k = to_sage(replaced(exponent, {index: fresh})).expand(), to_sage(fresh)
    if not polynomial.is_polynomial(k) or int(polynomial.degree(k)) > 3:
        return None
    values = [fraction(polynomial.subs({k: r})) for r in range(4)]
    signs = [number(1 - 2 * (value % 2)) for value in values if value is not None and value.denominator == 1]
    return signs if len(signs) == 4 else None
