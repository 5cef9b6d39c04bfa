"""The shapes of formulas in an index: products, linear forms, and sums that move by their bounds."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import Any

from ...formulas.formula import (
    ADD,
    BINDERS,
    MULTIPLY,
    NUMBER,
    POWER,
    SUM,
    SYMBOL,
    Formula,
    add,
    free_symbols,
    multiply,
    number,
    power,
    replaced,
    subformulas,
    symbol,
)
from ...formulas.parser import parse
from ...formulas.sage_bridge import to_sage
from ..signs import SR_ONE, SR_ZERO, whole

LONGEST_PRODUCT = 64


@cache
def _template(text: str) -> Formula:
    return parse(text)


def filled(text: str, **values: Formula) -> Formula:
    return replaced(_template(text), values)


def substituted(formula: Formula, values: dict[Formula, Formula]) -> Formula:
    """With other formulas for some nodes outside inner sums."""
    if formula.head in (NUMBER, SYMBOL, *BINDERS) or formula in values:
        return values.get(formula, formula)
    return Formula(formula.head, tuple(substituted(arg, values) for arg in formula.args))


def factors(formula: Formula, exponent: int = 1) -> Iterator[tuple[Formula, int]]:
    """The factors of a product, with their integer exponents."""
    head, args = formula
    if head == MULTIPLY:
        for arg in args:
            yield from factors(arg, exponent)
    elif head == POWER and args[1].head == NUMBER and args[1].args[0].denominator == 1 and args[1].args[0]:
        yield from factors(args[0], exponent * int(args[1].args[0]))
    else:
        yield formula, exponent


def separated(formula: Formula, index: str) -> tuple[Formula, Formula]:
    """A product as its factor that is free of an index, and the rest."""
    parts: tuple[list[Formula], list[Formula]] = [], []
    for factor, exponent in factors(formula):
        parts[index in free_symbols(factor)].append(power(factor, exponent))
    return multiply(*parts[0]), multiply(*parts[1])


def linear(formula: Formula, index: str) -> tuple[Any, Any] | None:
    """The slope and the offset of a linear form, as Sage expressions."""
    if index not in free_symbols(formula):
        return SR_ZERO, to_sage(formula)
    if formula == symbol(index):
        return SR_ONE, SR_ZERO
    if formula.head == ADD:
        forms = [form for arg in formula.args if (form := linear(arg, index)) is not None]
        return (sum(f[0] for f in forms), sum(f[1] for f in forms)) if len(forms) == len(formula.args) else None
    scale, rest = separated(formula, index)
    if rest == formula or (form := linear(rest, index)) is None:
        return None
    return form[0] * to_sage(scale), form[1] * to_sage(scale)


def sum_difference(formula: Formula, index: str) -> Formula | None:
    """What one step of an index adds to a sum that moves only by its bounds, where its range is not empty."""
    summand, (_, (inner,)), *bounds = formula.args
    if inner != index and index in free_symbols(summand):
        return None
    terms = []
    for end, side in zip(bounds, (-1, 1)):
        if index not in free_symbols(end):
            continue
        slope, offset = map(whole, linear(end, index) or (to_sage(end),) * 2)
        if slope is None or offset is None or abs(slope) > LONGEST_PRODUCT:
            return None
        for i in range(min(slope, 0), max(slope, 0)):
            term = replaced(summand, {inner: add(end, number(int(side > 0) + i))})
            terms.append(multiply(number(side if slope > 0 else -side), term))
    # An index that another inner sum binds too would be captured.
    is_captured = any(node.head == SUM and node.args[1] == symbol(index) for node in subformulas(summand))
    return None if is_captured else add(*terms)
