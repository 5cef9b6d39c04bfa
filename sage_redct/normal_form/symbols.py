"""
Constants such as ``sqrt(2)``, ``I`` or ``exp(I*t)``, taken as further variables of the field.

An identity in these variables stays true when their values are put back, provided that no denominator
vanishes. The engine ignores their algebraic relations, so a result may fail to be minimal.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from typing import NamedTuple, TypeVar

from ..arithmetic.polynomials import Polynomial, coefficients, degree
from ..arithmetic.rational import Field, Rational
from ..errors import UnsupportedError
from ..formulas.formula import Formula, brief
from ..numerics.balls import ball
from ..numerics.values import Value, polynomial_value
from ..numerics.zero_test import is_ever_nonzero, sample_point
from ..runtime.budget import limits

Result = TypeVar("Result")


class Symbol(NamedTuple):
    """
    A variable of the field that stands for ``formula``.

    A power has its ``base`` (``None`` for e) and its exponent ``unit``. An algebraic symbol ``s`` has a
    ``relation``, with ``s^d = sum(relation[j]*s^j)``.
    """

    variable: int
    formula: Formula
    base: Rational | None = None
    unit: Rational | None = None
    relation: Sequence[Rational] = ()


class MissingSymbolsError(Exception):
    """The field must be built anew, with these symbols."""

    def __init__(self, formulas: list[Formula]) -> None:
        super().__init__()
        self.formulas = formulas


def with_symbols(attempt: Callable[[list[Formula]], Result], known: Sequence[Formula] = ()) -> Result:
    """Run a computation again and again, until its field has all the symbols that it needs."""
    formulas, attempts = list(known), 0
    while True:
        try:
            return attempt(formulas)
        except MissingSymbolsError as missing:
            formulas, attempts = missing.formulas, attempts + 1
            limits.check("rank", attempts, "the number of irrational constants")


def reduced_by_relations(p: Polynomial, symbols: Sequence[Symbol]) -> Rational:
    """A polynomial with each algebraic symbol brought below the degree of its relation."""
    value = Rational(p)
    for symbol in reversed(symbols):
        width = len(symbol.relation)
        if width and degree(value.numerator, symbol.variable) >= width:
            parts = [Rational(c) for c in coefficients(value.numerator, symbol.variable)]
            while len(parts) > width:
                top = parts.pop()
                for j, c in enumerate(symbol.relation):
                    parts[j - width] += top * c
            generator, total = Rational(p.context().gen(symbol.variable)), parts[0] * 0
            for part in reversed(parts):
                total = total * generator + part
            value = total / Rational(value.denominator)
    return value


def simplified(f: Rational, symbols: Sequence[Symbol]) -> Rational:
    """``f`` modulo the relations, with no square root left in its denominator. Raises ``ZeroDivisionError`` if that is zero."""
    if not any(symbol.relation for symbol in symbols):
        return f
    f = reduced_by_relations(f.numerator, symbols) / reduced_by_relations(f.denominator, symbols)
    for symbol in reversed(symbols):
        if len(symbol.relation) == 2 and not symbol.relation[1] and degree(f.denominator, symbol.variable) == 1:
            even, odd = coefficients(f.denominator, symbol.variable)
            conjugate = even - odd * f.numerator.context().gen(symbol.variable)
            norm = reduced_by_relations(f.denominator * conjugate, symbols)
            if norm:
                f = reduced_by_relations(f.numerator * conjugate, symbols) / norm
    return f


class DegenerateConstantsError(UnsupportedError):
    """A denominator vanishes when the symbols take their values."""


def degenerate_constants(symbols: Sequence[Symbol]) -> DegenerateConstantsError:
    listed = ", ".join(brief(symbol.formula) for symbol in symbols)
    return DegenerateConstantsError(
        f"a relation among the constants {listed} makes a denominator vanish; simplify the summand first"
    )


def keep_nonzero(field: Field, symbols: Sequence[Symbol], polynomials: Iterable[Polynomial]) -> bool:
    """Whether nonzero polynomials are seen to stay nonzero when the symbols take their values."""
    own = {symbol.variable: symbol.formula for symbol in symbols}
    free = [name for i, name in enumerate(field.names) if i not in own]

    @cache
    def coordinate(variable: int, seed: int, precision: int) -> Value:
        if not (point := sample_point(free, seed)) and free:
            raise UnsupportedError(
                f"no generic values of {', '.join(free)} were found that meet Sage's assumptions; "
                f"where those fix a symbol, give it its value and forget() them"
            )
        return ball(own.get(variable) or point[field.names[variable]], point, precision)

    def value(p: Polynomial, seed: int, precision: int) -> Value:
        return polynomial_value(p, lambda variable: coordinate(variable, seed, precision))

    for p in polynomials:
        p = reduced_by_relations(p, symbols).numerator
        # The powers of a base alone have no relation.
        has_symbol = any(p.degrees()[i] > 0 for i in own if not (field.q and i in field.q.exponents))
        if not p or (has_symbol and not any(is_ever_nonzero(partial(value, p, seed)) for seed in range(2))):
            return False
    return True
