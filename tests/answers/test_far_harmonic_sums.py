"""Sums whose fractions would be too long to write."""

from math import log

from sage_redct import summation


def test_a_far_range_keeps_its_harmonic_numbers():
    answer = summation("1/k", "k", 10**6, 2 * 10**6)
    assert str(answer) == "harmonic_number(2000000) - harmonic_number(999999)"
    assert abs(answer.n() - log(2) - 0.75e-6) < 1e-12
