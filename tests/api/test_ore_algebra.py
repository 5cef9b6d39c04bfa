"""The layer on the real ore_algebra."""

import random
from contextlib import suppress

import pytest
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_redct import (
    InputError,
    LimitError,
    UnsupportedError,
    annihilator,
    creative_telescoping,
    cyclic_form,
    cyclic_vector,
    extend,
    limits,
    ore_operator,
    telescoping_algebra,
)

ore_algebra = pytest.importorskip("ore_algebra", reason="ore_algebra is not installed")
OreAlgebra = ore_algebra.OreAlgebra


def plain_algebra(ring, *names):
    """An algebra of ore_algebra, past the error that some of its versions raise on first use."""
    algebra = OreAlgebra(ring, *names)
    twins = [algebra, algebra.change_ring(ring.fraction_field())]
    for twin in [*twins, twins[1].change_ring(ring.fraction_field().ring())]:
        with suppress(NotImplementedError, IndexError):
            twin.associated_commutative_algebra()
    return algebra


def binomial_relations(ring):
    algebra = plain_algebra(ring, "Sn", "Sk")
    (Sn, Sk), n, k = algebra.gens(), ring("n"), ring("k")
    return algebra, [(k + 1) * Sk - (n - k), (n - k + 1) * Sn - (n + 1)]


@pytest.mark.parametrize("ring", [ZZ["n", "k"], QQ["k", "n"], ZZ["n", "k"].fraction_field(), QQ["x"]["n", "k"]])
def test_binomial_theorem(ring):
    algebra, relations = binomial_relations(ring)
    Sn, Sk = algebra.gens()
    ideal = algebra.ideal(relations)
    for arguments in [(ideal, Sk - 1), (relations, "k"), (ideal, ring("k"), [Sn]), (ideal, Sk - 1, "Sn")]:
        (T,), (G,) = creative_telescoping(*arguments)
        assert T.parent().gen() - 2 == T
        assert T.to_list([1], 5) == [1, 2, 4, 8, 16]
        assert G.verify()


def test_same_ideal_as_ct_and_certificate_in_the_ideal():
    algebra, relations = binomial_relations(ZZ["n", "k"])
    ideal, (Sn, Sk) = algebra.ideal(relations), algebra.gens()
    (T,), (G,) = creative_telescoping(ideal, Sk - 1)
    (theirs,) = ideal.ct(Sk - 1, certificates=False)
    assert str(theirs.monic()) == str(T)
    assert ideal.ring()(Sn - 2 - (Sk - 1) * G.expand()).reduce(ideal.groebner_basis()) == 0
    assert G.at(1) == -1 / algebra.base_ring()("n")


def test_generating_function_of_legendre_polynomials():
    ring = ZZ["t", "n", "x"]
    (t, n, x), algebra = ring.gens(), plain_algebra(ring, "Dt", "Dx", "Sn")
    Dt, Dx, Sn = algebra.gens()
    # For P_n(x)*t^n: the power, Bonnet's recurrence, and the derivative.
    relations = [
        t * Dt - n,
        (n + 2) * Sn**2 - (2 * n + 3) * x * t * Sn + (n + 1) * t**2,
        t * (x**2 - 1) * Dx - (n + 1) * (Sn - x * t),
    ]
    telescopers = creative_telescoping(algebra.ideal(relations), Sn - 1).telescopers
    target = telescopers[0].parent()
    (Dt, Dx), t, x = target.gens(), target.base_ring()("t"), target.base_ring()("x")
    square = 1 - 2 * x * t + t**2  # the sum is its power -1/2
    assert target.variable_names() == ("Dt", "Dx")
    assert target.ideal(telescopers) == target.ideal([square * Dx - t, square * Dt + t - x])


def test_results_work_with_the_solvers_of_ore_algebra():
    algebra = plain_algebra(ZZ["n", "k"], "Sn", "Sk")
    ideal = annihilator("binomial(n, k)^2*binomial(n + k, k)^2", algebra)
    (T,) = creative_telescoping(ideal, algebra.gen(1) - 1).telescopers
    assert T.to_list([1, 5], 5) == [1, 5, 73, 1445, 33001]
    assert len(T.generalized_series_solutions(2)) == 2
    assert T.degree() == 3
    assert T.polynomial_solutions() == []
    (T,) = creative_telescoping(annihilator("x^k/factorial(k)^2", ["Sk", "Dx"]).to_ore_algebra(), "k").telescopers
    assert T.power_series_solutions(5)[0].list()[:3] == [1, 1, QQ((1, 4))]


def test_constants_leave_a_univariate_base():
    ideal = annihilator("binomial(n, k)*x^k", plain_algebra(ZZ["n", "k", "x"], "Sn", "Sk"))
    (T,) = creative_telescoping(ideal, "k").telescopers
    assert [str(value) for value in T.to_list([1], 3)] == ["1", "x + 1", "x^2 + 2*x + 1"]


def test_algebra_of_the_telescopers_as_in_ct():
    ring = ZZ["m", "n", "k"]
    ideal = annihilator("binomial(n, k)*binomial(m, k)", plain_algebra(ring, "Sm", "Sn", "Sk"))
    (T,) = creative_telescoping(ideal, "k", OreAlgebra(ZZ["m"]["n"], "Sn")).telescopers
    assert T.parent() is telescoping_algebra(ZZ["m"]["n"], "Sn")
    assert str(T) == "(n + 1)*Sn - n - m - 1"
    assert creative_telescoping("binomial(n, k)*binomial(m, k)", "k", T.parent().gens()).telescopers == [T]


def test_inherited_adjoint_keeps_its_meaning():
    ring = ZZ["n"].fraction_field()
    plain = ring.gen() * OreAlgebra(ring, "Sn").gen() ** 2 - 3
    assert extend(plain).adjoint() == plain.adjoint()


def test_generators_with_other_names():
    ring = ZZ["n", "k"]
    n, k = ring.gens()
    algebra = plain_algebra(ring, ("N", {n: n + 1}, {}), ("K", {k: k + 1}, {}))
    N, K = algebra.gens()
    result = creative_telescoping([(k + 1) * K - (n - k), (n - k + 1) * N - (n + 1)], K - 1)
    assert str(result.telescopers) == "[N - 2]"


def test_indefinite_sum_and_cyclic_vector():
    ring = QQ["k"]
    k, Sk = ring.gen(), OreAlgebra(ring, "Sk").gen()
    (T,), (G,) = creative_telescoping(k * Sk - (k + 1) ** 2, Sk - 1)
    assert (T, G.expand()) == (1, 1 / k)
    assert cyclic_vector([Sk**2 - Sk - 1], k) == 1
    assert cyclic_form([Sk**2 - k], k).phi(Sk, k) == k


def test_partial_results_follow_the_input():
    ideal = annihilator("binomial(n, k)^3*exp(x)", ["Sk", "Sn", "Dx"]).to_ore_algebra()
    limits.order = 1
    with pytest.raises(LimitError) as caught:
        creative_telescoping(ideal, "k")
    (T,) = caught.value.telescopers
    assert T.parent().gen(1) - 1 == T


@pytest.mark.parametrize("ring", [ZZ["n"], QQ["n"].fraction_field(), ZZ["n", "x"], QQ["x"]["n"]])
def test_arithmetic_keeps_the_subclass(ring):
    algebra, plain, n = telescoping_algebra(ring, "Sn"), OreAlgebra(ring, "Sn").gen(), ring("n")
    L, wider = n * algebra.gen() - 1, QQ["n", "x", "y"].fraction_field()
    results = [L + L, L * L, L**2, -L, 1 - L, L * n, (1 / n) * L, QQ((1, 2)) * L, L + 1 / n, L.monic()]
    results += [plain + L, L + plain, plain * L, L * plain, plain - L, extend(plain), L.change_ring(wider)]
    assert all(hasattr(result, "lagrange_adjoint") for result in results)
    assert plain * L == (n + 1) * plain**2 - plain
    assert plain - L == (1 - n) * plain + 1
    assert not hasattr(plain, "lagrange_adjoint")


@pytest.mark.parametrize("order", [1, 2, 3, 4])
@pytest.mark.parametrize("ring", [ZZ["n"], QQ["x", "n"]])
def test_laws_and_agreement_with_our_operators(ring, order):
    draw, algebra = random.Random(order), telescoping_algebra(ring, "Sn")
    field, Sn = algebra.base_ring(), algebra.gen()
    n, other = field("n"), field.gen(0)
    L = sum((n + draw.randint(-3, 3)) * (other + draw.randint(1, 3)) * Sn**i for i in range(order + 1))
    u, f = ((n**3 + other) / ((n + draw.randint(-4, 4)) * (n**2 + 2)) for _ in range(2))
    image = L.lagrange_adjoint()(u)
    assert u * L - image == (Sn - 1) * L.bilinear_concomitant(u)
    form, preimage = L.canonical_form(f + image, preimage=True)
    assert f + image == form + L.lagrange_adjoint()(preimage)
    assert form == L.canonical_form(f) == field(str(ore_operator(str(L)).canonical_form(str(f))))


def test_an_integral_stands_in_for_ct():
    algebra = plain_algebra(ZZ["x", "t"], "Dx", "Dt")
    (Dx, Dt), (x, t) = algebra.gens(), algebra.base_ring().gens()
    (T,), (G,) = creative_telescoping(algebra.ideal([Dx + 2 * t * x, Dt + x**2]), Dx)
    assert (str(T), str(G.expand())) == ("2*t*Dt + 1", "x")
    L = extend(x * Dx**2 + t)
    assert L.canonical_form(L.lagrange_adjoint()(t / (x + 1))) == 0
    assert x**2 * L - L.lagrange_adjoint()(x**2) == L.parent()(Dx) * L.bilinear_concomitant(x**2)


def test_one_shift_of_a_larger_algebra():
    algebra = telescoping_algebra(ZZ["n", "x"], "Dx", "Sn")
    (Dx, Sn), (n, x) = algebra.gens(), algebra.base_ring().gens()
    L = x * Sn**2 - n
    assert x / n * L - L.lagrange_adjoint()(x / n) == (Sn - 1) * L.bilinear_concomitant(x / n)
    with pytest.raises(InputError, match="exactly one shift"):
        (Dx + Sn).lagrange_adjoint()


def test_to_ore_algebra_keeps_products():
    left, right = (ore_operator(text, ["Sn", "Dx"]) for text in ("x*Dx + Sn/(2*n + a)", "n*x^2*Sn - a"))
    assert (left * right).to_ore_algebra() == left.to_ore_algebra() * right.to_ore_algebra()


def test_refusals():
    algebra, relations = binomial_relations(ZZ["n", "k"])
    Dx, modular = OreAlgebra(ZZ["x"], "Dx").gen(), OreAlgebra(GF(7)["k"], "Sk").gen()
    for call, error, words in [
        (lambda: creative_telescoping(relations, algebra.gen(1) + 1), InputError, "Sk - 1"),
        (lambda: creative_telescoping(relations, "j"), InputError, "no shift in the index j"),
        (lambda: creative_telescoping(relations, "k", ["Dn"]), InputError, "no generator Dn"),
        (lambda: creative_telescoping([*relations, "Sk"], "k"), InputError, "mixes"),
        (lambda: creative_telescoping([Dx], "Dy"), InputError, "no generator Dy"),
        (lambda: creative_telescoping([modular - 2], "k"), UnsupportedError, "over ZZ or QQ"),
        (lambda: extend(OreAlgebra(ZZ["x"], "Tx").gen()), UnsupportedError, "neither a shift"),
        (lambda: extend(3), InputError, "expected an operator"),
        (lambda: telescoping_algebra(ZZ["n"], "Sm"), InputError, "not a generator"),
        (lambda: telescoping_algebra(ZZ, "Sn"), InputError, "polynomial ring"),
        (lambda: annihilator("a^n", OreAlgebra(ZZ["n"], "Sn")), InputError, "no variable a"),
        (lambda: ore_operator("Sn - sqrt(2)").to_ore_algebra(), UnsupportedError, "sqrt"),
    ]:
        with pytest.raises(error, match=words):
            call()
