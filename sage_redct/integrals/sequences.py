"""An integral as a sequence: its recurrence with initial values, and a function of the table that stands for it."""

from __future__ import annotations

from collections.abc import Callable
from hashlib import sha256

from ..arithmetic.polynomials import integer_roots
from ..arithmetic.rational import Rational
from ..errors import InputError, UndefinedSumError, UnsupportedError
from ..formulas.formula import (
    INTEGRAL,
    SYMBOL,
    ZERO,
    Formula,
    add,
    brief,
    call,
    free_symbols,
    multiply,
    negative,
    number,
    power,
    replaced,
    subformulas,
    symbol,
)
from ..functions.definitions import Definition
from ..functions.table import FUNCTIONS
from ..numerics.conditions import assumptions_key, unassumed_name
from ..runtime.budget import checkpoint, limits
from ..runtime.calls import STAND_IN
from ..sequences.closed_form_search import find_closed_form
from ..sequences.problem import SequenceProblem
from ..summands.annihilation import annihilating_operators
from ..summands.installed_functions import install
from ..summands.operator_terms import OperatorTerms
from .equations import integral_equations
from .integral import Integral
from .parameters import Parameters
from .tidy import tidied
from .variables import factors

Evaluate = Callable[[Parameters, Formula], Formula | None]


class IntegralSequence:
    """
    ``operator(integral) = rhs`` for the integers from ``start`` on, under the conditions of the integral's parameters.

    ``values`` holds those that the recurrence leaves free. One that ``evaluate`` cannot find stays an integral.
    """

    def __init__(self, integral: Integral, name: str, evaluate: Evaluate) -> None:
        self.parameters = parameters = integral.parameters
        self.node, self.name, self._evaluate = integral.node, name, evaluate
        variables, self._n = parameters.variables, parameters.variables.field.position(name)
        parameters.make_integers([name])
        if not parameters.require(variables.field.generator(name), is_strict=False):
            known = ", ".join(map(str, parameters.relations()))
            raise UnsupportedError(f"{brief(self.node)} is only known for {known}, so for no natural number {name}")
        (self.equation,) = integral_equations(integral, ["S" + name])
        self.operator, self.rhs = self.equation
        self.coefficients = {e: variables.rational(c) for (e,), c in self.operator.written()}
        self.order, self.start = max(self.coefficients), parameters.lowest(name) or 0
        if self.order:
            parameters.require_from(name, self.start)
            self._require_fixed_roots(self.coefficients[self.order])
        try:
            self.values = {n: self.direct(n) for n in self._free_indices(self.coefficients[self.order], self.order)}
        except UndefinedSumError as error:
            raise UnsupportedError(f"the recurrence in {name} needs a value that does not exist: {error}") from None
        self._unrolled, self._key = dict(self.values), assumptions_key()

    def _require_fixed_roots(self, lead: Rational) -> None:
        for p, _ in factors(lead)[1]:
            own = Rational(p)
            if self.parameters.is_integer(own) and own.variables() != {self._n} and self.parameters.can_vanish(p):
                shown = brief(self.parameters.variables.expanded(own))
                raise UnsupportedError(
                    f"the recurrence in {self.name} does not fix the integral where {shown} vanishes"
                )

    def _free_indices(self, lead: Rational, order: int) -> list[int]:
        roots = [root + order for root in integer_roots(lead.numerator, self._n) if root >= self.start]
        return [*range(self.start, self.start + order), *roots]

    def reaches(self, n: int) -> bool:
        """Whether the conditions, as they stand, let the recurrence give the value at an index."""
        return n < self.start or n in self.values or self.parameters.holds_at(self.name, n - self.order)

    def direct(self, n: int) -> Formula:
        """The value from the integrand at that index."""
        node = replaced(self.node, {self.name: number(n)})
        if (value := self._evaluate(self.parameters, node)) is not None:
            return value
        body, (_, (old,)), *bounds = node.args
        new = unassumed_name(old, {own.args[0] for own in subformulas(self.node) if own.head == SYMBOL} - {old})
        return Formula(INTEGRAL, (replaced(body, {old: symbol(new)}), symbol(new), *bounds))

    def value(self, n: int) -> Formula:
        if n < self.start:
            return self.direct(n)
        limits.check("shift", n, "the index of an integral")
        if self._key != (key := assumptions_key()):
            self._unrolled, self._key = dict(self.values), key
        for index in range(self.start if self.order else n, n + 1):
            if index not in self._unrolled:
                checkpoint()
                self._unrolled[index] = self._next(index - self.order)
        return self._unrolled[n]

    def _next(self, n: int) -> Formula:
        variables = self.parameters.variables
        there = {e: variables.field.substitute(c, {self._n: variables.field(n)}) for e, c in self.coefficients.items()}
        lead = there.pop(self.order)
        terms = [multiply(variables.factored(-c / lead), self._unrolled[n + e]) for e, c in there.items()]
        rhs = multiply(variables.factored(1 / lead), replaced(self.rhs, {self.name: number(n)}))
        return tidied(self.parameters, add(rhs, *terms))

    def _relation(self, operator: OperatorTerms) -> Formula:
        return add(*(multiply(c, power(symbol("S" + self.name), e)) for (e,), c in operator.written()))

    def stand_in(self) -> Formula:
        """A call of a function that has the integral's values, so that all that is known of sequences applies."""
        if not self.order:
            return multiply(self.rhs, power(self.parameters.variables.factored(self.coefficients[0]), -1))
        relation, lead, order = self._relation(self.operator), self.coefficients[self.order], self.order
        if self.rhs != ZERO:
            (left,) = annihilating_operators(self.rhs, ["S" + self.name])
            ((steps,), own), *_ = left.written()
            relation, order = multiply(self._relation(left), relation), order + steps
            lead = lead.shifted(self._n, steps) * self.parameters.variables.rational(own)
            self._require_fixed_roots(lead)
        indices = self._free_indices(lead, order)
        values: dict[tuple[int, ...], Formula] = {
            (n,): self.value(n) for n in range(self.start, max(indices) + 1 + (len(indices) > order) * (order - 1))
        }
        if unknown := [own for value in values.values() for own in subformulas(value) if own.head == INTEGRAL]:
            raise UnsupportedError(f"this needs the initial value {brief(unknown[0])}, which has no closed form here")
        names = [self.name, *sorted(free_symbols(add(relation, *values.values())) - {self.name, "S" + self.name})]
        label = STAND_IN + sha256(repr((names, relation, values)).encode()).hexdigest()[:8]
        if (label, len(names)) not in FUNCTIONS:
            try:
                install(label, Definition(names, [relation], values), {"S" + self.name: "S" + self.name})
            except InputError as error:
                raise UnsupportedError(f"the first values of {brief(self.node)} cannot be compared: {error}") from None
        return call(label, *map(symbol, names))

    def closed_form(self) -> Formula | None:
        known = set(FUNCTIONS)
        try:
            sequence = self.stand_in()
            if not self.order:
                return sequence
            moved = replaced(sequence, {self.name: add(symbol(self.name), number(self.start))})
            found = SequenceProblem([moved], self.name).run(
                lambda workspace: find_closed_form(workspace, moved, self.node)
            )
        finally:
            for key in FUNCTIONS.keys() - known:
                del FUNCTIONS[key]
        if found is None or any(own.head == sequence.head for own in subformulas(found[0])):
            return None
        n = self.parameters.variables.field.generator(self._n)
        if not self.parameters.require(n - self.start - found[1], is_strict=False):
            return None
        return replaced(found[0], {self.name: add(symbol(self.name), negative(number(self.start)))})
