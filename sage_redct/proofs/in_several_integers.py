"""
Identities between sequences that hold further integers.

One recurrence proves them where the variable is large beside those. The rest of the region that is asked for is settled
by ``Agreement``, and what that leaves is searched for a counterexample.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial
from itertools import islice, product
from operator import itemgetter
from typing import Any

from sage.rings.integer import Integer

from ..errors import InputError, UnsupportedError
from ..formulas.formula import Formula, number, replaced
from ..formulas.sage_bridge import as_formula, to_sage
from ..ranges.residue_classes import Conditions
from ..ranges.signs.linear_forms import Linear, linear_form
from ..ranges.sum_reader import bound_symbols
from ..runtime.budget import limits
from ..sequences.problem import SequenceProblem
from ..sequences.workspace import Workspace
from .admissible import admits
from .integer_symbols import assumed_inequalities
from .lattice.agreement import Agreement
from .lattice.chambers import Scope, attempting, scope_of
from .lattice.nonempty_ranges import from_zero, nonempty_ranges, preferring
from .lattice.polyhedra import Point, Polyhedron
from .lattice.relations import relations_of
from .lattice.widening import widened
from .of_sequences import SequenceProof, SequenceRefutation, compare_sequences

_BREADTH, _MOST_POINTS = 4, 64
_FAR = 10**9


class SeveralIntegers:
    """The first of the ``names`` is the variable. No negative value is meant for the ``naturals``."""

    def __init__(self, sides: Sequence[Formula], names: Sequence[str], start: Any, naturals: Sequence[str]) -> None:
        self._sides, self._names, self._naturals = list(sides), list(names), list(naturals)
        self._variable, self._agreement = names[0], Agreement(sides[0], sides[1], names)
        self._is_start_given, nonempty = start is not None, nonempty_ranges(sides)
        shrinks = start is None and any(form.slope(self._variable) < 0 for form in nonempty.forms)
        # A range that shrinks as the variable grows is proved along an integer that lengthens it.
        first, *others = dict.fromkeys([*(bound_symbols(sides) if shrinks else ()), *names])
        self._problem = SequenceProblem(sides, first, others)
        self._start = Linear() if shrinks else self._default_start() if start is None else self._given(start)
        asked = Polyhedron([Linear.variable(self._variable) - self._start, *map(Linear.variable, naturals)])
        self._asked = preferring(asked, from_zero(nonempty).forms if shrinks else [])
        self._usual = preferring(self._asked, [*assumed_inequalities(names), *map(Linear.variable, names[1:])])
        if first == self._variable:
            self._problem.reach(self._start)

    def _default_start(self) -> Linear:
        in_bounds = bound_symbols(self._sides)
        start = Linear(tuple(pair for pair in self._problem.origin_form.slopes if pair[0] in in_bounds))
        assumed = Polyhedron(assumed_inequalities(self._names))
        is_ruled_out = assumed.is_wide() and not assumed.within(Linear.variable(self._variable) - start).is_wide()
        return Linear() if is_ruled_out else start

    def _given(self, start: Any) -> Linear:
        form = linear_form(as_formula(start, self._names))
        if form is None or not form.is_whole() or not set(form.names) <= set(self._names[1:]):
            raise InputError(
                f"start must be an integer, or integer-linear in {', '.join(self._names[1:])}, not {start!r}"
            )
        return form

    def decided(self) -> SequenceProof | SequenceRefutation:
        problem = self._problem
        origin = problem.origin_form
        is_parallel = problem.name == self._variable and origin.slopes == self._start.slopes
        if not is_parallel and (refutation := self._refutation_in([self._usual])):
            return refutation
        begin = int(self._start.constant) if is_parallel else 0
        try:
            evidence = problem.run(partial(compare_sequences, problem, begin))
            if isinstance(evidence, SequenceRefutation):
                self._require_admissible(evidence)
        except UnsupportedError:
            # Its initial values may be identities in the other integers, and it may only fail where it is not claimed.
            if self._agreement.holds_on(self._usual):
                scope = Scope(self._usual.forms)
                return self._proof(SequenceProof(self._variable, None, [], [], None, []), scope, scope)
            if refutation := self._refutation_in([self._usual]):
                return refutation
            raise
        if isinstance(evidence, SequenceRefutation):
            return evidence
        n = Linear.variable(problem.name)
        proved = Scope([n - origin - begin]).joined(problem.run(_others_scope))
        scope = widened(proved, self._asked, self._agreement.holds_on)
        left_out = self._usual.outside(scope.inequalities, scope.exceptions)
        if left_out and (refutation := self._refutation_in(left_out) or self._at_small_values(scope)):
            return refutation
        return self._proof(evidence, scope, proved)

    def _require_admissible(self, refutation: SequenceRefutation) -> None:
        """One that leaves the other integers free speaks of large ones, each far above the next."""
        others, index = self._problem.integers[:0:-1], linear_form(as_formula(refutation.index)) or Linear()
        is_judged_later = refutation.variable == self._variable and not index.slopes
        exempt = self._variable if self._is_start_given or is_judged_later else None
        for parities in product((0, 1), repeat=len(others)):
            point = {name: _FAR ** (i + 1) + odd for i, (name, odd) in enumerate(zip(others, parities))}
            point = {**dict.fromkeys(self._names, _FAR), **point, refutation.variable: int(index.at(point))}
            if admits(point, exempt):
                return
        raise UnsupportedError(
            f"the identity is false for large {', '.join(others)}, and is not decided under Sage's assumptions"
        )

    def _is_meant(self, point: Point) -> bool:
        return self._usual.contains(point) and admits(point, self._variable)

    def is_false_at(self, index: Any) -> bool:
        """Whether the sides are seen to differ at one value of the variable, for some small values of the others."""
        form = linear_form(as_formula(index))
        if form is None:
            return False
        line = Linear.variable(self._variable) - form
        points = islice(self._usual.within(line, -line).points(self._names, _BREADTH), _MOST_POINTS)
        return any(self._is_meant(point) and self._agreement.at(point) is False for point in points)

    def _proof(self, evidence: SequenceProof, scope: Scope, proved: Scope) -> SequenceProof:
        n = Linear.variable(self._variable)
        lowest = n - self._start
        others = [form for form in scope.inequalities if form != lowest]
        if self._is_start_given and (cuts := [form for form in others if form.slope(self._variable)]):
            where = ", ".join(map(str, relations_of(Scope(cuts), self._names)))
            raise UnsupportedError(
                f"the identity is only proved for {where}; elsewhere a side has no value, or nothing is decided"
            )
        start = to_sage(self._start.formula()) if self._start.slopes else Integer(int(self._start.constant))
        implied = [form for form in map(Linear.variable, self._naturals) if form not in others]
        is_widened = bool(Polyhedron(scope.inequalities).outside(proved.inequalities, proved.exceptions))
        return evidence._replace(
            variable=self._variable,
            start=start,
            conditions=relations_of(scope._replace(inequalities=[*others, *implied]), self._names),
            integers=self._names,
            naturals=self._naturals,
            is_start_assumed=bool(self._start.slopes) and not self._is_start_given,
            along=evidence.variable,
            shown_for=relations_of(proved, [evidence.variable, *self._names]) if is_widened else [],
        )

    def _refutation_in(self, regions: Iterable[Polyhedron]) -> SequenceRefutation | None:
        for region in regions:
            allowed = (point for point in region.points(self._names, _BREADTH) if admits(point, self._variable))
            near = sorted(islice(allowed, _MOST_POINTS), key=itemgetter(*self._names))
            if all(self._agreement.at(point) is not False for point in near) and region is not self._usual:
                self._agreement.holds_on(region)
        points = sorted(filter(self._is_meant, self._agreement.counterexamples), key=itemgetter(*self._names))
        return next(filter(None, (self._with_values(point, point[self._variable]) for point in points)), None)

    def _at_small_values(self, scope: Scope) -> SequenceRefutation | None:
        """With one more integer, each of its natural values that a proof leaves out is a sequence of its own."""
        if len(self._names) > 2:
            return None
        other = self._names[1]
        for form in scope.inequalities:
            if form.slopes == ((other, 1),):
                limits.check("degree", -int(form.constant), "the number of values of a bound to check one by one")
                for point in ({other: value} for value in range(-int(form.constant))):
                    found = self._with_values(point, int(self._start.at(point)))
                    if found and self._is_meant({**point, self._variable: int(found.index)}):
                        return found
        return None

    def _with_values(self, point: Point, begin: int) -> SequenceRefutation | None:
        fixed = tuple((name, point[name]) for name in self._names[1:])
        sides = [replaced(side, {name: number(value) for name, value in fixed}) for side in self._sides]
        with attempting():
            problem = SequenceProblem(sides, self._variable)
            found = problem.run(partial(compare_sequences, problem, begin))
            return found._replace(fixed=fixed) if isinstance(found, SequenceRefutation) else None
        return None


def _others_scope(workspace: Workspace) -> Scope:
    return scope_of(workspace.reader, Conditions(workspace.region.inequalities, workspace.region.exceptions))
