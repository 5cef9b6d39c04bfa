"""The conditions on the integers of a claim that the others imply, or contradict."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from typing import Any

from sage.rings.integer import Integer

from ...formulas.claims import Claim
from ...formulas.formula import is_reciprocal
from ...formulas.result_formulas import formula_of
from ...proofs.integer_symbols import inequalities_among
from ...proofs.lattice.polyhedra import Polyhedron
from ...ranges.signs.linear_forms import Linear, linear_form
from ..claim_algebra import all_conditions, all_integers


def has_no_integers(claim: Claim, others: Sequence[str] = ()) -> bool:
    return Polyhedron(inequalities_among(all_conditions(claim), [*claim.integers, *others])).is_empty()


def without_implied(claim: Claim) -> Claim:
    if len(all_conditions(claim)) < 2 or not (names := all_integers(claim)):
        return claim
    if claim.variable is not None and isinstance(claim.start, (int, Integer)):
        forms = (form.tight() for form in inequalities_among(claim.conditions, names))
        lowest = (-form.constant for form in forms if form.slopes == ((claim.variable, 1),))
        claim = claim._replace(start=Integer(max([int(claim.start), *lowest])))
    for relation in reversed(claim.conditions):
        rest = claim._replace(conditions=[own for own in claim.conditions if own is not relation])
        if _is_implied(relation, names, Polyhedron(inequalities_among(all_conditions(rest), names))):
            claim = rest
    return claim


def _is_implied(relation: Any, names: list[str], region: Polyhedron) -> bool:
    if relation.operator() is not operator.ne:
        return any(map(region.implies, inequalities_among([relation], names)))
    gap = formula_of(relation.lhs() - relation.rhs())
    is_gamma = is_reciprocal(gap) and gap.args[0].head == "gamma" and len(gap.args[0].args) == 1
    form: Linear | None = linear_form(gap.args[0].args[0] if is_gamma else gap)
    if form is None or not form.slopes or not set(form.names) <= set(names):
        return False
    return region.within(*([-form] if is_gamma else [form, -form])).is_empty()
