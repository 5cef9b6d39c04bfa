"""The q-analogues, in Sage's meaning at integers. A vanishing factor in a symbol of negative length is a pole."""

from __future__ import annotations

from flint import acb, arb, ctx

from ...runtime.budget import checkpoint
from ..values import NOUGHT, UNIT, NoValueError, PoleError, Value, integer, raised, shortened

_MOST_FACTORS = 100000


def _count(n: Value) -> int:
    if (count := integer(n)) is None or abs(count) > _MOST_FACTORS:
        raise NoValueError
    return count


def pochhammer(n: Value, a: Value, q: Value) -> Value:
    count, product = _count(n), UNIT
    term = a * raised(q, UNIT * min(count, 0))
    for _ in range(abs(count)):
        product, term = shortened(product * (1 - term)), shortened(term * q)
    if count < 0 and product == 0:
        raise PoleError
    return product if count >= 0 else 1 / product


def infinite_product(a: Value, q: Value) -> Value:
    term, base, product = acb(a), acb(q), acb(1)
    if not (gap := 1 - abs(base)) > 0:
        raise NoValueError
    for count in range(_MOST_FACTORS):
        if (rest := abs(term).upper() / gap) < arb(2) ** -ctx.prec:
            # The other factors multiply to within exp(rest) - 1 of 1.
            error = arb(0, 2 * rest.upper())
            return product * acb(1 + error, 0 if term.imag.is_zero() and base.imag.is_zero() else error)
        if not count % 256:
            checkpoint()
        # A power, since a complex ball widens with each of many products.
        product, term = product * (1 - term), acb(a) * base ** (count + 1)
    raise NoValueError


def q_int(n: Value, q: Value) -> Value:
    return n if q == 1 else (1 - raised(q, n)) / (1 - q)


def factorial(n: Value, q: Value) -> Value:
    if (count := _count(n)) < 0:
        raise PoleError
    product = UNIT
    for j in range(2, count + 1):
        product = shortened(product * q_int(UNIT * j, q))
    return product


def binomial(n: Value, k: Value, q: Value) -> Value:
    count, top = _count(k), integer(n)
    if count < 0 and top is not None and top < 0:
        raise NoValueError
    if count < 0 or (top is not None and 0 <= top < count):
        return NOUGHT
    product = UNIT
    for j in range(count if top is None or top < 0 else min(count, top - count)):
        product = shortened(product * q_int(n - j, q) / q_int(UNIT * (j + 1), q))
    return product
