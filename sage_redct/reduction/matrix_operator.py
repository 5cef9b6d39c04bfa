"""What the reduction needs of any operator."""

from __future__ import annotations

from ..arithmetic.orbits import Orbits
from ..arithmetic.partial_fractions import FractionVector, Key, PolynomialMatrix
from ..arithmetic.rational import Field


class MatrixOperator:
    """The map ``v -> sum(generator^i(v)*coefficients[i])`` on rows, with square polynomial matrices as coefficients."""

    def __init__(self, field: Field, index: int, coefficients: list[PolynomialMatrix]) -> None:
        self.field, self.index, self.coefficients = field, index, coefficients
        self.order, self.size = len(coefficients) - 1, len(coefficients[0])
        self.orbits = self.new_orbits()

    def new_orbits(self) -> Orbits:
        return Orbits(self.index)

    def unit(self, key: Key) -> FractionVector:
        return FractionVector.unit(self.orbits, key, self.size, self.field.one.numerator)
