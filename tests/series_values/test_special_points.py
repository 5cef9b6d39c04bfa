"""A value is not claimed at the special values of symbols where the terms jump or have none."""

import pytest

from sage_redct import UndefinedSumError, UnsupportedError, definite_integral, definite_sum, integration, summation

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
