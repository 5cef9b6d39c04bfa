"""Arithmetic in an Ore algebra over a field of rational functions."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ..arithmetic.polynomials import without_content
from ..arithmetic.rational import Field, Rational, over_common_denominator
from ..runtime.budget import checkpoint
from .kinds import generator
from .monomials import Exponents, grevlex, raised

# Nonzero coefficients, which stand on the left, by monomial.
OrePolynomial = dict[Exponents, Rational]


def collected(terms: Iterable[tuple[Exponents, Rational]]) -> OrePolynomial:
    total: OrePolynomial = {}
    for monomial, c in terms:
        total[monomial] = total[monomial] + c if monomial in total else c
    return {monomial: c for monomial, c in total.items() if c}


def as_operator(listed: Iterable[Rational]) -> OrePolynomial:
    """The operator in one generator with these coefficients, from the constant one on."""
    return {(i,): c for i, c in enumerate(listed) if c}


def plus_multiple(left: OrePolynomial, factor: Rational, right: OrePolynomial) -> OrePolynomial:
    return collected([*left.items(), *((monomial, factor * c) for monomial, c in right.items())])


def leading_monomial(operator: OrePolynomial) -> Exponents:
    return max(operator, key=grevlex)


def primitive_part(operator: OrePolynomial) -> OrePolynomial:
    """The multiple of a nonzero operator with coprime polynomial coefficients, the leading one positive."""
    numerators, _ = without_content(over_common_denominator(operator.values())[0])
    return with_positive_lead({monomial: Rational(p) for monomial, p in zip(operator, numerators)})


def with_positive_lead(operator: OrePolynomial) -> OrePolynomial:
    """The sign that makes the first term of highest total degree in the leading coefficient positive."""
    _, lead = max(operator[leading_monomial(operator)].numerator.terms(), key=lambda term: sum(term[0]))
    if lead > 0:
        return operator
    return {monomial: -c for monomial, c in operator.items()}


class OreRing:
    """The algebra with generators named like ``Sn`` and ``Dx``."""

    def __init__(self, field: Field, names: Sequence[str]) -> None:
        self.field, self.names = field, tuple(names)
        self.generators = [generator(field, name) for name in names]
        self.unit: Exponents = (0,) * len(self.names)

    def scalar(self, c: Rational) -> OrePolynomial:
        return {self.unit: c} if c else {}

    def applied_to_scalar(self, monomial: Exponents, c: Rational) -> Rational:
        for kind, exponent in zip(self.generators, monomial):
            for _ in range(exponent):
                c = kind.on_scalar(c)
        return c

    def generator_times(self, position: int, operator: OrePolynomial) -> OrePolynomial:
        kind = self.generators[position]
        moved = [(raised(monomial, position), kind.twist(c)) for monomial, c in operator.items()]
        return collected([*moved, *((monomial, kind.drift(c)) for monomial, c in operator.items())])

    def monomial_times(self, monomial: Exponents, operator: OrePolynomial) -> OrePolynomial:
        for position, exponent in enumerate(monomial):
            for _ in range(exponent):
                checkpoint()
                operator = self.generator_times(position, operator)
        return operator

    def product(self, left: OrePolynomial, right: OrePolynomial) -> OrePolynomial:
        return collected(
            (m, c * d) for monomial, c in left.items() for m, d in self.monomial_times(monomial, right).items()
        )
