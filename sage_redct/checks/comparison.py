"""The comparison of two sides at the sample points of a region."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import nullcontext
from functools import partial
from typing import Any, NamedTuple

from flint import acb

from ..arithmetic.rational import Rational
from ..errors import RedctError, UnsupportedError
from ..formulas.calls.safe_forms import Integers
from ..formulas.formula import PRODUCT, SUM, Formula, add, brief, free_symbols, negative, subformulas, symbol
from ..formulas.result_formulas import formula_of
from ..formulas.sage_bridge import as_formula, to_sage
from ..modules.kinds import DILATION_BASE
from ..normal_form.lookup import with_hidden_arguments
from ..numerics.conditions import Condition, assumed, condition, from_sage
from ..numerics.derivatives import derivative
from ..numerics.evaluation import Compiler, Evaluator, Point
from ..numerics.points import sample_points
from ..numerics.values import NOUGHT, UNIT, NoValueError, Value, integer, polynomial_value, raised, working_precision
from ..numerics.zero_test import excludes_zero
from ..ranges.sum_reader import is_series
from ..runtime.budget import allowance
from .of_series import series_at, series_derivative, truncated

PRECISION = 128
# What one check may spend on the terms of sums and the values of integrands, and the accuracy of its quadrature.
_TERMS, _INTEGRAL_BITS = 1000, 24
_SECONDS_FOR_SERIES, _BITS_OF_FIRST_TERMS = 0.1, 32


class Region(NamedTuple):
    """Where an answer is claimed; the fields are those of a ``Claim``."""

    variable: str | None = None
    start: Any = None
    conditions: Sequence[Any] = ()
    integers: Sequence[Any] = ()


class Term(NamedTuple):
    """
    A coefficient times the problem, shifted and differentiated.

    The coefficient is a rational function of the ``coordinates``, by variable; it is 1 if it is ``None``.
    """

    coefficient: Rational | None = None
    coordinates: Mapping[int, Formula] = {}
    shifts: Mapping[str, int] = {}
    orders: Mapping[str, int] = {}
    dilations: Mapping[str, int] = {}

    def compiled_coefficient(self, compiler: Compiler) -> Evaluator:
        c, coordinates = self.coefficient, {i: compiler.compiled(x) for i, x in self.coordinates.items()}
        if c is None:
            return lambda _: UNIT

        def value(point: Point) -> Value:
            above, below = (polynomial_value(p, lambda i: coordinates[i](point)) for p in (c.numerator, c.denominator))
            return above * raised(below, -UNIT)

        return value


def as_written(formula: Formula, integers: Integers = None) -> Formula:
    """A formula as the user gets it, after Sage has rewritten it."""
    try:
        return formula_of(to_sage(formula, integers))
    except RedctError:
        return formula


def new_compiler() -> Compiler:
    return Compiler(_TERMS, _INTEGRAL_BITS)


def points_of(formulas: Iterable[Formula], region: Region, count: int) -> Iterable[Point]:
    """``count`` points, or half as many again with several integers. They are to be drawn at the working precision."""
    whole = with_hidden_arguments(add(*formulas))
    names = free_symbols(whole) | ({region.variable} if region.variable else set())
    conditions: list[Condition] = list(map(from_sage, region.conditions))
    if region.variable is not None and region.start is not None:
        conditions.append(condition(add(symbol(region.variable), negative(as_formula(region.start))), ">="))
    facts, integers = assumed(names.union(*(c.names for c in conditions)))
    bounds = (bound for node in subformulas(whole) if node.head in (SUM, PRODUCT) for bound in node.args[2:])
    integers |= {str(region.variable), *map(str, region.integers)}.union(*map(free_symbols, bounds))
    if is_series(whole):
        # An enclosure takes about as long as an answer, and far longer at a complex point.
        points = sample_points(names, integers, conditions + facts, min(count, 1 + bool(integers & names)), real=True)
        return (_nearer_zero(point, integers, conditions + facts) for point in points)
    return sample_points(names, integers, conditions + facts, count + count // 2 * (len(integers & names) > 1))


def _nearer_zero(point: Point, integers: set[str], conditions: Sequence[Condition]) -> Point:
    """There a power series converges faster."""
    moved = {name: x if name in integers else x / 4 for name, x in point.items()}
    return moved if all(own.holds_at(moved) for own in conditions) else point


def _applied(compiler: Compiler, problem: Formula, terms: Sequence[Term]) -> Evaluator:
    coefficients = [term.compiled_coefficient(compiler) for term in terms]
    plain: Evaluator
    if is_series(problem):
        plain, derived = partial(series_at, problem), partial(series_derivative, problem)
    else:
        plain, varying = compiler.compiled(problem), frozenset(name for term in terms for name in term.orders)
        derived = partial(derivative, plain, compiler.compiled(problem, varying) if varying else plain)

    def value(point: Point) -> Value:
        total = NOUGHT
        for coefficient, (*_, shifts, orders, dilations) in zip(coefficients, terms):
            moved = {**point, **{name: point[name] + step for name, step in shifts.items()}}
            moved |= {name: point[name] * point[DILATION_BASE] ** count for name, count in dilations.items()}
            total += coefficient(point) * (derived(moved, orders) if orders else plain(moved))
        return total

    return value


def _value(evaluator: Evaluator, point: Point) -> Value | None:
    try:
        value = evaluator(point)
    except NoValueError:
        return None
    return value if acb(value).is_finite() else None


def compare(problem: Formula, terms: Sequence[Term], answer: Formula, region: Region, what: str, count: int) -> int:
    """Raise an error if the terms do not add up to the answer at a point. Return the number of points compared."""
    names = [symbol(name) for term in terms for name in (*term.shifts, *term.orders, *term.dilations)]
    coordinates = [x for term in terms for x in term.coordinates.values()]
    compiler, compared, has_series = new_compiler(), 0, is_series(add(problem, answer))
    left, right = _applied(compiler, problem, terms), _applied(compiler, answer, [Term()])

    def left_as_sage_reads_it(point: Point) -> Value:
        return _applied(new_compiler(), as_written(problem), terms)(point)

    with working_precision(PRECISION):
        for point in points_of([problem, answer, *names, *coordinates], region, count):
            if has_series and _first_terms_agree(problem, terms, answer, point):
                compared += 1
                continue
            with allowance(_SECONDS_FOR_SERIES) if has_series else nullcontext():
                if (claimed := _value(right, point)) is None or (true := _value(left, point)) is None:
                    continue
            if excludes_zero(true - claimed) and not _is_matter_of_sides(left_as_sage_reads_it, claimed, point):
                raise fault(what, problem, point, f"gives {shown(claimed)} in place of {shown(true)}")
            compared += 1
    return compared


def _first_terms_agree(problem: Formula, terms: Sequence[Term], answer: Formula, point: Point) -> bool:
    """Whether partial sums come so close that the enclosures, which take far longer, can be spared."""
    compiler, problem = new_compiler(), truncated(problem)
    parts = [_value(_applied(compiler, problem, [term]), point) for term in terms]
    parts.append(_value(compiler.compiled(negative(truncated(answer))), point))
    if any(part is None for part in parts):
        return False
    values = list(map(acb, parts))
    return bool(abs(sum(values)) <= sum(map(abs, values)) / 2**_BITS_OF_FIRST_TERMS)


def _is_matter_of_sides(other_reading: Callable[[Point], Value], claimed: Value, point: Point) -> bool:
    """At a real point, which may lie on a cut, Sage's rewriting of the problem itself may choose the other side."""
    if any(isinstance(x, acb) for x in point.values()) or all(x.q == 1 for x in point.values()):
        return False
    value = _value(other_reading, point)
    return value is not None and not excludes_zero(value - claimed)


def shown(value: Value) -> str:
    whole = integer(value)
    return (
        str(whole) if whole is not None and abs(whole) < 10**30 else acb(value).str(12, radius=False).replace("j", "*I")
    )


def fault(what: str, problem: Formula, point: Point, finding: str) -> UnsupportedError:
    place = ", ".join(f"{name} = {shown(x)}" for name, x in point.items())
    return DisagreementError(
        f"{what} for {brief(problem)} is withheld: {f'at {place} ' if place else ''}it {finding}. "
        f"This is a fault of sage_redct, not of the input; please report it"
    )


class DisagreementError(UnsupportedError):
    """An answer disagrees with the direct evaluation of its problem. That is a fault of the package."""
