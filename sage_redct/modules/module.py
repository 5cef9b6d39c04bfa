"""Modules of finite dimension over an Ore algebra."""

from __future__ import annotations

from itertools import combinations

from ..arithmetic.linear.matrices import Matrix, Span, Vector, add_multiple, identity, times
from ..arithmetic.modular import Sample, UnluckyPointError
from .monomials import Exponents
from .ore_polynomials import OrePolynomial, OreRing


class Module:
    """
    A basis ``E`` with one matrix for each generator of the ring: ``generator(E) = matrix*E``.

    The row ``u`` stands for the element ``u*E``. In a summand's module, generator 0 shifts the index.
    """

    def __init__(self, ring: OreRing, matrices: list[Matrix]) -> None:
        self.ring, self.field, self.matrices = ring, ring.field, matrices
        self.rank = len(matrices[0])
        self.zero: Vector = [self.field.zero] * self.rank

    def apply(self, position: int, vector: Vector) -> Vector:
        """A generator applied to an element."""
        if not self.rank:
            return vector
        kind = self.ring.generators[position]
        moved = times([kind.twist(c) for c in vector], self.matrices[position])
        return [a + kind.drift(c) for a, c in zip(moved, vector)]

    def apply_monomial(self, monomial: Exponents, vector: Vector) -> Vector:
        for position, exponent in enumerate(monomial):
            for _ in range(exponent):
                vector = self.apply(position, vector)
        return vector

    def apply_operator(self, operator: OrePolynomial, vector: Vector) -> Vector:
        total = self.zero
        for monomial, c in operator.items():
            total = add_multiple(total, c, self.apply_monomial(monomial, vector))
        return total

    def commutes(self) -> bool:
        """Whether the generators commute on the module, as they must."""
        return all(
            self.apply(i, self.apply(j, unit)) == self.apply(j, self.apply(i, unit))
            for i, j in combinations(range(len(self.matrices)), 2)
            for unit in identity(self.field, self.rank)
        )

    def generated_by(self, vector: Vector) -> tuple[Module, Matrix, Vector]:
        """The submodule that an element generates, its basis in this module, and the element in that basis."""
        if self.shifts_span(vector):
            return self, identity(self.field, self.rank), vector
        span, pending = Span(), [vector]
        while pending and len(span.rows) < self.rank:
            row = span.add(pending.pop())
            if row is not None:
                pending += [self.apply(position, row) for position in range(len(self.matrices))]
        if len(span.rows) == self.rank:
            return self, identity(self.field, self.rank), vector
        matrices = [
            [span.coordinates(self.apply(position, row)) for row in span.rows] for position in range(len(self.matrices))
        ]
        return Module(self.ring, matrices), span.rows, span.coordinates(vector)

    def shifts_span(self, vector: Vector) -> bool:
        """
        Whether the shifts of an element by generator 0 are seen to span the module at one point modulo a prime.

        ``True`` is a proof, since a rank can only drop at a point.
        """
        if self.rank < 2:
            return any(vector)
        sample, index = Sample(self.field, seed=0), self.ring.generators[0].variable
        try:
            shifts, transport = [], sample.matrix(identity(self.field, self.rank))
            for step in range(self.rank):
                point = sample.moved({index: step})
                shifts += (point.matrix([vector]) * transport).tolist()
                transport = point.matrix(self.matrices[0]) * transport
        except UnluckyPointError:
            return False
        return sample.rank(shifts) == self.rank
