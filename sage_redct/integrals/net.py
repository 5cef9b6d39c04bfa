"""Before a value or an equation is used, it is compared with quadrature at a point of its region. That proves nothing."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction

from flint import acb

from ..checks.comparison import as_written, fault, shown
from ..errors import RedctError
from ..formulas.calls.differentiation import differentiated
from ..formulas.formula import INTEGRAL, Formula, free_symbols, number, replaced, symbol
from ..formulas.result_formulas import formula_of
from ..formulas.sage_bridge import to_sage
from ..numerics.balls import ball, working_precision
from .equations import IntegralEquation
from .integral import Integral
from .quadrature import approximation
from .sequences import IntegralSequence
from .variables import X, filled, holds

_BITS, _LEVELS, _MARGIN, _LONGEST_OPERATOR = 22, 5, 64, 400


def check_value(problem: Formula, answer: Formula, point: Mapping[str, Fraction], what: str) -> bool:
    """Raise an error if the two differ by far more than the estimated error. Return whether they could be compared."""
    there = {name: point[name] for name in free_symbols(problem) | free_symbols(answer)}
    if (gap := _gap(problem, answer, there, is_careful=False)) is None:
        return False
    # The quick rule may miss a far peak or a slow wave, so a closer look has the last word.
    if gap and (gap := _gap(problem, answer, there, is_careful=True)):
        raise fault(what, replaced(problem, {name: number(x) for name, x in there.items()}), {}, gap)
    return gap is not None


def _gap(problem: Formula, answer: Formula, point: Mapping[str, Fraction], is_careful: bool) -> str | None:
    """How the two differ, in words. That is empty if they agree, and ``None`` if they cannot be compared."""
    bits, levels = (2 * _BITS, _LEVELS + 2) if is_careful else (_BITS, _LEVELS)
    if (found := approximation(problem, point, bits, levels, termwise=is_careful)) is None:
        return None
    if holds(answer, INTEGRAL):
        claimed = approximation(answer, point, bits, levels, termwise=is_careful)
    else:
        claimed = ball(as_written(answer, [name for name, x in point.items() if x.denominator == 1]), dict(point), 128)
    if claimed is None or not claimed.is_finite():
        return None
    with working_precision(128):
        error = found.rad() + claimed.rad() + abs(claimed) * 2**-_BITS
        differ = abs(acb(found.mid()) - claimed) > _MARGIN * error
        return f"gives {shown(claimed)}, and quadrature gives {shown(found)}" if differ else ""


def check_term(sequence: IntegralSequence, n: int, value: Formula) -> None:
    """A value that comes from the integrand at an index, and not from the recurrence."""
    if not holds(value, INTEGRAL):
        check_value(sequence.node, value, sequence.parameters.witness | {sequence.name: Fraction(n)}, "a value")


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
