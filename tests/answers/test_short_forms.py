"""Textbook sums come out as short as the textbook has them."""

from math import comb

from sage_redct import summation


def test_the_signs_of_reflected_binomials_cancel():
    term = "rising_factorial(-n, k)*rising_factorial(b, k)/rising_factorial(c, k)/factorial(k)"
    answer = summation(term, "k", 0, "n")
    assert "(-1)" not in str(answer)
    assert 10 * answer.expression.subs(n=3, b=1, c=3) == 4  # (c - b)_3/(c)_3 = 24/60


def test_initial_sums_cancel_against_the_terms_beside_them():
    answer = summation("binomial(m, k)*binomial(n, k)", "k", 1, "n", integers=["m"])
    assert "factorial" not in str(answer)
    for n, m in [(0, 0), (0, 2), (2, 0), (3, 5), (5, 3)]:
        assert answer.expression.subs(n=n, m=m) == sum(comb(m, k) * comb(n, k) for k in range(1, n + 1))
