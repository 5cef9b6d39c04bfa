"""Sage expressions as the coefficients of expansions. Errors are then O-terms, whose size means nothing."""

from __future__ import annotations

import operator
from collections.abc import Callable
from itertools import zip_longest
from typing import Any

from flint import arb
from sage.symbolic.ring import SR

from ...formulas.formula import BINDERS, Formula, subformulas
from ...formulas.sage_bridge import as_formula, sage_function, to_sage
from ...numerics.zero_test import is_seen_nonzero
from ..signs import SR_ONE, SR_ZERO, constant_signs, factors_of, is_constant, is_zero, name_of, summands_of, whole
from .parts import NO_ERROR, Expansion, NoExpansionError, Scale, taylor_coefficients

_PREFIX = "unknown__"
# As a rate, any geometric growth. As an exponent, any growth that is slower than geometric.
UNKNOWN = SR.symbol(_PREFIX)
_SOME = arb(1)
# The reciprocals of these are 0 at their poles.
ZERO_AS_DIVISORS = ("gamma", "factorial", "beta")


def has_unknown(value: Any) -> bool:
    return any(str(symbol).startswith(_PREFIX) for symbol in value.variables())


def vanishing_factors(value: Any) -> list[Any]:
    """Expressions with symbols, one of which is zero wherever a product is."""
    found = []
    for factor in factors_of(value):
        base, exponent = factor.operands() if factor.operator() is operator.pow else (factor, SR_ONE)
        is_below = is_constant(exponent) and constant_signs(exponent) == {-1}
        if is_constant(base) or name_of(base) == "exp":
            continue
        if is_below:
            found += [1 / base] * (name_of(base) in ZERO_AS_DIVISORS)
        elif name_of(base) != "gamma":
            found.append(base)
    return found


class ExpressionPolynomial:
    """A polynomial with the few methods of ``acb_poly`` that expansions use."""

    def __init__(self, coefficients: list[Any]) -> None:
        self._coefficients = coefficients

    def length(self) -> int:
        return len(self._coefficients)

    def __getitem__(self, i: int) -> Any:
        return self._coefficients[i] if i < self.length() else SR_ZERO

    def truncate(self, n: int) -> ExpressionPolynomial:
        return ExpressionPolynomial(self._coefficients[:n])

    def left_shift(self, n: int) -> ExpressionPolynomial:
        return ExpressionPolynomial([SR_ZERO] * n + self._coefficients)

    def right_shift(self, n: int) -> ExpressionPolynomial:
        return ExpressionPolynomial(self._coefficients[n:])

    def __add__(self, other: ExpressionPolynomial) -> ExpressionPolynomial:
        pairs = zip_longest(self._coefficients, other._coefficients, fillvalue=SR_ZERO)
        return ExpressionPolynomial([(a + b).expand() for a, b in pairs])

    def __mul__(self, other: Any) -> ExpressionPolynomial:
        if not isinstance(other, ExpressionPolynomial):
            return ExpressionPolynomial([c * other for c in self._coefficients])
        product = [SR_ZERO] * (self.length() + other.length() - 1)
        for i, a in enumerate(self._coefficients):
            if not a.is_trivial_zero():
                for j, b in enumerate(other._coefficients):
                    product[i + j] += a * b
        return ExpressionPolynomial(product)


class Expressions:
    """
    The expansions hold where no expression in ``divisors`` is zero.

    Where one of the ``pivots`` among them is zero, the formula may still be defined. Its expansion then has other
    powers of the index and, if ``is_fragile``, may have other rates too.
    """

    step, is_content_with_bounds = _SOME, False

    def __init__(self, length: int) -> None:
        self.length = length
        self.divisors: list[Any] = []
        self.pivots: list[Any] = []
        self.is_fragile = False
        self._unknowns: dict[Any, Any] = {}

    def unknown(self, key: Any) -> Any:
        """A constant of which nothing is known."""
        return self._unknowns.setdefault(key, SR.symbol(f"{_PREFIX}{len(self._unknowns)}"))

    def constant(self, formula: Formula) -> Any:
        return self.unknown(formula) if any(node.head in BINDERS for node in subformulas(formula)) else to_sage(formula)

    def number(self, value: Any) -> Any:
        return value

    def polynomial(self, coefficients: list[Any]) -> ExpressionPolynomial:
        return ExpressionPolynomial(coefficients)

    def is_zero(self, c: Any) -> bool:
        if c.is_numeric() or c.operator() is None:
            return bool(c.is_trivial_zero())
        return any(_is_sum(factor) and is_constant(factor) and is_zero(factor) for factor in factors_of(c))

    def real_sign(self, c: Any) -> int:
        """Of a number that is seen to be real and not zero."""
        if not (is_constant(c) and is_zero(c.imag_part())) or (found := constant_signs(c)) not in ({1}, {-1}):
            raise NoExpansionError
        return min(found)

    def size(self, c: Any) -> arb:
        return NO_ERROR if c.is_trivial_zero() else _SOME

    def largest(self, series: ExpressionPolynomial) -> arb:
        return NO_ERROR if all(series[i].is_trivial_zero() for i in range(series.length())) else _SOME

    def largest_value(self, scale: Scale) -> arb:
        return NO_ERROR

    def largest_ratio(self, scale: Scale) -> arb:
        return NO_ERROR

    def require(self, holds: Callable[[], bool]) -> None:
        """What a bound asks of the start holds from some start on."""

    def note_leading(self, c: Any, scale: Scale, rest: Expansion) -> None:
        """That a monomial was taken to be the largest of a sum."""
        if rest:
            self.pivots += vanishing_factors(c)
        if any(part.scale.over(scale).speed() != {0} for part in rest):
            self.is_fragile = True
            self.pivots += (bases := vanishing_factors(scale.rate))
            self.divisors += bases

    def note_exponential(self) -> None:
        """That an expansion stands in an exponent, where a power of the index makes a rate."""
        self.is_fragile = True

    def power(self, c: Any, exponent: Any) -> Any:
        if whole(c) == 1:
            return c
        if whole(exponent) is None:
            self._require_off_the_cut(c)
        for factor in factors_of(c):
            base = factor.operands()[0] if factor.operator() is operator.pow else factor
            if name_of(base) == "gamma" and not is_constant(base):
                self.divisors += vanishing_factors(factor)
            if name_of(base) in ("exp", "gamma"):
                continue
            if is_zero(base) is not False if is_constant(base) else has_unknown(base):
                raise NoExpansionError
            if not is_constant(base):
                if _is_sum(base) and not is_seen_nonzero(as_formula(base)):
                    raise NoExpansionError
                self.divisors.append(base)
        return c**exponent

    def applied(self, name: str, c: Any) -> Any:
        if name == "log":
            self._require_off_the_cut(c)
        return SR(sage_function(name)(c))

    def _require_off_the_cut(self, c: Any) -> None:
        if not is_constant(c) or constant_signs(c) != {1}:
            raise NoExpansionError

    def composed(self, name: str, parameter: Any, inner: Any, length: int) -> tuple[Any, arb]:
        total, power = self.polynomial([]), self.polynomial([SR_ONE])
        for c in taylor_coefficients(self, name, parameter, length):
            total, power = total + power * c, (power * inner).truncate(length)
        return total, _SOME


def _is_sum(value: Any) -> bool:
    return len(summands_of(value)) > 1
