"""Verdicts on identities that hold a second integer, and the polyhedra behind them."""

import random
from itertools import product

import pytest

from sage_redct import InputError, UndefinedSumError, UnsupportedError, definite_sum, prove, summation
from sage_redct.formulas.parser import parse
from sage_redct.formulas.sage_bridge import as_formula, to_sage
from sage_redct.proofs.integer_symbols import integer_symbols
from sage_redct.proofs.lattice.agreement import Agreement
from sage_redct.proofs.lattice.polyhedra import Polyhedron, solved
from sage_redct.ranges.signs.linear_forms import Linear, linear_form

NATURAL = ["m is a natural number"]


def total(summand, lower=0, upper="n"):
    return definite_sum(summand, ("k", lower, upper))


def region(*texts):
    return Polyhedron(linear_form(parse(text)) for text in texts)


@pytest.mark.parametrize(
    ("summand", "right", "assumptions"),
    [
        ("binomial(k, m)", "binomial(n + 1, m + 1)", NATURAL),
        ("binomial(k, m)", "binomial(n + 1, m + 1) - binomial(0, m + 1)", []),
        ("binomial(n, k)*binomial(k, m)", "2^(n - m)*binomial(n, m)", NATURAL),
        ("(-1)^k*binomial(n, k)*binomial(k, m)", "(-1)^n*kronecker_delta(n, m)", NATURAL),
        ("binomial(k, m)*binomial(n - k, p)", "binomial(n + 1, m + p + 1)", [*NATURAL, "p is a natural number"]),
    ],
)
def test_true_for_natural_numbers(summand, right, assumptions):
    verdict = prove(total(summand), right, "n")
    assert verdict and verdict.assumptions == assumptions


@pytest.mark.parametrize(
    "error",
    ["kronecker_delta(n, m)", "kronecker_delta(n + 9, m)", "kronecker_delta(m, 11)", "binomial(m, 2*n + 7)"],
)
def test_false_on_a_small_part(error):
    assert not prove(total("binomial(k, m)"), f"binomial(n + 1, m + 1) + {error}", "n", integers=["m"])


def test_a_late_counterexample_for_generic_and_natural_values():
    right = "binomial(n + 1, m + 1) - binomial(0, m + 1) + binomial(n, 40)"
    assert prove(total("binomial(k, m)"), right, "n").counterexample == 40


def test_the_parameters_of_rising_factorials_are_generic():
    for text, meant in (("rising_factorial(a, k)*rising_factorial(a + b, k)", []), ("rising_factorial(k, m)", ["m"])):
        gammas = as_formula(to_sage(parse(text)))
        assert integer_symbols([total(gammas)._formula_()], None).meant == meant


def test_generic_reading_alone():
    assert not prove(total("binomial(k, m)"), "binomial(n + 1, m + 1)", "n", integers=[])


def test_an_explicit_start_is_kept():
    assert prove(total("k", "n + 1", "m"), 0, "n", start=0).counterexample == 0
    assert prove(total("binomial(k, m)", "m"), "binomial(n + 1, m + 1)", "n", start=0).assumptions == ["m >= 0"]
    right = "(n - m + 1)*(n + m)/2"
    assert not prove(total("k", "m"), right, "n", start=0)
    assert prove(total("k", "m"), right, "n", start="2*m")
    with pytest.raises(UnsupportedError, match="only proved for"):
        prove(
            total("binomial(k, m)", "m"),
            "binomial(n + 1, m + 1) + 0*factorial(n - m)",
            "n",
            start=0,
        )
    with pytest.raises(InputError, match="start"):
        prove(total("k", "m"), right, "n", start="m/2")


def test_each_printed_condition_is_an_assumption():
    assert prove(total("k - 10", "m"), "(n - m + 1)*(n + m - 20)/2", "n").assumptions == ["n >= m"]
    verdict = prove(total("k", "n + 1", "m"), "(m - n)*(m + n + 1)/2", "n")
    assert verdict and verdict.assumptions == ["n <= m"]
    assert not prove(total("k", "n + 1", "m"), 0, "n")


def test_initial_values_that_are_identities():
    left = total("binomial(a, k + m)*binomial(b, n - k)", "-m")
    assert prove(left, "binomial(a + b, n + m)", "n")
    assert not prove(left, "binomial(a + b, n + m) + binomial(m, 9)", "n")


def test_constants_take_no_variable():
    assert prove(definite_sum("1/2^k", ("k", 0, "oo")), 2)
    assert not prove(definite_sum("1/k^2", ("k", 1, "oo")), "pi^2/7")
    with pytest.raises(InputError, match="name the variable"):
        prove(total("k"), 0)


def test_series_in_an_integer():
    series = definite_sum("1/(k*(k + 1))", ("k", "n + 1", "oo"))
    assert prove(series, "1/(n + 1)", "n")
    assert prove(series, "1/(n + 1) + binomial(n, 7)", "n").counterexample == 7


def test_agreement_finds_a_far_point():
    agreement = Agreement(parse("abs(n - 2*m) + kronecker_delta(n, 70)*kronecker_delta(m, 30)"), parse("n - 2*m"), "nm")
    assert agreement.holds_on(region("n - 2*m", "m - 31"))
    assert not agreement.holds_on(region("n - 2*m", "m"))
    assert agreement.counterexamples == [{"n": 70, "m": 30}]


def test_polyhedra_against_enumeration():
    draw, box = random.Random(1), [dict(zip("ab", pair)) for pair in product(range(-12, 13), repeat=2)]

    def form():
        return Linear.of({name: draw.randint(-3, 3) for name in "ab"}, draw.randint(-6, 6))

    for _ in range(60):
        forms, cuts, line = [form() for _ in range(3)], [form(), form()], form()
        polyhedron = Polyhedron(forms)
        inside = [point for point in box if all(own.at(point) >= 0 for own in forms)]
        assert not (inside and polyhedron.is_empty())
        assert all(map(polyhedron.contains, polyhedron.points("ab", 3)))
        parts = polyhedron.outside(cuts, [line])
        for point in inside:
            is_outside = any(cut.at(point) < 0 for cut in cuts) or line.at(point) == 0
            assert sum(part.contains(point) for part in parts) == is_outside
        if line.slopes:
            _, values = solved(line.tight(), "ab")
            assert line.tight().substituted(values) == Linear()


def test_a_proof_for_generic_values_names_the_natural_ones_that_it_leaves_out():
    verdict = prove("sum(rising_factorial(k, m), k, 0, n)", "rising_factorial(n, m + 1)/(m + 1)", "n")
    assert verdict and verdict.assumptions == ["m - 1 not a negative integer"]
    assert prove("sum(binomial(n, k)*binomial(m, k), k, 0, n)", "binomial(n + m, m)", "n").assumptions == []


def test_false_for_generic_values_and_at_a_natural_one():
    assert not prove("sum(m^k*binomial(k, m), k, 0, n)", "binomial(0, m)", "n")


def test_a_start_in_a_symbol_that_is_meant_as_a_natural_number():
    assert prove("sum(abs(k - m), k, 0, n)", "m*(m + 1)/2 + (n - m)*(n - m + 1)/2", "n", start="m")


def test_generic_proof_minds_a_negative_lower_bound():
    """At m = 1 and k = -3 the first binomial is -2, and the second is 0."""
    left, right = (definite_sum(f"binomial(k + m, {bottom})", ("k", "r", "n")) for bottom in "mk")
    assert "m + r not a negative integer" in prove(left, right, "n").assumptions
    assert "m + r not a negative integer" in (left - right).satisfies("a(n + 1) = a(n)").assumptions
    assert prove(left, "binomial(n + m + 1, m + 1) - binomial(r + m, m + 1)", "n").assumptions == ["n >= r"]


def test_no_proof_that_excludes_all_natural_values():
    """For a generic m only the first term is not 0. At m = 0 each is 1."""
    total = definite_sum("binomial(m - k, m)", ("k", 0, "floor(n/2)"))
    assert prove(total, 1, "n", integers=[])
    assert prove(total, 1, "n").counterexample == 2
    assert total.satisfies("a(n + 1) = a(n)").counterexample == 1
    with pytest.raises(UnsupportedError, match="not decided for natural"):
        prove(definite_sum("binomial(m - k, m)*x^(k + n)", ("k", 0, "oo")), "x^n", "n")


def test_undefined_term_names_the_change_of_integers():
    with pytest.raises(UndefinedSumError, match=r"^with m \+ n in place of n: .* at k = n \+ m$"):
        summation("1/(n - k)", "k", "m", "n")
    with pytest.raises(UndefinedSumError, match=r"^with n \+ m in place of n: for n = 0"):
        prove(definite_sum("1/(n - m)", ("k", "m", "n")), 1, "n")
