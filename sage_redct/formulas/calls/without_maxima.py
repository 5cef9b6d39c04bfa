"""
Calls of the functions that Sage evaluates by comparing their arguments with special values, as in ``if n == 0``.

Sage asks Maxima, which is slow, when the argument has no interval value, as ``floor(n/2)``, or has assumptions.
It needs no help with a new symbol, so the call is made on such symbols.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from sage.rings.cif import CIF
from sage.symbolic.function import Function
from sage.symbolic.ring import SR

_COMPARING = (
    *("airy_", "bessel_", "chebyshev_", "elliptic_", "struve_", "gamma_inc", "gen_", "laguerre", "legendre_Q"),
    *("exp_integral_e", "harmonic_number", "hurwitz_zeta"),
)


def _is_easy(value: Any) -> bool:
    """Whether it is a constant that Sage tells from other numbers by intervals."""
    if value.is_numeric():
        return True
    if value.variables():
        return False
    try:
        CIF(value)
    except (ArithmeticError, AttributeError, NotImplementedError, TypeError, ValueError):
        return False
    return True


def _filled(expression: Any, values: Mapping[str, Any]) -> Any:
    """As ``subs``, which would evaluate the calls again."""
    if not any(str(name) in values for name in expression.variables()):
        return expression
    if (head := expression.operator()) is None:
        return values[str(expression)]
    operands = [_filled(operand, values) for operand in expression.operands()]
    name = head.name() if isinstance(head, Function) else ""
    is_held = name.startswith(_COMPARING) or (name, len(operands)) == ("gamma", 2)
    return head(*operands, hold=True) if is_held else head(*operands)


def called(name: str, function: Any, values: Sequence[Any]) -> Any:
    """``function(*values)``, for Sage's function of this name."""
    if not name.startswith(_COMPARING) or any(isinstance(value, list) for value in values):
        return function(*values)
    slots: dict[str, Any] = {}

    def slot(value: Any) -> Any:
        own = next((own for own, known in slots.items() if known.is_trivially_equal(value)), f"redct_slot{len(slots)}")
        slots[own] = value
        return SR.symbol(own)

    arguments = [value if _is_easy(value) else slot(value) for value in values]
    return _filled(SR(function(*arguments)), slots) if slots else function(*values)
