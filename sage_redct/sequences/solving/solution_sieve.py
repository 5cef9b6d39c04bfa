"""
A quick test, modulo a prime, of whether a recurrence can have a given hypergeometric term times a rational function.

The roots of the extreme coefficients bound the denominator of that function, and the growth at infinity then gives
the degree of its numerator. So some solution, unrolled from a random point, must be a known term times a polynomial
of that degree, whose next difference is zero. The test only spares exact work that would find nothing.
"""

from __future__ import annotations

import random
from collections import Counter
from collections.abc import Mapping, Sequence
from math import comb

from flint import fmpz, nmod_mat, nmod_poly

from ...arithmetic.modular import Specialisation, UnluckyPointError
from ...arithmetic.orbits import Orbits
from ...arithmetic.polynomials import coefficients, degree
from ...arithmetic.rational import Rational
from ...normal_form.regions import class_representative
from ...runtime.budget import checkpoint
from ..unrolling import RecursiveSequence

_LONGEST_WINDOW, _MOST_PRIMES = 3000, 200


class Singularities:
    """
    The roots of the first and the last coefficient, by their class modulo the integers.

    ``roots[a]`` has for each of the two the multiplicity of ``n + a - j`` by ``j``.
    """

    def __init__(self, recurrent: RecursiveSequence) -> None:
        self._order, variable, orbits = recurrent.order, recurrent.variable, Orbits(recurrent.variable)
        self.roots: dict[Rational, tuple[Counter[int], Counter[int]]] = {}
        others: tuple[list[tuple[int, int]], ...] = ([], [])
        for end, c in enumerate((recurrent.coefficients[0], recurrent.coefficients[-1])):
            for place, multiplicity in orbits.factor(c.numerator)[0].items():
                if degree(factor := orbits.polynomial(place), variable) > 1:
                    others[end].append(place)
                    continue
                shift = Rational.reduced(*coefficients(factor, variable))
                a = class_representative(shift)
                self.roots.setdefault(a, (Counter(), Counter()))[end][(a - shift).as_integer() or 0] += multiplicity
        # Whether the denominator of a solution may have a factor that is not linear.
        self.has_other_poles = any(
            orbit == own and last - first >= self._order for orbit, first in others[0] for own, last in others[1]
        )

    def exponent_ranges(self) -> dict[Rational, list[int]]:
        """For each ``a``, the least and greatest exponent that ``gamma(n + a)`` can have."""
        return {a: [-last.total(), first.total()] for a, (first, last) in self.roots.items()}

    def poles(self, a: Rational, exponent: int) -> dict[int, int] | None:
        """By ``j``, a bound on the power of ``n + a - j`` in the denominator that goes with ``gamma(n + a)^exponent``."""
        first, last = self.roots[a]
        marks = [0, 1, *first, *(j + self._order for j in last)]
        if max(marks) - min(marks) > _LONGEST_WINDOW:
            return None
        # Bounds on the valuation of a solution, as it is unrolled from the left and from the right.
        from_left, from_right, found = -exponent, -first.total(), {}
        for j in range(min(marks), max(marks) + 1):
            from_left -= last[j - self._order]
            if order := (-exponent if j <= 0 else 0) - max(from_left, from_right):
                found[j] = order
            from_right += first[j]
        return found


class Sieve:
    """For the solutions whose ratio has a root of a monic ``polynomial`` as its constant."""

    def __init__(
        self, recurrent: RecursiveSequence, singularities: Singularities, polynomial: Sequence[Rational]
    ) -> None:
        self._singularities, self._order = singularities, recurrent.order
        self._factors: dict[tuple[Rational, int], tuple[int, list[nmod_poly]] | None] = {}
        self._rate, draw = 0, random.Random(0)
        for _ in range(_MOST_PRIMES):
            prime = draw.randrange(2**59, 2**60) | 1
            while not fmpz(prime).is_probable_prime():
                prime += 2
            self._at = Specialisation(recurrent.field, recurrent.variable, prime, draw)
            if roots := nmod_poly([self._at.value(c) for c in polynomial], prime).roots():
                self._rate = int(roots[0][0])
                break
        self._start, self._coefficients = (
            draw.randrange(prime),
            [self._at.polynomial(c) for c in recurrent.coefficients],
        )
        # The values of a basis of the solutions at the start and after it.
        self._values = [[int(i == j) for j in range(self._order)] for i in range(self._order)]

    def _unrolled(self, length: int) -> nmod_mat:
        prime, order, values = self._at.prime, self._order, self._values
        while len(values) < length:
            *lower, lead = (c(self._start + len(values) - order) for c in self._coefficients)
            if not lead:
                raise UnluckyPointError
            row = nmod_mat([lower], prime) * nmod_mat(values[-order:], prime) * (-1 / lead)
            values.append(row.entries())
        return nmod_mat(values[:length], prime)

    def _factor(self, a: Rational, exponent: int) -> tuple[int, list[nmod_poly]] | None:
        """The degree of a class's denominator, and the shift quotient of that denominator over the gamma, as two polynomials."""
        if (a, exponent) not in self._factors:
            found, poles = None, self._singularities.poles(a, exponent)
            if poles is not None:
                prime, powers = self._at.prime, Counter({0: -exponent})
                for j, order in poles.items():
                    powers[j - 1] += order
                    powers[j] -= order
                quotient, shift = [nmod_poly([1], prime)] * 2, self._at.value(a)
                for j, e in powers.items():
                    quotient[e < 0] *= nmod_poly([shift - j, 1], prime) ** abs(e)
                found = sum(poles.values()), quotient
            self._factors[a, exponent] = found
        return self._factors[a, exponent]

    def passes(self, exponents: Mapping[Rational, int], excess: int) -> bool:
        """Whether the product of the ``gamma(n + a)^e`` may have a rational multiple of degree at most ``excess`` that is a solution."""
        checkpoint()
        if self._singularities.has_other_poles:
            return True
        factors = [self._factor(a, e) for a, e in exponents.items()]
        count = excess + 1 + sum(factor[0] for factor in factors if factor)
        if not self._rate or None in factors or count > _LONGEST_WINDOW:
            return True
        if count <= 0:
            return False
        prime, equations = self._at.prime, self._order + 1
        above, below = nmod_poly([1], prime), nmod_poly([self._rate], prime)
        for _, quotient in filter(None, factors):
            above, below = above * quotient[0], below * quotient[1]
        try:
            weights = [above(0) ** 0]
            for n in range(self._start, self._start + count + equations - 1):
                weights.append(weights[-1] * above(n) / below(n))
            differences = [(-1) ** i * comb(count, i) % prime for i in range(count + 1)]
            rows = [
                [*[0] * j, *(w * d for w, d in zip(weights[j:], differences)), *[0] * (equations - 1 - j)]
                for j in range(equations)
            ]
            return bool((nmod_mat(rows, prime) * self._unrolled(len(weights))).rank() < self._order)
        except (UnluckyPointError, ZeroDivisionError):
            return True
