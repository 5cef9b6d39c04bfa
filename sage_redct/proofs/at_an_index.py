"""That the value of a sequence at one index, found where its other integers are large, holds wherever those are claimed."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..errors import UnsupportedError
from ..formulas.formula import Formula, number, replaced
from ..ranges.residue_classes import Conditions
from ..sequences.problem import SequenceProblem
from ..sequences.workspace import Workspace
from .integer_symbols import inequalities_among
from .lattice.agreement import Agreement
from .lattice.chambers import Scope, attempting, scope_of
from .lattice.polyhedra import Polyhedron
from .lattice.relations import relations_of


def require_value(
    problem: SequenceProblem, workspace: Workspace, n: int, value: Formula, conditions: Sequence[Any]
) -> None:
    """Refuse, unless the ``value`` that the workspace has found needs no more than the ``conditions``."""
    stated, others = set(map(str, conditions)), problem.integers[1:]
    further = [own for own in problem.conditions(workspace) if str(own) not in stated]
    if not further:
        return
    scope = scope_of(workspace.reader, Conditions(workspace.region.inequalities, workspace.region.exceptions))
    exceptions = [own for own in scope.exceptions if str(*relations_of(Scope([], [own]), others)) not in stated]
    left_out = Polyhedron(inequalities_among(conditions, others)).outside(scope.inequalities, exceptions)
    total = replaced(problem.counted(problem.formulas[0]), {problem.name: number(n)})
    with attempting():
        if not scope.nonlinear_exceptions and all(map(Agreement(total, value, others).holds_on, left_out)):
            return
    raise UnsupportedError(
        f"the value at {problem.name} = {problem.index(n)} was only found for {', '.join(map(str, further))}; "
        f"ask the answer of summation for it, or give {', '.join(others)} a value"
    )
