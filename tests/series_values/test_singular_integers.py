"""A value is not claimed at an integer where a function in it has a singularity that another one cancels."""

import pytest
from sage.all import SR

from sage_redct.formulas.formula import number
from sage_redct.formulas.parser import parse
from sage_redct.numerics.balls import ball
from sage_redct.series_values.value import series_value

n = SR.var("n")


def is_claimed(claim, value):
    return all(bool(relation.subs({n: value})) for relation in claim.conditions)


@pytest.mark.parametrize(
    ("summand", "singular"),
    [
        ("harmonic_number(k)*n^k/factorial(k)", 0),
        ("harmonic_number(k)*(2^n - 1)^k/factorial(k)", 0),
        ("n^(k + 1)/(factorial(2*k + 2)*(2*k + 2))", 0),
        ("n^k/(factorial(k)*gamma(k + 1/3))", 0),
        ("n^k/(gamma(k + 3/2)*gamma(k - 1/3))", 0),
        ("n^k/gamma(k + a)", 0),
        ("bessel_J(n + k, 0)*k/factorial(k)", -3),
        ("gegenbauer(k, 1/3, n)/rising_factorial(2/3, k)", -1),
        ("(n/4)^k/((k + 1)*(k + 2))", 4),
        ("binomial(2*k, k)^2*(n/64)^k/(2*k - 1)^2", 4),
    ],
)
def test_only_the_singular_integer_is_left_out(summand, singular):
    claim, point = series_value(parse(f"sum({summand}, k, 0, oo)"), ["n"]), {"n": number(2), "a": parse("1/5")}
    assert not is_claimed(claim, singular) and is_claimed(claim, 2)
    added = ball(parse(f"sum({summand}, k, 0, 60)"), point, 100)
    assert (ball(claim.formula, point, 100) - added).abs_upper() < 1e-15


def test_no_value_on_a_region_without_integers():
    assert series_value(parse("sum((-1)^(2*n*k)/k, k, 1, oo)"), ["n"]) is None


def test_an_imaginary_angle_does_not_ask_for_a_real_symbol():
    claim = series_value(parse("sum(sin(I*k*t)/k, k, 1, oo)"))
    point = {SR.var("t"): SR(-1).sqrt()}
    assert all(bool(relation.subs(point)) for relation in claim.conditions)
    assert (ball(claim.formula, {"t": parse("I")}, 80) - ball(parse("(1 - pi)/2"), {}, 80)).abs_upper() < 1e-15


@pytest.mark.parametrize(
    ("summand", "singular"),
    [
        ("(1/2^n)^k/((k + 1)*(k + 2))", 0),
        ("(1/factorial(n))^k/((k + 1)*(k + 2))", 1),
        ("(1/n)^(2*k)/((2*k + 1)*(2*k + 3))", -1),
        ("(-1/n)^k/((2*k + 1)*(2*k + 3))", -1),
        ("binomial(2*k, k)^2/((16*2^n)^k*(k + 1))", 0),
    ],
)
def test_a_branch_point_on_the_edge_of_the_disc_is_left_out(summand, singular):
    claim, point = series_value(parse(f"sum({summand}, k, 0, oo)"), ["n"]), {"n": number(3)}
    assert not is_claimed(claim, singular) and is_claimed(claim, 3)
    assert (ball(claim.formula, point, 100) - ball(parse(f"sum({summand}, k, 0, 60)"), point, 100)).abs_upper() < 1e-15
