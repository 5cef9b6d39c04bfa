"""Expansions and limits of sums."""

import pytest
import random_expansions
from sage.functions.all import binomial, exp, log, sqrt, zeta
from sage.rings.complex_arb import ComplexBallField
from sage.rings.infinity import Infinity
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBallField
from sage.symbolic.constants import euler_gamma, pi
from sage.symbolic.ring import SR

from sage_redct import InputError, UndefinedSumError, UnsupportedError, definite_sum
from sage_redct.asymptotics import constants
from sage_redct.formulas.parser import parse

n, k, x = SR.var("n k x")
BALLS = RealBallField(200)


def total(summand, upper="n", lower=0):
    return definite_sum(f"sum({summand}, k, {lower}, {upper})")


@pytest.mark.parametrize("seed", range(4))
def test_random_sums(seed):
    kind, detail = random_expansions.outcome(seed)
    assert kind in ("proved", "agrees, not proved"), detail


@pytest.mark.parametrize(
    ("summand", "expected"),
    [
        ("binomial(n, k)^2", 4**n / sqrt(pi * n)),
        ("1/(k + 1)", log(n) + euler_gamma),
        ("(-1)^k*binomial(n, k)", SR(0)),
        ("floor(k/3)", n**2 / 6),
        ("binomial(n, k)*(1 - sqrt(2))^k", (2 - sqrt(2)) ** n),
        ("binomial(2*n, k)", 4**n / 2 + 4**n / (2 * sqrt(pi * n))),
    ],
)
def test_a_closed_form_gives_exact_constants(summand, expected):
    found = total(summand).asymptotics(n)
    assert found.is_proved and found.expression.is_exact()
    assert abs((found.expression - expected).subs(n=7).n(100)) < 1e-25


@pytest.fixture
def nearer(monkeypatch):
    monkeypatch.setattr(random_expansions, "NEAR", 30)
    monkeypatch.setattr(random_expansions, "FAR", 240)


def test_the_random_check_sees_a_missing_term(nearer):
    sequence = total("binomial(n, k)/factorial(k)")
    spoilt, recurrence = sequence.asymptotics(n, 1), sequence.recurrence(n)
    spoilt._error = sequence.asymptotics(n, 2)._error
    assert random_expansions.growing_gaps(spoilt, recurrence)


def test_the_random_check_sees_a_wrong_constant(nearer):
    sequence = total("binomial(n, k)^3")
    spoilt = sequence.asymptotics(n, 2)
    spoilt._constants = [(name, own * QQ("10001/10000")) for name, own in spoilt._constants]
    assert random_expansions.growing_gaps(spoilt, sequence.recurrence(n))


def test_omitted_terms_that_cancel_near_one_index():
    """They are about ``(6.33 - 1.007*log(n))/n^(7/2)``, which changes its sign near 540."""
    sequence = total("binomial(n - 2*k, k)/(2*k + 1)^2*(-1/2)^k", "floor(n/3)")
    found, recurrence = sequence.asymptotics(n, 3), sequence.recurrence(n)
    omitted = (sequence.asymptotics(n, 5).expression - found.expression) / found.error
    for first in (600, 2400):
        assert abs(random_expansions.gap(found, recurrence, first) - abs(omitted.subs(n=first + 11).n(100))) < 1e-3


@pytest.mark.parametrize("factor", ["2^n", "(-1)^n", "(-1)^floor(n/2)", "root_power_sum(n, 1, -1, 0, -1)"])
def test_a_factor_that_changes_the_rates_of_a_sum_over_roots(factor, monkeypatch):
    typed = f"{factor}*root_power_sum(n, 1, -1, 0, -1)"
    monkeypatch.setattr(constants, "find_closed_form", lambda *_: (parse(typed), 0))
    sequence = total(typed, lower=1, upper=1)
    found = sequence.asymptotics(n)
    assert abs(found.expression.subs(n=200).n(100) / sequence.recurrence(n)(200) - 1) < 1e-20


def test_a_slow_search_for_exact_constants_leaves_the_balls(monkeypatch):
    monkeypatch.setattr(constants, "_SECONDS_FOR_AN_EXACT_STEP", -1)
    found = total("binomial(n, k)^2").asymptotics(n)
    assert found.is_proved and not found.expression.is_exact() and found.constants[0].overlaps(BALLS(1 / sqrt(pi)))


def test_constants_that_cancel_by_the_reflection_formula():
    found = total("k*binomial(n + k - 2, k)*binomial(3*n - 3, n - 2 - k)/(n - 1)", "n - 2", 1).asymptotics(n)
    assert found.is_proved and "gamma" not in str(found) and len(found.constants) == 1


def test_the_amplitudes_of_waves_keep_real_constants_whole():
    sequence = total("binomial(1/3, n)*(-1)^floor(n/3)")
    found = sequence.asymptotics(n, 3)
    assert "_part" not in str(found) and found.expression.is_exact()
    assert all(abs(found.expression.subs(n=m).n() / sequence.recurrence(n)(m) - 1) < 1e-6 for m in (300, 301, 302))


def test_a_right_hand_side_may_dominate():
    found = total("binomial(2*k, k)").asymptotics(n)
    assert found.is_proved and found.constants[0].overlaps(BALLS(4 / (3 * sqrt(pi))))


def test_a_recessive_sum_has_its_own_leading_term_and_says_what_is_not_proved():
    found = total("binomial(2*n - k, n + k)").asymptotics(n)
    assert found.constants[0].overlaps(BALLS(2 / sqrt(pi)))
    assert not found.is_proved and "not proved" in str(found)


def test_a_tiny_dominant_part_is_seen():
    found = (total("binomial(n, k)^3") / 10**400 + total("binomial(n, k)^2*(3/2)^k")).asymptotics(n, digits=5)
    assert found.is_proved and (found.constants[0] * 10**400).overlaps(BALLS(2 / (sqrt(3) * pi)))


def test_an_algebraic_rate_without_radicals():
    sequence = total("binomial(n + k, k)*binomial(n + k, n - k)")
    ratio = sequence.asymptotics(n, 3).expression.subs(n=500).n(100) / sequence.recurrence(n)(500).n(100)
    assert abs(ratio - 1) < 1e-8


def test_identify_and_plot():
    found = total("binomial(n, k)^3").asymptotics(n, 2)
    guess = found.identify()
    assert "guess" in str(guess) and bool(guess.expression == 2 / (sqrt(3) * pi))
    pytest.importorskip("sage.plot.point")
    assert abs(found.plot(40)[1].ydata[-1] - 1) < 1e-4


def test_bad_input():
    with pytest.raises(UnsupportedError, match="give a value"):
        total("binomial(n, k)^2*x^k").asymptotics(n)
    with pytest.raises(InputError, match="order"):
        total("k").asymptotics(n, 0)


def test_limits():
    assert total("1/k^2", lower=1).limit(n) == pi**2 / 6
    assert total("1/factorial(k)").limit(n=Infinity) == exp(1)
    assert total("1/(n + k)", lower=1).limit(n) == log(2)
    assert (total("binomial(n, k)^2") * sqrt(n) / 4**n).limit(n) == 1 / sqrt(pi)
    assert (total("1/k", lower=1) / log(n)).limit(n) == 1
    assert (total("binomial(n, k)^3") / 9**n).limit(n) == 0
    assert (total("(-1)^k*k") - 3 * n).limit(n) == -Infinity
    with pytest.raises(UndefinedSumError, match="no limit"):
        total("(-2)^k").limit(n)


@pytest.mark.parametrize("text", ["sum(2 + I^n, k, 1, n)", "1/(1/sum((-1)^k/2^n, k, 0, n))"])
def test_no_limit_is_given_where_the_direction_turns_or_a_divisor_vanishes(text):
    with pytest.raises(UnsupportedError, match="not decided"):
        definite_sum(text).limit(n)


def test_aperys_approximations():
    weight = "binomial(n, k)^2*binomial(n + k, k)^2"
    inner = "sum((-1)^(j - 1)/(2*j^3*binomial(n, j)*binomial(n + j, j)), j, 1, k)"
    found = (total(f"{weight}*(harmonic_number(n, 3) + {inner})") / total(weight)).limit(n)
    assert found.overlaps(BALLS(zeta(3))) and found.rad() < 1e-30


def test_against_bound_coefficients():
    ore_algebra = pytest.importorskip("ore_algebra", reason="ore_algebra is not installed")
    from ore_algebra.analytic.singularity_analysis import bound_coefficients

    ring = QQ["z"]
    z, delannoy = ring.gen(), definite_sum(binomial(n, k) * binomial(n + k, k), (k, 0, n))
    equation = ore_algebra.OreAlgebra(ring, "Dz")([z - 3, z**2 - 6 * z + 1])
    _, ((_, series), *_) = bound_coefficients(
        equation, [1, 3], order=1, output="list", ignore_exponentially_small_term=True
    )
    theirs = ComplexBallField(53)(series[0].subs(n=1).pyobject())
    assert theirs.rad() < 1e-10 and theirs.real().overlaps(delannoy.asymptotics(n).constants[0])
