"""Formal solutions and their constants, against identities and known limits."""

import random
import re

import pytest
from flint import acb, arb
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_redct.formal_solutions.basis import formal_basis
from sage_redct.formal_solutions.bounds import Truncated, coordinates
from sage_redct.formal_solutions.connection import connection
from sage_redct.formal_solutions.recurrences import over_numbers, unrolled
from sage_redct.numerics.balls import working_precision

APERY = [[1, 3, 3, 1], [-117, -231, -153, -34], [8, 12, 6, 1]]


@pytest.mark.parametrize(
    ("polynomials", "first", "constant"),
    [
        (APERY, [1, 5], lambda: (1 + arb(2).sqrt()) ** 2 / (2 ** arb(2.25) * arb.pi() ** 1.5)),
        ([[-1, -1], [-1], [1]], [1, 1], lambda: arb(-0.25).exp() / (8 * arb.pi()).root(4)),  # involutions
        ([[-1, -1], [-1, -1], [1]], [1, 0], lambda: arb(-1).exp()),  # derangements
        ([[1, 1], [-3, -2], [2, 1]], [0, 1], arb.const_euler),  # harmonic numbers
    ],
)
def test_known_constants(polynomials, first, constant):
    found = connection(over_numbers(polynomials), 0, lambda n, _: acb(first[n]), 200)
    with working_precision(400):
        own = next(ball for solution, ball in found.terms if not solution.logarithms)
        assert found.is_proved and own.contains(constant()) and own.rad() < arb(2) ** -200


def test_a_recessive_sequence_is_not_taken_for_the_dominant_one():
    found = connection(over_numbers(APERY), 0, lambda n, _: acb(3).zeta() * [1, 5][n] - 6 * n, 60)
    ((solution, _),) = found.terms
    assert not found.is_proved and solution.scale.rate == 17 - 12 * QQbar(2).sqrt()


def test_a_shift_and_algebraic_coefficients():
    root = QQbar(2).sqrt()
    found = connection(
        over_numbers([[], [-root, -root], [1]]), 0, lambda n, _: acb(2).sqrt() ** n * arb(n + 1).gamma(), 60
    )
    ((solution, constant),) = found.terms
    assert (solution.scale.slope, solution.scale.rate, solution.scale.exponent) == (1, root, -1)
    assert constant.overlaps(acb(1))


def random_recurrence(draw):
    order, degree = draw.randint(1, 3), draw.randint(1, 2)
    if draw.random() < 0.5:  # a multiple root, which brings exponentials and logarithms
        top = [[-1, 1], [1, -2, 1], [-1, 3, -3, 1]][order - 1]
        return [[*(draw.randint(-2, 2) for _ in range(degree)), c] for c in top]
    ends = [[draw.randint(1, 3) for _ in range(draw.randint(1, degree + 1))] for _ in range(2)]
    return [ends[0], *([draw.randint(-3, 3) for _ in range(degree + 1)] for _ in range(order - 1)), ends[1]]


@pytest.mark.parametrize("seed", range(25))
def test_a_coarse_bound_holds_the_constant(seed):
    """With few terms and a small index the bound is nearly all of the radius, so a wrong one would show."""
    recurrence = over_numbers(random_recurrence(random.Random(seed)))
    levels, first = formal_basis(recurrence), recurrence.first_regular(0)
    solutions = [solution for level in levels for solution in level]
    sharp = connection(recurrence, 0, lambda n, _: acb(n * n + 1), 150, levels).highest
    with working_precision(1500):
        polynomials = recurrence.balls()
        for N, depth in [(40 * 2**i, 4 + 2 * i) for i in range(9)]:
            window = unrolled(recurrence, first, lambda n: acb(n * n + 1), N)
            found = coordinates(polynomials, [Truncated(own, polynomials, depth) for own in solutions], N, window)
            if found.radii is not None:
                break
        assert found.radii is not None
        for (_, constant), value, radius in zip(sharp, found.values, found.radii):
            assert not abs(constant - value) > radius


def test_against_generalized_series_solutions():
    ore_algebra = pytest.importorskip("ore_algebra", reason="ore_algebra is not installed")
    ring = QQ["n"]
    polynomials = [[-8, -16, -8], [-16, -21, -7], [4, 4, 1]]  # Franel's numbers
    theirs = ore_algebra.OreAlgebra(ring, "Sn")(list(map(ring, polynomials))).generalized_series_solutions(4)
    ours = [solution for level in formal_basis(over_numbers(polynomials)) for solution in level]
    assert len(theirs) == len(ours)
    for series, own in zip(sorted(theirs, key=lambda series: str(series).startswith("(-1)")), ours):
        # Its printed form is the one public view of the exponent and the coefficients.
        expected = SR(re.sub(r" \+ O\(.*", ")", str(series)))
        n, (_, rate, _, exponent) = SR.var("n"), own.scale
        terms = sum(c / n**i for i, (c,) in enumerate(own.corrections(4)))
        assert all((expected - QQ(rate) ** n * n ** QQ(exponent) * terms).subs(n=m) == 0 for m in range(1, 7))
