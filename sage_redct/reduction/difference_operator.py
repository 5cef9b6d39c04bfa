"""The operators modulo whose image the reduction works."""

from __future__ import annotations

from typing import NamedTuple

from ..arithmetic.linear.matrices import Matrix, inverse
from ..arithmetic.orbits import Place
from ..arithmetic.partial_fractions import FractionVector, PolynomialMatrix
from ..arithmetic.polynomials import Polynomial
from ..arithmetic.rational import Field, Rational
from .matrix_operator import MatrixOperator


class ExtremeInverse(NamedTuple):
    """The inverse ``numerators/(scale*product of poles)`` of the coefficient of the shift by ``step``."""

    step: int
    numerators: PolynomialMatrix
    scale: Polynomial
    poles: dict[Place, int]


class SingularExtremeError(ArithmeticError):
    """The first or the last coefficient of a difference operator is singular."""


class DifferenceOperator(MatrixOperator):
    """
    The map ``v -> sum(v(k + i)*coefficients[i])`` on rows of rational functions of the index ``k``.

    The coefficients are square polynomial matrices, the first and the last one invertible. A system
    gives an operator of order 1; the adjoint of a scalar operator gives one of size 1.
    """

    def __init__(self, field: Field, index: int, coefficients: list[PolynomialMatrix]) -> None:
        super().__init__(field, index, coefficients)
        self.first, self.last = self._inverse(0), self._inverse(self.order)

    def _inverse(self, step: int) -> ExtremeInverse:
        matrix: Matrix | None = inverse(self.field, [[Rational(p) for p in row] for row in self.coefficients[step]])
        if matrix is None:
            raise SingularExtremeError
        flat, size = FractionVector.of(self.orbits, [entry for row in matrix for entry in row]), self.size
        return ExtremeInverse(
            step, [flat.numerators[i * size : (i + 1) * size] for i in range(size)], flat.scale, flat.poles
        )

    def __call__(self, vector: FractionVector) -> FractionVector:
        return FractionVector.total(
            [vector.shifted(i).times(matrix).with_least_poles() for i, matrix in enumerate(self.coefficients)]
        )
