"""
From one window of a recurrence to a far one, with no value in between.

The way is cut into blocks. The steps of a block are multiplied by binary splitting, and the window is reduced to
lowest terms after each. A block is as long as keeps its matrix within a small multiple of the size of the window.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import log
from typing import Any

from flint import fmpz_mat

from ..arithmetic.dense import to_dense
from ..arithmetic.linear.rows import Row
from ..arithmetic.polynomials import Polynomial, without_content, words
from ..arithmetic.rational import Rational, over_common_denominator
from ..normal_form.terms import Terms
from ..runtime.budget import checkpoint, limits

_SHORTEST_BLOCK, _WORDS_IN_A_TERM = 16, 8
# The growth of the values is only extrapolated from this size on, in words.
_SETTLED_SIZE = 2000


def size(terms: Terms) -> int:
    """About how many machine words a value takes."""
    return sum(words(c.numerator) + words(c.denominator) for c in terms.values())


def jumped(listed: Sequence[Rational], variable: int, window: list[Terms], first: int, last: int) -> list[Terms]:
    """The window at ``last`` from that at ``first``. The leading coefficient must have no root in between."""
    polynomials, _ = over_common_denominator(listed)
    is_numerical = all(Rational(p).variables() <= {variable} for p in polynomials)
    steps = (_NumericalSteps if is_numerical else _Steps)(polynomials, variable)
    order, one = len(window), polynomials[-1] ** 0
    rows = {
        monomial: Row.of({i: terms[monomial] for i, terms in enumerate(window) if monomial in terms}, one)
        for monomial in dict.fromkeys(monomial for terms in window for monomial in terms)
    }
    position, growth = first, _Growth(last)
    while position < last and rows:
        held = max(words(p) for row in rows.values() for p in (row.denominator, *row.entries.values()))
        growth.check(position, held)
        end = min(last, position + max(_SHORTEST_BLOCK, steps.block(position, held)))
        matrix, scale = steps.transport(position, end)
        for monomial, row in rows.items():
            entries = {}
            for i, weights in enumerate(matrix):
                checkpoint()
                entries[i] = sum((weights[j] * p for j, p in row.entries.items()), one * 0)
            rows[monomial] = Row.reduced(entries, row.denominator * scale)
        position = end
    values = {monomial: row.values() for monomial, row in rows.items()}
    return [{monomial: own[i] for monomial, own in values.items() if i in own} for i in range(order)]


class _Growth:
    """Refuses a value early, by the power of the index with which the size has grown since half the way so far."""

    def __init__(self, last: int) -> None:
        self._last, self._mark = last, (0, 0)

    def check(self, position: int, held: int) -> None:
        (earlier, then), expected = self._mark, held
        if position >= 2 * earlier:
            self._mark = position, held
            if earlier and then > _SETTLED_SIZE:
                expected = int(held * (self._last / position) ** (log(held / then) / log(position / earlier)))
        limits.check("terms", expected // _WORDS_IN_A_TERM, "the size of the value, in terms of 64 bytes,")


class _Steps:
    """The matrices of a recurrence with parameters."""

    def __init__(self, polynomials: list[Polynomial], variable: int) -> None:
        self._polynomials, self._variable, self._order = polynomials, variable, len(polynomials) - 1
        self._parameters = len(frozenset().union(*(Rational(p).variables() for p in polynomials)) - {variable})

    def block(self, position: int, held: int) -> int:
        # In several variables a product of long polynomials costs more than its factors one by one.
        return position // (2 * self._order) if self._parameters == 1 else 0

    def transport(self, low: int, high: int) -> tuple[list[list[Any]], Any]:
        """``(M, c)`` such that ``M/c`` takes the window at ``low`` to that at ``high``."""
        order = self._order
        if high - low == 1:
            *lower, scale = (p.subs({self._variable: low}) for p in self._polynomials)
            return [
                *([scale * int(j == i + 1) for j in range(order)] for i in range(order - 1)),
                [-p for p in lower],
            ], scale
        middle = (low + high) // 2
        (early, early_scale), (late, late_scale) = self.transport(low, middle), self.transport(middle, high)
        flat = []
        for row in late:
            checkpoint()
            flat += [sum(a * b for a, b in zip(row, column)) for column in zip(*early)]
        (scale, *flat), _ = without_content([late_scale * early_scale, *flat])
        return [flat[i * order : (i + 1) * order] for i in range(order)], scale


class _NumericalSteps:
    """The same for integer coefficients, with FLINT's matrices."""

    def __init__(self, polynomials: list[Polynomial], variable: int) -> None:
        self._context, self._order = polynomials[0].context(), len(polynomials) - 1
        self._lower = [-to_dense(p, variable) for p in polynomials[:-1]]
        self._lead = to_dense(polynomials[-1], variable)

    def block(self, position: int, held: int) -> int:
        bits_in_a_step = max(p(position).bit_length() for p in (*self._lower, self._lead))
        return max(256 * held, 20000) // (bits_in_a_step + 1)

    def transport(self, low: int, high: int) -> tuple[list[list[Any]], Any]:
        matrix, scale = self._product(low, high)
        return matrix.tolist(), self._context.constant(scale)

    def _product(self, low: int, high: int) -> tuple[fmpz_mat, Any]:
        order = self._order
        if high - low == 1:
            scale, step = self._lead(low), fmpz_mat(order, order)
            for i, p in enumerate(self._lower):
                if i:
                    step[i - 1, i] = scale
                step[order - 1, i] = p(low)
            return step, scale
        if high - low > _SHORTEST_BLOCK:
            checkpoint()
        middle = (low + high) // 2
        (early, early_scale), (late, late_scale) = self._product(low, middle), self._product(middle, high)
        return late * early, late_scale * early_scale
