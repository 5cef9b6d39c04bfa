"""The names of variables and of operators, as people type them."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any

from ..errors import InputError
from ..formulas.formula import SYMBOL, Formula, free_symbols
from ..formulas.parser import plain
from ..formulas.sage_bridge import as_formula
from ..modules.kinds import KINDS

_NAME = re.compile(r"[A-Za-z_]\w*", re.ASCII)


def spelt_as(name: str, symbols: Collection[str]) -> str:
    """The symbol that a name in ASCII means: Sage allows a Greek letter where a text has its name."""
    return name if name in symbols else next((symbol for symbol in sorted(symbols) if plain(symbol) == name), name)


def variable_name(value: Any, role: str, symbols: Collection[str] = ()) -> str:
    """The name of a variable that is given as a symbol, a generator of a polynomial ring or a string."""
    if isinstance(value, str):
        name = plain(value).strip()
        if _NAME.fullmatch(name):
            return spelt_as(name, symbols)
    else:
        try:
            formula = as_formula(value)
        except InputError:
            formula = None
        if formula is not None and formula.head == SYMBOL:
            return (
                spelt_as(formula.args[0], symbols)
                if formula.args[0] in symbols
                else spelt_as(plain(formula.args[0]), symbols)
            )
    raise InputError(f"{role} must be a variable or its name, not {str(value)[:60]!r}")


def generator_name(value: Any, symbols: Collection[str] = ()) -> str:
    """``Sn`` for any of ``Sn``, ``S_n`` and a generator that prints so."""
    text = plain(str(value)).strip()
    variable = text[1:] if text[1:] in symbols else text[1:].removeprefix("_")
    if text[:1] not in KINDS or not _NAME.fullmatch(variable):
        raise InputError(
            f"{text[:60]!r} is not an operator: write Sn for the shift in n, and Dx for the derivative in x"
        )
    return text[0] + spelt_as(variable, symbols)


def generator_names(values: Any, symbols: Collection[str] = ()) -> list[str]:
    """The generators in a list, or in one string that separates them by commas or spaces."""
    if isinstance(values, str):
        values = plain(values).replace(",", " ").split()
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
            if name[1:] in variables or len(name) == 2:
                found[spelling] = name
    return found
