"""Parts of a formula that have no value on a whole region of a generic symbol. A series that is 0 would hide them."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import Any

from ..errors import UnsupportedError
from ..formulas.claims import Claim
from ..formulas.divisors import not_shown, vanishing_factors
from ..formulas.formula import POWER, Formula, free_symbols, is_reciprocal, subformulas
from ..formulas.sage_bridge import to_sage
from ..functions.singular_points import is_stepwise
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
    gap = one.lhs() - one.rhs() - other.lhs() + other.rhs()
    return one.operator() is other.operator() and bool(gap.is_trivial_zero())


def _lost_conditions(formula: Formula, value: Formula, integers: Collection[str]) -> Iterator[Any]:
    symbols, shown = free_symbols(formula), set(subformulas(value))

    def is_generic(part: Formula) -> bool:
        return free_symbols(part) <= symbols and not free_symbols(part) <= set(integers)

    for node in (own for own in subformulas(formula) if own not in shown):
        if (exponent := _exponent_of_zero(node)) is not None and is_generic(exponent):
            yield to_sage(exponent) > 0
        elif is_reciprocal(node) or node.head == "log":
            for exponent in map(_exponent_of_zero, subformulas(node.args[0])):
                if exponent is not None and is_generic(exponent):
                    raise NoValueError  # it may divide by zero wherever it has a value
            for divisor in vanishing_factors(node.args[0]):
                if is_generic(divisor) and _may_stay_zero(divisor) and not _shows_zeros(shown, divisor):
                    yield to_sage(divisor) != 0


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
