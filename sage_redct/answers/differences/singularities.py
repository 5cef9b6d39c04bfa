"""That a term has a value at every point of a range. A sum that cancels a pole inside its range has none."""

from __future__ import annotations

from fractions import Fraction
from itertools import product

from ...arithmetic.rational import Rational
from ...errors import UndefinedSumError
from ...formulas.calls.heads import is_formal
from ...formulas.formula import (
    ADD,
    BINDERS,
    LIST,
    MULTIPLY,
    NUMBER,
    POWER,
    SYMBOL,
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
from ...formulas.sage_bridge import as_formula, to_sage
from ...functions.singular_points import SINGULAR_AT, SINGULAR_AT_REALS, is_stepwise, listed
from ...functions.table import FUNCTIONS
from ...normal_form.lookup import alias
from ...numerics.zero_test import is_seen_nonzero
from .shapes import UndecidedError
from .signs import Range, is_never_integer

_HALF = Fraction(1, 2)
_NUDGE = number(Fraction(1, 1009))
_ARITHMETIC = (NUMBER, SYMBOL, ADD, MULTIPLY, POWER)


# The least integer at which the first argument gives a value.
_LEAST_INTEGER = {
    **dict.fromkeys(listed("gamma psi log_gamma nth_prime"), 1),
    **dict.fromkeys(
        listed(
            "factorial harmonic_number bernoulli euler_number bell_number number_of_partitions subfactorial isqrt "
            "stirling_number1 stirling_number2 eulerian_number hermite gen_laguerre gegenbauer jacobi_P"
        ),
        0,
    ),
    "multifactorial": -1,
}
_REAL_AT_REALS = listed("sinh cosh tanh arctan erf exp sin cos")
# These have values at integers only.
_OF_INTEGERS = listed(
    "euler_phi moebius sigma number_of_divisors radical nth_prime bernoulli euler_number bell_number "
    "number_of_partitions subfactorial stirling_number1 stirling_number2 eulerian_number multifactorial"
)
_KEEP_INTEGERS = listed("abs min max mod gcd lcm binomial fibonacci lucas_number euler_phi nth_prime prime_pi")
_WITH_PARAMETERS = ("gen_laguerre", "gegenbauer", "jacobi_P")
# The poles, in multiples of pi, modulo 1.
_POLES = {"tan": _HALF, "sec": _HALF, "cot": Fraction(0), "csc": Fraction(0)}
_ZEROS = {"cos": _HALF, "cot": _HALF, "sin": Fraction(0), "tan": Fraction(0)}


def _power_and_number(formula: Formula) -> tuple[Formula, Fraction] | None:
    first, *others = sorted(formula.args, key=lambda arg: arg.head == NUMBER)
    if first.head != POWER or len(others) != 1 or others[0].head != NUMBER:
        return None
    return first, others[0].args[0]


def _exponent_above_one(formula: Formula) -> Formula | None:
    """The ``e`` of ``c^e - 1`` with a number ``c`` above 1. The two have the same sign."""
    parts = _power_and_number(formula)
    if parts is None or parts[1] != -1:
        return None
    base, exponent = parts[0].args
    return exponent if base.head == NUMBER and base.args[0] > 1 else None


class Singularities:
    """Each method raises ``UndecidedError`` unless it proves its point, under conditions that the range records."""

    def __init__(self, span: Range) -> None:
        self.span, self.shapes = span, span.shapes

    def require_defined(self, formula: Formula) -> None:
        head, args = formula
        if head in (NUMBER, SYMBOL) or head in BINDERS:
            return
        for arg in args:
            self.require_defined(arg)
        try:
            if head == POWER:
                self._require_power(*args)
            elif args and head not in (*_ARITHMETIC, LIST):
                self._require_call(formula)
        except UndefinedSumError as place:
            raise UndefinedSumError(f"{brief(formula)} is undefined {place}") from None

    def _require_power(self, base: Formula, exponent: Formula) -> None:
        if self._is_positive(exponent, or_zero=True):
            return
        try:
            self._require_other(base, 0, is_pole=exponent.head == NUMBER)
        except UndecidedError:
            if self.shapes.has_index(exponent) or not self._is_generic(exponent):
                raise
            self.span.conditions.append(to_sage(exponent) > 0)

    def _require_call(self, formula: Formula) -> None:
        head, args = formula
        entry = FUNCTIONS.get((head, len(args)))
        if head in _OF_INTEGERS and not self._is_whole(args[0]):
            raise UndecidedError
        if is_formal(head):
            if entry is not None:
                for bound in entry.domain:
                    self._require_at_least(replaced(entry.formula(bound), dict(zip(entry.parameters, args))), 0)
        elif (head, len(args)) in (("psi", 2), ("hurwitz_zeta", 2)):
            self._require_at_least(args[1], 1)
            if head == "psi":
                self._require_at_least(args[0], 0)
            else:
                self._require_other(args[0], 1)
        elif (head, len(args)) in (("log", 2), ("gamma", 2)):
            self.require_defined(alias(formula) or formula.args[1])
        elif head == "catalan_number":
            if not self._is_integer(args[0]):
                self._require_at_least(add(args[0], number(_HALF)), 1)
        elif head in ("chebyshev_U", "legendre_P"):
            if not self._is_integer(args[0]):
                self._require_other(args[-1], -1)
        elif head == "sigma":
            self._require_other(args[0], 0, is_pole=True)
        elif head in _LEAST_INTEGER:
            self._require_at_least(args[0], _LEAST_INTEGER[head])
            if head in _WITH_PARAMETERS and not self._is_integer(args[0]):  # no polynomial, so they bring poles
                raise UndecidedError
        elif head in _POLES:
            self._require_off_lattice(args[0], _POLES[head])
        elif self._is_entire(formula):
            return
        elif head in SINGULAR_AT or (head in SINGULAR_AT_REALS and self._is_real_or_generic(args[0])):
            for value in SINGULAR_AT.get(head, SINGULAR_AT_REALS.get(head, ())):
                self._require_other(args[-1], value, is_pole=len(args) == 1)
        elif (definition := alias(formula)) is not None:
            self.require_defined(definition)
        else:
            raise UndecidedError

    def _is_entire(self, formula: Formula) -> bool:
        """The calls that have no singularity thanks to their orders."""
        head, args = formula
        if head == "hypergeometric" and len(args) == 3:
            for bottom in args[1].args:
                self._require_at_least(bottom, 1)
            excess = len(args[0].args) - len(args[1].args)
            if excess == 1:
                self._require_other(args[2], 1)
            return excess <= 1
        if head in ("airy_ai", "airy_bi", "lambert_w"):
            return len(args) == 1 or args[0] == number(0)
        if head == "binomial":
            # Sage writes binomial(n + 1, n) as n + 1, which it is not where both are negative integers.
            top = self.shapes.rational(args[0])
            return (
                (self._is_integer(args[-1]) and self._is_positive(args[-1], or_zero=True))
                or self._is_positive(args[0], or_zero=True)
                or self._is_generic_throughout(args[0])
                or (self._is_integer(args[-1]) and top is not None and is_never_integer(top))
            )
        if head == "polylog":
            return self._is_positive(add(args[0], number(-2)), or_zero=True)
        if head in ("rising_factorial", "falling_factorial"):
            is_product = self._is_integer(args[-1]) and self._is_positive(args[-1], or_zero=True)
            return is_product or self._is_generic_throughout(args[0])
        is_regular = head in ("bessel_J", "bessel_I", "spherical_bessel_J", "struve_H", "struve_L")
        return is_regular and self._is_positive(args[0], or_zero=True)

    def _generic_names(self, formula: Formula) -> set[str]:
        """The formal functions in a formula, and its symbols that need not be integers."""
        integers = {self.shapes.field.names[i] for i in self.span.integers}
        return {node.head for node in subformulas(formula) if is_formal(node.head)} | (free_symbols(formula) - integers)

    def _is_generic(self, formula: Formula) -> bool:
        return bool(self._generic_names(formula))

    def _is_integer(self, formula: Formula) -> bool:
        f = self.shapes.rational(formula)
        return f is not None and f.denominator.is_one() and not self.span.is_generic(f)

    def _is_whole(self, formula: Formula) -> bool:
        """Whether it is an integer whenever its symbols are."""
        head, args = formula
        if head == POWER:
            return all(map(self._is_whole, args)) and self._is_positive(args[1], or_zero=True)
        if (f := self.shapes.rational(formula)) is not None and f.denominator.is_constant():
            # A polynomial is an integer everywhere if it is on a box as wide as its degrees.
            box = product(*(range(max(degree, 0) + 1) for degree in f.numerator.degrees()))
            modulus = f.denominator.leading_coefficient()
            return modulus == 1 or all(f.numerator(*point) % modulus == 0 for point in box)
        if is_formal(head) or head in ("floor", "ceil", "factorial"):
            return True
        return head in (ADD, MULTIPLY, *_KEEP_INTEGERS) and all(map(self._is_whole, args))

    def _is_real_or_generic(self, formula: Formula) -> bool:
        """At each index, which ``(k - 2)*x + I`` is not."""
        if self.shapes.rational(formula) is not None or self._is_positive(formula, True):
            return True
        if formula.head in (ADD, MULTIPLY) and all(map(self._is_real_or_generic, formula.args)):
            return True
        if (formula.head == POWER and self._is_integer(formula.args[1])) or formula.head in _REAL_AT_REALS:
            return self._is_real_or_generic(formula.args[0])
        return self._is_generic(formula) and self._is_generic_throughout(formula)

    def _is_positive(self, formula: Formula, or_zero: bool = False) -> bool:
        """``False`` says nothing, and records no condition."""
        known = len(self.span.naturals)
        try:
            if self._shows_positive(formula, or_zero):
                return True
        except UndecidedError:
            pass
        del self.span.naturals[known:]
        return False

    def _shows_positive(self, formula: Formula, or_zero: bool) -> bool:
        head, args = formula
        if self._is_generic(formula):
            return False
        if (f := self.shapes.rational(formula)) is not None:
            if or_zero and f.denominator.is_constant():
                f = Rational(f.numerator + 1)  # an integer that is above -1 is not negative
            return self.span.sign(f) > 0
        if head == ADD and (exponent := _exponent_above_one(formula)) is not None:
            return self._is_positive(exponent, or_zero)
        if head == ADD:
            is_above_zero = or_zero or any(map(self._is_positive, args))
            return is_above_zero and all(self._is_positive(arg, or_zero=True) for arg in args)
        if head == MULTIPLY:
            return all(self._is_positive(arg, or_zero) for arg in args)
        if head == POWER:
            return self._is_real_or_generic(args[1]) and self._is_positive(args[0], or_zero)
        if head in ("exp", "cosh"):
            return self._is_real_or_generic(args[0])
        if head in ("log", "zeta") and len(args) == 1:
            return self._is_positive(add(args[0], number(-1)), or_zero)
        if head == "harmonic_number" and args[1:] == (number(1),):
            args = args[:1]
        if head in ("gamma", "factorial", "harmonic_number", "arctan", "sinh", "tanh", "erf") and len(args) == 1:
            return self._is_positive(args[0], or_zero or head == "factorial")
        if head in ("fibonacci", "lucas_number", "catalan_number") and self._is_integer(args[0]):
            return self._is_positive(args[0], or_zero or head != "fibonacci")
        return formula == call("pi")

    def _require_at_least(self, formula: Formula, least: int) -> None:
        """That a formula is no integer below ``least``."""
        f = self.shapes.rational(formula)
        if self._is_generic_throughout(formula) or (f is not None and is_never_integer(f)):
            return
        if not self._is_positive(add(formula, number(1 - least))):
            raise UndecidedError

    def _require_other(self, formula: Formula, value: int, is_pole: bool = False) -> None:
        try:
            self._require_nonzero(add(formula, number(-value)))
        except UndefinedSumError:
            if is_pole:
                raise
            raise UndecidedError from None

    def _require_nonzero(self, formula: Formula) -> None:
        head, args = formula
        if (f := self.shapes.rational(formula)) is not None:
            self.span.require_nonzero(f)
        elif head in (MULTIPLY, POWER):
            for factor in args if head == MULTIPLY else args[:1]:
                self._require_other(factor, 0, is_pole=head == MULTIPLY or args[1].head == NUMBER)
        elif head in _ZEROS:
            self._require_off_lattice(args[0], _ZEROS[head])
        elif head == "log" and len(args) == 1:
            self._require_other(args[0], 1, is_pole=True)
        elif (
            head in ("exp", "I")
            or (head in ("gamma", "factorial") and len(args) == 1)
            or (head == ADD and self._is_power_plus_number(formula))
        ):
            return
        elif not (
            self._is_generic_throughout(formula) or self._is_positive(formula) or self._is_positive(negative(formula))
        ):
            raise UndecidedError

    def _is_power_plus_number(self, formula: Formula) -> bool:
        """Whether a sum is a power of a generic symbol plus a number other than -1, which is not 0 even at the exponent 0."""
        parts = _power_and_number(formula)
        return (
            parts is not None
            and parts[1] != -1
            and parts[0].args[0].head == SYMBOL
            and self._is_generic(parts[0].args[0])
        )

    def _is_generic_throughout(self, formula: Formula) -> bool:
        """Whether a formula stays generic at each index. One that is free of the index shows in the answer."""
        is_shown = not self.shapes.has_index(formula) and self.shapes.rational(formula) is None
        return self._is_generic(formula) if is_shown else self._keeps_symbols(formula)

    def _keeps_symbols(self, formula: Formula) -> bool:
        """At all integers: in ``sinh(k*x)`` or ``x^k - 1`` the symbol drops out at 0."""
        if (f := self.shapes.rational(formula)) is not None:
            return self._stays_generic(f)
        if is_formal(formula.head) or self._is_generic_constant(formula):
            return True
        if formula.head in (ADD, MULTIPLY):
            # Terms or factors that share a symbol or a function may cancel at one index, as in f(k)/f(3).
            generic = [arg for arg in formula.args if self._is_generic(arg)]
            names = [name for arg in generic for name in self._generic_names(arg)]
            if not generic or len(set(names)) < len(names):
                return False
            for factor in formula.args if formula.head == MULTIPLY else ():
                self._require_other(factor, 0)
            return all(map(self._keeps_symbols, generic))
        if formula.head == POWER and self._keeps_symbols(formula.args[0]):
            self._require_other(formula.args[1], 0)
            return True
        is_analytic = formula.head in (*_REAL_AT_REALS, "zeta", "log")
        return is_analytic and len(formula.args) == 1 and self._keeps_symbols(formula.args[0])

    def _is_generic_constant(self, formula: Formula) -> bool:
        """Whether it is free of the integers, and is seen to change with a symbol, as ``floor(x)`` and ``x^0`` are not."""
        names = free_symbols(formula)
        if not names <= self._generic_names(formula) or is_stepwise(formula):
            return False
        moved = (replaced(formula, {name: add(symbol(name), _NUDGE)}) for name in sorted(names))
        return any(is_seen_nonzero(add(formula, negative(own))) for own in moved)

    def _stays_generic(self, f: Rational) -> bool:
        generic = f.variables() - self.span.integers
        if generic:
            try:
                self.span.require_nonzero(f.partial(min(generic)))
            except UndefinedSumError:
                return False
        return bool(generic)

    def _require_off_lattice(self, angle: Formula, place: Fraction) -> None:
        """That an angle is not ``pi*(place + j)`` for an integer ``j``."""
        if self._is_algebraic(angle):
            if not place:
                self._require_other(angle, 0, is_pole=True)
            return
        if self._is_generic_throughout(angle):
            return
        shape = self.shapes.shape(multiply(angle, power(call("pi"), -1)))
        if list(shape) == [frozenset()]:
            gap = shape[frozenset()] - place
            bounds = [[self.shapes.writer.expanded(side) for side in (own, 1 - own)] for own in (gap, -gap)]
            if is_never_integer(gap) or any(all(map(self._is_positive, pair)) for pair in bounds):
                return
        elif self._shrinks_from_below(multiply(angle, power(call("pi"), -1)), place or Fraction(1)):
            return
        raise UndecidedError

    def _shrinks_from_below(self, formula: Formula, bound: Fraction) -> bool:
        """Whether a formula is a decreasing geometric sequence that starts between 0 and a bound."""
        first = as_formula(to_sage(self.shapes.at(formula, self.span.lower)))
        now, following = (self.shapes.shape(self.shapes.shifted(formula, step)) for step in (0, 1))
        if first.head != NUMBER or len(now) != 1 or now.keys() != following.keys():
            return False
        ratio = (next(iter(following.values())) / next(iter(now.values()))).as_fraction()
        return ratio is not None and 0 < ratio < 1 and bool(0 < first.args[0] < bound)

    def _is_algebraic(self, formula: Formula) -> bool:
        """Whether the values are generic or algebraic numbers, of which only 0 is a rational multiple of pi."""
        return all(
            node.head in _ARITHMETIC and (node.head != POWER or self.shapes.rational(node.args[1]) is not None)
            for node in subformulas(formula)
        )
