"""The value of a sum whose bounds are numbers."""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from itertools import count

from sage.rings.rational_field import QQ

from ..errors import InputError, NotDFiniteError, NoTelescoperError, UndefinedSumError, UnsupportedError
from ..formulas.formula import (
    NUMBER,
    SUM,
    SYMBOL,
    Formula,
    add,
    brief,
    free_symbols,
    number,
    replaced,
    subformulas,
    symbol,
)
from ..formulas.sage_bridge import as_formula, to_sage
from ..normal_form.symbols import with_symbols
from ..normal_form.writer import written
from ..ranges.exact_values import value_at
from ..ranges.linear_forms import linear_form
from ..ranges.presentation import presented
from ..ranges.sum_reader import SumReader, depth, is_series
from ..runtime.budget import checkpoint, limits
from .closed_form_search import find_closed_form
from .problem import SequenceProblem
from .workspace import Workspace

_MOST_TERMS_TO_ADD = 2000


def unused_name(formula: Formula) -> str:
    taken = {node.args[0] for node in subformulas(formula) if node.head == SYMBOL}
    return next(name for i in count() if (name := f"n{i}") not in taken)


def fixed_value(formula: Formula) -> Formula:
    if formula.head == SUM and (value := _by_sequence(formula)) is not None:
        return value
    formula = _with_long_sums_done(formula)
    try:
        return with_symbols(partial(_value, formula))
    except (NotDFiniteError, UnsupportedError):
        if is_series(formula):
            raise
    # The terms need no relations once their indices are numbers.
    terms = term_by_term(formula)
    with suppress(InputError, NotDFiniteError, UnsupportedError):
        return with_symbols(partial(_value, terms))
    return terms


def term_by_term(formula: Formula) -> Formula:
    """A formula with each sum written out, and its terms evaluated by Sage."""
    if not depth(formula):
        return formula
    if formula.head != SUM:
        return Formula(formula.head, tuple(map(term_by_term, formula.args)))
    summand, (_, (name,)), *_ = formula.args
    indices = fixed_range(formula)
    if indices is None:
        raise UnsupportedError(f"the bounds of {brief(formula)} are not rational numbers")
    limits.check("terms", indices.stop - indices.start, "the number of terms to add one by one")
    terms = []
    for k in indices:
        checkpoint()
        terms.append(
            _evaluated(
                term_by_term(replaced(summand, {name: number(k)})), f"{brief(summand)} has no value at {name} = {k}"
            )
        )
    return as_formula(to_sage(add(*terms)))


def _evaluated(term: Formula, complaint: str) -> Formula:
    try:
        value = as_formula(to_sage(term))
    except (InputError, UnsupportedError) as error:
        raise UndefinedSumError(f"{complaint} ({error})") from None
    if is_series(value):
        raise UndefinedSumError(complaint)
    return value


def fixed_range(node: Formula) -> range | None:
    """The indices of a sum, if its bounds are rational numbers."""
    if any(free_symbols(bound) or is_series(bound) for bound in node.args[2:]):
        return None
    first, last = (to_sage(bound) for bound in node.args[2:])
    if not all(end.is_numeric() and end.pyobject() in QQ for end in (first, last)):
        return None
    return range(int(QQ(first).ceil()), int(QQ(last).floor()) + 1)


def _with_long_sums_done(formula: Formula) -> Formula:
    if formula.head in (NUMBER, SYMBOL, SUM):
        return formula
    args = ((arg.head == SUM and _by_sequence(arg)) or _with_long_sums_done(arg) for arg in formula.args)
    return Formula(formula.head, tuple(args))


def _by_sequence(formula: Formula) -> Formula | None:
    """A sum over a long fixed range, by its closed form or its recurrence in the number of its terms."""
    summand, index, _, _ = formula.args
    indices = fixed_range(formula)
    if indices is None or (indices.stop - indices.start) ** depth(formula) <= _MOST_TERMS_TO_ADD:
        return None
    if indices.stop - indices.start <= 100:
        return None
    name = unused_name(formula)
    # A sequence is indexed from 0 on. The shift by a far end would put its poles and kinks out of reach.
    origin = indices.start if not 0 <= indices.start <= 1 else 0
    general = Formula(SUM, (summand, index, number(indices.start), add(symbol(name), number(origin))))
    last = indices[-1] - origin

    def value(workspace: Workspace) -> Formula:
        found = find_closed_form(workspace, general, general)
        if found is not None and found[1] <= last:
            return _tidied(replaced(found[0], {name: number(last)}))
        limits.check("terms", last, "the number of terms to add one by one")
        return written(workspace.algebra, workspace.sequence(general).value(last))

    with suppress(UnsupportedError, UndefinedSumError, NotDFiniteError, NoTelescoperError):
        return SequenceProblem([general], name).run(value)
    return None


def _tidied(formula: Formula) -> Formula:
    """With the arithmetic on numbers done, and the functions left as they are."""
    if formula.head in (NUMBER, SYMBOL):
        return formula
    form = linear_form(formula)
    return Formula(formula.head, tuple(map(_tidied, formula.args))) if form is None else form.formula()


def _value(formula: Formula, symbols: list[Formula]) -> Formula:
    reader = SumReader([formula], [], [], symbols)
    return presented(reader, value_at(reader, reader.new_region(), formula, {}))
