"""A series that is not known to converge anywhere shows no value."""

import pytest

from sage_redct import summation

# isort: split
from sage.all import SR, chebyshev_T, cosh, oo

k, x = SR.var("k x")


@pytest.mark.parametrize("term", [cosh(k * x), chebyshev_T(k, x), x**k + x ** (-k)])
def test_an_assumed_value_is_not_shown(term):
    answer = summation(term, k, 0, oo)
    assert str(answer).count("S = ") == 1 and "No point is known" in str(answer)
    assert answer.equations.assumptions


def test_a_term_that_only_looks_like_a_q_term_gets_no_assumed_value():
    assert "No point is known" in str(summation("cosh(k*x)*y^k/(y^k + y^(k + 1))", k, 0, oo))
