"""Arrays of residues modulo a small prime: values of polynomials on a grid of points, and the way back."""

from __future__ import annotations

from collections.abc import Sequence
from math import comb
from typing import Any

import numpy as np
from flint import nmod_poly

# An array of 64-bit integers, reduced unless it is said otherwise.
Residues = Any

PRIME_BITS, _LONGEST_SUM = 28, 512
# BLAS does no more than this in one call without starting threads, which stall on a busy machine.
_MOST_PRODUCTS = 2**18


def reduced(a: Residues, prime: int) -> Residues:
    """In place. NumPy divides by a scalar much faster than it takes a remainder."""
    quotient = a // prime
    quotient *= prime
    a -= quotient
    return a


def inverses(a: Residues, prime: int) -> Residues:
    if a.size < 100:
        return np.array([pow(x, -1, prime) for x in a.ravel().tolist()], np.int64).reshape(a.shape)
    result = a
    for bit in bin(prime - 2)[3:]:
        result = reduced(result * result, prime)
        if bit == "1":
            result = reduced(result * a, prime)
    return result


def product(a: Residues, matrix: Residues, prime: int) -> Residues:
    """The last axis of an array times a matrix."""
    count, half = len(matrix), PRIME_BITS // 2
    if count > _LONGEST_SUM:
        parts = (
            product(a[..., i : i + _LONGEST_SUM], matrix[i : i + _LONGEST_SUM], prime)
            for i in range(0, count, _LONGEST_SUM)
        )
        return reduced(sum(parts), prime)
    # With one factor cut in halves, every sum is an integer below 2^53, so the product of doubles is exact.
    right = np.concatenate([matrix, reduced(matrix << half, prime)]).astype(np.float64)
    rows, block = a.reshape(-1, count), max(1, _MOST_PRODUCTS // right.size)
    left = np.zeros((-(-len(rows) // block) * block if len(rows) > block else len(rows), 2 * count))
    left[: len(rows), :count], left[: len(rows), count:] = rows & (2**half - 1), rows >> half
    total = (left.reshape(-1, min(block, len(rows)), 2 * count) @ right).astype(np.int64)
    return reduced(total.reshape(len(left), -1)[: len(rows)], prime).reshape(*a.shape[:-1], -1)


def transformed(a: Residues, matrices: Sequence[Residues], prime: int) -> Residues:
    """An array with a matrix applied along each of its axes after the first."""
    for matrix in matrices:
        a = product(np.moveaxis(a, 1, -1), matrix, prime)
    return a


def powers(start: int, points: int, count: int, prime: int) -> Residues:
    """The first ``count`` powers, by rows, of the points ``start, start + 1, ...``."""
    factor = np.arange(start, start + points, dtype=np.int64) % prime
    table = np.ones((1, points), np.int64)
    while len(table) < count:
        table, factor = np.concatenate([table, table * factor % prime]), factor * factor % prime
    return table[:count]


def difference_weights(points: int, prime: int) -> Residues:
    """The weights on consecutive points that send all polynomials of degree below ``points - 1`` to zero."""
    return np.array([(-1) ** j * comb(points - 1, j) % prime for j in range(points)], np.int64)


def interpolation(start: int, points: int, prime: int) -> Residues:
    """The matrix that takes the values at ``start, start + 1, ...`` to a constant multiple of the coefficients."""
    vanishing = nmod_poly([1], prime)
    for t in range(start, start + points):
        vanishing *= nmod_poly([-t % prime, 1], prime)
    nodes, column = np.arange(start, start + points, dtype=np.int64) % prime, np.zeros(points, np.int64)
    columns = []
    for c in vanishing.coeffs()[:0:-1]:  # Horner's rule divides by all the linear factors at once
        column = (column * nodes + int(c)) % prime
        columns.append(column)
    return (np.array(columns[::-1]) * difference_weights(points, prime) % prime).T


def kernels(a: Residues, prime: int) -> Residues | None:
    """
    A solution of the equations ``a[j, :, point]``, one fewer than the unknowns, at each point. It changes ``a``.

    All points take the pivots of the first. The result is ``None`` if one of them vanishes anywhere.
    """
    size = len(a)
    for j in range(size):
        if not a[j, j, 0] and (other := j + int(np.argmax(a[j:, j, 0]))) != j:
            a[[j, other]] = a[[other, j]]
        for row in a[j + 1 :]:
            rest = row[j + 1 :]
            rest *= a[j, j]
            rest -= row[j] * a[j, j + 1 :]
            reduced(rest, prime)
    solution = np.ones(a.shape[1:], np.int64)
    for j in reversed(range(size)):
        known = solution[j + 1 :]
        solution[j] = reduced(-reduced(a[j, j + 1 :] * known, prime).sum(axis=0), prime)
        known *= a[j, j]
        reduced(known, prime)
    return solution if solution[-1].all() else None
