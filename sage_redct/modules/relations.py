"""The walk over monomials of the paper's Algorithm 1, for any linear action."""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterator, Sequence
from typing import Generic, TypeVar

from ..arithmetic.linear.dependencies import Dependencies
from ..arithmetic.linear.matrices import Vector
from ..arithmetic.linear.rows import Row
from ..arithmetic.rational import Rational
from ..runtime.budget import checkpoint, limits
from .module import Module
from .monomials import Exponents, divides, grevlex, monomial_text, raised
from .ore_polynomials import OrePolynomial, with_positive_lead

Value = TypeVar("Value")


class RelationSearch(Generic[Value]):
    """
    The operators that send the coordinates of ``start`` to zero.

    ``act(position, value)`` applies a generator, and ``coordinates`` is linear. Iterating yields the
    reduced grevlex Gröbner basis by increasing leading monomial, with coprime polynomial coefficients.
    Meanwhile ``values`` holds the value of each monomial visited, and ``staircase`` the independent ones.
    """

    def __init__(
        self,
        names: Sequence[str],
        start: Value,
        act: Callable[[int, Value], Value],
        coordinates: Callable[[Value], Row],
        max_order: int | None = None,
    ) -> None:
        self.names, self._act, self._coordinates, self._max_order = names, act, coordinates, max_order
        self._unit: Exponents = (0,) * len(names)
        self.values: dict[Exponents, Value] = {self._unit: start}
        self.staircase: list[Exponents] = []
        self._leads: list[Exponents] = []
        self._pending = [(grevlex(self._unit), self._unit)]

    def is_complete(self) -> bool:
        """Whether the relations yielded so far are all."""
        return all(self._is_settled(monomial) for _, monomial in self._pending)

    def _is_settled(self, monomial: Exponents) -> bool:
        return monomial in self.staircase or any(divides(lead, monomial) for lead in self._leads)

    def __iter__(self) -> Iterator[OrePolynomial]:
        dependencies = Dependencies()
        while self._pending and (self._max_order is None or sum(self._pending[0][1]) <= self._max_order):
            _, monomial = heapq.heappop(self._pending)
            if self._is_settled(monomial):
                continue
            checkpoint(f"monomial {monomial_text(monomial, self.names)}")
            if any(monomial):
                # The smallest parent has the simplest value.
                position = next(i for i, exponent in enumerate(monomial) if exponent)
                self.values[monomial] = self._act(position, self.values[raised(monomial, position, -1)])
            relation = dependencies.relation(monomial, self._coordinates(self.values[monomial]))
            if relation is None:
                self.staircase.append(monomial)
                limits.check(
                    "order", len(self.staircase), "the number of independent monomials in the search for operators"
                )
                for position in range(len(self.names)):
                    heapq.heappush(self._pending, (grevlex(multiple := raised(monomial, position)), multiple))
            else:
                self._leads.append(monomial)
                yield with_positive_lead({m: Rational(c) for m, c in relation.items()})


def annihilator_search(module: Module, element: Vector) -> RelationSearch[Vector]:
    """The search for the operators that kill an element of a module."""
    one = module.field.one.numerator
    return RelationSearch(module.ring.names, element, module.apply, lambda vector: Row.of_vector(vector, one))


def operator_giving(module: Module, generator: Vector, element: Vector) -> OrePolynomial:
    """The operator, reduced modulo the annihilator of ``generator``, that takes it to ``element``."""
    search, dependencies, one = annihilator_search(module, generator), Dependencies(), module.field.one.numerator
    for _ in search:
        pass
    for monomial in search.staircase:
        dependencies.relation(monomial, Row.of_vector(search.values[monomial], one))
    relation = dependencies.relation(None, Row.of_vector(element, one))
    assert relation is not None
    divisor = relation.pop(None)
    return {monomial: Rational.reduced(-c, divisor) for monomial, c in relation.items()}
