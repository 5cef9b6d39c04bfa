"""The first terms at 0 of a formula that may hold series: how far to cut each sum and function before it is expanded."""

from __future__ import annotations

from fractions import Fraction
from functools import partial
from math import ceil, factorial

from ..arithmetic.polynomials import coefficients
from ..errors import UndefinedSumError, UnsupportedError
from ..expansions.truncated_series import laurent_terms
from ..formulas.formula import (
    ADD,
    LIST,
    MULTIPLY,
    NUMBER,
    POWER,
    SUM,
    SYMBOL,
    Formula,
    add,
    brief,
    call,
    free_symbols,
    multiply,
    number,
    power,
    replaced,
    subformulas,
)
from ..formulas.parser import parse
from ..normal_form.closure import closure
from ..normal_form.regions import linear_split
from ..normal_form.terms import Monomial, Terms, scaled, total
from ..normal_form.writer import written
from ..numerics.continuity import may_jump_at_zero
from ..ranges.exact_values import is_zero
from ..ranges.sum_reader import SumReader, depth, is_series
from ..runtime.budget import checkpoint, limits

# The entire functions whose differential equation is singular at 0, by the j-th term of their series in z.
# One of order n vanishes there at least to the order n, and a Bessel function to the order |n|.
_SERIES = {
    "bessel_J": "(-1)^j*(z/2)^(2*j + n)/(factorial(j)*gamma(j + n + 1))",
    "bessel_I": "(z/2)^(2*j + n)/(factorial(j)*gamma(j + n + 1))",
    "spherical_bessel_J": "(-1)^j*2^n*factorial(j + n)*z^(2*j + n)/(factorial(j)*factorial(2*j + 2*n + 1))",
    "struve_H": "(-1)^j*(z/2)^(2*j + n + 1)/(gamma(j + 3/2)*gamma(j + n + 3/2))",
    "struve_L": "(z/2)^(2*j + n + 1)/(gamma(j + 3/2)*gamma(j + n + 3/2))",
    "sin_integral": "(-1)^j*z^(2*j + 1)/((2*j + 1)*factorial(2*j + 1))",
    "sinh_integral": "z^(2*j + 1)/((2*j + 1)*factorial(2*j + 1))",
}
_POLYNOMIALS = {
    "legendre_P",
    "chebyshev_T",
    "chebyshev_U",
    "gegenbauer",
    "jacobi_P",
    "hermite",
    "laguerre",
    "gen_laguerre",
}
_ENTIRE = {"exp", "sin", "cos", "sinh", "cosh", "erf", *_SERIES}

# Lower bounds slope*t + constant on the order at 0, where t >= 0 counts the terms of a series.
Order = tuple[int, int]

# A factor that vanishes to a higher order than this is not expanded.
_DEEPEST_ZERO = 8


class ExpansionAtZero:
    """Laurent coefficients at 0 in the variable ``name`` of a reader."""

    def __init__(self, reader: SumReader, name: str) -> None:
        self.reader, self.algebra, self.name = reader, reader.algebra, name
        self.variable = self.algebra.field.position(name)

    def coefficients(self, formula: Formula, last: int) -> dict[int, Terms]:
        """The coefficients up to the exponent ``last``, by increasing exponent. Those before them are zero."""
        algebra, field, x = self.algebra, self.algebra.field, self.variable
        explicit = self._with_sums_cut(formula, last + self._deficit(formula))
        explicit = self._with_functions_cut(explicit, last + self._deficit(explicit))
        self._require_off_cuts(explicit)
        terms = algebra.simplified(self.reader.read(explicit))
        self._require_analytic(terms, formula)
        parts: dict[int, list[Terms]] = {exponent: [] for exponent in range(-self._pole_order(terms), last + 1)}
        for monomial, c in terms.items():
            factor = _AnalyticMonomial(self, monomial, formula)
            for exponent, value in laurent_terms(field, algebra.symbols, [c], factor, x, field.zero, last + 1):
                parts[exponent].append(value)
        return {exponent: algebra.simplified(total(values)) for exponent, values in parts.items()}

    def _pole_order(self, terms: Terms) -> int:
        """The highest of the coefficients."""
        below = (coefficients(c.denominator, self.variable) for c in terms.values())
        return max((next(i for i, p in enumerate(own) if p) for own in below), default=0)

    def at_zero(self, terms: Terms, formula: Formula) -> Terms:
        try:
            return self.reader.read(
                written(self.algebra, terms), {**self.reader.variables, self.name: self.algebra.field.zero}
            )
        except (UndefinedSumError, UnsupportedError):
            raise self._not_analytic(formula) from None

    def _require_analytic(self, terms: Terms, formula: Formula) -> None:
        """The monomials are analytic at 0 if they solve a linear differential system that has no pole there."""
        images = closure(self.algebra, terms, [partial(self.algebra.derivative, variable=self.variable)])
        if not all(c.denominator.subs({self.variable: 0}) for (image,) in images.values() for c in image.values()):
            raise self._not_analytic(formula)

    def _require_off_cuts(self, formula: Formula) -> None:
        """Refuse a root or a function that jumps at 0, where the branch that its equation follows is not Sage's."""
        for node in set(subformulas(formula)):
            is_plain = node.head in (NUMBER, SYMBOL, ADD, MULTIPLY, LIST, *_POLYNOMIALS, *_ENTIRE)
            if is_plain or self.name not in free_symbols(node) or (node.head == POWER and self._is_whole(node.args[1])):
                continue
            if may_jump_at_zero(node, self.name):
                raise UnsupportedError(
                    f"{brief(node)} is not seen to be continuous at {self.name} = 0, where a proof for series compares the sides"
                )

    def _is_whole(self, exponent: Formula) -> bool:
        return not free_symbols(exponent) and self.reader.coefficient(exponent).as_integer() is not None

    def _not_analytic(self, formula: Formula) -> UnsupportedError:
        return UnsupportedError(
            f"cannot expand {brief(formula)} in whole powers of {self.name} at 0, which a proof for series needs"
        )

    def _deficit(self, formula: Formula) -> int:
        """A bound on the order of the poles at 0 by which an error of truncation can be multiplied."""
        head, args = formula
        if self.name not in free_symbols(formula) or head == SYMBOL:
            return 0
        if head == SUM:  # the terms that this leaves out vanish at 0
            return self._deficit(self._with_sums_cut(formula, 0))
        if head == POWER and not self._is_polynomial_power(formula):
            exponent = self.reader.coefficient(args[1]).as_integer() if self.name not in free_symbols(args[1]) else None
            if exponent is not None and exponent >= 0:
                return self._deficit(args[0]) * exponent
            if _may_be_cut(formula):
                raise self._not_analytic(formula)
            return 0 if exponent is None else max(-exponent * self._exact_order(args[0]), 0)
        deficits = [self._deficit(arg) for arg in args]
        if head not in (ADD, MULTIPLY, POWER, LIST) and (any(deficits) or not self._is_regular(formula)):
            # The pole of a call is not that of its arguments: see hermite(5, 1/x) and spherical_bessel_Y(3, x).
            if any(map(_may_be_cut, args)):
                raise self._not_analytic(formula)
            return self._pole_order(self.algebra.simplified(self.reader.read(formula)))
        return deficits[0] * int(args[1].args[0]) if head == POWER else max(deficits) if head == ADD else sum(deficits)

    def _is_regular(self, function: Formula) -> bool:
        """Whether a call is known to have no pole at 0 if its arguments have none."""
        if function.head == "hypergeometric":
            return self._exact_order(function.args[-1]) > 0
        return function.head in _ENTIRE or function.head in _POLYNOMIALS

    @staticmethod
    def _is_polynomial_power(formula: Formula) -> bool:
        exponent = formula.args[1]
        return exponent.head == NUMBER and exponent.args[0].denominator == 1 and exponent.args[0] >= 0

    def _exact_order(self, formula: Formula) -> int:
        """The order at 0 of a formula that holds no index."""
        head, args = formula
        if self.name not in free_symbols(formula):
            return 0
        if head == MULTIPLY:
            return sum(map(self._exact_order, args))
        if head == POWER and args[1].head == NUMBER and args[1].args[0].denominator == 1:
            return self._exact_order(args[0]) * int(args[1].args[0])
        if head == SYMBOL:
            return 1
        if free_symbols(formula) <= self.reader.variables.keys():
            leading = next(
                (j for j, c in self.coefficients(formula, _DEEPEST_ZERO).items() if not is_zero(self.reader, c)), None
            )
            if leading is not None:
                return leading
        raise self._not_analytic(formula)

    def _with_sums_cut(self, formula: Formula, last: int) -> Formula:
        """A formula with each sum written out, but for the terms that vanish to an order above ``last``."""
        head, args = formula
        if head in (NUMBER, SYMBOL):
            return formula
        if head != SUM:
            return Formula(head, tuple(self._with_sums_cut(arg, last) for arg in args))
        summand, (_, (index,)), *bounds = args
        lower, upper = (self._end(formula, bound, step, last) for bound, step in zip(bounds, (-1, 1)))
        limits.check("terms", upper - lower, "the number of terms to expand")
        terms = (replaced(summand, {index: number(k)}) for k in range(lower, upper + 1))
        return add(*(self._with_sums_cut(term, last + self._deficit(term) * bool(depth(term))) for term in terms))

    def _with_functions_cut(self, formula: Formula, last: int) -> Formula:
        """A formula with polynomials for the functions of ``_SERIES`` and pFq, exact up to the order ``last``."""
        head, args = formula
        if head in (NUMBER, SYMBOL):
            return formula
        args = tuple(self._with_functions_cut(arg, last) for arg in args)
        if (head not in _SERIES and head != "hypergeometric") or self.name not in free_symbols(formula):
            return Formula(head, args)
        order = self._exact_order(formula.args[-1])
        if order <= 0:
            return Formula(head, args)
        if head == "hypergeometric":
            tops = [self.reader.coefficient(a).as_integer() for a in args[0].args]
            count = min([ceil(last / order), *(-a for a in tops if a is not None and a <= 0)])
            return add(*(self._hypergeometric_term(args, j) for j in range(count + 1)))
        n = self.reader.coefficient(args[0]).as_integer() if len(args) > 1 else 0
        if n is None or (n < 0 and not head.startswith("bessel")):
            raise self._not_analytic(formula)
        term = replaced(parse(_SERIES[head]), {"n": number(n)})
        first = max(-n, 0)
        return add(
            *(
                replaced(term, {"j": number(j), "z": args[-1]})
                for j in range(first, first + ceil(last / order) // 2 + 1)
            )
        )

    @staticmethod
    def _hypergeometric_term(args: tuple[Formula, ...], j: int) -> Formula:
        above, below = ([call("rising_factorial", a, number(j)) for a in listed.args] for listed in args[:2])
        return multiply(
            number(Fraction(1, factorial(j))), *above, *(power(factor, -1) for factor in below), power(args[2], j)
        )

    def _end(self, series: Formula, bound: Formula, step: int, last: int) -> int:
        if not is_series(bound):
            value = self.reader.coefficient(bound).as_integer()
            if value is None:
                raise self._not_analytic(series)
            return value
        summand, (_, (index,)), *_ = series.args
        slope, constant = self._order(summand, index, step)
        if slope <= 0:
            raise UnsupportedError(
                f"the terms of {brief(series)} do not vanish to ever higher orders at {self.name} = 0, which a proof needs"
            )
        return step * max(ceil((last - constant) / slope), self._settled(summand, index, step))

    def _settled(self, summand: Formula, index: str, step: int) -> int:
        """From this term on, each integer argument has the sign of its slope."""
        linear = (
            self._linear(arg, index, step)
            for node in subformulas(summand)
            if node.head in _SERIES
            for arg in node.args[:-1]
        )
        return max((ceil(abs(constant / slope)) for slope, constant in linear if slope), default=0)

    def _linear(self, formula: Formula, index: str, step: int) -> Order:
        """An argument as ``slope*t + constant`` at the index ``step*t``."""
        reader, far = self.reader, self.algebra.field.generator(self.reader.far)
        value = self.algebra.as_rational(reader.read(formula, {**reader.variables, index: far * step}), "")
        split = linear_split(value, [reader.far])
        if split is None or not value.denominator.is_one() or (constant := split[1].as_integer()) is None:
            raise self._not_analytic(formula)
        return int(split[0].get(reader.far, 0)), constant

    def _order(self, formula: Formula, index: str, step: int) -> Order:
        head, args = formula
        symbols = free_symbols(formula)
        if self.name not in symbols or index not in symbols:
            return 0, self._exact_order(formula)
        if head in (ADD, MULTIPLY):
            slopes, constants = zip(*(self._order(arg, index, step) for arg in args))
            return (min(slopes), min(constants)) if head == ADD else (sum(slopes), sum(constants))
        if head == POWER and self._is_polynomial_power(formula):
            slope, constant = self._order(args[0], index, step)
            return slope * int(args[1].args[0]), constant * int(args[1].args[0])
        if head == POWER and index not in free_symbols(args[0]) and self.name not in free_symbols(args[1]):
            order = self._exact_order(args[0])
            slope, constant = self._linear(args[1], index, step) if order else (order, order)
            return slope * order, constant * order
        if head in _POLYNOMIALS or head in _ENTIRE:
            inner = [self._order(arg, index, step) for arg in args]
            if min(value for order in inner for value in order) >= 0:
                if head not in _SERIES or len(args) == 1:
                    return 0, 0
                (slope, constant), order = self._linear(args[0], index, step), self._exact_order(args[1])
                sign = -1 if slope < 0 and head.startswith("bessel") else 1
                return sign * slope * order, sign * constant * order
        raise self._not_analytic(formula)


def _may_be_cut(formula: Formula) -> bool:
    return any(node.head in _SERIES or node.head in (SUM, "hypergeometric") for node in subformulas(formula))


class _AnalyticMonomial:
    """The Taylor series at 0 of a monomial in the normal form of a formula, by its derivatives."""

    valuation = 0

    def __init__(self, expansion: ExpansionAtZero, monomial: Monomial, formula: Formula) -> None:
        self._expansion, self._monomial, self._formula = expansion, monomial, formula

    def coefficients(self, length: int) -> list[Terms]:
        algebra, found = self._expansion.algebra, []
        terms = {self._monomial: algebra.field.one}
        for j in range(length):
            checkpoint()
            value = total(self._expansion.at_zero({monomial: c}, self._formula) for monomial, c in terms.items())
            found.append(scaled(value, algebra.field(Fraction(1, factorial(j)))))
            terms = algebra.simplified(algebra.derivative(terms, self._expansion.variable))
        return found
