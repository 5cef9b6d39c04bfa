"""A formula for generic symbols is not claimed for all integers if a term has a pole at some."""

import pytest

from sage_redct import RedctError, UndefinedSumError, definite_sum, summation


@pytest.mark.parametrize("term", ["(2*k + 1)/((k^2 - m)*((k + 1)^2 - m))", "2^k/((2^k - m)*(2^(k + 1) - m))"])
def test_a_pole_on_a_curve(term):
    answer = summation(term, "k", 0, "n", integers=["m"])
    assert "m" not in map(str, answer.integers) and "generic m" in str(answer)
    with pytest.raises(UndefinedSumError):
        answer.subs(m=4)
    assert answer.subs(m=3, n=4) == summation(term.replace("m", "3"), "k", 0, 4).expression


def test_a_denominator_with_no_integer_zero():
    answer = summation("(2*k + 1)/((k^2 + m^2 + 1)*((k + 1)^2 + m^2 + 1))", "k", 0, "n", integers=["m"])
    assert "m" in map(str, answer.integers) and not answer.notes


@pytest.mark.parametrize(
    ("function", "value"),
    [("tan((k)*x)", "pi/4"), ("cot((k)*x)", "pi/3"), ("zeta((k) + x)", -2), ("Ei((k) + x)", -3), ("arctanh(x/(k))", 3)],
)
def test_a_value_that_brings_an_inner_term_to_a_pole(function, value):
    answer = summation(f"{function.replace('(k)', '(k + 1)')} - {function}", "k", 1, "n")
    with pytest.raises(RedctError):
        answer.subs(x=value, n=4)
    point = {"x": "1/7", "n": 4}
    assert abs(complex(answer.subs(point)) - complex(answer.sum.subs(point).n())) < 1e-9


def test_a_recurrence_for_named_integers_is_not_the_generic_one():
    with pytest.raises(RedctError):
        definite_sum("1/((k - m^2 - 30)*(k - m^2 - 29))", ("k", 0, "n"), integers=["m"]).recurrence("n")


@pytest.mark.parametrize(("upper", "integers"), [("m", ["n"]), ("2^n", None)])
def test_no_claim_is_made_that_excludes_all_integers(upper, integers):
    with pytest.raises(RedctError, match="no integer"):
        summation("binomial(k, n^2)", "k", 0, upper, integers=integers)
