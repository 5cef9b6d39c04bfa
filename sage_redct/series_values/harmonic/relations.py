"""
Iterated integrals as polynomials in classical polylogarithms, by linear algebra.

At 1 the relations are the regularised double shuffle relations and those of duality and duplication, all of which are theorems.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import product
from typing import NamedTuple

from flint import fmpz_mat

from ...runtime.budget import checkpoint
from .words import Combination, Word, as_integral, as_nested, combined, multiplied, shuffle, stuffle, substituted

# For each argument, what the letters 0 and 1 become.
_ARGUMENTS = {
    "z": {0: {0: 1}, 1: {1: 1}},
    "z/(z - 1)": {0: {0: 1, 1: 1}, 1: {1: -1}},
    "-z": {0: {0: 1}, 1: {-1: 1}},
    "z/(1 + z)": {0: {0: 1, -1: 1}, 1: {-1: -1}},
    "2*z/(1 + z)": {0: {0: 1, -1: 1}, 1: {1: 1, -1: -1}},
    "2*z/(z - 1)": {0: {0: 1, 1: 1}, 1: {-1: 1, 1: -1}},
    "z^2/(z^2 - 1)": {0: {0: 2, 1: 1, -1: 1}, 1: {1: -1, -1: -1}},
}
TO_HALF = _ARGUMENTS["z/(1 + z)"]
# For t -> (1 - t)/(1 + t), which also reverses the path.
_DUAL = {0: {1: 1, -1: -1}, 1: {0: 1, -1: 1}, -1: {-1: 1}}
_SQUARED = {0: {0: 2}, 1: {1: 1, -1: 1}}


class Polylogarithm(NamedTuple):
    """Of this order, at a function of ``z``."""

    order: int
    argument: str

    def words(self) -> Combination:
        return substituted((0,) * (self.order - 1) + (1,), _ARGUMENTS[self.argument])


Product = tuple[Polylogarithm, ...]


@cache
def reductions(weight: int, alternating: bool, at_one: bool) -> dict[Word, dict[Word | Product, Fraction]]:
    """For each word that can be reduced, its value in products and in the words that cannot."""
    words = _words(weight, alternating, at_one)
    products = list(_products(_generators(weight, alternating, at_one), weight))
    rows = list(_relations(weight, alternating)) if at_one else []
    for factors in products:
        expanded: Combination = {(): -1}
        for factor in factors:
            expanded = multiplied(shuffle, expanded, factor.words())
        rows.append({**expanded, factors: 1})
    columns: list[Word | Product] = [*words, *reversed(products)]
    checkpoint("reducing multiple zeta values")
    echelon, denominator, rank = fmpz_mat([[row.get(column, 0) for column in columns] for row in rows]).rref()
    found = {}
    for row in echelon.tolist()[:rank]:
        (pivot, _), *rest = ((i, int(c)) for i, c in enumerate(row) if c)
        if pivot < len(words):
            found[words[pivot]] = {columns[i]: Fraction(-c, int(denominator)) for i, c in rest}
    return found


def _words(weight: int, alternating: bool, at_one: bool) -> list[Word]:
    every = product((0, 1, -1) if alternating else (0, 1), repeat=weight)
    return [word for word in every if word[-1] and not (at_one and word[0] == 1)]


def _generators(weight: int, alternating: bool, at_one: bool) -> list[Polylogarithm]:
    if not at_one:
        arguments = list(_ARGUMENTS)[: None if alternating else 2]
        return [Polylogarithm(n, z) for z in arguments for n in range(1, weight + 1) if n > 1 or z in ("z", "-z")]
    found = [Polylogarithm(n, "z") for n in range(2, weight + 1) if n == 2 or n % 2]
    return found + [Polylogarithm(n, "z/(1 + z)") for n in range(1, weight + 1) if alternating and n not in (2, 3)]


def _products(generators: Sequence[Polylogarithm], weight: int) -> Iterator[Product]:
    """Those that need only the first generators come first."""
    if not weight:
        yield ()
    for i, last in enumerate(generators):
        if last.order <= weight:
            yield from ((*others, last) for others in _products(generators[: i + 1], weight - last.order))


def _relations(weight: int, alternating: bool) -> Iterator[Combination]:
    for size in range(1, weight // 2 + 1):
        # With the divergent word of one letter, the divergent parts of the two products cancel.
        for u in _words(size, alternating, True) + [(1,)] * (size == 1):
            for v in _words(weight - size, alternating, True):
                checkpoint()
                sums = ((as_integral(nested), -c) for nested, c in stuffle(as_nested(u), as_nested(v)).items())
                yield combined([*shuffle(u, v).items(), *sums])
    for word in _words(weight, True, True) if alternating else ():
        yield combined([*substituted(word[::-1], _DUAL).items(), (word, -1)])
    for word in _words(weight, False, True) * alternating:
        yield combined([*substituted(word, _SQUARED).items(), (word, -1)])
