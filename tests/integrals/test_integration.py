"""Closed forms, equations and refusals of integrals. The values are compared with mpmath's quadrature."""

import random
from fractions import Fraction

import pytest
from mpmath import mp
from random_integrals import differ, holds, number, outcome, quadrature

from sage_redct import (
    ClosedForm,
    InputError,
    OpenSum,
    UndefinedSumError,
    UnsupportedError,
    creative_telescoping,
    definite_integral,
    integration,
    prove,
    series_coefficient,
    summation,
)
from sage_redct.checks.comparison import DisagreementError
from sage_redct.formulas.parser import parse
from sage_redct.integrals.net import check_value

# isort: split
from sage.misc.persist import dumps, loads
from sage.symbolic.assumptions import assume, forget
from sage.symbolic.ring import SR

a, m, n, t = SR.var("a m n t")
POINT = {
    "a": Fraction(4, 3),
    "p": Fraction(5, 4),
    "t": Fraction(7, 4),
    "s": Fraction(2, 3),
    "n": Fraction(3),
    "m": Fraction(1),
}


@pytest.fixture(autouse=True)
def digits():
    with mp.workdps(20):
        yield


def is_claimed(answer, point):
    bound = [] if answer.variable is None else [answer.variable >= answer.start]
    return all(holds(condition, point) for condition in (*answer.conditions, *bound))


@pytest.mark.parametrize(
    "case",
    [
        ("x^a*(1 - x)^n*log(x)", "0", "1"),
        ("(x^a - x^n)/(1 - x)", "0", "1"),
        ("(exp(-p*x) - cos(x)*exp(-t*x))/x", "0", "oo"),
        ("x^(a - 1)*exp(-p*x - t/x)", "0", "oo"),
        ("log(1 + t^2*x^2)/(1 + x^2)", "0", "oo"),
        ("x^a*legendre_P(n, x)", "0", "1"),
        ("legendre_P(n, x)*exp(t*x)", "-1", "1"),
        ("x^n*exp(-p*x^2)", "-oo", "oo"),
        ("hermite(n, x)*exp(-(x - t)^2)", "-oo", "oo"),
        ("1/(x^2 + s*x + 1)^(n + 1)", "-oo", "oo"),
        ("bessel_J(0, x)*bessel_J(0, t - x)", "0", "t"),
        ("x^n*exp(-x)", "s", "oo"),
        ("(x + 2)/((x + t)*(x^2 + x + 1))", "2", "1/2"),
        ("x^a*arcsin(x)", "0", "1"),
        ("abs(x)*exp(t*x)", "-1", "1"),
        ("log(x)/(x^2 - 1)", "0", "oo"),
    ],
)
def test_values(case):
    answer = integration(case[0], "x", *case[1:])
    assert isinstance(answer, ClosedForm) and is_claimed(answer, POINT)
    assert not differ(number(answer.expression, POINT), quadrature(case, POINT))


def test_some_random_integrals():
    verdicts = [outcome(seed)[1] for seed in random.Random(0).sample(range(100), 6)]
    assert "closed form" in verdicts and not any(verdict.startswith("FALSE") for verdict in verdicts)


@pytest.mark.parametrize(
    ("integrand", "lower", "upper", "place"),
    [
        ("exp(x)/(3*x - 1)", 0, 1, "x = 1/3"),
        ("1/(x^2 - 2)", 0, 2, "x = 1.414"),
        ("exp(-t*x)/x", 0, "oo", "x = 0"),
        ("sin(x)", "-oo", 0, "x = -oo"),
        ("bessel_J(0, x)^2", 1, "oo", "x = oo"),
        ("x^n/(t - x)", 0, "t", "x = t"),
        ("x^a", 0, "oo", "x = "),
    ],
)
def test_divergence_names_the_point(integrand, lower, upper, place):
    with pytest.raises(UndefinedSumError, match=f"diverges at {place}"):
        integration(integrand, "x", lower, upper)


def test_divergences_do_not_cancel_between_integrals():
    left, right = (definite_integral(f"exp(-{rate}*x)/x", ("x", 0, "oo")) for rate in "at")
    with pytest.raises(UndefinedSumError):
        (left - right).equations(["Dt"])


def test_conditions():
    answer = integration("cos(t*x)/(1 + x^2)", "x", 0, "oo")
    assert list(map(str, answer.conditions)) == ["t > 0"] and answer.subs(t=-1) == answer.subs(t=1)
    assert not integration("exp(t*x - x^2)", "x", "-oo", "oo").conditions
    assume(t < 0)
    try:
        assert str(integration("exp(-t^2*x^2)", "x", 0, "oo").expression) == "-1/2*sqrt(pi)/t"
    finally:
        forget(t < 0)


def test_integers_below_zero():
    answer = integration("x^(2*n + 4)*exp(-x^2)", "x", "-oo", "oo")
    assert answer.start == -2 and answer.expression.subs(n=-2) == SR("sqrt(pi)")


def test_a_pole_of_the_formula_is_not_claimed():
    answer = integration("x^a*airy_ai(x)^2", "x", 0, "oo")
    assert abs(answer.subs(a=1).n() - mp.quad(lambda x: x * mp.airyai(x) ** 2, [0, 2, 9])) < 1e-10


def test_a_series_that_starts_at_a_symbolic_power():
    case = ("bessel_J(n, t*x)*chebyshev_U(n, x)*sqrt(1 - x^2)", "0", "1")
    answer = integration(case[0], "x", *case[1:])
    assert isinstance(answer, OpenSum) or not differ(number(answer.expression, POINT), quadrature(case, POINT))


def test_the_diagonal():
    answer = integration("chebyshev_U(m, x)*chebyshev_U(n, x)*sqrt(1 - x^2)", "x", -1, 1)
    assert not is_claimed(answer, {"m": Fraction(2), "n": Fraction(2)})
    assert (answer(m=2, n=3), str(answer(m=2, n=2))) == (0, "1/2*pi")
    assert str(integration("chebyshev_T(n, x)^2/sqrt(1 - x^2)", "x", -1, 1)(0)) == "pi"


@pytest.mark.parametrize(
    ("integrand", "upper", "operator", "rhs"),
    [
        ("x^n/(1 + x^2)", 1, "Sn", "1/(n + 1)"),
        ("exp(-t*x)/(1 + x^2)", "oo", "Dt", "1/t"),
        ("exp(x^2)", "t", "Dt", "e^(t^2)"),
        ("sin(t*x)/(1 + x^2)", "oo", "Dt", "-1/t"),
    ],
)
def test_right_hand_sides(integrand, upper, operator, rhs):
    (equation,) = definite_integral(integrand, ("x", 0, upper)).equations([operator])
    assert equation.rhs / equation.operator.coefficients()[max(equation.operator.coefficients())] == SR(rhs)


def test_recurrence_with_values_that_stay_integrals():
    recurrence = definite_integral("x^n*exp(x^2)/(2 + x)", ("x", 0, 1)).recurrence("n")
    assert "integrate" in str(recurrence.initial_values[0])
    assert str(loads(dumps(recurrence))) == str(recurrence)
    true = mp.quad(lambda x: x**5 * mp.exp(x * x) / (2 + x), [0, 1])
    assert abs(definite_integral(recurrence(5)).n() - true) < 1e-12


def test_sums_and_integrals_inside_each_other():
    assert integration("sum(binomial(n, k)*x^k, k, 0, n)", "x", 0, 1)(3) == SR(15) / 4
    assert summation("integrate(x^k*(1 - x)^(n - k), x, 0, 1)*binomial(n, k)", "k", 0, "n").expression == 1
    assert integration("sum(binomial(k - 3, k - 2)*x^k, k, 0, n)", "x", 0, 1)(3) == SR(1) / 3
    assert integration("exp(-3*x)*sum(x^k/factorial(k), k, 0, oo)", "x", 0, "oo") == SR(1) / 2
    assert definite_integral("x*exp(-x*y - x)", ("y", 0, "oo"), ("x", 0, "oo")).closed_form() == 1
    with pytest.raises(UnsupportedError, match="converge all along"):
        integration("sum(x^k, k, 0, oo)", "x", -2, 0)


def test_series_coefficients():
    assert series_coefficient("1/(1 - x - x^2)", "x", "n").closed_form("n")(10) == 89
    assert series_coefficient("(1 + x + x^2)^n", "x", "n").recurrence("n")(6) == 141
    assert series_coefficient("exp(x)/sin(x)^3", "x", -1).closed_form() == 1
    with pytest.raises(UnsupportedError, match="no Laurent series"):
        series_coefficient("sqrt(x)", "x", "n").recurrence("n")


def test_proofs_and_asymptotics():
    total, right = definite_integral("x^n/(1 + x)", ("x", 0, 1)), "(-1)^n*(log(2) + sum((-1)^k/k, k, 1, n))"
    assert prove(total, right, "n") and prove(total, right + " + binomial(n, 4)", "n").counterexample == 4
    verdict = prove(definite_integral("exp(-t*x)*sin(x)/x", ("x", 0, "oo")), "arctan(1/t)", "t")
    assert verdict and verdict.assumptions == ["t > 0"]
    assert not prove(definite_integral("exp(-t*x)", ("x", 0, "oo")), "1/t^2", "t")
    assert "sqrt(pi)" in str(definite_integral("(1 - x^2)^n", ("x", 0, 1)).asymptotics("n").expression)


def test_digits_say_whether_they_are_proved(recwarn):
    assert abs(definite_integral("exp(sin(x))", ("x", 0, 1)).n() - mp.quad(lambda x: mp.exp(mp.sin(x)), [0, 1])) < 1e-15
    assert not recwarn.list
    with pytest.warns(UserWarning, match="not proved"):
        assert abs(definite_integral("x^x", ("x", 0, 1)).n() - mp.nsum(lambda k: -((-k) ** -k), [1, 30])) < 1e-15


def test_the_net_catches_a_wrong_value():
    problem = parse("integrate(x^a*exp(-x), x, 0, oo)")
    assert check_value(problem, parse("gamma(a + 1)"), POINT, "the value")
    with pytest.raises(DisagreementError):
        check_value(problem, parse("gamma(a + 1)*1001/1000"), POINT, "the value")


def test_certificates_at_points():
    (G,) = creative_telescoping("exp(-t*x)*sin(x)/x", "Dx", ["Dt"]).certificates
    for point in (0, SR(1) / 2):
        value = G.series(point, 6).truncate() - G.expression()
        assert abs(value.subs(x=point + SR(1) / 1000, t=2).n(200)) < 1e-16
    with pytest.raises(UnsupportedError, match="Laurent series"):
        creative_telescoping("x^n*exp(-x)", "Dx", ["Sn"]).certificates[0].at(0)


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: integration("sqrt(x)", "x", -1, 1), UnsupportedError, "branch cut"),
        (lambda: integration("legendre_P(n, x)^2", "x", -1, 1, integers=[]), UnsupportedError, "natural number"),
        (lambda: integration("gamma(x)", "x", 1, 2), UnsupportedError, "analytic"),
        (lambda: definite_integral("x", ("x", 0, "x")), InputError, "bounds of x"),
        (lambda: definite_integral("x", ("x", 0)), InputError, "triple"),
        (lambda: definite_integral("x^n", ("x", 0, 1)).n(), InputError, "give n a value"),
        (lambda: definite_integral("x^n", ("x", 0, 1)).equations(["Dx"]), InputError, "Dx"),
    ],
)
def test_refusals(call, error, words):
    with pytest.raises(error, match=words):
        call()
