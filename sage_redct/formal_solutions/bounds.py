"""
How far the coordinates of a sequence over truncated formal solutions can move after an index ``N``.

Let ``y_j`` be the truncated solutions, with scales ``h_j``, and ``s(n + i) = sum(c_j(n)*y_j(n + i))`` for ``i`` below the
order ``r``. By Cramer's rule, ``h_i*(c_i(n + 1) - c_i(n))`` is a cofactor of the Casoratian matrix over its determinant,
times ``sum(c_j*residual_j)``. For all ``n >= N``, each of these is bounded by its size at ``N`` times a power of ``n/N``:

- a residual is analytic in ``n^(-1/q)`` and vanishes to a known order, so Schwarz's lemma bounds it from a majorant;
- Hadamard's inequality bounds the cofactors;
- the determinant satisfies a recurrence of order 1, up to the residuals, which bounds it from below.

The residuals fall as fast as we like, and beat all the other powers. Gronwall's lemma does the rest.
Row ``i`` of the matrix is divided by ``(rate*n^slope)^i``, for the modulus of the largest scale, and column ``j`` by ``h_j``.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from math import prod
from typing import NamedTuple

from flint import acb, acb_mat, acb_poly, arb, arb_poly

from .basis import FormalSolution, first_difference
from .recurrences import rational_ball
from .series import Scale, height

Polynomials = Sequence[Sequence[acb]]


class Truncated:
    """A formal solution cut off before ``n^-depth``, in balls."""

    def __init__(self, solution: FormalSolution, polynomials: Polynomials, depth: int) -> None:
        self.solution, self.scale = solution, solution.scale_balls()
        self.q = self.scale.ramification
        self.count = depth * self.q
        listed = solution.correction_balls(polynomials, self.count)
        by_logarithm = [[own[j] if j < len(own) else acb(0) for own in listed] for j in range(len(listed[-1]))]
        self.series = list(map(acb_poly, by_logarithm))
        self._majorants = [arb_poly([c.abs_upper() for c in series]) for series in by_logarithm]

    def log_scale(self, n: int) -> acb:
        slope, rate, exponential, exponent = self.scale
        x = arb(n)
        terms = (c * x ** rational_ball(e) for e, c in exponential)
        # Any logarithm of the rate will do, and a ball must keep off the cut.
        logarithm = (-rate).log() + acb(0, arb.pi()) if rate.real < 0 else rate.log()
        return sum(terms, rational_ball(slope) * (x + 1).lgamma() + n * logarithm + exponent * x.log())

    def over_scale(self, n: int) -> acb:
        """The value of the series."""
        t, logarithm = acb(1 / arb(n).root(self.q)), arb(n).log()
        return sum((series(t) * logarithm**j for j, series in enumerate(self.series)), acb(0))

    def shift_bounds(self, order: int, x: arb, logarithm: arb) -> list[arb]:
        """
        Bounds on ``y(n + i)/(h(n)*n^(slope*i))`` for complex ``n`` with ``abs(1/n) <= x <= 1/(2*order)``, and ``i <= order``.

        In them ``log(n)`` is an indeterminate, and ``log(n) + 1`` has the value ``logarithm``.
        """
        slope, rate, exponential, exponent = self.scale
        t = (x / (1 - order * x)).root(self.q)
        series = sum((majorant(t) * logarithm**j for j, majorant in enumerate(self._majorants)), arb(0))
        found, factorials = [], arb(0)
        for i in range(order + 1):
            loss = -(1 - i * x).log()
            factorials += loss * rational_ball(abs(slope))
            roots = (c.abs_upper() * x ** rational_ball(-e) * (loss * rational_ball(e)).expm1() for e, c in exponential)
            found.append(series * rate.abs_upper() ** i * sum(roots, factorials + exponent.abs_upper() * loss).exp())
        return found


class Power(NamedTuple):
    """``size*(n/N)^exponent``"""

    size: arb
    exponent: arb


class Coordinates(NamedTuple):
    """
    The ``values`` of the ``c_j(N)``, and for the solutions of the first level, ``radii`` within which their limits lie.

    The other radii hold only if the constants of all higher levels are zero, and are then estimates.
    With no bound, for want of a larger ``N`` or more terms, there are no radii. ``decay`` is the power of ``N/n`` in the steps.
    """

    values: list[acb]
    radii: list[arb] | None
    size: list[arb]
    decay: arb


def coordinates(polynomials: Polynomials, solutions: Sequence[Truncated], N: int, window: Sequence[acb]) -> Coordinates:
    """For solutions of which the first is of the highest level. ``size`` is that of the sequence over each scale."""
    order, top = len(solutions), solutions[0].scale
    step = abs(top.rate) * arb(N) ** rational_ball(top.slope)
    logarithms = [own.log_scale(N) for own in solutions]
    matrix = acb_mat(
        [
            [
                (own.log_scale(N + i) - h).exp() * own.over_scale(N + i) / step**i
                for own, h in zip(solutions, logarithms)
            ]
            for i in range(order)
        ]
    )
    right = acb_mat([[value / step**i] for i, value in enumerate(window)])
    weighted = matrix.solve(right, nonstop=True).entries()
    values = [w * (-h).exp() for w, h in zip(weighted, logarithms)]
    largest = _largest([w.abs_upper() for w in weighted])
    size = [largest * (-h.real).exp() for h in logarithms]
    moves = _moves(polynomials, solutions, N, matrix.det(), step)
    if moves is None:
        return Coordinates(values, None, size, arb(0))
    exponents = [own.scale.exponent.real for own in solutions]
    highest = _largest(exponents)
    decay = -moves.exponent - _largest([highest - exponent for exponent in exponents])
    total = moves.size * (1 + N / (decay - 1))
    if not (decay > 2 and total < 0.25 and all(_stays_below(own, solutions[0], N) for own in solutions)):
        return Coordinates(values, None, size, decay)
    # A step is at most twice ``moves``, and Gronwall's factor exp(2*total) is below 2.
    return Coordinates(values, [4 * total * own for own in size], size, decay)


def _largest(values: Sequence[arb]) -> arb:
    return reduce(arb.max, values).upper()


def _moves(
    polynomials: Polynomials, solutions: Sequence[Truncated], N: int, determinant: acb, step: arb
) -> Power | None:
    """
    A bound on the relative error of the determinant's recurrence at ``n``.

    It assumes that the earlier errors have at most halved the determinant, which is so while they add up to less than 1/2.
    """
    order, top, logarithm = len(solutions), solutions[0].scale, arb(N).log() + 1
    near = arb(0).union(1 / arb(N))
    lead = acb_poly(list(reversed(polynomials[-1])))(near).abs_lower()
    loss = _determinant_loss(polynomials, [own.scale for own in solutions], N)
    if 2 * order > N or not lead > 0 or loss is None:
        return None
    columns, residuals, exponents = [], [], []
    for own in solutions:
        shrink = arb(N) ** rational_ball(own.scale.slope) / step
        bounds = own.shift_bounds(order, 1 / arb(N), logarithm)
        columns.append(sum(((bound * shrink**i) ** 2 for i, bound in enumerate(bounds)), arb(0)).sqrt())
        residual = _residual(polynomials, own, N, logarithm)
        residuals.append(residual.size)
        exponents.append(residual.exponent + (len(own.series) - 1) / logarithm)
    degree = len(polynomials[-1]) - 1
    residual_size = sum(residuals, arb(0)) / (lead * arb(N) ** degree * step**order)
    factor = abs(acb_poly(list(polynomials[0]))(N) / acb_poly(list(polynomials[-1]))(N)) / step**order
    column_growth = sum(len(own.series) - 1 for own in solutions) / logarithm
    exponent = _largest(exponents) - degree - rational_ball(top.slope * order) + column_growth + loss
    size = 2 * prod(columns) * residual_size / (factor * abs(determinant))
    return Power(size.upper(), exponent.upper()) if size.is_finite() else None


def _residual(polynomials: Polynomials, own: Truncated, N: int, logarithm: arb) -> Power:
    """A bound on the recurrence applied to a truncated solution, over its scale, but for the growth of ``log(n)``."""
    order, slope = len(polynomials) - 1, own.scale.slope
    top = height(polynomials, slope)
    vanishing = rational_ball(Fraction(own.solution.frobenius.valuation + own.count, own.q))
    majorants = [arb_poly([c.abs_upper() for c in p]) for p in polynomials]

    def from_circle(radius: int) -> arb:
        n = arb(radius)
        bounds = own.shift_bounds(order, 1 / n, logarithm)
        terms = (
            p(n) * bound * n ** rational_ball(slope * i - top) for i, (p, bound) in enumerate(zip(majorants, bounds))
        )
        return (sum(terms, arb(0)) * (n / N) ** vanishing).upper()

    radius, best = 2 * order, from_circle(2 * order)
    while (radius := 2 * radius) <= N and not (bound := from_circle(radius)) > best:
        best = bound
    return Power(best * arb(N) ** rational_ball(top), rational_ball(top) - vanishing)


def _determinant_loss(polynomials: Polynomials, scales: Sequence[Scale], N: int) -> arb | None:
    """
    The power of ``N/n`` by which the next scaled determinant can fall, were the residuals zero.

    The ratio of the extreme coefficients has the same leading term as the product of the ratios of all scales.
    """
    order, near = len(scales), arb(0).union(1 / arb(N))
    first, last = (acb_poly(list(p))(acb_poly([1, 1])) * (1 / p[-1]) for p in (polynomials[0], polynomials[-1]))
    first, last = (acb_poly(p.coeffs()[::-1]) for p in (first, last))
    # The ratio at n + 1, over its leading term, is 1 + excess/n.
    excess = (acb_poly((first - last).coeffs()[1:])(near) / last(near)).real
    if not abs(excess) < N / 2:
        return None
    gain = (excess - excess * excess * near) * (1 + near)
    rows = rational_ball(scales[0].slope * order * (order + 1) / 2)
    return (sum((scale.exponent.real + rational_ball(scale.slope) for scale in scales), rows) - gain).upper()


def _stays_below(own: Truncated, top: Truncated, N: int) -> bool:
    """Whether, powers of ``n`` aside, one scale over the other never rises after ``N``."""
    place, sign = first_difference(own.solution.scale, top.solution.scale)
    if not sign:
        return True
    low, high, n = own.scale, top.scale, arb(N)
    left, right = dict(low.exponential), dict(high.exponential)
    # The logarithm of the ratio of two steps, over its first term, whose followers shrink as n grows.
    total, first = arb(0), min(place, Fraction(1))
    if place >= 1:
        total = rational_ball(low.slope - high.slope) * n.log() + (abs(low.rate) / abs(high.rate)).log()
    for e in {*left, *right}:
        gap = (acb(0) + left.get(e, 0) - right.get(e, 0)).real * rational_ball(e)
        if e <= place:
            total += gap * (1 - 1 / n) if e == place else gap.max(0) * n ** rational_ball(e - first)
    return bool(total < 0)
