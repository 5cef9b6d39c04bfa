"""Where sums, series, integrals and sequences meet: no index, pole or condition may get lost between them."""

from itertools import product

import pytest
from mpmath import mp

from sage_redct import (
    InputError,
    UndefinedSumError,
    UnsupportedError,
    definite_integral,
    definite_sum,
    integration,
    prove,
    series_coefficient,
    summation,
)

# isort: split
from sage.misc.persist import dumps, loads
from sage.symbolic.ring import SR


def close(value, true):
    return abs(complex(SR(value).n()) - true) < 1e-9


def is_claimed(answer, **point):
    conditions = [*answer.conditions, *([] if answer.variable is None else [answer.variable >= answer.start])]
    return all(own.operator()((own.lhs() - own.rhs()).subs(**point).n(), 0) for own in conditions)


@pytest.mark.parametrize(
    ("integrand", "upper", "pole", "true"),
    [
        ("1/((x + n)*(x + 9))", "oo", 9, 1 / 9),
        ("x^(9 - n)*(exp(-x) - exp(-2*x))", "oo", 10, mp.log(2)),
        ("x^(n/9 - 2)*(exp(-x) - exp(-2*x))", "oo", 9, mp.log(2)),
        ("exp((2^n - 512)*x)", 1, 9, 1),
    ],
)
def test_a_far_removable_pole_is_left_out(integrand, upper, pole, true):
    answer = integration(integrand, "x", 0, upper, integers=["n"])
    assert not is_claimed(answer, n=pole) and is_claimed(answer, n=pole - 1)
    assert close(answer(n=pole), true)


def test_a_coefficient_where_two_poles_meet():
    answer = series_coefficient("1/((1 - m*x)*(1 - 9*x))", "x", "n", integers=["m"]).closed_form()
    for m, n in product((8, 9), range(3)):
        (case,) = [own for own in (answer, *answer.cases) if is_claimed(own, m=m, n=n)]
        assert case.expression.subs(m=m, n=n) == sum(m**j * 9 ** (n - j) for j in range(n + 1))


@pytest.mark.parametrize(("integrand", "lower"), [("1/((x + k)*(x + 9))", 1), ("sin(k*x)/x", "-n")])
def test_the_closed_form_of_a_term_must_hold_on_the_whole_range(integrand, lower):
    with pytest.raises(UnsupportedError, match="closed form"):
        summation(definite_integral(integrand, ("x", 0, "oo")), "k", lower, "n")


def test_the_variable_of_integration_is_no_bound_of_a_sum():
    with pytest.raises(UnsupportedError, match="stands in a bound"):
        integration("sum(k, k, 1, x)", "x", 0, 1)


def test_an_answer_with_conditions_is_no_bound():
    with pytest.raises(InputError, match="does not hold everywhere"):
        integration("y", "y", 0, summation("x^k", "k", 0, "oo"))
    with pytest.raises(InputError, match="does not hold everywhere"):
        summation("k", "k", 1, summation("(-1)^k*binomial(n, k)", "k", 0, "n"))


def test_a_quotient_of_integrals_is_not_claimed_where_both_vanish():
    moment = definite_integral("x^n", ("x", -1, 1))
    answer = (moment / moment).closed_form()
    assert is_claimed(answer, n=2) and not is_claimed(answer, n=11)


def test_an_integral_leaves_the_default_start_of_a_sum():
    left = definite_integral("2*x", ("x", 0, 1)) * definite_sum("k", ("k", "m", "n"))
    assert prove(left, "(n - m + 1)*(n + m)/2", "n") and not prove(left, "(n - m)*(n + m)/2", "n")


def test_a_series_in_the_reciprocal_of_the_variable():
    assert close(integration("sum(1/x^k, k, 2, oo)/x", "x", 2, "oo").expression, mp.log(2) - 0.5)
    with pytest.raises(UnsupportedError):
        integration("sum(1/x^k, k, 2, oo)/x", "x", "1/2", "oo")


def test_a_conjecture_needs_the_integral_at_its_first_index():
    ones = series_coefficient("1/(1 - x)", "x", "n")
    assert ones.satisfies("a(n) = a(n-1)", start=1)
    with pytest.raises(UnsupportedError, match="needed at -1"):
        ones.satisfies("a(n) = a(n-1)", start=0)


def test_a_homogeneous_recurrence_starts_where_the_integral_converges():
    recurrence = definite_integral("x^(2*n - 6)", ("x", 0, 1)).recurrence("n")
    for own in (recurrence.homogeneous(), loads(dumps(recurrence.minimal()))):
        assert own.initial_values == {3: 1} and own(4) == SR(1) / 3
        with pytest.raises(UndefinedSumError):
            own(0)


def test_the_recurrence_of_several_integrals():
    total = series_coefficient("x^3*log(1 + x)", "x", "n") + definite_integral("x^n*exp(-t*x)", ("x", 0, "oo"))
    recurrence = total.recurrence("n")
    assert recurrence.start == 4 and str(recurrence.homogeneous().conditions) == "[t > 0]"
    assert [recurrence(n).subs(t=1) for n in (2, 4, 5)] == [2, 25, SR(239) / 2]


def test_a_recurrence_of_integrals_that_end_is_refused():
    total = definite_integral("x^(2*n - 9)", ("x", 1, "oo")) + definite_integral("x^n", ("x", 0, 1))
    with pytest.raises(UnsupportedError, match="only known for n <= 3"):
        total.recurrence("n")


def test_no_derivative_in_an_integer():
    total = definite_integral("x*sin(m*x)", ("x", 0, "2*pi"), integers=["m"]) + definite_integral("x", ("x", 0, 1))
    with pytest.raises(InputError, match="m is an integer"):
        total.equations(["Dm"])


def test_a_proof_at_0_says_nothing_far_from_it():
    left = definite_integral("(t - 2)*sqrt((t - 1)^2)*exp((2 - t)*x)", ("x", 0, "oo"))
    with pytest.raises(UnsupportedError):
        prove(left, "(1 - t)*exp(-t)*sum(t^k/factorial(k), k, 0, oo)", "t")
    left = definite_integral("exp((2 - t)*x)", ("x", 0, "oo")) * "(t - 2)*sqrt((t - 1)^2)"
    with pytest.raises(UnsupportedError, match="near t = 0"):
        prove(left, "(1 - t)*exp(-t)*sum(t^k/factorial(k), k, 0, oo)", "t")


def test_a_generating_function_shows_its_integral():
    assert "integral_" not in str(definite_integral("x^n/(1 + x)", ("x", 0, 1)).generating_function("z"))


def test_a_multiple_of_an_open_integral_can_be_called():
    assert (2 * integration("x^n*elliptic_kc(x)", "x", 0, 1))(0) == 4


def test_the_boundary_term_of_a_complex_wave():
    equations = definite_sum("exp(I*t*k)/k^2", ("k", 1, "oo")).equations(["Dt"])
    assert not equations.assumptions and str(equations.conditions) == "[imag_part(t) > 0]"
    assert close(equations[0].rhs.subs(t=SR(-1).sqrt()), -1 / (mp.e - 1))


@pytest.mark.parametrize(
    ("term", "integers", "point", "value"),
    [
        ("binomial(m - k, m)/2^k", None, 0, 2),
        ("binomial(m - 1, m)/2^k", None, 0, 2),
        ("binomial(k + m, m)/3^k", None, -1, 0),
        ("(q^(k^2) - q^((k + 1)^2))*binomial(m - 1, m)", ["m"], 0, 1),
    ],
)
def test_a_series_under_an_integral_keeps_clear_of_jumps(term, integers, point, value):
    answer = integration(f"2*x*sum({term}, k, 0, oo)", "x", 0, 1, integers=integers)
    assert not is_claimed(answer, m=point)
    assert SR(answer.subs(m=point)) == value


def test_a_series_under_an_integral_keeps_clear_of_cancelling_poles():
    answer = integration("2*x*sum(beta(m, m - 2)/2^k, k, 0, oo)", "x", 0, 1)
    assert not is_claimed(answer, m=1) and answer.subs(m=3) == SR(2) / 3


@pytest.mark.parametrize(
    ("term", "pole", "good"), [("1/(1 - q^(k + 1 - m)) - 1/(1 - q^(k - m))", 2, -3), ("gamma(m)/gamma(m)/2^k", -1, 3)]
)
def test_a_series_under_an_integral_keeps_clear_of_poles(term, pole, good):
    answer, base = integration(f"2*x*sum({term}, k, 0, oo)", "x", 0, 1, integers=["m"]), SR(1) / 2
    assert not is_claimed(answer, m=pole, q=base) and is_claimed(answer, m=good, q=base)


@pytest.mark.parametrize(("term", "bad", "good"), [("x^k/(k - m)", 2, -3), ("binomial(k + m, m)*x^k", -1, 2)])
def test_equations_of_a_sum_of_integrals_keep_its_integers(term, bad, good):
    total = definite_sum(f"integrate(2*y, y, 0, 1)*{term}", ("k", 0, "oo"), integers=["m"])
    conditions = total.equations(["Dx"]).conditions
    assert not all(own.subs(m=bad, x=0) for own in conditions) and all(own.subs(m=good, x=0) for own in conditions)


@pytest.mark.parametrize(
    "constant",
    ["beta(m, m - 2)", "rising_factorial(m - 2, m)", "falling_factorial(-m, m)", "binomial(m - 2, 2*m - 1)"],
)
def test_a_constant_in_an_integrand_keeps_clear_of_natural_values_at_which_it_jumps(constant):
    """Each is -1 at m = 1, where its generic values tend to another number."""
    answer = integration(f"4*x + {constant}", "x", 0, 1)
    assert not is_claimed(answer, m=1) and SR(answer.subs(m=1)) == 1


@pytest.mark.parametrize(("operation", "value"), [("*", "1/3"), ("+", "5/3")])
def test_a_series_minds_its_poles_in_the_degree_of_a_polynomial_beside_it(operation, value):
    answer = integration(f"legendre_P(m, x)^2 {operation} sum(1/(k - m + 3) - 1/(k - m + 4), k, 0, oo)", "x", -1, 1)
    assert answer.subs(m=1) == SR(value)
    with pytest.raises((UndefinedSumError, UnsupportedError)):
        answer.subs(m=5)


_POLES_FROM_3 = "sum(1/(k - m + 3) - 1/(k - m + 4), k, 0, oo)"


@pytest.mark.parametrize(
    ("other", "value"), [("integrate(legendre_P(m, x)^2, x, -1, 1)", "2*pi"), ("rising_factorial(-3, m)", "pi")]
)
def test_an_integral_knows_the_integers_that_a_later_part_makes(other, value):
    answer = definite_integral(f"integrate(cos(m*y), y, 0, pi)*{other}").closed_form()
    assert not is_claimed(answer, m=0) and SR(answer.subs(m=0)) == SR(value) and answer.subs(m=2) == 0


def test_a_series_knows_the_integers_that_a_later_part_makes():
    product = definite_integral(f"integrate({_POLES_FROM_3}, y, 0, 1)*integrate(legendre_P(m, x)^2, x, -1, 1)")
    inside = summation(f"{_POLES_FROM_3}*kronecker_delta(m, j)", "j", 0, "n")
    around = summation(f"integrate(2*x*{_POLES_FROM_3}, x, 0, 1)*kronecker_delta(m, j)", "j", 0, "n")
    for answer, point, value in (
        (product.closed_form(), {}, "1/3"),
        (inside, {"n": 9}, "1/2"),
        (around, {"n": 9}, "1/2"),
    ):
        assert is_claimed(answer, m=1, **point) and not is_claimed(answer, m=5, **point)
        assert answer.expression.subs(m=1) == SR(value)


def test_a_series_knows_the_index_of_a_recurrence():
    found = definite_integral(f"x^m*{_POLES_FROM_3}", ("x", 0, 1)).recurrence("m")
    assert found(1) == SR(1) / 4 and not all(own.subs(m=5) for own in found.conditions)


def test_an_identity_of_integrals_that_holds_for_natural_numbers():
    sides = definite_integral("x^m*exp(-t*x)", ("x", 0, "oo")), "factorial(m)*cos(2*pi*m)/t^(m + 1)"
    assert {"m >= 0", "m is an integer"} <= set((verdict := prove(*sides, "t")).assumptions) and verdict
    assert not prove(*sides, "t", integers=[]) and not prove(sides[0], "factorial(m)/t^m", "t")


@pytest.mark.parametrize("constant", ["bessel_J(b, a)", "exp(a + 4*I)^b"])
def test_values_of_sequences_take_no_generic_symbol_for_an_integer(constant):
    point = {"a": -SR(7) / 3, "b": SR(1) / 2}
    value = mp.besselj(0.5, -mp.mpf(7) / 3) if "bessel" in constant else mp.sqrt(mp.exp(4j - mp.mpf(7) / 3))
    total = definite_sum(f"{constant}*2^k", ("k", 0, "n"))
    for found in total.recurrence("n"), definite_integral(f"{constant}*x^n", ("x", 0, 1)).recurrence("n"):
        assert close(found(0).subs(**point), value) and close(loads(dumps(found))(0).subs(**point), value)
    assert close(total.generating_function("x").expression.subs(x=0, **point), value)


def test_a_sum_of_series_is_claimed_somewhere():
    answer = summation(f"{_POLES_FROM_3}*binomial(m, j)", "j", 0, "m")
    assert is_claimed(answer, m=2) and not is_claimed(answer, m=5) and answer.subs(m=2) == 4


def test_a_series_under_an_integral_knows_the_integers_that_a_proof_or_a_recurrence_makes():
    total = definite_integral(f"integrate({_POLES_FROM_3}*x^t, x, 0, 1)*binomial(0, m + 1)")
    verdict = prove(total, 0, "t")
    assert verdict and {"m <= 1", "m <= 2"} & set(verdict.assumptions)
    with pytest.raises(UnsupportedError, match="only known for m"):
        total.satisfies("a(t + 1) = a(t)", variable="t")
    found = definite_integral(f"integrate({_POLES_FROM_3}, x, 0, 1)*sum(abs(k - m), k, 0, n)").recurrence("n")
    assert found.rhs.subs(m=1, n=3) == 2 and all(own.subs(m=1) for own in found.conditions)
    assert not all(own.subs(m=5) for own in found.conditions)
