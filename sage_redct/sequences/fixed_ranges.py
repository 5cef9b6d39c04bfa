"""The value of a sum whose bounds are numbers."""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from itertools import count

from ..errors import NotDFiniteError, UndefinedSumError, UnsupportedError
from ..formulas.formula import SUM, SYMBOL, Formula, replaced, subformulas, symbol
from ..formulas.sage_bridge import to_sage
from ..normal_form.symbols import with_symbols
from ..ranges.exact_values import value_at
from ..ranges.presentation import presented
from ..ranges.sum_reader import SumReader
from .closed_form_search import find_closed_form
from .problem import SequenceProblem

_MOST_TERMS_TO_ADD = 10000


def fixed_value(formula: Formula) -> Formula:
    return with_symbols(partial(_value, _by_closed_form(formula)))


def _by_closed_form(formula: Formula) -> Formula:
    """A sum over a long fixed range as its closed form in the upper bound, if it has one."""
    if formula.head != SUM:
        return formula
    summand, index, lower, upper = formula.args
    first, last = (to_sage(bound) for bound in (lower, upper))
    if not (first.is_integer() and last.is_integer() and last - first > _MOST_TERMS_TO_ADD):
        return formula
    taken = {node.args[0] for node in subformulas(formula) if node.head == SYMBOL}
    name = next(name for i in count() if (name := f"n{i}") not in taken)
    with suppress(UnsupportedError, UndefinedSumError, NotDFiniteError):
        general = Formula(SUM, (summand, index, lower, symbol(name)))
        found = SequenceProblem([general], name).run(lambda workspace: find_closed_form(workspace, general, general))
        if found is not None and found[1] <= last:
            return replaced(found[0], {name: upper})
    return formula


def _value(formula: Formula, symbols: list[Formula]) -> Formula:
    reader = SumReader([formula], [], [], symbols)
    return presented(reader, value_at(reader, reader.new_region(), formula, {}))
