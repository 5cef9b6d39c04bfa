"""Recurrences that are true of an integral, with its ends."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from sage.rings.integer import Integer

from ...errors import UndefinedSumError, UnsupportedError
from ...formulas.claims import distinct
from ...formulas.formula import ZERO, Formula, add, brief, free_symbols, number, subformulas, symbol
from ...formulas.sage_bridge import to_sage
from ...integrals.net import check_term
from ...integrals.questions import AsSequence, as_sequences, sequence_of, single_integral
from ...integrals.sequences import IntegralSequence
from ...integrals.tidy import hidden_poles
from ...numerics.conditions import assumptions_key, with_assumed, with_unrewritten_indices, with_used_assumptions
from ...proofs.lattice.fractional_jumps import off_fractional_jumps
from ...runtime.calls import integer, is_stand_in, public_call
from ..operators.operator import Operator
from ..sums.definite_sum import DefiniteSum
from ..sums.recurrence import Recurrence

# What gives the values: the one integral, or the recurrence of a sequence without integrals.
_Source = IntegralSequence | Recurrence


class _Problem(NamedTuple):
    """What other classes read of the problem behind a recurrence."""

    name: str
    integers: list[str]
    formulas: list[Formula]

    @staticmethod
    def index(n: int) -> Any:  # type: ignore[override]
        return Integer(n)


def _holds_stand_in(formula: Formula) -> bool:
    return any(is_stand_in(node.head) for node in subformulas(formula))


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
        self._own_source: _Source | None = None
        self._found_again: dict[str, _Source] = {}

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
        found._own_source = sequence
        return found

    @classmethod
    def of_plain(
        cls, total: DefiniteSum, name: str, find: Callable[[], Recurrence], first: int, conditions: list[Any]
    ) -> Recurrence:
        """From the recurrence of a sequence that has the integral's values from ``first`` on, under some conditions."""
        if caps := [own for own in conditions if name in map(str, own.variables())]:
            raise UnsupportedError(f"the integrals in {brief(total._formula_())} are only known for {caps[0]}")
        plain = find()
        if _holds_stand_in(plain._rhs):  # such a right-hand side would only restate the integral
            plain = plain.homogeneous()
        conditions = distinct([*conditions, *plain.conditions])
        if plain._problem.origin != ZERO:  # other symbols stand in the bounds of a sum, and so in its start
            if first:
                raise UnsupportedError(
                    f"the integrals in {brief(total._formula_())} are only known for {name} >= {first}"
                )
            if _holds_stand_in(plain._problem_formula()):
                raise UnsupportedError(
                    f"the first values of {brief(total._formula_())} need an integral with no closed form at "
                    f"{name} = {plain.start}; substitute first"
                )
            plain.conditions = conditions
            return plain
        start, order = max(int(plain.start), first), plain.order()
        indices = [*range(start, start + order), *(n for n in plain._free_indices if n >= start + order)]
        values = {n: plain._values[n] if n in plain._values else plain(n) for n in indices}
        found = cls(total, name, plain.operator, plain._rhs, start, conditions, values)
        found._own_source = plain
        return found

    @property
    def _source(self) -> _Source:
        if self._own_source is not None:
            return self._own_source
        if (key := assumptions_key()) not in self._found_again:
            self._found_again = {key: self._source_after_loading()}
        return self._found_again[key]

    def _source_after_loading(self) -> _Source:
        """Sage may assume other signs by now, so those of the ``conditions`` are taken."""
        formula, name, integers = self._total._formula_(), str(self.variable), self._total._integers
        stated, refusal = set(map(str, self.conditions)), None
        for given in ([], self.conditions):
            found: IntegralSequence | AsSequence
            try:
                if (integral := single_integral(formula, integers, name, given)) is not None:
                    found = sequence_of(integral, name)
                else:
                    found = as_sequences([formula], name, integers, given=given)
            except (UnsupportedError, UndefinedSumError) as error:
                refusal = error
                continue
            if found.start > self.start or not stated.issuperset(map(str, found.parameters.relations(name))):
                continue
            if found.parameters.contradict(with_assumed([], free_symbols(formula) - {name})):
                raise UnsupportedError("Sage's assumptions exclude the conditions of this recurrence; forget them")
            if isinstance(found, IntegralSequence):
                return found
            return DefiniteSum(found.formulas[0], found.other_integers(name)).recurrence(name)
        raise refusal or UnsupportedError(
            f"the values of {brief(formula)} are not found again under these conditions; ask it for a new recurrence"
        )

    @property
    def _plain(self) -> Recurrence:
        """That of a sequence without integrals, which has the same values from ``start`` on."""
        if isinstance(source := self._source, IntegralSequence):
            return DefiniteSum(source.stand_in()).recurrence(self.variable)
        return source

    def _problem_integers(self) -> Sequence[str] | None:
        return self._total._integers

    def _sequence_problem(self, name: str) -> Any:
        return self._total._sequence_problem(name)

    def __call__(self, index: Any, *, progress: Any = None, timeout: Any = None) -> Any:
        n = integer(index, "the index")
        with public_call(progress, timeout):
            if not isinstance(sequence := self._source, IntegralSequence):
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
            first = self._source.start if isinstance(self._source, IntegralSequence) else int(self.start)
            found = self.of_plain(
                self._total, str(self.variable), lambda: getattr(self._plain, method)(), first, self.conditions
            )
            if isinstance(found, IntegralRecurrence):
                found._own_source = self._source
            return found

    def homogeneous(self, *, progress: Any = None, timeout: Any = None) -> Recurrence:
        return self if self._rhs == ZERO else self._of_stand_in("homogeneous", progress, timeout)

    def minimal(self, *, progress: Any = None, timeout: Any = None) -> Recurrence:
        return self._of_stand_in("minimal", progress, timeout)
