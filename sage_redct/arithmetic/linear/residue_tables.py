"""Between integer polynomials and arrays of their coefficients modulo primes."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import chain
from math import prod
from typing import Any

import numpy as np

from ...runtime.budget import checkpoint
from ..polynomials import Polynomial
from . import residue_grids as grids
from .residue_grids import Residues
from .rows import Row

# So many digits of 32 bits, each times a residue, add up within a machine word.
_MOST_DIGITS = 100
# So many digits of 16 bits, each times a residue, add up exactly in a double.
MOST_PRIMES = 2**13
_NUMBERS_AT_ONCE = 1000


class Table:
    """Polynomials that hold no other ``variables`` than these. They are read when their coefficients are first needed."""

    def __init__(self, polynomials: Sequence[Polynomial], variables: Sequence[int]) -> None:
        self.polynomials, self._variables = polynomials, variables
        degrees = [max(0, *map(int, own)) for own in zip(*(p.degrees() for p in polynomials))]
        self.degrees = [degrees[v] for v in variables]
        self.shape = (len(polynomials), *(d + 1 for d in self.degrees))

    @cached_property
    def _coefficients(self) -> list[list[int]]:
        return [list(map(int, p.coeffs())) for p in self.polynomials]

    @cached_property
    def norm(self) -> int:
        """The largest sum of the moduli of one polynomial's coefficients."""
        return max(sum(map(abs, own)) for own in self._coefficients)

    @cached_property
    def _places(self) -> Any:
        strides = np.zeros(self.polynomials[0].context().nvars(), np.int64)
        strides[list(self._variables)] = [prod(self.shape[i + 2 :]) for i in range(len(self._variables))]
        places = []
        for i, p in enumerate(self.polynomials):
            checkpoint()
            lengths = [int(d) + 1 for d in p.degrees()]
            if len(p) == prod(lengths):  # listing the monomials is slow, and here all are there, the highest first
                exponents = np.indices(lengths).reshape(len(lengths), len(p)).T[::-1]
            else:
                exponents = np.fromiter(map(int, chain.from_iterable(p.monoms())), np.int64)
            places.append(exponents.reshape(-1, len(strides)) @ strides + i * prod(self.shape[1:]))
        return np.concatenate(places)

    @cached_property
    def _digits(self) -> Any:
        """Those of the coefficients in base 2^32, the lowest in the first row. The highest has the sign."""
        count = self.norm.bit_length() // 32 + 1
        text = b"".join([c.to_bytes(4 * count, "little", signed=True) for c in chain.from_iterable(self._coefficients)])
        digits = np.frombuffer(text, "<u4").reshape(-1, count).T.astype(np.int64, order="C")
        digits[-1] -= digits[-1] >> 31 << 32
        return digits

    def modulo(self, prime: int) -> Residues:
        """By polynomial, and by the exponent of each variable."""
        total, dense = 0, np.zeros(prod(self.shape))
        for start in range(0, len(self._digits), _MOST_DIGITS):
            digits = self._digits[start : start + _MOST_DIGITS]
            weights = [pow(2, 32 * (start + i), prime) for i in range(len(digits))]
            total = total + np.einsum("i,ij->j", np.array(weights, np.int64), digits)
            total -= total // prime * prime
        dense[self._places] = grids.reduced(np.asarray(total, np.float64), prime)
        return dense.reshape(self.shape)


class Block:
    """The numerators of some rows in at least one column, with a table for each row."""

    def __init__(self, rows: Sequence[Row], columns: Sequence[Any]) -> None:
        self.rows, self.columns, zero = rows, columns, rows[0].denominator * 0
        everything = (p for row in rows for p in (row.denominator, *row.entries.values()))
        degrees = [max(own) for own in zip(*(p.degrees() for p in everything))]
        # Those of the whole rows, so that all blocks have the same axes.
        self.variables = sorted((v for v, d in enumerate(degrees) if d > 0), key=lambda v: -degrees[v])
        self.tables = [Table([row.entries.get(key, zero) for key in columns], self.variables) for row in rows]

    def size(self) -> int:
        return sum(prod(table.shape) for table in self.tables)


class Remainders:
    """Numbers by their residues modulo several primes, with one array for each prime, times a factor."""

    def __init__(self, images: Sequence[tuple[int, Residues]], factor: int = 1) -> None:
        self._primes = [prime for prime, _ in images]
        self._modulus = prod(self._primes)
        self._weights = [
            grids.reduced(a * (factor * pow(self._modulus // prime, -1, prime) % prime), prime) for prime, a in images
        ]
        # The Chinese remainder theorem: each number over the modulus is this sum, up to an integer.
        self._fractions: Any = sum(weights / prime for weights, prime in zip(self._weights, self._primes))

    def largest(self) -> int:
        """One of the least residues modulo the product, whose modulus is the largest up to 2^-40 of that product."""
        return self.integers([np.argmax(abs(self._fractions - np.rint(self._fractions)))])[0]

    def integers(self, places: Any) -> list[int]:
        """The least residues modulo the product, at some places."""
        count, found = self._modulus.bit_length() // 16 + 2, list[int]()
        text = b"".join((self._modulus // divisor).to_bytes(2 * count, "little") for divisor in (*self._primes, 1))
        cofactors = np.frombuffer(text, "<u2").reshape(-1, count).astype(np.float64)
        for start in range(0, len(places), _NUMBERS_AT_ONCE):
            checkpoint()
            own = places[start : start + _NUMBERS_AT_ONCE]
            weights = np.array([*(a[own] for a in self._weights), -np.rint(self._fractions[own])])
            digits = grids.product(weights.T, cofactors, None).astype(np.int64)
            for i in range(count - 1):
                digits[:, i + 1] += digits[:, i] >> 16
            numbers = digits.astype("<u2").view(f"V{2 * count}").ravel().tolist()
            found += [int.from_bytes(number, "little", signed=True) for number in numbers]
        return found
