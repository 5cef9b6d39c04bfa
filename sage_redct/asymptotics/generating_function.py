"""The generating function of a sum: its differential equation, and its closed form where one is found."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from math import lcm
from typing import Any, NamedTuple

from flint import fmpq, fmpq_poly, fmpz

from ..arithmetic.polynomials import coefficients
from ..arithmetic.rational import Field, Rational, over_common_denominator
from ..errors import DivergentSeriesError, UndefinedSumError, UnsupportedError
from ..formulas.formula import (
    BINDERS,
    INFINITY,
    ONE,
    SUM,
    ZERO,
    Formula,
    add,
    free_symbols,
    multiply,
    number,
    power,
    subformulas,
    symbol,
)
from ..modules.ore_polynomials import OreRing
from ..normal_form.terms import Terms, scaled
from ..normal_form.writer import written
from ..numerics.conditions import with_assumed
from ..runtime.budget import checkpoint, limits
from ..sequences.unrolling import RecursiveSequence
from ..sequences.workspace import Workspace
from ..series.convergence import is_excluded
from ..series_values.value import series_value
from ..summands.operator_terms import OperatorTerms
from .algebraic_series import algebraic_equation

_LONGEST_GUESS = 1000


class Generating(NamedTuple):
    """
    ``series`` is the one power series with ``operator(series) = rhs`` and these ``coefficients``, by their exponents.

    It equals ``closed_form``, under Sage's relations ``conditions``, and is a root of the polynomial with the
    coefficients ``minimal_polynomial``, if those are known.
    """

    series: Formula
    operator: OperatorTerms
    rhs: Formula
    coefficients: dict[int, Formula]
    closed_form: Formula | None = None
    conditions: Sequence[Any] = ()
    minimal_polynomial: Sequence[Formula] = ()


def first_defined(workspace: Workspace, formula: Formula) -> int:
    """The least index, not below 0, from which a sum is defined."""
    sequence = workspace.sequence(formula)
    recurrent = sequence.recurrent
    for n in reversed(range(recurrent.start)):
        try:
            sequence.direct(n)
        except UndefinedSumError:
            return n + 1
    return 0


def generating_function(workspace: Workspace, formula: Formula, name: str) -> Generating:
    """Its equations, and a closed form if it is rational or quadratic."""
    if len(workspace.reader.integers) > 1:
        other = workspace.field.names[workspace.reader.integers[1]]
        raise UnsupportedError(f"the first coefficients depend on the integer {other}; give it a value")
    workspace.require_ordinary()
    sequence, n, x = workspace.sequence(formula), symbol(workspace.name), symbol(name)
    minimal, first = sequence.minimal, first_defined(workspace, formula)

    def value(index: int) -> Terms:
        return sequence.value(index) if index >= first else {}

    # The coefficient of x^m in the image is the recurrence at m - order, for the sequence with zeros before it.
    order, settled = minimal.order, max(minimal.start, first)
    image = [minimal.applied(value, m - order) for m in range(settled + order)]
    roots = [root + order for root in minimal.roots(minimal.coefficients[-1].numerator) if root + order >= first]
    free = sorted({*range(first, first + max(order, 1)), *roots})
    field = Field([name if i == workspace.variable else own for i, own in enumerate(workspace.field.names)])
    listed = _differential_operator(minimal, field)
    common = min(next(i for i, p in enumerate(coefficients(c.numerator, workspace.variable)) if p) for c in listed if c)
    sign = 1 if listed[-1].numerator.leading_coefficient() > 0 else -1
    listed = [c * sign / field.generator(name) ** common for c in listed]
    image = [scaled(c, sign) for c in image[common:]]
    operator = OperatorTerms(
        OreRing(field, ["D" + name]), {(j,): c for j, c in enumerate(listed) if c}, workspace.algebra.symbols
    )
    found = Generating(
        Formula(SUM, (multiply(formula, power(x, n)), n, number(first), INFINITY)),
        operator,
        add(*(multiply(written(workspace.algebra, c), power(x, m) if m else ONE) for m, c in enumerate(image) if c)),
        {m: written(workspace.algebra, value(m)) for m in free},
    )
    known = [value(m) for m in (*range(settled + order), *free)]
    if not minimal.is_numerical() or free[-1] > _LONGEST_GUESS or None in map(_rational, known):
        return found
    equation = algebraic_equation(
        lambda m: _rational(value(m)),
        [_dense(c, workspace.variable) for c in listed],
        fmpq_poly(list(map(_rational, image))),
        free[-1],
    )
    if equation is None:
        return found
    writer = _PolynomialWriter(name)
    form = writer.root(equation, [_rational(value(m)) for m in range(2 * max(p.degree() for p in equation) + 2)])
    return found._replace(closed_form=form, minimal_polynomial=writer.primitive(equation))


def with_series_value(found: Generating) -> Generating:
    """With the value of the series, if it has no closed form yet and one is found that holds no sum."""
    if found.closed_form is None:
        checkpoint("looking for the value of the series")
        with suppress(UnsupportedError, DivergentSeriesError):
            claim = series_value(found.series)
            if claim is not None and not any(node.head in BINDERS for node in subformulas(claim.formula)):
                conditions = with_assumed(claim.conditions, free_symbols(found.series))
                if not is_excluded(claim.conditions, free_symbols(found.series)):
                    return found._replace(closed_form=claim.formula, conditions=conditions)
    return found


def _differential_operator(recurrent: RecursiveSequence, field: Field) -> list[Rational]:
    """The coefficients of the powers of ``D`` in ``sum(x^(order - i)*p[i](x*D - i))``. ``x`` takes the place of ``n``."""
    variable, x = recurrent.variable, field.generator(recurrent.variable)
    numerators, denominator = over_common_denominator(recurrent.coefficients)
    listed: list[Rational] = []
    for i, p in enumerate(numerators):
        for degree, c in enumerate(coefficients(Rational(p).shifted(variable, -i).numerator, variable)):
            limits.check("order", degree, "the order of the differential equation")
            listed += [field.zero] * (degree + 1 - len(listed))
            for j in range(degree + 1):
                weight = int(fmpz.stirling_s2(degree, j))
                listed[j] += Rational.reduced(c, denominator) * weight * x ** (recurrent.order - i + j)
    return listed


def _rational(value: Terms) -> Any:
    """As an ``fmpq``, or ``None``."""
    if not value:
        return fmpq(0)
    fraction = value[()].as_fraction() if list(value) == [()] else None
    return None if fraction is None else fmpq(fraction.numerator, fraction.denominator)


def _dense(c: Rational, variable: int) -> fmpq_poly:
    return (
        fmpq_poly([p.leading_coefficient() for p in coefficients(c.numerator, variable)])
        / c.denominator.leading_coefficient()
    )


class _PolynomialWriter:
    def __init__(self, name: str) -> None:
        self.x = symbol(name)

    def _rising(self, p: fmpq_poly) -> Formula:
        """With the constant term first, as in a power series."""
        terms = ((i, Fraction(int(c.p), int(c.q))) for i, c in enumerate(p.coeffs()) if c)
        return add(*(multiply(number(c), power(self.x, i) if i else ONE) for i, c in terms))

    def _quotient(self, above: fmpq_poly, below: fmpq_poly) -> Formula:
        """In factors, each with a positive first term."""
        common, factors = above.gcd(below), []
        constant = fmpq(1)
        for p, sign in ((above // common, 1), (below // common, -1)):
            content, listed = p.factor()
            constant *= content**sign
            for factor, e in listed:
                unit = fmpq(factor.denom(), factor.numer().content()) * (1 if _lowest(factor) > 0 else -1)
                constant /= unit ** (e * sign)
                factors.append(power(self._rising(factor * unit), int(e) * sign))
        return multiply(number(Fraction(int(constant.p), int(constant.q))), *factors) if above != 0 else ZERO

    def primitive(self, equation: Sequence[fmpq_poly]) -> list[Formula]:
        scale = lcm(*(int(p.denom()) for p in equation))
        content = reduce(fmpz.gcd, ((p * scale).numer().content() for p in equation))
        unit = fmpq(scale, content) * (1 if _lowest(equation[-1]) > 0 else -1)
        return [self._quotient(p * unit, fmpq_poly([1])) for p in equation]

    def root(self, equation: Sequence[fmpq_poly], first: Sequence[fmpq]) -> Formula | None:
        """The root of a linear or quadratic polynomial that starts with these coefficients."""
        if len(equation) == 2:
            return self._quotient(-equation[0], equation[1])
        if len(equation) > 3:
            return None
        c, b, a = equation
        square, radicand = fmpq_poly([1]), fmpq_poly([1])
        for factor, e in (b * b - 4 * a * c).factor()[1]:
            factor = factor / _lowest(factor)
            square, radicand = square * factor ** (e // 2), radicand * factor ** (e % 2)
        # 2*a*y + b is a multiple of square*sqrt(radicand), and both of these start with 1.
        square *= _lowest(2 * a * fmpq_poly(list(first)) + b)
        plain = self._quotient(-b, 2 * a)
        half = Fraction(1, 2)
        if (2 * a // square.gcd(2 * a)) % radicand == 0:
            return add(
                plain, multiply(self._quotient(square * radicand, 2 * a), power(self._rising(radicand), number(-half)))
            )
        common = b.gcd(square).gcd(a)
        common *= _lowest(square) / _lowest(common) * (1 if b == 0 or _lowest(b) * _lowest(square) < 0 else -1)
        root = multiply(self._quotient(square, common), power(self._rising(radicand), number(half)))
        return multiply(add(self._rising(-b // common), root), self._quotient(common, 2 * a))


def _lowest(p: fmpq_poly) -> fmpq:
    return next(c for c in p.coeffs() if c)
