"""Between Sage's polynomial rings and fraction fields, towers included, and our rational functions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import prod
from typing import Any

from sage.rings.fraction_field import FractionField_generic
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.polynomial.polynomial_ring import PolynomialRing_commutative
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ..arithmetic.polynomials import Polynomial
from ..arithmetic.rational import Field, Rational
from ..errors import InputError, UnsupportedError


def _without_fractions(ring: Any) -> Any:
    return ring.ring() if isinstance(ring, FractionField_generic) else ring


def is_function_ring(ring: Any) -> bool:
    """Whether ``ring`` is a polynomial ring or the fraction field of one."""
    return isinstance(_without_fractions(ring), (PolynomialRing_commutative, MPolynomialRing_base))


def ring_variables(ring: Any) -> list[str]:
    """The variables of a ring and of the rings below it, the last of which must be the integers or the rationals."""
    names: list[str] = []
    while is_function_ring(ring):
        names += ring.variable_names()
        ring = _without_fractions(ring).base_ring()
    if ring is not ZZ and ring is not QQ:
        raise UnsupportedError(
            f"the coefficients lie in {ring}, and only polynomials and fractions over ZZ or QQ can be converted; "
            f"give the input as text or as a symbolic expression"
        )
    if len(set(names)) < len(names):
        raise InputError(f"two of the variables {', '.join(names)} of the ring have the same name")
    return names


def function_field(ground: Any, variables: Sequence[str], main: str | None) -> Any:
    """Rational functions in at least one variable; in ``main``, if given, over the field of the others."""
    others = [name for name in variables if name != main]
    field = PolynomialRing(ground, others).fraction_field() if others else ground
    return field if main is None else PolynomialRing(field, main).fraction_field()


def numerical_terms(element: Any) -> Iterator[tuple[int, int]]:
    """The total degree and the bits of each term of a polynomial, down a tower. A denominator's terms have the degree 0."""
    ring = element.parent()
    if not is_function_ring(ring):
        yield 0, element.height().nbits() if ring is QQ else element.nbits() if ring is ZZ else 0
    elif isinstance(ring, FractionField_generic):
        yield from numerical_terms(element.numerator())
        if element.denominator() != 1:
            yield from ((0, bits) for _, bits in numerical_terms(element.denominator()))
    else:
        for exponents, c in element.dict().items():
            own = int(exponents) if isinstance(ring, PolynomialRing_commutative) else sum(exponents)
            yield from ((own + degree, bits) for degree, bits in numerical_terms(c))


def from_ring(field: Field, element: Any) -> Rational:
    """An element of a ring whose variables are all in ``field``."""
    ring = element.parent()
    if not is_function_ring(ring):
        return field(Fraction(int(element.numerator()), int(element.denominator())))
    if isinstance(ring, FractionField_generic):
        return from_ring(field, element.numerator()) / from_ring(field, element.denominator())
    is_univariate = isinstance(ring, PolynomialRing_commutative)
    terms = {(e,) if is_univariate else tuple(e): c for e, c in element.dict().items()}
    generators = [field.generator(name).numerator for name in ring.variable_names()]
    if is_function_ring(ring.base_ring()):
        parts = (
            from_ring(field, c) * Rational(prod(x ** int(i) for x, i in zip(generators, e))) for e, c in terms.items()
        )
        return sum(parts, field.zero)
    denominator = ZZ(element.denominator())
    flat = Field(ring.variable_names()).context.from_dict({e: int(c * denominator) for e, c in terms.items()})
    return Rational(flat.compose(*generators, ctx=field.context)) / int(denominator)


def to_ring(target: Any, field: Field, f: Rational) -> Any:
    """``f`` in the fraction field ``target``, which has every variable that occurs."""
    numerator = target(_polynomial(target, field.names, f.numerator))
    return numerator if f.denominator.is_one() else numerator / target(_polynomial(target, field.names, f.denominator))


def _polynomial(ring: Any, names: Sequence[str], p: Polynomial) -> Any:
    return _from_terms(ring, names, [(tuple(map(int, e)), int(c)) for e, c in p.terms()])


def _from_terms(ring: Any, names: Sequence[str], terms: list[tuple[tuple[int, ...], int]]) -> Any:
    if not is_function_ring(ring):
        return ring(sum(c for _, c in terms))
    ring = _without_fractions(ring)
    positions = [names.index(name) if name in names else None for name in ring.variable_names()]
    groups: dict[Any, list[tuple[tuple[int, ...], int]]] = {}
    for term in terms:
        key = tuple(0 if i is None else term[0][i] for i in positions)
        groups.setdefault(key[0] if isinstance(ring, PolynomialRing_commutative) else key, []).append(term)
    base = ring.base_ring()
    return ring({key: base(_from_terms(base, names, group)) for key, group in groups.items()})
