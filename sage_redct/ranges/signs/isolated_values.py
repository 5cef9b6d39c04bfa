"""Binomials and rising factorials that leave their generic value at some integers, in forms that Sage keeps."""

from __future__ import annotations

from collections.abc import Collection
from math import comb, perm

from ...formulas.formula import BINDERS, MINUS_ONE, NUMBER, SYMBOL, ZERO, Formula, add, call, multiply, number, power
from .linear_forms import linear_form

_MOST_DELTAS = 6


def with_jumps_shown(term: Formula, integers: Collection[str]) -> Formula:
    """Sage takes ``binomial(m - 2, m)`` and ``rising_factorial(-1, m)`` for 0, which they are not at 0 and 1."""
    head, args = term
    if head in (NUMBER, SYMBOL, *BINDERS):
        return term
    term = Formula(head, tuple(with_jumps_shown(arg, integers) for arg in args))
    if head not in ("binomial", "rising_factorial", "falling_factorial") or len(args) != 2:
        return term
    first, count = map(linear_form, args)
    if first is None or count is None or not count.slopes:
        return term
    start = first if head == "rising_factorial" else first - count + 1
    if start.slopes or not start.is_whole():
        return term
    steps, length, is_binomial = -int(start.constant), count.formula(), head == "binomial"
    reflected = multiply(
        power(MINUS_ONE, length), call("binomial" if is_binomial else "falling_factorial", number(steps), length)
    )
    if count.is_whole() and set(count.names) <= set(integers) and (is_binomial or steps >= 0):
        return reflected
    if steps < 0:
        return term
    if steps >= _MOST_DELTAS:
        return multiply(reflected, call("kronecker_delta", call("sin", multiply(call("pi"), length)), ZERO))
    values = [(-1) ** i * (comb if is_binomial else perm)(steps, i) for i in range(steps + 1)]
    return add(*(multiply(number(c), call("kronecker_delta", length, number(i))) for i, c in enumerate(values)))
