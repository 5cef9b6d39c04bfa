"""The net under the evidence for a verdict."""

from __future__ import annotations

from collections.abc import Sequence

from ..formulas.formula import Formula, symbol
from ..formulas.sage_bridge import to_sage
from ..proofs.decision import Evidence
from ..proofs.of_sequences import SequenceProof, SequenceRefutation
from ..proofs.of_series import SeriesProof
from ..ranges.sum_reader import bound_symbols
from .net import check_identity, check_refutation


def check_evidence(sides: Sequence[Formula], evidence: Evidence, integers: Sequence[str] = ()) -> None:
    """``integers`` are the symbols that stand in no bound, and that the verdict takes for integers."""
    left, right = sides
    if isinstance(evidence, SequenceProof):
        check_identity(left, right, evidence.variable, evidence.start, evidence.conditions, integers)
    elif isinstance(evidence, SeriesProof):
        # The proof is by the expansions at 0, and says nothing beyond a cut.
        check_identity(left, right, conditions=[abs(to_sage(symbol(evidence.variable))) * 1000 < 1])
    elif isinstance(evidence, SequenceRefutation):
        place = {**dict(evidence.fixed), evidence.variable: evidence.index}
        # A refutation does not say for which values of further integers its own are right.
        if {*bound_symbols(sides), *integers} <= place.keys():
            check_refutation(left, right, place, evidence.values)
