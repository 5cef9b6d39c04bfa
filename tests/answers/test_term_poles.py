"""No value is claimed at integers, or given at special values, where a term has none."""

import pytest

from sage_redct import RedctError, UndefinedSumError, UnsupportedError, definite_sum, prove, summation

# isort: split
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

n, m, q, a = SR.var("n m q a")
BASE = QQ((2, 3))


def difference(term):
    return f"{term.replace('K', '(k + 1)')} - {term.replace('K', 'k')}"


def is_claimed(answer, point):
    relations = [*answer.conditions, *([] if answer.variable is None else [answer.variable >= answer.start])]
    return m in answer.integers and all(own.subs(point) for own in relations)


@pytest.mark.parametrize(
    ("term", "lower", "upper", "value", "last"),
    [
        (difference("1/(2*K + m + 1)"), -2, "n", -3, 3),
        (difference("binomial(K, m)/(K + m + 2)"), 0, "n", -3, 3),
        (difference("1/((K*m - 2)*(2*K + m - 1))"), 0, "n", 2, 3),
        (difference("q_pochhammer(-2, q^(K + m), q)/m^K"), 0, "2*n", -3, 4),
        (difference("1/q_int(K + 1, m)"), 0, "n", -1, 1),
        (difference("q_binomial(m, K - 1, q)"), 0, "n", -2, 2),
        ("gamma(k + 7 - m)/factorial(k)", 0, "n", 8, 5),
        ("gamma(k + 7 - m)/factorial(k)", 0, "2^m", 8, 0),
    ],
)
def test_declared_integers_keep_clear_of_poles(term, lower, upper, value, last):
    answer = summation(term, "k", lower, upper, integers=[m])
    forms = [answer, *answer.cases] if hasattr(answer, "cases") else []
    assert not any(is_claimed(form, {m: value, n: last}) for form in forms)


def test_integers_without_poles_stay_claimed():
    answer = summation("gamma(k + 7 - m)/factorial(k)", "k", 0, "n", integers=[m])
    assert is_claimed(answer, {m: 4, n: 2})
    assert answer.expression.subs({m: 4, n: 2}) == 2 + 6 + 12


@pytest.mark.parametrize(
    ("term", "lower", "upper", "point"),
    [
        (difference("q_pochhammer(-2, a*q^K, q)"), 0, "n", {q: BASE, a: BASE**-2, n: 4}),
        ("q^k*q_pochhammer(k - m, a, q)/q_pochhammer(k, q, q)", 0, "n", {q: BASE, a: BASE**2, m: 3, n: 1}),
        (difference("q_pochhammer(K - 1, a, q)"), 0, "n", {q: 0, a: 5, n: 4}),
        (difference("q_binomial(m, K, q)"), -2, "n", {q: BASE, m: -1, n: 2}),
        (difference("1/(a*K - a*m)"), 0, "n", {m: 3}),
        (difference("1/(a*K + K - m)"), 0, "n", {m: 3 * a + 3}),
        (difference("1/(a*q^K - m)"), 0, "n", {m: a * q**3}),
        (difference("1/(a*q^K - m)"), 0, "oo", {m: a * q**3}),
        (difference("1/sin(a*K - a*m)"), 0, "n", {m: 3}),
        (difference("log(a*K - a*m)"), 0, "n", {m: 3}),
    ],
)
def test_special_values_at_which_a_term_has_a_pole(term, lower, upper, point):
    answer = summation(term, "k", lower, upper)
    with pytest.raises(RedctError):
        answer.subs(point)


def test_other_values_keep_the_formula():
    answer = summation(difference("1/(a*K + m)"), "k", 0, "n").subs(m=1)
    assert answer.expression.subs({a: 2, n: 1}) == QQ((1, 5)) - 1


def test_reciprocal_q_factorial_at_the_base_zero():
    assert summation("1/q_factorial(k - 1, q)", "k", 0, 3).subs(q=0) == 3


def test_undefined_q_series_has_no_proof():
    def telescoping(sign):
        return definite_sum(f"q^k/((1 - q^(k {sign} n))*(1 - q^(k {sign} n + 1)))", ("k", 0, "oo"))

    assert prove(telescoping("+"), "1/((q - 1)*(q^n - 1))", n, start=1).assumptions == ["abs(q) < 1"]
    with pytest.raises((UndefinedSumError, UnsupportedError)):
        prove(telescoping("-"), "-q^n/((q - 1)*(q^n - 1))", n, start=1)


def test_no_proof_whose_conditions_exclude_its_start():
    with pytest.raises(UnsupportedError, match="n <= -1"):
        prove(definite_sum("1/((k - n)*(k - n + 1))", ("k", 0, "oo")), "-1/n", n, start=1)


@pytest.mark.parametrize("term", ["x^k/(k - m)", "x^k/(1 - q^(k - m))"])
def test_equations_keep_clear_of_poles(term):
    assert "m <= -2" in map(str, definite_sum(term, ("k", 0, "oo"), integers=[m]).equations().conditions)


def test_q_series_in_an_integer():
    assert "m <= -1" in map(str, summation(difference("1/(1 - q^(K - m))"), "k", 0, "oo", integers=[m]).conditions)


def test_proof_in_a_continuous_variable_keeps_clear_of_integers():
    poles = definite_sum(difference("x^K/(K - m)"), ("k", 0, "oo"))
    assert "m <= -1" in prove(poles, "1/m", "x", integers=[m]).assumptions
    # At m = -1 each term is 0.
    row = definite_sum("binomial(k + m, m)*x^k", ("k", 0, "oo"))
    assert "m not a negative integer" in prove(row, "1/(1 - x)^(m + 1)", "x", integers=[m]).assumptions
    # At m = 0 this is the geometric series.
    jumping = definite_sum("binomial(m - k, m)*x^k", ("k", 0, "oo"))
    assert prove(jumping, 1, "x", integers=[])
    for integers in (None, [m]):
        with pytest.raises(UnsupportedError):
            prove(jumping, 1, "x", integers=integers)


def test_no_refutation_by_a_coefficient_that_jumps():
    """Both binomials are 1 at m = 0, and 0 at the other natural numbers."""
    with pytest.raises(UnsupportedError):
        prove(definite_sum("binomial(m - 1, m)*x^k/factorial(k)", ("k", 0, "oo")), "binomial(0, m)*exp(x)", "x")


def test_recurrence_and_limit_keep_clear_of_jumps():
    """For a generic m only the first term is not 0. At m = 0 each is 1."""
    total = definite_sum("binomial(m - k, m)", ("k", 0, "n"))
    assert not all(own.subs({m: 0, n: 3}) for own in total.recurrence(n).conditions)
    assert not all(own.subs({m: 2, n: 2}) for own in total.recurrence(n).homogeneous().conditions)
    assert total.recurrence(n, integers=[]).conditions == []
    with pytest.raises(UnsupportedError, match="special values of m"):
        total.limit(n)


def test_q_series_keeps_clear_of_jumps():
    """The sum is 1 at m = 0."""
    answer = summation("(q^(k^2) - q^((k + 1)^2))*binomial(m - 1, m)", "k", 0, "oo", integers=[m])
    assert not is_claimed(answer, {m: 0, q: BASE})
    assert answer.subs(m=0) == 1


def test_no_formula_is_claimed_for_no_integers():
    with pytest.raises(UnsupportedError, match="poles at some integer m"):
        summation("1/binomial(k, m)", "k", 1, "n", integers=["m"])
