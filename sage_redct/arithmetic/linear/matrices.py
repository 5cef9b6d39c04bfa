"""Small dense matrices of rational functions. Vectors are rows. No function changes its arguments."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from operator import add

from ...runtime.budget import checkpoint
from ..polynomials import Polynomial
from ..rational import Field, Rational

Vector = list[Rational]
Matrix = list[Vector]


def unit_vector(field: Field, length: int, position: int) -> Vector:
    return [field.one if i == position else field.zero for i in range(length)]


def identity(field: Field, size: int) -> Matrix:
    return [unit_vector(field, size, i) for i in range(size)]


def add_multiple(vector: Vector, factor: Rational, other: Vector) -> Vector:
    return [a + factor * b if b else a for a, b in zip(vector, other)] if factor else vector


def combined(terms: Sequence[tuple[Rational, Vector]], zero: Vector) -> Vector:
    """The sum of ``factor*vector``."""
    return [
        sum_of_products([(factor, vector[i]) for factor, vector in terms if vector[i]]) or nothing
        for i, nothing in enumerate(zero)
    ]


def sum_of_products(pairs: Sequence[tuple[Rational, Rational]]) -> Rational | None:
    """It is reduced once, and not after each term. With no pairs it is ``None``."""
    if len(pairs) < 3:
        return reduce(add, (a * b for a, b in pairs)) if pairs else None
    numerator, denominator = _unreduced_sum(pairs)
    return Rational.reduced(numerator, denominator)


def _unreduced_sum(pairs: Sequence[tuple[Rational, Rational]]) -> tuple[Polynomial, Polynomial]:
    if len(pairs) == 1:
        ((a, b),) = pairs
        return a.numerator * b.numerator, a.denominator * b.denominator
    checkpoint()
    (left, below), (right, other) = _unreduced_sum(pairs[: len(pairs) // 2]), _unreduced_sum(pairs[len(pairs) // 2 :])
    if below == other:
        return left + right, below
    common = below.gcd(other)
    cofactor = other / common
    return left * cofactor + right * (below / common), below * cofactor


def times(vector: Sequence[Rational], matrix: Matrix) -> Vector:
    """A nonempty row times a matrix."""
    total = [vector[0] * 0] * len(matrix[0])
    for factor, row in zip(vector, matrix):
        total = add_multiple(total, factor, row)
    return total


def shifted_vector(vector: Vector, variable: int, step: int = 1) -> Vector:
    return [entry.shifted(variable, step) for entry in vector]


class Span:
    """A subspace, kept as its reduced echelon basis ``rows``: each has a 1 at its pivot, where the others have 0."""

    def __init__(self) -> None:
        self.rows: Matrix = []
        self.pivots: list[int] = []

    def coordinates(self, vector: Vector) -> Vector:
        """The coordinates of a vector that lies in the span."""
        return [vector[pivot] for pivot in self.pivots]

    def add(self, vector: Vector, columns: int | None = None) -> Vector | None:
        """Add a vector, with a pivot among its first ``columns``. Return the new row, or ``None`` if there is none."""
        checkpoint()
        for pivot, row in zip(self.pivots, self.rows):
            vector = add_multiple(vector, -vector[pivot], row)
        support = [i for i, entry in enumerate(vector[:columns]) if entry]
        if not support:
            return None
        pivot = min(support, key=lambda i: vector[i].size())
        scale = vector[pivot].inverse()
        new = [entry * scale for entry in vector]
        self.rows = [*(add_multiple(row, -row[pivot], new) for row in self.rows), new]
        self.pivots.append(pivot)
        return new


def inverse(field: Field, matrix: Matrix) -> Matrix | None:
    """The inverse, or ``None`` for a singular matrix."""
    size, span = len(matrix), Span()
    for i, row in enumerate(matrix):
        if span.add(row + unit_vector(field, size, i), size) is None:
            return None
    return [span.rows[span.pivots.index(i)][size:] for i in range(size)]
