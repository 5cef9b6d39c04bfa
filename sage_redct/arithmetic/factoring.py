"""
Factoring polynomials, with short cuts for the two kinds in several variables on which FLINT is slow.

Denominators are mostly products of many linear forms, which one image modulo a prime reveals. Large values are mostly
irreducible, which one image over the integers proves. What is left goes to FLINT.
"""

from __future__ import annotations

import random
from fractions import Fraction
from math import lcm
from typing import Any

from flint import fmpq_mpoly, fmpq_mpoly_ctx, nmod_poly

from .dense import to_dense

# An fmpz_mpoly.
Polynomial = Any
Factorisation = tuple[Any, list[tuple[Polynomial, int]]]

# The total degree above which the short cuts are tried, and the number of terms for the second one.
SHORT_CUTS_ABOVE, IRREDUCIBLE_ABOVE = 9, 40
_PRIME, _LARGEST_COEFFICIENT = 2**61 - 1, 2**20


def factorisation(p: Polynomial) -> Factorisation:
    """The signed content, and the irreducible factors with their multiplicities."""
    if p.total_degree() == 1:
        content = p.content() * (1 if p.leading_coefficient() > 0 else -1)
        return content, [(p / content, 1)]
    if len(p) <= SHORT_CUTS_ABOVE or p.total_degree() <= SHORT_CUTS_ABOVE or sum(d > 0 for d in p.degrees()) < 2:
        return _by_flint(p, "factor")
    content, parts = _by_flint(p, "factor_squarefree")
    factors = []
    for part, multiplicity in parts:
        linear, rest = _linear_factors(part)
        sign, others = (1, [(rest, 1)]) if _is_seen_irreducible(rest) else _by_flint(rest, "factor")
        content *= sign**multiplicity
        factors += [(factor, multiplicity) for factor in linear] + [(factor, e * multiplicity) for factor, e in others]
    return content, factors


def _by_flint(p: Polynomial, method: str) -> Factorisation:
    try:
        return getattr(p, method)()
    except OverflowError:  # python-flint 0.9 cannot sort integer factors whose coefficients differ by 2^31 or more
        context = p.context()
        content, factors = getattr(fmpq_mpoly(p, fmpq_mpoly_ctx.get(context.names(), "lex")), method)()
        return content.p, [(context.from_dict({m: c.p for m, c in f.terms()}), e) for f, e in factors]


def _small_fraction(residue: int) -> Fraction | None:
    a, b, previous, cofactor = _PRIME, residue, 0, 1
    while b > _LARGEST_COEFFICIENT:
        a, b, previous, cofactor = b, a % b, cofactor, previous - a // b * cofactor
    return Fraction(b, cofactor) if abs(cofactor) <= _LARGEST_COEFFICIENT else None


def _linear_factors(p: Polynomial) -> tuple[list[Polynomial], Polynomial]:
    """
    Some linear factors of a squarefree polynomial, and its quotient by them.

    At a zero of such a factor the gradient of ``p`` is proportional to the factor's coefficients.
    """
    if p.total_degree() < 4 or sum(d > 0 for d in p.degrees()) < 2:
        return [], p
    (main, *others), draw = (v for v, d in enumerate(p.degrees()) if d > 0), random.Random(0)
    point, generators = {v: draw.randrange(2**40) for v in others}, p.context().gens()
    image, *slopes = (nmod_poly(to_dense(q.subs(point), main), _PRIME) for q in (p, *map(p.derivative, others)))
    own_slope, found, product = image.derivative(), [], p**0
    for root, multiplicity in image.roots() if image.degree() > 0 else ():
        if multiplicity > 1:
            continue
        ratios = [int(slope(root) / own_slope(root)) for slope in slopes]
        constant = -(int(root) + sum(ratio * x for ratio, x in zip(ratios, point.values()))) % _PRIME
        fractions = [f for f in map(_small_fraction, (1, *ratios, constant)) if f is not None]
        if len(fractions) == len(others) + 2:
            scale = lcm(*(f.denominator for f in fractions))
            *steps, rest = (f.numerator * (scale // f.denominator) for f in fractions)
            found.append(sum(step * generators[v] for step, v in zip(steps, (main, *others))) + rest)
            product *= found[-1]
    quotient, remainder = divmod(p, product) if found else (p, None)
    return ([], p) if remainder else (found, quotient)


def _is_seen_irreducible(p: Polynomial) -> bool:
    """By its image at a random point. FLINT tries small points, where an image may have very many factors to combine."""
    degrees, draw = p.degrees(), random.Random(0)
    used = sorted((v for v, d in enumerate(degrees) if d > 0), key=lambda v: degrees[v])
    if len(p) <= IRREDUCIBLE_ABOVE or len(used) < 2 or p.leading_coefficient() < 0:
        return False
    image = to_dense(p.subs({v: draw.randrange(1 << 10, 1 << 12) for v in used[1:]}), used[0])
    if [(factor.degree(), e) for factor, e in image.factor()[1]] != [(degrees[used[0]], 1)]:
        return False
    # Any other factor is free of that variable, so it divides the derivative.
    return bool(p.gcd(p.derivative(used[0])).is_one())
