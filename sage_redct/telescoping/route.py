"""What a route is: a canonical form for the elements of a module, modulo differences."""

from __future__ import annotations

from abc import ABC, abstractmethod

from ..arithmetic.dags import Node
from ..arithmetic.matrices import Vector
from ..arithmetic.partial_fractions import Key
from ..arithmetic.rows import Row
from ..reduction.canonical_form import CanonicalForm


class Route(ABC):
    """The remainders of a route are rows by ``Key``, and its dags stand for elements of the module."""

    # None when every element is a difference.
    form: CanonicalForm | None

    @abstractmethod
    def reduce(self, element: Vector) -> tuple[Row, Node]:
        """``(remainder, G)`` with ``element = remainder + G(k + 1) - G(k)``, linear and zero exactly on differences."""

    @abstractmethod
    def element(self, key: Key) -> Vector:
        """The element of the module that a key of a remainder stands for."""
