"""Values of rational functions at a random point modulo a prime."""

from __future__ import annotations

import copy
import random
from collections.abc import Mapping
from typing import Any

from flint import nmod, nmod_mat, nmod_poly

from .dense import to_dense
from .linear.matrices import Matrix
from .polynomials import Polynomial
from .rational import Field, Rational

PRIME = 2**61 - 1

# An nmod. Its stubs reject the mixed arithmetic with int that FLINT accepts.
Residue = Any


class UnluckyPointError(ArithmeticError):
    """A denominator vanishes at the point."""


class Sample:
    """A point with one coordinate for each variable of a field; a new one for ``seed=None``."""

    def __init__(self, field: Field, seed: int | None) -> None:
        draw = random.Random(seed)
        self.point, self._q = [draw.randrange(PRIME) for _ in range(field.context.nvars())], field.q

    def moved(self, steps: Mapping[int, int]) -> Sample:
        other = copy.copy(self)
        other.point = [value + steps.get(i, 0) for i, value in enumerate(self.point)]
        if q := self._q:
            for k, y in q.powers.items():
                other.point[y] = int(self.value(Rational(*q.power(steps.get(k, 0)))) * self.point[y])
        return other

    def polynomial(self, p: Polynomial) -> Residue:
        return nmod(p(*self.point), PRIME)

    def value(self, f: Rational) -> Residue:
        denominator = self.polynomial(f.denominator)
        if not denominator:
            raise UnluckyPointError
        return self.polynomial(f.numerator) / denominator

    def matrix(self, rows: Matrix) -> Any:
        return nmod_mat([[self.value(entry) for entry in row] for row in rows], PRIME)

    @staticmethod
    def rank(rows: list[list[Residue]]) -> int:
        return int(nmod_mat(rows, PRIME).rank())


class Specialisation:
    """Random residues for all variables of a field but one."""

    def __init__(self, field: Field, variable: int, prime: int, draw: random.Random) -> None:
        self.prime, self._variable = prime, variable
        self._point = [draw.randrange(2**30) for _ in range(field.context.nvars())]

    def value(self, f: Rational) -> Residue:
        """Of a function that is free of the variable."""
        return nmod(f.numerator(*self._point), self.prime) * self._inverse(f.denominator)

    def polynomial(self, f: Rational) -> Any:
        """Of a function whose denominator is free of the variable."""
        others = {v: self._point[v] for v in f.variables() - {self._variable}}
        dense = to_dense(f.numerator.subs(others) if others else f.numerator, self._variable)
        return nmod_poly(dense, self.prime) * self._inverse(f.denominator)

    def _inverse(self, p: Polynomial) -> Residue:
        value: Residue = nmod(p(*self._point), self.prime)
        if not value:
            raise UnluckyPointError
        return 1 / value
