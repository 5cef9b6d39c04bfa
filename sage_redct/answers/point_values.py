"""The exact value of a sum whose bounds have become numbers."""

from __future__ import annotations

from collections.abc import Sequence

from ..formulas.formula import Formula
from ..normal_form.reader import with_hidden_arguments
from ..proofs.integer_symbols import integer_symbols
from ..proofs.lattice.chambers import Scope, attempting
from ..ranges.sum_reader import is_series, sums_in
from ..sequences.fixed_ranges import fixed_range, fixed_value, term_by_term
from .closed_forms import REFUSALS
from .naturals.generic_cases import extended
from .several.case import Case

_MOST_TERMS_TO_SHOW = 30


def value_of(formula: Formula, integers: Sequence[str] | None = None) -> Formula:
    """It is right at all natural values of the other symbols too, as the terms are."""
    complete = with_hidden_arguments(formula)
    _, declared, meant = integer_symbols([formula], integers)
    if not (declared or meant) or is_series(formula):
        return fixed_value(complete)
    options = []
    with attempting():
        case = extended(formula, Case(fixed_value(complete), Scope()), [], [*declared, *meant]).case
        options += [] if case.provisos else [case.formula]
    indices = fixed_range(sums_in(formula)[0]) if sums_in(formula) else None
    if not options or (indices is not None and indices.stop - indices.start <= _MOST_TERMS_TO_SHOW):
        try:
            options.append(term_by_term(formula))
        except REFUSALS:
            if not options:
                return fixed_value(complete)
    return min(options, key=lambda option: len(str(option)))
