"""What ``summation`` says of a sum with an infinite bound."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from operator import ne

from ..errors import DivergentSeriesError, NotDFiniteError, NoTelescoperError, UndefinedSumError, UnsupportedError
from ..formulas.claims import Claim, distinct
from ..formulas.divisors import not_shown
from ..formulas.formula import (
    BINDERS,
    GAMMA_QUOTIENTS,
    LIST,
    NUMBER,
    SUM,
    SYMBOL,
    Formula,
    brief,
    call,
    free_symbols,
    power,
    subformulas,
)
from ..formulas.sage_bridge import as_formula, to_sage
from ..functions.singular_points import singular_gaps
from ..normal_form.lookup import with_hidden_arguments
from ..numerics.conditions import with_assumed
from ..proofs.integer_symbols import IntegerSymbols, inequalities_among, integer_symbols, may_be_natural
from ..proofs.lattice.chambers import Scope, attempting
from ..proofs.lattice.term_poles import TermPoles
from ..proofs.provisos import doubtful_integers, provisos_for, q_series_provisos
from ..ranges.sum_reader import is_series, sums_in
from ..series.convergence import holds_for_reals, is_excluded
from ..series.mixed_equations import find_equations
from ..series_values.value import series_value
from ..summands.roles import default_generators
from .answer import Answer
from .closed_forms import Question, generic_note
from .naturals.generic_cases import extended
from .several.case import Case
from .validity.redundancy import has_no_integers
from .validity.special_values import all_divisors, off_its_poles
from .validity.zero_divisors import refuse_zero_series, series_divisors

# A series that ends for natural values of such a symbol is answered for those first, and for generic ones beside that.
_USUAL_INTEGERS = set("ijklmnMN")


def series_answer(formula: Formula, integers: Sequence[str] | None) -> Answer:
    def kept(claim: Claim) -> Claim:
        names = free_symbols(formula) - {claim.variable}
        return claim._replace(conditions=with_assumed(claim.conditions, names, claim.integers))

    answer = _as_assumed(formula, _answer(formula, integers))
    refuse_zero_series(formula, must_be_known=answer.claim is not None)
    known, declared, _ = integer_symbols([formula], integers)
    for condition in answer.claim.conditions if answer.claim else ():
        if holds_for_reals(condition, [*known, *declared]) is False:
            raise UnsupportedError(
                f"{brief(formula)} is only known to converge for {condition}, which no integer meets"
            )
    if answer.claim and has_no_integers(answer.claim, [*known, *declared]):
        raise UnsupportedError(f"{brief(formula)} is only known to converge where a term may have no value")
    if answer.claim and (names := _unsettled(formula, answer.claim.integers)):
        note = f"A term may have no value at some integers {' and '.join(names)}; this is for the others."
        answer = answer._replace(notes=answer.notes or [note])
    return answer._replace(claim=answer.claim and kept(answer.claim), others=list(map(kept, answer.others)))


def inner_value(formula: Formula, integers: Sequence[str], meant: Sequence[str]) -> Claim | None:
    """The value of a series that is part of another problem, where no note can say that a term may have none."""
    claim = _value(formula, integers, meant)
    if claim is not None and (names := _unsettled(formula, claim.integers)):
        raise UnsupportedError(f"a term of {brief(formula)} may have no value at some integers {names[0]}")
    return claim


def off_late_poles(formula: Formula, claim: Claim, known: Collection[str]) -> Claim | None:
    """
    The series in a formula were summed with only some integers ``known``. Their terms may have poles at the others.

    ``None`` says that no integers are left.
    """
    series = call(LIST, *filter(is_series, sums_in(formula)))
    kept = _off_poles(series, claim) if free_symbols(series) & set(claim.integers) - set(known) else claim
    return None if kept and has_no_integers(kept) else kept


def _unsettled(formula: Formula, integers: Sequence[str]) -> list[str]:
    """The integers that may put a pole where the methods for values look for none."""
    indices = {node.args[1].args[0] for node in sums_in(formula)}
    gaps = (gap for node in subformulas(formula) for gap in singular_gaps(node))
    inverses = (power(own, -1) for own in (*gaps, *series_divisors(formula)))
    return sorted(TermPoles(call(LIST, *_fixed_parts(formula), *inverses), integers, indices).unsettled)


def _fixed_parts(formula: Formula, indices: frozenset[str] = frozenset()) -> Iterator[Formula]:
    """The largest parts that hold no index. They may cancel before their poles are seen."""
    if not is_series(formula) and indices.isdisjoint(free_symbols(formula)):
        yield formula
    elif formula.head in BINDERS:
        yield from _fixed_parts(formula.args[0], indices | free_symbols(formula.args[1]))
    elif formula.head not in (NUMBER, SYMBOL):
        yield from (part for arg in formula.args for part in _fixed_parts(arg, indices))


def _off_poles(formula: Formula, claim: Claim | None) -> Claim | None:
    """Without the integers at which a term has no value, or the formula divides by zero."""
    if claim is None or not claim.integers:
        return claim
    known = inequalities_among(claim.conditions, claim.integers)
    below = {own: power(own, -1) for own in all_divisors(claim.formula)}
    poles = TermPoles(call(LIST, formula, *below.values()), claim.integers).conditions(claim.integers, known)
    shown = [as_formula(own.lhs() - own.rhs()) for own in claim.conditions if own.operator() is ne]
    unsettled = (own for own, inverse in below.items() if TermPoles(inverse, claim.integers).unsettled)
    for own in unsettled:
        if any(not_shown([own], shown)):
            shown.append(own)
            poles.append(ne(to_sage(own), 0))
    kept = claim._replace(conditions=distinct([*claim.conditions, *poles]))
    return off_its_poles(claim) and kept


def _as_assumed(formula: Formula, answer: Answer) -> Answer:
    """Without the claims whose conditions Sage's assumptions exclude."""
    others = [claim for claim in answer.others if not is_excluded(claim.conditions, free_symbols(formula))]
    if answer.claim is None or not is_excluded(answer.claim.conditions, free_symbols(formula)):
        return answer._replace(others=others)
    if others:
        return Answer(others[0], others[1:], integers=others[0].integers)
    raise UnsupportedError(
        f"the value of {brief(formula)} is only known for {', '.join(map(str, answer.claim.conditions))}, "
        "which Sage's assumptions exclude"
    )


def _answer(formula: Formula, integers: Sequence[str] | None) -> Answer:
    known, declared, meant = symbols = integer_symbols([formula], integers)
    candidates = list(dict.fromkeys([*known[:1], *_ending_symbols(formula, [*declared, *meant])]))
    preferred = [name for name in candidates if name in {*known, *declared, *meant, *_USUAL_INTEGERS}]
    if integers is not None and not integers:
        preferred = [name for name in preferred if name in (*known, *declared)]
    if (ending := _terminating(formula, integers, preferred)) is not None:
        if ending.claim is not None and ending.variable not in (*known, *declared, *meant):
            with attempting():
                value = _value(formula, declared, meant)
                return ending._replace(others=[*ending.others, *([value] if value and _is_explicit(value) else [])])
        return ending
    rest = [name for name in candidates if name not in preferred]
    try:
        value = _value(formula, [*known, *declared], meant)
    except (UndefinedSumError, UnsupportedError):
        if (ending := _terminating(formula, integers, rest)) is None:
            raise
        return ending
    ending = (
        _terminating(formula, integers, rest) if value is None or value.conditions or not _is_explicit(value) else None
    )
    if value is not None and _is_explicit(value):
        beside = [ending.claim] if ending is not None and ending.claim is not None else []
        return Answer(value, beside, integers=value.integers)
    if ending is not None and ending.claim is not None:
        return ending._replace(others=[*ending.others, *([value] if value else [])])
    if value is None:
        return ending or _by_equations(formula, symbols)
    with attempting():
        if (answer := _by_equations(formula, symbols)).claim is not None:
            return answer
    return Answer(value, integers=value.integers)


def _generators(formula: Formula) -> list[str]:
    complete = with_hidden_arguments(formula)
    return default_generators(complete, {node.args[1].args[0] for node in sums_in(complete)} - free_symbols(complete))


def _ending_symbols(formula: Formula, counts: Sequence[str]) -> list[str]:
    """The symbols whose natural values might make the far terms vanish: no power or polynomial does that."""
    calls = (node for node in subformulas(formula) if node.head.isidentifier() and node.head not in (SUM, "exp"))
    inside = set().union(*map(free_symbols, calls)) & free_symbols(formula)
    shifted = [name[1:] for name in _generators(formula) if name[0] == "S"] if inside else []
    names = [name for name in dict.fromkeys([*filter(may_be_natural, shifted), *counts]) if name in inside]
    return sorted(names, key=lambda name: name != "n")


def _terminating(formula: Formula, integers: Sequence[str] | None, names: Sequence[str]) -> Answer | None:
    """The answer for a series with finitely many terms, as a sequence in the first of the names that makes it end."""
    for name in names:
        try:
            return Question(formula, integer_symbols([formula], integers, name)).answer()
        except (NotDFiniteError, NoTelescoperError, UndefinedSumError, UnsupportedError):
            continue
    return None


def _is_explicit(claim: Claim) -> bool:
    return all(node.head != "hypergeometric" for node in subformulas(claim.formula))


def _value(formula: Formula, integers: Sequence[str], meant: Sequence[str]) -> Claim | None:
    generic = _off_poles(formula, series_value(formula, integers))
    if meant and (generic is None or not _is_explicit(generic)):
        with attempting():
            if (natural := series_value(formula, [*integers, *meant])) is not None and _is_explicit(natural):
                return _off_poles(formula, natural)
    if (provisos := q_series_provisos(formula, integers)) is None:
        return None
    if generic is not None and provisos:
        generic = generic._replace(conditions=[*generic.conditions, *provisos], integers=list(integers))
    if generic is None or not meant:
        return generic
    case = extended(formula, Case(generic.formula, Scope()), integers, meant).case
    return generic._replace(formula=case.formula, conditions=[*generic.conditions, *case.provisos])


@contextmanager
def doubting_generic_poles(formula: Formula, symbols: IntegerSymbols) -> Iterator[None]:
    """A pole such as that of ``binomial(-k, m)`` is there for generic ``m`` only, and says nothing of integers."""
    try:
        yield
    except UndefinedSumError as error:
        counts = (free_symbols(node.args[-1]) for node in subformulas(formula) if node.head in GAMMA_QUOTIENTS)
        names = sorted(set().union(*counts) & {*symbols.declared, *symbols.meant})
        if isinstance(error, DivergentSeriesError) or not names:
            raise
        raise UnsupportedError(f"for generic {names[0]}, {error}; give {names[0]} a value") from None


def _by_equations(formula: Formula, symbols: IntegerSymbols) -> Answer:
    known = symbols.known
    try:
        with doubting_generic_poles(formula, symbols):
            found = find_equations(formula, _generators(formula))
    except NoTelescoperError:
        return Answer(None, integers=known, notes=["Neither a value nor equations were found."], has_relations=False)
    unsettled = doubtful_integers(formula, symbols.beside(found.integers))
    notes = [generic_note(unsettled)] if unsettled else []
    if len(found.equations) == 1 and not found.assumptions:
        ((operator, rhs),) = found.equations
        if operator.terms == {operator.ring.unit: operator.ring.field.one}:
            conditions = [*found.conditions, *provisos_for(formula, symbols.beside(found.integers), rhs)]
            return Answer(Claim(rhs, None, None, conditions, found.integers), integers=found.integers, notes=notes)
    return Answer(None, integers=known, notes=notes)
