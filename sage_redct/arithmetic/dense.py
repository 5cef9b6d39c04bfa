"""Polynomials that hold one variable only, as FLINT's dense type, which shifts and divides them faster."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from flint import fmpz_poly


def only_variable(polynomials: Iterable[Any]) -> int | None:
    """The variable that occurs in the polynomials, if there is just one and they are not mostly zero coefficients."""
    variables, terms, length = set(), 0, 0
    for p in polynomials:
        for variable, degree in enumerate(p.degrees()):
            if degree > 0:
                variables.add(variable)
                terms, length = terms + len(p), length + degree
        if len(variables) > 1:
            return None
    return variables.pop() if variables and length <= 4 * terms else None


def to_dense(p: Any, variable: int) -> Any:
    coefficients, length = p.coeffs(), int(p.degrees()[variable]) + 1
    if len(coefficients) == length:
        return fmpz_poly(coefficients[::-1])
    padded = [0] * length
    for exponents, coefficient in zip(p.monoms(), coefficients):
        padded[exponents[variable]] = coefficient
    return fmpz_poly(padded)


def from_dense(p: Any, context: Any, variable: int) -> Any:
    before, after = (0,) * variable, (0,) * (context.nvars() - variable - 1)
    return context.from_dict({(*before, power, *after): c for power, c in enumerate(p.coeffs()) if c})
