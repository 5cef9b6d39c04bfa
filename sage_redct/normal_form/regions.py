"""Where the variables of an expression lie, and the integer-linear forms that say so."""

from __future__ import annotations

from collections.abc import Collection
from fractions import Fraction

from ..arithmetic.polynomials import Polynomial
from ..arithmetic.rational import Rational
from ..errors import UnsupportedError
from .terms import FactorError


def linear_split(f: Rational, variables: Collection[int]) -> tuple[dict[int, Fraction], Rational] | None:
    """``f`` as rational multiples of some of the variables plus a rest free of them, if it is of that form."""
    slopes, rest = {}, f
    for variable in sorted(f.variables().intersection(variables)):
        slope = f.partial(variable).as_fraction()
        if slope is None:
            return None
        slopes[variable] = slope
        rest = Rational.reduced(rest.numerator.subs({variable: 0}), rest.denominator)
    return slopes, rest


def _constant_quotient(f: Rational) -> tuple[int, int]:
    last = len(f.denominator) - 1
    return int(f.numerator[f.denominator.monomial(last)]), int(f.denominator.coefficient(last))


def constant_term(f: Rational) -> Fraction:
    """A number that grows by ``j`` when the integer ``j`` is added to ``f``: for a polynomial, its constant term."""
    return Fraction(*_constant_quotient(f))


def class_representative(f: Rational) -> Rational:
    """The same function for all that differ from ``f`` by an integer: the one whose constant term is in (0, 1]."""
    above, below = _constant_quotient(f)
    return f + (-above // below + 1)


class Region:
    """
    The generic region, where no relation between the variables holds.

    A sum's regions derive from it. They decide signs, and record what each answer relies on.
    """

    decides_signs = False

    def __init__(self, integers: frozenset[int]) -> None:
        self.integers = integers

    def is_integer(self, f: Rational) -> bool:
        return f.denominator.is_one() and f.variables() <= self.integers

    def is_natural(self, f: Rational) -> bool:
        """Whether the integer ``f`` is at least 0. The caller may rely on the answer, be it yes or no."""
        value = f.as_integer()
        return value is None or value >= 0

    def require_nonzero(self, p: Polynomial) -> None:
        """Rely on a polynomial having no zero in the region."""

    def require_whole_steps(self, f: Rational) -> None:
        """Rely on ``f`` being an integer either everywhere or nowhere."""

    def floor(self, f: Rational) -> Rational:
        value = f.as_fraction()
        if value is None:
            raise FactorError(UnsupportedError, "is only supported inside a definite_sum")
        return f * 0 + value.__floor__()
