"""The integers that a sum, an integral or an answer was given count wherever it is used."""

import pytest

from sage_redct import UnsupportedError, definite_integral, definite_sum, prove, series_coefficient, summation


def test_a_proof_has_the_integers_of_an_integral():
    arguments, value = ("cos(m*x)*exp(t*x)", ("x", 0, "2*pi")), "t*(exp(2*pi*t) - 1)/(t^2 + m^2)"
    assert prove(definite_integral(*arguments, integers=["m"]), value, "t")
    assert not prove(definite_integral(*arguments), value, "t")


def test_a_proof_has_the_integers_that_an_integral_needs():
    assert prove(definite_integral("2^n*x^m", ("x", -1, 1)), "2^n*(1 + cos(pi*m))/(m + 1)", "n")


@pytest.mark.parametrize("integers", [["m"], None])
def test_the_integers_of_a_sum_and_its_answers(integers):
    total = definite_sum("cos(2*pi*m)*k", ("k", 0, "n"), integers=integers)
    named = definite_sum("cos(2*pi*m)*k", ("k", 0, "n")).closed_form("n", integers=integers)
    for own in (total, named, summation("cos(2*pi*m)*k", "k", 0, "n", integers=integers)):
        assert bool(prove(own, "n*(n + 1)/2", "n")) == bool(own.satisfies("a(n) = a(n-1) + n")) == bool(integers)


def test_a_conjecture_that_holds_for_natural_numbers():
    arguments, text = ("binomial(n, k)*binomial(k, m)", ("k", 0, "n")), "(n + 1 - m)*a(n+1) = 2*(n + 1)*a(n)"
    assert definite_sum(*arguments).satisfies(text).assumptions == ["m is a natural number"]
    assert definite_sum(*arguments).recurrence("n").satisfies(text)
    assert not definite_sum(*arguments, integers=[]).satisfies(text)


def test_a_conjecture_that_fails_at_a_natural_number():
    assert definite_sum("rising_factorial(0, m)*k", ("k", 0, "n")).satisfies("a(n) = 0").assumptions


def test_a_series_is_not_refuted_between_the_integers():
    with pytest.raises(UnsupportedError, match="not decided for integers"):
        prove(definite_sum("cos(2*pi*m)*x^k/factorial(k)", ("k", 0, "oo"), integers=["m"]), "exp(x)", "x")
    assert not prove(definite_sum("cos(pi*m)*x^k/factorial(k)", ("k", 0, "oo"), integers=["m"]), "exp(x)", "x")


def test_a_value_for_the_last_integer_does_not_ask_for_the_generic_reading():
    total = definite_sum("binomial(k, m)*2^p", ("k", 0, "n"), integers=["p"]).subs(p=0)
    assert prove(total, "binomial(n + 1, m + 1)", "n")


def test_the_integers_of_an_integrand():
    inner = definite_sum("cos(m*x)", ("k", 1, 2), integers=["m"])
    assert str(definite_integral(inner, ("x", 0, "pi")).closed_form().integers) == "[m]"
    assert "m" in map(str, series_coefficient(inner, "x", 2).closed_form().integers)
