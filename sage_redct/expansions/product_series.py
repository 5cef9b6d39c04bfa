"""The Laurent series of a product of gammas, powers and special functions."""

from __future__ import annotations

from fractions import Fraction
from math import factorial

from ..arithmetic.rational import Rational
from ..errors import UnsupportedError
from ..formulas.formula import (
    MINUS_ONE,
    ONE,
    ZERO,
    Formula,
    add,
    brief,
    call,
    negative,
    number,
    polygamma,
    power,
    replaced,
)
from .large_integers import LargeIntegers
from .products import Product, ProductReader
from .truncated_series import Constant, Taylor, constant, constant_sum, exponential, taylor_product

# The head of a Taylor coefficient of a function that is only known at integers.
UNKNOWN = "?"
ORDER_DERIVATIVE = "_order_derivative"

# Sage defines these for every complex first argument, analytically.
_ANALYTIC_IN_ORDER = {
    *("bessel_J", "bessel_Y", "bessel_I", "bessel_K", "hankel1", "hankel2", "struve_H", "struve_L"),
    *("spherical_bessel_J", "spherical_bessel_Y", "spherical_hankel1", "spherical_hankel2"),
    *("legendre_P", "legendre_Q", "gamma_inc", "gamma_inc_lower", "exp_integral_e"),
}


class ProductSeries:
    """
    A product, without its rational factor, at ``index = point + t``: ``t^valuation`` times a power series.

    ``may_vanish`` says that the reciprocal of a gamma was taken as it is, but is zero at some of the integers.
    """

    def __init__(self, reader: ProductReader, product: Product, point: Rational, integers: LargeIntegers) -> None:
        self._reader, self._product, self._point, self._one = reader, product, point, reader.field.one
        self.valuation, self.may_vanish = 0, False
        self._scale, self._factors = self._one, list(product.constants)
        self._regular_gammas: list[tuple[Rational, Fraction, int]] = []  # argument, slope, exponent
        for argument, e in product.gammas:
            self._add_gamma(self._value(argument), reader.slope(argument), e, integers)
        if not all(integers.is_gamma_regular(self._value(guard) + 1) for guard in product.guards):
            raise UnsupportedError(
                f"at {reader.write(point)} the certificate may call {', '.join(map(brief, product.calls))} "
                f"outside its domain"
            )

    def _value(self, f: Rational) -> Rational:
        return self._reader.field.substitute(f, {self._reader.index: self._point})

    def _at(self, formula: Formula, value: Formula) -> Formula:
        return replaced(formula, {self._reader.field.names[self._reader.index]: value})

    def _add_gamma(self, value: Rational, slope: Fraction, e: int, integers: LargeIntegers) -> None:
        if slope and integers.is_gamma_pole(value):
            # gamma(z + d) = (-1)^z*gamma(1 + d)*gamma(1 - d)/(d*gamma(1 - z - d)) for an integer z
            self.valuation -= e
            self._scale *= slope**-e
            self._factors += [power(MINUS_ONE, self._reader.write(value))] * (e % 2)
            self._regular_gammas += [(self._one, slope, e), (self._one, -slope, e), (1 - value, -slope, -e)]
            return
        if not integers.is_gamma_regular(value):
            if e > 0:
                raise UnsupportedError(
                    f"whether gamma({self._reader.write(value)}) is finite depends on the integers in it; "
                    f"name fewer variables in the option 'integers'"
                )
            self.may_vanish = True
        self._regular_gammas.append((value, slope, e))

    def coefficients(self, length: int) -> Taylor:
        """The first coefficients of the power series, at least one."""
        write, factors = self._reader.write, list(self._factors)
        logarithm: list[list[Constant]] = [[] for _ in range(length + 1)]
        for value, slope, e in self._regular_gammas:
            factors.append(power(call("gamma", write(value)), e))
            for j in range(1, length):
                logarithm[j].append(constant(self._one * (e * slope**j / factorial(j)), polygamma(j - 1, write(value))))
        for base, exponent in self._product.powers:
            factors.append(power(base, self._at(exponent, write(self._point))))
            rate = add(self._at(exponent, ONE), negative(self._at(exponent, ZERO)))
            logarithm[1].append(constant(self._one, rate, *([] if base == call("exp", ONE) else [call("log", base)])))
        series = exponential(constant(self._scale, *factors), list(map(constant_sum, logarithm[:length])))
        for formula in self._product.calls:
            own = self._at(formula, write(self._point))
            derivatives = [self._derivative(formula, own, j) for j in range(1, length)]
            series = taylor_product(series, [constant(self._one, own), *derivatives])
        return series

    def _derivative(self, formula: Formula, own: Formula, j: int) -> Constant:
        """The coefficient of ``t^j`` in a call, whose value at the point is ``own``."""
        reader, (name, args) = self._reader, own
        moving = [i for i, arg in enumerate(formula.args) if reader.moves(arg)]
        argument = reader.rational(formula.args[moving[0]])
        if len(moving) == 1 and argument is not None:
            scale = self._one * (reader.slope(argument) ** j / factorial(j))
            if name in _ANALYTIC_IN_ORDER and moving == [0]:
                return constant(scale, call(name + ORDER_DERIVATIVE, number(j), *args))
            if (
                name == "psi"
                and moving == [len(args) - 1]
                and (m := self._natural(args[0] if moving[0] else ZERO)) >= 0
            ):
                return constant(scale, polygamma(m + j, args[-1]))
            if name == "harmonic_number" and (m := self._natural(args[1]) - 1) >= 0:
                return constant(scale * Fraction((-1) ** m, factorial(m)), polygamma(m + j, add(args[0], ONE)))
        return constant(self._one, Formula(UNKNOWN, (formula, number(j))))

    def _natural(self, formula: Formula) -> int:
        """The value of a natural number, and a negative number for anything else."""
        value = self._reader.rational(formula)
        whole = None if value is None else value.as_integer()
        return -1 if whole is None else whole
