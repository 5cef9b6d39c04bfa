"""The closed form of a convergent integral, by the first method that gives one."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cmp_to_key, partial
from itertools import pairwise

from ...arithmetic.polynomials import coefficients, degree
from ...arithmetic.rational import Rational
from ...errors import LimitError, NotDFiniteError, NoTelescoperError, UndefinedSumError, UnsupportedError
from ...formulas.formula import ZERO, Formula, add, call, free_symbols, multiply, number, replaced, symbol
from ...numerics.balls import ball
from ...runtime.budget import checkpoint, logger
from ...summands.roles import default_generators
from ..branches import with_plain_roots
from ..equations import antiderivative
from ..integral import Integral
from ..local.expander import Expander, expanded
from ..local.expansion import Expansion, TooFewTermsError
from ..parameters import Parameters, Point
from ..path import analytic_parts
from ..sequences import IntegralSequence
from ..tidy import integer_divisors, integer_gamma_poles, tidied
from ..variables import H, X, filled, holds
from .by_parts import by_parts
from .continuation import continued
from .mellin import mellin_value
from .power_series import by_power_series
from .products import NoMethodError
from .rational import rational_antiderivative
from .recurrences import solved

# The integral itself converges, so a divergence concerns some integral that a method made of it.
_FAILURES = (
    NoMethodError,
    UndefinedSumError,
    LimitError,
    UnsupportedError,
    NotDFiniteError,
    NoTelescoperError,
    ZeroDivisionError,
)
_FIRST_INDICES = 4


def integral_value(parameters: Parameters, node: Formula) -> Formula | None:
    """The value under what it has asked of the parameters, or ``None``. An integral that diverges raises an error."""
    integral = Integral(parameters, node)
    integral.require_convergence()
    if integral.is_empty:
        return ZERO
    before, fallback = parameters.copy(), None
    for method in _methods(integral):
        checkpoint("looking for a closed form")
        try:
            found = tidied(parameters, with_plain_roots(parameters, method()))
            if (plainer := with_plain_roots(parameters, found)) != found and len(
                str(plainer := tidied(parameters, plainer))
            ) < len(str(found)):
                found = plainer
            found = _defined(parameters, found)
            parameters.adopt(continued(before, parameters, integral.integrand, found))
            skips_first = any(parameters.lowest(name) != before.lowest(name) for name in before.integers)
            flaws = holds(found, "hypergeometric"), skips_first and method.func is _by_antiderivative
            if not any(flaws) and (fallback is None or fallback[0][0] or not skips_first):
                return found
            if fallback is None or flaws < fallback[0]:
                fallback = flaws, found, parameters.copy()
        except _FAILURES:
            logger.debug("a method gives no closed form", exc_info=True)
            checkpoint()  # a size is beyond that method, unless the time is up
        parameters.adopt(before)
    if fallback is None:
        return None
    parameters.adopt(fallback[2])
    return fallback[1]


def _methods(integral: Integral) -> Iterator[partial[Formula]]:
    parameters, names = integral.parameters, sorted(free_symbols(integral.node))
    if integral.is_loop:
        yield partial(_residue, integral)
    else:
        yield partial(_of_rational_function, integral)
        yield partial(_by_antiderivative, integral)
        yield partial(_by_transforms, integral, at_zero=True)
        yield partial(_by_transforms, integral, at_zero=False)
    yield from (partial(_by_recurrence, integral, name) for name in names if name in parameters.integers)
    if not integral.is_loop:
        yield partial(by_parts, integral, integral_value)
        differentiated = [own[1:] for own in default_generators(integral.integrand, []) if own[0] == "D"]
        free = [name for name in names if name in differentiated and parameters.is_free(name)]
        yield from (partial(by_power_series, integral, name, integral_value) for name in free)


def _of_rational_function(integral: Integral) -> Formula:
    return integral.boundary(rational_antiderivative(integral.parameters, integral.integrand))


def _by_recurrence(integral: Integral, name: str) -> Formula:
    sequence = IntegralSequence(integral, name, integral_value)
    before = integral.parameters.copy()
    if sequence.order == 2 and (sequence.coefficients.keys() == {0, 2} or free_symbols(integral.node) - {name}):
        with suppress(*_FAILURES):
            return _defined(integral.parameters, solved(sequence))
        integral.parameters.adopt(before)
    if (found := sequence.closed_form()) is None:
        raise NoMethodError
    return found


def _defined(parameters: Parameters, formula: Formula) -> Formula:
    """A formula that has a value throughout the region, once some values of its integers are left out."""
    # A factor 0 hides a pole from the balls and from proofs, as in psi(-n)/gamma(-n), which is not 0.
    arguments = integer_gamma_poles(parameters, formula)
    parts = [formula, *(call("gamma", own) for own in arguments)]

    def has_value(point: Point) -> bool:
        return all(ball(own, point, 64).is_finite() for own in parts)

    for name in sorted(parameters.integers & free_symbols(formula)):
        lowest = parameters.lowest(name) or 0
        points = {k: parameters.witness | {name: Fraction(k)} for k in range(lowest, lowest + _FIRST_INDICES)}
        poles = [k for k, point in points.items() if parameters.contains(point) and not has_value(point)]
        if poles and (
            max(poles) > lowest + 1 or not parameters.require(parameters.variables.rational(symbol(name)) - max(poles))
        ):
            raise NoMethodError
    for own in filter(parameters.is_integer, map(parameters.variables.rational, arguments)):
        # A formula for the first few indices would keep the recurrence from giving one for all.
        is_cap = len(own.variables()) == 1 and own.numerator.leading_coefficient() < 0
        if (is_cap and parameters.copy().require(-own - _FIRST_INDICES)) or not parameters.require(own):
            raise NoMethodError
    for p in integer_divisors(parameters, formula):
        parameters.exclude(p)
    if not ball(formula, parameters.witness, 128).is_finite():
        raise NoMethodError
    return formula


def _by_antiderivative(integral: Integral) -> Formula:
    if (found := antiderivative(integral, integral.integrand)) is None:
        raise NoMethodError
    return integral.boundary(found)


def _residue(integral: Integral) -> Formula:
    def coefficient(expander: Expander, expansion: Expansion) -> Formula:
        if expander.is_asymptotic or expansion.keys() - {expander.ring.plain}:
            raise NoMethodError
        block = expansion.get(expander.ring.plain)
        if block is not None and block.order <= -1:
            raise TooFewTermsError
        return ZERO if block is None else expander.formula(block.terms.get((Fraction(-1), 0), {}))

    return filled(
        "2*pi*I*c", c=expanded(integral.parameters, replaced(integral.integrand, {X: symbol(H)}), coefficient)
    )


def _by_transforms(integral: Integral, at_zero: bool) -> Formula:
    """Piece by piece. With ``at_zero``, a path through 0 is cut there too."""
    parameters, lower, upper = integral.parameters, integral.lower, integral.upper
    variables = parameters.variables
    cuts = list(integral.cuts)
    is_through_zero = (lower is None or lower < 0) and (upper is None or upper > 0) and 0 not in cuts
    if at_zero and is_through_zero:
        cuts.append(_centre(integral) if lower is None and upper is None and not cuts else variables.field.zero)
    elif not at_zero and not (is_through_zero and (cuts or (lower, upper) != (None, None))):
        raise NoMethodError  # there is no other way
    cuts.sort(key=cmp_to_key(lambda a, b: parameters.sign(a - b)))
    ends = [None if end is None else number(end) for end in (lower, upper)]
    points = [ends[0], *map(variables.expanded, cuts), ends[1]]
    return add(*(_piece(parameters, integral.integrand, *pair) for pair in pairwise(points)))


def _centre(integral: Integral) -> Rational:
    """The axis of a quadratic base, about which the whole line is best cut."""
    variables = integral.parameters.variables
    for part, _ in analytic_parts(integral.parameters, integral.integrand):
        if variables.is_rational_in_x(value := variables.rational(part)) and degree(value.numerator, 0) == 2:
            _, linear, lead = coefficients(value.numerator, 0)
            return Rational.reduced(-linear, 2 * lead)
    return variables.field.zero


def _piece(parameters: Parameters, integrand: Formula, lower: Formula | None, upper: Formula | None) -> Formula:
    """By the changes of the variable that take a piece to the unit interval or the half line, and keep or swap its ends."""
    if lower is not None and upper is not None:
        changes = [("a + (b - a)*x", "b - a", True), ("b - (b - a)*x", "b - a", True)]
        changes = changes[::-1] if upper == ZERO else changes
    else:
        end, sign = (upper, -1) if lower is None else (lower, 1)
        assert end is not None
        changes, lower, upper = [("a + b*x", "1", False)], end, number(sign)
        if parameters.known_sign(parameters.variables.rational(end)) == sign:
            changes.append(("a/x", "a*b/x^2", True))
    before, options = parameters.copy(), []
    for point, slope, is_bounded in changes:
        new, factor = (filled(text, a=lower, b=upper, x=symbol(X)) for text in (point, slope))
        try:
            found = mellin_value(parameters, multiply(factor, replaced(integrand, {X: new})), is_bounded)
            if not holds(found, "hypergeometric"):
                return found
            options.append((found, parameters.copy()))
        except _FAILURES:
            pass
        parameters.adopt(before)
    if not options:
        raise NoMethodError
    parameters.adopt(options[0][1])
    return options[0][0]
