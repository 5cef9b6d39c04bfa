"""The partial fractions of a rational function of the index, over the complex numbers."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from flint import fmpq_poly

from ...arithmetic.polynomials import Polynomial, coefficients, degree, factorisation, pseudo_divide
from ...arithmetic.rational import Rational
from ...runtime.budget import checkpoint
from ..exact.atoms import INDEX, Atoms, NoValueError, in_index
from ..exact.powers import any_root, is_negative_in_form, turn


class Pole(NamedTuple):
    """``coefficient/(k + a)^order``."""

    a: Rational
    order: int
    coefficient: Rational


def factors_in_index(p: Polynomial) -> list[tuple[Polynomial, int]]:
    return [(f, int(e)) for f, e in factorisation(p)[1] if degree(f, INDEX) > 0] if degree(p, INDEX) > 0 else []


def offset(p: Polynomial) -> Rational | None:
    """The ``a`` for which a polynomial is a multiple of ``k + a``."""
    listed = in_index(p)
    return listed[0] / listed[1] if len(listed) == 2 else None


def degree_of(f: Rational) -> int:
    return degree(f.numerator, INDEX) - degree(f.denominator, INDEX)


def leading(f: Rational) -> Rational:
    return in_index(f.numerator)[-1] / in_index(f.denominator)[-1]


def polynomial_part(f: Rational) -> Rational:
    if degree(f.denominator, INDEX) <= 0:
        return f
    (quotient,), _, multiplier = pseudo_divide([f.numerator], f.denominator, INDEX)
    return Rational.reduced(quotient, multiplier)


def poles(atoms: Atoms, f: Rational) -> list[Pole]:
    found = []
    for factor, order in factors_in_index(f.denominator):
        for root in roots(atoms, factor):
            checkpoint()
            above, below = (
                _taylor(atoms, f.numerator, root, 0, order),
                _taylor(atoms, f.denominator, root, order, order),
            )
            series: list[Rational] = []
            for j in range(order):
                rest = above[j] - sum((c * below[j - i] for i, c in enumerate(series)), atoms.zero)
                series.append(atoms.reduced(rest * _inverse(atoms, below[0])))
            found += [Pole(-root, order - j, c) for j, c in enumerate(series) if c]
    return found


def _taylor(atoms: Atoms, p: Polynomial, point: Rational, first: int, count: int) -> list[Rational]:
    found, scale = [], 1
    for j in range(first + count):
        if j >= first:
            found.append(atoms.reduced(atoms.horner(in_index(p), point)) / scale)
        p, scale = p.derivative(INDEX), scale * (j + 1)
    return found


def roots(atoms: Atoms, p: Polynomial) -> list[Rational]:
    """Of an irreducible polynomial. They are radicals if it is, about its centre, a binomial or a quadratic in ``k^2``."""
    if (a := offset(p)) is not None:
        return [atoms.reduced(-a)]
    listed = in_index(p)
    n = len(listed) - 1
    centre = -listed[-2] / (n * listed[-1])
    centred = [c / listed[-1] for c in _taylor(atoms, p, centre, 0, n)]
    if not any(centred[1:]):
        odd = is_negative_in_form(atoms, -centred[0])
        radius = any_root(atoms, centred[0] if odd else -centred[0], n)
        gaps = [radius * turn(atoms, atoms.pi * Fraction(2 * j + odd, n)) for j in range(n)]
    elif n == 4 and not centred[1]:
        constant, middle = centred[0], centred[2]
        if is_negative_in_form(atoms, middle**2 - 4 * constant):
            product = any_root(atoms, constant, 2)
            u, v = (any_root(atoms, side * 2 * product - middle, 2) for side in (1, -1))
            halves = [(u + v) / 2, (u - v) / 2]
        else:
            gap = any_root(atoms, middle**2 - 4 * constant, 2)
            halves = [any_root(atoms, (side * gap - middle) / 2, 2) for side in (1, -1)]
        gaps = halves + [-half for half in halves]
    else:
        return _named_roots(atoms, listed)
    return [atoms.reduced(centre + gap) for gap in gaps]


def _named_roots(atoms: Atoms, listed: list[Rational]) -> list[Rational]:
    """Sage makes floats of the coefficients when it looks for digits, so they have to be short."""
    if any((whole := c.as_integer()) is None or abs(whole) >= 2**53 for c in listed):
        raise NoValueError
    found = [atoms.atom("polynomial_root", atoms(j), *reversed(listed)) for j in range(len(listed) - 1)]
    for root in found:
        atoms.relations[min(root.variables())] = (len(found), -atoms.horner(listed[:-1], root) / listed[-1])
    return found


def _inverse(atoms: Atoms, f: Rational) -> Rational:
    """As a polynomial, if ``f`` is one in a named root."""
    variable = min(f.variables(), default=INDEX)
    head, args, _ = atoms.atoms[variable]
    if head != "polynomial_root" or len(f.variables()) > 1 or not f.denominator.is_constant():
        return 1 / f
    own = fmpq_poly([Rational(c).as_integer() for c in coefficients(f.numerator, variable)])
    _, inverse, _ = own.xgcd(fmpq_poly([c.as_integer() for c in reversed(args[1:])]))
    listed = [atoms(Fraction(int(c.p), int(c.q))) for c in inverse.coeffs()]
    return atoms.horner(listed, atoms.field.generator(variable)) * Rational(f.denominator)
