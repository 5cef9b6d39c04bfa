"""Relations by interpolation, against a planted one and against elimination."""

import random
from itertools import islice
from math import prod

import numpy as np
import pytest

from sage_redct.arithmetic.linear import interpolated_relations, relation_check, residue_grids, sampled_dependencies
from sage_redct.arithmetic.linear.interpolated_relations import interpolated_relation
from sage_redct.arithmetic.linear.residue_tables import Block, Remainders, Table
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
def test_a_planted_relation_is_found(monkeypatch, seed, variables):
    monkeypatch.setattr(interpolated_relations, "TOGETHER_ABOVE", 0 if seed % 2 else 10**6)
    monkeypatch.setattr(residue_grids, "_POINTS_AT_ONCE", 50 if seed < 2 else 3000)
    rows, relation = planted(seed, variables)
    assert interpolated_relation(Block(rows, range(4))) in up_to_sign(relation)


def test_a_degree_beyond_the_longest_sum_of_products(monkeypatch):
    monkeypatch.setattr(residue_grids, "_LONGEST_SUM", 3)
    monkeypatch.setattr(interpolated_relations, "TOGETHER_ABOVE", 0)
    rows, relation = planted(0, [N], degree=40)
    assert interpolated_relation(Block(rows, range(4))) in up_to_sign(relation)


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


def on_grid(monkeypatch, relation, rows, columns=range(4)):
    monkeypatch.setattr(relation_check, "VALUES_FOR_A_PRODUCT", 10**9)
    return relation_check._holds_on_grid(relation, Block(rows, columns))


@pytest.mark.parametrize("variables", [[Y], [N, X], [N, X, Y]], ids=str)
@pytest.mark.parametrize("seed", range(3))
def test_the_check_on_a_grid_agrees_with_multiplying_out(monkeypatch, seed, variables):
    rows, relation = planted(seed, variables)
    for own in (relation, {**relation, 0: relation[0] + variables[-1]}, {**relation, 1: ONE}):
        expected = not Row.combination([(c, rows[i]) for i, c in own.items()], ONE)
        assert on_grid(monkeypatch, own, rows, range(seed + 2)) is expected is (own is relation)


@pytest.mark.parametrize("count", range(1, 5))
@pytest.mark.parametrize("column", [0, 1])
@pytest.mark.parametrize("place", ["entry", "coefficient", "denominator"])
def test_the_check_sees_an_error_that_vanishes_at_its_first_points_and_primes(monkeypatch, count, column, place):
    for error in (
        prod(islice(residue_grids.primes(), count)) * ONE,
        *(prod(v - j for j in range(count)) for v in (N, X)),
    ):
        entry, c, denominator = (1 + error * (place == own) for own in ("entry", "coefficient", "denominator"))
        rows = [Row({column: entry, 2: N * X}, denominator), Row({column: ONE, 2: N * X}, ONE)]
        assert on_grid(monkeypatch, {0: c, 1: -ONE}, rows, [0]) is False


def test_too_few_primes_prove_nothing(monkeypatch):
    monkeypatch.setattr(residue_grids, "PRIME_BITS", 6)
    rows, relation = planted(0, [N, X])
    assert on_grid(monkeypatch, relation, rows) is None
    assert relation_check.holds(relation, Block(rows, range(4)))


def test_products_of_the_largest_residues_are_exact():
    prime, draw = next(residue_grids.primes()), random.Random(0)
    for length in (residue_grids._LONGEST_SUM, 1000):
        a, b = ([[prime // 2 + draw.randint(-2, 3) for _ in range(length)] for _ in range(9)] for _ in range(2))
        expected = np.array(a, object) @ np.array(b, object).T
        a, b = np.array(a, float), np.array(b, float)
        product, inner = residue_grids.product(a, b.T, prime), residue_grids.inner_products(a.T, b.T, prime)
        assert not ((product.astype(int) - expected) % prime).any() and abs(product).max() <= prime / 2 + 3
        assert not ((inner.astype(int) - expected.diagonal()) % prime).any()


@pytest.mark.parametrize("bits", [1, 31, 32, 63, 64, 4000])
def test_coefficients_go_to_residues_and_back(bits):
    values = [2**bits - 1, -(2**bits), 2**bits, 1 - 2**bits, -1, 7]
    dense = sum(c * N ** (i // 2) * X ** (i % 2) for i, c in enumerate(values))
    table = Table([dense, 0 * ONE, -(2**bits) * X], [1, 2])
    images = [(prime, table.modulo(prime).ravel()) for prime in islice(residue_grids.primes(), bits // 23 + 2)]
    assert Remainders(images).integers(range(18)) == [*values, *[0] * 7, -(2**bits), *[0] * 4]


@pytest.mark.parametrize("together_above", [0, 10**6])
def test_a_variable_that_only_other_columns_hold(monkeypatch, together_above):
    monkeypatch.setattr(interpolated_relations, "TOGETHER_ABOVE", together_above)
    rows, relation = planted(0, [N, X])
    rows = [Row({**row.entries, "other": row.entries.get(3, 0) * (Y + 2)}, row.denominator) for row in rows[:-1]]
    rows = [Row.reduced(row.entries, row.denominator) for row in rows]
    rows.append(Row.combination([(-relation[i], rows[i]) for i in relation if i < 4], relation[4]))
    assert interpolated_relation(Block(rows, range(4))) in up_to_sign(relation)
    assert on_grid(monkeypatch, relation, rows)
