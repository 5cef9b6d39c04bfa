"""A closed form for generic symbols, claimed at those of their integer values at which it is right."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ...formulas.formula import Formula
from ...proofs.lattice.chambers import attempting
from ...proofs.lattice.continuity import Breaks, Continuity
from ...proofs.lattice.polyhedra import Polyhedron
from ...ranges.signs.linear_forms import Linear
from ..several.case import Case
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
    naturals = case.region.within(*map(Linear.variable, meant))
    return Extension(Case(formula, case.scope, breaks.provisos([*integers, *meant])), breaks.within(naturals))
