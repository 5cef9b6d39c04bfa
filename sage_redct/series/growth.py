"""How one product of a normal form behaves as the bound ``far`` tends to infinity."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum
from fractions import Fraction

from ..arithmetic.polynomials import coefficients, degree, leading_coefficient
from ..arithmetic.rational import Rational
from ..normal_form.gammas import Gamma
from ..normal_form.powers import Power
from ..normal_form.special import Special
from ..normal_form.symbols import simplified
from ..normal_form.terms import Atom, Monomial, Terms, scaled
from ..ranges.sum_reader import SumReader


class Trend(Enum):
    FALLS = "faster than any power, locally uniformly in the parameters"
    POWER = "like a fixed power, up to logarithms"
    GROWS = "faster than any power"
    DEPENDS = "on the parameters, or on what the table does not say"


@dataclass
class Asymptotics:
    """
    The size ``far!^order * modulus^far * far^exponent``, in which ``None`` depends on parameters or is not known to be rational.

    It is only an upper bound unless ``is_sharp``; ``turns`` marks a sign or phase that changes with ``far``.
    """

    exponent: Rational
    order: Fraction | None = Fraction(0)
    modulus: Fraction | None = Fraction(1)
    is_sharp: bool = True
    turns: bool = False
    # A factor exp(I*t*far) counts as bounded. That is the best case where exp(-I*t*far) stands beside it.
    takes_real_angles: bool = False
    # The power of ``far`` in the denominator falls at special values of the parameters.
    is_generic: bool = False

    def add_order(self, order: Fraction | None) -> None:
        self.order = None if order is None or self.order is None else self.order + order

    def scale(self, modulus: Fraction | None) -> None:
        self.modulus = None if modulus is None or self.modulus is None else self.modulus * modulus

    @property
    def trend(self) -> Trend:
        if self.order:
            return Trend.FALLS if self.order < 0 else Trend.GROWS
        if self.order is None or self.modulus is None:
            return Trend.DEPENDS
        if self.modulus != 1:
            return Trend.GROWS if self.modulus > 1 else Trend.DEPENDS if self.takes_real_angles else Trend.FALLS
        return Trend.DEPENDS if self.power is None else Trend.POWER

    @property
    def power(self) -> Fraction | None:
        return self.exponent.as_fraction()


def asymptotics(reader: SumReader, monomial: Monomial, c: Rational, beside: Iterable[Monomial] = ()) -> Asymptotics:
    """The size of one product of an expression, whose monomials are ``beside``."""
    far, field = reader.far, reader.algebra.field
    found, phase = Asymptotics(field(degree(c.numerator, far) - degree(c.denominator, far))), field.zero
    found.is_generic = _has_pivot(reader, c)
    for atom, e in monomial:
        if far not in atom.variables:
            continue
        if isinstance(atom, Gamma):
            # Stirling's formula, after the reflection formula for an argument that falls.
            step = _step(atom.argument, far)
            found.add_order(step * e)
            found.scale(abs(step) ** int(step * e) if (step * e).denominator == 1 else None)
            found.exponent += (atom.argument - field.generator(far) * step - Fraction(1, 2)) * e
            phase += step * e * (step < 0)
        elif isinstance(atom, Power) and atom.base == -1:
            phase += atom.exponent.partial(far)
        elif isinstance(atom, Power):
            _add_power(reader, found, atom, beside)
        else:
            _add_function(reader, found, atom, e)
    if (half_turns := phase.as_fraction()) is None:
        found.scale(None)
    found.turns |= half_turns is None or half_turns % 2 != 0
    return found


def _has_pivot(reader: SumReader, c: Rational) -> bool:
    """Whether a parameter leads the denominator, other than as a factor of all of it."""
    top, *lower = reversed(coefficients(c.denominator, reader.far))
    return not top.is_constant() and any(own % top for own in lower)


def _step(argument: Rational, far: int) -> Fraction:
    step = argument.partial(far).as_fraction()
    assert step is not None
    return step


def _add_power(reader: SumReader, found: Asymptotics, atom: Power, beside: Iterable[Monomial]) -> None:
    writer, step = reader.writer, atom.exponent.partial(reader.far)
    base, whole = None if atom.base is None else atom.base.as_fraction(), step.as_integer()
    if base is not None and whole is not None:
        found.scale(abs(base) ** whole)
        return
    unit = writer.imaginary_unit()
    if atom.base is None and unit is not None:
        angle = simplified(step / unit, writer.symbols)
        others = (
            other for monomial in beside for other, _ in monomial if isinstance(other, Power) and other.base is None
        )
        is_paired = any(other.exponent.partial(reader.far) == -step for other in others)
        if angle.as_fraction() is not None or (is_paired and not angle.variables() & unit.variables()):
            found.turns = True
            found.takes_real_angles |= angle.as_fraction() is None
            return
    found.scale(None)


def _add_function(reader: SumReader, found: Asymptotics, atom: Atom, exponent: int) -> None:
    was_sharp, found.is_sharp = found.is_sharp, False
    moving = []
    if isinstance(atom, Special):
        function = atom.family.function
        moving = [
            (function.growth.get(name), a)
            for name, a in zip(function.parameters, atom.arguments)
            if reader.far in a.variables()
        ]
    if len(moving) != 1 or (growth := moving[0][0]) is None:
        found.add_order(None)
        return
    argument = moving[0][1]
    step, order = _step(argument, reader.far), growth.down
    if step > 0:
        order = growth.up
    elif growth.down_at_integers is not None and reader.algebra.region.is_integer(argument):
        order = growth.down_at_integers
    found.add_order(None if order is None else order * abs(step) * exponent)
    if growth.ratio != 1 or step < 0 or not _is_slow(atom):
        found.scale(None)
    else:
        assert isinstance(atom, Special)
        found.exponent += reader.algebra.as_rational(atom.family.read(growth.power, atom.arguments), "") * exponent
        found.is_sharp = was_sharp


def _is_slow(atom: Atom) -> bool:
    """Whether the other arguments are positive integers; a harmonic number of lower order grows like a power."""
    assert isinstance(atom, Special)
    return sum((argument.as_integer() or 0) < 1 for argument in atom.arguments) == 1


def finite_limit(reader: SumReader, monomial: Monomial, c: Rational) -> Terms | None:
    """The limit of a product that neither grows nor falls, if it is a quotient of gammas of ``far`` plus constants."""
    inside, outside = reader.algebra.split(monomial, reader.far)
    if not all(isinstance(atom, Gamma) and _step(atom.argument, reader.far) == 1 for atom, _ in inside):
        return None
    return scaled(
        outside, Rational.reduced(*(leading_coefficient(p, reader.far) for p in (c.numerator, c.denominator)))
    )
