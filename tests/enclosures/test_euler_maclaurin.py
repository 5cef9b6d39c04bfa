"""Tails from a few derivatives, whose remainders are far above the rounding, and series with a ratio near 1."""

import pytest

from sage_redct.enclosures.ball_expander import BallExpander
from sage_redct.enclosures.enclosure import enclosure
from sage_redct.enclosures.tails import OneEnd
from sage_redct.enclosures.term_values import TermValues
from sage_redct.formulas.parser import parse
from sage_redct.numerics.balls import value, working_precision

BITS = 200
NEAR_ONE = {
    "X^k/k": "-log(1 - X)",
    "X^k/k^2": "polylog(2, X)",
    "X^k*harmonic_number(k)/k": "polylog(2, X) + log(1 - X)^2/2",
}
GROWING = {
    "X^k*k^3": "X*(1 + 4*X + X^2)/(1 - X)^4",
    "X^k*harmonic_number(k)": "-log(1 - X)/(1 - X)",
    "X^k*(harmonic_number(k)^2 - harmonic_number(k, 2))": "log(1 - X)^2/(1 - X)",
    "X^k*binomial(2*k, k)/4^k": "1/sqrt(1 - X) - 1",
    "X^k*binomial(k + I, k)": "(1 - X)^(-1 - I) - 1",
}


def agrees(term, total):
    found = enclosure(parse(f"sum({term}, k, 1, oo)"), 100)
    with working_precision(BITS):
        return found.overlaps(enclosure(parse(total), BITS)) and found.rel_accuracy_bits() >= 98


@pytest.mark.parametrize("x", ["(1 - 1/10^9)", "(1 - 1/10^40)", "(9999/10000 + I/1000)"])
@pytest.mark.parametrize("term", NEAR_ONE | GROWING)
def test_a_ratio_near_one(term, x):
    assert agrees(term.replace("X", x), (NEAR_ONE | GROWING)[term].replace("X", x))


@pytest.mark.parametrize("term", NEAR_ONE)
def test_a_slow_turn_on_the_circle(term):
    assert agrees(term.replace("X", "exp(I/10^6)"), NEAR_ONE[term].replace("X", "exp(I/10^6)"))


@pytest.mark.parametrize(
    "text",
    [
        "1/(k*log(k)^2)",
        "(k + 7)/(k^3*log(k))",
        "(-1)^k/log(k)^3",
        "exp(I*k)/log(k)",
        "k^(-1 + 2*I)/log(k)",
        "(9/10)^k*log(k)^2",
        "(99/100 + I/10)^k*k^(1/3 + I)",
        "exp(I*k/20)*log(k)/sqrt(k)",
    ],
)
def test_a_few_derivatives_hold_the_tail(text):
    term = parse(text)
    with working_precision(BITS):
        terms = TermValues("k", lambda formula: value(formula, {}, BITS))

        def tail(length, start):
            expander = BallExpander(terms, length, start)
            return OneEnd(terms, term, start, lambda: None)._tail(expander, expander.term(term))

        later = tail(24, 1500)
        assert later.rad() < 1e-25
        for length, start in ((4, 200), (5, 32), (8, 64)):
            found = tail(length, start)
            assert found.rad() < 1000
            assert found.contains(terms.total(term, range(start, 1500))[0] + later)
