"""Indefinite sums of expansions. They give harmonic numbers, inner sums, and the tail of a series."""

from __future__ import annotations

from math import comb, factorial

from flint import arb

from ...runtime.budget import checkpoint
from ..signs import SR_ONE, constant_ball, constant_signs, is_constant, is_zero, whole
from .parts import NO_ERROR, Arithmetic, Expansion, NoExpansionError, Part, taylor_coefficients


def antidifference(arithmetic: Arithmetic, expansion: Expansion) -> Expansion:
    """``G`` with ``G(k + 1) - G(k)`` equal to the expansion. It has no constant term, and its error tends to 0."""
    return arithmetic.added(*(_of_part(arithmetic, part) for part in expansion))


def _of_part(arithmetic: Arithmetic, part: Part) -> Expansion:
    speed, ring = part.scale.speed(), arithmetic.ring
    if speed == {-1}:
        ratio = ring.largest_ratio(part.scale)
        ring.require(lambda: ratio < 1)
        return arithmetic.bound(part.scale, arithmetic.size(part) / (1 - ratio))
    if speed != {0}:
        raise NoExpansionError
    return slow_antidifference(arithmetic, part)


def slow_antidifference(arithmetic: Arithmetic, part: Part) -> Expansion:
    """Of a part with no factorial, whose rate is in the closed unit disc."""
    if not is_constant(part.scale.exponent) or (part.scale.logs < 0 and not part.is_bound):
        raise NoExpansionError
    if part.is_bound:
        return _sum_of_bound(arithmetic, part, part.error, max(part.scale.logs, 0))
    is_flat = is_zero(part.scale.rate - 1)
    if is_flat is None:
        raise NoExpansionError
    return _solved(arithmetic, part, int(is_flat))


def _sum_of_bound(arithmetic: Arithmetic, part: Part, error: arb, logs: int) -> Expansion:
    """The sum from ``k`` on of ``error*log(k)^logs`` times the power of ``k`` at which a part is cut off."""
    lost = int(logs > 0)  # log(k)^j <= j!*k
    scale = part.scale._replace(logs=0).lowered(part.length - lost - 1)
    if constant_signs(scale.exponent) != {-1}:
        raise NoExpansionError
    # The first term and the integral.
    factor = 1 + arithmetic.ring.size(1 / arithmetic.ring.number(scale.exponent.real_part()))
    return arithmetic.bound(scale, error * factorial(logs) * factor)


def _solved(arithmetic: Arithmetic, part: Part, rise: int) -> Expansion:
    """
    Solve for the monomials of ``G`` from the largest down. With the rate 1, the exponent ``rise``s by one.

    The Taylor remainder of ``(k + 1)^s*log(k + 1)^j`` is bounded by Lagrange's formula, and Cauchy's in ``s``.
    """
    ring, (scale, series, length, error) = arithmetic.ring, part
    scale, one, end = scale.lowered(-rise), ring.number(SR_ONE), length + rise
    rate, top, whole_top = ring.number(scale.rate), ring.number(scale.exponent), whole(scale.exponent)
    if rise and whole_top is None and constant_ball(scale.exponent, 256).contains_integer():
        raise NoExpansionError
    logarithm = ring.polynomial(taylor_coefficients(ring, "log", one, end))
    reciprocal = ring.polynomial(taylor_coefficients(ring, "power", -one, end))
    # The factor of log(k)^(j - t) in the shifted monomial: rate*(1 + 1/k)^s*log(1 + 1/k)^t.
    shifts = [ring.polynomial(taylor_coefficients(ring, "power", top, end)) * rate]
    for _ in range(scale.logs + rise):
        shifts.append((shifts[-1] * logarithm).truncate(end))
    rests = [ring.polynomial([])] * scale.logs + [series.left_shift(rise), ring.polynomial([])]
    solution = [[one * 0] * length for _ in range(scale.logs + 2)]
    remainder, most_logs = NO_ERROR, scale.logs
    for i in range(length):
        checkpoint()
        is_resonant = bool(rise) and whole_top == i
        for j in reversed(range(scale.logs + 1)):
            level = j + is_resonant
            c = rests[j][i + rise] / (level if is_resonant else top - i if rise else rate - 1)
            if ring.is_zero(c):
                continue
            solution[level][i], most_logs = c, max(most_logs, level)
            for t in range(level + 1):
                rests[level - t] = rests[level - t] + (shifts[t] * (c * -comb(level, t))).left_shift(i)
            remainder += ring.size(c) * arb(2) ** (ring.size(top - i) + end - i + 1)
        shifts = [(shift * reciprocal).truncate(end - i - 1) for shift in shifts]
    exact = (arithmetic.part(scale._replace(logs=j), ring.polynomial(listed)) for j, listed in enumerate(solution))
    return arithmetic.added(*exact, _sum_of_bound(arithmetic, part, error + remainder, most_logs))
