"""Irreducible polynomials, grouped by the shifts of the index that take one to another."""

from __future__ import annotations

from collections.abc import Hashable

from .polynomials import Polynomial, coefficients, degree, factorisation, polynomial_key, shifted

# (orbit, offset): the polynomial p(k + offset), where p is the orbit's representative.
Place = tuple[int, int]


def orbit_representative(p: Polynomial, index: int) -> tuple[Polynomial, int]:
    """``(q, offset)`` with ``p = q(k + offset)``, and the same ``q`` for all shifts of the nonconstant ``p``."""
    *_, second, first = coefficients(p, index)
    # A shift by 1 adds degree*first to second, so one of its terms counts the shifts.
    offset = int(second[first.monomial(0)] // (degree(p, index) * first.leading_coefficient()))
    return shifted(p, index, -offset), offset


class Orbits:
    """The orbits met so far, numbered in that order."""

    def __init__(self, index: int) -> None:
        self.index = index
        self._numbers: dict[Hashable, int] = {}
        self._polynomials: dict[Place, Polynomial] = {}

    def place(self, irreducible: Polynomial) -> Place:
        """The place of an irreducible polynomial in the index, with a positive leading coefficient."""
        representative, offset = orbit_representative(irreducible, self.index)
        orbit = self._numbers.setdefault(polynomial_key(representative), len(self._numbers))
        self._polynomials[orbit, 0] = representative
        return orbit, offset

    def polynomial(self, place: Place) -> Polynomial:
        if place not in self._polynomials:
            self._polynomials[place] = shifted(self._polynomials[place[0], 0], self.index, place[1])
        return self._polynomials[place]

    def product(self, multiplicities: dict[Place, int], start: Polynomial) -> Polynomial:
        for place, multiplicity in multiplicities.items():
            start = start * self.polynomial(place) ** multiplicity
        return start

    def factor(self, p: Polynomial) -> tuple[dict[Place, int], Polynomial]:
        """The places of a nonzero polynomial with their multiplicities, and its factor that is free of the index."""
        if degree(p, self.index) == 0:
            return {}, p
        content, factors = factorisation(p)
        places, free = {}, p.context().constant(content)
        for factor, multiplicity in factors:
            if degree(factor, self.index) > 0:
                places[self.place(factor)] = int(multiplicity)
            else:
                free = free * factor**multiplicity
        return places, free
