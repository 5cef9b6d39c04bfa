"""
The tails of parts whose antidifference is no such part: with a negative power of the logarithm, or a rate near 1.

For a part ``rate^k*f(k)`` the tail is ``rate^k*G(k)`` with ``G = f/(1 - rate*exp(D))``, cut off at a derivative. A pole
of that quotient at or near ``D = 0`` is taken out as an integral. Taylor's formula bounds what the cut leaves of
``G(k) - rate*G(k + 1) - f(k)`` by the next derivative of ``f``, and Cauchy's estimate bounds that.
"""

from __future__ import annotations

from math import factorial, prod
from typing import Any

from flint import acb, acb_series, arb, arb_poly, ctx

from ..numerics.values import working_precision
from ..runtime.budget import checkpoint
from ..series.at_infinity.parts import NoExpansionError, Part
from ..series.signs import constant_ball, constant_signs, is_zero, whole
from .ball_coefficients import Balls, series_length, with_error


def logarithmic_tail(ring: Balls, part: Part) -> acb:
    """The sum from the start on of a part without its error, if that converges and ``abs(rate) = 1``."""
    scale, count = part.scale, ring.length
    if (is_flat := is_zero(scale.rate - 1)) is None or constant_signs(scale.exponent) not in ({-1}, {0}):
        raise NoExpansionError
    rate = ring.number(scale.rate)
    with series_length(count + 2):
        t = acb_series([0, 1])
        if is_flat:
            weights = [-c for c in acb_series(t.exp().coeffs()[1:]).inv().coeffs()[1:]]
        else:
            weights = (1 - t.exp() * rate).inv().coeffs()
    total, residual = _derivatives(ring, part, weights[:count])
    if is_flat:
        total += sum((c * _integral(ring, part, i) for i, c in enumerate(part.series.coeffs())), acb(0))
    return with_error(total * rate**ring.start, 2 * residual * ring.step ** (count - 1))


def tail_near_one(ring: Balls, part: Part) -> tuple[acb, arb]:
    """
    The sum from the start on of a part without its error, if that converges, for a rate near 1 in the closed unit disc.

    It is exact once the terms are changed by at most the second result times the scale over ``k^ring.length``.
    """
    scale, count, coefficients = part.scale, ring.length, part.series.coeffs()
    gap = abs(ring.number(scale.rate - 1))
    if not gap > 0:
        raise NoExpansionError
    # Each step below divides by the small logarithm of the rate.
    lost = (count + 2) * ((abs(ring.number(scale.exponent)) + count) / gap).log_base(2) + 4 * gap * ring.start
    with working_precision(ctx.prec + _ceiling(lost)):
        rate = constant_ball(scale.rate, ctx.prec)
        fall = -rate.log()
        with series_length(count):
            t = acb_series([0, 1])
            weights = ((1 - t.exp() * rate).inv() - (fall - t).inv()).coeffs()
        integrals = _damped_integrals(fall, scale.exponent, scale.logs, ring.start, len(coefficients))
        first = rate**ring.start
    total, residual = _derivatives(ring, part, weights)
    return total * first + sum((c * own for c, own in zip(coefficients, integrals)), acb(0)), residual * 2**scale.logs


def _derivatives(ring: Balls, part: Part, weights: list[acb]) -> tuple[acb, arb]:
    """The weighted derivatives of ``f`` at the start, and the factor in the bound of what they leave."""
    count, exponent, logs = ring.length, ring.number(part.scale.exponent), part.scale.logs
    with series_length(count):
        x, polynomial = acb_series([ring.start, 1]), acb_series([])
        for c in reversed(part.series.coeffs()):
            polynomial = polynomial / x + c
        taylor = (x.log() * exponent).exp() * polynomial * (x.log() if logs > 0 else x.log().inv()) ** abs(logs)
    total = sum((a * c * factorial(n) for n, (a, c) in enumerate(zip(weights, taylor.coeffs()))), acb(0))
    # On discs of radius k/2 around the points between k and k + 1.
    size = arb_poly([c.abs_upper() for c in part.series.coeffs()])(2 * ring.step) * (2 * abs(exponent)).exp()
    spread = 1 + sum(abs(a) / factorial(count - n) for n, a in enumerate(weights))
    return total, spread * factorial(count) * 2**count * size


def _integral(ring: Balls, part: Part, i: int) -> acb:
    """Of the monomial ``i`` of a part, from the start to infinity."""
    logarithm, logs, rise = acb(ring.start).log(), part.scale.logs, part.scale.exponent - i + 1
    if whole(rise) == 0 and logs < -1:
        return logarithm ** (logs + 1) / (-logs - 1)
    if whole(rise) == 0 or constant_signs(rise) not in ({-1}, {0}):
        raise NoExpansionError
    return logarithm ** (logs + 1) * (-ring.number(rise) * logarithm).expint(-logs)


def _damped_integrals(fall: acb, exponent: Any, logs: int, start: int, count: int) -> list[acb]:
    """Of ``exp(-fall*x)*x^(exponent - i)*log(x)^logs`` from the start on, for ``i < count``, by parts from the last."""
    lowest, found = exponent - count + 2, []
    with series_length(logs + 2):
        integral = _incomplete_gamma(fall, lowest, start, logs + 1)
        rise = acb_series([constant_ball(lowest, ctx.prec), 1])
        edge = (rise * acb(start).log() - fall * start).exp()
        for _ in range(count):
            found.append(integral[logs] * factorial(logs))
            integral, rise, edge = (rise * integral + edge) / fall, rise + 1, edge * start
    return found[::-1]


def _incomplete_gamma(fall: acb, rise: Any, start: int, count: int) -> acb_series:
    """
    The first Taylor coefficients in ``t`` of the integral of ``exp(-fall*x)*x^(rise + t - 1)`` from the start on.

    It is the whole gamma integral less a power series in ``fall``. Both are first multiplied by ``t``, for their poles.
    """
    t, s, z, steps = acb_series([0, 1]), constant_ball(rise, ctx.prec), fall * start, whole(rise)
    if steps is not None and steps <= 0:
        complete = (1 + t).gamma() / prod((t - i for i in range(1, 1 - steps)), start=acb_series([1]))
    else:
        complete = (s + t).gamma() * t
    lower, term, m = acb_series([]), acb(1), 0
    while m < _ceiling((2 * abs(z)).max(2 - s.real)) or not abs(term) < arb(2) ** -ctx.prec:
        checkpoint()
        lower += term if steps == -m else t / (s + m + t) * term
        m += 1
        term *= -z / m
    # From here on the terms halve, and on the circle abs(t) = 1 their other factor is at most 1.
    lower = acb_series([with_error(lower[i], 2 * abs(term)) for i in range(count + 1)])
    found = complete * (-(s + t) * fall.log()).exp() - lower * ((s + t) * acb(start).log()).exp()
    return acb_series([found[i + 1] for i in range(count)])


def _ceiling(value: arb) -> int:
    return int(value.upper().ceil().mid().fmpq().p)
