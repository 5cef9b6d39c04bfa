"""Sage's real and complex balls as plain data, and back."""

from __future__ import annotations

from typing import Any

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBallField
from sage.rings.real_mpfr import RealField

from .mathematics import Record


def write_ball(ball: Any) -> Record:
    parts = [ball.real(), ball.imag()] if isinstance(ball, ComplexBall) else [ball]
    numbers = [[own.exact_rational() for own in (part.mid(), part.rad())] for part in parts]
    return {
        "kind": "ball",
        "precision": int(ball.parent().precision()),
        "parts": [[[int(x.numerator()), int(x.denominator())] for x in pair] for pair in numbers],
    }


def _exact_float(numerator: int, denominator: int) -> Any:
    """A ball takes a float as it is, and would round a fraction to its precision."""
    return RealField(max(int(numerator).bit_length(), 2))(QQ((numerator, denominator)))


def read_ball(data: Record) -> Any:
    reals = RealBallField(data["precision"])
    parts = [reals(_exact_float(*middle), _exact_float(*radius)) for middle, radius in data["parts"]]
    return parts[0] if len(parts) == 1 else ComplexBallField(data["precision"])(*parts)
