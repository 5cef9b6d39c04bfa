"""Input as people type it: the result of the clean form, or a message that names the cause."""

import subprocess
import sys
from fractions import Fraction

import pytest
from sage.all import GF, QQ, SR, I, Integer, binomial, function, matrix, piecewise

from sage_redct import (
    InputError,
    UnsupportedError,
    creative_telescoping,
    definite_sum,
    dfinite_function,
    integration,
    ore_operator,
    prove,
    q_binomial,
    series_coefficient,
    summation,
)

n, k, x, e = map(SR.symbol, "nkxe")
ALPHA, BETA, NU = "\N{GREEK SMALL LETTER ALPHA}", "\N{GREEK SMALL LETTER BETA}", "\N{GREEK SMALL LETTER NU}"
alpha, nu = SR.symbol(ALPHA), SR.symbol(NU)
MINUS = "\N{MINUS SIGN}"


def telescopers(*arguments):
    return [str(T) for T in creative_telescoping(*arguments).telescopers]


def is_same(left, right):
    return (SR(left) - right).is_trivial_zero()


@pytest.mark.parametrize(
    "summand",
    [
        binomial(n, k) * (x - 1) ** k,
        "binomial(n,k)*(x-1)**k",
        "\N{ZERO WIDTH NO-BREAK SPACE} binomial( n,\r\n\tk )\N{NO-BREAK SPACE}* (x - 1) ^ k\n",
        f"binomial(n, k)\N{MIDDLE DOT}(x {MINUS} 1)\N{MODIFIER LETTER SMALL K}",
        "n!/(k!*\N{GREEK CAPITAL LETTER GAMMA}(n - k + 1))\N{MULTIPLICATION SIGN}(x \N{EN DASH} 1)^k",
    ],
)
def test_summands(summand):
    assert telescopers(summand, k, ["Sn"]) == ["Sn - x"]
    assert is_same(summation(summand, k, 0, n).expression, x**n)
    assert prove(definite_sum(summand, (k, 0, n)), "x**n", n)


@pytest.mark.parametrize("variables", [(n, k), ("n", "k"), (" n\n", "\tk "), QQ["n,k"].gens(), (QQ["n"].gen(), "k")])
@pytest.mark.parametrize("zero", [0, Integer(0), SR(0), Fraction(0), " 0"])
def test_variables_and_bounds(variables, zero):
    upper, index = variables
    assert is_same(summation(binomial(n, k), index, zero, upper).expression, 2**n)
    assert str(definite_sum("binomial(n, k)", (index, zero, upper)).recurrence(upper).operator) == "Sn - 2"


@pytest.mark.parametrize("operators", [["Sn", "Dx"], ("S_n", "D_x"), "Sn, Dx", " S_n\nDx ", iter(["Sn", "Dx"])])
def test_operators(operators):
    assert telescopers("binomial(n, k)*x^k", k, operators) == ["(x + 1)*Dx - n", "Sn - x - 1"]


@pytest.mark.parametrize("name", ["lambda", "S", "D", "e", "I", "N", "Sn1", "gamma", "n_1"])
def test_awkward_names(name):
    variable, shift = SR.symbol(name), "S" + name
    expected = ore_operator(f"{shift} - 2", [shift])
    for summand in (f"binomial({name}, k)", binomial(variable, k)):
        assert creative_telescoping(summand, "k", [f"S_{name}"]).telescopers == [expected]
        for upper in (name, variable):
            assert is_same(summation(summand, "k", 0, upper).expression, 2**variable)
            assert prove(definite_sum(summand, ("k", 0, upper)), f"2^{name}", upper)
    assert is_same(summation(f"binomial(n, {name})", name, 0, n).expression, 2**n)
    assert prove(definite_sum(binomial(n, k) * variable**k, (k, 0, n)), f"(1 + {name})^n", n)
    ideal = [f"(k + 1)*Sk + k - {name}", f"({name} + 1 - k)*{shift} - {name} - 1"]
    assert creative_telescoping(ideal, k).telescopers == [expected]
    assert ore_operator(f"{shift}*{name}") == ore_operator(f"({name} + 1)*S_{name}", [shift])
    assert dfinite_function("f", name, f"{shift} - {name} - 1", initial_values=[1])(4) == 24


@pytest.mark.parametrize("typed", [NU, "nu"])
def test_text_follows_a_greek_variable(typed):
    assert is_same(summation(f"binomial({typed}, k)", k, 0, nu).expression, 2**nu)
    assert is_same(summation(binomial(nu, k), k, 0, typed).expression, 2**nu)
    assert prove(definite_sum(binomial(n, k) * nu**k, (k, 0, n)), f"(1 + {typed})^n", n)
    assert telescopers(binomial(nu, k), k, ["S" + typed]) == [f"S{NU} - 2"]
    assert telescopers(f"binomial({typed}, k)", k, ["S" + NU]) == ["Snu - 2"]
    assert ore_operator(f"S{typed} {MINUS} 2").generators() == ("Snu",)
    assert dfinite_function("f", [nu], f"S{typed} - 2", initial_values=[1])(3) == 8


def test_letters_keep_their_case_and_subscript():
    text = "binomial(n, k)*(\N{GREEK CAPITAL LETTER GAMMA}*\N{GREEK SMALL LETTER GAMMA}\N{SUBSCRIPT ONE})^k"
    assert telescopers(text, k, ["Sn"]) == telescopers("binomial(n, k)*(Gamma*gamma1)^k", k, ["Sn"])


@pytest.mark.parametrize("integers", ["n, t", " t\r\nn", frozenset("nt"), (n, "t")])
def test_integers(integers):
    assert set(map(str, integration("x^(n + t)", x, 0, 1, integers=integers).integers)) == {"n", "t"}


def test_a_pasted_integral():
    integrand = f"x\N{SUPERSCRIPT TWO}\N{MIDDLE DOT}exp({MINUS}\N{THIN SPACE}x)\r\n"
    assert integration(integrand, " x", "0", "+\N{INFINITY}") == 2


def test_trivial_summands():
    for summand in (0, "0", "n", 2**n, ["1"], [1, "Sk - 2"]):
        assert telescopers(summand, k, ["Sn"]) == ["1"]
    assert summation(0, k, 0, n).expression == 0
    assert is_same(summation("x", k, 1, n).expression, n * x)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: prove(definite_sum(f"{ALPHA}^k", (k, 0, 1)), 1 + alpha, n), "both alpha and"),
        (lambda: prove(definite_sum("e^k", (k, 0, 1)), 1 + e, n), "e is both a variable and the constant"),
        (lambda: definite_sum("binomial(e, k)", (k, 0, 5)).recurrence("e"), "e is both"),
        (lambda: definite_sum("e^k/k!", (k, 0, "oo")).equations(["De"]), "e is both"),
        (lambda: telescopers((SR.symbol("I") * I) ** k, k, []), "I is both"),
        (lambda: telescopers("I*sin(k)", k, ["SI"]), "I is both"),
        (lambda: ore_operator("D" + ALPHA)(alpha**2), "both alpha and"),
        (lambda: ore_operator("Sn1 - 2"), "a constant or an operator in n1"),
        (lambda: ore_operator("Sk*k*Sn", ["Sn"]), "not among the generators"),
        (lambda: telescopers("binomial(n, k)*Sn", k, ["Sn"]), "the name of an operator"),
        (lambda: telescopers(ALPHA + BETA, k), "a product or a name"),
        (lambda: telescopers("a\N{LATIN SUBSCRIPT SMALL LETTER K}", k), "unexpected character"),
        (lambda: telescopers("\N{GREEK SMALL LETTER GAMMA}(k, x)", k), "lower incomplete gamma"),
        (lambda: telescopers("Binomial[n, k]", k), "round brackets"),
        (lambda: prove("sum(e, e, 0, n)", 0, n), "an index other than e"),
        (lambda: prove("golden_ratio", "I(1/2)", n), "wrong number or kind of arguments"),
        (lambda: telescopers(matrix(SR, [[k]]), k), "matrix"),
        (lambda: summation(k, piecewise([((0, 1), 1)]), 0, n), "the index must be a variable"),
        (lambda: summation(GF(5)["k"].gen(), k, 0, n), "expected an expression"),
        (lambda: summation(k, k, 0, 5.0), "floating-point"),
        (lambda: summation("q\N{MODIFIER LETTER SMALL K}\N{SUPERSCRIPT TWO}", k, 0, n), "for a product"),
        (lambda: summation("q_product(a)", k, 0, n), "write q_pochhammer"),
        (lambda: summation(k, k, 0, "()"), "cannot stand"),
        (lambda: q_binomial(n, "k"), "type str"),
        (lambda: integration("x + oo - oo", x, 0, 1), "cannot stand"),
        (lambda: integration(x, x, 0, float("nan")), "NaN"),
        (lambda: series_coefficient("exp(x)", x, "1/2"), "must be an integer"),
        (lambda: definite_sum(k, (k, 0, 3)).identify("[1]"), "cannot stand"),
        (lambda: definite_sum(k, (k, 0, 3)).n(digits=-(10**5000)), "not a huge integer"),
        (lambda: definite_sum(I**k, (k, 0, n)).generating_function("I"), "I is both"),
        (lambda: definite_sum(k, (k, 0, n)).recurrence(n).export("OEIS", names={n: "<b>"}), "cannot be a name"),
    ],
)
def test_ambiguous_or_wrong_input(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: telescopers("((-1)^k)^(1/2)", k, []), "root of a power"),
        (lambda: telescopers("BesselJ(k, x)", k), "write bessel_J"),
        (lambda: telescopers("n(n + 1)*k", k), r"write \* for a product"),
        (lambda: telescopers(function("unknown")(k), k), "dfinite_function"),
        (lambda: creative_telescoping("gegenbauer(2/7, k, x)*t^k", k, "Dt")[1][0].expression(), "Sage cannot evaluate"),
        (lambda: ore_operator("Sk")("derivative(x, k)"), "Sage cannot evaluate"),
    ],
)
def test_unsupported_input(call, cause):
    with pytest.raises(UnsupportedError, match=cause):
        call()


def test_strings_suffice_in_plain_python():
    program = "from sage_redct import *; print(summation('binomial(2*n, k)', 'k', 0, 'n'))"
    output = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout
    assert output == "(4^n + binomial(2*n, n))/2  for n >= 0\n"
