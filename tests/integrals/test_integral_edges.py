"""Integrals at the edges of the methods, where a careless answer is false."""

import operator
import pickle

import pytest
from mpmath import mp

from sage_redct import (
    LimitError,
    OpenSum,
    UnsupportedError,
    definite_integral,
    definite_sum,
    integration,
    prove,
    series_coefficient,
)
from sage_redct.api.integrals import definite_integral as module
from sage_redct.checks.comparison import DisagreementError
from sage_redct.formulas.formula import add, number
from sage_redct.formulas.parser import parse
from sage_redct.integrals import nesting, questions

# isort: split
from sage.symbolic.assumptions import assume, forget
from sage.symbolic.ring import SR


def close(value, true):
    return abs(complex(SR(value).n()) - true) < 1e-9


@pytest.mark.parametrize("integrand", ["abs(x - t)*exp(-x^2)", "arctan(1/(x - t))*exp(-x^2)"])
def test_a_moving_jump_has_no_equation_from_certificates(integrand):
    with pytest.raises(UnsupportedError, match="moves"):
        definite_integral(integrand, ("x", "-oo", "oo")).equations(["Dt"])


def test_a_removable_pole_may_move():
    assert definite_integral("sin(x - t)/(x - t)", ("x", "-oo", "oo")).equations(["Dt"])[0].rhs == 0


def test_a_root_of_a_parameter_is_not_continued():
    answer = integration("sqrt(t^2)*cos(t*x)*sqrt(1 - x^2)", "x", 0, 1)
    assert close(answer.subs(t=-2), mp.pi * mp.besselj(1, 2) / 2)


@pytest.mark.parametrize(
    ("integrand", "true"),
    [("bessel_J(3/2, x)*sin(x)/sqrt(x)", mp.sqrt(mp.pi / 8)), ("bessel_J(1/2, x)*cos(x)/sqrt(x)", mp.sqrt(mp.pi / 8))],
)
def test_equal_frequencies_do_not_give_a_limit_from_one_side(integrand, true):
    answer = integration(integrand, "x", 0, "oo")
    assert isinstance(answer, OpenSum) or close(answer.expression, true)


def test_a_variable_of_integration_is_no_integer():
    with pytest.raises(UnsupportedError, match="only known for integers y"):
        definite_integral("x^y", ("x", -1, 0), ("y", 0, 3)).closed_form()


@pytest.mark.parametrize("integrand", ["4^x - 2^(2*x) + exp(-x)", "(1 + (-1)^n)/(1 + x)", "(1 - (-1)^n)/(1 + x)"])
def test_a_divergence_that_may_cancel_is_not_claimed(integrand):
    with pytest.raises(UnsupportedError, match="cannot tell whether"):
        integration(integrand, "x", 0, "oo", integers=["n"] * ("n" in integrand))


def test_digits_of_a_modulus():
    with pytest.warns(UserWarning, match="not proved"):
        assert close(definite_integral("abs(exp(I*x) + 1)", ("x", 0, 1)).n(40), 4 * mp.sin(0.5))


def test_a_divergent_oscillation_has_no_digits():
    with pytest.raises(LimitError):
        definite_integral("sin(x)*tanh(x)", ("x", 0, "oo")).n(20)


def test_a_proof_shows_the_integral():
    text = str(prove(definite_integral("x^n/(1 + x)", ("x", 0, 1)), "(-1)^n*(log(2) + sum((-1)^k/k, k, 1, n))", "n"))
    assert "L = integrate(x^n/(1 + x), x, 0, 1)" in text and "integral_" not in text


def test_a_pole_in_a_lower_parameter_is_left_out():
    answer = integration("x^n*bessel_J(m, x)*exp(-x^2)", "x", 0, "oo", integers=["m", "n"])
    assert (str(answer.variable), answer.start) == ("m", 0)
    assert close(answer.subs(m=-1, n=2), -mp.exp(-0.25) / 4)


def test_a_binomial_at_negative_integers():
    total = definite_integral("binomial(n - 2, n)*x^n + 1", ("x", 0, 1))
    assert total.recurrence("n").start == 2
    assert [total.closed_form("n")(k) for k in range(3)] == [2, SR(1) / 2, 1]


def test_an_inner_condition_may_not_vanish_all_along_the_range():
    answer = definite_integral("(t*y + a)*x^(t*y + a - 1)", ("x", 0, 1), ("y", 0, 1)).closed_form()
    assert answer.expression == 1 and not all(bool(own.subs(t=0, a=0)) for own in answer.conditions)


def test_a_pole_near_the_centre_of_a_loop():
    assert series_coefficient("1/(1 - 1000*x)", "x", 2).closed_form() == 10**6


def test_an_assumption_does_not_reach_the_variable_of_integration():
    total = definite_integral("abs(x)*x^n*exp(x^3)/(3 + x)", ("x", -1, 1))
    assume(SR("x") < 0)
    try:
        value = total.recurrence("n")(0)
    finally:
        forget(SR("x") < 0)
    with pytest.warns(UserWarning, match="not proved"):
        assert close(definite_integral(value).n(40), mp.quad(lambda x: abs(x) * mp.exp(x**3) / (3 + x), [-1, 0, 1]))


def test_an_assumed_parity_is_refused():
    assume(SR("even_index"), "even")
    try:
        with pytest.raises(UnsupportedError, match="parity"):
            integration("x^even_index", "x", -1, 1)
    finally:
        forget(SR("even_index"), "even")


@pytest.mark.parametrize("integrand", ["x^n*exp(x^3)/(3 + x)", "exp(t*x^3)/(3 + x)"])
def test_a_disagreement_is_not_swallowed(integrand, monkeypatch):
    def disagree(*_):
        raise DisagreementError("withheld")

    for own in (module, questions):
        monkeypatch.setattr(own, "check_equation", disagree)
    with pytest.raises(DisagreementError):
        integration(integrand, "x", 0, 1)


def test_a_refusal_does_not_name_the_function_that_stands_for_an_integral():
    with pytest.raises(UnsupportedError, match="the limit of the integral is not decided"):
        definite_integral("x^n*exp(x^2)", ("x", 0, 1)).limit("n")


def test_a_refusal_names_the_change_of_variable_in_which_it_speaks():
    with pytest.raises(UnsupportedError, match=r"^with 2\*pi\*t for t, cannot find the zeros of cos\(2\*pi\*t\) \+ 2"):
        integration("1/(2 + cos(t))", "t", 0, "2*pi")
    with pytest.raises(UnsupportedError, match=r"^cannot find the zeros of cos\(t\) \+ 2"):
        integration("1/(2 + cos(t))", "t", 0, 1)


def _gamma_integral(exponent):
    return definite_integral(f"x^{exponent}*exp(-x)", ("x", 0, "oo"))


@pytest.mark.parametrize(
    "route",
    [
        lambda: _gamma_integral(2).closed_form(),
        lambda: _gamma_integral(2).n(),
        lambda: _gamma_integral(2).enclosure(),
        lambda: _gamma_integral(2).identify(),
        lambda: (_gamma_integral(2) + definite_integral("exp(x^3)/(3 + x)", ("x", 0, 1))).n(),
        lambda: prove(_gamma_integral(2), 3),
        lambda: prove(_gamma_integral("n"), "factorial(n) + 1", "n"),
        lambda: _gamma_integral("n").limit("n"),
        lambda: _gamma_integral("n").recurrence("n"),
        lambda: (_gamma_integral("n") ** 2).recurrence("n"),
        lambda: (_gamma_integral("n") ** 2).equations(),
    ],
)
def test_every_use_of_a_value_passes_the_net(route, monkeypatch):
    def wrong(parameters, node, right=nesting.integral_value):
        value = right(parameters, node)
        return None if value is None else add(value, number(1))

    for own in (nesting, questions):
        monkeypatch.setattr(own, "integral_value", wrong)
    with pytest.raises(DisagreementError):
        route()


@pytest.mark.parametrize(
    ("integrand", "value"),
    [
        ("exp(-x) + exp(-(x - 200)^2)", 1 + mp.sqrt(mp.pi)),
        ("exp(-x) + exp(-x/10^20)/10^20", 2),
        ("(sin(x) + sin(x/10^6))/x", mp.pi),
        ("sin(x)*cos(999999*x/10^6)/x", mp.pi / 2),
    ],
)
def test_the_net_lets_a_far_peak_or_a_slow_wave_through(integrand, value):
    assert close(integration(integrand, "x", 0, "oo").expression, value)


def test_quadrature_does_not_overlook_a_far_term():
    with pytest.raises(LimitError, match="does not settle"):
        definite_integral("exp(-x^3)/sqrt(x + x^4) + 200^3*exp(-(x - 200)^2)/(1 + x^3)", ("x", 0, "oo")).n(digits=8)
    with pytest.warns(UserWarning, match="not proved"):
        found = definite_integral("(exp(-x) + exp(-x^2))/sqrt(1 + x + x^3)", ("x", 0, "oo")).n(digits=10)
    assert close(found, mp.quad(lambda x: (mp.exp(-x) + mp.exp(-x * x)) / mp.sqrt(1 + x + x**3), [0, 1, 5, mp.inf]))


def test_a_zero_does_not_hide_a_pole_at_the_integers():
    total = definite_integral("bessel_J(2*n + 1, x)*bessel_J(0, x)", ("x", 0, "oo"), integers=["n"])
    assert prove(total, "(-1)^n/2", "n") and not prove(total, 0, "n")  # DLMF 10.22.57
    assert total.closed_form("n").expression.subs(n=3) == SR("-1/2")
    late = definite_integral("bessel_J(2*n, x)*bessel_J(11, x)", ("x", 0, "oo"), integers=["n"])
    assert late.closed_form("n").expression.subs(n=7) == SR("-1/2")


def test_a_recurrence_names_no_function_that_stands_in():
    total = definite_integral("x^n/(1 + x)", ("x", 0, 1))
    found = (total * total + 1).recurrence("n")
    assert "integral_" not in str(found)
    assert close(found(5), mp.quad(lambda x: x**5 / (1 + x), [0, 1]) ** 2 + 1)
    with pytest.raises(UnsupportedError, match="at n = m"):
        (total + definite_sum("1/k", ("k", "m", "n"))).recurrence("n")


@pytest.mark.parametrize("offset", [0, 1])
def test_a_recurrence_keeps_the_signs_that_were_assumed(offset):
    a, total = SR.symbol("a"), definite_integral("x^n*exp(-a^2*x^2)", ("x", 0, "oo"))
    total, true = total + offset if offset else total, mp.sqrt(mp.pi) / 32 + offset
    positive = total.recurrence("n")
    saved = pickle.dumps(positive)
    assume(a < 0)
    try:
        negative = total.recurrence("n")
        kept = [negative, negative.minimal(), pickle.loads(pickle.dumps(negative))]
        value = positive(2)
        with pytest.raises(UnsupportedError, match="assumptions exclude"):
            pickle.loads(saved)(2)
    finally:
        forget()
    assert close(value.subs(a=2), true) and close(pickle.loads(saved)(2).subs(a=2), true)
    for own in kept:
        assert close(own(2).subs(a=-2), true)
        assert close(own.minimal().initial_values[0].subs(a=-2), mp.sqrt(mp.pi) / 4 + offset)


def test_a_recurrence_keeps_nothing_of_a_later_assumption():
    a, found = SR.symbol("a"), definite_integral("x^n*abs(a)*exp(-x)", ("x", 0, "oo")).recurrence("n")
    both = [found, pickle.loads(pickle.dumps(found))]
    assume(a > 0)
    try:
        assert [own(3).subs(a=1) for own in both] == [6, 6]
    finally:
        forget()
    assert [own(3).subs(a=-1) for own in both] == [6, 6]


@pytest.mark.parametrize("combine", [operator.mul, operator.add])
def test_a_sum_takes_no_pole_at_even_integers_for_zero(combine):
    total = definite_integral("bessel_J(m, x)*bessel_J(9, x)*log(x)/x^2", ("x", 0, "oo"), integers=["m"])
    assume(SR.symbol("m") >= 0)
    try:
        found = combine(total, definite_sum("k", ("k", 0, "n"))).closed_form("n")
    except UnsupportedError:
        return
    finally:
        forget()
    # At m = 12 the integral is -1/1760, by the derivative of DLMF 10.22.57 in its exponent.
    assert found is None or close(found.subs(m=12, n=2), combine(-1 / 1760, 3))


def test_the_net_looks_at_the_least_integers(monkeypatch):
    monkeypatch.setattr(nesting, "integral_value", lambda *_: parse("factorial(n) + kronecker_delta(n, 0)"))
    with pytest.raises(DisagreementError):
        definite_integral("x^n*exp(-x)", ("x", 0, "oo")).closed_form("n")
