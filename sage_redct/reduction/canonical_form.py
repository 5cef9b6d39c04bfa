"""The canonical form: Algorithms 3 to 5 of the paper, for matrix coefficients."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ..arithmetic.dags import Combination, Leaf, Node, expanded
from ..arithmetic.matrices import Vector, add_multiple
from ..arithmetic.partial_fractions import NO_PLACE, FractionVector, Key
from ..arithmetic.polynomials import Polynomial
from ..arithmetic.rows import Quotient, Row, primitive
from ..runtime.budget import checkpoint, limits, logger
from .difference_operator import DifferenceOperator
from .infinity import degree_bound
from .poles import PoleReduction

Terms = list[tuple[Quotient, Node]]


class CanonicalForm:
    """
    A linear map from rational vectors to remainders, which is zero exactly on the image of an operator.

    A remainder is a ``Row`` of partial fractions by ``Key``. Its poles lie in the windows, and none of
    its keys is the largest key of an image.

    Preimages are dags. Their leaves pass through ``lift``, a linear map by which a caller turns a
    preimage into a certificate. ``near`` is a vector close to whose poles the windows should lie;
    without it, remainders depend on the operator alone.
    """

    pole_reduction: type[PoleReduction] = PoleReduction

    def __init__(
        self, operator: DifferenceOperator, lift: Callable[[Vector], Vector] = list, near: Vector | None = None
    ) -> None:
        self.operator, self._lift = operator, lift
        places = None if near is None else FractionVector.of(operator.orbits, near).poles
        self.poles = self.pole_reduction(operator, places)
        self._one = operator.field.one.numerator
        self._bound = degree_bound(operator)
        self._echelon: dict[Key, tuple[dict[Any, Polynomial], Node]] = {}  # images by largest key, with preimages
        self._kernel: list[Node] = []
        self._degree_reached = -1
        exceptional = [self._weak_image(preimage) for preimage in self.poles.exceptional_preimages()]
        self._cover(max((_degree(row) for row, _ in exceptional), default=-1))
        for row, terms in exceptional:
            self._insert(row, terms)
        logger.debug(
            "order %d, size %d: %d exceptional images, %s", operator.order, operator.size, len(exceptional), self._bound
        )

    def reduce(self, vector: Vector) -> tuple[Row, Node]:
        """``(remainder, preimage)`` with ``vector = remainder + operator(preimage)``."""
        row, terms = self.weakly_reduce(vector)
        self._cover(_degree(row))
        while pivots := [key for key in row.entries if key in self._echelon]:
            row, term = self._eliminate(row, max(pivots))
            terms.append(term)
        return row, Combination(terms)

    def weakly_reduce(self, vector: Vector) -> tuple[Row, Terms]:
        """As ``reduce``, but only move the poles into the windows."""
        weak, preimages = self.poles.weakly_reduced(FractionVector.of(self.operator.orbits, vector))
        return weak.coordinates(), [((self._one, self._one), self._leaf(preimage)) for preimage in preimages]

    def vector(self, row: Row) -> Vector:
        """The vector whose partial fractions are ``row``."""
        total = [self.operator.field.zero] * self.operator.size
        for key, value in row.values().items():
            total = add_multiple(total, value, self.operator.unit(key).rationals())
        return total

    def kernel(self) -> list[Vector]:
        """A basis of the rational solutions of the operator, lifted."""
        return [expanded(node, self._lift([self.operator.field.zero] * self.operator.size)) for node in self._kernel]

    def _leaf(self, preimage: FractionVector) -> Leaf:
        lift = self._lift  # a leaf must not keep the whole echelon form alive
        return Leaf(lambda: lift(preimage.rationals()))

    def _weak_image(self, preimage: FractionVector) -> tuple[Row, Terms]:
        """The weakly reduced image, and the terms of its preimage."""
        weak, others = self.poles.weakly_reduced(self.operator(preimage))
        signed = [(self._one, preimage), *((-self._one, other) for other in others)]
        return weak.coordinates(), [((sign, self._one), self._leaf(vector)) for sign, vector in signed]

    def _cover(self, image_degree: int) -> None:
        """Make the echelon form span all images of polynomials that have at most this degree."""
        needed = self._bound(image_degree)
        limits.check("degree", needed, "the degree of the polynomials to reduce by")
        while self._degree_reached < needed:
            for component in range(self.operator.size):
                self._insert(
                    *self._weak_image(self.operator.unit(Key(0, NO_PLACE, self._degree_reached + 1, component)))
                )
            self._degree_reached += 1

    def _insert(self, row: Row, terms: Terms) -> None:
        while row and (top := max(row.entries)) in self._echelon:
            row, ((factor, divisor), node) = self._eliminate(row, top)
            terms.append(((-factor, divisor), node))
        if row:
            entries, content = primitive(row.entries)
            self._echelon[top] = entries, Combination([((row.denominator, content), Combination(terms))])
        else:
            self._kernel.append(Combination(terms))

    def _eliminate(self, row: Row, key: Key) -> tuple[Row, tuple[Quotient, Node]]:
        checkpoint()
        image, preimage = self._echelon[key]
        row, coefficient = row.eliminated(key, image)
        return row, (coefficient, preimage)


def _degree(row: Row) -> int:
    return max((key.power for key in row.entries if not key.order), default=-1)
