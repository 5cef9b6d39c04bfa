"""Balls against mpmath, and against Sage where the meaning at integers is Sage's own."""

import re
import threading
from fractions import Fraction
from itertools import product

import pytest
from mp_values import mp
from mp_values import value as mp_value

from sage_redct import dfinite_function
from sage_redct.formulas.parser import parse
from sage_redct.formulas.sage_bridge import to_sage
from sage_redct.functions.table import ALIASES, BUILT_IN
from sage_redct.numerics.balls import ball, to_sage_ball, value
from sage_redct.numerics.special.methods import METHODS
from sage_redct.numerics.zero_test import is_seen_nonzero

# isort: split
from flint import acb, ctx, fmpq

ARGUMENTS = ["3/7", "-3/7", "(2/5 + 3/4*I)", "(-6/5 - I/3)", "7/3", "-7/3"]
OF_X = [
    "exp",
    "log",
    "sin",
    "cos",
    "tan",
    "cot",
    "sec",
    "csc",
    "sinh",
    "cosh",
    "tanh",
    "coth",
    "sech",
    "csch",
    "arcsin",
    "arccos",
    "arctan",
    "arccot",
    "arcsec",
    "arccsc",
    "arcsinh",
    "arccosh",
    "arcsech",
    "arccsch",
    "Ei",
    "Si",
    "Ci",
    "Shi",
    "Chi",
    "erf",
    "erfc",
    "erfi",
    "fresnel_sin",
    "fresnel_cos",
    "dilog",
    "elliptic_kc",
    "elliptic_ec",
    "airy_ai",
    "airy_bi",
    "airy_ai_prime",
    "airy_bi_prime",
    "exp_integral_e1",
    "gamma",
    "factorial",
    "psi",
    "zeta",
    "harmonic_number",
    "catalan_number",
]
OF_ANY_ORDER = [
    "bessel_J",
    "bessel_Y",
    "bessel_I",
    "bessel_K",
    "hankel1",
    "hankel2",
    "spherical_bessel_J",
    "spherical_bessel_Y",
    "spherical_hankel1",
    "spherical_hankel2",
    "struve_H",
    "struve_L",
    "gamma_inc",
    "exp_integral_e",
    "legendre_P",
    "chebyshev_T",
    "chebyshev_U",
]
CALLS = [
    *(f"{name}(x)" for name in OF_X),
    *(f"{name}({order}, x)" for name in OF_ANY_ORDER for order in ("0", "3", "-2", "1/2", "-5/2", "2/7")),
    *(
        f"{name}({n}, x)"
        for name in ("hermite", "laguerre", "legendre_Q", "gamma_inc_lower")
        for n in ("1", "4", "2/7")
    ),
    *(f"{name}({n}, x)" for name in ("airy_ai", "airy_bi", "psi") for n in (0, 1, 2, 5)),
    *(f"{name}({s}, x)" for name in ("polylog", "hurwitz_zeta") for s in (-2, 0, 2, 3)),
    *(f"{name}(x, {n})" for name in ("binomial", "rising_factorial", "falling_factorial") for n in ("4", "-2", "2/9")),
    *(f"{name}({n}, 2/9, x)" for name in ("gegenbauer", "gen_laguerre") for n in ("0", "5", "2/7")),
    *(f"hypergeometric_{kind}({a}, 4/3, x)" for kind in "MU" for a in ("-3", "1/3")),
    "jacobi_P(4, 1/3, 2/5, x)",
    "jacobi_P(2/7, 1/3, 2/5, x)",
    "gen_legendre_P(4, 2, x)",
    "beta(x, 3)",
    "beta(x, 2/9)",
    "harmonic_number(x, 3)",
    "harmonic_number(7, x)",
    "krawtchouk(3, x, 7, 2/5)",
    "meixner(3, x, 1/3, 2/5)",
    "hahn(3, x, 1/3, 2/5, 7)",
    "hypergeometric([1/3, 4/3], [2/3], x)",
    "hypergeometric([1/3, 1/3], [2/3], x)",
    "hypergeometric([1/3], [], x)",
    "hypergeometric([1/3], [1/5, 3], x)",
    "hypergeometric([-2, 1/3, 5], [-4], x)",
    "x^(2/3)",
    "x^x",
    "(-1)^x",
]


def assert_holds(text, expected):
    found = ball(parse(text), {}, 200)
    assert found.is_finite() and found.rad() < 1e-30, text
    middle = mp.mpc(*(mp.mpf(part.mid().str(45, radius=False)) for part in (found.real, found.imag)))
    assert abs(middle - expected) < 1e-25 * (1 + abs(expected)), text


@pytest.mark.parametrize("call", CALLS)
def test_values_are_those_of_mpmath(call):
    for argument in ARGUMENTS:
        text = re.sub(r"\bx\b", f"({argument})", call)
        assert_holds(text, mp_value(text, {}))


@pytest.mark.parametrize("name", ["gen_legendre_P", "gen_legendre_Q"])
def test_ferrers_functions_off_their_cuts(name):
    for degrees, x in product(["3, 1", "3, -2", "2, 3", "2/7, 1/3", "4, 1/3"], ARGUMENTS[:4]):
        assert_holds(f"{name}({degrees}, {x})", mp_value(f"{name}({degrees}, {x})", {}))


def test_every_function_of_the_table_has_a_method():
    signatures = [signature[:-1].split("(") for signature in ALIASES]
    wanted = {(name, len(parameters.replace(",", " ").split())) for name, parameters in signatures} | BUILT_IN.keys()
    assert {key for key in wanted - METHODS.keys() if not key[0].startswith("_")} == set()


def test_values_at_integers_are_sages():
    texts = [f"binomial({a}, {b})" for a, b in product(range(-4, 5), repeat=2)]
    texts += [f"rising_factorial({a}, {b})" for a, b in product(range(-3, 4), range(4))]
    texts += [f"{name}({n})" for name in ("fibonacci", "lucas_number", "catalan_number") for n in range(-4, 6)]
    texts += [f"multifactorial({n}, 3)" for n in (-5, -4, -2, -1, 0, 1, 6, 7)] + ["stirling_number2(5, 2)", "abs(-2/3)"]
    texts += [f"chebyshev_{kind}({n}, 2/3)" for kind in "TU" for n in range(-4, 4)]
    texts += ["gegenbauer(2, 0, 3)", "hermite(3, 5)", "zeta(-3)"]
    texts += ["1/gamma(0)", "0^0", "floor(-7/2)", "ceil(7/2)", "sgn(-3)", "kronecker_delta(2, 2)"]
    texts += ["(8/27)^(2/3)", "harmonic_number(5, 2)", "beta(2, 3)", "floor(pi)", "rising_factorial(7, -3)"]
    for text in texts:
        assert str(value(parse(text), {}, 64)) == str(to_sage(parse(text))), text
    assert [value(parse(f"binomial({a}/2, 3/2)"), {}, 64) for a in (1, 3, 7)] == [0, 1, fmpq(35, 8)]


@pytest.mark.parametrize(
    "text", ["arctanh(2)", "arctanh(-2)", "arccoth(1/2)", "arccoth(-1/2)", "gen_legendre_P(3, 1, 2)"]
)
def test_the_side_of_a_cut_is_sages(text):
    z = to_sage(parse(text)).n(160)
    assert_holds(text, mp.mpc(str(z.real()), str(z.imag())))


@pytest.mark.parametrize(
    "text",
    [
        "arctan2(-1, -2)",
        "elliptic_f(1/2, 1/3)",
        "elliptic_e(1/2, 1/3)",
        "elliptic_pi(1/5, 1/2, 1/3)",
        "log_gamma(-5/2)",
    ],
)
def test_functions_outside_the_table_are_sages(text):
    test_the_side_of_a_cut_is_sages(text)


def test_integrals_between_finite_bounds():
    assert_holds("integrate(sqrt(1 + t), t, 0, 3)", mp.mpf(14) / 3)
    assert_holds("integrate(sum(t^k, k, 0, 2), t, 0, I)", mp.mpc(-0.5, mp.mpf(2) / 3))
    across_a_cut = ball(parse("integrate(log(t), t, -1 - I, -1 + I)"), {}, 30)
    assert across_a_cut.rad() < 1e-3 and across_a_cut.overlaps(ball(parse("I*(log(2) - 2 + pi/2)"), {}, 30))
    for text in ("integrate(1/t, t, -1, 2)", "integrate(exp(-t), t, 0, oo)"):
        assert not ball(parse(text), {}, 30).is_finite()


@pytest.mark.parametrize(
    "text",
    [
        *("1/0", "gamma(-2)", "0*gamma(0)", "gamma(0)/gamma(-1)", "log(0)", "sin(log(0))", "1/log(0)", "zeta(1)", "y"),
        *("harmonic_number(-1)", "floor(I)", "f(1)", "sum(1/k^2, k, 1, oo)", "sum(1/k, k, -1, 1)", "fibonacci(1/2)"),
        *("hypergeometric([1], [-2], 1/2)", "hypergeometric([1, 1], [], 1/2)", "floor(sqrt(2)^2)", "polylog(1, 1)"),
        *("sum(1, k, 1, 10^12)", "0^(-1/2)", "kronecker_delta(sqrt(2)^2, 2)", "hypergeometric(1, 2, 3)", "sin([1])"),
    ],
)
def test_no_value_gives_no_finite_ball(text):
    assert not ball(parse(text), {}, 64).is_finite()


def test_sums_are_added_over_the_integers_in_their_range():
    assert value(parse("sum(sum(j, j, 1, k), k, 1/2, n/2)"), {"n": 7}, 64) == 10
    assert value(parse("sum(1/k, k, 3, -3)"), {}, 64) == 0
    assert value(parse("sum(binomial(2, k)*harmonic_number(2 - k), k, 0, 4)"), {}, 64) == fmpq(7, 2)


def test_a_users_function_has_its_values():
    dfinite_function("ball_He", ["n", "x"], ["Sn^2 - x*Sn + n + 1"], initial_values={0: 1, 1: "x"})
    assert value(parse("ball_He(3, t)"), {"t": Fraction(1, 2)}, 64) == fmpq(-11, 8)
    dfinite_function("ball_He", ["n", "x"], ["Sn - x"], initial_values={0: 1})
    assert value(parse("ball_He(3, t)"), {"t": Fraction(1, 2)}, 64) == fmpq(1, 8)


def test_the_precision_of_flint_is_left_as_it_was():
    before, accuracies = ctx.prec, {}

    def work(bits):
        accuracies[bits] = min(ball(parse("sum(sqrt(k), k, 1, 300)"), {}, bits).rel_accuracy_bits() for _ in range(10))

    threads = [threading.Thread(target=work, args=(bits,)) for bits in (30, 300)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert ctx.prec == before and accuracies[300] > 280 and accuracies[30] < 40


def test_sages_ball_holds_ours():
    real, other = (to_sage_ball(ball(parse(text), {}, 200)) for text in ("10^400/3", "1/3 + I*2^(-3000)"))
    assert real.contains_exact(to_sage(parse("10^400/3")).pyobject()) and real.accuracy() > 190
    assert (3 * other.real()).contains_exact(1) and other.imag() > 0
    assert not to_sage_ball(acb(1) / 0).is_finite()


def test_rounding_noise_is_not_taken_for_a_value():
    assert not is_seen_nonzero(parse("cos(2*arctan(1/2) + 2*arctan(1/3))"))
    assert not is_seen_nonzero(parse("10^500*(sin(x)^2 + cos(x)^2 - 1)"))
    assert is_seen_nonzero(parse("cos(2*arctan(1/2) + 2*arctan(1/3) + 10^(-500))"))
    assert is_seen_nonzero(parse("x - 1/3")) and not is_seen_nonzero(parse("x - 1/3"), {"x": Fraction(1, 3)})
