"""A formula with the integers for which it is proved, on its way to a claim."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from sage.rings.integer import Integer

from ...formulas.claims import Claim
from ...formulas.formula import (
    MINUS_ONE,
    MULTIPLY,
    NUMBER,
    POWER,
    SYMBOL,
    Formula,
    call,
    is_reciprocal,
    multiply,
    power,
)
from ...formulas.sage_bridge import to_sage
from ...proofs.lattice.chambers import Scope
from ...proofs.lattice.polyhedra import Polyhedron
from ...proofs.lattice.relations import relations_of
from ...ranges.linear_forms import Linear, linear_form


class Case(NamedTuple):
    """``provisos`` are Sage relations in the generic symbols."""

    formula: Formula
    scope: Scope
    provisos: Sequence[Any] = ()

    @property
    def region(self) -> Polyhedron:
        return Polyhedron(self.scope.inequalities)

    def claim(self, names: Sequence[str], variables: Sequence[str]) -> Claim:
        """Its variable is the first of ``variables`` that the conditions bound from below, and not from above."""
        forms, variable, start = self.region.forms, None, None
        for name in variables:
            lower = [form for form in forms if form.slope(name) == 1]
            if lower and all(form.slope(name) >= 0 for form in forms):
                form = max(lower, key=lambda own: len(own.slopes))
                forms.remove(form)
                origin = Linear.variable(name) - form
                variable, start = name, to_sage(origin.formula()) if origin.slopes else Integer(int(origin.constant))
                break
        conditions = [*relations_of(self.scope._replace(inequalities=forms), names), *self.provisos]
        return Claim(_fit_for_sage(self.formula, self.region, names), variable, start, conditions, names)


def _fit_for_sage(formula: Formula, region: Polyhedron, names: Sequence[str]) -> Formula:
    if formula.head in (NUMBER, SYMBOL):
        return formula
    # Sage takes binomial(n - 3, n) for 0, so the symbol of the bottom must leave such a top.
    if (
        formula.head == "binomial"
        and (top := linear_form(formula.args[0]))
        and (bottom := linear_form(formula.args[1]))
    ):
        gap, is_count = bottom - top, bottom.is_whole() and bottom.slopes and set(bottom.names) <= set(names)
        may_fall = gap.slopes and all(c > 0 and name not in bottom.names for name, c in gap.slopes)
        if is_count and may_fall and not region.implies(top):
            return multiply(power(MINUS_ONE, formula.args[1]), call("binomial", (gap - 1).formula(), formula.args[1]))
    # Sage gives 0 for the reciprocal of gamma at a pole, but refuses that of a factorial.
    if is_reciprocal(formula) and formula.args[0].head == "factorial":
        form = linear_form(formula.args[0].args[0])
        if form and form.is_whole() and set(form.names) <= set(names) and not region.implies(form):
            return Formula(POWER, (call("gamma", (form + 1).formula()), formula.args[1]))
    args = tuple(_fit_for_sage(arg, region, names) for arg in formula.args)
    return multiply(*args) if formula.head == MULTIPLY else Formula(formula.head, args)
