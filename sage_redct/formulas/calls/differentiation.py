"""Sage's ``diff``, with right derivatives for the functions whose own are wrong, everywhere or left of 0."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Any

import sage.functions.all as sage_functions
from sage.misc.functional import sqrt
from sage.symbolic.function_factory import function
from sage.symbolic.ring import SR

from .stand_ins import REPAIRED, call_safely

# In the last argument, from the function itself and all its arguments.
_DERIVATIVES: dict[str, Callable[..., Any]] = {
    "struve_L": lambda f, nu, x: f(nu - 1, x) - nu * f(nu, x) / x,
    "arcsec": lambda f, x: 1 / (x**2 * sqrt(1 - 1 / x**2)),
    "arccsc": lambda f, x: -1 / (x**2 * sqrt(1 - 1 / x**2)),
    "arcsech": lambda f, x: -1 / (x**2 * sqrt(1 / x - 1) * sqrt(1 / x + 1)),
    "arccsch": lambda f, x: -1 / (x**2 * sqrt(1 + 1 / x**2)),
}


@cache
def _twin(name: str) -> Any:
    def derivative(f: Any, *args: Any, diff_param: int) -> Any:
        if diff_param != len(args) - 1:
            raise NotImplementedError(f"{name} has no derivative in its order")
        return _DERIVATIVES[name](f, *args)

    return function(f"{name}__", derivative_func=derivative)


def _called(name: str) -> Callable[..., Any]:
    return (lambda *args: call_safely(name, list(args))) if name in REPAIRED else getattr(sage_functions, name)


def _operators(expression: Any) -> set[Any]:
    return {expression.operator()}.union(*map(_operators, expression.operands()))


def differentiated(expression: Any, variable: Any, count: int = 1) -> Any:
    """
    A derivative of a Sage expression.

    EXAMPLES::

        sage: from sage_redct.formulas.calls.differentiation import differentiated
        sage: differentiated(struve_L(0, x), x)
        struve_L(-1, x)
    """
    expression = SR(expression)
    found = {own: str(own) for own in _operators(expression) if str(own) in _DERIVATIVES}
    for own, name in found.items():
        expression = expression.substitute_function(own, _twin(name))
    expression = expression.diff(variable, count)
    for name in found.values():
        expression = expression.substitute_function(_twin(name), _called(name))
    return expression
