"""A series that is 0 does not hide a factor that has no value on a whole region."""

import pytest
from sage.all import QQ, SR, Infinity

from sage_redct import summation
from sage_redct.errors import UnsupportedError
from sage_redct.formulas.parser import parse
from sage_redct.series_values.value import series_value

k, x = SR.var("k"), SR.var("x")


def is_claimed(answer, value):
    return all(bool(relation.subs({x: QQ(value)})) for relation in answer.conditions)


@pytest.mark.parametrize(
    ("summand", "undefined", "defined"),
    [
        ("(1/2^k - k/2^k)*0^x", "-1/4", "1/4"),
        ("(1 - k)/2^k*0^(x + 1)", "-3", "-1/2"),
        ("(1 - k)/2^k*bessel_J(x, 0)", "-1/4", "1/4"),
        ("(1 - k)/2^k/floor(x)", "1/2", "3/2"),
        ("(1 - k)/2^k/(abs(x) - x)", "2", "-2"),
        ("k*bessel_J(x + k, 0)/factorial(k)", "-3", "1/2"),  # the sum is 1/2 at -3
    ],
)
def test_the_value_is_kept_from_such_a_region(summand, undefined, defined):
    answer = summation(summand, k, 0, Infinity)
    assert answer.expression == 0 and len(answer.conditions) == 1
    assert is_claimed(answer, defined) and not is_claimed(answer, undefined)


def test_a_factor_beside_the_series():
    assert not is_claimed(series_value(parse("0^x*sum((1 - k)/2^k, k, 0, oo)")), -1)


def test_no_value_where_a_power_of_zero_divides():
    with pytest.raises(UnsupportedError):
        summation("(1 - k)/2^k/0^x", k, 0, Infinity)


@pytest.mark.parametrize("summand", ["0^x/2^k", "1/(abs(x) - x)/2^k", "(1/(1 + abs(x)))^k/factorial(k)"])
def test_nothing_is_asked_if_the_value_shows_it_or_it_never_fails(summand):
    assert not summation(summand, k, 0, Infinity).conditions
