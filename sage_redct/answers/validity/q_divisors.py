"""Whether a divisor of a q-sum vanishes at some index, once its symbols have been given values."""

from __future__ import annotations

from collections.abc import Collection, Mapping

from ...errors import NotDFiniteError, UndefinedSumError, UnsupportedError
from ...formulas.formula import (
    ADD,
    INFINITE_PRODUCT,
    MULTIPLY,
    NUMBER,
    POWER,
    Formula,
    add,
    call,
    free_symbols,
    multiply,
    negative,
    number,
    power,
    replaced,
    subformulas,
)
from ...formulas.q_calls import Q_COUNTS
from ...numerics.zero_test import is_seen_nonzero
from ...ranges.signs.linear_forms import linear_form
from ...series.q.far_terms import far_term

_MOST_INDICES = 100


def base_symbols(formula: Formula, integers: Collection[str]) -> set[str]:
    """They are not generic enough to keep a formula from 0: ``q^k - q^3`` changes with ``q``, and vanishes all the same."""
    moving = (node for node in subformulas(formula) if node.head in (POWER, *Q_COUNTS))
    bases = (
        node.args[0 if node.head == POWER else -1]
        for node in moving
        if node.head != POWER or free_symbols(node.args[1]) & set(integers)
    )
    return set().union(*map(free_symbols, bases))


def _modulus(term: Formula) -> Formula | None:
    """Of a product of real powers of rational numbers."""
    head, args = term
    if head == NUMBER:
        return number(abs(args[0]))
    if head == POWER and args[0].head == NUMBER and linear_form(args[1]) is not None:
        return power(number(abs(args[0].args[0])), args[1])
    factors = [own for arg in args if (own := _modulus(arg)) is not None] if head == MULTIPLY else []
    return multiply(*factors) if factors and len(factors) == len(args) else None


def _of_moduli(divisor: Formula) -> Formula:
    """Something that vanishes wherever it does. Two terms only cancel if their moduli do, and those have no negative base."""
    is_pair = divisor.head == ADD and len(divisor.args) == 2
    left, right = map(_modulus, divisor.args) if is_pair else (None, None)
    return divisor if left is None or right is None else add(left, negative(right))


def never_vanishes(divisor: Formula, integers: Collection[str], least: Mapping[str, int]) -> bool:
    """Whether that is proved, where some of the ``integers`` have ``least`` values."""
    if divisor.head in ("q_pochhammer", "q_factorial"):
        start, base = divisor.args[1], divisor.args[-1]
        is_fixed = not (free_symbols(start) | free_symbols(base)) & set(integers)
        products = (call(INFINITE_PRODUCT, power(start, e), power(base, e)) for e in (1, -1))
        if is_fixed and any(map(is_seen_nonzero, products)):
            return True
    index, *others = free_symbols(divisor) & set(integers) or [""]
    if others or index not in least:
        return False
    try:
        found = far_term(power(_of_moduli(divisor), -1), index)
    except (NotDFiniteError, UndefinedSumError, UnsupportedError):
        return False
    if found is None or len(early := range(least[index], found.start)) > _MOST_INDICES:
        return False
    return all(is_seen_nonzero(replaced(divisor, {index: number(j)})) for j in early)
