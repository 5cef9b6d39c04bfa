"""
The system route: reduce vectors, with no cyclic vector.

With the shift matrix ``A = P/d``, the difference of ``d(k-1)*v`` is ``v(k+1)*P - v*d(k-1)``. So the
differences are the image of an operator of order 1 with polynomial matrix coefficients. For a derivation
the derivative of ``d*v`` is ``v'*d + v*(P + d')``.
"""

from __future__ import annotations

from collections.abc import Callable

from ..arithmetic.linear.dags import Combination, Leaf, Node, mapped
from ..arithmetic.linear.matrices import Matrix, Span, Vector, identity, shifted_vector, times
from ..arithmetic.linear.rows import Row
from ..arithmetic.partial_fractions import Key
from ..arithmetic.polynomials import Polynomial, shifted
from ..arithmetic.rational import Field, Rational, over_common_denominator
from ..errors import UnsupportedError
from ..modules.kinds import Derivation
from ..modules.module import Module
from ..reduction.canonical_form import CanonicalForm
from ..reduction.difference_operator import DifferenceOperator, SingularExtremeError
from ..reduction.hermite_form import HermiteForm
from ..reduction.matrix_operator import MatrixOperator
from .q_system import QSystemRoute, holds_power
from .route import Route

RouteMaker = Callable[[Field, int, Matrix, Vector], Route]


class SystemRoute(Route):
    """For an invertible shift matrix; a singular one raises ``SingularExtremeError``."""

    form: CanonicalForm

    def __init__(self, field: Field, index: int, matrix: Matrix, near: Vector) -> None:
        size = len(matrix)
        flat, denominator = over_common_denominator(entry for row in matrix for entry in row)
        previous = shifted(denominator, index, -1)
        first = [[-previous if i == j else previous * 0 for j in range(size)] for i in range(size)]
        operator = DifferenceOperator(field, index, [first, [flat[i * size : (i + 1) * size] for i in range(size)]])
        self.form = CanonicalForm(operator, lambda preimage: [Rational(previous) * c for c in preimage], near)

    def reduce(self, element: Vector) -> tuple[Row, Node]:
        return self.form.reduce(element)

    def element(self, key: Key) -> Vector:
        return self.form.operator.unit(key).rationals()


class HermiteRoute(Route):
    """For the matrix of a derivation."""

    form: HermiteForm

    def __init__(self, field: Field, index: int, matrix: Matrix) -> None:
        size = len(matrix)
        flat, denominator = over_common_denominator(entry for row in matrix for entry in row)
        slope, zero = denominator.derivative(index), denominator * 0
        first = [[flat[i * size + j] + (slope if i == j else zero) for j in range(size)] for i in range(size)]
        last = [[denominator if i == j else zero for j in range(size)] for i in range(size)]
        self.form = HermiteForm(
            MatrixOperator(field, index, [first, last]), lambda preimage: [Rational(denominator) * c for c in preimage]
        )

    def reduce(self, element: Vector) -> tuple[Row, Node]:
        return self.form.reduce(element)

    def element(self, key: Key) -> Vector:
        return self.form.operator.unit(key).rationals()


class StableRoute(Route):
    """
    Another route, for a singular shift matrix.

    The module is the direct sum of a part that a power of the shift kills, and the image of that power,
    on which the shift is invertible (Fitting's lemma). An element differs from its shift by a
    difference, so it can be moved into the image.
    """

    def __init__(self, field: Field, index: int, matrix: Matrix, near: Vector, make: RouteMaker) -> None:
        self._field, self._index, self._matrix = field, index, matrix
        self._steps, self._image, rows = 0, Span(), identity(field, len(matrix))
        while rows:
            self._image = Span()
            for row in rows:
                self._image.add(self._shift(row))
            if len(self._image.rows) == len(rows):
                break
            self._steps, rows = self._steps + 1, self._image.rows
        restricted = [self._image.coordinates(self._shift(row)) for row in self._image.rows]
        self._inner = make(field, index, restricted, self._image.coordinates(near)) if rows else None
        self.form = self._inner.form if self._inner else None

    def _shift(self, element: Vector) -> Vector:
        return times(shifted_vector(element, self._index), self._matrix)

    def reduce(self, element: Vector) -> tuple[Row, Node]:
        one, passed = self._field.one.numerator, []
        for _ in range(self._steps):
            passed.append(element)
            element = self._shift(element)
        certificate = Combination([((-one, one), Leaf(vector)) for vector in passed])
        if self._inner is None:
            return Row({}, one), certificate
        remainder, inner = self._inner.reduce(self._image.coordinates(element))
        certificate.terms.append(((one, one), mapped(inner, lambda vector: times(vector, self._image.rows))))
        return remainder, certificate

    def element(self, key: Key) -> Vector:
        assert self._inner is not None
        return times(self._inner.element(key), self._image.rows)

    def pole(self, key: Key) -> Polynomial:
        assert self._inner is not None
        return self._inner.pole(key)


def any_route(field: Field, index: int, matrix: Matrix, near: Vector, make: RouteMaker = SystemRoute) -> Route:
    """The route that ``make`` builds, for any shift matrix. Its windows lie near the poles of ``near``."""
    if make is SystemRoute and holds_power(field, index, [*matrix, near]):
        make = QSystemRoute
    if matrix:
        try:
            return make(field, index, matrix, near)
        except SingularExtremeError:
            pass
    return StableRoute(field, index, matrix, near, make)


def route_of(module: Module, element: Vector, make: RouteMaker = SystemRoute) -> Route:
    """The route for the first generator of a module, by its kind."""
    generator, matrix = module.ring.generators[0], module.matrices[0]
    if isinstance(generator, Derivation) and matrix:
        return HermiteRoute(module.field, generator.variable, matrix)
    if holds_power(module.field, generator.variable, [element, *(row for own in module.matrices for row in own)]):
        if make is not SystemRoute:
            raise UnsupportedError("a q-sum is reduced on its system; leave out algorithm='cyclic'")
        make = QSystemRoute
    return any_route(module.field, generator.variable, matrix, element, make)
