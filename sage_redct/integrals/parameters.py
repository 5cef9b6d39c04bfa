"""
The parameters of an integral, with what has been asked of them so far.

A sign that the conditions leave open is chosen, and becomes a further condition. A witness point proves that all
conditions can be met at once.
"""

from __future__ import annotations

import copy
import operator
import random
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from fractions import Fraction
from math import floor, gcd
from typing import Any

from ..arithmetic.polynomials import Polynomial
from ..arithmetic.rational import Rational
from ..errors import DivergentSeriesError, RedctError, UndefinedSumError, UnsupportedError
from ..formulas.divisors import NEVER_ZERO
from ..formulas.formula import POWER, Formula, brief, free_symbols, symbol
from ..formulas.sage_bridge import as_formula, to_sage
from ..numerics.balls import ball
from ..numerics.conditions import is_real_relation, with_assumed
from .inequalities import Inequality, are_contradictory, monomial_signs
from .variables import Variables, X, factors

Point = dict[str, Fraction]
Given = Sequence[Any] | None
Shift = tuple[tuple[str, int], ...]
_REAL_ON_REALS = {"exp", "gamma", "factorial", "sin", "cos", "sinh", "cosh", "arctan", "arcsinh", "erf", "abs", "floor"}
_RELATIONS = {operator.gt: (1, True), operator.ge: (1, False), operator.lt: (-1, True), operator.le: (-1, False)}
_SEARCH_STEPS, _GENERIC_DENOMINATOR = 600, 101


class Parameters:
    """
    Real parameters, of which some are ``integers``. ``are_named`` says that the user chose those.

    They start from the ``given`` relations, or else from those that Sage assumes.
    """

    def __init__(
        self, names: Collection[str], integers: Collection[str], are_named: bool = False, given: Given = None
    ) -> None:
        self.variables, self.are_named = Variables(names), are_named
        self.integers = {name for name in names if name in integers or to_sage(symbol(name)).is_integer()}
        if signed := sorted(name for name in self.integers if ((-1) ** to_sage(symbol(name))).is_numeric()):
            raise UnsupportedError(
                f"Sage rewrites (-1)^{signed[0]} by the parity that it assumes; forget that assumption"
            )
        self._inequalities: list[Inequality] = []
        self._excluded: list[Polynomial] = []
        self._real: set[str] = set()
        self._signs: dict[Rational, int | None] = {}
        self.witness = self._start(random.Random(0))
        self._given_integers = frozenset(self.integers)
        for fact in with_assumed([], names) if given is None else given:
            self._take(fact)

    def _take(self, fact: Any) -> bool:
        """Ask for a relation of Sage's, if it is an inequality that can be read. ``False`` is as for ``require``."""
        if fact.operator() in _RELATIONS:
            with suppress(RedctError):
                gap, (sign, is_strict) = as_formula(fact.lhs() - fact.rhs()), _RELATIONS[fact.operator()]
                return self.require(self.variables.rational(gap) * sign, is_strict)
        return True

    def contradict(self, facts: Iterable[Any]) -> bool:
        """Whether the conditions are seen to exclude some relations of Sage's."""
        return not all(map(self.copy()._take, facts))

    def copy(self) -> Parameters:
        other = copy.copy(self)
        other._inequalities, other._excluded = list(self._inequalities), list(self._excluded)
        other._real, other._signs, other.integers = set(self._real), dict(self._signs), set(self.integers)
        return other

    def adopt(self, other: Parameters) -> None:
        """Take over all that was asked of a copy."""
        vars(self).update(vars(other.copy()))

    def make_integers(self, names: Collection[str]) -> None:
        if not set(names) <= self.integers:
            self.integers |= set(names)
            self._inequalities, self._signs = list(map(self._tightened, self._inequalities)), {}
            self.witness = self.point(0)

    def made_integers(self, but: str | None = None) -> list[str]:
        """The integers that a method has asked for. Those that the problem came with are known to its author."""
        return sorted(self.integers - self._given_integers - {but})

    def forget(self, names: Collection[str]) -> None:
        """Drop all that is known of some symbols."""
        symbols = self.variables.symbols
        self._inequalities = [own for own in self._inequalities if not symbols(Rational(own[0])) & set(names)]
        self._excluded = [p for p in self._excluded if not symbols(Rational(p)) & set(names)]
        self._real, self._signs, self.integers = self._real - set(names), {}, self.integers - set(names)

    @contextmanager
    def ranging(self, name: str, lower: Rational | None, upper: Rational | None, is_index: bool) -> Iterator[None]:
        """Let a symbol run over a range. What is asked of it meanwhile is then asked at the ends of the range."""
        before, x = self.copy(), self.variables.field.generator(name)
        self.forget([name])
        if not is_index and lower is not None and upper is not None and self.sign(upper - lower) < 0:
            lower, upper = upper, lower
        self.make_integers([name] * is_index)
        margins = [*(x - end for end in [lower] if end is not None), *(end - x for end in [upper] if end is not None)]
        if not all(self.require(margin, is_strict=not is_index) for margin in margins):
            raise UnsupportedError(f"the range of {name} is empty")
        given = list(self._inequalities)
        yield
        if name in self.integers and not is_index:
            raise UnsupportedError(f"the inner integral is only known for integers {name}")
        asked = [own for own in self._inequalities if own not in given and self._holds_name(own.polynomial, name)]
        left_out = [p for p in self.excluded if self._holds_name(p, name)]
        if any(is_index or Rational(p).variables() != x.variables() for p in left_out):  # an integral may miss points
            raise UnsupportedError(f"a closed form in {name} leaves out some of its values")
        self.forget([name])
        for p, is_strict in asked:
            slope = self._slope(p, name)
            for end, side in ((lower, 1), (upper, -1)):
                there = (
                    slope * side * -1
                    if end is None
                    else self.variables.field.substitute(Rational(p), {min(x.variables()): end})
                )
                is_inner = slope and self.known_sign(slope) == -side
                if not is_inner and not self.require(there, is_strict and is_index and end is not None):
                    raise UnsupportedError(f"a closed form does not hold for all {name} in its range")
            # It may vanish at one end of an interval, but not at both. Two infinite ends only say that it is constant.
            if (is_strict and not is_index) or lower is upper is None:
                there = self.variables.field.substitute(Rational(p), {min(x.variables()): self._inside(lower, upper)})
                if not self.require(there, is_strict):
                    raise UnsupportedError(f"a closed form holds for no {name} in its range")
        if is_index and lower is not None and upper is not None and not self.copy().require(upper - lower, False):
            raise UnsupportedError(f"a closed form does not hold for all {name} in its range, unless that is empty")
        self.make_integers(before.integers & {name})
        self._real |= before._real
        for inequality in before._inequalities:
            if self._holds_name(inequality.polynomial, name):
                self._add(inequality)

    @contextmanager
    def standing_in(self) -> Iterator[None]:
        """While values stand for integrals. What is then found to have no value may have one outside the conditions."""
        try:
            yield
        except UndefinedSumError as error:
            if not (known := ", ".join(map(str, self.relations()))):
                raise
            if isinstance(error, DivergentSeriesError):
                raise DivergentSeriesError(f"for {known}, {error}") from None
            raise UnsupportedError(f"the integrals are only known for {known}; with their values, {error}") from None

    def _inside(self, lower: Rational | None, upper: Rational | None) -> Rational:
        if lower is None:
            return self.variables.field.zero if upper is None else upper - 1
        return lower + 1 if upper is None else (lower + upper) / 2

    def _holds_name(self, p: Polynomial, name: str) -> bool:
        return name in self.variables.symbols(Rational(p))

    def _slope(self, p: Polynomial, name: str) -> Rational:
        """Of a condition that is linear in a symbol, and so holds between any two values that meet it."""
        position = self.variables.field.position(name)
        slope, rest = Rational(p.derivative(position)), Rational(p.subs({position: 0}))
        if name in self.variables.symbols(slope) | self.variables.symbols(rest):
            raise UnsupportedError(
                f"cannot tell for which {name} {brief(self.variables.expanded(Rational(p)))} is positive"
            )
        return slope

    def require_from(self, name: str, start: int) -> None:
        """Ask that the conditions which hold at an index hold at all from ``start`` up to it."""
        field = self.variables.field
        if any(self._holds_name(p, name) for p in self.excluded):
            raise UnsupportedError(f"the recurrence in {name} fails where {self.relations()[-1]} does not hold")
        for p, is_strict in [own for own in self._inequalities if self._holds_name(own.polynomial, name)]:
            self._slope(p, name)
            first = field.substitute(Rational(p), {field.position(name): field(start)})
            caps_integer = self.is_integer(first) and any(c < 0 and any(m) for m, c in first.numerator.terms())
            if (caps_integer and not self.is_nonnegative(first)) or not self.require(first, is_strict):
                raise UnsupportedError(f"the first {name} at which the integral converges depends on other symbols")

    def holds_at(self, name: str, index: int) -> bool:
        """Whether the conditions on an integer follow, at one of its values, from those on the other symbols."""
        field, others = self.variables.field, self.copy()
        others.forget([name])
        there = {field.position(name): field(index)}
        return all(others.known_sign(field.substitute(Rational(p), there)) for p in self.excluded) and all(
            others.known_sign(value) == 1 if is_strict else others.is_nonnegative(value)
            for p, is_strict in self._inequalities
            for value in [field.substitute(Rational(p), there)]
        )

    def reaches_zero(self, name: str) -> bool:
        """Whether the conditions let a symbol come as near to 0 as one likes."""
        field, slots, others = self.variables.field, self.variables.slots, self.copy()
        others.forget([name])
        own = [Rational(p) for p, _ in self._inequalities if self._holds_name(p, name)]
        if any(name in free_symbols(slots[i]) for f in own for i in f.variables() & slots.keys()):
            return False
        return all(others.is_nonnegative(field.substitute(f, {field.position(name): field.zero})) for f in own)

    def require_shifts(self, shifts: Iterable[Shift]) -> None:
        """Ask that the conditions hold after each of some steps too."""
        field, known, excluded = self.variables.field, list(self._inequalities), self.excluded
        irrational = [own for slot, own in self.variables.slots.items() if any(p.degrees()[slot] > 0 for p, _ in known)]
        for shift in shifts:
            if any(name in free_symbols(own) for own in irrational for name, _ in shift):
                raise UnsupportedError("a condition is not rational in a shifted symbol")
            moved = {field.position(name): field.generator(name) + step for name, step in shift}
            if not all(self.require(field.substitute(Rational(p), moved), is_strict) for p, is_strict in known):
                raise UnsupportedError("an equation needs the integral where it is not known to converge")
            for p in excluded:
                self.exclude(field.substitute(Rational(p), moved).numerator)

    def asks_more_than(self, other: Parameters, reality: bool = True) -> set[str]:
        """The symbols of the conditions that the parameters of which this is a copy lack."""
        new = [p for p, _ in (own for own in self._inequalities if own not in other._inequalities)]
        new += [p for p in self._excluded if p not in other._excluded]
        return set(self._real - other._real if reality else ()).union(
            *(self.variables.symbols(Rational(p)) for p in new)
        )

    def is_free(self, name: str) -> bool:
        """Whether a symbol may be any complex number."""
        return name not in self._real | self.integers and not any(self._holds_name(p, name) for p in self._excluded)

    def is_convex(self) -> bool:
        plain = (
            p.total_degree() == 1 and not Rational(p).variables() & self.variables.slots.keys()
            for p, _ in self._inequalities
        )
        return all(plain) and all(self.is_integer(Rational(p)) for p in self._excluded)

    def is_integer(self, f: Rational) -> bool:
        names = self.variables.field.names
        return f.denominator.is_one() and all(names[variable] in self.integers for variable in f.variables())

    def require_real(self, f: Rational) -> None:
        """Rely on a value being real."""
        self._real |= self.variables.symbols(f) & set(self.variables.names)
        for variable in f.variables() & self.variables.slots.keys():
            formula = self.variables.slots[variable]
            if not free_symbols(formula) and ball(formula, {}, 64).imag.is_zero():
                continue
            if not self._is_real(formula):
                raise UnsupportedError(f"{brief(formula)} must be real here, and is not seen to be")

    def _is_real(self, formula: Formula) -> bool:
        if formula.head not in (POWER, "log", *_REAL_ON_REALS):
            return False
        first, *others = map(self.variables.rational, formula.args)
        for argument in (first, *others):
            self.require_real(argument)
        if formula.head in _REAL_ON_REALS or (formula.head == POWER and self.is_integer(others[0])):
            return True
        return X in self.variables.symbols(first) or self.require(first)  # the path answers for what varies on it

    def known_sign(self, f: Rational) -> int | None:
        """The sign that follows from the conditions, if one is seen to."""
        if (value := f.as_fraction()) is not None:
            return (value > 0) - (value < 0)
        if f not in self._signs:
            self.require_real(f)
            content, parts = factors(f)
            sign: int | None = 1 if content > 0 else -1
            for p, exponent in parts:
                own = self._factor_sign(p)
                sign = own ** abs(exponent) * sign if own and sign else None
            self._signs[f] = sign
        return self._signs[f]

    def plain_sign(self, f: Rational) -> int | None:
        """As ``known_sign``, where that asks nothing: not even that a symbol be real."""
        trial = self.copy()
        with suppress(UnsupportedError):
            sign = trial.known_sign(f)
            trial._real -= self.integers
            return None if trial.asks_more_than(self) else sign
        return None

    def is_nonnegative(self, f: Rational) -> bool:
        if self.known_sign(f) in (0, 1):
            return True
        return self.known_sign(Rational(f.denominator)) == 1 and self._implies(Inequality(f.numerator, False))

    def sign(self, f: Rational) -> int:
        """The sign, with each factor of unknown sign put on the side of its constant term or else of its leading one."""
        if (known := self.known_sign(f)) is None:
            for p, _ in factors(f)[1]:
                self._choose(p)
            known = self.known_sign(f)
        if known is None:
            raise UnsupportedError(f"cannot tell the sign of {brief(self.variables.factored(f))}")
        return known

    def require(self, f: Rational, is_strict: bool = True) -> bool:
        """Ask that a value be positive, or not negative. ``False`` says that the conditions so far exclude it."""
        if not is_strict and self.is_nonnegative(f):
            return True
        if self.known_sign(f) is not None:
            return self.known_sign(f) == 1
        unknown = [(p, exponent) for p, exponent in factors(f)[1] if self._factor_sign(p) is None]
        last = max((p for p, exponent in unknown if exponent % 2), key=len, default=None)
        if last is None:
            return self.sign(f) > 0
        is_divisor = any(p == last and exponent < 0 for p, exponent in unknown)
        return self._add(Inequality(last * self.sign(f / Rational(last)), is_strict or is_divisor))

    def exclude(self, p: Polynomial) -> None:
        """Ask that an irreducible polynomial be not zero."""
        if self.can_vanish(p) and p not in self._excluded:
            self._excluded.append(p)
            self.witness = self.point(0)

    def can_vanish(self, p: Polynomial) -> bool:
        """For an irreducible polynomial."""
        divisor = gcd(*(int(c) for monomial, c in p.terms() if any(monomial)))
        if self.is_integer(Rational(p)):
            return divisor == 1 and self._factor_sign(p) is None
        formula = self.variables.expanded(Rational(p))
        if not free_symbols(formula):
            return self._factor_sign(p) is None
        return formula.head not in NEVER_ZERO and not self.plain_sign(Rational(p))  # 1 + a^2 has complex zeros

    @property
    def excluded(self) -> list[Polynomial]:
        return [p for p in self._excluded if self.can_vanish(p)]

    def _choose(self, p: Polynomial) -> None:
        if self._factor_sign(p) is None:
            side = -1 if p[(0,) * p.context().nvars()] < 0 else 1
            if not (self._add(Inequality(p * side, True)) or self._add(Inequality(-p * side, True))):
                raise UnsupportedError(f"{brief(self.variables.expanded(Rational(p)))} vanishes under the conditions")

    def _factor_sign(self, p: Polynomial) -> int | None:
        key = Rational(p, p * 0 - 1)  # no rational function, so no key of known_sign
        if key not in self._signs:
            formula = self.variables.expanded(Rational(p))
            if free_symbols(formula):
                self._signs[key] = next((side for side in (1, -1) if self._implies(Inequality(p * side, True))), None)
            else:
                value = ball(formula, {}, 256).real
                self._signs[key] = 1 if value > 0 else -1 if value < 0 else None
        return self._signs[key]

    def _tightened(self, inequality: Inequality) -> Inequality:
        p, is_strict = inequality
        if p.is_constant() or not self.is_integer(Rational(p)):
            return inequality
        constant = int(p[(0,) * p.context().nvars()])
        divisor, rest = (p - constant).primitive()
        return Inequality(rest + (constant - is_strict) // int(divisor), False)

    def _implies(self, claim: Inequality, given: list[Inequality] | None = None) -> bool:
        known = list(self._inequalities if given is None else given)
        used = frozenset().union(*(Rational(p).variables() for p, _ in (*known, claim)))
        known += [fact for variable in used & self.variables.slots.keys() for fact in self._slot_facts(variable, given)]
        opposite = self._tightened(Inequality(-claim.polynomial, not claim.is_strict))
        return are_contradictory([*known, opposite, *monomial_signs([*known, claim], known)])

    def _slot_facts(self, variable: int, given: list[Inequality] | None) -> Iterator[Inequality]:
        formula, slot = self.variables.slots[variable], self.variables.field.context.gen(variable)
        if not free_symbols(formula):
            value = ball(formula, {}, 64)
            if value.is_finite() and value.imag.is_zero():
                yield Inequality(slot * 2**40 - (value.real * 2**40).lower().floor().unique_fmpz() + 1, True)
                yield Inequality((value.real * 2**40).upper().ceil().unique_fmpz() + 1 - slot * 2**40, True)
        elif formula.head in ("exp", "cosh"):
            yield Inequality(slot, True)
        elif formula.head in (POWER, "gamma") and given is None:
            base = self.variables.rational(formula.args[0])
            if not base.variables() & self.variables.slots.keys() and self._is_plainly_positive(base):
                yield Inequality(slot, True)

    def _is_plainly_positive(self, f: Rational) -> bool:
        plain = [own for own in self._inequalities if not Rational(own[0]).variables() & self.variables.slots.keys()]
        content, parts = factors(f) if f else (Fraction(0), [])
        for p, exponent in parts:
            content *= next((side for side in (1, -1) if self._implies(Inequality(p * side, True), plain)), 0) ** abs(
                exponent
            )
        return content > 0

    def _add(self, inequality: Inequality) -> bool:
        p, is_strict = inequality = self._tightened(inequality)
        if self._implies(Inequality(-p, not is_strict)):
            return False
        self._inequalities.append(inequality)
        self._signs = {key: sign for key, sign in self._signs.items() if sign is not None}
        if not self._holds(inequality, self.witness):
            try:
                self.witness = self.point(0)
            except UnsupportedError:
                self._inequalities.pop()
                raise
        return True

    def _start(self, draw: random.Random) -> Point:
        return {name: self._drawn(draw, name, 0, 2) for name in self.variables.names}

    def _drawn(self, draw: random.Random, name: str, low: float, high: float) -> Fraction:
        if name in self.integers:
            return Fraction(draw.randint(floor(2 * low), floor(2 * high)))
        margin = (high - low) / 8
        return Fraction(
            round(draw.uniform(low + margin, high) * _GENERIC_DENOMINATOR) * 2 + 1, 2 * _GENERIC_DENOMINATOR
        )

    def _holds(self, inequality: Inequality, point: Point) -> bool:
        value = ball(self.variables.expanded(Rational(inequality.polynomial)), point, 64)
        return bool(value.imag.is_zero() and (value.real > 0 if inequality.is_strict else value.real >= 0))

    def _broken(self, point: Point) -> Polynomial | None:
        listed = [*self._inequalities, *(Inequality(p * p, True) for p in self._excluded)]
        return next((own.polynomial for own in listed if not self._holds(own, point)), None)

    def contains(self, point: Point) -> bool:
        return self._broken(point) is None

    def point(self, seed: int) -> Point:
        """A point that meets all conditions, where no parameter but the integers is special."""
        draw = random.Random(seed)
        point = self._start(draw)
        for step in range(_SEARCH_STEPS):
            if (broken := self._broken(point)) is None:
                return point
            if not (names := sorted(self.variables.symbols(Rational(broken)))):
                break
            size, name = draw.choice((1, 2, 3)) * (1 + step // 30) ** draw.choice((0, 1, 2)), draw.choice(names)
            point[name] = self._drawn(
                draw, name, -size * (step > 12) * draw.randint(0, 1), size * draw.choice((1, 1, 0))
            )
        raise UnsupportedError(f"found no point that meets {', '.join(map(str, self.relations()))}")

    def _necessary(self) -> list[Inequality]:
        kept = list(self._inequalities)
        for own in self._inequalities:
            others = [other for other in kept if other is not own]
            kept = others if self._implies(own, others) else kept
        return kept

    def lowest(self, name: str) -> int | None:
        """The least value of an integer that a condition on it alone allows."""
        n = self.variables.field.generator(name)
        offsets = ((Rational(p) - n).as_integer() for p, _ in self._inequalities)
        return max((-offset for offset in offsets if offset is not None), default=None)

    def witness_and_corner(self) -> list[Point]:
        """The second point has the least integers, at which a formula for generic ones is the most likely to fail."""
        least = {name: Fraction(own) for name in self.integers if (own := self.lowest(name)) is not None}
        corner = self.witness | least
        return [self.witness, *([corner] if corner != self.witness and self.contains(corner) else [])]

    def relations(self, without_bound_on: str | None = None) -> list[Any]:
        """The conditions as Sage relations."""
        found, necessary = [], self._necessary()
        for p, is_strict in necessary:
            if (
                without_bound_on
                and (Rational(p) - self.variables.field.generator(without_bound_on)).as_integer() is not None
            ):
                continue
            left, right, is_turned = self._sides(p)
            comparisons = ((operator.ge, operator.gt), (operator.le, operator.lt))
            found.append(comparisons[is_turned][is_strict](left, right))
        found += [operator.ne(*self._sides(p)[:2]) for p in self.excluded]
        return found + list(map(is_real_relation, self._said_to_be_real([p for p, _ in necessary])))

    def _said_to_be_real(self, positive: list[Polynomial]) -> list[str]:
        """The real symbols that need a condition of their own, as ``a`` does beside ``b > a^2``."""
        symbols, position = self.variables.symbols, self.variables.field.position
        sources = [
            (name, others)
            for p in positive
            for name in symbols(Rational(p))
            for others in [symbols(Rational(p.subs({position(name): 0})))]
            if name not in others and (slope := p.derivative(position(name))) and not symbols(Rational(slope))
        ]
        pending, said = self._real.union(*(symbols(Rational(p)) for p in positive)) - self.integers, []
        while pending:
            implied = {name for name, others in sources if name in pending and not others & pending}
            if not implied:
                said.append(min(pending, key=lambda name: (name in dict(sources), name)))
            pending -= implied or {said[-1]}
        return sorted(said)

    def _sides(self, p: Polynomial) -> tuple[Any, Any, bool]:
        """``p`` as a difference with a symbol on its left, and whether that is ``-p``."""
        context = p.context()
        is_turned = not any(c > 0 and any(monomial) for monomial, c in p.terms())
        p = -p if is_turned else p
        left = context.from_dict({monomial: c for monomial, c in p.terms() if c > 0 and any(monomial)})
        scale = int(left.content()) if left else 1
        first, second = (to_sage(self.variables.expanded(Rational(side) / scale)) for side in (left, left - p))
        return first, second, is_turned
