"""
Series of the logarithm or the arctangent of a rational function with numbers for coefficients, by ``log_gamma``.

The values are finite parts, or Abel's sums where signs alternate, as in ``rational_terms``.
"""

from __future__ import annotations

from math import ceil

from flint import fmpz_poly

from ...arithmetic.rational import Rational
from ...runtime.budget import limits
from ..exact.atoms import INDEX, Atoms, NoValueError, has_index, in_index
from ..exact.gammas import gamma
from ..exact.logarithms import logarithm
from ..exact.powers import enclosed, sign
from ..terms import Shape
from .poles import degree_of, factors_in_index, leading, roots


def steps_past_real_roots(head: str, r: Rational) -> int:
    """From where on the argument of a logarithm has no zero or pole, or that of an arctangent no pole."""
    if r.variables() != {INDEX}:
        return 0
    p = r.numerator * r.denominator if head == "log" else r.denominator
    found = fmpz_poly([c.as_integer() for c in in_index(p)]).complex_roots()
    ends = (int(z.real.upper().floor().unique_fmpz()) + 1 for z, _ in found if z.imag.contains(0))
    return max([0, *ends])


def is_logarithmic(atoms: Atoms, shape: Shape, f: Rational) -> bool:
    (head, args), *others = shape.factors
    is_plain = not (others or shape.rising or shape.angle or has_index(f)) and shape.modulus**2 == atoms.one
    return is_plain and head in ("log", "arctan") and len(args) == 1 and args[0].variables() == {INDEX}


def logarithmic_sum(atoms: Atoms, shape: Shape) -> Rational:
    ((head, (r,)),) = shape.factors
    return (_of_logarithms if head == "log" else _of_arctangents)(atoms, r, shape.modulus == -1)


def _gammas(a: Rational, alternates: bool) -> list[tuple[Rational, int]]:
    """The multiples of ``log_gamma`` in the sum of ``log(k + a)``. The rest does not depend on ``a``."""
    return [((a + 1) / 2, 1), (a / 2, -1)] if alternates else [(a, -1)]


def _of_logarithms(atoms: Atoms, r: Rational, alternates: bool) -> Rational:
    """The roots are negative or come in conjugate pairs, so the product of the gammas is positive."""
    if sign(atoms, leading(r)) != 1:
        raise NoValueError
    product = atoms.one
    for part, side in ((r.numerator, 1), (r.denominator, -1)):
        for p, e in factors_in_index(part):
            for a, count in (pair for root in roots(atoms, p) for pair in _gammas(-root, alternates)):
                product = atoms.reduced(product * gamma(atoms, a) ** (side * e * count))
    log2 = logarithm(atoms, atoms(2))
    if alternates:
        return logarithm(atoms, product) + (log2 * degree_of(r) + logarithm(atoms, leading(r))) / 2
    return logarithm(atoms, product) + (log2 + logarithm(atoms, atoms.pi)) * degree_of(r) / 2


def _of_arctangents(atoms: Atoms, r: Rational, alternates: bool) -> Rational:
    """``arctan(p/q)`` is the sum of the angles of the linear factors of ``q + I*p``: both are continuous, and tend to 0."""
    if degree_of(r) >= 0:
        raise NoValueError
    total, mirrored = atoms.zero, Rational(r.denominator) - atoms.i * Rational(r.numerator)
    for p, e in factors_in_index(r.numerator**2 + r.denominator**2):
        own = [root for root in roots(atoms, p) if not enclosed(atoms, atoms.at(mirrored, root)).contains(0)]
        if 2 * len(own) != degree_of(Rational(p)):
            raise NoValueError
        for a, count in (pair for root in own for pair in _gammas(-root, alternates)):
            total += _angle_of_gamma(atoms, atoms.reduced(a)) * (e * count)
    return atoms.reduced(total)


def _angle_of_gamma(atoms: Atoms, a: Rational) -> Rational:
    """The imaginary part of ``log_gamma`` off the real line, by its value in the upper half of a strip."""
    real, imaginary = atoms.parts(a)
    side, value = sign(atoms, imaginary), real.as_fraction()
    if not side or value is None:
        return atoms.atom("imag_part", atoms.atom("log_gamma", a))
    count = ceil(value) - 1
    limits.check("shift", abs(count), "the distance between two poles")
    first = real - count + atoms.i * imaginary * side
    steps = (atoms.parts(logarithm(atoms, first + j))[1] for j in range(min(count, 0), max(count, 0)))
    total = atoms.atom("imag_part", atoms.atom("log_gamma", first)) + sum(steps, atoms.zero) * (1 if count > 0 else -1)
    return total * side
