"""Terms whose expansion at infinity fails at some indices, or at some values of their symbols."""

import mpmath
import pytest

from sage_redct import DivergentSeriesError, RedctError, UnsupportedError, definite_sum, summation
from sage_redct.formulas.parser import parse
from sage_redct.series.convergence import convergence

# isort: split
from sage.arith.misc import binomial, rising_factorial
from sage.rings.rational_field import QQ
from sage.symbolic.assumptions import assuming
from sage.symbolic.ring import SR

m, t, x = SR.var("m t x")


@pytest.mark.parametrize(
    ("summand", "ending"),
    [
        ("gamma(a + k)/gamma(a)*2^k/factorial(k)", "unless 1/gamma(a) = 0"),
        ("k/sqrt(factorial(a))", "unless 1/sqrt(factorial(a)) = 0"),
        ("a*factorial(k)*x^k", "unless x = 0 or a = 0"),
        ("(a*k + a)/(a*k + 1)", "unless a = 0"),
        ("a/(a*k + 1)", "series, unless a = 0"),
        ("factorial(k)/factorial(a)^k", "unless 1/factorial(a) = 0"),
        ("gamma(a)*k/a", "tend to 0"),
    ],
)
def test_a_divergence_names_where_the_series_ends(summand, ending):
    with pytest.raises(DivergentSeriesError) as error:
        summation(summand, "k", 0, "oo")
    assert str(error.value).endswith(ending)


@pytest.mark.parametrize(
    "summand",
    [
        "k/factorial(a) + 1/k^2",  # it converges at a = -1
        "k/gamma(a)^b + 1/k^2",
        "k*gamma_inc(a, b) + 1/k^2",  # at a = 2, b = -1
        "binomial(m - k, m - 2*k)*sqrt(k)",  # it ends for each integer m
        "k/(1 + rising_factorial(-k, m)^2*k^4)",  # these converge for each natural m
        "k/(1 + binomial(m - k - 1, m)^2*k^4)",
    ],
)
def test_no_divergence_is_claimed_of_what_converges_somewhere(summand):
    assert not convergence(parse(f"sum({summand}, k, 1, oo)"), ["m"]).is_decided


@pytest.mark.parametrize(("top", "bottom"), [("-k/2", "k/2"), ("-k/2", "-k/2 - 1"), ("1 - k/3", "-k/3")])
def test_a_bottom_that_is_an_integer_on_a_residue_class(top, bottom):
    def term(k):
        upper, lower = (QQ(SR(text).subs(k=k)) for text in (top, bottom))
        count = lower if lower.denominator() == 1 else upper - lower
        return binomial(upper, int(count)) / QQ(3) ** k

    direct, typed = sum(map(term, range(2, 100))), f"binomial({top}, {bottom})/3^k"
    for ask in (lambda: definite_sum(typed, ("k", 2, "oo")), lambda: summation(typed, "k", 2, "oo")):
        try:
            value = ask().n()
        except RedctError as refusal:
            assert "fault" not in str(refusal)
        else:
            assert abs(value - direct) < 1e-13


@pytest.mark.parametrize(("summand", "relation"), [("sin(k*t)*x^k", x > 1), ("sin(k*t)/k", t > 7)])
def test_no_value_is_given_under_conditions_that_the_assumptions_exclude(summand, relation):
    with assuming(relation), pytest.raises(UnsupportedError, match="assumptions exclude"):
        summation(summand, "k", 1, "oo")


def test_other_claims_and_equations_leave_out_excluded_conditions():
    with assuming(x > 2):
        assert "abs" not in str(summation("binomial(m, k)*x^k", "k", 0, "oo"))
        assert definite_sum("sin(k*t)*x^k", ("k", 0, "oo")).equations(["Dx"]).assumptions


@pytest.mark.parametrize("summand", ["0^k*beta(k + m, m - k - 2)", "beta(m, m - 2)/2^(k + 1)"])
def test_a_beta_function_is_not_its_limit_where_one_symbol_moves_both_arguments(summand):
    answer = summation(summand, "k", 0, "oo")
    assert not all(bool(condition.subs({m: 1})) for condition in answer.conditions)
    assert answer.subs({m: 1}) == -1


def test_a_variable_may_have_the_name_of_a_stand_in():
    found = definite_sum("binomial(rate__ - 2*k, k)", ("k", 0, "rate__/3")).asymptotics("rate__")
    assert abs(found.expression.subs(rate__=90).n() / sum(binomial(90 - 2 * k, k) for k in range(31)) - 1) < 1e-9


def test_catalan_numbers_at_fractions_have_digits():
    direct = sum(mpmath.binomial(k, k / 2) / (k / 2 + 1) / 30**k for k in range(20))
    assert abs(float(summation("catalan_number(k/2)/30^k", "k", 0, "oo").expression.n()) - direct) < 1e-12


def test_a_pole_for_generic_values_is_not_claimed_for_integers():
    with pytest.raises(UnsupportedError, match="for generic m"):
        summation("binomial(-k, m)/5^k", "k", 0, "oo", integers=["m"])
    with pytest.raises(UnsupportedError, match="for generic m"):
        definite_sum("binomial(-k, m)*x^k", ("k", 0, "oo"), integers=["m"]).equations(["Dx"])


def test_an_open_sum_shows_no_generic_recurrence_for_integers_at_which_its_terms_jump():
    # For generic m the terms beyond n are 0.
    summand = "rising_factorial(n - k, m)/5^k"
    with pytest.raises(UnsupportedError, match="generic m"):
        summation(summand, "k", 0, "oo", integers=["n", "m"])
    found = summation(summand, "k", 0, "2*n", integers=["m"]).recurrence
    values = [sum(rising_factorial(n - k, 4) / QQ(5) ** k for k in range(2 * n + 1)) for n in (6, 7)]
    assert str(found.operator) == "5*Sn - 1" and found.rhs.subs(n=6, m=4) == 5 * values[1] - values[0]


@pytest.mark.parametrize(("base", "integers"), [("(-1)^(2*n) - 1", ["n"]), ("sin(a)^2 + cos(a)^2 - 1", [])])
def test_no_divergence_whose_exception_always_applies(base, integers):
    assert summation(f"({base})^k*factorial(k)", "k", 0, "oo", integers=integers).expression == 1


def test_a_divergence_whose_exception_is_the_diagonal():
    with pytest.raises(DivergentSeriesError, match="unless"):
        summation("(m - n)^k*factorial(k)", "k", 0, "oo", integers=["m", "n"])
