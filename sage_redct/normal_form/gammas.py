"""
The gamma function as an atom, with factorials and binomials.

Gauss's multiplication formula splits an argument such as ``2*k``, and arguments that differ by an
integer share one atom. At integers the values are Sage's: ``binomial(a, b)`` is 0 for ``b < 0``.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from fractions import Fraction
from math import comb, gcd, prod

from flint import fmpz

from ..arithmetic.polynomials import Polynomial
from ..arithmetic.rational import Rational
from ..errors import NotDFiniteError, UndefinedSumError
from ..formulas.formula import Formula, call, number, power
from ..formulas.sizes import check_product
from ..runtime.budget import checkpoint, limits
from .algebra import Algebra
from .powers import raised
from .rational_writer import RationalWriter
from .regions import class_representative, linear_split
from .terms import Atom, FactorError, Replacements, Terms, scalar, scaled


class Gamma(Atom):
    is_hypergeometric = True

    def __init__(self, argument: Rational) -> None:
        self.argument, self.variables = argument, argument.variables()

    def substituted(self, algebra: Algebra, replacements: Replacements) -> Terms:
        if not algebra.region.decides_signs and self.variables.isdisjoint(replacements):
            return algebra.single(self)
        argument = algebra.field.substitute(self.argument, replacements)
        if not algebra.region.decides_signs and (steps := (argument - self.argument).as_integer()) is not None:
            return scaled(algebra.single(self), rising_product(self.argument, steps))
        return gamma(algebra, argument)

    def derivative(self, algebra: Algebra, variable: int) -> Terms:
        return {}

    def formula(self, algebra: Algebra) -> Formula:
        if self.argument == Fraction(1, 2):
            return power(call("pi"), number(Fraction(1, 2)))
        return call("gamma", RationalWriter(algebra.field, algebra.symbols).expanded(self.argument))


class FadingRegion(ABC):
    """A region with an end at which reciprocals of gamma are taken as entire functions."""

    @abstractmethod
    def fades(self, f: Rational) -> bool:
        """Whether ``f`` is an integer whose sign next to that end is left open."""


def _fades(algebra: Algebra, f: Rational) -> bool:
    return isinstance(algebra.region, FadingRegion) and algebra.region.fades(f)


class ReciprocalGamma(Atom):
    """``1/gamma`` of an integer of any sign. Its zeros cancel the poles that shifting it puts in a coefficient."""

    def __init__(self, argument: Rational) -> None:
        self.argument, self.variables = argument, argument.variables()

    def substituted(self, algebra: Algebra, replacements: Replacements) -> Terms:
        return reciprocal_gamma(algebra, algebra.field.substitute(self.argument, replacements))

    def derivative(self, algebra: Algebra, variable: int) -> Terms:
        return {}

    def formula(self, algebra: Algebra) -> Formula:
        return power(call("gamma", RationalWriter(algebra.field, algebra.symbols).expanded(self.argument)), -1)


class Singular(Atom):
    """
    A mark on a factor that has no value.

    Unless it is a ``Pole``, it is a function outside its domain, which only a factor 0 removes. The reader lets no
    mark out of a term.
    """

    def __init__(self, error: FactorError) -> None:
        self.error, self.variables = error, frozenset()

    def substituted(self, algebra: Algebra, replacements: Replacements) -> Terms:
        raise self.error

    def derivative(self, algebra: Algebra, variable: int) -> Terms:
        raise self.error

    def formula(self, algebra: Algebra) -> Formula:
        raise self.error


class Pole(Singular):
    """A simple pole, whose reciprocal is 0. Those of one kind cancel in a quotient, as they do in a rising factorial."""


def pole(algebra: Algebra, base: Rational | None = None) -> Pole:
    """That of gamma, or of the q-Pochhammer symbols with a ``base``. These have the same factors under its reciprocal."""
    kind = frozenset([base, base.inverse()]) if base else base
    return algebra.atom(("pole", kind), lambda: Pole(FactorError(UndefinedSumError, "has a pole")))


def rising_product(start: Rational, count: int) -> Rational:
    """``gamma(start + count)/gamma(start)``."""
    if 0 <= count <= 1:
        return start**count
    if count < 0:
        return rising_product(start + count, -count).inverse()
    limits.check("degree" if start.variables() else "terms", count, "the length of a rising factorial")
    if count > 8:
        width = len(start.variables())
        largest = max(map(abs, (start + count).numerator.coeffs()), default=1) * max(
            map(abs, start.denominator.coeffs())
        )
        check_product(count, int(largest) + count, "a rising factorial", comb(count + width, width))
    return Rational(_progression(start.numerator, start.denominator, count), start.denominator**count)


def _progression(first: Polynomial, step: Polynomial, count: int) -> Polynomial:
    """The product of an arithmetic progression."""
    if count > 8:
        checkpoint()
        half = count // 2
        return _progression(first, step, half) * _progression(first + half * step, step, count - half)
    return prod((first + i * step for i in range(count)), start=step**0)


def _factorial(value: int) -> int:
    limits.check("terms", value, "the argument of a factorial")
    return int(fmpz.fac_ui(value))


def gamma(algebra: Algebra, argument: Rational) -> Terms:
    region = algebra.region
    region.require_whole_steps(argument)
    if region.is_integer(argument) and not region.is_natural(argument - 1):
        residue = algebra.multiply(
            raised(algebra, algebra.field(-1), argument), algebra.power(gamma(algebra, 1 - argument), -1)
        )
        return algebra.multiply(residue, algebra.single(pole(algebra)))
    if (value := argument.as_integer()) is not None:
        return scalar(algebra.field(_factorial(value - 1)))
    if argument not in algebra.gammas:
        if algebra.symbols and argument.variables() & region.integers:
            algebra.require_unrelated_constants(argument.numerator)
        algebra.gammas[argument] = _split_gamma(algebra, argument)
    terms = algebra.gammas[argument]
    for atom, _ in next(iter(terms)):
        if isinstance(atom, Gamma) and region.is_integer(atom.argument):
            region.is_natural(atom.argument - 1)  # it differs from the argument by a constant, so it only adds a margin
    return terms


def _split_gamma(algebra: Algebra, argument: Rational) -> Terms:
    split = linear_split(argument, algebra.shifted)
    if split is None:
        raise FactorError(
            NotDFiniteError, "needs an argument that is linear in the shifted variables, with rational coefficients"
        )
    slopes, rest = split
    if any(algebra.field.derivative(rest, variable) for variable in algebra.differentiated):
        raise FactorError(
            NotDFiniteError, "satisfies no linear differential equation; use a shift for the variable in its argument"
        )
    whole = all(slope.denominator == 1 for slope in slopes.values())
    parts = gcd(*(slope.numerator for slope in slopes.values())) if whole else 1
    if parts <= 1:
        return _in_its_class(algebra, argument)
    limits.check("rank", parts, "a coefficient in the argument of gamma")
    # With the constant written as a quotient of gammas, it cancels again at integer points.
    origin = class_representative(rest)
    factors = [gamma(algebra, origin), raised(algebra, algebra.field(parts), argument - origin)]
    for j in range(parts):
        factors += [
            _in_its_class(algebra, (argument + j) / parts),
            algebra.power(gamma(algebra, (origin + j) / parts), -1),
        ]
    return algebra.product(factors)


def _in_its_class(algebra: Algebra, argument: Rational) -> Terms:
    """``gamma(argument)`` through the first argument met that differs from it by an integer."""
    origin = class_representative(argument)
    first = algebra.gamma_classes.setdefault(origin, argument if argument.variables() else origin)
    terms = algebra.single(algebra.atom(("gamma", first), lambda: Gamma(first)))
    if first is argument:
        return terms
    steps = (argument - first).as_integer()
    assert steps is not None
    return scaled(terms, rising_product(first, steps))


def reciprocal_gamma(algebra: Algebra, argument: Rational) -> Terms:
    """``1/gamma``, where no pole of another factor is to cancel its zeros."""
    if _fades(algebra, argument - 1):
        atom = algebra.atom(("reciprocal", class_representative(argument)), lambda: ReciprocalGamma(argument))
        steps = (atom.argument - argument).as_integer()
        assert steps is not None
        return scaled(algebra.single(atom), rising_product(argument, steps))
    if algebra.region.is_integer(argument) and not algebra.region.is_natural(argument - 1):
        return {}
    return algebra.power(gamma(algebra, argument), -1)


def _gamma_quotient(algebra: Algebra, above: Rational, below: Rational) -> Terms:
    return algebra.multiply(gamma(algebra, above), algebra.power(gamma(algebra, below), -1))


def _integer_binomial(top: int, bottom: int) -> int:
    if top < 0 <= bottom:
        return (-1) ** (bottom % 2) * _integer_binomial(bottom - top - 1, bottom)
    count = min(bottom, top - bottom)
    if count < 64:
        return comb(top, count) if count >= 0 else 0
    check_product(count, top, "a binomial")
    return int(fmpz(top - count + 1).rising(count) // fmpz.fac_ui(count))


def _counts_as_whole(algebra: Algebra, count: Rational) -> bool:
    """The generic region takes a count with variables for an integer."""
    return algebra.region.is_integer(count) or (bool(count.variables()) and not algebra.region.decides_signs)


def binomial(algebra: Algebra, top: Rational, bottom: Rational) -> Terms:
    region = algebra.region
    if (whole := top.as_integer()) is not None and (count := bottom.as_integer()) is not None:
        return scalar(algebra.field(_integer_binomial(whole, count)))
    for argument in (top, bottom):
        region.require_whole_steps(argument)
    if not region.is_integer(bottom) and region.is_integer(top - bottom):
        bottom = top - bottom

    def is_negative(f: Rational) -> bool:
        return region.is_integer(f) and not _fades(algebra, f) and not region.is_natural(f)

    def quotient(above: Rational, *below: Rational) -> Terms:
        return algebra.product([gamma(algebra, above), *(reciprocal_gamma(algebra, f) for f in below)])

    if is_negative(bottom):
        return {}
    if (count := bottom.as_integer()) is not None:
        return scalar(rising_product(top - count + 1, count) / _factorial(count))
    if region.is_integer(top) and _counts_as_whole(algebra, bottom):
        # Each of the two quotients holds wherever its numerator has no pole.
        is_crossing = _fades(algebra, -top - 1) and region.is_natural(bottom - top - 1)
        if is_crossing or not region.is_natural(top):
            sign = raised(algebra, algebra.field(-1), bottom)
            return algebra.multiply(sign, quotient(bottom - top, bottom + 1, -top))
    return {} if is_negative(top - bottom) else quotient(top + 1, bottom + 1, top - bottom + 1)


def rising_factorial(algebra: Algebra, start: Rational, count: Rational) -> Terms:
    if (length := count.as_integer()) is not None:
        product = rising_product(start + min(length, 0), abs(length))
        return algebra.power(scalar(product), -1 if length < 0 else 1)
    algebra.region.require_whole_steps(count)
    if _counts_as_whole(algebra, count) and (value := start.as_integer()) is not None and value <= 0:
        found = algebra.multiply(
            raised(algebra, algebra.field(-1), count), _gamma_quotient(algebra, 1 - start, 1 - start - count)
        )
    else:
        found = _gamma_quotient(algebra, start + count, start)
    # One of its factors is 0. Unlike the reciprocal of a pole, that cancels with nothing.
    return {} if any(isinstance(atom, Pole) and e < 0 for monomial in found for atom, e in monomial) else found
