"""Shiftless decompositions (section 4.1 of the paper), from the orbits of irreducible factors."""

from __future__ import annotations

from collections.abc import Sequence

from .orbits import Orbits
from .polynomials import Polynomial

# The exponent of Q(k + h), by h.
Exponents = dict[int, int]


def shiftless(
    p: Polynomial, index: int, others: Sequence[Polynomial] = ()
) -> tuple[Polynomial, list[tuple[Polynomial, Exponents]]]:
    """
    The factor of ``p`` that is free of the index, and the coarsest decomposition refined with respect to ``others``.

    No polynomial may be zero. Orbits share a ``Q`` when their exponents agree in ``p`` and in all the others.
    """
    orbits = Orbits(index)
    own, unit = orbits.factor(p)
    factored = [own, *(orbits.factor(other)[0] for other in others)]
    classes: dict[tuple[tuple[tuple[int, int], ...], ...], Polynomial] = {}
    for orbit in {orbit for orbit, _ in own}:
        first = min(offset for other, offset in own if other == orbit)
        pattern = tuple(
            tuple(sorted((offset - first, e) for (other, offset), e in places.items() if other == orbit))
            for places in factored
        )
        classes[pattern] = classes.get(pattern, 1) * orbits.polynomial((orbit, first))
    return unit, [(classes[pattern], dict(pattern[0])) for pattern in sorted(classes)]
