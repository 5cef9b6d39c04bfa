"""Far terms that would seem to vanish, by a wrong branch or at generic values of an integer."""

import pytest
from sage.all import QQ, SR, Infinity, binomial

from sage_redct import summation
from sage_redct.errors import UnsupportedError
from sage_redct.formulas.parser import parse
from sage_redct.series.convergence import convergence

k, n, x = SR.var("k n x")


def holds(conditions, point):
    return all(bool(relation.subs(point)) for relation in conditions)


def test_powers_that_differ_on_a_cut_do_not_cancel():
    conditions = summation("(1/x)^(k/2) - x^(-k/2)", k, 0, Infinity).conditions
    assert holds(conditions, {x: -4}) and not holds(conditions, {x: QQ("-1/4")})  # (2*I)^k - (-2*I)^k


@pytest.mark.parametrize(("base", "region"), [("1/(1 + x)", "[abs(x + 1) > 1]"), ("exp(x)", "[real_part(x) < 0]")])
def test_the_region_of_such_a_power_reads_plainly(base, region):
    assert str(convergence(parse(f"sum(({base})^(k/2), k, 0, oo)")).conditions) == region


@pytest.mark.parametrize(
    ("divisor", "at_two"),
    [("binomial(-3, n + k)", lambda j: binomial(-3, j + 2)), ("binomial(-k - 1, n)", lambda j: binomial(-j - 1, 2))],
)
def test_a_binomial_with_a_negative_top_has_a_reciprocal_at_integers(divisor, at_two):
    answer, point = summation(f"x^k/{divisor}", k, 0, Infinity, integers=[n]), {n: 2, x: QQ("1/5")}
    assert holds(answer.conditions, point) and not holds(answer.conditions, {n: 2, x: 3})
    assert abs(answer.expression.subs(point).n() - sum(point[x] ** j / at_two(j) for j in range(30))) < 1e-12


@pytest.mark.parametrize("factor", ["rising_factorial(-k, n)", "binomial(n - k, n)", "rising_factorial(-3, n - k)"])
def test_a_factor_that_is_zero_only_for_generic_values(factor):
    found = convergence(parse(f"sum(x^k*factorial(k)^2*{factor}, k, 0, oo)"), ["n"])
    assert not found.is_decided


def test_no_value_where_convergence_and_the_poles_leave_no_integer():
    summand = (
        "(-1)^k*(n + 2*k)*rising_factorial(n, k)^2*rising_factorial(3, k)/factorial(k)^2/rising_factorial(n - 2, k)"
    )
    with pytest.raises(UnsupportedError, match="may have no value"):
        summation(summand, k, 0, Infinity, integers=[n])
