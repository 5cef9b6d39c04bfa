"""The values of integer symbols at which a divisor such as ``k^2 + m`` is 0 at an index. A sum that telescopes hides them."""

from __future__ import annotations

from math import gcd

from ...arithmetic.polynomials import Polynomial, coefficients, degree, integer_roots
from ...arithmetic.rational import Rational
from ..exact.atoms import INDEX, in_index
from ..region import Region
from .poles import factors_in_index, offset, roots


def keep_from_roots(region: Region, p: Polynomial) -> None:
    """For an irreducible divisor. One that is linear in the index, with integers alone, is left to the caller."""
    atoms, integers = region.atoms, set(region.integers)
    names = {v: atoms.symbols_in(atoms.field.generator(v)) for v in sorted(Rational(p).variables() - {INDEX})}
    if all(map(integers.isdisjoint, names.values())):
        return
    if generic := [variable for variable, own in names.items() if own - integers]:
        _keep_one_nonzero(region, [c for c in coefficients(p, generic[0]) if c])
    elif degree(p, INDEX) > 1 and not _has_no_root(region, p):
        for root in roots(atoms, p):
            region.keep_off_poles(-root)


def _keep_one_nonzero(region: Region, parts: list[Polynomial]) -> None:
    """Of the coefficients in a generic symbol, as the divisor only vanishes where they all do."""
    for c in parts:
        is_fixed = all(region.atoms.symbols_in(own).isdisjoint(region.integers) for own in in_index(c))
        if is_fixed and all(root < 0 for root in integer_roots(c, INDEX)):
            return
    simplest = min(parts, key=lambda c: (degree(c, INDEX), c.total_degree()))
    if degree(simplest, INDEX) <= 0:
        region.exclude_zeros(simplest)
    for factor, _ in factors_in_index(simplest):
        if (a := offset(factor)) is not None and region.holds_only_integers(a):
            region.require_positive(a)
        keep_from_roots(region, factor)


def _has_no_root(region: Region, p: Polynomial) -> bool:
    """Whether its remainder modulo a number shows that, or its signs do once its first value or its discriminant is not 0."""
    listed, terms = in_index(p), [(exponents, int(c)) for exponents, c in p.terms()]
    if not all(map(region.holds_only_integers, listed)):
        return False
    step = gcd(*(c for exponents, c in terms if any(exponents)))
    if any(c % step for _, c in terms):
        return True
    if _sign_of_squares(p):
        decisive = listed[0].numerator
    elif len(listed) == 3 and _sign_of_squares(gap := (listed[1] ** 2 - 4 * listed[0] * listed[2]).numerator) < 0:
        decisive = gap
    else:
        return False
    if any(decisive.monoms()[-1]):  # else a constant keeps it from 0
        region.exclude_zeros(decisive)
    return True


def _sign_of_squares(p: Polynomial) -> int:
    """The sign that all its terms have at natural indices, or 0."""
    signs = {1 if c > 0 else -1 for c in p.coeffs()}
    has_squares = all(e % 2 == 0 for exponents in p.monoms() for i, e in enumerate(exponents) if i != INDEX)
    return signs.pop() if has_squares and len(signs) == 1 else 0
