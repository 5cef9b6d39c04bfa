"""Convergence and divergence of one end of a series, from the monomials of its term at infinity."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from typing import Any, NamedTuple

from sage.functions.all import cos
from sage.symbolic.ring import SR

from .at_infinity.parts import Expansion, Scale
from .at_infinity.symbolic import ZERO_AS_DIVISORS, has_unknown, vanishing_factors
from .signs import (
    ANY_SIGN,
    SR_ONE,
    Fact,
    Signs,
    constant_signs,
    factors_of,
    is_constant,
    is_zero,
    modulus,
    modulus_signs,
    name_of,
    sides_below_one,
    signs,
    split_constant,
    summands_of,
)

NO_DECAY = "its terms do not tend to 0"


class Monomial(NamedTuple):
    """A multiple of a scale or, with no coefficient, an O-term."""

    scale: Scale
    coefficient: Any


class Inequality(NamedTuple):
    """``small < large``, ``small <= large`` or ``small != large``."""

    small: Any
    kind: Any
    large: Any

    @staticmethod
    def of(relation: Any) -> Inequality:
        kind, sides = relation.operator(), (relation.lhs(), relation.rhs())
        turned = {operator.gt: operator.lt, operator.ge: operator.le}.get(kind)
        return Inequality(sides[0], kind, sides[1]) if turned is None else Inequality(sides[1], turned, sides[0])

    def relation(self) -> Any:
        """With the symbols on the left."""
        if not is_constant(self.small):
            return self.kind(self.small, self.large)
        return {operator.lt: operator.gt, operator.le: operator.ge}.get(self.kind, self.kind)(self.large, self.small)


def monomials(expansion: Expansion) -> list[Monomial]:
    found = []
    for scale, series, length, error in expansion:
        found += [
            Monomial(scale.lowered(i), series[i]) for i in range(series.length()) if not series[i].is_trivial_zero()
        ]
        if not error.is_zero():
            found.append(Monomial(scale.lowered(length), None))
    return found


def unshared_bases(terms: Sequence[Monomial]) -> list[Any]:
    """The expressions at whose zeros some monomials of factorial growth vanish, but not all monomials."""
    bases = [{str(base): base for base in vanishing_factors(term.scale.rate)} for term in terms]
    return [
        base
        for term, own in zip(terms, bases)
        for text, base in own.items()
        if term.scale.order > 0 and not all(text in other for other in bases)
    ]


def _is_below(scale: Scale, limit: int) -> bool:
    """Whether the power and the logarithm are summable (-1), or tend to 0 (0)."""
    if not is_constant(scale.exponent):
        return False
    gap = constant_signs(scale.exponent - limit)
    return gap == {-1} or (gap == {0} and scale.logs < limit)


def _is_one(rate: Any) -> bool | None:
    return is_zero(rate - 1) if is_constant(rate) else None


def sufficient(monomial: Monomial, reals: Sequence[Any], is_open: bool) -> list[Inequality] | None:
    """
    Conditions under which a monomial is summable, or ``None`` if there are none.

    With ``is_open`` they leave out the edge of the disc. On it, a rate other than 1 allows Dirichlet's test.
    """
    scale = monomial.scale
    if scale.order or has_unknown(scale.rate):
        return [] if scale.order < 0 else None
    if is_constant(scale.rate) and 0 not in (speed := scale.speed()):
        return [] if speed == {-1} else None
    left, right = sides_below_one(modulus(scale.rate, reals))
    may_turn = monomial.coefficient is not None and _is_one(scale.rate) is not True
    turning = [] if is_constant(scale.rate) else [_not_one(scale.rate)]
    if is_constant(scale.rate) and _is_one(scale.rate) is None:
        may_turn = False
    if not is_constant(left - right):
        if not is_open and _is_below(scale, -1):
            return [Inequality(left, operator.le, right)]
        if not is_open and may_turn and _is_below(scale, 0):
            return [Inequality(left, operator.le, right), *turning]
        return [Inequality(left, operator.lt, right)]
    if (speed := constant_signs(left - right)) != {0} or has_unknown(scale.exponent):
        return [] if speed == {-1} else None
    if _is_below(scale, -1):
        return []
    if is_constant(scale.exponent):
        return turning if may_turn and _is_below(scale, 0) else None
    if may_turn and not turning:
        return [_negative(scale.exponent)]
    return [_negative(scale.exponent + 1)]


def _not_one(rate: Any) -> Inequality:
    scale, core = split_constant(rate)
    if name_of(core) == "exp" and is_zero(scale**2 - 1):
        angle = (core.operands()[0] / SR(-1).sqrt()).expand()
        return Inequality(cos(min(angle, -angle, key=lambda own: (len(str(own)), str(own)))), operator.ne, scale)
    return Inequality(core, operator.ne, (1 / scale).expand())


def _negative(exponent: Any) -> Inequality:
    """``exponent < 0``, as ``s > 1`` or ``c - a - b > 0``."""
    terms = summands_of(exponent.expand())
    constant, moving = sum((t for t in terms if is_constant(t)), 0 * SR_ONE), [t for t in terms if not is_constant(t)]
    scale, core = split_constant(moving[0])
    if len(moving) == 1 and is_zero(scale.imag_part()) and len(direction := constant_signs(scale)) == 1:
        limit = (-constant / scale).real_part()
        return Inequality(core, operator.lt, limit) if direction == {1} else Inequality(limit, operator.lt, core)
    return Inequality(constant.real_part(), operator.lt, -sum(moving))


def strongest(conditions: Sequence[Inequality]) -> list[Inequality]:
    """Without the conditions that one other implies."""
    kept: list[Inequality] = []
    for condition in conditions:
        if not any(_implies(other, condition) for other in kept):
            kept = [*(other for other in kept if not _implies(condition, other)), condition]
    return kept


def _implies(given: Inequality, asked: Inequality) -> bool:
    gap, own = asked.large - asked.small, given.large - given.small
    if given.kind is operator.ne:
        return asked.kind is operator.ne and (gap - own).is_trivial_zero()
    facts = [Fact(own, given.kind is operator.lt)]
    if asked.kind is operator.ne:
        return 0 not in signs(modulus(asked.large) - modulus(asked.small), facts)
    return signs(gap, facts) <= ({1} if asked.kind is operator.lt else {0, 1})


def is_contradictory(conditions: Sequence[Inequality]) -> bool:
    ordered = [condition for condition in conditions if condition.kind is not operator.ne]
    opposite = {operator.lt: operator.le, operator.le: operator.lt}
    pairs = [(a, b) for a in ordered for b in ordered]
    return any(_implies(a, Inequality(b.large, opposite[b.kind], b.small)) or _are_too_tight(a, b) for a, b in pairs)


def _are_too_tight(a: Inequality, b: Inequality) -> bool:
    """Whether two moduli with a constant product, as those of ``x +- sqrt(x^2 - 1)``, cannot both be so small."""
    if a is b or not all(name_of(own.small) == "abs" and is_constant(own.large) for own in (a, b)):
        return False
    if not is_constant(product := (a.small.operands()[0] * b.small.operands()[0]).expand()):
        return False
    gap = constant_signs(modulus(product) - a.large * b.large)
    return gap <= ({0, 1} if operator.lt in (a.kind, b.kind) else {1})


class Divergence:
    """Proofs that an end diverges wherever some facts hold."""

    def __init__(self, facts: Sequence[Fact]) -> None:
        self.facts = facts

    def reason(self, terms: Sequence[Monomial]) -> str | None:
        # The monomials that are summable for all values of the symbols play no part.
        left = [term for term in terms if sufficient(term, (), False) != []]
        for term in left:
            if term.coefficient is None or has_unknown(term.scale.rate) or not self._is_nonzero(term):
                continue
            others = [other for other in left if other is not term]
            if -1 not in self._growth(term.scale):
                if all(self._is_smaller(other, term) or self._is_apart(other, term) for other in others):
                    return NO_DECAY
            elif self._has_no_sum(term.scale):
                keeps_its_sign = self._is_real(term.scale)
                if all(keeps_its_sign and self._is_smaller(other, term) for other in others):
                    return "its terms fall no faster than the harmonic series"
        return None

    def necessary(self, terms: Sequence[Monomial]) -> list[Fact]:
        """What convergence asks of the rate, if one monomial leads."""
        for term in terms:
            scale = term.scale
            if scale.order or term.coefficient is None or has_unknown(scale.rate) or is_constant(scale.rate):
                continue
            if self._is_nonzero(term) and all(self._is_smaller(t, term) for t in terms if t is not term):
                left, right = sides_below_one(modulus(scale.rate))
                return [Fact(right - left, -1 not in self._growth(scale._replace(rate=SR_ONE)))]
        return []

    def _growth(self, scale: Scale) -> Signs:
        """Whether the modulus may tend to 0 (-1), stay (0) or grow (1)."""
        if scale.order:
            return frozenset([1 if scale.order > 0 else -1])
        if has_unknown(scale.rate):
            return ANY_SIGN
        found = modulus_signs(scale.rate, (), self.facts)
        if 0 in found:
            found = found - {0} | (ANY_SIGN if has_unknown(scale.exponent) else signs(scale.exponent, self.facts))
        return found - {0} | {(scale.logs > 0) - (scale.logs < 0)} if 0 in found else found

    def _has_no_sum(self, scale: Scale) -> bool:
        if scale.order or not _is_one(scale.rate):
            return False
        return -1 not in self._growth(scale.times(Scale(exponent=SR_ONE, logs=int(self._is_real(scale)))))

    def _is_real(self, scale: Scale) -> bool:
        if is_constant(scale.exponent):
            return bool(is_zero(scale.exponent.imag_part()))
        # An inequality says that its symbols are real.
        named = {str(symbol) for fact in self.facts for symbol in fact.quantity.variables()}
        return all(
            split_constant(term)[0].imag_part().is_trivial_zero()
            and (is_constant(term) or str(split_constant(term)[1]) in named)
            for term in summands_of(scale.exponent)
        )

    def _is_smaller(self, other: Monomial, term: Monomial) -> bool:
        return self._growth(other.scale.over(term.scale)) == {-1}

    def _is_apart(self, other: Monomial, term: Monomial) -> bool:
        """Whether a monomial is no larger and turns at another speed, so that it cannot cancel."""
        quotient = other.scale.over(term.scale)
        if other.coefficient is None or 1 in self._growth(quotient):
            return False
        turn = quotient.exponent.imag_part()
        return _is_one(quotient.rate) is False or (is_constant(turn) and is_zero(turn) is False)

    def _is_nonzero(self, term: Monomial) -> bool:
        bases = [f.operands()[0] if f.operator() is operator.pow else f for f in factors_of(term.scale.rate)]
        return all(self._is_nonzero_factor(factor, bases) for factor in factors_of(term.coefficient))

    def _is_nonzero_factor(self, factor: Any, bases: Sequence[Any]) -> bool:
        if is_constant(factor):
            return is_zero(factor) is False
        base, exponent = factor.operands() if factor.operator() is operator.pow else (factor, SR_ONE)
        is_below = is_constant(exponent) and constant_signs(exponent) == {-1}
        inner = base.operands()[0] if base.operator() is operator.pow else base
        if name_of(inner) in ZERO_AS_DIVISORS and (inner is not base or signs(exponent, self.facts) != {1}):
            shift = int(name_of(inner) == "factorial")
            return all(signs(own + shift, self.facts) == {1} for own in inner.operands())
        if is_below or name_of(base) in ("exp", "gamma") or (is_constant(base) and is_zero(base) is False):
            return True
        # Where the x of x^(k + 1) is 0, so are all far terms: such a point does not count as convergence.
        return 0 not in signs(base, self.facts) or any(base.is_trivially_equal(own) for own in bases)
