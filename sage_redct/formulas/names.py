"""The names of variables and of operators, as people type them."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any

from ..errors import InputError
from ..modules.kinds import DILATION_BASE, KINDS
from .formula import SYMBOL, Formula, free_symbols
from .sage_bridge import as_formula, as_formulas
from .spelling import GREEK_NAMES, check_spellings, plain, spelt_as, with_usual_signs

_NAME = re.compile(r"[A-Za-z_]\w*", re.ASCII)


def variable_name(value: Any, role: str, symbols: Collection[str] = ()) -> str:
    """The name of a variable that is given as a symbol, a generator of a polynomial ring or a string."""
    if isinstance(value, str):
        name = spelt_as(value.strip(), symbols).strip()
        if name in symbols or _NAME.fullmatch(name):
            return name
    else:
        with suppress(InputError):
            formula = as_formula(value)
            if formula.head == SYMBOL:
                return spelt_as(formula.args[0], symbols)
    raise InputError(f"{role} must be a variable or its name, not {str(value)[:60]!r}")


def generator_name(value: Any, symbols: Collection[str] = ()) -> str:
    """``Sn`` for any of ``Sn``, ``S_n`` and a generator that prints so."""
    text = with_usual_signs(str(value)).strip()
    variable = spelt_as(text[1:] if text[1:] in symbols else text[1:].removeprefix("_"), symbols)
    if text[:1] not in KINDS or not variable.isidentifier():
        raise InputError(
            f"{text[:60]!r} is not an operator: write Sn for the shift in n, and Dx for the derivative in x (or Qx for x -> q*x)"
        )
    return text[0] + variable


def generator_names(values: Any, symbols: Collection[str] = ()) -> list[str]:
    """The generators in a list, or in one string that separates them by commas or spaces."""
    if isinstance(values, str):
        values = with_usual_signs(values).replace(",", " ").split()
    elif not isinstance(values, (list, tuple)):
        if isinstance(values, (set, frozenset, dict)):
            raise InputError("the operators must be a list, since their order matters")
        values = list(values) if isinstance(values, Iterator) else [values]
    names = [generator_name(value, symbols) for value in values]
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"the operator {name} is listed twice")
    return names


def check_generators(names: Sequence[str], indices: Collection[str], symbols: Collection[str]) -> None:
    """Refuse operators that cannot be meant for an expression in these symbols."""
    idle = sorted(set(symbols) - set(indices) - {name[1:] for name in names})
    for name in names:
        if name[1:] in indices:
            raise InputError(
                f"the operator {name} acts on the index of summation; list only operators in the other variables"
            )
        if name[1:] not in symbols and idle:
            raise InputError(
                f"the operator {name} acts on {name[1:]}, which does not occur; the variables left are {', '.join(idle)}"
            )
    for name in [*names, *("S" + index for index in indices)]:
        if name in symbols:
            raise InputError(f"the variable {name} has the name of an operator; rename it")


def generators_in(formulas: Iterable[Formula], declared: Sequence[str]) -> dict[str, str]:
    """The symbols of some operators that stand for generators, with the names of those."""
    symbols = set().union(*map(free_symbols, formulas))
    variables, found = symbols | {name[1:] for name in declared}, {}
    for spelling in sorted(symbols - {name[1:] for name in declared}):
        if spelling[0] in KINDS and _NAME.fullmatch(plain(spelling[1:]).removeprefix("_")):
            name = generator_name(spelling, variables)
            if name[0] == "Q":  # such a name is more often a constant
                if name in declared or {name[1:], DILATION_BASE} <= variables:
                    found[spelling] = name
            elif name[1:] in variables or len(name) == 2 or plain(name[1:]) in GREEK_NAMES:
                found[spelling] = name
    return found


def operator_formulas(values: Sequence[Any], variables: Sequence[str], are_listed: bool) -> list[Formula]:
    """Operators as formulas. Unless the generators ``are_listed``, their names say which symbols are variables."""
    formulas = as_formulas(values, variables)
    if not are_listed:
        found = generators_in(formulas, ["S" + name for name in variables])
        variables = [*variables, *(name[1:] for name in found.values())]
        formulas = as_formulas(values, variables)
        for name in sorted(set().union(*map(free_symbols, formulas)) - {*found, *variables}):
            if re.fullmatch(r"[SD][a-z]\d+", name):
                raise InputError(f"{name} may be a constant or an operator in {name[1:]}; list the operators")
    check_spellings(formulas, variables)
    return formulas


def operator_with_generators(text: Any, generators: Any) -> tuple[Formula, list[str], dict[str, str]]:
    """One operator, with its generators and their spellings. These are found in it if ``generators`` is ``None``."""
    if generators is None:
        (formula,) = operator_formulas([text], [], are_listed=False)
        spellings = generators_in([formula], [])
        return formula, list(dict.fromkeys(spellings.values())), spellings
    generators = generator_names(generators)
    (formula,) = operator_formulas([text], [name[1:] for name in generators], are_listed=True)
    symbols = free_symbols(formula)
    declared = generator_names(generators, symbols)
    spellings = generators_in([formula], declared)
    for spelling, name in spellings.items():
        if name not in declared and name[1:] in symbols:
            raise InputError(
                f"{spelling} occurs with {name[1:]} and is not among the generators; list it, or rename it"
            )
    return formula, declared, {spelling: name for spelling, name in spellings.items() if name in declared}
