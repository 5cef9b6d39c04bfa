"""Functions of integer-linear forms that are linear or constant on each stretch of a sum."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce

from ...arithmetic.rational import Rational
from ...errors import UnsupportedError
from ...normal_form.regions import Region
from ...normal_form.terms import FactorError


def _is_nonnegative(region: Region, f: Rational) -> bool:
    whole = Rational(f.numerator)
    if not (f.denominator.is_constant() and region.is_integer(whole) and f.numerator.total_degree() <= 1):
        raise FactorError(UnsupportedError, "needs arguments that are linear in the integer variables")
    return region.is_natural(whole)


def _sign(region: Region, f: Rational) -> Rational:
    return f * 0 + (int(_is_nonnegative(region, f)) - int(_is_nonnegative(region, -f)))


def _largest(region: Region, *forms: Rational) -> Rational:
    return reduce(lambda a, b: a if _is_nonnegative(region, a - b) else b, forms)


# By name: the number of arguments, or None for any, and the value in a region.
PIECEWISE: dict[str, tuple[int | None, Callable[..., Rational]]] = {
    "abs": (1, lambda region, f: _largest(region, f, -f)),
    "sgn": (1, _sign),
    "kronecker_delta": (2, lambda region, a, b: 1 - _sign(region, a - b) ** 2),
    "max": (None, _largest),
    "min": (None, lambda region, *forms: -_largest(region, *(-f for f in forms))),
}
