"""
The equations of a sum in several parameters, with infinite ends.

An infinite bound is first a large integer ``N``, so that every sum is finite and every equation exact. Then ``N``
tends to infinity. What cannot be proved about that limit is returned as an assumption.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from ..arithmetic.rational import Rational
from ..errors import DivergentSeriesError, UnsupportedError
from ..formulas.formula import Formula, brief, number
from ..modules.ore_polynomials import OrePolynomial, OreRing
from ..normal_form.closure import applied
from ..normal_form.powers import Power
from ..normal_form.reader import with_hidden_arguments
from ..normal_form.terms import Monomial, Terms, difference, monomial_variables, scaled, total
from ..normal_form.writer import written
from ..numerics.sampling import numerical_value, sample_point
from ..ranges.exact_values import value_at
from ..ranges.residue_classes import Classes, Conditions, Pieces, on_classes
from ..ranges.stretches import SumAtom
from ..ranges.sum_reader import SumReader
from ..ranges.thresholds import least_start, open_indices, spot_check
from .growth import Asymptotics, Trend, asymptotics, finite_limit

_FAR_SAMPLES = (24, 48)


class Assumption(NamedTuple):
    """That ``formula`` tends to 0 as ``variable`` tends to infinity or, with no variable, that it converges."""

    formula: Formula
    variable: str | None


class System(NamedTuple):
    """Equations ``operator(sum) = rhs`` that hold under conditions on the integers, and under assumptions."""

    equations: list[tuple[OrePolynomial, Formula]]
    conditions: Conditions
    assumptions: list[Assumption]


def derive_system(reader: SumReader, formula: Formula, generators: Sequence[str], must_end: bool = False) -> System:
    """With ``must_end``, a series with infinitely many terms is refused."""

    def derive(classes: Classes) -> System:
        reader.tails = None if must_end else []
        pieces, equations = classes.read(formula), []
        assumptions = [
            Assumption(series, None) for series, terms in reader.tails or [] if not _converges(reader, series, terms)
        ]
        for operator, rest in classes.equations(pieces, partial(_is_whole_sum, reader.far)):
            if any(reader.far in c.variables() for c in operator.values()):
                raise UnsupportedError(
                    f"the partial sums of {brief(formula)} have no equation that is free of their bound"
                )
            limit: Pieces = {residues: _limit(reader, terms, assumptions) for residues, terms in rest.items()}
            equations.append((operator, classes.written(limit)))
        return System(
            equations, classes.conditions([operator for operator, _ in equations]), list(dict.fromkeys(assumptions))
        )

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


def _is_whole_sum(far: int, monomial: Monomial) -> bool:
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


def _converges(reader: SumReader, series: Formula, period: list[Terms]) -> bool:
    """Whether a series is proved to converge at one end. Raises if it plainly does not."""
    proved = True
    for terms in map(reader.algebra.simplified, period):
        sizes = [asymptotics(reader, monomial, c, terms) for monomial, c in terms.items()]
        open_sizes = [size for size in sizes if not _is_summable(size, alone=len(period) == 1)]
        if len(open_sizes) == 1 and open_sizes[0].is_sharp and not open_sizes[0].takes_real_angles:
            (size,) = open_sizes
            if _does_not_vanish(size):
                raise DivergentSeriesError(f"{brief(series)} diverges: its terms do not tend to 0")
            if size.trend is Trend.POWER and not size.turns and len(period) == 1:
                raise DivergentSeriesError(
                    f"{brief(series)} diverges: its terms fall no faster than the harmonic series"
                )
        if any(map(_does_not_vanish, sizes)):
            raise UnsupportedError(
                f"{brief(series)} seems to diverge: some of the products in its terms do not tend to 0"
            )
        proved = proved and not open_sizes
    return proved


def _is_summable(size: Asymptotics, alone: bool) -> bool:
    if size.trend is not Trend.POWER or size.takes_real_angles:
        return size.trend is Trend.FALLS
    return (size.power or 0) < (0 if size.turns and alone else -1)  # Dirichlet's test, where the phase turns


def _limit(reader: SumReader, terms: Terms, assumptions: list[Assumption]) -> Terms:
    """The limit of a right-hand side. The part that is not proved to tend to 0 is added to ``assumptions``."""
    far, name = reader.far, reader.algebra.field.names[reader.far]
    parts, assumed = [], {}
    for monomial, c in terms.items():
        if far not in monomial_variables(monomial) | c.variables():
            parts.append({monomial: c})
            continue
        size = asymptotics(reader, monomial, c, terms)
        if _does_not_vanish(size) or _is_bare_sum(reader, monomial, c):
            limit = finite_limit(reader, monomial, c) if size.trend is Trend.POWER and not size.power else None
            if limit is None:
                term = brief(written(reader.algebra, {monomial: c}))
                raise UnsupportedError(
                    f"the boundary term {term} has no limit that can be found as {name} tends to infinity"
                )
            parts.append(limit)
        elif size.trend is Trend.DEPENDS or (size.takes_real_angles and not size.order):
            assumed[monomial] = c
    if assumed:
        formula = written(reader.algebra, assumed)
        if _seems_to_settle(reader, assumed, formula):
            raise UnsupportedError(
                f"the boundary term {brief(formula)} seems to have a limit other than 0, which cannot be found"
            )
        assumptions.append(Assumption(formula, name))
    return total(parts)


def _seems_to_settle(reader: SumReader, terms: Terms, formula: Formula) -> bool:
    """Whether special functions, with no geometric factor, are seen to approach a number other than 0. Nobody should assume otherwise."""
    atoms = [atom for monomial in terms for atom, _ in monomial if reader.far in atom.variables]
    if any(isinstance(atom, (Power, SumAtom)) for atom in atoms) or all(atom.is_hypergeometric for atom in atoms):
        return False
    names = reader.algebra.names
    for seed in range(2):
        point = sample_point(names, seed) | {names[variable]: number(3) for variable in reader.integers}
        near, far = (numerical_value(formula, point | {names[reader.far]: number(n)}) for n in _FAR_SAMPLES)
        if not near or not far or abs(far - near) > abs(near) / 8:
            return False
    return True


def _is_bare_sum(reader: SumReader, monomial: Monomial, c: Rational) -> bool:
    """Whether a term is a sum up to the far end with no factor that could make it small."""
    others = tuple((atom, e) for atom, e in monomial if not isinstance(atom, SumAtom))
    size = asymptotics(reader, others, c)
    return len(others) < len(monomial) and size.trend is Trend.POWER and (size.power or 0) >= 0
