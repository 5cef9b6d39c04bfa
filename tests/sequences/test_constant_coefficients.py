"""Closed forms as sums over the roots of a polynomial."""

import pytest
from sage.symbolic.ring import SR

from sage_redct import definite_sum, prove

n = SR.var("n")


@pytest.mark.parametrize(
    "text",
    [
        "sum(binomial(n - 2*k, k), k, 0, floor(n/3))",
        "sum(k*binomial(n - 2*k, k)/2^k, k, 0, floor(n/3))",
        "sum(binomial(n - 3*k, k)*2^k, k, 0, floor(n/4))",
        "sum(binomial(n - 5*k, k), k, 0, floor(n/6))",
        "sum(factorial(n)*binomial(n + k, 3*k), k, 0, n)",
    ],
)
def test_against_direct_summation(text):
    total = definite_sum(text)
    form = total.closed_form(n)
    assert "root_power_sum" in str(form)
    assert all(form.expression.subs(n=m) == total.subs(n=m).closed_form("n").expression for m in (0, 1, 7, 18))


def test_it_is_read_back_and_expanded():
    total = definite_sum("sum(binomial(n - 2*k, k), k, 0, floor(n/3))")
    assert prove(total, total.closed_form(n).expression, n)
    assert prove("root_power_sum(n, 1, -1, -1)", "lucas_number(n)", n)
    found = total.asymptotics(n)
    assert "C" not in str(found) and abs(found.expression.subs(n=90).n(100) / total.recurrence(n)(90) - 1) < 1e-20
