"""
The canonical form over the automorphism ``y -> q*y``.

Poles move into windows as they do under a shift. But ``y = 0`` stays in its place, so it is treated like infinity:
the polynomials become Laurent polynomials, whose exponents are bounded on both sides by indicial equations in ``q^s``.
The key of ``y^s`` has the *rank* of ``s`` in 0, -1, 1, -2, 2, ... as its power. So the keys up to any one are those of
an interval of exponents, which is what the echelon form needs of a degree.
"""

from __future__ import annotations

from typing import NamedTuple

from ..arithmetic.linear.rows import Row
from ..arithmetic.orbits import Place
from ..arithmetic.partial_fractions import NO_PLACE, FractionVector, Key
from ..arithmetic.polynomials import coefficients
from ..arithmetic.q_orbits import ORIGIN, QOrbits
from ..modules.kinds import Derivation, Generator, Shift
from ..runtime.budget import limits
from .canonical_form import CanonicalForm
from .difference_operator import DifferenceOperator
from .infinity import DegreeBound, Equation, bound_from_gains
from .poles import PoleReduction


def _rank(exponent: int) -> int:
    return 2 * exponent if exponent >= 0 else -2 * exponent - 1


class QDifferenceOperator(DifferenceOperator):
    """The map ``v -> sum(v(q^i*y)*coefficients[i])``, where the index stands for ``y``."""

    orbits: QOrbits

    def new_orbits(self) -> QOrbits:
        assert self.field.q is not None
        return QOrbits(self.index, self.field.q)

    def unit(self, key: Key) -> FractionVector:
        if key.order:
            return super().unit(key)
        half, is_negative = divmod(key.power, 2)
        return super().unit(Key(half + 1, ORIGIN, 0, key.component) if is_negative else key._replace(power=half))

    def by_gain(self, column: int, direction: int) -> Equation:
        """One component of the image of ``y^s``, with the index for ``q^s``; at the origin in the direction -1."""
        found: Equation = {}
        for step, matrix in enumerate(self.coefficients):
            for i, row in enumerate(matrix):
                for gain, c in enumerate(coefficients(row[column], self.index)):
                    key = direction * gain, i
                    found[key] = found.get(key, 0) + c * self.field.context.gen(self.index) ** step
        return found


class _FixedOrigin(PoleReduction):
    def excess(self, place: Place) -> int:
        return 0 if place == ORIGIN else super().excess(place)


class ExponentBounds(NamedTuple):
    """The bounds on the degree and on the order of the pole at the origin."""

    at_infinity: DegreeBound
    at_origin: DegreeBound


class QCanonicalForm(CanonicalForm):
    operator: QDifferenceOperator
    pole_reduction = _FixedOrigin

    def _prepare_bound(self) -> None:
        operator, self._covered = self.operator, set[int]()
        self._bounds = ExponentBounds(
            *(
                bound_from_gains(
                    QOrbits(operator.index, operator.orbits.q, direction),
                    (operator.by_gain(j, direction) for j in range(operator.size)),
                )
                for direction in (1, -1)
            )
        )

    def _coordinates(self, vector: FractionVector) -> Row:
        row, entries = vector.coordinates(), {}
        for key, entry in row.entries.items():
            if key.place in (ORIGIN, NO_PLACE):
                key = Key(0, NO_PLACE, _rank(key.power - key.order), key.component)
            entries[key] = entry
        return Row(entries, row.denominator)

    def _cover(self, image_degree: int) -> None:
        highest, lowest = self._bounds.at_infinity(image_degree // 2), -self._bounds.at_origin((image_degree + 1) // 2)
        limits.check("degree", highest - lowest, "the degree of the polynomials to reduce by")
        for rank in sorted({*map(_rank, range(lowest, highest + 1))} - self._covered):
            for component in range(self.operator.size):
                self._insert(*self._weak_image(self.operator.unit(Key(0, NO_PLACE, rank, component))))
            self._covered.add(rank)

    def escapes(self, key: Key, generator: Generator) -> bool:
        if isinstance(generator, Derivation):
            return super().escapes(key, generator)
        if not key.order or key.order <= self.poles.singular_weight(key.place[0]):
            return False
        orbits, variable = self.operator.orbits, generator.variable
        pole = orbits.polynomial(key.place)
        if isinstance(generator, Shift):
            if pole.degrees()[variable] > 0:
                return True
            variable = orbits.q.powers[variable]
        # It returns to its orbit exactly when its exponents in the two variables lie on a line.
        points = sorted({(int(monomial[orbits.index]), int(monomial[variable])) for monomial in pole.monoms()})
        (a, b), (c, d) = points[0], points[-1]
        return any((x - a) * (d - b) != (y - b) * (c - a) for x, y in points)
