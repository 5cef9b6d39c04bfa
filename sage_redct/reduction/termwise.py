"""
The canonical form for a scalar operator with apparent singularities, such as a cyclic vector brings.

They are irreducible factors of high degree, and the partial fractions of a sum with several shifts of one
in its denominator are costly. But each term of a function to reduce, or of an image, has only one such
factor, and all these lie in a single window. So the terms are taken apart one by one, and never moved.
"""

from __future__ import annotations

from ..arithmetic.linear.matrices import Vector
from ..arithmetic.linear.rows import Row
from ..arithmetic.orbits import Place
from ..arithmetic.partial_fractions import FractionVector
from ..arithmetic.polynomials import degree
from .canonical_form import CanonicalForm
from .echelon_form import Terms
from .poles import PoleReduction


class _ApparentWindows(PoleReduction):
    def is_nonlinear(self, place: Place) -> bool:
        return degree(self.operator.orbits.polynomial(place), self.operator.index) > 1

    def _best_start(self, orbit: int, preferred: list[int]) -> int:
        # An apparent singularity divides both extreme coefficients, one window apart.
        for other, offset in self.operator.first.poles:
            is_apparent = other == orbit and (orbit, offset + self.operator.order + 1) in self.operator.last.poles
            if is_apparent and self.is_nonlinear((orbit, offset)):
                return offset + 1
        return super()._best_start(orbit, preferred)


class TermwiseForm(CanonicalForm):
    """For an operator of size 1. A function to reduce is given as a list of terms that add up to it."""

    pole_reduction = _ApparentWindows
    poles: _ApparentWindows

    def weakly_reduce(self, vector: Vector) -> tuple[Row, Terms]:
        row, preimages = self._weak_sum([FractionVector.of(self.operator.orbits, [term]) for term in vector])
        return row, [((self._one, self._one), self._leaf(preimage)) for preimage in preimages]

    def _weak_image(self, preimage: FractionVector) -> tuple[Row, Terms]:
        terms = [preimage.shifted(i).times(matrix) for i, matrix in enumerate(self.operator.coefficients)]
        row, others = self._weak_sum(terms)
        return row, [((self._one, self._one), self._leaf(part)) for part in (preimage, *(-other for other in others))]

    def _weak_sum(self, terms: list[FractionVector]) -> tuple[Row, list[FractionVector]]:
        rows, to_move, preimages = [], list[FractionVector](), list[FractionVector]()
        for term in map(FractionVector.cancelled, terms):
            nonlinear = list(filter(self.poles.is_nonlinear, term.poles))
            if len(nonlinear) == 1 and not self.poles.excess(nonlinear[0]):
                linear = [term.polar_part(place) for place in term.poles if place not in nonlinear]
                rows.append(FractionVector.total([term, *(-part for part in linear)]).cancelled().coordinates())
                to_move += linear
            else:
                to_move.append(term)
        if to_move:
            weak, preimages = self.poles.weakly_reduced(FractionVector.total(to_move).cancelled())
            rows.append(weak.coordinates())
        return Row.combination(((self._one, row) for row in rows), self._one), preimages
