"""What all canonical forms share: the images of an operator in echelon form, and the reduction by them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

from ..arithmetic.linear.dags import Combination, Leaf, Node, expanded
from ..arithmetic.linear.matrices import Vector, add_multiple
from ..arithmetic.linear.rows import Quotient, Row, primitive
from ..arithmetic.partial_fractions import FractionVector, Key
from ..arithmetic.polynomials import Polynomial
from ..modules.kinds import Generator
from ..runtime.budget import checkpoint
from .matrix_operator import MatrixOperator

Terms = list[tuple[Quotient, Node]]


class EchelonForm(ABC):
    """
    A linear map from rational vectors to remainders, which is zero exactly on the image of an operator.

    A remainder is a ``Row`` of partial fractions by ``Key``, none of which is the largest key of an image.
    Preimages are dags. Their leaves pass through ``lift``, a linear map by which a caller turns a
    preimage into a certificate.

    A kind of operator is a subclass, which treats the poles and infinity: it inserts the images that can matter.
    """

    def __init__(self, operator: MatrixOperator, lift: Callable[[Vector], Vector]) -> None:
        self.operator, self._lift = operator, lift
        self._one = operator.field.one.numerator
        self._echelon: dict[Key, tuple[dict[Any, Polynomial], Node]] = {}  # images by largest key, with preimages
        self._kernel: list[Node] = []

    @abstractmethod
    def weakly_reduce(self, vector: Vector) -> tuple[Row, Terms]:
        """As ``reduce``, but only so far that the images at hand can do the rest at the poles."""

    @abstractmethod
    def _cover(self, image_degree: int) -> None:
        """Make the echelon form span all images of polynomials that have at most this degree."""

    @abstractmethod
    def escapes(self, key: Key, generator: Generator) -> bool:
        """Whether a pole of a remainder makes the images under all powers of an invertible generator independent."""

    def reduce(self, vector: Vector) -> tuple[Row, Node]:
        """``(remainder, preimage)`` with ``vector = remainder + operator(preimage)``."""
        row, terms = self.weakly_reduce(vector)
        self._cover(polynomial_degree(row))
        while pivots := [key for key in row.entries if key in self._echelon]:
            row, term = self._eliminate(row, max(pivots))
            terms.append(term)
        return row, Combination(terms)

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


def polynomial_degree(row: Row) -> int:
    return max((key.power for key in row.entries if not key.order), default=-1)
