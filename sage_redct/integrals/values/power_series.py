"""An integral that is analytic at 0 in a parameter, from its differential equation and its first Taylor coefficients."""

from __future__ import annotations

from fractions import Fraction
from functools import partial

from ...arithmetic.polynomials import coefficients, integer_roots
from ...arithmetic.rational import Rational
from ...formulas.formula import (
    ZERO,
    Formula,
    add,
    multiply,
    power,
    replaced,
    symbol,
)
from ...normal_form.gammas import rising_product
from ..equations import integral_equations
from ..integral import Integral
from ..local.expander import Expander, expanded
from ..local.expansion import Expansion, TooFewTermsError
from ..sequences import Evaluate
from ..variables import H
from .continuation import has_no_branch_point
from .families import hypergeometric_value
from .products import NoMethodError
from .recurrences import linear_factors


def by_power_series(integral: Integral, name: str, evaluate: Evaluate) -> Formula:
    """For a parameter of which convergence asks nothing, so that the integral is single-valued in it, and analytic at 0."""
    parameters = integral.parameters
    variables, position = parameters.variables, parameters.variables.field.position(name)
    trial = parameters.copy()
    if not has_no_branch_point(trial, integral.integrand, name) or trial.asks_more_than(parameters):
        raise NoMethodError
    _in_taylor_series(integral, name, 0)  # a pole at 0 would add solutions that are no power series
    ((operator, rhs),) = integral_equations(integral, ["D" + name])
    # The operator takes t^k to the sum of by_gain[j](k)*t^(k + j). The variable of t stands for k there.
    k, by_gain = variables.field.generator(name), dict[int, Rational]()
    for (order,), c in operator.written():
        own = variables.rational(c)
        for degree, part in enumerate(coefficients(own.numerator, position)):
            term = Rational.reduced(part, own.denominator) * rising_product(k - order + 1, order)
            by_gain[degree - order] = by_gain.get(degree - order, k * 0) + term
    gains = sorted(gain for gain, own in by_gain.items() if own)
    if rhs != ZERO or len(gains) != 2 or not parameters.is_free(name):
        raise NoMethodError
    step, (lead, other) = gains[1] - gains[0], (by_gain[gain] for gain in gains)
    roots = [root for root in integer_roots(lead.numerator, position) if root >= 0]
    # A root that depends on an integer is a natural number too, at some of its values.
    if len({root % step for root in roots}) < len(roots) or variables.symbols(lead) & parameters.integers:
        raise NoMethodError
    parts = []
    for root in roots:
        if (first := _taylor_coefficient(integral, name, root, evaluate)) != ZERO:
            ratio = variables.field.substitute(-other / lead.shifted(position, step), {position: k * step + root})
            constant, pairs = linear_factors(ratio * (k + 1), position)
            tops, bottoms = ([a for a, e in pairs for _ in range(e * side)] for side in (1, -1))
            series = hypergeometric_value(parameters, tops, bottoms, constant * k**step)
            parts.append(multiply(first, power(symbol(name), root), series))
    return add(*parts)


def _coefficient(order: int, expander: Expander, expansion: Expansion) -> Formula:
    block = expansion.get(expander.ring.plain)
    if block is None or len(expansion) > 1 or expander.is_asymptotic:
        raise NoMethodError
    if any(j or e < 0 or e.denominator > 1 for e, j in block.terms):
        raise NoMethodError
    if block.order <= order:
        raise TooFewTermsError
    return expander.formula(block.terms.get((Fraction(order), 0), {}))


def _in_taylor_series(integral: Integral, name: str, order: int) -> Formula:
    """A coefficient of the integrand."""
    local = replaced(integral.integrand, {name: symbol(H)})
    trial = integral.parameters.copy()
    body = expanded(trial, local, partial(_coefficient, order))
    if trial.asks_more_than(integral.parameters):
        raise NoMethodError
    return body


def _taylor_coefficient(integral: Integral, name: str, order: int, evaluate: Evaluate) -> Formula:
    body = _in_taylor_series(integral, name, order)
    value = ZERO if body == ZERO else evaluate(integral.parameters, integral.of(body))
    if value is None:
        raise NoMethodError
    return value
