"""A series is expanded far enough for the pole of a function beside it."""

import pytest

from sage_redct import prove

SERIES = "sum(x^k/factorial(k), k, 0, oo)"
FACTORS = ["hermite(5, 1/x)", "chebyshev_T(4, 1 + 1/x^2)", "spherical_bessel_Y(3, x)", "polylog(-3, 1 - x)"]


@pytest.mark.parametrize("factor", FACTORS)
def test_a_true_identity(factor):
    assert prove(f"{SERIES}*{factor}", f"exp(x)*{factor}", "x")


def test_a_late_term_meets_the_pole():
    assert not prove("sum(x^k/factorial(k), k, 5, oo)*hermite(5, 1/x)", "0", "x")
