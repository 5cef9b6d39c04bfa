"""Sequences that are known by a homogeneous recurrence and a way to get single values."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property

from flint import fmpz_mat, fmpz_poly

from ..arithmetic.polynomials import Polynomial, coefficients, integer_roots
from ..arithmetic.rational import Field, Rational
from ..modules.ore_polynomials import OrePolynomial
from ..normal_form.terms import Terms, scaled, total
from ..runtime.budget import checkpoint, limits

Values = Callable[[int], Terms]

# For fewer steps than this, a product of matrices gains nothing over single steps.
_LONG_JUMP = 64


def coefficient_list(operator: OrePolynomial, field: Field) -> list[Rational]:
    return [operator.get((i,), field.zero) for i in range(max(operator)[0] + 1)]


def as_operator(listed: list[Rational]) -> OrePolynomial:
    return {(i,): c for i, c in enumerate(listed) if c}


def at(c: Rational, variable: int, n: int) -> Rational:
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

    def roots(self, p: Polynomial) -> list[int]:
        return integer_roots(p, self.variable)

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
        if order and n not in self._known:
            limits.check("terms", n - self.start, "the number of steps of the recurrence")
            first = max([self.start, *(root + 1 for root in self.singular if root < n - order)])
            if all(n - i in self._known for i in range(1, order + 1)):
                first = n - order
            window = [self.value(first + i) for i in range(order)]
            if n - first > _LONG_JUMP and self.is_numerical():
                window, first = self._jump(window, first, n - order), n - order
                self._known.update(enumerate(window, first))
            for m in range(first, n - order + 1):
                checkpoint()
                if m + order not in self._known:
                    *lower, lead = (at(c, self.variable, m) for c in self.coefficients)
                    self._known[m + order] = total(scaled(terms, -c / lead) for terms, c in zip(window, lower))
                window = [*window[1:], self._known[m + order]]
        return self._known[n] if order else {}

    def is_numerical(self) -> bool:
        return all(c.denominator.is_one() and c.variables() <= {self.variable} for c in self.coefficients)

    def _jump(self, window: list[Terms], first: int, last: int) -> list[Terms]:
        """The window at ``last`` from that at ``first``, by binary splitting."""
        order = self.order
        *lower, lead = (
            fmpz_poly([p.leading_coefficient() for p in coefficients(c.numerator, self.variable)])
            for c in self.coefficients
        )

        def transport(low: int, high: int) -> tuple[fmpz_mat, int]:
            if high - low == 1:
                scale = lead(low)
                rows = [[scale * (j == i + 1) for j in range(order)] for i in range(order - 1)]
                return fmpz_mat([*rows, [-p(low) for p in lower]]), scale
            checkpoint()
            (early, early_scale), (late, late_scale) = (
                transport(low, (low + high) // 2),
                transport((low + high) // 2, high),
            )
            return late * early, late_scale * early_scale

        matrix, scale = transport(first, last)
        constant = self.field.context.constant
        return [
            total(scaled(terms, Rational.reduced(constant(c), constant(scale))) for terms, c in zip(window, row))
            for row in matrix.tolist()
        ]
