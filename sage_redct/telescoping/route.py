"""What a route is: a canonical form for the elements of a module, modulo differences or derivatives."""

from __future__ import annotations

from abc import ABC, abstractmethod

from ..arithmetic.linear.dags import Node
from ..arithmetic.linear.matrices import Vector
from ..arithmetic.linear.rows import Row
from ..arithmetic.partial_fractions import Key
from ..arithmetic.polynomials import Polynomial
from ..modules.kinds import Derivation, Generator
from ..reduction.echelon_form import EchelonForm


def exact_operator(generator: Generator) -> dict[int, int]:
    """What a certificate is taken under, by powers of the index's generator: a derivation itself, else its difference."""
    return {1: 1} if isinstance(generator, Derivation) else {1: 1, 0: -1}


class Route(ABC):
    """The remainders of a route are rows by ``Key``, and its dags stand for elements of the module."""

    # None when every element is a difference.
    form: EchelonForm | None

    @abstractmethod
    def reduce(self, element: Vector) -> tuple[Row, Node]:
        """``(remainder, G)`` with ``element = remainder + exact_operator(G)``, linear and zero exactly on its image."""

    @abstractmethod
    def element(self, key: Key) -> Vector:
        """The element of the module that a key of a remainder stands for."""

    def pole(self, key: Key) -> Polynomial:
        assert self.form is not None
        return self.form.operator.orbits.polynomial(key.place)
