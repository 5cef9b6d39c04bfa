"""From the conditions of a derivation to the least index from which its result holds."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from heapq import merge
from itertools import count, islice

from ..arithmetic.polynomials import Polynomial, coefficients, shifted
from ..arithmetic.rational import Rational
from ..errors import UndefinedSumError, UnsupportedError
from ..formulas.formula import Formula, brief
from ..normal_form.terms import Terms
from ..runtime.budget import limits
from .exact_values import vanishes
from .residue_classes import Conditions
from .signs.cells import Parameters, constant, slope
from .signs.integer_zeros import factors_with_integer_zeros
from .sum_reader import SumReader

# The two sides of an equation at an index, subtracted, with all sums added term by term.
Residual = Callable[[int], Terms]

_SPOT_CHECKS = 3


def open_indices(reader: SumReader, conditions: Conditions, others: Parameters) -> tuple[int, list[int]]:
    """
    The threshold for the first integer, and the single indices from it on, that some conditions exclude.

    What is asked of the other integers is recorded in ``others``.
    """
    threshold, points, (n, *rest) = 0, set(), reader.integers
    inequalities = list(conditions.inequalities)
    for p in conditions.exceptions:
        used = Rational(p).variables()
        if used == {n}:
            points |= {-constant(p) // slope(p, n)} if constant(p) % slope(p, n) == 0 else set()
        elif n in used and p.total_degree() == 1 and all(slope(p, other) >= 0 for other in reader.integers):
            inequalities.append(p - 1)
        elif n not in used:
            others.avoid(p)
        else:
            raise UnsupportedError(
                f"cannot tell where {reader.writer.expanded(Rational(p))} vanishes; give the other bounds values"
            )
    for p in inequalities:
        if not slope(p, n):
            others.require(p)
            continue
        threshold = max(threshold, -(constant(p) // slope(p, n)))
        for other in rest:
            if slope(p, other) < 0:
                raise UnsupportedError(
                    f"the sum changes its form where {reader.writer.expanded(Rational(p))} changes its sign"
                )
            if slope(p, other):
                others.require(p.context().gen(other))
    return threshold, sorted(point for point in points if point >= threshold)


def require_fixed_roots(reader: SumReader, lead: Polynomial, start: int, others: Parameters) -> None:
    """Record in ``others`` what keeps a polynomial, from ``start`` on, from vanishing through the other integers."""
    n, *rest = reader.integers
    for factor in factors_with_integer_zeros(lead, others.integers) if rest else ():
        used = Rational(factor).variables()
        if n not in used:
            others.avoid(factor)
        elif used != {n}:
            lowest = (c for c in coefficients(shifted(factor, n, start), n) if c)
            if not shifted(factor, n, start).subs({n: 0}) or not all(map(others.is_positive, lowest)):
                where = reader.writer.expanded(Rational(factor))
                raise UnsupportedError(
                    f"the recurrence is singular where {where} vanishes; give the other bounds values"
                )


def least_start(reader: SumReader, residual: Residual, threshold: int, points: Sequence[int]) -> int:
    """The least index, not below 0, from which a residual is zero, given that it is from ``threshold`` on but for some points."""
    for checked, n in enumerate(merge(reversed(points), range(threshold - 1, -1, -1), reverse=True)):
        limits.check("shift", checked, "the number of indices to check one by one")
        try:
            if not vanishes(reader, residual(n)):
                return n + 1
        except UndefinedSumError:
            return n + 1
    return 0


def spot_check(reader: SumReader, formula: Formula, residual: Residual, threshold: int, points: Sequence[int]) -> None:
    """Compare a derived equation with direct summation at the first indices that the derivation covers."""
    # Exact values of a q-sum grow fast with its parameters. The numerical net still compares further indices.
    parameters = len(reader.algebra.names) - len(reader.algebra.shifted)
    checks = 1 if reader.algebra.field.q and parameters > 2 else _SPOT_CHECKS
    for n in islice((n for n in count(threshold) if n not in points), checks):
        if vanishes(reader, residual(n)) is False:
            raise UnsupportedError(
                f"the equation derived for {brief(formula)} disagrees with direct summation at the index {n}, "
                f"so it is withheld; please report this"
            )
