"""
Arrays of residues modulo a small prime: values of polynomials on a grid of points, and the way back.

The residues are held in doubles, on which NumPy is fastest. Every sum and product is an integer below 2^53, so it is exact.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import comb, prod
from typing import Any

import numpy as np
from flint import fmpz, nmod_poly

from ...runtime.budget import checkpoint

# An array of integers as doubles. Unless it is said otherwise they are reduced: at most ``prime/2 + 3`` in modulus.
Residues = Any

# So many products of two residues add up to less than 2^53 - 2^49.
PRIME_BITS, _LONGEST_SUM = 24, 119
# BLAS does no more than this in one call without starting threads, which stall on a busy machine.
_MOST_PRODUCTS = 2**18
# The values at so many points stay in the processor's cache.
_POINTS_AT_ONCE = 3000


def keep_memory() -> None:
    """Once glibc has freed a large block, it keeps smaller ones for reuse, and no longer maps each temporary array anew."""
    np.empty(2**21)


def primes() -> Iterator[int]:
    return (p for p in range(2**PRIME_BITS - 1, 2 ** (PRIME_BITS - 2), -2) if fmpz(p).is_prime())


def reduced(a: Residues, prime: int) -> Residues:
    """In place. A rounding error in the quotient only changes which multiple of the prime is taken away."""
    multiple = a * (1 / prime)
    np.rint(multiple, out=multiple)
    multiple *= prime
    a -= multiple
    return a


def residues(integers: Any, prime: int) -> Residues:
    """Of integers that fit a machine word."""
    return reduced((np.asarray(integers, np.int64) % prime).astype(np.float64), prime)


def inverses(a: Residues, prime: int) -> Residues:
    """Of a vector with no zero in it. One inverse of a product gives those of both factors."""
    if len(a) < 32:
        return residues([pow(int(x), -1, prime) for x in a.tolist()], prime)
    halves = np.append(a, [1.0] * (len(a) % 2)).reshape(2, -1)
    both = inverses(reduced(halves[0] * halves[1], prime), prime)
    return reduced(halves[::-1] * both, prime).ravel()[: len(a)]


def product(a: Residues, matrix: Residues, prime: int | None) -> Residues:
    """The last axis of an array times a matrix. With no prime, the caller answers for the size of the sums."""
    count = len(matrix)
    if prime and count > _LONGEST_SUM:
        parts = (
            product(a[..., i : i + _LONGEST_SUM], matrix[i : i + _LONGEST_SUM], prime)
            for i in range(0, count, _LONGEST_SUM)
        )
        return reduced(sum(parts), prime)
    rows, block = a.reshape(-1, count), max(1, _MOST_PRODUCTS // max(matrix.size, 16 * matrix.shape[1]))
    total = np.empty((len(rows), matrix.shape[1]))
    for i in range(0, len(rows), block):
        part = np.dot(rows[i : i + block], matrix, out=total[i : i + block])
        if prime:
            reduced(part, prime)
    return total.reshape(*a.shape[:-1], -1)


def transformed(a: Residues, matrices: Sequence[Residues], prime: int) -> Residues:
    """An array with the first rows of a matrix applied along each of its axes after the first."""
    for matrix in matrices:
        a = product(a.transpose(0, *range(2, a.ndim), 1), matrix[: a.shape[1]], prime)
    return a


def powers(start: int, points: int, count: int, prime: int) -> Residues:
    """The first ``count`` powers, by rows, of the points ``start, start + 1, ...``."""
    factor, table = residues(np.arange(start, start + points), prime), np.ones((1, points))
    while len(table) < count:
        table = np.concatenate([table, reduced(table[: count - len(table)] * factor, prime)])
        factor = reduced(factor * factor, prime)
    return table


def values(
    arrays: Sequence[Residues], starts: Sequence[int], grid: Sequence[int], prime: int
) -> Iterator[list[Residues]]:
    """
    For arrays of the coefficients of polynomials, their values by polynomial and point, on one slice of a grid at a time.

    On each axis the grid has so many consecutive points from its start.
    """
    lengths = [max(own) for own in zip(*(a.shape[1:] for a in arrays))]
    first, *others = (powers(*own, prime) for own in zip(starts, grid, lengths))
    on_lines = [transformed(a, [first], prime) for a in arrays]
    slices = -(-grid[0] // max(1, _POINTS_AT_ONCE // prod(grid[1:])))
    for i in range(slices):
        checkpoint()
        own = slice(i * grid[0] // slices, (i + 1) * grid[0] // slices)
        yield [transformed(a[..., own], others, prime).reshape(len(a), -1) for a in on_lines]


def difference_weights(points: int, prime: int) -> Residues:
    """The weights on consecutive points that send all polynomials of degree below ``points - 1`` to zero."""
    return residues([(-1) ** j * comb(points - 1, j) % prime for j in range(points)], prime)


def interpolation(start: int, points: int, prime: int) -> Residues:
    """The matrix that takes the values at ``start, start + 1, ...`` to a constant multiple of the coefficients."""
    vanishing: Any = prod(nmod_poly([-t % prime, 1], prime) for t in range(start, start + points))
    # Over t - node, its coefficient j is the sum over e of its coefficient j + e + 1 times node^e.
    padded = residues([*map(int, vanishing.coeffs()[1:]), *[0] * points], prime)
    quotients = product(powers(start, points, points, prime).T, padded[np.add(*np.indices((points, points)))], prime)
    return reduced(quotients * difference_weights(points, prime)[:, None], prime)


def recurrences(sequences: Residues, order: int, prime: int) -> Residues | None:
    """
    For each column of at least ``2*order`` terms, a recurrence of this order that its first terms satisfy.

    They are the orthogonal polynomials of these moments. The result is ``None`` if one on the way has the norm 0.
    """
    previous, current = np.zeros((2, order + 1, sequences.shape[1]))
    current[0], previous_norm, previous_moment = 1, 1, 0
    for j in range(order):
        checkpoint()
        norm, moment = (inner_products(current[: j + 1], sequences[i : i + j + 1], prime) for i in (j, j + 1))
        if not norm.all():
            return None
        a, b, c = reduced(
            np.array([norm * previous_norm, norm * previous_moment - moment * previous_norm, -norm * norm]), prime
        )
        following = previous[: j + 2]
        following *= c
        following[:-1] += b * current[: j + 1]
        following[1:] += a * current[: j + 1]
        reduced(following, prime)
        previous, current, previous_norm, previous_moment = current, previous, norm, moment
    return current


def kernels(a: Residues, prime: int) -> Residues | None:
    """
    A solution of the equations ``a[j, :, point]``, one fewer than the unknowns, at each point. It changes ``a``.

    All points take the pivots of the first. The result is ``None`` if one of them vanishes anywhere.
    """
    equations = list(a)
    for j in range(len(a)):
        equations[j:] = sorted(equations[j:], key=lambda equation: not equation[j, 0])
        pivot, above = equations[j][j], equations[j][j + 1 :]
        for equation in equations[j + 1 :]:
            if equation[j, 0] or equation[j].any():
                rest = equation[j + 1 :]
                rest *= pivot
                rest -= equation[j] * above
                reduced(rest, prime)
    solution = np.ones(a.shape[1:])
    for j, equation in reversed(list(enumerate(equations))):
        solution[j] = -inner_products(equation[j + 1 :], solution[j + 1 :], prime)
        solution[j + 1 :] *= equation[j]
        reduced(solution[j + 1 :], prime)
    return solution if solution[-1].all() else None


def inner_products(a: Residues, b: Residues, prime: int) -> Residues:
    """Along the first axis."""
    total = np.einsum("i...,i...->...", a[:_LONGEST_SUM], b[:_LONGEST_SUM])
    if len(a) > _LONGEST_SUM:
        total += inner_products(a[_LONGEST_SUM:], b[_LONGEST_SUM:], prime)
    return reduced(total, prime)
