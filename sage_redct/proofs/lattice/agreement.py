"""
Whether two formulas agree on all integer points of a polyhedron.

Far out they agree if their normal forms do, or if they share a recurrence and the values that it leaves free. That
leaves out some strips and smaller polyhedra, which are treated in the same way. A strip has one integer less.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import islice
from typing import NamedTuple

from ...errors import UndefinedSumError
from ...formulas.formula import LIST, Formula
from ...normal_form.lookup import with_hidden_arguments
from ...normal_form.symbols import with_symbols
from ...normal_form.terms import difference
from ...ranges.exact_values import value_at, vanishes
from ...ranges.residue_classes import Classes, Conditions
from ...ranges.signs.linear_forms import Linear
from ...ranges.stretches import has_sum
from ...ranges.sum_reader import SumReader
from ...runtime.budget import checkpoint
from ...sequences.comparison import Comparison
from ...sequences.problem import SequenceProblem
from ...sequences.workspace import Workspace
from .chambers import Chamber, Scope, attempting, chambers, scope_of, substituted
from .polyhedra import Point, Polyhedron, solved

# Beyond these, a polyhedron is left unproved.
_MOST_DERIVATIONS, _MOST_SLICES = 80, 200
_MOST_SAMPLES, _LARGEST_SAMPLE = 12, 300


class _Part(NamedTuple):
    """The points of a ``region`` in some integers, through which ``values`` gives those of the question."""

    names: list[str]
    region: Polyhedron
    values: Mapping[str, Linear]

    def changed(self, names: Sequence[str], values: Mapping[str, Linear]) -> _Part:
        through = {name: value.substituted(values) for name, value in self.values.items()}
        return _Part(list(names), self.region.substituted(values), through)

    def where_zero(self, form: Linear) -> _Part:
        name, values = solved(form, self.names)
        return self.changed([own for own in self.names if own != name], values)


class Agreement:
    """``counterexamples`` collects the points at which both formulas were seen to have values, and different ones."""

    def __init__(self, left: Formula, right: Formula, names: Sequence[str]) -> None:
        self.sides, self.names = (with_hidden_arguments(left), with_hidden_arguments(right)), list(names)
        self.counterexamples: list[Point] = []
        self.derivations = 0
        self._reader: SumReader | None = None
        self._at: dict[tuple[int, ...], bool | None] = {}

    def holds_on(self, region: Polyhedron) -> bool:
        """Whether it is proved that both formulas have one value at each point."""
        return self._holds(_Part(self.names, region, {name: Linear.variable(name) for name in self.names}))

    def at(self, point: Point) -> bool | None:
        """Whether the formulas agree at a point; ``None`` if one has no value there, or if that is not decided."""
        key = tuple(point[name] for name in self.names)
        if key not in self._at:
            self._at[key] = None
            with attempting():
                known = self._reader.algebra.symbol_formulas if self._reader else []
                self._at[key] = with_symbols(partial(self._agrees, point), known)
            if self._at[key] is False:
                self.counterexamples.append(point)
        return self._at[key]

    def _agrees(self, point: Point, symbols: list[Formula]) -> bool | None:
        if self._reader is None or self._reader.algebra.symbol_formulas != symbols:
            self._reader = SumReader(self.sides, [], [], symbols)
        reader = self._reader
        return vanishes(
            reader, difference(*(value_at(reader, reader.new_region(), side, point) for side in self.sides))
        )

    def _holds(self, part: _Part) -> bool:
        checkpoint()
        if part.region.is_empty():
            return True
        for own in islice(part.region.points(part.names, 3), _MOST_SAMPLES):
            point = {name: int(value.at(own)) for name, value in part.values.items()}
            is_needed = not part.names or max(map(abs, point.values())) <= _LARGEST_SAMPLE
            if is_needed and not self.at(point):
                return False
        if not part.names:
            return True
        if (thinnest := part.region.thinnest()) is not None:
            form, values = thinnest
            is_few = values.stop - values.start <= _MOST_SLICES
            return is_few and all(self._holds(part.where_zero(form - value)) for value in values)
        scope = self._far_scope(part)
        if scope is None or scope.nonlinear_exceptions:
            return False
        rest = part.region.outside(scope.inequalities, scope.exceptions)
        return all(self._holds(part._replace(region=region)) for region in rest)

    def _far_scope(self, part: _Part) -> Scope | None:
        """Where one derivation proves that the formulas agree, if that leaves less to prove."""
        sides = [substituted(side, part.values) for side in self.sides]
        with attempting():
            for chamber in islice(chambers(part.region, part.names), 2):
                for method in (_by_normal_forms, partial(self._by_recurrence, part)):
                    if self.derivations >= _MOST_DERIVATIONS:
                        return None
                    self.derivations += 1
                    known = len(self.counterexamples)
                    with attempting():
                        scope = method(chamber, sides)
                        if scope is not None and not part.region.within(*scope.inequalities).is_empty():
                            return scope
                    if len(self.counterexamples) > known:
                        return None
        return None

    def _by_recurrence(self, part: _Part, chamber: Chamber, sides: Sequence[Formula]) -> Scope | None:
        problem, counted = chamber.problem(sides)
        own, n = part.changed(part.names, counted.old), Linear.variable(problem.name)
        # From here on, and with the other integers at least 0, all points lie in the region.
        begin = max([0, *(-(form.constant // step) for form in own.region.forms if (step := form.slope(problem.name)))])
        first, doubtful, scope = problem.run(partial(_compared, problem, int(begin)))
        if doubtful:
            across = [form for form in own.region.forms if not form.slope(problem.name)]
            scope = scope.joined(Scope([*across, *map(Linear.variable, part.names[1:])]))
            others = own._replace(region=Polyhedron(scope.inequalities))
            if not all(self._holds(others.where_zero(n - index)) for index in doubtful):
                return None
        return scope.joined(Scope([n - first])).substituted(counted.new)


def _by_normal_forms(chamber: Chamber, sides: Sequence[Formula]) -> Scope | None:
    # Each side is read alone: in their difference, two calls with no value would cancel.
    def are_equal(classes: Classes, pair: Formula) -> bool:
        left, right = map(classes.read, pair.args)
        return not any(classes.algebra.simplified(difference(left[r], right[r])) for r in left)

    agree, scope = chamber.on_normal_forms(Formula(LIST, tuple(sides)), are_equal)
    return scope if agree else None


def _compared(problem: SequenceProblem, begin: int, workspace: Workspace) -> tuple[int, list[int], Scope]:
    """An index from which the sequences agree, provided that they do at some indices, and in a scope of the others."""
    left, right = (workspace.sequence(problem.counted(formula)) for formula in problem.formulas)
    comparison = Comparison(left.recurrent, right.recurrent, left.value, right.value)
    workspace.rely_on(*comparison.sides, comparison.common)
    first = max(begin, comparison.common.start)

    def is_settled(n: int) -> bool:
        try:
            gap = comparison.difference(n)
        except UndefinedSumError:
            return False
        return not any(map(has_sum, gap)) and bool(vanishes(workspace.reader, gap))

    doubtful = [n for n in comparison.decisive(first) if not is_settled(n)]
    region = workspace.region
    return first, doubtful, scope_of(workspace.reader, Conditions(region.inequalities, region.exceptions))
