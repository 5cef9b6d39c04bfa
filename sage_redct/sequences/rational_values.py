"""
Direct sums in plain integers and fractions, for formulas that need no normal form.

Whatever is out of the ordinary, such as a pole or a huge number, is left to the reader, which decides what it means.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from math import prod
from typing import Any

from flint import fmpq, fmpz

from ..arithmetic.rational import Field, Rational
from ..formulas.formula import ADD, MULTIPLY, NUMBER, ONE, POWER, SUM, SYMBOL, ZERO, Formula, add, multiply
from ..normal_form.lookup import alias
from ..runtime.budget import checkpoint, limits

# An int, an fmpz or an fmpq.
Number = Any
Evaluator = Callable[[dict[str, int]], Number]

_LARGEST_ARGUMENT, _MOST_BITS, _BITS_IN_A_TERM = 20000, 10**6, 512


class _UnusualError(Exception):
    pass


def _whole(x: Number, least: int = -_LARGEST_ARGUMENT) -> int:
    if x.denominator != 1 or not least <= x <= _LARGEST_ARGUMENT:
        raise _UnusualError
    return int(x.numerator)


def _power(base: Number, exponent: Number) -> Number:
    count = _whole(exponent)
    if abs(count) * max(base.numerator.bit_length(), base.denominator.bit_length()) > _MOST_BITS:
        raise _UnusualError
    if count < 0 and not base:
        raise _UnusualError
    return base**count if count >= 0 else fmpq(base) ** count


def _binomial(top: Number, bottom: Number) -> Number:
    count = _whole(bottom)
    if count < 0:
        return 0
    if top.denominator != 1:
        return prod((top - j for j in range(count)), start=fmpq(1, fmpz.fac_ui(count)))
    whole = _whole(top)
    return fmpz.bin_uiui(whole, count) if whole >= 0 else (-1) ** count * fmpz.bin_uiui(count - whole - 1, count)


_FUNCTIONS: dict[tuple[str, int], Callable[..., Number]] = {
    (POWER, 2): _power,
    ("binomial", 2): _binomial,
    ("gamma", 1): lambda x: fmpz.fac_ui(_whole(x, 1) - 1),
    ("floor", 1): lambda x: x.numerator // x.denominator,
    ("catalan_number", 1): lambda x: _binomial(2 * _whole(x, 0), x) // (_whole(x) + 1),
    ("rising_factorial", 2): lambda x, count: prod(x + j for j in range(_whole(count, 0))),
    ("fibonacci", 1): lambda x: fmpz.fib_ui(_whole(x, 0)),
    ("harmonic_number", 1): lambda x: fmpq.harmonic(_whole(x, 0)),
}


def _compiled(formula: Formula, names: frozenset[str]) -> Evaluator:
    head, args = formula
    if head == NUMBER:
        value = int(args[0]) if args[0].denominator == 1 else fmpq(args[0].numerator, args[0].denominator)
        return lambda _: value
    if head == SYMBOL and args[0] in names:
        return lambda point: point[args[0]]
    if head == SUM:
        return _compiled_sum(formula, names)
    if head in (ADD, MULTIPLY):
        parts, fold = [_compiled(arg, names) for arg in args], sum if head == ADD else prod
        return lambda point: fold([part(point) for part in parts])  # type: ignore[operator]
    if (function := _FUNCTIONS.get((head, len(args)))) is not None:
        parts = [_compiled(arg, names) for arg in args]
        return lambda point: function(*[part(point) for part in parts])
    if head == SYMBOL or (definition := alias(formula)) is None:
        raise _UnusualError
    return _compiled(definition, names)


def _compiled_sum(formula: Formula, names: frozenset[str]) -> Evaluator:
    summand, (_, (index,)), *bounds = formula.args
    term, (lower, upper) = _compiled(summand, names | {index}), (_compiled(bound, names) for bound in bounds)

    def value(point: dict[str, int]) -> Number:
        inner, total = dict(point), 0
        for k in range(_whole(lower(point)), _whole(upper(point)) + 1):
            if not k % 64:
                checkpoint()
            inner[index] = k
            total += term(inner)
        return total

    return value


def rational_values(formula: Formula, name: str) -> Callable[[int], Number | None]:
    """The value of a formula at an integer, or ``None`` where the reader must find it."""
    try:
        evaluator = _compiled(formula, frozenset([name]))
    except _UnusualError:
        return lambda _: None

    def value(n: int) -> Number | None:
        try:
            return evaluator({name: n})
        except _UnusualError:
            return None

    return value


def polynomial_value(formula: Formula, name: str, n: int, field: Field) -> Rational | None:
    """
    The value of a sum whose other symbols are only the bases of powers among its factors, or else ``None``.

    Each term is then one coefficient, whereas each step of a recurrence handles all of them.
    """
    if formula.head != SUM:
        return None
    summand, (_, (index,)), *bounds = formula.args
    names, factors, exponents = frozenset([name, index]), [], [ZERO] * field.context.nvars()
    for factor in summand.args if summand.head == MULTIPLY else [summand]:
        base, exponent = factor.args if factor.head == POWER else (factor, ONE)
        if base.head == SYMBOL and base.args[0] not in names:
            position = field.position(base.args[0])
            exponents[position] = add(exponents[position], exponent)
        else:
            factors.append(factor)
    terms: dict[tuple[int, ...], Number] = {}
    try:
        coefficient, *powers = (_compiled(part, names) for part in (multiply(*factors), *exponents))
        (first, last), bits = (_whole(_compiled(bound, frozenset([name]))({name: n})) for bound in bounds), 0
        for k in range(first, last + 1):
            checkpoint()
            point = {name: n, index: k}
            monomial, c = tuple(_whole(power(point), 0) for power in powers), coefficient(point)
            terms[monomial] = terms.get(monomial, 0) + c
            if (bits := bits + c.numerator.bit_length() + c.denominator.bit_length()) > _BITS_IN_A_TERM * limits.terms:
                return None
    except _UnusualError:
        return None
    divisor = reduce(fmpz.lcm, (fmpz(c.denominator) for c in terms.values()), fmpz(1))
    if divisor.bit_length() * len(terms) > _BITS_IN_A_TERM * limits.terms:
        return None
    numerators = {monomial: c.numerator * (divisor // c.denominator) for monomial, c in terms.items() if c}
    return Rational(field.context.from_dict(numerators), field.context.constant(divisor))
