"""Enclosures of series against their known values, against mpmath, and against sums that telescope."""

import random

import mpmath
import pytest
from flint import acb

from sage_redct import DivergentSeriesError, InputError, LimitError, UndefinedSumError, UnsupportedError, definite_sum
from sage_redct.enclosures.enclosure import enclosure
from sage_redct.enclosures.guessing import guess
from sage_redct.enclosures.realness import has_real_terms
from sage_redct.enclosures.term_values import TermValues
from sage_redct.formulas.formula import add, multiply, negative, number, replaced, symbol
from sage_redct.formulas.parser import parse
from sage_redct.formulas.sage_bridge import to_sage
from sage_redct.numerics.balls import value, working_precision

KNOWN = {
    "sum(1/(k^2 + 2), k, -oo, oo)": "pi*coth(pi*sqrt(2))/sqrt(2)",
    "sum(1/(k + 1/3)^(3/2 + I), k, 0, oo)": "hurwitz_zeta(3/2 + I, 1/3)",
    "sum(1/k^(1001/1000), k, 1, oo)": "zeta(1001/1000)",
    "sum((-1)^k/sqrt(k), k, 1, oo)": "(sqrt(2) - 1)*zeta(1/2)",
    "sum(1/k^2, k, 10^9, oo)": "psi(1, 10^9)",
    "sum(1/2^k, k, 10^6, oo)": "2^(1 - 10^6)",
    "sum(k*3^k, k, -oo, 0)": "-3/4",
    "sum(1/(3*k + 1) + 1/(3*k + 2) - 2/(3*k + 3), k, 0, oo)": "log(3)",
    "sum(1/k - log(1 + 1/k), k, 1, oo)": "euler_gamma",
    "sum((harmonic_number(k, 2) - zeta(2))^2, k, 1, oo)": "3*zeta(3) - zeta(2)^2",
    "sum(binomial(2*k, k)*(1/8 + I/9)^k, k, 0, oo)": "1/sqrt(1/2 - 4*I/9)",
    "sum((3/5 + 4*I/5)^k/k, k, 1, oo)": "-log(2/5 - 4*I/5)",
    "sum(I^k/k, k, 1, oo)": "-log(1 - I)",
    "sum(exp(4*I)^(k/2)/k^2, k, 1, oo)": "polylog(2, -exp(2*I))",
    "sum(cos(k*pi/3)/k^2, k, 1, oo)": "pi^2/36",
    "sum((-99999/100000)^k/k, k, 1, oo)": "-log(199999/100000)",
    "sum((-1)^floor(k/2)/(2*k + 1), k, 0, oo)": "pi*sqrt(2)/4",
    "sum(((-1)^(k*k))^(1/2)/k^2, k, 1, oo)": "pi^2/24 + I*pi^2/8",
    "sum(log((-1)^(k*k))/k^2, k, 1, oo)": "I*pi^3/8",
    "sum(arctan(2/k^2), k, 1, oo)": "3*pi/4",
    "sum(sqrt(2)^k*binomial(pi, k)/2^k, k, 0, oo)": "(1 + 1/sqrt(2))^pi",
    "sum(binomial(k + 500, k)/3^k, k, 0, oo)": "(3/2)^501",
    "sum((-100)^k/factorial(k), k, 0, oo)": "exp(-100)",
    "sum(binomial(7, k)*2^k, k, -oo, oo)": "3^7",
    "sum(1/factorial(abs(k)), k, -oo, oo)": "2*exp(1) - 1",
    "sum(fibonacci(k)/2^k, k, 0, oo)": "2",
    "sum(1/(fibonacci(k)*fibonacci(k + 2)), k, 1, oo)": "1",
    "sum(bessel_J(k, 30)*2^k, k, -oo, oo)": "exp(45/2)",
    "sum(bessel_K(k, 3)*bessel_I(k, 1), k, -oo, oo)": "bessel_K(0, 2)",
    "sum(legendre_P(k, 3)/7^k, k, 0, oo)": "7/sqrt(8)",
    "sum(legendre_P(k, 1/3)/(k + 1), k, 0, oo)": "log(1 + sqrt(3))",
    "sum(chebyshev_T(k, 1/3)/k, k, 1, oo)": "-log(4/3)/2",
    "sum(sum(binomial(k, j)^2, j, 0, k)/5^k, k, 0, oo)": "sqrt(5)",
    "sum(sum(binomial(k, j)^2*2^j, j, 0, k)*(sqrt(2)/20)^k, k, 0, oo)": "1/sqrt(1 - 3*sqrt(2)/10 + 1/200)",
    "sum(sum((-1)^(j + 1)/j, j, 1, k)/k^2, k, 1, oo)": "pi^2*log(2)/4 - zeta(3)/4",
    "sum(sum(1/j^2, j, k + 1, oo)/k, k, 1, oo)": "zeta(3)",
    "sum(sum(1/(2^j*3^k), j, k, oo), k, 0, oo)": "12/5",
    "sum(sum(1/k^j, k, 1, oo), j, 2, 4)": "zeta(2) + zeta(3) + zeta(4)",
    "sum(1/k^2, k, 1, oo)^2 - sum(1/k^4, k, 1, oo)": "pi^4/60",
    "sum(1/k^2, k, 1, 5000)": "zeta(2) - psi(1, 5001)",
}


def agree(left, right, bits):
    found = enclosure(left, bits)
    with working_precision(2 * bits):
        return (
            found.overlaps(enclosure(right, 2 * bits)) and found.rad() <= abs(found) * 2.0**-900 + abs(found) / 2**bits
        )


@pytest.mark.parametrize("series", KNOWN)
def test_known_value(series):
    assert agree(parse(series), parse(KNOWN[series]), 100)


@pytest.mark.parametrize(
    ("series", "total"),
    [
        ("sum((-1)^(k + 1)/(k^3*binomial(2*k, k)), k, 1, oo)", "2*zeta(3)/5"),
        ("sum(harmonic_number(k)/(k*2^k), k, 1, oo)", "pi^2/12"),
        ("sum((k - 200)*sqrt(2)/3^k, k, 0, oo)", "sqrt(2)*(3/4 - 300)"),
    ],
)
def test_a_thousand_digits(series, total):
    found = enclosure(parse(series), 3400)
    with working_precision(4000):
        assert found.overlaps(enclosure(parse(total), 4000))
        assert found.rel_accuracy_bits() >= 3398


def test_random_series_that_telescope():
    draw = random.Random(5)
    factors = ["(-1)^k", "harmonic_number(k)", "binomial(2*k, k)/4^k", "log(k + 1/2)", "(2/3)^k", "cos(k)", "k/(k + I)"]
    for _ in range(12):
        decay = f"(k + {draw.randint(1, 20)}/3)^(-{draw.randint(1, 9)}/4)"
        G = multiply(*map(parse, [*draw.sample(factors, 2), decay]))
        difference = add(G, negative(replaced(G, {"k": add(symbol("k"), number(1))})))
        series = definite_sum(difference, ("k", 2, "oo"))._problem_formula()
        assert agree(series, replaced(G, {"k": number(2)}), 70), G


def test_random_hypergeometric_series_against_mpmath():
    draw = random.Random(7)
    for _ in range(10):
        (a, b, c), x = (draw.randint(-20, 20) * 3 + i for i in (1, 2, 1)), draw.choice([-9, -5, 3, 8])
        term = f"rising_factorial({a}/3, k)*rising_factorial({b}/3, k)*({x}/10)^k/(rising_factorial({c}/3, k)*factorial(k))"
        with mpmath.workdps(60), working_precision(200):
            expected = mpmath.hyp2f1(*(mpmath.mpf(p) / 3 for p in (a, b, c)), mpmath.mpf(x) / 10)
            assert abs(enclosure(parse(f"sum({term}, k, 0, oo)"), 120) / acb(str(expected)) - 1) < 1e-35, term


@pytest.mark.parametrize("G", ["1/log(k)", "(-1)^k/log(k)^2", "1/(sqrt(k)*log(k))"])
def test_reciprocal_logarithms(G):
    term = f"{G} - {G.replace('(k)', '(k + 1)').replace('^k', '^(k + 1)')}"
    assert agree(parse(f"sum({term}, k, 2, oo)"), replaced(parse(G), {"k": number(2)}), 50)


def test_balls_and_floats():
    total = definite_sum("1/k^3", ("k", 1, "oo"))
    exact = to_sage(parse("zeta(3)"))
    ball = total.enclosure(40)
    assert ball.rad() < 1e-40
    assert ball.contains_exact(exact.n(300).exact_rational())
    assert total.n() == exact.n()
    assert str(total.n(digits=30)) == str(exact.n(digits=30))
    assert total.n(200).prec() == 200
    assert str(definite_sum("I^k/factorial(k)", ("k", 0, "oo")).n(digits=5)) == "0.54030 + 0.84147*I"


def test_zero():
    total = definite_sum("(k - 1)/2^k", ("k", 0, "oo"))
    assert total.enclosure(20).contains_zero()
    assert total.enclosure(20).rad() <= 1e-20
    assert total.n() == 0


def test_a_tiny_value_is_not_taken_for_zero():
    assert str((definite_sum("1/k^2", ("k", 1, "oo")) - "pi^2/6 - 10^(-100)").n(digits=5)) == "1.0000e-100"


@pytest.mark.parametrize(
    ("summand", "lower", "error"),
    [
        ("(-1)^k", 0, DivergentSeriesError),
        ("1/(k + 1/2)", "-oo", DivergentSeriesError),
        ("1/k^(1 + I)", 1, DivergentSeriesError),
        ("factorial(k)/(-1000)^k", 0, DivergentSeriesError),
        ("hermite(k, 1/3)", 0, DivergentSeriesError),
        ("1/(k - 300)^2", 0, UndefinedSumError),
        ("1/((k - 3000)*factorial(k))", 0, UndefinedSumError),
        ("1/k^2", "-oo", UndefinedSumError),
        ("x^k/k", 1, InputError),
        ("1/(k^3*sin(k)^2)", 1, UnsupportedError),
        ("(-1 + 1/10^9)^k/log(k + 1)", 1, LimitError),
    ],
)
def test_no_ball_without_a_value(summand, lower, error):
    with pytest.raises(error):
        definite_sum(summand, ("k", lower, "oo")).enclosure()


@pytest.mark.parametrize("options", [{"digits": 0}, {"digits": 2.5}, {"prec": 1}, {"prec": 60, "digits": 5}])
def test_bad_precision(options):
    with pytest.raises(InputError):
        definite_sum("1/k^2", ("k", 1, "oo")).n(**options)


@pytest.mark.parametrize(
    "text",
    [
        "22/7",
        "3*zeta(5) - pi^2*zeta(3)/6",
        "gamma(1/4)^2/pi^(3/2)",
        "1 - sqrt(7)/3",
        "pi/4 - I*log(2)/2",
        "4/3 + 2*pi/(9*sqrt(3))",
    ],
)
def test_guess(text):
    with working_precision(400):
        rounded = +enclosure(parse(text), 500)
    assert agree(guess(rounded), parse(text), 1000)


def test_nothing_is_guessed_from_noise():
    for n in (1, 3, 7):
        assert guess(enclosure(parse(f"sin({n})"), 40 * n)) is None


def test_a_guess_says_that_it_is_one():
    assert "guess" in repr(definite_sum("1/k^2", ("k", 1, "oo")).identify())


@pytest.mark.parametrize(
    "term",
    ["chebyshev_T(k + 1/2, -2)", "hurwitz_zeta(3/2, 1/3 - k)", "harmonic_number(1/3 - k, 1/2)", "sqrt((-1)^(k*k))"],
)
def test_complex_terms_are_not_taken_for_real(term):
    with working_precision(64):
        terms = TermValues("k", lambda formula: value(formula, {}, 64))
        assert not has_real_terms(terms, parse(term), is_expanded=True)
