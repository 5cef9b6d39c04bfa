"""
The generating function of a sequence with a recurrence, where it is a rational function plus a hyperexponential one.

A differential equation of order 1 is read off the recurrence or guessed, and solved. The solution is then proved: its
coefficients satisfy the recurrence, and the first ones are those of the sequence. The index stands for the variable here.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import lcm
from typing import NamedTuple

from flint import fmpz_mat

from ...arithmetic.polynomials import integer_roots
from ...arithmetic.rational import Rational, over_common_denominator
from ...runtime.budget import checkpoint, limits
from ..exact.atoms import INDEX, Atoms, NoValueError, has_index, in_index
from ..rational.poles import degree_of, factors_in_index, leading

_MOST_DEGREE = 12


class Recurrent(NamedTuple):
    """A sequence with ``sum(coefficients[i](n)*value(n + i)) = 0`` for ``n >= start``."""

    coefficients: list[Rational]
    start: int
    value: Callable[[int], Rational]


class Solution(NamedTuple):
    """``rational + scale*exp(exponent)`` times ``powers`` of polynomials. These are 1 at 0, where the exponent is 0."""

    rational: Rational
    scale: Rational
    exponent: Rational
    powers: list[tuple[Rational, Rational]]


def solved(atoms: Atoms, sequence: Recurrent) -> Solution:
    p, q, r = _read_off(atoms, sequence) or _guessed(atoms, sequence)
    solution = _solution(atoms, sequence, p, q, r) if p else Solution(r / q, atoms.zero, atoms.zero, [])
    if not _is_proved(atoms, sequence, solution):
        raise NoValueError
    return solution


def _truncated(atoms: Atoms, f: Rational, length: int) -> Rational:
    return atoms.horner(in_index(f.numerator)[:length], atoms.k) / Rational(f.denominator)


def _applied(atoms: Atoms, sequence: Recurrent, f: Rational, slope: Rational) -> Rational:
    """The operator of the recurrence on ``f`` times a function with the logarithmic derivative ``slope``, over that function."""
    order, total = len(sequence.coefficients) - 1, atoms.zero
    for i, c in enumerate(sequence.coefficients):
        moment = f
        for a in in_index(c.shifted(INDEX, -i).numerator):
            checkpoint()
            total += a / Rational(c.denominator) * moment * atoms.k ** (order - i)
            moment = atoms.k * (moment.partial(INDEX) + moment * slope)
    return atoms.reduced(total)


def _read_off(atoms: Atoms, sequence: Recurrent) -> tuple[Rational, Rational, Rational] | None:
    """``p*y' + q*y = r``, for a recurrence whose coefficients are linear."""
    if any(c and degree_of(c) > 1 for c in sequence.coefficients):
        return None
    q = _applied(atoms, sequence, atoms.one, atoms.zero)
    p = _applied(atoms, sequence, atoms.one, atoms.one) - q
    length = sequence.start + len(sequence.coefficients) - 1
    first = atoms.horner([sequence.value(n) for n in range(length)], atoms.k)
    return p, q, _truncated(atoms, p * first.partial(INDEX) + q * first, length)


def _guessed(atoms: Atoms, sequence: Recurrent) -> tuple[Rational, Rational, Rational]:
    for degree in range(1, _MOST_DEGREE + 1):
        checkpoint()
        count, free = 3 * degree + 12 + sequence.start, degree + 1 + sequence.start
        fractions = [sequence.value(n).as_fraction() for n in range(count + 1)]
        if None in fractions:
            break
        scale = lcm(*(value.denominator for value in fractions if value))
        values = [int((value or 0) * scale) for value in fractions]
        slopes = [n * value for n, value in enumerate(values)][1:]
        for columns in ([values], [values, slopes]):
            rows = [[column[n - i] for column in columns for i in range(degree + 1)] for n in range(free, count)]
            kernel, nullity = fmpz_mat(rows).nullspace()
            if nullity:
                listed = [atoms(int(row[0])) for row in kernel.tolist()]
                q, p = atoms.horner(listed[: degree + 1], atoms.k), atoms.horner(listed[degree + 1 :], atoms.k)
                first = atoms.horner([sequence.value(n) for n in range(free + 1)], atoms.k)
                return p, q, _truncated(atoms, p * first.partial(INDEX) + q * first, free)
    raise NoValueError


def _combination(atoms: Atoms, target: Rational, basis: Sequence[Rational]) -> list[Rational]:
    """Coefficients, free of the variable, that make ``target`` of the ``basis``."""
    numerators, _ = over_common_denominator([*basis, target])
    pivots: dict[int, list[Rational]] = {}
    for j, numerator in enumerate(numerators):
        row = [atoms.reduced(Rational(numerator)), *(atoms(int(i == j)) for i in range(len(basis)))]
        while row[0] and (pivot := pivots.get(degree_of(row[0]))) is not None:
            checkpoint()
            scale = leading(row[0]) / leading(pivot[0])
            row = [atoms.reduced(own - scale * other) for own, other in zip(row, pivot)]
        if row[0]:
            pivots[degree_of(row[0])] = row
    if row[0]:
        raise NoValueError
    return [-c for c in row[1:]]


def _solution(atoms: Atoms, sequence: Recurrent, p: Rational, q: Rational, r: Rational) -> Solution:
    x, slope = atoms.k, atoms.reduced(-q / p)
    factors = [(Rational(f), e) for f, e in factors_in_index(slope.denominator)]
    below = atoms.one
    for f, e in factors:
        below *= f ** (e - 1)
    fractions = [x**j / below for j in range(1, degree_of(below) + max(degree_of(slope) + 2, 1))]
    fractions += [1 / below] * has_index(below)
    listed = _combination(
        atoms, slope, [f.partial(INDEX) / f for f, _ in factors] + [g.partial(INDEX) for g in fractions]
    )
    exponent = sum((c * g for c, g in zip(listed[len(factors) :], fractions)), atoms.zero)
    powers = [(f / atoms.at(f, 0), e) for (f, _), e in zip(factors, listed) if f != x]
    valuation = next((e for (f, _), e in zip(factors, listed) if f == x), atoms.zero).as_integer()
    rational = atoms.zero
    if r:
        below = p
        for (f, _), local in zip(factors, listed):
            below *= f ** max(0, -(local.as_integer() or 0))
        basis = [x**j / below for j in range(degree_of(below) + degree_of(r) + 2)]
        found = _combination(atoms, r, [p * g.partial(INDEX) + q * g for g in basis])
        rational = sum((c * g for c, g in zip(found, basis)), atoms.zero)
    if valuation is None:
        return Solution(rational, atoms.zero, atoms.zero, [])
    own = sequence.value(valuation) if valuation >= 0 else atoms.zero
    scale = own - _expansion(atoms, rational, valuation + 1).get(valuation, atoms.zero)
    return Solution(rational, scale * x**valuation, exponent - atoms.at(exponent, 0), powers if scale else [])


def _expansion(atoms: Atoms, f: Rational, end: int) -> dict[int, Rational]:
    """The Laurent coefficients at 0, before the power ``end``."""
    above, below = in_index(f.numerator), in_index(f.denominator)
    low = next(i for i, c in enumerate(below) if c)
    series: list[Rational] = []
    for j in range(end + low):
        checkpoint()
        known = sum((c * d for c, d in zip(reversed(series), below[low + 1 :])), atoms.zero)
        series.append(atoms.reduced(((above[j] if j < len(above) else atoms.zero) - known) / below[low]))
    return {j - low: c for j, c in enumerate(series)}


def _is_proved(atoms: Atoms, sequence: Recurrent, solution: Solution) -> bool:
    rational, scale, exponent, powers = solution
    order = len(sequence.coefficients) - 1
    slope = sum((e * f.partial(INDEX) / f for f, e in powers), exponent.partial(INDEX))
    residual, other = _applied(atoms, sequence, rational, atoms.zero), _applied(atoms, sequence, scale, slope)
    if other:
        if exponent or any(e.as_integer() is None for _, e in powers):
            return False
        for f, e in powers:
            other *= f ** (e.as_integer() or 0)
        residual += other
    if any(in_index(residual.denominator)[:-1]):
        return False
    # From this index on, the coefficients of both satisfy the recurrence, which gives each from the earlier ones.
    roots = integer_roots(sequence.coefficients[-1].numerator, INDEX)
    length = max(sequence.start + order, degree_of(residual) + 1, *(root + order + 1 for root in roots), 1)
    limits.check("degree", length, "the number of Taylor coefficients to compare")
    found, low = _expansion(atoms, rational, length), degree_of(scale) if scale else length
    rates, series = _expansion(atoms, slope, length - low), [atoms.one]
    for n in range(length - low):
        found[n + low] = found.get(n + low, atoms.zero) + leading(scale) * series[n]
        series.append(atoms.reduced(sum((rates[i] * series[n - i] for i in range(n + 1)), atoms.zero) / (n + 1)))
    wanted = {n: sequence.value(n) for n in range(length)}
    return all(
        atoms.is_zero(found.get(n, atoms.zero) - wanted.get(n, atoms.zero)) for n in found.keys() | wanted.keys()
    )
