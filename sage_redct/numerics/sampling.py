"""Numerical values of formulas at sample points, which show that an expression is not zero."""

from __future__ import annotations

import random
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from sage.rings.complex_mpfr import ComplexField

from ..errors import UnsupportedError
from ..formulas.formula import Formula, number, replaced
from ..formulas.sage_bridge import to_sage

_PRECISION = 400


def sample_point(names: Iterable[str], seed: int = 0) -> dict[str, Formula]:
    """Rationals between 1/8 and 1/2 with large prime denominators, where most functions are on their main branch."""
    draw = random.Random(seed)
    return {name: number(Fraction(draw.randrange(1251, 5000), 10007)) for name in sorted(names)}


def numerical_value(formula: Formula, point: Mapping[str, Formula], precision: int = _PRECISION) -> Any:
    """The value at a point, or ``None`` if Sage has none."""
    try:
        value = ComplexField(precision)(to_sage(replaced(formula, point)).n(precision))
    except (TypeError, ValueError, ArithmeticError, RuntimeError, UnsupportedError):
        return None
    return None if value.is_NaN() or value.is_infinity() else value


def is_clearly_nonzero(summands: Sequence[Any]) -> bool:
    """Whether numbers of the working precision add up to far more than their rounding errors."""
    return all(x is not None for x in summands) and bool(
        abs(sum(summands)) > sum(map(abs, summands)) / 2 ** (_PRECISION // 2)
    )
