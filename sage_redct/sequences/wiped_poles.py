"""Sage leaves some calls as they are at their poles, as ``hypergeometric_M(1, 0, x)``, so that a factor 0 wipes them out."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction

from ..errors import InputError, UnsupportedError
from ..formulas.divisors import polynomial_parts
from ..formulas.formula import MULTIPLY, ONE, Formula, add, brief, free_symbols, multiply, negative
from ..formulas.sage_bridge import fraction, to_sage
from ..functions.singular_points import pole_parameters, singular_gaps
from ..numerics import balls

_PRECISION = 64
_SERIES = ("hypergeometric", "hypergeometric_M")


def has_singular_points(node: Formula) -> bool:
    return node.head in (*_SERIES, "gen_legendre_Q") or any(singular_gaps(node))


def is_tricomi_pole(node: Formula) -> bool:
    """At 0 the relations of ``hypergeometric_U`` would give it a value, as they give 0 to ``U(1, 2, x) = 1/x``."""
    if node.head != "hypergeometric_U" or not to_sage(node.args[2]).is_trivial_zero():
        return False
    return (fraction(to_sage(node.args[1])) or 0) >= 1 and not _depths(node.args[:1])


def refuse_zero_times_pole(node: Formula) -> None:
    if node.head != MULTIPLY:
        return
    if not (poles := [own for own in node.args if any(map(may_be_pole, polynomial_parts(own)))]):
        return
    is_zero = False
    with suppress(InputError, UnsupportedError):
        is_zero = to_sage(multiply(*(own for own in node.args if own not in poles))).is_trivial_zero()
    if is_zero:
        raise UnsupportedError(f"a term is 0 times {brief(poles[0])}, which may have no value")


def may_be_pole(node: Formula) -> bool:
    head, args = node
    if head == "spherical_bessel_J" and _depths([negative(args[0])]):
        return False
    if head == "gen_legendre_Q":
        return bool(_depths([add(*args[:2], ONE)]))
    if head in _SERIES:
        lengths = _depths(args[0].args if head == "hypergeometric" else args[:1])
        if any(all(length > own for length in lengths) for own in _depths(pole_parameters(node))):
            return True
    if head == "hurwitz_zeta" and _depths(args[1:]) and not _depths(args[:1]):
        return True
    gaps = [add(args[-1], negative(ONE))] if head == "hypergeometric" else singular_gaps(node)
    if free_symbols(node) or not any(balls.value(gap, {}, _PRECISION) == 0 for gap in gaps):
        return False
    return not balls.ball(node, {}, _PRECISION).is_finite()


def _depths(args: Iterable[Formula]) -> list[Fraction]:
    """The moduli of those that are 0 or negative integers."""
    values = (fraction(to_sage(own)) for own in args)
    return [-own for own in values if own is not None and own.denominator == 1 and own <= 0]
