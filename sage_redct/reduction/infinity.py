"""
A proved bound on the degree of a polynomial vector, from the degree of its image.

Write ``v`` in the falling factorials ``k(k-1)...(k-s+1)``, with coefficient rows ``v_s``. Each component
of the image then gives an equation ``sum(v_(s+l)*M_l(s) for l >= 0) = 0`` for all large ``s``. Where
``M_0(s)`` is invertible, ``v_s`` cannot be the top coefficient. Abramov's EG-eliminations make ``M_0``
invertible; for a scalar operator it already is, and is the paper's indicial polynomial.
"""

from __future__ import annotations

from collections.abc import Iterable
from math import comb
from typing import NamedTuple

from ..arithmetic.polynomials import Polynomial, integer_roots, shifted
from ..arithmetic.rows import cross_multiplied, primitive
from ..runtime.budget import checkpoint
from .difference_operator import DifferenceOperator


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


def degree_bound(operator: DifferenceOperator) -> DegreeBound:
    return bound_from_gains(operator.index, (_by_gain(operator, j) for j in range(operator.size)))


def bound_from_gains(index: int, images: Iterable[Equation]) -> DegreeBound:
    """The bound for a square system. Each image has, by ``(gain, i)``, what component ``i`` of ``v_s`` adds to the order ``s + gain``."""
    triangular: list[tuple[tuple[int, int], Equation, DegreeBound]] = []
    # Each equation goes with the bound above which it holds.
    for equation, bound in sorted((_equation(index, image) for image in images), key=lambda pair: pair[1]):
        while True:
            checkpoint()
            for pivot, other, other_bound in triangular:
                if pivot in equation:
                    equation, content = primitive(cross_multiplied(equation, other, pivot)[0])
                    bound = _above_roots(bound.joined(other_bound), content, index)
            lowest = min(level for level, _ in equation)
            if not lowest:
                break
            equation = {(level - lowest, i): shifted(p, index, -lowest) for (level, i), p in equation.items()}
            bound = DegreeBound(bound.slack + lowest, bound.floor + lowest)
        pivot = min((key for key in equation if not key[0]), key=lambda key: len(equation[key]))
        triangular.append((pivot, equation, bound))
    bounds = [_above_roots(bound, equation[pivot], index) for pivot, equation, bound in triangular]
    return DegreeBound(max(bound.slack for bound in bounds), max(bound.floor for bound in bounds))


def _above_roots(bound: DegreeBound, divisor: Polynomial, index: int) -> DegreeBound:
    return DegreeBound(bound.slack, max([bound.floor, *integer_roots(divisor, index)]))


def _by_gain(operator: DifferenceOperator, column: int) -> Equation:
    """One component of the image of a falling factorial."""
    index, field = operator.index, operator.field
    s, zero = field.context.gen(index), field.zero.numerator
    by_gain: Equation = {}  # by (gain in degree, component of v)
    falling = field.one.numerator
    for t in range(operator.order + 1):
        for i in range(operator.size):
            # The coefficient of the t-th difference of v, and then its Newton series at s - t.
            newton = sum((comb(step, t) * matrix[i][column] for step, matrix in enumerate(operator.coefficients)), zero)
            newton, j = shifted(newton, index, -t), 0
            while newton:
                by_gain[j - t, i] = by_gain.get((j - t, i), zero) + falling * newton
                j += 1
                newton = (shifted(newton, index, 1) - newton) / j
        falling = falling * (s - t)
    return by_gain


def _equation(index: int, by_gain: Equation) -> tuple[Equation, DegreeBound]:
    top = max(gain for (gain, _), p in by_gain.items() if p)
    return {(top - gain, i): shifted(p, index, top - gain) for (gain, i), p in by_gain.items() if p}, DegreeBound(
        -top, -1
    )
