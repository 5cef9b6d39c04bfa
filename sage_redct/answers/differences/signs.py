"""Signs and zeros of rational functions on a range, with the conditions that they put on its bounds."""

from __future__ import annotations

from collections.abc import Collection
from contextlib import suppress
from math import gcd
from typing import Any

from flint import fmpz_poly

from ...arithmetic.polynomials import Polynomial, coefficients, degree, factorisation
from ...arithmetic.rational import Rational
from ...errors import UndefinedSumError
from ...formulas.sage_bridge import to_sage
from ...normal_form.regions import constant_term
from .shapes import Shapes, UndecidedError


def sign_changes(p: Polynomial) -> tuple[int, int] | None:
    """For a polynomial in the index alone, an integer below all its real roots and one above, if it has any."""
    own = fmpz_poly([c.leading_coefficient() if c else 0 for c in coefficients(p, 0)])
    if own.degree() == 1:
        return -int(own[0] // own[1]) - 1, int(-own[0] // own[1]) + 1
    roots = [root.real for root, _ in own.complex_roots() if root.imag.contains(0)]
    below = [int(root.lower().floor().unique_fmpz()) for root in roots]
    above = [int(root.upper().ceil().unique_fmpz()) for root in roots]
    return (min(below), max(above)) if roots else None


class Range:
    """
    The index from ``lower`` to ``upper``, which is not empty. The symbols that are not ``integers`` are generic.

    What is said of it relies on the integer forms in ``naturals`` being at least 0, and on the Sage ``conditions``.
    """

    def __init__(self, shapes: Shapes, lower: Rational, upper: Rational, integers: Collection[int]) -> None:
        self.shapes, self.lower, self.upper, self.integers = shapes, lower, upper, frozenset({0, *integers})
        self.naturals: list[Rational] = []
        self.conditions: list[Any] = []
        # The one symbol of the bounds, if the range grows with it. It is taken to be large.
        span = upper - lower
        is_sequence = len(integers) == 1 and (span.partial(min(integers)).as_fraction() or 0) > 0
        self.variable = min(integers) if is_sequence else None

    def is_generic(self, f: Rational) -> bool:
        return not f.variables() <= self.integers

    def _ends(self, f: Rational) -> list[Rational]:
        return [self.shapes.field.substitute(f, {0: end}) for end in (self.lower, self.upper)]

    def _verdict(self, form: Rational) -> bool | None:
        """Whether a linear form is at least 0, if the range alone says so."""
        span = self.upper - self.lower
        if not form.variables():
            return (form.as_fraction() or 0) >= 0
        if span.variables():
            x = min(span.variables())
            ratio = (form.partial(x) / span.partial(x)).as_fraction() or 0
            rest = (form - ratio * span).as_fraction()
            if rest is not None and (ratio > 0) == (rest >= 0):
                return ratio > 0
        if self.variable is not None and (form.partial(self.variable).as_fraction() or 0) < 0:
            return False
        return None

    def choose(self, *options: list[Rational]) -> int | None:
        """Rely on all forms of one option being at least 0, and say which. One that needs no condition comes first."""
        verdicts = [[self._verdict(form) for form in option] for option in options]
        possible = [i for i, own in enumerate(verdicts) if False not in own]
        if not possible:
            return None
        # A condition that only negative values of the symbols meet is the last resort.
        is_odd = [any(max(form.numerator.coeffs(), default=1) < 0 for form in option) for option in options]
        best = min(possible, key=lambda i: (None in verdicts[i], is_odd[i]))
        self.naturals += [form for form, verdict in zip(options[best], verdicts[best]) if verdict is None]
        return best

    def sign_of_factor(self, p: Polynomial) -> int:
        """The sign that an irreducible polynomial keeps on the range."""
        f = Rational(p)
        if self.is_generic(f):
            return self._generic_sign(p)
        if p.total_degree() == 1:
            ends = self._ends(f)
            if slope := f.partial(0).as_fraction():
                least, most = ends if slope > 0 else ends[::-1]
            else:
                least = most = f
            chosen = self.choose([least - 1], [-most - 1])
            signs = (1, -1)
        elif f.variables() == {0}:
            lead = 1 if p.leading_coefficient() > 0 else -1
            if (changes := sign_changes(p)) is None:
                return lead
            chosen = self.choose([self.lower - changes[1]], [changes[0] - self.upper])
            signs = (lead, lead * (-1) ** degree(p, 0))
        else:
            raise UndecidedError
        if chosen is None:
            raise UndecidedError
        return signs[chosen]

    def _generic_sign(self, p: Polynomial) -> int:
        if degree(p, 0) > 1:
            raise UndecidedError
        rest = coefficients(p, 0)[0]
        sign = -1 if rest and rest.leading_coefficient() < 0 else 1
        f = Rational(p) * sign
        ends, slope = self._ends(f), f.partial(0).as_fraction()
        for end in ends if slope is None else [ends[slope < 0]]:
            if self.is_generic(end):
                self.conditions.append(to_sage(self.shapes.writer.expanded(end)) > 0)
            elif not end or self.sign(end) < 0:
                raise UndecidedError
        return sign

    def sign(self, f: Rational) -> int:
        sign = 1
        for p in (f.numerator, f.denominator):
            content, factors = factorisation(p)
            sign *= 1 if content > 0 else -1
            for factor, exponent in factors:
                sign *= self.sign_of_factor(factor) ** int(exponent)
        return sign if f else 0

    def _require_generic(self, factor: Rational) -> None:
        """In two integers, all coefficients of an irreducible polynomial in a generic symbol may vanish at one point."""
        if len(factor.variables() & self.integers) > 1:
            for c in coefficients(factor.numerator, min(factor.variables() - self.integers))[::-1]:
                with suppress(UndecidedError, UndefinedSumError):
                    return self.require_nonzero(Rational(c))
            raise UndecidedError

    def require_nonzero(self, f: Rational) -> None:
        if not f:
            raise UndefinedSumError("throughout the range")
        for p, _ in factorisation(f.numerator)[1]:
            factor = Rational(p)
            if self.is_generic(factor):
                self._require_generic(factor)
                continue
            if p.total_degree() > 1 and len(factor.variables()) == 1:
                continue
            if p.total_degree() > 1:
                raise UndecidedError
            if is_never_integer(factor / slope_divisor(factor)):
                continue
            try:
                self.sign_of_factor(p)
            except UndecidedError:
                slope = factor.partial(0).as_integer()
                if slope not in (1, -1):
                    raise
                root = self.shapes.writer.expanded(self.shapes.field.generator(0) - factor * slope)
                raise UndefinedSumError(f"at {self.shapes.index} = {root}") from None


def slope_divisor(f: Rational) -> int:
    """The gcd of the slopes of an integer-linear form."""
    return gcd(*(f.partial(x).as_integer() or 0 for x in f.variables()))


def is_never_integer(f: Rational) -> bool:
    """Whether ``f`` is linear with rational slopes, and takes no integer value at integers."""
    if not f.denominator.is_constant() or f.numerator.total_degree() > 1:
        return False
    modulus = gcd(int(f.denominator.leading_coefficient()), slope_divisor(Rational(f.numerator)))
    return bool(f) and bool(constant_term(Rational(f.numerator)) % modulus)
