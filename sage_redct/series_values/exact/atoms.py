"""
The field in which values are computed: rational functions in the index and in atoms, which are made as they are met.

Only relations of the form ``atom^degree = value`` are used. So a value that reduces to 0 is 0, and the converse may fail.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache
from typing import NamedTuple, TypeVar

from ...arithmetic.polynomials import Polynomial, coefficients
from ...arithmetic.rational import Field, Rational
from ...formulas.formula import POWER, SYMBOL, Formula

INDEX = 0
HALF = Fraction(1, 2)
# The head of the sum of side^k/(k + a)^s, with the arguments s, side and a. It is written by psi.
HURWITZ = "_hurwitz"
# The head of half of a two-sided series. Such atoms have to cancel.
HALF_SERIES = "_half_series"
_FIELD_SIZES = (10, 32, 160)
Result = TypeVar("Result")


class NoValueError(Exception):
    """The method at hand does not apply."""


class _FieldFullError(Exception):
    pass


class Atom(NamedTuple):
    """A symbol, a function at ``args``, or a power ``args[0]^args[1]``."""

    head: str
    args: tuple[Rational, ...]
    name: str = ""


@cache
def _field(size: int) -> Field:
    return Field([f"v{i}" for i in range(size)])


class Atoms:
    """
    The atoms of one computation. Each is a variable of ``field``, and holds only atoms that are older.

    With ``canonical``, hyperbolic functions and their inverses become exponentials and logarithms. With ``conjugates``,
    whatever is known of an argument is known too with ``-I`` in the place of ``I``.
    """

    def __init__(self, size: int, canonical: bool = False) -> None:
        self.field, self.canonical, self.conjugates = _field(size), canonical, False
        self.zero, self.one, self.k = self.field.zero, self.field.one, self.field.generator(INDEX)
        self.atoms = [Atom(SYMBOL, (), "")]
        self.relations: dict[int, tuple[int, Rational]] = {}
        self._symbolic = {INDEX}
        self._rationalised: list[int] = []
        self._nested: list[int] = []  # beside these roots, clearing a denominator makes it much longer
        self.formulas: dict[int, Formula] = {}
        # The tops of binomials that were read by their symmetry, which fails at negative integers.
        self.mirrored_tops: list[Rational] = []
        self._unit: int | None = None

    def __call__(self, number: int | Fraction) -> Rational:
        return self.field(number)

    def find(self, head: str, *args: Rational, name: str = "") -> Rational | None:
        wanted = Atom(head, args, name)
        for variable, atom in enumerate(self.atoms):
            if atom.head == head and atom == wanted:
                return self.field.generator(variable)
        return None

    def atom(self, head: str, *args: Rational, name: str = "", root: tuple[int, Rational] | None = None) -> Rational:
        """``root`` is a degree, and the value of that power of the atom."""
        if (known := self.find(head, *args, name=name)) is not None:
            return known
        variable, inside = len(self.atoms), frozenset[int]().union(*(arg.variables() for arg in args))
        if INDEX in inside:
            raise NoValueError
        if variable == len(self.field.names):
            raise _FieldFullError
        self.atoms.append(Atom(head, args, name))
        if head == SYMBOL or inside & self._symbolic:
            self._symbolic.add(variable)
        if root is not None:
            self.relations[variable] = root
            if root[0] == 2 and root[1].as_fraction() is not None:
                self._rationalised.append(variable)
            elif head == POWER and variable not in self._symbolic:
                self._nested.append(variable)
        return self.field.generator(variable)

    def symbol(self, name: str) -> Rational:
        return self.atom(SYMBOL, name=name)

    @property
    def pi(self) -> Rational:
        return self.atom("pi")

    @property
    def i(self) -> Rational:
        if self._unit is None:
            self.atom("I", root=(2, -self.one))
            self._unit = len(self.atoms) - 1
        return self.field.generator(self._unit)

    def with_head(self, head: str) -> Iterator[tuple[Rational, tuple[Rational, ...]]]:
        return ((self.field.generator(v), atom.args) for v, atom in enumerate(list(self.atoms)) if atom.head == head)

    def is_constant(self, f: Rational) -> bool:
        return not f.variables() & self._symbolic

    def symbols_in(self, f: Rational) -> set[str]:
        atoms = [self.atoms[variable] for variable in f.variables() & self._symbolic]
        return {atom.name for atom in atoms if atom.head == SYMBOL}.union(
            *(self.symbols_in(arg) for atom in atoms for arg in atom.args)
        )

    def is_power(self, variable: int) -> bool:
        return self.atoms[variable].head == POWER

    def reduced(self, f: Rational) -> Rational:
        """With low powers of the roots, and with no ``I`` or square root of a number below the line."""
        if not self.relations:
            return f
        above, below = self._lowered(f.numerator), self._lowered(f.denominator)
        if above is not None or below is not None:
            f = (Rational(f.numerator) if above is None else above) / (
                Rational(f.denominator) if below is None else below
            )
            return self.reduced(f)
        degrees = f.denominator.degrees()
        if len(f.denominator) == 1 or not any(degrees[variable] > 0 for variable in self._nested):
            for variable in self._rationalised:
                if degrees[variable] > 0 and (cleared := self._cleared(f, variable)) is not None:
                    return cleared
        return f

    def _cleared(self, f: Rational, variable: int) -> Rational | None:
        """With a square root taken out of the denominator."""
        even, odd = coefficients(f.denominator, variable)
        conjugate = even - odd * self.field.context.gen(variable)
        norm = self._lowered(f.denominator * conjugate)
        return self.reduced(self.reduced(Rational(f.numerator * conjugate)) / norm) if norm else None

    def _lowered(self, p: Polynomial) -> Rational | None:
        degrees = p.degrees()
        for variable, (order, value) in reversed(self.relations.items()):
            if degrees[variable] >= order:
                parts, root, total = coefficients(p, variable), self.field.context.gen(variable), self.zero
                for low in reversed(range(0, len(parts), order)):
                    block = sum((c * root**j for j, c in enumerate(parts[low : low + order])), self.zero.numerator)
                    total = total * value + Rational(block)
                lower = self._lowered(total.numerator)
                return total if lower is None else lower / Rational(total.denominator)
        return None

    def is_zero(self, f: Rational) -> bool:
        return not self.reduced(Rational(f.numerator))

    def raised(self, f: Rational, exponent: int) -> Rational:
        if abs(exponent) <= 3 or not f.variables() & self.relations.keys():
            return self.reduced(f**exponent)
        return self.reduced(self.raised(f, exponent // 2) ** 2 * f ** (exponent % 2))

    def parts(self, f: Rational) -> tuple[Rational, Rational]:
        """``a`` and ``b`` with ``f = a + I*b``, where ``I`` stands in neither but inside atoms."""
        f = self.reduced(f)
        if self._unit is None or self._unit not in f.variables():
            return f, self.zero
        if f.denominator.degrees()[self._unit] > 0:
            if (cleared := self._cleared(f, self._unit)) is None or cleared.denominator.degrees()[self._unit] > 0:
                raise NoValueError
            return self.parts(cleared)
        real, imaginary = (Rational.reduced(p, f.denominator) for p in coefficients(f.numerator, self._unit))
        return real, imaginary

    def conjugate(self, f: Rational) -> Rational:
        real, imaginary = self.parts(f)
        return real - self.i * imaginary if imaginary else real

    def at(self, f: Rational, point: Rational | int) -> Rational:
        """With a value for the index."""
        if isinstance(point, int):
            return self.reduced(Rational.reduced(f.numerator.subs({INDEX: point}), f.denominator.subs({INDEX: point})))
        above, below = (self.reduced(self.horner(in_index(p), point)) for p in (f.numerator, f.denominator))
        return self.reduced(above / below)

    def horner(self, listed: list[Rational], point: Rational) -> Rational:
        total = self.zero
        for c in reversed(listed):
            total = total * point + c
        return total

    def monomials(self, f: Rational) -> list[tuple[Fraction, Rational]]:
        """``f`` as a rational combination: of its monomials if its denominator is one, else of itself."""
        if len(f.denominator) > 1:
            return [(scale := content(f), f / scale)]
        below = int(f.denominator.leading_coefficient())
        monic, context = f.denominator / below, self.field.context
        return [
            (Fraction(int(c), below), Rational.reduced(context.from_dict({exponents: 1}), monic))
            for exponents, c in f.numerator.terms()
        ]

    def number_part(self, f: Rational) -> Fraction:
        """The constant term of a polynomial, and 0 for any other quotient."""
        if not f or not f.denominator.is_constant() or any(f.numerator.monomial(len(f.numerator) - 1)):
            return Fraction(0)
        return Fraction(int(f.numerator.coefficient(len(f.numerator) - 1)), int(f.denominator.leading_coefficient()))


def in_index(p: Polynomial) -> list[Rational]:
    """The coefficients in the index, from the constant one up."""
    return [Rational(c) for c in coefficients(p, INDEX)]


def has_index(f: Rational) -> bool:
    return bool(f.numerator.degrees()[INDEX] > 0 or f.denominator.degrees()[INDEX] > 0)


def looks_negative(f: Rational) -> bool:
    """True for just one of ``f`` and ``-f``, and the sign if ``f`` is a number."""
    return bool(f) and bool(f.numerator.leading_coefficient() < 0)


def has_minus(f: Rational) -> bool:
    """As ``looks_negative``, by the lowest terms: ``x/(1 - x)`` has no minus sign."""
    return bool(f) and (f.numerator.coeffs()[-1] < 0) != (f.denominator.coeffs()[-1] < 0)


def content(f: Rational) -> Fraction:
    """The number by which ``f`` exceeds a quotient of primitive polynomials with positive leading coefficients."""
    return Fraction(int(f.numerator.content()), int(f.denominator.content())) * (-1 if looks_negative(f) else 1)


def with_atoms(job: Callable[[Atoms], Result], canonical: bool = False) -> Result:
    """Run a job in a small field, which is fast, and again in a larger one if its atoms do not fit."""
    for size in _FIELD_SIZES:
        try:
            return job(Atoms(size, canonical))
        except _FieldFullError:
            continue
    raise NoValueError
