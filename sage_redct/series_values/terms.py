"""The terms of a series that starts at 0, in a normal form: a rational function of the index for each shape."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from ..arithmetic.rational import Rational
from .exact.atoms import Atoms
from .exact.gammas import rising
from .exact.powers import multiple_of_pi, turn

# The head of the sum of side^j/(j + a)^s over 0 <= j < k, with the arguments side, s and a.
PARTIAL = "_partial"


class Factor(NamedTuple):
    """A function whose arguments hold the index."""

    head: str
    args: tuple[Rational, ...]


class Shape(NamedTuple):
    """
    ``modulus^k*exp(I*k*angle)`` times rising factorials and ``factors``.

    ``rising`` has the exponent of the rising factorial of length ``k`` for each parameter. No two parameters differ by an integer.
    """

    modulus: Rational
    angle: Rational
    rising: frozenset[tuple[Rational, int]] = frozenset()
    factors: tuple[Factor, ...] = ()

    def ratio(self, atoms: Atoms) -> Rational:
        return atoms.reduced(self.modulus * turn(atoms, self.angle)) if self.angle else self.modulus

    def excess(self) -> int:
        """The power of ``k!`` by which the rising factorials grow."""
        return sum(e for _, e in self.rising)


Terms = dict[Shape, Rational]


class TermAlgebra:
    """Sums and products of terms. It keeps one parameter for each class modulo the integers."""

    def __init__(self, atoms: Atoms) -> None:
        self.atoms, self.plain = atoms, Shape(atoms.one, atoms.zero)
        self._parameters: list[Rational] = []
        # The parameters of one function whose poles may cancel each other, as those of binomial(2*k + a, k) do.
        self.tied: set[Rational] = set()

    def rational(self, f: Rational) -> Terms:
        return {self.plain: f} if f else {}

    def geometric(self, modulus: Rational, angle: Rational) -> Shape:
        """Angles are kept free of whole multiples of pi, and opposite angles stay opposite."""
        if angle and (whole := round(multiple_of_pi(self.atoms, angle))):
            modulus, angle = modulus * (-1) ** abs(whole), angle - whole * self.atoms.pi
        if angle and (2 * angle / self.atoms.pi).as_integer() == -1:
            modulus, angle = -modulus, -angle
        return Shape(self.atoms.reduced(modulus), angle)

    def parameter(self, a: Rational) -> tuple[Rational, int]:
        """The parameter of its class, and by how much ``a`` exceeds it."""
        if (value := a.as_fraction()) is not None:
            count = -(-value // 1) - 1
            return a - count, count
        for known in self._parameters:
            if (gap := (a - known).as_integer()) is not None:
                return known, gap
        self._parameters.append(a)
        return a, 0

    def rising(self, powers: Iterable[tuple[Rational, int]]) -> tuple[Rational, frozenset[tuple[Rational, int]]]:
        """A product of powers of rising factorials, none at a pole of gamma: its coefficient, and what its shape holds."""
        atoms, coefficient, exponents = self.atoms, self.atoms.one, dict[Rational, int]()
        for a, e in powers:
            known, count = self.parameter(a)
            exponents[known] = exponents.get(known, 0) + e
            if count:
                coefficient *= (rising(atoms, known + atoms.k, count) / rising(atoms, known, count)) ** e
        return coefficient, frozenset(item for item in exponents.items() if item[1])

    def total(self, parts: Iterable[Terms]) -> Terms:
        found: Terms = {}
        for terms in parts:
            for shape, c in terms.items():
                found[shape] = self.atoms.reduced(found[shape] + c) if shape in found else c
        return {shape: c for shape, c in found.items() if c}

    def scaled(self, terms: Terms, scale: Rational) -> Terms:
        return {shape: product for shape, c in terms.items() if (product := self.atoms.reduced(c * scale))}

    def product(self, left: Terms, right: Terms) -> Terms:
        parts = [self.scaled({self._times(a, b): c}, d) for a, c in left.items() for b, d in right.items()]
        return parts[0] if len(parts) == 1 else self.total(parts)

    def _times(self, a: Shape, b: Shape) -> Shape:
        if a is self.plain or b is self.plain:
            return b if a is self.plain else a
        exponents = dict(a.rising)
        for parameter, e in b.rising:
            exponents[parameter] = exponents.get(parameter, 0) + e
        factors = a.factors + b.factors
        return self.geometric(a.modulus * b.modulus, a.angle + b.angle)._replace(
            rising=frozenset(item for item in exponents.items() if item[1]),
            factors=tuple(sorted(factors, key=lambda factor: (factor.head, hash(factor.args)))),
        )

    def inverse(self, shape: Shape) -> Shape:
        """Of a shape with no factors."""
        if shape is self.plain:
            return shape
        return self.geometric(1 / shape.modulus, -shape.angle)._replace(
            rising=frozenset((a, -e) for a, e in shape.rising)
        )
