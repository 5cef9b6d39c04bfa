"""The laws of the canonical form modulo derivatives, on seeded random systems."""

import random

import pytest

from sage_redct.arithmetic.linear.dags import expanded
from sage_redct.arithmetic.linear.matrices import add_multiple, identity, inverse, times
from sage_redct.arithmetic.rational import Field
from sage_redct.telescoping.adjoint_reduction import differential_reduction
from sage_redct.telescoping.lagrange import differential_adjoint, divided_by_derivation
from sage_redct.telescoping.system import HermiteRoute

FIELD = Field(["x", "a"])
X, A = FIELD.generator(0), FIELD.generator(1)
PLACES = [X, 2 * X - 1, X * X + 3, A * X + 1]


def function(draw, places=PLACES):
    value = FIELD(draw.randint(1, 5)) + X ** draw.randint(1, 3)
    for place in draw.sample(places, 2):
        value *= place ** draw.randint(-3, 1)
    return value


def system(draw, size, solutions):
    """A diagonal system with some rational solutions and else irregular places, in a random basis."""
    rates = [sum(draw.randint(-5, 5) * p.partial(0) / p for p in draw.sample(PLACES[:3], 2)) for _ in range(size)]
    for i in range(solutions, size):
        rates[i] += draw.choice([X, FIELD.one, 1 / X**2, X / (X * X + 3) ** 2, A / X])
    change = identity(FIELD, size)
    for _ in range(size - 1):
        i, j = draw.sample(range(size), 2)
        change[i] = add_multiple(change[i], draw.choice(PLACES[:3]) ** draw.randint(-2, 2), change[j])
    back = inverse(FIELD, change)
    return [times([c.partial(0) + c * rate for c, rate in zip(row, rates)], back) for row in change]


@pytest.mark.parametrize("seed", range(16))
def test_laws_on_systems(seed):
    draw = random.Random(seed)
    size = 1 + seed % 3
    solutions = draw.randint(0, size)
    matrix = system(draw, size, solutions)
    route = HermiteRoute(FIELD, 0, matrix)

    def derivative(v):
        return [c.partial(0) + d for c, d in zip(v, times(v, matrix))]

    assert len(route.form.kernel()) == solutions
    assert not any(c for v in route.form.kernel() for c in derivative(v))
    f, g = ([function(draw) for _ in range(size)] for _ in range(2))
    row, certificate = route.reduce(f)
    remainder = route.form.vector(row)
    assert add_multiple(remainder, FIELD.one, derivative(expanded(certificate, [FIELD.zero] * size))) == f
    assert not route.reduce(derivative(g))[0]
    assert route.reduce(add_multiple(f, A, derivative(g)))[0] == row
    assert route.reduce(remainder)[0] == row
    fresh = HermiteRoute(FIELD, 0, matrix)
    other = fresh.form.vector(fresh.reduce(g)[0])
    assert route.form.vector(route.reduce(add_multiple(f, A, g))[0]) == add_multiple(remainder, A, other)


@pytest.mark.parametrize("seed", range(12))
def test_laws_on_scalar_operators(seed):
    draw = random.Random(seed)
    operator = [function(draw, PLACES[:2]) for _ in range(1 + seed % 4)]
    f, u = function(draw), function(draw)

    def adjoint(v):
        return divided_by_derivation(operator, v, 0)[0]

    derivatives = [u]
    for _ in operator:
        derivatives.append(derivatives[-1].partial(0))
    assert sum(p * d for p, d in zip(differential_adjoint(operator, 0), derivatives)) == adjoint(u)
    remainder, preimage = differential_reduction(FIELD, 0, operator, f)
    assert remainder + adjoint(preimage) == f
    assert differential_reduction(FIELD, 0, operator, f + adjoint(u))[0] == remainder
    assert not differential_reduction(FIELD, 0, operator, adjoint(u))[0]
