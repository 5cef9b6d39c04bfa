"""Functions that users define by their relations."""

from fractions import Fraction

import pytest
from mp_values import assert_telescopes, mp
from sage.all import binomial, factorial, hermite, var

from sage_redct import InputError, NotDFiniteError, UnsupportedError, creative_telescoping, dfinite_function

n, k, x, t = var("n k x t")
DERANGEMENTS = ["Sn^2 - (n + 1)*Sn - (n + 1)"]
HERMITE = ["Sn^2 - 2*x*Sn + 2*(n + 1)", "Dx + Sn - 2*x"]


def test_without_initial_values_any_solution_telescopes():
    d = dfinite_function("d", ["n"], DERANGEMENTS)
    assert str(d(3)) == "d(3)"
    summand = binomial(n, k) * d(k)
    result = creative_telescoping(summand, k, ["Sn"])
    for solution in (mp.factorial, lambda m: mp.gammainc(m + 1, -1)):
        assert_telescopes(result, summand, {"d": solution})


def test_a_function_of_two_variables_gives_what_the_table_gives():
    h = dfinite_function("h", [n, x], HERMITE)
    summand = h(k + 1, 2 * x) * h(k, x) * t**k / factorial(k)
    result = creative_telescoping(summand, k, ["Dx", "Dt"])
    table = creative_telescoping(hermite(k + 1, 2 * x) * hermite(k, x) * t**k / factorial(k), k, ["Dx", "Dt"])
    assert result.telescopers == table.telescopers
    assert_telescopes(result, summand, {"h": mp.hermite})


def test_a_function_with_a_differential_equation_only():
    w = dfinite_function("w", "x", "Dx^2 + 1")
    result = creative_telescoping(w(x) * x**k / factorial(k), k, ["Dx"])
    assert [str(T) for T in result.telescopers] == ["Dx^2 - 2*Dx + 2"]
    G = result.certificates[0].expression().substitute_function(w, x.sin().function(x))
    difference = result.telescopers[0](x.sin() * x**k / factorial(k)) - G(k=k + 1) + G
    assert difference(k=4).simplify_full().is_zero()


def test_constants_in_the_relations():
    u = dfinite_function("u", ["n"], ["Sn^2 - p*Sn + 1"])
    result = creative_telescoping(u(k) * binomial(n, k), k, ["Sn"])
    root = mp.mpf(3)
    assert_telescopes(result, u(k) * binomial(n, k), {"u": lambda m: root**m}, p=Fraction(10, 3))


def test_initial_values_fix_the_sequence():
    d = dfinite_function("d", ["n"], DERANGEMENTS, initial_values=[1, 0])
    assert [d(m) for m in range(9)] == [
        sum((-1) ** j * factorial(m) / factorial(j) for j in range(m + 1)) for m in range(9)
    ]
    assert str(d(-1)) == "d(-1)" and d(n + 1).subs(n=4) == 44
    h = dfinite_function("h", ["n", "x"], HERMITE, initial_values={0: 1, 1: 2 * x})
    assert (h(5, t) - hermite(5, t)).expand() == 0


def test_a_later_definition_replaces_an_earlier_one():
    for ratio in (2, 3):
        g = dfinite_function("g", ["n"], [f"Sn - {ratio}"], initial_values=[1])
        assert g(2) == ratio**2
        assert str(creative_telescoping(g(k) * binomial(n, k), k).telescopers) == f"[Sn - {ratio + 1}]"


def test_a_refused_definition_leaves_the_earlier_one():
    g = dfinite_function("g", ["n"], ["Sn - 2"], initial_values=[1])
    with pytest.raises(InputError, match="contradicts"):
        dfinite_function("g", ["n"], ["Sn - 3"], initial_values=[1, 2])
    assert g(3) == 8


@pytest.mark.parametrize(
    ("name", "variables", "relations", "values", "error", "named"),
    [
        ("bessel_J", ["n"], ["Sn - 1"], None, InputError, "bessel_J"),
        ("f g", ["n"], ["Sn - 1"], None, InputError, "name"),
        ("f", ["n", "n"], ["Sn - 1"], None, InputError, "distinct"),
        ("f", ["n"], ["Sm - 1"], None, InputError, "Sm"),
        ("f", ["n"], ["n - 1"], None, InputError, "no operator"),
        ("f", ["n"], ["Sn - 1", "Sn - 2"], None, InputError, "contradict"),
        ("f", ["n"], ["Sn - sqrt(2)"], None, UnsupportedError, "sqrt(2)"),
        ("f", ["n", "m"], ["Sn*Sm - Sm - 1"], None, NotDFiniteError, "positive dimension"),
        ("f", ["n"], DERANGEMENTS, [1], InputError, "too few"),
        ("f", ["n"], DERANGEMENTS, {(0, 1): 1}, InputError, "one integer"),
        ("f", ["n"], DERANGEMENTS, [1, 0.5], InputError, "floating-point"),
        ("f", ["n"], DERANGEMENTS, 1, InputError, "dictionary"),
    ],
)
def test_refusals_name_their_cause(name, variables, relations, values, error, named):
    with pytest.raises(error) as caught:
        dfinite_function(name, variables, relations, initial_values=values)
    assert named in str(caught.value)


def test_an_operator_that_the_relations_leave_free():
    f = dfinite_function("f", ["n", "x"], ["Sn - x"])
    with pytest.raises((NotDFiniteError, UnsupportedError), match=r"f\(k, x\)"):
        creative_telescoping(f(k, x) / factorial(k), k, ["Dx"])
