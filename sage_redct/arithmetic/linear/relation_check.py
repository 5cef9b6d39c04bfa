"""
The exact check of a linear relation among large rows.

Over a common denominator the relation says that some integer polynomials are zero, whose degrees and coefficients
have known bounds. One that vanishes modulo a prime on a grid with more points on each axis than its degree there is
zero modulo that prime. If that holds for primes whose product exceeds the bound on its coefficients, it is zero.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import prod

import numpy as np

from ..polynomials import Polynomial, lcm
from . import residue_grids as grids
from .residue_tables import Block, Table
from .rows import Row

# How many values on the grid cost as much as one product of two terms. Sparse polynomials are multiplied out.
VALUES_FOR_A_PRODUCT = 4
_MOST_VALUES = 2 * 10**7


def holds(relation: Mapping[int, Polynomial], block: Block) -> bool:
    """Whether a relation, in the variables of a block, is true of its whole rows."""
    rows = block.rows
    verdict = _holds_on_grid(relation, block)
    if verdict is None:
        return not Row.combination([(c, rows[i]) for i, c in relation.items()], rows[0].denominator ** 0)
    return verdict


def _holds_on_grid(relation: Mapping[int, Polynomial], block: Block) -> bool | None:
    """``None`` where a grid does not suit."""
    rows, variables = [block.rows[i] for i in relation], block.variables
    blocks = [[block.tables[i] for i in relation]]
    if others := list({key: None for row in rows for key in row.entries if key not in block.columns}):
        tables = Block(block.rows, others).tables
        blocks.append([tables[i] for i in relation])
    common = lcm(row.denominator for row in rows)
    cofactors = [common / row.denominator for row in rows]
    if not variables or any(d > 0 and v not in variables for c in relation.values() for v, d in enumerate(c.degrees())):
        return None
    degrees = (
        [int(c.degrees()[v] + cofactor.degrees()[v]) + d for v, d in zip(variables, table.degrees)]
        for own in blocks
        for c, cofactor, table in zip(relation.values(), cofactors, own)
    )
    grid = [max(0, *own) + 1 for own in zip(*degrees)]
    factors = [Table(list(relation.values()), variables), Table(cofactors, variables)]
    tables = [*factors, *(table for own in blocks for table in own)]
    count = sum(table.shape[0] for table in tables)
    products = sum(len(c) * sum(map(len, row.entries.values())) for c, row in zip(relation.values(), rows))
    if max(count * prod(grid[1:]), grid[0] * sum(t.shape[0] * prod(t.shape[2:]) for t in tables)) > _MOST_VALUES:
        return None
    bound = factors[0].norm * sum(
        Table([f], variables).norm * max(own[i].norm for own in blocks) for i, f in enumerate(cofactors)
    )
    if count * prod(grid) * bound.bit_length() // grids.PRIME_BITS > VALUES_FOR_A_PRODUCT * products:
        return None
    modulus = 1
    for prime in grids.primes():
        if modulus > bound or prime < max(grid):
            break
        if not _vanishes(tables, grid, prime):
            return False
        modulus *= prime
    return True if modulus > bound else None


def _vanishes(tables: Sequence[Table], grid: Sequence[int], prime: int) -> bool:
    """The tables are those of the coefficients, of their cofactors, and then of each row in each block."""
    arrays = [table.modulo(prime) for table in tables]
    for coefficients, cofactors, *rows in grids.values(arrays, [0] * len(grid), grid, prime):
        weights = grids.reduced(coefficients * cofactors, prime)
        for i in range(0, len(rows), len(weights)):
            if grids.inner_products(np.array(rows[i : i + len(weights)]), weights, prime).any():
                return False
    return True
