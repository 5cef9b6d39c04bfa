"""The orbits of irreducible polynomials under ``y -> q*y``. The variable ``y`` is itself fixed, as infinity is."""

from __future__ import annotations

from collections.abc import Sequence
from math import floor

from .orbits import Orbits, Place
from .polynomials import Polynomial, coefficients, degree
from .q_powers import QPowers

ORIGIN: Place = (0, 0)


def normalised(p: Polynomial) -> Polynomial:
    """A polynomial with a constant term in ``y``, less the power of the base that a shift has brought in."""
    p = p / p.term_content()
    return p if p.leading_coefficient() > 0 else -p


def q_representative(q: QPowers, p: Polynomial, variable: int) -> tuple[Polynomial, int]:
    """As ``orbit_representative``, for an irreducible polynomial other than the variable."""
    first, *_, last = coefficients(p, variable)
    offset = floor((q.valuation(last) - q.valuation(first)) / degree(p, variable))
    return normalised(q.dilated(p, variable, -offset)[0]), offset


class QOrbits(Orbits):
    """The index stands for ``y``. With the ``direction`` -1, the base is ``1/q``."""

    def __init__(self, index: int, q: QPowers, direction: int = 1) -> None:
        super().__init__(index)
        self.q, self._direction, self._y = q, direction, q.context.gen(index)
        self.place(self._y)

    def representative(self, irreducible: Polynomial) -> tuple[Polynomial, int]:
        return (irreducible, 0) if irreducible == self._y else q_representative(self.q, irreducible, self.index)

    def moved(self, irreducible: Polynomial, step: int) -> Polynomial:
        return normalised(self.q.dilated(irreducible, self.index, step)[0])

    def shifted_together(self, pairs: Sequence[tuple[Polynomial, int]]) -> list[Polynomial]:
        quotients = [self.q.dilated(p, self.index, step * self._direction) for p, step in pairs]
        common = quotients[0][1]
        for _, denominator in quotients:
            common *= denominator / common.gcd(denominator)
        return [numerator * (common / denominator) for numerator, denominator in quotients]

    def shifted_fraction(
        self, numerators: list[Polynomial], scale: Polynomial, poles: dict[Place, int], step: int
    ) -> tuple[list[Polynomial], Polynomial, dict[Place, int]]:
        *numerators, scale = self.shifted_together([(p, step) for p in (*numerators, scale)])
        moved, above, below = {}, scale**0, scale**0
        for place, order in poles.items():
            target = place if place == ORIGIN else (place[0], place[1] + step)
            image, divisor = self.q.dilated(self.polynomial(place), self.index, step)
            above, below = above * divisor**order, below * (image / self.polynomial(target)) ** order
            moved[target] = order
        common = above.gcd(below) * (1 if below.leading_coefficient() > 0 else -1)
        return [p * (above / common) for p in numerators], scale * (below / common), moved

    def roots(self, p: Polynomial) -> list[int]:
        return [root * self._direction for root in self.q.roots(p, self.index)]
