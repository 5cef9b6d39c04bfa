"""Zeros that rest on relations among algebraic numbers, in FLINT's exact arithmetic. Unlike PARI it runs in any thread."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from math import prod
from typing import Any

from flint import fmpq
from flint.types._gr import gr_complex_algebraic_ca_ctx
from flint.utils.flint_exceptions import DomainError, UnableError

from ..arithmetic.rational import Field, Rational
from ..formulas.formula import ADD, MULTIPLY, NUMBER, POWER, Formula, call, multiply
from ..runtime.budget import checkpoint
from . import balls
from .zero_test import is_seen_nonzero

# python-flint reports a division by zero by the first.
_FAILURES = (AssertionError, DomainError, UnableError)
_LARGEST_EXPONENT = 64


class _NotAlgebraicError(Exception):
    pass


def is_algebraically_zero(formula: Formula) -> bool:
    """
    Whether a formula is proved to vanish by the relations among its algebraic numbers alone.

    Symbols and all other calls are taken as variables, and each coefficient of the numerator must be zero.
    """
    numbers, parts = gr_complex_algebraic_ca_ctx.new(), list(dict.fromkeys(_parts(formula)))
    field = Field([f"t{i}" for i in range(len(parts) + 1)])
    try:
        known = {i: x for i, part in enumerate(parts) if (x := _algebraic_or_none(numbers, part)) is not None}
        quotient = _as_quotient(formula, field, {part: i for i, part in enumerate(parts)})
        coefficients: dict[tuple[int, ...], Any] = defaultdict(numbers.zero)
        for exponents, c in quotient.numerator.terms():
            checkpoint()
            factors = (known[i] ** numbers(int(e)) for i, e in enumerate(exponents) if e and i in known)
            monomial = tuple(e for i, e in enumerate(exponents) if i not in known)
            coefficients[monomial] += prod(factors, start=numbers(int(c)))
        return all(c.is_zero() is True for c in coefficients.values())
    except (*_FAILURES, ZeroDivisionError):
        return False


def _rational(formula: Formula) -> Fraction | None:
    found = balls.value(formula, {}, 64)
    return Fraction(int(found.p), int(found.q)) if isinstance(found, fmpq) else None


def _whole_exponent(formula: Formula) -> int | None:
    exponent = _rational(formula.args[1]) if formula.head == POWER else None
    is_small = exponent is not None and exponent.denominator == 1 and abs(exponent) <= _LARGEST_EXPONENT
    return int(exponent or 0) if is_small else None


def _parts(formula: Formula) -> Iterator[Formula]:
    """The subformulas of which it is a rational function."""
    if formula.head in (ADD, MULTIPLY):
        for arg in formula.args:
            yield from _parts(arg)
    elif _whole_exponent(formula) is not None:
        yield from _parts(formula.args[0])
    elif formula.head != NUMBER:
        yield formula


def _as_quotient(formula: Formula, field: Field, variables: dict[Formula, int]) -> Rational:
    if formula.head == NUMBER:
        return field(formula.args[0])
    if formula in variables:
        return field.generator(variables[formula])
    checkpoint()
    if (exponent := _whole_exponent(formula)) is not None:
        if exponent < 0 and not is_seen_nonzero(formula.args[0]):
            raise ZeroDivisionError
        return _as_quotient(formula.args[0], field, variables) ** exponent
    first, *others = (_as_quotient(arg, field, variables) for arg in formula.args)
    return sum(others, first) if formula.head == ADD else prod(others, start=first)


def _algebraic_or_none(numbers: Any, formula: Formula) -> Any:
    try:
        return _algebraic(numbers, formula)
    except _NotAlgebraicError:
        return None


def _algebraic(numbers: Any, formula: Formula) -> Any:
    def exactly(x: Fraction) -> Any:
        return numbers(x.numerator) / numbers(x.denominator)

    head, args = formula
    if head == NUMBER:
        return exactly(args[0])
    if head == "I":
        return numbers.i()
    if head in (ADD, MULTIPLY):
        first, *others = (_algebraic(numbers, arg) for arg in args)
        return sum(others, first) if head == ADD else prod(others, start=first)
    if head == POWER and (exponent := _rational(args[1])) is not None:
        return _algebraic(numbers, args[0]) ** exactly(exponent)
    if head in ("cos", "sin") and len(args) == 1 and (turn := _over_pi(args[0])) is not None:
        root = numbers(-1) ** exactly(turn - Fraction(head == "sin", 2))
        return (root + numbers(1) / root) / numbers(2)
    raise _NotAlgebraicError


def _over_pi(angle: Formula) -> Fraction | None:
    factors = list(angle.args if angle.head == MULTIPLY else [angle])
    if call("pi") not in factors:
        return None
    factors.remove(call("pi"))
    return _rational(multiply(*factors))
