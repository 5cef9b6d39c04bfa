"""An answer keeps clear of the regions in which a factor that it no longer shows has no value."""

from __future__ import annotations

from collections.abc import Sequence

from ...errors import UnsupportedError
from ...formulas.claims import Claim
from ...formulas.formula import Formula, brief
from ...series_values.lost_factors import with_lost_conditions
from ..answer import Answer


def off_lost_regions(formula: Formula, answer: Answer, integers: Sequence[str]) -> Answer:
    def kept(claim: Claim) -> Claim:
        if (found := with_lost_conditions(formula, claim, [*integers, *claim.integers])) is None:
            raise UnsupportedError(f"a factor in {brief(formula)} may be at a singular point, with no value")
        return found

    return answer._replace(claim=answer.claim and kept(answer.claim), others=list(map(kept, answer.others)))
