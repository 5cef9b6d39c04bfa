"""The functions in a saved result, defined in the session that loads it."""

from __future__ import annotations

import warnings
from itertools import count

from sage.symbolic.function import BuiltinFunction

from ..api.summands.dfinite_function import dfinite_function
from ..formulas.calls.heads import sage_function
from ..functions.definitions import Definition, current_definitions
from ..normal_form.lookup import is_built_in


def _is_sages_own(name: str) -> bool:
    return isinstance(sage_function(name), BuiltinFunction)


def define(name: str, definition: Definition) -> str:
    """Define a saved function, and return its name: a new one where the old one means something else by now."""
    defined = current_definitions()
    if (name in defined or is_built_in(name)) and _is_sages_own(name):
        return name
    candidates = (name if i == 1 else f"{name}_{i}" for i in count(1))
    chosen = next(own for own in candidates if not is_built_in(own) and defined.get(own, definition) == definition)
    if chosen not in defined:
        dfinite_function(chosen, definition.variables, definition.relations, initial_values=definition.values)
    if chosen != name:
        warnings.warn(
            f"{name} has another definition in this session, so the saved {name} is now {chosen}", stacklevel=2
        )
    return chosen
