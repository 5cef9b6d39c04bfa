"""Gröbner bases of left ideals in an Ore algebra, and the module that an ideal leaves."""

from __future__ import annotations

import heapq
from typing import NamedTuple

from ..arithmetic.linear.matrices import Matrix
from ..arithmetic.rational import Rational
from ..errors import NotDFiniteError
from ..runtime.budget import checkpoint, limits
from .module import Module
from .monomials import Exponents, divides, grevlex, raised
from .ore_polynomials import OrePolynomial, OreRing, leading_monomial, plus_multiple

# The leading coefficients that were divided by on the way to an operator. As a relation between
# the values of a sequence, the operator is only known to hold where none of them vanishes.
Divisors = frozenset[Rational]


class Quotient(NamedTuple):
    """The algebra modulo an ideal, in the basis of the monomials ``staircase``; the first of them is 1."""

    module: Module
    staircase: list[Exponents]
    divisors: Divisors


class _Element(NamedTuple):
    """A monic element of the ideal."""

    lead: Exponents
    operator: OrePolynomial
    divisors: Divisors


def quotient(ring: OreRing, generators: list[OrePolynomial]) -> Quotient:
    """The quotient by the left ideal with these generators, which must be D-finite."""
    basis = _groebner_basis(ring, generators)
    staircase = _staircase(ring, [element.lead for element in basis])
    matrices: list[Matrix] = []
    divisors: Divisors = frozenset()
    for position in range(len(ring.names)):
        matrices.append([])
        for monomial in staircase:
            normal, divisors = _normal_form(ring, {raised(monomial, position): ring.field.one}, divisors, basis)
            matrices[-1].append([normal.get(other, ring.field.zero) for other in staircase])
    return Quotient(Module(ring, matrices), staircase, divisors)


def _multiple(ring: OreRing, element: _Element, monomial: Exponents) -> tuple[OrePolynomial, Divisors]:
    """The multiple of an element whose leading monomial is ``monomial``."""
    cofactor = tuple(a - b for a, b in zip(monomial, element.lead))
    divisors = element.divisors
    for kind, exponent in zip(ring.generators, cofactor):
        for _ in range(exponent):
            divisors = frozenset(map(kind.twist, divisors))
    return ring.monomial_times(cofactor, element.operator), divisors


def _normal_form(
    ring: OreRing, operator: OrePolynomial, divisors: Divisors, basis: list[_Element]
) -> tuple[OrePolynomial, Divisors]:
    while reducible := [m for m in operator if any(divides(element.lead, m) for element in basis)]:
        checkpoint()
        monomial = max(reducible, key=grevlex)
        reducer = max((element for element in basis if divides(element.lead, monomial)), key=lambda e: grevlex(e.lead))
        multiple, needed = _multiple(ring, reducer, monomial)
        operator, divisors = plus_multiple(operator, -operator[monomial], multiple), divisors | needed
    return operator, divisors


def _groebner_basis(ring: OreRing, generators: list[OrePolynomial]) -> list[_Element]:
    """Buchberger's algorithm, smallest pair first. His product criterion does not hold in an Ore algebra."""
    checkpoint("Gröbner basis of the ideal")
    basis: list[_Element] = []
    pairs: list[tuple[tuple[int, Exponents], Exponents, int, int]] = []
    treated: set[frozenset[int]] = set()

    def admit(operator: OrePolynomial, divisors: Divisors) -> None:
        operator, divisors = _normal_form(ring, operator, divisors, basis)
        if not operator:
            return
        lead = leading_monomial(operator)
        for i, element in enumerate(basis):
            multiple = tuple(map(max, lead, element.lead))
            heapq.heappush(pairs, (grevlex(multiple), multiple, i, len(basis)))
        scale = operator[lead]
        basis.append(
            _Element(lead, {m: c / scale for m, c in operator.items()}, divisors | {Rational(scale.numerator)})
        )

    for operator in sorted(filter(None, generators), key=lambda operator: grevlex(leading_monomial(operator))):
        admit(operator, frozenset(Rational(c.denominator) for c in operator.values()))
    while pairs:
        _, multiple, i, j = heapq.heappop(pairs)
        chained = any(
            divides(element.lead, multiple) and {frozenset((i, h)), frozenset((j, h))} <= treated
            for h, element in enumerate(basis)
        )
        treated.add(frozenset((i, j)))
        if not chained:
            (left, left_divisors), (right, right_divisors) = (_multiple(ring, basis[h], multiple) for h in (i, j))
            admit(plus_multiple(left, -ring.field.one, right), left_divisors | right_divisors)
    return basis


def _staircase(ring: OreRing, leads: list[Exponents]) -> list[Exponents]:
    free = [name for i, name in enumerate(ring.names) if not any(lead[i] == sum(lead) for lead in leads)]
    if free:
        raise NotDFiniteError(
            f"the ideal is not D-finite: it has positive dimension, with no relation that bounds the powers of "
            f"{', '.join(free)}; add the missing relations"
        )
    found: set[Exponents] = set()
    pending = [ring.unit]
    while pending:
        monomial = pending.pop()
        if monomial not in found and not any(divides(lead, monomial) for lead in leads):
            found.add(monomial)
            limits.check("rank", len(found), "the dimension of the quotient by the ideal")
            pending += [raised(monomial, position) for position in range(len(monomial))]
    return sorted(found, key=grevlex)
