"""
A ball around a constant that may hold series.

EXAMPLES::

    sage: from sage_redct.enclosures.enclosure import enclosure
    sage: from sage_redct.formulas.parser import parse
    sage: from sage_redct.numerics.balls import to_sage_ball
    sage: to_sage_ball(enclosure(parse('sum(harmonic_number(k)/k^2, k, 1, oo)/2'), 100), 60)
    [1.20205690315959429 +/- ...e-18]
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

from flint import acb, arb, ctx

from ..errors import InputError, LimitError, NotDFiniteError, RedctError, UndefinedSumError, UnsupportedError
from ..formulas.formula import (
    INFINITY,
    NUMBER,
    SUM,
    SYMBOL,
    Formula,
    add,
    brief,
    free_symbols,
    number,
    replaced,
    subformulas,
    symbol,
)
from ..formulas.q_calls import has_q_function, is_q_term
from ..numerics.balls import value
from ..numerics.values import NoValueError, Value, floor, working_precision
from ..runtime.budget import checkpoint, limits
from ..sequences.fixed_ranges import fixed_value
from ..series.at_infinity.parts import NoExpansionError
from ..series.convergence import convergence, far_terms
from ..series.q.far_terms import FarTerm, far_term
from .q_series import q_end
from .tails import NoTermError, OneEnd
from .term_values import TermValues

_GUARD_BITS = 32
_ATTEMPTS = 12
# A ball that is still not finite after this many attempts stands for no value.
_BLIND_ATTEMPTS = 3


def enclosure(formula: Formula, bits: int, zero_bits: int | None = None) -> acb:
    """
    A ball of relative radius at most ``2^-bits``, or one around 0 of radius at most ``2^-zero_bits`` (default: ``2*bits``).

    Raises ``DivergentSeriesError`` or ``UndefinedSumError`` where there is no value, and ``UnsupportedError`` where
    there is no method.
    """
    if symbols := sorted(free_symbols(formula)):
        raise InputError(f"{brief(formula)} is no number; give a value to {', '.join(symbols)}, as with subs")
    zero_bits, precision = 2 * bits if zero_bits is None else zero_bits, bits + _GUARD_BITS
    for attempt in range(_ATTEMPTS):
        with working_precision(precision):
            evaluation = _Evaluation(is_last=attempt >= _BLIND_ATTEMPTS - 1)
            found = acb(evaluation.value(formula))
            if not found.is_finite():
                if evaluation.is_last:
                    raise UnsupportedError(f"no numerical value is found for {brief(formula)}")
                precision *= 2
                continue
            is_near_zero = found.contains(acb(0))
            tolerance = arb(2) ** -zero_bits if is_near_zero else found.abs_lower() * arb(2) ** -bits
            if found.rad() <= tolerance:
                return found
            missing = int((found.rad() / tolerance).log_base(2).upper().ceil().mid().fmpq().p)
        precision += min(missing, 3 * precision) + (_GUARD_BITS << attempt // 2)
    raise LimitError(f"{precision} bits do not give {bits} bits of {brief(formula)}")


def _has_series(formula: Formula) -> bool:
    return any(node.head == SUM and INFINITY in subformulas(add(*node.args[2:])) for node in subformulas(formula))


class _Evaluation:
    """The values of constants at the working precision. Unless ``is_last``, a term with no value may need more bits."""

    def __init__(self, is_last: bool) -> None:
        self.is_last = is_last
        self._known: dict[tuple[Formula, int], Value] = {}

    def value(self, formula: Formula) -> Value:
        if (key := (formula, ctx.prec)) not in self._known:
            point: dict[str, Value] = {}
            self._known[key] = value(self._without_series(formula, point), point, ctx.prec)
        return self._known[key]

    def _without_series(self, formula: Formula, point: dict[str, Value]) -> Formula:
        """The formula with a new symbol for each outermost sum, whose value is put into ``point``."""
        if formula.head in (NUMBER, SYMBOL):
            return formula
        if formula.head == SUM and not free_symbols(formula):
            point[name := f"#{len(point)}"] = None
            point[name] = self._sum(formula)
            return symbol(name)
        return Formula(formula.head, tuple(self._without_series(arg, point) for arg in formula.args))

    def _bound(self, formula: Formula, side: int) -> int:
        try:
            return side * floor(side * self.value(formula))
        except NoValueError:
            raise UnsupportedError(f"the bound {brief(formula)} is not seen to be a real number") from None

    def _sum(self, formula: Formula) -> Value:
        summand, (_, (index,)), lower, upper = formula.args
        terms, ends = TermValues(index, self.value), far_terms(formula)
        if not ends:
            return self._finite_sum(formula, range(self._bound(lower, -1), self._bound(upper, 1) + 1))
        if len(ends) == 2:
            starts = [(1, 0), (-1, 1)]
        else:
            starts = [(1, self._bound(lower, -1))] if upper == INFINITY else [(-1, -self._bound(upper, 1))]
        require_convergence, total = _convergence_test(formula), acb(0)
        for term, (side, first) in zip(ends, starts):
            if (found := _as_q_term(term, index)) is not None:
                total += q_end(found, term, index, first, lambda constant: acb(self.value(constant)))
                continue
            try:
                total += OneEnd(terms, term, first, require_convergence).value()
            except NoTermError as error:
                return self._missing(summand, index, side * error.index)
            except NoExpansionError:
                require_convergence()
                raise UnsupportedError(f"no bound is found for the tail of {brief(formula)}") from None
        return total

    def _finite_sum(self, formula: Formula, indices: range) -> Value:
        summand, (_, (index,)), *_ = formula.args
        limits.check("terms", indices.stop - indices.start, f"the number of terms of {brief(formula)}")
        checkpoint()
        if len(indices) < 100 and not _has_series(summand) and acb(exact := value(formula, {}, ctx.prec)).is_finite():
            return exact
        total, missing = TermValues(index, self.value).total(summand, indices)
        return total if missing is None else self._missing(summand, index, missing)

    def _missing(self, summand: Formula, index: str, k: int) -> acb:
        if not self.is_last:
            return acb("nan")
        if _is_undefined(replaced(summand, {index: number(k)})):
            raise UndefinedSumError(f"{brief(summand)} is undefined at {index} = {k}")
        raise UnsupportedError(f"no numerical value is found for {brief(summand)} at {index} = {k}")


def _as_q_term(term: Formula, index: str) -> FarTerm | None:
    if is_q_term(term, index, numbers_too=True):
        try:
            return far_term(term, index)
        except (NotDFiniteError, UnsupportedError):
            if has_q_function(term):
                raise
    return None


def _is_undefined(term: Formula) -> bool:
    try:
        fixed_value(term)
    except UndefinedSumError:
        return True
    except RedctError:
        pass
    return False


def _convergence_test(series: Formula) -> Callable[[], None]:
    @cache
    def require_convergence() -> None:
        found = convergence(series)
        if not found.is_decided or found.conditions:
            raise UnsupportedError(f"it is not decided whether {brief(series)} converges, so its tail has no bound")

    return require_convergence
