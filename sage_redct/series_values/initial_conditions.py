"""The values at 0 which, with its differential equation, fix a series that has no closed form."""

from __future__ import annotations

from ..arithmetic.polynomials import coefficients, integer_roots
from ..arithmetic.rational import Rational, over_common_denominator
from ..errors import NotDFiniteError, UndefinedSumError, UnsupportedError
from ..formulas.formula import Formula
from ..normal_form.gammas import rising_product
from ..normal_form.lookup import with_hidden_arguments
from ..normal_form.symbols import simplified, with_symbols
from ..normal_form.terms import scaled
from ..normal_form.writer import written
from ..ranges.sum_reader import SumReader, bound_symbols
from ..series.at_zero import ExpansionAtZero
from ..summands.operator_terms import OperatorTerms

_HIGHEST_ORDER = 30


def exponents_at_zero(operator: OperatorTerms) -> list[int]:
    """The integer roots of the indicial polynomial of an operator in one derivation."""
    ring, terms, symbols = operator
    x = ring.generators[0].variable
    numerators, _ = over_common_denominator(simplified(c, symbols) for c in terms.values())
    lowest = {}
    for (order,), p in zip(terms, numerators):
        if p:
            valuation, c = next((i, c) for i, c in enumerate(coefficients(p, x)) if c)
            lowest[order] = (valuation - order, c)
    least, s = min(gain for gain, _ in lowest.values()), ring.field.generator(x)
    parts = (Rational(c) * rising_product(s - order + 1, order) for order, (gain, c) in lowest.items() if gain == least)
    return integer_roots(sum(parts, ring.field.zero).numerator, x)


def initial_conditions(formula: Formula, operator: OperatorTerms) -> dict[int, Formula] | None:
    """
    The derivatives at 0, by their order, that single the series out among the power series that solve its equation.

    The value at 0 is always among them. ``None`` if the operator is not in one derivation, or no power series is found.

    EXAMPLES::

        sage: from sage_redct.formulas.parser import parse
        sage: from sage_redct.series.mixed_equations import find_equations
        sage: from sage_redct.series_values.initial_conditions import initial_conditions
        sage: series = parse('sum(x^k/(factorial(k)*(k^2 + 2)), k, 0, oo)')
        sage: ((operator, _),) = find_equations(series, ['Dx']).equations
        sage: {order: str(value) for order, value in initial_conditions(series, operator).items()}
        {0: '1/2'}
    """
    names, complete = operator.ring.names, with_hidden_arguments(formula)
    if len(names) != 1 or not names[0].startswith("D") or bound_symbols([complete]):
        return None
    orders = sorted({0, *(root for root in exponents_at_zero(operator) if root >= 0)})
    if orders[-1] > _HIGHEST_ORDER:
        return None

    def expanded(symbols: list[Formula]) -> dict[int, Formula] | None:
        reader = SumReader([complete], [], names, symbols)
        if any(own.variable in reader.algebra.moving() for own in reader.algebra.symbols):
            return None
        with reader.working_in(reader.new_region(), complete):
            found = ExpansionAtZero(reader, names[0][1:]).coefficients(complete, orders[-1])
        if any(terms for exponent, terms in found.items() if exponent < 0):
            return None
        one = reader.algebra.field.one
        return {j: written(reader.algebra, scaled(found.get(j, {}), rising_product(one, j))) for j in orders}

    try:
        return with_symbols(expanded)
    except (UnsupportedError, UndefinedSumError, NotDFiniteError):
        return None
