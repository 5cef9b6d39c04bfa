"""The tail of a part with a negative power of the logarithm, whose antidifference is no such part."""

from __future__ import annotations

from math import factorial

from flint import acb, acb_series, arb_poly

from ..series.at_infinity.parts import NoExpansionError, Part
from ..series.signs import constant_signs, is_zero, whole
from .ball_coefficients import Balls, series_length, with_error


def logarithmic_tail(ring: Balls, part: Part) -> acb:
    """
    The sum from the start on of ``rate^k*f(k)``, the part without its error, if that converges and ``abs(rate) = 1``.

    It is ``rate^k*G(k)`` for ``G = f/(1 - rate*exp(D))``, cut off at a derivative; for the rate 1 that has an integral.
    Taylor's formula bounds what the cut leaves of ``G(k) - rate*G(k + 1) - f(k)`` by the next derivative of ``f``.
    """
    scale, start, count = part.scale, ring.start, ring.length
    if (is_flat := is_zero(scale.rate - 1)) is None or constant_signs(scale.exponent) not in ({-1}, {0}):
        raise NoExpansionError
    rate, exponent = ring.number(scale.rate), ring.number(scale.exponent)
    with series_length(count + 2):
        t = acb_series([0, 1])
        x, polynomial = start + t, acb_series([])
        for c in reversed(part.series.coeffs()):
            polynomial = polynomial / x + c
        taylor = (x.log() * exponent).exp() * polynomial * x.log().inv() ** -scale.logs
        if is_flat:
            weights = [-c for c in acb_series(t.exp().coeffs()[1:]).inv().coeffs()[1:]]
        else:
            weights = (1 - t.exp() * rate).inv().coeffs()
    weights = weights[:count]
    total = sum((a * c * factorial(n) for n, (a, c) in enumerate(zip(weights, taylor.coeffs()))), acb(0))
    if is_flat:
        total += sum((c * _integral(ring, part, i) for i, c in enumerate(part.series.coeffs())), acb(0))
    # Cauchy's estimate, on discs of radius k/2 around the points between k and k + 1.
    size = arb_poly([c.abs_upper() for c in part.series.coeffs()])(2 * ring.step) * (2 * abs(exponent)).exp()
    residual = (
        (1 + sum(abs(a) / factorial(count - n) for n, a in enumerate(weights))) * factorial(count) * 2**count * size
    )
    return with_error(total * rate**start, 2 * residual * ring.step ** (count - 1))


def _integral(ring: Balls, part: Part, i: int) -> acb:
    """Of the monomial ``i`` of a part, from the start to infinity."""
    logarithm, logs, rise = acb(ring.start).log(), part.scale.logs, part.scale.exponent - i + 1
    if whole(rise) == 0 and logs < -1:
        return logarithm ** (logs + 1) / (-logs - 1)
    if whole(rise) == 0 or constant_signs(rise) not in ({-1}, {0}):
        raise NoExpansionError
    return logarithm ** (logs + 1) * (-ring.number(rise) * logarithm).expint(-logs)
