"""The sizes of classical functions of a large order, against their values."""

from fractions import Fraction

import pytest
from flint import acb, arb, fmpq

from sage_redct.formulas.parser import parse
from sage_redct.numerics.balls import ball, working_precision
from sage_redct.series.at_infinity.sizes import SymbolicExpander
from sage_redct.series.at_infinity.symbolic import has_unknown
from sage_redct.series.signs import constant_ball

BITS = 3000
SECOND_KIND = ["bessel_Y", "bessel_K", "hankel1", "hankel2", "spherical_bessel_Y", "spherical_hankel1", "gamma_inc"]
CYLINDRICAL = ["bessel_J", "bessel_I", "bessel_Y", "bessel_K", "hankel2", "struve_H", "struve_L"]


def at(text, k):
    found = ball(parse(text), {"k": fmpq(k)}, BITS)
    assert found.rel_accuracy_bits() > 10
    return found


def scale_at(scale, k):
    """An unknown exponent stands for growth that is slower than geometric."""
    order = Fraction(scale.order)
    power = (4 * arb(k).sqrt()).exp() if has_unknown(scale.exponent) else acb(k) ** constant_ball(scale.exponent, 99)
    factorials = ((arb(k).log() - 1) * k * fmpq(order.numerator, order.denominator)).exp()
    return factorials * constant_ball(scale.rate, 99) ** k * power


@pytest.mark.parametrize("x", ["3", "-2", "1 + 2*I"])
@pytest.mark.parametrize("name", SECOND_KIND)
def test_the_leading_term_with_its_phase(name, x):
    text = f"{name}(k/2 + 1/3, {x})"
    (part,) = SymbolicExpander("k", 2).term(parse(text))
    with working_precision(100):
        early, late = (at(text, k) / scale_at(part.scale, k) for k in (200, 401))
        assert abs(late / early - 1) < 0.05


@pytest.mark.parametrize("x", ["2", "-3/2", "1/2 + I"])
@pytest.mark.parametrize(
    "call",
    [
        *(f"{name}(1/3 - k, X)" for name in CYLINDRICAL),
        "struve_H(-k, X)",
        "struve_L(-2*k, X)",
        "hypergeometric_U(1/3, k + 1/2, X)",
        "hypergeometric_U(-5/2, 2*k + 1/3, X)",
        "hypergeometric([k + 1/2], [k - 1/3], X)",
        "hypergeometric([k, 3], [2*k, 1/2], X)",
        "exp_integral_e(k + 1/2, X)",
        "exp_integral_e(1/2 - k, X)",
        "gen_laguerre(k, 1/2, X)",
        "hermite(2*k + 1, X)",
        "legendre_P(2*k, X/3)",
        "legendre_Q(k, X/3)",
        "gegenbauer(k, -5/2, X/3)",
        "jacobi_P(k, 5/2, -4/3, X)",
    ],
)
def test_a_bound_is_not_outgrown(call, x):
    text = call.replace("X", f"({x})")
    parts = SymbolicExpander("k", 2).term(parse(text))
    with working_precision(100):
        early, late = (
            max(float(abs(at(text, k)) / sum(abs(scale_at(part.scale, k)) for part in parts)) for k in range(n, n + 3))
            for n in (60, 480)
        )
        assert late < 2 * early
