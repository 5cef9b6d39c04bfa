"""
Expressions in normal form: sums of products of atoms, with rational functions as coefficients.

Related pieces share their atoms: ``gamma(k + 3)`` is a polynomial times ``gamma(k + 1)``, and
``bessel_J(k + 1, x)`` a combination of ``bessel_J(k, x)`` and its derivative. So the monomials of a
summand and of its shifts and derivatives are the basis of its module.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Mapping, Sequence
from math import comb, prod
from typing import Any

from ..arithmetic.linear.matrices import sum_of_products
from ..arithmetic.polynomials import Polynomial
from ..arithmetic.rational import Rational, over_common_denominator
from ..errors import RedctError
from ..formulas.formula import Formula
from ..runtime.budget import limits

# The class of algebra.py, which is built on this module.
Algebra = Any
Replacements = Mapping[int, Rational]


class Atom(ABC):
    """One factor of a monomial. An algebra makes each atom once, and numbers it."""

    number: int
    # The variables of the field on which it depends.
    variables: frozenset[int]
    # Atoms of one group, the powers of one base, merge in a product.
    group: Hashable = None
    # Whether its reciprocal is D-finite too.
    is_hypergeometric = False

    @abstractmethod
    def substituted(self, algebra: Algebra, replacements: Replacements) -> Terms: ...

    @abstractmethod
    def derivative(self, algebra: Algebra, variable: int) -> Terms: ...

    @abstractmethod
    def formula(self, algebra: Algebra) -> Formula: ...

    def merged(self, algebra: Algebra, factors: list[tuple[Atom, int]]) -> Terms:
        """The product of powers of atoms of this one's group."""
        raise NotImplementedError

    def split(self, algebra: Algebra, variable: int) -> tuple[Terms, Terms] | None:
        """The atom as a product of a part with the variable and one without, if it is such a product."""
        return None

    def split_constant(self, algebra: Algebra) -> tuple[Terms, Terms]:
        """The atom as the product of a part that the operators change and a constant."""
        return algebra.single(self), algebra.one

    def symbols_needed(self, algebra: Algebra) -> list[Formula]:
        """The symbols of a field in which this atom lies, or at least comes nearer to lying."""
        return [*algebra.symbol_formulas, self.formula(algebra)]


# Atoms by increasing number, with nonzero exponents.
Monomial = tuple[tuple[Atom, int], ...]
# Nonzero coefficients by monomial.
Terms = dict[Monomial, Rational]


def check_expansion(p: Polynomial, q: Polynomial) -> None:
    """Limit the number of terms in a product of two polynomials, before it is worked out."""
    if len(p) * len(q) > limits.terms:
        degrees = [int(a + b) for a, b in zip(p.degrees(), q.degrees()) if a + b]
        simplex = comb(int(p.total_degree() + q.total_degree()) + len(degrees), len(degrees))
        count = min(len(p) * len(q), simplex, prod(d + 1 for d in degrees))
        limits.check("terms", count, "the number of terms in a product")


def scalar(c: Rational) -> Terms:
    return {(): c} if c else {}


def total(parts: Iterable[Terms]) -> Terms:
    collected: Terms = {}
    for part in parts:
        for monomial, c in part.items():
            if monomial in collected:
                check_expansion(collected[monomial].denominator, c.denominator)
                c = collected[monomial] + c
            collected[monomial] = c
    return {monomial: c for monomial, c in collected.items() if c}


def scaled(terms: Terms, factor: Rational | int) -> Terms:
    return {monomial: c * factor for monomial, c in terms.items()} if factor else {}


def combination(pairs: Sequence[tuple[Rational, Terms]]) -> Terms:
    """The sum of ``factor*terms``. Where many of them meet in a monomial, it is reduced once and not after each."""
    divisor, count = None, len({monomial for _, terms in pairs for monomial in terms})
    if count > 1 and sum(len(terms) for _, terms in pairs) > 3 * count:  # the factors' denominators are met only once
        numerators, denominator = over_common_denominator(factor for factor, _ in pairs)
        pairs, divisor = [(Rational(p), terms) for p, (_, terms) in zip(numerators, pairs)], Rational(denominator)
    by_monomial: dict[Monomial, list[tuple[Rational, Rational]]] = {}
    for factor, terms in pairs:
        for monomial, c in terms.items():
            check_expansion(factor.denominator, c.denominator)
            by_monomial.setdefault(monomial, []).append((factor, c))
    sums = {monomial: value for monomial, parts in by_monomial.items() if (value := sum_of_products(parts))}
    return sums if divisor is None else scaled(sums, divisor.inverse())


def difference(left: Terms, right: Terms) -> Terms:
    return total([left, scaled(right, -1)])


def monomial_variables(monomial: Monomial) -> frozenset[int]:
    return frozenset().union(*(atom.variables for atom, _ in monomial))


def monomial_order(monomial: Monomial) -> list[tuple[int, int]]:
    return [(atom.number, exponent) for atom, exponent in monomial]


class FactorError(Exception):
    """A fault in the factor being read. The reader, which knows the factor, turns it into an error of ``kind``."""

    def __init__(self, kind: type[RedctError], reason: str) -> None:
        super().__init__(reason)
        self.kind, self.reason = kind, reason
