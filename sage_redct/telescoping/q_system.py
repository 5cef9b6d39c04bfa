"""
The system route for a summand that holds ``y = q^k``.

The reduction needs its variable to come first, so ``y`` takes the place of ``k`` in it. Powers of ``k`` itself
become part of the basis, which takes care of a polynomial in ``k`` as a factor.
"""

from __future__ import annotations

from collections.abc import Iterable
from math import comb

from ..arithmetic.linear.dags import Node
from ..arithmetic.linear.matrices import Matrix, Vector
from ..arithmetic.linear.rows import Row
from ..arithmetic.partial_fractions import Key
from ..arithmetic.polynomials import Polynomial, coefficients, degree
from ..arithmetic.q_powers import MixedIndexError
from ..arithmetic.rational import Field, Rational, over_common_denominator
from ..reduction.q_form import QCanonicalForm, QDifferenceOperator
from ..runtime.budget import limits
from .route import Route


def holds_power(field: Field, index: int, rows: Iterable[Vector]) -> bool:
    """Whether the power of the base with the index as its exponent occurs."""
    y = field.q.powers.get(index) if field.q else None
    return y is not None and any(y in c.variables() for row in rows for c in row)


def route_kind(field: Field, index: int, matrix: Matrix, vector: Vector) -> int | None:
    """``None`` for the ordinary shift, and else the degree in the index itself. One route serves for each kind."""
    return max(degree(c.numerator, index) for c in vector) if holds_power(field, index, [*matrix, vector]) else None


def swapped(field: Field, index: int, f: Rational) -> Rational:
    """``f`` with the index and its power exchanged."""
    assert field.q is not None
    images, y = list(field.context.gens()), field.q.powers[index]
    images[index], images[y] = images[y], images[index]
    numerator, denominator = f.numerator.compose(*images), f.denominator.compose(*images)
    return (
        Rational(numerator, denominator)
        if denominator.leading_coefficient() > 0
        else Rational(-numerator, -denominator)
    )


class QSystemRoute(Route):
    """For an invertible shift matrix; a singular one raises ``SingularExtremeError``."""

    form: QCanonicalForm

    def __init__(self, field: Field, index: int, matrix: Matrix, near: Vector) -> None:
        self._field, self._index, self._rank = field, index, len(matrix)
        if any(self._holds_index(c.numerator) or self._holds_index(c.denominator) for row in matrix for c in row):
            raise self._mixed()
        # The antidifference of a polynomial has one degree more.
        is_constant = not holds_power(field, index, matrix)
        self._width = width = max(0, *(degree(c.numerator, index) for c in near)) + 1 + is_constant
        limits.check("rank", size := width * len(matrix), "the dimension of the summand's module")
        rows = [[swapped(field, index, c) for c in row] for row in matrix]
        flat, denominator = over_common_denominator(
            c * comb(j, t) for j in range(width) for row in rows for t in range(width) for c in row
        )
        assert field.q is not None
        previous, divisor = field.q.dilated(denominator, index, -1)
        first = [[-previous if i == j else previous * 0 for j in range(size)] for i in range(size)]
        last = [[p * divisor for p in flat[i * size : (i + 1) * size]] for i in range(size)]
        lift = _Lift(field, index, len(matrix), Rational(previous))
        self._joined = _Lift(field, index, len(matrix), field.one)
        self.form = QCanonicalForm(QDifferenceOperator(field, index, [first, last]), lift, self._blocks(near))

    def _holds_index(self, p: Polynomial) -> bool:
        return degree(p, self._index) > 0

    def _mixed(self) -> MixedIndexError:
        name = self._field.names[self._index]
        return MixedIndexError(
            f"the index {name} stands both in an exponent of the base and outside one; outside, it may only be in a "
            f"polynomial factor"
        )

    def _blocks(self, element: Vector) -> Vector:
        """The coefficients of the powers of the index, one vector after the other."""
        field, index, blocks = self._field, self._index, [self._field.zero] * (self._width * self._rank)
        for i, c in enumerate(element):
            if self._holds_index(c.denominator) or degree(c.numerator, index) >= self._width:
                raise self._mixed()
            if not self._holds_index(c.numerator):
                blocks[i] = swapped(field, index, c)
                continue
            for j, p in enumerate(coefficients(c.numerator, index)):
                blocks[j * self._rank + i] = swapped(field, index, Rational.reduced(p, c.denominator))
        return blocks

    def reduce(self, element: Vector) -> tuple[Row, Node]:
        return self.form.reduce(self._blocks(element))

    def element(self, key: Key) -> Vector:
        return self._joined(self.form.operator.unit(key).rationals())

    def pole(self, key: Key) -> Polynomial:
        return swapped(self._field, self._index, Rational(super().pole(key))).numerator


class _Lift:
    """From the blocks of the reduction, times a factor, to an element of the module. It keeps no route alive."""

    def __init__(self, field: Field, index: int, rank: int, factor: Rational) -> None:
        self._field, self._index, self._rank, self._factor = field, index, rank, factor

    def __call__(self, blocks: Vector) -> Vector:
        field, element = self._field, [self._field.zero] * self._rank
        for position, c in enumerate(blocks):
            if c:
                j, i = divmod(position, self._rank)
                element[i] += swapped(field, self._index, c * self._factor) * field.generator(self._index) ** j
        return element
