"""
Where a series converges, from the expansion of its whole term at each infinite end.

EXAMPLES::

    sage: from sage_redct.formulas.parser import parse
    sage: from sage_redct.series.convergence import convergence
    sage: convergence(parse('sum(binomial(2*k, k)*x^k/(k + 1), k, 0, oo)')).conditions
    [abs(x) <= (1/4)]
    sage: convergence(parse('sum(1/(2*k + 1) - 1/(k + 1), k, 0, oo)'))
    Traceback (most recent call last):
    ...
    DivergentSeriesError: sum(1/(2*k + 1) - 1/(k + 1), k, 0, oo) diverges: its terms fall no faster than the harmonic series
"""

from __future__ import annotations

import operator
from collections.abc import Collection, Sequence
from fractions import Fraction
from itertools import product
from typing import Any, NamedTuple

from flint import acb, ctx

from ..errors import DivergentSeriesError, InputError, UnsupportedError
from ..formulas.divisors import NEVER_ZERO
from ..formulas.formula import (
    BINDERS,
    INFINITY,
    MULTIPLY,
    NUMBER,
    POWER,
    SUM,
    SYMBOL,
    ZERO,
    Formula,
    brief,
    call,
    free_symbols,
    multiply,
    negative,
    number,
    power,
    replaced,
    subformulas,
    symbol,
)
from ..formulas.q_calls import has_q_function
from ..formulas.sage_bridge import as_formula, fraction, to_sage
from ..numerics.balls import ball
from ..numerics.conditions import with_assumed
from ..numerics.zero_test import is_seen_nonzero
from .at_infinity.parts import NoExpansionError
from .at_infinity.shapes import factors, separated
from .at_infinity.sizes import SymbolicExpander
from .at_infinity.symbolic import ZERO_AS_DIVISORS, has_unknown, vanishing_factors
from .comparison_tests import (
    NO_DECAY,
    Divergence,
    Inequality,
    Monomial,
    is_contradictory,
    monomials,
    strongest,
    sufficient,
    unshared_bases,
)
from .partial_sums import limit_of_partial_sums
from .signs import SR_ZERO, Fact, assumed_facts, constant_signs, is_constant, is_zero, modulus, modulus_signs, signs

# A longer expansion is needed only where leading terms cancel.
_LENGTHS = (2, 6, 12)
_DECIDING_BITS = 20
_UNLESS = ", unless "
# The first of several integers, and the step to the next. Two of them take all parities.
_INTEGER_SAMPLES = ((0, 0), (3, 1), (8, 2), (5, 2), (2, 5), (13, 7))


class Convergence(NamedTuple):
    """
    If ``is_decided``, the series is proved to converge wherever its terms are defined and the ``conditions`` hold.

    Those of the ``interior`` leave out the edge of the disc. An inequality on an exponent speaks of real parts.
    """

    conditions: list[Any]
    is_decided: bool
    interior: Sequence[Any] = ()


UNDECIDED = Convergence([], False)


class _End(NamedTuple):
    terms: list[Monomial]
    expander: SymbolicExpander


def far_terms(series: Formula) -> list[Formula]:
    """For each infinite end, the term as the index tends to +infinity."""
    summand, index, lower, upper = series.args
    if lower == INFINITY or upper == negative(INFINITY):
        raise InputError(f"the range of {index} runs from {lower} to {upper}; give the lower bound first")
    if _holds_infinity(summand):
        raise InputError("oo cannot stand in a term")
    reflected = replaced(summand, {index.args[0]: negative(symbol(index.args[0]))})
    return [summand] * (upper == INFINITY) + [reflected] * (lower == negative(INFINITY))


def _holds_infinity(term: Formula) -> bool:
    """Other than as a bound, or as the length of a q-product."""
    if term == INFINITY or term.head in (NUMBER, SYMBOL) or has_q_function(term):
        return term == INFINITY
    return any(map(_holds_infinity, term.args[:1] if term.head in BINDERS else term.args))


def convergence(series: Formula, integers: Sequence[str] = ()) -> Convergence:
    """
    Conditions under which a sum converges, each infinite end on its own. ``integers`` are symbols that are not generic.

    Raises ``DivergentSeriesError`` if it is proved to converge nowhere, or nowhere under Sage's assumptions.
    """
    index = series.args[1].args[0]
    outside, inside = separated(series.args[0], index)
    is_number = not free_symbols(outside) and not any(node.head in BINDERS for node in subformulas(outside))
    if is_number and (vanishes := is_zero(to_sage(outside))) is not False:
        return Convergence([], True) if vanishes else UNDECIDED
    terms = far_terms(Formula(SUM, (inside, *series.args[1:])))
    try:
        return _decided(series, terms, integers)
    except DivergentSeriesError as error:
        if not is_number and not _is_nonzero_somewhere(outside, integers):
            return UNDECIDED
        if vanishing_ones := [power(own, min(e, 1)) for own, e in factors(outside) if _may_vanish(own, e)]:
            text, _, listed = str(error).partition(_UNLESS)
            exceptions = [*filter(None, listed.split(" or ")), f"{brief(multiply(*vanishing_ones))} = 0"]
            raise _diverges_unless(text, exceptions) from None
        raise


def _diverges_unless(text: str, exceptions: Sequence[str]) -> DivergentSeriesError:
    return DivergentSeriesError(text + _UNLESS * bool(exceptions) + " or ".join(dict.fromkeys(exceptions)))


def _is_nonzero_somewhere(formula: Formula, integers: Sequence[str]) -> bool:
    """``False`` proves nothing, but then a claim about where it is not zero may be about no point at all."""
    points = ({name: number(first + i * step) for i, name in enumerate(integers)} for first, step in _INTEGER_SAMPLES)
    return any(is_seen_nonzero(formula, point) for point in points) if integers else is_seen_nonzero(formula)


def _may_vanish(base: Formula, exponent: Fraction | int) -> bool:
    """Whether a power may be 0 for some values of its symbols."""
    head, args = base
    if head == MULTIPLY:
        return any(_may_vanish(arg, exponent) for arg in args)
    if head == POWER:
        return any(_may_vanish(args[0], exponent * e) for e in (args[1].args if args[1].head == NUMBER else (1, -1)))
    if not free_symbols(base):
        return base == ZERO
    return head in ZERO_AS_DIVISORS if exponent < 0 else head not in NEVER_ZERO or len(args) > 1


def _decided(series: Formula, terms: list[Formula], integers: Sequence[str]) -> Convergence:
    index, found = series.args[1].args[0], UNDECIDED
    for length in _LENGTHS:
        ends = [end for term in terms if (end := _end(term, index, length)) is not None]
        if not any(end.expander.inner_series for end in ends):
            _refuse_if_divergent(series, ends, integers)
        if len(ends) < len(terms):
            continue
        found = _conditions(ends, integers)
        if not found.is_decided and any(end.expander.inner_series for end in ends):
            _refuse_if_divergent(series, ends, integers)
        is_final = all(end.expander.is_rough or _has_leading_terms(end.terms) for end in ends)
        if found.is_decided and (is_final or not found.conditions):
            break
    return found if found.is_decided or free_symbols(series) else _by_recurrence(series, terms)


def vanishing(formula: Formula, index: str) -> list[Any] | None:
    """Conditions under which a formula tends to 0 as an index grows, or ``None`` if none are found."""
    for form, length in product(dict.fromkeys([formula, _with_joined_waves(formula, index)]), _LENGTHS):
        if (end := _end(form, index, length)) is not None:
            # A power tends to 0 exactly if it is summable once divided by the index.
            bounds = [Monomial(term.scale.lowered(1), None) for term in end.terms]
            if (found := _conditions([end._replace(terms=bounds)], ())).is_decided:
                return list(found.interior)
    return None


def _with_joined_waves(formula: Formula, index: str) -> Formula:
    """With ``c*exp(I*a)`` for ``c*cos(a) + I*c*sin(a)``, which falls for angles that are not real."""
    waves = {
        node.args[0] for node in subformulas(formula) if node.head in ("cos", "sin") and index in free_symbols(node)
    }
    if len(waves) != 1 or call("I") not in subformulas(formula):
        return formula
    angle, value = waves.pop(), to_sage(formula)
    cosine, sine = (to_sage(call(head, angle)) for head in ("cos", "sin"))
    weight = value.subs({cosine: 1, sine: 0})
    for unit in (call("I"), negative(call("I"))):
        if is_zero(value - weight * (cosine + to_sage(unit) * sine)):
            return multiply(as_formula(weight), call("exp", multiply(unit, angle)))
    return formula


def stays_away_from_zero(formula: Formula, index: str) -> bool:
    """Whether a formula is proved not to tend to 0."""
    end = _end(separated(formula, index)[1], index, _LENGTHS[1])
    return end is not None and Divergence([]).reason(end.terms) == NO_DECAY


def symbols_of_rates(series: Formula) -> set[str]:
    """The symbols in which a derivative of the term gains a factor of the index, or all if that is not known."""
    ends = [_end(term, series.args[1].args[0], _LENGTHS[0]) for term in far_terms(series)]
    if None in ends:
        return set(free_symbols(series))
    return {str(own) for end in ends if end for term in end.terms for own in term.scale.rate.variables()}


def conjunction(relations: Sequence[Any]) -> list[Any] | None:
    """The relations that no other one implies, or ``None`` if two contradict each other."""
    equalities = {str(relation): relation for relation in relations if relation.operator() is operator.eq}
    kept = strongest([Inequality.of(relation) for relation in relations if relation.operator() is not operator.eq])
    return None if is_contradictory(kept) else [*(own.relation() for own in kept), *equalities.values()]


def is_excluded(conditions: Sequence[Any], names: Collection[str]) -> bool:
    """Whether some conditions are seen to contradict what Sage assumes of these symbols."""
    facts = with_assumed([], names)
    return bool(facts) and conjunction([*conditions, *facts]) is None


def _by_recurrence(series: Formula, terms: list[Formula]) -> Convergence:
    index, verdicts = series.args[1], []
    for term in terms:

        def total(indices: range, term: Formula = term) -> acb:
            return ball(Formula(SUM, (term, index, number(indices.start), number(indices.stop - 1))), {}, ctx.prec)

        verdicts.append(limit_of_partial_sums(term, index.args[0], None, total, _DECIDING_BITS).converges)
    if False in verdicts:
        raise DivergentSeriesError(f"{brief(series)} diverges: its partial sums have no limit")
    return UNDECIDED if None in verdicts else Convergence([], True)


def _end(term: Formula, index: str, length: int) -> _End | None:
    expander = SymbolicExpander(index, length)
    try:
        return _End(monomials(expander.term(term)), expander)
    except (NoExpansionError, UnsupportedError):
        return None


def _has_leading_terms(terms: list[Monomial]) -> bool:
    """Whether each O-term follows a known monomial."""
    return all(
        term.coefficient is not None or (i and terms[i - 1].coefficient is not None) for i, term in enumerate(terms)
    )


def _refuse_if_divergent(series: Formula, ends: list[_End], integers: Sequence[str]) -> None:
    if (found := _divergence(series, ends)) is not None:
        text, endings = found[0], list(map(as_formula, found[1]))
        outside = separated(series.args[0], series.args[1].args[0])[0]
        if not endings or _is_nonzero_somewhere(multiply(outside, *endings), integers):
            raise _diverges_unless(f"{brief(series)} diverges{text}", [f"{brief(own)} = 0" for own in endings])


def _divergence(series: Formula, ends: list[_End]) -> tuple[str, list[Any]] | None:
    """Why a series diverges, and the expressions at whose zeros it ends instead."""
    symbols = free_symbols(series)
    facts = [fact for fact in assumed_facts() if symbols & {str(own) for own in fact.quantity.variables()}]
    for own in ([], facts)[: 1 + bool(facts)]:
        for end in ends:
            reason = Divergence(own).reason(end.terms)
            if reason is not None and (endings := _endings(series, [end], own)) is not None:
                return f"{' under the assumptions' * bool(own)}: {reason}", endings
    if len(ends) == 2:
        for end, other in (ends, ends[::-1]):
            needed = Divergence(facts).necessary(other.terms)
            reason = Divergence([*facts, *needed]).reason(end.terms) if needed else None
            if reason is not None and (endings := _endings(series, ends, facts)) is not None:
                return ": where one end converges, the other does not", endings
    return None


def _endings(series: Formula, ends: list[_End], facts: Sequence[Fact]) -> list[Any] | None:
    """
    Where the monomials that decide for generic symbols vanish, a series must be seen to diverge or to end.

    These are the expressions at whose zeros it ends, or ``None`` if neither is seen.
    """
    if any(end.expander.jumps_at_integers for end in ends):
        return None
    quantities = {str(own): own for end in ends for own in (*end.expander.ring.pivots, *unshared_bases(end.terms))}
    rates = (term.scale.rate for end in ends for term in end.terms if term.scale.order > 0)
    shared = (own for rate in rates for own in vanishing_factors(rate) if str(own) not in quantities)
    found = [own for own in shared if not has_unknown(own) and 0 in signs(modulus(own), facts)]
    for quantity in quantities.values():
        if 0 not in signs(modulus(quantity), facts):
            continue
        if (point := _solved(quantity)) is None or (more := _endings_at(replaced(series, point), quantity)) is None:
            return None
        found += more
    return found


def _solved(quantity: Any) -> dict[str, Formula] | None:
    """The value of one symbol at which an expression is zero, if it is linear in that."""
    for own in quantity.variables():
        slope = quantity.derivative(own)
        if fraction(slope) and own not in (root := (own - quantity / slope).expand()).variables():
            return None if has_unknown(quantity) else {str(own): as_formula(root)}
    return None


def _endings_at(series: Formula, quantity: Any) -> list[Any] | None:
    """The same for a series in which a quantity was made zero."""
    index = series.args[1].args[0]
    ends = [_end(term, index, _LENGTHS[1]) for term in far_terms(series)]
    if None in ends:
        divisors = (factor for factor, exponent in factors(series.args[0]) if exponent < 0)
        is_undefined = any((end := _end(own, index, _LENGTHS[1])) is not None and not end.terms for own in divisors)
        return [] if is_undefined else None
    found = [end for end in ends if end is not None]
    if (divergence := _divergence(series, found)) is not None:
        return divergence[1]
    return None if any(end.terms for end in found) else [quantity]


def _conditions(ends: list[_End], integers: Sequence[str]) -> Convergence:
    offsets = (set(map(str, own.variables())) for end in ends for own in end.expander.generic_zeros)
    if any(set() < names <= set(integers) for names in offsets):
        return UNDECIDED
    inner = [convergence(series, integers) for end in ends for series in end.expander.inner_series]
    if not all(own.is_decided for own in inner):
        return UNDECIDED
    regions = []
    for is_open in (False, True):
        conditions: list[Inequality] = []
        others = [relation for own in inner for relation in (own.interior if is_open else own.conditions)]
        for terms, expander in ends:
            slow = [term for term in terms if term.scale.order >= 0]
            for term in slow:
                if (own := sufficient(term, expander.angles, is_open)) is None:
                    return UNDECIDED
                conditions += own
            if slow:
                others += [x.imag_part() == 0 for x in expander.angles if not x.imag_part().is_trivial_zero()]
            # A divisor that vanishes mostly changes just the exponent, which matters only on the edge.
            is_on_the_edge = any(modulus_signs(term.scale.rate, expander.angles) == {0} for term in slow)
            if is_on_the_edge or expander.is_rough or expander.ring.is_fragile:
                conditions += [Inequality(c, operator.ne, SR_ZERO) for c in expander.ring.divisors]
            elif expander.ring.divisors and any(own.kind is operator.le for own in conditions):
                conditions = [own._replace(kind=operator.lt) if own.kind is operator.le else own for own in conditions]
        relations = [*(own.relation() for own in conditions), *others]
        relations = [relation for relation in relations if not holds_for_reals(relation, integers)]
        if any(_is_never_met(relation, integers) for relation in relations):
            return UNDECIDED
        if (region := conjunction(relations)) is None and not is_open:
            return UNDECIDED
        regions.append(relations if region is None else region)
    return Convergence(regions[0], True, regions[1])


def _is_never_met(relation: Any, integers: Sequence[str]) -> bool:
    """Whether integers seem to leave no room for a relation, as for ``(-1)^(2*n) != 1``."""
    if relation.operator() is not operator.ne or not {str(own) for own in relation.variables()} <= set(integers):
        return False
    return not _is_nonzero_somewhere(as_formula(relation.lhs() - relation.rhs()), integers)


def holds_for_reals(relation: Any, names: Sequence[str]) -> bool | None:
    """Whether a relation holds, if it speaks only of the imaginary parts of these symbols and they are real."""
    symbols = relation.variables()
    if not symbols or any(str(own) not in names for own in symbols):
        return None
    gap = (relation.lhs() - relation.rhs()).subs({own.imag_part(): 0 for own in symbols})
    if not is_constant(gap) or len(found := constant_signs(gap)) > 1:
        return None
    return bool(relation.operator()(min(found), 0))
