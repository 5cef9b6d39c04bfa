"""
Powers and exponentials as atoms.

A monomial has one atom for each base: e, -1, a prime, an irreducible polynomial, or a rational
function that may not be factored. A base is factored only under an exponent that is an integer,
and otherwise loses just its positive numerical factor, so principal branches are kept.
"""

from __future__ import annotations

from fractions import Fraction
from math import floor, lcm

from flint import fmpz, fmpz_poly

from ..arithmetic.polynomials import factorisation
from ..arithmetic.rational import Rational
from ..errors import NotDFiniteError, UnsupportedError
from ..formulas.formula import Formula, brief, call, power
from ..runtime.budget import limits
from .algebra import Algebra
from .rational_writer import RationalWriter
from .regions import constant_term
from .symbols import MissingSymbolsError, Symbol, simplified
from .terms import Atom, FactorError, Replacements, Terms, scalar, scaled, total

Base = Rational | None  # None stands for e


class Power(Atom):
    is_hypergeometric = True

    def __init__(self, base: Base, exponent: Rational) -> None:
        self.base, self.exponent, self.group = base, exponent, ("power", base)
        self.variables = exponent.variables() | (frozenset() if base is None else base.variables())

    def substituted(self, algebra: Algebra, replacements: Replacements) -> Terms:
        base = algebra.field.substitute(self.base, replacements) if algebra.dilated and self.base else self.base
        exponent = algebra.field.substitute(self.exponent, replacements)
        if base and not algebra.symbols and base is self.base and (steps := (exponent - self.exponent).as_integer()):
            return scaled(raised(algebra, base, self.exponent), base**steps)  # that power is known
        return raised(algebra, base, exponent)

    def derivative(self, algebra: Algebra, variable: int) -> Terms:
        return scaled(algebra.single(self), logarithmic_derivative(algebra, self.base, self.exponent, variable))

    def formula(self, algebra: Algebra) -> Formula:
        return _formula(algebra, self.base, self.exponent)

    def merged(self, algebra: Algebra, factors: list[tuple[Atom, int]]) -> Terms:
        exponent = sum((atom.exponent * e for atom, e in factors if isinstance(atom, Power)), algebra.field.zero)
        return raised(algebra, self.base, exponent)

    def split(self, algebra: Algebra, variable: int) -> tuple[Terms, Terms]:
        moving = self.exponent - Rational.reduced(
            self.exponent.numerator.subs({variable: 0}), self.exponent.denominator
        )
        return raised(algebra, self.base, moving), raised(algebra, self.base, self.exponent - moving)

    def split_constant(self, algebra: Algebra) -> tuple[Terms, Terms]:
        constant = algebra.field.zero
        if self.base is None or algebra.is_inert(self.base.variables()):
            constant = sum(
                (unit * c for c, unit in _summands(self.exponent) if algebra.is_inert(unit.variables())), constant
            )
        return raised(algebra, self.base, self.exponent - constant), raised(algebra, self.base, constant)

    def symbols_needed(self, algebra: Algebra) -> list[Formula]:
        formulas, (fraction, unit) = list(algebra.symbol_formulas), _summands(self.exponent)[0]
        for i, symbol in enumerate(algebra.symbols):
            if symbol.base == self.base and symbol.unit is not None and (ratio := (symbol.unit / unit).as_fraction()):
                # One symbol serves for all rational multiples of an exponent.
                formulas[i] = _formula(algebra, self.base, unit / lcm(ratio.denominator, fraction.denominator))
                return formulas
        return [*formulas, _formula(algebra, self.base, unit / fraction.denominator)]


def _formula(algebra: Algebra, base: Base, exponent: Rational) -> Formula:
    writer = RationalWriter(algebra.field, algebra.symbols)
    if base is None:
        return call("exp", writer.expanded(exponent))
    return (
        call("I")
        if base == -1 and exponent == Fraction(1, 2)
        else power(writer.expanded(base), writer.expanded(exponent))
    )


def _summands(exponent: Rational) -> list[tuple[Fraction, Rational]]:
    """An exponent as rational multiples of units: its terms over the primitive part of its denominator."""
    content, denominator = exponent.denominator.primitive()
    context = denominator.context()
    return [
        (Fraction(int(c), int(content)), Rational.reduced(context.term(1, monomial), denominator))
        for monomial, c in exponent.numerator.terms()
    ]


def logarithmic_derivative(algebra: Algebra, base: Base, exponent: Rational, variable: int) -> Rational:
    field = algebra.field
    slope = field.derivative(exponent, variable)
    if base is None:
        return slope
    if slope:
        logarithm = call("log", RationalWriter(field, algebra.symbols).expanded(base))
        known = [symbol.variable for symbol in algebra.symbols if symbol.formula == logarithm]
        if not known:
            raise MissingSymbolsError([*algebra.symbol_formulas, logarithm])
        slope *= field.generator(known[0])
    return slope + exponent * field.derivative(base, variable) / base


def power_symbol(variable: int, formula: Formula, atom: Power) -> Symbol:
    """The symbol for a power, with its relation if it is a root."""
    base, fraction = atom.base, atom.exponent.as_fraction()
    if base is None or fraction is None:
        return Symbol(variable, formula, base, atom.exponent)
    if base.numerator.is_one() and base.variables():
        raise UnsupportedError(f"Sage takes another branch of {brief(formula)}; write (1/x)^e as x^(-e)")
    limits.check("degree", fraction.denominator, "the order of a root")
    if base == -1:
        relation = [base * int(c) for c in fmpz_poly.cyclotomic(2 * fraction.denominator).coeffs()[:-1]]
    else:
        relation = [base, *[base * 0] * (fraction.denominator - 1)]
    return Symbol(variable, formula, base, atom.exponent, relation)


def raised(algebra: Algebra, base: Base, exponent: Rational) -> Terms:
    """``base^exponent`` in normal form."""
    if algebra.symbols:
        exponent = simplified(exponent, algebra.symbols)
    if base is None:
        return _atom(algebra, None, exponent)
    if (whole := exponent.as_integer()) is not None:
        return algebra.power(scalar(base), whole)
    if not base:
        return _power_of_zero(algebra, exponent)
    if base.variables() & algebra.shifted:
        raise FactorError(
            NotDFiniteError, "has a shifted variable in its base, under an exponent that is not a fixed integer"
        )
    key = (base, exponent, algebra.region.integers)
    if key not in algebra.powers:
        algebra.powers[key] = _factored_power(algebra, base, exponent)
    return algebra.powers[key]


def _power_of_zero(algebra: Algebra, exponent: Rational) -> Terms:
    if not (algebra.region.decides_signs and algebra.region.is_integer(exponent)):
        raise FactorError(
            UnsupportedError, "has the base 0, which is only supported under an integer exponent in a definite_sum"
        )
    if algebra.region.is_natural(exponent - 1):
        return {}
    raise ZeroDivisionError


def _small_factors(number: int) -> list[tuple[fmpz, int]]:
    """The small primes of a number, and what is left. FLINT's test of a huge rest for primality would take too long."""
    return fmpz(number).factor_smooth(20) if number.bit_length() < 2000 else fmpz(number).factor(trial_limit=1000)


def _factored_power(algebra: Algebra, base: Rational, exponent: Rational) -> Terms:
    field = algebra.field
    if (
        (q := field.q)
        and q.variable is None
        and (count := floor(q.valuation(base.numerator) - q.valuation(base.denominator)))
    ):
        own = _atom(algebra, field.q_power(field.one), exponent * count)  # it stays whole, even if it is no prime
        return algebra.multiply(own, _factored_power(algebra, base / field.q_power(field(count)), exponent))
    above, below = int(base.numerator.content()), int(base.denominator.content())
    parts = [
        _atom(algebra, field(int(prime)), exponent * (sign * int(multiplicity)))
        for sign, number in ((1, above), (-1, below))
        for prime, multiplicity in _small_factors(number)
    ]
    base = base * Fraction(below, above) if above != below else base
    if base == 1:
        return algebra.product(parts)
    (sign, numerator), (_, denominator) = factorisation(base.numerator), factorisation(base.denominator)
    factors = [(field(-1), 1)] * (sign < 0)
    factors += [(Rational(p), int(e)) for p, e in numerator] + [(Rational(p), -int(e)) for p, e in denominator]
    if factors == [(base, 1)] and not _symbol_of(algebra, base):
        return algebra.product([*parts, _atom(algebra, base, exponent)])
    whole = field.zero
    for fraction, unit in _summands(exponent):
        if algebra.region.is_integer(unit):
            whole += unit * floor(fraction)
    for factor, multiplicity in factors:
        if symbol := _symbol_of(algebra, factor):
            parts.append(raised(algebra, symbol.base, whole * multiplicity * (symbol.unit or 0)))
        else:
            parts.append(_atom(algebra, factor, whole * multiplicity))
    return algebra.product([*parts, _atom(algebra, base, exponent - whole) if factors else algebra.one])


def _symbol_of(algebra: Algebra, base: Rational) -> Symbol | None:
    """The power that ``base`` is the symbol of."""
    powers = (symbol for symbol in algebra.symbols if symbol.unit is not None)
    return next((symbol for symbol in powers if algebra.field.generator(symbol.variable) == base), None)


def _atom(algebra: Algebra, base: Base, exponent: Rational) -> Terms:
    """A power of a base that stays as it is. Whatever lies in the field goes to the coefficient."""
    field, coefficient = algebra.field, algebra.field.one
    if base is not None:
        whole = floor(constant_term(exponent))
        coefficient, exponent = base**whole, exponent - whole
    own = [symbol for symbol in algebra.symbols if symbol.base == base and symbol.unit is not None]
    if own or base == -1:
        for fraction, unit in _summands(exponent):
            if base == -1 and algebra.region.is_integer(unit):
                exponent -= unit * (2 * floor(fraction / 2))
            for symbol in own:
                if ratio := (unit / (symbol.unit or 1)).as_fraction():
                    count = floor(ratio * fraction)
                    coefficient, exponent = (
                        coefficient * field.generator(symbol.variable) ** count,
                        exponent - unit * (count / ratio),
                    )
    if not exponent:
        return scalar(coefficient)
    return {((algebra.atom(("power", base, exponent), lambda: Power(base, exponent)), 1),): coefficient}


def checked_power(algebra: Algebra, base: Base, exponent: Rational) -> Terms:
    """A power in the input. Each shift must multiply it by an element of the field."""
    for variable in exponent.variables() & algebra.shifted:
        slope = exponent.partial(variable)
        if slope.variables() & algebra.shifted:
            kind = UnsupportedError if base == -1 else NotDFiniteError  # a power of -1 may be periodic
            raise FactorError(kind, "has an exponent that is not linear in the shifted variables")
        if base is None or (base and not base.variables() & algebra.shifted):
            algebra.as_rational(raised(algebra, base, slope), "")
    return raised(algebra, base, exponent)


def exponential(algebra: Algebra, argument: Terms, pi: Terms, imaginary_unit: Terms | None) -> Terms:
    """``exp(argument)``, where a rational-linear multiple of ``I*pi`` gives a power of -1."""
    ((pi_monomial, pi_coefficient),) = pi.items()
    turns = algebra.field.zero
    if imaginary_unit is not None and pi_monomial and pi_monomial in argument:
        candidate = simplified(argument[pi_monomial] / (pi_coefficient * imaginary_unit[()]), algebra.symbols)
        if candidate.variables() <= algebra.shifted:
            turns, argument = candidate, total([argument, {pi_monomial: -argument[pi_monomial]}])
    rest = algebra.as_rational(argument, "has an argument that is not a rational function of the shifted variables")
    return algebra.multiply(checked_power(algebra, algebra.field(-1), turns), checked_power(algebra, None, rest))
