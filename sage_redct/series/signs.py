"""Signs and moduli of Sage expressions, decided by balls, by exact arithmetic or from given inequalities."""

from __future__ import annotations

import operator
from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

from flint import acb, fmpq
from sage.functions.all import arg, exp, log, sqrt
from sage.rings.rational import Rational
from sage.symbolic.assumptions import assumptions
from sage.symbolic.constants import pi
from sage.symbolic.expression import Expression
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from ..errors import RedctError
from ..formulas.sage_bridge import as_formula, fraction
from ..numerics.algebraic_numbers import is_algebraically_zero
from ..numerics.balls import ball
from ..numerics.values import no_ball, working_precision

Signs = frozenset[int]
ANY_SIGN: Signs = frozenset((-1, 0, 1))
SR_ZERO, SR_ONE = SR(0), SR(1)


class Fact(NamedTuple):
    """That ``quantity`` is positive or, unless ``is_strict``, zero."""

    quantity: Any
    is_strict: bool


def whole(value: Any) -> int | None:
    exact = fraction(value)
    return exact.numerator if exact is not None and exact.denominator == 1 else None


def from_fraction(value: Fraction | int) -> Any:
    return SR(Rational((value.numerator, value.denominator)))


def is_constant(value: Any) -> bool:
    return bool(value.is_numeric()) or not value.variables()


def name_of(value: Any) -> str | None:
    """The function that an expression calls. Sage names the incomplete gamma function, which has zeros, ``gamma`` too."""
    head = value.operator()
    name = str(head.name()) if hasattr(head, "name") else None
    return "gamma_inc" if name == "gamma" and len(value.operands()) > 1 else name


def constant_ball(value: Any, precision: int) -> acb:
    if (exact := fraction(value)) is not None:
        return acb(fmpq(exact.numerator, exact.denominator))
    try:
        return ball(as_formula(value), {}, precision)
    except RedctError:
        return no_ball()


def is_zero(value: Any) -> bool | None:
    """Whether a constant is zero, or ``None`` if that is not decided."""
    if value.is_numeric():
        return bool(value.is_trivial_zero())
    for precision in (64, 1024):
        found = constant_ball(value, precision)
        if found.is_finite() and not found.contains(acb(0)):
            return False
        if found.is_zero() or value.expand().is_trivial_zero():
            return True
    try:
        return _is_algebraic_zero(as_formula(value)) or None
    except RedctError:
        return None


_is_algebraic_zero = lru_cache(maxsize=256)(is_algebraically_zero)


def constant_signs(value: Any) -> Signs:
    """The signs that the real part of a constant may have."""
    if (exact := fraction(value)) is not None:
        return frozenset([(exact > 0) - (exact < 0)])
    for precision in (64, 1024):
        real = constant_ball(value, precision).real
        if real > 0 or real < 0 or real == 0:
            return frozenset([(real > 0) - (real < 0)])
    return frozenset([0]) if is_zero(value) or is_zero(value.real_part()) else ANY_SIGN


def signs(value: Any, facts: Sequence[Fact] = ()) -> Signs:
    """The signs that the real part of an expression may have."""
    if is_constant(value):
        return constant_signs(value)
    possible = set(ANY_SIGN)
    for side in (1, -1):
        if (bound := _lower_bound(side * value, facts)) is not None and -1 not in (own := constant_signs(bound[0])):
            possible -= {-side, 0} if bound[1] or 0 not in own else {-side}
    return frozenset(possible) or ANY_SIGN


def facts_of(relations: Sequence[Any]) -> list[Fact]:
    found = []
    for relation in relations:
        if isinstance(relation, Expression) and relation.is_relational():
            kind, gap = relation.operator(), relation.lhs() - relation.rhs()
            if kind in (operator.gt, operator.ge, operator.eq):
                found.append(Fact(gap, kind is operator.gt))
            if kind in (operator.lt, operator.le, operator.eq):
                found.append(Fact(-gap, kind is operator.lt))
    return found


def assumed_facts() -> list[Fact]:
    """The inequalities that the user gave to Sage's ``assume``."""
    return facts_of(assumptions())


def summands_of(value: Any) -> list[Any]:
    return list(value.operands()) if value.operator() is add_vararg else [value]


def factors_of(value: Any) -> list[Any]:
    return list(value.operands()) if value.operator() is mul_vararg else [value]


def split_constant(value: Any) -> tuple[Any, Any]:
    """A product as its constant factor and the rest."""
    parts = [SR_ONE, SR_ONE]
    for factor in factors_of(value):
        parts[not is_constant(factor)] *= factor
    return parts[0], parts[1]


def _lower_bound(value: Any, facts: Sequence[Fact]) -> tuple[Any, bool] | None:
    """A constant below the real part of an expression, and whether it is strictly below."""
    best = None
    for bound in _lower_bounds(value, facts):
        gain = ANY_SIGN if best is None else constant_signs(bound[0] - best[0])
        if best is None or gain == {1} or (gain == {0} and bound[1]):
            best = bound
    return best


def _lower_bounds(value: Any, facts: Sequence[Fact]) -> Iterator[tuple[Any, bool]]:
    if is_constant(value):
        yield value, False
        return
    terms = summands_of(value)
    scale, core = split_constant(next(term for term in terms if not is_constant(term)))
    for quantity, is_strict in facts:
        for own_scale, own_core in map(split_constant, summands_of(quantity)):
            is_like = own_core.is_trivially_equal(core) and (fraction(scale / own_scale) or 0) > 0
            if is_like and is_constant(rest := value - scale / own_scale * quantity):
                yield rest, is_strict
    if len(terms) > 1:
        bounds = [bound for term in terms if (bound := _lower_bound(term, facts)) is not None]
        if len(bounds) == len(terms):
            yield sum(bound[0] for bound in bounds), any(bound[1] for bound in bounds)
    elif fraction(scale) is not None and name_of(core) in ("abs", "real_part"):
        inside = scale * core.operands()[0]
        if name_of(core) == "real_part":
            yield from _lower_bounds(inside, facts)
            return
        sides = [bound for side in (1, -1) if (bound := _lower_bound(side * inside, facts)) is not None]
        if constant_signs(scale) == {1}:
            yield from [(SR_ZERO, False), *sides]
        elif len(sides) == 2 and inside.operands() and all(map(_is_real_multiple, summands_of(inside))):
            gap = constant_signs(sides[0][0] - sides[1][0])
            if len(gap) == 1:
                yield (sides[0][0], sides[0][1] and sides[1][1]) if gap == {0} else sides[gap == {1}]


def _is_real_multiple(term: Any) -> bool:
    """Whether a term is real once its symbol is, as an inequality on that symbol implies."""
    scale, core = split_constant(term)
    return fraction(scale) is not None and (core.is_symbol() or is_constant(core))


def modulus(value: Any, reals: Collection[Any] = ()) -> Any:
    """The absolute value, factor by factor, where the symbols in ``reals`` are real."""
    if value.operator() is mul_vararg:
        scale, size = split_constant(mul_vararg(*(modulus(factor, reals) for factor in value.operands())))
        return size if is_zero(scale - 1) else scale * size
    if name_of(value) == "exp":
        return exp(real_part(value.operands()[0], reals))
    if value.operator() is operator.pow:
        base, exponent = value.operands()
        if fraction(exponent) is not None:
            return modulus(base, reals) ** exponent
        if is_constant(base) and constant_ball(base, 64).imag.is_zero() and constant_signs(base) == {1}:
            return base ** real_part(exponent, reals)
        if (fraction(base) or 0) < 0:  # Sage's abs((-1)^I) is negative
            return (-base) ** real_part(exponent, reals) * exp(real_part(SR(-1).sqrt() * pi * exponent, reals))
    if is_constant(value) and not constant_ball(value, 64).imag.is_zero():
        # Sage's own absolute value of such a number can be a float.
        square = (value * _conjugate(value)).expand()
        return sqrt(SR(Rational(square.real_part())) if square.is_numeric() else square)
    return abs(value)


def _conjugate(value: Any) -> Any:
    """Of a constant, term by term, so that an imaginary root such as ``sqrt(-2)`` only changes its sign."""
    terms = summands_of(value.expand())
    return sum(-term if constant_ball(term, 64).real.is_zero() else term.conjugate() for term in terms)


def real_part(value: Any, reals: Collection[Any] = ()) -> Any:
    if reals and _is_real_in(value / SR(-1).sqrt(), reals):
        return SR_ZERO  # Sage would write it in polar coordinates
    found = value.real_part()
    if found.has(angle := arg(SR.wild(0))):  # Sage does not know that it is real
        found = found.subs({angle.imag_part(): 0})
    for symbol in reals:
        if not symbol.imag_part().is_trivial_zero():
            found = found.subs({symbol.imag_part(): 0, symbol.real_part(): symbol})
    return found


def _is_real_in(value: Any, reals: Collection[Any]) -> bool:
    """Whether an expression is a rational function of the ``reals``, with real coefficients."""
    if is_constant(value):
        return bool(constant_ball(value, 64).imag.is_zero())
    if value.operator() is operator.pow:
        return whole(value.operands()[1]) is not None and _is_real_in(value.operands()[0], reals)
    if value.operator() in (add_vararg, mul_vararg):
        return all(_is_real_in(own, reals) for own in value.operands())
    return any(value.is_trivially_equal(own) for own in reals)


def sides_below_one(size: Any) -> tuple[Any, Any]:
    """
    Two expressions that compare as a modulus does with 1, and that a person would write.

    Under assumptions Sage writes ``abs(x)`` as ``-x`` and its square as ``x^2``, so a single factor may be negative.
    """
    if is_constant(size):
        return size, SR_ONE
    scale, core = split_constant(size)
    scale = -scale if constant_signs(scale) == {-1} else scale
    base, exponent = core.operands() if core.operator() is operator.pow else (core, SR_ONE)
    if name_of(core) == "exp" or is_constant(base):
        rate, core = split_constant(core.operands()[0] if name_of(core) == "exp" else exponent * log(base))
        if len(direction := constant_signs(rate)) == 1:
            limit = (log(1 / scale) if 0 < (fraction(scale) or 0) < 1 else -log(scale)) / rate  # one spelling of log(2)
            return (core, limit) if direction == {1} else (limit, core)
    elif core.operator() is not mul_vararg and (step := fraction(exponent)) is not None:
        return (abs(base), scale ** (-1 / exponent)) if step > 0 else (scale ** (-1 / exponent), abs(base))
    above, below = SR_ONE, 1 / scale
    for factor in factors_of(split_constant(size)[1]):
        base, exponent = factor.operands() if factor.operator() is operator.pow else (factor, SR_ONE)
        if (step := fraction(exponent)) is None or name_of(base) == "exp":
            above *= factor
        elif step < 0:
            below *= abs(base) ** -exponent
        else:
            above *= abs(base) ** exponent
    return above, below


def modulus_signs(rate: Any, reals: Collection[Any] = (), facts: Sequence[Fact] = ()) -> Signs:
    """The signs that ``abs(rate) - 1`` may have."""
    if is_constant(rate) and fraction(rate) is None:
        with working_precision(64):
            size = abs(constant_ball(rate, 64))
        if size < 1 or size > 1:
            return frozenset([1 if size > 1 else -1])
    left, right = sides_below_one(modulus(rate, reals))
    return signs(left - right, facts)
