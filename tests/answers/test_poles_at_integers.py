"""A formula for generic symbols is not claimed for all integers if a term has a pole at some."""

import pytest

from sage_redct import UndefinedSumError, summation


@pytest.mark.parametrize("term", ["(2*k + 1)/((k^2 - m)*((k + 1)^2 - m))", "2^k/((2^k - m)*(2^(k + 1) - m))"])
def test_a_pole_on_a_curve(term):
    answer = summation(term, "k", 0, "n", integers=["m"])
    assert "m" not in map(str, answer.integers) and "generic m" in str(answer)
    with pytest.raises(UndefinedSumError):
        answer.subs(m=4)
    assert answer.subs(m=3, n=4) == summation(term.replace("m", "3"), "k", 0, 4).expression


def test_a_denominator_with_no_integer_zero():
    answer = summation("(2*k + 1)/((k^2 + m^2 + 1)*((k + 1)^2 + m^2 + 1))", "k", 0, "n", integers=["m"])
    assert "m" in map(str, answer.integers) and not answer.notes
