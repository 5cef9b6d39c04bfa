"""The conditions that carry a result for generic symbols over to integers."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..errors import UnsupportedError
from ..formulas.claims import distinct
from ..formulas.formula import LIST, ZERO, Formula, call
from ..formulas.q_calls import q_series_in
from ..ranges.signs.linear_forms import Linear
from .integer_symbols import IntegerSymbols
from .lattice.continuity import Continuity
from .lattice.fractional_jumps import off_fractional_jumps
from .lattice.polyhedra import Polyhedron
from .lattice.term_poles import TermPoles


def q_series_provisos(formula: Formula, integers: Sequence[str], known: Sequence[Linear] = ()) -> list[Any] | None:
    """The value of a q-series is one for generic symbols. ``None`` if it may fail at any of some ``integers``."""
    series = call(LIST, *q_series_in(formula))
    poles, breaks = TermPoles(series, integers), Continuity([], integers, Polyhedron([])).breaks(series)
    if poles.unsettled or breaks.unsettled:
        return None
    jumps = [form for form in breaks.poles if not Polyhedron(known).implies(form)]
    return [*breaks._replace(poles=jumps).provisos(integers), *poles.conditions(integers, [*known, *jumps])]


def doubtful_integers(total: Formula, symbols: IntegerSymbols) -> list[str]:
    """The declared symbols for which no provisos are found that give every term a value."""
    return sorted(TermPoles(total, symbols.declared, symbols.known).unsettled)


def fails_at_naturals(total: Formula, symbols: IntegerSymbols) -> bool:
    """Whether the generic reading may fail at natural values of the symbols that are meant as such."""
    naturals = Polyhedron(list(map(Linear.variable, [*symbols.known, *symbols.meant])))
    return bool(Continuity(symbols.known, symbols.meant, Polyhedron([])).breaks(total).within(naturals))


def provisos_for(total: Formula, symbols: IntegerSymbols, closed: Formula | None = None) -> list[Any]:
    """
    What keeps a result for generic symbols from the integers where it may fail, if they were declared or meant as such,
    and from the fractions at which a term jumps.

    ``closed`` is all that the result shows. Without it, nothing is said for meant symbols unless they may fail at natural numbers.
    """
    known, moving = symbols.known, [*symbols.declared, *symbols.meant]
    if not moving:
        return off_fractional_jumps(total, known, [])
    breaks = Continuity(known, moving, Polyhedron([])).breaks(total, closed or ZERO)
    naturals = Polyhedron(list(map(Linear.variable, [*known, *moving])))
    if lost := [name for name in symbols.declared if name in breaks.unsettled]:
        raise UnsupportedError(f"what was found for generic {lost[0]} may fail at each integer; give {lost[0]} a value")
    is_needed = symbols.declared or closed is not None or breaks.within(naturals)
    provisos = breaks.provisos([*known, *moving]) if is_needed else []
    poles = TermPoles(total, symbols.declared, known).conditions([*known, *moving], breaks.poles)
    found = distinct([*provisos, *poles])
    return off_fractional_jumps(total, [*known, *symbols.declared], found)
