"""Single integers at which a general formula fails."""

import pytest
from sage.all import QQ, SR, binomial, function, gamma, rising_factorial

from sage_redct import prove, summation

n, k, a, m = SR.var("n k a m")
HALF = QQ(1) / 2


@pytest.mark.parametrize("lower", [0, -2])
def test_rising_factorials_that_start_at_a_pole(lower):
    r = summation("rising_factorial(k, a)", k, lower, n)
    for length in range(4):
        assert r(a=length, n=2) == sum(rising_factorial(j, length) for j in range(lower, 3))
    assert r(a=HALF, n=1) == gamma(1 + HALF)


def test_a_proof_takes_an_answer_for_its_sum():
    late = summation((-1) ** k * k * binomial(n, k), k, 0, n)
    assert prove(late, 0, n).counterexample == prove(late, 0, n, start=0).counterexample == 1
    assert prove(late, 0, n, start=2)


def test_differences_keep_a_declared_integer_off_their_poles():
    u = function("u")
    r = summation(u(k + 1) / (k + 1 - m) - u(k) / (k - m), k, 0, n, integers=[m])
    assert not all(condition.subs(m=2, n=5) for condition in r.conditions)
