"""Double factorials, products and Sage's functions of integers, against direct computation."""

import pickle
from math import prod

import pytest
import sage.all as sage
from sage.all import QQ, SR, ZZ, factorial

from sage_redct import (
    InputError,
    LimitError,
    UndefinedSumError,
    UnsupportedError,
    creative_telescoping,
    definite_sum,
    summation,
)
from sage_redct.display.typesetting import formula_latex
from sage_redct.formulas.calls.integer_functions import INTEGER_FUNCTIONS
from sage_redct.formulas.parser import parse
from sage_redct.formulas.sage_bridge import to_sage

n, k, j = SR.var("n k j")


def down(top, step):
    return ZZ(prod(range(top, 0, -step)))


def over(term, lower, upper):
    return prod((term(QQ(i)) for i in range(lower, upper + 1)), start=QQ(1))


@pytest.mark.parametrize(
    "text, term",
    [
        ("(2*k - 1)!!/(2*k)!!", lambda n, k: down(2 * k - 1, 2) / down(2 * k, 2)),
        ("k!!*(n - k)!!", lambda n, k: down(k, 2) * down(n - k, 2)),
        ("multifactorial(3*k + 1, 3)/k!", lambda n, k: down(3 * k + 1, 3) / factorial(k)),
        ("k!!!", lambda n, k: down(k, 3)),
        ("k*mod(k, 3)", lambda n, k: k * (k % 3)),
        ("product(3*j - 1, j, 1, k)/k!", lambda n, k: over(lambda j: 3 * j - 1, 1, k) / factorial(k)),
        ("prod((n - j + 1)/(2*j - 1), j, 1, k)", lambda n, k: over(lambda j: (n - j + 1) / (2 * j - 1), 1, k)),
        ("product(2*j - 1, j, 1, k - 2)", lambda n, k: over(lambda j: 2 * j - 1, 1, k - 2)),
        ("product(1 + 1/j, j, k + 1, n)", lambda n, k: over(lambda j: 1 + 1 / j, k + 1, n)),
        ("product(j - 3, j, 1, k)", lambda n, k: over(lambda j: j - 3, 1, k)),
        ("product(j^2 + 1, j, 1, k)", lambda n, k: over(lambda j: j * j + 1, 1, k)),
        ("product(k + 2^j, j, 1, 3)", lambda n, k: over(lambda j: k + 2**j, 1, 3)),
    ],
)
def test_sums_of_products(text, term):
    recurrence = definite_sum(text, (k, 0, n)).recurrence(n)
    for m in range(9):
        assert abs(SR(recurrence(m) - sum(term(m, i) for i in range(m + 1))).n(200)) < 1e-30


def test_sages_held_product():
    answer = summation(sage.product(3 * j - 1, j, 1, k, hold=True) / (3**k * factorial(k)), k, 0, n)
    assert abs(answer.expression.subs(n=2).n() - 20 / 9) < 1e-12


@pytest.mark.parametrize("text", ["product(1/(j - 3), j, 1, k)", "product((j - 2)/(j - 3), j, 1, k)", "(2*k - 4)!!"])
def test_a_product_with_a_pole(text):
    with pytest.raises(UndefinedSumError):
        summation(text, k, 0, n)


def test_factorials_in_text():
    assert [to_sage(parse(text)) for text in ("5!!", "(-1)!!", "(-3)!!", "7!!!", "(3!)!", "4!!^2")] == [
        15,
        1,
        -1,
        28,
        720,
        64,
    ]
    assert formula_latex(parse("(2*n - 1)!!")) == r"\left(2 \, n - 1\right)!!"


def test_root_power_sums_are_the_lucas_numbers_for_the_golden_ratio():
    assert [to_sage(parse(f"root_power_sum({n}, 1, -1, -1)")) for n in range(-2, 5)] == [3, -1, 2, 1, 3, 4, 7]


@pytest.mark.parametrize(
    "name",
    sorted(set(INTEGER_FUNCTIONS) & set(dir(sage)) - {"mod"}),
)
def test_the_values_are_sages(name):
    count = INTEGER_FUNCTIONS[name].counts[0]
    for first in (3, 4, 9, 10):
        arguments = [ZZ(a) for a in (first, 3, 2)[:count]]
        symbolic = to_sage(parse(f"{name}({', '.join(['n', '3', '2'][:count])})"))
        assert pickle.loads(pickle.dumps(symbolic)).subs(n=first) == QQ(getattr(sage, name)(*arguments))


def test_carmichaels_function_is_the_exponent_of_the_units():
    for m in range(1, 70):
        units = [a for a in range(m) if ZZ(a).gcd(m) == 1]
        exponent = next(e for e in range(1, m + 1) if all(pow(a, e, m) == 1 % m for a in units))
        assert to_sage(parse(f"carmichael_lambda({m})")) == exponent


@pytest.mark.parametrize("n", range(-3, 4))
def test_lucas_sequences_are_made_of_the_powers_of_their_roots(n):
    assert to_sage(parse(f"lucas_number1({n}, 5, 6)")) == QQ(3) ** n - QQ(2) ** n
    assert to_sage(parse(f"lucas_number2({n}, 5, 6)")) == QQ(3) ** n + QQ(2) ** n


def test_fixed_ranges():
    assert summation("stirling_number2(5, k)", k, 0, 5).expression == 52
    assert summation("euler_phi(k)*floor(6/k)", k, 1, 6).expression == 21
    assert summation("binomial(5, k)*bernoulli(k)", k, 0, 4).expression == 0
    assert summation("eulerian_number(4, k) + dedekind_psi(k + 1)", k, 0, 3).expression == 24 + 14


def test_refusals_give_true_advice():
    for text in ("stirling_number2(n, k)", "bernoulli(k)", "euler_phi(k)"):
        with pytest.raises(UnsupportedError, match="fixed range") as refusal:
            creative_telescoping(text, k)
        assert "dfinite_function" not in str(refusal.value)
    with pytest.raises(UnsupportedError, match="degree 1 or 2"):
        creative_telescoping("product(j^3 + 2, j, 1, k)", k)
    with pytest.raises(InputError, match="number or kind"):
        creative_telescoping("bernoulli(1, 2)*k", k)
    with pytest.raises(LimitError):
        to_sage(parse("stirling_number2(10^9, 5)"))


@pytest.mark.parametrize(
    "text, advice",
    [
        ("C(n, k)", "binomial"),
        ("Stirling2(n, k)", "stirling_number2"),
        ("factorial2(k)", "multifactorial"),
        ("k % 2", "mod"),
        ("|k|", "abs"),
    ],
)
def test_other_notations_are_told_ours(text, advice):
    with pytest.raises((InputError, UnsupportedError), match=advice):
        creative_telescoping(text, k)


def test_brackets_for_rounding():
    assert parse("⌊n/2⌋ + 2·⌈n/3⌉") == parse("floor(n/2) + 2*ceil(n/3)")
