"""Homogeneous recurrences whose coefficients are polynomials with algebraic coefficients, and their values as balls."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache
from math import lcm, prod
from typing import Any, NamedTuple

from flint import acb, acb_mat, acb_poly, arb, ctx, fmpq, fmpz_mat, fmpz_poly
from sage.rings.complex_interval_field import ComplexIntervalField
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import QQbar, number_field_elements_from_algebraics
from sage.rings.rational_field import QQ

from ..arithmetic.rational import Field, Rational, over_common_denominator
from ..errors import UnsupportedError
from ..formulas.formula import Formula, brief, free_symbols, symbol
from ..formulas.sage_bridge import to_sage
from ..normal_form.symbols import Symbol
from ..numerics.threads import require_main_thread
from ..runtime.budget import checkpoint


class NotAlgebraicError(UnsupportedError):
    """A recurrence depends on a symbol or a transcendental ``constant``."""

    constant: Formula


class AlgebraicRecurrence(NamedTuple):
    """
    ``sum(coefficients[i](n)*s(n + shift + i)) = 0``, with neither extreme coefficient zero.

    The coefficients are Sage polynomials over ``QQ`` or a number field, whose generator is ``generator`` in ``QQbar``.
    """

    coefficients: Sequence[Any]
    generator: Any = None
    shift: int = 0

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1

    def unshifted(self) -> AlgebraicRecurrence:
        """The same recurrence with a ``shift`` of 0."""
        n = self.coefficients[0].parent().gen()
        return AlgebraicRecurrence([p(n - self.shift) for p in self.coefficients], self.generator)

    def balls(self) -> list[list[acb]]:
        """The coefficients of each polynomial from the constant one up, at FLINT's working precision."""
        return [[embedded_ball(c, self.generator) for c in p.list()] for p in self.coefficients]

    def first_regular(self, start: int) -> int:
        """If it holds for ``n >= start``, the index from which ``order`` values give all later ones, and conversely."""
        ends = self.coefficients[0] * self.coefficients[-1]
        if ends.base_ring() is not QQ:
            ends = next(p for p in map(QQ["n"], zip(*(c.list() for c in ends.list()))) if p)
        roots = (int(root) for root in ends.roots(multiplicities=False) if root.denominator() == 1)
        return max([start, *(root + 1 for root in roots)]) + self.shift


def over_numbers(polynomials: Sequence[Sequence[Any]]) -> AlgebraicRecurrence:
    """The recurrence with these lists of rational or ``QQbar`` coefficients, each from the constant one up."""
    require_main_thread("the growth of a sequence")
    flat = [c for p in polynomials for c in p]
    if all(c in QQ for c in flat):
        field, elements, generator = QQ, list(map(QQ, flat)), None
    else:
        field, elements, embedding = number_field_elements_from_algebraics(list(map(QQbar, flat)), minimal=True)
        generator = QQbar(embedding(field.gen()))
    ring, remaining = PolynomialRing(field, "n"), iter(elements)
    listed = [ring([next(remaining) for _ in p]) for p in polynomials]
    used = [i for i, p in enumerate(listed) if p]
    if not used:
        raise UnsupportedError("a relation among the constants makes the recurrence vanish; simplify the summand first")
    return AlgebraicRecurrence(listed[used[0] : used[-1] + 1], generator, used[0])


def algebraic_recurrence(
    listed: Sequence[Rational], field: Field, variable: int, symbols: Sequence[Symbol] = ()
) -> AlgebraicRecurrence:
    """The same for coefficients in a field whose other variables, where they occur, stand for algebraic numbers."""
    require_main_thread("the growth of a sequence")
    numerators, _ = over_common_denominator(listed)
    known = {own.variable: own.formula for own in symbols}
    others = sorted(set().union(*(Rational(p).variables() for p in numerators)) - {variable})
    values = {i: algebraic_number(known.get(i) or symbol(field.names[i])) for i in others}
    polynomials = []
    for p in numerators:
        own = [QQ(0)] * (int(p.degrees()[variable]) + 1)
        for exponents, c in p.terms():
            own[int(exponents[variable])] += prod((x ** int(exponents[i]) for i, x in values.items()), start=QQ(int(c)))
        polynomials.append(own)
    return over_numbers(polynomials)


def algebraic_number(formula: Formula) -> Any:
    try:
        if not free_symbols(formula):
            return QQbar(to_sage(formula))
        problem = f"give a value to {', '.join(sorted(free_symbols(formula)))}, on which the growth depends"
    except (TypeError, ValueError, NotImplementedError):
        problem = f"the recurrence holds {brief(formula)}, and growth is only found over algebraic numbers"
    error = NotAlgebraicError(problem)
    error.constant = formula
    raise error


def rational_ball(value: Any) -> arb:
    """A Python or Sage rational."""
    above, below = (value if isinstance(value, (int, Fraction)) else QQ(value)).as_integer_ratio()
    return arb(fmpq(int(above), int(below)))


def algebraic_ball(value: Any) -> acb:
    """An element of ``QQbar``, at the working precision."""
    interval = QQbar(value).interval(ComplexIntervalField(ctx.prec + 8))
    ends = (
        [rational_ball(x.exact_rational()) for x in part.endpoints()] for part in (interval.real(), interval.imag())
    )
    return acb(*(low.union(high) for low, high in ends))


def embedded_ball(element: Any, generator: Any) -> acb:
    """An element of ``QQ`` or of a number field whose generator is given in ``QQbar``."""
    if element in QQ:
        return acb(rational_ball(element))
    return acb_poly([rational_ball(c) for c in element.list()])(algebraic_ball(generator))


def unrolled(
    recurrence: AlgebraicRecurrence, first: int, value: Callable[[int], acb], last: int, exact: bool = False
) -> list[acb]:
    """
    The values from ``last`` on, as many as the order, from those from ``first`` on.

    A matrix of rational steps is slower to get ``exact``, but then serves every precision.
    """
    window = acb_mat(recurrence.order, 1, [value(first + i) for i in range(recurrence.order)])
    if last > first:
        ends = first - recurrence.shift, last - recurrence.shift
        if exact and recurrence.generator is None:
            matrix, scale = _exact_transport(tuple(recurrence.coefficients), *ends)
        else:
            matrix, scale = _transport(list(map(acb_poly, recurrence.balls())), acb_mat, *ends)
        window = acb_mat(matrix) * window * (1 / acb(scale))
    return list(window.entries())


@lru_cache(maxsize=1)  # a recessive sequence asks again, with more precise first values
def _exact_transport(coefficients: tuple[Any, ...], low: int, high: int) -> tuple[Any, Any]:
    scale = lcm(*(int(p.denominator()) for p in coefficients))
    return _transport([fmpz_poly([int(c * scale) for c in p.list()]) for p in coefficients], fmpz_mat, low, high)


def _transport(polynomials: Sequence[Any], matrices: Any, low: int, high: int) -> tuple[Any, Any]:
    """The matrix of the steps from ``low`` to ``high`` and its denominator, by binary splitting."""
    order = len(polynomials) - 1
    if high - low == 1:
        *lower, lead = (p(low) for p in polynomials)
        entries = [0] * (order * (order - 1)) + lower
        entries[1 : order * (order - 1) : order + 1] = [-lead] * (order - 1)
        return matrices(order, order, entries), -lead
    if high - low > 256:
        checkpoint()
    middle = (low + high) // 2
    early, early_scale = _transport(polynomials, matrices, low, middle)
    late, late_scale = _transport(polynomials, matrices, middle, high)
    return late * early, late_scale * early_scale
