"""A closed form for generic symbols, claimed at those of their integer values at which it is right."""

from __future__ import annotations

from collections.abc import Sequence
from operator import ne
from typing import NamedTuple

from ...formulas.formula import Formula, call, multiply, power, symbol
from ...formulas.sage_bridge import to_sage
from ...proofs.lattice.chambers import Scope, attempting
from ...proofs.lattice.polyhedra import Polyhedron
from ...proofs.lattice.relations import relations_of
from ...ranges.linear_forms import Linear
from ..several.case import Case
from .continuity import Breaks, Continuity
from .respelling import respelt


class Extension(NamedTuple):
    """A case whose provisos keep it from the integers where it may fail, and the natural numbers that they leave out."""

    case: Case
    left_out: list[Polyhedron]


def extended(total: Formula, case: Case, integers: Sequence[str], meant: Sequence[str]) -> Extension:
    continuity, options = Continuity(integers, meant, case.region), [case.formula]
    with attempting():
        options.append(respelt(case.formula, integers, meant, case.region))

    def cost(option: tuple[Formula, Breaks]) -> tuple[int, int, int, int]:
        formula, breaks = option
        return (
            len(breaks.unsettled),
            len(breaks.poles) + len(breaks.zeros),
            str(formula).count("gamma"),
            len(str(formula)),
        )

    formula, breaks = min(((option, continuity.breaks(total, option)) for option in options), key=cost)
    provisos = [
        *(ne(to_sage(call("sin", multiply(call("pi"), symbol(name)))), 0) for name in breaks.unsettled),
        *(ne(to_sage(power(call("gamma", (form + 1).formula()), -1)), 0) for form in breaks.poles),
        *relations_of(Scope(exceptions=breaks.zeros), [*integers, *meant]),
    ]
    naturals = case.region.within(*map(Linear.variable, meant))
    left_out = [naturals] if breaks.unsettled else naturals.outside(breaks.poles, breaks.zeros)
    return Extension(Case(formula, case.scope, provisos), left_out)
