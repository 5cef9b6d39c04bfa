"""Linear forms in named symbols, with rational coefficients."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import floor, gcd, lcm

from ...formulas.formula import ADD, MULTIPLY, NUMBER, POWER, SYMBOL, Formula, add, multiply, number, symbol

Number = int | Fraction
Slopes = tuple[tuple[str, Number], ...]


@dataclass(frozen=True)
class Linear:
    """``slopes`` is sorted by name and holds no zero. As a condition, a form stands for ``form >= 0``."""

    slopes: Slopes = ()
    constant: Number = 0

    @staticmethod
    def of(slopes: Mapping[str, Number], constant: Number = 0) -> Linear:
        return Linear(tuple(sorted((name, c) for name, c in slopes.items() if c)), constant)

    @staticmethod
    def variable(name: str) -> Linear:
        return Linear(((name, 1),))

    @property
    def names(self) -> list[str]:
        return [name for name, _ in self.slopes]

    def slope(self, name: str) -> Number:
        return next((c for own, c in self.slopes if own == name), 0)

    def __add__(self, other: Linear | Number) -> Linear:
        if not isinstance(other, Linear):
            return Linear(self.slopes, self.constant + other)
        slopes = dict(self.slopes)
        for name, c in other.slopes:
            slopes[name] = slopes.get(name, 0) + c
        return Linear.of(slopes, self.constant + other.constant)

    def __mul__(self, factor: Number) -> Linear:
        return Linear(tuple((name, c * factor) for name, c in self.slopes if factor), self.constant * factor)

    def __neg__(self) -> Linear:
        return self * -1

    def __sub__(self, other: Linear | Number) -> Linear:
        return self + -other

    def substituted(self, values: Mapping[str, Linear]) -> Linear:
        kept = Linear(tuple(pair for pair in self.slopes if pair[0] not in values), self.constant)
        return sum((values[name] * c for name, c in self.slopes if name in values), kept)

    def at(self, point: Mapping[str, int]) -> Number:
        return sum((c * point[name] for name, c in self.slopes), self.constant)

    def is_whole(self) -> bool:
        return self.constant.denominator == 1 and all(c.denominator == 1 for _, c in self.slopes)

    def primitive(self) -> Linear:
        """The positive multiple whose slopes are coprime integers."""
        common = lcm(*(c.denominator for _, c in self.slopes))
        content = gcd(*(int(c * common) for _, c in self.slopes)) or 1
        if common == content == 1:
            return self
        return self * Fraction(common, content)

    def tight(self) -> Linear:
        """The same condition on integers, with coprime integer slopes and an integer constant."""
        own = self.primitive()
        return Linear(tuple((name, int(c)) for name, c in own.slopes), floor(own.constant))

    def negation(self) -> Linear:
        """The condition that holds at all other integers."""
        return -self.tight() - 1

    def formula(self) -> Formula:
        ordered = sorted(self.slopes, key=lambda pair: pair[1] < 0)
        return add(*(multiply(number(c), symbol(name)) for name, c in ordered), number(self.constant))


def linear_form(formula: Formula, roundings: Iterable[str] = ()) -> Linear | None:
    """A formula as a linear form, or ``None``. The functions in ``roundings`` are read as the identity."""
    head, args = formula
    if head in (NUMBER, SYMBOL):
        return Linear((), args[0]) if head == NUMBER else Linear.variable(args[0])
    if head not in (ADD, MULTIPLY, POWER, *roundings):
        return None
    parts = [part for arg in args if (part := linear_form(arg, roundings)) is not None]
    if len(parts) < len(args):
        return None
    if head == POWER:
        base, exponent = parts
        is_number = not base.slopes and base.constant and exponent == Linear((), -1)
        return Linear((), 1 / Fraction(base.constant)) if is_number else None
    if head != MULTIPLY:
        return sum(parts, Linear())
    product, *factors = sorted(parts, key=lambda part: not part.slopes)
    if any(factor.slopes for factor in factors):
        return None
    for factor in factors:
        product *= factor.constant
    return product
