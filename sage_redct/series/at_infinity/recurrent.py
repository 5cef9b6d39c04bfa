"""The recurrence of a factor that has no expansion of its own, and the growth that it allows."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

from sage.symbolic.ring import SR

from ...errors import InputError, NotDFiniteError, NoTelescoperError, UnsupportedError
from ...formulas.formula import Formula, symbol
from ...formulas.sage_bridge import to_sage
from ...functions.definitions import current_definitions
from ...sequences.problem import SequenceProblem
from ...sequences.workspace import Workspace
from ..signs import SR_ZERO, is_constant, is_zero
from .parts import NoExpansionError


class TermRecurrence(NamedTuple):
    """``sum(coefficients[i](k)*u(k + i)) = 0`` from ``start`` on. Each polynomial is a list of Sage expressions."""

    coefficients: list[list[Any]]
    start: int

    @property
    def rank(self) -> int:
        return len(self.coefficients) - 1

    def order(self) -> Fraction:
        """The least ``d`` such that no solution grows faster than ``C^k*k!^d``."""
        *lower, top = map(len, self.coefficients)
        return max((Fraction(own - top, self.rank - i) for i, own in enumerate(lower) if own), default=Fraction(0))

    def characteristic(self) -> list[Any]:
        """The coefficients of the polynomial whose roots are the rates that go with that order."""
        order, top = self.order(), len(self.coefficients[-1])
        return [
            own[-1] if own and len(own) - top == order * (self.rank - i) else SR_ZERO
            for i, own in enumerate(self.coefficients)
        ]


def term_recurrence(formula: Formula, index: str) -> TermRecurrence:
    found = _recurrence(formula, index, repr(current_definitions()))
    if found is None:
        raise NoExpansionError
    return found


@lru_cache(maxsize=32)
def _recurrence(formula: Formula, index: str, _definitions: str) -> TermRecurrence | None:
    def derive(workspace: Workspace) -> TermRecurrence | None:
        if len(workspace.reader.integers) > 1:
            return None
        workspace.require_ordinary()
        found, k = workspace.sequence(formula).recurrent, to_sage(symbol(index))
        written = (to_sage(workspace.reader.writer.expanded(c)).expand() for c in found.coefficients)
        return TermRecurrence([_coefficients(c, k) for c in written], found.start)

    try:
        return SequenceProblem([formula], index).run(derive)
    except (InputError, NoTelescoperError, NotDFiniteError, UnsupportedError):
        return None


def _coefficients(polynomial: Any, k: Any) -> list[Any]:
    if not polynomial.is_polynomial(k):
        raise NoExpansionError
    listed = [SR(polynomial.coefficient(k, i)) for i in range(int(polynomial.degree(k)) + 1)]
    while listed and (listed[-1].is_trivial_zero() or (is_constant(listed[-1]) and is_zero(listed[-1]))):
        listed.pop()
    return listed
