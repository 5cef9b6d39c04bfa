"""An answer claims nothing where a factor that it no longer shows has no value."""

import mpmath
import pytest
from sage.all import QQ, SR

from sage_redct import definite_integral, definite_sum, summation
from sage_redct.errors import UndefinedSumError, UnsupportedError

x = SR.var("x")
ZEROS = [("(n - 2*k)", "n"), ("(1 - k)", 2), ("(1 - k)/2^k", "oo")]


def is_claimed(answer, value):
    return all(bool(relation.subs({x: QQ(value)})) for relation in answer.conditions)


@pytest.mark.parametrize(("weight", "last"), ZEROS)
@pytest.mark.parametrize(
    ("factor", "undefined", "defined"),
    [
        ("1/(abs(x) - x)", 2, -2),
        ("bessel_J(x, 0)", "-1/4", "1/4"),
        ("1/kronecker_delta(x, 1)", 2, 1),
        ("1/(sqrt(x^2) - x)", 2, -2),
    ],
)
def test_a_sum_that_is_zero(weight, last, factor, undefined, defined):
    answer = summation(f"{weight}*{factor}", "k", 0, last)
    assert answer.expression == 0 and len(answer.conditions) == 1
    assert is_claimed(answer, defined) and not is_claimed(answer, undefined)


def test_a_gamma_that_stays_at_a_pole():
    answer = summation("(1 - k)/2^k*gamma(floor(x))", "k", 0, "oo")
    assert is_claimed(answer, "3/2") and not is_claimed(answer, "-1/2")


def test_a_closed_form():
    assert not is_claimed(definite_sum("(n - 2*k)/(abs(x) - x)", ("k", 0, "n")).closed_form(), 2)


@pytest.mark.parametrize(("weight", "last"), ZEROS)
@pytest.mark.parametrize("factor", ["bessel_Y(x, 0)", "hypergeometric_U(1, 2, 0)"])
def test_a_function_at_its_singular_point(weight, last, factor):
    with pytest.raises((UndefinedSumError, UnsupportedError)):
        summation(f"{weight}*{factor}", "k", 0, last)


@pytest.mark.parametrize(
    "summand", ["k/(abs(x) - x)", "k*bessel_J(x, 0)", "k*log(abs(x))", "(n - 2*k)*gamma(x)*tan(x)/(1 + sqrt(x))"]
)
def test_nothing_is_asked_if_the_value_shows_it_or_it_fails_at_points_alone(summand):
    assert not summation(summand, "k", 0, "n").conditions


@pytest.mark.parametrize("factor", ["rising_factorial(-n, k)", "falling_factorial(n, k)"])
def test_two_products_that_are_zero_do_not_cancel(factor):
    with pytest.raises(UndefinedSumError):
        definite_sum(f"binomial(n, k)*{factor}/{factor}", ("k", 0, "oo")).recurrence("n")


@pytest.mark.parametrize(
    "summand", ["hypergeometric_U(1, 2, k)", "hypergeometric_U(1/2, k + 1/2, 0)", "k*(1 + hypergeometric_M(1, k, x))"]
)
def test_a_pole_that_sage_leaves_as_a_call(summand):
    with pytest.raises((UndefinedSumError, UnsupportedError)):
        summation(summand, "k", 0, 2)


def test_a_spherical_bessel_function_at_zero_has_digits():
    answer = summation("spherical_bessel_J(0, k)", "k", 0, 2)
    for value in (answer.n(), answer.expression.n()):
        assert abs(float(value) - sum(map(mpmath.sinc, range(3)))) < 1e-12


def test_a_harmonic_number_inside_a_factor_is_not_its_limit():
    """At ``m = 1`` the terms are 2, 1 and 0, and the last tends to -1."""
    answer = summation("(harmonic_number(m - k) + 1)/factorial(m - k)", "k", 0, 2)
    assert answer.conditions or "harmonic_number(m - 2)" in str(answer.expression)
    assert answer.subs(m=1) == 3


def test_a_power_of_a_positive_constant_may_be_a_wave():
    with pytest.raises(UnsupportedError, match="along the integers t"):
        definite_integral("t*x^t*e^(2*pi*I*t)", ("x", 0, 1)).limit("t")
