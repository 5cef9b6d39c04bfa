"""An identity of series that is only seen near 0 says so among its assumptions."""

import mpmath
import pytest
from sage.all import SR, assuming

from sage_redct import UnsupportedError, prove

x = SR.var("x")
NEAR = "x is near 0"
EXP = "sum(x^k/factorial(k), k, 0, oo)"
TWO_PARTS = "sum(binomial(2*k, k)*(x*(1 - x))^k, k, 0, oo)"


def test_the_other_part_of_a_region_has_another_value():
    value = mpmath.fsum(mpmath.binomial(2 * k, k) * 0.09**k for k in range(60))
    assert mpmath.almosteq(value, -1 / (1 - 2 * 0.9), 1e-12)
    verdict = prove(TWO_PARTS, "1/(1 - 2*x)", x)
    assert verdict and NEAR in verdict.assumptions


def test_to_assume_the_condition_of_convergence_does_not_join_its_parts():
    with assuming(abs(x - 1) * abs(x) < SR(1) / 4):
        assert NEAR in prove(TWO_PARTS, "1/(1 - 2*x)", x).assumptions


# Each is false at x = 3/2, where its series converges.
BEYOND_A_CUT = [
    (f"(1 - x)*{EXP}", "exp(x)*sqrt((1 - x)^2)"),
    ("(1 - x)*sum((x/2)^k, k, 0, oo)", "sqrt((1 - x)^2)/(1 - x/2)"),
    (f"{EXP} + 2*log(1 - x)", "exp(x) + log((1 - x)^2)"),
    (f"{EXP} + 2*arctan(x)", "exp(x) + arctan(2*x/(1 - x^2))"),
]


@pytest.mark.parametrize(("left", "right"), BEYOND_A_CUT)
def test_no_claim_beyond_a_cut(left, right):
    verdict = prove(left, right, x)
    assert verdict and NEAR in verdict.assumptions
    with assuming(x > 1, x < 2), pytest.raises(UnsupportedError, match="near x = 0"):
        prove(left, right, x)


@pytest.mark.parametrize(
    ("facts", "left", "right"),
    [
        ([], "sum(x^k/k, k, 1, oo)", "-log(1 - x)"),
        ([], "sum(binomial(a, k)*(t*x)^k, k, 0, oo)", "(1 + t*x)^a"),
        ([], "sum(catalan_number(k)*x^k, k, 0, oo)", "(1 - sqrt(1 - 4*x))/(2*x)"),
        ([], "sum((-1)^k*x^(2*k + 1)/(2*k + 1), k, 0, oo)", "arctan(x)"),
        ([], "sum(k*(x/(1 + x))^k, k, 0, oo)", "x*(1 + x)"),
        ([], "sum(legendre_P(k, t)*x^k, k, 0, oo)", "1/sqrt(1 - 2*t*x + x^2)"),
        ([x > 0], "sum(x^k/k, k, 1, oo)", "-log(1 - x)"),
        ([x > 2], EXP, "exp(x)"),
        ([x > 2], "sum(bessel_J(k, x)*t^k, k, -oo, oo)", "exp(x*(t - 1/t)/2)"),
        ([x > SR(1) / 2], "sum(x^k/k, k, 1, oo)", "-log(1 - x)"),
        ([x < -SR(1) / 2], "sum(x^k/k, k, 1, oo)", "-log(1 - x)"),
    ],
)
def test_the_whole_region_where_no_cut_crosses_it(facts, left, right):
    with assuming(*facts):
        verdict = prove(left, right, x)
    assert verdict and NEAR not in verdict.assumptions
