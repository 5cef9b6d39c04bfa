"""Hypergeometric series, and the functions that Arb lacks or defines otherwise than Sage, through them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import prod

from flint import acb, arb, fmpq

from ..values import HALF, NOUGHT, UNIT, NoValueError, OutsideDomainError, Value, integer, natural, raised, shortened
from .gammas import EXACT_LENGTH, binomial, gamma, reciprocal_gamma, rising_factorial


def hypergeometric(tops: Sequence[Value], bottoms: Sequence[Value], x: Value) -> Value:
    """The series, which an upper parameter may end before a lower one gives a pole."""
    last = min((n for a in tops if (n := natural(-a)) is not None), default=None)
    if any((n := natural(-b)) is not None and (last is None or n < last) for b in bottoms):
        raise NoValueError
    if last is not None and last <= EXACT_LENGTH:
        term = total = UNIT
        for j in range(last):
            term = shortened(term * x * prod(a + j for a in tops) / prod((b + j for b in bottoms), start=j + 1))
            total += term
        return total
    if x == 0:
        return UNIT
    if len(tops) > len(bottoms) + 1 and last is None:
        raise NoValueError
    if (len(tops), len(bottoms)) == (2, 1):
        return _gauss(tops[0], tops[1], bottoms[0], x)
    if (len(tops), len(bottoms)) == (1, 0):
        return raised(1 - x, -tops[0])
    return acb(x).hypgeom([acb(a) for a in tops], [acb(b) for b in bottoms])


def _gauss(a: Value, b: Value, c: Value, x: Value) -> Value:
    if x == 1:
        if not acb(c - a - b).real > 0:
            raise NoValueError
        return gamma(c) * gamma(c - a - b) * reciprocal_gamma(c - a) * reciprocal_gamma(c - b)
    # Balls cannot show that the difference of two fractions is an integer, and Arb's transformations must know it.
    gaps = {"ab": a - b, "ac": a - c, "bc": b - c, "abc": a + b - c}
    flags = {name: integer(gap) is not None for name, gap in gaps.items()}
    return acb(x).hypgeom_2f1(acb(a), acb(b), acb(c), **flags)


def _degree(n: Value) -> int | None:
    """The degree of a polynomial, or ``None`` for a function whose degree is no integer."""
    whole = integer(n)
    if whole is not None and whole < 0:
        raise OutsideDomainError
    if whole is not None and whole > EXACT_LENGTH:
        raise NoValueError
    return whole


def _by_recurrence(degree: int, step: Callable[[int, Value, Value], Value]) -> Value:
    """``step(j, p[j], p[j - 1])`` is ``p[j + 1]``."""
    current, previous = UNIT, NOUGHT
    for j in range(degree):
        current, previous = shortened(step(j, current, previous)), current
    return current


def gegenbauer(n: Value, a: Value, x: Value) -> Value:
    if (degree := _degree(n)) is None:
        return acb(x).gegenbauer_c(acb(n), acb(a))
    return _by_recurrence(degree, lambda j, p, q: (2 * (j + a) * x * p - (j + 2 * a - 1) * q) / (j + 1))


def hermite(n: Value, x: Value) -> Value:
    if (degree := _degree(n)) is None:
        return acb(x).hermite_h(acb(n))
    return _by_recurrence(degree, lambda j, p, q: 2 * x * p - 2 * j * q)


def gen_laguerre(n: Value, a: Value, x: Value) -> Value:
    if natural(-n):
        raise NoValueError
    if (degree := _degree(n)) is None:
        return acb(x).laguerre_l(acb(n), acb(a))
    return _by_recurrence(degree, lambda j, p, q: ((2 * j + 1 + a - x) * p - (j + a) * q) / (j + 1))


def jacobi_p(n: Value, a: Value, b: Value, x: Value) -> Value:
    if (degree := _degree(n)) is None:
        return acb(x).jacobi_p(acb(n), acb(a), acb(b))
    # Unlike the recurrence, this sum divides by nothing that the parameters can make zero.
    total, left, right = NOUGHT, UNIT, [UNIT]
    for j in range(degree):
        right.append(right[-1] * (n + b - j) * (x - 1) / (2 * j + 2))
    for j in range(degree + 1):
        total, left = total + left * right[degree - j], left * (n + a - j) * (x + 1) / (2 * j + 2)
    return total


def chebyshev_t(n: Value, x: Value) -> Value:
    if (whole := integer(n)) is None or abs(whole) > EXACT_LENGTH:
        return acb(x).chebyshev_t(acb(n))
    return _by_recurrence(abs(whole), lambda j, p, q: 2 * x * p - q if j else x)


def chebyshev_u(n: Value, x: Value) -> Value:
    if (whole := integer(n)) is None or abs(whole) >= EXACT_LENGTH:
        return acb(x).chebyshev_u(acb(n))
    return gegenbauer(n, UNIT, x) if whole >= 0 else NOUGHT if whole == -1 else -gegenbauer(-n - 2, UNIT, x)


def legendre_p(n: Value, x: Value) -> Value:
    if (whole := integer(n)) is None or abs(whole) > EXACT_LENGTH:
        return acb(x).legendre_p(acb(n))
    return gegenbauer(n if whole >= 0 else -n - 1, HALF, x)


def _require_off_cuts(order: Value, x: Value) -> None:
    """Beyond 1 and -1 Arb and Sage take ``(1 - x^2)^(m/2)`` from different sides."""
    z = acb(x)
    if order != 0 and z.imag.contains(0) and not abs(z.real) < 1:
        raise NoValueError


def ferrers_p(n: Value, m: Value, x: Value) -> Value:
    degree, order = integer(n), integer(m)
    if degree is None or order is None:
        _require_off_cuts(m, x)
        return acb(x).legendre_p(acb(n), acb(m))
    if degree < 0 or order < -degree:
        raise NoValueError
    if order > degree:
        return NOUGHT
    if order < 0:
        return raised(-UNIT, m) * gamma(n + m + 1) / gamma(n - m + 1) * ferrers_p(n, -m, x)
    polynomial = raised(fmpq(-2), m) * rising_factorial(HALF, m) * gegenbauer(n - m, m + HALF, x)
    return polynomial * raised(1 - x * x, m / 2)


def ferrers_q(n: Value, m: Value, x: Value) -> Value:
    if natural(-n - m - 1) is not None:
        raise NoValueError
    _require_off_cuts(m, x)
    value = acb(x).legendre_q(acb(n), acb(m))
    if value.is_finite() or m != 0 or integer(n) is not None:
        return value
    # Arb misses that the parameters of its series differ by an integer, so Q is taken from P at x and -x.
    right, left = (_gauss(-n, n + 1, UNIT, (1 + side) / 2) for side in (-x, x))
    return acb.pi() / 2 * (acb(n).cos_pi() * right - left) / acb(n).sin_pi()


def krawtchouk(degree: Value, x: Value, n: Value, p: Value) -> Value:
    scale = raised(-UNIT, degree) * raised(p, degree)
    return scale * binomial(n, degree) * hypergeometric([-degree, -x], [-n], raised(p, -UNIT))


def meixner(n: Value, x: Value, b: Value, c: Value) -> Value:
    return rising_factorial(b, n) * hypergeometric([-n, -x], [b], 1 - raised(c, -UNIT))


def hahn(degree: Value, x: Value, a: Value, b: Value, n: Value) -> Value:
    return hypergeometric([-degree, degree + a + b + 1, -x], [a + 1, -n], UNIT)


def struve(sign: int, order: Value, x: Value) -> Value:
    """``H`` for the sign -1, and ``L`` for 1 (DLMF 11.2.1 and 11.2.2)."""
    series = acb(sign * x * x / 4).hypgeom([1], [acb(3 * HALF), acb(order + 3 * HALF)], regularized=True)
    return raised(x / 2, order + 1) * series


def hankel(sign: int, order: Value, x: Value) -> Value:
    return acb(x).bessel_j(acb(order)) + acb(0, sign) * acb(x).bessel_y(acb(order))


def spherical(cylinder: Callable[[Value, Value], Value], n: Value, x: Value) -> Value:
    return (arb.pi() / 2).sqrt() * acb(x).rsqrt() * cylinder(n + HALF, x)


def spherical_j(cylinder: Callable[[Value, Value], Value], n: Value, x: Value) -> Value:
    if x == 0 and (n == 0 or acb(n).real > 0):
        return UNIT if n == 0 else NOUGHT
    return spherical(cylinder, n, x)


def airy_derivative(kind: Callable[..., acb], order: Value, x: Value) -> Value:
    count = natural(order)
    if count is None or count > EXACT_LENGTH:
        raise NoValueError
    values = [NOUGHT, kind(acb(x)), kind(acb(x), derivative=1)]
    for j in range(count - 1):
        values.append(x * values[-2] + j * values[-3])
    return values[count + 1]


def lower_gamma(a: Value, x: Value) -> Value:
    if natural(-a) is not None:
        raise NoValueError
    return acb(x).gamma_lower(acb(a))


def polylog(s: Value, x: Value) -> Value:
    if x == 1:
        if not acb(s).real > 1:
            raise NoValueError
        return acb(s).zeta()
    return acb(x).polylog(acb(s))
