"""The proof that a sum of differences, whose terms satisfy no recurrence, has the value that a user gives."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage.rings.integer import Integer

from ...formulas.formula import NUMBER, SUM, Formula, add, free_symbols, negative
from ...formulas.sage_bridge import as_formula, to_sage
from ...numerics.conditions import with_assumed, with_used_assumptions
from ...proofs.integer_symbols import integer_symbols
from ...proofs.lattice.chambers import attempting
from ...proofs.lattice.fractional_jumps import off_fractional_jumps
from ...proofs.of_sequences import SequenceProof
from ...ranges.sum_reader import depth, is_series
from .shapes import Shapes, UndecidedError
from .signs import Range
from .singularities import Singularities
from .telescoping import off_jumps, telescoped


def by_telescoping(
    sides: Sequence[Formula], name: str, start: Any, integers: Sequence[str] | None
) -> SequenceProof | None:
    """``None`` unless one side is such a sum, and the other is its value, as it stands or multiplied out."""
    (other, total), first = sorted(sides, key=depth), as_formula(0 if start is None else start)
    if total.head != SUM or is_series(total) or depth(other) or first.head != NUMBER or first.args[0].denominator > 1:
        return None
    with attempting():
        claim, begin = telescoped(total), Integer(int(first.args[0]))
        if claim is None or claim.variable != name or claim.conditions or claim.start > begin:
            return None
        is_equal = to_sage(add(claim.formula, negative(other)), [name]).expand().is_trivial_zero()
        if is_equal and _has_values(other, name, int(begin)):
            # Sage has written and multiplied out both sides under its assumptions.
            used = with_used_assumptions([], [total, other], [name])
            conditions = with_assumed(used, free_symbols(add(total, other)) - {name})
            _, declared, meant = integer_symbols(sides, integers, name)
            if (jumps := _off_all_jumps(total, other, name, meant)) is None:
                return None
            evaluated = [(total, claim.formula)]
            proof = SequenceProof(name, begin, [*conditions, *jumps], [], None, [], evaluated=evaluated)
            return proof._replace(generic=declared, is_telescoped=True)
    return None


def _off_all_jumps(total: Formula, other: Formula, name: str, meant: Sequence[str]) -> list[Any] | None:
    """Conditions that leave out the values of generic symbols at which a side is not what Sage has written for it."""
    if (claim := telescoped(total, meant=meant)) is None:
        return None
    written = off_jumps(Shapes(name, sorted(free_symbols(other) - {name})), other, meant)
    return off_fractional_jumps(add(total, other), [name], [*claim.conditions, *written])


def _has_values(formula: Formula, name: str, begin: int) -> bool:
    """Whether that is proved from an index on. Sage cancels poles as it compares."""
    shapes = Shapes(name, [*sorted(free_symbols(formula) - {name}), "#last"])
    last = shapes.field.generator("#last")
    span = Range(shapes, shapes.field(begin), last, last.variables())
    try:
        Singularities(span).require_defined(formula)
    except UndecidedError:
        return False
    return not (span.naturals or span.conditions)
