"""The gamma function, and the sums of ``1/(k + a)^s`` that its logarithmic derivatives are."""

from __future__ import annotations

from fractions import Fraction
from math import ceil, factorial

from ...arithmetic.rational import Rational
from ...runtime.budget import checkpoint, limits
from .atoms import HALF, HURWITZ, Atoms
from .logarithms import logarithm, moving_part, two_sided, zeta
from .powers import raised, wave

# Beyond this denominator Gauss's formula for the digamma function is longer than it is helpful.
_GAUSS_UP_TO = 12


def rising(atoms: Atoms, a: Rational, count: int) -> Rational:
    """``gamma(a + count)/gamma(a)``."""
    limits.check("shift" if a.as_fraction() is not None else "degree", abs(count), "the length of a product")
    if count < 0:
        return 1 / rising(atoms, a + count, -count)
    total = atoms.one
    for j in range(count):
        total *= a + j
    return atoms.reduced(total)


def is_pole(a: Rational) -> bool:
    """Whether the gamma function has a pole there."""
    return (whole := a.as_integer()) is not None and whole <= 0


def gamma(atoms: Atoms, a: Rational) -> Rational:
    a = atoms.reduced(a)
    if is_pole(a):
        raise ZeroDivisionError
    if (value := a.as_fraction()) is not None:
        first = value - ceil(value) + 1
        return _gamma_of_fraction(atoms, first) * rising(atoms, atoms(first), ceil(value) - 1)
    for atom, (known,) in atoms.with_head("gamma"):
        if (count := (a - known).as_integer()) is not None:
            return atom * rising(atoms, known, count)
    real, imaginary = atoms.parts(a)
    if imaginary and (2 * real).as_integer() is not None:
        for atom, (known,) in atoms.with_head("gamma"):
            if (count := (a + known - 1).as_integer()) is not None:
                return atoms.reduced(
                    atoms.pi / (atom * wave(atoms, atoms.pi * known)[1]) * rising(atoms, 1 - known, count)
                )
    return atoms.atom("gamma", a)


def reciprocal_gamma(atoms: Atoms, a: Rational) -> Rational:
    return atoms.zero if is_pole(a) else 1 / gamma(atoms, a)


def without_opposed_poles(atoms: Atoms, f: Rational) -> Rational:
    """Reflect gammas such as those in ``gamma(-n)/gamma(-2*n)``, whose poles at natural numbers cancel."""
    falling = []
    for variable in f.variables():
        head, args, _ = atoms.atoms[variable]
        moving = moving_part(atoms, args[0]) if head == "gamma" else atoms.zero
        if moving and all(c < 0 for c, _ in atoms.monomials(moving)):
            falling.append((variable, args[0]))
    if not all(any(p.degrees()[variable] > 0 for variable, _ in falling) for p in (f.numerator, f.denominator)):
        return f
    images = {variable: atoms.pi / (wave(atoms, atoms.pi * a)[1] * gamma(atoms, 1 - a)) for variable, a in falling}
    return atoms.reduced(atoms.field.substitute(f, images))


def _gamma_of_fraction(atoms: Atoms, a: Fraction) -> Rational:
    if a == 1:
        return atoms.one
    if a == HALF:
        return raised(atoms, atoms.pi, HALF)
    if a > HALF and (a.denominator in (3, 4, 6) or atoms.canonical or atoms.find("gamma", atoms(1 - a))):
        return atoms.reduced(atoms.pi / (wave(atoms, atoms.pi * a)[1] * _gamma_of_fraction(atoms, 1 - a)))
    if a == Fraction(1, 6):
        doubled = (
            raised(atoms, atoms(2), 1 - 2 * a) * _gamma_of_fraction(atoms, HALF) * _gamma_of_fraction(atoms, 2 * a)
        )
        return atoms.reduced(doubled / _gamma_of_fraction(atoms, a + HALF))
    return atoms.atom("gamma", atoms(a))


def first_terms(atoms: Atoms, z: Rational, s: int, a: Rational, count: int) -> Rational:
    """The sum of ``z^k/(k + a)^s`` from 0 up to before ``count``; for a negative count, less that from there to -1."""
    limits.check("shift" if atoms.is_constant(a * z) else "degree", abs(count), "the distance between two poles")
    total = atoms.zero
    for j in range(min(count, 0), max(count, 0)):
        checkpoint()
        total += atoms.raised(z, j) / (a + j) ** s
    return atoms.reduced(total if count > 0 else -total)


def hurwitz(atoms: Atoms, side: int, s: int, a: Rational) -> Rational:
    """The sum of ``side^k/(k + a)^s`` from 0, for ``side`` 1 or -1. The divergent one stands for ``-psi(a)``."""
    a = atoms.reduced(a)
    if is_pole(a):
        raise ZeroDivisionError

    def from_(known: Rational, count: int, value: Rational) -> Rational:
        return (value - first_terms(atoms, atoms(side), s, known, count)) * side ** (count % 2)

    if (value := a.as_fraction()) is not None:
        first = value - ceil(value) + 1
        return from_(atoms(first), ceil(value) - 1, _at_fraction(atoms, side, s, first))
    for atom, (order, sign, known) in atoms.with_head(HURWITZ):
        if order == s and sign == side:
            if (count := (a - known).as_integer()) is not None:
                return from_(known, count, atom)
            if (count := (a + known - 1).as_integer()) is not None:
                return from_(1 - known, count, _reflected(atoms, side, s, known, atom))
    return atoms.atom(HURWITZ, atoms(s), atoms(side), a)


def _reflected(atoms: Atoms, side: int, s: int, a: Rational, value: Rational) -> Rational:
    """The sum at ``1 - a``, from its value at ``a``."""
    return (two_sided(atoms, side, s, a) - value) * side * (-1) ** s


def _at_fraction(atoms: Atoms, side: int, s: int, a: Fraction) -> Rational:
    q = a.denominator
    if a > HALF and q > 2:
        return _reflected(atoms, side, s, atoms(1 - a), _at_fraction(atoms, side, s, 1 - a))
    if side == -1:
        if q > _GAUSS_UP_TO // 2:
            return atoms.atom(HURWITZ, atoms(s), atoms(side), atoms(a))
        return (_at_fraction(atoms, 1, s, a / 2) - _at_fraction(atoms, 1, s, (a + 1) / 2)) / 2**s
    if s == 1 and q <= _GAUSS_UP_TO:
        return _gauss(atoms, a)
    if s > 1 and q <= 2:
        return zeta(atoms, s) * (1 if q == 1 else 2**s - 1)
    if s % 2 and q in (3, 4, 6):
        coprime = {3: 3**s - 1, 4: 4**s - 2**s, 6: (2**s - 1) * (3**s - 1)}[q]
        return (zeta(atoms, s) * coprime + two_sided(atoms, 1, s, atoms(a))) / 2
    if s == 2 and q == 4:
        return atoms.pi**2 + 8 * atoms.atom("catalan")
    if q % 4 == 2 and s > 1:  # the duplication formula
        return _at_fraction(atoms, 1, s, 2 * a) * 2**s - _at_fraction(atoms, 1, s, a + HALF)
    if q % 4 == 0 and s > 1 and a > Fraction(1, 4):
        return _reflected(atoms, 1, s, atoms(1 - a), _doubled(atoms, s, 1 - a))
    return atoms.atom(HURWITZ, atoms(s), atoms(side), atoms(a))


def _doubled(atoms: Atoms, s: int, a: Fraction) -> Rational:
    """The sum at ``a > 1/2``, by the duplication formula."""
    return _at_fraction(atoms, 1, s, 2 * a - 1) * 2**s - _at_fraction(atoms, 1, s, a - HALF)


def _gauss(atoms: Atoms, a: Fraction) -> Rational:
    """``-psi(a)``, by Gauss's digamma theorem."""
    total, q = atoms.atom("euler_gamma"), a.denominator
    if q == 1:
        return total
    total += logarithm(atoms, atoms(q)) + two_sided(atoms, 1, 1, atoms(a)) / 2
    for j in range(1, q // 2 + 1):
        weight, chord = (wave(atoms, atoms.pi * (2 * j * share))[0] for share in (a, Fraction(1, q)))
        if weight:
            total -= weight * logarithm(atoms, 2 - 2 * chord) / (2 if 2 * j == q else 1)
    return atoms.reduced(total)


def polygamma(atoms: Atoms, order: int, a: Rational) -> Rational:
    return hurwitz(atoms, 1, order + 1, a) * (-1) ** (order + 1) * factorial(order)
