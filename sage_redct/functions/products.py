"""Products over a range, and multifactorials, as rising factorials."""

from __future__ import annotations

from fractions import Fraction

from ..arithmetic.polynomials import Polynomial, coefficients, factorisation
from ..arithmetic.rational import Field, Rational
from ..errors import InputError
from ..formulas.formula import (
    MINUS_ONE,
    MULTIPLY,
    NUMBER,
    ONE,
    POWER,
    SYMBOL,
    Formula,
    add,
    call,
    free_symbols,
    multiply,
    negative,
    number,
    power,
    replaced,
    symbol,
)
from ..formulas.operator_reader import rational_function


def multifactorial_form(top: Formula, step: Fraction, count: Formula) -> Formula:
    """``top*(top - step)*...`` with ``count`` factors."""
    start = add(multiply(number(1 / step), top), negative(count), ONE)
    return multiply(power(number(step), count), call("rising_factorial", start, count))


def product_length(product: Formula) -> Formula:
    return add(product.args[3], negative(product.args[2]), ONE)


def product_form(product: Formula) -> Formula | None:
    """
    A product whose length is not negative, by powers and rising factorials.

    It is ``None`` unless the term is a rational function of the index, with factors of degree at most 2.
    """
    term, index, lower, upper = product.args
    if index.args[0] not in free_symbols(term):
        return power(term, product_length(product))
    if term.head == MULTIPLY:
        forms = [product_form(Formula(product.head, (factor, index, lower, upper))) for factor in term.args]
        return None if None in forms else multiply(*filter(None, forms))
    if term.head == POWER and term.args[1].head == NUMBER and term.args[1].args[0].denominator == 1:
        base = product_form(Formula(product.head, (term.args[0], index, lower, upper)))
        return base and power(base, term.args[1])
    constants: dict[Formula, str] = {}
    named = _with_named_constants(term, index.args[0], constants)
    field = Field([index.args[0], *sorted(free_symbols(named) - {index.args[0]})])
    try:
        f = rational_function(field, named)
    except InputError:
        return None
    values = [replaced(symbol(name), {own: formula for formula, own in constants.items()}) for name in field.names]
    above, below = (_polynomial_product(p, values, product) for p in (f.numerator, f.denominator))
    return above and below and multiply(above, power(below, -1))


def _with_named_constants(formula: Formula, index: str, constants: dict[Formula, str]) -> Formula:
    """A formula with symbols for the calls and roots that are free of the index."""
    if formula.head in (NUMBER, SYMBOL):
        return formula
    is_root = formula.head == POWER and (formula.args[1].head != NUMBER or formula.args[1].args[0].denominator > 1)
    if (is_root or formula.head[0].isalpha()) and index not in free_symbols(formula):
        return symbol(constants.setdefault(formula, f"#{len(constants)}"))
    return Formula(formula.head, tuple(_with_named_constants(arg, index, constants) for arg in formula.args))


def polynomial_formula(p: Polynomial, values: list[Formula]) -> Formula:
    """A polynomial with formulas for its variables."""
    return add(
        *(
            multiply(number(int(c)), *(power(x, int(e)) for x, e in zip(values, exponents) if e))
            for exponents, c in p.terms()
        )
    )


def _polynomial_product(p: Polynomial, values: list[Formula], product: Formula) -> Formula | None:
    lower, upper, length = *product.args[2:], product_length(product)
    content, factors = factorisation(p) if p else (0, [])
    parts = [power(number(int(content)), length)]
    for factor, exponent in factors:
        *rest, lead = coefficients(factor, 0)
        if len(rest) > 2:
            return None
        monic = [Rational.reduced(c, lead) for c in rest]
        own = [power(polynomial_formula(lead, values), length)]
        if len(rest) == 1 and monic[0].variables() and monic[0].numerator.leading_coefficient() < 0:
            # The factors n - j are counted from the last, so that no gamma has a pole for natural n.
            start = add(_rational_formula(-monic[0], values), negative(upper))
            own += [power(MINUS_ONE, length), call("rising_factorial", start, length)]
        else:
            own += [call("rising_factorial", add(lower, shift), length) for shift in _shifts(monic, values)]
        parts.append(power(multiply(*own), int(exponent)))
    return multiply(*parts)


def _rational_formula(f: Rational, values: list[Formula]) -> Formula:
    return multiply(polynomial_formula(f.numerator, values), power(polynomial_formula(f.denominator, values), -1))


def _shifts(monic: list[Rational], values: list[Formula]) -> list[Formula]:
    """The negatives of the roots of a monic polynomial, which is given without its leading coefficient."""
    if len(monic) < 2:
        return [_rational_formula(c, values) for c in monic]
    middle = monic[1] / 2
    root = power(_rational_formula(middle * middle - monic[0], values), number(Fraction(1, 2)))
    return [add(_rational_formula(middle, values), offset) for offset in (root, negative(root))]
