"""Integrals inside sums and other integrals, and sums inside integrals: each inner one gives way to its closed form."""

from __future__ import annotations

import operator
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any, TypeVar

from ..answers.series_answers import inner_value
from ..arithmetic.polynomials import Polynomial
from ..arithmetic.rational import Rational
from ..errors import RedctError, UndefinedSumError, UnsupportedError
from ..formulas.formula import (
    ADD,
    BINDERS,
    INTEGRAL,
    LOOP,
    MULTIPLY,
    NUMBER,
    PRODUCT,
    SUM,
    SYMBOL,
    Formula,
    add,
    brief,
    free_symbols,
    is_reciprocal,
    multiply,
    number,
    replaced,
    subformulas,
    symbol,
)
from ..formulas.sage_bridge import as_formula, to_sage
from ..numerics.conditions import assumed, uses_assumptions, with_other_indices
from ..proofs.integer_symbols import integer_symbols
from ..ranges.sum_reader import is_series
from ..runtime.budget import limits
from .integer_arguments import require_no_new_poles, require_values
from .integral import Integral, infinite_side
from .parameters import Given, Parameters
from .path import Path
from .tidy import cancelled_divisors, hidden_poles, integer_poles
from .values.value import integral_value
from .variables import factors, filled, holds, listed

Result = TypeVar("Result")


def with_own_variables(*formulas: Formula) -> list[Formula]:
    """
    With bound variables that nothing else speaks of: no assumption of Sage's, no free symbol and no inner variable.

    Inner problems see them as parameters. The variable of an innermost integral is replaced anyway.
    """
    free = free_symbols(whole := listed(formulas))

    def is_unfit(node: Formula) -> bool:
        name, inner = node.args[1].args[0], _bound_names(node.args[0])
        return bool(inner or node.head != INTEGRAL) and (name in free | inner or assumed([name]) != ([], set()))

    return list(with_other_indices(whole, is_unfit).args)


def _bound_names(formula: Formula) -> set[str]:
    return {node.args[1].args[0] for node in subformulas(formula) if node.head in BINDERS}


def parameters_of(formula: Formula, integers: Sequence[str] | None, given: Given = None) -> Parameters:
    """The parameters of a formula with integrals. Those in the bounds of its sums and products are integers."""
    nodes, free = list(subformulas(formula)), free_symbols(formula)
    if any(node.head in (PRODUCT, INTEGRAL) and holds(node, PRODUCT) and holds(node, INTEGRAL) for node in nodes):
        raise UnsupportedError("a product over an index may stand beside an integral, but neither inside the other")
    names = {node.args[0] for node in nodes if node.head == SYMBOL}
    in_bounds = (free_symbols(own) for node in nodes if node.head in (SUM, PRODUCT) for own in node.args[2:])
    parameters = Parameters(names, set(integers or ()).union(*in_bounds), are_named=integers == (), given=given)
    parameters.forget(_bound_names(formula) - free)
    if given is None and uses_assumptions([formula], parameters.integers):
        _rely_on_real_symbols(parameters, free)
    return parameters


def with_settled_integers(
    formula: Formula,
    integers: Sequence[str] | None,
    work: Callable[[Parameters], Result],
    index: str | None = None,
    naturals: Sequence[str] = (),
    given: Given = None,
) -> Result:
    """
    The result of some work on the parameters of a formula, in which an ``index`` and some ``naturals`` are integers.

    One part may make an integer of a symbol that an earlier part took for generic. Then the work starts anew.
    """
    has_parts = formula.head != INTEGRAL or holds(formula.args[0], *BINDERS)
    made = {*naturals, *filter(None, [index])}
    while True:
        parameters = parameters_of(formula, integers, given)
        parameters.make_integers(made)
        for name in naturals:
            if not parameters.require(parameters.variables.field.generator(name), is_strict=False):
                raise UnsupportedError(f"{name} must be a natural number here, which Sage's assumptions exclude")
        result = work(parameters)
        if not (has_parts and (late := sorted(set(parameters.made_integers()) - made))):
            return result
        made.update(late)
        lowest = {name: parameters.lowest(name) for name in late}
        naturals = [*naturals, *(name for name, own in lowest.items() if own is not None and own >= 0)]


def symbols_of_inner_series(formula: Formula) -> list[str]:
    """The value of a series under an integral hides the poles of its terms, so it must be told if these are integers."""
    bodies = (node.args[0] for node in subformulas(formula) if node.head == INTEGRAL)
    series = (node for body in bodies for node in subformulas(body) if node.head == SUM and is_series(node))
    return sorted(free_symbols(formula) & set().union(*map(free_symbols, series)))


def _rely_on_real_symbols(parameters: Parameters, names: Collection[str]) -> None:
    """Make it a condition that a symbol is real, where Sage assumes so."""
    for name in names:
        if to_sage(symbol(name)).is_real():
            parameters.require_real(parameters.variables.field.generator(name))


def evaluated(parameters: Parameters, formula: Formula) -> Formula:
    """A formula with closed forms for all the integrals that have one. The others are known to converge."""
    if not holds(formula, INTEGRAL):
        return formula
    head, args = formula
    if head == SUM:
        return _sum_of_integrals(parameters, formula)
    if head != INTEGRAL:
        return Formula(head, tuple(evaluated(parameters, arg) for arg in args))
    formula = with_plain_integrand(parameters, formula)
    if formula.head != INTEGRAL:
        return evaluated(parameters, formula)
    # At integers a binomial is not always its quotient of gammas, so it stays as it was typed.
    body, variable, *bounds = formula.args
    parts = body.args if body.head == MULTIPLY else (body,)
    kept = [own for own in parts if holds(own, "binomial") and variable.args[0] not in free_symbols(own)]
    rest = Formula(INTEGRAL, (multiply(*(f for f in parts if f not in kept)), variable, *bounds))
    try:
        value = integral_value(parameters, rest)
    except UndefinedSumError as error:
        if not kept:
            raise
        raise UndefinedSumError(f"{brief(formula)} is 0 where {brief(multiply(*kept))} is; else {error}") from None
    if value is None:
        return formula
    require_values(parameters, rest, value)
    integral = Integral(parameters, rest)
    for p in cancelled_divisors(parameters, integral.as_typed, value):  # as t, for 1/x from t to 2*t
        if not _vanishes_with_path(integral, value, p):
            parameters.exclude(p)
    return multiply(*kept, value)


def _vanishes_with_path(integral: Integral, value: Formula, p: Polynomial) -> bool:
    """Whether the zeros of ``p`` make the path a point, and the value 0."""
    root = integral.parameters.variables.root(p)
    if root is None or (p, 1) not in factors(integral.length)[1]:
        return False
    with suppress(RedctError):
        return bool(to_sage(replaced(value, dict([root]))).is_trivial_zero())
    return False


def _terms(node: Formula, parameters: Parameters) -> list[Formula] | None:
    """The terms of a sum with fixed bounds."""
    body, (_, (index,)), *bounds = node.args
    if any(map(infinite_side, bounds)):
        return None
    lower, upper = (parameters.variables.rational(own).as_fraction() for own in bounds)
    if lower is None or upper is None:
        return None
    limits.check("rank", int(upper - lower), "the number of terms of a sum in or over an integral")
    return [replaced(body, {index: number(Fraction(k))}) for k in range(-(-lower // 1), upper // 1 + 1)]


def _sum_of_integrals(parameters: Parameters, node: Formula) -> Formula:
    if (terms := _terms(node, parameters)) is not None:
        return add(*(evaluated(parameters, term) for term in terms))
    body, index, *bounds = node.args
    with parameters.ranging(index.args[0], *_ends(parameters, bounds), is_index=True):
        value = evaluated(parameters, body)
        poles = (*hidden_poles(parameters, value), *integer_poles(parameters, value))
        if any(index.args[0] in free_symbols(own) for own in poles):
            raise UnsupportedError(f"the closed form of the terms of {brief(node)} may have a pole in its range")
        require_no_new_poles(parameters, body, value)
    if holds(value, INTEGRAL):
        raise UnsupportedError(f"the terms of {brief(node)} hold an integral with no closed form")
    return Formula(SUM, (value, index, *bounds))


def _ends(parameters: Parameters, bounds: Sequence[Formula]) -> tuple[Rational | None, Rational | None]:
    lower, upper = (None if infinite_side(own) else parameters.variables.rational(own) for own in bounds)
    if infinite_side(bounds[0]) > 0 or infinite_side(bounds[1]) < 0:
        return upper, lower
    return lower, upper


def with_plain_integrand(parameters: Parameters, node: Formula) -> Formula:
    """An integral with no sum or integral of its variable inside, or else a sum of such integrals."""
    body, variable, *bounds = node.args
    name = variable.args[0]
    inner = [own for own in subformulas(body) if own.head in (SUM, INTEGRAL)]
    if not inner:
        return node
    for own in inner:
        if own.head == SUM and name in free_symbols(add(*own.args[2:])) & free_symbols(body):
            raise UnsupportedError(f"the variable of integration {name} stands in a bound of {brief(own)}")
    if inner[0].head == INTEGRAL:
        if tuple(bounds) == LOOP:
            raise UnsupportedError("the coefficients of an integral are not supported")
        with parameters.ranging(name, *_ends(parameters, bounds), is_index=False):
            value = evaluated(parameters, inner[0])
        if holds(value, INTEGRAL):
            raise UnsupportedError(f"the inner integral {brief(inner[0])} has no closed form")
    elif (terms := _terms(inner[0], parameters)) is not None:
        value = add(*terms)
    elif any(map(infinite_side, inner[0].args[2:])):
        value = _series_on_path(parameters, inner[0], node)
    else:
        return _exchanged(parameters, node)
    return with_plain_integrand(parameters, Formula(INTEGRAL, (with_node(body, inner[0], value), variable, *bounds)))


def with_node(formula: Formula, old: Formula, new: Formula) -> Formula:
    if formula == old or formula.head in (NUMBER, SYMBOL):
        return new if formula == old else formula
    return Formula(formula.head, tuple(with_node(arg, old, new) for arg in formula.args))


def _exchanged(parameters: Parameters, node: Formula) -> Formula:
    """The integral of finite sums, term by term."""
    body, variable, *bounds = node.args
    parts = list(body.args) if body.head == MULTIPLY else [body]
    position = next(i for i, own in enumerate(parts) if holds(own, SUM))
    own, rest = parts[position], multiply(*parts[:position], *parts[position + 1 :])

    def integral(term: Formula) -> Formula:
        return Formula(INTEGRAL, (multiply(rest, term), variable, *bounds))

    if own.head == SUM and own.args[1].args[0] not in free_symbols(add(rest, variable, *bounds)):
        exchanged = Formula(SUM, (integral(own.args[0]), *own.args[1:]))
    elif own.head == ADD:
        exchanged = add(*map(integral, own.args))
    else:
        raise UnsupportedError(f"the integrand of {brief(node)} must be linear in its sums, whose indices must differ")
    try:
        return evaluated(parameters, exchanged)
    except UndefinedSumError as error:
        raise UnsupportedError(f"a sum under an integral is taken term by term, and {error}") from None


def _series_on_path(parameters: Parameters, series: Formula, node: Formula) -> Formula:
    """The value of a series that converges all along the path."""
    name, integers = node.args[1].args[0], sorted(parameters.integers & free_symbols(series))
    meant = integer_symbols([series], () if parameters.are_named else None).meant
    claim = inner_value(series, integers, [own for own in meant if own not in (name, *integers)])
    if claim is None:
        raise UnsupportedError(f"the series {brief(series)} under the integral has no closed form")
    parameters.make_integers([*claim.integers, *filter(None, [claim.variable])])
    # Sage has dropped that condition from the claim.
    _rely_on_real_symbols(parameters, free_symbols(series) - {name} - parameters.integers)
    margins = [_margin(own) for own in claim.conditions if not _is_left_out(parameters, own, name)]
    margins += [filled("n - s + 1", n=symbol(claim.variable), s=as_formula(claim.start))] if claim.variable else []
    for margin in margins:
        if margin is None or not _is_positive_on_path(parameters, margin, node):
            raise UnsupportedError(f"the series {brief(series)} is not seen to converge all along the path")
    return claim.formula


def _is_left_out(parameters: Parameters, condition: Any, name: str) -> bool:
    """Take over a condition that something is not 0, if that has no poles and does not vary on the path."""
    if condition.operator() is not operator.ne:
        return False
    gap = as_formula(condition.lhs() - condition.rhs())
    if name in free_symbols(gap) or any(map(is_reciprocal, subformulas(gap))):
        return False
    for p, _ in factors(parameters.variables.rational(gap))[1]:
        parameters.exclude(p)
    return True


def _is_positive_on_path(parameters: Parameters, formula: Formula, node: Formula) -> bool:
    integral = Integral(parameters, Formula(INTEGRAL, (number(1), *node.args[1:])))
    path = Path(parameters, integral.lower, integral.upper)
    with suppress(UnsupportedError):
        return not integral.is_loop and path.is_positive(replaced(formula, {integral.name: integral.original}))
    return False


def _margin(condition: Any) -> Formula | None:
    """A formula that is positive only where a condition holds."""
    if condition.operator() is operator.ne:
        gap = as_formula(condition.lhs() - condition.rhs())
        return gap.args[0].args[0] if is_reciprocal(gap) and gap.args[0].head == "gamma" else filled("a^2", a=gap)
    if condition.operator() not in (operator.lt, operator.le, operator.gt, operator.ge):
        return None
    sides = map(as_formula, condition.operands())
    small, large = (side.args[0] if side.head == "real_part" else side for side in sides)  # a margin must be real
    if condition.operator() in (operator.gt, operator.ge):
        small, large = large, small
    if small.head == "abs" and not free_symbols(large):
        return filled("b^2 - a^2", a=small.args[0], b=large)
    if large.head == "abs" and not free_symbols(small):
        return filled("b^2 - a^2", a=small, b=large.args[0])
    return filled("b - a", a=small, b=large)
