"""The closed form of a sum in the integers of its bounds, and in the symbols that people mean as natural numbers."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from ..errors import NotDFiniteError, NoTelescoperError, UndefinedSumError, UnsupportedError
from ..formulas.claims import Claim
from ..formulas.formula import Formula
from ..proofs.integer_symbols import IntegerSymbols, integer_symbols
from ..proofs.lattice.chambers import attempting
from ..proofs.lattice.continuity import Continuity, not_an_integer
from ..proofs.lattice.nonempty_ranges import nonempty_ranges
from ..proofs.lattice.polyhedra import Polyhedron
from ..proofs.lattice.term_poles import TermPoles
from ..ranges.sum_reader import bound_symbols, is_series
from ..sequences.closed_form_search import SearchCutShortError
from ..sequences.problem import SequenceProblem
from .answer import Answer
from .naturals.generic_cases import extended
from .several.case_search import Cases, CaseSearch
from .several.far_forms import sequence_case
from .validity.lost_regions import off_lost_regions
from .validity.redundancy import has_no_integers
from .validity.special_values import off_its_poles

REFUSALS = (NotDFiniteError, NoTelescoperError, UndefinedSumError, UnsupportedError)


def closed_form_for(
    formula: Formula, variable: str, integers: Sequence[str] | None, problem: SequenceProblem | None = None
) -> Answer:
    """``problem`` is the formula as a sequence, if the caller keeps one for its recurrence."""
    return Question(formula, integer_symbols([formula], integers, variable), problem, is_sequence=True).answer()


def recurrence_integers(formula: Formula, variable: str, integers: Sequence[str] | None) -> list[list[str]]:
    """The symbols to take as integers for a recurrence: a second choice follows if the first may be refused."""
    known, declared, meant = integer_symbols([formula], integers, variable)
    # A recurrence has no note to say that it is not for the integers that were asked for.
    may_be_generic = bool(declared) and not TermPoles(formula, integers or (), [*known, *declared])
    may_be_generic = may_be_generic and not _may_jump(formula, known, declared)
    return [declared, *([[*declared, *meant]] if meant else []), *([[]] if may_be_generic else [])]


class Question:
    """With ``is_sequence``, the user has chosen the first integer as the variable of a sequence."""

    def __init__(
        self,
        formula: Formula,
        symbols: IntegerSymbols,
        problem: SequenceProblem | None = None,
        is_sequence: bool = False,
    ) -> None:
        self._formula, self._symbols, self._is_sequence = formula, symbols, is_sequence
        self._variable = symbols.known[0]
        is_fit = problem is not None and problem.integers == symbols.known
        self._problem = problem if problem is not None and is_fit else SequenceProblem([formula], self._variable)

    def answer(self) -> Answer:
        return off_lost_regions(self._formula, self._best_answer(), [*self._symbols.known, *self._symbols.declared])

    def _best_answer(self) -> Answer:
        known, declared, meant = self._symbols
        if not declared:
            return self._answer(known, meant)
        exact = None
        with attempting():
            exact = self._answer([*known, *declared], meant)
            if exact.claim is not None and not exact.others and not exact.notes:
                return exact
        # One formula for generic values may be right at all integers, where reading them as such needs cases.
        try:
            generic = self._answer(known, [*declared, *meant])
        except REFUSALS:
            if exact is None:
                raise
            return exact
        if exact is not None and exact.claim is not None and (generic.claim is None or generic.others):
            return exact
        if generic.claim is not None and (excluded := [name for name in declared if _excludes(generic.claim, name)]):
            if exact is None:
                raise UnsupportedError(f"a closed form was only found for {excluded[0]} that is no integer")
            return exact
        if generic.claim is None and _may_jump(self._formula, known, declared):  # a recurrence has no provisos
            return exact or generic._replace(notes=[*generic.notes, _jump_note(declared)])
        # The generic formula need not show the poles of terms.
        whole = [*known, *(generic.claim.integers if generic.claim else ())]
        poles = TermPoles(self._formula, set(declared) - set(whole), whole)
        if poles and exact is not None and exact.claim is not None:
            return exact
        if poles.unsettled or (poles and generic.claim is None):
            return generic._replace(notes=[*generic.notes, generic_note(sorted(poles.unsettled) or declared)])
        claim = generic.claim and generic.claim._replace(
            integers=list(dict.fromkeys([*generic.claim.integers, *declared])),
            conditions=[*generic.claim.conditions, *poles.conditions([*known, *declared])],
        )
        if claim is not None and has_no_integers(claim):
            raise UnsupportedError(
                f"the terms have poles at some integer {' and '.join(declared)}, and no closed form was found "
                f"for the others; give values, or bounds that leave the poles out"
            )
        if claim is not None and (claim := off_its_poles(claim)) is None:
            raise UnsupportedError(
                f"the closed form for generic {' and '.join(declared)} divides by zero at the integers; "
                f"simplify the summand for integers, or give them values"
            )
        return generic._replace(claim=claim)

    def _answer(self, names: Sequence[str], meant: Sequence[str]) -> Answer:
        notes = []
        try:
            generic = self._cases(names)
        except SearchCutShortError:
            generic, notes = Cases([], False), [_CUT_SHORT]
        except REFUSALS as refusal:
            if (natural := self._natural_answer(names, meant)) is not None:
                return natural[0]
            if self._is_sequence or isinstance(refusal, UndefinedSumError) or not self._has_recurrence(names):
                raise
            return self._written(Cases([], False), names)._replace(
                notes=[f"The search for a closed form failed: {refusal}."]
            )
        if generic.cases:
            return self._extended(generic, names, meant) if meant else self._written(generic, names)
        unsolved = self._written(generic, names)
        unsolved = unsolved._replace(notes=notes or unsolved.notes)
        answer, is_complete = self._natural_answer(names, meant) or (unsolved, False)
        if answer.claim is None:
            return unsolved
        return answer if is_complete else unsolved._replace(others=[answer.claim, *answer.others])

    def _has_recurrence(self, names: Sequence[str]) -> bool:
        """Whether there is one to show for a range that grows with the variable."""
        if list(names) == self._problem.integers and self._written(Cases([], False), names).has_relations:
            with attempting():
                counted = self._problem.counted(self._formula)
                return self._problem.run(lambda workspace: bool(workspace.sequence(counted).relation))
        return False

    def _natural_answer(self, names: Sequence[str], meant: Sequence[str]) -> tuple[Answer, bool] | None:
        choices = [list(meant), *([[name] for name in meant] if len(meant) > 1 else [])] if meant else []
        unsolved = None
        for naturals in choices:
            with attempting():
                integers, rest = [*names, *naturals], [name for name in meant if name not in naturals]
                found = self._cases(integers, naturals)
                answer = (
                    self._extended(found, integers, rest) if rest and found.cases else self._written(found, integers)
                )
                if found.cases:
                    return answer, found.is_complete
                unsolved = unsolved or (answer._replace(notes=[*answer.notes, _natural_note(naturals)]), False)
        return unsolved

    def _extended(self, generic: Cases, names: Sequence[str], meant: Sequence[str]) -> Answer:
        extensions = [extended(self._formula, case, names, meant) for case in generic.cases]
        answer = self._written(generic._replace(cases=[own.case for own in extensions]), names)
        left_out, integers = [region for own in extensions for region in own.left_out], [*names, *meant]
        if not left_out:
            return answer
        search = self._search(integers, meant)
        regions = [part for region in left_out if not (part := region.within(*search.usual.forms)).is_empty()]
        beside = [case.claim(integers, [self._variable]) for case in search.covering(regions).cases]
        return answer._replace(others=[*answer.others, *beside])

    def _search(self, names: Sequence[str], naturals: Sequence[str]) -> CaseSearch:
        # A sequence starts at 0, unless the bounds say otherwise.
        counts = [self._variable] * (self._variable not in bound_symbols([self._formula]))
        return CaseSearch(self._formula, names, [*counts, *naturals])

    def _cases(self, names: Sequence[str], naturals: Sequence[str] = ()) -> Cases:
        if len(names) > 1 or not self._is_plain_sequence():
            return self._search(names, naturals).found(not self._is_sequence)
        case = self._problem.run(partial(sequence_case, self._problem, self._formula, not self._is_sequence))
        return Cases([case] if case else [], case is not None)

    def _is_plain_sequence(self) -> bool:
        """Whether the answer for the one integer is that for its natural values."""
        slopes = [form.slope(self._variable) for form in nonempty_ranges([self._formula]).forms]
        if not any(slopes):
            return self._is_sequence or is_series(self._formula) or not bound_symbols([self._formula])
        return min(slopes) >= 0

    def _written(self, found: Cases, names: Sequence[str]) -> Answer:
        variables = [self._variable] if self._is_sequence else names
        if not found.cases:
            if all(form.slope(self._variable) >= 0 for form in nonempty_ranges([self._formula]).forms):
                return Answer(
                    None,
                    variable=self._variable,
                    integers=names,
                    problem=self._problem if self._problem.integers == list(names) else None,
                )
            return Answer(None, integers=names, notes=[_NO_FORM], has_relations=False)
        main, *others = (case.claim(names, variables) for case in found.cases)
        return Answer(main, others, self._variable, names, [] if found.is_complete else [_INCOMPLETE])


_NO_FORM = "No closed form was found where the range has terms."
_CUT_SHORT = "The search for a closed form was cut short; closed_form() of the definite_sum goes on with it."
_INCOMPLETE = "No closed form was found for the other natural numbers."


def _may_jump(formula: Formula, known: Sequence[str], declared: Sequence[str]) -> bool:
    """Whether a term at integer values may differ from its limit through generic ones."""
    return any(Continuity(known, declared, Polyhedron([])).breaks(formula))


def _excludes(claim: Claim, name: str) -> bool:
    """Whether it is only made where a symbol is no integer."""
    return str(not_an_integer(name)) in map(str, claim.conditions)


def _natural_note(names: Sequence[str]) -> str:
    listed = " and ".join(names)
    return f"Here {listed} {'is taken as a natural number' if len(names) == 1 else 'are taken as natural numbers'}."


def _jump_note(names: Sequence[str]) -> str:
    return f"A term may jump at some integers, so this is for generic {' and '.join(names)}."


def generic_note(names: Sequence[str]) -> str:
    return f"A term may divide by zero at some integers, so this is for generic {' and '.join(names)}."
