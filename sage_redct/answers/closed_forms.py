"""The closed form of a sum as a sequence in one variable."""

from __future__ import annotations

from collections.abc import Sequence

from ..formulas.claims import Claim
from ..formulas.formula import Formula
from ..sequences.closed_form_search import find_closed_form
from ..sequences.problem import SequenceProblem
from ..sequences.workspace import Workspace
from .answer import Answer


def closed_form_for(
    formula: Formula, variable: str, integers: Sequence[str] | None, problem: SequenceProblem | None = None
) -> Answer:
    """``problem`` is the formula as a sequence, if the caller keeps one for its recurrence."""
    own = problem or SequenceProblem([formula], variable, integers or ())

    def search(workspace: Workspace) -> Claim | None:
        found = find_closed_form(workspace, own.counted(formula), formula)
        if found is None:
            return None
        return Claim(own.uncounted(found[0]), variable, own.index(found[1]), own.conditions(workspace), own.integers)

    return Answer(own.run(search), (), variable, own.integers)
