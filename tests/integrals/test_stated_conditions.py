"""What is said of an integral holds wherever its stated conditions do."""

import pickle
import re

import pytest
from mpmath import mp

from sage_redct import (
    RedctError,
    UndefinedSumError,
    UnsupportedError,
    definite_integral,
    integration,
    prove,
    series_coefficient,
)
from sage_redct.formulas.sage_bridge import as_formula, to_sage
from sage_redct.runtime.calls import STAND_IN, public_call

# isort: split
from sage.misc.latex import latex
from sage.symbolic.assumptions import assuming
from sage.symbolic.ring import SR

a, b, k = SR.var("a b k")


def close(value, true):
    return abs(complex(SR(value).n()) - true) < 1e-9


@pytest.mark.parametrize(
    ("integrand", "lower", "upper", "condition"),
    [
        ("log(x)/(x^2 - a^2)", 0, "oo", "log(-a) != 0"),
        ("(abs(a) + a)/x", 0, 1, "a + abs(a) != 0"),
        ("1/(x - a) - 1/(x - b)", "-oo", "oo", "a - b != 0"),
        ("bessel_J(a, x)/x^(a + 1)", 0, 1, "1/gamma(a + 1) != 0"),
        ("binomial(a, b)/x", 0, 1, "is 0 where binomial(a, b) is"),
        ("1/x", 0, "a", "a != 0"),
        ("(x^a - x^b)/x", 0, "oo", "generic a, generic b"),
        ("(x^2 - a)/(x^2 - 2)", 0, 2, "generic a"),
    ],
)
def test_a_divergence_leaves_out_the_values_that_cancel_it(integrand, lower, upper, condition):
    with pytest.raises(UndefinedSumError, match=re.escape(condition)):
        integration(integrand, "x", lower, upper)


def test_a_rate_may_vanish_on_the_edge():
    integral = definite_integral("exp(n*x)/x^2", ("x", 1, "oo"))
    with pytest.raises(UndefinedSumError, match="n != 0"):
        integral.closed_form("n")
    with pytest.raises(UnsupportedError, match="only known for n <= -1"):
        integral.recurrence("n")


@pytest.mark.parametrize("integrand", ["cos(x/a)*bessel_K(0, x)", "cos(1/(a*x))*bessel_K(0, 1/x)/x^2"])
def test_a_formula_is_not_continued_across_a_pole_of_an_argument(integrand):
    assert close(integration(integrand, "x", 0, "oo").subs(a=-2), mp.pi / mp.sqrt(5))


def test_a_frequency_above_the_decay_keeps_its_sign():
    (equation,) = definite_integral("sin(a*x)*exp(-sqrt(x))", ("x", 0, "oo")).equations(["Da"])
    assert list(map(str, equation.conditions)) == ["a > 0"]


def test_no_taylor_series_at_a_singular_parameter():
    answer = integration("exp(x/a)*x^b*(1 - x)^c", "x", 0, 1)
    assert close(answer.expression.subs(a=-2, b=1, c=2), mp.quad(lambda x: mp.exp(-x / 2) * x * (1 - x) ** 2, [0, 1]))


@pytest.mark.parametrize(
    ("function", "exponent", "true"),
    [("hypergeometric([1], [2], -1/x)", 1, 0), ("exp(-1/x)*bessel_I(0, 1/x)", -1, -1), ("hermite(3, 1/x)", -1, -12)],
)
def test_an_asymptotic_series_is_no_laurent_series(function, exponent, true):
    found = series_coefficient(function, "x", exponent).closed_form()
    assert (found is None and "hermite" not in function) or found.expression == true


def test_a_bound_variable_is_not_the_free_symbol_of_its_name():
    left = "integrate(abs(k*x), x, 0, 1) + sum(integrate(abs(k*x), x, 0, 1), k, -n, -1)"
    assert prove(left, "k/2 + n*(n + 1)/4", "n")
    assert definite_integral("integrate(integrate(abs(y), y, 0, x), x, 0, 2*x)").closed_form().subs(x=-3) == 36


def test_an_assumption_does_not_reach_the_index_of_an_inner_sum():
    with assuming(k > 0):
        assert definite_integral("integrate(sum(abs(k)*x, k, -n, n), x, 0, 1)").closed_form().subs(n=3) == 6


@pytest.mark.parametrize(
    "text", ["product(integrate(abs(x - k + 5), x, 0, 1), k, 1, 7)", "integrate(x*product(k + a, k, 1, n), x, 0, 1)"]
)
def test_products_and_integrals_do_not_nest(text):
    with pytest.raises(UnsupportedError, match="neither inside the other"):
        definite_integral(text).closed_form()


def test_a_product_beside_an_integral():
    both = definite_integral("product(k, k, 1, n)*integrate(x^n, x, 0, 1)")
    assert both.closed_form().subs(n=4) == both.recurrence("n")(4) == SR(24) / 5


def test_an_exponent_that_was_made_an_integer_is_named():
    left = definite_integral("x^(2*m)", ("x", -2, -1))
    assert prove(left * SR("n"), "n*integrate(x^(2*m), x, 1, 2)", "n").assumptions == ["m is an integer"]
    with pytest.raises(UnsupportedError, match="only known for integers m"):
        (left * SR("2^n")).generating_function("z", variable="n")


@pytest.mark.parametrize("fact", ["real", "float"])
def test_an_assumption_that_rewrites_the_answer_is_a_condition(fact):
    with assuming(*((a, "real") if fact == "real" else (a > 0.5,))):
        answer = integration("2*sqrt(a^2)*x", "x", 0, 1)
    assert close(answer.subs(a=SR("I")), 1j)


def test_a_counterexample_meets_the_assumptions():
    with assuming(a > b, b > 3), pytest.raises(UnsupportedError, match="under Sage's assumptions"):
        prove("integrate(abs(x - a + 2), x, 0, 1)", "a - 5/2", "a")


def test_no_refusal_names_a_stand_in():
    with pytest.raises(RedctError, match=r"^the integral is not read$"), public_call():
        raise UnsupportedError(f"{STAND_IN}0123abcd(n, a) is not read")


def test_reality_that_no_inequality_implies_is_a_condition():
    answer = integration("1/(x^2 + 2*a*x + b)", "x", "-oo", "oo")
    assert close(answer.subs(a=1, b=2), mp.pi)
    assert "imag_part(a) == 0" in str(answer.subs(b=a**2 + 1))
    with pytest.raises(UnsupportedError):  # both poles lie below the path, so the value is 0
        answer.subs(a=SR("2*I"), b=-3)
    assert "imag_part" not in str(integration("x^(a - 1)/(1 + x)^b", "x", 0, "oo"))


@pytest.mark.parametrize("function", ["abs(1 + I*x)", "abs(1 + a*x)", "x/(arctan(1/2) + arctan(1/3) - pi/4 + x)"])
def test_coefficients_of_what_may_have_no_such_series(function):
    with pytest.raises(UnsupportedError, match=r"no Laurent series|cannot tell whether"):
        series_coefficient(function, "x", 1).closed_form()


def test_a_path_that_shrinks_to_a_point():
    answer = integration("1/x", "x", "a", "2*a")
    assert answer.subs(a=0) == 0
    assert close(answer.subs(a=-3), mp.log(2))
    assert integration("sin(x)/x", "x", 0, "a").conditions == []
    assert close(definite_integral("1/y", ("y", "x", "2*x"), ("x", -1, 1)).closed_form(), 2 * mp.log(2))
    with pytest.raises(UnsupportedError, match="leaves out"):
        definite_integral("sum(integrate(1/x, x, k, 2*k), k, 0, n)").closed_form()


@pytest.mark.parametrize("text", ["integrate((x^n - 1)/n, x, 0, 1)", "integrate(x^n - 1, x, 0, 1)/n"])
def test_a_divisor_that_cancels_is_not_zero(text):
    integral = definite_integral(text)
    answer = integral.closed_form("n")
    assert (list(map(str, answer.conditions)), answer.cases, answer(1)) == (["n != 0"], [], -SR(1) / 2)
    assert integral.recurrence("n").start == 1


def test_divergences_of_integrals_of_sums_do_not_cancel():
    first, second = (f"integrate(sum(x^({own}), k, 0, 1)/(1 - x), x, 0, 1)" for own in ("k + n", "k"))
    with pytest.raises(UndefinedSumError, match="diverges at x = 1"):
        definite_integral(f"{first} - {second}").recurrence("n")


def test_a_condition_on_all_terms_of_a_bilateral_series():
    text = "sum(integrate(exp(-y*(k*m + b))*(k*m + b), y, 0, oo)/(k^2 + 1), k, -oo, oo)"
    assert "b > 0" in map(str, definite_integral(text, integers=["m"]).closed_form().conditions)


def test_a_series_of_integrals_diverges_under_their_conditions():
    series = definite_integral("sum(integrate(sin(a*x)/x, x, 0, oo) + pi/2, k, 0, oo)")
    with pytest.raises(UndefinedSumError, match="for a > 0"):
        series.closed_form()
    with pytest.raises(UndefinedSumError, match="for a > 0"):
        prove(series, 0, "a")
    assert series.subs(a=-1).closed_form() == 0


def test_a_verdict_leaves_out_integers_that_divide_by_zero():
    assert "m != 0" in prove("t*integrate(x^m - 1, x, 0, 1)/m", "-t/(m + 1)", "t", integers=["m"]).assumptions


def test_pi_is_not_written_as_a_square():
    assert "sqrt" not in str(definite_integral("sum(integrate(k*x^2*sin(x), x, 0, pi), k, 1, n)").closed_form())


@pytest.mark.parametrize(
    ("factor", "point", "true"),
    [
        ("abs(arccot(a))", "-2", mp.atan(0.5)),
        ("sqrt(arccot(a)^2)", "-2", mp.atan(0.5)),
        ("sqrt(binomial(3, a)^2)", "9/2", abs(mp.binomial(3, 4.5))),
        ("sqrt(factorial(a)^2)", "I", mp.factorial(1j)),
        ("abs(factorial(a)^2)", "I", abs(mp.factorial(1j)) ** 2),
    ],
)
def test_a_factor_that_sage_takes_for_positive(factor, point, true):
    assert close(integration(f"2*x*{factor}", "x", 0, 1).expression.subs(a=SR(point)), true)


def test_factorials_and_binomials_need_not_be_real():
    assert "abs" in str(integration("x*abs(binomial(3, a))", "x", 0, 1).expression)
    assert integration("1/((x - a)^2 + 1)", "x", "-oo", "oo").subs(a=b.factorial()).conditions


@pytest.mark.parametrize(
    ("integrand", "lower", "true"),
    [("a/(a*x + I)^2", 0, -1j), ("a/(I*a*x + 1)^2", 0, -1j), ("a/(a*x + 2*I)^2", 1, 1 / (1 + 2j))],
)
def test_a_complex_pole_must_not_reach_infinity(integrand, lower, true):
    found = integration(integrand, "x", lower, "oo")
    assert found.subs(a=0) == 0
    assert close(found.subs(a=1), true)


def test_a_divisor_may_have_complex_zeros():
    unit = SR("I")
    assert integration("1/x", "x", "1 + a^2", "2 + 2*a^2").subs(a=unit) == 0
    assert series_coefficient("(1 + a^2)/(1 + a^2 + x)", "x", 0).closed_form().subs(a=unit) == 0


@pytest.mark.parametrize("integers", [None, ["k"]])
def test_a_binomial_of_a_negative_number_ends_at_zero(integers):
    found = integration("x*binomial(-1, k) + 1", "x", 0, 1, integers=integers)
    assert [2 * found.subs(k=i) for i in range(-2, 2)] == [2, 2, 3, 1]
    assert found.start == 0


def test_a_recurrence_starts_where_its_constants_are_generic():
    found = definite_integral("x^k*binomial(-1, k - 3)", ("x", 0, 1)).recurrence(k)
    assert (found.start, found(2), 4 * found(3)) == (3, 0, 1)
    with pytest.raises(UnsupportedError):
        definite_integral("sum(integrate(x*binomial(-1, k - 2) + 1, x, 0, 1), k, 0, n)").closed_form("n")


def test_the_constants_of_an_integrand_have_special_values():
    assert 2 * integration("x*(binomial(a, b) - binomial(a, a - b)) + 1", "x", 0, 1).subs(a=-1, b=2) == 3
    assert integration("x*binomial(a, a - 2) + 1", "x", 0, 1).subs(a=-1) == 1


@pytest.mark.parametrize("factor", ["gamma(a)", "log(a)", "cot(a)", "zeta(a + 1)"])
def test_a_value_of_zero_does_not_hide_the_poles_of_a_factor(factor):
    found = integration(f"x*{factor}", "x", -1, 1)
    assert found.conditions
    assert found.subs(a=2) == 0
    with pytest.raises(RedctError):
        found.subs(a=0)


def test_a_factor_zero_does_not_hide_a_divisor():
    with pytest.raises(UndefinedSumError):
        series_coefficient("a/sin(a*x)", "x", -1).closed_form().subs(a=0)


@pytest.mark.parametrize(
    ("right", "condition"),
    [
        ("a + binomial(b, k) - binomial(b, b - k)", "b >= 0"),
        ("a + binomial(b, b + 1)", "b >= 0"),
        ("a*(-1)^k*binomial(-1, k)", "k >= 0"),
    ],
)
def test_a_proof_names_the_integers_at_which_binomials_are_generic(right, condition):
    verdict = prove(definite_integral("a", ("x", 0, 1)), right, a, integers=re.findall(r"\b[bk]\b", right))
    assert verdict
    assert condition in verdict.assumptions


def test_a_lower_parameter_is_kept_off_the_negative_integers():
    found = integration("hypergeometric([-k], [-k], x)", "x", 0, 1, integers=[k])
    assert str(found.conditions) == "[k <= -1]"
    generic = integration("exp(-2*x)*hypergeometric([a], [a], x)", "x", 0, "oo")
    assert not all(own.subs(a=-2) for own in generic.conditions)


def test_a_polynomial_of_low_degree_lacks_the_zero_of_a_negative_parameter():
    found = integration("gen_laguerre(k, -3, x)*exp(-x)/x^2", "x", 0, "oo")
    assert (found.start, 6 * found(3)) == (3, -1)
    with pytest.raises(UndefinedSumError):
        found(2)


def test_an_integral_may_not_depend_on_its_index():
    integral = definite_integral("x^k*(k + 1)*a", ("x", 0, 1))
    assert prove(integral, a, k)
    assert (integral + definite_integral("x", ("x", 0, 2))).recurrence(k)(5) == a + 2


def test_a_sequence_of_zeros_starts_beyond_the_poles_of_a_factor():
    integral = definite_integral("x*gamma(k - 5)", ("x", -1, 1))
    assert integral.recurrence(k).start == 6
    with pytest.raises(UnsupportedError):
        prove(integral, 0, k)
    for factor in ("gamma(k - 3)", "log(k)"):
        with pytest.raises(UnsupportedError):
            definite_integral(f"sum(integrate(x*{factor}, x, -1, 1), k, 0, n)").closed_form("n")


def test_a_sum_of_integrals_is_not_claimed_nowhere():
    assert definite_integral("sum(integrate(x^(-k), x, 0, 1), k, m, n)").closed_form() is None
    with pytest.raises(UnsupportedError, match="nowhere"):
        definite_integral("sum(integrate(x^(-k), x, 0, 1), k, m, n)").equations()


def test_half_of_an_integer_may_be_one():
    found = definite_integral("x^k*binomial(k - 3, k/2)", ("x", 0, 1)).recurrence(k)
    assert (found.start, found(0), 5 * found(4)) == (3, 1, 0)


@pytest.mark.parametrize(
    "text", ["integrate(2*x*gen_laguerre(k, -3, 0), x, 0, 1)", "integrate(2*x, x, 0, 1)*gen_laguerre(k, -3, 0)"]
)
def test_a_constant_polynomial_has_a_natural_degree(text):
    found = definite_integral(text).closed_form()
    assert [found.subs(k=i) for i in range(4)] == [1, -2, 1, 0]
    assert "k >= 3" in prove(f"a*{text}", 0, a).assumptions


@pytest.mark.parametrize(("integrand", "upper"), [("cos(2*pi*x)", "t"), ("cos(t*x)", "2*pi")])
def test_a_wave_in_a_real_symbol_is_not_sampled_at_the_integers(integrand, upper):
    for S in (definite_integral(integrand, ("x", 0, upper)), integration(integrand, "x", 0, upper)):
        for method in (S.limit, S.asymptotics):
            with pytest.raises(UnsupportedError, match="along the integers t"):
                method("t")
    assert definite_integral(integrand, ("x", 0, upper), integers=["t"]).limit("t") == 0


def test_an_integral_without_waves_has_a_limit_in_a_real_symbol():
    assert definite_integral("1/(1 + x)^2", ("x", 0, "t")).limit("t") == 1


@pytest.mark.filterwarnings("ignore:these digits")
def test_a_coefficient_without_a_closed_form_is_a_residue():
    recurrence = series_coefficient("exp(x^2 + 1/x)", "x", "n").recurrence("n")
    assert "S(0) = residue(e^(x^2 + 1/x)/x, x, 0)" in str(recurrence)
    verdict = prove(series_coefficient("1/(1 - x)", "x", "n"), 1, "n")
    assert not any("loop" in show(own) for own in (recurrence, verdict) for show in (str, latex))
    true = mp.fsum(1 / (mp.fac(j) * mp.fac(2 * j - 4)) for j in range(2, 20))
    assert close(definite_integral(pickle.loads(pickle.dumps(recurrence(4)))).n(), true)


def test_a_lone_reciprocal_is_not_taken_for_a_product_of_its_base_and_exponent():
    assert not prove("integrate(x, x, 0, 1)*erfc(1/t)", "erfc(-t)/2", "t")
    assert close(integration("x*elliptic_kc(1/2)", "x", 0, 1).expression, mp.ellipk(0.5) / 2)
    found = integration("x^a*(1 + x)^a*exp(-x)", "x", 0, "oo").expression
    assert close(found.subs(a=SR(3) / 2), mp.quad(lambda x: (x * (1 + x)) ** 1.5 * mp.exp(-x), [0, 1, mp.inf]))


def test_arctanh_is_not_taken_apart_on_its_cut():
    assert not prove("integrate(2*x, x, 0, 1)*arctanh(2)", "(log(3) - log(-1))/2")
    assert "arctanh" in str(integration("log(x)*log(a)*arctanh(a + 1)", "x", 0, 1))


@pytest.mark.parametrize("value", [0, 2, -3, -1 + 2j, -1j])
def test_an_exponential_is_not_taken_out_of_a_root(value):
    found = to_sage(as_formula("sqrt(b*exp(a))"))
    for angle in (-7, 1, 4):
        there = found.subs(a=1 + angle * SR(-1).sqrt(), b=int(value.real) + int(value.imag) * SR(-1).sqrt())
        assert close(there, mp.sqrt(value * mp.exp(mp.mpc(1, angle))))


@pytest.mark.parametrize(
    ("integrand", "upper"),
    [("exp(2*log(-1)*x)", "t"), ("exp(x)", "2*log(-1)*t"), ("cosh(2*sqrt(-1)*pi*x)", "t"), ("exp(2*log(-1)*t*x)", "1")],
)
def test_a_wave_may_hide_in_a_constant_that_is_not_real(integrand, upper):
    with pytest.raises(UnsupportedError, match="along the integers t"):
        definite_integral(integrand, ("x", 0, upper)).limit("t")


@pytest.mark.parametrize("wave", ["cos(2*pi*t)", "exp(2*pi*I*t)"])
def test_an_exponent_does_not_make_the_symbol_of_a_wave_an_index(wave):
    with pytest.raises(UnsupportedError, match="along the integers t"):
        definite_integral(f"t*x^t*{wave}", ("x", 0, 1)).limit("t")
    assert definite_integral(f"t*x^t*{wave}", ("x", 0, 1), integers=["t"]).limit("t") == 1
    assert definite_integral("(-1)^t*x^t", ("x", 0, 1)).limit("t") == 0


@pytest.mark.parametrize(("integrand", "value"), [("2^(-x)", "1/(2*log(2))"), ("pi/x^2", "pi"), ("I/x^2", "I")])
def test_constants_make_no_waves(integrand, value):
    assert definite_integral(integrand, ("x", 1, "t")).limit("t") == SR(value)


@pytest.mark.parametrize(("name", "first", "second"), [("J", "-1/2", "-1/2"), ("J", "-2", "1"), ("I", "1/3", "-4/3")])
def test_two_bessel_functions_whose_orders_add_up_to_minus_one(name, first, second):
    total = definite_integral(f"x^3*exp(-x^2)*bessel_{name}({first}, x)*bessel_{name}({second}, x)", ("x", 0, "oo"))
    function, (mu, nu) = getattr(mp, "bessel" + name.lower()), (float(SR(own)) for own in (first, second))
    true = mp.quad(lambda x: x**3 * mp.exp(-x * x) * function(mu, x) * function(nu, x), [0, 3, 8])
    assert close(total.closed_form().expression, true)


@pytest.mark.parametrize(
    ("factor", "function"),
    [
        ("bessel_I(-1, x)*exp(-x)", lambda x: mp.besseli(1, x) * mp.exp(-x)),
        ("struve_H(-5/2, x)", lambda x: mp.struveh(-2.5, x)),
    ],
)
def test_an_order_that_puts_a_pole_into_the_series(factor, function):
    total = definite_integral(f"{factor}*x^2*(1 - x)^(4/3)", ("x", 0, 1))
    assert close(total.closed_form().expression, mp.quad(lambda x: function(x) * x**2 * mp.cbrt(1 - x) ** 4, [0, 1]))


def test_an_integral_that_converges_at_no_integer_is_not_called_divergent():
    assert "x^a" in str(integration("x^a*exp(I*x)", "x", 0, "oo"))
