"""An integrand near 0 as a sum of products: a power of ``X``, binomials, an exponential, logarithms and calls."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import combinations
from math import floor, prod
from typing import NamedTuple, TypeVar

from ...arithmetic.polynomials import coefficients
from ...arithmetic.rational import Rational
from ...formulas.formula import ADD, MULTIPLY, NUMBER, ONE, POWER, SYMBOL, Formula, call, multiply, subformulas, symbol
from ...normal_form.regions import constant_term
from ...runtime.budget import checkpoint, limits
from ..branches import positive_logarithm, positive_power
from ..parameters import Parameters
from ..variables import X, factors, filled, varies

Key = TypeVar("Key")
_MOST_PRODUCTS, _MOST_FACTORS, _HIGHEST_TO_EXPAND = 400, 6, 12


class NoMethodError(Exception):
    """The integrand is not of the shape that this method takes."""


class Monomial(NamedTuple):
    """``coefficient*X^degree``"""

    coefficient: Rational
    degree: Fraction


class Product(NamedTuple):
    """
    ``constant*X^exponent*log(X)^logarithms*exp(sum(growth))`` times ``calls`` and powers.

    The bases of the powers are 1 at 0: ``polynomials`` are irreducible, and ``binomials`` are 1 plus a monomial.
    """

    constant: Formula
    exponent: Rational
    polynomials: tuple[tuple[Rational, Rational], ...] = ()
    binomials: tuple[tuple[Monomial, Rational], ...] = ()
    growth: tuple[Monomial, ...] = ()
    logarithms: int = 0
    calls: tuple[Formula, ...] = ()


def _collected(pairs: Iterable[tuple[Key, Rational]]) -> tuple[tuple[Key, Rational], ...]:
    total: dict[Key, Rational] = {}
    for key, value in pairs:
        total[key] = total[key] + value if key in total else value
    return tuple((key, value) for key, value in total.items() if value)


def _like_terms_added(monomials: Iterable[Monomial]) -> tuple[Monomial, ...]:
    return tuple(Monomial(c, degree) for degree, c in _collected((degree, c) for c, degree in monomials))


def times(left: Product, right: Product) -> Product:
    return Product(
        multiply(left.constant, right.constant),
        left.exponent + right.exponent,
        _collected(left.polynomials + right.polynomials),
        _collected(left.binomials + right.binomials),
        _like_terms_added(left.growth + right.growth),
        left.logarithms + right.logarithms,
        left.calls + right.calls,
    )


class Splitter:
    """For a range from 0 on which no base vanishes, so that each factor of a base keeps the sign that it has at 0."""

    def __init__(self, parameters: Parameters) -> None:
        self.parameters, self.variables, self.field = parameters, parameters.variables, parameters.variables.field
        self.one = Product(ONE, self.field.zero)

    def written(self, monomial: Monomial) -> Formula:
        return filled("c*x^r", c=self.variables.expanded(monomial.coefficient), x=symbol(X), r=monomial.degree)

    def multiplied(self, left: list[Product], right: list[Product]) -> list[Product]:
        checkpoint()
        if len(left) * len(right) > _MOST_PRODUCTS:
            raise NoMethodError
        return [times(a, b) for a in left for b in right]

    def products(self, formula: Formula) -> list[Product]:
        head, args = formula
        if not varies(formula):
            return [self.one._replace(constant=formula)]
        if head == SYMBOL:
            return [self.one._replace(exponent=self.field.one)]
        if head == ADD:
            if all(map(_is_rational, subformulas(formula))):
                return self._rational(self.variables.rational(formula))
            return [product for arg in args for product in self.products(arg)]
        if head == MULTIPLY:
            found = [self.one]
            for arg in args:
                found = self.multiplied(found, self.products(arg))
            return found
        if head == POWER:
            if varies(args[1]):
                return self.products(filled("exp(y*log(b))", b=args[0], y=args[1]))
            return self._power(self.products(args[0]), self.variables.rational(args[1]))
        if (head, len(args)) == ("exp", 1):
            constant, growth = self.phase_and_monomials(args[0])
            return [self.one._replace(constant=call("exp", constant), growth=growth)]
        if (head, len(args)) == ("log", 1):
            return self._logarithm(self._single(self.products(args[0])))
        return [self.one._replace(calls=(formula,))]

    def _rational(self, value: Rational) -> list[Product]:
        if not value:
            return []
        content, parts = factors(value)
        constant, exponent, polynomials = self.field(content), 0, []
        for p, e in parts:
            lowest, *higher = coefficients(p, 0)
            constant *= Rational(lowest or p**0) ** e
            exponent += 0 if lowest else e
            polynomials += [(Rational.reduced(p, lowest), self.field(e))] if lowest and higher else []
        return [Product(self.variables.factored(constant), self.field(exponent), tuple(polynomials))]

    def _single(self, products: list[Product]) -> Product:
        """A base as one product."""
        if len(products) == 1 and not (products[0].calls or products[0].logarithms):
            return products[0]
        monomials = sorted(self._monomials(products), key=lambda own: own.degree)
        if len(monomials) != 2:
            raise NoMethodError
        (c, low), (d, high) = monomials
        return Product(
            self.variables.factored(c), self.field(low), (), ((Monomial(d / c, high - low), self.field.one),)
        )

    def _power(self, products: list[Product], exponent: Rational) -> list[Product]:
        whole = exponent.as_integer()
        if whole is not None and whole >= 0 and (len(products) != 1 or products[0].calls or products[0].logarithms):
            limits.check(
                "rank" if any(own.calls for own in products) else "degree", whole, "an exponent in the integrand"
            )
            found = [self.one]
            for _ in range(whole):
                found = self.multiplied(found, products)
            return found
        base = self._single(products)
        return [
            Product(
                positive_power(self.parameters, self.variables.rational(base.constant), exponent),
                base.exponent * exponent,
                tuple((p, e * exponent) for p, e in base.polynomials),
                tuple((own, e * exponent) for own, e in base.binomials),
                tuple(Monomial(c * exponent, degree) for c, degree in base.growth),
            )
        ]

    def _logarithm(self, base: Product) -> list[Product]:
        write, constant = self.variables.expanded, self.variables.rational(base.constant)
        found = [self.one._replace(constant=positive_logarithm(self.parameters, constant))] * (constant != 1)
        found += [self.one._replace(constant=write(base.exponent), logarithms=1)] * bool(base.exponent)
        found += [Product(write(c), self.field(degree)) for c, degree in base.growth]
        binomials = list(base.binomials)
        for exponent in dict.fromkeys(e for _, e in base.polynomials):
            for monomial, _ in self._grouped([pair for pair in base.polynomials if pair[1] == exponent]):
                binomials.append((monomial, exponent))
        return found + [
            Product(write(e), self.field.zero, calls=(call("_log1p", self.written(w)),)) for w, e in binomials
        ]

    def _monomials(self, products: list[Product]) -> tuple[Monomial, ...]:
        found = []
        for product in (own for each in products for own in self.by_binomials(each)):
            degree = product.exponent.as_fraction()
            if degree is None or any(product[2:]):
                raise NoMethodError
            found.append(Monomial(self.variables.normalised(product.constant), degree))
        return _like_terms_added(found)

    def phase_and_monomials(self, formula: Formula) -> tuple[Formula, tuple[Monomial, ...]]:
        """A sum of monomials, with its constant term apart."""
        found = self._monomials(self.products(formula))
        constant = next((c for c, degree in found if not degree), self.field.zero)
        return self.variables.expanded(constant), tuple(own for own in found if own.degree)

    def monomial(self, formula: Formula) -> Monomial:
        found = self._monomials(self.products(formula))
        if len(found) != 1 or not found[0].degree:
            raise NoMethodError
        return found[0]

    def _grouped(
        self, powers: list[tuple[Rational, Rational]]
    ) -> Iterator[tuple[Monomial, tuple[tuple[Rational, Rational], ...]]]:
        """Powers in groups whose bases multiply to a binomial, and whose exponents differ by integers."""
        while powers:
            if len(powers) > _MOST_FACTORS:
                raise NoMethodError
            for group in (own for size in range(len(powers), 0, -1) for own in combinations(powers, size)):
                base = prod((p for p, _ in group), start=self.field.one)
                _, *middle, lead = coefficients(base.numerator, 0)
                if not any(middle) and all((e - group[0][1]).as_integer() is not None for _, e in group):
                    yield Monomial(Rational.reduced(lead, base.denominator), Fraction(len(middle) + 1)), group
                    powers = [pair for pair in powers if pair not in group]
                    break
            else:
                raise NoMethodError

    def by_binomials(self, product: Product) -> list[Product]:
        """A product as a sum of products with no polynomials."""
        natural = [(p, whole) for p, e in product.polynomials if (whole := e.as_integer() or 0) > 0]
        natural = [(p, e) for p, e in natural if e <= _HIGHEST_TO_EXPAND or len(p.numerator) > 2]
        others = [(p, e) for p, e in product.polynomials if (p, e) not in natural]
        numerator, binomials = prod((p**e for p, e in natural), start=self.field.one), list(product.binomials)
        for monomial, group in self._grouped(others):
            lowest = min((e for _, e in group), key=lambda e: floor(constant_term(e)))
            binomials.append((monomial, lowest))
            numerator *= prod((p ** ((e - lowest).as_integer() or 0) for p, e in group), start=self.field.one)
        rest = product._replace(polynomials=(), binomials=_collected(binomials))
        terms = [
            Product(self.variables.factored(Rational.reduced(c, numerator.denominator)), self.field(i))
            for i, c in enumerate(coefficients(numerator.numerator, 0))
            if c
        ]
        return self.multiplied([rest], terms)


def _is_rational(node: Formula) -> bool:
    if node.head == POWER and node.args[1].head == NUMBER and node.args[1].args[0].denominator == 1:
        return True
    return node.head in (ADD, MULTIPLY, SYMBOL) or not varies(node)
