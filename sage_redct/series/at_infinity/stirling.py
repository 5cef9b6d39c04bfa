"""Stirling's series for powers of the gamma function, with its remainder (DLMF 5.11.1, 5.11.8 and 5.11(ii))."""

from __future__ import annotations

from fractions import Fraction
from functools import cache
from math import factorial
from typing import Any

from flint import arb, fmpq

from ...formulas.formula import call, multiply, number
from ..signs import SR_ONE, from_fraction
from .parts import NO_ERROR, Arithmetic, Coefficients, Expansion, Scale

_HALF = from_fraction(Fraction(1, 2))


def gamma_product(arithmetic: Arithmetic, factors: list[tuple[Fraction, Any, int]]) -> Expansion:
    """The product of ``gamma(slope*k + offset)^power`` over such triples, whose slopes are positive."""
    ring, scale = arithmetic.ring, Scale()
    c, series, error = ring.number(SR_ONE), ring.polynomial([]), NO_ERROR
    for slope, offset, power in factors:
        a, exponent = from_fraction(slope), (offset - _HALF) * power
        scale = scale.times(Scale(slope * power, a ** (a * power), exponent))
        c *= ring.power(ring.number(a), exponent)
        own, own_error = _logarithmic_series(ring, slope, ring.number(offset))
        series, error = series + own * ring.number(from_fraction(power)), error + own_error * abs(power)
    if roots := sum(power for _, _, power in factors):
        c *= ring.power(ring.constant(multiply(number(2), call("pi"))), _HALF * roots)
    return arithmetic.scaled(arithmetic.function("exp", arithmetic.part(Scale(), series, ring.length, error)), c, scale)


@cache
def _bernoulli_quotient(n: int) -> Any:
    exact = fmpq.bernoulli(n) / factorial(n)
    return from_fraction(Fraction(int(exact.p), int(exact.q)))


def _logarithmic_series(ring: Coefficients, slope: Fraction, offset: Any) -> tuple[Any, arb]:
    """
    The negative powers of ``k`` in ``log(gamma(z + offset))`` for ``z = slope*k``, and the error.

    The series in ``w = z + offset``, cut off, is analytic in ``1/z``, so Cauchy's estimate bounds its expansion.
    """
    length, one = ring.length, ring.number(SR_ONE)
    powers = [one]
    for n in range(1, length + 1):
        powers.append(powers[-1] * offset / n)
    bernoulli = ring.polynomial([ring.number(_bernoulli_quotient(n)) for n in range(length + 1)])
    quotients = bernoulli * ring.polynomial(powers)  # B_n(offset)/n!
    coefficients, factor, inverse = [one * 0], one, ring.number(from_fraction(1 / slope))
    for n in range(1, length):
        factor = factor * inverse * (1 - n or 1)
        coefficients.append(quotients[n + 1] * factor)
    size, a = ring.size(offset), arb(fmpq(slope.numerator, slope.denominator))
    radius = 2 * size + length // 6 + 2
    ring.require(lambda: 2 * radius * ring.step < a)
    cauchy = 2 * (5 * size + length + 2) * (radius / a) ** length
    # The first term left out has the power 2*m - 1 >= length of w, with abs(w) >= z/2 >= 1 and real(w) > 0.
    m = length // 2 + 1
    omitted = abs(arb(fmpq.bernoulli(2 * m))) / (2 * m * (2 * m - 1)) * 2**m * (2 / a) ** length
    return ring.polynomial(coefficients), cauchy + omitted
