"""Other ways to write a series, in which it may have a value."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..formulas.formula import (
    INFINITY,
    MINUS_ONE,
    NUMBER,
    POWER,
    SUM,
    Formula,
    add,
    call,
    free_symbols,
    multiply,
    negative,
    power,
    replaced,
    subformulas,
)
from ..formulas.sage_bridge import as_formula, to_sage
from .exact.atoms import NoValueError
from .generating.recurrent_terms import factors_of


def _spread(formula: Formula) -> list[Formula]:
    """The factors, with a power of a product as a product of powers."""
    found = []
    for factor in factors_of(formula):
        if factor.head == POWER and factor.args[1].head == NUMBER and factor.args[1].args[0].denominator == 1:
            for inner in _spread(factor.args[0]):
                base, exponent = inner.args if inner.head == POWER else (inner, None)
                found.append(
                    power(
                        base,
                        factor.args[1] if exponent is None else as_formula(to_sage(multiply(exponent, factor.args[1]))),
                    )
                )
        else:
            found.append(factor)
    return found


def from_first_nonzero(series: Formula, integers: Sequence[str]) -> tuple[Formula, list[Any]]:
    """The series from an integer symbol on, if a factor makes the terms before it vanish; and what that asks."""
    summand, index, lower, upper = series.args
    is_two_sided = lower == negative(INFINITY)
    if upper != INFINITY or not free_symbols(summand) & set(integers) or not (is_two_sided or lower.head == NUMBER):
        return series, []
    for factor in _spread(summand):
        base, exponent = factor.args if factor.head == POWER else (factor, None)
        is_below = exponent is not None and exponent.head == NUMBER and exponent.args[0] < 0
        counts = []
        if base.head == "factorial" and is_below:
            counts = [base.args[0]]
        elif factor.head == "binomial":
            top, bottom = factor.args
            multiple = to_sage(top) / to_sage(index)
            is_natural = multiple.is_numeric() and multiple.is_integer() and bool(multiple > 0)
            counts = [bottom] + [add(top, negative(bottom))] * (is_natural and not is_two_sided and lower.args[0] >= 0)
        for count in counts:
            first = (to_sage(index) - to_sage(count)).expand()
            if first.is_symbol() and str(first) in integers:
                return Formula(SUM, (summand, index, as_formula(first), upper)), [] if is_two_sided else [
                    first >= to_sage(lower)
                ]
    return series, []


def as_cauchy_product(series: Formula) -> tuple[Formula, Formula]:
    """The two series of which the sum of ``f(j)*g(k - j)``, over ``a <= j <= k - b`` and then over all ``k``, is the product."""
    summand, k, lower, upper = series.args
    inner = [factor for factor in factors_of(summand) if factor.head == SUM]
    if upper != INFINITY or lower.head != NUMBER or len(inner) != 1:
        raise NoValueError
    term, j, first, last = inner[0].args
    gap = as_formula((to_sage(k) - to_sage(last)).expand())
    outside = [factor for factor in factors_of(summand) if factor.head != SUM]
    if j == k or first.head != NUMBER or gap.head != NUMBER or j.args[0] in free_symbols(multiply(*outside)):
        raise NoValueError
    # Before a + b the inner range has to be just empty.
    if lower.args[0] - first.args[0] - gap.args[0] not in (0, -1) or any(
        node.head == SUM for node in subformulas(term)
    ):
        raise NoValueError
    factors = []
    for factor in _spread(multiply(term, *outside)):
        if factor == call("binomial", k, j) and min(first.args[0], gap.args[0]) >= 0:
            below = (power(call("factorial", n), MINUS_ONE) for n in (j, add(k, negative(j))))
            factors += [call("factorial", k), *below]
        else:
            factors.append(factor)
    sides: dict[Formula, list[Formula]] = {j: [], k: []}
    for factor in _spread(as_formula(to_sage(replaced(multiply(*factors), {k.args[0]: add(k, j)})))):
        parts = [factor]
        if factor.head == POWER and not free_symbols(factor.args[0]) & {j.args[0], k.args[0]}:
            exponent = to_sage(factor.args[1]).expand()
            own = exponent.subs({to_sage(j): 0})
            parts = [power(factor.args[0], as_formula(e)) for e in (own, exponent - own)]
        for part in parts:
            if {j.args[0], k.args[0]} <= free_symbols(part):
                raise NoValueError
            sides[j if j.args[0] in free_symbols(part) else k].append(part)
    return (
        Formula(SUM, (multiply(*sides[j]), j, first, INFINITY)),
        Formula(SUM, (multiply(*sides[k]), k, gap, INFINITY)),
    )
