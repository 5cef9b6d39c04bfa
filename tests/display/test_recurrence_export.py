"""Exported recurrences, run in SymPy and PARI."""

import pytest
import sympy
from sage.libs.pari import pari
from sage.rings.rational_field import QQ

from sage_redct import InputError, definite_sum

SUMMANDS = [
    "binomial(n, k)^3",
    "binomial(2*n, k)",
    "(2*k - 7)*binomial(n, k)",
    "harmonic_number(k)*factorial(k)",
    "fibonacci(k)/(k + 1)",
    "k/(n - 1)",
    "(-1)^k*binomial(n, k)",
    "floor(k/2)*2^k",
]


def recurrence_of(summand):
    return definite_sum(f"sum({summand}, k, 0, n)").recurrence("n")


@pytest.mark.parametrize("summand", SUMMANDS)
def test_pari_unrolls_it(summand):
    recurrence = recurrence_of(summand)
    pari(recurrence.export("pari", "u"))
    assert [QQ(pari(f"u({m})")) for m in range(2, 14)] == [recurrence(m) for m in range(2, 14)]


@pytest.mark.parametrize("summand", SUMMANDS)
def test_sympy_reads_a_true_equation(summand):
    recurrence = recurrence_of(summand)
    equation, values = sympy.sympify(recurrence.export("sympy"))
    a, n = sympy.Function("a"), sympy.Symbol("n")
    known = {a(m): sympy.Rational(str(recurrence(m))) for m in range(int(recurrence.start), 14)}
    assert len(values) == len(recurrence.initial_values) and all(known[call] == c for call, c in values.items())
    for m in range(int(recurrence.start), 9):
        assert (equation.lhs - equation.rhs).subs(n, m).subs(known) == 0


def test_the_other_systems():
    recurrence = definite_sum("sum(t^k/k, k, m, n)").recurrence("n")
    assert recurrence.export("maple").endswith("a(m) = t^m/m}  # for n >= m, m >= 1")
    assert "a[m] == z^m/m}" in recurrence.export("mathematica", names={"t": "z"})
    line = "n^2*a(n) = (7*n^2 - 7*n + 2)*a(n-1) + 8*(n-1)^2*a(n-2) for n >= 2, with a(0) = 1, a(1) = 2."
    assert recurrence_of("binomial(n, k)^3").export("oeis") == line


def test_bad_arguments():
    recurrence = recurrence_of("binomial(n, k)*a^k")
    with pytest.raises(InputError, match="another name"):
        recurrence.export("pari")
    with pytest.raises(InputError, match="the system"):
        recurrence.export("magma", "u")
    with pytest.raises(InputError, match="cannot be a name"):
        recurrence.export("pari", "sum")
