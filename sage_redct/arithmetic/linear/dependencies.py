"""Linear relations among rows that arrive one at a time."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

from ...runtime.budget import checkpoint
from ..polynomials import Polynomial
from .rows import Row, cross_multiplied, primitive
from .sampled_dependencies import SampledDependencies

_VALUE, _LABEL = 0, 1
# The number of terms in one row of the echelon form above which sampling is the faster method.
SAMPLE_ABOVE = 100


class Dependencies:
    """
    The span of labelled rows, which can say how a further row depends on them.

    Small rows are eliminated as they arrive. Once they have grown, ``SampledDependencies`` takes over.
    """

    def __init__(self) -> None:
        self._rows: list[tuple[Hashable, Row]] = []
        self._echelon: list[tuple[Hashable, dict[Any, Polynomial]]] = []
        self._sampled: SampledDependencies | None = None

    def relation(self, label: Hashable, row: Row) -> dict[Any, Polynomial] | None:
        """
        Coprime polynomials ``c`` by label with ``sum(c*row) = 0``, in which this row takes part.

        If there are none, the row joins the span and the result is ``None``.
        """
        if self._sampled is not None:
            return self._sampled.relation(label, row)
        entries: dict[Any, Polynomial] = {(_VALUE, key): entry for key, entry in row.entries.items()}
        entries[_LABEL, label] = row.denominator
        for pivot, pivot_row in self._echelon:
            if pivot in entries:
                checkpoint()
                entries, _ = primitive(cross_multiplied(entries, pivot_row, pivot)[0])
        remaining = [key for key in entries if key[0] == _VALUE]
        if not remaining:
            return {key: entry for (_, key), entry in primitive(entries)[0].items()}
        self._echelon.append((min(remaining, key=lambda key: len(entries[key])), entries))
        self._rows.append((label, row))
        if sum(map(len, entries.values())) > SAMPLE_ABOVE:
            self._sampled = SampledDependencies(self._rows)
        return None
