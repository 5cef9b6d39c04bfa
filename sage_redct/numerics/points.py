"""Points that meet some conditions: integers on their edges and inside them, and complex and negative numbers."""

from __future__ import annotations

import random
from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction
from itertools import cycle

from flint import acb, fmpq

from ..formulas.formula import Formula, add, call, multiply, number
from .conditions import Condition
from .evaluation import Point
from .values import NoValueError, Value, rational

# How far each point lies from the edge. The first four meet every residue modulo 2, 3 and 4.
_DEPTHS = (3, 0, 2, 5, 1, 0)
# For each point, the range of the real parts of generic symbols, and whether they have an imaginary part.
_PLACES = ((-1.9, 1.4, True), (-0.9, -0.2, False), (0.2, 0.9, True), (-2.9, -1.1, True))
# The sizes that a generic symbol tries in turn. Tiny ones come last, since they hide all but the first terms of a series.
_SIZES = (0.9, 3, 0.9, 3, 0.4, 0.2, 6, 1.5, 0.9, 3, 0.4, 0.2, 0.1, 12, 6, 0.1, 0.03, 40, 0.03, 0.005, 0.0008, 0.0008)
_MOST_REPAIRS = 100
# Binary fractions stay exact in balls, and these are long enough that no small combination of them is an integer.
_SCALE = 2**30


def sample_points(
    names: Collection[str], integers: Collection[str], conditions: Sequence[Condition], count: int, real: bool = False
) -> Iterator[Point]:
    """At most ``count`` points, the same in each run. With ``real``, no coordinate is complex."""
    listed, draw, seen = sorted(set(names).union(*(c.names for c in conditions))), random.Random(0), []
    for i in range(count):
        depth, (low, high, is_complex) = _DEPTHS[i % len(_DEPTHS)], _PLACES[(i + real) % len(_PLACES)]
        is_complex &= not real
        point: dict[str, Value] = {
            name: fmpq(draw.randint(-4, -1) if i < 2 else draw.randint(-2, 3))
            if name in integers
            else _generic(draw, low, high, is_complex)
            for name in listed
        }
        if not _repair(point, integers, conditions, draw, real):
            continue
        whole = [name for name in listed if name in integers]
        inside = point | {name: point[name] + (draw.randint(0, depth + 1) if whole[1:] else depth) for name in whole}
        point = inside if depth and _repair(inside, integers, conditions, draw, real) else point
        if point not in seen:
            seen.append(point)
            yield point


def _generic(draw: random.Random, low: float, high: float, is_complex: bool) -> Value:
    def between(low: float, high: float) -> fmpq:
        return fmpq(draw.randint(int(low * _SCALE), int(high * _SCALE)) | 1, _SCALE)

    if not is_complex:
        return between(low, high)
    height = max(abs(low), abs(high)) * draw.choice((-1, 1))
    return acb(between(low, high), between(*sorted((height / 4, height / 2))))


def _repair(
    point: dict[str, Value], integers: Collection[str], conditions: Sequence[Condition], draw: random.Random, real: bool
) -> bool:
    """Change one coordinate at a time until all conditions hold, and say whether they do."""
    sizes = {name: cycle(_SIZES) for name in point}
    for _ in range(_MOST_REPAIRS):
        broken = next((condition for condition in conditions if not condition.holds_at(point)), None)
        if broken is None or not broken.names:
            return broken is None
        name = draw.choice(broken.names)
        if name in integers:
            point[name] += _step_to_edge(broken, point, name) or draw.choice((-1, 1, 1))
        else:
            size = next(sizes[name])
            low, high = draw.choice(((size / 2, size), (-size, -size / 2)))
            point[name] = _generic(draw, low, high, not real and draw.random() < 0.5)
    return False


def _step_to_edge(condition: Condition, point: Point, name: str) -> int:
    """The least change of an integer that would mend a condition if it were linear, or 0."""
    gaps = [condition.gap_at({**point, name: point[name] + step}) for step in (0, 12)]
    here, further = (None if gap is None else rational(gap) for gap in gaps)
    if here is None or further is None or here == further:
        return 0
    distance = 12 * here / (here - further)
    return int(distance.ceil() if distance > 0 else distance.floor())


def as_formulas(point: Point) -> dict[str, Formula]:
    def exactly(x: Value) -> Formula:
        value = rational(x)
        if value is None:
            if not x.is_exact():
                raise NoValueError
            return add(exactly(acb(x.real)), multiply(exactly(acb(x.imag)), call("I")))
        return number(Fraction(int(value.p), int(value.q)))

    return {name: exactly(x) for name, x in point.items()}
