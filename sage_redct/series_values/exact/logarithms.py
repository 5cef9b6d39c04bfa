"""Logarithms, inverse functions and polylogarithms."""

from __future__ import annotations

from fractions import Fraction
from math import asin, atan, factorial, floor, isqrt, pi

from flint import fmpq_poly, fmpz

from ...arithmetic.rational import Rational
from .atoms import HALF, Atoms, NoValueError, content, has_minus, looks_negative
from .powers import (
    cotangent,
    denested,
    enclosed,
    prime_powers,
    quadratic_parts,
    raised,
    sign,
    turn,
    wave,
)

_ANGLES_IN_PI = 120


def logarithm(atoms: Atoms, f: Rational) -> Rational:
    f = atoms.reduced(f)
    if not f:
        raise ZeroDivisionError
    if not atoms.is_constant(f):
        return atoms.atom("log", f)
    real, imaginary = atoms.parts(f)
    if imaginary:
        return _complex_logarithm(atoms, real, imaginary)
    side = sign(atoms, f)
    if side is None:
        return atoms.atom("log", f)
    if side < 0:
        return logarithm(atoms, -f) + atoms.i * atoms.pi
    if (value := f.as_fraction()) is not None:
        return sum((e * atoms.atom("log", atoms(p)) for p, e in prime_powers(value)), atoms.zero)
    if f == atoms.find("exp", atoms.one):
        return atoms.one
    if (parts := quadratic_parts(atoms, f)) is not None:
        return _quadratic_logarithm(atoms, f, abs(parts[1]))
    if (scale := abs(content(f))) != 1:
        return logarithm(atoms, atoms(scale)) + logarithm(atoms, f / scale)
    return atoms.atom("log", f)


def _quadratic_logarithm(atoms: Atoms, f: Rational, norm: Fraction) -> Rational:
    """By the logarithms of its norm and of a number above 1 whose norm is 1 or -1."""
    unit, share = atoms.reduced(f * f / norm), HALF
    known = logarithm(atoms, atoms(norm)) / 2
    if unit == 1:
        return known
    if sign(atoms, unit - 1) == -1:
        unit, share = atoms.reduced(1 / unit), -share
    while (root := denested(atoms, unit)) is not None and quadratic_parts(atoms, root) is not None:
        unit, share = root, share * 2
    return known + share * atoms.atom("log", unit)


def _complex_logarithm(atoms: Atoms, real: Rational, imaginary: Rational) -> Rational:
    right, up = sign(atoms, real), sign(atoms, imaginary)
    if right is None or up is None:
        return atoms.atom("log", real + atoms.i * imaginary)
    angle = atoms.pi * up / 2 if not right else arctangent(atoms, imaginary / real) + atoms.pi * up * (right < 0)
    return logarithm(atoms, real**2 + imaginary**2) / 2 + atoms.i * angle


def right_logarithm(atoms: Atoms, f: Rational) -> Rational:
    """The logarithm of a value that lies in the right half-plane."""
    real, imaginary = atoms.parts(f)
    if imaginary and real and atoms.conjugates and not atoms.is_constant(f):
        return logarithm(atoms, real**2 + imaginary**2) / 2 + atoms.i * arctangent(atoms, imaginary / real)
    return logarithm(atoms, f)


def right_power(atoms: Atoms, f: Rational, exponent: Rational) -> Rational:
    """A power of a value that lies in the right half-plane."""
    real, imaginary = atoms.parts(f)
    if imaginary and exponent.as_integer() is None and atoms.conjugates and real:
        _, angle = atoms.parts(right_logarithm(atoms, f))
        if angle:
            return atoms.reduced(raised(atoms, real**2 + imaginary**2, exponent / 2) * turn(atoms, angle * exponent))
    return raised(atoms, f, exponent)


def _inverse(atoms: Atoms, head: str, f: Rational) -> Rational:
    """``arctan`` or ``arcsin``. Digits suggest a rational multiple of pi, and exact arithmetic decides."""
    if not f:
        return f
    side = sign(atoms, f)
    if side == -1 or (side is None and has_minus(f)):
        return -_inverse(atoms, head, -f)
    if head == "arctan" and atoms.canonical and (value := f.as_fraction()) is not None:
        return _by_gaussian_primes(atoms, value)
    if side is not None:
        size = float(enclosed(atoms, f).real)
        steps = (atan(size) if head == "arctan" else asin(min(size, 1))) / pi * _ANGLES_IN_PI
        if abs(steps - round(steps)) < 1e-5 and round(steps):
            angle = atoms.pi * Fraction(round(steps), _ANGLES_IN_PI)
            c, s = wave(atoms, 2 * angle)
            if atoms.is_zero(f * (1 + c) - s if head == "arctan" else 2 * f * f - 1 + c) and (
                head != "arctan" or c != -1
            ):
                return angle
        if head == "arctan" and size > 1 and sign(atoms, f - 1) == 1 and atoms.find(head, f) is None:
            return atoms.pi / 2 - atoms.atom(head, atoms.reduced(1 / f))
    return atoms.atom(head, f)


def _by_gaussian_primes(atoms: Atoms, value: Fraction) -> Rational:
    """The arctangent of a positive number by the angles of the prime factors of a Gaussian integer, which are independent."""
    x, y, total = value.denominator, value.numerator, atoms.zero
    for p, e in prime_powers(Fraction(x * x + y * y)):
        if p > 2:
            a, b, limit = p, x * pow(y, -1, p) % p, isqrt(p)
            while b > limit:  # Cornacchia's algorithm
                a, b = b, a % b
            a, b = sorted((b, isqrt(p - b * b)))
            side = 1 if (y * b - x * a) % p == 0 else -1
            total += side * e * atoms.atom("arctan", atoms(Fraction(a, b)))
            if a * a + b * b != p or not fmpz(p).is_prime():
                return atoms.atom("arctan", atoms(value))
    quarters = enclosed(atoms, (atoms.atom("arctan", atoms(value)) - total) * 4 / atoms.pi).real.unique_fmpz()
    if quarters is None:
        raise NoValueError
    return total + atoms.pi * int(quarters) / 4


def arctangent(atoms: Atoms, f: Rational) -> Rational:
    real, imaginary = atoms.parts(f)
    if imaginary and not real:
        return atoms.i * area_tangent(atoms, imaginary)
    return _inverse(atoms, "arctan", atoms.reduced(f))


def arcsine(atoms: Atoms, f: Rational) -> Rational:
    real, imaginary = atoms.parts(f)
    if imaginary and not real:
        return atoms.i * area_sine(atoms, imaginary)
    return _inverse(atoms, "arcsin", atoms.reduced(f))


def area_tangent(atoms: Atoms, f: Rational) -> Rational:
    """``arctanh`` off its cuts."""
    real, imaginary = atoms.parts(f)
    if imaginary and not real:
        return atoms.i * arctangent(atoms, imaginary)
    if not f or imaginary or atoms.canonical or atoms.is_constant(f):
        return (right_logarithm(atoms, 1 + f) - right_logarithm(atoms, 1 - f)) / 2
    return -atoms.atom("arctanh", -real) if has_minus(real) else atoms.atom("arctanh", real)


def area_sine(atoms: Atoms, f: Rational) -> Rational:
    """``arcsinh`` off its cuts."""
    f = atoms.reduced(f)
    if sign(atoms, f) is not None:
        return logarithm(atoms, f + raised(atoms, 1 + f * f, HALF))
    return -atoms.atom("arcsinh", -f) if looks_negative(f) else atoms.atom("arcsinh", f)


def bernoulli_at(atoms: Atoms, n: int, point: Rational) -> Rational:
    listed = [atoms(Fraction(int(c.p), int(c.q))) for c in fmpq_poly.bernoulli_poly(n).coeffs()]
    return atoms.horner(listed, point)


def zeta(atoms: Atoms, s: int) -> Rational:
    if s == 1:
        raise ZeroDivisionError
    if s <= 0:
        return bernoulli_at(atoms, 1 - s, atoms.one) / (s - 1)
    if s % 2:
        return atoms.atom("zeta", atoms(s))
    return (2 * atoms.pi) ** s * bernoulli_at(atoms, s, atoms.zero) * Fraction((-1) ** (s // 2 + 1), 2 * factorial(s))


def polylogarithm(atoms: Atoms, s: int, z: Rational) -> Rational:
    """For ``s >= 1``, and ``z`` off the cut from 1 on."""
    z = atoms.reduced(z)
    if s == 1:
        return -right_logarithm(atoms, 1 - z)
    if not z or z == 1 or z == -1:
        return z and zeta(atoms, s) * (1 if z == 1 else Fraction(2, 2**s) - 1)
    if z == HALF and s <= 3:
        log2 = logarithm(atoms, atoms(2))
        if s == 2:
            return (zeta(atoms, 2) - log2**2) / 2
        return zeta(atoms, 3) * Fraction(7, 8) - zeta(atoms, 2) * log2 / 2 + log2**3 / 6
    return atoms.atom("polylog", atoms(s), z)


def in_first_turn(atoms: Atoms, angle: Rational) -> Rational:
    """A real constant, less the multiple of ``2*pi`` that brings it strictly between 0 and ``2*pi``."""
    whole = floor(float(enclosed(atoms, angle / (2 * atoms.pi)).real))
    angle -= 2 * whole * atoms.pi
    if sign(atoms, angle) != 1 or sign(atoms, 2 * atoms.pi - angle) != 1:
        raise NoValueError
    return angle


def circle_polylogarithm(atoms: Atoms, s: int, angle: Rational) -> Rational:
    """
    The sum of ``exp(I*k*angle)/k^s``, for an angle strictly between 0 and ``2*pi``.

    With the sum at ``-angle`` it makes a Bernoulli polynomial. The other part is Clausen's function.
    """
    pi_, i = atoms.pi, atoms.i
    polynomial = -atoms.raised(2 * pi_ * i, s) * bernoulli_at(atoms, s, angle / (2 * pi_)) / factorial(s)
    mirrored = sign(atoms, angle - pi_) == 1 or (
        not atoms.is_constant(angle) and looks_negative(moving_part(atoms, angle))
    )
    own = 2 * pi_ - angle if mirrored else angle
    if s == 1:
        other = -logarithm(atoms, 2 * atoms.atom("sin", own / 2))
    else:
        value = atoms.atom("polylog", atoms(s), atoms.atom("exp", i * own))
        other = atoms.atom("real_part", value) if s % 2 else i * atoms.atom("imag_part", value) * (-1) ** mirrored
    return atoms.reduced(polynomial / 2 + other)


def moving_part(atoms: Atoms, angle: Rational) -> Rational:
    return sum((c * m for c, m in atoms.monomials(angle) if not atoms.is_constant(m)), atoms.zero)


def two_sided(atoms: Atoms, side: int, s: int, a: Rational) -> Rational:
    """The sum of ``side^k/(k + a)^s`` over all integers: a derivative of ``pi*cot(pi*a)`` or of ``pi/sin(pi*a)``."""
    angle = atoms.pi * a
    if side == 1 and s == 1:
        return atoms.pi * cotangent(atoms, angle)
    # A derivative is a polynomial in the cotangent, over the sine for the alternating sum.
    t = fmpq_poly([0, 1])
    p = t if side == 1 else fmpq_poly([1])
    for j in range(1, s):
        p = (p.derivative() * (1 + t * t) + (p * t if side == -1 else 0)) / j
    if side == 1:
        p //= 1 + t * t
    c, sine = wave(atoms, angle)
    is_rational = a.as_fraction() is not None and p.degree() > 0
    cot = cotangent(atoms, angle) if is_rational else c / sine
    value = atoms.horner([atoms(Fraction(int(c.p), int(c.q))) for c in p.coeffs()], cot)
    return atoms.reduced(atoms.pi**s * value / sine ** (2 if side == 1 else 1))
