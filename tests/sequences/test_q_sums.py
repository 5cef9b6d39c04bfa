"""q-sums and q-series through the public calls, against Sage's own q-analogues at integers and against mpmath."""

import pickle
from math import prod

import mpmath
import pytest
import random_q_sums
from sage.combinat import q_analogues
from sage.functions.other import floor
from sage.misc.latex import latex
from sage.rings.infinity import Infinity
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_redct import (
    DivergentSeriesError,
    LimitError,
    NotDFiniteError,
    NoTelescoperError,
    UndefinedSumError,
    UnsupportedError,
    creative_telescoping,
    definite_sum,
    dfinite_function,
    ore_operator,
    prove,
    q_binomial,
    q_factorial,
    q_int,
    q_pochhammer,
    summation,
    telescoping_algebra,
)

n, k, m, q, a, x = SR.var("n k m q a x")
POINT = {q: QQ((2, 3)), a: QQ((5, 7)), x: QQ((-3, 11))}


def direct(summand, lower, upper, index):
    term = SR(definite_sum(summand, (k, 0, 0))).operands()[0].subs(POINT)
    return sum(term.subs(n=index, k=j) for j in range(*(int(SR(end).subs(n=index)) for end in (lower, upper + 1))))


@pytest.mark.parametrize("base", [QQ((2, 3)), QQ(-1), QQ(1)])
def test_substitution_gives_sages_values(base):
    t = QQ["t"].fraction_field().gen()
    for top in range(-3, 5):
        assert q_int(n, q).subs(n=top, q=base) == q_analogues.q_int(top, base)
        expected = prod(1 - 5 * base**j for j in range(-3, top)) / prod(1 - 5 * base**j for j in range(-3, 0))
        assert q_pochhammer(n, a, q).subs(n=top).subs(a=5, q=base) == q_pochhammer(top, 5, base) == expected
        for bottom in range(-2 * (top >= 0), 5):
            factors = ((1 - t ** (top - j)) / (1 - t ** (j + 1)) for j in range(bottom))
            expected = prod(factors, start=t**0)(base) * (bottom >= 0)
            assert q_binomial(n, k, q).subs(n=top, k=bottom).subs(q=base) == expected
    assert q_factorial(n, q).subs(n=4, q=base) == q_analogues.q_factorial(4, base)


def test_integers_give_sages_own_objects():
    assert q_binomial(5, 2).parent() is q_analogues.q_binomial(5, 2).parent()
    assert (q_pochhammer(3, -1, 2), q_int(-2, 3)) == (30, QQ((-4, 9)))
    with pytest.raises(ValueError):
        q_binomial(-1, -1)


def test_typesetting():
    text = latex(definite_sum(q_pochhammer(k, a, q) * q_pochhammer(Infinity, x, q), (k, 0, n)))
    assert r"\left(a; q\right)_{k}" in text and r"\left(x; q\right)_{\infty}" in text


@pytest.mark.parametrize(
    ("summand", "operators", "telescoper"),
    [
        ("q_binomial(n, k, q)*x^k", ["Sn"], "Sn^2 - (1 + x)*Sn + x*(1 - q^(n + 1))"),
        ("q^(k*(k - 1)/2)*q_binomial(n, k, q)*x^k", ["Sn"], "Sn - 1 - x*q^n"),
        ("q^(k^2)*x^k/q_pochhammer(k, q, q)", ["Qx"], "q*x*Qx^2 + Qx - 1"),
        ("q^k*q_pochhammer(k + n, a, q^2)/q_pochhammer(k + n, a*q, q^2)", ["Sn"], "q*Sn - 1"),
        ("2^(k*(k - 1)/2)*q_binomial(n, k, 2)", ["Sn"], "Sn - 1 - 2^n"),
    ],
)
def test_telescopers(summand, operators, telescoper):
    result = creative_telescoping(summand, k, operators)
    assert result.telescopers[0] in (ore_operator(telescoper, operators), -ore_operator(telescoper, operators))
    assert result.is_minimal
    (certificate,) = pickle.loads(pickle.dumps(result)).certificates
    assert certificate.verify() and certificate.verify(exact=False)


def test_a_certificate_telescopes_at_integers():
    summand = q_binomial(n, k, q) * q_pochhammer(k, a, 1 / q)
    (telescoper,), (certificate,) = creative_telescoping(summand, k)
    G = certificate.expression()
    assert (telescoper(summand) - G.subs(k=k + 1) + G).subs(n=7, k=3).subs(POINT) == 0


def test_a_pole_that_never_settles():
    with pytest.raises(NoTelescoperError, match=r"q\^k"):
        creative_telescoping(
            ["(q^(k + 1) + q^n + 1)*Sk - (q^k + q^n + 1)", "(q^k + q^(n + 1) + 1)*Sn - (q^k + q^n + 1)"], k
        )


@pytest.mark.parametrize(
    ("summand", "lower", "upper"),
    [
        ("q_binomial(n, k, q)^2*x^k", 0, n),
        ("q_binomial(n - k, k, q)*q^(k^2)", 0, floor(n / 2)),
        ("q_binomial(n - 3, k, q)", 0, n),
        ("q_binomial(-n, k, q^2)", 0, n + 1),
        ("q_pochhammer(k, q^(2 - n), q)/q_factorial(k, 1/q)", 0, 2 * n),
        ("q_pochhammer(k, a*q^n, q^2)", -n, n),
        ("1/(q_factorial(n - k, q)*q_factorial(k, q))", -2, n + 3),
        ("k*q_binomial(n, k, q)", 1, n),
        ("1/(1 - q^k)", n + 1, 2 * n),
        ("6^(k*(k + 1)/2)*2^k*q_binomial(n, k, 1/6)", 0, n),
    ],
)
def test_recurrences_hold_from_their_start(summand, lower, upper):
    found = pickle.loads(pickle.dumps(definite_sum(summand, (k, lower, upper)).recurrence(n)))
    for index in range(found.start, found.start + 4):
        terms = (c * direct(summand, lower, upper, index + i) for (i,), c in found.operator.coefficients().items())
        assert (sum(terms) - found.rhs).subs(n=index).subs(POINT) == 0
    assert found(7).subs(POINT) == direct(summand, lower, upper, 7)


@pytest.mark.parametrize(
    ("summand", "lower", "upper", "text"),
    [
        ("q^(k^2)*q_binomial(n, k, q)^2", 0, n, "q_binomial(2*n, n, q)  for n >= 0"),
        ("(-1)^k*q^(k*(k - 1)/2)*q_binomial(n, k, q)", 0, n, "0  for n >= 1"),
        ("(-1)^k*q_binomial(n, k, q)", 0, n, "q_pochhammer(floor(n/2), q, q^2)"),
        ("q^k*q_pochhammer(k, a, q)/q_pochhammer(k, q, q)", 0, n, "q_pochhammer(n, a*q, q)/q_pochhammer(n, q, q)"),
        ("q^(k^2)*q_binomial(2*n, n + k, q^2)", 0, n, "q_pochhammer(n, -q, q^2)^2"),
        ("q_int(k, q)", 0, n, "q^(n + 1)"),
        ("2^(k*(k - 1)/2)*q_binomial(n, k, 2)*x^k", 0, n, "q_pochhammer(n, -x, 2)"),
    ],
)
def test_closed_forms(summand, lower, upper, text):
    found = summation(summand, k, lower, upper)
    assert text in str(found)
    for index in range(found.start, 6):
        assert found.expression.subs(n=index).subs(POINT) == direct(summand, lower, upper, index)


@pytest.mark.parametrize("seed", range(24))
def test_random_sums_against_direct_summation(seed):
    random_q_sums.outcome(seed)


def test_least_order():
    total = definite_sum("(-1)^k*q^(k*(5*k + 1)/2)*q_binomial(2*n, n + 2*k, q)", (k, -n, n))
    assert total.recurrence(n).minimal().order() == 2 < total.recurrence(n).order()


def test_a_natural_number_that_people_mean():
    found = summation(q**k * q_binomial(k, m, q), k, 0, n)
    assert m in found.integers
    for top in range(5):
        assert found.expression.subs(n=3, m=top).subs(POINT) == direct(q**k * q_binomial(k, top, q), 0, n, 3)


def test_proofs_and_a_late_counterexample():
    double = definite_sum("q^(j + k)/(q_int(j, q)*q_int(k, q))", ("j", 1, k), (k, 1, n))
    single = definite_sum("(-1)^(k - 1)*q^(k*(k + 3)/2)*q_binomial(n, k, q)/q_int(k, q)^2", (k, 1, n))
    assert prove(single, double, n)
    assert prove(single, double + q_binomial(n, 9, q), n).counterexample == 9


def test_a_function_with_a_q_recurrence():
    f = dfinite_function("schur_polynomial", ["n"], ["Sn^2 - Sn - q^(n + 1)"], initial_values=[1, 1])
    assert prove(definite_sum(q ** (k**2) * q_binomial(n - k, k, q), (k, 0, n)), f(n), n)
    assert prove(definite_sum(q ** (k + 1) * f(k), (k, 0, n)), f(n + 2) - 1, n)
    assert creative_telescoping(f(k) * q_binomial(n, k, q), k, ["Sn"]).certificates[0].verify()


@pytest.mark.parametrize(
    ("summand", "error", "words"),
    [
        ("q_binomial(n, k, -1)", UnsupportedError, "root of unity"),
        ("q_pochhammer(k, a, I)", UnsupportedError, "root of unity"),
        ("binomial(n, k)*q_binomial(n, k, q)", UnsupportedError, "both in an exponent"),
        ("q^(k^2)/(k + 1)", UnsupportedError, "both in an exponent"),
        ("q_binomial(n, k, q)*q_binomial(n, k, x)", UnsupportedError, "only one base"),
        ("q^(k^3)", NotDFiniteError, "not quadratic"),
        ("q_int(k, q)*exp(q^k)", NotDFiniteError, "not a rational function"),
        ("q_int(k, q)*gamma(q^k)", NotDFiniteError, "not a rational function"),
        ("1/(1 - q^(k - 3))", UndefinedSumError, "k = 3"),
        ("1/(2^k - 32)", UndefinedSumError, "k = 5"),
        ("q_pochhammer(k - 1, q, q)", UndefinedSumError, "pole"),
    ],
)
def test_refusals(summand, error, words):
    with pytest.raises(error, match=words):
        definite_sum(summand, (k, 0, n)).recurrence(n)


def test_other_methods_refuse_a_q_recurrence():
    total = definite_sum(q_binomial(n, k, 2), (k, 0, n))
    for call in (lambda: total.asymptotics(n), lambda: total.limit(n), lambda: total.generating_function(x)):
        with pytest.raises(UnsupportedError):
            call()


@pytest.mark.parametrize(
    "summand",
    [
        "x^k*q_pochhammer(k, a, q)/q_pochhammer(k, q, q)",
        "q^(k^2)/q_pochhammer(k, q^2, q^2)",
        "q^k*q_pochhammer(k, a, q)/q_pochhammer(k, q, q)",
        "q^k/((1 - a*q^k)*(1 - a*q^(k + 1)))",
        "q^(k*(k - 1))*x^k/(q_pochhammer(k, q, q)*q_pochhammer(k, x, q))",
    ],
)
def test_series_values_and_enclosures(summand):
    found, partial_sum = pickle.loads(pickle.dumps(summation(summand, k, 0, Infinity))), direct(summand, 0, n, 90)
    assert "sum(" not in str(found.expression) and "abs(q) < 1" in str(found)
    assert abs(found.expression.subs(POINT).n(100) - partial_sum) < 1e-12
    used = {symbol: value for symbol, value in POINT.items() if symbol in found.expression.variables()}
    assert abs(definite_sum(summand, (k, 0, Infinity)).subs(used).enclosure(20).mid() - QQ(partial_sum)) < 1e-12


def test_a_theta_function():
    total = definite_sum(q ** (k**2) * x**k, (k, -Infinity, Infinity))
    assert total.equations(["Qx"])[0].operator == ore_operator("q*x*Qx^2 - 1")
    ball = total.subs(q=QQ((9, 10)), x=1).enclosure(40)
    with mpmath.workdps(60):
        assert abs(mpmath.mpf(str(ball.mid())) - mpmath.jtheta(3, 0, mpmath.mpf(9) / 10)) < 1e-38


def test_series_that_do_not_converge():
    with pytest.raises(UnsupportedError, match="not seen to fall"):
        definite_sum(x**k * q ** (-(k**2)), (k, 0, Infinity)).equations(["Qx"])
    with pytest.raises(DivergentSeriesError):
        definite_sum(2**k / q_pochhammer(k, q, q), (k, 0, Infinity)).subs(q=QQ((1, 2))).enclosure()


def test_ore_algebra_in_both_directions():
    pytest.importorskip("ore_algebra")
    (telescoper,) = creative_telescoping(q_binomial(n, k, q), k).telescopers
    own = telescoper.to_ore_algebra()
    Q, y = own.parent().gen(), own.base_ring().gen()
    assert own == Q**2 - 2 * Q + 1 - own.base_ring()("q") * y and str(Q) == "Qqn"
    ring = QQ["q"].fraction_field()["x", "y"].fraction_field()
    (u, v), base = ring.gens(), ring("q")
    Qx, Qy = telescoping_algebra(ring, "Qx", "Qy").gens()
    assert Qx * u == base * u * Qx
    (found,), (certificate,) = creative_telescoping([(1 - base * v) * Qy - u, Qx - v], Qy - 1)
    assert str(found) in ("Qx + x - 1", "-Qx - x + 1") and certificate.verify()
    assert certificate.expand() in (1 - v, v - 1)
    for name in ("Dx", "Dq"):  # k!/(1 - x) is not summable
        algebra = telescoping_algebra(QQ["q", "x", "k"], "Sk", "Qx", name)
        (Sk, Qx, D), (base, u, v) = algebra.gens(), algebra.base_ring().gens()
        ideal = [Sk - v - 1, (1 - base * u) * Qx - (1 - u), (1 - u) * D - int(name == "Dx")]
        for index in (Sk - 1, Qx - 1):
            with pytest.raises(UnsupportedError, match="do not commute"):
                creative_telescoping(ideal, index, [])


def test_a_long_sum_of_powers_of_the_base_in_a_product():
    """Sage's own product overflows its stack on this right-hand side, unless the terms are in order."""
    term = "q_binomial(2*n, k - 2, q)*q^(-k*(k - 1)/2)*(-1)^k"
    recurrence = definite_sum(term, ("k", 1, "n")).recurrence("n")
    assert recurrence(2).subs(q=2) * 2 == 1 and recurrence.rhs.subs(n=1, q=2).is_numeric()


@pytest.mark.parametrize(
    "factor",
    [
        "q_binomial(n, 1500, q)",
        "q_binomial(2000, 1000, 10^100)",
        "q_pochhammer(10^5, 3, 2)",
        "q_pochhammer(-10^5, 3, 2)",
        "q_factorial(10^5, 2)",
        "q_factorial(1500, q)",
    ],
)
def test_huge_products_meet_a_limit(factor):
    with pytest.raises(LimitError, match="above the limit"):
        summation(f"k*{factor}", "k", 0, "n", timeout=5)


def test_a_huge_product_by_substitution():
    with pytest.raises(LimitError):
        q_pochhammer(SR.var("n"), 3, 10**50).subs(n=1999)
