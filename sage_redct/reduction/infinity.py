"""
A proved bound on the degree of a polynomial vector, from the degree of its image.

Write ``v`` in the falling factorials ``k(k-1)...(k-s+1)``, with coefficient rows ``v_s``. Each component
of the image then gives an equation ``sum(v_(s+l)*M_l(s) for l >= 0) = 0`` for all large ``s``. Where
``M_0(s)`` is invertible, ``v_s`` cannot be the top coefficient. Abramov's EG-eliminations make ``M_0``
invertible; for a scalar operator it already is, and is the paper's indicial polynomial.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache
from math import comb, inf, prod
from typing import NamedTuple

from flint import fmpz

from ..arithmetic.linear.rows import cross_multiplied, primitive
from ..arithmetic.orbits import Orbits
from ..arithmetic.polynomials import Polynomial, coefficients, degree
from ..runtime.budget import checkpoint
from .difference_operator import DifferenceOperator

FIRST_DEPTH = 4


class DegreeBound(NamedTuple):
    """If the image of ``v`` has degree at most ``d``, then ``v`` has degree at most ``max(d + slack, floor)``."""

    slack: int
    floor: int

    def __call__(self, image_degree: int) -> int:
        return max(image_degree + self.slack, self.floor)

    def joined(self, other: DegreeBound) -> DegreeBound:
        return DegreeBound(max(self.slack, other.slack), max(self.floor, other.floor))


# The coefficient of component i of v_(s+l), by (l, i). The index stands for s.
Equation = dict[tuple[int, int], Polynomial]


class _TooShallowError(Exception):
    """The elimination has used up the levels that were worked out."""


def degree_bound(operator: DifferenceOperator) -> DegreeBound:
    """An equation has as many levels as the degree of the operator, and the first few mostly decide."""
    depth = FIRST_DEPTH if operator.size > 1 else 1
    s = operator.field.context.gen(operator.index)

    @cache
    def newton(m: int, j: int, t: int) -> Polynomial:
        """The term ``j`` of the Newton series of ``s^m`` at ``s - t``, times the falling factorial of length ``t``."""
        stirling = sum(comb(m, e) * fmpz.stirling_s2(m - e, j) * (s - t) ** e for e in range(m - j + 1))
        return prod((s - i for i in range(t)), start=stirling)

    while True:
        try:
            return bound_from_gains(
                operator.orbits, (_by_gain(operator, j, depth, newton) for j in range(operator.size)), depth
            )
        except _TooShallowError:
            depth += (depth + 1) // 2


def bound_from_gains(orbits: Orbits, images: Iterable[Equation], depth: float = inf) -> DegreeBound:
    """
    The bound for a square system. Each image has, by ``(gain, i)``, what component ``i`` of ``v_s`` adds to the order ``s + gain``.

    It need only have its ``depth`` highest gains.
    """
    triangular: list[tuple[tuple[int, int], Equation, DegreeBound, float]] = []
    # Each equation goes with the bound above which it holds, and with the number of its levels that are known.
    for equation, bound in sorted((_equation(orbits, image) for image in images), key=lambda pair: pair[1]):
        known = depth
        while True:
            checkpoint()
            for pivot, other, other_bound, other_known in triangular:
                if pivot in equation:
                    known, combined = min(known, other_known), cross_multiplied(equation, other, pivot)[0]
                    if not (equation := {key: p for key, p in combined.items() if key[0] < known}):
                        raise _TooShallowError
                    equation, content = primitive(equation)
                    bound = _above_roots(bound.joined(other_bound), content, orbits)
            lowest = min(level for level, _ in equation)
            if not lowest:
                break
            moved = orbits.shifted_together([(p, -lowest) for p in equation.values()])
            equation = {(level - lowest, i): p for (level, i), p in zip(equation, moved)}
            bound, known = DegreeBound(bound.slack + lowest, bound.floor + lowest), known - lowest
        pivot = min((key for key in equation if not key[0]), key=lambda key: len(equation[key]))
        triangular.append((pivot, equation, bound, known))
    bounds = [_above_roots(bound, equation[pivot], orbits) for pivot, equation, bound, _ in triangular]
    return DegreeBound(max(bound.slack for bound in bounds), max(bound.floor for bound in bounds))


def _above_roots(bound: DegreeBound, divisor: Polynomial, orbits: Orbits) -> DegreeBound:
    return DegreeBound(bound.slack, max([bound.floor, *orbits.roots(divisor)]))


def _by_gain(
    operator: DifferenceOperator, column: int, depth: int, newton: Callable[[int, int, int], Polynomial]
) -> Equation:
    """The highest gains in one component of the image of a falling factorial."""
    index, field = operator.index, operator.field
    s, zero = field.context.gen(index), field.zero.numerator
    # The coefficient of the t-th difference of component i of v.
    factors = {
        (t, i): p
        for t in range(operator.order + 1)
        for i in range(operator.size)
        if (p := sum((comb(step, t) * matrix[i][column] for step, matrix in enumerate(operator.coefficients)), zero))
    }
    top = max(degree(p, index) - t for (t, _), p in factors.items())
    by_gain: Equation = {}  # by (gain in degree, component of v)
    for (t, i), p in factors.items():
        if (least := max(0, top + t - depth + 1)) > degree(p, index):
            continue
        checkpoint()
        high = coefficients(p // s**least, index)
        for j in range(least, least + len(high)):
            terms = (c * newton(m, j, t) for m, c in enumerate(high[j - least :], j) if c)
            by_gain[j - t, i] = sum(terms) + by_gain.get((j - t, i), 0)
    return by_gain


def _equation(orbits: Orbits, by_gain: Equation) -> tuple[Equation, DegreeBound]:
    top = max(gain for (gain, _), p in by_gain.items() if p)
    steps = {(top - gain, i): (p, top - gain) for (gain, i), p in by_gain.items() if p}
    return dict(zip(steps, orbits.shifted_together(list(steps.values())))), DegreeBound(-top, -1)
