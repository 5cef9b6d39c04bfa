"""
The integer points that meet some linear inequalities.

Fourier-Motzkin elimination, rounded at each step, may miss that a set is empty. It never calls one empty that is not.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import combinations, islice, product

from flint import fmpz_mat

from ...ranges.signs.linear_forms import Linear, Slopes

Point = dict[str, int]
Vector = tuple[int, ...]

_VALUE = ""  # no symbol has this name
_IMPOSSIBLE = Linear((), -1)
_MOST_DIRECTIONS = 14


class Polyhedron:
    """The points at which all ``forms`` are at least 0. No two forms have the same slopes."""

    def __init__(self, forms: Iterable[Linear] = ()) -> None:
        least: dict[Slopes, Linear] = {}
        for form in (form.tight() for form in forms):
            known = least.get(form.slopes)
            if (form.slopes or form.constant < 0) and (known is None or form.constant < known.constant):
                least[form.slopes] = form
        self.forms = [_IMPOSSIBLE] if () in least else list(least.values())

    def within(self, *forms: Linear) -> Polyhedron:
        return Polyhedron([*self.forms, *forms])

    def substituted(self, values: Mapping[str, Linear]) -> Polyhedron:
        return Polyhedron(form.substituted(values) for form in self.forms)

    def contains(self, point: Mapping[str, int]) -> bool:
        return all(form.at(point) >= 0 for form in self.forms)

    def eliminated(self, name: str) -> Polyhedron:
        """A polyhedron in the other symbols that holds the shadow of this one."""
        below, above = ([form for form in self.forms if form.slope(name) * sign > 0] for sign in (1, -1))
        joined = (low * -high.slope(name) + high * low.slope(name) for low in below for high in above)
        return Polyhedron([*(form for form in self.forms if not form.slope(name)), *joined])

    def shadow(self, kept: Iterable[str]) -> Polyhedron:
        result = self
        for name in sorted({name for form in self.forms for name in form.names} - set(kept)):
            result = result.eliminated(name)
        return result

    def is_empty(self) -> bool:
        return bool(self.shadow(()).forms)

    def implies(self, form: Linear) -> bool:
        return self.within(form.negation()).is_empty()

    def irredundant(self) -> Polyhedron:
        kept = list(self.forms)
        for form in reversed(self.forms):
            if Polyhedron(other for other in kept if other != form).implies(form):
                kept.remove(form)
        return Polyhedron(kept)

    def bounds(self, form: Linear) -> tuple[int | None, int | None]:
        """Bounds for the values of a form with integer coefficients."""
        gap = form - Linear.variable(_VALUE)
        ends = {own.slope(_VALUE): int(own.constant) for own in self.within(gap, -gap).shadow([_VALUE]).forms}
        return (1, 0) if 0 in ends else (-ends[1] if 1 in ends else None, ends.get(-1))

    def thinnest(self) -> tuple[Linear, range] | None:
        """The form with the fewest values, and those values. ``None`` if the points spread in every direction."""
        widths = [(form, self.bounds(form)) for form in self.forms]
        finite = [(form, range(low, high + 1)) for form, (low, high) in widths if low is not None and high is not None]
        return min(finite, key=lambda pair: pair[1].stop - pair[1].start, default=None)

    def is_wide(self) -> bool:
        return not self.is_empty() and self.thinnest() is None

    def outside(self, inequalities: Sequence[Linear], exceptions: Sequence[Linear] = ()) -> list[Polyhedron]:
        """Disjoint parts that hold the points at which some inequality fails, or some exception is 0."""
        parts, rest = [], self
        for form in Polyhedron(inequalities).forms:
            parts.append(rest.within(form.negation()))
            rest = rest.within(form)
        parts += [rest.within(form, -form) for form in exceptions]
        return [part for part in parts if not part.is_empty()]

    def points(self, names: Sequence[str], breadth: int) -> Iterator[Point]:
        """Some points, with each coordinate in turn at its ``breadth`` values next to an end, or to 0."""
        if not names:
            yield from [{}] * (not self.forms)
            return
        *rest, name = names
        low, high = self.bounds(Linear.variable(name))
        if low is None:
            values = range(breadth) if high is None else range(high, high - breadth, -1)
        else:
            values = range(low, low + breadth if high is None else min(low + breadth, high + 1))
        for value in values:
            for point in self.substituted({name: Linear((), value)}).points(rest, breadth):
                yield {**point, name: value}

    def basis(self, names: Sequence[str]) -> list[Vector] | None:
        """A basis of the lattice along which no form falls. Short vectors come first, and the order of the names."""
        rows = [[form.slope(name) for name in names] for form in self.forms]
        inward = (v for v in _directions(len(names)) if all(sum(a * b for a, b in zip(row, v)) >= 0 for row in rows))
        bases = combinations(islice(inward, _MOST_DIRECTIONS), len(names))
        return next((list(basis) for basis in bases if abs(fmpz_mat(basis).det()) == 1), None)


@cache
def _directions(dimension: int) -> list[Vector]:
    reach = {1: 1, 2: 5, 3: 3, 4: 2}.get(dimension, 1)
    vectors = (v for v in product(range(reach, -reach - 1, -1), repeat=dimension) if any(v))
    return sorted(vectors, key=lambda v: (min(v) < 0, sum(map(abs, v))))


def coordinates(names: Sequence[str], basis: Sequence[Vector]) -> tuple[dict[str, Linear], dict[str, Linear]]:
    """The old symbols through the coordinates in a basis, which take over their names, and the way back."""
    inverse = fmpz_mat(basis).inv()
    old = {name: Linear.of({new: v[i] for new, v in zip(names, basis)}) for i, name in enumerate(names)}
    new = {name: Linear.of({own: int(inverse[j, i]) for j, own in enumerate(names)}) for i, name in enumerate(names)}
    return old, new


def solved(form: Linear, names: Sequence[str]) -> tuple[str, dict[str, Linear]]:
    """
    The integer zeros of a tight form: a symbol that drops out, and all symbols through the others.

    Where the form has a slope of 1 or -1, the others keep their meaning, and the first such name drops out.
    """
    values = {name: Linear.variable(name) for name in names}
    while True:
        name = min((name for name in names if form.slope(name)), key=lambda own: abs(int(form.slope(own))))
        step = form.slope(name)
        if abs(step) == 1:
            root = {name: Linear.variable(name) - form * step}
            return name, {own: value.substituted(root) for own, value in values.items()}
        # A step of Euclid's algorithm.
        shear = {name: Linear.of({own: -(c // step) for own, c in form.slopes} | {name: 1})}
        form, values = form.substituted(shear), {own: value.substituted(shear) for own, value in values.items()}
