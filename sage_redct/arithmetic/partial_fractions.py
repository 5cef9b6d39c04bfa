"""Vectors of rational functions of the index over one factored denominator, and their partial fractions."""

from __future__ import annotations

from collections.abc import Sequence
from operator import add
from typing import NamedTuple

from .linear.matrices import Vector
from .linear.rows import Row
from .orbits import Orbits, Place
from .polynomials import (
    Polynomial,
    coefficients,
    exact_quotient,
    inverse_modulo,
    lcm,
    pseudo_divide,
    without_content,
)
from .rational import Rational, over_common_denominator

PolynomialMatrix = list[list[Polynomial]]
NO_PLACE: Place = (-1, 0)


class Key(NamedTuple):
    """
    The partial fraction ``k^power/place^order`` in one component of a vector.

    A power of ``k`` has the order 0 and ``NO_PLACE``. Keys compare as tuples, so poles are
    above all powers of ``k``, and these go by degree.
    """

    order: int
    place: Place
    power: int
    component: int


class FractionVector:
    """
    The vector ``numerators/(scale*product of poles)``, where ``scale`` is free of the index.

    It need not be in lowest terms: ``cancelled`` makes it so. Instances are never changed.
    """

    __slots__ = ("numerators", "orbits", "poles", "scale")

    def __init__(
        self, orbits: Orbits, numerators: list[Polynomial], scale: Polynomial, poles: dict[Place, int]
    ) -> None:
        self.orbits, self.numerators, self.scale, self.poles = orbits, numerators, scale, poles

    @staticmethod
    def of(orbits: Orbits, vector: Sequence[Rational]) -> FractionVector:
        numerators, denominator = over_common_denominator(vector)
        poles, scale = orbits.factor(denominator)
        return FractionVector(orbits, numerators, scale, poles)

    @staticmethod
    def unit(orbits: Orbits, key: Key, length: int, one: Polynomial) -> FractionVector:
        numerators = [one * 0] * length
        numerators[key.component] = one.context().gen(orbits.index) ** key.power
        return FractionVector(orbits, numerators, one, {key.place: key.order} if key.order else {})

    @staticmethod
    def total(vectors: Sequence[FractionVector]) -> FractionVector:
        orbits = vectors[0].orbits
        poles, scale = dict[Place, int](), lcm([vector.scale for vector in vectors])
        for vector in vectors:
            for place, order in vector.poles.items():
                poles[place] = max(order, poles.get(place, 0))
        numerators: list[Polynomial] = []
        for vector in vectors:
            missing = {place: order - vector.poles.get(place, 0) for place, order in poles.items()}
            factor = orbits.product(missing, scale / vector.scale)
            own = vector.numerators if factor.is_one() else [factor * p for p in vector.numerators]
            numerators = list(map(add, numerators, own)) if numerators else own
        return FractionVector(orbits, numerators, scale, poles)

    def __neg__(self) -> FractionVector:
        return FractionVector(self.orbits, [-p for p in self.numerators], self.scale, self.poles)

    def rationals(self) -> Vector:
        denominator = self.orbits.product(self.poles, self.scale)
        return [Rational.reduced(p, denominator) for p in self.numerators]

    def shifted(self, step: int) -> FractionVector:
        return FractionVector(self.orbits, *self.orbits.shifted_fraction(self.numerators, self.scale, self.poles, step))

    def times(self, matrix: PolynomialMatrix) -> FractionVector:
        numerators = [self.numerators[0] * p for p in matrix[0]]
        for factor, row in zip(self.numerators[1:], matrix[1:]):
            if factor:
                numerators = [a + factor * b if b else a for a, b in zip(numerators, row)]
        return FractionVector(self.orbits, numerators, self.scale, self.poles)

    def over(self, scale: Polynomial, poles: dict[Place, int]) -> FractionVector:
        merged = dict(self.poles)
        for place, order in poles.items():
            merged[place] = merged.get(place, 0) + order
        return FractionVector(self.orbits, self.numerators, self.scale * scale, merged)

    def with_least_poles(self) -> FractionVector:
        numerators, poles = self.numerators, {}
        for place, order in self.poles.items():
            prime = self.orbits.polynomial(place)
            while order and (quotients := _quotients(numerators, prime)) is not None:
                numerators, order = quotients, order - 1
            if order:
                poles[place] = order
        return FractionVector(self.orbits, numerators, self.scale, poles)

    def cancelled(self) -> FractionVector:
        least = self.with_least_poles()
        if self.scale.is_one():
            return least
        (scale, *numerators), _ = without_content([self.scale, *least.numerators])
        if scale.leading_coefficient() < 0:
            scale, numerators = -scale, [-p for p in numerators]
        return FractionVector(self.orbits, numerators, scale, least.poles)

    def polar_part(self, place: Place) -> FractionVector:
        """The partial fractions at one of the poles."""
        index, order, prime = self.orbits.index, self.poles[place], self.orbits.polynomial(place)
        modulus = prime**order
        _, numerators, scale = pseudo_divide(self.numerators, modulus, index)
        if len(self.poles) > 1:
            cofactor = self.orbits.product({p: m for p, m in self.poles.items() if p != place}, prime**0)
            inverse, divisor = inverse_modulo(cofactor, prime, order, index)
            _, numerators, multiplier = pseudo_divide([p * inverse for p in numerators], modulus, index)
            scale = scale * divisor * multiplier
        return FractionVector(self.orbits, numerators, self.scale * scale, {place: order}).cancelled()

    def coordinates(self) -> Row:
        """All partial fractions, by ``Key``."""
        index, one = self.orbits.index, self.scale**0
        if not self.poles:
            return self._powers(self.numerators, self.scale, 0, NO_PLACE)
        quotients, _, multiplier = pseudo_divide(self.numerators, self.orbits.product(self.poles, one), index)
        parts = [self._powers(quotients, self.scale * multiplier, 0, NO_PLACE)]
        for place in self.poles:
            polar = self.polar_part(place)
            numerators, scale = polar.numerators, polar.scale
            for order in range(polar.poles.get(place, 0), 0, -1):
                numerators, digits, multiplier = pseudo_divide(numerators, self.orbits.polynomial(place), index)
                scale = scale * multiplier
                parts.append(self._powers(digits, scale, order, place))
        return Row.combination(((one, part) for part in parts), one)

    def _powers(self, numerators: list[Polynomial], scale: Polynomial, order: int, place: Place) -> Row:
        entries = {
            Key(order, place, power, component): coefficient
            for component, p in enumerate(numerators)
            for power, coefficient in enumerate(coefficients(p, self.orbits.index))
        }
        return Row.reduced(entries, scale)


def _quotients(numerators: list[Polynomial], divisor: Polynomial) -> list[Polynomial] | None:
    quotients = []
    for p in numerators:
        quotient = exact_quotient(p, divisor)
        if quotient is None:
            return None
        quotients.append(quotient)
    return quotients
