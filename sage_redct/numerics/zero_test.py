"""The one numerical test: a ball that excludes 0 proves that a value is not zero. Nothing numerical proves that it is."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from functools import partial
from typing import Any

from flint import acb, fmpq

from ..formulas.formula import Formula, add, call, free_symbols, multiply, number
from .balls import value
from .conditions import assumed
from .points import as_formulas, sample_points
from .values import Value, working_precision

PRECISIONS = (64, 400, 2000)


def sample_point(names: Iterable[str], seed: int = 0) -> dict[str, Formula]:
    """
    Unrelated numbers whose real parts lie between 1/8 and 1/2, where most functions are on their main branch.

    For an odd seed they are not real, which keeps them off the cuts of the other functions. Where Sage assumes
    something of them they are moved to meet it, and if that fails the point is empty.
    """
    draw, names = random.Random(seed), sorted(names)
    facts, integers = assumed(names)
    if facts or integers:
        with working_precision(PRECISIONS[0]):
            found = list(sample_points(names, integers, facts, 4))
        return as_formulas(found[seed % len(found)]) if found else {}

    def part() -> Formula:
        return number(Fraction(draw.randrange(1251, 5000), 10007))

    return {name: add(part(), multiply(part(), call("I"))) if seed % 2 else part() for name in names}


def excludes_zero(found: Value) -> bool:
    return bool(found != 0) if isinstance(found, fmpq) else found.is_finite() and not found.contains(acb(0))


def is_ever_nonzero(evaluate: Callable[[int], Value]) -> bool:
    """Whether a number, given by its value at each working precision, is seen not to be zero at one of them."""
    for precision in PRECISIONS:
        with working_precision(precision):
            found = evaluate(precision)
        if excludes_zero(found):
            return True
        # More bits cannot mend an exact 0, and seldom a missing value.
        if found == 0 or (precision > PRECISIONS[0] and not found.is_finite()):
            break
    return False


def is_seen_nonzero(formula: Formula, point: Mapping[str, Any] | None = None) -> bool:
    """
    Whether a formula is proved not to vanish identically in the symbols that ``point`` leaves free.

    ``False`` proves nothing: the formula may be zero, or tiny, or have no value that Arb can find.
    """
    given = dict(point or {})
    names = free_symbols(formula) - given.keys()
    for seed in range(2 if names else 1):
        at = sample_point(names, seed) | given
        if is_ever_nonzero(partial(value, formula, at)):
            return True
        # A formula that may vanish for real symbols, such as conjugate(x) - x, is not refuted by complex ones.
        if acb(value(formula, at, PRECISIONS[0])).is_finite():
            break
    return False
