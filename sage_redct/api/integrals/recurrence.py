"""Recurrences that are true of an integral, with its ends."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from sage.rings.integer import Integer

from ...errors import UnsupportedError
from ...formulas.claims import distinct
from ...formulas.formula import ZERO, Formula, add, brief, number, symbol
from ...formulas.sage_bridge import to_sage
from ...integrals.net import check_term
from ...integrals.questions import as_sequences, sequence_of, single_integral
from ...integrals.sequences import IntegralSequence
from ...integrals.tidy import hidden_poles
from ...numerics.conditions import with_unrewritten_indices, with_used_assumptions
from ...proofs.lattice.fractional_jumps import off_fractional_jumps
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
        integers = [name, *(total._integers or ())]
        self._rhs, self.rhs, self.start = rhs, to_sage(rhs, integers), Integer(start)
        sources = [with_unrewritten_indices(total._formula_()), rhs]
        conditions = off_fractional_jumps(total._formula_(), integers, conditions)
        self.conditions = with_used_assumptions(conditions, sources, integers)
        self._values, self._free_indices = values, list(values)
        self._problem: Any = _Problem(name, sorted(set(integers)), [total._formula_()])

    @classmethod
    def of(cls, total: DefiniteSum, sequence: IntegralSequence) -> IntegralRecurrence:
        values = {n: to_sage(value, sequence.parameters.integers) for n, value in sequence.values.items()}
        conditions = sequence.parameters.relations(sequence.name)
        poles = hidden_poles(sequence.parameters, add(sequence.rhs, *sequence.values.values()))
        conditions += [to_sage(own) != 0 for own in dict.fromkeys(poles)]
        conditions = with_used_assumptions(conditions, list(sequence.values.values()), sequence.parameters.integers)
        found = cls(
            total, sequence.name, Operator(*sequence.operator), sequence.rhs, sequence.start, conditions, values
        )
        found._integral_sequence = sequence
        return found

    @classmethod
    def of_plain(
        cls, total: DefiniteSum, name: str, find: Callable[[], Recurrence], first: int, conditions: list[Any]
    ) -> Recurrence:
        """From the recurrence of a sequence that has the integral's values from ``first`` on, under some conditions."""
        if caps := [own for own in conditions if name in map(str, own.variables())]:
            raise UnsupportedError(f"the integrals in {brief(total._formula_())} are only known for {caps[0]}")
        plain = find()
        conditions = distinct([*conditions, *plain.conditions])
        if plain._problem.origin != ZERO:  # other symbols stand in the bounds of a sum, and so in its start
            if first:
                raise UnsupportedError(
                    f"the integrals in {brief(total._formula_())} are only known for {name} >= {first}"
                )
            plain.conditions = conditions
            return plain
        start, order = max(int(plain.start), first), plain.order()
        indices = [*range(start, start + order), *(n for n in plain._free_indices if n >= start + order)]
        values = {n: plain._values[n] if n in plain._values else plain(n) for n in indices}
        return cls(total, name, plain.operator, plain._rhs, start, conditions, values)

    @cached_property
    def _integral_sequence(self) -> IntegralSequence | None:
        integral = single_integral(self._total._formula_(), self._total._integers)
        return None if integral is None else sequence_of(integral, str(self.variable))

    @cached_property
    def _plain(self) -> Recurrence:
        """That of a sequence without integrals, which has the same values from ``start`` on."""
        if (sequence := self._integral_sequence) is not None:
            return DefiniteSum(sequence.stand_in()).recurrence(self.variable)
        found = as_sequences([self._total._formula_()], str(self.variable), self._total._integers)
        return DefiniteSum(found.formulas[0], found.other_integers(str(self.variable))).recurrence(self.variable)

    def _problem_integers(self) -> Sequence[str] | None:
        return self._total._integers

    def _sequence_problem(self, name: str) -> Any:
        return self._total._sequence_problem(name)

    def __call__(self, index: Any, *, progress: Any = None, timeout: Any = None) -> Any:
        n = integer(index, "the index")
        with public_call(progress, timeout):
            if (sequence := self._integral_sequence) is None:
                return self._plain(n) if n >= self.start else self._total._value_at({str(self.variable): number(n)})
            before = sequence.parameters.copy()
            try:
                value = sequence.value(n)
                if str(sequence.parameters.relations()) != str(before.relations()) or not sequence.reaches(n):
                    raise UnsupportedError(f"the value at {n} needs further conditions; ask the integral for it")
                if n < sequence.start:
                    check_term(sequence, n, value)
            finally:
                sequence.parameters.adopt(before)
            return to_sage(value, sequence.parameters.integers)

    def _of_stand_in(self, method: str, progress: Any, timeout: Any) -> Recurrence:
        with public_call(progress, timeout):
            sequence = self._integral_sequence
            first = int(self.start) if sequence is None else sequence.start
            return self.of_plain(
                self._total, str(self.variable), lambda: getattr(self._plain, method)(), first, self.conditions
            )

    def homogeneous(self, *, progress: Any = None, timeout: Any = None) -> Recurrence:
        return self if self._rhs == ZERO else self._of_stand_in("homogeneous", progress, timeout)

    def minimal(self, *, progress: Any = None, timeout: Any = None) -> Recurrence:
        return self._of_stand_in("minimal", progress, timeout)
