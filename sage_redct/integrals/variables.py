"""Formulas as rational functions of the variable of integration, the parameters, and whatever else they hold."""

from __future__ import annotations

from collections.abc import Callable, Collection
from fractions import Fraction
from functools import cache

from ..arithmetic.polynomials import Polynomial, factorisation
from ..arithmetic.rational import Field, Rational
from ..errors import InputError, UnsupportedError
from ..formulas.formula import (
    ADD,
    LIST,
    MULTIPLY,
    NUMBER,
    POWER,
    SYMBOL,
    Formula,
    brief,
    free_symbols,
    number,
    power,
    replaced,
    subformulas,
    symbol,
)
from ..formulas.parser import parse
from ..normal_form.rational_writer import RationalWriter
from ..normal_form.symbols import Symbol

# Every integral is taken in X. The other names belong to expansions, and to the exponents that regularise an end.
X, H, AT_ZERO, AT_ONE = "x__", "h__", "e__", "d__"
RESERVED = (X, H, AT_ZERO, AT_ONE)
_SLOTS = 40

_parsed = cache(parse)
Operand = Formula | int | Fraction


def filled(text: str, **values: Operand) -> Formula:
    """A formula of the package, with values for its symbols."""
    return replaced(
        _parsed(text, tuple(values)), {name: x if isinstance(x, Formula) else number(x) for name, x in values.items()}
    )


def listed(items: Collection[Formula]) -> Formula:
    return Formula(LIST, tuple(items))


def mapped(formula: Formula, change: Callable[[Formula], Formula]) -> Formula:
    """A formula with each call, sum, product and power changed, from the inside out."""
    if formula.head in (NUMBER, SYMBOL):
        return formula
    return change(Formula(formula.head, tuple(mapped(arg, change) for arg in formula.args)))


def holds(formula: Formula, *heads: str) -> bool:
    return any(node.head in heads for node in subformulas(formula))


def varies(formula: Formula) -> bool:
    return X in free_symbols(formula)


class Variables:
    """A field whose first variable is ``X``. Each subformula that is not rational gets a variable of its own, a slot."""

    def __init__(self, names: Collection[str]) -> None:
        if taken := set(names) & set(RESERVED):
            raise InputError(f"the name {min(taken)} is needed for integrals; rename that symbol")
        self.names = sorted(names)
        self._named = [*RESERVED, *self.names]
        self.field = Field([*self._named, *(f"slot {i}" for i in range(_SLOTS))])
        self.slots: dict[int, Formula] = {}
        self._known: dict[Formula, Rational] = {}

    def rational(self, formula: Formula) -> Rational:
        if formula not in self._known:
            self._known[formula] = self._read(formula)
        return self._known[formula]

    def _read(self, formula: Formula) -> Rational:
        head, args = formula
        if head == NUMBER:
            return self.field(args[0])
        if head == SYMBOL:
            return self.field.generator(args[0])
        if head == ADD:
            return sum(map(self.rational, args), self.field.zero)
        if head == MULTIPLY:
            product = self.field.one
            for arg in args:
                product *= self.rational(arg)
            return product
        if head == POWER and (exponent := self.rational(args[1]).as_integer()) is not None:
            if args[0].head == "I":
                return self.rational(args[0]) ** (exponent % 2) * (-1) ** (exponent // 2 % 2)
            return self.rational(args[0]) ** exponent
        if head == POWER and (fraction := self.rational(args[1]).as_fraction()) and fraction.numerator != 1:
            return self.rational(power(args[0], number(Fraction(1, fraction.denominator)))) ** fraction.numerator
        if len(self.slots) == _SLOTS:
            raise UnsupportedError(f"the integral holds too many irrational parts, such as {brief(formula)}")
        position = len(self._named) + len(self.slots)
        self.slots[position] = formula
        return self.field.generator(position)

    def normalised(self, formula: Formula) -> Rational:
        """As ``rational``, with the powers of roots multiplied out."""
        return self.rational(self.expanded(self.rational(formula)))

    def meaning(self, variable: int) -> Formula:
        return self.slots.get(variable) or symbol(self.field.names[variable])

    def _writer(self) -> RationalWriter:
        return RationalWriter(self.field, [Symbol(variable, formula) for variable, formula in self.slots.items()])

    def expanded(self, f: Rational) -> Formula:
        return self._writer().expanded(f)

    def factored(self, f: Rational) -> Formula:
        return self._writer().factored(f)

    def symbols(self, f: Rational) -> set[str]:
        return set().union(*(free_symbols(self.meaning(variable)) for variable in f.variables()))

    def root(self, p: Polynomial) -> tuple[str, Formula] | None:
        """A symbol that ``p`` holds with the coefficient 1 or -1, and its value where ``p`` vanishes."""
        for i in sorted(Rational(p).variables() - self.slots.keys()):
            if (slope := p.derivative(i)) in (1, -1):
                return self.field.names[i], self.expanded(self.field.generator(i) - Rational(p * slope))
        return None

    def is_rational_in_x(self, f: Rational) -> bool:
        return not any(varies(self.slots[variable]) for variable in f.variables() if variable in self.slots)


def factors(f: Rational) -> tuple[Fraction, list[tuple[Polynomial, int]]]:
    """The number in a nonzero rational function, and its irreducible factors with their exponents."""
    (above, numerator), (below, denominator) = factorisation(f.numerator), factorisation(f.denominator)
    return Fraction(int(above), int(below)), [(p, int(e)) for p, e in numerator] + [
        (p, -int(e)) for p, e in denominator
    ]
