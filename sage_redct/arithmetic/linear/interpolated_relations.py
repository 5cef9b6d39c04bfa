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
from collections.abc import Iterator, Sequence
from math import gcd, prod
from typing import Any

import numpy as np
from flint import fmpz, fmpz_mod_poly_ctx

from ...runtime.budget import checkpoint
from ..polynomials import Polynomial
from . import residue_grids as grids
from .residue_grids import Residues, reduced
from .rows import Row

_MOST_POINTS, _MOST_ENTRIES, _POINTS_AT_ONCE = 10**6, 2 * 10**7, 1500
_SPARE_BITS, _MOST_UNLUCKY_PRIMES = 24, 8


class _UnluckyError(ArithmeticError):
    """A pivot or a denominator vanishes at a point, or a degree drops."""


class _System:
    """The entries of some rows in the columns that decide a relation, and their denominators, as one dense array."""

    def __init__(self, rows: Sequence[Row], columns: Sequence[Any]) -> None:
        zero = rows[0].denominator * 0
        self._polynomials = [
            *(row.entries.get(key, zero) for key in columns for row in rows),
            *(r.denominator for r in rows),
        ]
        degrees = [int(max(own)) for own in zip(*(p.degrees() for p in self._polynomials))]
        self.variables = sorted((v for v, d in enumerate(degrees) if d > 0), key=lambda v: -degrees[v])
        self.size, self.shape = len(rows), (len(self._polynomials), *(degrees[v] + 1 for v in self.variables))

    def load(self) -> None:
        places, coefficients = [], list[int]()
        for i, p in enumerate(self._polynomials):
            checkpoint()
            if p:
                exponents = np.array([int(e) for monomial in p.monoms() for e in monomial]).reshape(len(p), -1)
                places.append(np.ravel_multi_index((np.full(len(p), i), *exponents.T[self.variables]), self.shape))
                coefficients += map(int, p.coeffs())
        self._places, self._coefficients = np.concatenate(places), np.array(coefficients, "O")
        # Generous for any factor of a minor, as a fraction.
        self.most_bits = 2 * (self.size + 1) * (max(map(int.bit_length, coefficients)) + 2 * sum(self.shape[1:]) + 40)

    def modulo(self, prime: int) -> Residues:
        dense = np.zeros(self.shape, np.int64)
        dense.ravel()[self._places] = (self._coefficients % prime).astype(np.int64)
        return dense


class _Image:
    """The relation modulo one prime. A grid is given by the number of its points on each axis."""

    def __init__(self, system: _System, prime: int, draw: random.Random) -> None:
        self._size, self._prime, self._dense = system.size, prime, system.modulo(prime)
        self._starts = [draw.randrange(prime) for _ in system.variables]
        self._weights = np.array([[draw.randrange(prime) for _ in range(2)] for _ in range(system.size)], np.int64)
        self._ring = fmpz_mod_poly_ctx(prime)

    def _ratios(self, grid: Sequence[int]) -> tuple[Residues, Residues]:
        """The relation over one combination of its coefficients, and another combination of that."""
        prime, size, parts = self._prime, self._size, []
        first, *others = (grids.powers(*own, prime) for own in zip(self._starts, grid, self._dense.shape[1:]))
        on_lines, count = grids.transformed(self._dense, [first], prime), max(1, _POINTS_AT_ONCE // prod(grid[1:]))
        for begin in range(0, grid[0], count):
            checkpoint()
            values = grids.transformed(on_lines[..., begin : begin + count], others, prime).reshape(size * size, -1)
            solution = grids.kernels(values[:-size].reshape(size - 1, size, -1), prime)
            if solution is None:
                raise _UnluckyError
            parts.append(reduced(solution * values[-size:], prime))
        relation = np.concatenate(parts, axis=1)
        below, above = grids.product(relation.T, self._weights, prime).T
        if not below.all():
            raise _UnluckyError
        scale = grids.inverses(below, prime)
        return reduced(relation * scale, prime).reshape(size, *grid), reduced(above * scale, prime).reshape(grid)

    def _denominators(self, axis: int, lines: Residues) -> list[list[int]]:
        """For rational functions of no positive degree, by their values. A denominator annihilates their moments."""
        prime, points = self._prime, lines.shape[-1]
        moments = grids.powers(self._starts[axis], points, points - 1, prime) * grids.difference_weights(points, prime)
        found = []
        for sequence in grids.product(lines, reduced(moments, prime).T, prime).tolist():
            checkpoint()
            found.append([int(c) for c in self._ring.minpoly(sequence).coeffs()])
        return found

    def degree(self, axis: int) -> int:
        points = 32
        while True:
            _, quotient = self._ratios([points if i == axis else 1 for i in range(len(self._starts))])
            (denominator,) = self._denominators(axis, quotient.reshape(1, -1))
            if 2 * len(denominator) + 2 < points:
                return len(denominator) - 1
            points *= 2

    def _values(self, degrees: Sequence[int], axis: int = 0) -> tuple[Residues, Residues]:
        """The ratios, and the factor that makes polynomials of them, with the earlier axes at their first points."""
        prime, count, later = self._prime, degrees[axis] + 1, [d + 1 for d in degrees[axis + 1 :]]
        ratios, quotient = self._ratios([*[1] * axis, 2 * count, *later])
        denominators = self._denominators(axis, quotient.reshape(2 * count, -1).T)
        if any(len(denominator) != count for denominator in denominators):
            raise _UnluckyError
        factor = grids.product(np.array(denominators), grids.powers(self._starts[axis], count, count, prime), prime).T
        if later:
            if not factor[0].all():
                raise _UnluckyError
            face = self._values(degrees, axis + 1)[1].ravel()
            factor = reduced(factor * reduced(face * grids.inverses(factor[0], prime), prime), prime)
        return ratios.reshape(self._size, 2 * count, *later)[:, :count], factor.reshape(count, *later)

    def coefficients(self, degrees: Sequence[int]) -> Residues:
        """Those of a constant multiple of the relation."""
        prime, (ratios, factor) = self._prime, self._values(degrees)
        matrices = [grids.interpolation(start, d + 1, prime) for start, d in zip(self._starts, degrees)]
        return grids.transformed(reduced(ratios * factor, prime), matrices, prime).ravel()


def _primes() -> Iterator[int]:
    return (p for p in range(2**grids.PRIME_BITS - 1, 2, -2) if fmpz(p).is_prime())


def _denominator(residue: int, modulus: int) -> int | None:
    """That of a fraction with this residue which is much shorter than the modulus, as a large quotient shows."""
    a, b, previous, cofactor = modulus, residue % modulus, 0, 1
    while b and not (quotient := a // b) >> _SPARE_BITS:
        a, b, previous, cofactor = b, a - quotient * b, cofactor, previous - quotient * cofactor
    return abs(cofactor) if b or cofactor == 1 else None


def _integers(images: Sequence[tuple[int, Residues]], modulus: int, denominator: int) -> list[int] | None:
    """The coprime integers that have the images as multiples, if the modulus is large enough to tell."""
    total = np.zeros(len(images[0][1]), object)
    for prime, image in images:
        checkpoint()
        total += (image * pow(modulus // prime, -1, prime) % prime).astype(object) * (modulus // prime)
    while True:
        values = ((total * denominator + modulus // 2) % modulus - modulus // 2).tolist()
        largest = max(values, key=abs)
        if abs(largest) << (_SPARE_BITS // 2) < modulus:
            content = gcd(*values)
            return [value // content for value in values]
        if (missing := _denominator(largest, modulus)) is None or missing == 1 or missing * denominator > modulus:
            return None
        denominator *= missing


def interpolated_relation(rows: Sequence[Row], columns: Sequence[Any]) -> dict[int, Polynomial] | None:
    """
    The likely relation among rows, of which all but the last are independent in as many ``columns``.

    Its nonzero coefficients are coprime. It is ``None`` where a grid does not suit, or luck is very bad.
    """
    system, draw = _System(rows, columns), random.Random(0)
    if not system.variables or prod(system.shape) > _MOST_ENTRIES:
        return None
    system.load()
    images: list[tuple[int, Residues]] = []
    degrees: list[int] = []
    modulus, probe, unlucky = 1, 0, 0
    for prime in _primes():
        if unlucky > _MOST_UNLUCKY_PRIMES + len(images) or modulus.bit_length() > system.most_bits:
            break
        try:
            image = _Image(system, prime, draw)
            degrees = degrees or [image.degree(axis) for axis in range(len(system.variables))]
            shape = (system.size, *(d + 1 for d in degrees))
            if 2 * prod(shape[1:]) > _MOST_POINTS:
                break
            coefficients = image.coefficients(degrees)
            if not images:
                lead = np.flatnonzero(coefficients)[-1]
                weights = np.random.default_rng(0).integers(1, 64, len(coefficients))
            if not coefficients[lead]:
                raise _UnluckyError
        except _UnluckyError:
            unlucky += 1
            continue
        images.append((prime, reduced(coefficients * pow(int(coefficients[lead]), -1, prime), prime)))
        # One combination of all the coefficients shows when there are enough primes.
        probe += modulus * ((int(images[-1][1] @ weights) - probe) * pow(modulus, -1, prime) % prime)
        modulus *= prime
        if (denominator := _denominator(probe, modulus)) and (integers := _integers(images, modulus, denominator)):
            return _polynomials(rows[0].denominator.context(), system.variables, shape, integers)
    return None


def _polynomials(context: Any, variables: list[int], shape: tuple[int, ...], flat: list[int]) -> dict[int, Polynomial]:
    count = prod(shape[1:])
    exponents = np.zeros((context.nvars(), count), np.int64)
    exponents[variables] = np.indices(shape[1:]).reshape(len(variables), count)
    monomials, relation = list(map(tuple, exponents.T.tolist())), {}
    for i in range(shape[0]):
        checkpoint()
        if terms := {monomial: c for monomial, c in zip(monomials, flat[i * count : (i + 1) * count]) if c}:
            relation[i] = context.from_dict(terms)
    return relation
