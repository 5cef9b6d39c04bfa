"""
The equations of a sum in several parameters, with infinite ends.

An infinite bound is first a large integer ``N``, so that every sum is finite and every equation exact. Then ``N``
tends to infinity. What cannot be proved about that limit is returned as an assumption.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

from ..arithmetic.rational import Rational
from ..errors import DivergentSeriesError, UnsupportedError
from ..formulas.formula import Formula, brief, free_symbols, number
from ..modules.ore_polynomials import OrePolynomial, OreRing
from ..normal_form.closure import applied
from ..normal_form.lookup import with_hidden_arguments
from ..normal_form.powers import Power
from ..normal_form.terms import Monomial, Terms, difference, monomial_variables, scaled, total
from ..normal_form.writer import written
from ..numerics.balls import ball
from ..numerics.conditions import with_assumed
from ..numerics.zero_test import sample_point
from ..ranges.exact_values import value_at
from ..ranges.residue_classes import Classes, Conditions, Pieces, on_classes
from ..ranges.stretches import SumAtom
from ..ranges.sum_reader import SumReader
from ..ranges.thresholds import least_start, open_indices, spot_check
from .convergence import conjunction, convergence, is_excluded, stays_away_from_zero, vanishing
from .growth import Asymptotics, Trend, asymptotics, finite_limit
from .validity import conditions_for_operators

_FAR_SAMPLES, _SAMPLE_BITS = (24, 48), 256
# In place of the variable of an assumption: that the terms of its formula have values. No symbol has this name.
HAS_TERMS = "#terms"


class Assumption(NamedTuple):
    """That ``formula`` tends to 0 as ``variable`` tends to infinity or, with no variable, that it converges."""

    formula: Formula
    variable: str | None


class System(NamedTuple):
    """
    Equations ``operator(sum) = rhs`` that hold under conditions on the integers, and under assumptions.

    Where the Sage relations of ``region`` hold, all assumptions but the ``undecided`` are proved.
    The limit asks for the ``needed`` ones among them, and Sage assumes the others.
    """

    equations: list[tuple[OrePolynomial, Formula]]
    conditions: Conditions
    assumptions: list[Assumption]
    region: list[Any]
    undecided: list[Assumption]
    needed: Sequence[Any] = ()


# For each assumption, the conditions under which it is proved, or None.
_Needs = dict[Assumption, "list[Any] | None"]


def derive_system(reader: SumReader, formula: Formula, generators: Sequence[str], must_end: bool = False) -> System:
    """With ``must_end``, a series with infinitely many terms is refused."""
    integers = [reader.algebra.field.names[variable] for variable in reader.integers]
    parameters = free_symbols(formula) - set(integers)

    def derive(classes: Classes) -> System:
        reader.tails = None if must_end else []
        pieces, equations = classes.read(formula), []
        needs: _Needs = {}
        tails = [
            (series, _is_plainly_summable(reader, series, terms, formula, integers))
            for series, terms in reader.tails or []
        ]
        for operator, rest in classes.equations(pieces, partial(is_whole_sum, reader.far)):
            if any(reader.far in c.variables() for c in operator.values()):
                raise UnsupportedError(
                    f"the partial sums of {brief(formula)} have no equation that is free of their bound"
                )
            limit: Pieces = {residues: _limit(reader, terms, needs) for residues, terms in rest.items()}
            equations.append((operator, classes.written(limit)))
        operators = [operator for operator, _ in equations]
        needs = {
            Assumption(series, None): conditions_for_operators(series, operators, generators, integers)
            for series, is_summable in tails
            if not is_summable
        } | needs
        proved = {
            assumption: own
            for assumption, own in needs.items()
            if own is not None and all(str(x) in parameters for relation in own for x in relation.variables())
        }
        region = conjunction([relation for own in proved.values() for relation in own])
        if region is None or is_excluded(region, parameters):
            region, proved = [], {assumption: own for assumption, own in proved.items() if not own}
        needed, region = region, with_assumed(region, parameters) if needs else region
        assumptions = [assumption for assumption, own in needs.items() if own != []]
        undecided = [assumption for assumption in needs if assumption not in proved]
        return System(equations, classes.conditions(operators), assumptions, region, undecided, needed)

    system = on_classes(reader, generators, formula, derive)
    if reader.tails or len(reader.integers) != 1:
        return system
    threshold, points = open_indices(reader, system.conditions, reader.new_region())
    ring, start = OreRing(reader.algebra.field, generators), 0
    for operator, rhs in system.equations:
        residual = partial(residual_at, reader, ring, operator, formula, rhs)
        spot_check(reader, formula, residual, threshold, points)
        start = max(start, least_start(reader, residual, threshold, points))
    return system._replace(conditions=Conditions([reader.algebra.field.context.gen(reader.integers[0]) - start], []))


def residual_at(
    reader: SumReader, ring: OreRing, operator: OrePolynomial, formula: Formula, rhs: Formula, n: int
) -> Terms:
    """``operator(formula) - rhs`` where the reader's only integer is ``n``, by direct summation."""
    algebra, (variable,), region = reader.algebra, reader.integers, reader.new_region()
    name, parts = algebra.field.names[variable], []
    for monomial, c in operator.items():
        steps = dict(zip(ring.names, monomial))
        value = value_at(reader, region, formula, {name: n + steps.pop("S" + name, 0)})
        with reader.working_in(region, formula):
            for generator in ring.generators:
                for _ in range(steps.get(generator.name, 0)):
                    value = applied(algebra, generator, value)
        parts.append(scaled(value, algebra.field.substitute(c, {variable: algebra.field(n)})))
    return difference(total(parts), value_at(reader, region, with_hidden_arguments(rhs), {name: n}))


def is_whole_sum(far: int, monomial: Monomial) -> bool:
    """Whether a monomial is a multiple of a sum, and not a term at an infinite end."""
    sums = [atom for atom, _ in monomial if isinstance(atom, SumAtom)]
    others = [atom for atom, _ in monomial if not isinstance(atom, SumAtom)]
    return (
        bool(sums)
        and not any(far in atom.inner_variables for atom in sums)
        and not any(far in atom.variables for atom in others)
    )


def _does_not_vanish(size: Asymptotics) -> bool:
    return size.trend is Trend.GROWS or (size.trend is Trend.POWER and (size.power or 0) >= 0)


def _is_plainly_summable(
    reader: SumReader, series: Formula, period: list[Terms], whole: Formula, integers: Sequence[str]
) -> bool:
    """Whether each product at one end of a series is summable, whatever the parameters. Raises if the series diverges."""
    sizes = [
        asymptotics(reader, monomial, c, terms)
        for terms in map(reader.algebra.simplified, period)
        for monomial, c in terms.items()
    ]
    if all(_is_summable(size, alone=len(period) == 1) for size in sizes):
        return True
    try:
        if convergence(series, integers).is_decided:
            return False
    except DivergentSeriesError:
        if free_symbols(series) <= free_symbols(whole):  # else it may converge for each value of an outer index
            raise
        raise UnsupportedError(f"{brief(series)} diverges for generic values of the outer index") from None
    if any(map(_does_not_vanish, sizes)):
        raise UnsupportedError(f"cannot decide whether {brief(series)} converges: no bound on its terms tends to 0")
    return False


def _is_summable(size: Asymptotics, alone: bool) -> bool:
    if size.trend is not Trend.POWER or size.takes_real_angles or size.is_generic:
        return size.trend is Trend.FALLS
    return (size.power or 0) < (0 if size.turns and alone else -1)  # Dirichlet's test, where the phase turns


def _limit(reader: SumReader, terms: Terms, needs: _Needs) -> Terms:
    """The limit of a right-hand side. The part that does not plainly tend to 0 is added to ``needs``."""
    far, name = reader.far, reader.algebra.field.names[reader.far]
    parts, doubtful, must_be_proved = [], {}, False
    for monomial, c in terms.items():
        if far not in monomial_variables(monomial) | c.variables():
            parts.append({monomial: c})
            continue
        size = asymptotics(reader, monomial, c, terms)
        if _does_not_vanish(size) or _is_bare_sum(reader, monomial, c):
            limit = finite_limit(reader, monomial, c) if size.trend is Trend.POWER and not size.power else None
            if limit is None:
                doubtful[monomial], must_be_proved = c, True
            else:
                parts.append(limit)
        elif size.trend is Trend.DEPENDS or (size.takes_real_angles and not size.order):
            doubtful[monomial] = c
    if doubtful:
        formula = written(reader.algebra, doubtful)
        found = needs[Assumption(formula, name)] = vanishing(formula, name)
        if found is None and (must_be_proved or stays_away_from_zero(formula, name)):
            raise UnsupportedError(
                f"the boundary term {brief(formula)} has no limit that can be found as {name} tends to infinity"
            )
        if found is None and _seems_to_settle(reader, doubtful, formula):
            raise UnsupportedError(
                f"the boundary term {brief(formula)} seems to have a limit other than 0, which cannot be found"
            )
    return total(parts)


def _seems_to_settle(reader: SumReader, terms: Terms, formula: Formula) -> bool:
    """Whether special functions, with no geometric factor, are seen to approach a number other than 0. Nobody should assume otherwise."""
    atoms = [atom for monomial in terms for atom, _ in monomial if reader.far in atom.variables]
    if any(isinstance(atom, (Power, SumAtom)) for atom in atoms) or all(atom.is_hypergeometric for atom in atoms):
        return False
    names = reader.algebra.names
    for seed in range(2):
        point = sample_point(names, seed) | {names[variable]: number(3) for variable in reader.integers}
        near, far = (ball(formula, point | {names[reader.far]: number(n)}, _SAMPLE_BITS) for n in _FAR_SAMPLES)
        if not abs(far - near) < abs(near) / 8:
            return False
    return True


def _is_bare_sum(reader: SumReader, monomial: Monomial, c: Rational) -> bool:
    """Whether a term is a sum up to the far end with no factor that could make it small."""
    others = tuple((atom, e) for atom, e in monomial if not isinstance(atom, SumAtom))
    size = asymptotics(reader, others, c)
    return len(others) < len(monomial) and size.trend is Trend.POWER and (size.power or 0) >= 0
