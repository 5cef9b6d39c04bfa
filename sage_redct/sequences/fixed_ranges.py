"""The value of a sum whose bounds are numbers."""

from __future__ import annotations

from collections.abc import Collection
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import count

from flint import fmpq
from sage.rings.rational_field import QQ

from ..errors import InputError, NotDFiniteError, NoTelescoperError, UndefinedSumError, UnsupportedError
from ..formulas.formula import (
    BINDERS,
    MINUS_ONE,
    NUMBER,
    POWER,
    SUM,
    SYMBOL,
    ZERO,
    Formula,
    add,
    brief,
    call,
    free_symbols,
    negative,
    number,
    replaced,
    subformulas,
    symbol,
)
from ..formulas.sage_bridge import as_formula, to_sage
from ..normal_form.symbols import with_symbols
from ..normal_form.writer import written
from ..numerics import balls
from ..ranges.exact_values import value_at
from ..ranges.signs.isolated_values import with_jumps_shown
from ..ranges.signs.linear_forms import linear_form
from ..ranges.sum_reader import SumReader, depth, is_series
from ..ranges.writing.presentation import presented
from ..runtime.budget import checkpoint, limits
from .closed_form_search import SearchCutShortError, find_closed_form
from .problem import SequenceProblem
from .wiped_poles import has_singular_points, is_tricomi_pole, refuse_zero_times_pole
from .workspace import Workspace

_SHORT, _MOST_TERMS_TO_ADD = 100, 2000
_INFINITE_AT = {
    **dict.fromkeys(("log", "ln", "Ei", "cos_integral", "cosh_integral", "bessel_K", "bessel_Y"), (0,)),
    "arctanh": (1, -1),
}


def unused_name(formula: Formula) -> str:
    taken = {node.args[0] for node in subformulas(formula) if node.head == SYMBOL}
    return next(name for i in count() if (name := f"n{i}") not in taken)


def fixed_value(formula: Formula) -> Formula:
    if formula.head == SUM and (value := _by_sequence(formula)) is not None:
        return value
    formula = _with_long_sums_done(formula)
    try:
        value = with_symbols(partial(_value, formula))
        if call("log", ZERO) in subformulas(value):
            raise UndefinedSumError(f"{brief(formula)} holds the logarithm of 0")
        _require_finite_calls(formula, formula)
        return value
    except (NotDFiniteError, UnsupportedError):
        if is_series(formula):
            raise
    # The terms need no relations once their indices are numbers.
    terms = term_by_term(formula)
    with suppress(InputError, NotDFiniteError, UnsupportedError):
        return min(terms, with_symbols(partial(_value, terms)), key=lambda option: len(str(option)))
    return terms


def _require_finite_calls(part: Formula, whole: Formula) -> None:
    """The normal form takes ``log(0)`` for a constant, which may cancel."""
    if not any(node.head in _INFINITE_AT or has_singular_points(node) for node in subformulas(part)):
        return
    if part.head == SUM:
        for k in fixed_range(part) or ():
            checkpoint()
            _require_finite_calls(replaced(part.args[0], {part.args[1].args[0]: number(k)}), whole)
    elif part.head not in BINDERS:
        for arg in part.args:
            _require_finite_calls(arg, whole)
        if is_tricomi_pole(part) and not free_symbols(part):
            raise UndefinedSumError(f"{brief(whole)} holds {brief(part)}, which is infinite")
        refuse_zero_times_pole(part)
        if part.head in _INFINITE_AT:
            argument = part.args[-1 if part.head.startswith("bessel") else 0]
            if not free_symbols(argument) and balls.value(argument, {}, 64) in _INFINITE_AT[part.head]:
                raise UndefinedSumError(f"{brief(whole)} holds {brief(part)}, which is infinite")


def term_by_term(formula: Formula, integers: Collection[str] = ()) -> Formula:
    """A formula with each sum written out, and its terms evaluated by Sage."""
    if not depth(formula):
        return with_jumps_shown(formula, integers)
    if formula.head != SUM:
        return Formula(formula.head, tuple(term_by_term(arg, integers) for arg in formula.args))
    summand, (_, (name,)), *_ = formula.args
    indices = fixed_range(formula)
    if indices is None:
        raise UnsupportedError(f"the bounds of {brief(formula)} are not rational numbers")
    limits.check("terms", indices.stop - indices.start, "the number of terms to add one by one")
    terms = []
    for k in indices:
        checkpoint()
        term = term_by_term(replaced(summand, {name: number(k)}), integers)
        terms.append(_evaluated(term, f"{brief(summand)} has no value at {name} = {k}"))
    return as_formula(to_sage(add(*terms)))


def _evaluated(term: Formula, complaint: str) -> Formula:
    try:
        value = as_formula(to_sage(term))
    except (InputError, UnsupportedError) as error:
        raise UndefinedSumError(f"{complaint} ({error})") from None
    if is_series(value):
        raise UndefinedSumError(complaint)
    for node in subformulas(term):
        refuse_zero_times_pole(node)
    return value


def fixed_range(node: Formula) -> range | None:
    """The indices of a sum, if its bounds are rational numbers."""
    if any(free_symbols(bound) or is_series(bound) for bound in node.args[2:]):
        return None
    first, last = (to_sage(bound) for bound in node.args[2:])
    if not all(end.is_numeric() and end.pyobject() in QQ for end in (first, last)):
        return None
    return range(int(QQ(first).ceil()), int(QQ(last).floor()) + 1)


def is_long(formula: Formula) -> bool:
    """Whether it is a sum over a fixed range, with too many terms to add them one by one if there is another way."""
    indices = fixed_range(formula) if formula.head == SUM else None
    return indices is not None and indices.stop - indices.start > _MOST_TERMS_TO_ADD


def _with_long_sums_done(formula: Formula) -> Formula:
    if formula.head in (NUMBER, SYMBOL, SUM):
        return formula
    args = ((arg.head == SUM and _by_sequence(arg)) or _with_long_sums_done(arg) for arg in formula.args)
    return Formula(formula.head, tuple(args))


def _by_sequence(formula: Formula) -> Formula | None:
    """A sum over a long fixed range, by the closed form or the recurrence of its partial sums."""
    indices = fixed_range(formula)
    count = 0 if indices is None else indices.stop - indices.start
    if indices is None or count <= _SHORT or count ** depth(formula) <= _MOST_TERMS_TO_ADD:
        return None
    if indices.start < -_SHORT and indices.stop <= _SHORT:
        index = formula.args[1]
        mirrored = replaced(formula.args[0], {index.args[0]: negative(index)})
        return _by_sequence(Formula(SUM, (mirrored, index, number(1 - indices.stop), number(-indices.start))))
    if indices.start < -_SHORT:  # the terms may change their form near 0, which is far from both ends
        halves = ((indices.start, -1), (0, indices[-1]))
        values = (fixed_value(Formula(SUM, (*formula.args[:2], *map(number, ends)))) for ends in halves)
        return _with_numbers_done(add(*values))
    # From a far first index, the poles of the partial sums would lie too far apart.
    for first in [0, 1, indices.start] if indices.start > _SHORT else [indices.start]:
        with suppress(UnsupportedError, UndefinedSumError, NotDFiniteError, NoTelescoperError):
            if (value := _by_partial_sums(formula, first, indices)) is not None:
                return value
    return None


def _by_partial_sums(formula: Formula, first: int, indices: range) -> Formula | None:
    name, origin = unused_name(formula), 0 if 0 <= first <= _SHORT else first
    general = Formula(SUM, (*formula.args[:2], number(first), add(symbol(name), number(origin))))
    ends = [end - origin for end in (indices[-1], indices.start - 1) if end >= first]

    def value(workspace: Workspace) -> Formula | None:
        found = None
        with suppress(SearchCutShortError):
            found = find_closed_form(workspace, general, general, may_give_up=True)
        if found is not None and found[1] <= min(ends):
            last, *before = (_with_numbers_done(replaced(found[0], {name: number(end)})) for end in ends)
            return add(last, *map(negative, before))
        if len(ends) > 1:
            return None
        limits.check("terms", ends[0], "the number of terms to add one by one")
        return written(workspace.algebra, workspace.sequence(general).value(ends[0]))

    return SequenceProblem([general], name).run(value)


def _with_numbers_done(formula: Formula) -> Formula:
    """With the arithmetic on numbers done, and the harmonic numbers of higher orders, which Sage adds slowly."""
    if formula.head in (NUMBER, SYMBOL):
        return formula
    args = tuple(map(_with_numbers_done, formula.args))
    if (form := linear_form(Formula(formula.head, args))) is not None:
        return form.formula()
    if formula.head == "floor" and args[0].head == NUMBER:
        return number(args[0].args[0] // 1)
    if formula.head == POWER and args[0] == MINUS_ONE and args[1].head == NUMBER:
        args = (args[0], number(args[1].args[0] % 2))
    if formula.head == POWER and all(arg.head == NUMBER for arg in args) and args[1].args[0] in range(_SHORT):
        return number(args[0].args[0] ** int(args[1].args[0]))
    if formula.head == "harmonic_number" and len(args) == 2 and all(arg.head == NUMBER for arg in args):
        count, order = (arg.args[0] for arg in args)
        if count.denominator == order.denominator == 1 and order > 1 and 0 < count * order <= limits.terms:
            value = _reciprocal_powers(1, int(count) + 1, int(order))
            return number(Fraction(int(value.p), int(value.q)))
    return Formula(formula.head, args)


def _reciprocal_powers(start: int, stop: int, order: int) -> fmpq:
    if stop - start <= _SHORT:
        checkpoint()
        return sum((fmpq(1, k**order) for k in range(start, stop)), fmpq())
    middle = (start + stop) // 2
    return _reciprocal_powers(start, middle, order) + _reciprocal_powers(middle, stop, order)


def _value(formula: Formula, symbols: list[Formula]) -> Formula:
    reader = SumReader([formula], [], [], symbols)
    return presented(reader, value_at(reader, reader.new_region(), formula, {}))
