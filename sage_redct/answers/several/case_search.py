"""
The closed forms of a sum in several integers.

The main one is found far out, where the ranges have terms and the integers are natural numbers, and is then widened as
far as it can be proved. What it leaves of that region gets cases of its own.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from ...errors import UndefinedSumError
from ...formulas.formula import (
    NUMBER,
    ONE,
    SUM,
    SYMBOL,
    ZERO,
    Formula,
    add,
    call,
    is_reciprocal,
    multiply,
    negative,
    symbol,
)
from ...formulas.sage_bridge import as_formula, to_sage
from ...proofs.integer_symbols import assumed_inequalities, has_kinks
from ...proofs.lattice.agreement import Agreement
from ...proofs.lattice.chambers import Scope, attempting, substituted
from ...proofs.lattice.nonempty_ranges import from_zero, nonempty_ranges, preferring
from ...proofs.lattice.polyhedra import Polyhedron
from ...proofs.lattice.relations import two_sides
from ...proofs.lattice.widening import Test, widened
from ...ranges.signs.linear_forms import Linear, linear_form
from ...runtime.budget import allowance
from ...sequences.fixed_ranges import unused_name
from .case import Case
from .far_forms import some_case, tidied

_MOST_CASES = 6
# A step that only makes an answer wider is given up after this much processor time.
_SECONDS_FOR_A_STEP = 4


class Cases(NamedTuple):
    """The main case comes first. They are complete if they leave out no natural numbers at which the sum has terms."""

    cases: list[Case]
    is_complete: bool


class CaseSearch:
    """``names`` are all integers, and ``naturals`` those of them for which no negative value is meant."""

    def __init__(self, formula: Formula, names: Sequence[str], naturals: Sequence[str] = ()) -> None:
        self.formula, self.names = formula, list(names)
        nonempty, lowest = nonempty_ranges([formula]), [Linear.variable(name) for name in naturals]
        self._limit = preferring(from_zero(nonempty), lowest)
        meant, signs = [*lowest, *assumed_inequalities(names)], [Linear.variable(name) for name in reversed(names)]
        self._far = preferring(nonempty, [*meant, *signs])
        # The points that people will try. They may form a strip, as for a sum from n to 10.
        self.usual = nonempty
        for form in meant if has_kinks(formula) else [*meant, *signs]:
            if not self.usual.within(form).is_empty():
                self.usual = self.usual.within(form)

    def found(self, may_give_up: bool) -> Cases:
        main = self._with_free_end() if self.usual.thinnest() else None
        try:
            main = main or some_case(self.formula, self.names, self._far, may_give_up)
        except UndefinedSumError:
            # Where the natural numbers form a strip, the far region is that of the negative ones.
            if not self.usual.thinnest() or not self._has_a_value():
                raise
        if main is None:
            return Cases([], False)
        main = self._with_deltas(self._widened(main, self._limit))
        others = self.covering(self.usual.outside(main.scope.inequalities, main.scope.exceptions))
        return Cases([main, *others.cases], others.is_complete)

    def _has_a_value(self) -> bool:
        itself = Agreement(self.formula, self.formula, self.names)
        return any(map(itself.at, islice(self.usual.points(self.names, 8), 32)))

    def covering(self, regions: Sequence[Polyhedron]) -> Cases:
        """Cases for some polyhedra, but for those parts in which the sum has no value."""
        pending, cases, is_complete = list(regions), list[Case](), True
        for _ in range(2 * _MOST_CASES):
            if not pending or len(cases) == _MOST_CASES:
                break
            region, case, is_undefined = pending.pop(0), None, False
            with attempting(), allowance(_SECONDS_FOR_A_STEP):
                try:
                    case = some_case(self.formula, self.names, region)
                except UndefinedSumError:
                    is_undefined = True
            if case is None:
                is_complete = is_complete and is_undefined
                continue
            case = self._widened(case, self.usual)
            cases.append(case)
            scope = case.scope
            pending = [
                rest for part in (region, *pending) for rest in part.outside(scope.inequalities, scope.exceptions)
            ]
        return Cases(cases, is_complete and not pending)

    def _with_free_end(self) -> Case | None:
        """A sum from ``n`` to 10 is one from ``n`` to another integer, which leaves ``n`` free to be large and positive."""
        if self.formula.head != SUM:
            return None
        summand, index, lower, upper = self.formula.args
        name, end = unused_name(self.formula), linear_form(upper)
        if end is None or not end.is_whole():
            return None
        with attempting():
            general = Formula(SUM, (summand, index, lower, symbol(name)))
            names = [name, *self.names]
            case = some_case(general, names, CaseSearch(general, names)._far)
            if (
                case is not None
                and not self.usual.within(*(scope := case.scope.substituted({name: end})).inequalities).is_empty()
            ):
                return Case(as_formula(to_sage(tidied(case.formula, {name: end}), self.names)), scope)
        return None

    def _widened(self, case: Case, limit: Polyhedron) -> Case:
        with attempting(), allowance(_SECONDS_FOR_A_STEP):
            return case._replace(scope=widened(case.scope, limit, self._test(case.formula)))
        return case._replace(scope=widened(case.scope, limit, Polyhedron.is_empty))

    def _test(self, formula: Formula) -> Test:
        """Whether the sum equals a formula, as Sage holds it, on a polyhedron on which Sage can evaluate that."""
        expression = to_sage(formula, self.names)
        with attempting():
            formula = as_formula(expression)
        agreement = Agreement(self.formula, formula, self.names)
        regular = [form for form in _away_from_poles(formula) if set(form.names) <= set(self.names)]

        def evaluates(region: Polyhedron) -> bool:
            for point in islice(region.points(self.names, 2), 4):
                with attempting():
                    to_sage(_by_gamma(substituted(formula, {x: Linear((), value) for x, value in point.items()})))
                    continue
                return False
            return True

        return lambda region: all(map(region.implies, regular)) and agreement.holds_on(region) and evaluates(region)

    def _with_deltas(self, case: Case) -> Case:
        """One formula in place of exceptions, as for the sums that say that two families are orthogonal."""
        borders = [form for form in case.scope.inequalities if len(form.slopes) > 1 and not self.usual.implies(form)]
        borders = borders if case.formula == ZERO else []
        lines = [*case.scope.exceptions, *(form + 1 for form in borders)]
        if not lines or case.scope.nonlinear_exceptions or len(self.names) == 1:
            return case
        region = self.usual.within(*(form + int(form in borders) for form in case.scope.inequalities))
        gap, terms = add(self.formula, negative(case.formula)), [case.formula]
        with attempting():
            for form in lines:
                if (correction := some_case(gap, self.names, region.within(form, -form))) is None:
                    return case
                terms.append(multiply(correction.formula, call("kronecker_delta", *two_sides(form, self.names)[:2])))
            if self._test(add(*terms))(region):
                return self._widened(Case(add(*terms), Scope(region.forms)), self._limit)
        return case


def _away_from_poles(formula: Formula) -> Iterator[Linear]:
    """The conditions under which no gamma in a numerator has a pole. Sage does not let another one cancel it."""
    if formula.head in (NUMBER, SYMBOL) or (is_reciprocal(formula) and formula.args[0].head in ("gamma", "factorial")):
        return
    if formula.head in ("gamma", "factorial") and (form := linear_form(formula.args[0])) and form.is_whole():
        yield form - int(formula.head == "gamma")
    for arg in formula.args:
        yield from _away_from_poles(arg)


def _by_gamma(formula: Formula) -> Formula:
    """With each factorial as a gamma, which is how a claim writes it in a denominator that may have a pole."""
    if formula.head in (NUMBER, SYMBOL):
        return formula
    args = tuple(map(_by_gamma, formula.args))
    return call("gamma", add(args[0], ONE)) if formula.head == "factorial" else Formula(formula.head, args)
