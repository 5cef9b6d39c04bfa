"""Proofs that polynomial inequalities contradict each other, with each monomial as an unknown of its own."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..arithmetic.polynomials import Polynomial

_MOST_ROWS = 300
_Row = tuple[dict[tuple[int, ...], int], bool]


class Inequality(NamedTuple):
    """``polynomial > 0``, or ``>= 0`` if it is not strict."""

    polynomial: Polynomial
    is_strict: bool


def are_contradictory(inequalities: Iterable[Inequality]) -> bool:
    """Fourier and Motzkin's elimination. ``False`` proves nothing, unless the inequalities are linear and few."""
    rows: list[_Row] = [
        ({tuple(map(int, m)) if any(m) else (): int(c) for m, c in p.terms()}, is_strict)
        for p, is_strict in inequalities
    ]
    while len(rows) <= _MOST_ROWS:
        if any(row.keys() <= {()} and row.get((), 0) < int(is_strict) for row, is_strict in rows):
            return True
        unknowns = sorted({m for row, _ in rows for m in row if m})
        if not unknowns:
            break
        sides = {m: [[own for own in rows if own[0].get(m, 0) * sign > 0] for sign in (1, -1)] for m in unknowns}
        unknown = min(unknowns, key=lambda m: len(sides[m][0]) * len(sides[m][1]))
        lower, upper = sides[unknown]
        rows = [own for own in rows if unknown not in own[0]] + [_joined(a, b, unknown) for a in lower for b in upper]
    return False


def _joined(lower: _Row, upper: _Row, unknown: tuple[int, ...]) -> _Row:
    (a, a_is_strict), (b, b_is_strict) = lower, upper
    total = {m: b.get(m, 0) * a[unknown] - a.get(m, 0) * b[unknown] for m in a.keys() | b.keys()}
    return {m: c for m, c in total.items() if c}, a_is_strict or b_is_strict


def monomial_signs(inequalities: list[Inequality], known: list[Inequality]) -> Iterator[Inequality]:
    """What the ``known`` signs of the variables say of the monomials of higher degree in some inequalities."""
    context = inequalities[0].polynomial.context()

    def has_sign(variable: int, side: int, is_strict: bool) -> bool:
        return are_contradictory([*known, Inequality(-side * context.gen(variable), not is_strict)])

    for monomial in {tuple(m) for p, _ in inequalities for m in p.monoms() if sum(m) > 1}:
        sign, is_strict = 1, True
        for variable, exponent in enumerate(monomial):
            if exponent:
                side = next((side for side in (1, -1) if has_sign(variable, side, False)), 0)
                is_strict = is_strict and bool(side) and has_sign(variable, side, True)
                sign *= side if exponent % 2 else 1
        if sign:
            yield Inequality(context.term(sign, monomial), is_strict)
