"""Values of series: how they are written, where they are claimed, and that they are right."""

import pytest
import random_series
from sage.all import SR, ComplexField, assuming

from sage_redct import DivergentSeriesError, InputError, RedctError, UnsupportedError, summation
from sage_redct.formulas.formula import number, replaced
from sage_redct.formulas.parser import parse
from sage_redct.formulas.sage_bridge import to_sage
from sage_redct.numerics.balls import ball, to_sage_ball
from sage_redct.proofs.of_constants import ConstantProof, ConstantRefutation, compare_constants
from sage_redct.series.mixed_equations import find_equations
from sage_redct.series_values.harmonic.relations import reductions
from sage_redct.series_values.initial_conditions import initial_conditions
from sage_redct.series_values.power_sums import power_sum
from sage_redct.series_values.value import series_value

COMPLEX = ComplexField(100)


def series(summand, lower=0, integers=()):
    return series_value(parse(f"sum({summand}, k, {lower}, oo)"), integers)


@pytest.mark.parametrize(
    ("summand", "lower", "text"),
    [
        ("1/k^2", 1, "pi^2/6"),
        ("1/(k*(2*k + 1))", 1, "2 - 2*log(2)"),
        ("(-1)^k/(2*k + 1)^2", 0, "catalan"),
        ("1/(k^2 + 1)", "-oo", "pi*coth(pi)"),
        ("(-1)^k/(k + a)", "-oo", "pi/sin(pi*a)"),
        ("1/((k + a)*(k + b))", 0, "(psi(a) - psi(b))/(a - b)"),
        ("(4/(8*k + 1) - 2/(8*k + 4) - 1/(8*k + 5) - 1/(8*k + 6))/16^k", 0, "pi"),
        ("sin(k)^2/k^2", 1, "pi/2 - 1/2"),
        ("(2*k + 1)/factorial(2*k)", 0, "exp(1)"),
        ("(-1)^(k + 1)/(k*binomial(2*k, k))", 1, "2*sqrt(5)*log(sqrt(5)/2 + 1/2)/5"),
        ("(-1)^(k + 1)/(k^3*binomial(2*k, k))", 1, "2*zeta(3)/5"),
        ("4^k/(k^2*binomial(2*k, k))", 1, "pi^2/2"),
        ("(-1)^k*(4*k + 1)*binomial(2*k, k)^3/64^k", 0, "2/pi"),
        ("binomial(2*k, k)/5^k", "-oo", "sqrt(5)"),
        ("binomial(1, k)", 0, "2"),
        ("harmonic_number(k)^2/k^2", 1, "17*pi^4/360"),
        ("harmonic_number(k)^3/k^3", 1, "31*pi^6/5040 - 5*zeta(3)^2/2"),
        ("harmonic_number(2*k)/k^2", 1, "11*zeta(3)/4"),
        ("(harmonic_number(k, 2) - zeta(2))^2", 1, "3*zeta(3) - pi^4/36"),
        ("sum(1/(j*k*(j + k)), j, 1, oo)", 1, "2*zeta(3)"),
        ("(-1)^k*bessel_J(2*k + 1, x)", 0, "sin(x)/2"),
        ("fibonacci(k)*x^k", 0, "x/(1 - x - x^2)"),
        ("log(k)/k^2", 1, "-zetaderiv(1, 2)"),
        ("log(1 + 1/k^2)", 1, "log(sinh(pi)/pi)"),
        ("1/k - log(1 + 1/k)", 1, "euler_gamma"),
        ("(-1)^k*log(1 + 1/k)", 1, "log(2) - log(pi)"),
        ("arctan(2/k^2)", 1, "3*pi/4"),
        ("zeta(2*k) - 1", 1, "3/4"),
        ("(zeta(k) - 1)/k", 2, "1 - euler_gamma"),
        ("sin(k*t)*sin(k*y)/k^2", 1, "y*(pi - t)/2"),
    ],
)
def test_how_a_value_is_written(summand, lower, text):
    assert str(series(summand, lower).formula) == text


@pytest.mark.parametrize(
    "summand",
    [
        "x^k/(3*k + 1)",
        "x^(2*k)/(2*k + 1)^2",
        "k^2*x^k*sin(2*k + 1)",
        "x^k*cos(k/3)/(k + 2)",
        "x^k/(k + a)^2",
        "x^k/(k^2 + 1)",
        "k*x^k/(k^2 + a)^2",
        "k*psi(k + a)*x^k",
        "harmonic_number(3*k)*x^k",
        "zeta(2*k + 2)*x^(2*k)",
        "zeta(k + 2)*x^k/(k + 2)",
        "bernoulli(2*k)*x^(2*k)/factorial(2*k)",
        "bernoulli_polynomial(a, k)*x^k/factorial(k)",
        "k*euler_number(k)*x^k/factorial(k)",
        "bell_number(k + 1)*x^k/factorial(k)",
        "subfactorial(k)*x^k/factorial(k)",
        "stirling_number1(k, 2)*x^k/factorial(k)",
        "stirling_number2(k, 3)*x^k/factorial(k)",
        "x^k/multifactorial(2*k + 1, 2)",
        "x^(3*k)/factorial(3*k + 1)",
        "x^k/((k + 1)*factorial(k + 1))",
        "x^k/(factorial(k)*gamma(k + a))",
        "x^k/gamma(k + a)",
        "x^k/gamma(k/2 + 1)",
        "x^k/(factorial(k)*gamma(k + 7/2))",
        "binomial(3*k, k)*(x/7)^k/(2*k + 1)",
        "binomial(2*k + a, k)*(x/4)^k",
        "binomial(a, 4*k + 1)*x^k",
        "k*binomial(2*k, k)^2*(x/16)^k",
        "x^k/((k + 1)^2*binomial(2*k, k))",
        "floor(k/3)*x^k",
        "harmonic_number(k)^2*x^k/(k + 2)",
        "harmonic_number(2*k)*x^k/(2*k + 1)",
        "harmonic_number(k)*k*x^k/factorial(k)",
        "harmonic_number(k)*catalan_number(k)*(x/4)^k",
        "k*legendre_P(2*k + 1, 2/7)*x^k/3^k",
        "chebyshev_U(k, 3/5)*x^k/(k + 1)",
        "gen_laguerre(k, a, 2)*x^k/gamma(k + a + 1)",
        "sum(binomial(k, 2*j)*catalan_number(j), j, 0, k)*(x/3)^k",
        "sum(1/factorial(j), j, 0, k)*x^k",
        "sum(binomial(k, j)/factorial(j), j, 0, k)*x^k/factorial(k)",
    ],
)
def test_a_function_at_positive_negative_and_complex_points(summand):
    claim = series(summand)
    for x in ("1/3", "-1/3", "-1/4 - I/5"):
        point = {"x": parse(x), "a": parse("2/7")}
        at = {SR.var(name): to_sage(value) for name, value in point.items()}
        assert all(bool(condition.subs(at)) for condition in claim.conditions)
        added = ball(parse(f"sum({summand}, k, 0, 40)"), point, 200)
        assert abs(COMPLEX(to_sage(claim.formula).subs(at).n(100)) - COMPLEX(to_sage_ball(added).mid())) < 1e-13


@pytest.mark.parametrize(
    ("summand", "lower", "integers", "conditions"),
    [
        ("binomial(2*k, k)*x^k", 0, [], "[abs(x) < (1/4)]"),
        ("x^k/k^2", 1, [], "[abs(x) <= 1]"),
        ("sin(k*t)/k", 1, [], "[t > 0, t < 2*pi]"),
        ("(-1)^k*cos(k*t)/k^2", 1, [], "[t >= -pi, t <= pi]"),
        ("1/k^s", 1, [], "[s > 1]"),
        ("zeta(2*k)*x^(2*k)", 1, [], "[abs(x) < 1]"),
        ("bernoulli(k)*(2*x)^k/factorial(k)", 0, [], "[abs(x) < pi]"),
        ("binomial(n, n - k)*x^k/factorial(k)", 0, ["n"], "[n >= 0]"),
        ("(-1)^k/k^n", 1, ["n"], "[n >= 2]"),
        ("1/k^2", "n", [], "[n >= 1]"),
        ("1/(k*(k + n))", 1, ["n"], "[n >= 1]"),
        ("1/binomial(n + k, k)", 0, ["n"], "[n >= 2]"),
        ("binomial(k, m)*x^k", 0, ["m"], "[abs(x) < 1, m >= 0]"),
    ],
)
def test_where_a_value_is_claimed(summand, lower, integers, conditions):
    assert str(series(summand, lower, integers).conditions) == conditions


@pytest.mark.parametrize(
    "summand",
    ["(k + a)/binomial(2*k, k)^2", "binomial(2*k + a, k)/(3^k*factorial(k))", "1/(binomial(2*k + a, k)*factorial(k))"],
)
def test_a_lower_parameter_has_no_pole_where_the_terms_have_none(summand):
    claim, compared = series(summand), 0
    for a in range(-3, 2):
        added = ball(parse(f"sum({summand}, k, 0, 40)"), {"a": number(a)}, 100)
        if all(bool(condition.subs(a=a)) for condition in claim.conditions):
            assert abs(to_sage(claim.formula).subs(a=a).n() - to_sage_ball(added).mid()) < 1e-12
            compared += 1
    assert compared >= 2


def test_a_binomial_is_not_symmetric_at_negative_integers():
    assert series("binomial(n - k, n - 2*k)/9^k", 0, ["n"]) is None
    claim = series_value(parse("binomial(n, n - 2)*sum(1/2^k, k, 0, oo)"), ["n"])
    assert ball(claim.formula, {"n": number(-3)}, 53) == 0


@pytest.mark.parametrize("summand", ["1/(k^3 + k + 1)^3", "(-1)^k/(2*k^7 + k + 3)", "1/(2^k*(k^3 + k + 1))"])
def test_poles_with_no_radicals(summand):
    added = ball(parse(f"sum({summand}, k, 0, 200)"), {}, 80)
    assert abs(to_sage(series(summand).formula).n(80) - to_sage_ball(added).mid()) < 1e-14


def test_a_fourier_series_is_given_on_a_period_that_the_assumptions_allow():
    with assuming(SR.var("t") < 0):
        claim = series("sin(k*t)/k", 1)
    assert all(bool(condition.subs(t=-1)) for condition in claim.conditions)
    assert to_sage(claim.formula).subs(t=-1) == SR("1/2 - pi/2")


def test_conjugate_ratios_need_not_have_one_disc():
    claim, at = series("(x + I*y)^k/(k + 1) + (x - I*y)^k/factorial(k)"), {"x": 3, "y": SR("5*I/2")}
    assert all(bool(condition.subs(**at)) for condition in claim.conditions)
    assert abs(to_sage(claim.formula).subs(**at).n() - SR("2*log(2) + exp(11/2)").n()) < 1e-10


@pytest.mark.parametrize("summand", ["sin(k)/(2^k*(k + 1)^2)", "cos(k)/factorial(k)^2", "sin(k)/(2^k*(k^2 + 1))"])
def test_a_real_series_has_a_real_form(summand):
    found = to_sage(series(summand).formula).n(80)
    assert found.imag() == 0
    assert abs(found - to_sage_ball(ball(parse(f"sum({summand}, k, 0, 60)"), {}, 100)).mid()) < 1e-15


@pytest.mark.parametrize("summand", ["log(1 - 2/(k + 1)^8)", "arctan(1/(k^2 - 7)) - arctan(1/((k + 1)^2 - 7))"])
def test_logarithms_and_arctangents_whose_first_arguments_change_sign(summand):
    added = ball(parse(f"sum({summand}, k, 0, 2000)"), {}, 80)
    assert abs(to_sage(series(summand).formula).n() - COMPLEX(to_sage_ball(added).mid())) < 1e-6


def test_a_fourier_series_with_poles_off_the_real_line():
    claim, terms = series("cos(k*t)/(k^2 + a^2)^2"), parse("sum(cos(k*t)/(k^2 + a^2)^2, k, 0, 300)")
    added = to_sage_ball(ball(terms, {"t": number(5), "a": number(2)}, 80))
    assert abs(to_sage(claim.formula).subs(t=5, a=2).n() - added.mid()) < 1e-9


def test_gammas_whose_poles_cancel_at_natural_numbers():
    assert to_sage(series("(-1)^k*binomial(2*n, k)^2").formula).subs(n=3) == -20


def test_all_euler_sums_of_low_weight_reduce():
    assert [len(reductions(weight, False, True)) for weight in range(2, 8)] == [1, 2, 4, 8, 16, 32]
    assert [len(reductions(weight, True, True)) for weight in range(2, 6)] == [4, 12, 36, 108]
    claim = series("(-1)^k*harmonic_number(k)/k^3", 1)
    assert abs(to_sage(claim.formula).n() + 0.85924715792859061553) < 1e-14


def test_what_has_no_value():
    assert series("1/k^k", 1) is None
    assert series("1/k^s") is None
    assert series("bessel_J(k, x)") is None
    with pytest.raises(DivergentSeriesError):
        series("1/(2*k + 1) - 1/(k + 1)")


@pytest.mark.parametrize("summand", ["k^m", "k*(k + 1/2)^m", "1/sqrt(k)"])
def test_finite_sums_of_powers(summand):
    total = parse(f"sum({summand}, k, 2, n)")
    point = {"n": number(6), "m": parse("5/3")}
    found = to_sage(replaced(power_sum(total).formula, point)).n(80)
    assert abs(found - to_sage_ball(ball(total, point, 80)).mid()) < 1e-15


def test_initial_conditions_are_the_derivatives_that_the_equation_leaves_free():
    total = parse("sum(legendre_P(k, 1/3)^2*x^k/factorial(k), k, 0, oo)")
    ((operator, _),) = find_equations(total, ["Dx"]).equations
    found = initial_conditions(total, operator)
    assert 0 in found
    assert all(to_sage(value) == to_sage(parse(f"legendre_P({j}, 1/3)^2")) for j, value in found.items())


def test_constants_are_proved_by_exact_values_and_refuted_by_balls():
    def compared(left, right):
        return compare_constants(parse(left), parse(right))

    assert isinstance(compared("4*arctan(1/5) - arctan(1/239)", "sum((-1)^k/(2*k + 1), k, 0, oo)"), ConstantProof)
    assert isinstance(compared("sum(1/k^2, k, 1, oo)", "pi^2/6 + 1/10^40"), ConstantRefutation)
    with pytest.raises(UnsupportedError, match="no proof was found"):
        compared("sum((42*k + 5)*binomial(2*k, k)^3/4096^k, k, 0, oo)", "16/pi")
    assert isinstance(compared("sum(bernoulli(k)/factorial(k), k, 0, oo)", "1/2"), ConstantRefutation)
    zero = "arctan(1/2) + arctan(1/3) - pi/4"
    with pytest.raises(RedctError):
        compared(f"(sum(1/2^k, k, 0, oo) - 2 + {zero})/({zero})", "1")
    with pytest.raises(InputError, match="name the variable"):
        compared("x", "x")


def test_random_series():
    outcomes, faults = random_series.run(12, seed=1)
    assert not faults
    assert outcomes["right"] >= 8


@pytest.mark.parametrize("summand", ["(-1)^k*floor(k/2)", "sum((-1)^k/((j + 1)*(k - j + 1))^(1/3), j, 0, k)"])
def test_a_divergent_series_gets_no_value_from_its_groups_or_its_factors(summand):
    try:
        claim = series(summand)
    except DivergentSeriesError:
        claim = None
    assert claim is None


@pytest.mark.parametrize(
    ("summand", "inside", "outside"),
    [("cos(k*t)/k^2 + cos(2*k*t)/sqrt(k)", "1", "pi"), ("cos(k*t)/k^2 + cos(k*t)/sqrt(k)", "pi", "0")],
)
def test_a_period_does_not_hide_where_a_slower_wave_diverges(summand, inside, outside):
    conditions = series(summand, 1).conditions
    assert [all(bool(own.subs(t=SR(t))) for own in conditions) for t in (inside, outside)] == [True, False]


def test_a_period_makes_the_condition_on_its_own_wave_needless():
    assert str(series("(-1)^k*cos((2*k + 1)*t)/(2*k + 1)").conditions) == "[t > -1/2*pi, t < 1/2*pi]"


def test_an_angle_that_is_a_rational_function_of_a_real_symbol():
    claim = series("sin(pi*k/n)/k", 1, ["n"])
    assert all(bool(condition.subs(n=2)) for condition in claim.conditions)
    assert to_sage(claim.formula).subs(n=2) == SR("pi/4")


@pytest.mark.parametrize("factor", ["gegenbauer(k, -1/2, 1)", "gegenbauer(k, -3/2, -1)", "jacobi_P(k, -3, 1, 1)"])
def test_a_series_that_ends_has_its_value_beyond_the_disc(factor):
    for x in (2, -2):
        added = ball(parse(f"sum({factor}*x^k, k, 0, 8)"), {"x": number(x)}, 80)
        assert (ball(series(f"{factor}*x^k").formula, {"x": number(x)}, 80) - added).abs_upper() < 1e-15


@pytest.mark.parametrize(
    ("summand", "name", "inside", "outside"),
    [
        ("cos(k*arccos(x))/2^k", "x", "1/2", "4"),
        ("cos(k*arccos(4))*x^k", "x", "1/20", "1/2"),
        ("(-1)^(-a*k)/2^k", "a", "-I", "I"),
    ],
)
def test_substitution_gives_no_value_where_sage_misjudges_a_condition(summand, name, inside, outside):
    answer = summation(summand, "k", 0, "oo")
    added = to_sage_ball(ball(parse(f"sum({summand}, k, 0, 60)"), {name: parse(inside)}, 100))
    assert abs(COMPLEX(answer.subs({name: SR(inside)}).n(100)) - COMPLEX(added.mid())) < 1e-15
    with pytest.raises(DivergentSeriesError):
        answer.subs({name: SR(outside)})


def test_first_terms_that_are_summed_apart_are_tidied():
    assert str(series("sum((-1)^j*binomial(k, j), j, 0, oo)/2^k").formula) == "1"


@pytest.mark.parametrize(
    ("summand", "condition"),
    [
        ("rising_factorial(n, k)/(rising_factorial(2*n, k)*factorial(k))", "n >= 1"),
        ("n/rising_factorial(n, k)", "n >= 1"),
        ("1/(n^k*factorial(k))", "n != 0"),
        ("factorial(n)/(rising_factorial(k + 1, n)*factorial(k))", "n >= 0"),
    ],
)
def test_a_value_is_claimed_just_at_the_integers_where_its_terms_are_defined(summand, condition):
    claim = series(summand, 1, ["n"])
    assert list(map(str, claim.conditions)) == [condition]
    added = ball(parse(f"sum({summand}, k, 1, 30)"), {"n": number(1)}, 80)
    assert (ball(claim.formula, {"n": number(1)}, 80) - added).abs_upper() < 1e-15


@pytest.mark.parametrize(
    ("summand", "ending"),
    [("(1 + (-1)^n)*k", "unless 1 + (-1)^n = 0"), ("(n - 1)*(n - 2)/k", "(n - 2) = 0"), ("2^n*k/n", "tend to 0")],
)
def test_a_divergence_names_the_factor_that_may_vanish(summand, ending):
    with pytest.raises(DivergentSeriesError) as error:
        summation(summand, "k", 1, "oo", integers=["n"])
    assert str(error.value).endswith(ending)


def test_no_condition_asks_an_integer_to_be_imaginary():
    assert list(map(str, series("(-1)^(n*k)/k", 1, ["n"]).conditions)) == ["(-1)^n != 1"]
    with pytest.raises(UnsupportedError, match="no integer meets"):
        summation("(-1)^(n*k)", "k", 1, "oo", integers=["n"])


def test_two_rates_whose_product_is_one_do_not_both_fall():
    found = find_equations(parse("sum(legendre_P(k, x)/k^2, k, 1, oo)"), ["Dx"])
    assert found.assumptions
    assert not found.conditions
    assert series("chebyshev_T(k, x)") is None
    assert all(own.subs(x=0) for own in series("chebyshev_T(k, x)/k", 1).conditions)
