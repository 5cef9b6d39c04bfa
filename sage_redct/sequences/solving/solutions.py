"""
The solutions of a recurrence among products of a hypergeometric term and harmonic numbers or a Lucas sequence.

The possible hypergeometric terms are finitely many up to rational factors (Petkovšek; van Hoeij). The
rational factors are the kernel of a matrix difference operator, which the canonical form finds.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import combinations, combinations_with_replacement, islice, product
from math import comb
from typing import Any, NamedTuple

from ...arithmetic.linear.matrices import identity, shifted_vector, times
from ...arithmetic.polynomials import Polynomial, coefficients, degree, factorisation, leading_coefficient
from ...arithmetic.rational import Rational, over_common_denominator
from ...formulas.parser import parse
from ...normal_form.closure import closure, matrix
from ...normal_form.gammas import rising_factorial, rising_product
from ...normal_form.powers import raised
from ...normal_form.regions import class_representative, constant_term
from ...normal_form.special import Special
from ...normal_form.terms import Terms, difference, scaled
from ...ranges.sum_reader import SumReader
from ...ranges.writing.lucas_sequences import LUCAS_SEQUENCE, has_rational_angle
from ...reduction.canonical_form import CanonicalForm
from ...reduction.difference_operator import DifferenceOperator
from ...runtime.budget import checkpoint, limits
from ..unrolling import RecursiveSequence
from .constant_coefficients import sum_over_roots
from .solution_sieve import Sieve, Singularities

_LARGEST_FIBONACCI_STEP, _MOST_HARMONIC_PRODUCTS = 24, 48


class Edge(NamedTuple):
    """
    Solutions whose ratio is about ``z*n^slope``, for the roots ``z`` of a monic irreducible ``polynomial``.

    It lists its coefficients from the constant one up. There are ``dimension`` such solutions.
    """

    slope: Fraction
    polynomial: list[Rational]
    dimension: int


def powers_of_root(polynomial: list[Rational]) -> Iterator[list[Rational]]:
    """The remainders of 1, z, z^2, ... modulo a monic polynomial."""
    *lower, one = polynomial
    remainder = [one * int(i == 0) for i in range(len(lower))]
    while True:
        yield remainder
        remainder = [a - remainder[-1] * c for a, c in zip([one * 0, *remainder], lower)]


def _exponent_choices(ranges: dict[Rational, list[int]], total: int, growth: Rational) -> Iterator[dict[Rational, int]]:
    """
    Exponents ``e`` in their ranges, the smallest first, that add up to ``total`` with ``sum(a*e) - growth`` an integer.

    The classes are split in two halves, whose choices are matched by what they add up to.
    """
    halves: tuple[list[Rational], list[Rational]] = [], []
    sizes = [1, 1]
    for a, (low, high) in ranges.items():
        halves[smaller := sizes[1] < sizes[0]].append(a)
        sizes[smaller] *= high - low + 1
    limits.check("terms", sizes[0] * sizes[1] // 100, "a hundredth of the products of gammas to try for a closed form")

    def by_sums(half: list[Rational], count: int, rest: Rational, sign: int) -> dict[Any, list[tuple[int, ...]]]:
        grouped: dict[Any, list[tuple[int, ...]]] = {(count, class_representative(rest)): [()]}
        for a in half:
            previous, grouped = grouped, {}
            for ((own, value), choices), e in product(previous.items(), range(ranges[a][0], ranges[a][1] + 1)):
                checkpoint()
                key = own + sign * e, class_representative(value + a * (sign * e)) if e else value
                grouped.setdefault(key, []).extend((*choice, e) for choice in choices)
        return grouped

    left, right = by_sums(halves[0], 0, growth * 0, 1), by_sums(halves[1], total, growth, -1)
    count = sum(len(choices) * len(right.get(key, ())) for key, choices in left.items())
    limits.check("terms", count, "the number of products of gammas to try for a closed form")
    order = [[*halves[0], *halves[1]].index(a) for a in ranges]
    joined = (first + second for key, choices in left.items() for second in right.get(key, ()) for first in choices)
    for exponents in sorted(([e[i] for i in order] for e in joined), key=lambda e: (sum(map(abs, e)), e)):
        yield dict(zip(ranges, exponents))


class Solver:
    """Solutions, as normal forms, of a recurrence whose extreme coefficients are not zero."""

    def __init__(self, reader: SumReader, recurrent: RecursiveSequence) -> None:
        self.reader, self.algebra, self.field = reader, reader.algebra, reader.algebra.field
        self.recurrent, self.variable = recurrent, recurrent.variable
        self.n = self.field.generator(self.variable)
        self._singularities = Singularities(recurrent)
        self._exponent_ranges = self._singularities.exponent_ranges()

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
            for factor, multiplicity in factorisation(characteristic)[1]:
                if degree(factor, self.variable) > 0:
                    *lower, lead = coefficients(factor, self.variable)
                    monic = [*(Rational.reduced(c, lead) for c in lower), self.field.one]
                    found.append(Edge(slope, monic, int(multiplicity) * len(lower)))
        return sorted(found, key=lambda edge: edge.dimension)

    def _exponents_at_infinity(self, edge: Edge) -> list[tuple[Rational, int]]:
        """
        The rational functions ``e`` for which a formal solution starts with ``gamma(n)^slope*z^n*n^e``.

        Each is the largest of its class modulo the integers, and comes with the number of solutions in the class.
        """
        field, variable, order, slope = self.field, self.variable, self.recurrent.order, int(edge.slope)
        twisted = [c * rising_product(self.n, i) ** slope for i, c in enumerate(self.recurrent.coefficients)]
        numerators, _ = over_common_denominator(twisted)
        # The coefficient of each power of the difference operator, by the powers of z modulo the polynomial.
        powers = list(islice(powers_of_root(edge.polynomial), order + 1))
        leading = {}
        for t, j in product(range(order + 1), range(len(edge.polynomial) - 1)):
            c = sum((Rational(p) * powers[i][j] * comb(i, t) for i, p in enumerate(numerators)), field.zero)
            if c:
                lead = Rational.reduced(leading_coefficient(c.numerator, variable), c.denominator)
                leading[t, j] = (degree(c.numerator, variable) - t, lead * rising_product(self.n - t + 1, t))
        top = max(gain for gain, _ in leading.values())
        indicial = field.zero.numerator
        for component in range(len(edge.polynomial) - 1):
            terms = (term for (_, j), (gain, term) in leading.items() if j == component and gain == top)
            indicial = indicial.gcd(sum(terms, field.zero).numerator)
        classes: dict[Rational, tuple[Rational, int]] = {}
        for factor, multiplicity in factorisation(indicial)[1]:
            if degree(factor, variable) == 1:
                e = -Rational.reduced(*coefficients(factor, variable))
                largest, count = classes.get(own := class_representative(e), (e, 0))
                classes[own] = max(e, largest, key=constant_term), count + int(multiplicity)
        return list(classes.values())

    def _read(self, text: str, **values: Rational) -> Terms:
        return self.reader.read(parse(text), {"n": self.n, **values})

    def _gamma_exponents(self, edge: Edge, at_infinity: Rational) -> Iterator[dict[Rational, int]]:
        """The products of gammas that may be a solution up to a rational function, with this exponent at infinity."""
        ranges, sieve = self._exponent_ranges, Sieve(self.recurrent, self._singularities, edge.polynomial)
        for exponents in _exponent_choices(ranges, int(edge.slope), at_infinity):
            excess = (at_infinity - sum((a * e for a, e in exponents.items() if e), self.field.zero)).as_integer()
            if excess is not None and sieve.passes(exponents, excess):
                yield exponents

    def may_have_hypergeometric_solution(self, edge: Edge) -> bool:
        """On an edge of integer slope, and over the field of its roots."""
        return any(True for e, _ in self._exponents_at_infinity(edge) for _ in self._gamma_exponents(edge, e))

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
        if len(polynomial) > 3:
            return sum_over_roots(self.reader, self.n, polynomial)
        q, p = polynomial[0], -polynomial[1]
        if has_rational_angle(p, q) and (q.as_fraction() or 0) <= 0:
            return None  # cases by residue read better
        lucas, previous = 1, 2
        for step in range(1, _LARGEST_FIBONACCI_STEP + 1):
            if p * p / q == (-1) ** step * lucas**2:
                return self._read(f"c^n*fibonacci({step}*n)", c=p / lucas)
            lucas, previous = lucas + previous, lucas
        if q == 1 and p.variables():
            return self._read("chebyshev_U(n, x)", x=p / 2)
        return self.reader.family(LUCAS_SEQUENCE).basis((self.n, p, q))[0]

    def solutions(self, edge: Edge) -> list[Terms]:
        """A basis of the solutions on an edge if they all have closed forms, and otherwise fewer."""
        factor = self._constant_coefficient_factor(edge.polynomial) if edge.slope.denominator == 1 else None
        if factor is not None and not any(self.variable in c.variables() for c in self.recurrent.coefficients):
            return self._with_constant_coefficients(edge, factor)
        classes, width = self._exponents_at_infinity(edge) if factor is not None else [], len(edge.polynomial) - 1
        if sum(count for _, count in classes) * width < edge.dimension:
            return []
        terms, found = [], list[Terms]()
        for at_infinity, count in classes:
            known = len(found)
            for exponents in self._gamma_exponents(edge, at_infinity):
                gammas = (self.algebra.power(self._rising(a), e) for a, e in exponents.items() if e)
                term = self.algebra.multiply(factor or {}, self.algebra.product(gammas))
                if multiples := self._solutions_in([term]):
                    terms.append(term)
                    found += multiples
                    if len(found) - known >= count * width:
                        break
            if len(found) == known:  # harmonic numbers bring no new exponent
                return []
        if len(found) >= edge.dimension:
            return found
        most_factors = max(count for _, count in classes) - 1
        deepest = max((max(-low, high) for low, high in self._exponent_ranges.values()), default=0)
        plain = len(found)
        for shifts in self._psi_shifts() if terms else ():
            count, last_gain = plain, 0
            for weight in range(1, deepest * most_factors + 1):
                products = self._harmonic_products(weight, min(weight, deepest), most_factors, shifts)
                # Taking one factor off a solution leaves a solution, so the weights that bring new ones have no wider gap.
                if weight > last_gain + deepest or len(products) > _MOST_HARMONIC_PRODUCTS:
                    break
                found = [
                    s for term in terms for s in self._solutions_in([self.algebra.multiply(term, p) for p in products])
                ]
                if len(found) >= edge.dimension:
                    return list(map(self._without_constants, found))
                count, last_gain = len(found), weight if len(found) > count else last_gain
        return found

    def _with_constant_coefficients(self, edge: Edge, factor: Terms) -> list[Terms]:
        """The shifts of one solution, times the powers of ``n`` below the multiplicity of its roots."""
        shifts = [factor]
        while len(shifts) < len(edge.polynomial) - 1:
            shifts.append(self.algebra.shift(shifts[-1], self.variable))
        return [scaled(terms, self.n**j) for j in range(edge.dimension // len(shifts)) for terms in shifts]

    def _without_constants(self, solution: Terms) -> Terms:
        """The solution with ``psi(n + a) - psi(a)``, which has rational values, for each ``psi(n + a)``."""
        algebra, at_zero = self.algebra, {self.variable: self.field.zero}
        atoms = (atom for monomial in solution for atom, _ in monomial if isinstance(atom, Special))
        psis = (atom for atom in atoms if atom.family.function.name == "psi")
        return algebra.with_atoms(
            solution, {psi: difference(algebra.single(psi), psi.substituted(algebra, at_zero)) for psi in psis}
        )

    def _psi_shifts(self) -> list[list[Rational]]:
        """None at first; then the shifts ``a`` of the singularities for which ``psi(n + a)`` is no harmonic number."""
        others = [a for a in self._exponent_ranges if (2 * a).as_integer() is None]
        return [[], others] if others else [[]]

    def _harmonic_products(self, weight: int, deepest: int, most_factors: int, shifts: list[Rational]) -> list[Terms]:
        """The products of harmonic numbers that the singularities allow, whose orders add up to at most ``weight``."""
        steps = sorted({1, *(fraction.denominator for a in self._exponent_ranges if (fraction := a.as_fraction()))})
        sums = []
        for s in range(1, deepest + 1):
            sums += [
                (s, self._read(f"harmonic_number({c}*n, {s})")) for c in ([1, 2] if shifts else steps) if c in steps
            ]
            sums += [(s, self._read("psi(n + a)" if s == 1 else f"psi({s - 1}, n + a)", a=a)) for a in shifts]
        choices = (
            choice
            for size in range(min(most_factors, weight) + 1)
            for choice in combinations_with_replacement(sums, size)
        )
        light = islice(
            (choice for choice in choices if sum(s for s, _ in choice) <= weight), _MOST_HARMONIC_PRODUCTS + 1
        )
        return [self.algebra.product(terms for _, terms in choice) for choice in light]

    def _solutions_in(self, generators: Sequence[Terms]) -> list[Terms]:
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
