"""
The q-hypergeometric solutions of a recurrence in ``y = q^n``.

The ratio of such a term is ``z*y^s`` times a product of polynomials with the constant term 1. Up to shifts, these
divide the extreme coefficients, and the Newton polygons at ``y = 0`` and at infinity give ``z`` and ``s`` (Abramov,
Paule and Petkovšek). The rational factor is then in the kernel that the canonical form finds.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations, product
from math import gcd, lcm, prod
from typing import NamedTuple

from ...arithmetic.orbits import Orbits
from ...arithmetic.polynomials import Polynomial, coefficients, degree, factorisation, pseudo_divide
from ...arithmetic.q_orbits import ORIGIN, QOrbits
from ...arithmetic.rational import Rational, over_common_denominator
from ...normal_form.q_analogues.bases import any_power, base_power, split_power
from ...normal_form.q_analogues.pochhammers import finite_product, q_pochhammer
from ...normal_form.terms import Terms, scaled
from ...ranges.sum_reader import SumReader
from ...reduction.q_form import QCanonicalForm, QDifferenceOperator
from ...runtime.budget import checkpoint, limits
from ...telescoping.q_system import swapped
from ..unrolling import RecursiveSequence

_LARGEST_PERIOD = 12


class Rate(NamedTuple):
    """Solutions whose ratio is about ``z*y^slope`` at one end, for the roots ``z`` of an irreducible polynomial."""

    slope: Fraction
    polynomial: Polynomial


class QSolver:
    """For a recurrence whose extreme coefficients are not zero. In its polynomials the variable stands for ``y``."""

    def __init__(self, reader: SumReader, recurrent: RecursiveSequence) -> None:
        self._algebra, self._field, self._variable = reader.algebra, reader.algebra.field, recurrent.variable
        assert self._field.q is not None
        self._orbits: Orbits = QOrbits(self._variable, self._field.q)
        self._y, self._order = self._field.generator(self._variable), recurrent.order
        self._coefficients, _ = over_common_denominator(map(self._swapped, recurrent.coefficients))
        self._is_mixed = any(degree(c.numerator, self._variable) > 0 for c in recurrent.coefficients)

    def _swapped(self, f: Rational) -> Rational:
        return swapped(self._field, self._variable, f)

    def _rates(self, end: int) -> list[Rate]:
        """At the origin for the end -1, and at infinity for 1. There the base is ignored in the constants."""
        terms = {}
        for i, p in enumerate(self._coefficients):
            if p:
                terms[i] = max(
                    ((j, c) for j, c in enumerate(coefficients(p, self._variable)) if c), key=lambda t: end * t[0]
                )
        found = []
        for slope in {Fraction(terms[i][0] - terms[j][0], j - i) for i, j in combinations(terms, 2)}:
            heights = {i: end * (j + slope * i) for i, (j, _) in terms.items()}
            edge = [i for i, height in heights.items() if height == max(heights.values())]
            steps = {
                i: self._field.q_power(self._field(int(slope * (i - edge[0]) * (i + edge[0] - 1) / 2))) for i in edge
            }
            characteristic = sum(Rational(terms[i][1]) * steps[i] * self._y ** (i - edge[0]) for i in edge)
            assert isinstance(characteristic, Rational)
            factors = factorisation(characteristic.numerator)[1]
            found += [Rate(slope, p) for p, _ in factors if degree(p, self._variable) > 0]
        return found

    def _reduced(self, z: Rational) -> Rational:
        """A constant modulo the powers of the base."""
        split = split_power(self._algebra, z)
        return z if split is None else split[0]

    def _constants(self, end: int) -> set[tuple[int, Rational]] | None:
        """The slopes and constants of all solutions, if they are all rational."""
        rates = self._rates(end)
        if any(slope.denominator > 1 or degree(p, self._variable) > 1 for slope, p in rates):
            return None
        return {(int(slope), self._reduced(-Rational.reduced(*coefficients(p, self._variable)))) for slope, p in rates}

    def _binomial(self, p: Polynomial) -> tuple[int, Rational] | None:
        """The least ``m``, with its ``c``, for which ``p`` divides ``1 - c*y^m``."""
        width = degree(p, self._variable)
        for m in range(width, max(width, _LARGEST_PERIOD) + 1):
            _, (rest,), scale = pseudo_divide([self._y.numerator**m], p, self._variable)
            if degree(rest, self._variable) <= 0:
                return m, Rational.reduced(scale, rest)
        return None

    def moduli(self) -> list[int]:
        """Those on whose residue classes there may be closed forms that the whole sequence lacks."""
        periods = []
        for end in () if self._is_mixed else (-1, 1):
            rates, own = self._rates(end), []
            for slope, p in rates:
                if (binomial := self._binomial(p)) is None:
                    return []
                own.append((slope, lcm(binomial[0], slope.denominator), *binomial))
            signs = {(slope, self._reduced(c)) for slope, _, m, c in own if m == 1}
            is_alternating = any((slope, -c) in signs for slope, c in signs)
            periods.append(lcm(1 + is_alternating, *(period for _, period, _, _ in own)))
        return [lcm(*periods)] if periods and min(periods) > 1 and lcm(*periods) <= _LARGEST_PERIOD else []

    def solutions(self) -> list[Terms]:
        """A basis of the solutions if they are all q-hypergeometric, and otherwise fewer."""
        if self._is_mixed or (first := self._constants(-1)) is None or (last := self._constants(1)) is None:
            return []
        found: list[Terms] = []
        for exponents in self._exponents():
            gain, lead = 0, self._field.one
            for orbit, e in exponents.items():
                lowest, *_, highest = listed = coefficients(self._orbits.polynomial((orbit, 0)), self._variable)
                gain, lead = gain + e * (len(listed) - 1), lead * Rational.reduced(highest, lowest) ** e
            for slope, z in first:
                if (slope + gain, self._reduced(z * lead)) in last:
                    found += self._multiples(self._term(slope, z, exponents))
                    if len(found) >= self._order:
                        return found
        return found

    def _exponents(self) -> Iterator[dict[int, int]]:
        """The powers that each orbit can have in a ratio. Only divisors of binomials give q-Pochhammer symbols."""
        bounds: dict[int, list[int]] = {}
        for end in (0, -1):
            for place, multiplicity in self._orbits.factor(self._coefficients[end])[0].items():
                if place != ORIGIN and self._binomial(self._orbits.polynomial(place)):
                    bounds.setdefault(place[0], [0, 0])[end] += multiplicity
        ranges = [[high - low] if self._order == 1 else range(-low, high + 1) for high, low in bounds.values()]
        limits.check("terms", prod(map(len, ranges)), "the number of products to try for a closed form")
        for choice in sorted(product(*ranges), key=lambda choice: sum(map(abs, choice))):
            checkpoint()
            yield {orbit: e for orbit, e in zip(bounds, choice) if e}

    def _symbols(
        self, exponents: dict[int, int], prefers_factorials: bool
    ) -> list[tuple[int, Rational, Rational, int]]:
        """Powers of symbols ``(start; base)_(step*n)`` whose ratio has these exponents, the widest binomials first."""
        field, left, symbols = self._field, Counter(exponents), []
        assert field.q is not None
        q = field.q_power(field.one)
        while binomials := [
            (b, o) for o, e in left.items() if e and (b := self._binomial(self._orbits.polynomial((o, 0))))
        ]:
            (m, c), orbit = max(
                binomials, key=lambda pair: (pair[0][0], degree(self._orbits.polynomial((pair[1], 0)), self._variable))
            )
            e, j = left[orbit], field.q.logarithm(c.numerator, c.denominator)
            if j is not None and gcd(j, m) == 1 and (prefers_factorials or m == 1):
                step, start, base = m, q, q
            else:
                step, start, base = 1, c if j is None else q ** ((j - 1) % m + 1), q**m
            symbols.append((step, start, base, e))
            for place, count in self._orbits.factor(finite_product(start * self._y**m, base, step).numerator)[
                0
            ].items():
                left[place[0]] -= e * count
        return symbols

    def _term(self, slope: int, z: Rational, exponents: dict[int, int]) -> Terms:
        algebra, n = self._algebra, self._y
        symbols = min((self._symbols(exponents, choice) for choice in (False, True)), key=len)
        return algebra.product(
            [
                any_power(algebra, z, n) if z != 1 else algebra.one,
                base_power(algebra, n * (n - 1) * Fraction(slope, 2)),
                *(algebra.power(q_pochhammer(algebra, n * step, start, base), e) for step, start, base, e in symbols),
            ]
        )

    def _multiples(self, term: Terms) -> list[Terms]:
        """A basis of the solutions that are rational multiples of a term."""
        field, variable, (monomial,) = self._field, self._variable, term
        unit = {monomial: field.one}
        ratio, transport, twisted = self._algebra.shift(unit, variable)[monomial], field.one, []
        for p in self._coefficients:
            twisted.append(Rational(p) * self._swapped(transport))
            transport = transport.shifted(variable) * ratio
        operator = QDifferenceOperator(field, variable, [[[p]] for p in over_common_denominator(twisted)[0]])
        return [scaled(unit, self._swapped(c)) for (c,) in QCanonicalForm(operator, near=[field.one]).kernel()]
