"""Properties of the canonical form, on seeded random operators."""

import random

import pytest

from sage_redct.arithmetic.linear.dags import expanded
from sage_redct.arithmetic.linear.matrices import add_multiple, inverse, shifted_vector, times
from sage_redct.arithmetic.rational import Field, Rational
from sage_redct.reduction.canonical_form import CanonicalForm
from sage_redct.reduction.difference_operator import DifferenceOperator
from sage_redct.telescoping.system import any_route

FIELD = Field(["k", "a"])
k, a = FIELD.generator("k"), FIELD.generator("a")
ONE, ZERO = FIELD.one, FIELD.zero


def polynomial(draw, degree):
    return sum((draw.randint(-3, 3) * k**j for j in range(degree + 1)), ZERO)


def prime(draw):
    """From few orbits, so that poles meet those of the operator."""
    return draw.choice([k, k, 2 * k + 1, k + a, k**2 + 1, k**2 + k + 2]).shifted(0, draw.randint(-2, 2))


def vector(draw, size):
    return [
        polynomial(draw, 2) + polynomial(draw, 1) / (prime(draw) ** draw.randint(1, 2) * prime(draw))
        for _ in range(size)
    ]


def matrix(draw, size, degree):
    return [[polynomial(draw, degree) for _ in range(size)] for _ in range(size)]


def mixed(draw, matrices):
    """The same operator after polynomial changes of basis, which leave its leading matrix at infinity singular."""
    size = len(matrices[0])
    left, right = (
        [[ONE * (i == j) if i <= j else k + polynomial(draw, 0) for j in range(size)] for i in range(size)]
        for _ in range(2)
    )
    return [[times(times(shifted_vector(row, 0, step), m), right) for row in left] for step, m in enumerate(matrices)]


def extreme(draw, size):
    """Invertible, with a determinant that has quadratic and repeated factors."""
    return [
        [prime(draw) ** draw.randint(1, 2) if i == j else polynomial(draw, 1) * (i < j) for j in range(size)]
        for i in range(size)
    ]


def with_poles(draw, size, order):
    return [extreme(draw, size), *(matrix(draw, size, 2) for _ in range(order - 1)), extreme(draw, size)]


def singular_at_infinity(draw, size, order):
    """The coefficients nearly add up to zero, so their top degrees cancel."""
    matrices = [
        [[k * (i == j) + polynomial(draw, 0) for j in range(size)] for i in range(size)] for _ in range(order + 1)
    ]
    for i in range(size):
        matrices[0][i][i] -= (order + 1) * k
    return mixed(draw, matrices)


def with_indicial_root(draw, size, order, root=None):
    """Built on ``(k + c)*v(k + 1) - (k + c + root + 1/(k + 1))*v(k)``, which lowers the degree of ``k^root`` only."""
    matrices = [[[ZERO] * size for _ in range(size)] for _ in range(order + 1)]
    for i in range(size):
        c, own = draw.randint(2, 4), root or draw.randint(12, 25)
        pair = [-(k + c + own) * (k + 1) - 1, (k + c) * (k + 1)]
        for step in range(order):  # followed by 1 + S + ... + S^(order - 1), which keeps degrees
            for j, p in enumerate(pair):
                matrices[step + j][i][i] += p.shifted(0, step)
    return mixed(draw, matrices)


def applied(matrices, v):
    """The operator by its definition, with no partial fractions."""
    total = [ZERO] * len(v)
    for step, m in enumerate(matrices):
        total = add_multiple(total, ONE, times(shifted_vector(v, 0, step), m))
    return total


def canonical_form(matrices):
    return CanonicalForm(DifferenceOperator(FIELD, 0, [[[c.numerator for c in row] for row in m] for m in matrices]))


def remainder(form, v):
    return form.vector(form.reduce(v)[0])


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(("size", "order"), [(1, 1), (1, 2), (1, 3), (2, 1), (2, 2), (3, 1)])
@pytest.mark.parametrize("make", [with_poles, singular_at_infinity, with_indicial_root])
def test_the_form_is_canonical(make, size, order, seed):
    draw = random.Random(f"{make.__name__} {size} {order} {seed}")
    matrices = make(draw, size, order)
    form, u, v = canonical_form(matrices), vector(draw, size), vector(draw, size)
    row, preimage = form.reduce(u)
    reduced = form.vector(row)
    assert u == add_multiple(reduced, ONE, applied(matrices, expanded(preimage, [ZERO] * size)))
    assert remainder(form, reduced) == reduced
    assert not any(remainder(form, applied(matrices, v)))
    assert remainder(form, add_multiple(u, a, v)) == add_multiple(reduced, a, remainder(form, v))


@pytest.mark.parametrize(("size", "order"), [(1, 1), (1, 2), (2, 1)])
@pytest.mark.parametrize("root", [15, 60])
def test_an_image_of_low_degree_with_a_preimage_of_high_degree(size, order, root):
    matrices = with_indicial_root(random.Random(root), size, order, root)
    form = canonical_form(matrices)
    # Cancel the top terms of the image of k^root by images of lower powers, with plain linear algebra.
    units = [[k**j * (i == c) for i in range(size)] for j in range(root + 3) for c in range(size)]
    echelon = {}
    for unit in units:
        image = applied(matrices, unit)
        while (top := leading_term(image))[0] in echelon:
            other = echelon[top[0]]
            image = add_multiple(image, -top[1] / leading_term(other)[1], other)
        echelon[top[0]] = image
    for key in sorted(echelon)[: 8 * size]:
        assert not any(remainder(form, echelon[key]))


def leading_term(v):
    degree, position = max((int(c.numerator.degrees()[0]), i) for i, c in enumerate(v))
    return (degree, position), Rational.reduced(
        ONE.numerator * v[position].numerator.leading_coefficient(), v[position].denominator
    )


def test_what_is_no_image_keeps_a_remainder():
    form = canonical_form([[[-ONE]], [[ONE]]])
    assert not any(remainder(form, [1 / (k**2 + 1) - 1 / ((k + 9) ** 2 + 1) + k**5]))
    assert any(remainder(form, [1 / (k**2 + 1) - 1 / (k**2 + 2)]))
    assert any(remainder(form, [1 / k**2 - 1 / (k + 3)]))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("size", "rank"), [(1, 0), (2, 1), (3, 1), (3, 2), (2, 2)])
def test_shift_matrices_of_any_rank(size, rank, seed):
    draw = random.Random(f"{size} {rank} {seed}")
    # An invertible block and a nilpotent one, in a basis that hides them.
    blocks = [
        [prime(draw) / (k + 1) if i == j < rank else polynomial(draw, 0) * (i < j) for j in range(size)]
        for i in range(size)
    ]
    change = [[ONE * (i == j) if i <= j else polynomial(draw, 1) for j in range(size)] for i in range(size)]
    shift = [times(times(shifted_vector(row, 0), blocks), inverse(FIELD, change)) for row in change]

    def difference(w):
        return add_multiple(times(shifted_vector(w, 0), shift), -ONE, w)

    u, v = vector(draw, size), vector(draw, size)
    route = any_route(FIELD, 0, shift, u)
    row, certificate = route.reduce(u)
    total = difference(expanded(certificate, [ZERO] * size))
    for key, c in row.values().items():
        total = add_multiple(total, c, route.element(key))
    assert total == u
    assert not route.reduce(difference(v))[0]
    assert route.reduce(add_multiple(u, ONE, difference(v)))[0].values() == row.values()
