"""A value is not claimed at the special values of symbols where the terms jump or have none."""

import pytest

from sage_redct import (
    RedctError,
    UndefinedSumError,
    UnsupportedError,
    definite_integral,
    definite_sum,
    integration,
    summation,
)

# isort: split
from sage.arith.misc import binomial, rising_factorial
from sage.functions.other import factorial
from sage.rings.rational_field import QQ
from sage.symbolic.assumptions import assuming
from sage.symbolic.ring import SR

m, n, x = SR.var("m n x")
HALF = QQ(1) / 2


def holds(conditions, **point):
    return all(bool(own.subs(**point)) for own in conditions)


@pytest.mark.parametrize(
    ("factor", "point", "value"),
    [
        ("beta(m + 1/2, m - 3/2)", HALF, -1),  # beta(1, y) is 1/y
        ("beta(m^2, m^2 - 2)", 1, -1),
        ("beta(m^2, m - 3)", 1, -HALF),
        ("rising_factorial(m - 3/2, m + 1/2)", HALF, rising_factorial(-1, 1)),
        ("rising_factorial(m^2 - 2, m^2)", 1, rising_factorial(-1, 1)),
    ],
)
def test_no_formula_is_claimed_where_a_term_jumps(factor, point, value):
    answer = summation(f"{factor}/2^k", "k", 0, "oo")
    assert not holds(answer.conditions, m=point) and holds(answer.conditions, m=QQ(7) / 3)
    assert answer.subs(m=point) == 2 * value


def test_each_kind_of_result_leaves_out_a_jump():
    term = "beta(m + 1/2, m - 3/2)"
    total = definite_sum(f"{term}*k", ("k", 0, "n"))
    series = definite_sum(f"{term}*x^k/factorial(k)", ("k", 0, "oo"))
    results = [total.closed_form(), total.recurrence(), total.generating_function(x), series.equations()]
    results.append(definite_integral(f"{term}*x^n/(1 + x)", ("x", 0, 1)).recurrence(n))
    for result in (*results, summation(f"{term}*k", "k", 0, 3), integration(f"{term}*x", "x", 0, 1)):
        assert not holds(result.conditions, m=HALF, n=3, x=0) and holds(result.conditions, m=4, n=3, x=0)


def test_a_jump_is_left_out_where_no_integer_is_meant():
    with assuming(m > 0, m < 1):
        answer = summation("binomial(2*m - 2, 4*m - 1)/2^k", "k", 0, "oo")
    assert not holds(answer.conditions, m=HALF) and answer.subs(m=HALF) == 2 * binomial(-1, 1)


@pytest.mark.parametrize(
    ("divisor", "bad", "good"),
    [("k^2 + m", -4, 3), ("k - 2^m", 2, -1), ("k - sqrt(m)", 9, 2), ("k + m*x - 3", 0, 1), ("k^2 + m*k + 2", -3, 1)],
)
def test_poles_of_terms_that_telescope_are_left_out_for_integers(divisor, bad, good):
    answer = summation(f"1/({divisor}) - 1/({divisor.replace('k', '(k + 1)')})", "k", 0, "oo", integers=["m"])
    assert not holds(answer.conditions, m=bad) and holds(answer.conditions, m=good)
    assert (answer.expression * SR(divisor).subs(k=0) - 1).subs(m=good).is_zero()
    with pytest.raises(UndefinedSumError):
        answer.subs(m=bad)


def test_poles_that_are_not_found_leave_a_note():
    assert "generic m" in str(
        summation("1/(k^3 + m*k + 2) - 1/((k + 1)^3 + m*(k + 1) + 2)", "k", 0, "oo", integers=[m])
    )


def test_sums_of_squares_need_no_further_conditions():
    assert list(map(str, summation("1/(k^2 + n^2)", "k", "n", "oo").conditions)) == ["n != 0"]


def test_stirling_numbers_count():
    with pytest.raises(UnsupportedError):
        summation("stirling_number2(k, 1/2)*x^k/factorial(k)", "k", 0, "oo")
    answer = summation("stirling_number2(k, m)*x^k/factorial(k)", "k", 0, "oo")
    assert answer.integers == [m] and answer.expression.subs(m=2).series(x, 6).coefficient(x, 5) == 15 / factorial(5)


@pytest.mark.parametrize(
    ("term", "bad"),
    [
        ("(psi(m) - psi(m + 1))/2^k", -1),
        ("(log(m) - log(m))/2^k", 0),
        ("m^(k - 2)*m^2/factorial(k)", 0),
        ("gamma(k + m*x - 3)/gamma(k + m*x - 1)", 0),
    ],
)
def test_poles_that_cancel_are_left_out_for_integers(term, bad):
    answer = summation(term, "k", 0, "oo", integers=["m"])
    assert not holds(answer.conditions, m=bad) and holds(answer.conditions, m=2)


def test_a_fixed_divisor_whose_zeros_are_not_found_leaves_a_note():
    assert "no value at some integers m" in str(summation("sin(pi*m)/sin(pi*m)/2^k", "k", 0, "oo", integers=["m"]))


@pytest.mark.parametrize(
    ("term", "bad"),
    [
        ("gamma(m)/gamma(m)/2^k", -1),
        ("0*hypergeometric([1], [m], 1/2)/2^k", -1),
        ("0*bernoulli(m)/2^k", -1),
        ("(m - 7)^k/(factorial(k)*(2*k + 1))", 7),
        ("(2^m - 64)^k/factorial(k + 1)", 6),
        ("(1 - (-1)^m)^k/factorial(k + 1)", 4),
        ("(sqrt(m) - 3)^k/factorial(k + 1)", 9),
        ("(factorial(m) - 120)^k/factorial(k + 1)", 5),
        ("sin(m*x)^k/factorial(k + 1)", 0),
        ("1/((k + 1)*(k + 2^m))", 0),
    ],
)
def test_no_value_is_claimed_where_a_term_or_the_formula_has_a_pole(term, bad):
    answer = summation(term, "k", 0, "oo", integers=["m"])
    assert not holds(answer.conditions, m=bad, x=HALF) and holds(answer.conditions, m=3, x=HALF)


@pytest.mark.parametrize("term", ["0*log(k^2 + m)/2^k", "0*polylog(m, 1)/2^k"])
def test_singular_points_that_are_not_found_leave_a_note(term):
    assert "no value at some integers m" in str(summation(term, "k", 0, "oo", integers=["m"]))


@pytest.mark.parametrize("end", ["n", "oo"])
def test_equations_assume_that_terms_have_values_at_integers(end):
    term = "1/(k^2 + m) - 1/((k + 1)^2 + m)"
    (assumption,) = definite_sum(term, ("k", 0, end), integers=["m"]).equations().assumptions
    assert "has a value" in assumption and not definite_sum(term, ("k", 0, end)).equations().assumptions


def test_no_limit_is_claimed_for_integers_at_which_a_term_may_have_no_value():
    with pytest.raises(UnsupportedError, match="special values of m"):
        definite_sum("(k^2 + m)/(k^2 + m)/2^k", ("k", 0, "n"), integers=["m"]).limit(n)


@pytest.mark.parametrize("zero", ["sum(x^k, k, 0, oo)*(1 - x) - 1", "sum(x^k/factorial(k), k, 0, oo) - exp(x)"])
def test_a_series_that_is_zero_does_not_cancel(zero):
    quotient = definite_sum(f"({zero})/({zero})")
    for ask in (quotient.closed_form, quotient.equations):
        with pytest.raises(RedctError):
            ask()
    assert definite_sum(f"({zero} + 1)/({zero} + 1)").closed_form() == 1


@pytest.mark.parametrize(
    "pole",
    [
        "1/(arctan(1/2) + arctan(1/3) - pi/4)",
        "1/(sum(x^j, j, 0, oo)*(1 - x) - 1)",
        "bessel_Y(0, 0)",
        "bessel_Y(0, sum(1/2^j, j, 1, oo) - 1)",
    ],
)
def test_a_factor_0_hides_no_pole_in_the_term_of_a_series(pole):
    with pytest.raises(RedctError):
        summation(f"0*{pole}/2^k", "k", 0, "oo")
