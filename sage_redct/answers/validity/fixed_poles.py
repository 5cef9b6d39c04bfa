"""The poles of the terms of a fixed range that their sum no longer shows, as they have cancelled or met a factor 0."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from ...formulas.claims import Claim, distinct
from ...formulas.formula import LIST, POWER, Formula, call, free_symbols, subformulas
from ...formulas.sage_bridge import to_sage
from ...numerics.balls import value
from ...proofs.lattice.term_poles import TermPoles
from .combinations import off_cancelled_poles


def off_lost_poles(claim: Claim, total: Formula, terms: Iterable[Formula] | None, declared: Sequence[str]) -> Claim:
    """The ``terms`` are ``None`` if they are too many. Single poles in generic symbols are special values, and stay."""
    poles, symbols = TermPoles(total, declared), free_symbols(total)
    may_vanish = any(free_symbols(base) - symbols for base, _ in _open_powers(total, symbols))
    if not (poles or may_vanish):
        return claim
    listed = call(LIST, *(term for term in terms or () if free_symbols(term) <= symbols))
    conditions = _off_powers_of_zero(listed, claim.formula)
    if poles:
        whole = claim._replace(integers=list(dict.fromkeys([*claim.integers, *declared])))
        lost = off_cancelled_poles(whole, listed).conditions[len(claim.conditions) :]
        if lost or terms is None:
            found = lost if poles.unsettled else poles.conditions(declared)
            claim, conditions = whole if found else claim, [*conditions, *found]
    return claim._replace(conditions=distinct([*claim.conditions, *conditions]))


def _open_powers(formula: Formula, symbols: set[str]) -> list[tuple[Any, ...]]:
    return [args for head, args in subformulas(formula) if head == POWER and free_symbols(args[1]) & symbols]


def _off_powers_of_zero(terms: Formula, written: Formula) -> list[Any]:
    def exponents(formula: Formula) -> list[Any]:
        powers = _open_powers(formula, free_symbols(terms))
        return [to_sage(e).expand() for base, e in powers if not free_symbols(base) and value(base, {}, 64) == 0]

    shown = set(map(str, exponents(written)))
    return [own >= 0 for own in exponents(terms) if str(own) not in shown and own.variables()]
