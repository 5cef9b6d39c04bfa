"""Short expansions, whose errors are far above the rounding, hold the true terms and tails."""

import pytest
from flint import acb, fmpq

from sage_redct.enclosures.ball_coefficients import with_error
from sage_redct.enclosures.ball_expander import BallExpander
from sage_redct.enclosures.enclosure import enclosure
from sage_redct.enclosures.term_values import TermValues
from sage_redct.formulas.parser import parse
from sage_redct.numerics.balls import ball, value, working_precision
from sage_redct.series.at_infinity.antidifference import antidifference
from sage_redct.series.at_infinity.parts import TooEarlyError

BITS = 256
TERMS = [
    "(k^3 - 7*k + I)/((2*k - 9)^2*(k^2 + 30))",
    "(k + 7/2)^(-5/3 + 2*I)*log(3*k - 4)^2",
    "gamma(k + 13/2 - 3*I)/gamma(k/2 - 5/3)^2",
    "binomial(-7/3, k)*binomial(3*k + 1, k - 2)",
    "binomial(1/2 - k, k)*rising_factorial(2/3, -k)",
    "gamma(1/3 - k)*catalan_number(k)",
    "harmonic_number(2*k + 1)^2 - harmonic_number(k, 3)*psi(k + 1/3)",
    "harmonic_number(k, 1/2) + psi(2, 3*k) + hurwitz_zeta(5/2, k + 1/4)",
    "sin(3*k + 1/k)*arctan(k) + arctan(2/k^2)",
    "(1 + 2/k)^k/k^k",
    "1/fibonacci(k) + 1/(2^k + k)",
    "1/(k^2 + sqrt(k) + log(k))",
    "bessel_J(k + 1/2, 5)*struve_H(k, 3) + gamma_inc_lower(k, 4)",
    "bessel_I(-k, 2)*factorial(k)",
    "legendre_P(k, 1/3)",
    "hermite(k, 2)*laguerre(k, -1)",
    "gegenbauer(k + 1/2, 1/4, -1)",
    "bessel_K(k, 2)",
    "sum((-1)^j*harmonic_number(j)/j, j, 1, 2*k)",
    "sum(1/(j + 1/2), j, k, 3*k)*sum(j/3^j, j, 0, k)",
    "sum(binomial(k, j)^3, j, 0, k)",
    "(-1)^(k*(k + 1)/2)/(floor(k/2) + 1)^2",
    "abs(5 - k)*chebyshev_U(k, 3/5)",
]


def expanded(term, length):
    terms = TermValues("k", lambda formula: value(formula, {}, BITS))
    for start in (2**i for i in range(3, 14)):
        try:
            expander = BallExpander(terms, length, start)
            return expander, expander.term(term)
        except TooEarlyError:
            pass
    raise AssertionError("no start is late enough")


def at(ring, parts, k):
    u = 1 / acb(k)
    return sum(ring.value(scale, k) * with_error(series(u), error * abs(u) ** n) for scale, series, n, error in parts)


@pytest.mark.parametrize("text", TERMS)
def test_the_expansion_holds_the_term(text):
    term = parse(text)
    with working_precision(BITS):
        for length in (3, 4, 7):
            expander, parts = expanded(term, length)
            start = expander.ring.start
            for k in (start, start + 1, 2 * start + 3):
                found = at(expander.ring, parts, k)
                assert found.is_finite()
                assert found.overlaps(ball(term, {"k": fmpq(k)}, 2 * BITS))


@pytest.mark.parametrize("text", TERMS)
def test_consecutive_values_agree_with_single_ones(text):
    term = parse(text)
    with working_precision(BITS):
        found = TermValues("k", lambda formula: value(formula, {}, BITS)).values(term, range(2, 40))
        for k, own in zip(range(2, 40), found):
            assert acb(own).overlaps(ball(term, {"k": fmpq(k)}, BITS))
            assert acb(own).rad() < 1e-40 * (abs(acb(own)) + 1)


@pytest.mark.parametrize(
    ("text", "total"),
    [
        ("1/k^2", "pi^2/6"),
        ("(-1)^k/k", "-log(2)"),
        ("harmonic_number(k)^2/k^2", "17*pi^4/360"),
        ("(-1)^k*log(k)/k", "euler_gamma*log(2) - log(2)^2/2"),
        ("cos(k)/k", "-log(2*sin(1/2))"),
        ("k^2*(9/10)^k", "1710"),
    ],
)
def test_a_short_antidifference_holds_the_tail(text, total):
    with working_precision(BITS):
        for length in (4, 6):
            expander, _ = expanded(parse(text), length)
            expander = BallExpander(expander._terms, length, start := 4 * expander.ring.start)
            tail = -expander.ring.value_at_start(antidifference(expander.arithmetic, expander.term(parse(text))))
            assert tail.is_finite()
            assert tail.contains(enclosure(parse(f"{total} - sum({text}, k, 1, {start - 1})"), 100))
