"""One call that says what a sum is."""

from __future__ import annotations

from typing import Any

from ...display.lines import EQUALS, Displayed, Line, Math
from ...errors import UndefinedSumError, UnsupportedError
from ...formulas.formula import Formula
from ...formulas.sage_bridge import to_sage
from ...normal_form.reader import with_hidden_arguments
from ...ranges.sum_reader import InfiniteSupportError, bound_symbols, is_series, sums_in
from ...runtime.calls import public_call
from ...sequences.fixed_ranges import fixed_value
from ...summands.roles import default_generators
from .closed_form import ClosedForm
from .definite_sum import DefiniteSum, definite_sum
from .equations import Equations
from .recurrence import Recurrence


class OpenSum(Displayed):
    """
    A ``sum`` for which no closed form was found, with its ``recurrence`` or, for a series, its ``equations``.

    ``expression`` is the sum, unevaluated.

    EXAMPLES::

        sage: from sage_redct import summation
        sage: n, k = var('n k')
        sage: answer = summation(binomial(n, k)^3, k, 0, n); answer
        S = sum(binomial(n, k)^3, k, 0, n)
        ((n + 2)^2*Sn^2 - (7*n^2 + 21*n + 16)*Sn - 8*(n + 1)^2) S = 0  for n >= 0
        S(0) = 1, S(1) = 2
        sage: answer.recurrence(4)
        346
    """

    def __init__(self, total: DefiniteSum, recurrence: Recurrence | None, equations: Equations | None) -> None:
        self.sum, self.recurrence, self.equations, self.expression = (
            total,
            recurrence,
            equations,
            to_sage(total._formula_()),
        )

    def _formula_(self) -> Formula:
        return self.sum._formula_()

    def _symbolic_(self, ring: Any) -> Any:
        return self.expression

    def _lines(self) -> list[Line]:
        known = self.recurrence if self.equations is None else self.equations
        return [[Math("S", "S"), EQUALS, self._formula_()], *(known._lines() if known is not None else [])]


def summation(
    summand: Any, index: Any, lower: Any, upper: Any, *, progress: Any = None, timeout: Any = None
) -> ClosedForm | OpenSum:
    """
    Say what a sum is: its closed form with its range of validity, or else the sum with its recurrence.

    The arguments are those of Sage's ``sum``. Both kinds of result have an ``expression``. The sum is taken
    as a sequence in the symbol of its upper bound; :func:`~sage_redct.definite_sum` gives the choice.

    EXAMPLES::

        sage: from sage_redct import summation
        sage: n, k = var('n k')
        sage: summation(k*factorial(k), k, 1, n)
        factorial(n + 1) - 1  for n >= 0
        sage: summation((-1)^k*binomial(n, k), k, 0, n)
        0  for n >= 1
        sage: summation(k^2, k, 1, 10), summation(k/2^k, k, 0, oo)
        (385, 2)
    """
    with public_call(progress, timeout):
        total = definite_sum(summand, (index, lower, upper))
        formula = with_hidden_arguments(total._formula_())
        names, indices = bound_symbols([formula])[:1], [node.args[1].args[0] for node in sums_in(formula)]
        if not names and not is_series(formula):
            return ClosedForm(fixed_value(formula), None, None, [])
        for name in names or [name[1:] for name in default_generators(formula, indices) if name[0] == "S"]:
            try:
                form = total.closed_form(name)
            except (UnsupportedError, UndefinedSumError) as error:
                if names and not isinstance(error, InfiniteSupportError):
                    raise
                continue  # a symbol that stands in no bound need not be an integer
            return OpenSum(total, total.recurrence(name), None) if form is None else form
        equations = total.equations()
        if len(equations) == 1 and equations[0].operator == 1 and not equations.assumptions:
            return ClosedForm(equations[0]._rhs, None, None, equations[0].conditions)
        return OpenSum(total, None, equations)
