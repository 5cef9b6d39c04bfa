"""The factors of an integrand whose Mellin transforms are quotients of gammas (DLMF 10.43, 9.10, 8.14, 16.5)."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from ...arithmetic.rational import Rational
from ...formulas.formula import ONE, ZERO, Formula, add, call, multiply, number, power
from ..local.table import known_call, spelt_out
from ..variables import filled, listed
from .products import Monomial, NoMethodError, Product, Splitter

_HALF, _THIRD = Fraction(1, 2), Fraction(1, 3)
_DECAYING = ("bessel_K", "_two_bessel_K", "_damped_bessel_K", "airy_ai", "erfc", "gamma_inc")
_ELEMENTARY = {
    "sinh": "(exp(z) - exp(-z))/2",
    "cosh": "(exp(z) + exp(-z))/2",
    "sin": "z*_F([], [3/2], -z^2/4)",
    "cos": "_F([], [1/2], -z^2/4)",
    "_log1p": "z*_F([1, 1], [2], -z)",
    "arctanh": "z*_F([1/2, 1], [3/2], z^2)",
}
_ADDITION = {"sin": "sin(a)*cos(b) + cos(a)*sin(b)", "cos": "cos(a)*cos(b) - sin(a)*sin(b)"}
_TWO_WAVES = {
    ("cos", "cos"): "(cos(a - b) + cos(a + b))/2",
    ("cos", "sin"): "(sin(a + b) - sin(a - b))/2",
    ("sin", "sin"): "(cos(a - b) - cos(a + b))/2",
}
_TWO_BESSELS = (
    "(z/2)^(a + b)/(gamma(a + 1)*gamma(b + 1))*_F([(a + b + 1)/2, (a + b)/2 + 1], [a + 1, b + 1, a + b + 1], s*z^2)"
)
# Its limit at a + b = -1, where an upper and a lower parameter vanish, the one half as fast as the other.
_TWO_BESSELS_AT_POLE = "(1 + _F([1/2], [a + 1, b + 1], s*z^2))/(z*gamma(a + 1)*gamma(b + 1))"


class Gamma(NamedTuple):
    """``gamma(offset + slope*u)``"""

    offset: Rational
    slope: Fraction


class Kernel(NamedTuple):
    """
    A function of ``argument`` whose Mellin transform at ``u`` is ``constant*prod(above)/prod(below)``.

    One that ``decays`` falls faster than any power. With ``series`` it is the hypergeometric function with those
    parameters of minus its argument, whatever the sign of that is.
    """

    argument: Monomial
    constant: Formula
    above: list[Gamma]
    below: list[Gamma]
    decays: bool
    series: tuple[list[Rational], list[Rational]] | None = None


class Kernels:
    """Takes the calls of a product apart, for the half line or, if ``is_bounded``, for the unit interval."""

    def __init__(self, splitter: Splitter, is_bounded: bool) -> None:
        self.splitter, self.parameters, self.variables = splitter, splitter.parameters, splitter.variables
        self.field, self.is_bounded = splitter.field, is_bounded

    def products(self, formula: Formula) -> Iterator[Product]:
        """Products whose calls are all kernels, or logarithms that are singular at 1."""
        pending = self.splitter.products(formula)
        while pending:
            product = pending.pop()
            if (change := self._change(product)) is None:
                yield from self.splitter.by_binomials(product)
            else:
                pending += self.splitter.multiplied([change[0]], self.splitter.products(change[1]))

    def is_singular_at_one(self, own: Formula) -> bool:
        return own.head == "_log1p" and self.is_bounded and self.splitter.monomial(own.args[0]).coefficient == -1

    def _change(self, product: Product) -> tuple[Product, Formula] | None:
        """A product without some of its calls, and what stands for them."""

        def without(*positions: int) -> Product:
            return product._replace(calls=tuple(own for i, own in enumerate(product.calls) if i not in positions))

        numbered = list(enumerate(product.calls))
        for i, own in numbered:
            if own.head in _ADDITION and (parted := self._parted_wave(own)) is not None:
                return without(i), parted
            if own.head in ("bessel_J", "bessel_I") and (steps := self._pole(own.args[0])):
                mirrored = call(own.head, number(steps), own.args[1])
                return without(i), multiply(number((-1) ** steps if own.head == "bessel_J" else 1), mirrored)
        for (i, first), (j, second) in combinations(sorted(numbered, key=lambda pair: pair[1].head), 2):
            if (joined := self._joined(first, second)) is not None:
                return without(i, j), joined
        for i, own in numbered:
            if own.head in ("bessel_K", "bessel_I") and len(product.growth) == 1:
                ((c, degree),), argument = product.growth, self.splitter.monomial(own.args[1])
                if Monomial(-c, degree) == argument:
                    text = "(z/2)^a/gamma(a + 1)*_F([a + 1/2], [2*a + 1], -2*z)"
                    text = "_damped_bessel_K(a, z)" if own.head == "bessel_K" else text
                    return without(i)._replace(growth=()), filled(text, a=own.args[0], z=own.args[1])
        return next(((without(i), new) for i, own in numbered if (new := self._rewritten(own)) is not None), None)

    def _pole(self, argument: Formula) -> int | None:
        """The natural number ``m``, if an argument is ``-m``."""
        whole = self.variables.rational(argument).as_integer()
        return -whole if whole is not None and whole <= 0 else None

    def _regularised(self, tops: Formula, bottoms: Formula, w: Formula) -> Formula:
        """A series over the gammas of its lower parameters. It starts beyond their poles."""
        for i, bottom in enumerate(bottoms.args):
            if (pole := self._pole(bottom)) is not None:
                steps = number(pole + 1)
                ups = listed([add(a, steps) for a in tops.args])
                downs = listed([add(ONE if i == j else b, steps) for j, b in enumerate(bottoms.args)])
                first = (call("rising_factorial", a, steps) for a in tops.args)
                return multiply(*first, power(w, steps), call("_R", ups, downs, w))
        return multiply(call("_F", tops, bottoms, w), *(filled("1/gamma(b)", b=b) for b in bottoms.args))

    def _parted_wave(self, wave: Formula) -> Formula | None:
        phase, monomials = self.splitter.phase_and_monomials(wave.args[0])
        if not monomials:
            return call(wave.head, phase)
        first, *others = list(map(self.splitter.written, monomials)) + [phase] * (phase != ZERO)
        return filled(_ADDITION[wave.head], a=first, b=add(*others)) if others else None

    def _joined(self, first: Formula, second: Formula) -> Formula | None:
        heads, monomial = (first.head, second.head), self.splitter.monomial
        if heads in _TWO_WAVES and monomial(first.args[0]).degree == monomial(second.args[0]).degree:
            a, b = (self.splitter.written(monomial(own.args[0])) for own in (first, second))
            (c, degree), (d, _) = monomial(a), monomial(b)
            gap, total = (self.splitter.written(Monomial(e, degree)) if e else ZERO for e in (c - d, c + d))
            return filled(_TWO_WAVES[heads].replace("a - b", "a").replace("a + b", "b"), a=gap, b=total)
        is_pair = heads[0] == heads[1] and heads[0] in ("bessel_J", "bessel_I", "bessel_K")
        if is_pair and monomial(first.args[1]) == monomial(second.args[1]):
            is_at_pole = self.variables.rational(add(first.args[0], second.args[0])) == -1
            text = _TWO_BESSELS_AT_POLE if is_at_pole else _TWO_BESSELS
            text = "_two_bessel_K(a, b, z)" if heads[0] == "bessel_K" else text
            return filled(
                text, a=first.args[0], b=second.args[0], z=first.args[1], s=-1 if heads[0] == "bessel_J" else 1
            )
        return None

    def _rewritten(self, own: Formula) -> Formula | None:
        head, args = own
        if (
            head == "_F"
            or self.is_singular_at_one(own)
            or (head in _DECAYING and (head, self.is_bounded) != ("erfc", True))
        ):
            return None
        if head == "_R":
            return self._regularised(*args)
        if head in _ELEMENTARY:
            return filled(_ELEMENTARY[head], z=args[0])
        if head == "Ei" and self.parameters.known_sign(self.splitter.monomial(args[0]).coefficient) == -1:
            return filled("-gamma_inc(0, -z)", z=args[0])
        if (other := spelt_out(own)) is not None:
            return other
        found = known_call(own)
        if found is None or (near := found.near("0", lambda f: self.variables.rational(f).as_integer())) is None:
            raise NoMethodError
        self.splitter.monomial(found.argument)
        return near

    def series(self, tops: list[Rational], bottoms: list[Rational], argument: Monomial) -> Kernel:
        """The hypergeometric function of minus an argument."""
        write = self.variables.expanded
        if any(self._pole(write(b)) is not None for b in bottoms):  # the limit depends on how the pole is approached
            raise NoMethodError
        for top in list(tops):
            if top in bottoms:
                tops, bottoms = _without(tops, top), _without(bottoms, top)
        signed = [*((a, -1) for a in tops), *((b, 1) for b in bottoms)]
        constant = multiply(*(filled("gamma(a)^e", a=write(a), e=e) for a, e in signed))
        above, below = ([Gamma(a, Fraction(-1)) for a in own] for own in (tops, bottoms))
        decays = not tops and not bottoms and self._is_positive(argument.coefficient)
        return Kernel(argument, constant, [Gamma(self.field.zero, Fraction(1)), *above], below, decays, (tops, bottoms))

    def _is_positive(self, value: Rational) -> bool:
        has_unit = any(self.variables.meaning(variable).head == "I" for variable in value.variables())
        return not has_unit and self.parameters.copy().known_sign(value) == 1

    def support(self, degree: Fraction, exponent: Rational) -> Kernel:
        """``(1 - X^degree)^exponent`` up to 1, and 0 beyond."""
        constant, zero = call("gamma", self.variables.expanded(exponent + 1)), self.field.zero
        return Kernel(
            Monomial(zero + 1, degree), constant, [Gamma(zero, Fraction(1))], [Gamma(exponent + 1, Fraction(1))], True
        )

    def of_call(self, own: Formula) -> Kernel:
        head, args = own
        rational, zero, unit = self.variables.rational, self.field.zero, Fraction(1)
        c, degree = self.splitter.monomial(args[-1])
        if head == "_F":
            return self.series(
                list(map(rational, args[0].args)), list(map(rational, args[1].args)), Monomial(-c, degree)
            )
        orders = list(map(rational, args[:-1]))
        plain, next_one = [Gamma(zero, unit)], [Gamma(zero + 1, unit)]
        if head == "bessel_K":
            scale, constant, above, below = "1/2", "1/4", [Gamma(s * orders[0] / 2, _HALF) for s in (1, -1)], []
        elif head == "_two_bessel_K":
            above = [Gamma((s * orders[0] + t * orders[1]) / 2, _HALF) for s in (1, -1) for t in (1, -1)]
            scale, constant, below = "1/2", "1/8", plain
        elif head == "_damped_bessel_K":
            above = [Gamma(s * orders[0], unit) for s in (1, -1)]
            scale, constant, below = "2", "sqrt(pi)", [Gamma(zero + _HALF, unit)]
        elif head == "airy_ai":
            scale, constant, above, below = "3^(1/3)", "3^(-2/3)", plain, [Gamma(zero + 2 * _THIRD, _THIRD)]
        elif head == "erfc":
            scale, constant, above, below = "1", "1/sqrt(pi)", [*plain, Gamma(zero + _HALF, _HALF)], next_one
        elif head == "gamma_inc":
            scale, constant, above, below = "1", "1", [*plain, Gamma(orders[0], unit)], next_one
        else:
            raise NoMethodError
        return Kernel(Monomial(c * rational(filled(scale)), degree), filled(constant), above, below, True)


def _without(items: list[Rational], item: Rational) -> list[Rational]:
    position = items.index(item)
    return items[:position] + items[position + 1 :]
