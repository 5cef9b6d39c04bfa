"""The mixed recurrence and differential equations of a sum, and the test of an expression against one."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from ..errors import UndefinedSumError, UnsupportedError
from ..formulas.formula import Formula
from ..formulas.q_calls import length_symbols
from ..modules.ore_polynomials import OreRing
from ..normal_form.lookup import with_hidden_arguments
from ..normal_form.symbols import with_symbols
from ..normal_form.terms import difference
from ..ranges.conditions import relations
from ..ranges.exact_values import is_zero
from ..ranges.obstructions import explaining_obstructions
from ..ranges.residue_classes import Classes, Conditions, on_classes
from ..ranges.sum_reader import SumReader, bound_symbols, is_series
from ..ranges.thresholds import least_start, open_indices
from ..summands.operator_terms import OperatorTerms
from .q.equations import derive_q_system
from .systems import Assumption, derive_system, residual_at


class FoundEquations(NamedTuple):
    """Pairs of an operator and a right-hand side, which hold where the ``conditions`` do, for integer ``integers``."""

    equations: list[tuple[OperatorTerms, Formula]]
    integers: list[str]
    conditions: list[Any]
    assumptions: list[Assumption]


def find_equations(formula: Formula, generators: Sequence[str]) -> FoundEquations:
    """The equations for generic parameters, but for integer ones where that makes a series end."""
    complete = with_hidden_arguments(formula)

    def attempt(integers: list[str], must_end: bool, symbols: list[Formula]) -> FoundEquations:
        reader = SumReader([complete], integers, generators, symbols)
        is_q_series = reader.algebra.field.q and is_series(complete) and not must_end
        system = (
            derive_q_system(reader, complete, generators)
            if is_q_series
            else derive_system(reader, complete, generators, must_end)
        )
        ring = OreRing(reader.algebra.field, generators)
        equations = [(OperatorTerms(ring, T, reader.algebra.symbols), rhs) for T, rhs in system.equations]
        conditions = [*relations(reader, system.conditions), *system.region]
        return FoundEquations(equations, integers, conditions, system.undecided)

    integers = bound_symbols([complete])
    integers += sorted(name for name in length_symbols(complete) - set(integers) if "S" + name in generators)
    shifted = [name[1:] for name in generators if name[0] == "S" and name[1:] not in integers]
    with explaining_obstructions([complete]):
        if shifted and is_series(complete):
            for candidates in [[name] for name in shifted] + [shifted] * (len(shifted) > 1):
                with suppress(UnsupportedError, UndefinedSumError):
                    return with_symbols(partial(attempt, [*integers, *candidates], True))
        return with_symbols(partial(attempt, integers, False))


def satisfies_equation(
    claim: Formula,
    operator: OperatorTerms,
    rhs: Formula,
    integers: Sequence[str],
    is_claimed_below: Callable[[int], bool],
) -> bool:
    """Whether ``operator(claim) = rhs``. With one integer, ``is_claimed_below(n)`` says if that is asked at ``n - 1``."""
    integers = list(dict.fromkeys([*integers, *bound_symbols([claim])]))
    with explaining_obstructions([claim]):
        return with_symbols(
            partial(_satisfies, claim, operator, with_hidden_arguments(rhs), integers, is_claimed_below)
        )


def _satisfies(
    claim: Formula,
    given: OperatorTerms,
    rhs: Formula,
    integers: list[str],
    is_claimed_below: Callable[[int], bool],
    symbols: list[Formula],
) -> bool:
    generators, written = given.ring.names, given.written()
    reader = SumReader([claim, rhs, *(c for _, c in written)], integers, generators, symbols)
    operator = {monomial: reader.coefficient(c) for monomial, c in written}

    def compare(classes: Classes) -> Conditions | None:
        left, right = classes.applied(operator, classes.read(claim)), classes.read(rhs)
        agree = all(is_zero(reader, difference(left[residues], right[residues])) for residues in left)
        return classes.conditions([operator]) if agree else None

    conditions = on_classes(reader, generators, claim, compare)
    if conditions is None or len(integers) != 1:
        return conditions is not None
    residual = partial(residual_at, reader, OreRing(reader.algebra.field, generators), operator, claim, rhs)
    start = least_start(reader, residual, *open_indices(reader, conditions, reader.new_region()))
    if not is_claimed_below(start):
        return True
    try:
        return not start or is_zero(reader, residual(start - 1))
    except UndefinedSumError:
        return False
