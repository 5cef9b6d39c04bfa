"""Equations of series and of sums in several parameters, against their known values."""

import json
import re
from fractions import Fraction
from pathlib import Path

import pytest
from mp_values import cancel, image, mp, value

from sage_redct import InputError, UndefinedSumError, UnsupportedError, definite_sum, dfinite_function, summation
from sage_redct.formulas.parser import parse
from sage_redct.formulas.sage_bridge import to_sage

CASES = json.loads((Path(__file__).parents[1] / "data" / "series_identities.json").read_text())


def assert_satisfied(equations, function, point):
    assert equations
    for equation in equations:
        names = equation.operator.generators()
        left = [value(c, point) * image(names, m, function, point) for m, c in equation.operator.coefficients().items()]
        assert cancel([*left, -value(equation.rhs, point)]), equation


@pytest.mark.parametrize("case", CASES, ids=[case["name"] for case in CASES])
def test_known_series(case):
    equations = definite_sum(case["summand"], (case["index"], case["lower"], case["upper"])).equations(
        case["operators"]
    )
    assert_satisfied(
        equations, lambda at: value(case["rhs"], at), {name: Fraction(x) for name, x in case["point"].items()}
    )
    if not re.search(r"log|arctan|sqrt\(\(|\^\(?-?[a-z(]", case["rhs"]):
        assert all(equation.holds_for(case["rhs"]) for equation in equations)
        assert not all(
            equation.holds_for(f"{case['rhs']} + 1/({case['operators'][0][1:]} + 101)") for equation in equations
        )


@pytest.mark.parametrize(
    ("summand", "lower", "operators", "assumes"),
    [
        ("x^k/factorial(k)", 0, ["Dx"], False),
        ("bessel_J(k, x)*t^k", "-oo", ["Dx", "Dt"], False),
        ("hermite(k, x)*t^k/factorial(k)", 0, ["Dt"], False),
        ("fibonacci(k)/(2^k*(k + a))", 0, ["Sa"], False),
        ("binomial(n, k)*x^k", 0, ["Sn", "Dx"], False),
        ("(-1)^k/(k + a)", 0, ["Sa"], False),
        ("sum(binomial(k, j)^3*x^j, j, 0, k)*y^k", 0, [], True),
    ],
)
def test_nothing_is_assumed_silently(summand, lower, operators, assumes):
    equations = definite_sum(summand, ("k", lower, "oo")).equations(operators)
    assert bool(equations.assumptions) == assumes
    assert all(assumption in repr(equations) for assumption in equations.assumptions)


@pytest.mark.parametrize(
    ("summand", "lower", "operators", "inside", "outside"),
    [
        ("x^k", 0, ["Dx"], {"x": "-1/2"}, {"x": "-1"}),
        ("x^k/k^2", 1, ["Dx"], {"x": "I/2"}, {"x": "1"}),
        ("legendre_P(k, x)*t^k", 0, ["Dt"], {"x": "1/3", "t": "9/10"}, {"x": "I", "t": "1/2"}),
        ("bessel_Y(nu + k, x)*bessel_J(k, y)", "-oo", ["Dx"], {"x": "2", "y": "1"}, {"x": "1", "y": "2"}),
        ("gamma(k + a)/gamma(k + b)", 0, ["Sa"], {"a": "1", "b": "5/2"}, {"a": "1", "b": "2"}),
        # The series converges at the second point, and its shift does not.
        ("gamma(k + a)^2/(gamma(k + b)*gamma(k + 1))", 0, ["Sa"], {"a": "1", "b": "9/2"}, {"a": "1", "b": "7/2"}),
    ],
)
def test_conditions_stand_in_place_of_assumptions(summand, lower, operators, inside, outside):
    equations = definite_sum(summand, ("k", lower, "oo")).equations(operators)
    assert not equations.assumptions
    assert "for " in repr(equations)
    for point, expected in ((inside, True), (outside, False)):
        values = {name: to_sage(parse(text)) for name, text in point.items()}
        assert all(bool(condition.subs(**values)) for condition in equations.conditions) == expected


@pytest.mark.parametrize(
    "summand",
    [
        "x",
        "(-1)^k*x",
        "k*x/(k + 1)",
        "x/k",
        "factorial(k)*x^k",
        "x*fibonacci(k)",
        "x*2^k/k^9",
        "x*harmonic_number(k)/k",
    ],
)
def test_divergent_series(summand):
    with pytest.raises(UndefinedSumError, match="diverges"):
        definite_sum(summand, ("k", 1, "oo")).equations(["Dx"])


def test_boundary_term_with_a_limit_that_is_not_zero():
    (equation,) = definite_sum("1/((k + a)*(k + a + 1))", ("k", 0, "oo")).equations([])
    assert (str(equation.operator), str(equation.rhs)) == ("1", "1/a")
    summand = "gamma(k + a)*gamma(k - a)/factorial(k)^2"
    equations = definite_sum(summand, ("k", 0, "oo")).equations([])
    assert not equations.assumptions
    assert_satisfied(
        equations,
        lambda at: mp.gamma(at["a"]) * mp.gamma(-at["a"]) * mp.hyp2f1(at["a"], -at["a"], 1, 1),
        {"a": Fraction(2, 7)},
    )


def test_termwise_derivative_of_a_fourier_series_is_refused():
    with pytest.raises(UnsupportedError, match="boundary term"):
        definite_sum("sin(k*t)/k", ("k", 1, "oo")).equations(["Dt"])


def test_finite_sum_in_two_parameters():
    total = definite_sum(
        "(-1)^k*factorial(n)*(2*x)^(n - 2*k)/(factorial(k)*factorial(n - 2*k))", ("k", 0, "floor(n/2)")
    )
    equations = total.equations(["Sn", "Dx"])
    assert [str(condition) for condition in equations[0].conditions] == ["n >= 0"]
    for n in range(4):
        assert_satisfied(equations, lambda at: mp.hermite(at["n"], at["x"]), {"n": n, "x": Fraction(2, 7)})
    assert all(equation.holds_for("hermite(n, x)") for equation in equations)
    # This differs from it at n = 3 only.
    assert not any(equation.holds_for("hermite(n, x) + binomial(0, n - 3)") for equation in equations)


def test_condition_of_a_finite_sum_is_the_least():
    (equation,) = definite_sum("(-1)^k*binomial(n, k)*k^2*x", ("k", 0, "n")).equations(["Dx"])
    assert [str(condition) for condition in equation.conditions] == ["n >= 3"]
    assert equation.holds_for(0)


def test_generating_function_of_a_sum():
    equations = definite_sum("binomial(n, k)^2*x^n", ("k", 0, "n"), ("n", 0, "oo")).equations(["Dx"])
    assert [str(condition) for condition in equations.conditions] == ["abs(x) < (1/4)"]
    assert_satisfied(equations, lambda at: 1 / mp.sqrt(1 - 4 * at["x"]), {"x": Fraction(1, 9)})


def test_undecided_claim_raises():
    (equation,) = definite_sum("x^k/factorial(k)", ("k", 0, "oo")).equations(["Dx"])
    with pytest.raises(UnsupportedError, match="cannot decide"):
        equation.holds_for("x*bessel_J(0, x)*bessel_Y(1, x) - x*bessel_J(1, x)*bessel_Y(0, x) + 2/pi")


@pytest.mark.parametrize(("operators", "message"), [(["Dn"], "bound"), (["Sk"], "index"), (["Xn"], "not an operator")])
def test_bad_operators(operators, message):
    with pytest.raises(InputError, match=message):
        definite_sum("x^k", ("k", 0, "n")).equations(operators)


@pytest.mark.parametrize(
    "summand",
    [
        "psi(1, k)/k",
        "psi(2, k)",
        "hurwitz_zeta(3, k)",
        "1/(1 + I*k) + I/k",
        "k*exp(2*pi*I*k*x)",
        "exp(I*k*sqrt(1 - sqrt(5)))",
    ],
)
def test_convergent_series_is_not_called_divergent(summand):
    assert definite_sum(summand, ("k", 1, "oo")).equations([]) is not None


@pytest.mark.parametrize("summand", ["psi(1, k)", "1/((I*k + 1)^2 + k^2)", "exp(I*k)"])
def test_divergence_behind_constants_and_functions(summand):
    with pytest.raises(UndefinedSumError, match="diverges"):
        definite_sum(summand, ("k", 1, "oo")).equations([])


def test_an_upper_bound_does_not_prove_divergence():
    with pytest.raises(UnsupportedError, match="cannot decide"):
        definite_sum("spherical_bessel_Y(-k, x)*harmonic_number(k)", ("k", 1, "oo")).equations([])


def test_tail_of_a_binomial_series():
    (equation,) = definite_sum("(-1)^k*binomial(1/2, k)", ("k", "n", "oo")).equations([])
    assert [str(equation.rhs.subs(n=n)) for n in (1, 2)] == ["-1", "-1/2"]


def test_hidden_zero_in_a_denominator_is_refused():
    with pytest.raises(UnsupportedError, match="relation among the constants"):
        definite_sum("chebyshev_U(k, sqrt(3)/2)*sin(k*pi/6)", ("k", 0, "n")).equations(["Sn"])


def test_function_whose_shift_has_no_inverse():
    f = dfinite_function("f", ["n"], ["Sn^2 - 2*Sn"], initial_values=[5, 1])
    (equation,) = definite_sum("f(k)", ("k", "m", "n")).equations(["Sn"])
    for m, n in [(0, -1), (0, 0), (0, 3), (2, 5)]:
        if all(condition.subs(m=m, n=n) for condition in equation.conditions):
            assert equation.rhs.subs(m=m, n=n) == sum(f(k) for k in range(m, n + 1))


def test_an_assumption_that_is_seen_to_fail_is_not_offered():
    # The boundary term tends to 1, and the sum is 1 - 1/e.
    with pytest.raises(UnsupportedError, match="boundary term"):
        definite_sum("gamma_inc(k + 1, 1)/factorial(k + 2)", ("k", 0, "oo")).equations([])


def test_a_root_whose_branch_sage_changes_is_refused():
    with pytest.raises(UnsupportedError, match="branch"):
        definite_sum("(1/x)^(k/2 + a)", ("k", 0, "n")).closed_form("n")


def test_fibonacci_numbers_at_half_integers_keep_their_recurrence():
    found = summation("fibonacci(k + 1/2)/3^k", "k", 0, "oo").expression
    assert (found - to_sage(parse("(6*fibonacci(1/2) + 3*fibonacci(3/2))/5"))).expand().is_trivial_zero()
