"""
Formulas far out in a polyhedron.

The derivations on ranges take each integer to be much larger than the next. A *chamber* changes the integers so that
this points into a given polyhedron, and takes what a derivation relied on back to the user's symbols.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import permutations
from typing import NamedTuple, TypeVar

from ...arithmetic.polynomials import Polynomial
from ...arithmetic.rational import Rational
from ...errors import LimitError, RedctError, UnsupportedError
from ...formulas.formula import Formula, replaced
from ...normal_form.lookup import with_hidden_arguments
from ...normal_form.symbols import with_symbols
from ...ranges.obstructions import explaining_obstructions
from ...ranges.residue_classes import Classes, Conditions, on_classes
from ...ranges.signs.cells import constant, slope
from ...ranges.signs.linear_forms import Linear
from ...ranges.sum_reader import SumReader
from ...runtime.budget import checkpoint
from ...sequences.problem import SequenceProblem
from .polyhedra import Polyhedron, Vector, coordinates

Result = TypeVar("Result")


class Scope(NamedTuple):
    """The integer points at which the ``inequalities`` are at least 0, and no exception is 0."""

    inequalities: Sequence[Linear] = ()
    exceptions: Sequence[Linear] = ()
    nonlinear_exceptions: Sequence[Formula] = ()

    def joined(self, other: Scope) -> Scope:
        return Scope(*(list(dict.fromkeys([*own, *theirs])) for own, theirs in zip(self, other)))  # type: ignore[arg-type, misc]

    def substituted(self, values: Mapping[str, Linear]) -> Scope:
        return Scope(
            [form.substituted(values) for form in self.inequalities],
            [form.substituted(values) for form in self.exceptions],
            [substituted(formula, values) for formula in self.nonlinear_exceptions],
        )


def substituted(formula: Formula, values: Mapping[str, Linear]) -> Formula:
    return replaced(formula, {name: value.formula() for name, value in values.items()})


@contextmanager
def attempting() -> Iterator[None]:
    """Go on after a refusal or a size limit, but not after the time has run out."""
    try:
        yield
    except LimitError:
        checkpoint()
    except RedctError:
        pass


def scope_of(reader: SumReader, conditions: Conditions) -> Scope:
    """What a derivation relied on. An exception that is not linear gives way to inequalities, where signs allow it."""
    region, names = reader.new_region(), reader.algebra.field.names

    def linear(p: Polynomial) -> Linear:
        return Linear.of({names[v]: slope(p, v) for v in reader.integers}, constant(p))

    curved = [p for p in conditions.exceptions if p.total_degree() > 1]
    curved = [p for p in curved if not (region.is_positive(p) or region.is_positive(-p))]
    return Scope(
        [linear(p) for p in (*conditions.inequalities, *region.inequalities)],
        [linear(p) for p in conditions.exceptions if p.total_degree() == 1],
        [reader.writer.expanded(Rational(p)) for p in curved],
    )


class Chamber:
    """``old`` has the user's integers through those of the chamber, which have the same ``names``; ``new`` the reverse."""

    def __init__(self, names: Sequence[str], old: dict[str, Linear], new: dict[str, Linear]) -> None:
        self.names, self.old, self.new = list(names), old, new

    @staticmethod
    def along(names: Sequence[str], basis: Sequence[Vector]) -> Chamber:
        return Chamber(names, *coordinates(names, basis))

    def on_normal_forms(self, formula: Formula, job: Callable[[Classes, Formula], Result]) -> tuple[Result, Scope]:
        """Run a job on a formula in the chamber's integers. The scope, in the user's, is all that it relied on."""
        own = with_hidden_arguments(substituted(formula, self.old))

        def attempt(symbols: list[Formula]) -> tuple[Result, Scope]:
            reader = SumReader([own], self.names, [], symbols)
            result, conditions = on_classes(reader, [], own, lambda on: (job(on, own), on.conditions([])))
            return result, scope_of(reader, conditions).substituted(self.new)

        with explaining_obstructions([own]):
            return with_symbols(attempt)

    def problem(self, formulas: Sequence[Formula]) -> tuple[SequenceProblem, Chamber]:
        """The formulas as sequences in the first integer, with the chamber in which its workspace counts."""
        first, *others = self.names
        problem = SequenceProblem([substituted(formula, self.old) for formula in formulas], first, others)
        with explaining_obstructions(problem.formulas):
            origin, n = problem.origin_form, Linear.variable(first)
        old = {name: value.substituted({first: n + origin}) for name, value in self.old.items()}
        return problem, Chamber(self.names, old, {**self.new, first: (n - origin).substituted(self.new)})


def chambers(region: Polyhedron, names: Sequence[str]) -> Iterator[Chamber]:
    """The chambers along the edges of a polyhedron that spreads in every direction, the plainest first."""
    basis = region.basis(names)
    if basis is None:
        raise UnsupportedError("the bounds confine the integers to too narrow an angle; give some of them values")
    for ordered in permutations(basis):
        yield Chamber.along(names, ordered)
