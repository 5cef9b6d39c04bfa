"""
The canonical form for a differential operator: the generalised Hermite reduction, for matrix coefficients.

A derivation moves no pole, so each place is treated as infinity is. In the basis ``x^t/p^s`` with ``t < deg p``,
the operator is a recurrence in ``s`` whose coefficients hold no algebraic number. It bounds the order of the pole of
a preimage, be the place regular or irregular.
"""

from __future__ import annotations

from collections.abc import Callable

from ..arithmetic.linear.matrices import Vector
from ..arithmetic.linear.rows import Row
from ..arithmetic.orbits import Place
from ..arithmetic.partial_fractions import NO_PLACE, FractionVector, Key
from ..arithmetic.polynomials import Polynomial, coefficients, degree, leading_coefficient
from ..modules.kinds import Generator, Shift
from ..runtime.budget import checkpoint, limits
from .echelon_form import EchelonForm, Terms
from .infinity import DegreeBound, Equation, bound_from_gains
from .matrix_operator import MatrixOperator

# The numerators of an image, as the coefficients of 1, s, s^2, ...
_Numerators = list[list[Polynomial]]


class _LocalImages:
    """The images of ``x^t/p^s``, over ``p^(s + order)``; at infinity, those of ``x^s``, over ``x^(order - s)``."""

    def __init__(self, operator: MatrixOperator, place: Place) -> None:
        self.operator, self.place = operator, place
        self._x = operator.field.context.gen(operator.index)
        self._prime = self._x if place == NO_PLACE else operator.orbits.polynomial(place)
        self.width = degree(self._prime, operator.index)
        self._numerators = {(t, i): self._image(t, i) for t in range(self.width) for i in range(operator.size)}

    def _image(self, t: int, component: int) -> _Numerators:
        operator, prime, zero = self.operator, self._prime, self._x * 0
        slope, sign = prime.derivative(operator.index), 1 if self.place == NO_PLACE else -1
        total = [[zero] * operator.size for _ in operator.coefficients]
        derivative = [self._x**t]
        for j, matrix in enumerate(operator.coefficients):
            for row, part in zip(total, derivative):
                factor = part * prime ** (operator.order - j)
                row[:] = [a + factor * b if b else a for a, b in zip(row, matrix[component])]
            derivative = [
                prime * part.derivative(operator.index) + slope * (sign * lower - j * part)
                for part, lower in zip([*derivative, zero], [zero, *derivative])
            ]
        return total

    def at(self, s: int) -> list[tuple[Key, FractionVector]]:
        """The partial fractions of one order, with their images."""
        operator, found, one = self.operator, [], self._x**0
        for (t, i), parts in self._numerators.items():
            numerators = [sum(p * s**e for e, p in enumerate(column)) for column in zip(*parts)]
            if self.place == NO_PLACE:
                numerators = [p * self._x**s / self._x**operator.order for p in numerators]
                found.append((Key(0, NO_PLACE, s, i), FractionVector(operator.orbits, numerators, one, {})))
            else:
                image = FractionVector(operator.orbits, numerators, one, {self.place: s + operator.order})
                found.append((Key(s, self.place, t, i), image.cancelled()))
        return found

    def bound(self) -> DegreeBound:
        """The order of a preimage at this place, from that of its image."""
        operator, index = self.operator, self.operator.index
        highest = max(degree(p, index) for parts in self._numerators.values() for row in parts for p in row)
        scale = leading_coefficient(self._prime, index) ** (highest + 1)  # makes every division by the prime exact
        by_gain: dict[tuple[int, int], Equation] = {}
        for unknown, parts in enumerate(self._numerators.values()):
            checkpoint()
            for e, row in enumerate(parts):
                for column, p in enumerate(row):
                    for gain, digit in self._digits(p * scale):
                        for power, c in enumerate(coefficients(digit, index)):
                            equation = by_gain.setdefault((power, column), {})
                            equation[gain, unknown] = equation.get((gain, unknown), 0) + c * self._x**e
        assert len(by_gain) == self.width * operator.size
        return bound_from_gains(self.operator.orbits, by_gain.values())

    def _digits(self, p: Polynomial) -> list[tuple[int, Polynomial]]:
        """The digits of a numerator in base ``prime``, each with the order that it adds to ``s``."""
        digits, order = [], self.operator.order
        while p:
            p, digit = divmod(p, self._prime)
            digits.append(digit)
        return [(k - order if self.place == NO_PLACE else order - k, d) for k, d in enumerate(digits) if d]


class HermiteForm(EchelonForm):
    """
    For an operator in the derivation, whose last coefficient is a nonzero polynomial times the identity.

    The image of a polar part has no other pole, so remainders depend on the operator alone.
    """

    def __init__(self, operator: MatrixOperator, lift: Callable[[Vector], Vector] = list) -> None:
        super().__init__(operator, lift)
        self._singular = set(operator.orbits.factor(operator.coefficients[-1][0][0])[0])
        self._places: dict[Place, tuple[_LocalImages, DegreeBound]] = {}
        self._reached = {NO_PLACE: -1}
        for place in sorted(self._singular):  # their polar parts may have polynomials as images
            self._cover_place(place, 0)
        # Such an image may lose its leading terms to the image of a polynomial.
        self._cover(max((key.power for key in self._echelon if not key.order), default=-1))

    def weakly_reduce(self, vector: Vector) -> tuple[Row, Terms]:
        fractions = FractionVector.of(self.operator.orbits, vector)
        for place, order in fractions.poles.items():
            self._cover_place(place, order)
        row, terms = fractions.coordinates(), []
        while pivots := [key for key in row.entries if key.order and key in self._echelon]:
            row, term = self._eliminate(row, max(pivots))
            terms.append(term)
        return row, terms

    def _cover(self, image_degree: int) -> None:
        self._cover_place(NO_PLACE, image_degree)

    def _cover_place(self, place: Place, image_order: int) -> None:
        if place not in self._places:
            images, is_ordinary = _LocalImages(self.operator, place), place not in (NO_PLACE, *self._singular)
            self._places[place] = images, DegreeBound(-self.operator.order, 0) if is_ordinary else images.bound()
        images, bound = self._places[place]
        needed = bound(image_order)
        limits.check("degree", needed, "the degree or the order of the poles to reduce by")
        while (s := self._reached.get(place, 0) + 1) <= needed:
            for key, image in images.at(s):
                checkpoint()
                self._insert(image.coordinates(), [((self._one, self._one), self._leaf(self.operator.unit(key)))])
            self._reached[place] = s

    def escapes(self, key: Key, generator: Generator) -> bool:
        # What is left at an ordinary point is a residue. A derivation keeps it there, and a shift carries it along.
        if not key.order or key.place in self._singular or not isinstance(generator, Shift):
            return False
        return degree(self.operator.orbits.polynomial(key.place), generator.variable) > 0
