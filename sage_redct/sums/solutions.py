"""
The solutions of a recurrence among products of a hypergeometric term and harmonic numbers or a Lucas sequence.

The possible hypergeometric terms are finitely many up to rational factors (Petkovšek; van Hoeij). The
rational factors are the kernel of a matrix difference operator, which the canonical form finds.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import combinations, combinations_with_replacement, product
from math import ceil, prod
from typing import NamedTuple

from ..arithmetic.matrices import identity, shifted_vector, times
from ..arithmetic.polynomials import Polynomial, coefficients, degree, leading_coefficient
from ..arithmetic.rational import Rational, over_common_denominator
from ..budget import checkpoint, limits
from ..formulas.parser import parse
from ..reduction.canonical_form import CanonicalForm
from ..reduction.difference_operator import DifferenceOperator
from ..summands.closure import closure, matrix
from ..summands.gammas import rising_factorial
from ..summands.powers import raised
from ..summands.regions import constant_term
from ..summands.terms import Terms
from .lucas_sequences import LUCAS_SEQUENCE, has_rational_angle
from .recurrent import Recurrent
from .sum_reader import SumReader

_LARGEST_FIBONACCI_STEP, _MOST_HARMONIC_PRODUCTS = 24, 48


class Edge(NamedTuple):
    """Solutions whose ratio is about ``z*n^slope``, for the roots ``z`` of an irreducible polynomial with these coefficients."""

    slope: Fraction
    polynomial: list[Rational]


class Solver:
    """Solutions, as normal forms, of a recurrence whose extreme coefficients are not zero."""

    def __init__(self, reader: SumReader, recurrent: Recurrent) -> None:
        self.reader, self.algebra, self.field = reader, reader.algebra, reader.algebra.field
        self.recurrent, self.variable = recurrent, recurrent.variable
        self.n = self.field.generator(self.variable)
        self._exponent_ranges = self._local_exponents()

    def _local_exponents(self) -> dict[Rational, list[int]]:
        """For each ``a`` modulo the integers, the least and greatest exponent that ``gamma(n + a)`` can have."""
        ranges: dict[Rational, list[int]] = {}
        for end, c in ((1, self.recurrent.coefficients[0]), (0, self.recurrent.coefficients[-1])):
            for factor, multiplicity in c.numerator.factor()[1]:
                if degree(factor, self.variable) == 1:
                    root = Rational.reduced(*coefficients(factor, self.variable))
                    ranges.setdefault(root - (ceil(constant_term(root)) - 1), [0, 0])[end] += int(multiplicity) * (
                        2 * end - 1
                    )
        return ranges

    def edges(self) -> list[Edge]:
        """The edges of the Newton polygon at infinity."""
        points = {i: p for i, p in enumerate(over_common_denominator(self.recurrent.coefficients)[0]) if p}
        degrees, found = {i: degree(p, self.variable) for i, p in points.items()}, []
        for slope in sorted({Fraction(degrees[i] - degrees[j], j - i) for i, j in combinations(points, 2)}):
            heights = {i: d + slope * i for i, d in degrees.items()}
            top = [i for i, height in heights.items() if height == max(heights.values())]
            characteristic: Polynomial = sum(
                leading_coefficient(points[i], self.variable) * self.n.numerator ** (i - top[0]) for i in top
            )
            for factor, _ in characteristic.factor()[1]:
                if degree(factor, self.variable) > 0:
                    *lower, lead = coefficients(factor, self.variable)
                    found.append(Edge(slope, [*(Rational.reduced(c, lead) for c in lower), self.field.one]))
        return found

    def _read(self, text: str, **values: Rational) -> Terms:
        return self.reader.read(parse(text), {"n": self.n, **values})

    def _gamma_products(self, slope: int) -> Iterator[Terms]:
        ranges = self._exponent_ranges
        choices = [range(low, high + 1) for low, high in ranges.values()]
        limits.check("terms", prod(map(len, choices)), "the number of products of gammas to try for a closed form")
        for exponents in sorted((e for e in product(*choices) if sum(e) == slope), key=lambda e: sum(map(abs, e))):
            yield self.algebra.product(self.algebra.power(self._rising(a), e) for a, e in zip(ranges, exponents))

    def _rising(self, a: Rational) -> Terms:
        """``a*(a + 1)*...*(a + n - 1)``. For ``a = -b`` it is a falling factorial, which stays finite at natural numbers ``b``."""
        if a.variables() and max((a - constant_term(a)).numerator.coeffs()) < 0:
            return self._read(
                "(-1)^n*falling_factorial(b, n)", b=constant_term(a) - a if a.denominator.is_one() else -a
            )
        return rising_factorial(self.algebra, a, self.n)

    def _constant_coefficient_factor(self, polynomial: list[Rational]) -> Terms | None:
        """A solution of the recurrence with this characteristic polynomial, in the plainest functions."""
        if len(polynomial) == 2:
            return raised(self.algebra, -polynomial[0], self.n)
        q, p = polynomial[0], -polynomial[1]
        if len(polynomial) > 3 or (has_rational_angle(p, q) and not (p and (q.as_fraction() or 0) > 0)):
            return None  # cases by residue read better
        lucas, previous = 1, 2
        for step in range(1, _LARGEST_FIBONACCI_STEP + 1):
            if p * p / q == (-1) ** step * lucas**2:
                return self._read(f"c^n*fibonacci({step}*n)", c=p / lucas)
            lucas, previous = lucas + previous, lucas
        if q == 1 and p.variables():
            return self._read("chebyshev_U(n, x)", x=p / 2)
        return self.reader.family(LUCAS_SEQUENCE).basis((self.n, p, q))[0]

    def families(self) -> Iterator[tuple[Terms, list[Terms]]]:
        """Each term that has rational multiples among the solutions, with a basis of those."""
        for slope, polynomial in self.edges():
            factor = self._constant_coefficient_factor(polynomial) if slope.denominator == 1 else None
            if factor is not None:
                for gammas in self._gamma_products(int(slope)):
                    term = self.algebra.multiply(factor, gammas)
                    if found := self.solutions_in([term]):
                        yield term, found

    def harmonic_products(self) -> Iterator[list[Terms]]:
        """Ever larger lists of products of the harmonic numbers that the singularities allow."""
        order, shifts = self.recurrent.order, list(self._exponent_ranges)
        steps = sorted({1, *(fraction.denominator for a in shifts if (fraction := a.as_fraction()))})
        deepest = max((max(-low, high) for low, high in self._exponent_ranges.values()), default=0)
        for with_psi in (False, True):
            others = [a for a in shifts if (2 * a).as_integer() is None] if with_psi else []
            for weight in range(1, deepest * (order - 1) + 1) if others or not with_psi else ():
                sums = [
                    (s, self._read(f"harmonic_number({c}*n, {s})"))
                    for s in range(1, min(weight, deepest) + 1)
                    for c in steps
                ]
                for s, a in product(range(1, min(weight, deepest) + 1), others):
                    psi = "psi({})" if s == 1 else f"psi({s - 1}, {{}})"
                    sums.append((s, self._read(f"{psi.format('n + a')} - {psi.format('a')}", a=a)))
                choices = [
                    choice
                    for size in range(min(order - 1, weight) + 1)
                    for choice in combinations_with_replacement(sums, size)
                    if sum(s for s, _ in choice) <= weight
                ]
                if len(choices) > _MOST_HARMONIC_PRODUCTS:
                    break
                yield [self.algebra.product(terms for _, terms in choice) for choice in choices]

    def solutions_in(self, generators: Sequence[Terms]) -> list[Terms]:
        """A basis of the solutions in the module that some expressions generate."""
        algebra, field, variable = self.algebra, self.field, self.variable
        checkpoint()
        images = closure(
            algebra,
            (monomial for terms in generators for monomial in terms),
            [partial(algebra.shift, variable=variable)],
        )
        basis = list(images)
        shift, transport, blocks = matrix(algebra, images, basis, 0), identity(field, len(basis)), []
        for c in self.recurrent.coefficients:
            blocks.append([[c * entry for entry in row] for row in transport])
            transport = [times(shifted_vector(row, variable), shift) for row in transport]
        entries = iter(over_common_denominator(entry for block in blocks for row in block for entry in row)[0])
        operator = DifferenceOperator(
            field, variable, [[[next(entries) for _ in basis] for _ in basis] for _ in blocks]
        )
        return [
            {monomial: c for monomial, c in zip(basis, vector) if c}
            for vector in CanonicalForm(operator, near=[field.one]).kernel()
        ]
