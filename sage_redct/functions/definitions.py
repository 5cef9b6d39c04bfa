"""What ``dfinite_function`` was told, so that a saved result can take its functions along."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

from ..formulas.formula import Formula
from .rules import SpecialFunction
from .table import FUNCTIONS


class Definition(NamedTuple):
    variables: Sequence[str]
    relations: Sequence[Formula]
    values: Mapping[tuple[int, ...], Formula]


# By entry of the function table, which alone says what is defined.
DEFINITIONS: WeakKeyDictionary[SpecialFunction, Definition] = WeakKeyDictionary()


def current_definitions() -> dict[str, Definition]:
    return {
        entry.name: definition
        for entry, definition in DEFINITIONS.items()
        if FUNCTIONS.get((entry.name, len(definition.variables))) is entry
    }
