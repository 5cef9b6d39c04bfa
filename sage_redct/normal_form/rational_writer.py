"""Rational functions as formulas."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import gcd, isqrt
from typing import Any

from ..arithmetic.polynomials import Polynomial, coefficients, degree, factorisation, words
from ..arithmetic.rational import Field, Rational
from ..formulas.formula import NUMBER, ONE, POWER, ZERO, Formula, add, call, multiply, negative, number, power, symbol
from ..modules.ore_polynomials import OrePolynomial, leading_monomial, primitive_part
from .symbols import Symbol, simplified

# Factoring a larger polynomial takes long, and does not help a reader.
_MOST_TERMS_TO_FACTOR, _HIGHEST_DEGREE_TO_FACTOR = 3000, 200


def _is_too_large_to_factor(f: Rational) -> bool:
    return f.size() > _MOST_TERMS_TO_FACTOR or any(
        p.total_degree() > _HIGHEST_DEGREE_TO_FACTOR and words(p) > 2 * len(p) for p in (f.numerator, f.denominator)
    )


def whole_power(formula: Formula, exponent: int) -> Formula:
    """A whole power, with ``pi`` for ``sqrt(pi)^2`` and ``exp(2*t)`` for ``exp(t)^2``."""
    head, args = formula
    if head == POWER and args[1].head == NUMBER:
        return power(args[0], number(args[1].args[0] * exponent))
    if head == "exp" and exponent != 1:
        return call(
            "exp", number(exponent * args[0].args[0]) if args[0].head == NUMBER else multiply(number(exponent), args[0])
        )
    return power(formula, exponent)


def _cosine(turn: Fraction) -> tuple[Fraction, Formula]:
    """The cosine of ``pi*turn``, as a number times 1, a square root, or the cosine of an acute angle."""
    turn = min(turn % 2, -turn % 2)
    sign, turn = (-1, 1 - turn) if 2 * turn > 1 else (1, turn)
    square = {1: 4, 2: 0, 3: 1, 4: 2, 6: 3}.get(turn.denominator)  # of twice the cosine
    if square is None:
        return Fraction(sign), call("cos", multiply(number(turn), call("pi")))
    if square in (2, 3):
        return Fraction(sign, 2), power(number(square), number(Fraction(1, 2)))
    return Fraction(sign * isqrt(square), 2), ONE


class RationalWriter:
    """Writes the elements of a field, each symbol as what it stands for, and ``exp(I*t)`` by cosines and sines."""

    def __init__(self, field: Field, symbols: Sequence[Symbol] = ()) -> None:
        self.field, self.symbols = field, symbols
        self._variables = [symbol(name) for name in field.names]
        for own in symbols:
            self._variables[own.variable] = own.formula
        for k, y in field.q.powers.items() if field.q else ():
            self._variables[y] = power(self.expanded(field.q_power(field.one)), self._variables[k])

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
        if self.field.q and len(self.symbols) == len(self.field.q.powers):
            return self.field.one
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
        if not f or _is_too_large_to_factor(f) or f.variables() & self.angles().keys():
            return self.expanded(f)
        if self.field.q and (exponent := self._exponent_of(f)).variables():
            return multiply(self._base_power(exponent), self.factored(f / self.field.q_power(exponent)))
        (above, numerator), (below, denominator) = map(self._factorisation, (f.numerator, f.denominator))
        factors = [(p, int(e)) for p, e in numerator] + [(p, -int(e)) for p, e in denominator]
        factors.sort(
            key=lambda pair: (len(pair[0]), pair[0].total_degree(), [-d for d in pair[0].degrees()], pair[0].coeffs())
        )
        return multiply(number(Fraction(int(above), int(below))), *(self._power(p, e) for p, e in factors))

    def base_exponent(self, monomial: Polynomial) -> Rational:
        """The exponent of the field's base in a single term, as far as its variables show it."""
        q, degrees = self.field.q, monomial.degrees()
        assert q is not None
        own = self.field(0 if q.variable is None else int(degrees[q.variable]))
        return sum((self.field.generator(k) * int(degrees[y]) for k, y in q.powers.items()), own)

    def _exponent_of(self, f: Rational) -> Rational:
        return self.base_exponent(f.numerator.term_content()) - self.base_exponent(f.denominator.term_content())

    def _base_power(self, exponent: Rational) -> Formula:
        return power(self.expanded(self.field.q_power(self.field.one)), self.expanded(exponent))

    def _term(self, exponents: Sequence[Any]) -> list[Formula]:
        """The factors of a monomial, with the powers of the field's base as one."""
        q, powers = self.field.q, []
        if q and any(exponents[y] for y in q.exponents):
            steps = (
                multiply(number(int(exponents[y])), self._variables[k]) for k, y in q.powers.items() if exponents[y]
            )
            rest = ZERO if q.variable is None else number(int(exponents[q.variable]))
            powers.append(power(self._variables[min(q.exponents)].args[0], add(*steps, rest)))
            exponents = [0 if i in q.exponents or i == q.variable else e for i, e in enumerate(exponents)]
        return [*(whole_power(x, int(e)) for x, e in zip(self._variables, exponents) if e), *powers]

    def _factorisation(self, p: Polynomial) -> tuple[Any, list[tuple[Polynomial, Any]]]:
        """The factors, with no root brought in that ``p`` lacks: ``pi - 1`` stays whole."""
        strides = [1] * len(self._variables)
        for own in self.symbols:
            head, args = own.formula
            if head == POWER and args[1].head == NUMBER and not own.relation:
                strides[own.variable] = gcd(
                    args[1].args[0].denominator, *(int(monomial[own.variable]) for monomial in p.monoms())
                )
        if max(strides, default=1) == 1:
            return factorisation(p)
        content, factors = factorisation(p.deflate(strides))
        return content, [(factor.inflate(strides), e) for factor, e in factors]

    def _power(self, p: Polynomial, exponent: int) -> Formula:
        if len(p) > 1 or abs(exponent) == 1:
            return power(self._polynomial(p), exponent)
        whole = self._polynomial(p ** abs(exponent))
        if whole.head == POWER and whole.args[1].head == NUMBER:
            return power(whole.args[0], whole.args[1] if exponent > 0 else negative(whole.args[1]))
        return power(whole, 1 if exponent > 0 else -1)

    def root_of_unity(self) -> tuple[int, int] | None:
        """The variable that stands for ``(-1)^(1/d)``, and that ``d``."""
        for own in self.symbols:
            if own.base == -1 and own.unit is not None and (order := own.unit.inverse().as_integer()):
                return own.variable, order
        return None

    def mirrored(self, f: Rational) -> Rational:
        """``f`` with ``-I`` for ``I``, also in the root of unity and in each ``exp(I*t)``."""
        root = self.root_of_unity()
        variables = f.variables() & {*self.angles(), *(root[:1] if root else ())}
        inverses = {variable: self.field.generator(variable).inverse() for variable in variables}
        return simplified(self.field.substitute(f, inverses), self.symbols) if inverses else f

    def is_real(self, f: Rational, sign: int = 1) -> bool:
        """Whether ``f`` can be written without ``I``; with the ``sign`` -1, whether ``I*f`` can."""
        return not simplified(f - self.mirrored(f) * sign, self.symbols)

    def real_parts(self, f: Rational, times_unit: bool = False) -> list[tuple[Rational, Formula]]:
        """A real ``f``, or ``I*f`` for an imaginary one, as multiples of formulas that hold no ``I``."""
        root, unit = self.root_of_unity(), self.imaginary_unit()
        if times_unit and unit is not None:
            f, times_unit = simplified(f * unit, self.symbols), False
        if root is None or root[0] not in f.variables() or f.variables() & self.angles().keys():
            return [(f, ONE)] if f else []
        variable, order = root
        if variable in Rational(f.denominator).variables():  # the product with its conjugates is free of the root
            below, above = Rational(f.denominator), Rational(f.numerator)
            for j in (j for j in range(3, 2 * order, 2) if gcd(j, order) == 1):
                conjugate = self.field.substitute(
                    Rational(f.denominator), {variable: self.field.generator(variable) ** j}
                )
                above, below = (simplified(p * conjugate, self.symbols) for p in (above, below))
            f = above / below
        weights: dict[Formula, Rational] = {}
        for j, c in enumerate(coefficients(f.numerator, variable)):
            # The real part of I times the root's power, or of that power itself.
            factor, wave = _cosine(Fraction(j, order) + Fraction(times_unit, 2))
            weights[wave] = Rational.reduced(c, f.denominator) * factor + weights.get(wave, 0)
        return [(c, wave) for wave, c in weights.items() if c]

    def _polynomial(self, p: Polynomial, divisor: int = 1) -> Formula:
        terms = sorted(p.terms(), key=lambda term: -sum(term[0]))
        return add(*(multiply(number(Fraction(int(c), divisor)), *self._term(exponents)) for exponents, c in terms))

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
        if (unit := self.imaginary_unit()) is not None and self.is_real(Rational(above_and_below[1]) / centre, -1):
            above_and_below = [p * unit.numerator for p in above_and_below]
        centre *= gcd(*(self._content(Rational(p) / centre) for p in above_and_below))
        if str(self._fourier(Rational(above_and_below[1]) / centre)).startswith("-"):
            centre = -centre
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
