"""
The sum of one infinite end of a series: the first terms are added, and the expansion of the term gives the rest.

With geometric decay the rest is only bounded. With slow decay it is the antidifference of a long expansion.
"""

from __future__ import annotations

from collections.abc import Callable

from flint import acb, arb, ctx

from ..errors import UndefinedSumError
from ..formulas.formula import Formula, brief
from ..numerics.values import no_ball, working_precision
from ..runtime.budget import checkpoint, limits
from ..series.at_infinity.antidifference import antidifference, slow_antidifference
from ..series.at_infinity.parts import NO_ERROR, Expansion, NoExpansionError, Part, TooEarlyError
from ..series.at_infinity.sizes import SymbolicExpander
from ..series.partial_sums import limit_of_partial_sums
from ..series.signs import constant_signs, is_zero
from .ball_coefficients import SHORTEST, with_error
from .ball_expander import BallExpander
from .euler_maclaurin import logarithmic_tail, tail_near_one
from .realness import has_real_terms
from .splitting import split_sum
from .term_values import TermValues

_FIRST_START = 16
_PROBE_LENGTHS = (SHORTEST, 8, 20)
# A rate that a recurrence has not brought below 1 by this start is given up.
_LAST_ROUGH_START, _HOPEFUL_START = 2**14, 128
_SPLITTING_BITS = 1500
_GUARD_BITS = 20
# A rate this near to 1 would need too many terms.
_NEAR_ONE = 2**-9


class NoTermError(UndefinedSumError):
    """A term has no finite value at this precision."""

    def __init__(self, message: str, index: int = 0) -> None:
        super().__init__(message)
        self.index = index


class OneEnd:
    """``require_convergence`` raises unless the series is proved to converge."""

    def __init__(self, terms: TermValues, term: Formula, first: int, require_convergence: Callable[[], None]) -> None:
        self.terms, self.term, self.first, self.require_convergence = terms, term, first, require_convergence
        self._head, self._reached = acb(0), first

    def value(self) -> acb:
        """The sum from ``first`` on, at the working precision. Raises ``NoExpansionError`` if there is no method."""
        try:
            return self._by_expansion()
        except NoExpansionError:
            self.require_convergence()
            found = limit_of_partial_sums(self.term, self.terms.index, self.first, self._total, ctx.prec - _GUARD_BITS)
            if found.value is None:
                raise
            return acb(found.value.real) if has_real_terms(self.terms, self.term, is_expanded=False) else found.value

    def _total(self, indices: range) -> acb:
        found, missing = self.terms.total(self.term, indices)
        if missing is not None:
            raise NoTermError("", missing)
        return found

    def _by_expansion(self) -> acb:
        for length in _PROBE_LENGTHS:
            try:
                expander, parts = self._expanded(length, max(self.first, _FIRST_START))
                # The shortest expansion may be a mere bound, which is of no use with a rate near 1.
                gaps = (abs(expander.ring.number(part.scale.rate - 1)) for part in parts if part.is_bound)
                if length > SHORTEST or expander.is_rough or not any(0 < gap < _NEAR_ONE for gap in gaps):
                    break
            except NoExpansionError:
                if length == _PROBE_LENGTHS[-1]:
                    raise
        is_slow = any(_is_slow(expander, part) for part in parts)
        tail = self._slow_tail(expander, parts) if is_slow else self._fast_tail(expander, parts)
        return self._head + (acb(tail.real) if has_real_terms(self.terms, self.term, is_expanded=True) else tail)

    def _expanded(self, length: int, start: int) -> tuple[BallExpander, Expansion]:
        """The expansion from the first start, of those that double, at which its bounds hold."""
        for attempt in range(64):
            limits.check("terms", start - self.first, f"the number of terms needed of {brief(self.term)}")
            if attempt == 4:
                self.require_convergence()
            expander = BallExpander(self.terms, length, start)
            try:
                parts = expander.term(self.term)
                if all(part.scale.speed() in ({-1}, {0}) for part in parts):
                    return expander, parts
                self.require_convergence()
                if not expander.is_rough or (start >= _HOPEFUL_START and not self._falls_geometrically()):
                    break
            except TooEarlyError:
                pass
            if expander.is_rough and start - self.first > _LAST_ROUGH_START:
                break
            start *= 2
        raise NoExpansionError

    def _falls_geometrically(self) -> bool:
        """Whether the roots of the recurrences say so, which the bounds approach as the start grows."""
        return all(part.scale.speed() == {-1} for part in SymbolicExpander(self.terms.index, 2).term(self.term))

    def _add_up_to(self, stop: int, may_split: bool = False) -> None:
        indices = range(self._reached, stop)
        limits.check("terms", stop - self.first, f"the number of terms needed of {brief(self.term)}")
        found = split_sum(self.terms, self.term, indices) if may_split and len(indices) > 100 else None
        self._head += self._total(indices) if found is None else found
        self._reached = max(stop, self._reached)

    def _fast_tail(self, expander: BallExpander, parts: Expansion) -> acb:
        self._add_up_to(expander.ring.start)
        precision = ctx.prec
        while True:
            start = expander.ring.start
            stop, error = _stop(expander, parts, self._head.abs_upper(), precision)
            if not expander.is_rough or stop <= 16 * start or start > _LAST_ROUGH_START:
                break
            expander, parts = self._expanded(expander.ring.length, 4 * start)
        checkpoint(f"adding {stop - self.first} terms")
        self._add_up_to(stop, precision > _SPLITTING_BITS)
        return with_error(acb(0), error)

    def _slow_tail(self, expander: BallExpander, parts: Expansion) -> acb:
        precision, ring = ctx.prec, expander.ring
        growth = max(
            int(ring.number(part.scale.exponent).real.upper().max(arb(0)).ceil().mid().fmpq().p) for part in parts
        )
        length, start = (
            precision // 6 + growth + 4,
            max(2 * precision, ring.start * (4 if ring.start > self.first else 1)),
        )
        tail = no_ball()
        while True:
            checkpoint(f"expanding the terms from {start} on")
            with working_precision(precision + length):
                expander, parts = self._expanded(length, start)
                start, before = expander.ring.start, tail
                try:
                    tail = self._tail(expander, parts)
                except TooEarlyError:
                    start *= 2
                    continue
            self._add_up_to(start)
            gain = before.rad() / tail.rad()
            if tail.rad() <= (abs(self._head) + abs(tail)).upper() * arb(2) ** (_GUARD_BITS - precision):
                return tail
            # Rounding errors do not shrink with a later start, and a short expansion gains too little.
            if before.is_finite() and gain < 2**8 and tail.rad() < 1:
                return tail
            start *= 4

    def _tail(self, expander: BallExpander, parts: Expansion) -> acb:
        arithmetic, ring, total = expander.arithmetic, expander.ring, acb(0)
        found: Expansion = []
        for part in parts:
            if _is_near_one(expander, part, min(0.25, 4 * ctx.prec / ring.start)):
                for own in self._summable(expander, part):
                    value, residual = (acb(0), NO_ERROR) if own.is_bound else tail_near_one(ring, own)
                    errors = ((ring.length, residual), (own.length, own.error))
                    rests = (rest for n, error in errors for rest in arithmetic.bound(own.scale.lowered(n), error))
                    found += (bound for rest in rests for bound in slow_antidifference(arithmetic, rest))
                    total += value
            elif not _is_slow(expander, part):
                found += antidifference(arithmetic, [part])
            elif part.scale.logs < 0 and not part.is_bound:
                self.require_convergence()
                total += logarithmic_tail(ring, part)
                found += antidifference(arithmetic, arithmetic.bound(part.scale.lowered(part.length), part.error))
            else:
                found += (
                    own for rest in self._summable(expander, part) for own in slow_antidifference(arithmetic, rest)
                )
        return total - ring.value_at_start(found)

    def _summable(self, expander: BallExpander, part: Part) -> Expansion:
        """Without the monomials that have no sum. They cancel in a series that converges, though balls cannot show it."""
        if part.scale.speed() != {0}:
            return [part]
        limit, count = -1 if is_zero(part.scale.rate - 1) else 0, 0
        while count < part.length and (gap := constant_signs(part.scale.exponent - count - limit)) != {-1}:
            if len(gap) > 1:
                raise NoExpansionError
            count += 1
        if not count:
            return [part]
        self.require_convergence()
        return expander.arithmetic.part(
            part.scale.lowered(count), part.series.right_shift(count), part.length - count, part.error
        )


def _is_slow(expander: BallExpander, part: Part) -> bool:
    """A rate just inside the unit circle counts too, if it is well away from 1 or very near it."""
    if part.scale.speed() == {0} or (not part.is_bound and _is_near_one(expander, part, _NEAR_ONE)):
        return True
    rate = expander.ring.number(part.scale.rate)
    return not (part.scale.order or part.is_bound or part.scale.logs < 0) and abs(rate) > 0.98 and abs(rate - 1) > 0.25


def _is_near_one(expander: BallExpander, part: Part, distance: float) -> bool:
    """Whether a rate is near 1 but not 1, in a part that ``tail_near_one`` takes or a bound whose power alone has a sum."""
    scale = part.scale
    if scale.order or scale.logs < 0 or not 0 < abs(expander.ring.number(scale.rate - 1)) < distance:
        return False
    return not part.is_bound or constant_signs(scale.exponent + 2) == {-1}


def _stop(expander: BallExpander, parts: Expansion, size: arb, precision: int) -> tuple[int, arb]:
    """An index from which the terms add less than ``size/2^precision``, and a bound of what they add."""
    ring = expander.ring
    sizes = [expander.arithmetic.size(part) for part in parts]

    def bound(k: int) -> arb:
        total = arb(0)
        for part, own in zip(parts, sizes):
            if not (ratio := ring.largest_ratio(part.scale, k)) < 1:
                return arb("inf")
            total += own * ring.value(part.scale, k).abs_upper() / (1 - ratio)
        return total.upper()

    with working_precision(96):
        low = high = ring.start
        while not bound(high).is_finite() and high < 2**62:
            low, high = high, 2 * high - ring.start + _FIRST_START
        tolerance = (size if size > 0 else bound(high)) * arb(2) ** -precision
        while not (error := bound(high)) <= tolerance and high < 2**62:
            low, high = high, 2 * high - ring.start + _FIRST_START
        while high - low > max((high - ring.start) // 32, 8):
            if (own := bound(middle := (low + high) // 2)) <= tolerance:
                high, error = middle, own
            else:
                low = middle
    return high, error
