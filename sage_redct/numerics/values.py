"""
The numbers of an evaluation: a rational stays exact while it is short, and anything else is an Arb ball.

Exact values let ``binomial``, ``floor`` and their kin see that an argument such as ``(1/3 + 2/3)*n`` is an integer.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import accumulate, repeat
from operator import mul
from typing import Any

from flint import acb, arb, ctx, fmpq

Value = Any  # an ``fmpq`` or an ``acb``

EXACT_BITS = 20000
NOUGHT, UNIT, HALF = fmpq(0), fmpq(1), fmpq(1, 2)

_precision_lock = threading.RLock()


class NoValueError(Exception):
    """There is no value, or no method to find it."""


class PoleError(NoValueError):
    """A pole of gamma. As in Sage, its reciprocal is 0."""


class OutsideDomainError(NoValueError):
    """A function is called outside its domain. A factor 0 removes such a call."""


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    """Set the precision of python-flint, which is one for the whole process, and keep other threads from changing it."""
    with _precision_lock:
        before, ctx.prec = ctx.prec, bits
        try:
            yield
        finally:
            ctx.prec = before


def no_ball() -> acb:
    return acb(arb("nan"), arb("nan"))


def rational(value: Value) -> fmpq | None:
    """The value, if it is known to be a rational number."""
    if isinstance(value, fmpq):
        return value
    if not (value.is_exact() and value.imag.is_zero() and value.is_finite()):
        return None
    mantissa, exponent = value.real.man_exp()
    return mantissa * fmpq(2) ** int(exponent) if abs(exponent) < EXACT_BITS else None


def integer(value: Value) -> int | None:
    """The value, if it is known to be an integer."""
    exact = value if isinstance(value, fmpq) else rational(value)
    return int(exact.p) if exact is not None and exact.q == 1 else None


def natural(value: Value) -> int | None:
    whole = integer(value)
    return whole if whole is not None and whole >= 0 else None


def may_be_integer(value: Value) -> bool:
    return bool(value.q == 1 if isinstance(value, fmpq) else value.contains_integer())


def shortened(value: Value) -> Value:
    return acb(value) if isinstance(value, fmpq) and value.height_bits() > EXACT_BITS else value


def real(value: Value) -> Any:
    """A value that is known to be real, as an ``fmpq`` or an ``arb``."""
    if isinstance(value, fmpq):
        return value
    if not value.imag.is_zero():
        raise NoValueError
    return value.real


def sign(value: Value) -> int:
    x = real(value)
    if not (x > 0 or x < 0 or x == 0):
        raise NoValueError
    return 1 if x > 0 else -1 if x < 0 else 0


def floor(value: Value) -> int:
    x = real(value).floor()
    whole = x.unique_fmpz() if isinstance(x, arb) else x
    if whole is None:
        raise NoValueError
    return int(whole)


def raised(base: Value, exponent: Value) -> Value:
    """The principal value of a power."""
    if (whole := integer(exponent)) is not None:
        if whole < 0 and base == 0:
            raise NoValueError
        if base == 1 or base == -1:
            return base if whole % 2 else UNIT
        if isinstance(base, fmpq) and base.height_bits() * abs(whole) <= EXACT_BITS:
            return base**whole
        return acb(base) ** whole
    if base == 0:
        if not acb(exponent).real > 0:
            raise NoValueError
        return NOUGHT
    if base == 1:
        return UNIT
    if base == -1:
        return acb(exponent).exp_pi_i()
    if isinstance(exponent, fmpq) and exponent.q <= 64:
        return raised(_root(base, int(exponent.q)), fmpq(exponent.p))
    return acb(base) ** acb(exponent)


def _root(base: Value, degree: int) -> Value:
    if isinstance(base, fmpq) and base > 0:
        root = fmpq(base.p.root(degree), base.q.root(degree))
        if root**degree == base:
            return root
    return acb(base).sqrt() if degree == 2 else acb(base).root(degree)


def polynomial_value(p: Any, coordinate: Callable[[int], Value]) -> Value:
    """The value of an ``fmpz_mpoly``, given that of each variable that occurs in it."""
    powers = []
    for variable, degree in enumerate(p.degrees()):
        if degree > 0:
            x = coordinate(variable)
            powers.append((variable, list(accumulate(repeat(x, degree), mul, initial=UNIT))))
    total = NOUGHT
    for exponents, term in p.terms():
        for variable, own in powers:
            term = term * own[exponents[variable]]
        total = total + term
    return total
