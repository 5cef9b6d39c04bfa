"""The answer for a sum with no closed form."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from ...answers.answer import Answer
from ...answers.claim_algebra import Values
from ...display.lines import EQUALS, Line, Math
from ...formulas.claims import Claim
from ...formulas.formula import NUMBER, ZERO, Formula, symbol
from ...formulas.result_formulas import formula_of
from ...formulas.sage_bridge import to_sage
from ...numerics.conditions import with_unrewritten_indices, with_used_assumptions
from ...proofs.integer_symbols import integer_symbols
from ...proofs.provisos import provisos_for
from .answer import Operation, SumAnswer, operand
from .equations import Equations
from .recurrence import Recurrence


class OpenSum(SumAnswer):
    """
    A ``sum`` for which no closed form was found, with its ``recurrence`` or, for a series, its ``equations``.

    ``expression`` is the sum, unevaluated. The rest is as for any :class:`SumAnswer`.

    EXAMPLES::

        sage: from sage_redct import summation
        sage: n, k = var('n k')
        sage: answer = summation(binomial(n, k)^3, k, 0, n); answer
        S = sum(binomial(n, k)^3, k, 0, n)
        ((n + 2)^2*Sn^2 - (7*n^2 + 21*n + 16)*Sn - 8*(n + 1)^2) S = 0  for n >= 0
        S(0) = 1, S(1) = 2
        sage: answer(4), answer.recurrence(4)
        (346, 346)
    """

    def __init__(
        self,
        total: Any,
        recurrence: Recurrence | None = None,
        equations: Equations | None = None,
        notes: Sequence[str] = (),
        remarks: Sequence[Line] = (),
    ) -> None:
        self.sum, self.expression, self.notes = total, total._symbolic_(None), list(notes)
        self._shown, self._remarks = (recurrence, equations), list(remarks)
        names = total._integer_symbols()
        self.integers = [to_sage(symbol(name)) for name in names]
        self.conditions = with_used_assumptions([], [with_unrewritten_indices(total._formula_())], names)
        self.variable = None if recurrence is None else recurrence.variable
        self.start = None if recurrence is None else recurrence.start
        if recurrence is not None:
            self.integers += [to_sage(symbol(name)) for name in recurrence._problem.integers if name not in names]

    @cached_property
    def _relations(self) -> tuple[Recurrence | None, Equations | None]:
        return self._shown if any(own is not None for own in self._shown) else self.sum._relations(None)

    @property
    def recurrence(self) -> Recurrence | None:
        return self._relations[0]

    @property
    def equations(self) -> Equations | None:
        return self._relations[1]

    def _formula_(self) -> Formula:
        return self.sum._formula_()

    def _holds_everywhere(self) -> bool:
        return self.start is None

    def _at(self, values: Values) -> Any:
        recurrence, index = self._shown[0], values.get(str(self.variable))
        if recurrence is not None and index is not None and len(values) == len(self.integers) == 1:
            is_index = index.head == NUMBER and index.args[0].denominator == 1 and index.args[0] >= 0
            if is_index and not recurrence.conditions:
                return self._with_provisos(recurrence(int(index.args[0])), values)
        return self.sum._value_at(values)

    def _with_provisos(self, value: Any, values: Values) -> Any:
        """The values of a recurrence are generic at the negative values of symbols that are meant as natural numbers."""
        total = self.sum._substituted(values)
        symbols = integer_symbols([total._formula_()], self._problem_integers())
        if symbols.meant and (provisos := provisos_for(total._formula_(), symbols, ZERO)):
            return total._closed(Answer(Claim(formula_of(value), conditions=provisos)))
        return value

    def _combined(self, operation: Operation, other: Any) -> OpenSum:
        return OpenSum(operation(self.sum, operand(other)))

    def _lines(self) -> list[Line]:
        known = [line for own in self._shown if own is not None for line in own._lines()]
        notes = [[note] for note in self.notes]
        return [[Math("S", "S"), EQUALS, self._formula_()], *known, *self._remarks, *notes]
