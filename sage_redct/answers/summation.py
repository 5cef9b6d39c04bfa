"""What ``summation`` says of a sum."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from ..errors import LimitError, NotDFiniteError, NoTelescoperError, UndefinedSumError, UnsupportedError
from ..formulas.claims import Claim
from ..formulas.formula import NUMBER, POWER, SUM, Formula, subformulas
from ..normal_form.related_constants import refuse_vanishing_divisors
from ..proofs.integer_symbols import integer_symbols
from ..proofs.lattice.chambers import attempting
from ..ranges.sum_reader import bound_symbols, is_series, sums_in
from ..runtime.budget import checkpoint
from ..sequences.fixed_ranges import is_long
from ..series_values.power_sums import power_sum
from .answer import Answer
from .claim_algebra import all_conditions, intersection
from .closed_forms import Question, generic_note
from .differences import telescoped
from .named_bounds import with_named_bounds
from .point_values import left_generic, value_of
from .series_answers import off_late_poles, series_answer
from .validity.fixed_poles import off_lost_poles
from .validity.lost_regions import off_lost_regions

__all__ = ["Answer", "answer_for"]


def answer_for(formula: Formula, integers: Sequence[str] | None) -> Answer:
    if is_series(formula):
        answer = _with_finite_sums_summed(formula, series_answer(formula, integers), integers)
    else:
        answer = _finite_answer(formula, integers)
    known, declared, _ = integer_symbols([formula], integers)
    return off_lost_regions(formula, answer, [*known, *declared])


def _finite_answer(formula: Formula, integers: Sequence[str] | None) -> Answer:
    if (answer := with_named_bounds(formula, integers, answer_for)) is not None:
        return answer
    try:
        return _by_reduction(formula, integers)
    except (LimitError, NotDFiniteError, NoTelescoperError, UnsupportedError) as refusal:
        checkpoint()  # a limit on sizes leaves other ways open, but a timeout does not
        if (claim := _without_relations(formula, integers)) is not None:
            return Answer(claim, integers=claim.integers, has_relations=False)
        if not isinstance(refusal, NoTelescoperError):
            raise
    note = "No closed form was found, and no recurrence, since the summand has no telescoper."
    return Answer(None, integers=bound_symbols([formula]), notes=[note], has_relations=False)


def _with_finite_sums_summed(formula: Formula, answer: Answer, integers: Sequence[str] | None) -> Answer:
    """The values of inner series leave the outer sum to be taken."""
    claim = answer.claim
    if claim is None or is_series(claim.formula) or not sums_in(claim.formula):
        return answer
    limited = {str(own) for relation in all_conditions(claim) for own in relation.variables()}
    undefined = None
    with attempting():
        try:
            if (outer := answer_for(claim.formula, integers).claim) is not None:
                whole = off_late_poles(formula, intersection(outer.formula, outer, claim), claim.integers)
                return answer._replace(claim=whole or claim)
        except UndefinedSumError as error:
            undefined = error
    if undefined is not None and limited.isdisjoint(bound_symbols([claim.formula])):
        raise undefined
    return answer


def _by_reduction(formula: Formula, integers: Sequence[str] | None) -> Answer:
    symbols = integer_symbols([formula], integers)
    if not symbols.known:
        if is_long(formula) and _has_logarithm_or_root(formula):  # Sage would add these for minutes
            with attempting():
                if (claim := _without_relations(formula, integers)) is not None:
                    return Answer(claim, integers=claim.integers, has_relations=False)
        value = value_of(formula, integers)
        refuse_vanishing_divisors(value.formula)
        generic = left_generic(formula, integers)
        return Answer(value, notes=[generic_note(generic)] if generic else [])
    answer = Question(formula, symbols).answer()
    if answer.claim is None:
        with attempting():
            return answer._replace(claim=_of_differences(formula, integers))
    return answer


def _has_logarithm_or_root(formula: Formula) -> bool:
    """Whether the index of a sum stands under one."""
    summand, index, *_ = formula.args
    return any(
        (head in ("log", "ln") or (head == POWER and (args[1].head != NUMBER or args[1].args[0].denominator > 1)))
        and index in subformulas(args[0])
        for head, args in subformulas(summand)
    )


def _of_differences(formula: Formula, integers: Sequence[str] | None) -> Claim | None:
    _, declared, meant = integer_symbols([formula], integers)
    return telescoped(formula, lambda rest: answer_for(rest, integers).claim, declared, meant)


def _without_relations(formula: Formula, integers: Sequence[str] | None) -> Claim | None:
    """A sum of differences or of powers, whose terms need satisfy no recurrence."""
    if formula.head != SUM:
        return None
    with suppress(NotDFiniteError, UnsupportedError):
        if (claim := _of_differences(formula, integers)) is not None:
            return claim
    with suppress(NotDFiniteError, UnsupportedError):
        if (claim := power_sum(formula, bound_symbols([formula]))) is not None:
            return off_lost_poles(claim, formula, None, [])
    return None
