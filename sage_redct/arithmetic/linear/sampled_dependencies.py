"""
Linear relations among large rows: find the dependency at one point modulo a prime, then solve for it once.

The point decides nothing that is not proved. Rows that are independent there are independent, since a
rank can only drop at a point. A relation is solved for exactly, from as many columns as it needs, and
checked exactly on all the others. If that check fails the point was unlucky, and another is drawn.
"""

from __future__ import annotations

import random
from collections.abc import Hashable, Sequence
from typing import Any

from flint import fmpz, nmod_mat

from ...runtime.budget import checkpoint
from ..dense import from_dense, only_variable, to_dense
from ..polynomials import Polynomial, exact_quotient, without_content
from .rows import Row, cross_multiplied, primitive

# sum(entry*unknown) = 0, by the number of the unknown.
Equation = dict[int, Polynomial]
# The number of equations times their terms, above which interpolation is faster than elimination.
INTERPOLATE_ABOVE = 40000


class SampledDependencies:
    """The span of at least one labelled row, all independent, with the method ``relation`` of ``Dependencies``."""

    def __init__(self, labelled: Sequence[tuple[Hashable, Row]]) -> None:
        self._labels = [label for label, _ in labelled]
        self._rows = [row for _, row in labelled]
        self._draw = random.Random(0)
        self._values: list[dict[Any, int]] = []
        self._resample()

    def relation(self, label: Hashable, row: Row) -> dict[Any, Polynomial] | None:
        labels, rows = [*self._labels, label], [*self._rows, row]
        while True:
            values = [*self._values, self._at_point(row)]
            columns = self._independent_columns(rows, values)
            if len(columns) == len(rows):
                self._labels, self._rows, self._values = labels, rows, values
                return None
            if len(columns) == len(self._rows) and (solution := _exact_relation(rows, columns)) is not None:
                return {labels[i]: c for i, c in solution.items()}
            self._resample()

    def _resample(self) -> None:
        # The prime changes too, since it may divide a coefficient of the input.
        self._prime = self._draw.randrange(2**60, 2**61) | 1
        while not fmpz(self._prime).is_prime():
            self._prime += 2
        # Short coordinates keep the values small, as FLINT evaluates over the integers.
        self._point = [self._draw.randrange(2**24) for _ in range(self._rows[0].denominator.context().nvars())]
        self._values = [self._at_point(row) for row in self._rows]

    def _at_point(self, row: Row) -> dict[Any, int]:
        checkpoint()
        return {key: p(*self._point) % self._prime for key, p in row.entries.items()}

    def _independent_columns(self, rows: list[Row], values: list[dict[Any, int]]) -> list[Any]:
        """The keys of a basis of the columns at the point, with the smallest polynomials preferred."""
        sizes: dict[Any, int] = {}
        for row in rows:
            for key, p in row.entries.items():
                sizes[key] = sizes.get(key, 0) + len(p)
        keys = sorted(sizes, key=sizes.__getitem__)
        flat = [own.get(key, 0) for own in values for key in keys]
        echelon, rank = nmod_mat(len(rows), len(keys), flat, self._prime).rref()
        return [next(key for j, key in enumerate(keys) if echelon[i, j]) for i in range(rank)]


def _suits_a_grid(entries: list[Polynomial], equations: int) -> bool:
    # In one variable, FLINT's dense arithmetic is the faster.
    if equations * sum(map(len, entries)) <= INTERPOLATE_ABOVE or only_variable(entries) is not None:
        return False
    # The minors of an elimination grow with the number of equations, and the grid with that of the variables.
    return equations > 1 + sum(map(any, zip(*(p.degrees() for p in entries))))


def _exact_relation(rows: list[Row], columns: list[Any]) -> dict[int, Polynomial] | None:
    """The relation that independent ``columns``, one fewer than the rows, give; ``None`` if another one denies it."""
    if _suits_a_grid([row.entries[key] for row in rows for key in columns if key in row.entries], len(columns)):
        from . import interpolated_relations, relation_check, residue_tables  # NumPy is slow to import.

        block = residue_tables.Block(rows, columns)
        if (relation := interpolated_relations.interpolated_relation(block)) and relation_check.holds(relation, block):
            return relation
    return _eliminated_relation(rows, columns)


def _eliminated_relation(rows: list[Row], columns: list[Any]) -> dict[int, Polynomial] | None:
    context = rows[0].denominator.context()
    variable = only_variable(p for row in rows for p in (row.denominator, *row.entries.values()))

    def converted(p: Polynomial) -> Polynomial:
        return p if variable is None else to_dense(p, variable)

    equations: dict[Any, Equation] = {}
    for i, row in enumerate(rows):
        checkpoint()
        for key, p in row.entries.items():
            equations.setdefault(key, {})[i] = converted(p)
    # The unknowns are the coefficients of the numerators, so the denominators only come in at the end.
    solution = _solution([equations.pop(key) for key in columns], converted(context.constant(1)))
    if any(_value(equation, solution) for equation in equations.values()):
        return None
    relation, _ = primitive({i: c * converted(rows[i].denominator) for i, c in sorted(solution.items())})
    return relation if variable is None else {i: from_dense(c, context, variable) for i, c in relation.items()}


def _solution(equations: list[Equation], one: Polynomial) -> dict[int, Polynomial]:
    """The nonzero entries of a solution of independent equations in one unknown more than their number."""
    free, triangular = set(range(len(equations) + 1)), []
    while equations:
        _, place, unknown = min((len(p), j, i) for j, equation in enumerate(equations) for i, p in equation.items())
        pivot = equations.pop(place)
        triangular.append((unknown, pivot))
        free.remove(unknown)
        for j, equation in enumerate(equations):
            if unknown in equation:
                checkpoint()
                equations[j], _ = primitive(cross_multiplied(equation, pivot, unknown)[0])
    solution = {free.pop(): one}
    for unknown, equation in reversed(triangular):
        if rest := _value(equation, solution):
            # After the first step the pivot nearly always divides, which saves a gcd.
            quotient = exact_quotient(rest, equation[unknown])
            if quotient is None:
                (scale, quotient), _ = without_content([equation[unknown], rest])
                solution = {i: c * scale for i, c in solution.items()}
            solution[unknown] = -quotient
    return solution


def _value(equation: Equation, solution: dict[int, Polynomial]) -> Polynomial:
    checkpoint()
    return sum(p * solution[i] for i, p in equation.items() if i in solution)
