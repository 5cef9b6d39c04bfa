"""The equations and values of q-sums at special values of their symbols, against direct summation."""

import pytest
from sage.rings.infinity import Infinity
from sage.rings.rational_field import QQ
from sage.symbolic.assumptions import assuming
from sage.symbolic.constants import I, pi
from sage.symbolic.ring import SR

from sage_redct import (
    RedctError,
    UndefinedSumError,
    UnsupportedError,
    definite_sum,
    prove,
    q_binomial,
    q_int,
    q_pochhammer,
    summation,
)

n, k, m, q, a, x = SR.var("n k m q a x")
POINT = {q: QQ((1, 4)), a: QQ((5, 7)), x: QQ((-3, 11)), n: 3}


def direct(summand, point, last=40):
    return sum(summand.subs({k: j, **point}).n(200) for j in range(last + 1))


def residual(equation, summand, point, last):
    """For an equation in ``Sm``."""
    terms = equation.operator.coefficients().items()
    left = sum(c.subs(point) * direct(summand, {**point, m: point[m] + i}, last) for (i,), c in terms)
    return abs((left - equation.rhs.subs(point)).n(200))


@pytest.mark.parametrize(
    ("summand", "upper", "is_integer"),
    [
        (q**k * q_binomial(m, k, q), n, False),
        (x**k * q_pochhammer(k, q**-m, q) / q_pochhammer(k, q, q), n, False),
        (x**k * q_pochhammer(k, q**m, q) / q_pochhammer(k, q, q), Infinity, False),
        (x**k * q_binomial(m + k, k, q), Infinity, False),
        (q ** (k**2) / (q_pochhammer(k, q, q) * q_pochhammer(k, q**m, q)), Infinity, False),
        (q ** (k**2 + m * k) / q_pochhammer(k, q, q), Infinity, False),
        (x**k / (1 - a * q ** (m + k)), Infinity, False),
        (x**k * q_pochhammer(m - k, a, q), n, True),
        (q ** (k**2) / (q_pochhammer(k, q, q) * q_pochhammer(k + m, q, q)), Infinity, True),
    ],
)
def test_a_shifted_symbol_is_an_integer_only_in_a_length(summand, upper, is_integer):
    (equation,) = definite_sum(summand, (k, 0, upper)).equations(["Sm"])
    assert (m in equation.integers) == is_integer
    for value in [2] if is_integer else [2, QQ((1, 2))]:
        point = {**POINT, m: value}
        assert all(condition.subs(point) for condition in equation.conditions)
        assert residual(equation, summand, point, 3 if upper is n else 25) < 1e-12


def test_the_default_operators_shift_a_symbol_in_an_exponent():
    for summand in (q ** (k**2 + m * k) / q_pochhammer(k, q, q), x**k / (1 - a * q ** (m + k))):
        assert "Sm" in str(definite_sum(summand, (k, 0, Infinity)).equations())


@pytest.mark.parametrize("base", [q**2, 1 / q])
def test_a_power_of_the_base_keeps_its_branch(base):
    point = {**POINT, q: QQ((-1, 4)), m: QQ((1, 2))}
    for summand in (q_int(m + k, base), (-1) ** k * base ** (k * (k - 1) / 2) * q_binomial(m, k, base)):
        found = summation(summand, k, 0, n, integers=[])
        assert abs(found.expression.subs(point).n(200) - direct(summand, point, 3)) < 1e-20


@pytest.mark.parametrize("base", [q**2, -q, a * x])
def test_a_shifted_exponent_keeps_its_branch(base):
    point, summand = {**POINT, q: QQ((-1, 4)), a: -2, m: QQ((1, 2))}, base**m * q_int(k, q)
    (equation,) = definite_sum(summand, (k, 0, n)).equations(["Sm"])
    assert residual(equation, summand, point, 3) < 1e-20


def test_a_q_binomial_at_a_root_of_unity_is_not_called_undefined():
    with pytest.raises(UnsupportedError, match="root of unity"):
        summation(k * q_binomial(m, 2, -1), k, 0, n)


def test_infinite_products_that_vanish_or_are_trivial():
    assert summation(q**k * q_pochhammer(Infinity, 1 / q, q), k, 0, n).expression.is_trivial_zero()
    assert prove(definite_sum(q**k * q_pochhammer(Infinity, 4, QQ((1, 2))), (k, 0, n)), 0, n)
    assert prove(definite_sum(q**k * q_pochhammer(Infinity, 0, q), (k, 0, n)), q_int(n + 1, q), n)
    with pytest.raises(UndefinedSumError):
        summation(q**k / q_pochhammer(Infinity, q**-2, q), k, 0, n)


def test_a_dominant_coefficient_must_not_vanish():
    summand = a * q**k / ((a + q**k) * (a + q ** (k + 1)))
    found = summation(summand, k, 0, Infinity)
    assert abs(found.expression.subs(POINT) - direct(summand, POINT)) < 1e-20
    # Each term is 0 there, and the expression is not.
    assert not all(condition.subs({**POINT, a: 0}) for condition in found.conditions)


@pytest.mark.parametrize("upper", [n, Infinity])
@pytest.mark.parametrize("values", [{a: q**-3}, {q: 1 / a}])
def test_a_power_of_the_base_is_a_special_value(upper, values):
    found = summation(q**k / ((1 - a * q**k) * (1 - a * q ** (k + 1))), k, 0, upper)
    with pytest.raises(UndefinedSumError):
        found.subs(values)


@pytest.mark.parametrize(
    ("summand", "base"),
    [
        (x**k * q_pochhammer(k, a, q) / q_pochhammer(k, q, q), QQ((1, 4))),
        (x**k * q_pochhammer(k, a, q) / q_pochhammer(k, q, q), QQ((-1, 4))),
        (q**k / ((1 - q ** (k + 1)) * (1 - q ** (k + 2))), QQ((1, 4))),
        (q**k / ((1 - q ** (k + 1)) * (1 - q ** (k + 2))), QQ((-1, 4))),
    ],
)
def test_a_value_stays_at_a_numerical_base(summand, base):
    point = {**POINT, q: base}
    found = summation(summand, k, 0, Infinity).subs({own: point[own] for own in summand.variables() if own in point})
    assert abs(SR(found).n(200) - direct(summand, point)) < 1e-15


@pytest.mark.parametrize("rate", [pi, I])
def test_a_constant_rate_is_decided(rate):
    with pytest.raises(UnsupportedError, match="not seen"):
        summation(rate**k / q_pochhammer(k, q, q), k, 0, Infinity)
    assert len(summation((rate / 4) ** k / q_pochhammer(k, q, q), k, 0, Infinity).conditions) == 1


def test_assumptions_that_rule_out_a_small_base():
    # For q > 1 the series has the value 1/(q - 1)^2.
    series = definite_sum(q**k / ((1 - q**k) * (1 - q ** (k + 1))), (k, 1, Infinity))
    with assuming(q > 1):
        with pytest.raises(UnsupportedError, match="assumptions"):
            series.equations([])
        with pytest.raises(UnsupportedError):
            prove(n * series, n * q / (q - 1) ** 2, n)


def test_the_variable_of_a_q_series_is_not_taken_for_an_integer():
    with pytest.raises(UnsupportedError, match="continuous"):
        prove(definite_sum(x**k / q_pochhammer(k, q, q), (k, 0, Infinity)), 1 / q_pochhammer(Infinity, x, q), x)


def test_terms_that_may_vanish_are_not_said_to_diverge():
    zero = q_pochhammer(Infinity, pi, 1 / pi)
    with pytest.raises(UnsupportedError):
        definite_sum(zero * 3**k * q_pochhammer(k, a, q), (k, 0, Infinity)).subs(a=3, q=QQ((1, 2))).enclosure()


def test_a_formula_is_not_kept_where_it_divides_by_zero_at_every_other_index():
    with pytest.raises(RedctError):
        summation(x ** (k * n), k, 0, n).subs(x=-1)


@pytest.mark.parametrize(
    "summand",
    [
        q ** (k * m),
        q ** (k * m) * q_int(k, q),
        2 ** (k * (m - 3)) * q_int(k, 2),
        (-1) ** k * q ** (k * (k - 1) / 2) * q_binomial(n, k, q) / (1 - q ** (k + m - 1)),
    ],
)
def test_a_formula_has_a_value_at_the_integers_that_it_claims(summand):
    found, claimed = summation(summand, k, 0, n, integers=[m]), 0
    for value in range(6):
        point = {**POINT, m: value}
        if all(condition.subs(point) for condition in found.conditions):
            claimed += 1
            assert abs(found.expression.subs(point).n(200) - direct(summand, point, 3)) < 1e-20
    assert claimed


def test_a_numerical_base_beside_a_polynomial():
    summand = q_int(k, 2) / 2**k
    assert summation(summand, k, 0, n).expression.subs(n=3) == QQ((17, 8))
    total = definite_sum(2 ** (k * (k - 1) / 2) * q_binomial(n, k, 2) * (2**n - n - 1014), (k, 0, n))
    values = total.recurrence(n).homogeneous()
    assert [values(j) for j in (10, 12)] == [0, (2**12 - 12 - 1014) * q_pochhammer(12, -1, 2)]


@pytest.mark.parametrize(("start", "pole"), [(q**3, 3), (q, 1)])
def test_a_value_is_not_claimed_at_an_integer_where_it_divides_by_zero(start, pole):
    summand = q**k * q_pochhammer(k, q**n, q) / q_pochhammer(k + 1, start, q)
    answer = summation(summand, k, 0, Infinity, integers=[n])
    assert not all(own.subs({**POINT, n: pole}) for own in answer.conditions)
    point = {**POINT, n: 2}
    assert all(own.subs(point) for own in answer.conditions)
    assert abs(answer.expression.subs(point).n(200) - direct(summand, point)) < 1e-15


def test_no_condition_speaks_of_a_bound_symbol():
    with pytest.raises(RedctError):
        prove(
            "product(sum(q_int(k, q)*(j*x)^k, k, 0, oo), j, 1, n)", "product(j*x/((1 - j*x)*(1 - q*j*x)), j, 1, n)", n
        )


def test_a_pole_of_a_value_does_not_make_its_series_undefined():
    left = "(1 - q^n)*sum(q_pochhammer(k, q^n, q)*q^k/q_pochhammer(k, q, q), k, 0, oo)"
    with pytest.raises(UnsupportedError, match="for n = 0"):
        prove(left, "q_pochhammer(oo, q^n, q)/q_pochhammer(oo, q, q)", n)


@pytest.mark.parametrize("factor", ["(x^k + x^(-k))", "cosh(k*x)", "sin(k*x)"])
def test_no_value_is_claimed_for_an_empty_region(factor):
    with pytest.raises(UnsupportedError, match="same points"):
        summation(f"q_int(k, q)*{factor}", k, 0, Infinity)


def test_the_start_of_a_divisor_is_not_shifted():
    summand = x**k * q_pochhammer(k, q / 3, q) / q_pochhammer(k, a, q)
    (equation,) = summation(summand, k, 0, Infinity).equations
    value = sum(
        c.subs(POINT) * direct(summand, {**POINT, x: POINT[x] * POINT[q] ** j})
        for (j,), c in equation.operator.coefficients().items()
    )
    assert abs(value - equation.rhs.subs(POINT)) < 1e-15
