"""
Identities between functions of a continuous variable.

The difference of the sides satisfies a differential equation. A Laurent series at 0 that solves it, and is not zero,
starts at an integer root of the indicial polynomial. So the coefficients up to the largest such root decide.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

from ..errors import UnsupportedError
from ..formulas.formula import Formula, add, brief, negative
from ..modules.ore_polynomials import OreRing
from ..normal_form.lookup import with_hidden_arguments
from ..normal_form.symbols import with_symbols
from ..normal_form.terms import difference
from ..normal_form.writer import written
from ..ranges.exact_values import is_zero
from ..ranges.obstructions import explaining_obstructions
from ..ranges.residue_classes import on_classes
from ..ranges.sum_reader import SumReader, bound_symbols
from ..runtime.budget import checkpoint, limits
from ..series.at_zero import ExpansionAtZero
from ..series.systems import Assumption, derive_system
from ..series_values.initial_conditions import exponents_at_zero
from ..summands.operator_terms import OperatorTerms
from .continuation import holds_throughout
from .steps import Steps, steps_for


class SeriesProof(NamedTuple):
    """
    The difference of the ``sides`` satisfies ``summed(y) = rhs``, and so ``homogeneous(y) = 0``.

    A solution that is not zero starts at an exponent up to ``last``, and up to there the sides share their ``coefficients``.
    The series may be differentiated term by term in the ``region``, given the ``assumptions``.
    The proof is for generic symbols. It carries over to integers under the ``provisos``, but not for the ``generic`` ones.
    If it ``is_local``, the identity is not seen to reach from 0 through the whole region.
    """

    variable: str
    sides: list[Formula]
    steps: Steps
    summed: OperatorTerms
    rhs: Formula
    homogeneous: OperatorTerms
    last: int
    coefficients: dict[int, Formula]
    region: list[Any]
    assumptions: list[Assumption]
    provisos: Sequence[Any] = ()
    generic: Sequence[str] = ()
    is_local: bool = True


class SeriesRefutation(NamedTuple):
    """The two ``coefficients`` of one power of the variable differ."""

    variable: str
    exponent: int
    coefficients: list[Formula]
    region: list[Any]
    assumptions: list[Assumption]


def compare_series(left: Formula, right: Formula, name: str) -> SeriesProof | SeriesRefutation:
    sides = [with_hidden_arguments(side) for side in (left, right)]
    if integers := bound_symbols(sides):
        raise UnsupportedError(
            f"a proof in {name} needs numerical bounds; give {integers[0]} a value, or prove the identity in it"
        )
    with explaining_obstructions(sides):
        return with_symbols(partial(_compare, sides, name))


def _compare(sides: list[Formula], name: str, symbols: list[Formula]) -> SeriesProof | SeriesRefutation:
    gap, generators = add(sides[0], negative(sides[1])), ["D" + name]
    reader = SumReader([gap], [], generators, symbols)
    algebra, ring = reader.algebra, OreRing(reader.algebra.field, generators)
    if any(own.variable in algebra.moving() for own in algebra.symbols):
        raise UnsupportedError(f"the equation of {brief(gap)} has coefficients that are not rational in {name}")
    system = derive_system(reader, gap, generators)
    ((inhomogeneous, rhs),) = system.equations
    ((killer, _),) = on_classes(
        reader, generators, rhs, lambda classes: classes.equations(classes.read(rhs), lambda _: True)
    )
    operator = ring.product(killer, inhomogeneous)
    last = max([0, *exponents_at_zero(OperatorTerms(ring, operator, algebra.symbols))])
    limits.check("degree", last, "the number of Taylor coefficients to compare")
    checkpoint("comparing Taylor coefficients")
    with reader.working_in(reader.new_region(), gap):
        expansions = [ExpansionAtZero(reader, name).coefficients(side, last) for side in sides]
    compared = {}
    for exponent in range(min(min(expansion) for expansion in expansions), last + 1):
        values = [expansion.get(exponent, {}) for expansion in expansions]
        shown = [written(algebra, value) for value in values]
        if not is_zero(reader, difference(*values)):
            needed = [assumption for assumption in system.undecided if assumption.variable is None]
            return SeriesRefutation(name, exponent, shown, system.region, needed)
        compared[exponent] = shown[0]
    steps = steps_for(gap, generators, reader, reader.summer.identities)
    summed, homogeneous = (OperatorTerms(ring, terms, algebra.symbols) for terms in (inhomogeneous, operator))
    proof = SeriesProof(name, sides, steps, summed, rhs, homogeneous, last, compared, system.region, system.undecided)
    reaches = not system.undecided and holds_throughout(gap, name, system.region, system.needed)
    return proof._replace(is_local=not reaches)
