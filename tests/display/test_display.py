"""Results as text and as LaTeX, and operators as objects of Sage."""

import re

import pytest
from sage.all import QQ, SR, ZZ, I, binomial, latex, sin, sqrt
from sage.misc.sage_unittest import TestSuite as SageTestSuite
from saved_examples import EXAMPLES, k, n, x

from sage_redct import (
    creative_telescoping,
    definite_integral,
    definite_sum,
    ore_operator,
    prove,
    q_binomial,
    series_coefficient,
    telescoping_algebra,
)
from sage_redct.display.lines import as_latex, as_text, text_of
from sage_redct.display.typesetting import formula_latex
from sage_redct.formulas.parser import parse
from sage_redct.summands.operator_terms import OperatorTerms


@pytest.mark.parametrize("name", [name for name in EXAMPLES if "error" not in name and name != "shiftless"])
def test_every_result_is_typeset(name):
    result = EXAMPLES[name][0]()
    text = str(latex(result))
    assert result._repr_latex_() == f"$\\displaystyle {text}$" and "texttt" not in text and "*" not in text
    assert text.count("{") == text.count("}") and text.count(r"\left") == text.count(r"\right")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("factorial(n + 1)^2", r"\left(\left(n+1\right)!\right)^{2}"),
        ("(-1)^k*2*3^n", r"2\left(-1\right)^{k}\cdot3^{n}"),
        ("(1/2)^(n - 1)", r"\left(\frac{1}{2}\right)^{n-1}"),
        ("a - (b - c)/(2*d)", r"a-\frac{b-c}{2d}"),
        ("a - (b - c)", r"a-\left(b-c\right)"),
        ("exp(x)^n", r"\left(e^{x}\right)^{n}"),
        ("sum(k + 1, k, 0, n)*x", r"\left(\sum_{k=0}^{n}\left(k+1\right)\right)x"),
        ("e^x*abs(x - 1)*harmonic_number(n + 1)", r"e^{x}\left|x-1\right|H_{n+1}"),
        ("integrate(-t*x, x, -oo, 0)", r"\int_{-\infty}^{0}\left(-tx\right)dx"),
        ("root_power_sum(n, 1, -1, 0, -2)", r"\left(\sum_{\rho^{3}-\rho^{2}-2=0}\rho^{n}\right)"),
        ("polynomial_root(2, 1, 0, 1, 1)", r"\operatorname{root}_{2}\left(\rho^{3}+\rho+1\right)"),
        ("sum(k, k, 0, n)^2", r"\left(\sum_{k=0}^{n}k\right)^{2}"),
        ("binomial(10^9, 10^8)", r"\binom{10^{9}}{10^{8}}"),
        ("rising_factorial(a + 1, k)/sqrt(pi)", r"\frac{\left(a+1\right)_{k}}{\sqrt{\pi}}"),
    ],
)
def test_latex_keeps_the_meaning_and_evaluates_nothing(text, expected):
    assert formula_latex(parse(text)).replace(r"\,", "").replace(" ", "") == expected


@pytest.mark.parametrize("name", ["<img src=a>", "a$b", "}\\href{x}{", "a__b", "_a", "a%b&amp;", "a^b#"])
def test_a_name_stays_text(name):
    odd = SR.symbol(name)
    sums = definite_sum(odd * k, (k, 0, n)), definite_sum(q_binomial(n, k, odd), (k, 0, n))
    integrals = definite_integral(odd, (odd, 0, 1)), series_coefficient(1 / (1 - odd), odd, n)
    for part in (odd, binomial(odd, k), odd >= 1, *sums, *integrals):
        text = as_latex(part)
        assert not re.search(r"<\w|(?<!\\)[$%&#]|\\href|__", text), text
        bare = text.replace(r"\{", "").replace(r"\}", "")
        assert bare.count("{") == bare.count("}")


def test_a_huge_operator_is_summarised_without_being_written(monkeypatch):
    many_terms, long_numbers = ore_operator("(n + x + 1)^40*Sn - 1"), ore_operator("7^9000*Sn - 1")
    assert ore_operator(str(many_terms)) == many_terms and len(many_terms.export("latex")) > 20
    monkeypatch.delattr(OperatorTerms, "written")
    for L in (many_terms, long_numbers):
        for shown in (repr(L), latex(L), L._repr_latex_(), as_text(L), as_latex(L)):
            assert "of order 1 and degree" in shown and len(shown) < 200
    monkeypatch.undo()
    assert "adjoint of an operator in Sn of order 1" in repr(many_terms.lagrange_adjoint())


def test_a_huge_operator_of_ore_algebra_is_summarised():
    pytest.importorskip("ore_algebra")
    L = ore_operator("(n + x + 1)^40*Sn - 1").to_ore_algebra()
    assert repr(L) == "<operator in Sn of order 1 and degree 40, with 862 terms>" and len(latex(L)) < 200
    assert L.parent()(str(L)) == L
    result = creative_telescoping(binomial(n, k) ** 2, k, telescoping_algebra(ZZ["n"], "Sn"))
    assert repr(result).endswith("(n + 1)*Sn - 2*(2*n + 1)") and "S_{n}" in latex(result)


def test_huge_values_are_summarised_and_the_proof_has_them():
    verdict = prove(definite_sum(k, (k, 0, n)), ZZ(7) ** 20000 + x, n)
    assert len(repr(verdict)) < 200 and len(latex(verdict)) < 300 and len(verdict.proof()) > 16000
    assert as_text(ZZ(10) ** 5000) == "<integer of about 5000 digits>"
    assert text_of([["line"]] * 500).splitlines()[-1] == "... and 401 more lines"


def test_operators_pass_sages_test_suite():
    operators = [ore_operator(text) for text in ("n*Sn + 1", "x*Dx - sqrt(2)", "1/(x - n)", "0", "Sn*Dx")]
    for operator in operators:
        SageTestSuite(operator).run(catch=False)
    SageTestSuite(operators[0].parent()).run(catch=False, elements=operators)


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (ore_operator("Sn*Dx - x", ["Sn", "Dx"]), ore_operator("Dx*Sn - x", ["Dx", "Sn", "Sm"])),
        (ore_operator("1/(x - y)", ["Dx"]), ore_operator("1/(x - y)", ["Dy"])),
        (ore_operator("(x + y)^2/3", ["Dx"]), ore_operator("(x + y)^2/3", ["Dy"])),
        (ore_operator("1/(1 + 2^(1/3))"), ore_operator("(1 - 2^(1/3) + 2^(2/3))/3")),
        (ore_operator("sqrt(2)*sqrt(3)"), ore_operator("sqrt(6)")),
        (ore_operator("Dx*x - x*Dx"), 1),
        (ore_operator("Sn - Sn"), ZZ(0)),
        (ore_operator("-3/4"), QQ(-3) / 4),
        (ore_operator("sqrt(2)") * sqrt(2) * 10**30, 2 * 10**30),
        (ore_operator("1/I"), -I),
        (ore_operator("n + 1", ["Sn"]), n + 1),
    ],
)
def test_equal_operators_hash_alike(left, right):
    assert left == right and (left != right) is False and hash(left) == hash(right)


@pytest.mark.parametrize("other", [None, "Sn", 0.5, SR(0.5), sin(n), SR.symbol("Sn"), [1], ore_operator("Sm")])
def test_comparing_with_anything_else_gives_false(other):
    Sn = ore_operator("Sn")
    assert (Sn == other) is False and (Sn != other) is True
