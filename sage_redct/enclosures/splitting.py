"""Many terms of a sequence with a recurrence over the rationals, added by binary splitting."""

from __future__ import annotations

from math import lcm

from flint import acb, fmpq, fmpq_poly, fmpz, fmpz_mat, fmpz_poly

from ..formulas.formula import Formula
from ..formulas.sage_bridge import fraction
from ..runtime.budget import checkpoint
from ..series.at_infinity.parts import NoExpansionError
from ..series.at_infinity.recurrent import TermRecurrence, term_recurrence
from .term_values import TermValues


def split_sum(terms: TermValues, term: Formula, indices: range) -> acb | None:
    """The sum over a range, or ``None`` if the term has no such recurrence there."""
    try:
        recurrence = term_recurrence(term, terms.index)
    except NoExpansionError:
        return None
    if (polynomials := _rational_polynomials(recurrence)) is None or not recurrence.rank:
        return None
    first = max(_regular_from(recurrence, polynomials), indices.start)
    if first >= indices.stop:
        return None
    transport, denominator = _transport(_cleared(polynomials), first, indices.stop)
    initial = [terms.total(term, range(k, k + 1))[0] for k in range(first, first + recurrence.rank)]
    later = sum((value * transport[recurrence.rank, i] for i, value in enumerate(initial)), acb(0)) / denominator
    found = terms.total(term, range(indices.start, first))[0] + later
    return found if found.is_finite() else None


def _rational_polynomials(recurrence: TermRecurrence) -> list[fmpq_poly] | None:
    """The coefficients of a recurrence, if they are over the rationals."""
    found = []
    for own in recurrence.coefficients:
        exact = [fmpq(c.numerator, c.denominator) for c in map(fraction, own) if c is not None]
        if len(exact) < len(own):
            return None
        found.append(fmpq_poly(exact))
    return found


def _regular_from(recurrence: TermRecurrence, polynomials: list[fmpq_poly]) -> int:
    """An index from which a recurrence determines each next value."""
    return max([recurrence.start, *(int(root.p) + 1 for root, _ in polynomials[-1].roots() if root.q == 1)])


def _cleared(polynomials: list[fmpq_poly]) -> list[fmpz_poly]:
    common = lcm(*(int(p.denom()) for p in polynomials))
    return [(p * common).numer() for p in polynomials]


def _transport(polynomials: list[fmpz_poly], low: int, high: int) -> tuple[fmpz_mat, fmpz]:
    """The matrix, over a denominator, that moves the next values and the sum of the earlier ones from low to high."""
    if high - low > 1:
        if high - low > 256:
            checkpoint()
        middle = (low + high) // 2
        (early, p), (late, q) = _transport(polynomials, low, middle), _transport(polynomials, middle, high)
        return late * early, p * q
    *lower, top = (p(low) for p in polynomials)
    rank = len(lower)
    step = fmpz_mat(rank + 1, rank + 1)
    for i, c in enumerate(lower):
        step[rank - 1, i] = -c
        if i:
            step[i - 1, i] = top
    step[rank, 0] = step[rank, rank] = top
    return step, top
