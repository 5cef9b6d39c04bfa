"""Zeros win over the poles of a special function where their order is higher, and only there."""

import pytest
from mpmath import binomial, gammainc, legenq, mpf, nsum, psi, rgamma

from sage_redct import UndefinedSumError, definite_sum, summation


@pytest.mark.parametrize(
    ("text", "term"),
    [
        ("binomial(n, k)^2*psi(n - k + 1)", lambda n, k: binomial(n, k) ** 2 * psi(0, n - k + 1)),
        ("binomial(n, k)^2*(psi(k + 1) + psi(n - k + 1))", lambda n, k: 2 * binomial(n, k) ** 2 * psi(0, k + 1)),
        ("psi(n - k + 1)/factorial(n - k)^2", lambda n, k: psi(0, k + 1) * rgamma(k + 1) ** 2),
    ],
)
def test_a_series_ends_at_its_double_zeros(text, term):
    expected = sum(term(3, k) for k in range(4))
    series = definite_sum(text, ("k", 0, "oo"))
    assert float(summation(text, "k", 0, "oo")(3)) == pytest.approx(expected)
    assert float(series.subs(n=3).n()) == pytest.approx(expected)
    assert float(summation(text.replace("n ", "3 ").replace("n,", "3,"), "k", 0, "oo").n()) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "term"),
    [
        ("k^2*psi(k)", lambda k: k**2 * psi(0, k)),
        ("k^3*psi(1, k)", lambda k: k**3 * psi(1, k)),
        ("psi(k)/gamma(k)^2", lambda k: psi(0, k) * rgamma(k) ** 2),
        ("k^2*gamma_inc_lower(k, 2)", lambda k: k**2 * gammainc(k, 0, 2)),
        ("k^2*legendre_Q(k - 1, 1/2)", lambda k: k**2 * legenq(k - 1, 0, 0.5)),
    ],
)
def test_the_term_is_its_limit(text, term):
    expected = complex(term(mpf(10) ** -10) + sum(map(term, range(1, 4))))
    assert complex(summation(text, "k", 0, 3).n()) == pytest.approx(expected)
    assert complex(definite_sum(text, ("k", 0, 3)).n()) == pytest.approx(expected)


def test_digits_of_a_series_with_such_a_first_term():
    expected = nsum(lambda k: k**2 * psi(0, k) / 2**k, [1, mpf("inf")])
    assert float(summation("k^2*psi(k)/2^k", "k", 0, "oo").n()) == pytest.approx(expected)


@pytest.mark.parametrize(
    "text",
    [
        *("psi(k)/gamma(k)", "k*psi(k)", "k^2*psi(k^2)", "k^2*psi(1, k)", "k^2*psi(k)^2", "k^2*psi(k)*gamma(k)"),
        *("k^2*(psi(k) + 1/k^2)", "k^2*psi(0)", "k^2*psi(k)/sin(k)", "k*sqrt(k)*psi(k)^2"),
    ],
)
def test_poles_that_are_not_outweighed(text):
    with pytest.raises(UndefinedSumError):
        summation(text, "k", 0, 3)


def test_simple_zeros_end_no_series_with_poles():
    with pytest.raises(UndefinedSumError):
        definite_sum("binomial(n, k)*psi(n - k + 1)", ("k", 0, "2*n")).recurrence("n")
    with pytest.raises(UndefinedSumError):
        summation("binomial(3, k)*psi(4 - k)", "k", 0, "oo")
