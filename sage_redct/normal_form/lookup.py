"""What the tables say of a call: its family, its entry, or the other functions that it is written in."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import cache

from ..formulas.formula import (
    BINDERS,
    LIST,
    NUMBER,
    SYMBOL,
    Formula,
    add,
    call,
    multiply,
    number,
    replaced,
    symbol,
)
from ..formulas.parser import parse
from ..formulas.spelling import check_spellings
from ..functions.products import multifactorial_form
from ..functions.root_sums import root_power_sum
from ..functions.rules import SpecialFunction
from ..functions.table import ALIASES, BUILT_IN, COMPONENTS, FUNCTIONS, hypergeometric
from . import gammas
from .q_analogues.pochhammers import Q_FAMILY
from .terms import Terms

GAMMA_FAMILY: dict[tuple[str, int], Callable[..., Terms]] = {
    ("gamma", 1): gammas.gamma,
    ("binomial", 2): gammas.binomial,
    ("rising_factorial", 2): gammas.rising_factorial,
}


@cache
def aliases() -> dict[tuple[str, int], tuple[list[str], str]]:
    signatures = ((signature[:-1].split("("), text) for signature, text in ALIASES.items())
    listed = ((name, parameters.replace(",", " ").split(), text) for (name, parameters), text in signatures)
    return {(name, len(parameters)): (parameters, text) for name, parameters, text in listed}


_parsed = cache(parse)


def fixed_step(formula: Formula) -> Fraction | None:
    """The positive integer ``m`` of ``multifactorial(n, m)`` or ``mod(n, m)``."""
    head, args = formula
    if head not in ("multifactorial", "mod") or len(args) != 2 or args[1].head != NUMBER or (head, 2) in FUNCTIONS:
        return None
    step: Fraction = args[1].args[0]
    return step if step.denominator == 1 and step > 0 else None


def alias(formula: Formula) -> Formula | None:
    """A call written through other functions, if the table does so."""
    if (step := fixed_step(formula)) is not None:
        top, quotient = formula.args[0], multiply(number(1 / step), formula.args[0])
        if formula.head == "mod":
            return add(top, multiply(number(-step), call("floor", quotient)))
        return multifactorial_form(top, step, call("ceil", quotient))
    parameters, text = aliases().get((formula.head, len(formula.args)), ([], ""))
    return replaced(_parsed(text), dict(zip(parameters, formula.args))) if text else None


def table_entry(formula: Formula) -> tuple[SpecialFunction | None, int]:
    """The function that a call belongs to, and the position of the call in its basis."""
    name, args = formula
    if name == "hypergeometric" and [arg.head == LIST for arg in args] == [True, True, False]:
        return hypergeometric(len(args[0].args), len(args[1].args)), 0
    if name == "root_power_sum" and len(args) > 2:
        return root_power_sum(len(args) - 2), 0
    name, component = COMPONENTS.get((name, len(args)), (name, 0))
    with_hidden = (f for f in FUNCTIONS.values() if f.name == name and len(f.parameters) == len(args))
    return FUNCTIONS.get((name, len(args))) or next(with_hidden, None), component


def is_built_in(name: str) -> bool:
    tables = (BUILT_IN, aliases(), GAMMA_FAMILY, Q_FAMILY, COMPONENTS)
    return name in ("I", "exp", "floor", "sqrt", "hypergeometric", *BINDERS, "derivative") or any(
        name == own for table in tables for own, _ in table
    )


def with_hidden_arguments(formula: Formula) -> Formula:
    """A formula in which each user's function also lists the constants that its relations name, all spelt in one way."""
    complete = _completed(formula)
    check_spellings([complete])
    return complete


def _completed(formula: Formula) -> Formula:
    if formula.head in (NUMBER, SYMBOL):
        return formula
    args = tuple(map(_completed, formula.args))
    function = FUNCTIONS.get((formula.head, len(args)))
    return Formula(formula.head, args + tuple(map(symbol, function.parameters[len(args) :])) if function else args)
