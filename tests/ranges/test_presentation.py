"""Answers are written as a person would write them, and still have the values of their sums."""

from fractions import Fraction

import pytest
from mp_values import cancel, value

from sage_redct import summation

POINT = {"x": Fraction(3, 7), "a": Fraction(5, 3)}


def checked(summand, last="n"):
    """The text of a closed form whose values were compared with the terms."""
    answer = summation(summand, "k", 0, last)
    for n in [last] if isinstance(last, int) else range(answer.start, answer.start + 7):
        terms = [value(summand, {**POINT, "n": n, "k": k}) for k in range(n + 1)]
        assert cancel([*terms, -value(str(answer.expression), {**POINT, "n": n}), 1, -1])
    return str(answer).partition("  for")[0]


@pytest.mark.parametrize(
    "summand",
    [
        "sin((2*k - 1)*x)",
        "sin(k*x)^2",
        "(-1)^k*cos(k*x + a)",
        "k*cos(pi*k/2)",
        "sin(pi*k/3)",
        "sin(pi*k/4)",
        "cos(2*pi*k/5)",
        "x^k*cos(pi*k/3)",
        "binomial(n, k)*cos(k*x)",
        "(-1)^k*binomial(n, k)*sin(k*x)",
        "binomial(2*n + 1, 4*k)",
    ],
)
def test_a_real_sum_has_cosines_and_sines(summand):
    text = checked(summand)
    assert not any(part in text for part in ("I", "floor", "(-1)^(", "sqrt(-", "chebyshev"))


@pytest.mark.parametrize("order", [5, 7, 8, 9, 12])
def test_a_real_constant_has_no_root_of_unity(order):
    text = checked(f"sin(pi*k/{order})/(2 + cos(pi*k/{order}))", 3)
    assert "I" not in text and "(-1)^" not in text


@pytest.mark.parametrize(
    ("summand", "text"),
    [
        ("pi^k", "(pi^(n + 1) - 1)/(pi - 1)"),
        ("exp(k*x)", "(exp(n*x + x) - 1)/(exp(x) - 1)"),
        ("x^(2*k)", "(x^(2*n + 2) - 1)/((x - 1)*(x + 1))"),
        ("binomial(a + k, k)", "binomial(n + a + 1, n)"),
        ("(-1)^k*binomial(n, k)/(k + a)", "1/(a*binomial(n + a, n))"),
    ],
)
def test_powers_are_collected_and_binomials_come_before_gammas(summand, text):
    assert checked(summand) == text


def test_a_binomial_has_its_value_at_a_pole_of_gamma():
    answer = summation("binomial(a + k, k)", "k", 0, "n")
    assert answer.expression.subs(a=-4, n=2) == answer.subs(a=-4).subs(n=2) == 1 - 3 + 3
