"""The error for a sum whose derivation meets a pole that never settles."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from ..errors import NoTelescoperError, RedctError
from ..formulas.formula import (
    Formula,
)
from ..normal_form.rational_writer import RationalWriter
from ..summands.minimal_telescopers import obstruction_error, telescopers_of_formula
from ..telescoping.search import ObstructedError
from .sum_reader import depth, sums_in


@contextmanager
def explaining_obstructions(formulas: Sequence[Formula]) -> Iterator[None]:
    """Turn a pole that never settles into a ``NoTelescoperError``, where that is proved of a summand."""
    try:
        yield
    except ObstructedError as error:
        generator = error.obstruction.generator
        for node in (node for formula in formulas for node in sums_in(formula) if depth(node) == 1):
            try:
                telescopers_of_formula(node.args[0], node.args[1].args[0], [generator.name])
            except NoTelescoperError as proved:
                raise NoTelescoperError(
                    f"{proved}. That is so of the summand; its sum may still have a recurrence"
                ) from None
            except RedctError:
                continue
        raise obstruction_error(error.obstruction, RationalWriter(generator.field), is_faithful=False) from None
