"""The sequence with ``U(0) = 0``, ``U(1) = 1`` and ``U(n + 2) = p*U(n + 1) - q*U(n)``, and its closed forms."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from flint import fmpz

from ...arithmetic.rational import Rational
from ...formulas.formula import ONE, Formula, add, call, multiply, negative, number, power
from ...functions.rules import Anchor, SpecialFunction
from ...normal_form.rational_writer import RationalWriter

_ROOT = "sqrt(p^2 - 4*q)"
LUCAS_SEQUENCE = SpecialFunction(
    "_lucas_sequence",
    ["n", "p", "q"],
    ["Sn^2 - p*Sn + q"],
    basis=[f"(((p + {_ROOT})/2)^({n}) - ((p - {_ROOT})/2)^({n}))/{_ROOT}" for n in ("n", "n + 1")],
    anchors=[Anchor({"n": "0"}, ["0", "1"])],
)

# The argument of the roots over pi, by p^2/q, where it is rational.
_TURNS = {0: Fraction(1, 2), 1: Fraction(1, 3), 2: Fraction(1, 4), 3: Fraction(1, 6)}
_HALF = number(Fraction(1, 2))


def has_rational_angle(p: Rational, q: Rational) -> bool:
    return (p * p / q).as_integer() in _TURNS


def _square_root(writer: RationalWriter, square: Rational) -> tuple[Rational, Formula]:
    """``(c, sqrt(d))`` with ``c^2*d = square`` and ``d`` free of squares."""
    content, factors = (square.numerator * square.denominator).factor_squarefree()
    factors = [*factors, *((square.denominator**0 * prime, e) for prime, e in fmpz(abs(content)).factor_smooth(20))]
    outside, inside = Rational(square.denominator).inverse(), writer.field(1 if content > 0 else -1)
    for factor, e in factors:
        outside, inside = outside * Rational(factor) ** (int(e) // 2), inside * Rational(factor) ** (int(e) % 2)
    return outside, power(writer.expanded(inside), _HALF)


def in_radicals(
    writer: RationalWriter, arguments: Sequence[Rational], weights: Sequence[Rational]
) -> list[tuple[Rational, Formula]]:
    """``a*U(n) + b*U(n + 1)`` by the powers of the two roots, or by a cosine and a sine."""
    (index, p, q), (a, b) = arguments, weights
    n, even, odd = writer.expanded(index), b / 2, a + b * p / 2  # the weights of the sum of the powers, and of U(n)
    if has_rational_angle(p, q) and (q.as_fraction() or 0) > 0:
        turn = _TURNS[(p * p / q).as_integer() or 0]
        angle = multiply(number(1 - turn if (p.as_fraction() or 0) < 0 else turn), call("pi"), n)
        (radius, irrational), (c, root) = _square_root(writer, q), _square_root(writer, 4 * q - p * p)
        size = (
            power(writer.expanded(radius), n)
            if irrational == ONE
            else power(writer.expanded(q), writer.expanded(index / 2))
        )
        pairs = [
            (2 * even, multiply(size, call("cos", angle))),
            (2 * odd / c, multiply(size, call("sin", angle), power(root, -1))),
        ]
    else:
        c, root = _square_root(writer, p * p - 4 * q)
        up, down = (
            power(add(writer.factored(p / 2), multiply(writer.factored(c * sign / 2), root)), n) for sign in (1, -1)
        )
        pairs = [(even, add(up, down)), (odd / c, multiply(add(up, negative(down)), power(root, -1)))]
    return [(weight, formula) for weight, formula in pairs if weight]
