"""The sums by which the zeta functions and the polylogarithm are defined, for an exponent that is no integer."""

from __future__ import annotations

from ..arithmetic.rational import Rational
from ..formulas.formula import POWER
from ..runtime.budget import limits
from .exact.atoms import HALF, INDEX, Atoms, NoValueError, has_index, in_index
from .exact.powers import raised
from .exact.reading import evaluated
from .terms import Shape

_WITH_LOGARITHM = {
    1: "(-1)^j*zetaderiv(j, s)",
    -1: "(2^(1 - s) - 1)*zetaderiv(1, s) - 2^(1 - s)*log(2)*zeta(s)",
}


def is_by_definition(shape: Shape) -> bool:
    return not shape.rising and all(
        factor.head == POWER or (factor.head, len(factor.args)) == ("log", 1) for factor in shape.factors
    )


def in_powers(atoms: Atoms, shape: Shape, f: Rational) -> tuple[Rational, Rational, dict[int, Rational]]:
    """The ``a`` of the one ``k + a`` in the factors, its exponent, and the coefficients of its powers in ``f``."""
    base = shape.factors[0].args[0]
    a = base - atoms.k
    if has_index(a) or any(factor.args[0] != base for factor in shape.factors):
        raise NoValueError
    laurent = atoms.field.substitute(f, {INDEX: atoms.k - a})
    *others, below = in_index(laurent.denominator)
    if any(others):
        raise NoValueError
    exponent = sum((factor.args[1] for factor in shape.factors if factor.head == POWER), atoms.zero)
    return a, exponent, {j - len(others): c / below for j, c in enumerate(in_index(laurent.numerator)) if c}


def defining_sum(atoms: Atoms, shape: Shape, f: Rational) -> Rational:
    """The series of powers of one ``k + a``, and of its logarithm, times ``z^k``."""
    a, exponent, powers = in_powers(atoms, shape, f)
    z, logarithms = shape.ratio(atoms), sum(factor.head == "log" for factor in shape.factors)
    return atoms.reduced(
        sum((c * _lerch(atoms, z, -exponent - j, a, logarithms) for j, c in powers.items()), atoms.zero)
    )


def _lerch(atoms: Atoms, z: Rational, s: Rational, a: Rational, logarithms: int) -> Rational:
    whole, count = s.as_integer(), a.as_integer()
    if whole is not None and whole < (2 if z == 1 else 1):
        raise NoValueError
    if count is None:
        if logarithms or z * z != 1:
            raise NoValueError
        if z == 1:
            return evaluated(atoms, "(2^s - 1)*zeta(s)" if a == HALF else "hurwitz_zeta(s, a)", s=s, a=a)
        return evaluated(atoms, "(hurwitz_zeta(s, a/2) - hurwitz_zeta(s, (a + 1)/2))/2^s", s=s, a=a)
    if count < 1 or (logarithms and (z * z != 1 or (z == -1 and logarithms > 1))):
        raise NoValueError
    if logarithms:
        text = "log(2)^2/2 - euler_gamma*log(2)" if s == 1 else _WITH_LOGARITHM[1 if z == 1 else -1]
    else:
        text = "zeta(s)" if z == 1 else "(1 - 2^(1 - s))*zeta(s)" if z == -1 else "polylog(s, z)/z"
    total = evaluated(atoms, text, s=s, z=z, j=atoms(logarithms))
    limits.check("rank", count, "the number of first terms of a series")
    for n in range(1, count):
        total -= z ** (n - 1) * raised(atoms, atoms(n), -s) * evaluated(atoms, "log(n)", n=atoms(n)) ** logarithms
    return total / z ** (count - 1)
