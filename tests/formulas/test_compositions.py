"""Compositions and constants that Sage or the exact values could rewrite wrongly, against balls of what was typed."""

import pytest
from sage.all import QQ, SR, oo

from sage_redct import definite_sum, integration, summation
from sage_redct.formulas.parser import parse
from sage_redct.formulas.result_formulas import formula_of
from sage_redct.formulas.sage_bridge import to_sage
from sage_redct.numerics.balls import ball
from sage_redct.series_values.value import tidied

POINTS = ["-7/3", "7/3", "-2/7", "-6/5 + 17/4*I"]


def assert_equal(found, expected, point):
    left, right = (ball(own, {"a": parse(point)}, 80) for own in (found, expected))
    assert left.is_finite() and right.is_finite() and left.overlaps(right)


@pytest.mark.parametrize(
    "text",
    [
        *("sin(arcsec(a))", "tan(arccsc(a))", "arccsc(csc(a))", "arccoth(coth(a))", "csch(arcsinh(a))"),
        *("cosh(arctanh(a^2))", "sech(arctanh(a))", "exp(arctanh(a*I))", "exp(2*arcsech(a))", "exp(I*arccoth(a))"),
        *("1/sqrt(a*sqrt(-2))", "(a*(-1)^(2/3))^(-1/2)"),
        *("(1/a)^(1/3)", "sqrt(exp(1)/a)", "arcsech(a)", "a*(-8)^(2/3)", "abs(1 + 2*I)^(1/3)*a^(1/3)"),
    ],
)
def test_sage_keeps_the_value(text):
    formula = parse(text)
    expression = to_sage(formula)
    for point in POINTS:
        assert_equal(formula_of(expression), formula, point)
        assert_equal(formula_of(expression.subs(a=to_sage(parse(point)))), formula, point)


@pytest.mark.parametrize("text", ["abs(a*2^I)", "krawtchouk(1/2, -3, 1 - a, -3)"])
def test_unusual_exponents(text):
    assert_equal(formula_of(to_sage(parse(text))), parse(text), "-7/3")


@pytest.mark.parametrize("text", ["struve_H(n - 1, n)", "struve_L(n - 1, 0)", "struve_L(-1, n)"])
def test_struve_of_order_minus_one_at_zero(text):
    assert_equal(formula_of(to_sage(parse(text), ["n"]).subs(n=0)), parse("2/pi"), "0")


def test_a_root_in_an_exponent_prints_with_its_brackets():
    recurrence = definite_sum("2^(1/sqrt(a))*binomial(n, k)", ("k", 0, "n")).recurrence("n")
    assert_equal(parse(str(recurrence).split("S(0) = ")[1]), parse("2^(1/sqrt(a))"), "7/3")


@pytest.mark.parametrize("text", ["chebyshev_T(a, -1)", "chebyshev_U(a, 0)", "exp(5*I)^a"])
def test_no_symbol_is_taken_for_an_integer_to_put_in_a_value(text):
    assert_equal(formula_of(to_sage(parse(text))), parse(text), "7/3")


def test_own_subs_of_numbers_that_sage_mistakes():
    assert_equal(formula_of(summation("a^(2/3)", "k", 1, "n").subs(a=-8, n=1)), parse("2*I*sqrt(3) - 2"), "0")
    z = SR(1) + 2 * SR(-1).sqrt()
    assert summation("abs(a)", "k", 1, "n").subs(a=z, n=1) ** 2 == 5
    assert summation(abs(z), "k", 1, 2).expression ** 2 == 20


def test_a_binomial_vanishes_at_negative_integers_in_an_expression():
    expression = integration("2*x*binomial(n + 1, n)", "x", 0, 1, integers=["n"]).expression
    assert [expression.subs(n=n) for n in (-3, -1, 0, 2)] == [0, 0, 1, 3]


def test_meixner_at_a_pole_of_gamma():
    formula = parse("meixner(a, 1/3, -3, -1/3)")
    assert_equal(formula_of(to_sage(formula)), formula, "2")


def test_digits_of_an_arctanh_inside_a_call():
    assert abs(to_sage(parse("cosh(arctanh(a))")).subs(a=SR(2).sqrt() / 2).n() ** 2 - 2) < 1e-12


@pytest.mark.parametrize("text", ["gamma(3/2, 1)", "rising_factorial(-1, 1/3)", "falling_factorial(-2/3, 1/3)"])
def test_constant_factors(text):
    assert_equal(tidied(parse(text)), parse(text), "0")
    finite = summation(f"k*{text}", "k", 0, "n").expression.subs(n=3) / 6
    series = summation(f"{text}/2^k", "k", 0, oo).expression * QQ((1, 2))
    for found in (finite, series):
        assert_equal(formula_of(found), parse(text), "0")
