"""Whether a sum satisfies a given recurrence: what that leaves over has a recurrence too, so a few values decide."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from ..arithmetic.linear.matrices import unit_vector
from ..arithmetic.rational import Rational
from ..asymptotics.generating_function import first_defined
from ..errors import UndefinedSumError
from ..formulas.formula import (
    ADD,
    MULTIPLY,
    NUMBER,
    POWER,
    SYMBOL,
    ZERO,
    Formula,
    add,
    multiply,
    negative,
    replaced,
    subformulas,
)
from ..modules.module import Module
from ..modules.relations import annihilator_search
from ..normal_form.terms import Terms, difference, total
from ..ranges.exact_values import is_zero
from ..runtime.budget import checkpoint
from ..sequences.comparison import Comparison, companion, shift_ring
from ..sequences.problem import SequenceProblem
from ..sequences.unrolling import RecursiveSequence, Values, coefficient_list
from ..sequences.workspace import Workspace
from .admissible import as_assumed, require_admissible
from .decision import Evidence, decide
from .integer_symbols import integer_symbols
from .lattice.continuity import Continuity
from .lattice.fractional_jumps import off_fractional_jumps
from .lattice.polyhedra import Polyhedron
from .of_sequences import RecurrenceStep, SequenceProof, SequenceRefutation

# Most false recurrences fail this early, before that of the sum is needed.
_FIRST_LOOK = 2


class Conjecture(NamedTuple):
    """``left = right`` in the function ``unknown``, which is ``sum(coefficients[i]*unknown(n + i)) = rhs``."""

    unknown: str
    left: Formula
    right: Formula
    coefficients: Mapping[int, Formula]
    rhs: Formula


class RecurrenceProof(NamedTuple):
    """The sum has the recurrence ``own``. So the difference of the sides has ``common``, and is zero at its free ``indices``."""

    start: Any
    own: RecurrenceStep
    common: RecurrenceStep
    indices: list[int]
    is_start_assumed: bool = False


def decide_recurrence(
    formula: Formula, name: str, conjecture: Conjecture, start: Any, integers: Sequence[str] | None = None
) -> RecurrenceProof | Evidence:
    """With no ``start``, it is claimed from the first ``n >= 0`` at which it relates values of the sum from 0 on."""
    problem = SequenceProblem([formula, conjecture.rhs, *conjecture.coefficients.values()], name)
    from_start = partial(_decided_from, problem, conjecture, integers)
    if start is not None:
        return from_start(start)
    first = problem.run(partial(first_defined, formula=problem.counted(formula)))
    return as_assumed(from_start, name, problem.index(max(first - min(conjecture.coefficients), 0)))


def _decided_from(
    problem: SequenceProblem, conjecture: Conjecture, integers: Sequence[str] | None, start: Any
) -> RecurrenceProof | Evidence:
    formula, name, coefficients = problem.formulas[0], problem.name, conjecture.coefficients
    _, declared, meant = integer_symbols(problem.formulas, integers, name)

    def with_sum(part: Formula) -> Formula:
        if part.head == conjecture.unknown:
            return replaced(formula, {name: part.args[0]})
        join = {ADD: add, MULTIPLY: multiply}.get(part.head)
        return part if join is None else join(*map(with_sum, part.args))

    named = [*declared, name] if integers is None or integers else integers  # the variable is no continuous one
    as_identity = partial(decide, [with_sum(conjecture.left), with_sum(conjecture.right)], name, start, named)
    if len(problem.integers) > 1 or declared or not all(map(_is_rational, coefficients.values())):
        return as_identity()
    generic = problem.run(partial(_compared, problem, conjecture, problem.position(start, "start")))
    if meant and isinstance(generic, SequenceRefutation):  # it may still hold for natural numbers
        return as_identity()
    if isinstance(generic, SequenceRefutation):
        require_admissible(generic, add(with_sum(conjecture.left), negative(with_sum(conjecture.right))), [])
    sides = add(with_sum(conjecture.left), with_sum(conjecture.right))
    may_jump = isinstance(generic, RecurrenceProof) and off_fractional_jumps(sides, [name], [])
    if may_jump or any(Continuity([name], meant, Polyhedron([])).breaks(sides)):  # it may fail at some of them
        evidence = as_identity()
        if not isinstance(evidence, SequenceProof) or evidence.conditions:
            return evidence
    return generic


def _is_rational(formula: Formula) -> bool:
    return all(
        head in (NUMBER, SYMBOL, ADD, MULTIPLY)
        or (head == POWER and args[1].head == NUMBER and args[1].args[0] % 1 == 0)
        for head, args in subformulas(formula)
    )


def _compared(
    problem: SequenceProblem, conjecture: Conjecture, begin: int, workspace: Workspace
) -> RecurrenceProof | SequenceRefutation:
    sequence, right = workspace.sequence(problem.formulas[0]), workspace.sequence(conjecture.rhs)

    def applied(values: Values, n: int) -> Terms:
        terms = ((workspace.sequence(c).direct(n), values(n + i)) for i, c in conjecture.coefficients.items())
        return total(workspace.algebra.multiply(c, value) for c, value in terms)

    def refutation(values: Values, indices: Any) -> SequenceRefutation | None:
        for n in indices:
            try:
                gap = difference(applied(values, n), right.direct(n))
            except UndefinedSumError as error:
                raise UndefinedSumError(
                    f"{error}; if the recurrence is meant for larger indices, give start="
                ) from None
            if not is_zero(workspace.reader, gap):
                return SequenceRefutation(problem.name, problem.index(n), [problem.expression(workspace, gap)])
        return None

    if found := refutation(sequence.direct, range(begin, begin + _FIRST_LOOK)):
        return found
    own, left = sequence.recurrent, partial(applied, sequence.value)
    comparison = Comparison(_image(workspace, own, conjecture.coefficients, left), right.recurrent, left, right.value)
    checkpoint("comparing the values that the recurrence leaves free")
    indices = comparison.decisive(begin)
    if found := refutation(sequence.value, indices):
        return found
    steps = (
        RecurrenceStep(problem.operator(workspace, r.coefficients), ZERO, r.start) for r in (own, comparison.common)
    )
    return RecurrenceProof(problem.index(begin), next(steps), next(steps), indices)


def _image(
    workspace: Workspace, own: RecursiveSequence, coefficients: Mapping[int, Formula], values: Values
) -> RecursiveSequence:
    """A recurrence of an operator's image, beyond the singular indices and the poles of the coefficients."""
    field, variable, low = workspace.field, workspace.variable, min(coefficients)
    divisors = [
        args[0] for c in coefficients.values() for head, args in subformulas(c) if head == POWER and args[1].args[0] < 0
    ]
    poles = (root for divisor in divisors for root in own.roots(workspace.reader.coefficient(divisor).numerator))
    start = max([own.start - low, *(root + 1 - low for root in own.singular), *(root + 1 for root in poles)])
    listed: list[Rational] = [field.one]
    if own.order:
        module, vector = Module(shift_ring(field, variable), [companion(own)]), [field.zero] * own.order
        for i, formula in coefficients.items():
            c = workspace.reader.coefficient(formula).shifted(variable, -low)
            shifted = module.apply_monomial((i - low,), unit_vector(field, own.order, 0))
            vector = [a + c * b for a, b in zip(vector, shifted)]
        if any(vector):
            (operator,) = annihilator_search(module, vector)
            listed = [c.shifted(variable, low) for c in coefficient_list(operator, field)]
    return workspace.recurrent(listed, start, values)
