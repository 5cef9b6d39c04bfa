"""Closed forms, proofs and refutations."""

from fractions import Fraction

import pytest
from mp_values import cancel, mp, value

from sage_redct import UndefinedSumError, UnsupportedError, definite_sum, prove, summation

# isort: split
from sage.symbolic.ring import SR

POINT = {"a": Fraction(3, 7), "b": Fraction(5, 11), "x": Fraction(2, 13)}


@pytest.mark.parametrize(
    ("summand", "lower", "expected"),
    [
        ("k*factorial(k)", 1, "factorial(n + 1) - 1"),
        ("binomial(2*n, k)", 0, "(4^n + binomial(2*n, n))/2"),
        ("binomial(a, k)*binomial(b, n - k)", 0, "binomial(a + b, n)"),
        ("(-1)^k*binomial(a, k)", 0, "(-1)^n*binomial(a - 1, n)"),
        ("binomial(n, 2*k)*2^k", 0, "((1 + sqrt(2))^n + (1 - sqrt(2))^n)/2"),
        ("binomial(n, 3*k)", 0, "(2^n + 2*cos(pi*n/3))/3"),
        ("binomial(n, k)*fibonacci(k)", 0, "fibonacci(2*n)"),
        ("1/(2*k + 1)", 0, "harmonic_number(2*n + 1) - harmonic_number(n)/2"),
        ("1/k^5", 1, "harmonic_number(n, 5)"),
        ("harmonic_number(k)/k", 1, "(harmonic_number(n, 2) + harmonic_number(n)^2)/2"),
        ("k*harmonic_number(k)^2", 1, None),
        ("(-1)^k/k", 1, None),
        ("1/(3*k + 1)", 0, None),
        ("1/(k + a)^2", 0, None),
        ("floor(k/2)", 0, None),
        ("sin(k*x)", 0, None),
        ("binomial(n, k)*cos(k*x)", 0, None),
        ("binomial(n, 4*k + 1)*(k + 1)", 0, None),
        ("fibonacci(k)*fibonacci(n - k)", 0, None),
        ("fibonacci(k)^3*2^k", 0, None),
        ("binomial(n, 2*k)*x^k", 0, None),
        ("(-1)^k*binomial(n, k)^2", 0, None),
        ("(-1)^k*binomial(n, k)^3", 0, None),
    ],
)
def test_summation(summand, lower, expected):
    answer = summation(summand, "k", lower, "n")
    assert expected is None or repr(answer) == f"{expected}  for n >= 0"
    for n in range(answer.start, 10):
        terms = [value(summand, POINT | {"n": n, "k": k}) for k in range(lower, n + 1)]
        assert cancel([*terms, -value(answer.expression.subs({SR.var("n"): n}), POINT)])


def test_summation_of_other_ranges():
    assert summation("binomial(n, k)^3", "k", 0, "n").recurrence(4) == 346
    assert summation("k^2", "k", 1, 10).expression == 385
    assert summation("k", "k", 0, 10**12).expression == 10**12 * (10**12 + 1) // 2
    assert summation("k/2^k", "k", 0, "oo").expression == 2
    assert repr(summation("binomial(k, m)", "k", "m", "n")) == "binomial(n + 1, m + 1)  for n >= m, m >= 0"
    assert [str(equation.operator) for equation in summation("x^k/factorial(k)", "k", 0, "oo").equations] == ["Dx - 1"]
    assert [str(condition) for condition in summation("x^k", "k", 0, "oo").conditions] == ["abs(x) < 1"]


def test_closed_form_at_integer_parameters():
    form = summation("binomial(a, k)*binomial(b, n - k)", "k", 0, "n")
    assert form.expression.subs(a=3, b=4, n=5) == mp.binomial(7, 5)


@pytest.mark.parametrize(
    ("left", "right", "counterexample"),
    [
        ("sum(binomial(n, k), k, 0, n)", "2^n", None),
        ("sum(binomial(n, k), k, 0, n)", "2^n + binomial(n, 1000)", 1000),
        ("sum(binomial(n, k), k, 0, n)", "2^n + binomial(0, n - 77)", 77),
        ("sum(binomial(n, k), k, 0, 30)", "2^n", 31),
        ("sum((2*k - 17)*binomial(n, k), k, 0, n)", "(n - 17)*2^n", None),
        # Both sides satisfy one recurrence of order 1, which does not link n = 17 to n = 18.
        ("sum((2*k - 17)*binomial(n, k), k, 0, n)", "(n - 17)*2^n*(1 + binomial(n - 18, n - 18))", 18),
        ("sum((-1)^k*binomial(n, k), k, 0, n)", "0", 0),
        ("sum(k^3, k, 1, n)", "sum(k, k, 1, n)^2", None),
        ("sum(binomial(n, k), k, 0, n)*sum(binomial(n, k)*2^k, k, 0, n)", "6^n", None),
        (
            "sum(sum(binomial(n, k)*binomial(n + k, k)*binomial(k, j)^3, j, 0, k), k, 0, n)",
            "sum(binomial(n, k)^2*binomial(n + k, k)^2, k, 0, n)",
            None,
        ),
        ("sum(binomial(n, k)^3, k, 0, n)", "sum(binomial(n, k)^2*binomial(2*k, n), k, 0, n)", None),
        ("fibonacci(n + 1)*fibonacci(n - 1) - fibonacci(n)^2", "(-1)^n", None),
        ("sum(binomial(n, k)*hermite(k, x)*(2*y)^(n - k), k, 0, n)", "hermite(n, x + y)", None),
        ("sum(binomial(n, k)*hermite(k, x)*y^(n - k), k, 0, n)", "hermite(n, x + y)", 1),
        ("sum(binomial(n, 2*k)*2^k, k, 0, n)", "((1 + sqrt(2))^n + (1 - sqrt(2))^n)/2", None),
        ("sum(binomial(n, 4*k + 1), k, 0, n)", "2^(n - 2) + 2^(n/2)*sin(pi*n/4)/2 - 0^n/4", None),
    ],
)
def test_sequences(left, right, counterexample):
    verdict = prove(left, right, "n")
    assert (bool(verdict), verdict.counterexample) == (counterexample is None, counterexample)


def test_start():
    total = definite_sum("(-1)^k*binomial(n, k)*harmonic_number(k)", ("k", 0, "n"))
    assert prove(total, "-1/n", "n", start=1)
    with pytest.raises(UndefinedSumError, match="start="):
        prove(total, "-1/n", "n")
    assert prove(definite_sum("1", ("k", 1, "n")), "n", "n", start=-2).counterexample == -2


def test_another_symbol_in_the_bounds():
    verdict = prove("sum(binomial(k, m), k, m, n)", "binomial(n + 1, m + 1)", "n")
    assert (bool(verdict), verdict.assumptions) == (True, ["n >= m", "m >= 0"])
    # True for all large m only.
    assert prove("sum(1, k, m, n)", "n - m + 1 + binomial(100, n)", "n").counterexample == 0


def test_generic_parameter_of_a_series():
    assert summation("gamma(a - k)*x^k/factorial(k)", "k", 0, "oo").equations


def test_proof_shows_its_parts():
    verdict = prove(definite_sum("binomial(2*n, k)", ("k", 0, "n")), "(4^n + binomial(2*n, n))/2", "n")
    text = verdict.proof()
    assert all(part in text for part in ("(Sn - 4) F = G(k + 1) - G(k)", "Both sides satisfy", "L(1) = R(1) = 3"))
    assert verdict.proof("latex").startswith(r"\begin{array}")


@pytest.mark.parametrize(
    ("left", "right", "counterexample", "assumes"),
    [
        ("bessel_J(0, x)^2 + 2*sum(bessel_J(k, x)^2, k, 1, oo)", "1", None, False),
        ("bessel_J(0, x)^2 + 3*sum(bessel_J(k, x)^2, k, 1, oo)", "1", 2, False),
        (
            "sum(hermite(k, a)*hermite(k, b)*(x/2)^k/factorial(k), k, 0, oo)",
            "exp((2*a*b*x - (a^2 + b^2)*x^2)/(1 - x^2))/sqrt(1 - x^2)",
            None,
            True,
        ),
        ("sum(bessel_J(k, x)*t^k, k, -oo, oo)", "exp(x*(t - 1/t)/2)", None, False),
        ("sum(catalan_number(k)*x^k, k, 0, oo)", "(1 - sqrt(1 - 4*x))/(2*x)", None, True),
        ("sum(spherical_bessel_J(k, x)^2, k, 0, oo)", "sin_integral(2*x)/(2*x)", None, False),
        ("sum(x^k/factorial(k), k, 0, oo)", "exp(x) + x^25", 25, False),
        ("sum(x^k/factorial(k), k, 0, oo)", "exp(x) + bessel_J(9, x)/x^3", 6, False),
        ("sum(x^k/factorial(k), k, 0, oo)", "exp(x) + 1/x", -1, False),
    ],
)
def test_series(left, right, counterexample, assumes):
    verdict = prove(left, right, "x")
    assert (bool(verdict), verdict.counterexample, bool(verdict.assumptions)) == (
        counterexample is None,
        counterexample,
        assumes,
    )


@pytest.mark.parametrize(
    ("left", "right"),
    [
        # All Taylor coefficients that could be compared agree, and the sides differ.
        ("sum(x^k/factorial(k), k, 0, oo) + x*bessel_K(1/3, x)", "exp(x)"),
        ("sum(x^k/factorial(k), k, 0, oo) + exp(-1/x^2)", "exp(x)"),
        ("sum(x^(k + 1/2), k, 1, oo)", "0"),
        # 0 lies on a branch cut, and the sides agree on one side of it only.
        ("I*sum(binomial(1/2, k)*(-I*x)^k, k, 0, oo)", "sqrt(-1 + I*x)"),
        ("sum((-1)^k*x^(2*k + 1)/(2*k + 1), k, 0, oo)", "arccot(0) - arccot(x)"),
        ("sum(hermite(k, x)/factorial(k), k, 0, oo)", "exp(2*x - 1)"),
    ],
)
def test_series_that_cannot_be_decided_at_zero(left, right):
    with pytest.raises(UnsupportedError, match="0"):
        prove(left, right, "x")


def test_a_proof_on_series_says_where_they_converge():
    verdict = prove(definite_sum("x^k", ("k", 0, "oo")), "1/(1 - x)", "x")
    assert verdict and verdict.assumptions == ["abs(x) < 1"]
    assert "assumes" not in verdict.proof()


def test_a_large_certificate_gives_way_to_the_stretches(monkeypatch):
    def proof():
        return prove("sum(binomial(n, k)^2, k, 0, n)", "binomial(2*n, n)", "n").proof("text")

    assert "The summand F" in proof()
    monkeypatch.setattr("sage_redct.proofs.steps._LARGEST_DAG", 0)
    assert "The summand F" not in proof() and "G(k + 1) - G(k)" in proof()
