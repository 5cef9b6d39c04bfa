"""
A linear relation among rows of polynomials, from its values on a grid of points modulo several primes.

Elimination passes through minors that are far larger than the relation. Here the grid and the number of primes
follow the size of the relation itself. What is found is only a proposal, for the caller to check.

At a point the relation is known up to a factor. Along a line of the grid, the quotient of two random combinations
of its coefficients is a rational function, whose denominator gives that factor up to a constant of the line. The
constants of the lines follow in the same way from the face of the grid that they all cross.
"""

from __future__ import annotations

import random
from collections.abc import Sequence
from functools import reduce
from itertools import islice, pairwise
from math import gcd, prod
from typing import Any

import numpy as np
from flint import fmpz_mod_poly_ctx

from ...runtime.budget import checkpoint
from ..polynomials import Polynomial
from . import residue_grids as grids
from .residue_grids import Residues, reduced
from .residue_tables import MOST_PRIMES, Block, Remainders, Table

_MOST_POINTS, _MOST_ENTRIES = 10**6, 2 * 10**7
# The number of lines above which their denominators are found together.
TOGETHER_ABOVE = 16
_SPARE_BITS, _MOST_UNLUCKY_PRIMES = 24, 8


class _UnluckyError(ArithmeticError):
    """A pivot or a denominator vanishes at a point, or a degree drops."""


class _Image:
    """The relation modulo one prime. A grid is given by the number of its points on each axis."""

    def __init__(self, tables: Sequence[Table], prime: int, draw: random.Random) -> None:
        """There is a table for each row, and last that of the denominators."""
        self._size, self._prime, self._arrays = len(tables) - 1, prime, [table.modulo(prime) for table in tables]
        self._starts = [draw.randrange(prime) for _ in tables[0].degrees]
        self._weights = grids.residues([[draw.randrange(prime) for _ in range(self._size)] for _ in range(2)], prime)
        self._ring = fmpz_mod_poly_ctx(prime)

    def _ratios(self, grid: Sequence[int]) -> tuple[Residues, Residues, Residues]:
        """The relation up to a factor at each point, the inverse of one combination of it, and another one times that."""
        prime, parts = self._prime, []
        for *rows, denominators in grids.values(self._arrays, self._starts, grid, prime):
            solution = grids.kernels(np.stack(rows, axis=1), prime)
            if solution is None:
                raise _UnluckyError
            parts.append(reduced(solution * denominators, prime))
        relation = np.concatenate(parts, axis=1)
        below, above = (grids.inner_products(relation, weights, prime) for weights in self._weights)
        if not below.all():
            raise _UnluckyError
        scale = grids.inverses(below, prime)
        return relation.reshape(-1, *grid), scale.reshape(grid), reduced(above * scale, prime).reshape(grid)

    def _moments(self, axis: int, lines: Residues) -> Residues:
        """For rational functions of no positive degree, by their values: sequences that their denominators annihilate."""
        prime, points = self._prime, lines.shape[-1]
        weighted = reduced(lines * grids.difference_weights(points, prime), prime)
        return grids.product(weighted, grids.powers(self._starts[axis], points, points - 1, prime).T, prime)

    def _least_recurrence(self, sequence: Residues) -> list[int]:
        checkpoint()
        return [int(c) for c in self._ring.minpoly(sequence.astype(np.int64).tolist()).coeffs()]

    def _denominators(self, axis: int, lines: Residues, degree: int) -> Residues:
        moments = self._moments(axis, lines)
        if len(lines) > TOGETHER_ABOVE:
            if (together := grids.recurrences(moments.T.copy(), degree, self._prime)) is None:
                raise _UnluckyError
            return together.T
        found = [self._least_recurrence(sequence) for sequence in moments]
        if any(len(denominator) != degree + 1 for denominator in found):
            raise _UnluckyError
        return grids.residues(found, self._prime)

    def degree(self, axis: int) -> int:
        points = 32
        while True:
            *_, quotient = self._ratios([points if i == axis else 1 for i in range(len(self._starts))])
            denominator = self._least_recurrence(self._moments(axis, quotient.ravel()))
            if 2 * len(denominator) + 2 < points:
                return len(denominator) - 1
            points *= 2

    def _factor(self, counts: Sequence[int], quotient: Residues) -> Residues:
        """The denominator of the quotient on the first axes, with the later ones at their first points."""
        prime, (*earlier, count), axis = self._prime, counts, len(counts) - 1
        denominators = self._denominators(axis, quotient.reshape(-1, 2 * count), count - 1)
        factor = grids.product(denominators, grids.powers(self._starts[axis], count, count, prime), prime)
        if earlier:
            if not factor[:, 0].all():
                raise _UnluckyError
            *_, on_face = self._ratios([*earlier[:-1], 2 * earlier[-1], *[1] * (len(self._starts) - axis)])
            scale = reduced(self._factor(earlier, on_face).ravel() * grids.inverses(factor[:, 0], prime), prime)
            factor = reduced(factor * scale[:, None], prime)
        return factor.reshape(counts)

    def coefficients(self, degrees: Sequence[int]) -> Residues:
        """Those of a constant multiple of the relation."""
        prime, counts = self._prime, [d + 1 for d in degrees]
        relation, scale, quotient = self._ratios([*counts[:-1], 2 * counts[-1]])
        factor = reduced(scale[..., : counts[-1]] * self._factor(counts, quotient), prime)
        matrices = [grids.interpolation(start, d + 1, prime) for start, d in zip(self._starts, degrees)]
        return grids.transformed(reduced(relation[..., : counts[-1]] * factor, prime), matrices, prime).ravel()


def _denominator(residue: int, modulus: int) -> int | None:
    """That of a fraction with this residue which is much shorter than the modulus, as a large quotient shows."""
    a, b, previous, cofactor = modulus, residue % modulus, 0, 1
    while b and not (quotient := a // b) >> _SPARE_BITS:
        a, b, previous, cofactor = b, a - quotient * b, cofactor, previous - quotient * cofactor
    return abs(cofactor) if b or cofactor == 1 else None


def _integers(images: Sequence[tuple[int, Residues]], modulus: int, denominator: int) -> tuple[Any, list[int]] | None:
    """The places and values of the coprime integers that have the images as multiples, if the modulus is large enough."""
    while True:
        checkpoint()
        remainders = Remainders(images, denominator)
        if abs(largest := remainders.largest()) << (_SPARE_BITS // 2) < modulus:
            places = np.flatnonzero(reduce(np.logical_or, (image for _, image in images)))
            content = gcd(*(values := remainders.integers(places)))
            return places, values if content == 1 else [value // content for value in values]
        if (missing := _denominator(largest, modulus)) is None or missing == 1 or missing * denominator > modulus:
            return None
        denominator *= missing


def interpolated_relation(block: Block) -> dict[int, Polynomial] | None:
    """
    The likely relation among rows, of which all but the last are independent in the block's as many columns.

    Its nonzero coefficients are coprime. It is ``None`` where a grid does not suit, or luck is very bad.
    """
    if not block.variables or block.size() > _MOST_ENTRIES:
        return None
    tables, draw = [*block.tables, Table([row.denominator for row in block.rows], block.variables)], random.Random(0)
    # Generous for any factor of a minor, as a fraction.
    most_bits = 2 * sum(table.norm.bit_length() + 2 * sum(table.shape[1:]) + 40 for table in tables)
    grids.keep_memory()
    images: list[tuple[int, Residues]] = []
    degrees: list[int] = []
    modulus, probe, unlucky = 1, 0, 0
    for prime in islice(grids.primes(), MOST_PRIMES):
        if unlucky > _MOST_UNLUCKY_PRIMES + len(images) or modulus.bit_length() > most_bits:
            break
        try:
            image = _Image(tables, prime, draw)
            degrees = degrees or [image.degree(axis) for axis in range(len(block.variables))]
            shape = (len(block.rows), *(d + 1 for d in degrees))
            if 2 * prod(shape[1:]) > _MOST_POINTS:
                break
            coefficients = image.coefficients(degrees)
            if not images:
                lead = np.flatnonzero(coefficients)[-1]
                weights = np.frombuffer(draw.randbytes(len(coefficients)), np.uint8) % 63 + 1
            if not coefficients[lead]:
                raise _UnluckyError
        except _UnluckyError:
            unlucky += 1
            continue
        images.append((prime, reduced(coefficients * pow(int(coefficients[lead]), -1, prime), prime)))
        # One combination of all the coefficients shows when there are enough primes.
        probe += modulus * ((int(images[-1][1].astype(np.int64) @ weights) - probe) * pow(modulus, -1, prime) % prime)
        modulus *= prime
        if (denominator := _denominator(probe, modulus)) and (integers := _integers(images, modulus, denominator)):
            return _polynomials(block.rows[0].denominator.context(), block.variables, shape, *integers)
    return None


def _polynomials(
    context: Any, variables: list[int], shape: tuple[int, ...], places: Any, values: list[int]
) -> dict[int, Polynomial]:
    count = prod(shape[1:])
    exponents = np.zeros((context.nvars(), count), np.int64)
    exponents[variables] = np.indices(shape[1:]).reshape(len(variables), count)
    monomials, relation = list(map(tuple, exponents.T.tolist())), {}
    for i, (start, end) in enumerate(pairwise(np.searchsorted(places, np.arange(shape[0] + 1) * count).tolist())):
        checkpoint()
        if start < end:
            own = map(monomials.__getitem__, (places[start:end] - i * count).tolist())
            relation[i] = context.from_dict(dict(zip(own, values[start:end])))
    return relation
