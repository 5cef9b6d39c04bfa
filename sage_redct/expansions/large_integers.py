"""What can be said of a rational function when some variables are large integers and the others generic."""

from __future__ import annotations

from math import gcd
from typing import NamedTuple

from ..arithmetic.polynomials import Polynomial
from ..arithmetic.rational import Rational


class LargeIntegers(NamedTuple):
    """The ``variables`` are large positive integers, in no known order."""

    variables: frozenset[int]

    def is_integer(self, f: Rational) -> bool:
        return f.denominator.is_one() and f.variables() <= self.variables

    def may_be_integer(self, f: Rational) -> bool:
        """``False`` is a proof that it is none."""
        if not f.variables() <= self.variables:
            return False
        if not f.denominator.is_constant():
            return len(f.variables()) > 1  # a proper fraction in one variable is an integer only finitely often
        step = gcd(int(f.denominator.leading_coefficient()), *(int(c) for e, c in f.numerator.terms() if any(e)))
        return all(int(c) % step == 0 for e, c in f.numerator.terms() if not any(e))

    def sign(self, f: Rational) -> int | None:
        """The sign, if it is known to be always the same."""
        if not f.variables() <= self.variables:
            return None
        above, below = _sign(f.numerator), _sign(f.denominator)
        return None if above is None or below is None else above * below

    def is_gamma_regular(self, argument: Rational) -> bool:
        """Whether gamma surely has no pole there."""
        return not self.may_be_integer(argument) or self.sign(argument) == 1

    def is_gamma_pole(self, argument: Rational) -> bool:
        """Whether gamma surely has a pole there."""
        return self.is_integer(argument) and self.sign(argument) in (0, -1)


def _sign(p: Polynomial) -> int | None:
    if not p:
        return 0
    if len(Rational(p).variables()) <= 1:
        return 1 if p.leading_coefficient() > 0 else -1
    signs = {1 if c > 0 else -1 for exponents, c in p.terms() if any(exponents)}
    return signs.pop() if len(signs) == 1 else None
