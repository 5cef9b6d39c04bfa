"""The value of a series of hypergeometric terms, or its finite part."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import chain, islice

from ...arithmetic.polynomials import integer_roots
from ...arithmetic.rational import Rational
from ...formulas.formula import LIST
from ...runtime.budget import checkpoint
from ..exact.atoms import INDEX, Atoms, NoValueError
from ..exact.gammas import gamma, rising
from ..exact.powers import any_root, is_negative_in_form
from ..rational.poles import degree_of, factors_in_index, leading, offset, roots
from ..terms import Shape, TermAlgebra
from .contiguity import Known, decomposed
from .matching import exponent_of, known_series

_MOST_SECTIONS = 6
_MOST_BATCHES = 12


def by_families(algebra: TermAlgebra, shape: Shape, f: Rational) -> Rational:
    """For a shape with no rising factorial, only if the series telescopes."""
    atoms, known = algebra.atoms, list[Known]()
    if shape.excess() > 0:
        raise NoValueError
    for batch in chain([[]], islice(known_series(algebra, shape, f), _MOST_BATCHES if shape.rising else 0)):
        known += batch
        if (found := decomposed(atoms, shape, f, known)) is not None:
            ends = _limit(atoms, shape, found.certificate) - atoms.at(found.certificate, 0)
            return atoms.reduced(found.value + ends)
    raise NoValueError


def _limit(atoms: Atoms, shape: Shape, g: Rational) -> Rational:
    """The finite part of a term at infinity."""
    if not g or shape.excess() or shape.ratio(atoms) != 1:
        return atoms.zero
    exponent = exponent_of(atoms, shape, g).as_integer()
    if exponent is None or exponent < 0:
        return atoms.zero
    if exponent > 0:
        raise NoValueError
    total = leading(g)
    for a, e in shape.rising:
        total /= gamma(atoms, a) ** e
    return total


def sections(algebra: TermAlgebra, shape: Shape, f: Rational) -> Iterator[list[tuple[Shape, Rational]]]:
    """Ways to write a series as every n-th term of a simpler one, which is the mean of ``n`` series."""
    atoms = algebra.atoms
    for n in range(_MOST_SECTIONS, 1, -1):
        rest, simpler, scale = Counter(dict(shape.rising)), [], Fraction(1)
        for a, _ in shape.rising:
            if e := rest[a]:
                first = a / n if a == 1 else a
                simpler.append((first * n, e))
                scale *= Fraction(n) ** (n * e)
                rest.subtract({algebra.parameter(first + Fraction(j, n))[0]: e for j in range(n)})
        if any(rest.values()):
            continue
        spread = [((b + j) / n, e) for b, e in simpler for j in range(n)]
        g = atoms.field.substitute(f / algebra.rising(spread)[0], {INDEX: atoms.k / n})
        coefficient, classes = algebra.rising(simpler)
        g = atoms.reduced(g * coefficient / n)
        if any(root >= 0 for root in integer_roots(g.denominator, INDEX)):
            continue
        odd = is_negative_in_form(atoms, shape.modulus)
        radius = any_root(atoms, shape.modulus * (-1) ** odd / scale, n)
        angles = ((shape.angle + atoms.pi * (2 * j + odd)) / n for j in range(n))
        yield [(algebra.geometric(radius, angle)._replace(rising=classes), g) for angle in angles]


def as_pfq(atoms: Atoms, shape: Shape, f: Rational) -> Rational:
    """The series in Sage's ``hypergeometric``."""
    if shape.excess() > 0:
        raise NoValueError
    z, total, term = shape.ratio(atoms), atoms.zero, atoms.one
    skipped = max((root + 1 for root in integer_roots(f.numerator, INDEX) if root >= 0), default=0)
    for j in range(skipped):
        checkpoint()
        total, term = total + term * atoms.at(f, j), term * z
        for a, e in shape.rising:
            term *= (a + j) ** e
    f, parameters = f.shifted(INDEX, skipped), Counter({a + skipped: e for a, e in shape.rising})
    for p, e in factors_in_index(f.denominator):
        f *= (Rational(p) / atoms.at(Rational(p), 0)) ** e
        for root in roots(atoms, p):
            parameters.update({-root: e, 1 - root: -e})
    zeros = [b for p, e in factors_in_index(f.numerator) if (b := offset(p)) is not None for _ in range(e)]
    for b in sorted(zeros, key=atoms.number_part):
        # A new lower parameter with a symbol would have poles that the series has not.
        if atoms.is_constant(b) or parameters[b] > 0:
            f *= b / (atoms.k + b)
            parameters.update({b + 1: 1, b: -1})
    while f:  # what is left is a polynomial, which is written in rising factorials
        n = degree_of(f)
        own, first = parameters.copy(), rising(atoms, atoms.one, n)
        own.subtract({atoms.one: 1})
        own.update({atoms(n + 1): 1})
        total += term * leading(f) * first * _pfq(atoms, own, z)
        f = atoms.reduced(f - leading(f) * rising(atoms, atoms.k + 1, n))
    return atoms.reduced(total)


def _pfq(atoms: Atoms, parameters: Counter[Rational], z: Rational) -> Rational:
    parameters.update({atoms.one: 1})
    upper, lower = (
        sorted(side.elements(), key=lambda a: (a.as_fraction() is None, atoms.number_part(a)))
        for side in (+parameters, -parameters)
    )
    return atoms.atom("hypergeometric", atoms.atom(LIST, *upper), atoms.atom(LIST, *lower), z)
