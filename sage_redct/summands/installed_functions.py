"""A user's function in the table: putting it there, checking its initial values, and its values at integers."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..errors import InputError, RedctError
from ..formulas.formula import NUMBER, add, brief, call, negative, number, subformulas, symbol
from ..formulas.sage_bridge import as_formula, to_sage
from ..functions.definitions import DEFINITIONS, Definition
from ..functions.table import FUNCTIONS
from ..normal_form.writer import multiplied_out
from .user_functions import defined_function


def install(name: str, definition: Definition, spellings: Mapping[str, str]) -> None:
    """Replace the table's entries of this name, unless the initial values contradict the relations."""
    names, formulas, values = definition
    shifted = [variable for variable in names if "S" + variable in spellings.values()]
    function = defined_function(name, names, formulas, spellings, values)
    DEFINITIONS[function] = definition
    before = dict(FUNCTIONS)
    for key in [key for key in FUNCTIONS if key[0] == name]:
        del FUNCTIONS[key]
    FUNCTIONS[name, len(names)] = function
    try:
        for point, value in values.items():
            at = dict(zip(shifted, map(number, point)))
            own = call(name, *(at.get(variable, symbol(variable)) for variable in names))
            gap = multiplied_out(add(own, negative(value)))
            if any(node.head == name for node in subformulas(gap)):
                raise InputError(
                    f"the initial value {own} does not follow from the others, so it starts a new run of values: "
                    f"give its neighbours too, as many as the order of the relations"
                )
            if gap != number(0):
                raise InputError(
                    f"the initial value {own} = {brief(value)} contradicts the relations and the other values"
                )
    except RedctError:
        FUNCTIONS.clear()
        FUNCTIONS.update(before)
        raise


def value_at_integers(name: str, *arguments: Any) -> Any:
    """The value of a call, where the initial values give it, and otherwise ``None``."""
    function = FUNCTIONS.get((name, len(arguments)))
    if function is None or not function.anchors:
        return None
    try:
        own = call(name, *map(as_formula, arguments))
        if any(own.args[parameter].head != NUMBER for parameter, _ in function.rules.steps):
            return None
        value = multiplied_out(own)
    except RedctError:
        return None
    return None if any(node.head == name for node in subformulas(value)) else to_sage(value)
