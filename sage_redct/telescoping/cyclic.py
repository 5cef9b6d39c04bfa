"""
The cyclic route, which is the paper's own: all elements become rational multiples of one cyclic vector.

If ``L`` is the least operator in the shift that kills the cyclic vector ``gamma``, then ``R*gamma`` is a
difference exactly when ``R`` is in the image of ``L*`` (Proposition 4).
"""

from __future__ import annotations

import random
from collections.abc import Iterator
from functools import partial
from itertools import count

from ..arithmetic.linear.dags import Combination, Leaf, Node
from ..arithmetic.linear.matrices import Matrix, Span, Vector, identity, inverse, shifted_vector, times, unit_vector
from ..arithmetic.linear.rows import Row
from ..arithmetic.partial_fractions import Key
from ..arithmetic.rational import Field, Rational
from ..modules.ore_polynomials import primitive_part
from ..reduction.difference_operator import SingularExtremeError
from ..reduction.termwise import TermwiseForm
from ..runtime.budget import checkpoint
from .lagrange import adjoint_as_difference_operator, adjoint_coefficients, divided_by_difference
from .route import Route


def corank(matrix: Matrix) -> int:
    span = Span()
    return sum(span.add(row) is None for row in matrix)


def _candidates(field: Field, index: int, preferred: Vector) -> Iterator[Vector]:
    """Vectors to try, the simplest first. Degrees below the size suffice (Proposition 1), and most such vectors do."""
    size, k, draw = len(preferred), field.generator(index), random.Random(0)
    yield preferred
    yield from identity(field, size)
    yield [field.one] * size
    yield [k**i for i in range(size)]
    for attempt in count(1):
        powers = [k**j for j in range(min(attempt, size))]
        yield [sum((power * draw.randint(0, size + attempt) for power in powers), field.zero) for _ in range(size)]


class CyclicBasis:
    """
    A cyclic ``vector`` of a nonzero module, and the least ``operator`` in the shift that kills it.

    The vector is ``preferred`` if that is cyclic. There is one exactly when the shift matrix has a corank
    of at most 1, which the caller must ensure.
    """

    def __init__(self, field: Field, index: int, matrix: Matrix, preferred: Vector) -> None:
        self._index = index
        for candidate in _candidates(field, index, preferred):
            checkpoint()
            shifts = [candidate]
            for _ in matrix:
                shifts.append(times(shifted_vector(shifts[-1], index), matrix))
            if (inverted := inverse(field, shifts[:-1])) is not None:
                break
        assert inverted is not None
        self.vector, self._shifts, self._inverse = shifts[0], shifts[:-1], inverted
        monic = [*(-c for c in self.operator_giving(shifts[-1])), field.one]
        cleared = primitive_part({(i,): c for i, c in enumerate(monic) if c})
        self.operator = [cleared.get((i,), field.zero) for i in range(len(monic))]

    def operator_giving(self, element: Vector) -> Vector:
        """The operator in the shift, of order below the rank, that takes the cyclic vector to an element."""
        return times(element, self._inverse)

    def applied(self, operator: Vector) -> Vector:
        """An operator of order below the rank, applied to the cyclic vector."""
        return times(operator, self._shifts) if operator else [c * 0 for c in self.vector]

    def as_multiple(self, element: Vector) -> tuple[Rational, Vector]:
        """
        ``(R, Q)`` with ``element = R*gamma + (S - 1)*Q*gamma``.

        For a generator applied to a multiple of ``gamma`` these are the maps ``phi`` and ``Q`` of Proposition 3.
        """
        return divided_by_difference(self.operator_giving(element), element[0] * 0 + 1, self._index)

    def antidifference(self, preimage: Vector) -> Vector:
        """The element whose difference is ``L*(v(k + r))*gamma``, for ``preimage = [v]``."""
        return self.concomitant(self.operator, -preimage[0].shifted(self._index, len(self._shifts)))

    def concomitant(self, operator: Vector, u: Rational) -> Vector:
        """The element ``P_M(u)*gamma``, for the operator ``M``."""
        return self.applied(divided_by_difference(operator, u, self._index)[1])


class CyclicRoute(Route):
    """For an invertible shift matrix; a singular one raises ``SingularExtremeError``."""

    form: TermwiseForm

    def __init__(self, field: Field, index: int, matrix: Matrix, near: Vector) -> None:
        if corank(matrix):
            raise SingularExtremeError
        # A summand with many poles is cyclic, but with far larger apparent singularities than a basis vector.
        bases = (CyclicBasis(field, index, matrix, first) for first in (near, unit_vector(field, len(matrix), 0)))
        self._basis = min(bases, key=lambda basis: sum(c.size() for c in basis.operator))
        self._index, self._one = index, field.one
        self.form = TermwiseForm(
            adjoint_as_difference_operator(field, index, self._basis.operator),
            self._basis.antidifference,
            adjoint_coefficients(self._basis.operator_giving(near), index),
        )

    def reduce(self, element: Vector) -> tuple[Row, Node]:
        operator, one = self._basis.operator_giving(element), self._one.numerator
        # The terms of M*(1), where element = M*gamma. Lagrange's identity gives the rest as a difference.
        remainder, certificate = self.form.reduce(adjoint_coefficients(operator, self._index))
        rest = Leaf(partial(self._basis.concomitant, operator, self._one))
        return remainder, Combination([((one, one), certificate), ((one, one), rest)])

    def element(self, key: Key) -> Vector:
        return self._basis.applied(self.form.operator.unit(key).rationals())
