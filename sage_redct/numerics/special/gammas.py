"""Gamma, zeta and the functions made of them, with Sage's values at the integers where a quotient has none."""

from __future__ import annotations

from math import comb, prod

from flint import acb, fmpq, fmpz

from ..values import (
    HALF,
    NOUGHT,
    UNIT,
    NoValueError,
    OutsideDomainError,
    PoleError,
    Value,
    integer,
    may_be_integer,
    natural,
    raised,
)

# Longer products and sums are left to Arb.
EXACT_LENGTH = 1000


def gamma(x: Value) -> Value:
    whole = integer(x)
    if whole is not None and whole <= 0:
        raise PoleError
    return fmpq(fmpz.fac_ui(whole - 1)) if whole is not None and whole <= EXACT_LENGTH else acb(x).gamma()


def reciprocal_gamma(x: Value) -> Value:
    whole = integer(x)
    return acb(x).rgamma() if whole is None else 1 / gamma(x) if whole > 0 else NOUGHT


def rising_factorial(x: Value, length: Value) -> Value:
    count = integer(length)
    if count is None:
        return gamma(x + length) * reciprocal_gamma(x)
    if count < 0:
        product = rising_factorial(x + count, fmpq(-count))
        if product == 0:
            raise PoleError
        return 1 / product
    if (depth := natural(-x)) is not None and depth < count:
        return NOUGHT
    if isinstance(x, fmpq) and count <= EXACT_LENGTH:
        p, q = int(x.p), int(x.q)
        return fmpq(prod(range(p, p + count * q, q)), q**count)
    return acb(x).rising(count)


def binomial(top: Value, bottom: Value) -> Value:
    count, rest = integer(bottom), integer(top - bottom)
    if count is not None and rest is not None and min(count, rest) >= 0:
        if count + rest <= EXACT_LENGTH:
            return fmpq(comb(count + rest, count))
        count = min(count, rest)
    elif count is None:
        if may_be_integer(bottom) and acb(top).contains_integer() and not acb(top).real > -1:
            raise NoValueError  # the values at negative integers are not limits
        if rest is None:
            return gamma(top + 1) * reciprocal_gamma(bottom + 1) * reciprocal_gamma(top - bottom + 1)
        count = rest
    return rising_factorial(top - count + 1, fmpq(count)) / gamma(fmpq(count + 1)) if count >= 0 else NOUGHT


def beta(p: Value, q: Value) -> Value:
    for whole, other in ((p, q), (q, p)):
        if natural(whole):
            if (product := rising_factorial(other, whole)) == 0:
                raise PoleError
            return gamma(whole) / product
    if natural(-p) is not None or natural(-q) is not None:
        raise NoValueError
    return gamma(p) * gamma(q) * reciprocal_gamma(p + q)


def multifactorial(n: Value, step: Value) -> Value:
    top, stride = integer(n), natural(step)
    if top is None or not stride:
        raise NoValueError
    count = -(-top // stride)
    return raised(step, fmpq(count)) * rising_factorial(fmpq(top, stride) - count + 1, fmpq(count))


def catalan_number(n: Value) -> Value:
    if (whole := integer(n)) is None:
        return raised(fmpq(4), n) * gamma(n + HALF) * reciprocal_gamma(n + 2) / gamma(HALF)
    return binomial(2 * n, n) / (n + 1) if whole >= 0 else -HALF if whole == -1 else NOUGHT


def fibonacci(n: Value) -> Value:
    if (whole := integer(n)) is None:
        raise NoValueError
    if abs(whole) <= 20 * EXACT_LENGTH:
        return fmpq(fmpz.fib_ui(abs(whole))) * (-1 if whole < 0 and whole % 2 == 0 else 1)
    root = acb(5).sqrt()
    return (((1 + root) / 2) ** whole - ((1 - root) / 2) ** whole) / root


def hurwitz_zeta(s: Value, x: Value) -> Value:
    degree = natural(-s)
    if degree is not None and degree <= EXACT_LENGTH:
        total = NOUGHT
        for i in range(degree + 2):
            total = total * x + fmpq.bernoulli(i) * fmpz.bin_uiui(degree + 1, i)
        return -total / (degree + 1)
    if s == 1:
        raise PoleError
    if natural(-x) is not None:
        raise NoValueError
    return acb(s).zeta() if x == 1 else acb(s).zeta(acb(x))


def psi(order: Value, x: Value) -> Value:
    if natural(-x) is not None and natural(order) is not None:
        raise NoValueError
    if natural(order) is None:
        raise OutsideDomainError if integer(order) is not None and order != -1 else NoValueError
    return acb(x).digamma() if order == 0 else acb(x).polygamma(acb(order))


def harmonic_number(n: Value, s: Value = UNIT) -> Value:
    count = integer(n)
    if natural(-s) is None and count is not None:
        if count < 0:
            raise OutsideDomainError
        if count <= EXACT_LENGTH and s == 1:
            return fmpq.harmonic(count)
        if count <= EXACT_LENGTH // 10:
            return sum((raised(fmpq(j), -s) for j in range(1, count + 1)), NOUGHT)
    if s == 1:
        return psi(NOUGHT, n + 1) - psi(NOUGHT, UNIT)
    return hurwitz_zeta(s, UNIT) - hurwitz_zeta(s, n + 1)
