"""The search for telescopers: the paper's Algorithm 1 on the remainders of a route."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from ..arithmetic.linear.dags import Combination, Image, Node
from ..arithmetic.linear.matrices import Vector, inverse
from ..arithmetic.linear.rows import Row
from ..arithmetic.partial_fractions import Key
from ..arithmetic.rational import Rational
from ..modules.kinds import Derivation
from ..modules.module import Module
from ..modules.ore_polynomials import OrePolynomial
from ..modules.relations import RelationSearch
from .existence import Obstruction, find_obstruction
from .route import Route


class Reduced(NamedTuple):
    """An element, as ``remainder + exact_operator(certificate)``."""

    remainder: Row
    certificate: Node


class ObstructedError(Exception):
    """The search would never end."""

    def __init__(self, obstruction: Obstruction) -> None:
        super().__init__()
        self.obstruction = obstruction


class TelescoperSearch:
    """
    The telescopers of an element, in the generators of its module after the first.

    Iterating yields pairs of a telescoper and its certificate. With ``stop_if_obstructed`` it raises
    ``ObstructedError`` once it is proved that the list has no end.
    """

    def __init__(
        self, module: Module, element: Vector, route: Route, max_order: int | None, stop_if_obstructed: bool
    ) -> None:
        self.module, self.route, self._stop_if_obstructed = module, route, stop_if_obstructed
        self._images: dict[tuple[int, Key], Reduced] = {}
        start = Reduced(*route.reduce(element))
        self.relations = RelationSearch(module.ring.names[1:], start, self._act, self._checked_remainder, max_order)

    def __iter__(self) -> Iterator[tuple[OrePolynomial, Node]]:
        for telescoper in self.relations:
            values = self.relations.values
            yield (
                telescoper,
                Combination([((c.numerator, c.denominator), values[m].certificate) for m, c in telescoper.items()]),
            )

    def _checked_remainder(self, reduced: Reduced) -> Row:
        if self._stop_if_obstructed:
            generators = self.module.ring.generators
            obstruction = find_obstruction(self.route, reduced.remainder.entries, generators[1:])
            if obstruction is not None:
                matrix = self.module.matrices[generators.index(obstruction.generator)]
                if isinstance(obstruction.generator, Derivation) or inverse(self.module.field, matrix) is not None:
                    raise ObstructedError(obstruction)
        return reduced.remainder

    def _image(self, position: int, key: Key) -> Reduced:
        """A generator applied to one key. Remainders share few keys, so each is reduced only once."""
        if (position, key) not in self._images:
            self._images[position, key] = Reduced(
                *self.route.reduce(self.module.apply(position, self.route.element(key)))
            )
        return self._images[position, key]

    def _act(self, parameter: int, reduced: Reduced) -> Reduced:
        position, row = parameter + 1, reduced.remainder
        generator, one = self.module.ring.generators[position], self.module.field.one.numerator
        denominator = generator.twist(Rational(row.denominator)).numerator
        terms = [
            (generator.twist(Rational(entry)).numerator, self._image(position, key))
            for key, entry in row.entries.items()
        ]
        remainder = Row.combination(((factor, image.remainder) for factor, image in terms), denominator)
        if isinstance(generator, Derivation):
            drift = Row.of({key: generator.drift(value) for key, value in row.values().items()}, one)
            remainder = Row.combination([(one, remainder), (one, drift)], one)
        certificate = Combination([((factor, denominator), image.certificate) for factor, image in terms])
        certificate.terms.append(((one, one), Image(position, reduced.certificate)))
        return Reduced(remainder, certificate)
