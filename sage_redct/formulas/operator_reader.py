"""From the formula of an operator to an Ore polynomial."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from ..arithmetic.rational import Field, Rational
from ..errors import InputError
from ..modules.monomials import raised
from ..modules.ore_polynomials import OrePolynomial, OreRing, collected
from ..runtime.budget import limits
from .formula import ADD, MULTIPLY, NUMBER, POWER, SYMBOL, Formula, brief, free_symbols


def rational_function(field: Field, formula: Formula) -> Rational:
    """A formula that is a rational function of the field's variables."""
    head, args = formula
    if head in (NUMBER, SYMBOL):
        return field(args[0]) if head == NUMBER else field.generator(args[0])
    if head not in (ADD, MULTIPLY, POWER):
        raise InputError(f"the coefficient {brief(formula)} is not a rational function")
    result, *others = (rational_function(field, arg) for arg in args)
    if head == POWER:
        exponent = others[0].as_integer()
        if exponent is None or (exponent < 0 and not result):
            raise InputError(f"the coefficient {brief(formula)} is not a rational function")
        return result**exponent
    for other in others:
        result = result + other if head == ADD else result * other
    return result


def read_operator(
    ring: OreRing, formula: Formula, positions: Mapping[str, int], coefficient: Callable[[Formula], Rational]
) -> OrePolynomial:
    """An operator whose products are taken in the order written. ``positions`` has the spellings of the generators."""
    head, args = formula
    if not free_symbols(formula) & positions.keys():
        return ring.scalar(coefficient(formula))
    if head == SYMBOL:
        return {raised(ring.unit, positions[args[0]]): ring.field.one}
    if head == ADD:
        return collected(term for arg in args for term in read_operator(ring, arg, positions, coefficient).items())
    if head == MULTIPLY:
        factors = [read_operator(ring, arg, positions, coefficient) for arg in args]
    else:
        exponent = (
            coefficient(args[1]).as_integer()
            if head == POWER and not free_symbols(args[1]) & positions.keys()
            else None
        )
        if exponent is None or exponent < 0:
            raise InputError(
                f"{brief(formula)} is not an operator: generators can be added, multiplied and raised to natural powers"
            )
        limits.check("order", exponent, "the exponent of an operator")
        factors = [read_operator(ring, args[0], positions, coefficient)] * exponent
    orders = (max(map(sum, factor), default=0) for factor in factors)
    limits.check("order", sum(orders), "the order of a product of operators")
    result, work = ring.scalar(ring.field.one), 0
    for factor in reversed(factors):
        result = ring.product(factor, result)
        work += sum(c.size() for c in result.values())
        limits.check("terms", work, "the number of terms in a product of operators")
    return result
