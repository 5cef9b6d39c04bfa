"""Answers in arithmetic, comparisons, substitution and plots, against sums that are added up in Python."""

from fractions import Fraction
from math import comb

import pytest
from sage.all import QQ, RR, SR, ZZ, N, binomial, cos, exp, factorial, function, oo, plot, sin, sqrt

from sage_redct import (
    ClosedForm,
    InputError,
    OpenSum,
    UndefinedSumError,
    definite_sum,
    integration,
    ore_operator,
    summation,
)

n, k, m, x = SR.var("n k m x")


def alternating(n):
    return sum((-1) ** k * k * comb(n, k) for k in range(n + 1))


@pytest.fixture(scope="module")
def late():
    """Its formula, 0, fails at n = 1."""
    return summation((-1) ** k * k * binomial(n, k), k, 0, n)


def test_comparisons_and_conversions():
    r = summation(k, k, 1, 10)
    assert r == 55 and ZZ(55) == r and SR(55) == r and r != 56 and r < 56 and r == summation(11 - k, k, 1, 10)
    assert r not in (None, "55", [55]) and len({r, r}) == 1
    assert (int(r), float(r), ZZ(r), QQ(r), RR(r), N(r), SR(r), r.n()) == (55,) * 8
    assert abs(sin(r).n() - sin(55.0)) < 1e-12 and r + 0.5 == 55.5


def test_methods_of_the_expression():
    r = summation(k, k, 1, n)
    assert r.expand() == n**2 / 2 + n / 2 and r.variables() == (n,)
    with pytest.raises(AttributeError, match="recurence"):
        _ = r.recurence


@pytest.mark.parametrize(
    "operation",
    [
        lambda r: r + 1,
        lambda r: ZZ(3) - r,
        lambda r: QQ(1) / 2 * r,
        lambda r: SR(2) * r,
        lambda r: r / 4,
        lambda r: -r,
        lambda r: r**2,
        lambda r: 2**r,
        lambda r: 1 / (r + 5),
        lambda r: r * r - r,
    ],
)
def test_arithmetic_keeps_the_range(late, operation):
    result = operation(late)
    assert isinstance(result, ClosedForm) and (result.variable, result.start) == (n, 2)
    assert [result(i) for i in range(5)] == [operation(QQ(alternating(i))) for i in range(5)]


def test_arithmetic_of_two_answers(late):
    both = late + summation(1 / k, k, 1, m)
    assert set(both.integers) == {n, m} and both(n=1, m=3) == QQ(Fraction(5, 6)) and both(n=2, m=-1) == 0
    mixed = late * x + summation(binomial(n, k) ** 3, k, 0, n)
    assert isinstance(mixed, OpenSum) and mixed(1) == 2 - x and mixed.recurrence(4) == 346
    assert (definite_sum(k, (k, 0, n)) + late).recurrence(n)(1) == 0


def test_substitution_never_gives_the_formula_outside_its_range(late):
    assert late.subs(n=1) == late.subs({n: 1}) == late.subs(n == 1) == late(n=1) == -1
    assert late.subs(n=m - 1).subs(m=2) == late(n=2 * m + 1)(m=0) == -1
    assert late.subs(n=-3) == 0 and "S(0) = 0, S(1) = -1" in str(late)


def test_substitution_at_a_pole_of_the_formula():
    r = summation(k * x**k, k, 0, n)
    assert r(n=4, x=1) == r.subs(x=1)(4) == r.subs(n=4, x=1) == 10
    assert abs(r.subs(n=2, x=0.5) - 1) < 1e-15 and not r.subs(n=2, x=0.5).is_exact()
    assert r(n=2, x=sqrt(2)) == 4 + sqrt(2)


def test_an_answer_as_a_summand(late):
    assert summation(late, n, 0, m)(6) == -1 and summation(late, n, 2, m)(6) == 0


def test_every_answer_has_its_recurrence(late):
    assert late.recurrence(1) == -1 and late.equations is None and late.sum.recurrence(n).start == 2
    fixed = summation(k, k, 1, 10)
    assert (fixed.recurrence, fixed.equations, fixed.variable, fixed.integers) == (None, None, None, [])


def test_a_sum_under_substitution():
    S = definite_sum(binomial(n, k) * x**k, (k, 0, n))
    assert definite_sum(S(n=k, x=1), (k, 0, n)).closed_form(n)(3) == 15
    assert S(3).closed_form().subs(x=2) == 27
    for bad in (lambda: S.subs(5), lambda: S.subs({n: 1}, n=2), lambda: S.subs(x=0.5), lambda: S.subs({2 * n: 4})):
        with pytest.raises(InputError):
            bad()


def test_plots(late):
    pytest.importorskip("sage.plot.plot")
    (points,) = plot(late, (n, 0, 4))
    assert list(points.ydata) == [alternating(i) for i in range(5)]
    (curve,) = plot(summation(x**k, k, 0, 2), (x, -1, 2), plot_points=5, adaptive_recursion=0)
    assert all(abs(y - (1 + t + t * t)) < 1e-9 for t, y in curve) and len(curve) >= 5
    with pytest.raises(InputError, match="one symbol"):
        plot(summation(x**k, k, 0, n))


@pytest.mark.parametrize("name", ["sum", "add", "int", "product", "binomial"])
def test_export_refuses_the_names_of_maple(name):
    with pytest.raises(InputError, match="cannot be a name in Maple"):
        ore_operator("Sn - n").export("maple", name)


def test_an_answer_with_conditions_is_no_value_to_put_in(late):
    with pytest.raises(InputError, match="does not hold everywhere"):
        summation(k, k, 1, n).subs(n=late + 3)


def test_values_at_which_a_term_has_a_pole():
    r = summation(1 / ((k + x) * (k + x + 1)), k, 0, n)
    for values in ({x: -3, n: 6}, {x: -3}, {x: -n}):
        with pytest.raises(UndefinedSumError):
            r.subs(values)
    assert r(x=-3, n=1) == QQ(1) / 6 + QQ(1) / 2
    assert r.subs(x=-QQ(1) / 2)(1) == -4 + QQ(4) / 3


@pytest.mark.parametrize("one", [sqrt(2) * sqrt(3) / sqrt(6), (sqrt(2) + 1) * (sqrt(2) - 1), sin(1) ** 2 + cos(1) ** 2])
def test_a_pole_of_the_formula_that_sage_does_not_see(one):
    assert abs(summation(x**k, k, 0, n)(x=one, n=3).n() - 4) < 1e-12


def test_a_value_that_holds_the_variable():
    assert [summation(x**k, k, 0, n).subs(x=n)(j) for j in (1, 2)] == [2, 7]
    r = summation(k * binomial(n, k) * x**k, k, 0, n).subs(x=-1)
    assert (r.expression, r.start) == (0, 2)


def test_floats_keep_their_digits_where_terms_cancel():
    assert abs(summation(sin(k * x), k, 0, n).subs(x=1e-9, n=3) / 6e-9 - 1) < 1e-14
    assert abs(summation("x^k/k!", k, 2, "oo").subs(x=1e-20) / 5e-41 - 1) < 1e-14


def test_a_root_of_an_answer_is_the_principal_one():
    assert (summation(1 / x, k, 1, 1) ** (QQ(1) / 2)).expression.subs(x=-1) == sqrt(-1)


def test_differences_at_generic_and_at_integer_values():
    u = function("u")
    r = summation("u(k + 1)*binomial(x - k - 1, x) - u(k)*binomial(x - k, x)", k, 1, n)
    assert r.expression.subs(x=QQ(1) / 2, n=2).is_trivial_zero()
    r = summation("u(k + 1)*rising_factorial(x, k + 1) - u(k)*rising_factorial(x, k)", k, 0, n)
    assert (r.expression.subs(x=-1, n=0) + u(1) + u(0)).is_trivial_zero()


def test_an_answer_summed_over_its_generic_symbol():
    r = summation(1 / ((k + x) * (k + x + 1)), k, 0, 100)
    assert summation(r, x, 1, 2) == QQ(101) / 102 + QQ(101) / 206
    with pytest.raises(UndefinedSumError):
        summation(r, x, -3, -2)


def test_a_divisor_that_cancels_still_has_its_zeros():
    r = summation(k, k, 1, n)
    for quotient, zero in [
        (r / n, 0),
        (r / r, 0),
        (n / r, 0),
        (r * (1 / n), 0),
        (r**-1 * r, 0),
        (r / (n - 7) * (n - 7), 7),
    ]:
        with pytest.raises(UndefinedSumError):
            quotient(zero)
    assert ((r / n).start, (r / n).conditions, (r / n)(3)) == (1, [], 2)
    for quotient in (r / (n + 1), summation(binomial(n, k) ** 2, k, 0, n) / binomial(2 * n, n)):
        assert (quotient.start, quotient.conditions) == (0, [])


def test_a_generic_symbol_that_the_other_answer_makes_an_integer():
    product = summation(1 / ((k + m) * (k + m + 1)), k, 0, n) * summation(k, k, 0, m)
    with pytest.raises(UndefinedSumError):
        product.subs(m=0, n=2)
    assert product.subs(m=2, n=1) == (QQ(1) / 6 + QQ(1) / 12) * 3
    with pytest.raises(UndefinedSumError):
        (summation(k, k, 0, m) + summation(1 / ((k - m) * (k - m + 1)), k, 0, n)).subs(m=2, n=5)


def test_an_answer_that_is_an_integer():
    r = summation(k, k, 1, 10)
    assert (r % 7, r // 7, divmod(r, 7), 100 % r, ZZ(100) // r, r % r, len(range(r))) == (6, 7, (7, 6), 45, 1, 0, 55)
    for other in (summation(k, k, 1, n), summation(1 / k, k, 1, 2), summation(0 * k, k, 1, n)):
        with pytest.raises(TypeError, match="not an integer"):
            other % 2


def test_an_answer_in_a_sum_has_the_values_of_its_own_sum():
    geometric = summation(x**k, k, 0, n)
    outer = summation(geometric, n, 0, m)
    assert outer(m=2, x=1) == 6 and outer(m=2, x=2) == 11 and (outer + 1)(m=2, x=1) == 7
    assert summation(outer, m, 0, 2).subs(x=1) == 10 and (-definite_sum(geometric, n, 0, 2))(x=1).closed_form() == -6
    assert summation(summation(1 / (k + x), k, 1, 2), n, 0, x)(1) == QQ((5, 3))


def test_an_answer_with_a_removable_pole_in_a_sum_or_integral():
    series, integral = summation(x**k / factorial(k + 1), k, 0, oo), integration(exp(x * k), k, 0, 1)
    for inner in (series, integral):
        assert summation(inner * n, n, 0, m)(m=3, x=0) == 6
        assert integration(inner * n, n, 0, 2)(x=0) == 2


def test_the_sum_around_a_series_is_taken():
    answer = summation(n * definite_sum(x**k / factorial(k), k, 0, oo), n, 0, m)
    assert answer.expression.subs(m=3) == 6 * exp(x)


def test_dividing_by_an_answer_that_is_zero():
    with pytest.raises(UndefinedSumError, match="divides by zero"):
        1 / summation(k, k, -2, 2)


def test_the_expression_of_a_sum_takes_no_generic_symbol_for_an_integer():
    term, *_ = SR(definite_sum("binomial(m - 1, m)*k", (k, 0, n))).operands()
    assert [term.subs({k: 1, m: value}) for value in (0, 2, QQ((1, 2)))] == [1, 0, 0]
