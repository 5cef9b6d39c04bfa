"""Rational functions as formulas."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import gcd

from ..arithmetic.polynomials import Polynomial, coefficients, degree, factorisation
from ..arithmetic.rational import Field, Rational
from ..formulas.formula import NUMBER, ONE, POWER, ZERO, Formula, add, call, multiply, number, power, symbol
from ..modules.ore_polynomials import OrePolynomial, leading_monomial, primitive_part
from .symbols import Symbol, simplified

# Factoring a larger polynomial takes long, and does not help a reader.
_MOST_TERMS_TO_FACTOR = 3000


def _whole_power(formula: Formula, exponent: int) -> Formula:
    """A natural power, with ``pi`` for ``sqrt(pi)^2`` and ``exp(2*t)`` for ``exp(t)^2``."""
    head, args = formula
    if head == POWER and args[1].head == NUMBER:
        return power(args[0], number(args[1].args[0] * exponent))
    if head == "exp":
        return call("exp", multiply(number(exponent), args[0]))
    return power(formula, exponent)


class RationalWriter:
    """Writes the elements of a field, each symbol as what it stands for, and ``exp(I*t)`` by cosines and sines."""

    def __init__(self, field: Field, symbols: Sequence[Symbol] = ()) -> None:
        self.field, self.symbols = field, symbols
        self._variables = [symbol(name) for name in field.names]
        for own in symbols:
            self._variables[own.variable] = own.formula

    def imaginary_unit(self) -> Rational | None:
        for own in self.symbols:
            if own.base == -1 and own.unit is not None and (half := (1 / (2 * own.unit)).as_integer()):
                return self.field.generator(own.variable) ** half
        return None

    def angles(self) -> dict[int, Rational]:
        """The symbols of the form ``exp(I*t)``, with their ``t``."""
        unit, found = self.imaginary_unit(), {}
        for own in self.symbols:
            if unit is not None and own.base is None and own.unit is not None:
                angle = simplified(own.unit / unit, self.symbols)
                if not angle.variables() & unit.variables():
                    found[own.variable] = angle
        return found

    def centre(self, polynomials: Sequence[Polynomial]) -> Rational:
        """The product of powers of the ``exp(I*t)`` about which the degrees of nonzero polynomials are balanced."""
        centre = self.field.one
        for variable in self.angles():
            degrees = [int(monomial[variable]) for p in polynomials for monomial in p.monoms()]
            centre *= self.field.generator(variable) ** ((min(degrees) + max(degrees)) // 2)
        return centre

    def normalising_factor(self, operator: OrePolynomial) -> Rational:
        """The factor that leaves an operator, modulo the relations of the symbols, primitive and real if it can be."""
        reduced = {monomial: value for monomial, c in operator.items() if (value := simplified(c, self.symbols))}
        if not reduced:
            return self.field.one
        lead = leading_monomial(reduced)
        monic = {monomial: simplified(c / reduced[lead], self.symbols) for monomial, c in reduced.items()}
        options = [primitive_part(reduced), primitive_part(monic)]
        best = min(options, key=lambda option: sum(c.size() + len(c.variables()) for c in option.values()))
        centre = self.centre([c.numerator for c in best.values()])
        return best[lead] / reduced[lead] / centre / gcd(*(self._content(c / centre) for c in best.values()))

    def expanded(self, f: Rational) -> Formula:
        """With numerator and denominator multiplied out."""
        if f.variables() & self.angles().keys():
            return self._trigonometric(f)
        if f.denominator.is_constant():
            return self._polynomial(f.numerator, int(f.denominator.leading_coefficient()))
        return multiply(self._polynomial(f.numerator), power(self._polynomial(f.denominator), -1))

    def factored(self, f: Rational) -> Formula:
        if not f or f.size() > _MOST_TERMS_TO_FACTOR or f.variables() & self.angles().keys():
            return self.expanded(f)
        (above, numerator), (below, denominator) = factorisation(f.numerator), factorisation(f.denominator)
        factors = [(p, int(e)) for p, e in numerator] + [(p, -int(e)) for p, e in denominator]
        factors.sort(
            key=lambda pair: (len(pair[0]), pair[0].total_degree(), [-d for d in pair[0].degrees()], pair[0].coeffs())
        )
        return multiply(number(Fraction(int(above), int(below))), *(power(self._polynomial(p), e) for p, e in factors))

    def _polynomial(self, p: Polynomial, divisor: int = 1) -> Formula:
        terms = sorted(p.terms(), key=lambda term: -sum(term[0]))
        return add(
            *(
                multiply(
                    number(Fraction(int(c), divisor)),
                    *(_whole_power(x, int(e)) for x, e in zip(self._variables, exponents) if e),
                )
                for exponents, c in terms
            )
        )

    def _trigonometric(self, f: Rational) -> Formula:
        if len(f.denominator) == 1 and Rational(f.denominator).variables() <= self.angles().keys():
            return self._fourier(f)
        above_and_below = [f.numerator, f.denominator]
        for variable in self.angles():
            if degree(f.denominator, variable) % 2:  # times its mirror image, the denominator has a centre
                parts, generator = coefficients(above_and_below[1], variable), self.field.context.gen(variable)
                mirror = sum(c * generator**j for j, c in enumerate(reversed(parts)))
                above_and_below = [p * mirror for p in above_and_below]
        centre = self.centre(above_and_below[1:])
        centre *= gcd(*(self._content(Rational(p) / centre) for p in above_and_below))
        above, below = (self._fourier(Rational(p) / centre) for p in above_and_below)
        return multiply(above, power(below, -1))

    def _fourier(self, f: Rational) -> Formula:
        """A Laurent polynomial in the ``exp(I*t)``."""
        if not f.variables() & self.angles().keys():
            return self.expanded(simplified(f, self.symbols))
        written = ((self._fourier(weight), wave) for weight, wave in self._waves(f))
        return add(*(multiply(weight, wave) for weight, wave in written if weight != ZERO))

    def _content(self, f: Rational) -> int:
        """The common divisor of the integers that ``_fourier`` writes."""
        if not f.variables() & self.angles().keys():
            return int(simplified(f, self.symbols).numerator.content())
        return gcd(*(self._content(weight) for weight, _ in self._waves(f)))

    def _waves(self, f: Rational) -> list[tuple[Rational, Formula]]:
        """A Laurent polynomial as a combination of 1 and of cosines and sines, in the first of its angles."""
        angles, unit = self.angles(), self.imaginary_unit()
        variable = min(f.variables() & angles.keys())
        lowest = coefficients(f.denominator, variable)
        parts = {
            j + 1 - len(lowest): Rational.reduced(c, lowest[-1])
            for j, c in enumerate(coefficients(f.numerator, variable))
        }
        waves = [(parts.get(0, self.field.zero), ONE)]
        for j in range(1, max(map(abs, parts)) + 1):
            up, down = parts.get(j, self.field.zero), parts.get(-j, self.field.zero)
            angle = self.expanded(angles[variable] * j)
            waves += [(up + down, call("cos", angle)), ((up - down) * (unit or 0), call("sin", angle))]
        return waves
