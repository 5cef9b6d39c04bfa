"""Summands that are given by objects of ore_algebra, and results in the same kind as the input."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from ...errors import InputError
from ...formulas.names import check_generators, generator_names
from ...modules.ore_polynomials import OreRing
from ...summands.summand import Summand, summand_of_ideal
from ..operators.operator import Operator
from ..operators.ore_support import is_ore_algebra, is_ore_ideal, is_ore_operator, ore_classes
from .arguments import index_generator, read_summand

Export = Callable[[Operator], Any]


class GivenSummand(NamedTuple):
    """A summand, with the maps that give the user a telescoper, and an operator that may hold the index."""

    summand: Summand
    export_telescoper: Export
    export_operator: Export


def unchanged(operator: Operator) -> Operator:
    return operator


def read_given(summand: Any, index: Any, operators: Any) -> GivenSummand:
    generators = _ore_generators(summand)
    if generators is None and is_ore_operator(index) and (name := _generator_name(index)) and name[0] == "D":
        index = name
    if generators is None:
        if (target := algebra_of(operators)) is None:
            return GivenSummand(read_summand(summand, index, operators), unchanged, unchanged)
        read = read_summand(summand, index, ore_classes().standard_names(target))
        return GivenSummand(read, partial(Operator._in_algebra, algebra=target), unchanged)
    ore, algebra = ore_classes(), summand.ring() if is_ore_ideal(summand) else generators[0].parent()
    own, whole = ore.standard_names(algebra), ore.extended_algebra(algebra)
    variables = list(ore.field_of(algebra, []).names)
    shift = _index_generator(index, variables)
    if shift not in own:
        missing_one = f"shift in the index {shift[1:]}" if shift[0] == "S" else f"generator {shift}"
        raise InputError(f"the algebra has no {missing_one}; its generators are {', '.join(own)}")
    asked = [name for name in own if name != shift] if operators is None else operator_names(operators, variables)
    check_generators(asked, [shift[1:]], ())
    if missing := [name for name in asked if name not in own]:
        raise InputError(f"the algebra has no generator {missing[0]}; its generators are {', '.join(own)}")
    names = list(dict.fromkeys([shift, *asked, *own]))
    ring = OreRing(ore.field_of(algebra, names), names)
    read = summand_of_ideal(ring, [ore.from_ore(ring, g) for g in generators], (), [shift, *asked])
    left = [name for name in ore.ring_variables(algebra.base_ring()) if name != shift[1:]]
    if is_ore_algebra(operators):
        target = ore.extended_algebra(operators)
    else:  # ore_algebra has no algebra without generators
        target = ore.algebra_in(left, asked, algebra) if asked else whole
    return GivenSummand(
        read, partial(Operator._in_algebra, algebra=target), partial(Operator._in_algebra, algebra=whole)
    )


def algebra_of(operators: Any) -> Any:
    """Our algebra for an ``OreAlgebra`` or for some of its generators, and ``None`` for anything else."""
    first = operators[0] if isinstance(operators, (list, tuple)) and operators else operators
    if not (is_ore_algebra(first) or is_ore_operator(first)):
        return None
    ore, given = ore_classes(), first if is_ore_algebra(first) else first.parent()
    variables = ore.ring_variables(given.base_ring())
    names = operator_names(operators, variables)
    return (
        ore.extended_algebra(given) if names == ore.standard_names(given) else ore.algebra_in(variables, names, given)
    )


def _ore_generators(summand: Any) -> list[Any] | None:
    """The generators of an ideal of ore_algebra, or ``None`` for any other summand."""
    if is_ore_ideal(summand):
        return list(summand.gens())
    listed = list(summand) if isinstance(summand, (list, tuple)) else [summand]
    if not any(map(is_ore_operator, listed)):
        return None
    if not all(map(is_ore_operator, listed)):
        raise InputError("the list mixes operators of ore_algebra with other values; convert all to one algebra")
    if len({ore_classes().extended_algebra(g.parent()) for g in listed}) > 1:
        raise InputError("the operators lie in different algebras; convert all to one algebra")
    return listed


def _generator_name(operator: Any) -> str | None:
    """The standard name of an operator of ore_algebra, if it is a generator."""
    algebra = operator.parent()
    return next((name for name, g in zip(ore_classes().standard_names(algebra), algebra.gens()) if g == operator), None)


def operator_names(operators: Any, variables: list[str]) -> list[str]:
    """The standard names of generators that may be given by an algebra, or as its elements."""
    if is_ore_algebra(operators):
        return list(ore_classes().standard_names(operators))
    listed = [operators] if is_ore_operator(operators) else operators
    if isinstance(listed, (list, tuple)):
        listed = [(_generator_name(g) or g) if is_ore_operator(g) else g for g in listed]
    return generator_names(listed, variables)


def _index_generator(index: Any, variables: list[str]) -> str:
    if not is_ore_operator(index):
        return index_generator(index, variables)
    name = _generator_name(index + 1)
    if name is not None and name[0] in "SQ":
        return name
    if (name := _generator_name(index)) is not None and name[0] == "D":
        return name
    raise InputError(
        f"the index must be a variable or a difference such as Sk - 1, or a derivation, not {str(index)[:60]}"
    )
