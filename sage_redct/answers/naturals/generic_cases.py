"""A closed form for generic symbols, claimed at those of their integer values at which it is right."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from ...errors import UnsupportedError
from ...formulas.formula import ZERO, Formula
from ...proofs.integer_symbols import IntegerSymbols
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


def provisos_for(total: Formula, symbols: IntegerSymbols, closed: Formula | None = None) -> list[Any]:
    """
    What keeps a result for generic symbols from the integers where it may fail, if they were declared or meant as such.

    Of equations, which have no ``closed`` form, nothing is said for meant symbols unless they may fail at natural numbers.
    """
    known, moving = symbols.known, [*symbols.declared, *symbols.meant]
    if not moving:
        return []
    breaks = Continuity(known, moving, Polyhedron([])).breaks(total, closed or ZERO)
    naturals = Polyhedron(list(map(Linear.variable, [*known, *moving])))
    if lost := [name for name in symbols.declared if name in breaks.unsettled]:
        raise UnsupportedError(f"what was found for generic {lost[0]} may fail at each integer; give {lost[0]} a value")
    is_needed = symbols.declared or closed is not None or breaks.within(naturals)
    return breaks.provisos([*known, *moving]) if is_needed else []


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
