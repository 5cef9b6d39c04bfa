"""Before an answer leaves, it is compared with quadrature at a point of its region. That proves nothing."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction

from flint import acb

from ...checks.comparison import as_written, fault, shown
from ...errors import RedctError
from ...formulas.calls.differentiation import differentiated
from ...formulas.formula import INTEGRAL, Formula, free_symbols, number, replaced, symbol
from ...formulas.result_formulas import formula_of
from ...formulas.sage_bridge import to_sage
from ...integrals.equations import IntegralEquation
from ...integrals.integral import Integral
from ...integrals.quadrature import approximation
from ...integrals.variables import X, filled
from ...numerics.balls import ball, working_precision

_BITS, _LEVELS, _MARGIN, _LONGEST_OPERATOR = 22, 5, 64, 400


def check_value(problem: Formula, answer: Formula, point: Mapping[str, Fraction], what: str) -> bool:
    """Raise an error if the two differ by far more than the estimated error. Return whether they could be compared."""
    there = {name: point[name] for name in free_symbols(problem) | free_symbols(answer)}
    claimed = ball(as_written(answer, [name for name, x in there.items() if x.denominator == 1]), there, 128)
    if not claimed.is_finite() or (found := approximation(problem, there, _BITS, _LEVELS)) is None:
        return False
    with working_precision(128):
        if abs(acb(found.mid()) - claimed) > _MARGIN * (found.rad() + abs(claimed) * 2**-_BITS):
            finding = f"gives {shown(claimed)}, and quadrature gives {shown(found)}"
            raise fault(what, replaced(problem, {name: number(x) for name, x in there.items()}), {}, finding)
    return True


def check_equation(integral: Integral, equation: IntegralEquation) -> bool:
    """The right-hand side against the integral of the operator applied to the integrand, where that exists."""
    terms = equation.operator.written()
    if integral.is_loop or sum(len(str(c)) for _, c in terms) > _LONGEST_OPERATOR:
        return False
    applied = None
    with suppress(RedctError, ArithmeticError, NotImplementedError, RuntimeError, TypeError, ValueError):  # Sage's diff
        total, integrand = 0, to_sage(integral.integrand)
        for monomial, c in terms:
            image = integrand
            for name, e in zip(equation.operator.ring.names, monomial):
                x = to_sage(symbol(name[1:]))
                image = image if not e else image.subs({x: x + e}) if name[0] == "S" else differentiated(image, x, e)
            total += to_sage(c) * image
        applied = replaced(formula_of(total), {X: symbol(integral.name)})
    if applied is None:
        return False
    ends = (
        filled("s*oo", s=side) if end is None else number(end)
        for end, side in ((integral.lower, -1), (integral.upper, 1))
    )
    node = Formula(INTEGRAL, (applied, symbol(integral.name), *ends))
    return check_value(node, equation.rhs, integral.parameters.witness, "an equation")
