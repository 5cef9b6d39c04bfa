"""Series, their equations, limits and generating functions at integers and under Sage's assumptions."""

import pytest

from sage_redct import UnsupportedError, definite_sum, prove, summation

# isort: split
from sage.arith.misc import binomial, factorial
from sage.misc.persist import dumps, loads
from sage.rings.rational_field import QQ
from sage.symbolic.assumptions import assuming
from sage.symbolic.ring import SR

m, x, t = SR.var("m x t")
a, n = SR.var("series_a series_n")


def holds(conditions, point):
    return all(bool(condition.subs(point)) for condition in conditions)


@pytest.mark.parametrize("shift", [1, 4])
def test_first_terms_whose_binomial_has_a_negative_top(shift):
    answer = summation(f"binomial(k + m - {shift}, m)*x^k/factorial(k)", "k", 0, "oo", integers=["m"])
    for j in range(shift + 2):
        direct = sum(binomial(k + j - shift, j) * QQ((1, 3)) ** k / factorial(k) for k in range(30))
        point = {m: j, x: QQ((1, 3))}
        assert holds(answer.conditions, point) == (j >= shift)
        assert abs(answer.subs(point).n() - direct) < 1e-12


def test_a_binomial_with_a_negative_number_on_top():
    answer = summation("binomial(k - 1, m)*x^k", "k", 0, "oo")
    direct = sum(binomial(k - 1, 2) * QQ((1, 10)) ** k for k in range(30))
    assert abs(answer(m=2, x=QQ((1, 10))).n() - direct) < 1e-12


@pytest.mark.parametrize("integers", [None, ["m"]])
def test_equations_are_not_claimed_where_poles_cancel(integers):
    # At m = 0 the first term is 1, and for all other m it is 0.
    found = definite_sum("rising_factorial(k, m)*x^k", ("k", 0, "oo"), integers=integers).equations(["Dx"])
    assert [holds(found.conditions, {m: j, x: 0}) for j in range(3)] == [False, True, True]


def test_a_generating_function_is_not_claimed_where_poles_cancel():
    found = definite_sum("gamma(k + m)/gamma(k)", ("k", 0, "n")).generating_function(x)
    assert [holds(found.conditions, {m: j, x: 0}) for j in range(3)] == [False, True, True]
    with assuming((a, "integer")), pytest.raises(UnsupportedError, match="depend on the integer"):
        definite_sum(f"binomial(n, k)*binomial(k, {a})", ("k", 0, "n")).generating_function(x)


def test_what_may_fail_at_every_integer_is_refused():
    with pytest.raises(UnsupportedError, match="may fail at each integer"):
        summation("binomial(m - k, m)/2^k", "k", 0, "oo", integers=["m"])


def test_an_integer_has_no_derivative():
    answer = summation("(m - 1)/k + 1/k^2", "k", 1, "oo", integers=["m"])
    assert "Dm" not in str(answer) and "No point is known" in str(answer)
    assert answer(m=1) == SR.pi() ** 2 / 6


def test_rewritten_right_sides_and_coefficients_keep_the_assumptions():
    def results():
        yield definite_sum(f"abs({a})*t^k/factorial(k)", ("k", 1, "oo")).equations(["Dt"])
        yield definite_sum(f"abs({a})*binomial(n, k)^3", ("k", 0, "n")).generating_function(t)

    saved = list(map(dumps, results()))
    with assuming(a > 0):
        found = [*results(), *map(loads, saved)]
    assert not any(holds(own.conditions, {a: -1}) for own in found)


def test_a_limit_under_assumptions_on_its_variable():
    with assuming((n, "even")):
        assert definite_sum("1/2^k", ("k", 0, n)).limit(n) == 2
        with pytest.raises(UnsupportedError, match="leave out some indices"):
            definite_sum("(-1)^k", ("k", 0, n)).limit(n)
    with assuming(n < 0), pytest.raises(UnsupportedError, match="tend to infinity"):
        (definite_sum("1", ("k", 0, n)) * f"sqrt(abs({n}))").limit(n)


def test_a_right_side_is_not_claimed_where_its_poles_cancel():
    # It is written with binomial(2*m + 1, m), which is 0 at m = -1, where the first term is 1.
    (equation,) = definite_sum("catalan_number(k + m + 1)*x^k", ("k", 0, "oo"), integers=["m"]).equations(["Sm"])
    claimed = [j for j in range(-1, 3) if holds(equation.conditions, {m: j, x: 0})]
    assert claimed[-3:] == [0, 1, 2]
    for j in claimed:
        assert equation.rhs.subs({m: j, x: 0}) == -binomial(2 * j + 2, j + 1) / (j + 2)


def test_assumptions_on_an_index_do_not_rewrite_a_cauchy_product():
    term = f"sum(abs({a})/(factorial({a})*factorial(k - {a})^2), {a}, 0, k)"
    with assuming(a < 0):
        answer = summation(term, "k", 0, "oo")
    direct = sum(j / (factorial(j) * factorial(k - j) ** 2) for k in range(30) for j in range(k + 1))
    assert abs(answer.n() - direct) < 1e-12


def test_poles_cancel_in_a_beta_function():
    # For generic m the term is 0, and beta(2, -2) is 1/2.
    found = definite_sum("beta(m, -m)*x^k", ("k", 0, "oo"), integers=["m"]).equations([])
    assert not holds(found.conditions, {m: 2, x: 0})


def test_series_are_not_refuted_where_the_identity_is_not_claimed():
    assert prove("sum((2*pi*I*m)^k/factorial(k), k, 0, oo)", 1, "m", start=0)
    with assuming(a > 1), pytest.raises(UnsupportedError, match="assumptions exclude"):
        prove(f"sqrt((1 - {a})^2)*sum({a}^k/factorial(k), k, 0, oo)", f"({a} - 1)*exp({a})", a)
    with assuming(a >= 1, a <= 1), pytest.raises(UnsupportedError, match="no counterexample"):
        prove(f"sum(({a}*x)^k/factorial(k), k, 0, oo)", "exp(x)", x)
