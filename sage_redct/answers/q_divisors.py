"""Whether a divisor of a q-sum vanishes at some index, once its symbols have been given values."""

from __future__ import annotations

from collections.abc import Collection, Mapping

from ..errors import NotDFiniteError, UndefinedSumError, UnsupportedError
from ..formulas.formula import (
    INFINITE_PRODUCT,
    POWER,
    Formula,
    call,
    free_symbols,
    number,
    power,
    replaced,
    subformulas,
)
from ..formulas.q_calls import Q_COUNTS
from ..numerics.zero_test import is_seen_nonzero
from ..series.q.far_terms import far_term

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


def never_vanishes(divisor: Formula, integers: Collection[str], least: Mapping[str, int]) -> bool:
    """Whether that is proved, where some of the ``integers`` have ``least`` values."""
    if divisor.head in ("q_pochhammer", "q_factorial"):
        start, base = divisor.args[1], divisor.args[-1]
        is_fixed = not (free_symbols(start) | free_symbols(base)) & set(integers)
        if is_fixed and is_seen_nonzero(call(INFINITE_PRODUCT, start, base)):
            return True
    index, *others = free_symbols(divisor) & set(integers) or [""]
    if others or index not in least:
        return False
    try:
        found = far_term(power(divisor, -1), index)
    except (NotDFiniteError, UndefinedSumError, UnsupportedError):
        return False
    if found is None or len(early := range(least[index], found.start)) > _MOST_INDICES:
        return False
    return all(is_seen_nonzero(replaced(divisor, {index: number(j)})) for j in early)
