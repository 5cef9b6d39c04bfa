"""What cancels between the terms of a sum still decides its value, and where it has one."""

from contextlib import suppress
from fractions import Fraction
from math import comb

import pytest

from sage_redct import UndefinedSumError, UnsupportedError, definite_sum, prove, summation


def is_claimed(answer, **point):
    own = [] if answer.variable is None else [answer.variable >= answer.start]
    return all(bool(relation.subs(**point)) for relation in (*own, *answer.conditions))


@pytest.mark.parametrize(
    ("text", "term"),
    [
        ("0^(k + 1)", lambda k, n: 0 ** (k + 1)),
        ("0^(n - k + 1)", lambda k, n: 0 ** (n - k + 1)),
        ("(k + 1)*0^(k + 2) - k*0^(k + 1)", lambda k, n: (k + 1) * 0 ** (k + 2) - k * 0 ** (k + 1)),
    ],
)
def test_a_power_of_zero_beside_a_difference(text, term):
    answer = summation(f"f(k + 1) - f(k) + {text}", "k", -1, "n + 1")
    plain = summation("f(k + 1) - f(k)", "k", -1, "n + 1")
    for n in (1, 4):
        assert is_claimed(answer, n=n)
        assert (answer.expression - plain.expression).subs(n=n) == sum(term(k, n) for k in range(-1, n + 2))


def test_an_end_that_jumps_at_negative_integers():
    answer = summation("f(k + 1) - f(k) + binomial(m + k + 1, m) - binomial(m + k, m)", "k", 0, "n")
    plain = summation("f(k + 1) - f(k)", "k", 0, "n")
    assert not is_claimed(answer, m=-1, n=2)
    assert is_claimed(answer, m=2, n=2)
    assert (answer.expression - plain.expression).subs(m=2, n=2) == comb(5, 2) - 1


def test_an_undefined_inner_sum_does_not_cancel():
    with pytest.raises((UndefinedSumError, UnsupportedError)):
        summation("f(k + 1) - f(k) + 0*sum(1/(j - 3), j, 0, n)", "k", 0, "n")


@pytest.mark.parametrize(
    ("text", "last", "pole", "value_at_five"),
    [
        ("1/(k + m) - 1/(k + m + 1)", 3, -2, Fraction(1, 5) - Fraction(1, 9)),
        ("1/(k + m) - 1/(k + m + 1)", 3000, -2000, Fraction(1, 5) - Fraction(1, 3006)),
        ("k/(k + m)", 2, 0, Fraction(1, 6) + Fraction(2, 7)),
        ("factorial(k + m)", 2, -2, 120 + 720 + 5040),
        ("1/q_int(k + m, 2) - 1/q_int(k + m + 1, 2)", 2, -1, Fraction(1, 31) - Fraction(1, 255)),
        ("k*k^m", 2, -1, 65),
    ],
)
def test_a_fixed_range_is_not_claimed_at_lost_poles(text, last, pole, value_at_five):
    answer = summation(text, "k", 0, last, integers=["m"])
    assert not is_claimed(answer, m=pole)
    assert is_claimed(answer, m=5)
    assert str(answer.expression.subs(m=5)) == str(value_at_five)


def test_a_lost_power_of_zero_in_a_generic_symbol():
    answer = summation("(k + 1)^a - k^a", "k", -2, 2)
    assert answer.subs(a=2) == 5
    with pytest.raises(UndefinedSumError):
        answer.subs(a=-1)


@pytest.mark.parametrize("text", ["1/(k + m)", "k^m", "binomial(m, k)"])
def test_poles_that_show_need_no_condition(text):
    assert not summation(text, "k", 0, 3, integers=["m"]).conditions


def test_a_lost_power_of_zero_in_a_sum_of_powers():
    answer = summation("k*k^a", "k", 0, "n")
    assert answer.subs(a=2, n=3) == 36
    assert not is_claimed(answer, a=-1, n=2)
    assert is_claimed(summation("k*k^a", "k", 1, "n"), a=-1, n=2)


def test_a_lost_pole_of_a_negative_length():
    answer = summation("rising_factorial(k + 1, m) - rising_factorial(k, m)", "k", 0, 2, integers=["m"])
    assert not is_claimed(answer, m=-1)
    assert is_claimed(answer, m=2)
    assert answer.expression.subs(m=2) == 3 * 4


def test_q_integers_at_a_root_of_unity():
    with suppress(UndefinedSumError, UnsupportedError):
        answer = summation("1/q_int(k + m + 2, -1) - 1/q_int(k + m, -1)", "k", 0, 1, integers=["m"])
        assert not any(is_claimed(answer, m=m) for m in (4, 5))


def test_a_proof_names_the_jumps_of_generic_symbols():
    """At ``m = 1`` and ``n = 2`` the sum is -3."""
    total = definite_sum("binomial(m^2 - k - 1, m^2) - binomial(m^2 - k, m^2)", ("k", 0, "n"))
    for verdict in (prove(total, -1, "n"), total.satisfies("a(n + 1) = a(n)")):
        assert verdict
        assert any("not a negative integer" in own for own in verdict.assumptions)


def test_a_power_of_zero_is_no_divisor():
    assert summation("k^(m - j)*x^k", "k", -1, 1).subs(j=-1).subs(m=1, x=2) * 2 == 5


def test_a_power_of_zero_with_a_negated_exponent():
    answer = summation("k^(m - j)*x^k", "k", -2, 2, integers=["m", "j"])
    assert answer.subs(m=0).subs(j=-1).subs(x=2) == sum(k * 2 ** (k + 2) for k in range(-2, 3)) // 4
    assert summation("k^(-j)", "k", 0, 2).expression.subs(j=-2) == 5


@pytest.mark.parametrize(
    ("text", "last", "value_at_two"),
    [
        ("k*0^(m + k)", 2, 0),
        ("((k + 1)^2 - 4)^m - (k^2 - 4)^m", 450, (451**2 - 4) ** 2 - 16),
        ("(2^(k + 1) - 4)^m - (2^k - 4)^m", 401, (2**402 - 4) ** 2 - 9),
    ],
    ids=["zero", "polynomial", "exponential"],
)
def test_lost_powers_of_other_bases(text, last, value_at_two):
    answer = summation(text, "k", 0, last, integers=["m"])
    assert not is_claimed(answer, m=-1)
    assert is_claimed(answer, m=2)
    assert answer.expression.subs(m=2) == value_at_two


def test_a_long_range_says_that_poles_were_not_found():
    answer = summation("1/(m^2 + k - 5) - 1/(m^2 + k - 4)", "k", 0, 450, integers=["m"])
    assert "generic m" in str(answer)
    with pytest.raises(UndefinedSumError):
        answer.subs(m=2)


@pytest.mark.parametrize("length", ["m*j", "m^2*j", "m/2 + j - 1"])
def test_a_rising_factorial_as_sage_writes_it(length):
    """Its length is 0 at ``m = 0`` and ``j = 1``, so each term is 1 there."""
    answer = summation(f"gamma(k + {length})/gamma(k)", "k", 0, "n")
    assert not is_claimed(answer, m=0, j=1, n=3)
    assert is_claimed(answer, m=2, j=1, n=3)
    assert not summation(f"gamma(k + {length})/gamma(k)", "k", 1, "n").conditions


def test_a_proof_by_differences_names_its_jumps():
    """At ``m = -1`` each binomial is 0."""
    total = definite_sum("f(k + 1) - f(k) + binomial(m + k + 1, m) - binomial(m + k, m)", ("k", 0, "n"))
    verdict = prove(total, "f(n + 1) - f(0) + binomial(m + n + 1, m) - 1", "n")
    assert verdict
    assert verdict.assumptions == ["m not a negative integer"]


@pytest.mark.parametrize("factor", ["gamma(log(4)/log(2) - 2)", "arctanh(sin(1)^2 + cos(1)^2)"])
def test_a_sum_that_is_zero_hides_no_pole_in_disguise(factor):
    with pytest.raises((UndefinedSumError, UnsupportedError)):
        summation(f"(1 - k)/2^k*{factor}", "k", 0, "oo")
    assert summation("(1 - k)/2^k*gamma(log(5)/log(2) - 2)", "k", 0, "oo") == 0


@pytest.mark.parametrize(
    "text",
    [
        "k*psi(k)",
        "k^2*psi(1, k)",
        "k^2*hurwitz_zeta(2, k)",
        "gamma_inc_lower(k, x)/gamma(k)",
        "k*legendre_Q(k - 1, x)",
        "hypergeometric_M(1, k, x)/gamma(k)",
    ],
)
@pytest.mark.parametrize("last", [2, "n"])
def test_a_factor_zero_does_not_win_over_the_pole_of_a_function(text, last):
    """The limit of each at ``k = 0`` is not 0."""
    with pytest.raises((UndefinedSumError, UnsupportedError)):
        summation(text, "k", 0, last)
    assert summation(text, "k", 1, last) is not None


@pytest.mark.parametrize(
    "factor", ["hurwitz_zeta(k + 1, 2)", "zetaderiv(1, k + 1)", "hypergeometric_U(1, 2, k)", "polylog(1, 1 - k)"]
)
def test_a_factor_zero_does_not_win_over_a_singular_constant(factor):
    with pytest.raises((UndefinedSumError, UnsupportedError)):
        summation(f"k*{factor}", "k", 0, 1)


def test_a_factor_zero_wins_where_there_is_no_pole():
    assert summation("k*harmonic_number(k - 1)", "k", 0, 2) == 2
    assert summation("k*polylog(2, 1 - k)", "k", 0, 1) == 0
    assert summation("k*hypergeometric([k - 1, 1], [k - 2], 3)", "k", 0, 1) == 1


def test_the_pole_of_psi_at_a_declared_integer():
    answer = summation("k*psi(6 - m)/gamma(6 - m)", "k", 0, "n", integers=["m"])
    assert is_claimed(answer, m=5, n=2)
    assert not is_claimed(answer, m=6, n=2)
    with pytest.raises(UndefinedSumError):
        prove("psi(6 - m)/gamma(6 - m)", "0", "m", start=6)


@pytest.mark.parametrize(
    ("text", "value"), [("gamma(k + m*j)/gamma(k)", 0 + 2 + 6 + 12), ("gamma(k^2 + m*j)/gamma(k^2)", 0 + 2 + 20 + 90)]
)
def test_a_short_sum_of_rising_factorials_is_claimed_at_declared_integers(text, value):
    answer = summation(text, "k", 0, 3, integers=["m", "j"])
    assert is_claimed(answer, m=2, j=1)
    assert not is_claimed(answer, m=0, j=1)
    assert answer.expression.subs(m=2, j=1) == value


def test_a_lost_power_of_a_sine_that_is_zero():
    answer = summation("sin(pi*(k + 1)/7)^m - sin(pi*k/7)^m", "k", 1, 8, integers=["m"])
    assert is_claimed(answer, m=2)
    assert not is_claimed(answer, m=-1)


def test_an_anchor_that_divides_by_zero_makes_no_term_undefined():
    assert summation("exp_integral_e(k, 0)", "k", 2, 4) * 6 == 6 + 3 + 2
    assert summation("spherical_bessel_J(k, 0)", "k", 0, 2) == 1
    with pytest.raises(UndefinedSumError):
        summation("exp_integral_e(k, 0)", "k", 1, 4)


def test_a_harmonic_number_that_a_factor_zero_removes_is_not_its_limit():
    """At ``m = 1`` the last term is 0, and tends to -1."""
    answer = summation("harmonic_number(m - k)/factorial(m - k)", "k", 0, 2)
    with suppress(ArithmeticError, RuntimeError, ValueError):
        assert not is_claimed(answer, m=1) or answer.expression.subs(m=1) == 1
    assert answer.subs(m=1) == 1
    assert answer.expression.subs(m=2) * 4 == 7
