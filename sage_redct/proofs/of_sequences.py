"""Identities between sequences: a common recurrence, and the values that it leaves free."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ..api.sums.verdict import Verdict
from ..arithmetic.rational import Rational
from ..display.lines import AT_LEAST, EQUALS, Applied, Line, Math, listed, value_name
from ..errors import UndefinedSumError
from ..formulas.formula import ZERO, Formula, symbol
from ..normal_form.terms import Terms, difference
from ..ranges.exact_values import is_zero
from ..ranges.sum_reader import depth
from ..runtime.budget import checkpoint
from ..sequences.comparison import Comparison
from ..sequences.problem import Problem
from ..sequences.workspace import FormulaSequence, Workspace
from .steps import stretch_lines, telescoper_lines, unused_letter

# Most false identities fail this early, before any recurrence is needed.
_FIRST_LOOK = 3
# Writing out a value with more terms takes longer than the proof.
_LARGEST_VALUE_SHOWN = 3000


def compare_sequences(problem: Problem, begin: int, workspace: Workspace) -> Verdict:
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
            lines = list(_proof(problem, workspace, sides, comparison, begin, decisive))
            return Verdict(lines, None, [str(condition) for condition in problem.conditions(workspace)])
    values = [side.value(first) for side in sides]
    if max(map(_size, values)) > _LARGEST_VALUE_SHOWN:
        finding = [" the left side minus the right side is ", _shown(workspace, difference(*values))]
    else:
        finding = [
            " the left side is ",
            _shown(workspace, values[0]),
            " and the right side is ",
            _shown(workspace, values[1]),
        ]
    return Verdict(
        [["False: at ", symbol(problem.name), EQUALS, problem.index(first), *finding, "."]], problem.index(first)
    )


def _size(value: Terms) -> int:
    return sum(c.size() for c in value.values())


def _shown(workspace: Workspace, value: Terms) -> Any:
    return (
        Problem.expression(workspace, value)
        if _size(value) <= _LARGEST_VALUE_SHOWN
        else f"a value of {_size(value)} terms"
    )


def _proof(
    problem: Problem,
    workspace: Workspace,
    sides: list[FormulaSequence],
    comparison: Comparison,
    begin: int,
    decisive: list[int],
) -> Iterator[Line]:
    checkpoint("writing the proof")
    n, names = symbol(problem.name), "LR"

    def equation(name: str, listed_coefficients: list[Rational], rhs: Formula, start: int) -> Line:
        operator = problem.operator(workspace, listed_coefficients)
        return [Applied(operator, name), EQUALS, problem.uncounted(rhs), " for ", n, AT_LEAST, problem.index(start)]

    body: list[Line] = []
    for name, formula, side in zip(names, problem.formulas, sides):
        body.append([Math(name, name), EQUALS, formula])
        recurrent = side.recurrent
        if depth(formula):
            certificates = telescoper_lines(formula, ["S" + problem.name]) if depth(formula) == 1 else None
            body += certificates or stretch_lines(workspace.reader, side.identities)
            derived = side.derived
            body.append(
                [
                    "  Summing, with the terms at the ends of each stretch added directly: ",
                    *equation(name, *derived),
                    ".",
                ]
            )
            if derived.rhs == ZERO and derived.coefficients == recurrent.coefficients:
                continue
        reason = "  Hence " if depth(formula) else "  It satisfies "
        if depth(formula) > 1 and recurrent is not side.homogeneous:
            reason = "  A right factor of a homogeneous multiple of this recurrence holds too, by its initial values: "
        body.append([reason, *equation(name, recurrent.coefficients, ZERO, recurrent.start), "."])
    conditions = listed([[n, AT_LEAST, problem.index(begin)], *([c] for c in problem.conditions(workspace))])
    yield ["True: ", Math("L = R", "L = R"), " for all integers ", *conditions, "."]
    yield from body
    common = comparison.common
    yield [
        "Both sides satisfy ",
        *equation(unused_letter(problem.formulas), common.coefficients, ZERO, common.start),
        ", which gives each value but those below.",
    ]
    for index in decisive:
        at = problem.index(index)
        yield [
            "  ",
            value_name("L", at),
            EQUALS,
            value_name("R", at),
            EQUALS,
            _shown(workspace, sides[1].value(index)),
        ]
