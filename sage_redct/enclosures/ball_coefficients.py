"""Balls as the coefficients of expansions, whose errors are then bounds for every index from ``start`` on."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from flint import acb, acb_poly, acb_series, arb, arb_poly, ctx, fmpq

from ..formulas.formula import Formula
from ..series.at_infinity.parts import NO_ERROR, Expansion, NoExpansionError, Scale, TooEarlyError, function_bound
from ..series.signs import constant_ball, whole

SHORTEST = 3
_WIDEST_DISC = 2**16


def with_error(value: acb, error: arb) -> acb:
    radius = arb(0, error.abs_upper())
    return value + acb(radius, radius)


@contextmanager
def series_length(length: int) -> Iterator[None]:
    """Set the number of terms of python-flint's power series. The lock of the working precision covers it."""
    before, ctx.cap = ctx.cap, length
    try:
        yield
    finally:
        ctx.cap = before


class Balls:
    """``evaluate`` gives the value of a constant formula. The working precision is the caller's."""

    def __init__(self, length: int, start: int, evaluate: Callable[[Formula], Any]) -> None:
        self.length, self.start, self._evaluate = length, start, evaluate
        # The shortest expansions only serve to bound a tail, which large parameters then allow much earlier.
        self.is_content_with_bounds = length <= SHORTEST
        self.step = (1 / arb(start)).upper()
        self.reciprocals = acb(arb(self.step / 2, self.step / 2))  # holds 1/k
        self._numbers: dict[str, acb] = {}

    def constant(self, formula: Formula) -> acb:
        return _finite(acb(self._evaluate(formula)))

    def number(self, value: Any) -> acb:
        if value.is_numeric():
            return _finite(constant_ball(value, ctx.prec))
        if (key := str(value)) not in self._numbers:
            self._numbers[key] = _finite(constant_ball(value, ctx.prec))
        return self._numbers[key]

    def polynomial(self, coefficients: list[Any]) -> acb_poly:
        return acb_poly(coefficients)

    def is_zero(self, c: acb) -> bool:
        return bool(c.is_zero())

    def real_sign(self, c: acb) -> int:
        if not c.imag.is_zero() or c.real.contains(0):
            raise NoExpansionError
        return 1 if c.real > 0 else -1

    def size(self, c: acb) -> arb:
        return c.abs_upper()

    def largest(self, series: acb_poly) -> arb:
        return series(self.reciprocals).abs_upper() if series.length() else NO_ERROR

    def require(self, holds: Callable[[], bool]) -> None:
        if not holds():
            raise TooEarlyError

    def note_leading(self, c: acb, scale: Scale, rest: Expansion) -> None:
        """A ball has no special values."""

    def note_exponential(self) -> None:
        """A ball has no special values."""

    def value(self, scale: Scale, k: int) -> acb:
        logarithm = arb(k).log()
        found = acb(k) ** self.number(scale.exponent) * logarithm**scale.logs
        if scale.order:
            found *= ((logarithm - 1) * k * fmpq(scale.order.numerator, scale.order.denominator)).exp()
        return found if whole(scale.rate) == 1 else found * self.number(scale.rate) ** k

    def value_at_start(self, expansion: Expansion) -> acb:
        u, total = 1 / acb(self.start), acb(0)
        for scale, series, length, error in expansion:
            total += self.value(scale, self.start) * with_error(series(u), error * self.step**length)
        return total

    def largest_ratio(self, scale: Scale, start: int | None = None) -> arb:
        """A bound of ``abs(scale(k + 1)/scale(k))``, if the order is not positive."""
        k = arb(start or self.start)
        steepness = self.number(scale.exponent).real.max(arb(0)) + max(scale.logs, 0)
        fall = k ** arb(fmpq(scale.order.numerator, scale.order.denominator))
        return (abs(self.number(scale.rate)) * fall * (steepness / k).exp()).upper()

    def largest_value(self, scale: Scale) -> arb:
        """A bound of a scale that tends to 0: its first value, once it falls."""
        if scale.speed() == {-1}:
            self.require(lambda: self.largest_ratio(scale) < 1)
        elif scale.logs > 0:
            self.require(lambda: -self.number(scale.exponent).real * arb(self.start).log() > scale.logs)
        return self.value(scale, self.start).abs_upper()

    def power(self, c: acb, exponent: Any) -> acb:
        if (steps := whole(exponent)) is not None:
            return _finite(c**steps)
        return _finite(_off_the_cut(c) ** self.number(exponent))

    def applied(self, name: str, c: acb) -> acb:
        return _off_the_cut(c).log() if name == "log" else c.exp()

    def composed(self, name: str, parameter: acb, inner: acb_poly, length: int) -> tuple[acb_poly, arb]:
        """The Taylor polynomial, and Cauchy's estimate of the rest on a disc where ``abs(inner) <= 1/2``."""
        majorant, radius = arb_poly([c.abs_upper() for c in inner.coeffs()]), 2 * self.step
        self.require(lambda: majorant(radius) < 0.5)
        for factor in (16, 2, 1.125):
            while radius < _WIDEST_DISC and majorant(wider := (radius * factor).mid()) < 0.5:
                radius = wider
        with series_length(length):
            h = acb_series(inner.coeffs(), prec=length)
            if name == "power":
                found = (1 + h).inv() if parameter == -1 else ((1 + h).log() * parameter).exp()
            else:
                found = h.exp() if name == "exp" else (1 + h).log() if name == "log" else h.atan()
        return acb_poly(found.coeffs()), 2 * function_bound(self, parameter) / radius**length


def _finite(c: acb) -> acb:
    if not c.is_finite():
        raise NoExpansionError
    return c


def _off_the_cut(c: acb) -> acb:
    if not c.real > 0:
        raise NoExpansionError
    return c
