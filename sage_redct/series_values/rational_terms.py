"""
Series of a rational function times a power, by partial fractions.

Where the ratio is 1 the value is a finite part: the constant term of the sum up to before ``N``, in ``N`` and ``log(N)``.
Finite parts add up, and that of a convergent series is its value. On the rest of the unit circle they are Abel's sums.
"""

from __future__ import annotations

from fractions import Fraction
from math import ceil

from ..arithmetic.rational import Rational
from ..runtime.budget import checkpoint
from .exact.atoms import HALF, INDEX, Atoms, NoValueError, looks_negative
from .exact.gammas import first_terms, hurwitz
from .exact.logarithms import area_tangent, circle_polylogarithm, in_first_turn, moving_part, polylogarithm
from .exact.powers import any_root, is_negative_in_form, multiple_of_pi, sign, turn
from .poles import poles, polynomial_part
from .region import Region
from .terms import Shape

_MOST_ROOTS_OF_UNITY = 24


def rational_sum(atoms: Atoms, region: Region, shape: Shape, f: Rational) -> Rational:
    z, total = shape.ratio(atoms), atoms.zero
    if z != 1 and (p := polynomial_part(f)):
        total -= atoms.at(antidifference(atoms, z, p), 0)
    for a, s, c in poles(atoms, f):
        total += c * _lerch(atoms, region, shape, s, a)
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


def _lerch(atoms: Atoms, region: Region, shape: Shape, s: int, a: Rational) -> Rational:
    """The sum of ``z^k/(k + a)^s`` from 0."""
    z, modulus, angle = shape.ratio(atoms), shape.modulus, shape.angle
    if z == 1 or z == -1:
        return hurwitz(atoms, 1 if z == 1 else -1, s, a)
    on_circle = modulus == 1 or modulus == -1
    share = (angle / atoms.pi + int(modulus == -1)).as_fraction() if on_circle else None
    if share is not None and (order := (share / 2).denominator) <= _MOST_ROOTS_OF_UNITY:
        classes = (turn(atoms, atoms.pi * (share * r)) * hurwitz(atoms, 1, s, (a + r) / order) for r in range(order))
        return atoms.reduced(sum(classes, atoms.zero) / order**s)
    if (value := a.as_fraction()) is None or value.denominator > _MOST_ROOTS_OF_UNITY:
        raise NoValueError
    count = ceil(value) - 1
    if on_circle and (sign(atoms, angle) is not None or (atoms.conjugates and not atoms.is_constant(angle))):
        angle = _in_first_turn(atoms, region, angle + atoms.pi * int(modulus == -1), closed=s > 1)
        whole = _by_polylogarithms(atoms, None, angle, s, value - count)
    else:
        odd = is_negative_in_form(atoms, modulus) and value.denominator > 1
        whole = _by_polylogarithms(atoms, -modulus if odd else modulus, angle + atoms.pi * int(odd), s, value - count)
    return atoms.reduced((whole - first_terms(atoms, z, s, a - count, count)) * atoms.raised(z, -count))


def _in_first_turn(atoms: Atoms, region: Region, angle: Rational, closed: bool) -> Rational:
    if atoms.is_constant(angle):
        return in_first_turn(atoms, angle)
    full = 2 * atoms.pi
    if looks_negative(moving_part(atoms, angle)):
        return full - _in_first_turn(atoms, region, -angle, closed)
    angle -= full * (multiple_of_pi(atoms, angle) // 2)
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
