"""
Integrals from 0 to 1 or to infinity of a power times one or two kernels, by Mellin transforms and Slater's theorem.

The whole integral is known to converge. Its products need not: each is multiplied by ``X^e``, and near 1 by
``(1 - X)^d``, and the constant terms of their continuations at ``e = d = 0`` add up to the value. Logarithms are
derivatives in these exponents.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import partial
from math import factorial, gcd, lcm

from ...arithmetic.rational import Rational
from ...formulas.formula import ZERO, Formula, add, free_symbols, multiply, number, replaced, symbol
from ..branches import positive_power
from ..local.expander import Expander, expanded
from ..local.expansion import Expansion, TooFewTermsError
from ..parameters import Parameters
from ..variables import AT_ONE, AT_ZERO, H, filled
from .families import hypergeometric_value
from .kernels import Gamma, Kernel, Kernels
from .products import Monomial, NoMethodError, Product, Splitter

_MOST_CLASSES = 12


class _PoleError(Exception):
    """A product has no integral of its own, so it needs the exponent ``e``."""


def mellin_value(parameters: Parameters, integrand: Formula, is_bounded: bool) -> Formula:
    kernels = Kernels(Splitter(parameters), is_bounded)
    return add(*[_Transform(kernels, product).value() for product in kernels.products(integrand)])


def _coefficient(order: int, expander: Expander, expansion: Expansion) -> Formula:
    if expansion.keys() - {expander.ring.plain}:
        raise NoMethodError
    if not expansion:
        return ZERO
    block = expansion[expander.ring.plain]
    if block.order <= order:
        raise TooFewTermsError
    return multiply(number(factorial(order)), expander.formula(block.terms.get((Fraction(order), 0), {})))


class _Transform:
    """The integral of one product."""

    def __init__(self, kernels: Kernels, product: Product) -> None:
        self.parameters, self.variables, self.field = kernels.parameters, kernels.variables, kernels.field
        self._constant, self._s = product.constant, product.exponent + 1
        at_one = [own for own in product.calls if kernels.is_singular_at_one(own)]
        self._orders = {AT_ONE: len(at_one), AT_ZERO: product.logarithms}
        self._needed = {name for name, order in self._orders.items() if order}
        supports = [pair for pair in product.binomials if kernels.is_bounded and pair[0].coefficient == -1]
        self._kernels = [
            *(kernels.series([], [], Monomial(-c, degree)) for c, degree in product.growth),
            *(kernels.series([-pair[1]], [], pair[0]) for pair in product.binomials if pair not in supports[:1]),
            *(kernels.of_call(own) for own in product.calls if own not in at_one),
        ]
        if kernels.is_bounded:
            degrees = {kernels.splitter.monomial(own.args[0]).degree for own in at_one}
            degrees |= {monomial.degree for monomial, _ in supports[:1]}
            self._kernels.insert(0, self._support(kernels, degrees, supports[0][1] if supports else self.field.zero))

    def _support(self, kernels: Kernels, degrees: set[Fraction], exponent: Rational) -> Kernel:
        degree, pole = min(degrees, default=Fraction(1)), -(exponent.as_integer() or 0)
        if len(degrees) > 1 or degree < 0 or (degree != 1 and pole > int(not self._orders[AT_ONE])):
            raise NoMethodError
        if pole > 0:  # (1 - X^r)^d is r^d*(1 - X)^d at 1, and all products must have the same factor there
            self._needed.add(AT_ONE)
            self._constant = multiply(self._constant, filled("r^(-d)", r=degree, d=symbol(AT_ONE)))
        return kernels.support(degree, exponent + self.field.generator(AT_ONE) * int(AT_ONE in self._needed))

    def value(self) -> Formula:
        shifted = self._s + self.field.generator(AT_ZERO)
        try:
            found = self._continued(shifted if self._needed else self._s)
        except _PoleError:
            found = self._continued(shifted)
        found = multiply(self._constant, found)
        for name, order in self._orders.items():
            if name in free_symbols(found):
                found = expanded(self.parameters, replaced(found, {name: symbol(H)}), partial(_coefficient, order))
            elif order:
                return ZERO
        return found

    def _continued(self, s: Rational) -> Formula:
        if not self._kernels:
            return ZERO
        if len(self._kernels) == 1:
            (kernel,) = self._kernels
            constant, above, below, _ = self._moments(kernel, s, Fraction(0))
            return multiply(constant, self._gammas(above, below, 0))
        if len(self._kernels) > 2:
            raise NoMethodError
        orders = [self._kernels, self._kernels[::-1]]
        routes: list[Callable[[], Formula]] = [
            partial(self._termwise, weight, other, s)
            for weight, other in orders
            if weight.decays and other.series and weight.argument.degree * other.argument.degree > 0
        ]
        routes.append(partial(self._convolution, self._kernels[0], self._kernels[1], s))
        for route in routes:
            before = self.parameters.copy()
            try:
                return route()
            except NoMethodError:
                self.parameters.adopt(before)
        raise NoMethodError

    def _power(self, base: Rational, exponent: Rational | Fraction) -> Formula:
        return positive_power(self.parameters, base, self.field.zero + exponent)

    def _require_transform(self, kernel: Kernel) -> None:
        grows = kernel.series is not None and len(kernel.series[0]) < len(kernel.series[1]) - 1
        ends = kernel.series is not None and any(self._is_pole(a) for a in kernel.series[0])
        if grows or ends or not self.parameters.require(kernel.argument.coefficient):
            raise NoMethodError

    def _moments(
        self, kernel: Kernel, s: Rational, step: Fraction
    ) -> tuple[Formula, list[Gamma], list[Gamma], Fraction]:
        """The transform at ``s + step*k``, as a constant, gammas in ``k``, and the power of the kernel's scale in each step."""
        self._require_transform(kernel)
        c, r = kernel.argument
        above, below = (
            [Gamma(offset + s * (slope / r), slope * step / r) for offset, slope in own]
            for own in (kernel.above, kernel.below)
        )
        return multiply(number(1 / abs(r)), kernel.constant, self._power(c, -s / r)), above, below, -step / r

    def _at_zero(self, f: Rational, names: Iterable[str] = (AT_ZERO, AT_ONE)) -> Rational:
        return self.field.substitute(f, {self.field.position(name): self.field.zero for name in names})

    def _is_pole(self, argument: Rational) -> bool:
        value = argument.as_integer()
        return value is not None and value <= 0

    def _gammas(self, above: list[Gamma], below: list[Gamma], k: int) -> Formula:
        tops, bottoms = ([offset + slope * k for offset, slope in own] for own in (above, below))
        if any(map(self._is_pole, tops)):
            raise NoMethodError if AT_ZERO in self.variables.symbols(sum(tops, self._s * 0)) else _PoleError
        if any(map(self._is_pole, bottoms)):
            return ZERO
        signed = [*((a, 1) for a in tops), *((b, -1) for b in bottoms)]
        return multiply(*(filled("gamma(a)^e", a=self.variables.expanded(a), e=e) for a, e in signed))

    def _termwise(self, weight: Kernel, other: Kernel, s: Rational) -> Formula:
        """A series against a weight that decays. Beyond its radius both sides are analytic in the series' scale."""
        assert other.series is not None
        constant, above, below, rate = self._moments(weight, s, other.argument.degree)

        def scale(k: int) -> Formula:
            own = self._power(-other.argument.coefficient, Fraction(k))
            return multiply(own, self._power(weight.argument.coefficient, rate * k))

        return multiply(constant, self._series(*other.series, above, below, scale))

    def _series(
        self,
        tops: list[Rational],
        bottoms: list[Rational],
        above: list[Gamma],
        below: list[Gamma],
        scale: Callable[[int], Formula],
    ) -> Formula:
        """The sum over ``k`` of the hypergeometric coefficients, the gammas and ``scale(k)``, which is geometric."""
        period = lcm(*(slope.denominator for _, slope in (*above, *below)))
        if period > _MOST_CLASSES or any(map(self._is_pole, bottoms)):
            raise NoMethodError

        def term(k: int) -> Formula:
            signed = [*((a, 1) for a in tops), *((b, -1) for b in (*bottoms, self.field.one))]
            rising = (filled("rising_factorial(a, k)^e", a=self.variables.expanded(a), k=k, e=e) for a, e in signed)
            return multiply(*(rising if k else ()), self._gammas(above, below, k), scale(k))

        parts = []
        for k in range(period):
            if any(slope < 0 and self._at_zero(offset + slope * k).as_integer() is not None for offset, slope in above):
                raise NoMethodError  # two families of poles meet
            while any(
                slope > 0 and self._is_pole(self._at_zero(offset + slope * k)) for offset, slope in (*above, *below)
            ):
                parts.append(term(k))
                k += period
            if (first := term(k)).head == "*" and ZERO in first.args:
                continue
            ups = [*(Gamma(a, Fraction(1)) for a in tops), *above]
            downs = [*(Gamma(b, Fraction(1)) for b in (*bottoms, self.field.one)), *below]
            parts.append(multiply(first, self._tail(ups, downs, k, period, self.variables.normalised(scale(period)))))
        return add(*parts)

    def _tail(self, above: list[Gamma], below: list[Gamma], start: int, period: int, z: Rational) -> Formula:
        """The terms at ``start + period*m``, over the first of them, as a hypergeometric function."""
        unneeded = () if self._needed else (AT_ZERO,)
        sides: tuple[list[Rational], list[Rational]] = ([self.field.one], [])
        for side, gammas in enumerate((above, below)):
            for offset, slope in gammas:
                a, count = self._at_zero(offset + slope * start, unneeded), int(slope * period)
                sides[side ^ (count < 0)].extend(
                    ((a if count > 0 else 1 - a) + j) / abs(count) for j in range(abs(count))
                )
                z *= Fraction(count or 1) ** (count * (1 - 2 * side))
        return hypergeometric_value(self.parameters, *sides, z)

    def _convolution(self, first: Kernel, second: Kernel, s: Rational) -> Formula:
        """Parseval's formula, as Meijer's function with all slopes 1 or -1."""
        constant, above, below, rate = self._moments(first, s, -second.argument.degree)
        self._require_transform(second)
        above, below = [*above, *second.above], [*below, *second.below]
        slopes = [slope for _, slope in (*above, *below)]
        unit = Fraction(lcm(*(own.denominator for own in slopes)), gcd(*(own.numerator for own in slopes)))
        w = self.variables.normalised(
            multiply(
                self._power(second.argument.coefficient, unit), self._power(first.argument.coefficient, -rate * unit)
            )
        )
        constants, split = [constant, second.constant, number(unit)], []
        for sign, gammas in ((1, above), (-1, below)):
            split.append(own := list[Gamma]())
            for offset, slope in gammas:
                count = abs(whole := int(slope * unit))
                if count > _MOST_CLASSES:
                    raise NoMethodError
                own += [Gamma((offset + j) / count, Fraction(whole, count)) for j in range(count)]
                w /= Fraction(count) ** (sign * whole)
                constants.append(filled("sqrt(2*pi)^e", e=sign * (1 - count)))
                constants.append(self._power(self.field(count), (offset - Fraction(1, 2)) * sign))
        return multiply(*constants, self._meijer(split[0], split[1], w))

    def _meijer(self, above: list[Gamma], below: list[Gamma], w: Rational) -> Formula:
        """The integral of the gammas times ``w^-u``, on a path that leaves their poles on their own sides."""
        if any(a.slope > 0 > b.slope and self._is_pole(a.offset + b.offset) for a in above for b in above):
            raise NoMethodError if AT_ZERO in self.variables.symbols(above[0].offset) else _PoleError
        for own in list(above):
            if own in below:
                above.remove(own)
                below.remove(own)
        excess = sum(slope for _, slope in above) - sum(slope for _, slope in below)
        if not excess and len(above) == len(below) and not self.parameters.sign(1 - w):
            # Equal frequencies: the function may jump at 1, even if its series end, unless this integral converges there.
            margin = sum((b.offset for b in below), -self.field.one) - sum((a.offset for a in above), self.field.zero)
            if not self.parameters.require(self._at_zero(margin)):
                raise NoMethodError
        if excess < 0 or (not excess and self.parameters.known_sign(1 - w) == -1):
            above, below = ([Gamma(offset, -slope) for offset, slope in own] for own in (above, below))
            w = 1 / w
        left, right = ([offset for offset, slope in above if slope == side] for side in (1, -1))
        if len(left) == 2 and len(right) <= 2 and not below:
            return self._decaying(left, right, w)
        parts = []
        for i, (pole, slope) in enumerate(above):
            if slope > 0:
                ups, downs = (
                    [Gamma(offset - pole * own, -own) for offset, own in gammas]
                    for gammas in (above[:i] + above[i + 1 :], below)
                )
                parts.append(
                    multiply(
                        self._power(w, pole), self._series([], [], ups, downs, lambda k: self._power(-w, Fraction(k)))
                    )
                )
        return add(*parts)

    def _decaying(self, left: list[Rational], right: list[Rational], w: Rational) -> Formula:
        """Two families of poles that make one function, even where they meet."""
        (a, b), write = left, self.variables.expanded
        if not right:
            root = self._power(w, Fraction(1, 2))
            return filled("2*p*bessel_K(nu, 2*r)", p=self._power(w, (a + b) / 2), nu=write(a - b), r=root)
        if len(right) == 2:
            tops, bottom = [a + c for c in right], a + b + right[0] + right[1]
            gammas = self._gammas(
                [Gamma(own + c, Fraction(0)) for own in left for c in right], [Gamma(bottom, Fraction(0))], 0
            )
            return multiply(gammas, self._power(w, a), hypergeometric_value(self.parameters, tops, [bottom], 1 - w))
        (c,) = right
        a, b = (b, a) if a + c == 1 else (a, b)
        text = "exp(w)*gamma_inc(1 - a, w)" if b + c == 1 else "gamma(b)*hypergeometric_U(a, a - b + 1, w)"
        if b + c != 1 and a + b + 2 * c == 1:
            text = "gamma(b)*exp(w/2)*w^(1/2 - a)*bessel_K(a - 1/2, w/2)/sqrt(pi)"
        return filled(f"p*gamma(a)*{text}", p=self._power(w, a), a=write(a + c), b=write(b + c), w=write(w))
