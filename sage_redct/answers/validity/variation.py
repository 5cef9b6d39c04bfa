"""Whether a formula changes with a generic symbol at each point of the integers. ``a*k - 3*a`` does not, at ``k = 3``."""

from __future__ import annotations

from collections.abc import Set

from ...formulas.formula import ADD, MULTIPLY, NUMBER, POWER, SYMBOL, Formula, add, free_symbols, negative, number
from ...numerics.zero_test import is_seen_nonzero
from ..claim_algebra import substituted


def always_varies(formula: Formula, name: str, integers: Set[str]) -> bool:
    """Whether that is seen. A function of a varying argument counts even if it is 1 at some integers, as at degree 0."""
    head, args = formula
    if not _changes(formula, name):
        return False
    if head not in (ADD, MULTIPLY, POWER, SYMBOL) and free_symbols(formula) & integers:
        return any(_varies(arg, name, integers) for arg in args)
    return _varies(formula, name, integers)


def _changes(formula: Formula, name: str) -> bool:
    return is_seen_nonzero(add(formula, negative(substituted(formula, {name: number(7)}))))


def _varies(formula: Formula, name: str, integers: Set[str]) -> bool:
    head, args = formula
    if name not in free_symbols(formula):
        return False
    if free_symbols(formula).isdisjoint(integers):
        return _changes(formula, name)
    moving, fixed = ([arg for arg in args if (name in free_symbols(arg)) == holds] for holds in (True, False))
    if head == ADD and free_symbols(add(*moving)).isdisjoint(integers):
        return _changes(add(*moving), name)
    if len(moving) > 1 or not _varies(moving[0], name, integers):
        return False
    if head == MULTIPLY:
        return all(_is_never_zero(factor, integers) for factor in fixed)
    return head == ADD or free_symbols(add(*fixed)).isdisjoint(integers)


def _is_never_zero(factor: Formula, integers: Set[str]) -> bool:
    if free_symbols(factor).isdisjoint(integers):
        return bool(factor.args[0]) if factor.head == NUMBER else is_seen_nonzero(factor)
    return factor.head == "exp" or (factor.head == POWER and _is_never_zero(factor.args[0], integers))
