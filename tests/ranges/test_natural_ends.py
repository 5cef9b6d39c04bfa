"""Sums with natural ends, against direct summation and against their residue classes."""

import random
from fractions import Fraction
from math import comb, factorial

import pytest

from sage_redct import definite_sum, prove, summation
from sage_redct.ranges.residue_classes import Classes
from sage_redct.ranges.sum_reader import SumReader
from sage_redct.sequences import workspace


def binomial(top, bottom):
    if bottom < 0:
        return 0
    return comb(top, bottom) if top >= 0 else (-1) ** bottom * comb(bottom - top - 1, bottom)


FUNCTIONS = {
    "binomial": binomial,
    "harmonic_number": lambda m: sum(Fraction(1, j) for j in range(1, m + 1)),
    "factorial": lambda m: Fraction(factorial(m)),
}


def added(summand, lower, upper, n):
    def bound(text):
        return eval(text, {"floor": Fraction.__floor__, "ceil": Fraction.__ceil__, "n": Fraction(n)})

    code = compile(summand.replace("^", "**").replace("/", "*ONE/"), "", "eval")
    names = {**FUNCTIONS, "ONE": Fraction(1), "n": n}
    return sum(eval(code, {**names, "k": k}) for k in range(int(bound(lower)), int(bound(upper)) + 1))


def check(summand, lower, upper):
    """The recurrence, whose equation was compared with the terms well beyond its threshold."""
    recurrence = definite_sum(summand, ("k", lower, upper)).recurrence("n")
    n, order = recurrence.variable, recurrence.order()
    values = [added(summand, lower, upper, m) for m in range(recurrence.start, recurrence.start + 45 + order)]
    for i in (*range(12), *range(36, 45)):
        m = recurrence.start + i
        terms = recurrence.operator.coefficients().items()
        left = sum(Fraction(str(c.subs({n: m}))) * values[i + j] for (j,), c in terms)
        assert left == Fraction(str(recurrence.rhs.subs({n: m}).simplify_factorial())), (summand, lower, upper, m)
    return recurrence


@pytest.fixture
def moduli(monkeypatch):
    seen, original = set(), Classes.__init__

    def recording(self, *arguments):
        original(self, *arguments)
        seen.update(self.moduli)

    monkeypatch.setattr(Classes, "__init__", recording)
    return seen


NATURAL = [
    ("binomial(k, 3*(n - k))", "0", "n"),
    ("binomial(k + 1, 2*n - 5*k)", "0", "floor(2*n/5)"),
    ("binomial(2*n - 4*k, k)*3^k", "0", "floor(2*n/5)"),
    ("binomial(k + 3, 2*n - 6*k + 1)", "0", "floor(n/3)"),
    ("binomial(2*n - 3*k, n - k)", "0", "n"),
    ("binomial(n, 2*k)*harmonic_number(k)", "0", "n"),
    ("binomial(n - k, k)/(k + 1)", "2", "n - ceil(n/2)"),
    ("binomial(k, n - k)*k", "ceil(n/2)", "n"),
    ("factorial(n)/(factorial(k)^2*factorial(n - 2*k))", "0", "floor(n/2)"),
]


@pytest.mark.parametrize("case", NATURAL, ids=lambda case: case[0])
def test_a_natural_end_needs_no_residue_classes(case, moduli):
    check(*case)
    assert moduli == {1}


@pytest.mark.parametrize(
    "case",
    [
        ("binomial(n, k)", "0", "floor(n/2)"),
        ("binomial(n + 1, 2*k)", "0", "floor(n/2)"),
        ("binomial(n, 2*k)/(n - 2*k + 1)", "0", "floor(n/2)"),
        ("binomial(k, n - k)", "floor(n/2) + 1", "n"),
        ("binomial(n, 2*k) + 1", "0", "floor(n/2)"),
    ],
    ids=str,
)
def test_an_end_that_cuts_terms_off_is_not_natural(case, moduli):
    check(*case)
    assert 2 in moduli


@pytest.mark.parametrize(
    "summand",
    [
        "binomial(3, n - 2*k)/(n^2 + k^2 + 1)",
        "binomial(3, n - 2*k)*harmonic_number(k)",
        "binomial(n, 2*k)*binomial(2*k, n - 2)/(k + 1)",
        "binomial(2, 3*k - n)/(n^2 + k^2 + 1)",
    ],
)
def test_a_few_terms_beside_a_steep_line_are_added(summand):
    assert check(summand, "0", "n").order() == 0


def test_a_relation_that_a_natural_end_hides_is_no_obstruction():
    zero = "(factorial(n - 2*k + 9)/factorial(n - 2*k + 8) - (n - 2*k + 9))/factorial(n - 2*k)"
    assert check(f"({zero})/(n^2 + k^2 + 1)", "0", "floor(n/2)").order() == 0


def random_case(seed):
    draw = random.Random(seed)

    def form():
        return f"{draw.randint(-1, 2)}*n + {draw.randint(-3, 3)}*k + {draw.randint(-2, 3)}"

    a, b, c = draw.randint(1, 2), draw.randint(2, 3), draw.randint(-2, 2)
    edge = f"{a}*n - {b}*k + {c}" if draw.random() < 0.6 else f"{b}*k - {a}*n + {c}"
    factors = [draw.choice([f"binomial(k + {c + 2}, {edge})", f"binomial({edge} + k, k)", f"binomial({edge}, n - k)"])]
    others = [f"binomial({form()}, {form()})", f"binomial(n, {edge} + 1)", f"({edge} + 2)", "(-2)^k", "1/(k + 5)", "1"]
    factors.append(draw.choice(others))
    line = f"({a}*n + {draw.randint(-3, 3)})/{b}"
    ranges = [("0", "n"), ("1", "2*n"), ("0", f"floor({line})"), ("0", f"ceil({line})"), (f"ceil({line}) + 1", "n + 1")]
    return "*".join(factors), *draw.choice(ranges)


@pytest.mark.parametrize("seed", range(1, 9))
def test_random_steep_sums(seed):
    check(*random_case(seed))


@pytest.mark.parametrize(
    "text",
    [
        "sum(binomial(n - k, k)*x^k, k, 0, floor(n/2))",
        "sum(binomial(n, 3*k), k, 0, n)",
        "sum(binomial(n, j)*sum(binomial(j - k, k), k, 0, floor(j/2)), j, 0, n)",
        "sum(binomial(n, j)^2*sum(binomial(j, k)^2*binomial(2*k, k), k, 0, j), j, 0, n)",
    ],
)
def test_the_plain_reader_finds_the_same_recurrence(text, monkeypatch):
    natural = definite_sum(text).recurrence("n").minimal()
    monkeypatch.setattr(workspace, "NaturalReader", SumReader)
    assert str(definite_sum(text).recurrence("n").minimal()) == str(natural)


def test_a_nested_proof_shows_a_natural_stretch():
    inner = "sum(binomial(j - k, k), k, 0, floor(j/2))"
    verdict = prove(definite_sum(f"sum({inner}, j, 0, n)"), "fibonacci(n + 3) - 1", "n")
    assert verdict and "floor" in str(verdict.proof)


def test_a_rising_factorial_from_zero_with_a_generic_length_is_zero():
    assert summation("rising_factorial(k, a)", "k", 0, "n").subs(n=2).subs(a=3) == 0 + 6 + 24
