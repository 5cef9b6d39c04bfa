"""The search for a closed form: its sieve against the exact search, long sums of terms, and giving up."""

import random
from fractions import Fraction
from math import comb

import pytest

from sage_redct import LimitError, definite_sum, summation
from sage_redct.formulas.parser import parse
from sage_redct.ranges.exact_values import value_at
from sage_redct.sequences import closed_form_search
from sage_redct.sequences.closed_form_search import SearchCutShortError, find_closed_form
from sage_redct.sequences.problem import SequenceProblem
from sage_redct.sequences.rational_values import rational_values
from sage_redct.sequences.solving import solution_sieve
from sage_redct.sequences.workspace import Workspace

SUMMANDS = [
    "binomial(n, k)^2*(k^3 + 7)",
    "binomial(n, k)*binomial(a, k)*k",
    "(-1)^k*binomial(2*n, k)^3",
    "(-1)^k*binomial(n, k)^2",
    "binomial(n, k)^2*harmonic_number(k)",
    "binomial(n, 3*k)",
    "binomial(n - k, k)*k",
    "binomial(n + k, 2*k)*(-4)^k/(2*k + 1)",
    "1/((k + 1)*(k + 9)*(k^2 + k + 1)) + 2^k",
    "1/(k^2 + 1) - 1/(k^2 + 4*k + 5)",
    "(-1)^k/(k + 1)",
    "binomial(n, k)^3",
    "binomial(n, 2*k)^2",
]


def search(summand, **options):
    formula = parse(f"sum({summand}, k, 0, n)")
    return SequenceProblem([formula], "n").run(lambda own: find_closed_form(own, formula, formula, **options))


@pytest.mark.parametrize("summand", SUMMANDS)
def test_the_sieve_loses_no_closed_form(summand, monkeypatch):
    sieved = search(summand)
    monkeypatch.setattr(solution_sieve.Sieve, "passes", lambda *_: True)
    monkeypatch.setattr(closed_form_search, "_may_be_interlaced", lambda *_: True)
    assert search(summand) == sieved


@pytest.mark.parametrize(
    ("summand", "at_six"),
    [("binomial(n, 3*k)", 22), ("binomial(n, k)*fibonacci(k)", 144), ("binomial(n, k)", 64), ("k*binomial(n, k)", 192)],
)
def test_a_denominator_with_no_linear_factor(summand, at_six):
    answer = definite_sum(f"{summand}/(n^2 + 1)", ("k", 0, "n")).closed_form("n")
    assert (37 * answer.expression.subs(n=6)).simplify_full() == at_six


def test_the_sieve_spares_the_exact_search(monkeypatch):
    monkeypatch.setattr(closed_form_search.Solver, "_solutions_in", lambda *_: pytest.fail("it was not spared"))
    assert search("binomial(n, k)^3") is None


def test_long_sums_of_terms():
    bases = range(2, 17)
    powers = " + ".join(f"{base}^k" for base in bases)
    assert summation(powers, "k", 0, "n").expression.subs(n=9) == sum(b**k for b in bases for k in range(10))
    answer = summation(f"binomial(n, k)*({powers} + (-1)^k)", "k", 0, "n")
    assert answer.start == 1 and answer.expression.subs(n=9) == sum((b + 1) ** 9 for b in bases)


def test_a_search_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(closed_form_search, "_SECONDS_TO_SEARCH", -1)
    with pytest.raises(SearchCutShortError):
        search("binomial(n, k)^2", may_give_up=True)
    assert definite_sum("binomial(n, k)^2", ("k", 0, "n")).closed_form("n").expression.subs(n=5) == comb(10, 5)
    assert search("k*2^k", may_give_up=True) is not None


def test_a_timeout_is_not_taken_for_the_end_of_the_search():
    formula = parse("sum(binomial(n, k)^2, k, 0, n)")
    problem = SequenceProblem([formula], "n")
    problem.run(lambda own: own.sequence(formula).relation)
    with pytest.raises(LimitError, match="timeout") as raised:
        problem.run(lambda own: find_closed_form(own, formula, formula, may_give_up=True), timeout=1e-9)
    assert not isinstance(raised.value, SearchCutShortError)


@pytest.mark.parametrize("seed", range(40))
def test_plain_rational_values_are_those_of_the_reader(seed):
    draw = random.Random(seed)

    def form():
        return f"({draw.randint(-1, 2)}*n + {draw.randint(-2, 2)}*k + {draw.randint(-2, 4)})"

    factors = [
        f"binomial({form()}, {form()})",
        f"binomial({form()}/2, {form()})",
        f"(-2/3)^{form()}",
        f"floor({form()}/3)",
    ]
    factors += [f"{form()}^k", "factorial(k + 2)^-1", "harmonic_number(k + 1)", "fibonacci(k + 1)", "1/(2*k + 1)"]
    factors += ["catalan_number(k)", f"rising_factorial({form()}/2, k)"]
    formula = parse(f"sum({'*'.join(draw.sample(factors, 3))}, k, {draw.randint(-1, 1)}, ceil(n/2))")
    own = Workspace([formula], ["n"], [])
    for n in range(6):
        if (plain := rational_values(formula, "n")(n)) is not None:
            terms = value_at(own.reader, own.region, formula, {"n": n})
            assert terms == ({(): Fraction(int(plain.numerator), int(plain.denominator))} if plain else {})
