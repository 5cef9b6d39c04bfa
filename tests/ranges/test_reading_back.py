"""A real form is kept where only the relations among its constants show that it reads back the same."""

import pytest

from sage_redct import summation

# isort: split
from sage.all import SR, binomial, cos, pi


@pytest.mark.parametrize("period", [3, 5, 6])
def test_a_wave_down_from_a_fixed_end(period):
    k, n, a = SR.var("k n a")
    expression = summation(binomial(a - n, n) * cos(pi * k / period), k, n, 6).expression
    assert "(-1)^" not in str(expression) and "gamma" not in str(expression)
    for lower, top in [(5, 0), (2, 7), (0, 3)]:
        expected = sum(binomial(top - lower, lower) * cos(pi * i / period) for i in range(lower, 7))
        assert abs((expression.subs(a=top, n=lower) - expected).n(100)) < 1e-20
