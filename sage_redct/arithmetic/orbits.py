"""Irreducible polynomials, grouped by the shifts of the index that take one to another."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from .polynomials import Polynomial, coefficients, degree, factorisation, integer_roots, polynomial_key, shifted

# (orbit, offset): the polynomial p(k + offset), where p is the orbit's representative.
Place = tuple[int, int]


def orbit_representative(p: Polynomial, index: int) -> tuple[Polynomial, int]:
    """``(q, offset)`` with ``p = q(k + offset)``, and the same ``q`` for all shifts of the nonconstant ``p``."""
    *_, second, first = coefficients(p, index)
    # A shift by 1 adds degree*first to second, so one of its terms counts the shifts.
    offset = int(second[first.monomial(0)] // (degree(p, index) * first.leading_coefficient()))
    return shifted(p, index, -offset), offset


class Orbits:
    """The orbits met so far, numbered in that order. Another automorphism than the shift overrides the first five methods."""

    def __init__(self, index: int) -> None:
        self.index = index
        self._numbers: dict[Hashable, int] = {}
        self._polynomials: dict[Place, Polynomial] = {}

    def representative(self, irreducible: Polynomial) -> tuple[Polynomial, int]:
        return orbit_representative(irreducible, self.index)

    def moved(self, irreducible: Polynomial, step: int) -> Polynomial:
        """The polynomial of a place further on."""
        return shifted(irreducible, self.index, step)

    def shifted_together(self, pairs: Sequence[tuple[Polynomial, int]]) -> list[Polynomial]:
        """Polynomials, each shifted by its step, up to a common factor that is free of the index."""
        return [shifted(p, self.index, step) for p, step in pairs]

    def shifted_fraction(
        self, numerators: list[Polynomial], scale: Polynomial, poles: dict[Place, int], step: int
    ) -> tuple[list[Polynomial], Polynomial, dict[Place, int]]:
        moved = {(orbit, offset + step): order for (orbit, offset), order in poles.items()}
        return [shifted(p, self.index, step) for p in numerators], scale, moved

    def roots(self, p: Polynomial) -> list[int]:
        """Those of an indicial polynomial."""
        return integer_roots(p, self.index)

    def place(self, irreducible: Polynomial) -> Place:
        """The place of an irreducible polynomial in the index, with a positive leading coefficient."""
        representative, offset = self.representative(irreducible)
        orbit = self._numbers.setdefault(polynomial_key(representative), len(self._numbers))
        self._polynomials[orbit, 0] = representative
        return orbit, offset

    def polynomial(self, place: Place) -> Polynomial:
        if place not in self._polynomials:
            self._polynomials[place] = self.moved(self._polynomials[place[0], 0], place[1])
        return self._polynomials[place]

    def product(self, multiplicities: dict[Place, int], start: Polynomial) -> Polynomial:
        for place, multiplicity in multiplicities.items():
            if multiplicity:
                start = start * (
                    self.polynomial(place) if multiplicity == 1 else self.polynomial(place) ** multiplicity
                )
        return start

    def factor(self, p: Polynomial) -> tuple[dict[Place, int], Polynomial]:
        """The places of a nonzero polynomial with their multiplicities, and its factor that is free of the index."""
        if p.is_constant() or degree(p, self.index) == 0:
            return {}, p
        content, factors = factorisation(p)
        places, free = {}, p.context().constant(content)
        for factor, multiplicity in factors:
            if degree(factor, self.index) > 0:
                places[self.place(factor)] = int(multiplicity)
            else:
                free = free * factor**multiplicity
        return places, free
