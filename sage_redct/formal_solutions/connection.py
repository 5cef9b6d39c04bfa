r"""
The constants that connect a sequence to the formal solutions of its recurrence, in proved balls.

EXAMPLES:

The partial sums `s(n)` of `1/k^2` satisfy `(n + 1)^2 s(n) - (2n^2 + 6n + 5) s(n + 1) + (n + 2)^2 s(n + 2) = 0` from 0 on.
Its solutions begin with `1` and `1/n`, and the constant of the first is the limit::

    sage: from sage_redct.formal_solutions.connection import connection
    sage: from sage_redct.formal_solutions.recurrences import over_numbers
    sage: from flint import acb
    sage: recurrence = over_numbers([[1, 2, 1], [-5, -6, -2], [4, 4, 1]])
    sage: found = connection(recurrence, 0, lambda n, precision: acb(n), bits=100)
    sage: for solution, constant in sorted(found.terms, key=lambda term: -term[0].scale.exponent):
    ....:     print(solution.scale.rate, solution.scale.exponent, constant.real.str(25r, radius=False))
    1 0 1.644934066848226436472415
    1 -1 -1.000000000000000000000000
    sage: found.is_proved
    True

``algebraic_recurrence`` makes such a recurrence from a ``RecursiveSequence``'s coefficients.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import ceil, log2
from typing import NamedTuple

from flint import acb, arb, ctx

from ..errors import LimitError
from ..numerics.balls import working_precision
from ..runtime.budget import checkpoint, limits
from .basis import FormalSolution, formal_basis
from .bounds import Coordinates, Truncated, coordinates
from .recurrences import AlgebraicRecurrence, unrolled

# The value at an index, to a precision in bits.
BallValues = Callable[[int, int], acb]
Term = tuple[FormalSolution, acb]

_GUARD_BITS, _MOST_ATTEMPTS, _MOST_BITS = 64, 14, 1 << 21


class Connection(NamedTuple):
    """
    The sequence is asymptotic to the sum of its ``terms``, constants times the formal solutions of one level.

    That is the first level with a constant that is seen not to be zero. ``skipped`` has the levels above it, whose
    balls all hold 0. The balls of the highest level are proved, and the others only if those constants are 0.
    """

    terms: list[Term]
    skipped: list[list[Term]]

    @property
    def is_proved(self) -> bool:
        return not self.skipped

    @property
    def highest(self) -> list[Term]:
        """The terms of the highest level. Those of the others are smaller than these solutions by more than any power of ``n``."""
        return self.skipped[0] if self.skipped else self.terms


def connection(
    recurrence: AlgebraicRecurrence,
    start: int,
    values: BallValues,
    bits: int,
    levels: Sequence[Sequence[FormalSolution]] | None = None,
) -> Connection:
    """
    Connect a sequence that satisfies a recurrence for ``n >= start``, and is not zero from some index on.

    The radius of each constant is at most ``2^-bits`` times its modulus or, if its ball holds 0, times the size of the
    sequence over that solution at a far index. ``values`` is called at FLINT's working precision, for the first indices
    beyond the singular ones. ``levels`` is the ``formal_basis``, if it is known.
    """
    levels = formal_basis(recurrence) if levels is None else levels
    first, recurrence, bits = recurrence.first_regular(int(start)), recurrence.unshifted(), int(bits)
    solutions = [solution for level in levels for solution in level]
    N = max(1 << ceil(log2(6 * bits + 200)), 2 * first)
    depth, wanted, spare = ceil(bits / 6) + 2 * recurrence.order + 4, bits, _GUARD_BITS
    for _ in range(_MOST_ATTEMPTS):
        limits.check("terms", N, "the number of steps of the recurrence")
        checkpoint("bounding the constants of the expansion")
        precision = wanted + spare + recurrence.order**2 * N.bit_length()
        window = _window(recurrence, first, values, N, precision)
        with working_precision(precision):
            polynomials = recurrence.balls()
            found = coordinates(polynomials, [Truncated(own, polynomials, depth) for own in solutions], N, window)
            if found.radii is None:
                N, depth, spare = 3 * N, depth + 6 + _shortfall(2 - found.decay), 2 * spare
                continue
            connected, missing = _connected(levels, found, bits)
        if not missing:
            return connected
        wanted, N, depth = wanted + missing, 2 * N, depth + ceil(max(missing - depth, 0) / 6) + 1
    raise LimitError("the constants of the expansion could not be bounded")


def _shortfall(gap: arb) -> int:
    return ceil(float(gap.upper())) if gap.is_finite() and gap > 0 else 0


def _window(recurrence: AlgebraicRecurrence, first: int, values: BallValues, N: int, bits: int) -> list[acb]:
    """Values that are accurate, relative to the largest, however much cancels in a recessive sequence."""
    precision = least = bits + _GUARD_BITS + 8 * N.bit_length() * recurrence.order
    while precision < _MOST_BITS:
        with working_precision(precision):
            window = unrolled(recurrence, first, lambda n: values(n, ctx.prec), N, exact=precision > 3 * least)
            known = max(value.abs_lower() for value in window)
            if all(value.rad() < known / arb(2) ** bits for value in window):
                return window
        precision *= 3
    raise LimitError(f"{_MOST_BITS} bits do not tell the values of the sequence from zero")


def _connected(levels: Sequence[Sequence[FormalSolution]], found: Coordinates, bits: int) -> tuple[Connection, int]:
    """The constants, and the bits that they lack."""
    skipped: list[list[Term]] = []
    missing = 0
    remaining = zip(found.values, found.radii or (), found.size)
    for level in levels:
        terms = []
        for solution, (value, radius, size) in zip(level, remaining):
            error = arb(0, radius.upper())
            constant = value + acb(error, error)
            ratio = constant.rad() / (size if constant.contains(0) else constant.abs_lower())
            missing = max(
                missing, _shortfall(ratio.upper().log() / arb.const_log2() + bits) if ratio.is_finite() else bits
            )
            terms.append((solution, constant))
        if not all(constant.contains(0) for _, constant in terms):
            return Connection(terms, skipped), missing
        skipped.append(terms)
    return Connection([], skipped), max(missing, bits)
