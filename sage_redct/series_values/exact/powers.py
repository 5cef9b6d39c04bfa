"""Powers, exponentials, sines and cosines. Every rule holds for all complex values, with principal branches."""

from __future__ import annotations

from fractions import Fraction
from math import floor, isqrt, lcm
from typing import Any

from flint import fmpz

from ...arithmetic.polynomials import coefficients, factorisation
from ...arithmetic.rational import Rational
from ...formulas.formula import POWER
from ...numerics.balls import ball
from .atoms import HALF, Atoms, content, has_minus, looks_negative
from .writer import written

_LARGEST_EXPONENT = 64
_MOST_MULTIPLE = 8
_BITS_TO_FACTOR = 80


def enclosed(atoms: Atoms, f: Rational) -> Any:
    """A ball around a constant."""
    return ball(written(atoms, f), {}, 128)


def sign(atoms: Atoms, f: Rational) -> int | None:
    """The sign of a constant that is proved to be real, if that can be seen."""
    if (value := f.as_fraction()) is not None:
        return (value > 0) - (value < 0)
    if not atoms.is_constant(f):
        return None
    z = enclosed(atoms, f)
    return None if not z.imag.is_zero() else 1 if z.real > 0 else -1 if z.real < 0 else None


def prime_powers(value: Fraction) -> list[tuple[int, int]]:
    """The factors of a positive number. One that is too long to factor counts as a prime."""
    found = []
    for part, side in ((value.numerator, 1), (value.denominator, -1)):
        whole = fmpz(part)
        factors = whole.factor() if part.bit_length() <= _BITS_TO_FACTOR else whole.factor_smooth(16)
        found += [(int(p), side * int(e)) for p, e in factors]
    return found


def _power_atom(atoms: Atoms, base: Rational | None, exponent: Rational) -> Rational:
    """A product of atoms for a power of ``base``, or of e."""

    def unit(monomial: Rational, degree: int) -> Rational:
        if degree == 1 and monomial == 1 and base is not None:
            return base
        root = (degree, unit(monomial, 1)) if degree > 1 else None
        step = monomial / degree
        if base is None:
            return atoms.atom("exp", step, root=root)
        for known, (other, own) in atoms.with_head(POWER) if degree > 1 and not atoms.is_constant(base) else ():
            order = (monomial / own).as_integer() or 0
            if other == base and order > 1 and atoms.relations.get(min(known.variables()), (1,))[0] == order:
                # Two roots of one base are written by a common one.
                common = atoms.atom(
                    POWER, base, monomial / lcm(order, degree), root=(lcm(order, degree), unit(monomial, 1))
                )
                if common != known:
                    atoms.relations[min(known.variables())] = (1, common ** (lcm(order, degree) // order))
                return common ** (lcm(order, degree) // degree)
        return atoms.atom(POWER, base, step, root=root)

    total = atoms.one
    for c, monomial in atoms.monomials(exponent):
        if abs(c.numerator) > _LARGEST_EXPONENT and (base is None or monomial != 1):
            c, monomial = Fraction(1 if c > 0 else -1), monomial * abs(c)
        whole = floor(c) if monomial == 1 and base is not None else 0
        total *= unit(monomial, 1) ** whole * unit(monomial, c.denominator) ** (c - whole).numerator
    return atoms.reduced(total)


def raised(atoms: Atoms, base: Rational, exponent: Rational | Fraction) -> Rational:
    """The principal power."""
    exponent = atoms(exponent) if isinstance(exponent, Fraction) else atoms.reduced(exponent)
    if (whole := exponent.as_integer()) is not None:
        return atoms.raised(base, whole)
    base, fraction = atoms.reduced(base), exponent.as_fraction()
    if not base:
        if has_minus(exponent):
            raise ZeroDivisionError
        return atoms.atom(POWER, base, exponent) if fraction is None else base
    if base == 1:
        return base
    if fraction is not None and sign(atoms, base) == -1:
        return atoms.reduced(turn(atoms, atoms.pi * fraction) * raised(atoms, -base, exponent))
    if (value := base.as_fraction()) is not None and value > 0:
        total = atoms.one
        for p, e in prime_powers(value):
            total *= _power_atom(atoms, atoms(p), exponent * e)
        return atoms.reduced(total)
    if fraction is not None and fraction.denominator == 2 and (root := denested(atoms, base)) is not None:
        return atoms.raised(root, fraction.numerator)
    for atom, (inner_base, step) in atoms.with_head(POWER):
        count = int(base.numerator.total_degree())
        if 0 < (step.as_fraction() or 0) * count < 1 and base == atom**count:  # its argument is below pi
            return raised(atoms, inner_base, exponent * step * count)
    if len(base.numerator) == len(base.denominator) == 1:
        if (scale := abs(content(base))) != 1:
            return atoms.reduced(raised(atoms, atoms(scale), exponent) * raised(atoms, base / scale, exponent))
        for variable in sorted(base.variables()):
            if (inner := _as_positive_power(atoms, variable)) is not None and base != inner[0]:
                count = int(base.numerator.degrees()[variable] - base.denominator.degrees()[variable])
                rest, own = base / atoms.field.generator(variable) ** count, exponent * inner[1] * count
                part = exponential(atoms, own) if inner[0] is None else raised(atoms, inner[0], own)
                return atoms.reduced(part * raised(atoms, rest, exponent))
    return _power_atom(atoms, base, exponent)


def _as_positive_power(atoms: Atoms, variable: int) -> tuple[Rational | None, Rational] | None:
    """An atom as a rational power of a positive base, with ``None`` for e."""
    head, args, _ = atoms.atoms[variable]
    if head == "pi":
        return atoms.pi, atoms.one
    if head == "exp" and args[0].as_fraction() is not None:
        return None, args[0]
    if head == POWER and args[1].as_fraction() is not None and (args[0].as_fraction() or 0) > 0:
        return args[0], args[1]
    return None


def quadratic_parts(atoms: Atoms, f: Rational) -> tuple[Fraction, Fraction] | None:
    """The trace over 2 and the norm of an irrational number ``a + b*sqrt(d)`` with ``d > 0``."""
    variables = f.variables()
    if not variables or not f.denominator.is_constant() or not all(map(atoms.is_power, variables)):
        return None
    a = atoms.number_part(f)
    square = atoms.reduced((f - a) ** 2).as_fraction()
    return None if square is None or square <= 0 else (a, a * a - square)


def rational_root(value: Fraction) -> Fraction | None:
    root = Fraction(isqrt(abs(value.numerator)), isqrt(value.denominator))
    return root if root * root == value else None


def denested(atoms: Atoms, f: Rational) -> Rational | None:
    """The square root of ``a + b*sqrt(d)`` as a sum of two roots of numbers."""
    parts = quadratic_parts(atoms, f)
    if parts is None or parts[0] <= 0 or (n := rational_root(parts[1])) is None:
        return None
    side = sign(atoms, f - parts[0])
    large, small = (raised(atoms, atoms((parts[0] + s * n) / 2), HALF) for s in (1, -1))
    return None if side is None else large + side * small


def is_negative_in_form(atoms: Atoms, f: Rational) -> bool:
    """Whether a root of ``-f`` reads better than one of ``f``. Nothing true depends on it."""
    if (known := sign(atoms, f)) is not None:
        return known < 0
    return has_minus(f)


def any_root(atoms: Atoms, f: Rational, degree: int) -> Rational:
    """One of the roots, as simple as may be: that of ``x^2`` is ``x``."""
    f = atoms.reduced(f)
    if degree == 1 or not f:
        return f
    if (degree == 2 or degree % 2) and is_negative_in_form(atoms, f):
        return atoms.reduced(any_root(atoms, -f, degree) * (atoms.i if degree == 2 else -1))
    if atoms.is_constant(f):
        return raised(atoms, f, Fraction(1, degree))
    outside = atoms.one
    for p, side in ((f.numerator, 1), (f.denominator, -1)):
        for factor, e in factorisation(p)[1]:
            outside *= Rational(-factor if factor.coeffs()[-1] < 0 else factor) ** (side * (int(e) // degree))
    inside = f / outside**degree
    # Sage takes the root of 1/x for one over the root of x, so no denominator stays under a root.
    below = Rational(inside.denominator)
    below = -below if has_minus(below) else below
    above = inside * below**degree
    scale = abs(content(above))
    rest = above / scale
    known = [atoms.field.generator(v) for v, relation in atoms.relations.items() if relation == (degree, rest)]
    roots = raised(atoms, atoms(scale), Fraction(1, degree))
    roots *= known[0] if known else raised(atoms, rest, Fraction(1, degree))
    return atoms.reduced(outside * roots / below)


def exponential(atoms: Atoms, f: Rational) -> Rational:
    real, imaginary = atoms.parts(f)
    total = turn(atoms, imaginary) if imaginary else atoms.one
    for logarithm, (argument,) in atoms.with_head("log"):
        (variable,) = logarithm.variables()
        if real.numerator.degrees()[variable] == 1 and real.denominator.degrees()[variable] == 0:
            share = Rational.reduced(coefficients(real.numerator, variable)[1], real.denominator)
            total, real = total * raised(atoms, argument, share), real - share * logarithm
    return atoms.reduced(total * _power_atom(atoms, None, real)) if real else atoms.reduced(total)


def turn(atoms: Atoms, angle: Rational) -> Rational:
    """``exp(I*angle)``."""
    cosine, sine = wave(atoms, angle)
    return atoms.reduced(cosine + atoms.i * sine) if sine else cosine


def multiple_of_pi(atoms: Atoms, angle: Rational) -> Fraction:
    """The coefficient of ``pi`` in an angle."""
    pi = atoms.find("pi")
    return Fraction(0) if pi is None else sum((c for c, m in atoms.monomials(angle) if m == pi), Fraction(0))


def wave(atoms: Atoms, angle: Rational) -> tuple[Rational, Rational]:
    """The cosine and the sine."""
    real, imaginary = atoms.parts(angle)
    if imaginary:
        (c, s), (ch, sh) = wave(atoms, real), hyperbolic(atoms, imaginary)
        return atoms.reduced(c * ch - atoms.i * s * sh), atoms.reduced(s * ch + atoms.i * c * sh)
    if not real:
        return atoms.one, atoms.zero
    share = multiple_of_pi(atoms, real)
    rest = real - atoms.pi * share if share else real
    if not rest:
        return _cosine(atoms, share), _cosine(atoms, HALF - share)
    if looks_negative(rest):
        c, s = wave(atoms, -real)
        return c, -s
    if quarters := floor(2 * share):
        c, s = wave(atoms, real - atoms.pi * Fraction(quarters, 2))
        return [(c, s), (-s, c), (-c, -s), (s, -c)][quarters % 4]
    for head in ("arcsin", "arctan"):
        for atom, (u,) in atoms.with_head(head):
            if (count := (real / atom).as_integer()) is not None and 0 < count <= _MOST_MULTIPLE:
                c = raised(atoms, 1 - u * u, HALF) if head == "arcsin" else raised(atoms, 1 + u * u, -HALF)
                return _multiple(atoms, c, u if head == "arcsin" else u * c, count)
    return _wave_atoms(atoms, real)


def _wave_atoms(atoms: Atoms, angle: Rational) -> tuple[Rational, Rational]:
    """Of two angles with a small ratio, both are written by their common measure."""
    for sine, (known,) in atoms.with_head("sin"):
        ratio, cosine = (angle / known).as_fraction(), atoms.find("cos", known)
        if cosine is None or ratio is None or min(sine.variables()) in atoms.relations:
            continue
        if 0 < ratio.numerator <= _MOST_MULTIPLE and ratio.denominator <= _MOST_MULTIPLE:
            if ratio.denominator > 1:
                c, s = _new_wave(atoms, known / ratio.denominator)
                for atom, value in zip((cosine, sine), _multiple(atoms, c, s, ratio.denominator)):
                    atoms.relations[min(atom.variables())] = (1, value)
                cosine, sine = c, s
            return _multiple(atoms, cosine, sine, ratio.numerator)
    parts = [monomial * c for c, monomial in atoms.monomials(angle)]
    if len(parts) == 2 and all(atoms.find("sin", -part if looks_negative(part) else part) for part in parts):
        (c, s), (other_c, other_s) = (wave(atoms, part) for part in parts)
        return atoms.reduced(c * other_c - s * other_s), atoms.reduced(s * other_c + c * other_s)
    return _new_wave(atoms, angle)


def _new_wave(atoms: Atoms, angle: Rational) -> tuple[Rational, Rational]:
    s = atoms.atom("sin", angle)
    return atoms.atom("cos", angle, root=(2, 1 - s * s)), s


def _multiple(atoms: Atoms, c: Rational, s: Rational, count: int) -> tuple[Rational, Rational]:
    cosine, sine = c, s
    for _ in range(count - 1):
        cosine, sine = atoms.reduced(cosine * c - sine * s), atoms.reduced(sine * c + cosine * s)
    return cosine, sine


def _cosine(atoms: Atoms, share: Fraction) -> Rational:
    """``cos(pi*share)``."""
    share = min(share % 2, -share % 2)
    if share > HALF:
        return -_cosine(atoms, 1 - share)
    q = share.denominator
    if q <= 3:
        return atoms(1 if q == 1 else 0 if q == 2 else HALF)
    if q == 5:
        return (raised(atoms, atoms(5), HALF) + (1 if share.numerator == 1 else -1)) / 4
    if q in (4, 6, 12):
        return raised(atoms, (1 + _cosine(atoms, 2 * share)) / 2, HALF)
    other = HALF - share
    square = None
    if other.denominator == 5 or q == 8:
        square = (2, (1 + _cosine(atoms, 2 * share)) / 2)
    elif share < other:
        square = (2, 1 - _cosine(atoms, other) ** 2)
    head, angle = ("sin", other) if (other.denominator, other) < (q, share) else ("cos", share)
    return atoms.atom(head, atoms.pi * angle, root=square)


def hyperbolic(atoms: Atoms, f: Rational) -> tuple[Rational, Rational]:
    """The hyperbolic cosine and sine."""
    real, imaginary = atoms.parts(f)
    if imaginary:
        c, s = wave(atoms, imaginary - atoms.i * real)
        return c, atoms.reduced(atoms.i * s)
    if not real:
        return atoms.one, atoms.zero
    if atoms.canonical or any(atoms.atoms[variable].head == "log" for variable in real.variables()):
        e = exponential(atoms, real)
        return atoms.reduced((e + 1 / e) / 2), atoms.reduced((e - 1 / e) / 2)
    if looks_negative(real):
        c, s = hyperbolic(atoms, -real)
        return c, -s
    s = atoms.atom("sinh", real)
    return atoms.atom("cosh", real, root=(2, 1 + s * s)), s


def cotangent(atoms: Atoms, angle: Rational) -> Rational:
    real, imaginary = atoms.parts(angle)
    share = multiple_of_pi(atoms, real)
    rest = real - atoms.pi * share if share else real
    if (rest and imaginary) or (imaginary and share.denominator > 2) or atoms.canonical:
        (c, s), (ch, sh) = wave(atoms, 2 * real), hyperbolic(atoms, 2 * imaginary)
        if imaginary:
            return atoms.reduced((s - atoms.i * sh) / (ch - c))
        return atoms.reduced(s / (1 - c))
    if imaginary:
        side = -1 if looks_negative(imaginary) else 1
        return -side * atoms.i * atoms.atom("coth" if share.denominator == 1 else "tanh", side * imaginary)
    if looks_negative(rest) or (not rest and share % 1 > HALF):
        return -cotangent(atoms, -real)
    if not rest and 24 % share.denominator == 0:
        c, s = wave(atoms, 2 * real)
        return atoms.reduced(s / (1 - c))
    if share % 1 == HALF:
        return -atoms.atom("tan", rest)
    return atoms.atom("cot", rest + atoms.pi * (share % 1) if share else rest)
