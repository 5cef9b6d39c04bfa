"""Solutions of an integral's recurrence that hold parameters: two terms give gammas, and three may give Bessel functions."""

from __future__ import annotations

from fractions import Fraction

from ...arithmetic.polynomials import coefficients
from ...arithmetic.rational import Rational
from ...formulas.formula import INTEGRAL, ZERO, Formula, add, multiply, number, replaced, symbol
from ..branches import positive_power
from ..parameters import Parameters
from ..sequences import IntegralSequence
from ..tidy import tidied
from ..variables import factors, filled, holds
from .products import NoMethodError


def linear_factors(f: Rational, variable: int) -> tuple[Rational, list[tuple[Rational, int]]]:
    """``(c, pairs)`` with ``f = c*prod((variable + a)^e for a, e in pairs)``."""
    pairs = []
    for p, exponent in factors(f)[1]:
        low, *higher = coefficients(p, variable)
        if len(higher) > 1:
            raise NoMethodError
        if higher:
            pairs.append((Rational.reduced(low, higher[0]), exponent))
            f /= Rational.reduced(p, higher[0]) ** exponent
    return f, pairs


def _product(parameters: Parameters, ratio: Rational, name: str, first: int, step: int) -> Formula:
    """The product of a ratio at ``first``, ``first + step``, ... below the index, which lies in that progression."""
    variables, n = parameters.variables, parameters.variables.field.generator(name)
    constant, pairs = linear_factors(ratio, variables.field.position(name))
    count, parts = (n - first) / step, []
    for offset, exponent in pairs:
        origin, constant = (offset + first) / step, constant * Fraction(step) ** exponent
        if parameters.known_sign(origin) != 1 and parameters.known_sign(1 - origin) == 1:  # keeps clear of the poles
            above, below, constant = 1 - origin, 1 - origin - count, constant * (-1) ** abs(exponent)
        else:
            above, below = origin + count, origin
        parts.append(
            filled("(gamma(a)/gamma(b))^m", a=variables.expanded(above), b=variables.expanded(below), m=exponent)
        )
    return multiply(filled("c^k", c=variables.factored(constant), k=variables.expanded(count)), *parts)


def solved(sequence: IntegralSequence) -> Formula:
    """The integral from the start of its recurrence on."""
    order, start, own = sequence.order, sequence.start, sequence.coefficients
    is_regular = len(sequence.values) == order and not any(holds(value, INTEGRAL) for value in sequence.values.values())
    if order != 2 or sequence.rhs != ZERO or 0 not in own or not is_regular:
        raise NoMethodError
    if 1 in own:
        return _by_bessel_function(sequence)
    parameters, name = sequence.parameters, sequence.name
    cases = [
        multiply(value, _product(parameters, -own[0] / own[2], name, first, 2)) if value != ZERO else ZERO
        for first, value in sequence.values.items()
    ]
    for case, other in zip(cases, (start + 1, start)):
        gap = filled("a - b", a=replaced(case, {name: number(other)}), b=sequence.values[other])
        if case != ZERO and tidied(parameters, gap) == ZERO:
            return case
    signs = (filled("(1 + s*(-1)^n)/2", s=(-1) ** (first % 2), n=symbol(name)) for first in sequence.values)
    return add(*(multiply(sign, tidied(parameters, case)) for sign, case in zip(signs, cases) if case != ZERO))


def _by_bessel_function(sequence: IntegralSequence) -> Formula:
    """A quotient of the coefficients is the same for all multiples of a sequence by hypergeometric terms."""
    parameters, name, start, own = sequence.parameters, sequence.name, sequence.start, sequence.coefficients
    variables = parameters.variables
    position, n = variables.field.position(name), variables.field.generator(name)
    constant, pairs = linear_factors(own[0].shifted(position) * own[2] / (own[1] * own[1].shifted(position)), position)
    if [exponent for _, exponent in pairs] != [-1, -1] or pairs[0][0] - pairs[1][0] not in (1, -1):
        raise NoMethodError
    order = n + (pairs[0][0] + pairs[1][0] - 3) / 2
    side = parameters.sign(constant)
    argument = positive_power(parameters, 4 * side * constant, variables.field(Fraction(1, 2)))
    for function, sign in [("bessel_J", 1)] if side > 0 else [("bessel_I", -1), ("bessel_K", 1)]:
        ratio = (-own[1] / own[2] * variables.rational(argument) / (2 * sign * (order + 1))).shifted(position, -1)
        factor = _product(parameters, ratio, name, start, 1)
        solution = multiply(factor, Formula(function, (variables.expanded(order), argument)))
        (a, b), (first, second) = (
            sequence.values.values(),
            (replaced(solution, {name: number(k)}) for k in sequence.values),
        )
        if tidied(parameters, filled("a*v - b*u", a=a, b=b, u=first, v=second)) == ZERO:
            return multiply(tidied(parameters, filled("a/u", a=a, u=first)), solution)
    raise NoMethodError
