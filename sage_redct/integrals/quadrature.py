"""
Numerical values of integrals with singular or infinite ends, by the double exponential rule.

The radius of a result is an estimate, from the agreement of two step sizes, and proves nothing.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise, product
from math import asinh, log, pi, prod

from flint import acb, arb

from ..arithmetic.rational import Rational
from ..errors import RedctError
from ..formulas.formula import (
    ADD,
    INTEGRAL,
    MULTIPLY,
    NUMBER,
    SUM,
    SYMBOL,
    Formula,
    add,
    multiply,
    number,
    replaced,
    symbol,
)
from ..numerics.balls import ball, point_values
from ..numerics.evaluation import Compiler
from ..numerics.values import NoValueError, working_precision
from ..runtime.budget import checkpoint
from .integral import Integral
from .nesting import holds, parameters_of
from .path import analytic_parts
from .variables import X, factors, varies

Function = Callable[[arb], acb]
# A node and its weight, from the sinh and cosh of the variable of the rule.
Rule = Callable[[arb, arb], tuple[arb, arb]]
_MOST_TERMS, _MOST_PARTS, _SLACK, _LEAST_RADIUS = 200, 12, 16, 2.0**-60


def approximation(
    formula: Formula,
    point: Mapping[str, Fraction],
    bits: int,
    levels: int,
    converges: bool = True,
    termwise: bool = False,
) -> acb | None:
    """
    The value to about so many bits, with steps down to ``2^-levels``; ``None`` where the rule does not settle.

    Damping gives a value to a divergent oscillation too, so it is only used where the formula ``converges``.
    One term of an integrand may hide another that lives far from it; ``termwise`` takes the time to look at each.
    """
    values: dict[str, acb] = {}

    def with_values(node: Formula) -> Formula:
        if node.head in (NUMBER, SYMBOL) or not holds(node, INTEGRAL):
            return node
        if node.head == SUM:
            lower, upper = (ball(own, {}, 64).real.unique_fmpz() for own in node.args[2:])
            if lower is None or upper is None or upper - lower > _MOST_TERMS:
                raise NoValueError
            terms = (replaced(node.args[0], {node.args[1].args[0]: number(k)}) for k in range(lower, upper + 1))
            return add(*map(with_values, terms))
        if node.head != INTEGRAL:
            return Formula(node.head, tuple(map(with_values, node.args)))
        quadrature = _Quadrature(bits, levels, converges)
        value = quadrature.value(node)
        if termwise and (parts := _convergent_parts(node)):
            total = sum(map(quadrature.value, parts), acb(0))
            value = value if value.overlaps(total + _error(_SLACK * total.rad())) else total
        values[name := f"integral {len(values)}"] = value
        return symbol(name)

    try:
        with working_precision(precision := 6 * bits + 60):
            found = ball(
                with_values(replaced(formula, {name: number(x) for name, x in point.items()})), values, precision
            )
    except NoValueError:
        return None
    return found if found.is_finite() else None


def _convergent_parts(node: Formula) -> list[Formula]:
    """The integrals of the terms of an integrand, if there are a few and each is proved to converge."""
    body, variable, *bounds = node.args
    choices = [
        own.args if own.head == ADD and varies(replaced(own, {variable.args[0]: symbol(X)})) else (own,)
        for own in (body.args if body.head == MULTIPLY else (body,))
    ]
    if not 1 < prod(map(len, choices)) <= _MOST_PARTS:
        return []
    parts = [Formula(INTEGRAL, (multiply(*own), variable, *bounds)) for own in product(*choices)]
    try:
        for part in parts:
            Integral(parameters_of(part, None), part).require_convergence()
    except RedctError:
        checkpoint()
        return []
    return parts


class _Quadrature:
    def __init__(self, bits: int, levels: int, may_damp: bool) -> None:
        self._bits, self._levels, self._may_damp = bits, levels, may_damp

    def value(self, node: Formula) -> acb:
        if holds(node.args[0], INTEGRAL):
            raise NoValueError
        integral = Integral(parameters_of(node, None), node)
        with suppress(RedctError):
            integral.find_cuts(integral.integrand)
        compiler = Compiler(10**7)
        evaluator, point = compiler.compiled(integral.as_typed), point_values(compiler, {})

        def function(x: arb | acb) -> acb:
            checkpoint()
            value = acb(evaluator({**point, X: acb(x)}))
            if not value.is_finite():
                raise NoValueError
            return value

        if integral.is_loop:
            return self._on_circle(function, _small_radius(integral))
        variables = integral.parameters.variables
        cuts = sorted((ball(variables.expanded(cut), {}, 6 * self._bits + 60).real for cut in integral.cuts), key=float)
        lower, upper = (
            None if end is None else arb(end.numerator) / end.denominator for end in (integral.lower, integral.upper)
        )
        points: Sequence[arb | None] = [lower, *(cuts or [arb(0)] * (lower is None and upper is None)), upper]
        return sum((self._piece(function, *pair) for pair in pairwise(points)), acb(0))

    def _piece(self, function: Function, lower: arb | None, upper: arb | None) -> acb:
        if lower is not None and upper is not None:
            return self._on_unit_interval(
                lambda u: function(lower + (upper - lower) * u) * (upper - lower), self._levels
            )
        end, sign = (upper, -1) if lower is None else (lower, 1)
        assert end is not None

        def on_half_line(u: arb) -> acb:
            return function(end + sign * u)

        with suppress(NoValueError):
            return self._summed(on_half_line, lambda s, c: ((x := s.exp()), x * c), min(self._levels, 7))
        if not self._may_damp:
            raise NoValueError
        first, second = (self._damped(on_half_line, scale * (self._bits / 24) ** 0.5) for scale in (8, 10))
        if not abs(first - second).mid() < abs(second).mid() * 2 ** (-self._bits // 2):
            raise NoValueError
        return second + _error(first - second)

    def _damped(self, function: Function, width: float) -> acb:
        """An oscillating tail, under a window so smooth that it leaves next to nothing of it."""
        reach = (self._bits * log(2)) ** 0.5 + 1
        length = arb(2 * reach * width + 2)

        def damped(u: arb) -> acb:
            return function(u * length) * ((u - 0.5) * length / width).erfc() * length / 2

        return self._on_unit_interval(damped, self._levels + 2)

    def _on_unit_interval(self, function: Function, levels: int) -> acb:
        return self._summed(function, lambda s, c: ((x := 1 / (1 + (-s).exp())), x * (1 - x) * c), levels)

    def _summed(self, function: Function, rule: Rule, levels: int) -> acb:
        # The nodes come as near to an end as the working precision can tell them from it.
        reach, tolerance = asinh(5 * self._bits * log(2) / pi), arb(2) ** -self._bits
        total, size, edge, previous = acb(0), arb(0), arb(0), None
        limits = {1: reach, -1: reach}
        for level in range(1, levels + 1):
            for side, limit in limits.items():
                small = 0
                for k in range(int(side < 0 or level > 1), int(limit * 2**level) + 1, 1 + (level > 1)):
                    t = arb(side * k) / 2**level
                    node, weight = rule(arb.pi() * t.sinh(), arb.pi() * t.cosh())
                    term = function(node.mid()) * weight
                    total, size = total + term, size + abs(term).mid()
                    small = small + 1 if abs(term).mid() < size * tolerance / 1000 else 0
                    if level == 1 and small == 2 and k > 3:
                        limits[side] = k / 2
                        break
                if level == 1:
                    edge += abs(term).mid() / 8 * (not small)
            value = total / 2**level
            if (
                previous is not None
                and level > 2
                and (error := abs(value - previous).mid() + edge) <= size / 2**level * tolerance
            ):
                return value + _error(error + size / 2**level * tolerance / 16)
            previous = value
        raise NoValueError

    def _on_circle(self, function: Callable[[acb], acb], radius: arb) -> acb:
        """The trapezoidal rule, on two circles so small that they agree."""

        def mean(radius: arb, count: int) -> acb:
            points = (acb(arb(2 * k + 1) / count).exp_pi_i() * radius for k in range(count))
            return sum((function(z) * z for z in points), acb(0)) * acb(0, 2) * arb.pi() / count

        first, second = mean(radius, 4 * self._bits), mean(radius / 2, 5 * self._bits)
        if not abs(first - second).mid() <= (abs(second).mid() + 2**-20) * 2**-self._bits:
            raise NoValueError
        return second + _error(first - second)


def _small_radius(integral: Integral) -> arb:
    """Of a circle well within the zeros of all bases that do not vanish at its centre."""
    variables, radius = integral.parameters.variables, arb(1) / 32
    with suppress(RedctError):
        parts = [variables.rational(part) for part, _ in analytic_parts(integral.parameters, integral.integrand)]
        for base in (variables.expanded(Rational(p)) for part in parts if part for p, _ in factors(part)[1]):
            if not ball(base, {X: acb(0)}, 64).contains(acb(0)):
                while ball(base, {X: _error(2 * radius)}, 64).contains(acb(0)):
                    if (radius := radius / 2) < _LEAST_RADIUS:
                        raise NoValueError
    return radius


def _error(size: acb | arb) -> acb:
    radius = arb(0, abs(size).upper())
    return acb(radius, radius)
