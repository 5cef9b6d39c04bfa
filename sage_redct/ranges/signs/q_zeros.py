"""Where a polynomial in the powers of the base can vanish: on finitely many hyperplanes of the exponents."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from ...arithmetic.polynomials import Polynomial, coefficients
from ...arithmetic.q_powers import MixedIndexError, QPowers


def q_witnesses(q: QPowers, irreducible: Polynomial, integers: frozenset[int]) -> Iterator[Polynomial]:
    """Simpler polynomials, one of which vanishes at each integer point where this one does."""
    used = {variable for variable, degree in enumerate(irreducible.degrees()) if degree > 0}
    powers = sorted(y for y in used if q.exponents.get(y) in integers)
    if len(irreducible) == 1:
        return
    if generic := used - integers - {*powers, q.variable}:
        # It vanishes only where all its coefficients in a generic variable do.
        yield min(filter(None, coefficients(irreducible, min(generic))), key=len)
    elif len(exponents := (used & integers) | {q.exponents[y] for y in powers}) == 1:
        (variable,) = exponents
        yield from (q.context.gen(variable) - root for root in q.integer_roots(irreducible, variable))
    elif q.variable is not None and (at_one := irreducible.subs(dict.fromkeys([q.variable, *powers], 1))):
        yield at_one
    elif used & integers:
        raise MixedIndexError(
            "cannot tell where a polynomial vanishes whose variables are both in and outside exponents"
        )
    elif min(irreducible.coeffs()) < 0 < max(irreducible.coeffs()):
        yield from _coincidences(q, irreducible, powers)


def _coincidences(q: QPowers, p: Polynomial, powers: list[int]) -> Iterator[Polynomial]:
    """Two terms must have the same valuation."""
    terms = [(p * 0, p)]  # each as the exponent of the base, and a coefficient
    for y in powers:
        k = q.context.gen(q.exponents[y])
        terms = [(form + j * k, c) for form, part in terms for j, c in enumerate(coefficients(part, y)) if c]
    for (first, c), (second, d) in combinations(terms, 2):
        gap = q.valuation(c) - q.valuation(d)
        if gap.denominator == 1 and (len(terms) > 2 or q.logarithm(-c, d) is not None):
            yield first - second + int(gap)
