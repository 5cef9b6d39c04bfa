"""Where a series may be shifted and differentiated term by term."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..errors import DivergentSeriesError
from ..formulas.formula import SUM, Formula, add, multiply, number, power, replaced, symbol
from ..modules.ore_polynomials import OrePolynomial
from .convergence import convergence, symbols_of_rates


def conditions_for_operators(
    series: Formula, operators: Sequence[OrePolynomial], generators: Sequence[str], integers: Sequence[str]
) -> list[Any] | None:
    """Conditions under which the operators act on a series term by term, or ``None`` if none are found."""
    summand, index, *bounds = series.args
    monomials = {(0,) * len(generators), *(monomial for operator in operators for monomial in operator)}
    # An angle may have to stay real, and then Weierstrass's theorem does not give the derivatives in it.
    angles = symbols_of_rates(series)
    images: dict[Formula, None] = {}
    for monomial in sorted(monomials):
        steps = list(zip(generators, monomial))
        shifts = {name[1:]: add(symbol(name[1:]), number(n)) for name, n in steps if name[0] == "S" and n}
        order = sum(n for name, n in steps if name[0] == "D" and name[1:] in angles)
        term = multiply(summand, power(index, order)) if order else summand
        images[replaced(Formula(SUM, (term, index, *bounds)), shifts)] = None
    conditions: list[Any] = []
    for image in images:
        try:
            found = convergence(image, integers)
        except DivergentSeriesError:
            return None
        if not found.is_decided:
            return None
        conditions += found.interior
    return conditions
