"""Recurrences that are true of an integral, with its ends."""

from __future__ import annotations

from functools import cached_property
from typing import Any, NamedTuple

from sage.rings.integer import Integer

from ...errors import UnsupportedError
from ...formulas.formula import ZERO, Formula, add, symbol
from ...formulas.sage_bridge import to_sage
from ...integrals.questions import sequence_of, single_integral
from ...integrals.sequences import IntegralSequence
from ...integrals.tidy import hidden_poles
from ...runtime.calls import integer, public_call
from ..operators.operator import Operator
from ..sums.definite_sum import DefiniteSum
from ..sums.recurrence import Recurrence


class _Problem(NamedTuple):
    """What other classes read of the problem behind a recurrence."""

    name: str
    integers: list[str]
    formulas: list[Formula]

    @staticmethod
    def index(n: int) -> Any:  # type: ignore[override]
        return Integer(n)


class IntegralRecurrence(Recurrence):
    """
    The :class:`~sage_redct.Recurrence` of an integral. ``conditions`` are those on its parameters.

    An initial value with no closed form stays an integral.

    EXAMPLES::

        sage: from sage_redct import definite_integral
        sage: n, x = var('n x')
        sage: rec = definite_integral(x^n/(1 + x), (x, 0, 1)).recurrence(n); rec
        (Sn + 1) S = 1/(n + 1)  for n >= 0
        S(0) = log(2)
        sage: rec(3)
        -log(2) + 5/6
    """

    def __init__(
        self,
        total: DefiniteSum,
        name: str,
        operator: Operator,
        rhs: Formula,
        start: int,
        conditions: list[Any],
        values: dict[int, Any],
    ) -> None:
        self._total, self.variable, self.operator = total, to_sage(symbol(name)), operator
        self._rhs, self.rhs, self.start, self.conditions = rhs, to_sage(rhs), Integer(start), conditions
        self._values, self._free_indices = values, list(values)
        self._problem: Any = _Problem(name, sorted({name, *(total._integers or ())}), [total._formula_()])

    @classmethod
    def of(cls, total: DefiniteSum, sequence: IntegralSequence) -> IntegralRecurrence:
        values = {n: to_sage(value) for n, value in sequence.values.items()}
        conditions = sequence.parameters.relations(sequence.name)
        poles = hidden_poles(sequence.parameters, add(sequence.rhs, *sequence.values.values()))
        conditions += [to_sage(own) != 0 for own in dict.fromkeys(poles)]
        found = cls(
            total, sequence.name, Operator(*sequence.operator), sequence.rhs, sequence.start, conditions, values
        )
        found._integral_sequence = sequence
        return found

    @cached_property
    def _integral_sequence(self) -> IntegralSequence:
        integral = single_integral(self._total._formula_(), self._total._integers)
        assert integral is not None
        return sequence_of(integral, str(self.variable))

    def _sequence_problem(self, name: str) -> Any:
        return self._total._sequence_problem(name)

    def __call__(self, index: Any, *, progress: Any = None, timeout: Any = None) -> Any:
        n = integer(index, "the index")
        with public_call(progress, timeout):
            sequence = self._integral_sequence
            before = sequence.parameters.copy()
            try:
                value = sequence.value(n)
                if str(sequence.parameters.relations()) != str(before.relations()) or not sequence.reaches(n):
                    raise UnsupportedError(f"the value at {n} needs further conditions; ask the integral for it")
            finally:
                sequence.parameters.adopt(before)
            return to_sage(value)

    def _of_stand_in(self, method: str, progress: Any, timeout: Any) -> Recurrence:
        with public_call(progress, timeout):
            found = getattr(DefiniteSum(self._integral_sequence.stand_in()).recurrence(self.variable), method)()
            found.conditions = [*self.conditions, *found.conditions]
            return found

    def homogeneous(self, *, progress: Any = None, timeout: Any = None) -> Recurrence:
        return self if self._rhs == ZERO else self._of_stand_in("homogeneous", progress, timeout)

    def minimal(self, *, progress: Any = None, timeout: Any = None) -> Recurrence:
        return self._of_stand_in("minimal", progress, timeout)
