"""Verdicts under Sage's assumptions: no counterexample that they exclude, and none of them used in silence."""

import pytest
from sage.all import SR, assuming

from sage_redct import RedctError, UnsupportedError, definite_sum, prove

n, m, x = SR.var("n m x")


@pytest.mark.parametrize(
    ("facts", "left", "right", "assumptions"),
    [
        ([m != 0], "n*sum((-1)^k*binomial(m, k), k, 0, m)", "0", ["m != 0"]),
        ([m > n], "sum(binomial(n, k), k, 0, m)", "2^n", ["n <= m - 1", "m >= 0"]),
        ([m < 0], "sum(abs(k - m), k, 0, n)", "(n - 2*m)*(n + 1)/2", ["m <= -1"]),
        ([x > 0], "sum(sqrt(x^2)*(sin(k^2) - sin((k - 1)^2)), k, 1, n)", "x*sin(n^2)", ["x > 0"]),
    ],
)
def test_true_where_it_is_assumed(facts, left, right, assumptions):
    with assuming(*facts):
        verdict = prove(left, right, "n", integers=["m"] if "abs" in left else None)
    assert verdict and verdict.assumptions == assumptions


@pytest.mark.parametrize(
    ("facts", "left", "right", "variable"),
    [
        ([x == 1], "sum(x^k, k, 0, n)", "n + 1", "n"),
        ([m == 1], "sum(x^k/k!, k, 0, oo)", "exp(m*x)", "x"),
        ([n > x, x > 3], "x*sum((-1)^k*binomial(n, k), k, 0, n)", "0", "n"),
        ([m, "integer", m > 0, m < 3], "(m - 1)*(m - 2)*sum(k, k, 0, n)", "0", "n"),
        ([m, "even"], "sum((-1)^k, k, 0, m + 2*n)", "1", "n"),
        ([m, "even"], "sum(k, k, 0, n) + kronecker_delta(m, 1)", "n*(n + 1)/2", "n"),
        ([m < 5, m > -5], "sum(k, k, m, n)", "(n - m + 1)*(n + m)/2 + binomial(m + 5, 11)", "n"),
        ([n < 5], "sum(k, k, m, n)", "(n - m + 1)*(n + m)/2 + kronecker_delta(n, m)*max(m - 9, 0)", "n"),
        ([n > 0], "sum(binomial(n + k, k)/2^k, k, 0, oo)", "2^(n + 1) + kronecker_delta(n, 0)", "n"),
    ],
)
def test_no_counterexample_that_is_excluded(facts, left, right, variable):
    declared, relations = (facts[:2], facts[2:]) if isinstance([*facts, None][1], str) else ([], facts)
    with assuming(*declared), assuming(*relations):
        try:
            verdict = prove(left, right, variable)
        except UnsupportedError as refusal:
            assert "assum" in str(refusal)
        else:
            assert verdict


def test_counterexamples_that_are_allowed():
    with assuming(m, "even"):
        assert "m = 2" in str(prove("sum(k, k, 0, n) + binomial(0, m - 1) + binomial(0, m - 2)", "n*(n + 1)/2", "n"))
    with assuming(m > 0):
        assert prove("sum(k, k, m, n)", "(n - m + 1)*(n + m)/2 + binomial(m, 9)", "n").counterexample == m
    with assuming(m, "integer"), assuming(m > 0, m < 4):
        assert prove("(m - 1)*(m - 2)*sum(k, k, 0, n)", "0", "n").counterexample == 1


def test_a_recurrence_under_an_equation():
    with assuming(x == 1), pytest.raises(UnsupportedError, match="x == 1"):
        definite_sum("x^k", ("k", 0, "n")).satisfies("a(n + 1) = a(n) + 1")


def test_a_series_beside_a_natural_number():
    left = "binomial(0, m + 1)*sum(binomial(n + k, k)/2^k, k, 0, oo)"
    assert prove(left, "0", "n").assumptions == ["m is a natural number"]
    assert not prove(left, "0", "n", integers=[])
    assert prove(left, "1", "n").counterexample == 0


@pytest.mark.parametrize("right", ["sin(n^2)*(n - 3)/(n - 3)", "sin(n^2) + log(n - 30) - log(n - 30)"])
def test_the_value_of_a_telescoping_sum_must_be_defined(right):
    with pytest.raises(RedctError):
        prove("sum(sin(k^2) - sin((k - 1)^2), k, 1, n)", right, "n")


def test_an_equation_that_leaves_no_sample_point():
    with assuming(m == 1):
        assert prove("sum(q^k*q_binomial(k, m, q), k, 0, n)", "q^m*q_binomial(n + 1, m + 1, q)", "n", integers=["m"])
