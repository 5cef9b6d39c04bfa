"""
Arithmetic on expansions in a large integer ``k``. An expansion is a list of parts, which are added.

The same code runs on Sage expressions, where an error only says that there is one, and on balls, where it is a bound
for all ``k`` from a given start on.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import reduce
from math import prod
from typing import Any, NamedTuple, Protocol

from flint import arb

from ...formulas.formula import Formula
from ...runtime.budget import checkpoint
from ..signs import (
    SR_ONE,
    SR_ZERO,
    Signs,
    constant_signs,
    factors_of,
    from_fraction,
    is_constant,
    is_zero,
    modulus_signs,
    name_of,
    whole,
)

NO_ERROR = arb(0)
_MOST_PARTS = 400
# Of a function of parts that are no power series in 1/k; each term brings new parts.
_MIXED_TERMS = 20


class NoExpansionError(Exception):
    """The term is of no kind that is expanded, or its leading coefficients cancel beyond the length in use."""


class TooEarlyError(Exception):
    """A bound does not yet hold from the start that was chosen."""


class Scale(NamedTuple):
    """The sequence ``(k/e)^(order*k) * rate^k * k^exponent * log(k)^logs``."""

    order: Fraction = Fraction(0)
    rate: Any = SR_ONE
    exponent: Any = SR_ZERO
    logs: int = 0

    def times(self, other: Scale) -> Scale:
        rate = self.rate * other.rate
        if not rate.is_numeric() and is_constant(rate):
            # Algebraic factors may cancel when multiplied out. An exponential stays apart, since its modulus is plain.
            wave = prod((factor for factor in factors_of(rate) if name_of(factor) == "exp"), start=SR_ONE)
            rate = (rate / wave).expand() * wave
        return Scale(self.order + other.order, rate, self.exponent + other.exponent, self.logs + other.logs)

    def inverse(self) -> Scale:
        return Scale(-self.order, 1 / self.rate, -self.exponent, -self.logs)

    def over(self, other: Scale) -> Scale:
        """The quotient, whose rate stays a product."""
        return Scale(
            self.order - other.order, self.rate / other.rate, self.exponent - other.exponent, self.logs - other.logs
        )

    def lowered(self, steps: int) -> Scale:
        return self._replace(exponent=self.exponent - steps) if steps else self

    @property
    def is_power(self) -> bool:
        return not self.order and whole(self.rate) == 1

    def speed(self) -> Signs:
        """Whether it falls (-1) or grows (1) at least geometrically, or neither (0)."""
        return frozenset([1 if self.order > 0 else -1]) if self.order else modulus_signs(self.rate)

    def tends_to_zero(self) -> bool:
        speed = self.speed()
        if speed != {0} or not is_constant(self.exponent):
            return speed == {-1}
        slope = constant_signs(self.exponent)
        return slope == {-1} or (slope == {0} and self.logs < 0)


class Part(NamedTuple):
    """``scale(k) * (series(1/k) + r/k^length)`` with ``abs(r) <= error``. The series is shorter than ``length``."""

    scale: Scale
    series: Any
    length: int
    error: arb

    @property
    def is_bound(self) -> bool:
        return not self.length


Expansion = list[Part]


class Coefficients(Protocol):
    """The numbers of an expansion. Its polynomials have the methods of ``acb_poly``."""

    length: int
    step: arb  # at least 1/k
    is_content_with_bounds: bool

    def constant(self, formula: Formula) -> Any: ...
    def number(self, value: Any) -> Any: ...
    def polynomial(self, coefficients: list[Any]) -> Any: ...
    def is_zero(self, c: Any) -> bool: ...
    def real_sign(self, c: Any) -> int: ...
    def size(self, c: Any) -> arb: ...
    def largest(self, series: Any) -> arb: ...
    def largest_value(self, scale: Scale) -> arb: ...
    def largest_ratio(self, scale: Scale) -> arb: ...
    def require(self, holds: Callable[[], bool]) -> None: ...
    def note_leading(self, c: Any, scale: Scale, rest: Expansion) -> None: ...
    def note_exponential(self) -> None: ...
    def power(self, c: Any, exponent: Any) -> Any: ...
    def applied(self, name: str, c: Any) -> Any: ...
    def composed(self, name: str, parameter: Any, inner: Any, length: int) -> tuple[Any, arb]: ...


def taylor_coefficients(ring: Coefficients, name: str, parameter: Any, count: int) -> list[Any]:
    """Of ``exp(h)``, ``log(1 + h)``, ``arctan(h)`` or the ``power`` ``(1 + h)^parameter``."""
    one = ring.number(SR_ONE)
    if name == "log":
        return [one * (-1) ** (i + 1) / i if i else one * 0 for i in range(count)]
    if name == "arctan":
        return [one * (-1) ** (i // 2) / i if i % 2 else one * 0 for i in range(count)]
    found = [one]
    for i in range(1, count):
        found.append(found[-1] * (1 if name == "exp" else parameter - (i - 1)) / i)
    return found[:count]


def function_bound(ring: Coefficients, parameter: Any) -> arb:
    """A bound of each of those functions, and of its derivative, for ``abs(h) <= 1/2``."""
    size = ring.size(parameter) + 1
    return size * arb(2) ** size


class Arithmetic:
    def __init__(self, ring: Coefficients) -> None:
        self.ring = ring

    def part(self, scale: Scale, series: Any, length: int | None = None, error: arb = NO_ERROR) -> Expansion:
        """The expansion of one part, whose series may be too long or begin with zeros."""
        ring, length = self.ring, self.ring.length if length is None else length
        zeros = next((i for i in range(series.length()) if not ring.is_zero(series[i])), None)
        if error.is_zero():
            if zeros is None:
                return []
            length = zeros + ring.length
        zeros = length if zeros is None else min(zeros, length)
        if series.length() > length:
            error, series = error + ring.largest(series.right_shift(length)), series.truncate(length)
        return [Part(scale.lowered(zeros), series.right_shift(zeros), length - zeros, error)]

    def monomial(self, c: Any, scale: Scale | None = None) -> Expansion:
        return self.part(scale or Scale(), self.ring.polynomial([c]))

    def one(self) -> Expansion:
        return self.monomial(self.ring.number(SR_ONE))

    def bound(self, scale: Scale, error: arb | None = None) -> Expansion:
        return self.part(scale, self.ring.polynomial([]), 0, arb(1) if error is None else error)

    def size(self, part: Part) -> arb:
        """A bound of a part over its scale."""
        return self.ring.largest(part.series) + self._error_at(part, 0)

    def _error_at(self, part: Part, length: int) -> arb:
        return NO_ERROR if part.error.is_zero() else part.error * self.ring.step ** (part.length - length)

    def added(self, *expansions: Iterable[Part]) -> Expansion:
        total: Expansion = []
        for part in (part for expansion in expansions for part in expansion):
            for i, other in enumerate(total):
                if (gap := _gap(other.scale, part.scale)) is not None:
                    total[i : i + 1] = self._merged(other, part, gap) if gap >= 0 else self._merged(part, other, -gap)
                    break
            else:
                total.append(part)
        if len(total) > _MOST_PARTS:
            raise NoExpansionError
        return total

    def _merged(self, high: Part, low: Part, gap: int) -> Expansion:
        known = [part.length + offset for part, offset in ((high, 0), (low, gap)) if not part.error.is_zero()]
        length = min([self.ring.length, *known])
        if gap > 2 * self.ring.length:
            error = self._error_at(high, length) + self.size(low) * self.ring.step ** (gap - length)
            return self.part(high.scale, high.series, length, error)
        error = self._error_at(high, length) + self._error_at(low, length - gap)
        return self.part(high.scale, high.series + low.series.left_shift(gap), length, error)

    def scaled(self, expansion: Expansion, c: Any, scale: Scale | None = None) -> Expansion:
        size = self.ring.size(c)
        return [
            new
            for own, series, length, error in expansion
            for new in self.part(own if scale is None else own.times(scale), series * c, length, error * size)
        ]

    def multiplied(self, left: Expansion, right: Expansion) -> Expansion:
        checkpoint()
        return self.added(*(self._product(a, b) for a in left for b in right))

    def _product(self, a: Part, b: Part) -> Expansion:
        length = min([self.ring.length, *(part.length for part in (a, b) if not part.error.is_zero())])
        error = NO_ERROR
        if not a.error.is_zero():
            error = self._error_at(a, length) * self.size(b)
        if not b.error.is_zero():
            error += self._error_at(b, length) * self.ring.largest(a.series)
        return self.part(a.scale.times(b.scale), a.series * b.series, length, error)

    def product(self, factors: Iterable[Expansion]) -> Expansion:
        listed = list(factors)
        return reduce(self.multiplied, listed) if listed else self.one()

    def power(self, expansion: Expansion, exponent: Any) -> Expansion:
        """The principal value of a power with a constant exponent."""
        steps = whole(exponent)
        if steps is not None and steps >= 0:
            if steps < 2:
                return expansion if steps else self.one()
            half = self.power(expansion, from_fraction(steps // 2))
            return self.product([half, half, *[expansion] * (steps % 2)])
        scale, c, rest = self.factored(expansion)
        order, logs = (exponent * from_fraction(own) for own in (scale.order, scale.logs))
        if steps is None:
            _require_positive(scale)
        if whole(logs) is None or whole(order * scale.order.denominator * 12) is None:
            raise NoExpansionError
        raised = Scale(
            Fraction(whole(order * scale.order.denominator * 12) or 0, scale.order.denominator * 12),
            SR_ONE if whole(scale.rate) == 1 else scale.rate**exponent,
            (scale.exponent * exponent).expand(),
            whole(logs) or 0,
        )
        factor = self.ring.power(c, exponent)
        return self.scaled(self.function("power", rest, self.ring.number(exponent)), factor, raised)

    def logarithm(self, expansion: Expansion) -> Expansion:
        scale, c, rest = self.factored(expansion)
        _require_positive(scale)
        if scale.logs:
            raise NoExpansionError
        ring, order = self.ring, self.ring.number(from_fraction(scale.order))
        return self.added(
            self.monomial(order, Scale(exponent=SR_ONE, logs=1)),
            self.monomial(ring.applied("log", ring.number(scale.rate)) - order, Scale(exponent=SR_ONE)),
            self.monomial(ring.number(scale.exponent), Scale(logs=1)),
            self.monomial(ring.applied("log", c)),
            self.function("log", rest),
        )

    def factored(self, expansion: Expansion) -> tuple[Scale, Any, Expansion]:
        """The scale and the coefficient of the largest monomial, and ``h`` such that it times ``1 + h`` is the whole."""
        for i, part in enumerate(expansion):
            inverse, others = part.scale.inverse(), expansion[:i] + expansion[i + 1 :]
            if not part.is_bound and all(other.scale.over(part.scale).tends_to_zero() for other in others):
                c, tail = part.series[0], part.series.right_shift(1).left_shift(1)
                rest = [*self.part(part.scale, tail, part.length, part.error), *others]
                self.ring.note_leading(c, part.scale, rest)
                small = self.scaled(rest, self.ring.power(c, -SR_ONE), inverse)
                if rest[: len(rest) - len(others)]:  # Sage need not see that a rate over itself is 1.
                    small[0] = small[0]._replace(scale=Scale(exponent=small[0].scale.exponent))
                return part.scale, c, small
        raise NoExpansionError

    def function(self, name: str, small: Expansion, parameter: Any = None) -> Expansion:
        """A function of ``taylor_coefficients``, of an expansion that tends to 0."""
        ring = self.ring
        parameter = ring.number(SR_ZERO) if parameter is None else parameter
        if not small:
            return self.monomial(taylor_coefficients(ring, name, parameter, 1)[0])
        if not all(part.scale.tends_to_zero() for part in small):
            raise NoExpansionError
        size = sum((self.size(part) * ring.largest_value(part.scale) for part in small), NO_ERROR)
        if name == "exp" and ring.is_content_with_bounds and not size < 0.25:
            return self.bound(Scale(), size.exp())
        ring.require(lambda: size < 0.25)
        limit, first = function_bound(ring, parameter), small[0]
        steps = whole(-first.scale.exponent)
        if len(small) == 1 and first.scale.is_power and not first.scale.logs and steps is not None:
            length = min(ring.length + steps, ring.length + steps if first.error.is_zero() else first.length + steps)
            if name in ("exp", "power"):
                length = min(length, ring.length)
            series, error = ring.composed(name, parameter, first.series.left_shift(steps), length)
            return self.part(Scale(), series, length, error + limit * self._error_at(first, length - steps))
        # Cauchy's estimate bounds the rest by 2*limit*(2*h)^count, and h^count by the powers of the parts.
        slow = [part.scale for part in small if part.scale.speed() == {0}]
        count = min(ring.length, _MIXED_TERMS) if slow else 2
        if slow and all(scale.is_power and not scale.logs for scale in slow):
            count = 2 * ring.length
        total: Expansion = []
        for c in reversed(taylor_coefficients(ring, name, parameter, count)):
            total = self.added(self.multiplied(total, small), self.monomial(c))
        rests = (
            self.power(self.bound(own.scale, 2 * len(small) * self.size(own)), from_fraction(count)) for own in small
        )
        return self.added(total, *([part._replace(error=2 * limit * part.error) for part in rest] for rest in rests))


def _gap(high: Scale, low: Scale) -> int | None:
    """The integer ``n`` with ``high = k^n*low``, if there is one."""
    if high.order != low.order or high.logs != low.logs or (gap := whole(high.exponent - low.exponent)) is None:
        return None
    difference = high.rate - low.rate
    return gap if difference.is_trivial_zero() or (is_constant(difference) and is_zero(difference)) else None


def _require_positive(scale: Scale) -> None:
    """A scale whose argument turns crosses the cut of roots and logarithms."""
    for value in (scale.rate, scale.exponent):
        if not (is_constant(value) and is_zero(value.imag_part())):
            raise NoExpansionError
    if constant_signs(scale.rate) != {1}:
        raise NoExpansionError
