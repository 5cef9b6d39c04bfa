"""Partial derivatives as balls: a difference quotient with a tiny step, and Cauchy's bound on its error."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import product
from math import comb, factorial, prod

from flint import acb, arb, ctx

from .evaluation import Evaluator, Point
from .values import NoValueError, working_precision

_RADIUS_BITS, _ACCURACY = 24, 64


def derivative(plain: Evaluator, holomorphic: Evaluator, point: Point, orders: Mapping[str, int]) -> acb:
    """
    The derivative of ``plain``, to some ``orders`` in some symbols.

    ``holomorphic`` is the same function, compiled to have a value only where it is holomorphic in those symbols.

    ALGORITHM:

    The quotient of order ``d`` with step ``h`` is a mean of the derivative within ``d*h`` of the point. If the function
    is at most ``M`` on a polydisc of radius ``2*r``, its derivatives of order ``d + 1`` are there at most ``(d + 1)!*M/r^(d + 1)``.
    """
    total, names = sum(orders.values()), list(orders)
    radius = arb(2) ** -_RADIUS_BITS
    disc = acb(arb(0, 2 * radius), arb(0, 2 * radius))
    bound = acb(holomorphic({**point, **{name: disc + point[name] for name in names}}))
    if not bound.is_finite():
        raise NoValueError
    step_bits = _RADIUS_BITS * (total + 1) + _ACCURACY
    with working_precision(ctx.prec + step_bits * total):
        error = (bound.abs_upper() * total * factorial(total + 1) / radius ** (total + 1) / 2**step_bits).upper()
        return difference_quotient(plain, point, orders, step_bits) + acb(arb(0, error), arb(0, error))


def difference_quotient(function: Evaluator, point: Point, orders: Mapping[str, int], step_bits: int) -> acb:
    """The forward one, with the step ``2^-step_bits``."""
    step, difference = acb(2) ** -step_bits, acb(0)
    for counts in product(*(range(order + 1) for order in orders.values())):
        weight = prod((-1) ** (order - j) * comb(order, j) for order, j in zip(orders.values(), counts))
        difference += weight * function({**point, **{name: step * j + point[name] for name, j in zip(orders, counts)}})
    return difference / step ** sum(orders.values())
