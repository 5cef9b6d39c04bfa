"""The net passes what is true, and catches planted faults."""

import pytest

from sage_redct import definite_sum, ore_operator
from sage_redct.checks.comparison import DisagreementError
from sage_redct.checks.net import check_claim, check_equation, check_identity, check_recurrence, check_refutation
from sage_redct.formulas.claims import Claim
from sage_redct.formulas.parser import parse

# isort: split
from sage.symbolic.assumptions import assuming
from sage.symbolic.ring import SR

a, b, m, n, x = map(SR.symbol, "abmnx")


def caught():
    return pytest.raises(DisagreementError, match="fault of sage_redct")


def claim(problem, answer, *region):
    return check_claim(parse(problem), Claim(parse(answer), *region))


def operator(text):
    return ore_operator(text)._plain()


@pytest.mark.parametrize(
    ("problem", "true", "false", "region"),
    [
        ("sum(k, k, 1, 10)", "55", "55 + 10^(-30)", ()),
        ("sum(binomial(n, k)*x^k, k, 0, n)", "(1 + x)^n", "(1 + x)^n + binomial(n, 5)", ("n", 0)),
        ("sum((-1)^k, k, 0, n)", "(1 + (-1)^n)/2", "(1 + I^n)/2", ("n", 0)),
        ("sum(sqrt(x^2), k, 1, n)", "n*sqrt(x^2)", "n*x", ("n", 0)),
        ("sum(log(x*y), k, 1, n)", "n*log(x*y)", "n*(log(x) + log(y))", ("n", 0)),
        ("sum(struve_L(k, x), k, 0, 0)", "struve_L(0, x)", "struve_L(0, x) - 2/pi", ()),
        ("sum(k, k, 1, n - m)", "(n - m)*(n - m + 1)/2", "0", (None, None, [n >= m])),
        ("sum(1, k, a, b)", "b - a + 1", "b - abs(a) + 1", (None, None, [b >= a])),
        ("sum(1, k, a + m, b)", "b - a - m + 1", "b - a + 1", (None, None, [b >= a + m, m >= 2, a <= 40])),
        ("sum(binomial(k, m), k, 0, n)", "binomial(n + 1, m + 1)", "binomial(n, m + 1)", ("n", 0, [m >= 0], ["m"])),
        ("sum(sum(j, j, 0, k), k, 0, n)", "binomial(n + 2, 3)", "binomial(n + 1, 3)", ("n", 0)),
        ("integrate(x^n*exp(x), x, 0, 1)", "hypergeometric([n + 1], [n + 2], 1)/(n + 1)", "1/(n + 1)", ("n", 0)),
        ("integrate(1/(1 + t^2), t, 0, x)", "arctan(x)", "arccot(x)", (None, None, [abs(x) < SR(1) / 4])),
    ],
)
def test_a_false_closed_form_is_caught(problem, true, false, region):
    assert claim(problem, true, *region)
    with caught():
        claim(problem, false, *region)


def test_the_edges_of_the_conditions_are_tried():
    assert claim("sum((-1)^k*binomial(n, k), k, 0, n)", "0", "n", 1)
    assert claim("sum(1, k, m, n)", "n - m + 1", None, None, [n >= m - 1])
    assert claim("sum(abs(k - 20), k, n, n)", "n - 20", "n", 20)
    with caught():
        claim("sum((-1)^k*binomial(n, k), k, 0, n)", "0", "n", 0)
    with caught():
        claim("sum(abs(k - 20), k, n, n)", "n - 20", "n", 19)
    with caught():
        claim("sum(1, k, m, n)", "n - m + 1", None, None, [n >= m - 2, m >= 0])


def test_points_meet_the_conditions_and_sages_assumptions():
    problem = "sum(sqrt(x^2), k, 1, n)"
    assert claim(problem, "n*x", "n", 0, [x.real_part() > 0])
    assert claim(problem, "-n*x", "n", 0, [x < -2])
    assert claim(problem, "n*x", "n", 0, [x > 0, x < 0]) == 0
    with assuming(x > 0):
        assert claim(problem, "n*x", "n", 0)
    with assuming(x > 0.5):
        assert claim(problem, "n*x", "n", 0)
    with assuming(m, "even"):
        assert claim("sum((-1)^m, k, 1, n)", "n", "n", 0)


def test_a_point_with_no_value_is_passed_over():
    assert claim("sum(1/(k - 1), k, 0, n)", "17", "n", 1) == 0
    assert claim("sum(k, k, 1, 10^9)", "17") == 0
    assert claim("sum(f(k), k, 0, n)", "17", "n", 0) == 0


def test_recurrences_and_their_initial_values():
    problem = parse("sum(binomial(2*n, k), k, 0, n)")
    rhs = parse("-binomial(2*n, n)/(n + 1)")
    assert check_recurrence(problem, operator("Sn - 4"), rhs, "n", 0, values={0: SR(1)})
    with caught():
        check_recurrence(problem, operator("Sn - 4"), parse("0"), "n", 0)
    with caught():
        check_recurrence(problem, operator("Sn - 4"), rhs, "n", 0, values={0: SR(2)})
    window = parse("sum(1/k, k, m, n)"), operator("Sn - 1"), parse("1/(n + 1)"), "n"
    assert check_recurrence(*window, m, [m >= 1], {m: 1 / m})
    with caught():
        check_recurrence(*window, m, [m >= 1], {m: SR(1)})
    with caught():
        check_recurrence(*window, m - 2, [m >= 1])


@pytest.mark.parametrize(
    ("summand", "generators"),
    [("x^k/factorial(k)", ["Dx"]), ("bessel_J(k, x)*y^k", ["Sn", "Dx", "Dy"]), ("binomial(a, k)*x^k", ["Sa", "Dx"])],
)
def test_equations_with_derivations(summand, generators):
    total = definite_sum(summand, ("k", 0, "n"))
    for equation in total.equations(generators):
        region = equation.integers, equation.conditions
        assert check_equation(total._formula_(), equation.operator._plain(), equation._rhs, *region)
        with caught():
            check_equation(total._formula_(), (equation.operator + SR(1) / 10**9)._plain(), equation._rhs, *region)


def test_derivatives_of_high_order_and_beside_a_cut():
    assert check_equation(parse("exp(2*x*y)"), operator("Dx^3*Dy"), parse("8*y^2*(3 + 2*x*y)*exp(2*x*y)"))
    assert check_equation(parse("log(x)"), operator("x*Dx"), parse("1")) == 2
    with caught():
        check_equation(parse("exp(2*x*y)"), operator("Dx^3*Dy"), parse("8*y^2*(2 + 2*x*y)*exp(2*x*y)"))


def test_verdicts():
    left, right = parse("sum(binomial(n, 2*k), k, 0, 2)"), parse("2^(n - 1)")
    assert check_identity(left, right, "n", 1, [n <= 5])
    assert check_refutation(left, right, {"n": 6}, [SR(31), SR(32)]) and check_refutation(
        left, right, {"n": 6}, [SR(-1)]
    )
    with caught():
        check_identity(left, right, "n", 1)
    with caught():
        check_refutation(left, right, {"n": 6}, [SR(30), SR(32)])
    with caught():
        check_refutation(left, right, {"n": 5}, ["a value of 4000 terms"])


def test_series():
    assert claim("sum(1/k^2, k, 1, oo)", "pi^2/6")
    assert claim("sum(binomial(2*k, k)*x^k, k, 0, oo)", "1/sqrt(1 - 4*x)", None, None, [abs(x) < SR(1) / 4])
    assert claim("sum(x^k, k, 0, oo)", "17", None, None, [abs(x) > 2]) == 0
    with caught():
        claim("sum(1/k^2, k, 1, oo)", "pi^2/6 - 1/10^9")
    with caught():
        claim("sum(binomial(n, k), k, 0, oo)", "2^n - 1", "n", 0)
    series = parse("sum(x^k/factorial(k)^2, k, 0, oo)")
    assert check_equation(series, operator("x*Dx^2 + Dx - 1"), parse("0"))
    with caught():
        check_equation(series, operator("x*Dx^2 + Dx - 1"), parse("1/1000"))
