"""Binomials and rising factorials that leave their generic value at some integers, in forms that Sage keeps."""

from __future__ import annotations

from collections.abc import Collection
from math import comb, perm

from ...formulas.formula import (
    BINDERS,
    GAMMA_QUOTIENTS,
    MINUS_ONE,
    NUMBER,
    POWER,
    SYMBOL,
    ZERO,
    Formula,
    add,
    call,
    free_symbols,
    multiply,
    number,
    power,
)
from .atoms import Atoms
from .linear_forms import Linear

_MOST_DELTAS = 6


def _sign(atoms: Atoms, exponent: Linear) -> Formula:
    """A power of -1 with an integer exponent, and with no minus sign in front of that."""
    is_negated = not exponent.constant and all(c < 0 for _, c in exponent.slopes)
    return power(MINUS_ONE, atoms.formula(-exponent if is_negated else exponent))


def lowest_factor(head: str, first: Linear, count: Linear) -> Linear:
    """Of one of the ``GAMMA_QUOTIENTS``, by its arguments."""
    return first if head == "rising_factorial" else first - count + 1


def with_jumps_shown(term: Formula, integers: Collection[str]) -> Formula:
    """Sage takes ``binomial(m - 2, m)`` and ``rising_factorial(-1, m)`` for 0, which they are not at 0 and 1."""
    head, args = term
    if head in (NUMBER, SYMBOL, *BINDERS):
        return term
    term = Formula(head, tuple(with_jumps_shown(arg, integers) for arg in args))
    atoms = Atoms()
    if head == POWER and args[0] == MINUS_ONE and integers and atoms.is_integer(turns := atoms.form(args[1]), integers):
        return _sign(atoms, turns)
    if head not in GAMMA_QUOTIENTS or len(args) != 2:
        return term
    first, count = map(atoms.form, args)
    start = lowest_factor(head, first, count)
    if not free_symbols(length := atoms.formula(count)) or start.slopes or not start.is_whole():
        return term
    steps, is_binomial = -int(start.constant), head == "binomial"
    reflected = multiply(
        _sign(atoms, count), call("binomial" if is_binomial else "falling_factorial", number(steps), length)
    )
    if atoms.is_integer(count, integers) and (is_binomial or steps >= 0):
        return reflected
    if steps < 0:
        return term
    if steps >= _MOST_DELTAS:
        return multiply(reflected, call("kronecker_delta", call("sin", multiply(call("pi"), length)), ZERO))
    values = [(-1) ** i * (comb if is_binomial else perm)(steps, i) for i in range(steps + 1)]
    return add(*(multiply(number(c), call("kronecker_delta", length, number(i))) for i, c in enumerate(values)))
