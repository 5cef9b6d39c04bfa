r"""
Closed forms of sums.

EXAMPLES::

    sage: from sage_redct import definite_sum
    sage: n, k = var('n k')
    sage: definite_sum(binomial(n - k, k), (k, 0, floor(n/2))).closed_form(n)
    fibonacci(n + 1)  for n >= 0
"""

from __future__ import annotations

from typing import Any

from ...display.lines import AT_LEAST, Displayed, Line, listed
from ...formulas.formula import Formula, symbol
from ...formulas.sage_bridge import to_sage
from ...sequences.closed_form_search import find_closed_form
from ...sequences.problem import SequenceProblem
from ...sequences.workspace import Workspace


class ClosedForm(Displayed):
    """
    A sum equals ``expression`` for all values of ``variable`` from ``start`` on.

    ``conditions`` are those of a :class:`~sage_redct.Recurrence`.

    EXAMPLES::

        sage: from sage_redct import definite_sum
        sage: n, k = var('n k')
        sage: form = definite_sum((-1)^k*binomial(n, k)*harmonic_number(k), (k, 0, n)).closed_form(n)
        sage: form.expression, form.start
        (-1/n, 1)
    """

    def __init__(self, formula: Formula, variable: str | None, start: Any, conditions: list[Any]) -> None:
        self._formula, self.expression, self.start, self.conditions = formula, to_sage(formula), start, conditions
        self.variable = None if variable is None else to_sage(symbol(variable))

    def _formula_(self) -> Formula:
        return self._formula

    def _symbolic_(self, ring: Any) -> Any:
        return self.expression

    def _lines(self) -> list[Line]:
        where = [[self.variable, AT_LEAST, self.start]] * (self.variable is not None) + [
            [condition] for condition in self.conditions
        ]
        return [[self._formula, *(["  for ", *listed(where)] if where else [])]]


def closed_form_of(problem: SequenceProblem, formula: Formula, workspace: Workspace) -> ClosedForm | None:
    found = find_closed_form(workspace, problem.counted(formula), formula)
    if found is None:
        return None
    proposal, start = found
    return ClosedForm(problem.uncounted(proposal), problem.name, problem.index(start), problem.conditions(workspace))
