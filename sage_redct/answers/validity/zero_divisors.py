"""Divisors that are the constant 0. A factor 0, such as the value of a series or an integral, would hide them."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from typing import Any

from ...arithmetic.rational import Field
from ...errors import InputError, UndefinedSumError, UnsupportedError
from ...formulas.formula import (
    ADD,
    BINDERS,
    INFINITE_PRODUCT,
    INFINITY,
    INTEGRAL,
    LIST,
    MULTIPLY,
    NUMBER,
    ONE,
    POWER,
    PRODUCT,
    SUM,
    SYMBOL,
    ZERO,
    Formula,
    brief,
    free_symbols,
    is_reciprocal,
    negative,
    number,
    replaced,
    subformulas,
)
from ...formulas.operator_reader import rational_function
from ...formulas.q_calls import Q_COUNTS
from ...formulas.result_formulas import formula_of
from ...formulas.sage_bridge import fraction, to_sage
from ...functions.singular_points import singular_gaps
from ...numerics.balls import ball
from ...numerics.zero_test import is_seen_nonzero
from ...proofs.lattice.term_poles import places
from ...ranges.sum_reader import is_series
from ...series_values.value import series_value
from .special_values import gamma_arguments

_PRECISION, _HIGH_PRECISION, _MOST_TERMS = 64, 2000, 200


def refuse_zero_divisors(formula: Formula) -> None:
    for node in filter(_is_divergent_hypergeometric, subformulas(formula)):
        raise UnsupportedError(f"the series {brief(node)} diverges wherever its argument is not 0")
    outer = dict.fromkeys(_outer_nodes(formula))
    for node in filter(_is_at_singularity, outer):
        raise _singular(node)
    for node in outer:
        if node.head == INFINITE_PRODUCT and not free_symbols(node.args[1]):
            _refuse_divergent_product(node)
    for node in dict.fromkeys(node for node, place in places(formula) if not (place.ranges or place.is_below)):
        if _is_q_pole(node) or _is_hypergeometric_pole(node):
            raise _singular(node)
    below = {node for node, place in places(formula) if place.is_below}
    for node in filter(_may_be_singular, (own for own in outer if own not in below)):
        raise UnsupportedError(f"{brief(node)} may stand at a singular point; simplify its arguments first")
    for divisor in dict.fromkeys(_divisors(formula)):
        if _is_zero_function(divisor):
            raise _undefined(formula)
        if _is_q_zero(divisor):
            raise _doubtful(divisor)
        if free_symbols(divisor) or any(node.head == INTEGRAL for node in subformulas(divisor)):
            continue
        found = ball(divisor, {}, _PRECISION, _MOST_TERMS)
        if found.is_zero():
            raise _undefined(formula)
        if found.is_finite() and found.contains(0) and not is_seen_nonzero(divisor):
            raise _doubtful(divisor)


def _singular(node: Formula) -> UnsupportedError:
    return UnsupportedError(f"{brief(node)} stands at a singular point, and has no known value")


def _doubtful(divisor: Formula) -> UnsupportedError:
    return UnsupportedError(f"{brief(divisor)} cannot be told from zero; simplify it first")


def _undefined(formula: Formula) -> UndefinedSumError:
    return UndefinedSumError(f"{brief(formula)} divides by zero, or holds the logarithm of 0")


def series_divisors(formula: Formula) -> list[Formula]:
    """What holds a series and no index, and must not be 0."""
    gaps = (gap for node in _outer_nodes(formula) for gap in singular_gaps(node))
    found = dict.fromkeys([*_divisors(formula), *gaps])
    return [own for own in found if is_series(own) and free_symbols(own) <= free_symbols(formula)]


def refuse_zero_series(formula: Formula, must_be_known: bool = False) -> None:
    """Equations take a series for an unknown, so that a divisor which holds one cancels whatever its value is."""
    for divisor in series_divisors(formula):
        value = series_value(divisor)
        if must_be_known if value is None else not is_seen_nonzero(value.formula):
            is_fixed = not free_symbols(divisor) and divisor in _divisors(formula)
            if is_fixed and value and ball(value.formula, {}, _PRECISION, _MOST_TERMS).is_zero():
                raise _undefined(formula)
            raise _doubtful(divisor)


def _refuse_divergent_product(product: Formula) -> None:
    modulus = abs(ball(product.args[1], {}, _PRECISION))
    if modulus < 1 or to_sage(product.args[0]).is_trivial_zero():
        return
    if modulus >= 1:
        raise UndefinedSumError(f"{brief(product)} diverges")
    raise UnsupportedError(f"the modulus of the base of {brief(product)} is not seen to be less than 1")


def _has_fixed_length(node: Formula) -> bool:
    return node.head in Q_COUNTS and not any(map(free_symbols, node.args[: Q_COUNTS[node.head]]))


def _at_sample(formula: Formula) -> Any:
    """At a point with no relation between its coordinates, where infinite products converge."""
    point = {name: number(Fraction(3701, 10007 + 2 * i)) for i, name in enumerate(sorted(free_symbols(formula)))}
    return ball(replaced(formula, point), {}, _PRECISION)


def _is_q_zero(node: Formula) -> bool:
    if not _has_fixed_length(node) or not free_symbols(node):
        return False
    return (found := _at_sample(node)).is_finite() and found.contains(0)


def _is_q_pole(node: Formula) -> bool:
    if not _has_fixed_length(node) or node.head == INFINITE_PRODUCT:
        return False
    length = fraction(to_sage(node.args[0]))
    if length is None or length >= 0 or length.denominator > 1:
        return False
    # An argument without a value, such as a function of the user's, makes no pole.
    return all(_at_sample(arg).is_finite() for arg in node.args) and not _at_sample(node).is_finite()


def _is_hypergeometric_pole(node: Formula) -> bool:
    """For rational parameters, of a series that does not end."""
    if node.head != "hypergeometric":
        return False
    given = [[fraction(to_sage(own)) for own in part.args] for part in node.args[:2]]
    upper, lower = ([own for own in part if own is not None] for part in given)
    if [upper, lower] != given or any(own <= 0 and own.denominator == 1 for own in upper):
        return False
    is_at_one = len(upper) == len(lower) + 1 and formula_of(to_sage(node.args[2])) == ONE
    return (is_at_one and sum(lower) <= sum(upper)) or any(own <= 0 and own.denominator == 1 for own in lower)


def _is_divergent_hypergeometric(node: Formula) -> bool:
    """Whether it has too many upper parameters, and these are numbers that do not end it."""
    if node.head != "hypergeometric" or len(node.args) != 3 or any(own.head != LIST for own in node.args[:2]):
        return False
    upper, lower, x = node.args
    if len(upper.args) <= len(lower.args) + 1 or free_symbols(upper):
        return False
    for found in (ball(own, {}, _PRECISION) for own in upper.args):
        if found.contains_integer() and not found.real > 0:
            return False
    return not to_sage(x).is_trivial_zero()


def _is_zero_function(formula: Formula) -> bool:
    """Whether it is the rational function 0. A sample spares expanding most of them."""
    names = sorted(free_symbols(formula))
    if not names or any(node.head not in (NUMBER, SYMBOL, ADD, MULTIPLY, POWER) for node in subformulas(formula)):
        return False
    sample = replaced(formula, {name: number(7 + 4 * i) for i, name in enumerate(names)})
    with suppress(InputError, ZeroDivisionError):
        return ball(sample, {}, _PRECISION).contains(0) and not rational_function(Field(names), formula)
    return False


def _factors(formula: Formula) -> list[Formula]:
    """A power stays whole, since ``0^0`` is 1."""
    return [own for arg in formula.args for own in _factors(arg)] if formula.head == MULTIPLY else [formula]


def _is_at_singularity(node: Formula) -> bool:
    """Sage leaves ``bessel_Y(0, 0)`` as it is, like any other constant."""
    if node.head == "log" or free_symbols(node) or ZERO not in singular_gaps(node):
        return False
    return not ball(node, {}, _PRECISION).is_finite() and formula_of(to_sage(node)).head == node.head


def _may_be_singular(node: Formula) -> bool:
    """Whether a constant may be a pole in disguise, as ``gamma(log(4)/log(2) - 2)`` is."""
    gaps, poles = list(singular_gaps(node)), gamma_arguments(node)
    if not (gaps or poles) or node.head == "log" or free_symbols(node):
        return False
    if any(own.head in BINDERS for own in subformulas(node)):
        return False
    for own in (*gaps, *poles):
        found = ball(own, {}, _PRECISION)
        is_near = found.contains(0) if own in gaps else found.contains_integer() and not found.real > 0
        if is_near and found.is_finite() and not found.is_exact() and fraction(to_sage(own)) is None:
            return not ball(node, {}, _HIGH_PRECISION).is_finite()
    return False


def _divisors(formula: Formula) -> Iterator[Formula]:
    """Sage would take ``1/log(0)`` for 0."""
    for node in _outer_nodes(formula):
        if is_reciprocal(node) or node.head == "log":
            yield from _factors(node.args[0])


def _outer_nodes(formula: Formula) -> Iterator[Formula]:
    """Those outside sums and products, whose ranges may be empty, as that of a series is not."""
    if formula.head == SUM and (upper := formula.args[3]) != (lower := formula.args[2]):
        if upper == INFINITY or lower == negative(INFINITY):
            yield from _outer_nodes(formula.args[0])
    elif formula.head not in (NUMBER, SYMBOL, SUM, PRODUCT):
        yield formula
        for arg in formula.args:
            yield from _outer_nodes(arg)
