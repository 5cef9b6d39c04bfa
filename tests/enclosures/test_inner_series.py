"""A series whose terms hold a series has a value exactly where those converge."""

import mpmath
import pytest

from sage_redct import DivergentSeriesError, UnsupportedError, definite_sum, summation


@pytest.mark.parametrize("inner", ["1/j", "1/sqrt(j)", "(-1)^j", "(k - 1000)/j"])
def test_a_divergent_tail_far_out(inner):
    with pytest.raises(DivergentSeriesError):
        definite_sum(f"sum({inner}, j, k, oo)/k^4", ("k", 1000, "oo")).enclosure()


def test_a_convergent_tail_far_out():
    expected = mpmath.sumem(lambda k: mpmath.zeta(2, k) / k**3, [1000, mpmath.inf])
    found = definite_sum("sum(1/j^2, j, k, oo)/k^3", ("k", 1000, "oo")).n()
    assert mpmath.almosteq(float(found) / expected, 1, 1e-6)


@pytest.mark.parametrize("lower", ["0", "k"])
@pytest.mark.parametrize("zero", ["abs(k) - k", "binomial(3, k)"])
def test_a_factor_that_is_zero_at_each_index(zero, lower):
    assert definite_sum(f"(1 + sum(j*({zero}), j, {lower}, oo))/2^k", ("k", 4, "oo")).n() == 0.125


def test_no_divergence_is_claimed_for_terms_that_are_zero():
    with pytest.raises(UnsupportedError):
        summation("sum(j*floor(1/(k + 2)), j, 0, oo)/2^k", "k", 0, "oo")
    with pytest.raises(DivergentSeriesError):
        summation("sum(k/j, j, 1, oo)/2^k", "k", 0, "oo")
