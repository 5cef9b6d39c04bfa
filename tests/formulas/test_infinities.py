"""An infinite bound is infinite however it is written."""

import pytest
from sage.all import SR, oo

from sage_redct import DivergentSeriesError, InputError, definite_sum, integration, prove, summation


@pytest.mark.parametrize("upper", ["oo + 1", "2*oo", "oo/2 - n", "-(-oo)", "floor(oo/2)"])
def test_a_series_is_tested_for_convergence(upper):
    assert summation("1/2^k", "k", 0, upper) == 2
    with pytest.raises(DivergentSeriesError):
        summation("2^k", "k", 0, upper)
    with pytest.raises(DivergentSeriesError):
        prove(f"sum(2^k, k, 0, {upper})", -1)


def test_an_infinity_that_is_substituted():
    assert definite_sum("x^k", ("k", 0, "n - 1")).subs(n=oo).closed_form().conditions == [abs(SR.symbol("x")) < 1]
    assert definite_sum("2^k", ("k", "1 - n", 0)).subs(n=oo).closed_form() == 2
    with pytest.raises(DivergentSeriesError):
        summation("2^k", "k", 0, "2*n")(oo)


@pytest.mark.parametrize("call", [summation, integration])
@pytest.mark.parametrize("upper", ["oo - oo", "0*oo", "I*oo", "t*oo", "1/oo", "exp(-oo)"])
def test_a_bound_with_no_sign(call, upper):
    with pytest.raises(InputError, match="neither finite nor"):
        call("exp(-x)", "x", 0, upper)
