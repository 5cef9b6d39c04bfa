"""
The kinds of operator.

Each acts by ``op(c*f) = twist(c)*op(f) + drift(c)*f``. A further kind is a
subclass here; it also says which poles it moves for ever.
"""

from __future__ import annotations

from abc import ABC, abstractmethod

from ..arithmetic.polynomials import Polynomial
from ..arithmetic.rational import Field, Rational
from ..errors import InputError


class Generator(ABC):
    """One generator of an Ore algebra, which acts on one variable of a field."""

    prefix: str

    def __init__(self, field: Field, variable: int) -> None:
        self.field, self.variable = field, variable
        self.name = self.prefix + field.names[variable]

    @abstractmethod
    def twist(self, c: Rational) -> Rational: ...

    @abstractmethod
    def drift(self, c: Rational) -> Rational: ...

    @abstractmethod
    def on_scalar(self, c: Rational) -> Rational:
        """The operator applied to a rational function."""

    @abstractmethod
    def never_settles(self, pole: Polynomial, index: int) -> bool:
        """Whether the powers of this operator spread an irreducible pole over infinitely many orbits or orders."""


class Shift(Generator):
    prefix = "S"

    def twist(self, c: Rational) -> Rational:
        return c.shifted(self.variable)

    def drift(self, c: Rational) -> Rational:
        return self.field.zero

    on_scalar = twist

    def never_settles(self, pole: Polynomial, index: int) -> bool:
        # It returns to its orbit exactly when it is a polynomial in one integer combination of the two.
        return Rational.reduced(pole.derivative(self.variable), pole.derivative(index)).as_fraction() is None


class Derivation(Generator):
    prefix = "D"

    def twist(self, c: Rational) -> Rational:
        return c

    def drift(self, c: Rational) -> Rational:
        return self.field.derivative(c, self.variable)

    on_scalar = drift

    def never_settles(self, pole: Polynomial, index: int) -> bool:
        slope = self.drift(Rational(pole)) / Rational(pole)
        return not slope.denominator.gcd(pole).is_constant()


class Dilation(Generator):
    """It takes ``x`` to ``q*x``, for the variable that is named ``q``."""

    prefix = "Q"

    def __init__(self, field: Field, variable: int) -> None:
        super().__init__(field, variable)
        if DILATION_BASE not in field.names or field.names[variable] == DILATION_BASE:
            raise InputError(f"{self.name} multiplies by the symbol q, which must occur and be another variable")
        self.image = {variable: field.generator(variable) * field.generator(DILATION_BASE)}

    def twist(self, c: Rational) -> Rational:
        return self.field.substitute(c, self.image)

    def drift(self, c: Rational) -> Rational:
        return self.field.zero

    on_scalar = twist

    def never_settles(self, pole: Polynomial, index: int) -> bool:
        return bool(pole.degrees()[self.variable] > 0)


DILATION_BASE = "q"
KINDS: dict[str, type[Shift | Derivation | Dilation]] = {kind.prefix: kind for kind in (Shift, Derivation, Dilation)}


def generator(field: Field, name: str) -> Generator:
    """The generator with a name such as ``Sn`` or ``Dx``."""
    return KINDS[name[0]](field, field.position(name[1:]))
