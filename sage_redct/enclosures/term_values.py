"""The values of a term at consecutive indices, each from the one before where that is cheaper."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import reduce
from itertools import accumulate
from operator import add as plus
from operator import mul as times

from flint import acb, acb_poly, ctx, fmpq, fmpq_poly

from ..errors import DivergentSeriesError, InputError, NotDFiniteError, UndefinedSumError, UnsupportedError
from ..formulas.formula import (
    ADD,
    INFINITY,
    MULTIPLY,
    NUMBER,
    ONE,
    POWER,
    SUM,
    SYMBOL,
    ZERO,
    Formula,
    add,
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
from ..functions.table import BUILT_IN, FUNCTIONS
from ..normal_form.orders import has_poles_of_known_order
from ..numerics.evaluation import Compiler
from ..numerics.values import NoValueError, Value, no_ball, working_precision
from ..runtime.budget import checkpoint, limits
from ..sequences.fixed_ranges import fixed_value
from ..series.at_infinity.parts import NoExpansionError
from ..series.at_infinity.recurrent import term_recurrence
from ..series.at_infinity.shapes import factors, filled, linear, separated, sum_difference
from ..series.signs import constant_ball, whole

_STEEPEST = 64
# A product of complex balls widens by up to half a bit at each step, so it is begun anew this often.
_COMPLEX_STEPS = 32
_SHORT_RANGE, _CHEAP_DEGREE = 24, 64
_SLOW_ONE_BY_ONE = {
    *("legendre_P", "legendre_Q", "gen_legendre_P", "chebyshev_T", "chebyshev_U", "gegenbauer", "ultraspherical"),
    *("jacobi_P", "hermite", "laguerre", "gen_laguerre"),
}

# The arguments of the gammas above and below.
_GAMMAS: dict[tuple[str, int], tuple[list[str], list[str]]] = {
    ("gamma", 1): (["x"], []),
    ("factorial", 1): (["x + 1"], []),
    ("binomial", 2): (["x + 1"], ["y + 1", "x - y + 1"]),
    ("rising_factorial", 2): (["x + y"], ["x"]),
    ("falling_factorial", 2): (["x + 1"], ["x - y + 1"]),
    ("catalan_number", 1): (["2*x + 1"], ["x + 1", "x + 2"]),
}


class TermValues:
    """``evaluate`` gives the value of a constant formula, which may hold series. No value is a ball that is not finite."""

    def __init__(self, index: str, evaluate: Callable[[Formula], Value]) -> None:
        self.index, self.evaluate = index, evaluate

    def total(self, formula: Formula, indices: range) -> tuple[acb, int | None]:
        """The sum of the values, and the first index that has none."""
        total = acb(0)
        for first in range(indices.start, indices.stop, 4096):
            block = range(first, min(first + 4096, indices.stop))
            values = self.values(formula, block)
            if not (own := sum(values, acb(0))).is_finite():
                # Only the whole term shows whether a pole is in a denominator.
                values = [v if acb(v).is_finite() else self._direct(formula, [k])[0] for k, v in zip(block, values)]
                if missing := [k for k, v in zip(block, values) if not acb(v).is_finite()]:
                    return no_ball(), missing[0]
                own = sum(values, acb(0))
            total += own
        return total, None

    def values(self, formula: Formula, indices: range) -> list[Value]:
        checkpoint()
        if not indices or self.index not in free_symbols(formula):
            return [self.evaluate(formula)] * len(indices) if indices else []
        if (polynomial := self._polynomial(formula)) is not None:
            return [polynomial(k) for k in indices]
        if formula.head == ADD:
            return reduce(lambda a, b: list(map(plus, a, b)), (self.values(arg, indices) for arg in formula.args))
        stepped, columns = [], []
        for factor, exponent in factors(formula):
            if len(indices) > 2 and self._ratio(factor) is not None:
                stepped.append((factor, exponent))
                continue
            is_plain = factor.head == ADD or factor.head == SYMBOL or self.index not in free_symbols(factor)
            own = self.values(factor, indices) if is_plain else self._of_call(factor, indices)
            columns.append(own if exponent == 1 else [acb(value) ** exponent for value in own])
        if stepped:
            columns.append(self._stepped(stepped, indices))
        return reduce(lambda a, b: list(map(times, a, b)), columns)

    def _direct(self, formula: Formula, indices: range | list[int]) -> list[Value]:
        if INFINITY in subformulas(formula):
            return [self.evaluate(replaced(formula, {self.index: number(k)})) for k in indices]
        evaluator, found = Compiler(limits.terms).compiled(formula), []
        for k in indices:
            checkpoint()
            try:
                found.append(evaluator({self.index: fmpq(k)}))
            except NoValueError:
                found.append(fmpq(0) if self._has_outweighed_pole(formula, k) else no_ball())
        return found

    def _has_outweighed_pole(self, formula: Formula, k: int) -> bool:
        """Balls know no orders of zeros and poles. The index stays a symbol, since those orders are counted in it."""
        if formula.head == MULTIPLY and has_poles_of_known_order(formula):
            with suppress(InputError, NotDFiniteError, UndefinedSumError, UnsupportedError):
                return fixed_value(Formula(SUM, (formula, symbol(self.index), number(k), number(k)))) == ZERO
        return False

    def _polynomial(self, formula: Formula) -> fmpq_poly | None:
        head, args = formula
        if head == NUMBER:
            return fmpq_poly([fmpq(args[0].numerator, args[0].denominator)])
        if head == SYMBOL:
            return fmpq_poly([0, 1])
        if head == POWER and args[1].head == NUMBER and args[1].args[0].denominator == 1:
            base, exponent = self._polynomial(args[0]), int(args[1].args[0])
            if base is not None and base.degree() == 0 and abs(exponent) <= _STEEPEST:
                return fmpq_poly([base[0] ** exponent])
            return base**exponent if base is not None and 0 < exponent <= _STEEPEST else None
        if head not in (ADD, MULTIPLY):
            return None
        parts = list(map(self._polynomial, args))
        return None if any(part is None for part in parts) else reduce(plus if head == ADD else times, parts)

    def _of_call(self, formula: Formula, indices: range) -> list[Value]:
        head, args = formula
        if head == "harmonic_number" and len(indices) > 2 and self.index not in free_symbols(add(ONE, *args[1:])):
            inner = symbol(self.index + "_")
            as_sum = Formula(SUM, (power(inner, negative(args[1] if args[1:] else ONE)), inner, ONE, args[0]))
            found = self._accumulated(formula, as_sum, indices)
        elif head == SUM and len(indices) > 2:
            outside, inside = separated(args[0], args[1].args[0])
            if outside != ONE and self.index not in free_symbols(inside):
                with suppress(DivergentSeriesError):  # the factor may be 0
                    return self.values(multiply(outside, Formula(SUM, (inside, *args[1:]))), indices)
                return self._direct(formula, indices)
            found = self._accumulated(formula, formula, indices) or self._unrolled(formula, indices)
        elif head in _SLOW_ONE_BY_ONE or (head, len(args)) in FUNCTIONS.keys() - BUILT_IN.keys():
            found = self._unrolled(formula, indices)
        else:
            found = None
        return found or self._direct(formula, indices)

    def _accumulated(self, formula: Formula, as_sum: Formula, indices: range) -> list[Value] | None:
        """A sum that moves only by its bounds, from where its range is not empty."""
        lower, upper = as_sum.args[2:]
        if (difference := sum_difference(as_sum, self.index)) is None:
            return None
        first = indices.start
        if INFINITY not in subformulas(add(lower, upper)):
            form = linear(add(upper, negative(lower)), self.index)
            slope, offset = (None, None) if form is None else map(whole, form)
            if slope is None or offset is None or slope <= 0:
                return None
            first = min(max(first, -(offset // slope)), indices.stop - 1)
        *early, value = self._direct(formula, range(indices.start, first + 1))
        return early + list(accumulate(self.values(difference, range(first, indices.stop - 1)), initial=acb(value)))

    def _unrolled(self, formula: Formula, indices: range) -> list[Value] | None:
        """By the recurrence, with enough spare bits for what its steps lose."""
        if len(indices) < _SHORT_RANGE or indices.stop < (_SHORT_RANGE if formula.head == SUM else _CHEAP_DEGREE):
            return None
        try:
            recurrence = term_recurrence(formula, self.index)
        except NoExpansionError:
            return None
        precision, rank = ctx.prec, recurrence.rank
        first = min(max(recurrence.start, indices.start) + rank, indices.stop)
        for spare in (2, 8, 32):
            with working_precision(precision + spare * len(indices)):
                *lower, top = (acb_poly([constant_ball(c, ctx.prec) for c in own]) for own in recurrence.coefficients)
                found = list(map(acb, self._direct(formula, range(indices.start, first))))
                for k in range(first - rank, indices.stop - rank):
                    own = -sum((p(k) * value for p, value in zip(lower, found[-rank:])), acb(0)) / top(k)
                    found.append(own if own.is_finite() else acb(self._direct(formula, [k + rank])[0]))
            if max(value.rel_accuracy_bits() for value in found[-rank - 1 :]) >= precision:
                return found
        return None

    def _ratio(self, factor: Formula) -> tuple[Formula, list[tuple[int, Formula, int]]] | None:
        """A factor as a constant to the power of the index, and powers of gammas with integer slopes and offsets."""
        head, args = factor
        if self.index not in free_symbols(factor):
            return None
        if head == "exp" or (head == POWER and self.index not in free_symbols(args[0])):
            if linear(args[-1], self.index) is None:
                return None
            ends = [replaced(args[-1], {self.index: number(k)}) for k in (1, 0)]
            slope = add(ends[0], negative(ends[1]))
            return (call("exp", slope) if head == "exp" else power(args[0], slope)), []
        if (head, len(args)) not in _GAMMAS:
            return None
        gammas = []
        for side, texts in zip((1, -1), _GAMMAS[head, len(args)]):
            for argument in (filled(text, **dict(zip("xy", args))) for text in texts):
                form = linear(argument, self.index)
                if form is None or (steps := whole(form[0])) is None or abs(steps) > _STEEPEST:
                    return None
                gammas.append((steps, replaced(argument, {self.index: number(0)}), side))
        return ONE, gammas

    def _stepped(self, listed: list[tuple[Formula, int]], indices: range) -> list[Value]:
        """A hypergeometric product, by its ratio from where no gamma changes the sign of its argument."""
        sides, first = {1: acb_poly([1]), -1: acb_poly([1])}, indices.start
        for factor, exponent in listed:
            rate, gammas = self._ratio(factor) or (ONE, [])
            sides[1] *= acb(self.evaluate(rate)) ** exponent
            for steps, constant, side in (gamma for gamma in gammas if gamma[0]):
                offset = acb(self.evaluate(constant))
                settled = ((1 - offset.real) / steps if steps > 0 else offset.real / -steps).upper()
                first = max(first, int(settled.ceil().mid().fmpq().p) if settled < indices.stop else indices.stop)
                for i in range(min(steps, 0), max(steps, 0)):
                    sides[1 if side * exponent * steps > 0 else -1] *= acb_poly([offset + i, steps]) ** abs(exponent)
        product, above, below = multiply(*(power(*pair) for pair in listed)), sides[1], sides[-1]
        is_real = all(c.imag.is_zero() for side in sides.values() for c in side.coeffs())
        found = self._direct(product, range(indices.start, min(first, indices.stop)))
        block = len(indices) if is_real else _COMPLEX_STEPS
        for begin in range(first, indices.stop, block):
            ratios = (above(k) / below(k) for k in range(begin, min(begin + block, indices.stop) - 1))
            found += accumulate(ratios, times, initial=acb(self._direct(product, [begin])[0]))
        return found
