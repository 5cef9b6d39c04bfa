"""Identities between sequences: a common recurrence, and the values that it leaves free."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from ..arithmetic.rational import Rational
from ..errors import UndefinedSumError
from ..formulas.formula import ZERO, Formula
from ..normal_form.terms import Terms, difference
from ..ranges.exact_values import is_zero
from ..ranges.sum_reader import bound_symbols, depth
from ..runtime.budget import checkpoint
from ..sequences.comparison import Comparison
from ..sequences.problem import SequenceProblem
from ..sequences.workspace import FormulaSequence, Workspace
from ..summands.operator_terms import OperatorTerms
from .steps import Steps, steps_for

# Most false identities fail this early, before any recurrence is needed.
_FIRST_LOOK = 3
# Writing out a value with more terms takes longer than the proof.
_LARGEST_VALUE_SHOWN = 3000


class RecurrenceStep(NamedTuple):
    """``operator(sequence) = rhs`` from the index ``start`` on."""

    operator: OperatorTerms
    rhs: Formula
    start: Any


class SideProof(NamedTuple):
    """How one side gets its ``homogeneous`` recurrence, which is ``None`` if that is the ``summed`` one."""

    formula: Formula
    steps: Steps
    summed: RecurrenceStep | None
    homogeneous: RecurrenceStep | None
    is_right_factor: bool


class SequenceProof(NamedTuple):
    """
    Both sides satisfy ``common``, and share the ``values`` that it leaves free: pairs of an index and a value.

    With several ``integers``, the recurrences are in the one named ``along``. If they prove less than is claimed,
    ``shown_for`` says where they do. The ``naturals`` were taken as such, and the ``generic`` ones as no integers.
    There is no ``common`` recurrence where the proof is one by induction on each integer in turn.
    ``evaluated`` has each side that is a series, with the value that stands for it. With ``is_telescoped`` it has a
    sum whose terms cancel, and that is the whole proof.
    """

    variable: str
    start: Any
    conditions: list[Any]
    sides: list[SideProof]
    common: RecurrenceStep | None
    values: list[tuple[Any, Any]]
    integers: Sequence[str] = ()
    naturals: Sequence[str] = ()
    generic: Sequence[str] = ()
    is_start_assumed: bool = False
    along: str | None = None
    shown_for: Sequence[Any] = ()
    evaluated: Sequence[tuple[Formula, Formula]] = ()
    is_telescoped: bool = False


class SequenceRefutation(NamedTuple):
    """
    At ``index`` the sides have the two ``values``; a single one is their difference. ``fixed`` has other symbols.

    The values hold under the ``conditions``, and where the ``integers``, which stand in no bound, are such.
    """

    variable: str
    index: Any
    values: list[Any]
    fixed: tuple[tuple[str, int], ...] = ()
    integers: Sequence[str] = ()
    conditions: Sequence[Any] = ()


def compare_sequences(problem: SequenceProblem, begin: int, workspace: Workspace) -> SequenceProof | SequenceRefutation:
    sides = [workspace.sequence(problem.counted(formula)) for formula in problem.formulas]
    left, right = sides

    def differs(n: int, direct: bool = False) -> bool:
        try:
            return not is_zero(
                workspace.reader, difference(*(side.direct(n) if direct else side.value(n) for side in sides))
            )
        except UndefinedSumError as error:
            raise UndefinedSumError(f"{error}; if the identity is meant for larger indices, give start=") from None

    first = next((n for n in range(begin, begin + _FIRST_LOOK) if differs(n, direct=True)), None)
    if first is None:
        comparison = Comparison(left.recurrent, right.recurrent, left.value, right.value)
        workspace.rely_on(*comparison.sides, comparison.common)
        checkpoint("comparing the values that the recurrence leaves free")
        decisive = comparison.decisive(begin)
        # Between two decisive indices the recurrence keeps the difference at zero.
        first = next((n for n in decisive if differs(n)), None)
        if first is None:
            return _proof(problem, workspace, sides, comparison, begin, decisive)
    values = [side.value(first) for side in sides]
    if max(map(_size, values)) > _LARGEST_VALUE_SHOWN:
        values = [difference(*values)]
    shown, further = [_shown(workspace, value) for value in values], problem.integers[1:]
    integers = [name for name in further if name not in bound_symbols(problem.formulas)]
    conditions = problem.conditions(workspace) if further else []
    return SequenceRefutation(problem.name, problem.index(first), shown, (), integers, conditions)


def _size(value: Terms) -> int:
    return sum(c.size() for c in value.values())


def _shown(workspace: Workspace, value: Terms) -> Any:
    return (
        SequenceProblem.expression(workspace, value)
        if _size(value) <= _LARGEST_VALUE_SHOWN
        else f"a value of {_size(value)} terms"
    )


def _proof(
    problem: SequenceProblem,
    workspace: Workspace,
    sides: list[FormulaSequence],
    comparison: Comparison,
    begin: int,
    decisive: list[int],
) -> SequenceProof:
    checkpoint("writing the proof")

    def equation(listed: list[Rational], rhs: Formula, start: int) -> RecurrenceStep:
        return RecurrenceStep(problem.operator(workspace, listed), problem.uncounted(rhs), problem.index(start))

    def side_proof(formula: Formula, side: FormulaSequence) -> SideProof:
        recurrent = side.recurrent
        homogeneous = equation(recurrent.coefficients, ZERO, recurrent.start)
        if not depth(formula):
            return SideProof(formula, [], None, homogeneous, False)
        steps, derived = steps_for(formula, ["S" + problem.name], workspace.reader, side.identities), side.derived
        if derived.rhs == ZERO and derived.coefficients == recurrent.coefficients:
            return SideProof(formula, steps, equation(*derived), None, False)
        is_right_factor = depth(formula) > 1 and recurrent is not side.homogeneous
        return SideProof(formula, steps, equation(*derived), homogeneous, is_right_factor)

    proofs = list(map(side_proof, problem.formulas, sides))
    common = equation(comparison.common.coefficients, ZERO, comparison.common.start)
    values = [(problem.index(n), _shown(workspace, sides[1].value(n))) for n in decisive]
    return SequenceProof(problem.name, problem.index(begin), problem.conditions(workspace), proofs, common, values)
