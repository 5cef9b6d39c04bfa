"""The paper's route: against the system route, exact verification, and direct summation."""

import random
from math import comb

import pytest
from sage.symbolic.ring import SR

from sage_redct import (
    InputError,
    NoTelescoperError,
    annihilator,
    creative_telescoping,
    cyclic_form,
    cyclic_vector,
    ore_operator,
)

HYPERGEOMETRIC = ["binomial(n, k)", "binomial(n + k, k)", "binomial(2*k, k)", "1/factorial(n - k)", "(-2)^k"]
RATIONAL = ["1", "k", "1/(k + 2)", "1/(n + k + 1)", "(k + n)/(2*k + 1)", "1/(k^2 + 1)"]
HIGHER_RANK = ["1", "fibonacci(k)", "harmonic_number(k)", "(1 + 3^k)", "legendre_P(k, 3)", "(k + (-1)^k)"]


def agree(summand, operators):
    system, cyclic = (creative_telescoping(summand, "k", operators, algorithm=name) for name in ("system", "cyclic"))
    assert list(map(str, cyclic.telescopers)) == list(map(str, system.telescopers))
    assert cyclic.dimension == system.dimension
    assert all(G.verify() and G.verify(exact=False) for G in cyclic.certificates)


@pytest.mark.parametrize("seed", range(24))
def test_routes_agree_on_random_summands(seed):
    draw = random.Random(seed)
    factors = ["binomial(n, k)", draw.choice(HYPERGEOMETRIC), draw.choice(RATIONAL), draw.choice(HIGHER_RANK)]
    agree("*".join(f"({factor})" for factor in factors), ["Sn"])


@pytest.mark.parametrize(
    ("summand", "operators"),
    [
        ("bessel_J(k, x)^2", ["Dx"]),
        ("hermite(k, x)*hermite(k, y)*t^k/factorial(k)", ["Dx", "Dt"]),
        ("binomial(n, k)*(1 + k*exp(x))", ["Sn", "Dx"]),  # 1 is not cyclic
        ("binomial(n, k)*airy_ai(x)", ["Sn", "Dx"]),
        ("binomial(n, k)*cos(k*x)", ["Sn"]),
        ("k*fibonacci(k)", []),
        ("harmonic_number(k)/(k^2 + 1)", []),
        (["Sk^2 - 2*Sk", "Sn - 3"], ["Sn"]),  # singular shift matrices
        (["Sk", "Dx^2 + 1"], ["Dx"]),
        (["(k + 1)*Sk^3 - Sk", "Sn - 1"], ["Sn"]),
    ],
)
def test_routes_agree(summand, operators):
    agree(summand, operators)


def test_telescoper_kills_the_sum():
    (T,) = creative_telescoping("binomial(n, k)^4", "k", algorithm="cyclic").telescopers
    for m in range(8):
        sums = [sum(comb(m + i, k) ** 4 for k in range(m + i + 1)) for i in range(3)]
        assert sum(c.subs(n=m) * sums[i] for (i,), c in T.coefficients().items()) == 0


def test_no_telescoper():
    with pytest.raises(NoTelescoperError):
        creative_telescoping("2^k/(n^2 + k^2)", "k", ["Sn"], algorithm="cyclic")


def test_cyclic_vector_where_one_is_not_cyclic():
    # The ideal of a function of x alone, with two independent solutions.
    k, x = SR.var("k x")
    gamma = cyclic_vector(["Sk - 1", "Dx^2 - 1"], "k")
    first, second = gamma(x.exp()), gamma((-x).exp())
    assert (first * second.subs(k=k + 1) - second * first.subs(k=k + 1)).expand() != 0


def test_cyclic_vector_with_a_nilpotent_part():
    assert cyclic_vector(["Sk^3 - Sk^2"], "k") == 1
    with pytest.raises(InputError, match="holds 1"):
        cyclic_vector(["Sk", "Sk - 1"], "k")


@pytest.mark.parametrize("generator", ["Sn", "Dx"])
def test_phi_on_an_explicit_function(generator):
    n, k, x = SR.var("n k x")
    function = (x**k + x.exp()) * 2**n * (k + n) + x**k
    form, R = cyclic_form(annihilator(function, ["Sk", "Sn", "Dx"]), k), (n * x + 1) / (k + 3)
    gamma, point = form.vector(function), {n: 2, k: 5, x: 3}
    phi, Q = form.phi(generator, R, certificate=True)
    G = Q(gamma)
    for zero in (
        form.operator(gamma),
        ore_operator(generator)(gamma) - form.action(generator)(gamma),
        ore_operator(generator)(R * gamma) - phi * gamma - (G.subs(k=k + 1) - G),
    ):
        assert zero.subs(point).expand().is_trivial_zero()


def test_annihilator_kills_its_expression():
    n, x = SR.var("n x")
    function = (n + 1) * x**n + (2 * x).exp()
    for operators in (["Sn", "Dx"], ["Dx", "Sn"], ["Dx"]):
        ideal = annihilator(function, operators)
        assert ideal
        assert all(L and L(function).subs(n=4, x=3).expand().is_trivial_zero() for L in ideal)


def test_annihilator_takes_no_differentiated_variable_for_an_integer():
    assert annihilator("exp(x)*(1 + x)", ["Dx"]) == [ore_operator("(x + 1)*Dx - x - 2")]
    assert annihilator("sin(pi*x)", ["Dx"])[0].order() == 2
