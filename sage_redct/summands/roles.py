"""Which operator suits each symbol of a formula, when the user names none."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import suppress

from ..errors import RedctError
from ..formulas.formula import (
    ADD,
    INTEGRAL,
    LIST,
    MULTIPLY,
    NUMBER,
    POWER,
    PRODUCT,
    SUM,
    SYMBOL,
    Formula,
    free_symbols,
    subformulas,
)
from ..formulas.q_calls import Q_COUNTS, has_q_function, is_q_term, q_series_in
from ..functions.products import product_form
from ..modules.kinds import DILATION_BASE
from ..normal_form.lookup import GAMMA_FAMILY, alias, table_entry
from .summand import transcendental_coefficients


def _places(formula: Formula, indices: Collection[str]) -> Iterator[tuple[Formula, bool]]:
    """The arguments that admit no derivation, each with whether it admits a shift."""
    for node in subformulas(formula):
        head, args = node
        if head in (NUMBER, SYMBOL, ADD, MULTIPLY, LIST, INTEGRAL):
            continue
        if head == SUM:
            yield from ((bound, True) for bound in args[2:])
        elif head == PRODUCT:
            yield from _places(product_form(node) or args[3], indices)
            yield from ((bound, True) for bound in args[2:])
        elif head == POWER and args[1].head != NUMBER:
            yield args[1], True
            yield from [(args[0], False)] * bool(free_symbols(args[0]) & set(indices))
        elif head == POWER or head == "exp":
            # A pole that moves with a symbol rules out its derivation, and so does exp(k*t).
            if (head == "exp" or args[1].args[0] < 0) and (mixed := _with_index(args[0], indices, head == POWER)):
                yield from ((part, head == POWER) for part in mixed)
        elif head in Q_COUNTS:
            yield from ((arg, True) for arg in args[: Q_COUNTS[head]])
            yield args[-1], False
        elif (head, len(args)) in GAMMA_FAMILY or head == "floor":
            yield from ((arg, True) for arg in args)
        elif (definition := alias(node)) is not None:
            yield from _places(definition, indices)
        elif (function := table_entry(node)[0]) is not None:
            flat = [item for arg in args for item in (arg.args if arg.head == LIST else [arg])]
            rules = function.rules
            yield from ((arg, (i, 1) in rules.steps) for i, arg in enumerate(flat) if i not in rules.rates)


def _with_index(formula: Formula, indices: Collection[str], is_denominator: bool) -> list[Formula]:
    """The factors of a denominator, or the terms of an exponent, that hold an index."""
    if formula.head == (MULTIPLY if is_denominator else ADD):
        return [part for arg in formula.args for part in _with_index(arg, indices, is_denominator)]
    if not is_denominator and formula.head == MULTIPLY and sum(bool(free_symbols(arg)) for arg in formula.args) == 1:
        return [part for arg in formula.args for part in _with_index(arg, indices, False)]
    if is_denominator and formula.head == POWER and formula.args[1].head != NUMBER:
        return []  # such a power has no zero that moves
    if is_denominator and (formula.args[0] if formula.head == POWER else formula).head in Q_COUNTS:
        return []  # only its length is discrete
    return [formula] if free_symbols(formula) & set(indices) else []


def _dilations(formula: Formula, discrete: Collection[str]) -> list[str]:
    """For the variable of a power series in the base ``q``."""
    bases = {
        node.args[0].args[0]
        for series in q_series_in(formula)
        for node in subformulas(series.args[0])
        if node.head == POWER and node.args[0].head == SYMBOL and node.args[1] == series.args[1]
    }
    names = bases & free_symbols(formula) - {DILATION_BASE, *discrete}
    return ["Q" + name for name in sorted(names)] if DILATION_BASE in free_symbols(formula) else []


def default_generators(formula: Formula, indices: Collection[str]) -> list[str]:
    """A shift for each symbol in a discrete place and a derivation for the rest, but nothing for one that admits neither."""
    discrete: set[str] = set()
    constant: set[str] = set()
    is_q_sum = has_q_function(formula) or any(is_q_term(formula, index) for index in indices)
    powers = [node for node in subformulas(formula) if node.head == POWER and free_symbols(node.args[1])]
    bases = set().union(*(free_symbols(node.args[-1]) for node in subformulas(formula) if node.head in Q_COUNTS))
    quadratic = [node.args[1] for node in powers if node.args[0].head == SYMBOL and node.args[0].args[0] in bases]
    for place, admits_shift in _places(formula, indices):
        if is_q_sum and admits_shift and any(node in powers for node in subformulas(place)):
            continue  # in a denominator such as 1 - a*q^(n + k), only the exponent is discrete
        (discrete if admits_shift else constant).update(free_symbols(place))
        if admits_shift:
            most = 2 if place in quadratic else 1
            for node in subformulas(place):
                if node.head == MULTIPLY and sum(bool(free_symbols(arg)) for arg in node.args) > most:
                    constant.update(free_symbols(node))
    symbols = sorted(free_symbols(formula) - set(indices) - constant)
    shifts = ["S" + name for name in symbols if name in discrete]
    derivations = ["D" + name for name in symbols if name not in discrete]
    if is_q_sum:
        return shifts + _dilations(formula, discrete)
    if derivations:
        with suppress(RedctError):  # the caller meets a fault again, when it reads the formula
            for coefficient in transcendental_coefficients(
                formula, [*("S" + i for i in indices), *shifts, *derivations]
            ):
                constant |= free_symbols(coefficient)
    return shifts + [name for name in derivations if name[1:] not in constant]
