"""The canonical form: Algorithms 3 to 5 of the paper, for matrix coefficients."""

from __future__ import annotations

from collections.abc import Callable

from ..arithmetic.linear.matrices import Vector
from ..arithmetic.linear.rows import Row
from ..arithmetic.partial_fractions import NO_PLACE, FractionVector, Key
from ..modules.kinds import Generator
from ..runtime.budget import limits, logger
from .difference_operator import DifferenceOperator
from .echelon_form import EchelonForm, Terms, polynomial_degree
from .infinity import degree_bound
from .poles import PoleReduction


class CanonicalForm(EchelonForm):
    """
    For a difference operator. The poles of a remainder lie in the windows.

    ``near`` is a vector close to whose poles the windows should lie; without it, remainders depend on the
    operator alone.
    """

    operator: DifferenceOperator
    pole_reduction: type[PoleReduction] = PoleReduction

    def __init__(
        self, operator: DifferenceOperator, lift: Callable[[Vector], Vector] = list, near: Vector | None = None
    ) -> None:
        super().__init__(operator, lift)
        places = None if near is None else FractionVector.of(operator.orbits, near).poles
        self.poles = self.pole_reduction(operator, places)
        self._prepare_bound()
        exceptional = [self._weak_image(preimage) for preimage in self.poles.exceptional_preimages()]
        self._cover(max((polynomial_degree(row) for row, _ in exceptional), default=-1))
        for row, terms in exceptional:
            self._insert(row, terms)
        logger.debug("order %d, size %d: %d exceptional images", operator.order, operator.size, len(exceptional))

    def _prepare_bound(self) -> None:
        self._bound, self._degree_reached = degree_bound(self.operator), -1

    def _coordinates(self, vector: FractionVector) -> Row:
        return vector.coordinates()

    def weakly_reduce(self, vector: Vector) -> tuple[Row, Terms]:
        weak, preimages = self.poles.weakly_reduced(FractionVector.of(self.operator.orbits, vector))
        return self._coordinates(weak), [((self._one, self._one), self._leaf(preimage)) for preimage in preimages]

    def escapes(self, key: Key, generator: Generator) -> bool:
        if not key.order or key.order <= self.poles.singular_weight(key.place[0]):
            return False
        return generator.never_settles(self.operator.orbits.polynomial(key.place), self.operator.index)

    def _weak_image(self, preimage: FractionVector) -> tuple[Row, Terms]:
        """The weakly reduced image, and the terms of its preimage."""
        weak, others = self.poles.weakly_reduced(self.operator(preimage).cancelled())
        signed = [(self._one, preimage), *((-self._one, other) for other in others)]
        return self._coordinates(weak), [((sign, self._one), self._leaf(vector)) for sign, vector in signed]

    def _cover(self, image_degree: int) -> None:
        needed = self._bound(image_degree)
        limits.check("degree", needed, "the degree of the polynomials to reduce by")
        while self._degree_reached < needed:
            for component in range(self.operator.size):
                self._insert(
                    *self._weak_image(self.operator.unit(Key(0, NO_PLACE, self._degree_reached + 1, component)))
                )
            self._degree_reached += 1
