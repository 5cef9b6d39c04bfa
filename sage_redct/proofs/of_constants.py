"""Identities between constants: proved by exact values, and refuted by balls that do not meet."""

from __future__ import annotations

from contextlib import suppress
from typing import Any, NamedTuple

from ..enclosures.enclosure import enclosure
from ..errors import InputError, LimitError, UnsupportedError
from ..formulas.formula import Formula, add, brief, free_symbols, negative
from ..numerics.balls import to_sage_ball
from ..ranges.sum_reader import depth, is_series
from ..runtime.budget import checkpoint
from ..sequences.fixed_ranges import fixed_value
from ..series_values.exact.atoms import NoValueError, with_atoms
from ..series_values.exact.reading import read
from ..series_values.value import series_value
from .lattice.chambers import attempting

_BITS = (64, 256, 1024)


class ConstantProof(NamedTuple):
    """The ``sides`` have these exact ``values``, whose difference reduces to 0."""

    sides: list[Formula]
    values: list[Formula]


class ConstantRefutation(NamedTuple):
    """The left side less the right one lies in the Sage ball ``difference``, which does not hold 0."""

    sides: list[Formula]
    difference: Any


def compare_constants(left: Formula, right: Formula) -> ConstantProof | ConstantRefutation:
    """
    EXAMPLES::

        sage: from sage_redct.formulas.parser import parse
        sage: from sage_redct.proofs.of_constants import compare_constants
        sage: print(*compare_constants(parse('sum(1/k^2, k, 1, oo)'), parse('zeta(2)')).values)
        pi^2/6 zeta(2)
    """
    sides, gap = [left, right], add(left, negative(right))
    if names := sorted(free_symbols(gap)):
        raise InputError(f"the sides hold {', '.join(names)}; name the variable of the identity, or give it a value")
    values = [side if (claim := series_value(side)) is None else claim.formula for side in sides]
    if _are_equal(*values):
        for value in values:
            enclosure(value, _BITS[0])  # it raises if a pole has cancelled
        return ConstantProof(sides, values)
    if not is_series(gap) and (proof := _by_finite_values(sides)) is not None:
        return proof
    agreed = 0
    for bits in _BITS:
        try:
            difference = enclosure(add(values[0], negative(values[1])), _BITS[0], zero_bits=bits)
        except (UnsupportedError, LimitError):
            checkpoint()
            break
        if not difference.contains(0):
            return ConstantRefutation(sides, to_sage_ball(difference, 53))
        agreed = bits
    seen = f"; they differ by less than 10^-{agreed * 3 // 10}" if agreed else ", and their digits were not found"
    raise UnsupportedError(f"no proof was found that {brief(left)} equals {brief(right)}{seen}")


def _by_finite_values(sides: list[Formula]) -> ConstantProof | None:
    """Finite sums are added up whatever their functions."""
    with attempting():
        if any(map(depth, sides)) and _are_equal(*(values := list(map(fixed_value, sides)))):
            return ConstantProof(sides, values)
    return None


def _are_equal(left: Formula, right: Formula) -> bool:
    for canonical in (False, True):
        with suppress(NoValueError, ZeroDivisionError):
            if with_atoms(lambda atoms: atoms.is_zero(read(atoms, left, {}) - read(atoms, right, {})), canonical):
                return True
    return False
