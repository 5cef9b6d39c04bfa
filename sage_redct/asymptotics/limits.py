"""
The limit of a quotient of two sequences, from their first monomials at infinity.

Each is a sum of powers of ``n`` and ``log(n)`` times sequences that have recurrences.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cmp_to_key
from itertools import product
from typing import Any, NamedTuple

from flint import acb, arb, fmpq
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ

from ..errors import DivergentSeriesError, UndefinedSumError, UnsupportedError
from ..formal_solutions.basis import first_difference
from ..formal_solutions.recurrences import embedded_ball
from ..formal_solutions.series import Scale
from ..formulas.formula import (
    ADD,
    INFINITY,
    MULTIPLY,
    NUMBER,
    ONE,
    POWER,
    SUM,
    ZERO,
    Formula,
    add,
    brief,
    call,
    free_symbols,
    multiply,
    negative,
    power,
    symbol,
)
from ..formulas.sage_bridge import as_formula, to_sage
from ..numerics.balls import ball, working_precision
from ..numerics.conditions import may_take
from ..runtime.budget import limits
from ..sequences.problem import SequenceProblem
from ..series.signs import is_zero
from ..series_values.value import series_value
from .algebraic_writer import radical
from .constants import Component, Growth, growth
from .expansion import monomials

# How far each part is expanded, and how far once its first terms have cancelled against those of another.
_DEPTHS = (1, 4, 10)
_LARGE_INDICES = range(10**99, 10**99 + 12)
_CONSTANT = Scale(Fraction(0), QQbar(1), (), QQbar(0))

# A power of n and one of log(n).
Factor = tuple[Fraction, int]


class _Term(NamedTuple):
    """A coefficient times ``scale*log(n)^logarithms``. With no ``ball``, it is an error of about that size."""

    scale: Scale
    logarithms: int
    ball: acb | None = None
    exact: Any = None

    @property
    def is_nonzero(self) -> bool:
        return self.ball is not None and not self.ball.contains(0)


def require_large_indices(name: str) -> bool:
    """Raises if Sage's assumptions keep a variable small. Returns whether they leave it all large values."""
    admitted = [may_take(name, fmpq(n)) for n in _LARGE_INDICES]
    if not any(admitted):
        raise UnsupportedError(f"Sage's assumptions do not let {name} tend to infinity; forget them")
    return all(admitted)


def limit(formula: Formula, name: str, bits: int) -> Formula | acb:
    """A formula where the limit is known exactly or infinite, and else a ball."""
    takes_all = require_large_indices(name)
    try:
        found = _from_growth(formula, name, bits)
    except UndefinedSumError as error:
        if takes_all:
            raise
        raise UnsupportedError(
            f"{error}, but Sage's assumptions leave out some indices; write the sum for the others alone, "
            f"as with 2*{name} for an even {name}"
        ) from None
    except UnsupportedError:
        if (value := _as_series(formula, name)) is None:
            raise
        return value
    return found if isinstance(found, Formula) else _as_series(formula, name) or found


def _as_series(formula: Formula, name: str) -> Formula | None:
    """The limit of partial sums, as the value of their series."""
    if formula.head != SUM or name in free_symbols(add(formula.args[0], formula.args[2])):
        return None
    if (to_sage(formula.args[3]) - to_sage(symbol(name))).variables():  # else it might skip the terms that oscillate
        return None
    try:
        claim = series_value(Formula(SUM, (*formula.args[:3], INFINITY)))
    except (UnsupportedError, DivergentSeriesError):
        return None
    is_known = claim is not None and not claim.conditions and ball(claim.formula, {}, 200).is_finite()
    return claim.formula if claim is not None and is_known else None


def _from_growth(formula: Formula, name: str, bits: int) -> Formula | acb:
    sides = [
        [(factor, _growth(part, name, bits + 16)) for factor, part in _by_factor(side, name).items()]
        for side in _as_quotient(formula, name)
    ]
    is_real = all(own.is_real for side in sides for _, own in side)
    with working_precision(bits + 32):
        for depth in _DEPTHS:
            above, below = (_collected([t for part in side for t in _terms(*part, depth)]) for side in sides)
            if not below:
                raise UndefinedSumError(f"{brief(formula)} divides by zero for all large {name}")
            divisor, *rivals = _largest(below)
            if rivals or not divisor.is_nonzero:
                continue
            if (found := _limit_of([_over(term, divisor) for term in above], is_real, formula, name)) is not None:
                return found
    raise UnsupportedError(
        f"the limit of {brief(formula)} is not decided: dominant terms may cancel, or a constant is not shown to be zero"
    )


def _growth(part: Formula, name: str, bits: int) -> Growth:
    return SequenceProblem([part], name).run(lambda workspace: growth(workspace, part, bits))


def _as_quotient(formula: Formula, name: str) -> tuple[Formula, Formula]:
    head, args = formula
    if name not in free_symbols(formula):
        return formula, ONE
    if head == POWER and args[1].head == NUMBER and (exponent := args[1].args[0]).denominator == 1 and exponent:
        above, below = (power(part, abs(int(exponent))) for part in _as_quotient(args[0], name))
        # What was divided by stays below, since it must not vanish either.
        return (above, below) if exponent > 0 else (multiply(below, below), multiply(above, below))
    if head not in (ADD, MULTIPLY):
        return formula, ONE
    above, below = _as_quotient(args[0], name)
    for top, bottom in (_as_quotient(arg, name) for arg in args[1:]):
        above = multiply(above, top) if head == MULTIPLY else add(multiply(above, bottom), multiply(top, below))
        below = multiply(below, bottom)
    return above, below


def _by_factor(formula: Formula, name: str) -> dict[Factor, Formula]:
    """A formula as the sum of ``n^a*log(n)^b`` times others, which hold no roots or logarithms of ``n``."""
    (head, args), n, plain = formula, symbol(name), (Fraction(0), 0)
    if formula == call("log", n):
        return {(Fraction(0), 1): ONE}
    parts: list[tuple[Factor, Formula]] = []
    if head == POWER and args[1].head == NUMBER:
        exponent = args[1].args[0]
        if exponent.denominator > 1 and name not in free_symbols(scale := as_formula(to_sage(args[0]) / to_sage(n))):
            return {(exponent, 0): power(scale, args[1])}
        if exponent.denominator == 1 and exponent > 0 and set(_by_factor(args[0], name)) != {plain}:
            limits.check("order", int(exponent), "an exponent")
            return _by_factor(Formula(MULTIPLY, (args[0],) * int(exponent)), name)
    if head == ADD:
        parts = [part for arg in args for part in _by_factor(arg, name).items()]
    elif head == MULTIPLY:
        for choice in product(*(_by_factor(arg, name).items() for arg in args)):
            factor = sum((a for (a, _), _ in choice), Fraction(0)), sum(b for (_, b), _ in choice)
            parts.append((factor, multiply(*(part for _, part in choice))))
    found: dict[Factor, Formula] = {}
    for factor, part in parts:
        found[factor] = add(found.get(factor, ZERO), part)
    return found or {plain: formula}


def _terms(factor: Factor, found: Growth, depth: int) -> Iterator[_Term]:
    def moved(own: Component, drop: Fraction | int) -> Scale:
        scale = own.solution.scale
        return scale._replace(exponent=scale.exponent + QQ((factor[0] - drop).as_integer_ratio()))

    # Below a constant that may be zero, nothing is proved but that the sequence is no larger than its solution.
    for own in found.doubtful or found.components:
        solution = own.solution
        for drop, logarithms, c in monomials(solution, solution.scale.exponent.real() - depth):
            weight = None if own.explicit is None else radical(solution.embedded(c))
            exact = None if own.explicit is None or weight is None else to_sage(multiply(own.explicit, weight))
            value = own.ball * embedded_ball(c, solution.generator)
            yield _Term(moved(own, drop), logarithms + factor[1], value, exact)
        yield _Term(moved(own, depth + Fraction(1, 2 * solution.scale.ramification)), factor[1])


def _collected(terms: Sequence[_Term]) -> list[_Term]:
    found: list[_Term] = []
    for term in terms:
        for i, other in enumerate(found):
            if term.ball is not None and other.ball is not None and term[:2] == other[:2]:
                exact = None if term.exact is None or other.exact is None else term.exact + other.exact
                found[i] = term._replace(ball=term.ball + other.ball, exact=exact)
                break
        else:
            found.append(term)
    return [term for term in found if term.exact is None or not is_zero(term.exact)]


def _compared(a: _Term, b: _Term) -> int:
    """The sign of the growth of one modulus over the other."""
    return int(
        first_difference(a.scale, b.scale)[1]
        or (a.scale.exponent - b.scale.exponent).real().sign()
        or (a.logarithms > b.logarithms) - (a.logarithms < b.logarithms)
    )


def _largest(terms: Sequence[_Term]) -> list[_Term]:
    key: Callable[[_Term], Any] = cmp_to_key(_compared)
    top = max(terms, key=key)
    return [term for term in terms if not _compared(term, top)]


def _over(term: _Term, divisor: _Term) -> _Term:
    a, b = term.scale, divisor.scale
    left, right = dict(a.exponential), dict(b.exponential)
    exponential = [(e, left.get(e, 0) - right.get(e, 0)) for e in sorted({*left, *right}, reverse=True)]
    scale = Scale(
        a.slope - b.slope, a.rate / b.rate, tuple(own for own in exponential if own[1]), a.exponent - b.exponent
    )
    exact = None if term.exact is None or divisor.exact is None else term.exact / divisor.exact
    return _Term(
        scale, term.logarithms - divisor.logarithms, None if term.ball is None else term.ball / divisor.ball, exact
    )


def _oscillates(scale: Scale) -> bool:
    numbers = [scale.rate, scale.exponent, *(c for _, c in scale.exponential)]
    return any(x.imag() for x in numbers) or bool(scale.rate.real() < 0)


def _limit_of(terms: Sequence[_Term], is_real: bool, formula: Formula, name: str) -> Formula | acb | None:
    """``None`` if the terms do not decide it."""
    top = _largest(terms) if terms else []
    if not top or (trend := _compared(top[0], _Term(_CONSTANT, 0))) < 0:
        return ZERO
    if any(term.ball is None for term in top):
        return None
    waves = [term for term in top if _oscillates(term.scale)]
    steady = next((term for term in top if not _oscillates(term.scale)), _Term(_CONSTANT, 0, acb(0)))
    value = steady.ball if steady.exact is None else ball(as_formula(steady.exact), {}, 200)
    assert value is not None
    if not trend and not waves:
        return value if steady.exact is None else as_formula(steady.exact)
    if any(term.is_nonzero for term in waves) and (not trend or len(waves) == len(top)):
        raise UndefinedSumError(f"{brief(formula)} has no limit: it oscillates as {name} grows")
    if trend and abs(value) > sum((abs(term.ball) for term in waves if term.ball is not None), arb(0)):
        if not value.imag.contains(0):
            raise UndefinedSumError(f"{brief(formula)} has no limit: it grows in a direction that is not real")
        if value.imag.is_zero() and (is_real or not waves):  # else the waves may turn its direction
            return INFINITY if value.real > 0 else negative(INFINITY)
    return None
