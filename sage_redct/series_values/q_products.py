"""
The values of q-series that telescope, or that a q-difference equation of two terms makes infinite products.

If ``f(t) = R(t)*f(q^r*t)`` and ``f`` is continuous at 0, then ``f(t)`` is ``f(0)`` times the product of the ``R(q^(r*i)*t)``.
The ``t`` is a symbol of the series, or that of a factor ``t^k`` which is put in and then set to 1.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from ..arithmetic.polynomials import coefficients, degree, factorisation
from ..arithmetic.rational import Rational
from ..errors import NotDFiniteError, NoTelescoperError, UnsupportedError
from ..formulas.claims import Claim, distinct
from ..formulas.divisors import vanishing_factors
from ..formulas.formula import (
    ADD,
    BINDERS,
    INFINITE_PRODUCT,
    INFINITY,
    NUMBER,
    ONE,
    POWER,
    SUM,
    SYMBOL,
    ZERO,
    Formula,
    call,
    free_symbols,
    is_reciprocal,
    multiply,
    number,
    power,
    replaced,
    subformulas,
    symbol,
)
from ..formulas.q_calls import q_series_in
from ..formulas.sage_bridge import to_sage
from ..modules.kinds import DILATION_BASE
from ..normal_form.powers import Power
from ..normal_form.q_analogues.pochhammers import QPochhammer
from ..normal_form.rational_writer import RationalWriter
from ..normal_form.writer import written
from ..ranges.exact_values import value_at
from ..ranges.sum_reader import bound_symbols, depth, is_series
from ..sequences.fixed_ranges import unused_name
from ..series.mixed_equations import find_equations
from ..series.q.far_terms import FarTerm, far_term
from ..summands.operator_terms import OperatorTerms

_REFUSALS = (NotDFiniteError, NoTelescoperError, UnsupportedError)


def q_series_value(formula: Formula, integers: Sequence[str]) -> Claim | None:
    """The formula with a value for each series, if all are q-series that have one. It names the ``integers`` if it may have poles at them."""
    conditions: list[Any] = []

    def evaluated(node: Formula) -> Formula:
        if node.head in (NUMBER, SYMBOL):
            return node
        if node.head != SUM:
            if node.head in BINDERS and is_series(node):
                raise UnsupportedError("the conditions would speak of a bound symbol")
            return Formula(node.head, tuple(map(evaluated, node.args)))
        if q_series_in(node) != [node] or depth(node) > 1 or bound_symbols([node]):
            raise UnsupportedError("no single q-series")
        found = find_equations(node, [])
        if found.assumptions:  # a term may look like a q-term, and need no base
            raise UnsupportedError("not known to converge")
        conditions.extend(found.conditions)
        return found.equations[0][1] if found.equations else _as_product(node)

    with suppress(*_REFUSALS):
        value = evaluated(formula)
        return Claim(value, None, None, distinct(conditions), list(integers) * _may_have_poles(value, set(integers)))
    return None


def _may_have_poles(value: Formula, integers: set[str]) -> bool:
    """Whether integers may make a divisor 0 for all other symbols. As ``q^n - q^m`` does, it then vanishes at the base 1."""
    below = (node.args[0] for node in subformulas(value) if is_reciprocal(node))
    for divisor in (own for product in below for own in vanishing_factors(product)):
        if divisor.head in (ADD, SYMBOL) and free_symbols(divisor) & integers:
            powers = (own for own in subformulas(divisor) if own.head == POWER and free_symbols(own.args[1]) & integers)
            bases = {name: ONE for own in powers for name in free_symbols(own.args[0]) - integers}
            rest = to_sage(replaced(divisor, bases)).expand()
            if rest.is_trivial_zero() or set() < set(map(str, rest.variables())) <= integers:
                return True
    return False


def _as_product(series: Formula) -> Formula:
    summand, index, lower, upper = series.args
    found = far_term(summand, index.args[0])
    q = found and found.reader.algebra.field.q
    if found and q and q.variable is not None and upper == INFINITY and lower.head == NUMBER:
        base = found.reader.algebra.names[q.variable]
        renamed = {base: symbol(DILATION_BASE), DILATION_BASE: symbol(base)}
        own, extra = replaced(series, renamed), unused_name(series)
        weighted = Formula(SUM, (multiply(own.args[0], power(symbol(extra), index)), index, lower, upper))
        for name in [extra, *sorted(free_symbols(own) - {DILATION_BASE})] if index != symbol(DILATION_BASE) else []:
            with suppress(*_REFUSALS):
                if (value := _by_equation(weighted if name == extra else own, name, name == extra)) is not None:
                    return replaced(value, renamed)
    raise UnsupportedError("no product")


def _by_equation(series: Formula, name: str, is_one: bool) -> Formula | None:
    if (first := _at_zero(series, name)) is None:
        return None
    ((operator, rhs),) = find_equations(series, ["Q" + name]).equations
    if rhs != ZERO or len(operator.terms) != 2 or (0,) not in operator.terms:
        return None
    factors = _product_of_ratios(operator, name, is_one)
    return None if factors is None else multiply(first, factors)


def _product_of_ratios(operator: OperatorTerms, name: str, is_one: bool) -> Formula | None:
    field, (order,) = operator.ring.field, max(operator.terms)
    t, write, q = field.position(name), RationalWriter(field, operator.symbols).factored, field.q
    ratio, exponents = -operator.terms[order,] / operator.terms[0,], Counter[tuple[Rational, int]]()
    if q is None or not ratio.denominator.subs({t: 0}) or field.substitute(ratio, {t: field.zero}) != 1:
        return None
    for p, sign in ((ratio.numerator, 1), (ratio.denominator, -1)):
        for factor, e in (pair for pair in factorisation(p)[1] if degree(pair[0], t) > 0):
            constant, *middle, lead = coefficients(factor, t)
            start = -Rational.reduced(lead, constant) * (1 if is_one else field.generator(t) ** degree(factor, t))
            exponent = q.logarithm(start.numerator, start.denominator)
            if any(middle) or (exponent is not None and exponent <= 0):
                return None
            exponents[start, order * degree(factor, t)] += sign * int(e)
    products = (
        power(call(INFINITE_PRODUCT, write(start), write(field.q_power(field(step)))), e)
        for (start, step), e in exponents.items()
        if e
    )
    return multiply(*products)


def _at_zero(series: Formula, name: str) -> Formula | None:
    """The limit as a symbol tends to 0, if the far terms hold ever higher powers of it, and are otherwise bounded near 0."""
    summand, index, lower, _ = series.args
    found = far_term(summand, index.args[0])
    if found is None or any(name in free_symbols(own) for own in found.reader.algebra.symbol_formulas):
        return None
    reader, t = found.reader, found.reader.algebra.field.position(name)
    if (last := _last_term_at_zero(found, t)) is None:
        return None
    head = value_at(reader, reader.new_region(), Formula(SUM, (summand, index, lower, number(last))), {})
    if any(t in atom.variables for monomial in head for atom, _ in monomial):
        return None
    if not all(c.denominator.subs({t: 0}) for c in head.values()):
        return None
    field = reader.algebra.field
    return written(reader.algebra, {monomial: field.substitute(c, {t: field.zero}) for monomial, c in head.items()})


def _last_term_at_zero(found: FarTerm, t: int) -> int | None:
    field, (k,), last = found.reader.algebra.field, found.reader.integers, found.start
    assert field.q is not None
    for monomial, c in found.terms.items():
        slope = 0
        for atom, _ in (pair for pair in monomial if t in pair[0].variables):
            if isinstance(atom, Power) and atom.base == field.generator(t):
                slope = (atom.exponent / field.generator(k)).as_integer() or 0
            elif not (isinstance(atom, QPochhammer) and atom.start.denominator.subs({t: 0})):
                return None
        content = c.denominator.term_content()
        if slope <= 0 or not (c.denominator / content).subs({t: 0, field.q.powers[k]: 0}):
            return None
        last = max(last, degree(content, t) // slope)
    return last
