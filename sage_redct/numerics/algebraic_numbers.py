"""Whether a formula of rationals, roots and ``I`` is zero, in FLINT's exact arithmetic. Unlike PARI it runs in any thread."""

from __future__ import annotations

from math import prod
from typing import Any

from flint import fmpq
from flint.types._gr import gr_complex_algebraic_ca_ctx
from flint.utils.flint_exceptions import DomainError, UnableError

from ..formulas.formula import ADD, MULTIPLY, NUMBER, POWER, Formula, subformulas
from ..runtime.budget import checkpoint
from . import balls


def algebraic_is_zero(formula: Formula) -> bool | None:
    """``None`` for any other formula, or where FLINT cannot tell."""
    if not all(
        node.head in (NUMBER, ADD, MULTIPLY, "I") or (node.head == POWER and _is_rational(node.args[1]))
        for node in subformulas(formula)
    ):
        return None
    numbers = gr_complex_algebraic_ca_ctx.new()

    def value(node: Formula) -> Any:
        checkpoint()
        if node.head == NUMBER:
            return numbers(node.args[0].numerator) / numbers(node.args[0].denominator)
        if node.head == "I":
            return numbers.i()
        first, *others = map(value, node.args)
        if node.head == POWER:
            return first ** others[0]
        return sum(others, first) if node.head == ADD else prod(others, start=first)

    try:
        return value(formula).is_zero()
    except (AssertionError, DomainError, UnableError):  # python-flint reports a division by zero by the first
        return None


def _is_rational(formula: Formula) -> bool:
    return isinstance(balls.value(formula, {}, 64), fmpq)
