"""Formulas as polynomials in their calls, to see that two are equal with no knowledge of the functions."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from fractions import Fraction
from functools import cache, reduce
from math import floor
from typing import NamedTuple

from ...arithmetic.polynomials import coefficients
from ...arithmetic.rational import Field, Rational
from ...errors import InputError
from ...formulas.formula import (
    ADD,
    BINDERS,
    MULTIPLY,
    NUMBER,
    ONE,
    POWER,
    SYMBOL,
    Formula,
    add,
    call,
    free_symbols,
    number,
    replaced,
    symbol,
)
from ...formulas.operator_reader import rational_function
from ...normal_form.gammas import rising_product
from ...normal_form.rational_writer import RationalWriter
from ...normal_form.regions import constant_term
from ...runtime.budget import checkpoint

_MOST_TERMS, _MOST_STEPS = 500, 100


class UndecidedError(Exception):
    """The sum is beyond this method."""


class _Atom(NamedTuple):
    key: Hashable
    has_index: bool


Monomial = frozenset[tuple[_Atom, int]]
Shape = dict[Monomial, Rational]
_UNIT: Monomial = frozenset()


def total(shapes: Iterable[Shape]) -> Shape:
    found: Shape = {}
    for shape in shapes:
        for monomial, c in shape.items():
            found[monomial] = found[monomial] + c if monomial in found else c
    return {monomial: c for monomial, c in found.items() if c}


def _times(a: Monomial, b: Monomial) -> Monomial:
    exponents = dict(a)
    for atom, e in b:
        exponents[atom] = exponents.get(atom, 0) + e
    return frozenset((atom, e) for atom, e in exponents.items() if e)


def _product(a: Shape, b: Shape) -> Shape:
    if len(a) * len(b) > _MOST_TERMS:
        raise UndecidedError
    return total({_times(u, v): c * d} for u, c in a.items() for v, d in b.items())


def _key(shape: Shape) -> Hashable:
    return frozenset(shape.items())


class Shapes:
    """The formulas in an ``index``, which is the variable 0 of the ``field``, and some other symbols."""

    def __init__(self, index: str, others: Sequence[str]) -> None:
        self.index, self.field = index, Field([index, *others])
        self.writer = RationalWriter(self.field)
        self.shape, self.rational = cache(self._shape), cache(self._rational)

    def _rational(self, formula: Formula) -> Rational | None:
        try:
            return rational_function(self.field, formula)
        except InputError:
            return None

    def has_index(self, formula: Formula) -> bool:
        return self.index in free_symbols(formula)

    def at(self, formula: Formula, point: Rational) -> Formula:
        return replaced(formula, {self.index: self.writer.expanded(point)})

    def shifted(self, formula: Formula, step: int) -> Formula:
        return replaced(formula, {self.index: add(symbol(self.index), number(step))})

    def tidied(self, formula: Formula) -> Formula:
        """With each rational function in it multiplied out."""
        if (f := self.rational(formula)) is not None:
            return self.writer.expanded(f)
        return formula if formula.head in BINDERS else Formula(formula.head, tuple(map(self.tidied, formula.args)))

    def kind(self, formula: Formula) -> frozenset[Monomial]:
        """What is left of a formula without its rational and its constant factors."""
        return frozenset(frozenset(pair for pair in monomial if pair[0].has_index) for monomial in self.shape(formula))

    def offsets(self, formula: Formula) -> set[Fraction]:
        """For the rational functions in a formula, numbers that a shift of the index raises by its step."""
        f = self.rational(formula)
        if f is None:
            return set().union(*map(self.offsets, formula.args)) if formula.head not in BINDERS else set()
        parts = (coefficients(p, 0) for p in (f.numerator, f.denominator))
        return {constant_term(Rational.reduced(c[-2], c[-1]) / (len(c) - 1)) for c in parts if len(c) > 1 and c[-2]} | {
            Fraction(0)
        }

    def _scalar(self, f: Rational) -> Shape:
        return {_UNIT: f} if f else {}

    def _atom(self, key: Hashable, formula: Formula, exponent: int = 1) -> Shape:
        return {frozenset({(_Atom(key, self.has_index(formula)), exponent)}): self.field.one}

    def _shape(self, formula: Formula) -> Shape:
        checkpoint()
        head, args = formula
        if head in (NUMBER, SYMBOL):
            return self._scalar(rational_function(self.field, formula))
        if head == ADD:
            return total(map(self.shape, args))
        if head == MULTIPLY:
            return reduce(_product, map(self.shape, args))
        if head == POWER:
            return self._power(formula, *args)
        if head in BINDERS:
            if self.has_index(formula):
                raise UndecidedError
            return self._atom(formula, formula)
        if head == "exp" and len(args) == 1 and args[0] != ONE:
            return self._power(formula, call("exp", ONE), args[0])
        if head in ("gamma", "factorial") and len(args) == 1 and (f := self.rational(args[0])) is not None:
            f += int(head == "factorial")
            if f.variables() and abs(steps := floor(constant_term(f))) <= _MOST_STEPS:
                factor = self._scalar(rising_product(f - steps, steps))
                return _product(factor, self._atom(("gamma", f - steps), formula))
        return self._atom((head, *(_key(self.shape(arg)) for arg in args)), formula)

    def _whole_power(self, base: Formula, exponent: int) -> Shape:
        shape = self.shape(base)
        if not exponent or (not shape and exponent > 0):
            return {} if exponent else self._scalar(self.field.one)
        if len(shape) == 1:
            ((monomial, c),) = shape.items()
            return {frozenset((atom, e * exponent) for atom, e in monomial): c**exponent}
        return self._atom((ADD, _key(shape)), base, exponent)

    def _power(self, formula: Formula, base: Formula, exponent: Formula) -> Shape:
        rest = dict(self.shape(exponent))
        if exponent.head != NUMBER and not self.shape(base):  # 0^(k + 1) is not 0*0^k at k = -1
            return self._atom((POWER, _key({}), _key(rest)), formula)
        scalar = rest.pop(_UNIT, self.field.zero)
        sign = -1 if scalar.variables() and scalar.numerator.leading_coefficient() < 0 else 1
        if rest or self.has_index(base):
            sign = 1
        whole = floor(constant_term(sign * scalar)) if scalar else 0
        rest |= self._scalar(sign * scalar - whole)
        root = self._atom((POWER, _key(self.shape(base)), _key(rest)), formula, sign) if rest else None
        factor = self._whole_power(base, sign * whole)
        return factor if root is None else _product(factor, root)
