"""The expansion of a formula in a large index."""

from __future__ import annotations

from abc import ABC, abstractmethod
from fractions import Fraction
from functools import cache
from typing import Any

from sage.functions.all import arg, exp
from sage.symbolic.ring import SR

from ...errors import UndefinedSumError
from ...formulas.formula import (
    ADD,
    BINDERS,
    INFINITY,
    MULTIPLY,
    ONE,
    POWER,
    SUM,
    SYMBOL,
    Formula,
    add,
    call,
    free_symbols,
    multiply,
    negative,
    number,
    power,
    replaced,
    symbol,
)
from ...formulas.sage_bridge import as_formula, fraction, to_sage
from ...functions.table import ALIASES, BUILT_IN
from ...normal_form.orders import has_poles_of_known_order
from ...numerics.balls import ball
from ..signs import SR_ONE, SR_ZERO, constant_signs, from_fraction, is_constant, is_zero, whole
from .antidifference import antidifference
from .parts import Arithmetic, Coefficients, Expansion, NoExpansionError, Scale
from .periodic import without_cases
from .shapes import LONGEST_PRODUCT, factors, filled, linear, separated, substituted, sum_difference
from .stirling import gamma_product

_REAL_SAMPLES = (Fraction(1, 7), Fraction(-1, 7), Fraction(50, 7), Fraction(-50, 7))
_REWRITTEN = {
    "sqrt(x)": "x^(1/2)",
    "fibonacci(n)": "(((1 + sqrt(5))/2)^n - ((1 - sqrt(5))/2)^n)/sqrt(5)",
    "psi(x)": "psi(0, x)",
    "arctanh(x)": "(log(1 + x) - log(1 - x))/2",
    "arccoth(x)": "arctanh(1/x)",
    "arccot(x)": "arctan(1/x)",
    "arcsinh(x)": "log(x + sqrt(1 + x^2))",
}

# For a large order these are a product times a series whose term j is at most abs(z/real(b))^j/j!, or for the last
# one abs(z/real(b))^j.
_LARGE_ORDER = {
    "bessel_J": ("(x/2)^n/gamma(n + 1)", "n + 1", "x^2/4"),
    "bessel_I": ("(x/2)^n/gamma(n + 1)", "n + 1", "x^2/4"),
    "spherical_bessel_J": ("sqrt(pi)/2*(x/2)^n/gamma(n + 3/2)", "n + 3/2", "x^2/4"),
    "struve_H": ("2/sqrt(pi)*(x/2)^(n + 1)/gamma(n + 3/2)", "n + 3/2", "x^2/4"),
    "struve_L": ("2/sqrt(pi)*(x/2)^(n + 1)/gamma(n + 3/2)", "n + 3/2", "x^2/4"),
    "gamma_inc_lower": ("x^n*exp(-x)/n", "n + 1", "x"),
}


@cache
def _rewritings() -> dict[tuple[str, int], tuple[list[str], str]]:
    found = {}
    for head, text in (ALIASES | _REWRITTEN).items():
        name, _, listed = head[:-1].partition("(")
        if listed:
            found[name, len(listed.split(","))] = listed.split(", "), text
    return found


def rewritten(formula: Formula) -> Formula | None:
    """A call through other functions."""
    names, text = _rewritings().get((formula.head, len(formula.args)), ([], None))
    return None if text is None else filled(text, **dict(zip(names, formula.args)))


class Expander(ABC):
    """Expands formulas as ``index`` tends to infinity. Subclasses supply what depends on the kind of coefficients."""

    def __init__(self, ring: Coefficients, index: str) -> None:
        self.ring, self.arithmetic, self.index = ring, Arithmetic(ring), index
        # The symbols in the angles of sines and cosines.
        self.angles: list[Any] = []
        # Whether a factor may be 0 far out at integer values of its symbols but not at generic ones, or conversely.
        self.jumps_at_integers = False
        # The offsets for whose generic values a factor was taken to be 0, as it need not be at integers.
        self.generic_zeros: list[Any] = []
        self._known: dict[Formula, Expansion] = {}

    @abstractmethod
    def bounded(self, formula: Formula) -> Expansion:
        """What is known of a call or a sum that has no expansion of its own."""

    @abstractmethod
    def fitted(self, formula: Formula, rest: Expansion) -> Any:
        """The constant by which a formula exceeds an expansion."""

    @abstractmethod
    def exactly(self, formula: Formula) -> Expansion:
        """The expansion with Sage expressions as coefficients."""

    def indefinite_sum(self, formula: Formula, difference: Expansion) -> Expansion:
        return antidifference(self.arithmetic, difference)

    def term(self, formula: Formula) -> Expansion:
        """The expansion of a whole term, which may have cases by the residue of the index."""
        formula = substituted(formula, {call("golden_ratio"): filled(ALIASES["golden_ratio()"])})
        return self.expand(without_cases(self._without_absolute_values(formula), self.index))

    def expand(self, formula: Formula) -> Expansion:
        if formula not in self._known:
            self._known[formula] = self._expanded(formula)
        return self._known[formula]

    def moves(self, formula: Formula) -> bool:
        return self.index in free_symbols(formula)

    def line(self, formula: Formula) -> tuple[Fraction, Any]:
        """A linear form with a rational slope."""
        form = linear(formula, self.index)
        if form is None or (slope := fraction(form[0])) is None:
            raise NoExpansionError
        return slope, form[1]

    def is_integer(self, formula: Formula) -> bool:
        slope, offset = self.line(formula)
        return slope.denominator == 1 and whole(offset) is not None

    def sign(self, formula: Formula) -> int:
        """The sign of the slope of a linear form, whose real part has that sign and is beyond 1 from the start on."""
        slope, offset = self.line(formula)
        if slope:
            ring = self.ring
            size = ring.size(ring.number(from_fraction(slope)))
            ring.require(lambda: 2 * (ring.size(ring.number(offset)) + 1) * ring.step < size)
        return (slope > 0) - (slope < 0)

    def _expanded(self, formula: Formula) -> Expansion:
        (head, args), arithmetic = formula, self.arithmetic
        if not self.moves(formula):
            return arithmetic.monomial(self.ring.constant(formula))
        if formula == symbol(self.index):
            return arithmetic.monomial(self.ring.number(SR_ONE), Scale(exponent=SR_ONE))
        if head == ADD:
            return arithmetic.added(*map(self.expand, args))
        try:
            return self._product(list(factors(formula)))
        except UndefinedSumError:
            if head != MULTIPLY or not has_poles_of_known_order(formula) or sum(map(self.moves, args)) < 2:
                raise
        return self.bounded(formula)  # the zeros of one factor may outweigh the poles of another

    def _product(self, pending: list[tuple[Formula, int]]) -> Expansion:
        """The gammas of a product share one exponential."""
        gammas, others, constants = [], [], []
        while pending:
            factor, exponent = pending.pop()
            if not self.moves(factor):
                constants.append((factor, exponent))
            elif (simpler := self._simpler(factor, exponent)) is not None:
                pending += factors(simpler, exponent)
            elif factor.head == "gamma":
                gammas.append((*self.line(factor.args[0]), exponent))
            elif factor.head == POWER and not self.moves(factor.args[1]):
                others.append(self._constant_power(factor.args[0], factor.args[1], exponent))
            else:
                others.append(self.arithmetic.power(self._factor(factor), from_fraction(exponent)))
        for factor, exponent in constants:
            if factor.head == "gamma" and len(factor.args) == 1 and _is_pole(factor.args[0]):
                factor, exponent = number(0), -exponent
            if factor == number(0) and exponent < 0:
                raise NoExpansionError
            others.append(self.expand(power(factor, exponent)))
        if not all(others):
            return []
        return self.arithmetic.product([*others, *([gamma_product(self.arithmetic, gammas)] if gammas else [])])

    def _constant_power(self, base: Formula, exponent: Formula, times: int) -> Expansion:
        return self.arithmetic.power(self.expand(base), to_sage(exponent) * times)

    def _simpler(self, formula: Formula, exponent: int) -> Formula | None:
        """A formula that is equal from the start on, and nearer to gammas that grow."""
        head, args = formula
        if head in ("sin", "cos") and (form := linear(args[0], self.index)) is not None:
            self.angles += form[0].variables() if _may_be_real(form[0]) else ()
        if head == "gamma" and len(args) == 1:
            if (direction := self.sign(args[0])) >= 0:
                return None if direction else call("gamma", self._as_constant(args[0]))
            if self.is_integer(args[0]):
                return call("gamma", number(0))
            return filled("pi/(sin(pi*x)*gamma(1 - x))", x=args[0])
        if head == "binomial":
            return self._binomial(*args)
        if head == "rising_factorial":
            return self._rising_factorial(*args)
        if head == "kronecker_delta" and self.sign(add(args[0], negative(args[1]))):
            return number(0)
        if head in ("bessel_J", "bessel_I") and self.sign(args[0]) < 0 and self.is_integer(args[0]):
            sign = power(number(-1 if head == "bessel_J" else 1), args[0])
            return multiply(sign, call(head, negative(args[0]), args[1]))
        if head == "chebyshev_T" and not self.moves(args[1]) and self.is_integer(args[0]):
            return filled("((x + sqrt(x^2 - 1))^n + (x - sqrt(x^2 - 1))^n)/2", n=args[0], x=args[1])
        if head == "chebyshev_U" and not free_symbols(args[1]) and self.is_integer(args[0]):
            if is_zero(to_sage(args[1]) ** 2 - 1):
                return filled("(n + 1)*x^n", n=args[0], x=args[1])
            text = "((x + sqrt(x^2 - 1))^(n + 1) - (x - sqrt(x^2 - 1))^(n + 1))/(2*sqrt(x^2 - 1))"
            return filled(text, n=args[0], x=args[1])
        if head in ("harmonic_number", "hurwitz_zeta") and len(args) == 2:
            x, s = args if head == "harmonic_number" else reversed(args)
            if (steps := whole(to_sage(s))) is not None and steps <= 0:
                elementary = BUILT_IN[head, 2].elementary
                assert elementary is not None
                return filled(elementary(steps), n=x, x=x)
        return rewritten(formula)

    def _without_absolute_values(self, formula: Formula) -> Formula:
        head, args = formula
        if head in (SYMBOL, *BINDERS) or not self.moves(formula):
            return formula
        args = tuple(map(self._without_absolute_values, args))
        form = linear(args[0], self.index) if head == "abs" else None
        if form is not None and fraction(form[0]) and is_constant(form[1]) and is_zero(form[1].imag_part()):
            return multiply(number(self.sign(args[0])), args[0])
        return Formula(head, args)

    def _binomial(self, top: Formula, bottom: Formula) -> Formula:
        upper, lower, rest = self.sign(top), self.sign(bottom), add(top, negative(bottom))
        slope, offset = self.line(bottom)
        self.jumps_at_integers |= not is_constant(offset) and (lower < 0 or (upper < 0 and self.is_integer(rest)))
        if not self.is_integer(bottom) and self.is_integer(rest):
            # Where the bottom is an integer too, the symmetry fails for a negative top.
            if upper < 0 and slope.denominator > 1:
                raise NoExpansionError
            self.generic_zeros += [offset] * (upper < 0 and self.sign(rest) <= 0)
            return call("binomial", top, rest)
        if self.is_integer(bottom):
            if lower < 0 or (not lower and constant_signs(offset) == {-1}):
                return number(0)
            if not lower or upper <= 0:
                return filled("(-1)^m*rising_factorial(-n, m)/gamma(m + 1)", n=top, m=bottom)
        if self._is_at_poles(add(top, ONE)):  # its reciprocal would be 0, but is not where the bottom is an integer
            raise NoExpansionError
        constants = (self._as_constant(part) for part in (top, bottom, rest))
        return filled("gamma(n + 1)/(gamma(m + 1)*gamma(r + 1))", **dict(zip("nmr", constants)))

    def _is_at_poles(self, argument: Formula) -> bool:
        """Whether a linear form is a pole of gamma from the start on."""
        direction = self.sign(argument)
        return self.is_integer(argument) and (
            direction < 0 or (not direction and _is_pole(self._as_constant(argument)))
        )

    def _as_constant(self, formula: Formula) -> Formula:
        """A linear form without the index, if that cancels."""
        return formula if self.sign(formula) else replaced(formula, {self.index: number(0)})

    def _rising_factorial(self, base: Formula, length: Formula) -> Formula:
        count = None if self.moves(length) else whole(to_sage(length))
        if count is not None and 0 <= count <= LONGEST_PRODUCT:
            return multiply(*(add(base, number(i)) for i in range(count)))
        end = self._as_constant(add(base, length))
        base = self._as_constant(base)
        if self.is_integer(length) and max(self.sign(base), self.sign(end)) <= 0:
            return filled("(-1)^m*gamma(1 - x)/gamma(1 - y)", x=base, y=end, m=length)
        if self._is_at_poles(base) and self.sign(end) <= 0 and not is_constant(offset := self.line(length)[1]):
            self.generic_zeros.append(offset)
            self.jumps_at_integers = True
        return filled("gamma(y)/gamma(x)", x=base, y=end)

    def _factor(self, formula: Formula) -> Expansion:
        head, args = formula
        if head == ADD or formula == symbol(self.index):
            return self.expand(formula)
        if head == POWER:
            return self._exponential(args[1], args[0])
        if head == "exp":
            return self._exponential(args[0], call("exp", ONE))
        if head == "log":
            return self.arithmetic.logarithm(self.expand(args[0]))
        if head == "arctan":
            return self._arctangent(args[0])
        if head in _LARGE_ORDER and not self.moves(args[1]) and self.sign(args[0]) > 0:
            return self._of_large_order(formula)
        if head in ("harmonic_number", "psi", "hurwitz_zeta"):
            x, s = args if head == "harmonic_number" else reversed(args)
            if not self.moves(s):
                return self._zeta_like(formula, x, s)
        if head == SUM and (found := self._inner_sum(formula)) is not None:
            return found
        return self.bounded(formula)

    def _exponential(self, exponent: Formula, base: Formula) -> Expansion:
        arithmetic, ring = self.arithmetic, self.ring
        if not self.moves(base) and (form := linear(exponent, self.index)) is not None:
            own = to_sage(base)
            if is_constant(own) and (vanishes := is_zero(own)) is not False:
                if vanishes and self.sign(exponent) > 0:
                    return []
                raise NoExpansionError
            first = ring.constant(power(base, replaced(exponent, {self.index: number(0)})))
            return arithmetic.monomial(first, Scale(rate=_rate(base, form[0])))
        ring.note_exponential()
        whole_exponent = exponent if base == call("exp", ONE) else multiply(exponent, call("log", base))
        large, _ = _split(arithmetic, self.exactly(whole_exponent), cut=False)
        large = {key: c for key, c in large.items() if not c.is_trivial_zero()}
        order = fraction(large.get((1, 1), SR_ZERO))
        if order is None or not large.keys() <= {(1, 1), (1, 0), (0, 1), (0, 0)}:
            raise NoExpansionError
        scale = Scale(order, exp(large.get((1, 0), SR_ZERO) + from_fraction(order)), large.get((0, 1), SR_ZERO))
        own, small = _split(arithmetic, self.expand(whole_exponent), cut=True)
        first = ring.applied("exp", own.get((0, 0), ring.number(SR_ZERO)))
        return arithmetic.scaled(arithmetic.function("exp", small), first, scale)

    def _arctangent(self, argument: Formula) -> Expansion:
        arithmetic, inner = self.arithmetic, self.expand(argument)
        if all(part.scale.tends_to_zero() for part in inner):
            return arithmetic.function("arctan", inner)
        scale, c, _ = arithmetic.factored(inner)
        if not scale.inverse().tends_to_zero():
            return self.expand(filled("I/2*(log(1 - I*x) - log(1 + I*x))", x=argument))
        side = number(self.ring.real_sign(c))
        arithmetic.logarithm(self.expand(multiply(side, argument)))  # it exists only if the argument does not turn
        return self.expand(filled("s*pi/2 - arctan(1/x)", s=side, x=argument))

    def _of_large_order(self, formula: Formula) -> Expansion:
        (head, (n, x)), arithmetic, ring = formula, self.arithmetic, self.ring
        first, lower, argument = (filled(text, n=n, x=x) for text in _LARGE_ORDER[head])
        self.sign(lower)  # its real part is then at least half of slope*k
        error = 2 * ring.size(ring.number(from_fraction(1 / self.line(lower)[0])))
        error *= ring.size(ring.constant(argument))
        if head == "gamma_inc_lower":
            ring.require(lambda: error * ring.step < 0.5)
        error *= 2 * (error * ring.step).exp()
        return arithmetic.multiplied(self.expand(first), arithmetic.part(Scale(), arithmetic.one()[0].series, 1, error))

    def _zeta_like(self, formula: Formula, x: Formula, s: Formula) -> Expansion:
        """Harmonic numbers, ``psi`` and Hurwitz's function, from their differences and their constant terms."""
        slope = self.line(x)[0]
        if self.sign(x) <= 0 or slope > LONGEST_PRODUCT or slope.denominator != 1:
            return self.bounded(formula)
        steps, is_first = number(slope), whole(to_sage(s)) == int(formula.head != "psi")
        if formula.head == "harmonic_number":
            term, constant = "(x + 1)^(-s)", "euler_gamma + log(a)" if is_first else "zeta(s)"
        elif formula.head == "psi" and (whole(to_sage(s) + 1) or 0) > 0:
            term, constant = "(-1)^s*factorial(s)*x^(-s - 1)", "log(a)" if is_first else "0"
        elif formula.head == "hurwitz_zeta" and not is_first:
            term, constant = "-x^(-s)", "0"
        else:
            raise NoExpansionError
        difference = add(*(filled(term, x=add(x, number(i)), s=s) for i in range(int(slope))))
        rest = self.indefinite_sum(formula, self.expand(difference))
        return self.arithmetic.added(rest, self.expand(filled(constant, a=steps, s=s)))

    def _inner_sum(self, formula: Formula) -> Expansion | None:
        """A sum that moves only by its bounds and by a factor."""
        summand, (_, (inner,)), lower, upper = formula.args
        outside, inside = separated(summand, inner)
        if inner != self.index and self.moves(inside):
            return None
        if outside != ONE:
            if not self.expand(self._without_absolute_values(outside)):  # the sum may diverge without it
                return []
            return self.expand(multiply(outside, Formula(SUM, (inside, *formula.args[1:]))))
        is_tail = upper == INFINITY
        if (difference := sum_difference(formula, self.index)) is None or (is_tail and self.sign(lower) <= 0):
            return None
        if not is_tail and lower != negative(INFINITY):
            length = add(upper, negative(lower))
            if self.sign(length) < 0:
                return []
            if not self.sign(length) and whole(self.line(length)[1] + 1) is None:
                return None
            if not self.sign(length) and constant_signs(self.line(length)[1]) == {-1}:
                return []
        try:
            rest = self.indefinite_sum(formula, self.expand(difference))
        except NoExpansionError:
            return None
        return rest if is_tail else self.arithmetic.added(rest, self.arithmetic.monomial(self.fitted(formula, rest)))


def _rate(base: Formula, slope: Any) -> Any:
    """The principal power. Sage's own may change the branch, so that rates would cancel which differ on a cut."""
    own = to_sage(base)
    if whole(slope) is not None:
        return own**slope
    principal = to_sage(power(base, as_formula(slope)), [])
    if fraction(slope) is None or is_constant(own) or principal.is_trivially_equal(plain := own**slope):
        return principal
    return plain * exp(SR(-1).sqrt() * (arg(principal) - arg(plain)))  # so that its modulus reads well


def _may_be_real(angle: Any) -> bool:
    """For real symbols. It is of no use to ask for a real ``t`` in ``sin(I*t*k)``."""
    names = sorted(map(str, angle.variables()))
    points = ({name: number(first * (i + 1)) for i, name in enumerate(names)} for first in _REAL_SAMPLES)
    return not names or any(ball(as_formula(angle), point, 64).imag.contains(0) for point in points)


def _is_pole(argument: Formula) -> bool:
    steps = whole(to_sage(argument))
    return steps is not None and steps <= 0


def _split(arithmetic: Arithmetic, expansion: Expansion, cut: bool) -> tuple[dict[tuple[int, int], Any], Expansion]:
    """The coefficients of the monomials ``k^i*log(k)^j`` that do not tend to 0, and with ``cut`` all the rest."""
    large: dict[tuple[int, int], Any] = {}
    small = []
    for part in expansion:
        scale, top = part.scale, whole(part.scale.exponent)
        if scale.tends_to_zero():
            small.append(part)
            continue
        if not scale.is_power or top is None or scale.logs < 0 or (part.length <= top and not part.error.is_zero()):
            raise NoExpansionError
        large |= {(top - i, scale.logs): part.series[i] for i in range(top + 1)}
        if cut:
            rest = part.series.right_shift(top + 1)
            small += arithmetic.part(scale.lowered(top + 1), rest, max(part.length - top - 1, 0), part.error)
    return large, small
