"""What is shown of a sum that has no closed form."""

from __future__ import annotations

from functools import partial
from typing import Any

from ...answers.answer import Answer
from ...checks.net import check_claim
from ...display.claim_lines import claim_line
from ...display.lines import EQUALS, Line, Math, derivative_name, listed
from ...errors import LimitError, NotDFiniteError, NoTelescoperError, UnsupportedError
from ...formulas.formula import Formula, free_symbols
from ...normal_form.lookup import with_hidden_arguments
from ...ranges.sum_reader import is_series
from ...runtime.budget import allowance, checkpoint
from ...series.systems import HAS_TERMS
from ...series_values.initial_conditions import initial_conditions
from .equations import Equations
from .open_sum import OpenSum
from .recurrence import recurrence_of

_SECONDS_FOR_DIGITS = 3
_UNDECIDED = "No point is known at which it converges. Its equations say what would follow if it did."
_S = Math("S", "S")


def open_answer(total: Any, found: Answer) -> OpenSum:
    """For a ``DefiniteSum``: its recurrence, its equations with their initial conditions, or its digits."""
    formula = total._formula
    for claim in found.others:
        check_claim(formula, claim)
    cases: list[Line] = [[_S, EQUALS, *claim_line(claim, total._integer_symbols())] for claim in found.others]
    if not free_symbols(with_hidden_arguments(formula)):
        return OpenSum(total, None, None, found.notes, _digits(total))
    if not found.has_relations:
        return OpenSum(total, None, None, found.notes, cases)
    if found.problem is not None:
        recurrence = found.problem.run(partial(recurrence_of, found.problem, formula))
        return OpenSum(total, recurrence._carried_over(total._integers), None, found.notes, cases)
    if found.variable is not None:
        return OpenSum(
            total, total.recurrence(found.variable, integers=_free(found, formula)), None, found.notes, cases
        )
    try:
        equations = type(total)(formula, found.integers or total._integers).equations()
    except (NoTelescoperError, NotDFiniteError):  # in operators that nobody asked for
        return OpenSum(total, None, None, found.notes, cases)
    is_undecided = any(own.variable != HAS_TERMS for own in equations._assumptions)
    if is_undecided and (not equations or any(own.operator.order() == 0 for own in equations)):
        # One of order 0 would read as a value.
        return OpenSum(total, None, None, [*found.notes, _UNDECIDED], cases)
    return OpenSum(total, None, equations, found.notes, [*_initial_conditions(formula, equations), *cases])


def _free(found: Answer, formula: Formula) -> list[str]:
    return [name for name in found.integers if name in free_symbols(formula)]


def _digits(total: Any) -> list[Line]:
    try:
        with allowance(_SECONDS_FOR_DIGITS):
            return [[_S, EQUALS, total.enclosure()]]
    except (LimitError, UnsupportedError):
        checkpoint()  # the caller's own timeout stands
        return []


def _initial_conditions(formula: Formula, equations: Equations) -> list[Line]:
    if len(equations) != 1 or not is_series(formula):
        return []
    values = initial_conditions(formula, equations[0].operator._plain())
    return [listed([[derivative_name("S", j, 0), EQUALS, value] for j, value in values.items()])] if values else []
