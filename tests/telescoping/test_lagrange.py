"""Lagrange's identity, the canonical form and its steps, checked with Sage's own fraction fields."""

import random

import pytest
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from sage_redct import InputError, UnsupportedError, ore_operator, shiftless_decomposition

RING = PolynomialRing(QQ, ["n", "x"])
FIELD = RING.fraction_field()
n, x = FIELD.gens()
CASES = [(order, seed) for order in (1, 2, 3, 4) for seed in range(4)]


def read(value):
    return FIELD(str(value))


def random_product(draw, count):
    bases = [n, n, n, 2 * n + 1, n + x, n**2 + 1]
    return FIELD.prod(draw.choice(bases)(n + draw.randint(-2, 2), x) for _ in range(count))


def random_function(draw):
    return (draw.randint(1, 5) * n ** draw.randint(0, 4) + draw.randint(1, 3) * x) / random_product(draw, 2)


def random_operator(draw, order):
    """Extreme coefficients with roots at integer distances, so that the strong reductions have work to do."""
    middle = [draw.randint(-3, 3) * n + draw.randint(-3, 3) for _ in range(order - 1)]
    a = [-random_product(draw, 2), *middle, random_product(draw, 2)]
    a = [c / (n + 5) for c in a] if draw.random() < 0.3 else a
    return a, ore_operator(" + ".join(f"({c})*Sn^{i}" for i, c in enumerate(a)))


def adjoint(a, u):
    return sum((c * u)(n - i, x) for i, c in enumerate(a))


def is_polynomial(f):
    return f.denominator().degree(RING.gen(0)) == 0


@pytest.mark.parametrize(("order", "seed"), CASES)
def test_lagrange_identity(order, seed):
    draw = random.Random(100 * order + seed)
    (a, L), u = random_operator(draw, order), random_function(draw)
    assert read(L.lagrange_adjoint()(u)) == adjoint(a, u)
    P = L.bilinear_concomitant(u)
    p = [read(P.coefficients().get((i,), 0)) for i in range(order + 1)]
    assert P.order() == order - 1
    assert u * a[0] - adjoint(a, u) == -p[0]
    assert all(u * a[i] == p[i - 1](n + 1, x) - p[i] for i in range(1, order + 1))


@pytest.mark.parametrize(("order", "seed"), CASES)
def test_laws_of_the_canonical_form(order, seed):
    draw = random.Random(200 * order + seed)
    a, L = random_operator(draw, order)
    f, g, u = (random_function(draw) for _ in range(3))
    form, preimage = map(read, L.canonical_form(f, preimage=True))
    assert f == form + adjoint(a, preimage)
    assert read(L.canonical_form(adjoint(a, u))) == 0
    assert read(L.canonical_form(form)) == form
    assert read(L.canonical_form(x * f + g)) == x * form + read(L.canonical_form(g))


@pytest.mark.parametrize(("order", "seed"), CASES[::2])
def test_steps_make_up_the_canonical_form(order, seed):
    draw = random.Random(300 * order + seed)
    a, L = random_operator(draw, order)
    star, f = L.lagrange_adjoint(), random_function(draw)
    polynomial = n**6 + x * n ** draw.randint(0, 5)
    for step, argument in [
        (star.weak_pole_reduction, f),
        (star.strong_pole_reduction, f),
        (star.weak_polynomial_reduction, polynomial),
        (star.strong_polynomial_reduction, polynomial),
    ]:
        reduced, preimage = map(read, step(argument, preimage=True))
        assert argument == reduced + adjoint(a, preimage)
    weak = read(star.weak_pole_reduction(f))
    assert all(max(shifts) < order for _, shifts in shiftless_decomposition(weak.denominator(), "n"))
    assert is_polynomial(read(star.strong_pole_reduction(f)) - read(L.canonical_form(f)))
    image = read(star.strong_pole_reduction(adjoint(a, f)))
    assert is_polynomial(image)
    assert read(star.strong_polynomial_reduction(image)) == 0


@pytest.mark.parametrize(("order", "seed"), CASES[::2])
def test_indicial_polynomial(order, seed):
    draw = random.Random(400 * order + seed)
    a = [random_product(draw, 1) for _ in range(order)]
    a.append(draw.randint(1, 3) - sum(a))  # the leading terms cancel
    star = ore_operator(" + ".join(f"({c})*Sn^{i}" for i, c in enumerate(a))).lagrange_adjoint()
    sigma, p = star.indicial_polynomial()
    for s in range(5, 9):
        image = RING(adjoint(a, n**s)).polynomial(RING.gen(0))
        assert image.degree() <= s + sigma
        assert image[s + sigma] == read(p)(s, x)
        assert not read(p)(s, x) or read(star.weak_polynomial_reduction(adjoint(a, n**s))) == 0


def test_strong_reduction_of_polynomials_uses_preimages_with_poles():
    L = ore_operator("n*Sn - 2*n")
    assert adjoint([-2 * n, n], 1 / n) == -1
    assert L.lagrange_adjoint().weak_polynomial_reduction(1) == 1
    assert L.lagrange_adjoint().strong_polynomial_reduction(1) == 0


def test_form_does_not_depend_on_further_variables():
    L, wider = ore_operator("(n + x)*(n + z)*Sn^2 + Sn - (n + x + 4)*(n + z - 3)"), PolynomialRing(QQ, "a,n,x,y,z")
    wide = wider.fraction_field()
    f = "1/((n + x + 1)*(n + z))"
    assert wide(str(L.canonical_form(f"(a + y)*{f}"))) == wide(f"(a + y)*({L.canonical_form(f)})")


@pytest.mark.parametrize("a", [[0, n, -n - 2], [0, 0, n + x], [n], [0]])
def test_degenerate_operators(a):
    a = list(map(FIELD, a))
    L, f = ore_operator(" + ".join(f"({c})*Sn^{i}" for i, c in enumerate(a)), ["Sn"]), n**2 / (n + 7)
    form, preimage = map(read, L.canonical_form(f, preimage=True))
    assert f == form + adjoint(a, preimage)
    assert read(L.canonical_form(adjoint(a, f))) == 0


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: ore_operator("Sn + Sm").lagrange_adjoint(), InputError, "exactly one shift"),
        (lambda: ore_operator("Sn").canonical_form("2^n"), InputError, "not a rational function"),
        (lambda: ore_operator("Sn").canonical_form(ore_operator("Sn")), InputError, "not the operator"),
        (lambda: ore_operator("Sn - sqrt(2)").canonical_form(1), UnsupportedError, "rational coefficients"),
        (lambda: ore_operator("Sn - 2").lagrange_adjoint().weak_polynomial_reduction("1/n"), InputError, "polynomial"),
        (lambda: shiftless_decomposition(0, "n"), InputError, "nonzero polynomial"),
        (lambda: shiftless_decomposition("1/n", "n"), InputError, "nonzero polynomial"),
    ],
)
def test_refusals(call, error, words):
    with pytest.raises(error, match=words):
        call()


@pytest.mark.parametrize("seed", range(8))
def test_shiftless_decomposition(seed):
    draw = random.Random(seed)
    t, y = RING.gens()
    p, other = (RING(3 * x * random_product(draw, count)) for count in (7, 4))
    decomposition = shiftless_decomposition(p, t, refine=[other])
    assert p == decomposition.unit * RING.prod(
        q(t + h, y) ** e for q, shifts in decomposition for h, e in shifts.items()
    )
    for i, (q, _) in enumerate(decomposition):
        assert q.gcd(q.derivative(t)).degree(t) == 0
        for h in range(-6, 7):
            moved = q(t + h, y)
            assert all(moved.gcd(r).degree(t) == 0 for j, (r, _) in enumerate(decomposition) if (j, h) != (i, 0))
            assert any(other.gcd(moved ** (e + 1)).degree(t) == e * q.degree(t) for e in range(5))
            assert len({other.gcd(factor**5).degree(t) // factor.degree(t) for factor, _ in moved.factor()}) == 1
