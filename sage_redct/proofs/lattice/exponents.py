"""The linear forms that decide whether a difference of two powers, or a q-Pochhammer symbol, vanishes."""

from __future__ import annotations

from collections.abc import Collection
from fractions import Fraction
from typing import NamedTuple

from flint import fmpz

from ...formulas.formula import ADD, MULTIPLY, NUMBER, POWER, SYMBOL, Formula
from ...ranges.signs.linear_forms import Linear, linear_form

_MOST_BITS = 100


class _Powers(NamedTuple):
    """A product of powers of symbols and primes."""

    is_negative: bool
    exponents: dict[str | int, Linear]


def _powers(formula: Formula) -> _Powers | None:
    head, args = formula
    if head == SYMBOL:
        return _Powers(False, {args[0]: Linear((), 1)})
    if head == NUMBER:
        parts = ((args[0].numerator, 1), (args[0].denominator, -1))
        if not args[0] or any(part.bit_length() > _MOST_BITS for part, _ in parts):
            return None
        primes = ((int(p), sign * int(e)) for part, sign in parts for p, e in fmpz(part).factor())
        return _Powers(args[0] < 0, {p: Linear((), e) for p, e in primes})
    if head == POWER:
        base, exponent = _powers(args[0]), linear_form(args[1])
        if base is None or exponent is None or base.is_negative:
            return None
        if exponent.slopes and any(own.slopes for own in base.exponents.values()):
            return None
        scaled = (exponent * e.constant if exponent.slopes else e * exponent.constant for e in base.exponents.values())
        return _Powers(False, dict(zip(base.exponents, scaled)))
    if head != MULTIPLY:
        return None
    is_negative, exponents = False, dict[str | int, Linear]()
    for factor in map(_powers, args):
        if factor is None:
            return None
        is_negative ^= factor.is_negative
        for name, e in factor.exponents.items():
            exponents[name] = exponents.get(name, Linear()) + e
    return _Powers(is_negative, {name: e for name, e in exponents.items() if e != Linear()})


def is_binomial_in_bases(formula: Formula, integers: Collection[str]) -> bool:
    """Whether it has two terms, in which these integers only stand in exponents. ``vanishing_exponent`` then has all zeros."""
    terms = list(map(_powers, formula.args)) if formula.head == ADD else []
    return len(terms) == 2 and all(own is not None and own.exponents.keys().isdisjoint(integers) for own in terms)


def vanishing_exponent(formula: Formula) -> Linear | None:
    """A form that is 0 wherever a difference of two powers is, for generic bases. ``None`` for anything else."""
    if formula.head != ADD or len(formula.args) != 2:
        return None
    left, right = map(_powers, formula.args)
    if left is None or right is None or left.is_negative == right.is_negative:
        return None
    names = {**left.exponents, **right.exponents}
    gaps = [left.exponents.get(name, Linear()) - right.exponents.get(name, Linear()) for name in names]
    return None if any(gap.constant and not gap.slopes for gap in gaps) else next((g for g in gaps if g.slopes), None)


def logarithm(start: Formula, base: Formula) -> Linear | None:
    """The form ``e`` with ``start = base^e``, if there is one."""
    own, unit = _powers(start), _powers(base)
    if own is None or unit is None or own.is_negative or unit.is_negative:
        return None
    if own.exponents.keys() != unit.exponents.keys() or any(e.slopes for e in unit.exponents.values()):
        return None
    forms = {e * (1 / Fraction(unit.exponents[name].constant)) for name, e in own.exponents.items()}
    return forms.pop() if len(forms) == 1 else None
