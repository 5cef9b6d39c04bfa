"""
The value of a formula as an Arb ball, which provably holds it.

Functions have Sage's meaning, on their principal branches. Where Sage's own rewriting or floating-point value leaves
that branch, as for ``bessel_J(1/2, -2)``, the ball does not follow it.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from flint import acb, arb, fmpq
from sage.rings.complex_arb import ComplexBallField
from sage.rings.integer import Integer
from sage.rings.real_arb import RealBallField

from ..formulas.formula import Formula
from ..runtime.budget import limits
from .evaluation import Compiler
from .values import NoValueError, Value, no_ball, working_precision

__all__ = ["ball", "to_sage_ball", "value", "working_precision"]


def value(formula: Formula, point: Mapping[str, Any], precision: int, terms: int | None = None) -> Value:
    """As ``ball``, but a rational number that exact arithmetic reaches is returned as an ``fmpq``."""
    compiler = Compiler(limits.terms if terms is None else terms)
    with working_precision(precision):
        try:
            return compiler.compiled(formula)(point_values(compiler, point))
        except NoValueError:
            return no_ball()


def point_values(compiler: Compiler, point: Mapping[str, Any]) -> dict[str, Value]:
    return {
        name: compiler.compiled(x)({}) if isinstance(x, Formula) else acb(x) if isinstance(x, arb) else _own(x)
        for name, x in point.items()
    }


def _own(x: Any) -> Value:
    return x if isinstance(x, (acb, fmpq)) else fmpq(int(x.numerator), int(x.denominator))


def ball(formula: Formula, point: Mapping[str, Any], precision: int, terms: int | None = None) -> acb:
    """
    The value where the free symbols are the constant formulas, balls or Python rationals of ``point``.

    The ball is not finite where there is no value or no method, as for a series or an improper integral, or where the
    sums have more than ``terms`` terms. ``precision`` is that of the arithmetic, so cancellation may leave fewer bits.

    EXAMPLES::

        sage: from sage_redct.formulas.parser import parse
        sage: from sage_redct.numerics.balls import ball, to_sage_ball
        sage: to_sage_ball(ball(parse('sum(bessel_J(k, x), k, 0, n)'), {'x': parse('1/2'), 'n': parse('3')}, 80), 30)
        [1.21390602 +/- ...e-9]
        sage: ball(parse('gamma(-1)'), {}, 80).is_finite()
        False
    """
    found = value(formula, point, precision, terms)
    with working_precision(precision):
        return acb(found)


def _exactly(x: arb) -> Any:
    """A binary number as a Sage ball of radius 0."""
    mantissa, exponent = x.man_exp()
    return RealBallField(max(mantissa.bit_length(), 2))(Integer(int(mantissa))) << Integer(int(exponent))


def to_sage_ball(z: acb, precision: int | None = None) -> Any:
    """A Sage ball that holds ``z``: a real one if ``z`` is known to be real. By default no bit of the midpoint is lost."""
    reals = RealBallField(precision or max(z.bits(), 53))
    if not z.is_finite():
        return reals("nan")
    real, imaginary = (reals(_exactly(x.mid())).add_error(_exactly(x.rad())) for x in (z.real, z.imag))
    return real if z.imag.is_zero() else ComplexBallField(reals.precision())(real, imaginary)
