"""
Series of a rational function times a power, by partial fractions.

Where the ratio is 1 the value is a finite part: the constant term of the sum up to before ``N``, in ``N`` and ``log(N)``.
Finite parts add up, and that of a convergent series is its value. On the rest of the unit circle they are Abel's sums.
"""

from __future__ import annotations

from fractions import Fraction
from math import ceil

from ...arithmetic.rational import Rational
from ...formulas.formula import LIST, multiply, number
from ...formulas.sage_bridge import to_sage
from ...runtime.budget import checkpoint
from ..exact.atoms import HALF, HALF_SERIES, INDEX, Atoms, NoValueError, looks_negative
from ..exact.derivatives import derivative
from ..exact.gammas import first_terms, hurwitz
from ..exact.logarithms import area_tangent, circle_polylogarithm, in_first_turn, moving_part, polylogarithm
from ..exact.powers import any_root, is_negative_in_form, multiple_of_pi, sign, turn
from ..exact.reading import parsed, read
from ..exact.writer import written
from ..region import Region
from ..terms import Shape
from .poles import degree_of, poles, polynomial_part

_MOST_ROOTS_OF_UNITY = 24


def rational_sum(atoms: Atoms, region: Region, shape: Shape, f: Rational) -> Rational:
    z, total = shape.ratio(atoms), atoms.zero
    if z != 1 and (p := polynomial_part(f)):
        total -= atoms.at(antidifference(atoms, z, p), 0)
    for a, s, c in poles(atoms, f):
        total += c * _lerch(atoms, region, shape, s, a, degree_of(f) < -1)
    return atoms.reduced(total)


def antidifference(atoms: Atoms, z: Rational, p: Rational) -> Rational:
    """The polynomial ``q`` with ``z*q(k + 1) - q(k) = p``; with ``q(0) = 0`` if ``z`` is 1."""
    total, factor = atoms.zero, atoms.k if z == 1 else atoms.reduced(1 / (z - 1))
    for j in range(1, int(p.numerator.degrees()[INDEX]) + 2):
        checkpoint()
        if z == 1:
            total, factor = total + factor * atoms.at(p, 0), factor * (atoms.k - j) / (j + 1)
        else:
            total, factor = total + factor * p, atoms.reduced(factor * z / (1 - z))
        p = p.shifted(INDEX) - p
    return atoms.reduced(total)


def _lerch(atoms: Atoms, region: Region, shape: Shape, s: int, a: Rational, is_absolute: bool) -> Rational:
    """The sum of ``z^k/(k + a)^s`` from 0."""
    z, modulus, angle = shape.ratio(atoms), shape.modulus, shape.angle
    if z == 1 or z == -1:
        return hurwitz(atoms, 1 if z == 1 else -1, s, a)
    on_circle = modulus == 1 or modulus == -1
    share = (angle / atoms.pi + int(modulus == -1)).as_fraction() if on_circle else None
    order = 0 if share is None else (share / 2).denominator
    # At other roots of unity the sums over residue classes are long, and are kept for the poles that have no other way.
    if share is not None and (24 % order == 0 or (order <= _MOST_ROOTS_OF_UNITY and a.as_fraction() is None)):
        classes = (turn(atoms, atoms.pi * (share * r)) * hurwitz(atoms, 1, s, (a + r) / order) for r in range(order))
        return atoms.reduced(sum(classes, atoms.zero) / order**s)
    is_wave = on_circle and (sign(atoms, angle) is not None or (atoms.conjugates and not atoms.is_constant(angle)))
    if is_wave:
        angle = _in_first_turn(
            atoms,
            region,
            angle + atoms.pi * int(modulus == -1),
            closed=s > 1 or (is_absolute and a.as_fraction() is None),
        )
    if (value := a.as_fraction()) is None or value.denominator > _MOST_ROOTS_OF_UNITY:
        if not is_wave or not atoms.conjugates:
            raise NoValueError
        return _half_of_fourier_series(atoms, angle, s, a)
    count = ceil(value) - 1
    if is_wave:
        whole = _by_polylogarithms(atoms, None, angle, s, value - count)
    elif not _has_short_polylogarithms(atoms, z, s, value.denominator):
        whole = _as_pfq(atoms, z, s, atoms(value - count))
    else:
        odd = is_negative_in_form(atoms, modulus) and value.denominator > 1
        whole = _by_polylogarithms(atoms, -modulus if odd else modulus, angle + atoms.pi * int(odd), s, value - count)
    return atoms.reduced((whole - first_terms(atoms, z, s, a - count, count)) * atoms.raised(z, -count))


def _as_pfq(atoms: Atoms, z: Rational, s: int, a: Rational) -> Rational:
    lists = atoms.atom(LIST, atoms.one, *[a] * s), atoms.atom(LIST, *[a + 1] * s)
    return atoms.atom("hypergeometric", *lists, z) / a**s


def without_halves(atoms: Atoms, f: Rational) -> Rational:
    """The halves of Fourier series that have not cancelled become ``hypergeometric``, if they are constants."""
    images = {}
    for atom, (order, angle, a) in (item for item in atoms.with_head(HALF_SERIES) if len(item[1]) == 3):
        if atom.variables() <= f.variables() and atoms.is_constant(atom):
            images[min(atom.variables())] = _as_pfq(atoms, turn(atoms, angle), order.as_integer() or 0, a)
    return atoms.reduced(atoms.field.substitute(f, images)) if images else f


def _has_short_polylogarithms(atoms: Atoms, z: Rational, s: int, q: int) -> bool:
    """At the ``q``-th roots of ``z``. From the order 3 on, Sage finds no digits for them at an irrational number."""

    def is_rational(f: Rational) -> bool:
        return not any(map(atoms.is_power, atoms.reduced(f).variables()))

    if q > 2:
        return s == 1 and not atoms.parts(z)[1] and (q <= 4 or is_rational(any_root(atoms, z, q) ** 2))
    return q == 1 or s <= 2 or is_rational(any_root(atoms, z, 2))


def _half_of_fourier_series(atoms: Atoms, angle: Rational, s: int, a: Rational) -> Rational:
    """An atom, or the series over all integers less the atom for the other half. The angle is in the first turn."""
    z = turn(atoms, angle)
    for atom, (order, known_angle, known) in (item for item in atoms.with_head(HALF_SERIES) if len(item[1]) == 3):
        if order == s and known_angle == angle and (count := (a - known).as_integer()) is not None:
            first = known
        elif order == s and known_angle + angle == 2 * atoms.pi and (count := (a + known - 1).as_integer()) is not None:
            formula, first = parsed("pi*exp(I*(pi - t)*a)/sin(pi*a)"), 1 - known
            for j in range(1, s):
                formula = multiply(number(Fraction(-1, j)), derivative(formula, "a"))
            atom = (read(atoms, formula, {"t": known_angle, "a": known}) - atom) * (-1) ** s / z
        else:
            continue
        return atoms.reduced((atom - first_terms(atoms, z, s, first, count)) * atoms.raised(z, -count))
    count = int(atoms.number_part(a))
    atom = atoms.atom(HALF_SERIES, atoms(s), angle, a - count)
    return atoms.reduced((atom - first_terms(atoms, z, s, a - count, count)) * atoms.raised(z, -count))


def _in_first_turn(atoms: Atoms, region: Region, angle: Rational, closed: bool) -> Rational:
    if atoms.is_constant(angle):
        return in_first_turn(atoms, angle)
    full = 2 * atoms.pi
    if looks_negative(moving_part(atoms, angle)):
        return full - _in_first_turn(atoms, region, -angle, closed)
    angle -= full * (multiple_of_pi(atoms, angle) // 2)
    if to_sage(written(atoms, angle)).is_negative():  # by Sage's assumptions, so the period before 0 is wanted
        angle += full
    region.require_positive(angle, closed)
    region.require_positive(full - angle, closed)
    return angle


def _by_polylogarithms(atoms: Atoms, modulus: Rational | None, angle: Rational, s: int, a: Fraction) -> Rational:
    """For ``0 < a <= 1``, as the terms of one residue class in a polylogarithm. With no modulus the angle is in the first turn."""
    p, q = a.numerator, a.denominator
    radius, total = atoms.one if modulus is None else any_root(atoms, modulus, q), atoms.zero
    if modulus is not None and (s, a) == (1, HALF):
        w = atoms.reduced(radius * turn(atoms, angle / 2))
        return atoms.reduced(2 * area_tangent(atoms, w) / w)
    for j in range(q):
        checkpoint()
        own = (angle + 2 * j * atoms.pi) / q if j else angle / q
        if modulus is None:
            value = circle_polylogarithm(atoms, s, own)
        else:
            value = polylogarithm(atoms, s, radius * turn(atoms, own))
        total += value * atoms.raised(turn(atoms, own), -p)
    return atoms.reduced(total * q ** (s - 1) / radius**p)
