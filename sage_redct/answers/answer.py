"""All that is said in answer to a question about a sum."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..formulas.claims import Claim
from ..sequences.problem import SequenceProblem


class Answer(NamedTuple):
    """
    The main ``claim``, with ``others`` for further cases and ``notes`` in words.

    With no claim, the sum is shown with its recurrence in ``variable``, or with its equations if that is ``None``;
    without ``has_relations`` it is shown alone.
    ``integers`` are the symbols that were read as integers, and ``problem`` may hold that recurrence already.
    """

    claim: Claim | None
    others: Sequence[Claim] = ()
    variable: str | None = None
    integers: Sequence[str] = ()
    notes: Sequence[str] = ()
    has_relations: bool = True
    problem: SequenceProblem | None = None
