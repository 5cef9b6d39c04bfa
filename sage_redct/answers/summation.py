"""What ``summation`` says of a sum."""

from __future__ import annotations

from collections.abc import Sequence

from ..errors import UndefinedSumError, UnsupportedError
from ..formulas.claims import Claim
from ..formulas.formula import Formula, free_symbols
from ..normal_form.reader import with_hidden_arguments
from ..ranges.sum_reader import InfiniteSupportError, bound_symbols, is_series, sums_in
from ..series.mixed_equations import find_equations
from ..summands.roles import default_generators
from .answer import Answer
from .closed_forms import closed_form_for
from .point_values import value_of

__all__ = ["Answer", "answer_for"]


def answer_for(formula: Formula, integers: Sequence[str] | None) -> Answer:
    complete = with_hidden_arguments(formula)
    names = bound_symbols([complete])[:1]
    if not names and not is_series(complete):
        return Answer(Claim(value_of(formula)))
    generators = default_generators(
        complete, {node.args[1].args[0] for node in sums_in(complete)} - free_symbols(complete)
    )
    for name in names or [name[1:] for name in generators if name[0] == "S"]:
        try:
            return closed_form_for(formula, name, integers)
        except (UnsupportedError, UndefinedSumError) as error:
            if names and not isinstance(error, InfiniteSupportError):
                raise
    found = find_equations(formula, generators)
    if len(found.equations) == 1 and not found.assumptions:
        ((operator, rhs),) = found.equations
        if operator.terms == {operator.ring.unit: operator.ring.field.one}:
            return Answer(Claim(rhs, None, None, found.conditions, found.integers), integers=found.integers)
    return Answer(None, integers=found.integers)
