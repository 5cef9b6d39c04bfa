"""The values and right-hand sides of equations for generic symbols, spelt so that natural numbers may be put into them."""

from __future__ import annotations

from collections.abc import Sequence

from ...formulas.formula import ZERO, Formula, free_symbols
from ...proofs.lattice.chambers import attempting
from ...proofs.lattice.continuity import Continuity
from ...proofs.lattice.polyhedra import Polyhedron
from ...ranges.signs.linear_forms import Linear
from ...sequences.fixed_ranges import term_by_term
from .respelling import respelt


def fit_for_naturals(
    value: Formula, meant: Sequence[str], known: Sequence[str] = (), total: Formula | None = None
) -> Formula:
    """
    The same function, if possible without the poles at natural numbers that only its spelling has.

    The ``known`` symbols are integers. A ``total`` is a sum over a fixed range with this value, whose terms may serve.
    """
    if free_symbols(value).isdisjoint(meant):
        return value
    anywhere, naturals = Polyhedron([]), Polyhedron(map(Linear.variable, [*known, *meant]))

    def poles(formula: Formula) -> int:
        return len(Continuity(known, meant, anywhere).breaks(ZERO, formula).within(naturals))

    if poles(value):
        with attempting():
            value = min(value, respelt(value, known, meant, anywhere), key=poles)
        if total is not None and poles(value):
            with attempting():
                value = min(value, term_by_term(total), key=poles)
    return value
