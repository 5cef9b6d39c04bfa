"""The conditions that carry a result for generic symbols over to integers."""

from __future__ import annotations

from typing import Any

from ..errors import UnsupportedError
from ..formulas.formula import ZERO, Formula
from ..ranges.signs.linear_forms import Linear
from .integer_symbols import IntegerSymbols
from .lattice.continuity import Continuity
from .lattice.polyhedra import Polyhedron
from .lattice.term_poles import TermPoles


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
    provisos = breaks.provisos([*known, *moving]) if is_needed else []
    poles = TermPoles(total, symbols.declared, known).conditions([*known, *moving], breaks.poles)
    return list({str(own): own for own in (*provisos, *poles)}.values())
