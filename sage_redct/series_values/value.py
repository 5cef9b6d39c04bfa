"""
The value of a formula that holds series, with the region in which it is proved.

EXAMPLES::

    sage: from sage_redct.formulas.parser import parse
    sage: from sage_redct.series_values.value import series_value
    sage: claim = series_value(parse('sum(binomial(2*k, k)*x^k, k, 0, oo)'))
    sage: print(claim.formula, claim.conditions)
    1/sqrt(1 - 4*x) [abs(x) < (1/4)]
"""

from __future__ import annotations

import operator
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from math import floor
from typing import Any

from ..arithmetic.rational import Rational
from ..errors import DivergentSeriesError, LimitError, NotDFiniteError, NoTelescoperError, UnsupportedError
from ..formulas.claims import Claim, distinct
from ..formulas.formula import (
    BINDERS,
    INFINITY,
    NUMBER,
    ONE,
    POWER,
    SUM,
    ZERO,
    Formula,
    add,
    call,
    free_symbols,
    multiply,
    negative,
    replaced,
    subformulas,
)
from ..formulas.q_calls import q_series_in
from ..formulas.sage_bridge import as_formula, fraction, to_sage
from ..normal_form.related_constants import refuse_related_functions
from ..numerics.balls import ball
from ..numerics.conditions import assumed, with_other_indices
from ..runtime.budget import checkpoint
from ..series.convergence import Convergence, conjunction, convergence
from .exact.atoms import HALF, HALF_SERIES, Atoms, NoValueError, with_atoms
from .exact.gammas import without_opposed_poles
from .exact.powers import enclosed
from .exact.reading import read
from .exact.writer import written
from .lost_factors import with_lost_conditions
from .one_sided import OneSided
from .q_products import q_series_value
from .rational.rational_terms import without_halves
from .real_values import real_part
from .rearrangements import as_cauchy_product, from_first_nonzero
from .region import Region

_MOST_TERMS_APART = 4
_BITS = 128


def series_value(formula: Formula, integers: Sequence[str] = ()) -> Claim | None:
    """
    The formula with a proved value for each of its series, or ``None``. Symbols in bounds count among the ``integers``.

    Raises ``DivergentSeriesError`` if a series converges nowhere.
    """
    sums = [node for node in subformulas(formula) if node.head == SUM]
    in_bounds = set().union(*(free_symbols(bound) for node in sums for bound in node.args[2:]))
    whole = tuple(sorted((in_bounds | set(integers)) & free_symbols(formula)))
    conditions: list[Any] = []
    if not any(map(_is_series, sums)):
        return None
    try:
        refuse_related_functions(formula, set(whole))
    except UnsupportedError:  # the normal form may know the relation, and else refuses
        return None
    if q_series_in(formula):
        return with_lost_conditions(formula, q_series_value(formula, whole), whole)
    # Terms pass through Sage, which would rewrite them by what it assumes of an index.
    formula = with_other_indices(formula, lambda node: bool(assumed([node.args[1].args[0]])[0]))
    try:
        value = _without_series(formula, whole, conditions)
        if not _is_series(formula):
            with suppress(NoValueError):
                value = tidied(value)
    except (NoValueError, ZeroDivisionError, UnsupportedError, NotDFiniteError, NoTelescoperError):
        return None
    except LimitError:
        checkpoint()  # a size is beyond these methods, unless the time is up
        return None
    return with_lost_conditions(formula, Claim(value, conditions=distinct(conditions), integers=whole), whole)


def tidied(formula: Formula, canonical: bool = False) -> Formula:
    def rewritten(atoms: Atoms) -> Formula:
        value = read(atoms, formula, {})
        return formula if atoms.mirrored_tops else written(atoms, value)

    divisors = (node.args[0] for node in subformulas(formula) if node.head == POWER and _is_negative(node.args[1]))
    if any(not free_symbols(divisor) and _may_vanish(divisor) for divisor in divisors):
        return formula  # 0/0 would cancel
    return with_atoms(rewritten, canonical)


def _is_negative(exponent: Formula) -> bool:
    return exponent.head == NUMBER and bool(exponent.args[0] < 0)


def _may_vanish(constant: Formula) -> bool:
    found = ball(constant, {}, _BITS)
    return bool(found.is_finite() and found.contains(0))


def _is_series(formula: Formula) -> bool:
    return formula.head == SUM and any(INFINITY in subformulas(bound) for bound in formula.args[2:])


def _without_series(formula: Formula, integers: tuple[str, ...], conditions: list[Any]) -> Formula:
    if not any(map(_is_series, subformulas(formula))):
        return formula
    if formula.head not in BINDERS:
        return Formula(formula.head, tuple(_without_series(arg, integers, conditions) for arg in formula.args))
    if formula.head != SUM:
        raise NoValueError
    summand, index, lower, upper = formula.args
    for _ in range(_MOST_TERMS_APART):
        inner: list[Any] = []
        try:
            term = _without_series(summand, (*integers, index.args[0]), inner)
        except DivergentSeriesError:
            # A finite range may be empty, and a factor of the inner series may vanish at each index.
            if not _is_series(formula) or not any(_diverges(own, integers) for own in _some_terms(formula)):
                raise NoValueError from None
            raise
        moving = [relation for relation in inner if to_sage(index) in relation.variables()]
        if all(_holds_from(relation, index, lower) for relation in moving):
            conditions += [relation for relation in inner if to_sage(index) not in relation.variables()]
            outer = Formula(SUM, (term, index, lower, upper))
            value = _of_series(outer, integers, conditions) if _is_series(outer) else outer
            if apart := [_without_series(first, integers, conditions) for first in _first_terms(formula, lower)]:
                value = add(*apart, value)
                with suppress(NoValueError):
                    value = tidied(value)
            return value
        if upper != INFINITY or lower.head != NUMBER:
            break
        lower = Formula(NUMBER, (lower.args[0] + 1,))
    raise NoValueError


def _diverges(formula: Formula, integers: tuple[str, ...]) -> bool:
    try:
        with suppress(NoValueError):
            _without_series(formula, integers, [])
    except DivergentSeriesError:
        return True
    return False


def _some_terms(series: Formula) -> list[Formula]:
    """A few from the finite end of a series on, or from 0."""
    summand, index, lower, upper = series.args
    end, step = (upper, -1) if upper != INFINITY else (ZERO if lower == negative(INFINITY) else lower, 1)
    indices = (as_formula(to_sage(end) + step * j) for j in range(_MOST_TERMS_APART))
    return [replaced(summand, {index.args[0]: own}) for own in indices]


def _first_terms(series: Formula, end: Formula) -> list[Formula]:
    summand, index, lower, _ = series.args
    count = 0 if lower == end else int(end.args[0] - lower.args[0])
    return [replaced(summand, {index.args[0]: Formula(NUMBER, (lower.args[0] + j,))}) for j in range(count)]


def _holds_from(relation: Any, index: Formula, lower: Formula) -> bool:
    """Whether a condition holds for each index from the lower bound on."""
    if INFINITY in subformulas(lower):
        return False
    k, gap = to_sage(index), (relation.lhs() - relation.rhs()).expand()
    if lower.head == NUMBER and lower.args[0] >= 0:
        gap = gap.subs({abs(k): k})
    if relation.operator() in (operator.lt, operator.le):
        gap = -gap
    slope, first = gap.diff(k), gap.subs({k: to_sage(lower)}).expand()
    if not (slope.is_numeric() and first.is_numeric() and slope.is_real() and first.is_real()):
        return False
    is_closed = relation.operator() in (operator.ge, operator.le)
    return relation.operator() is not operator.eq and bool(slope > 0) and bool(first >= 0 if is_closed else first > 0)


def _of_series(series: Formula, integers: tuple[str, ...], conditions: list[Any]) -> Formula:
    """Of a series whose terms hold no other."""
    series, asked = from_first_nonzero(series, integers)
    converges = convergence(series, integers)
    known = [*asked, *_plain(converges)] if converges.is_decided else None
    try:
        value, relations = with_atoms(partial(_claimed, series, integers, asked, known))
    except (NoValueError, UnsupportedError, NotDFiniteError):
        if all(node.head != SUM for node in subformulas(series.args[0])):
            raise
        return _of_product(series, integers, known, conditions)
    conditions += relations
    heads = [node.head for node in set(subformulas(value))]
    if ("sinh" in heads and "cosh" in heads) or heads.count("arctan") > 1:
        with suppress(NoValueError):
            return min(value, tidied(value, canonical=True), key=lambda formula: len(str(formula)))
    return value


def _plain(converges: Convergence) -> Sequence[Any]:
    """The closed disc if the series converges on all of it, and else the open one, unless that is empty."""
    gaps = [
        sum(own.operator() is operator.ne for own in region) for region in (converges.conditions, converges.interior)
    ]
    is_a_disc = any(own.operator() is operator.le for own in converges.conditions)
    is_open = is_a_disc and gaps[0] > gaps[1] and conjunction(converges.interior) is not None
    return converges.interior if is_open else converges.conditions


def _unless_real(conditions: Sequence[Any], bounds: Sequence[Any]) -> list[Any]:
    """Without what follows from a symbol's lying between two bounds: that it is real, and that a wave in it turns."""

    def follows(relation: Any) -> bool:
        symbol, *others = relation.variables() or [None]
        ends = [own for own in bounds if str(own.lhs()) == str(symbol) and own.operator() is not operator.ne]
        if others or len(ends) != 2:
            return False
        kind = (relation.operator(), as_formula(relation.lhs()).head)
        if kind == (operator.eq, "imag_part"):
            return bool(relation.lhs().operands()[0].is_symbol())
        return kind == (operator.ne, "cos") and _turns_between(relation, symbol, ends)

    return [relation for relation in conditions if not follows(relation)]


def _turns_between(relation: Any, symbol: Any, ends: Sequence[Any]) -> bool:
    """Whether ``cos(angle) != 1``, or the same with -1, holds between two bounds on the symbol of a linear angle."""
    # Written anew, since a coefficient may be a Gaussian number that is rational.
    angle, side = to_sage(as_formula(relation.lhs().operands()[0])), fraction(to_sage(as_formula(relation.rhs())))
    if side not in (1, -1) or angle.derivative(symbol).variables():
        return False
    turns = []
    for end in ends:
        share = fraction((angle.subs({symbol: end.rhs()}) / (2 * to_sage(call("pi")))).expand())
        if share is None:
            return False
        turns.append(share + HALF * (side == -1))
        if turns[-1].denominator == 1 and end.operator() in (operator.le, operator.ge):
            return False
    return max(turns) <= floor(min(turns)) + 1


def _is_an_open_disc(converges: Convergence) -> bool:
    """Whether the interior is one in which the series converges absolutely."""
    kinds = {(own.operator(), as_formula(own.lhs()).head) for own in converges.interior}
    return kinds == {(operator.lt, "abs")}


def _of_product(series: Formula, integers: tuple[str, ...], known: list[Any] | None, conditions: list[Any]) -> Formula:
    """A Cauchy product has the product of the values if it converges (Abel), as it does inside the disc of one (Mertens)."""
    factors = as_cauchy_product(series)
    if known is None:
        regions = [convergence(factor, integers) for factor in factors]
        if not all(region.is_decided for region in regions) or not any(map(_is_an_open_disc, regions)):
            raise NoValueError
        known = [relation for region in regions for relation in region.interior]
    try:
        left, right = (_of_series(factor, integers, conditions) for factor in factors)
    except DivergentSeriesError:
        raise NoValueError from None
    conditions += known
    return tidied(multiply(left, right))


def _claimed(
    series: Formula, integers: tuple[str, ...], asked: list[Any], known: list[Any] | None, atoms: Atoms
) -> tuple[Formula, list[Any]]:
    """The value and its conditions, from those that are ``known`` to make the series converge."""
    region = Region(atoms, integers)
    value = _summed(series, region, is_convergent=known is not None)
    if known is None:
        if region.sufficient is None:
            raise NoValueError
        known = [*asked, *region.sufficient]
    others = region.absorb(known)
    own = region.relations()
    return written(atoms, value), [*_unless_real(others, own), *own]


def _summed(series: Formula, region: Region, is_convergent: bool) -> Rational:
    summand, index, lower, upper = series.args
    atoms, name = region.atoms, index.args[0]
    sides = [(summand, lower)]
    if lower == negative(INFINITY):
        reflected = replaced(summand, {name: negative(index)})
        sides = [(summand, ZERO), (reflected, ONE)] if upper == INFINITY else [(reflected, negative(upper))]
    if len(sides) > 1 and not is_convergent:
        raise NoValueError
    summer, total = OneSided(region, is_convergent), atoms.zero
    for term, bound in sides:
        start = atoms.reduced(read(atoms, bound, {}))
        if not start.denominator.is_one() or not region.holds_only_integers(start):
            raise NoValueError
        total += summer.value(term, name, start)
    total = without_opposed_poles(atoms, without_halves(atoms, atoms.reduced(total)))
    if any(atoms.atoms[variable].head == HALF_SERIES for variable in total.variables()):
        raise NoValueError
    below = Rational(total.denominator)
    if any(atoms.is_power(variable) and not atoms.atoms[variable].args[0] for variable in below.variables()):
        raise NoValueError  # a first term divides by a power of 0
    if below.variables() and atoms.is_constant(below) and enclosed(atoms, below).contains(0):
        raise NoValueError  # the atoms have a relation that is not known
    region.keep_defined(total)
    return real_part(atoms, total) if atoms.find("I") and atoms.is_constant(total) and summer.is_real() else total
