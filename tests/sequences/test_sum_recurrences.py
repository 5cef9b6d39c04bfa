"""Recurrences of finite sums, against values from direct summation."""

import json
from fractions import Fraction
from math import comb, factorial
from pathlib import Path

import pytest
from mp_values import cancel, exact, value
from random_sums import check, is_light

from sage_redct import (
    InputError,
    LimitError,
    NotDFiniteError,
    NoTelescoperError,
    UndefinedSumError,
    UnsupportedError,
    definite_sum,
    dfinite_function,
)
from sage_redct.ranges import stretches as engine

# isort: split
from sage.functions.other import binomial, symbolic_sum
from sage.symbolic.ring import SR

CASES = json.loads((Path(__file__).parents[1] / "data" / "bounded_sums.json").read_text())
SUMMABLE = [case for case in CASES if case["kind"] != "no_telescoper"]
n, k, m, x = SR.var("n k m x")


def by_name(cases):
    return pytest.mark.parametrize("case", cases, ids=[case["name"] for case in cases])


def known(case):
    values = {case["first"] + i: Fraction(v) for i, v in enumerate(case["values"])}
    point = {name: Fraction(v) for name, v in case["point"].items()}
    return definite_sum(case["summand"], *case["ranges"]), values, point


def at(expression, point):
    """The numerical value, with the integers put in by Sage first."""
    return value(SR(expression).subs({n: point["n"]}), point)


def assert_holds(recurrence, values, point):
    def residual(index):
        here = point | {"n": index}
        left = [at(c, here) * exact(values[index + i]) for (i,), c in recurrence.operator.coefficients().items()]
        return [*left, -at(recurrence.rhs, here)]

    window = [index for index in values if index >= recurrence.start and index + recurrence.order() in values]
    assert len(window) >= 4
    assert all(cancel(residual(index)) for index in window[:12])


@by_name(SUMMABLE)
def test_recurrence_holds_for_known_values(case):
    total, values, point = known(case)
    recurrence = total.recurrence(n)
    assert_holds(recurrence, values, point)
    assert "sum(" not in str(recurrence.rhs)
    homogeneous = recurrence.homogeneous()
    assert homogeneous.rhs.is_trivial_zero()
    assert_holds(homogeneous, values, point)
    for index in (min(values), 7, 19):
        assert cancel([value(recurrence(index), point), -exact(values[index])])


@by_name(SUMMABLE)
def test_least_order_and_closed_form(case):
    total, values, point = known(case)
    minimal = total.recurrence(n).minimal()
    assert minimal.order() == case["order"]
    assert_holds(minimal, values, point)
    form = total.closed_form(n)
    if case["closed_form"] is None:
        assert form is None
    elif "hermite" not in case["closed_form"]:
        assert form.start == case["closed_form_from"]
        for index in range(form.start, 14):
            assert cancel([at(form.expression, point | {"n": index}), -exact(values[index])])


@by_name([case for case in CASES if case["kind"] == "no_telescoper"])
def test_no_telescoper(case):
    with pytest.raises(NoTelescoperError):
        known(case)[0].recurrence(n)


def test_random_sums():
    outcomes = [check(seed, thorough=seed % 4 == 0) for seed in range(150) if is_light(seed)]
    assert len(outcomes) > 40
    assert set(outcomes) == {"true", "true, with a closed form", "undefined"}


@pytest.mark.parametrize(
    ("summand", "lower", "upper", "start"),
    [
        ("k/(n - 7)", 0, "n", 8),
        ("1/(k - n + 3)", 0, 2, 6),
        ("binomial(n, k)", "n", 3, 4),
        ("k^2*binomial(40, k)", 0, "n", 40),
        ("k/(n - 10^15)", 0, "n", 10**15 + 1),
    ],
)
def test_start_is_the_least(summand, lower, upper, start):
    assert definite_sum(summand, (k, lower, upper)).recurrence(n).start == start


@pytest.mark.parametrize(
    ("summand", "point"),
    [
        ("1/(k - 5)", "k = 5"),
        ("1/(k - 10^9)", "k = 1000000000"),
        ("1/(2*k - n)", "k = n/2"),
        ("binomial(n, k + 3)/(n - k - 1)", "k = n - 1"),
        ("factorial(k - 1)", "k = 0"),
        ("harmonic_number(n - 2*k)", "stretch"),
    ],
)
def test_undefined_term_is_named(summand, point):
    with pytest.raises(UndefinedSumError, match=point):
        definite_sum(summand, (k, 0, n)).recurrence(n)


def test_value_where_the_sum_is_undefined():
    recurrence = definite_sum(k / (n - 7), (k, 0, n)).recurrence(n)
    assert (recurrence(6), recurrence(8)) == (-21, 36)
    with pytest.raises(UndefinedSumError, match="n = 7"):
        recurrence(7)


def test_large_root_of_the_leading_coefficient():
    recurrence = definite_sum((2 * k - 700) * binomial(n, k), (k, 0, n)).recurrence(n)
    assert recurrence.initial_values == {0: -700, 701: 2**701}
    assert recurrence(2000) == 1300 * 2**2000
    far = definite_sum((2 * k - 10**5) * binomial(n, k), (k, 0, n)).recurrence(n)
    assert far(10**5 + 3) == 3 * 2 ** (10**5 + 3)
    halves = definite_sum("(k - 200)*binomial(n, 2*k)", (k, 0, "floor(n/2)")).recurrence(n)
    assert halves(811) == sum((j - 200) * comb(811, 2 * j) for j in range(406))
    huge = definite_sum((2 * k - 10**30) * binomial(n, k), (k, 0, n)).recurrence(n)
    assert (huge.start, huge(5)) == (0, (5 - 10**30) * 32)


def test_unrolling_far():
    recurrence = definite_sum("binomial(n, k)^2*binomial(n + k, k)^2", (k, 0, n)).recurrence(n)
    assert recurrence(1500) == sum((comb(1500, j) * comb(1500 + j, j)) ** 2 for j in range(1501))
    assert definite_sum("binomial(n, k)*x^k", (k, 0, n)).recurrence(n)(3000) == (x + 1) ** 3000


def test_symbolic_lower_bound():
    recurrence = definite_sum(binomial(n, k), (k, m, n)).recurrence(n)
    assert recurrence.start == m
    assert [str(condition) for condition in recurrence.conditions] == ["m >= 0"]

    def direct(low, high):
        return sum(comb(high, j) for j in range(low, high + 1))

    for low, high in [(0, 0), (0, 3), (2, 2), (3, 8)]:
        left = sum(
            c.subs(n=high, m=low) * direct(low, high + i) for (i,), c in recurrence.operator.coefficients().items()
        )
        assert left == recurrence.rhs.subs(n=high, m=low)
    assert recurrence(m + 3).subs(m=5) == direct(5, 8)
    with pytest.raises(UnsupportedError, match="singular"):  # at n = 2*m, which no list of initial values covers
        definite_sum("(n - 2*m)*binomial(n - m, k - m)", (k, m, n)).recurrence(n)
    with pytest.raises(UnsupportedError, match="m plus an integer"):
        recurrence(4)


@pytest.mark.parametrize(
    "summand",
    [
        "binomial(n, k)*gamma(k/2 + 1)",
        "binomial(n, k)*x^(k/3)*sqrt(2)^k",
        "binomial(n, k)*cos(k*x)",
        # Gammas of falling half-integers, which no factorials can stand for.
        "(-1)^k*binomial(1/2, k)",
        "(-1)^k*binomial(-n - 1/2, k)",
        "gamma(1/3 - k)*gamma(2/3 - k)",
        "I^k*spherical_bessel_J(k, x)*(2*k + 1)",
        "bessel_J(k, x)*bessel_J(n - k, x)",
        "gen_laguerre(k, a, x)*binomial(n, k)",
        "rising_factorial(-n, k)/rising_factorial(a, k)",
    ],
)
def test_constants_and_special_functions(summand):
    point = {"x": Fraction(25, 11), "a": Fraction(5, 13)}
    values = {i: sum(value(summand, point | {"n": i, "k": j}) for j in range(i + 1)) for i in range(12)}
    recurrence = definite_sum(summand, (k, 0, n)).recurrence(n)
    assert_holds(recurrence, values, point)
    assert cancel([value(recurrence(9), point), -values[9]])


@pytest.mark.parametrize(
    ("summand", "upper", "term", "last"),
    [
        ("abs(n - 2*k)*binomial(n, k)", "n", lambda n, k: abs(n - 2 * k) * comb(n, k), lambda n: n),
        ("max(k, n - k, 3)", "n", lambda n, k: max(k, n - k, 3), lambda n: n),
        ("sgn(k - n/3) + kronecker_delta(k, 4)", "n", lambda n, k: (3 * k > n) - (3 * k < n) + (k == 4), lambda n: n),
        ("binomial(n, k)", "min(n - 1, 5)", comb, lambda n: min(n - 1, 5)),
    ],
)
def test_piecewise_linear_functions(summand, upper, term, last):
    values = {top: sum(term(top, j) for j in range(last(top) + 1)) for top in range(30)}
    assert_holds(definite_sum(summand, (k, 0, upper)).recurrence(n), values, {})


def test_depth_four():
    total = definite_sum("binomial(n, k)*binomial(k, j)*binomial(j, i)*binomial(i, h)^2", *zip("hijk", [0] * 4, "ijkn"))
    values = [sum(comb(top, i) * 3 ** (top - i) * comb(2 * i, i) for i in range(top + 1)) for top in range(12)]
    assert_holds(total.recurrence(n), dict(enumerate(values)), {})


def test_unevaluated_sums_of_sage():
    j = SR.var("j")
    inner = symbolic_sum(binomial(k, j), j, 0, k)
    assert definite_sum(inner * binomial(n, k), (k, 0, n)).recurrence(n)(6) == 3**6
    assert definite_sum(symbolic_sum(inner, k, 0, n)).recurrence()(6) == 2**7 - 1


def test_infinite_range_with_finite_support():
    assert definite_sum("binomial(n, k)^2", (k, "-oo", "oo")).recurrence(n)(5) == comb(10, 5)
    # The partial sums between opposite bounds cancel, and the series still has no value.
    for summand in ("k*n", "n/2^k"):
        with pytest.raises(UnsupportedError, match="equations"):
            definite_sum(summand, (k, "-oo", "oo")).recurrence(n)


def test_function_with_initial_values():
    derangements = dfinite_function("d", ["n"], ["Sn^2 - (n + 1)*Sn - (n + 1)"], initial_values=[1, 0])
    minimal = definite_sum(binomial(n, k) * derangements(k), (k, 0, n)).recurrence(n).minimal()
    assert (minimal.order(), minimal(10)) == (1, factorial(10))


def test_a_recurrence_does_not_mix_two_definitions():
    f = dfinite_function("f", ["n"], ["Sn - 2"], initial_values=[1])
    total = definite_sum(f(k), (k, 0, n))
    old = total.recurrence(n)
    dfinite_function("f", ["n"], ["Sn - 3"], initial_values=[1])
    assert total.recurrence(n)(2) == 13
    with pytest.raises(InputError, match="defined anew"):
        old(20)


def test_a_wrong_derivation_is_withheld(monkeypatch):
    monkeypatch.setattr(engine, "difference", lambda left, right: left)  # loses the lower boundary term
    with pytest.raises(UnsupportedError, match="disagrees with direct summation"):
        definite_sum("binomial(n, k)/(k + 1)", (k, 0, n)).recurrence(n)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        (("k", (k, 0, n**2)), InputError, "integer-linear"),
        (("k", (k, 0)), InputError, "triple"),
        (("k",), InputError, "nothing to sum"),
        (("k", (k, 0, n), ("j", 0, k)), InputError, "innermost"),
        (("k", (k, 0, k)), InputError, "index k"),
        (("k^k", (k, 0, n)), NotDFiniteError, r"k\^k"),
        (("factorial(k^2)", (k, 0, n)), NotDFiniteError, "factorial"),
        (("1/(k^2 - 2*n^2 + n)", (k, 0, n)), (NoTelescoperError, UnsupportedError), "denominator|pole"),
        (("1/(k*n + 1)", (k, 0, 10**9)), LimitError, "terms"),
    ],
)
def test_refusals(arguments, error, message):
    with pytest.raises(error, match=message):
        definite_sum(*arguments).recurrence(n)
