"""Identities that hold integrals: each gives way to its closed form or to its recurrence, and the rest is as for sums."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from flint import fmpq

from ...arithmetic.rational import Rational
from ...display.lines import AT_LEAST, EQUALS, Applied, Line, listed
from ...display.proof_text import natural_assumption
from ...errors import UnsupportedError
from ...formulas.formula import (
    INTEGRAL,
    PRODUCT,
    SUM,
    ZERO,
    Formula,
    add,
    brief,
    free_symbols,
    negative,
    number,
    replaced,
    symbol,
)
from ...formulas.sage_bridge import as_formula, to_sage
from ...integrals.branches import with_plain_roots
from ...integrals.integer_arguments import constant_nodes, require_generic_calls, require_no_new_poles, require_values
from ...integrals.nesting import evaluated, symbols_of_inner_series, with_own_variables, with_settled_integers
from ...integrals.parameters import Parameters
from ...integrals.questions import Value, as_sequences, is_discrete
from ...integrals.sequences import IntegralSequence
from ...integrals.tidy import cancelled_divisors, tidied
from ...integrals.variables import holds, mapped
from ...numerics.conditions import assumed
from ...numerics.evaluation import Point
from ...numerics.zero_test import is_seen_nonzero
from ...proofs.integer_symbols import integer_symbols, joined_integers
from ...proofs.lattice.chambers import attempting
from ...ranges.sum_reader import bound_symbols, is_series
from ...runtime.calls import integer
from ..operators.operator import Operator
from .verdict import Verdict


def prove_integrals(
    sides: Sequence[Formula],
    name: str | None,
    start: Any,
    integers: Sequence[str] | None,
    prove: Callable[..., Verdict],
) -> Verdict:
    if name is None or (start is None and not is_discrete(add(*sides), name, integers)):
        return _also_for_naturals(sides, name, integers, prove)
    return _of_sequences(sides, name, start, integers, prove)


def _late_naturals(sides: Sequence[Formula], verdict: Verdict, parameters: Parameters) -> list[str]:
    """The symbols that a proof takes for natural numbers, though series were summed for generic ones."""
    generic = (name for name in symbols_of_inner_series(add(*sides)) if name not in parameters.integers)
    return [name for name in generic if natural_assumption(name) in verdict.assumptions]


def _of_sequences(
    sides: Sequence[Formula],
    name: str,
    start: Any,
    integers: Sequence[str] | None,
    prove: Callable[..., Verdict],
    naturals: Sequence[str] = (),
) -> Verdict:
    first = 0 if start is None else integer(start, "start", 0)
    found = as_sequences(sides, name, integers, first, naturals)
    parameters = found.parameters
    if found.start > first:
        raise UnsupportedError(f"the integrals are only known from {name} = {found.start} on; give that as start")
    formulas = [with_plain_roots(parameters, formula) for formula in found.formulas]
    conditions = parameters.relations(name)
    if any(name in map(str, condition.variables()) for condition in conditions):
        raise UnsupportedError(f"the integrals are only known for {', '.join(map(str, conditions))}")
    if start is None and set(bound_symbols(formulas)) - {name}:  # the default start of a sum from m to n is m
        conditions = parameters.relations()
    with parameters.standing_in():
        verdict = prove(*formulas, name, start, integers=_named(parameters, formulas, integers))
    if late := _late_naturals(sides, verdict, parameters):
        return _of_sequences(sides, name, start, integers, prove, [*naturals, *late])
    if not verdict and conditions:  # the sides may differ as formulas, and still agree where the conditions hold
        there = {**parameters.witness, name: Fraction(_index(verdict.counterexample, parameters.witness))}
        _require_difference(add(formulas[0], negative(formulas[1])), there)
    stand_ins = {
        own.stand_in().head: own for _, own in found.replacements if isinstance(own, IntegralSequence) and own.order
    }
    lines = [[_with_integrals(part, stand_ins) for part in line] for line in verdict._lines()]
    reasons = [
        _reason(node, own)
        for node, own in found.replacements
        if not isinstance(own, Formula) or own.head not in stand_ins
    ]
    return _explained(
        Verdict(lines, verdict.counterexample, verdict.assumptions), reasons, conditions, parameters.made_integers(name)
    )


def _index(counterexample: Any, point: Mapping[str, Fraction]) -> int:
    """It may hold the other symbols of the bounds."""
    return int(to_sage(replaced(as_formula(counterexample), {name: number(x) for name, x in point.items()})))


def _named(parameters: Parameters, formulas: Sequence[Formula], integers: Sequence[str] | None) -> Sequence[str] | None:
    """The values of the integrals may hold at integers only."""
    return joined_integers([integers, sorted(parameters.integers) or None], free_symbols(add(*formulas)))


def _with_integrals(part: Any, stand_ins: Mapping[str, IntegralSequence]) -> Any:
    """A part of a line, with the integrals for the functions that stood in for them."""

    def restored(node: Formula) -> Formula:
        own = stand_ins.get(node.head)
        return node if own is None else replaced(own.node, {own.name: node.args[0]})

    return mapped(part, restored) if isinstance(part, Formula) else part


def _reason(node: Formula, replacement: Formula | IntegralSequence) -> Line:
    if isinstance(replacement, Formula):
        return ["Here ", node, EQUALS, replacement, "."]
    equation = [Applied(Operator(*replacement.operator), "S"), EQUALS, replacement.rhs]
    where = [" for ", symbol(replacement.name), AT_LEAST, replacement.start]
    return ["By its certificate at the ends, S", EQUALS, node, " satisfies ", *equation, *where, "."]


def _explained(verdict: Verdict, reasons: list[Line], conditions: list[Any], integers: list[str]) -> Verdict:
    parts: list[Line] = [*([own] for own in conditions), *(["integer ", symbol(name)] for name in integers)]
    lines = [*verdict._lines(), *reasons, *([["This assumes ", *listed(parts), "."]] if parts else [])]
    assumptions = [*verdict.assumptions, *map(str, conditions), *(f"{name} is an integer" for name in integers)]
    return Verdict(lines, verdict.counterexample, list(dict.fromkeys(assumptions)))


def _require_difference(gap: Formula, point: dict[str, Fraction]) -> None:
    """At a point that meets Sage's assumptions too, of which the conditions hold only the plain inequalities."""
    there = {name: point[name] for name in free_symbols(gap)}
    exact: Point = {name: fmpq(x.numerator, x.denominator) for name, x in there.items()}
    if not all(there.keys() >= set(fact.names) and fact.holds_at(exact) for fact in assumed(there)[0]):
        raise UnsupportedError(f"cannot decide whether {brief(gap)} vanishes under Sage's assumptions")
    if not is_seen_nonzero(gap, there):
        raise UnsupportedError(f"cannot decide whether {brief(gap)} vanishes")


def _value(parameters: Parameters, side: Formula) -> Formula:
    value = evaluated(parameters, side)
    if holds(value, INTEGRAL):
        raise UnsupportedError(f"{brief(side)} has no closed form here; compare its equations with holds_for")
    return value


def _also_for_naturals(
    sides: Sequence[Formula], name: str | None, integers: Sequence[str] | None, prove: Callable[..., Verdict]
) -> Verdict:
    """What is false for generic values of the symbols that are meant as natural numbers may be true for those."""
    generic = _of_functions(sides, name, integers, prove)
    if not generic and (meant := integer_symbols(sides, integers).meant):
        with attempting():
            return _of_functions(sides, name, integers, prove, meant) or generic
    return generic


def _of_functions(
    sides: Sequence[Formula],
    name: str | None,
    integers: Sequence[str] | None,
    prove: Callable[..., Verdict],
    naturals: Sequence[str] = (),
) -> Verdict:
    sides = with_own_variables(*sides)
    parameters, values = with_settled_integers(
        add(*sides), integers, lambda own: (own, [_value(own, side) for side in sides]), naturals=naturals
    )
    for side, value in zip(sides, values):
        Value(value, parameters, side).checked()
    reasons = [_reason(side, value) for side, value in zip(sides, values) if side != value]
    if not holds(add(*values), SUM, PRODUCT):
        require_generic_calls(parameters, constant_nodes(add(*sides, *values), parameters.variables.names))
    gap = tidied(parameters, with_plain_roots(parameters, add(values[0], negative(values[1]))))
    require_values(parameters, add(*values), gap)
    for p in cancelled_divisors(parameters, add(*values), gap):
        if parameters.is_integer(Rational(p)):  # for a generic symbol the verdict is one of functions
            parameters.exclude(p)
    if gap == ZERO:
        verdict = Verdict([["True: ", sides[0], EQUALS, sides[1], ", since their difference has the normal form 0."]])
    elif name is None or holds(gap, SUM, PRODUCT):
        require_no_new_poles(parameters, add(*sides), add(*values))
        with parameters.standing_in():
            verdict = prove(*values, name, integers=_named(parameters, values, integers))
        if late := _late_naturals(sides, verdict, parameters):
            return _of_functions(sides, name, integers, prove, [*naturals, *late])
        if not verdict and parameters.relations():
            _require_difference(gap, parameters.witness)
        if verdict and name is not None and is_series(gap) and not parameters.reaches_zero(name):
            known = ", ".join(map(str, parameters.relations()))
            raise UnsupportedError(f"series are compared near {name} = 0, and the integrals are only known for {known}")
    else:
        _require_difference(gap, parameters.witness)
        point = {own: number(parameters.witness.get(own, 0)) for own in sorted(free_symbols(gap) | {name})}
        place = listed([[symbol(own), EQUALS, x] for own, x in point.items()])
        verdict = Verdict([["False: the sides differ at ", *place, "."]], to_sage(point[name]))
    return _explained(verdict, reasons, parameters.relations(), parameters.made_integers())
