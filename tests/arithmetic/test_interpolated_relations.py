"""Relations by interpolation, against a planted one and against elimination."""

import random
from math import prod

import pytest

from sage_redct.arithmetic.linear import interpolated_relations, residue_grids, sampled_dependencies
from sage_redct.arithmetic.linear.interpolated_relations import interpolated_relation
from sage_redct.arithmetic.linear.rows import Row, primitive
from sage_redct.arithmetic.rational import Field

FIELD = Field(["k", "n", "x", "y"])
_, N, X, Y = FIELD.context.gens()
ONE = FIELD.one.numerator


def planted(seed, variables, size=4, degree=3, bits=70):
    """Rows with one relation, and that relation."""
    draw = random.Random(seed)

    def polynomial(degree):
        terms = (prod((v ** draw.randint(0, degree) for v in variables), start=ONE) for _ in range(4))
        return sum(term * draw.randint(-(2**bits), 2**bits) for term in terms)

    rows = [Row.reduced({j: polynomial(2) for j in range(size) if j != i - 1}, polynomial(1)) for i in range(size)]
    relation = {i: polynomial(degree) for i in range(size + 1) if i != 1}
    rows.append(Row.combination([(-relation[i], rows[i]) for i in relation if i < size], relation[size]))
    return rows, primitive(relation)[0]


def up_to_sign(relation):
    return [relation, {i: -c for i, c in relation.items()}]


@pytest.mark.parametrize("variables", [[N], [Y], [N, X], [N, X, Y]], ids=str)
@pytest.mark.parametrize("seed", range(4))
def test_a_planted_relation_is_found(seed, variables):
    rows, relation = planted(seed, variables)
    assert interpolated_relation(rows, range(4)) in up_to_sign(relation)


def test_a_degree_beyond_the_longest_sum_of_products(monkeypatch):
    monkeypatch.setattr(residue_grids, "_LONGEST_SUM", 16)
    rows, relation = planted(0, [N], degree=40)
    assert interpolated_relation(rows, range(4)) in up_to_sign(relation)


@pytest.mark.parametrize("seed", range(6))
def test_unlucky_primes_never_give_a_false_relation(monkeypatch, seed):
    monkeypatch.setattr(residue_grids, "PRIME_BITS", 10)
    monkeypatch.setattr(sampled_dependencies, "INTERPOLATE_ABOVE", 0)
    rows, relation = planted(seed, [N, X], bits=20)
    assert sampled_dependencies._exact_relation(rows, list(range(4))) in up_to_sign(relation)


def test_a_false_proposal_is_not_taken(monkeypatch):
    rows, relation = planted(0, [N, X])
    monkeypatch.setattr(sampled_dependencies, "INTERPOLATE_ABOVE", 0)
    monkeypatch.setattr(interpolated_relations, "interpolated_relation", lambda *_: {**relation, 0: relation[0] + 1})
    assert sampled_dependencies._exact_relation(rows, list(range(4))) in up_to_sign(relation)
