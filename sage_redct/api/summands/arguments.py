"""The arguments of ``creative_telescoping``, checked and turned into a summand."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from typing import Any

from ...errors import InputError
from ...formulas.formula import Formula, free_symbols, subformulas
from ...formulas.names import (
    check_generators,
    generator_name,
    generator_names,
    generators_in,
    operator_formulas,
    variable_name,
)
from ...formulas.sage_bridge import as_formulas
from ...formulas.spelling import check_spellings
from ...normal_form.lookup import with_hidden_arguments
from ...summands.roles import default_generators
from ...summands.summand import Summand, read_operators, summand_of_formula, summand_of_ideal
from ..operators.operator import Operator


def declared_variables(indices: Sequence[Any], operators: Any) -> list[str]:
    """The names that a call makes variables, so that a text may use ``e`` or ``I`` for one."""
    names = [] if operators is None else generator_names(operators)
    return [*(variable_name(index, "the index") for index in indices), *(name[1:] for name in names)]


def summand_and_bounds(summand: Any, bounds: Sequence[Any], indices: Sequence[str]) -> list[Formula]:
    """The formulas of a sum. A bound is an integer, so ``e`` or ``I`` in one is a variable, unless it is rounded."""
    texts = [as_formulas([bound], ["e", "I"])[0] for bound in bounds if isinstance(bound, str)]
    linear = [text for text in texts if not any(node.head in ("floor", "ceil") for node in subformulas(text))]
    formulas = as_formulas([summand, *bounds], [*indices, *(name for text in linear for name in free_symbols(text))])
    check_spellings(formulas)
    return formulas


def _derivation(index: Any, symbols: Collection[str]) -> list[str]:
    """The derivation that an index names, if it does."""
    name = variable_name(index, "the index", symbols)
    return [generator_name(name, symbols)] if re.fullmatch(r"D_?[^\W\d_]\w*", name) and name not in symbols else []


def index_generator(index: Any, symbols: Collection[str]) -> str:
    """The shift in an index, or the derivation that is given in its place. ``symbols`` are the variables at hand."""
    for name in _derivation(index, symbols):
        if name[1:] in symbols or len(name) == 2:
            return name
    return "S" + variable_name(index, "the index", symbols)


def read_summand(summand: Any, index: Any, operators: Any) -> Summand:
    if operators is not None and not isinstance(operators, (str, list, tuple)):
        operators = generator_names(operators)
    declared = declared_variables([index], operators) + [name[1:] for name in _derivation(index, ())]
    if isinstance(summand, Operator):
        summand = [summand]
    if isinstance(summand, (list, tuple)) and not isinstance(summand, Formula):
        known = [name for item in summand if isinstance(item, Operator) for name in item.generators()]
        formulas = operator_formulas(summand, [*declared, *(name[1:] for name in known)], operators is not None)
        return _ideal(formulas, index, operators, known)
    (formula,) = as_formulas([summand], declared)
    symbols = free_symbols(complete := with_hidden_arguments(formula))
    first = index_generator(index, symbols)
    name = first[1:]
    if operators is not None:
        names = generator_names(operators, symbols)
    else:
        names = [own for own in default_generators(complete, [name] * (first[0] == "S")) if own[1:] != name]
    check_spellings([formula], [name, *(own[1:] for own in names)])
    # The ends of an integral may move with a variable that the integrand lacks.
    check_generators(names, [name], symbols if first[0] == "S" else symbols | {own[1:] for own in names})
    return summand_of_formula(formula, [first, *names])


def _ideal(formulas: list[Formula], index: Any, operators: Any, known: list[str]) -> Summand:
    symbols = set().union(*map(free_symbols, formulas))
    own = generators_in(formulas, [*_derivation(index, ()), *known])
    # In an ideal Dx is a generator, unless it has a shift of its own.
    shifts = {name[1:] for name in own.values() if name[0] == "S"} | {s[1:] for s in symbols if s[:2] == "SD"}
    first = index_generator(index, symbols - own.keys() | shifts | {name[1:] for name in own.values()})
    name = first[1:]
    if "Q" + name in own.values() and first not in own.values():  # the sum is over the powers of q
        first = "Q" + name
    asked = [] if operators is None else generator_names(operators, symbols)
    check_generators(asked, [name], ())
    spellings = generators_in(formulas, [first, *asked, *known])
    names = list(dict.fromkeys([first, *asked, *known, *spellings.values()]))
    if operators is None and (others := [other for other in names[1:] if other[1:] == name]):
        raise InputError(
            f"the ideal has {others[0]}, which acts on the index; list the operators that the telescopers may hold"
        )
    ring, generators, reader = read_operators(formulas, names, spellings)
    return summand_of_ideal(ring, generators, reader.algebra.symbols, names if operators is None else [first, *asked])
