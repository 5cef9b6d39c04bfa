"""Sequences that are known by a homogeneous recurrence and a way to get single values."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property

from ..arithmetic.polynomials import Polynomial
from ..arithmetic.q_powers import q_powers_of, sequence_roots
from ..arithmetic.rational import Field, Rational
from ..modules.ore_polynomials import OrePolynomial
from ..normal_form.terms import Terms, scaled, total
from ..runtime.budget import checkpoint, limits
from .jumps import jumped, size

Values = Callable[[int], Terms]

# For fewer steps than this, a product of matrices gains nothing over single steps.
_LONG_JUMP = 64
# Beyond this many machine words, only the last window of values is kept.
_WORDS_KEPT = 2**21


def coefficient_list(operator: OrePolynomial, field: Field) -> list[Rational]:
    return [operator.get((i,), field.zero) for i in range(max(operator)[0] + 1)]


def at(c: Rational, variable: int, n: int) -> Rational:
    if q := q_powers_of(c.numerator):
        (above, left), (below, right) = (q.at(p, variable, n) for p in (c.numerator, c.denominator))
        return Rational.reduced(above * right, below * left)
    return Rational.reduced(c.numerator.subs({variable: n}), c.denominator.subs({variable: n}))


class RecursiveSequence:
    """
    A sequence with ``sum(coefficients[i](n)*value(n + i)) = 0`` for all ``n >= start``.

    The coefficients are polynomials in ``variable``. ``direct`` gives the values that the recurrence does not.
    """

    def __init__(self, field: Field, variable: int, listed: list[Rational], start: int, direct: Values) -> None:
        self.field, self.variable, self.coefficients, self.start, self.direct = field, variable, listed, start, direct
        self.order = len(listed) - 1
        self._known: dict[int, Terms] = {}
        self._words = 0

    def roots(self, p: Polynomial) -> list[int]:
        return sequence_roots(p, self.variable)

    @cached_property
    def singular(self) -> list[int]:
        """The ``n >= start`` at which the leading coefficient vanishes."""
        return [n for n in self.roots(self.coefficients[-1].numerator) if n >= self.start]

    def free_indices(self, begin: int) -> Iterator[int]:
        """The indices from ``begin`` on whose values do not follow from the earlier ones from ``begin`` on."""
        settled = max(begin, self.start)
        yield from range(begin, settled + self.order)
        yield from (n + self.order for n in self.singular if n >= settled)

    def applied(self, values: Values, n: int) -> Terms:
        """The left-hand side of the recurrence at ``n``, for any sequence."""
        return total(scaled(values(n + i), at(c, self.variable, n)) for i, c in enumerate(self.coefficients))

    def value(self, n: int) -> Terms:
        order = self.order
        if n < self.start + order or n - order in self.singular:
            return self.direct(n)
        if not order or n in self._known:
            return self._known.get(n, {})
        limits.check("terms", n - self.start, "the number of steps of the recurrence")
        first = self._nearest_window(n)
        window = [self.value(first + i) for i in range(order)]
        if n - first > _LONG_JUMP + order and not self.field.q:
            window, first = jumped(self.coefficients, self.variable, window, first, n - order), n - order
            for m, terms in enumerate(window, first):
                self._keep(m, terms)
        for m in range(first, n - order + 1):
            checkpoint()
            *lower, lead = (at(c, self.variable, m) for c in self.coefficients)
            window = [*window[1:], scaled(total(map(scaled, window, lower)), -lead.inverse())]
            self._keep(m + order, window[-1])
        return window[-1]

    def _nearest_window(self, n: int) -> int:
        """The last index before ``n`` at which a window is at hand, with no singular index from it on."""
        order, known = self.order, self._known
        least = max([self.start, *(root + 1 for root in self.singular if root < n - order)])

        def is_at_hand(first: int) -> bool:
            return all(m in known or m < least + order for m in range(first, first + order))

        if is_at_hand(n - order):
            return n - order
        return max((m for m in known if least < m < n - order and is_at_hand(m)), default=least)

    def _keep(self, n: int, terms: Terms) -> None:
        """Remember a value, and forget the oldest ones when they take much room."""
        if n not in self._known:
            self._known[n] = terms
            self._words += size(terms)
        while self._words > _WORDS_KEPT and len(self._known) > self.order + 1:
            self._words -= size(self._known.pop(next(iter(self._known))))

    def holds_power(self) -> bool:
        """Whether the coefficients hold a base to the power of the variable."""
        return bool(q := self.field.q) and any(q and q.is_in(c.numerator, self.variable) for c in self.coefficients)

    def is_numerical(self) -> bool:
        return all(c.denominator.is_one() and c.variables() <= {self.variable} for c in self.coefficients)
