"""
Truncated Laurent series, whose coefficients are combinations of products over the rational functions.

Every expansion is one of rational functions times a ``Factor``: a product in a certificate, or a monomial of a normal form.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, Protocol

from ..arithmetic.polynomials import Polynomial, coefficients
from ..arithmetic.rational import Field, Rational
from ..errors import UnsupportedError
from ..formulas.formula import Formula
from ..normal_form.symbols import Symbol, keep_nonzero
from ..runtime.budget import checkpoint, limits

# The nonzero coefficients of products of formulas, each product in sorted order.
Constant = dict[tuple[Formula, ...], Rational]
# The first coefficients of a power series.
Taylor = list[Constant]


def constant(c: Rational, *factors: Formula) -> Constant:
    return {tuple(sorted(factors, key=str)): c} if c else {}


def constant_sum(parts: Iterable[Constant]) -> Constant:
    sums: Constant = {}
    for factors, c in (term for part in parts for term in part.items()):
        sums[factors] = c + sums.get(factors, 0)
    return {factors: c for factors, c in sums.items() if c}


def constant_product(left: Constant, right: Constant, scale: int | Fraction = 1) -> Constant:
    checkpoint()
    return constant_sum(constant(c * d * scale, *f, *g) for f, c in left.items() for g, d in right.items())


def taylor_product(left: Taylor, right: Taylor) -> Taylor:
    return [constant_sum(constant_product(left[i], right[j - i]) for i in range(j + 1)) for j in range(len(left))]


def exponential(value: Constant, logarithm: Taylor) -> Taylor:
    """The series that starts with ``value`` and whose logarithm has the given further coefficients."""
    series = [value]
    for j in range(1, len(logarithm)):
        limits.check("terms", len(series[-1]) ** 2, "the square of the number of terms in a coefficient of the series")
        series.append(
            constant_sum(constant_product(logarithm[i], series[j - i], Fraction(i, j)) for i in range(1, j + 1))
        )
    return series


class Factor(Protocol):
    """A function near the point of an expansion: a power of the distance, times a power series."""

    valuation: int

    def coefficients(self, length: int) -> Sequence[Mapping[Any, Rational]]: ...


def laurent_terms(
    field: Field,
    symbols: Sequence[Symbol],
    fractions: Iterable[Rational],
    factor: Factor,
    index: int,
    point: Rational,
    order: int,
) -> list[tuple[int, dict[Any, Rational]]]:
    """Exponents below ``order`` with coefficients, which add up to the series of ``sum(fractions)*factor``."""
    end = order - factor.valuation
    rational = _rational_series(field, symbols, fractions, index, point, end)
    taylor = factor.coefficients(end - min(rational)) if rational else []
    terms = []
    for i, c in rational.items():
        checkpoint()
        for j, value in enumerate(taylor[: end - i]):
            terms.append((i + j + factor.valuation, {product: c * d for product, d in value.items()}))
    return terms


def _rational_series(
    field: Field, symbols: Sequence[Symbol], fractions: Iterable[Rational], index: int, point: Rational, order: int
) -> dict[int, Rational]:
    """The nonzero Laurent coefficients below ``order`` of a sum of fractions, expanded one by one."""
    images, found = field.images({index: point + field.generator(index)}), dict[int, Rational]()

    def around_point(p: Polynomial) -> list[Rational]:
        moved = field.evaluate(p, images)
        return [Rational.reduced(c, moved.denominator) for c in coefficients(moved.numerator, index)]

    for f in fractions:
        checkpoint()
        below = around_point(f.denominator)
        depth = next(i for i, c in enumerate(below) if c)
        if symbols and not keep_nonzero(field, symbols, [below[depth].numerator]):
            raise UnsupportedError("a relation among the constants of the summand may put a pole at this point")
        if order + depth <= 0:
            continue
        above, quotient = around_point(f.numerator), list[Rational]()
        for j in range(order + depth):
            rest = above[j] if j < len(above) else field.zero
            for c, known in zip(below[depth + 1 :], reversed(quotient)):
                rest -= c * known
            quotient.append(rest / below[depth])
            found[j - depth] = quotient[-1] + found.get(j - depth, 0)
    return {exponent: c for exponent, c in found.items() if c}
