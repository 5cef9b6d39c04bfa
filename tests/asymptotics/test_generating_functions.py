"""Generating functions, against the values of their sums."""

import pytest
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_redct import InputError, definite_sum

n, x, t = SR.var("n x t")
SERIES = PowerSeriesRing(QQ, "x")


def first_terms(total, first=0, count=14):
    recurrence = total.recurrence(n)
    return SERIES({m: QQ(recurrence(m)) for m in range(first, count)}).add_bigoh(count)


@pytest.mark.parametrize(
    ("summand", "first"),
    [
        ("binomial(n - k, k)", 0),
        ("(2*k - 7)*binomial(n, k)", 0),
        ("binomial(n, 2*k)*catalan_number(k)", 0),
        ("binomial(2*n, k)", 0),
        ("binomial(2*k, k)*(-1)^k", 0),
        ("(-1)^k*binomial(n, k)", 0),
        ("1/(k + 1)", 0),
        ("k/(n - 1)", 2),
    ],
)
def test_closed_forms(summand, first):
    total = definite_sum(f"sum({summand}, k, 0, n)")
    found = total.generating_function(x)
    assert found.is_closed
    assert SERIES(found.expression.taylor(x, 0, 13).polynomial(QQ)) == first_terms(total, first)


@pytest.mark.parametrize(
    "summand", ["binomial(n, k)^3", "factorial(n)/factorial(k)", "binomial(n + k, n - k)*binomial(2*n - k, k)"]
)
def test_equations(summand):
    total = definite_sum(f"sum({summand}, k, 0, n)")
    found, series = total.generating_function(x), first_terms(total)
    terms = (SERIES(c.polynomial(QQ)) * series.derivative(j) for (j,), c in found.operator.coefficients().items())
    image = sum(terms)
    assert image.prec() > 9 and image == SERIES(found.rhs.polynomial(QQ))
    assert found.initial_coefficients and all(series[m] == c for m, c in found.initial_coefficients.items())
    assert (found.minimal_polynomial is not None) == ("2*n" in summand)
    assert sum(SERIES(c.polynomial(QQ)) * series**j for j, c in enumerate(found.minimal_polynomial or [])) == 0


def test_a_parameter():
    found = definite_sum("sum(binomial(n, k)*t^k, k, 0, n)").generating_function(x)
    assert bool(found.expression == 1 / (1 - x - t * x))


def test_the_symbol_must_be_new():
    with pytest.raises(InputError, match="new symbol"):
        definite_sum("sum(x^k, k, 0, n)").generating_function(x)
