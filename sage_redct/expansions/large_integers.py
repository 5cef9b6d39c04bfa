"""What can be said of a rational function when some variables are large integers and the others generic."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import gcd, lcm
from typing import NamedTuple

from ..arithmetic.polynomials import Polynomial
from ..arithmetic.rational import Rational
from ..formulas.formula import ZERO, Formula, free_symbols, multiply, number, replaced
from ..normal_form.symbols import Symbol
from ..numerics.balls import ball

_PRECISION = 128


class LargeIntegers(NamedTuple):
    """
    The ``variables`` are large positive integers, in no known order.

    The ``symbols`` of the field hold no generic variable, as ``2^n`` and ``log(2)`` do not. ``write`` gives formulas.
    """

    variables: frozenset[int]
    symbols: Sequence[Symbol]
    write: Callable[[Rational], Formula]

    def is_integer(self, f: Rational) -> bool:
        return f.denominator.is_one() and f.variables() <= self.variables

    def may_be_integer(self, f: Rational) -> bool:
        """``False`` is a proof that it is none."""
        if others := f.variables() - self.variables:
            return others <= {own.variable for own in self.symbols} and not self._is_off_by_a_constant(f)
        if not f.denominator.is_constant():
            return len(f.variables()) > 1  # a proper fraction in one variable is an integer only finitely often
        step = gcd(int(f.denominator.leading_coefficient()), *(int(c) for e, c in f.numerator.terms() if any(e)))
        return all(int(c) % step == 0 for e, c in f.numerator.terms() if not any(e))

    def _is_off_by_a_constant(self, f: Rational) -> bool:
        """Whether it is a linear form plus a constant that is seen to keep it from the integers."""
        slopes = [f.partial(variable).as_fraction() for variable in f.variables() & self.variables]
        if None in slopes or any(free_symbols(own.formula) for own in self.symbols if own.variable in f.variables()):
            return False
        formula, scale = self.write(f), lcm(*(slope.denominator for slope in slopes if slope))
        constant = replaced(formula, dict.fromkeys(free_symbols(formula), ZERO))
        found = ball(multiply(number(scale), constant), {}, _PRECISION)
        return bool(found.is_finite() and not found.contains_integer())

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
