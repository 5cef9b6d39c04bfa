"""From a summand to its terms, from an index on at which all that is rewritten is true."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import ceil, gcd

from ..arithmetic.polynomials import Polynomial, integer_roots
from ..arithmetic.rational import Rational
from ..formulas.formula import ADD, BINDERS, LIST, MULTIPLY, NUMBER, POWER, SUM, SYMBOL, Formula, free_symbols, replaced
from ..runtime.budget import checkpoint, limits
from ..series.at_infinity.sizes import value_at_an_end
from .exact.atoms import HALF, INDEX, NoValueError, has_index
from .exact.gammas import first_terms
from .exact.powers import exponential, raised
from .exact.reading import Values, parsed, read, unaliased
from .rational.logarithmic_terms import steps_past_real_roots
from .rational.poles import factors_in_index, offset, poles, polynomial_part
from .rational.vanishing_divisors import keep_from_roots
from .region import Region
from .terms import PARTIAL, Factor, Shape, TermAlgebra, Terms

# Each is a constant times a quotient of gammas: their arguments, with their exponents.
_GAMMAS = {
    ("gamma", 1): [("u", 1)],
    ("binomial", 2): [("u + 1", 1), ("v + 1", -1), ("u - v + 1", -1)],
    ("rising_factorial", 2): [("u + v", 1), ("u", -1)],
    ("catalan_number", 1): [("2*u + 1", 1), ("u + 1", -1), ("u + 2", -1)],
}
_EXPONENTIALS = {
    ("sin", 1): "I*(exp(-I*u) - exp(I*u))/2",
    ("cos", 1): "(exp(I*u) + exp(-I*u))/2",
    ("sinh", 1): "(exp(u) - exp(-u))/2",
    ("cosh", 1): "(exp(u) + exp(-u))/2",
}
# For an integer u.
_BINET = {
    ("fibonacci", 1): "(((1 + sqrt(5))/2)^u - ((1 - sqrt(5))/2)^u)/sqrt(5)",
    ("lucas_number", 1): "((1 + sqrt(5))/2)^u + ((1 - sqrt(5))/2)^u",
    ("chebyshev_T", 2): "((v + I*sqrt(1 - v^2))^u + (v - I*sqrt(1 - v^2))^u)/2",
    ("chebyshev_U", 2): "((v + I*sqrt(1 - v^2))^(u + 1) - (v - I*sqrt(1 - v^2))^(u + 1))/(2*I*sqrt(1 - v^2))",
}
_MIRRORED = {("bessel_J", 2): "(-1)^u*bessel_J(-u, v)", ("bessel_I", 2): "bessel_I(-u, v)"}


class TooEarlyError(Exception):
    """The terms have their final form only ``steps`` indices later."""

    def __init__(self, steps: int) -> None:
        self.steps = steps


class PeriodError(Exception):
    """The terms have one form on each residue class modulo ``period``."""

    def __init__(self, period: int) -> None:
        self.period = period


class TermReader:
    """
    Reads a summand at ``start + k``, for natural ``k``.

    ``positive`` collects the forms in the integer symbols that have to be positive for the reading to be right.
    """

    def __init__(
        self, algebra: TermAlgebra, index: str, start: Rational, region: Region, values: Values | None = None
    ) -> None:
        self.algebra, self.atoms, self.index, self.region = algebra, algebra.atoms, index, region
        self.moving: Values = {**(values or {}), index: start + self.atoms.k}
        self.first: Values = {**(values or {}), index: start}
        self.positive: list[Rational] = []

    def terms(self, formula: Formula) -> Terms:
        algebra, atoms = self.algebra, self.atoms
        formula = unaliased(formula)
        head, args = formula
        if head == SYMBOL or self.index not in free_symbols(formula):
            value = atoms.reduced(read(atoms, formula, self.moving))
            self._keep_nonzero(value.denominator, value)
            return algebra.rational(value)
        checkpoint()
        key = (head, len(args))
        if head == ADD:
            return algebra.total([self.terms(arg) for arg in args])
        if head == MULTIPLY:
            return self._product([self.terms(arg) for arg in args])
        if head == POWER:
            return self._power(*args)
        if head == SUM:
            return self._inner_sum(*args)
        if key in _GAMMAS:
            return self._gammas(formula, 1)
        if key in _EXPONENTIALS or (key in _BINET and self._is_integer(args[0]) and self._is_fixed(args[1:])):
            return self.terms(replaced(parsed((_EXPONENTIALS | _BINET)[key]), dict(zip("uv", args))))
        if key == ("exp", 1):
            slope, constant = self._linear(args[0])
            real, imaginary = atoms.parts(slope)
            return {algebra.geometric(exponential(atoms, real), imaginary): exponential(atoms, constant)}
        if key in (("harmonic_number", 2), ("psi", 2)) or (key == ("hurwitz_zeta", 2) and self._is_fixed(args[:1])):
            return self._harmonic(formula)
        if key == ("zeta", 1):
            return self.terms(replaced(parsed("1 + hurwitz_zeta(u, 2)"), {"u": args[0]}))
        if key == ("multifactorial", 2):
            return self._multifactorial(formula)
        if key in (("log", 1), ("arctan", 1)) and (steps := steps_past_real_roots(head, self.rational(args[0]))):
            raise TooEarlyError(steps)
        if key in (("abs", 1), ("floor", 1), ("kronecker_delta", 2)):
            return self._piecewise(formula)
        if key in _MIRRORED and self._steps(args[0])[0] < 0 and self._is_integer(args[0]):
            return self.terms(replaced(parsed(_MIRRORED[key]), dict(zip("uv", args))))
        if (product := value_at_an_end(formula)) is not None and self._is_fixed(args[1:]) and self._is_natural(args[0]):
            return self.terms(product)  # it may end, and then converges beyond the disc of its generating function
        if head in (*BINDERS, LIST):
            raise NoValueError
        return self._factor(head, *map(self.rational, args))

    def rational(self, formula: Formula) -> Rational:
        terms = self.terms(formula)
        if terms.keys() - {self.algebra.plain}:
            raise NoValueError
        return terms.get(self.algebra.plain, self.atoms.zero)

    def _linear(self, formula: Formula) -> tuple[Rational, Rational]:
        f = self.rational(formula)
        slope = f.partial(INDEX)
        if has_index(slope):
            raise NoValueError
        return slope, f - slope * self.atoms.k

    def _steps(self, formula: Formula) -> tuple[int, Rational]:
        """The slope and the first value of an argument that moves by integers."""
        slope, constant = self._linear(formula)
        if (value := slope.as_fraction()) is None:
            raise NoValueError
        if value.denominator > 1:
            raise PeriodError(value.denominator)
        limits.check("degree", abs(value.numerator), "the slope of an argument")
        return value.numerator, constant

    def _is_integer(self, formula: Formula) -> bool:
        constant = self._steps(formula)[1]
        return constant.denominator.is_one() and self.region.holds_only_integers(constant)

    def _is_natural(self, formula: Formula) -> bool:
        slope, first = self._steps(formula)
        return slope > 0 and (value := first.as_integer()) is not None and value >= 0

    def _is_fixed(self, formulas: Sequence[Formula]) -> bool:
        return all(self.index not in free_symbols(formula) for formula in formulas)

    def _product(self, parts: Sequence[Terms]) -> Terms:
        total = parts[0]
        for part in parts[1:]:
            checkpoint()
            limits.check("rank", len(total) * len(part) // 8, "the number of products in a term")
            total = self.algebra.product(total, part)
        return total

    def _factor(self, head: str, *args: Rational) -> Terms:
        return {self.algebra.plain._replace(factors=(Factor(head, args),)): self.atoms.one}

    def _power(self, base: Formula, exponent: Formula) -> Terms:
        atoms = self.atoms
        if self.index not in free_symbols(base):
            return self._geometric(atoms.reduced(read(atoms, base, self.first)), exponent)
        order = self.rational(exponent)
        if has_index(order):
            raise NoValueError
        if (whole := order.as_integer()) is not None:
            return self._whole_power(unaliased(base), whole)
        slope, constant = self._linear(base)
        if (slope.as_fraction() or 0) <= 0:
            raise NoValueError
        self._keep_positive(constant / slope, whole_only=False)
        return self.algebra.scaled(self._factor(POWER, atoms.k + constant / slope, order), raised(atoms, slope, order))

    def _keep_positive(self, a: Rational, whole_only: bool = True) -> None:
        """Make sure that ``k + a`` is positive, or only that it is not 0."""
        if (value := a.as_fraction()) is not None and value <= 0 and (value.denominator == 1 or not whole_only):
            raise TooEarlyError(int(-value) + 1)
        if self.region.may_be_an_integer(a):
            self.positive.append(a)
        self._keep_off_poles(a)

    def _keep_off_poles(self, a: Rational) -> None:
        """Where the integer symbols stand under a function, or beside generic ones."""
        self.region.keep_off_poles(a)
        keep_from_roots(self.region, (self.atoms.k + a).numerator)

    def _keep_nonzero(self, divisor: Polynomial, factor: Rational) -> None:
        """Another factor of the term may cancel a divisor. One beside a gamma may only stem from shifting that."""
        if all(self.atoms.atoms[variable].head != "gamma" for variable in factor.variables()):
            self.region.exclude_zeros(divisor)

    def _geometric(self, base: Rational, exponent: Formula) -> Terms:
        atoms = self.atoms
        slope, constant = self._linear(exponent)
        if not base:
            if (slope.as_fraction() or 0) <= 0 or constant.as_fraction() is None:
                raise NoValueError
            self._keep_positive(constant / slope, whole_only=False)
            return {}
        first = raised(atoms, base, constant)
        if base == -1 and slope.as_fraction() is not None:
            return {self.algebra.geometric(atoms.one, atoms.pi * slope): first}
        ratio = raised(atoms, base, slope)
        real, imaginary = atoms.parts(ratio)
        if imaginary and not real:
            return {self.algebra.geometric(imaginary, atoms.pi * HALF): first}
        return {self.algebra.geometric(ratio, atoms.zero): first}

    def _whole_power(self, base: Formula, n: int) -> Terms:
        algebra = self.algebra
        limits.check("degree", abs(n), "an exponent")
        if n < 0 and base.head == MULTIPLY:
            return self._product([self._whole_power(unaliased(factor), n) for factor in base.args])
        inner = base.args[1].args[0] if base.head == POWER and base.args[1].head == NUMBER else 0
        if n < 0 < inner and inner.denominator == 1:
            return self._whole_power(unaliased(base.args[0]), n * int(inner))
        if n < 0 and (base.head, len(base.args)) == ("gamma", 1) and not self._is_fixed([base]):
            terms = self._gammas(base, -1)
        else:
            terms = self.terms(base) if n >= 0 else self._inverse(base)
        if terms.keys() == {algebra.plain}:
            return algebra.rational(self.atoms.raised(terms[algebra.plain], abs(n)))
        return self._product([terms] * abs(n)) if n else algebra.rational(self.atoms.one)

    def _inverse(self, formula: Formula) -> Terms:
        terms = self.terms(formula)
        if len(terms) != 1:
            raise NoValueError
        ((shape, c),) = terms.items()
        if any(factor.head != POWER for factor in shape.factors):
            raise NoValueError
        for factor, _ in factors_in_index(c.numerator):
            if (a := offset(factor)) is not None:
                self._keep_positive(a)
            else:
                keep_from_roots(self.region, factor)
        self._keep_nonzero(c.numerator, c)
        inverse = self.atoms.reduced(1 / c)
        if has_index(inverse) and (natural := [r for r in integer_roots(inverse.denominator, INDEX) if r >= 0]):
            raise TooEarlyError(natural[-1] + 1)
        for a, e in shape.rising:
            if e > 0 and self.region.may_be_an_integer(a):
                self.positive.append(a)
            if e > 0:
                self._keep_off_poles(a)
        factors = tuple(Factor(POWER, (factor.args[0], -factor.args[1])) for factor in shape.factors)
        inverted = self.algebra.inverse(shape)
        return {inverted._replace(factors=factors) if factors else inverted: inverse}

    def _gammas(self, formula: Formula, exponent: int) -> Terms:
        """
        Its first value, times rising factorials.

        That is right once no argument that is an integer will pass between 0 and 1 any more.
        """
        atoms, modulus, powers = self.atoms, Fraction(1), []
        for text, e in _GAMMAS[formula.head, len(formula.args)]:
            slope, b = self._steps(replaced(parsed(text), dict(zip("uv", formula.args))))
            e *= exponent
            if (whole := b.as_integer()) is not None and slope and (whole <= 0) == (slope > 0):
                raise TooEarlyError(ceil(Fraction(1 - whole if slope > 0 else whole, abs(slope))))
            is_polynomial = formula.head == "rising_factorial" and self._is_fixed(formula.args[:1])
            if (slope > 0 or slope < 0 < e) and not is_polynomial and self.region.may_be_an_integer(b):
                self.positive.append(b if slope > 0 else 1 - b)
            if slope and e > 0 and not is_polynomial:
                self._keep_off_poles(b)
                if slope < 0:  # it meets a pole from any integer
                    self._keep_off_poles(1 - b)
            if slope < 0:
                slope, b, e, modulus = -slope, 1 - b, -e, modulus * (-1) ** abs(slope)
            modulus *= Fraction(slope or 1) ** (slope * e)
            powers += [((b + j) / slope, e) for j in range(slope)]
        if formula.head == "rising_factorial" and self._is_fixed(formula.args[:1]):
            slope, length = self._steps(formula.args[1])
            if (slope < 0 or length.as_integer() is None) and self.region.may_be_an_integer(
                self.rational(formula.args[0])
            ):
                raise NoValueError
        moving = [(a, e) for a, e in powers if not atoms.is_constant(a)]
        if len({e for _, e in moving}) > 1:
            self.algebra.tied.update(self.algebra.parameter(a)[0] for a, _ in moving)
        first = read(atoms, Formula(POWER, (formula, parsed(str(exponent)))), self.first)
        coefficient, rising = self.algebra.rising(powers)
        return self.algebra.scaled({Shape(atoms(modulus), atoms.zero, rising): coefficient}, first)

    def _multifactorial(self, formula: Formula) -> Terms:
        atoms, (slope, first) = self.atoms, self._steps(formula.args[0])
        step, b = self.rational(formula.args[1]).as_integer(), first.as_integer()
        if step is None or b is None or min(step, slope) < 1:
            raise NoValueError
        if slope % step:
            raise PeriodError(step // gcd(step, slope))
        if b < 0:
            raise TooEarlyError(ceil(Fraction(-b, slope)))
        count = slope // step
        coefficient, rising = self.algebra.rising(((first + step * (j + 1)) / slope, 1) for j in range(count))
        return {Shape(atoms(slope**count), atoms.zero, rising): coefficient * read(atoms, formula, self.first)}

    def _piecewise(self, formula: Formula) -> Terms:
        head, args = formula
        if head == "floor":
            slope, constant = self._steps(args[0])
            if (value := constant.as_fraction()) is None:
                raise NoValueError
            return self.algebra.rational(slope * self.atoms.k + value // 1)
        rate, constant = self._linear(args[0] if head == "abs" else replaced(parsed("u - v"), dict(zip("uv", args))))
        if not (side := rate.as_fraction()):
            raise NoValueError
        gap = constant / rate + (HALF if head == "abs" and not constant else 0)
        if gap.as_fraction() is None:
            raise NoValueError
        self._keep_positive(gap, whole_only=False)
        return (
            self.algebra.rational((rate * self.atoms.k + constant) * (1 if side > 0 else -1)) if head == "abs" else {}
        )

    def _harmonic(self, formula: Formula) -> Terms:
        head, args = formula
        argument, order = args if head == "harmonic_number" else reversed(args)
        s = self.rational(order).as_integer()
        if s is None or (s := s + (head == "psi")) < 1:
            raise NoValueError
        slope, b = self._steps(argument)
        if slope <= 0:
            raise NoValueError
        b += int(head == "harmonic_number")
        self._keep_positive(b)
        scale = self.atoms(1 if head == "harmonic_number" else -1)
        if head == "psi":
            scale *= read(self.atoms, parsed("(-1)^s*factorial(s - 1)"), {"s": self.atoms(s)})
        first = self.algebra.rational(self.atoms.reduced(read(self.atoms, formula, self.first)))
        return self.algebra.total([first, self.algebra.scaled(self._partial(1, s, b, slope), scale)])

    def _partial(self, side: int, s: int, a: Rational, slope: int) -> Terms:
        """The sum of ``side^j/(j + a)^s`` over ``0 <= j < slope*k``."""
        algebra, atoms = self.algebra, self.atoms
        if slope > 1:
            parts = (self._partial(side**slope, s, (a + r) / slope, 1) for r in range(slope))
            return algebra.total(algebra.scaled(p, atoms(Fraction(side**r, slope**s))) for r, p in enumerate(parts))
        known, count = algebra.parameter(a)
        last, first = (first_terms(atoms, atoms(side), s, known + at, count) for at in (atoms.k, atoms.zero))
        pieces = [
            self._factor(PARTIAL, atoms(side), atoms(s), known),
            algebra.rational(-first),
            algebra.scaled({algebra.geometric(atoms(side), atoms.zero): atoms.one}, last),
        ]
        return algebra.scaled(algebra.total(pieces), atoms(side ** abs(count)))

    def _inner_sum(self, summand: Formula, index: Formula, lower: Formula, upper: Formula) -> Terms:
        """A sum up to the index of a rational function with no polynomial part, with or without alternating signs."""
        algebra, atoms, name = self.algebra, self.atoms, index.args[0]
        if not self._is_fixed([lower]) or self.index in free_symbols(summand) - {name}:
            raise NoValueError
        start = read(atoms, lower, {})
        slope, end = self._steps(upper)
        count = (end - start + 1).as_integer()
        if slope <= 0 or count is None:
            raise NoValueError
        if count < 0:
            raise TooEarlyError(ceil(Fraction(-count, slope)))
        inner = TermReader(algebra, name, end + 1, self.region)
        inner.positive = self.positive
        parts = [algebra.rational(read(atoms, Formula(SUM, (summand, index, lower, upper)), self.first))]
        try:
            terms = inner.terms(summand)
        except PeriodError:
            raise NoValueError from None
        for shape, c in terms.items():
            side = shape.modulus.as_integer()
            if side not in (1, -1) or shape.angle or shape.rising or shape.factors or polynomial_part(c):
                raise NoValueError
            parts += [algebra.scaled(self._partial(side, s, a, slope), scale) for a, s, scale in poles(atoms, c)]
        return algebra.total(parts)
