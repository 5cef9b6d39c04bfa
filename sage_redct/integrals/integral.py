"""
One integral on a fixed path: the conditions under which it converges, and what a certificate leaves at its ends.

Ends that hold symbols are made fixed by an affine change of the variable, so no term of Leibniz's rule is needed,
be the end singular or not.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from fractions import Fraction
from typing import NamedTuple

from flint import acb

from ..arithmetic.rational import Rational
from ..errors import InputError, UndefinedSumError, UnsupportedError
from ..formulas.formula import (
    ADD,
    INFINITY,
    INTEGRAL,
    LOOP,
    MULTIPLY,
    NUMBER,
    POWER,
    SYMBOL,
    ZERO,
    Formula,
    add,
    brief,
    call,
    free_symbols,
    multiply,
    negative,
    number,
    power,
    replaced,
    subformulas,
    symbol,
)
from ..formulas.sage_bridge import to_sage
from ..functions.singular_points import singular_gaps
from ..normal_form.writer import multiplied_out
from ..numerics.balls import ball
from ..numerics.zero_test import is_seen_nonzero
from .convergence import Divergence, divergence, lowest_exponent, rates
from .integer_arguments import require_generic_calls
from .local.expander import Expander, expanded
from .local.expansion import Expansion, TooFewTermsError
from .local.table import known_call, spelt_out
from .parameters import Parameters
from .path import End, IrrationalZeroError, Path, analytic_parts, made_integer
from .tidy import singular_parts
from .variables import H, X, factors, filled, varies


class Approach(NamedTuple):
    """The variable as a function of ``H`` near a ``point``, where a piece of the path ends (1) or starts (-1)."""

    point: Formula
    variable: Formula
    side: int


def infinite_side(bound: Formula) -> int:
    if INFINITY not in (bound, *(bound.args if bound.head == MULTIPLY else ())):
        return 0
    return 1 if to_sage(bound).is_positive_infinity() else -1


def prepared(parameters: Parameters, formula: Formula) -> Formula:
    """An integrand with its fixed exponents as numbers, ``abs`` as a root, and polynomials of fixed degree written out."""
    if formula.head in (NUMBER, SYMBOL) or not varies(formula):
        return formula
    head, args = formula.head, tuple(prepared(parameters, arg) for arg in formula.args)
    rational = parameters.variables.rational
    if head == POWER and not varies(args[1]) and (exponent := rational(args[1]).as_fraction()) is not None:
        return power(args[0], number(exponent)) if exponent else number(1)
    if head == POWER and args[0] == call("exp", number(1)):
        return call("exp", args[1])
    if (head, len(args)) == ("abs", 1):
        return filled("sqrt(u^2)", u=args[0])
    formula = Formula(head, args)
    found = known_call(formula) or (known_call(other) if (other := spelt_out(formula)) else None)
    if found is not None and found.behaviour.degree and rational(args[0]).as_integer() is not None:
        return replaced(multiplied_out(Formula(head, (*args[:-1], symbol(H)))), {H: args[-1]})
    return formula


class Integral:
    """The integral ``node``, as that of ``integrand`` in ``X`` from ``lower`` to ``upper``, or over a loop."""

    def __init__(self, parameters: Parameters, node: Formula) -> None:
        self.parameters, self.node = parameters, node
        body, (_, (self.name,)), start, stop = node.args
        self.is_loop = (start, stop) == LOOP
        self.lower, self.upper, self.original, slope = self._fixed(start, stop)
        self._is_point = slope == ZERO
        self.as_typed = multiply(slope, replaced(body, {self.name: self.original}))
        self.integrand = prepared(parameters, self.as_typed)
        self.cuts: list[Rational] = []

    def _fixed(self, start: Formula, stop: Formula) -> tuple[End, End, Formula, Formula]:
        """The fixed ends, the user's variable in ``X``, and its derivative."""
        x, variables, sides = symbol(X), self.parameters.variables, (infinite_side(start), infinite_side(stop))
        if self.is_loop:
            return None, None, x, number(1)
        if all(sides):
            return None, None, x, number((sides[1] - sides[0]) // 2)
        try:
            ends = [None if side else variables.rational(end) for side, end in zip(sides, (start, stop))]
        except ZeroDivisionError:
            raise InputError(f"a bound of {brief(self.node)} divides by zero") from None
        if ends[0] is None or ends[1] is None:
            finite, direction = (start, sides[1]) if sides[1] else (stop, sides[0])
            sign = number(direction if sides[1] else -direction)
            if (fixed := variables.rational(finite).as_fraction()) is not None:
                return (fixed, None, x, sign) if direction > 0 else (-fixed, None, negative(x), sign)
            self.parameters.require_real(variables.rational(finite))
            return Fraction(0), None, add(finite, multiply(number(direction), x)), sign
        first, last = ends[0].as_fraction(), ends[1].as_fraction()
        if ends[0] == ends[1]:
            return Fraction(0), Fraction(1), x, ZERO
        if first is not None and last is not None:
            return min(first, last), max(first, last), x, number(1 if first < last else -1)
        if ends[0] == -ends[1]:
            return Fraction(-1), Fraction(1), multiply(stop, x), stop
        length = variables.factored(ends[1] - ends[0])
        return Fraction(0), Fraction(1), add(start, multiply(length, x)), length

    @property
    def is_empty(self) -> bool:
        return self.integrand == ZERO or (self.integrand.head == MULTIPLY and ZERO in self.integrand.args)

    @property
    def length(self) -> Rational:
        """The derivative of the user's variable in ``X``."""
        return self.parameters.variables.rational(self.original).partial(0)

    def of(self, integrand: Formula) -> Formula:
        """The integral of another function of ``X`` on this path."""
        lower = negative(INFINITY) if self.lower is None else number(self.lower)
        return Formula(INTEGRAL, (integrand, symbol(X), lower, INFINITY if self.upper is None else number(self.upper)))

    def with_change_of_variable(self, message: str) -> str:
        """A message about the fixed path, whose variable may not be the user's."""
        change = "" if self.original == symbol(X) else f"with {self.original} for {self.name}, "
        return (change + message).replace(X, self.name)

    def require_convergence(self, integrand: Formula | None = None) -> None:
        """Ask that the integral, or that of another function on its path, converge locally uniformly."""
        integrand = integrand or self.integrand
        if self.is_empty:
            if not self._is_point:
                self._require_defined_factors()
            return
        require_generic_calls(self.parameters, subformulas(integrand))
        if self.is_loop:
            if any(node.head == "abs" and varies(node) for node in subformulas(self.as_typed)):
                raise UnsupportedError(f"a function with abs of {self.name} has no Laurent series")
            self._require_single_valued(integrand)
        else:
            self.find_cuts(integrand)
        require_generic_calls(self.parameters, subformulas(integrand))  # the path may have made more integers
        for approach in () if self.is_loop else self._approaches():
            slope = power(symbol(H), -2) if infinite_side(approach.point) else number(1)
            local = multiply(slope, replaced(integrand, {X: approach.variable}))
            if (found := expanded(self.parameters, local, divergence)) is not None:
                rational = self.parameters.variables.rational
                gaps = [] if infinite_side(approach.point) else [cut - rational(approach.point) for cut in self.cuts]
                raise self._divergence(approach.point, Divergence([*found.nonzero, *filter(None, gaps)], found.generic))

    def _require_defined_factors(self) -> None:
        """A factor 0 does not give the others a value."""
        parameters = self.parameters

        def is_zero(formula: Formula) -> bool:
            return bool(to_sage(formula).is_trivial_zero())

        if any(map(is_zero, singular_parts(self.as_typed))):
            raise UndefinedSumError(f"the integrand of {brief(self.node)} divides by zero")
        for node in subformulas(self.as_typed):
            if node.head == POWER and is_zero(node.args[0]):
                exponent = parameters.variables.rational(node.args[1])
                is_defined = not varies(node.args[1]) and parameters.require(
                    exponent, not parameters.is_integer(exponent)
                )
            else:
                is_singular = any(map(is_zero, singular_gaps(node)))
                is_defined = not is_singular or ball(node, {**parameters.witness, X: Fraction(1)}, 64).is_finite()
            if not is_defined:
                raise UnsupportedError(f"the integrand of {brief(self.node)} is 0 times what may have no value")

    def find_cuts(self, integrand: Formula) -> None:
        path = Path(self.parameters, self.lower, self.upper, self.name)
        try:
            path.examine(integrand)
        except IrrationalZeroError as zero:
            raise self._at_irrational_point(integrand, zero) from None
        except ZeroDivisionError:
            raise UndefinedSumError(f"the integrand of {brief(self.node)} divides by zero") from None
        except UnsupportedError as error:
            raise type(error)(self.with_change_of_variable(str(error))) from None
        self.cuts += [cut for cut in path.cuts if cut not in self.cuts]

    def require_fixed_branch_points(self, names: Collection[str]) -> None:
        """Where the integrand or a derivative jumps at a moving point, Leibniz's rule has terms that no certificate knows."""
        variables = self.parameters.variables
        if not any(variables.symbols(cut) & set(names) for cut in self.cuts):
            return
        path = Path(self.parameters, self.lower, self.upper, self.name)
        for part in _irrational_parts(self.parameters, self.integrand):
            path.examine(part)
            if moving := set(names) & set().union(*map(variables.symbols, path.cuts)):
                raise UnsupportedError(
                    f"the integrand of {brief(self.node)} is singular at a point inside the path that moves against it "
                    f"with {min(moving)}; split the integral there"
                )

    def _approaches(self) -> Iterator[Approach]:
        for end, side in ((self.lower, -1), (self.upper, 1)):
            if end is None:
                yield Approach(multiply(number(side), INFINITY), filled("s/h", s=side, h=symbol(H)), side)
        points = [(number(end), side) for end, side in ((self.lower, -1), (self.upper, 1)) if end is not None]
        points += [(self.parameters.variables.expanded(cut), side) for cut in self.cuts for side in (-1, 1)]
        for point, side in points:
            yield Approach(point, filled("a - s*h", a=point, s=side, h=symbol(H)), side)

    def _divergence(self, point: Formula | str, found: Divergence) -> UndefinedSumError:
        conditions = ", ".join(found._replace(nonzero=[*found.nonzero, self.length]).conditions(self.parameters))
        if isinstance(point, Formula) and (side := infinite_side(point)):
            is_mirrored = (self.length.as_fraction() or 1) < 0
            point = "-oo" if (side < 0) != is_mirrored else "oo"
        elif isinstance(point, Formula):
            variables = self.parameters.variables
            point = brief(variables.expanded(variables.rational(replaced(self.original, {X: point}))))
        return UndefinedSumError(
            f"{brief(self.node)} diverges at {self.name} = {point}" + (f", for {conditions}" if conditions else "")
        )

    def _at_irrational_point(self, integrand: Formula, zero: IrrationalZeroError) -> Exception:
        """A pole is proved where the factor divides the denominator, and the rest is seen not to vanish."""
        variables = self.parameters.variables
        value = variables.rational(integrand)
        order = next((e for p, e in factors(value)[1] if p == zero.factor), 0)
        rest = variables.factored(value / Rational(zero.factor) ** order)
        there = ball(rest, {**self.parameters.witness, X: acb(zero.root)}, 64)
        if order < 0 and there.is_finite() and not there.contains(acb(0)):
            point = ball(self.original, {X: acb(zero.root)}, 64)
            if point.is_finite():
                return self._divergence(
                    f"{point.real.str(6, radius=False)}...", Divergence([], free_symbols(rest) - {X})
                )
        return UnsupportedError(self.with_change_of_variable(str(zero)))

    def _require_single_valued(self, integrand: Formula) -> None:
        """On a small circle, each base or argument stays off its cut."""

        def has_positive_limit(expander: Expander, expansion: Expansion) -> bool:
            if expander.is_asymptotic or expansion.keys() != {expander.ring.plain}:
                return False
            offset, logarithms, c = expansion[expander.ring.plain].lead()
            return not offset and not logarithms and self.parameters.require(expander.value(c))

        for part, exponent in analytic_parts(self.parameters, integrand):
            is_whole = exponent is not None and self.parameters.is_integer(self.parameters.variables.rational(exponent))
            local = replaced(part, {X: symbol(H)})
            if not is_whole and expanded(self.parameters, local, has_positive_limit):
                continue
            if not made_integer(self.parameters, exponent):
                shown = brief(replaced(part, {X: symbol(self.name)}))
                raise UnsupportedError(f"there may be no Laurent series at 0, where {shown} meets a branch cut")
            expanded(self.parameters, local, _keeps_its_order)

    def boundary(self, antiderivative: Formula) -> Formula:
        """
        The integral of the derivative of a function that is analytic where the integrand is, but for apparent poles.

        It is the sum of the constant terms at the ends. Where the derivative is a combination of integrands that
        converge, the other terms tend to 0. Where it holds their derivatives in a parameter, an oscillating term may
        have no limit; but it tends to 0 as a distribution in that parameter, which is all that an equation needs.
        """
        if self.is_loop or self.is_empty:
            return ZERO
        local = ((own.side, replaced(antiderivative, {X: own.variable})) for own in self._approaches())
        return add(*(multiply(number(side), expanded(self.parameters, own, _constant_term)) for side, own in local))


def _irrational_parts(parameters: Parameters, formula: Formula) -> Iterator[Formula]:
    """The parts of which a formula is a rational function."""
    head, args = formula
    if head in (ADD, MULTIPLY) or (head == POWER and parameters.is_integer(parameters.variables.rational(args[1]))):
        for arg in args:
            yield from _irrational_parts(parameters, arg)
    else:
        yield formula


def _keeps_its_order(expander: Expander, expansion: Expansion) -> None:
    """Ask that no zero of a denominator move into the centre of a loop."""
    if expander.is_asymptotic or len(expansion) != 1 or next(iter(expansion)).growth:
        raise UnsupportedError("the zeros of a denominator may crowd at 0")
    lead = expander.value(next(iter(expansion.values())).lead()[2])
    for p, _ in factors(lead)[1]:
        if free_symbols(own := expander.parameters.variables.expanded(Rational(p))):
            expander.parameters.exclude(p)
        elif not is_seen_nonzero(own):
            raise UnsupportedError(f"cannot tell whether {brief(own)}, in a denominator, vanishes")


def _constant_term(expander: Expander, expansion: Expansion) -> Formula:
    parameters, constant = expander.parameters, ZERO
    for scale, block in expansion.items():
        rate, wave = rates(expander, scale)
        if scale == expander.ring.plain:
            if block.order <= 0:
                raise TooFewTermsError
            constant = expander.formula(block.terms.get((Fraction(0), 0), {}))
        elif rate is not None and parameters.known_sign(rate) != -1:
            raise UnsupportedError("an exponential in the certificate is not seen to vanish at an end")
        elif rate is None and wave is not None and parameters.known_sign(lowest_exponent(expander, scale, block)) != 1:
            parameters.sign(wave[1])
    return constant
