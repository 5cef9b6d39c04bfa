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
from ...ranges.signs.linear_forms import Linear, linear_form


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
    if (
        formula.head == "binomial"
        and (top := linear_form(formula.args[0]))
        and (bottom := linear_form(formula.args[1]))
        and bottom.is_whole()
        and set(bottom.names) <= set(names)
    ):
        reflected = bottom - top - 1
        if _may_be_misread(top, bottom, region, names) and not _may_be_misread(reflected, bottom, region, names):
            return multiply(power(MINUS_ONE, formula.args[1]), call("binomial", reflected.formula(), formula.args[1]))
    # Sage gives 0 for the reciprocal of gamma at a pole, but refuses that of a factorial.
    if is_reciprocal(formula) and formula.args[0].head == "factorial":
        form = linear_form(formula.args[0].args[0])
        if form and form.is_whole() and set(form.names) <= set(names) and not region.implies(form):
            return Formula(POWER, (call("gamma", (form + 1).formula()), formula.args[1]))
    if is_reciprocal(formula) and formula.args[0].head == "binomial":
        below = _fit_for_sage(formula.args[0], region, names)
        if below.head == MULTIPLY and formula.args[1] == MINUS_ONE:  # its sign may cancel one above
            return multiply(below.args[0], power(below.args[1], -1))
    if formula.head != MULTIPLY:
        return Formula(formula.head, tuple(_fit_for_sage(arg, region, names) for arg in formula.args))
    # Where a factor is 0, the value of a binomial beside it does not matter.
    forms = (form for arg in formula.args if (form := linear_form(arg)) and form.is_whole())
    nonzero = region.within(*(own - 1 for own in forms if set(own.names) <= set(names) and region.implies(own)))
    product = multiply(
        *(_fit_for_sage(arg, nonzero if arg.head == "binomial" else region, names) for arg in formula.args)
    )
    factors = list(product.args) if product.head == MULTIPLY else [product]
    for sign in {own for own in factors if own.head == POWER and own.args[0] == MINUS_ONE and factors.count(own) == 2}:
        if (form := linear_form(sign.args[1])) and form.is_whole() and set(form.names) <= set(names):
            factors = [own for own in factors if own != sign]
    return multiply(*factors)


def _may_be_misread(top: Linear, bottom: Linear, region: Polyhedron, names: Sequence[str]) -> bool:
    """
    Whether a binomial can go wrong as its symbols get values one by one, natural ones for those that are generic.

    Once the gap between top and bottom is a number, Sage puts it for the bottom. That is wrong for a negative top.
    """
    gap = top - bottom
    naturals = region.within(*(Linear.variable(name) for name in top.names if name not in names))
    is_never_whole = Linear(top.slopes).is_whole() and not top.is_whole()
    is_exposed = bool(gap.slopes) and not set(bottom.names) <= set(gap.names)
    return is_exposed and not is_never_whole and not naturals.implies(top)
