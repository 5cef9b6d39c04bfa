"""
A proof that a telescoping ideal is not D-finite.

Far out on either side of an orbit the shift matrix is regular, which singles out the elements that
have no pole there, whatever the basis. A pole of a remainder whose order exceeds what a change of
basis can account for is a pole in that sense. An invertible shift of a parameter carries it to another
orbit, and a derivation that moves it raises its order. If that goes on for ever, the remainders of
the operator's powers are linearly independent. In an integral, a residue plays the part of that pole.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from ..arithmetic.partial_fractions import Key
from ..arithmetic.polynomials import Polynomial
from ..modules.kinds import Generator
from .route import Route


class Obstruction(NamedTuple):
    """No nonzero operator in ``generator`` alone is a telescoper, because of ``pole``."""

    generator: Generator
    pole: Polynomial


def find_obstruction(route: Route, keys: Iterable[Key], generators: list[Generator]) -> Obstruction | None:
    """An obstruction in the keys of a remainder. The shifts among ``generators`` must act invertibly."""
    for key in keys:
        assert route.form is not None
        for generator in generators:
            if route.form.escapes(key, generator):
                return Obstruction(generator, route.pole(key))
    return None
