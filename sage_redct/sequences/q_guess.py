"""
A guess of a q-recurrence with no other parameter, from its images modulo a prime at many values of the base.

The exact terms of such a sequence have degrees that grow with the square of the index, and their relations have small ones.
"""

from __future__ import annotations

import random
from fractions import Fraction
from math import isqrt, prod
from operator import mul
from typing import Any

from flint import nmod_mat, nmod_poly

from ..arithmetic.dense import to_dense
from ..arithmetic.modular import PRIME
from ..arithmetic.polynomials import coefficients
from ..arithmetic.rational import Rational, over_common_denominator
from ..runtime.budget import checkpoint, limits
from .unrolling import RecursiveSequence

# The further equations at each value of the base, and the further values that confirm a denominator.
_SPARE = 3


def has_base_alone(longer: RecursiveSequence, begin: int) -> bool:
    q, window = longer.field.q, [longer.value(begin + i) for i in range(longer.order)]
    if q is None or q.variable is None or any(any(terms) for terms in window):
        return False
    functions = [*longer.coefficients, *(c for terms in window for c in terms.values())]
    return all(c.variables() <= {q.variable, longer.variable, q.powers[longer.variable]} for c in functions)


def interpolated_guess(longer: RecursiveSequence, begin: int, order: int, bound: int) -> list[Rational] | None:
    """Coefficients of degree at most ``bound`` in ``q^n``."""
    field, q, draw = longer.field, longer.field.q, random.Random(0)
    assert q is not None and q.variable is not None
    base, y, width = q.variable, q.powers[longer.variable], (order + 1) * (bound + 1)
    window, _ = over_common_denominator(longer.value(begin + i).get((), field.zero) for i in range(longer.order))
    first = [nmod_poly(to_dense(p, base), PRIME) for p in window]
    known = [[nmod_poly(to_dense(p, base), PRIME) for p in coefficients(c.numerator, y)] for c in longer.coefficients]

    def relation(point: int) -> list[int] | None:
        checkpoint()
        *lower, lead = (nmod_poly([p(point) for p in c], PRIME) for c in known)
        values, rows = [p(point) for p in first], []
        for n in range(width + _SPARE):
            power = pow(point, begin + n, PRIME)
            values.append(-sum(map(mul, (c(power) for c in lower), values[n:])) / lead(power))
            row = list(map(int, values[n : n + order + 1]))
            for i in range(width - order - 1):
                row.append(row[i] * power % PRIME)
            rows.append(row)
        echelon, rank = nmod_mat(rows, PRIME).rref()
        free = next((j for j in range(rank) if not echelon[j, j]), rank)
        return [*(int(-echelon[j, free]) for j in range(free)), 1, *[0] * (width - free - 1)] if free < width else None

    points: list[int] = []
    images: list[list[int]] = []
    while True:
        limits.check("degree", len(points), "the degree in the base of a shorter recurrence")
        for _ in range(max(len(points) // 2, 4 * _SPARE)):
            points.append(draw.randrange(2, PRIME))
            if (image := relation(points[-1])) is None:
                return None
            images.append(image)
        if (numerators := _numerators(points, images, draw)) is not None:
            break
    listed = [field.zero] * (order + 1)
    for position, p in enumerate(numerators):
        j, i = divmod(position, order + 1)
        terms = (field.generator(base) ** e * _fraction(int(c)) for e, c in enumerate(p.coeffs()) if c)
        listed[i] += sum(terms, field.zero) * field.generator(y) ** j
    return listed


def _numerators(points: list[int], images: list[list[int]], draw: random.Random) -> list[Any] | None:
    """Rational functions with these values, over their common denominator, if there are enough points."""
    powers = nmod_mat([[pow(x, e, PRIME) for e in range(len(points))] for x in points], PRIME)
    interpolants = [nmod_poly(row, PRIME) for row in powers.solve(nmod_mat(images, PRIME)).transpose().tolist()]
    modulus = prod(nmod_poly([-x, 1], PRIME) for x in points)
    previous, rest = modulus, sum(p * draw.randrange(PRIME) for p in interpolants)
    before, denominator = nmod_poly([], PRIME), nmod_poly([1], PRIME)
    while rest:  # a long quotient in Euclid's algorithm marks the true denominator
        quotient, remainder = divmod(previous, rest)
        if quotient.degree() > _SPARE:
            return [p * denominator * (1 / denominator.leading_coefficient()) % modulus for p in interpolants]
        previous, rest, before, denominator = rest, remainder, denominator, before - quotient * denominator
    return None


def _fraction(residue: int) -> Fraction:
    """The fraction of small height with this residue."""
    previous, rest, before, denominator = PRIME, residue, 0, 1
    while rest > isqrt(PRIME // 2):
        quotient = previous // rest
        previous, rest, before, denominator = (
            rest,
            previous - quotient * rest,
            denominator,
            before - quotient * denominator,
        )
    return Fraction(rest, denominator)
