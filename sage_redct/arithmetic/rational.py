"""Rational functions over the rationals, and the fields that name their variables."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import compress, count
from typing import Union

from flint import fmpz_mpoly_ctx

from ..errors import UnsupportedError
from ..runtime.budget import limits
from .polynomials import Polynomial, coefficients, lcm, power, shifted
from .q_powers import q_powers_named, q_powers_of

Operand = Union["Rational", int, Fraction]


class Rational:
    """
    A quotient of two integer polynomials.

    Normal form: they are coprime, and the denominator has a positive leading coefficient; zero is 0/1.
    The constructor trusts its arguments, and ``Rational.reduced`` normalises them.
    """

    __slots__ = ("_hash", "_variables", "denominator", "numerator")

    def __init__(self, numerator: Polynomial, denominator: Polynomial | None = None) -> None:
        self.numerator = numerator
        self.denominator = numerator.context().constant(1) if denominator is None else denominator
        self._hash: int | None = None
        self._variables: frozenset[int] | None = None

    @staticmethod
    def reduced(numerator: Polynomial, denominator: Polynomial) -> Rational:
        if denominator.is_one():
            return Rational(numerator, denominator)
        if denominator.is_zero():
            raise ZeroDivisionError("a rational function with the denominator 0")
        common = numerator.gcd(denominator)
        if denominator.leading_coefficient() < 0:
            common = -common
        return (
            Rational(numerator, denominator) if common.is_one() else Rational(numerator / common, denominator / common)
        )

    def _coerce(self, other: Operand) -> Rational:
        if isinstance(other, Rational):
            return other
        constant = self.numerator.context().constant
        return Rational(constant(other.numerator), constant(other.denominator))

    def __bool__(self) -> bool:
        return not self.numerator.is_zero()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, (Rational, int, Fraction)):
            return NotImplemented
        return bool(self.numerator == other.numerator and self.denominator == other.denominator)

    def __hash__(self) -> int:
        if self._hash is None:  # The monomials cost more to list than the few collisions that they would avoid.
            self._hash = hash((*self.numerator.coeffs(), *self.denominator.coeffs()))
        return self._hash

    def __repr__(self) -> str:
        return str(self.numerator) if self.denominator.is_one() else f"({self.numerator})/({self.denominator})"

    def __neg__(self) -> Rational:
        return Rational(-self.numerator, self.denominator)

    def __add__(self, other: Operand) -> Rational:
        if not isinstance(other, Rational):
            if isinstance(other, int):
                return Rational(self.numerator + other * self.denominator, self.denominator) if other else self
            other = self._coerce(other)
        if other.numerator.is_zero():
            return self
        if self.numerator.is_zero():
            return other
        if self.denominator == other.denominator:
            return Rational.reduced(self.numerator + other.numerator, self.denominator)
        # Henrici: only the common part of the denominators can cancel.
        if self.denominator.is_one() or other.denominator.is_one():
            numerator = self.numerator * other.denominator + other.numerator * self.denominator
            return Rational(numerator, self.denominator * other.denominator)
        common = self.denominator.gcd(other.denominator)
        left, right = self.denominator / common, other.denominator / common
        total = Rational.reduced(self.numerator * right + other.numerator * left, common)
        return Rational(total.numerator, total.denominator * left * right)

    def __mul__(self, other: Operand) -> Rational:
        if not isinstance(other, Rational):
            if other == 1:
                return self
            if isinstance(other, int) and self.denominator.is_one():
                return Rational(self.numerator * other, self.denominator)
            other = self._coerce(other)
        if other.denominator.is_one():
            if other.numerator.is_one():
                return self
            if self.denominator.is_one():
                return (
                    other if self.numerator.is_one() else Rational(self.numerator * other.numerator, self.denominator)
                )
            ratio = Rational.reduced(other.numerator, self.denominator)
            return Rational(self.numerator * ratio.numerator, ratio.denominator)
        if self.denominator.is_one():
            return other if self.numerator.is_one() else other * self
        left = Rational.reduced(self.numerator, other.denominator)
        right = Rational.reduced(other.numerator, self.denominator)
        return Rational(left.numerator * right.numerator, left.denominator * right.denominator)

    __radd__ = __add__
    __rmul__ = __mul__

    def __sub__(self, other: Operand) -> Rational:
        if isinstance(other, Rational) and self.denominator == other.denominator:
            return Rational.reduced(self.numerator - other.numerator, self.denominator)
        return self + -other

    def __rsub__(self, other: Operand) -> Rational:
        return -self + other

    def inverse(self) -> Rational:
        if self.numerator.is_zero():
            raise ZeroDivisionError("division by the rational function 0")
        if self.numerator.leading_coefficient() < 0:
            return Rational(-self.denominator, -self.numerator)
        return Rational(self.denominator, self.numerator)

    def __truediv__(self, other: Operand) -> Rational:
        return self * self._coerce(other).inverse()

    def __rtruediv__(self, other: Operand) -> Rational:
        return self.inverse() * other

    def __pow__(self, exponent: int) -> Rational:
        if exponent == 1:
            return self
        if exponent < 0:
            return self.inverse() ** -exponent
        if not exponent:
            return Rational(self.denominator**0)
        return Rational(power(self.numerator, exponent), power(self.denominator, exponent))

    def size(self) -> int:
        return len(self.numerator) + len(self.denominator)

    def as_fraction(self) -> Fraction | None:
        """The value, if it is a number."""
        if not (self.numerator.is_constant() and self.denominator.is_constant()):
            return None
        return Fraction(int(self.numerator.leading_coefficient()), int(self.denominator.leading_coefficient()))

    def as_integer(self) -> int | None:
        if self.denominator.is_one() and self.numerator.is_constant():
            return int(self.numerator.leading_coefficient())
        return None

    def variables(self) -> frozenset[int]:
        if self._variables is None:
            used = list[int]()
            for p in (self.numerator, self.denominator):
                if not p.is_constant():
                    used += compress(count(), p.degrees())
            if used and (q := q_powers_of(self.numerator)):  # a power of the base depends on its exponent
                used += [q.exponents[i] for i in used if i in q.exponents]
            self._variables = frozenset(used)
        return self._variables

    def shifted(self, variable: int, step: int = 1) -> Rational:
        moved = Rational(shifted(self.numerator, variable, step), shifted(self.denominator, variable, step))
        q = q_powers_of(self.numerator)
        return moved.dilated(q.powers[variable], step) if q and variable in q.powers else moved

    def dilated(self, variable: int, step: int = 1) -> Rational:
        """With a variable times a power of the field's base."""
        q = q_powers_of(self.numerator)
        assert q is not None
        (above, left), (below, right) = (q.dilated(p, variable, step) for p in (self.numerator, self.denominator))
        above, below = above * right, below * left
        if not above or below.is_one():
            return Rational(above)
        common = above.term_content().gcd(below.term_content()) * (1 if below.leading_coefficient() > 0 else -1)
        return Rational(above / common, below / common)

    def partial(self, variable: int) -> Rational:
        """The derivative with all other variables held fixed."""
        if self.denominator.is_one() or not (slope := self.denominator.derivative(variable)):
            return Rational.reduced(self.numerator.derivative(variable), self.denominator)
        common = self.denominator.gcd(slope)
        cofactor = self.denominator / common
        numerator = self.numerator.derivative(variable) * cofactor - self.numerator * (slope / common)
        return Rational.reduced(numerator, self.denominator * cofactor)


def over_common_denominator(values: Iterable[Rational]) -> tuple[list[Polynomial], Polynomial]:
    values = list(values)
    denominator = lcm(value.denominator for value in values)
    return [value.numerator * (denominator / value.denominator) for value in values], denominator


class Field:
    """
    The rational functions in named variables.

    A variable may stand for a function of others, such as a square root. ``rates[s, x]`` is
    then the derivative of ``s`` in ``x``, and ``derivative`` follows the chain rule.
    Those that stand for the powers of a base are listed in ``q``, and follow their exponents in a substitution.
    """

    def __init__(self, names: Sequence[str]) -> None:
        self.names = tuple(names)
        # FLINT takes ASCII names only, and a context needs a variable.
        self.q = q_powers_named(self.names)
        self.context = self.q.context if self.q else fmpz_mpoly_ctx.get(("v", max(len(self.names), 1)), "lex")
        self.rates: dict[tuple[int, int], Rational] = {}
        self.zero, self.one = self(0), self(1)
        self._generators = [Rational(generator, self.one.denominator) for generator in self.context.gens()]

    def __call__(self, number: int | Fraction) -> Rational:
        return Rational(self.context.constant(number.numerator), self.context.constant(number.denominator))

    def position(self, name: str) -> int:
        return self.names.index(name)

    def generator(self, variable: int | str) -> Rational:
        return self._generators[self.position(variable) if isinstance(variable, str) else variable]

    def derivative(self, f: Rational, variable: int) -> Rational:
        if not self.rates and variable not in f.variables():
            return self.zero
        total = f.partial(variable)
        for (symbol, argument), rate in self.rates.items():
            if argument == variable:
                total += f.partial(symbol) * rate
        return total

    def evaluate(self, p: Polynomial, images: Sequence[Rational]) -> Rational:
        """The polynomial ``p`` of any context at elements of this field, one for each of its variables."""
        if p.is_constant():
            return self.one if p.is_one() else self(int(p.leading_coefficient()))
        fractional = [i for i, image in enumerate(images) if not image.denominator.is_one()]
        numerators = [image.numerator for image in images]
        if not fractional:
            return Rational(p.compose(*numerators, ctx=self.context), self.one.denominator)
        degrees = p.degrees()
        fractional = [i for i in fractional if degrees[i] > 0]

        def cleared(part: Polynomial, done: int) -> Polynomial:
            if done == len(fractional):
                return part.compose(*numerators, ctx=self.context)
            variable = fractional[done]
            above, below = numerators[variable], images[variable].denominator
            total = self.zero.numerator
            for i, coefficient in reversed(list(enumerate(coefficients(part, variable)))):
                total = total * above + cleared(coefficient, done + 1) * below ** (int(degrees[variable]) - i)
            return total

        denominator = self.one.numerator
        for variable in fractional:
            denominator = denominator * images[variable].denominator ** int(degrees[variable])
        return Rational.reduced(cleared(p, 0), denominator)

    def compose(self, f: Rational, images: Sequence[Rational]) -> Rational:
        if f.denominator.is_one():
            return self.evaluate(f.numerator, images)
        return self.evaluate(f.numerator, images) / self.evaluate(f.denominator, images)

    def images(self, replacements: Mapping[int, Rational]) -> list[Rational]:
        """The argument of ``evaluate`` that replaces some variables and keeps the others."""
        if self.q:
            moved = {
                y: replacements[k] for k, y in self.q.powers.items() if k in replacements and y not in replacements
            }
            replacements = {**replacements, **{y: self.q_power(exponent) for y, exponent in moved.items()}}
        return [replacements.get(i, generator) for i, generator in enumerate(self._generators)]

    def q_power(self, exponent: Rational) -> Rational:
        """The base to an integer-linear exponent."""
        q, form = self.q, exponent.numerator
        assert q is not None
        if not exponent.denominator.is_one() or form.total_degree() > 1 or not exponent.variables() <= q.powers.keys():
            raise UnsupportedError("a variable in an exponent of the base can only take integer-linear values")
        above, below = self.one.numerator, self.one.numerator
        for monomial, c in form.terms():
            limits.check("terms", abs(int(c)), "an exponent of the base")
            if any(monomial):
                y = self.context.gen(q.powers[monomial.index(1)]) ** abs(c)
                above, below = (above * y, below) if c > 0 else (above, below * y)
            else:
                numerator, denominator = q.power(int(c))
                above, below = above * numerator, below * denominator
        return Rational(above, below)

    def substitute(self, f: Rational, replacements: Mapping[int, Rational]) -> Rational:
        if self.q:  # a power that does not occur need not have a value
            replacements = {**dict.fromkeys(self.q.exponents.keys() - f.variables(), self.one), **replacements}
        return self.compose(f, self.images(replacements))

    def convert(self, f: Rational, source: Field) -> Rational:
        """An element of ``source`` in this field, which has a variable of the same name for each one that occurs."""
        if self.names == source.names:
            return f
        used = f.variables()
        images = [self.generator(source.names[i]) if i in used else self.zero for i in range(source.context.nvars())]
        return self.compose(f, images)
