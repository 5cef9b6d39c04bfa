"""The proof that a sum of differences, whose terms satisfy no recurrence, has the value that a user gives."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage.rings.integer import Integer

from ...formulas.formula import NUMBER, SUM, Formula, add, negative
from ...formulas.sage_bridge import as_formula, to_sage
from ...proofs.lattice.chambers import attempting
from ...proofs.of_sequences import SequenceProof
from ...ranges.sum_reader import depth, is_series
from .telescoping import telescoped


def by_telescoping(sides: Sequence[Formula], name: str, start: Any) -> SequenceProof | None:
    """``None`` unless one side is such a sum, and the other is its value, as it stands or multiplied out."""
    (other, total), first = sorted(sides, key=depth), as_formula(0 if start is None else start)
    if total.head != SUM or is_series(total) or depth(other) or first.head != NUMBER or first.args[0].denominator > 1:
        return None
    with attempting():
        claim, begin = telescoped(total), Integer(int(first.args[0]))
        if claim is None or claim.variable != name or claim.conditions or claim.start > begin:
            return None
        if to_sage(add(claim.formula, negative(other)), [name]).expand().is_trivial_zero():
            return SequenceProof(name, begin, [], [], None, [], evaluated=[(total, claim.formula)], is_telescoped=True)
    return None
