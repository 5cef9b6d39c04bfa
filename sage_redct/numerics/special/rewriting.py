"""Calls that have no method here, but that Sage, or a user's initial values, turn into a formula at exact arguments."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any

from ...errors import RedctError
from ...formulas.formula import Formula, number, subformulas, symbol
from ...formulas.sage_bridge import as_formula, to_sage
from ...functions.table import FUNCTIONS
from ..values import NoValueError, Value, integer

# Sage may take any time over a function that we do not know.
_LARGEST_ARGUMENT = 500


def rewritten_call(name: str, arguments: Sequence[Value]) -> tuple[Formula, dict[str, Value]]:
    """A formula for the call that does not hold the function, and the values of the symbols that stand for arguments."""
    if any(isinstance(argument, list) for argument in arguments):
        raise NoValueError
    wholes = tuple(map(integer, arguments))
    if any(whole is not None and abs(whole) > _LARGEST_ARGUMENT for whole in wholes):
        raise NoValueError
    formula = _rewritten(name, wholes, FUNCTIONS.get((name, len(arguments))))
    if formula is None:
        raise NoValueError
    return formula, {_stand_in(i): argument for i, argument in enumerate(arguments)}


def _stand_in(position: int) -> str:
    return f"argument_{position}_"


@lru_cache(maxsize=1024)
def _rewritten(name: str, wholes: tuple[int | None, ...], definition: Any) -> Formula | None:
    """The ``definition`` is part of the key, since a user may replace it."""
    args = (symbol(_stand_in(i)) if whole is None else number(Fraction(whole)) for i, whole in enumerate(wholes))
    try:
        formula = as_formula(to_sage(Formula(name, tuple(args))))
    except RedctError:
        return None
    return None if any(node.head == name for node in subformulas(formula)) else formula
