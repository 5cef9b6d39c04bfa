"""The derivatives of the formulas in this package's tables."""

from __future__ import annotations

from functools import cache

from ...formulas.formula import (
    ADD,
    MINUS_ONE,
    MULTIPLY,
    NUMBER,
    ONE,
    POWER,
    SYMBOL,
    ZERO,
    Formula,
    add,
    free_symbols,
    multiply,
    number,
    replaced,
)
from .atoms import NoValueError
from .reading import parsed

# In the last argument v, with u for the one before.
_DERIVATIVES = {
    "exp": "exp(v)",
    "sin": "cos(v)",
    "cos": "-sin(v)",
    "sinh": "cosh(v)",
    "cosh": "sinh(v)",
    "log": "1/v",
    "log_gamma": "psi(0, v)",
    "psi": "psi(u + 1, v)",
    "_log": "1/v",
    "_arcsin": "_power(1 - v^2, -1/2)",
    "_arcsinh": "_power(1 + v^2, -1/2)",
    "_ein": "(1 - exp(-v))/v",
    "erf": "2*exp(-v^2)/sqrt(pi)",
    "erfi": "2*exp(v^2)/sqrt(pi)",
    "sin_integral": "sin(v)/v",
    "cos_integral": "cos(v)/v",
    "sinh_integral": "sinh(v)/v",
    "cosh_integral": "cosh(v)/v",
    "elliptic_kc": "(elliptic_ec(v) - (1 - v)*elliptic_kc(v))/(2*v*(1 - v))",
    "elliptic_ec": "(elliptic_ec(v) - elliptic_kc(v))/(2*v)",
    "polylog": "polylog(u - 1, v)/v",
    "gamma_inc_lower": "v^u*exp(-v)/v",
    "bessel_J": "u*bessel_J(u, v)/v - bessel_J(u + 1, v)",
    "bessel_I": "u*bessel_I(u, v)/v + bessel_I(u + 1, v)",
    "struve_H": "struve_H(u - 1, v) - u*struve_H(u, v)/v",
    "struve_L": "struve_L(u - 1, v) - u*struve_L(u, v)/v",
    "_bessel_clifford": "_bessel_clifford(u + 1, v)",
}


@cache
def derivative(formula: Formula, name: str) -> Formula:
    head, args = formula
    if name not in free_symbols(formula):
        return ZERO
    if head == SYMBOL:
        return ONE
    if head == ADD:
        return add(*(derivative(arg, name) for arg in args))
    if head == MULTIPLY:
        slopes = ((i, derivative(arg, name)) for i, arg in enumerate(args))
        return add(*(multiply(*args[:i], slope, *args[i + 1 :]) for i, slope in slopes if slope != ZERO))
    if head in (POWER, "_power") and name not in free_symbols(args[1]):
        lower = number(args[1].args[0] - 1) if args[1].head == NUMBER else add(args[1], MINUS_ONE)
        return multiply(args[1], Formula(head, (args[0], lower)), derivative(args[0], name))
    if head not in _DERIVATIVES or any(name in free_symbols(arg) for arg in args[:-1]):
        raise NoValueError
    outer = replaced(parsed(_DERIVATIVES[head]), dict(zip("vu", reversed(args))))
    return multiply(outer, derivative(args[-1], name))
