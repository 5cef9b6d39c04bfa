"""Where an infinity may stand in a formula: alone, with a sign, as a bound. All later steps rely on that."""

from __future__ import annotations

from math import prod

from ..errors import InputError
from .formula import (
    ADD,
    BINDERS,
    INFINITY,
    LIST,
    MULTIPLY,
    NUMBER,
    SYMBOL,
    Formula,
    brief,
    call,
    folded,
    negative,
    subformulas,
)


def _is_infinite(formula: Formula) -> bool:
    """Whether it holds an infinity other than in the bounds of a sum, an integral or a product."""
    if formula.head in (NUMBER, SYMBOL, *BINDERS):
        return False
    return formula == INFINITY or any(map(_is_infinite, formula.args))


def _sign(bound: Formula) -> int:
    """The sign of a bound that holds an infinity, or 0 if it has none."""
    head, args = bound
    if bound == INFINITY:
        return 1
    signs = [_sign(arg) for arg in args if _is_infinite(arg)]
    if head == ADD or (head in ("floor", "ceil") and len(args) == 1):
        return signs[0] if len(set(signs)) == 1 else 0
    others = [folded(arg) for arg in args if not _is_infinite(arg)]
    if head != MULTIPLY or any(factor.head != NUMBER for factor in others):
        return 0
    value = prod(signs) * prod(factor.args[0] for factor in others)
    return int(value > 0) - int(value < 0)


def _plain_bound(bound: Formula) -> Formula:
    if not _is_infinite(bound):
        require_finite(bound)
        return bound
    if not (sign := _sign(bound)):
        raise InputError(f"the bound {brief(bound)} is neither finite nor plainly oo or -oo")
    return INFINITY if sign > 0 else negative(INFINITY)


def with_plain_bounds(formula: Formula) -> Formula:
    """The formula with ``oo`` or ``-oo`` for each infinite bound, such as the ``2*oo - 1`` that a substitution leaves."""
    if not any(node.head in (INFINITY.head, LIST) for node in subformulas(formula)):
        return formula
    head, args = formula.head, tuple(map(with_plain_bounds, formula.args))
    return Formula(head, (*args[:2], *map(_plain_bound, args[2:])) if head in BINDERS else args)


def require_finite(formula: Formula) -> None:
    """Refuse the parts that are no number, before they can cancel: a list, ``NaN``, or an infinity that is no bound."""
    head, args = formula
    if head == LIST or formula in (INFINITY, call("NaN")):
        raise InputError(f"{brief(formula)} cannot stand in a term")
    if head in (NUMBER, SYMBOL):
        return
    for position, arg in enumerate(args):
        if head == "hypergeometric" and arg.head == LIST:
            arg = Formula(ADD, arg.args)
        if not (head in BINDERS and position > 1 and arg in (INFINITY, negative(INFINITY))):
            require_finite(arg)
