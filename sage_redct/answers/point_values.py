"""The exact value of a sum whose bounds have become numbers."""

from __future__ import annotations

from ..formulas.formula import Formula
from ..normal_form.reader import with_hidden_arguments
from ..sequences.fixed_ranges import fixed_value


def value_of(formula: Formula) -> Formula:
    return fixed_value(with_hidden_arguments(formula))
