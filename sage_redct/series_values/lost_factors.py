"""Parts of a formula that have no value on a whole region of a generic symbol. A sum that is 0 would hide them."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from operator import ge, gt
from typing import Any

from ..errors import UnsupportedError
from ..formulas.claims import Claim
from ..formulas.divisors import not_shown, vanishing_factors
from ..formulas.formula import (
    ADD,
    MULTIPLY,
    NUMBER,
    POWER,
    ZERO,
    Formula,
    free_symbols,
    is_reciprocal,
    over_gamma,
    subformulas,
)
from ..formulas.sage_bridge import to_sage
from ..functions.singular_points import is_stepwise, singular_gaps
from ..sequences.wiped_poles import has_singular_points, may_be_pole
from .exact.atoms import NoValueError

# At 0 these are multiples of a power of 0, whose exponent is their order or more.
_LIKE_POWERS = ("bessel_J", "bessel_I", "spherical_bessel_J", "struve_H", "struve_L", "gamma_inc_lower")


def with_lost_conditions(formula: Formula, claim: Claim | None, integers: Collection[str]) -> Claim | None:
    """The claim where such parts are defined, unless its value still shows them."""
    if claim is None:
        return None
    conditions = list(claim.conditions)
    try:
        for relation in _lost_conditions(formula, claim.formula, integers):
            if not any(_is_same(relation, own) for own in conditions):
                conditions.append(relation)
    except (NoValueError, UnsupportedError):
        return None
    return claim._replace(conditions=conditions)


def _is_same(one: Any, other: Any) -> bool:
    """An exponent of 0 that is kept from the negative numbers may be 0."""
    gap = one.lhs() - one.rhs() - other.lhs() + other.rhs()
    is_alike = one.operator() is other.operator() or (one.operator(), other.operator()) == (gt, ge)
    return is_alike and bool(gap.is_trivial_zero())


def _lost_conditions(formula: Formula, value: Formula, integers: Collection[str]) -> Iterator[Any]:
    symbols, shown = free_symbols(formula), set(subformulas(value))

    def is_generic(part: Formula) -> bool:
        return free_symbols(part) <= symbols and not free_symbols(part) <= set(integers)

    gone = symbols - free_symbols(value) - set(integers)
    below = (node.args[0] for node in subformulas(formula) if is_reciprocal(node))
    inverted = {own for product in below for own in vanishing_factors(product, never_zero=())}
    for node in (own for own in subformulas(formula) if own not in shown):
        if (exponent := _exponent_of_zero(node)) is not None and is_generic(exponent):
            yield to_sage(exponent) > 0
            continue
        if value == ZERO and not free_symbols(node) and has_singular_points(node) and may_be_pole(node):
            raise NoValueError
        is_gone = bool(free_symbols(node) & gone)
        divisors = list(vanishing_factors(node.args[0])) if is_reciprocal(node) or node.head == "log" else []
        if is_gone and not divisors:
            divisors = _other_divisors(node, node in inverted)
        for divisor in divisors:
            if is_gone and _is_zero(divisor):
                raise NoValueError
            exponents = filter(None, map(_exponent_of_zero, subformulas(divisor)))
            may_be_void = any(map(is_generic, exponents))  # it may be 0 wherever it has a value
            may_stay_zero = is_generic(divisor) and (_may_stay_zero(divisor) or (is_gone and _has_branches(divisor)))
            if (may_be_void or may_stay_zero) and not _shows_zeros(shown, divisor):
                if may_be_void:
                    raise NoValueError
                yield to_sage(divisor) != 0


def _other_divisors(node: Formula, is_inverted: bool) -> list[Formula]:
    """What is 0 where a call or a power may have no value."""
    head, args = node
    if head == POWER:
        is_safe = not is_stepwise(args[0]) or to_sage(args[1]).is_positive()
        return [] if is_safe else list(vanishing_factors(args[0]))
    if head in ("gamma", "psi") and len(args) == 1 and not is_inverted:
        return [over_gamma(args[0])]
    return [] if head in _LIKE_POWERS else list(singular_gaps(node))


def _has_branches(divisor: Formula) -> bool:
    """Whether its terms may cancel on one side of a cut, as in ``sqrt(x^2) - x`` and ``log(exp(x)) - x``."""
    roots = (
        args[0]
        for head, args in subformulas(divisor)
        if head == "log" or (head == POWER and args[1].head == NUMBER and args[1].args[0].denominator > 1)
    )
    return divisor.head == ADD and any(own.head in (POWER, MULTIPLY, "exp") and free_symbols(own) for own in roots)


def _may_stay_zero(divisor: Formula) -> bool:
    """On a whole interval, as ``floor(x)`` and ``abs(x) - x`` do."""
    if divisor.head == "abs":
        return _may_stay_zero(divisor.args[0])
    return is_stepwise(divisor) and not to_sage(divisor).is_positive()


def _exponent_of_zero(node: Formula) -> Formula | None:
    if node.head != POWER and node.head not in _LIKE_POWERS:
        return None
    base, exponent = node.args if node.head == POWER else reversed(node.args)
    return exponent if free_symbols(exponent) and _is_zero(base) else None


def _is_zero(constant: Formula) -> bool:
    return not free_symbols(constant) and bool(to_sage(constant).is_trivial_zero())


def _shows_zeros(nodes: Collection[Formula], divisor: Formula) -> bool:
    """Whether one of them divides by a numerical multiple of it, or is the logarithm of one."""
    below = (
        own for node in nodes if is_reciprocal(node) or node.head == "log" for own in vanishing_factors(node.args[0])
    )
    return not any(not_shown([divisor], below))
