"""The closed form of a convergent integral, by the first method that gives one."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cmp_to_key, partial
from itertools import pairwise

from ...errors import NotDFiniteError, NoTelescoperError, UnsupportedError
from ...formulas.formula import ZERO, Formula, add, free_symbols, multiply, number, replaced, subformulas, symbol
from ...numerics.balls import ball
from ...runtime.budget import checkpoint, logger
from ..equations import integral_equations
from ..integral import Integral
from ..local.expander import Expander, expanded
from ..local.expansion import Expansion, TooFewTermsError
from ..parameters import Parameters
from ..sequences import IntegralSequence
from ..tidy import tidied
from ..variables import H, X, filled
from .mellin import mellin_value
from .products import NoMethodError
from .rational import rational_antiderivative

_FAILURES = (NoMethodError, UnsupportedError, NotDFiniteError, NoTelescoperError, ZeroDivisionError)
_FIRST_INDICES = 4


def integral_value(parameters: Parameters, node: Formula) -> Formula | None:
    """The value under what it has asked of the parameters, or ``None``. An integral that diverges raises an error."""
    integral = Integral(parameters, node)
    integral.require_convergence()
    if integral.is_empty:
        return ZERO
    before, restated = parameters.copy(), None
    for method in _methods(integral):
        checkpoint("looking for a closed form")
        try:
            found = _defined(parameters, tidied(parameters, method()))
            if all(own.head != "hypergeometric" for own in subformulas(found)):
                return found
            restated = restated or (found, parameters.copy())
        except _FAILURES:
            logger.debug("a method gives no closed form", exc_info=True)
        parameters.adopt(before)
    if restated is not None:
        parameters.adopt(restated[1])
    return restated and restated[0]


def _methods(integral: Integral) -> Iterator[Callable[[], Formula]]:
    parameters = integral.parameters
    integers = sorted(parameters.integers & free_symbols(integral.node))
    if integral.is_loop:
        yield partial(_residue, integral)
    else:
        yield lambda: integral.boundary(rational_antiderivative(parameters, integral.integrand))
        if not integers:  # else the certificate's poles would leave out some of them
            yield partial(_by_antiderivative, integral)
        yield partial(_by_transforms, integral, at_zero=True)
        yield partial(_by_transforms, integral, at_zero=False)
    for name in integers:
        yield lambda name=name: _found(IntegralSequence(integral, name, integral_value).closed_form())  # type: ignore[misc]
    if integers and not integral.is_loop:
        yield partial(_by_antiderivative, integral)


def _found(formula: Formula | None) -> Formula:
    if formula is None:
        raise NoMethodError
    return formula


def _defined(parameters: Parameters, formula: Formula) -> Formula:
    """A formula that has a value throughout the region, once the first values of its integers are left out."""
    for name in sorted(parameters.integers & free_symbols(formula)):
        lowest = parameters.lowest(name) or 0
        points = {k: parameters.witness | {name: Fraction(k)} for k in range(lowest, lowest + _FIRST_INDICES)}
        poles = [
            k for k, point in points.items() if parameters.contains(point) and not ball(formula, point, 64).is_finite()
        ]
        if poles and (
            max(poles) > lowest + 1 or not parameters.require(parameters.variables.rational(symbol(name)) - max(poles))
        ):
            raise NoMethodError
    if not ball(formula, parameters.witness, 128).is_finite():
        raise NoMethodError
    return formula


def _by_antiderivative(integral: Integral) -> Formula:
    found = integral_equations(integral, [])
    if not found:
        raise NoMethodError
    ((operator, rhs),) = found
    return filled("f/c", f=rhs, c=operator.written()[0][1])


def _residue(integral: Integral) -> Formula:
    def coefficient(expander: Expander, expansion: Expansion) -> Formula:
        if expansion.keys() - {expander.ring.plain}:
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
        cuts.append(variables.field.zero)
    elif not at_zero and not (is_through_zero and (cuts or (lower, upper) != (None, None))):
        raise NoMethodError  # there is no other way
    cuts.sort(key=cmp_to_key(lambda a, b: parameters.sign(a - b)))
    ends = [None if end is None else number(end) for end in (lower, upper)]
    points = [ends[0], *map(variables.expanded, cuts), ends[1]]
    return add(*(_piece(parameters, integral.integrand, *pair) for pair in pairwise(points)))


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
            if all(own.head != "hypergeometric" for own in subformulas(found)):
                return found
            options.append((found, parameters.copy()))
        except _FAILURES:
            pass
        parameters.adopt(before)
    if not options:
        raise NoMethodError
    parameters.adopt(options[0][1])
    return options[0][0]
