"""
The poles of a certificate at the integers of a range (the paper's section 5.3).

Candidates are the roots of the denominators and the poles of the gammas. A series decides each one.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cmp_to_key
from math import floor

from ..arithmetic.polynomials import Polynomial, coefficients, degree, exact_quotient, factorisation
from ..arithmetic.rational import Rational
from ..errors import UnsupportedError
from ..formulas.formula import brief
from ..runtime.budget import checkpoint, limits
from .index_function import IndexFunction
from .products import Product


def denominator_factors(fractions: Iterable[Rational]) -> dict[Rational, int]:
    """The irreducible factors of the least common denominator, with their exponents."""
    exponents: dict[Rational, int] = {}
    for denominator in dict.fromkeys(Rational(f.denominator) for f in fractions):
        checkpoint()
        for factor, e in factorisation(denominator.numerator)[1]:
            exponents[Rational(factor)] = max(int(e), exponents.get(Rational(factor), 0))
    return exponents


class PoleSearch:
    """The search between two bounds, of which ``None`` is infinite."""

    def __init__(self, function: IndexFunction, lower: Rational | None, upper: Rational | None) -> None:
        self._function, self._integers, self._index = function, function.integers, function.index
        self._ends = {1: lower, -1: upper}  # by the direction in which the range lies

    def poles(self) -> list[Rational]:
        """The true poles, in increasing order as far as that is known."""
        gammas = (point for _, product, _ in self._function.terms for point in self._gamma_poles(product))
        found = []
        for point in dict.fromkeys([*self._roots(), *gammas]):
            if self._may_be_in_range(point) and self._function.has_pole(point):
                if None in self._sides(point):
                    raise UnsupportedError(
                        f"the certificate has a pole at {self._text(point)}, and whether that lies in the range depends "
                        f"on the variables; give other bounds, or name fewer variables in the option 'integers'"
                    )
                found.append(point)
        return sorted(found, key=cmp_to_key(self._compare))

    def _compare(self, left: Rational, right: Rational) -> int:
        return self._integers.sign(left - right) or 0

    def _text(self, f: Rational) -> str:
        return brief(self._function.reader.write(f))

    def _sides(self, point: Rational) -> list[int | None]:
        return [self._integers.sign((point - end) * inward) for inward, end in self._ends.items() if end is not None]

    def _may_be_in_range(self, point: Rational) -> bool:
        return self._integers.may_be_integer(point) and -1 not in self._sides(point)

    def _root(self, linear: Rational) -> Rational:
        constant, slope = coefficients(linear.numerator, self._index)
        return Rational.reduced(-constant, slope)

    def _roots(self) -> Iterator[Rational]:
        symbols = {own.variable for own in self._function.reader.symbols}
        for factor in denominator_factors(f for _, _, fractions in self._function.terms for f in fractions):
            others, order = factor.variables() - {self._index}, degree(factor.numerator, self._index)
            if order < 1 or (not others & symbols and not others <= self._integers.variables):
                continue
            if order == 1 and not others & symbols:
                root = self._root(factor)
                if self._may_be_in_range(root) and self._survives(factor.numerator):
                    yield root
            elif others and (others & symbols or not self._keeps_sign(factor)) and self._survives(factor.numerator):
                raise UnsupportedError(
                    f"cannot find the integer roots of the factor {self._text(factor)} of the certificate's denominator"
                )

    def _survives(self, factor: Polynomial) -> bool:
        """Whether an irreducible factor stays in a denominator when the fractions that have it are added."""

        def has_factor(f: Rational) -> bool:
            return exact_quotient(f.denominator, factor) is not None

        zero = self._function.field.zero
        return any(has_factor(sum(filter(has_factor, fractions), zero)) for _, _, fractions in self._function.terms)

    def _keeps_sign(self, factor: Rational) -> bool:
        """Whether a polynomial plainly has no zero: everywhere, or on the inner side of one bound."""
        field = self._function.field
        steps = [(end, inward) for inward, end in self._ends.items() if end is not None]
        for sides in ([(field.zero, 1), (field.zero, -1)], *([step] for step in steps)):
            moved = (
                field.substitute(factor, {self._index: end + field.generator(self._index) * d}) for end, d in sides
            )
            if all(self._has_one_sign(f) for f in moved):
                return True
        return False

    def _has_one_sign(self, f: Rational) -> bool:
        first, *others = (self._integers.sign(Rational(c)) for c in coefficients(f.numerator, self._index))
        return first in (1, -1) and all(sign in (0, first) for sign in others)

    def _gamma_poles(self, product: Product) -> Iterator[Rational]:
        """Finitely many points, outside which each pole of a gamma in the range meets a zero of its own."""
        slope = self._function.reader.slope
        whole = self._integers._replace(variables=self._integers.variables | {self._index})
        zeros = [a for a, e in product.gammas for _ in range(-e) if slope(a) and whole.is_integer(a)]
        singular = [(a, zeros) for a, e in product.gammas for _ in range(e)] + [(g + 1, []) for g in product.guards]
        for argument, partners in singular:
            if not slope(argument) or not whole.may_be_integer(argument):
                continue
            inward = 1 if slope(argument) > 0 else -1
            points = self._poles_up_to(argument, self._ends[inward])
            for partner in list(partners):
                if points is None and slope(partner) * inward > 0:
                    points = self._poles_up_to(argument, self._root(partner))
                    if points is not None:
                        partners.remove(partner)
            if points is None:
                raise UnsupportedError(
                    f"the certificate may be undefined wherever {self._text(argument)} is an integer below 1, which is "
                    f"not a finite list of points of this range; give other bounds"
                )
            yield from points

    def _poles_up_to(self, argument: Rational, end: Rational | None) -> list[Rational] | None:
        """The points up to ``end`` where the argument is 0, -1, -2, ..., or ``None`` if they cannot be listed."""
        if end is None:
            return None
        last = self._function.field.substitute(argument, {self._index: end})
        if self._integers.sign(last) == 1:
            return []
        if (depth := last.as_fraction()) is None:
            return None
        limits.check("shift", floor(-depth), "the number of poles of a gamma")
        return [self._root(argument + j) for j in range(floor(-depth) + 1)]
