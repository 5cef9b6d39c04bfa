"""
A series as a combination of known series of the same shape, and a sum of differences.

This is Gosper's algorithm with parameters. It takes the place of contiguity relations.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from ...arithmetic.orbits import Orbits, Place
from ...arithmetic.polynomials import degree, lcm
from ...arithmetic.rational import Rational
from ...runtime.budget import checkpoint, limits
from ..exact.atoms import INDEX, Atoms, NoValueError
from ..rational.poles import degree_of, leading
from ..terms import Shape


class Known(NamedTuple):
    """A series whose terms are ``coefficient`` times those of a shape. Its ``value`` is found only if it is needed."""

    coefficient: Rational
    value: Callable[[], Rational]


class Decomposition(NamedTuple):
    """The terms are those of a series with this ``value``, plus the differences of ``certificate`` times the shape."""

    value: Rational
    certificate: Rational


# A polynomial in the index, then what is carried along with it.
_Row = list[Rational]


def decomposed(atoms: Atoms, shape: Shape, f: Rational, known: list[Known]) -> Decomposition | None:
    """
    The earlier ones of ``known`` are preferred, and those that prove to have no value are removed.

    No coefficient may have a pole at a natural number.
    """
    while (needed := _needed(atoms, shape, f, known)) is not None:
        values = []
        for series in needed:
            try:
                values.append(series.value())
            except (NoValueError, ZeroDivisionError):
                known.remove(series)
                break
        else:
            return _solved(atoms, shape, f, needed, values)
    return None


def _system(atoms: Atoms, shape: Shape, terms: Sequence[Rational]) -> tuple[list[Rational], list[Rational], Rational]:
    """The polynomials that stand for the terms; those for the differences of ``k^j`` times a factor; and that factor."""
    denominator = Rational(lcm(g.denominator for g in terms))
    above, below, middle = _gosper_form(atoms, shape, denominator)
    polynomials = [atoms.reduced(g * denominator * middle) for g in terms]
    differences = _differences(atoms, above, below, max(map(degree_of, polynomials)))
    return polynomials, list(differences), below / (middle * denominator)


def _needed(atoms: Atoms, shape: Shape, f: Rational, known: Sequence[Known]) -> list[Known] | None:
    """Those that seem to suffice, as found with numbers for the symbols. Only the speed depends on the numbers."""
    if len(known) <= 2:
        return None if _solved(atoms, shape, f, known, [atoms.zero] * len(known)) is None else list(known)
    polynomials, differences, _ = _system(atoms, shape, [f, *(c for c, _ in known)])
    tied = {v for root, (_, value) in atoms.relations.items() for v in (root, *value.variables())}
    point = {v: 1009 + 97 * v * v for v in range(1, len(atoms.atoms)) if v not in tied}
    target, *rows = ([Rational(p.numerator.subs(point))] for p in polynomials)
    pivots: dict[int, _Row] = {}
    for p in differences:
        _insert(atoms, pivots, [Rational(p.numerator.subs(point))])
    needed = []
    for series, row in zip(known, rows):
        if (target := _reduced(atoms, pivots, target))[0] and _insert(atoms, pivots, row):
            needed.append(series)
    return None if _reduced(atoms, pivots, target)[0] else needed


def _solved(
    atoms: Atoms, shape: Shape, f: Rational, known: Sequence[Known], values: Sequence[Rational]
) -> Decomposition | None:
    (target, *rows), differences, factor = _system(atoms, shape, [f, *(c for c, _ in known)])
    pivots: dict[int, _Row] = {}
    zeros = [atoms.zero] * len(rows)
    for j, p in enumerate(differences):
        _insert(atoms, pivots, [p, atoms.k**j, *zeros])
    for j, p in enumerate(rows):
        _insert(atoms, pivots, [p, atoms.zero, *zeros[:j], atoms.one, *zeros[j + 1 :]])
    rest, preimage, *shares = _reduced(atoms, pivots, [target, atoms.zero, *zeros])
    if rest:
        return None
    value = sum((share * value for share, value in zip(shares, values)), atoms.zero)
    return Decomposition(atoms.reduced(-value), atoms.reduced(-preimage * factor))


def _gosper_form(atoms: Atoms, shape: Shape, denominator: Rational) -> tuple[Rational, Rational, Rational]:
    """``a(k)``, ``b(k - 1)`` and ``c(k)``, where ``a(k)/b(k)*c(k + 1)/c(k)`` is the ratio of the shape over the denominator."""
    ratio = shape.ratio(atoms) * denominator / denominator.shifted(INDEX)
    for a, e in shape.rising:
        ratio *= (atoms.k + a) ** e
    orbits = Orbits(INDEX)
    upper, lower = (Counter[Place](orbits.factor(p)[0]) for p in (ratio.numerator, ratio.denominator))
    middle = atoms.one
    for low in sorted(lower.elements(), reverse=True):
        high = min((place for place in upper if upper[place] and place[0] == low[0] and place > low), default=None)
        if high is not None:
            upper[high] -= 1
            lower[low] -= 1
            limits.check("degree", high[1] - low[1], "the distance between two poles")
            for step in range(low[1], high[1]):
                middle *= Rational(orbits.polynomial((low[0], step)))
    below = Rational(orbits.product({place: e for place, e in lower.items() if e}, atoms.one.numerator))
    return atoms.reduced(ratio * below * middle / middle.shifted(INDEX)), below.shifted(INDEX, -1), middle


def _differences(atoms: Atoms, above: Rational, below: Rational, top: int) -> Iterable[Rational]:
    """The images ``above*p(k + 1) - below*p(k)`` that span all those of a degree up to ``top``."""
    gap, size = atoms.reduced(above - below), max(degree_of(above), degree_of(below))
    bound = top - size
    if not gap or degree_of(gap) < size:
        next_to_leading = leading(gap) if gap and degree_of(gap) == size - 1 else atoms.zero
        bound = max(bound + 1, atoms.reduced(-next_to_leading / leading(above)).as_integer() or 0)
    limits.check("degree", bound, "the degree of an antidifference")
    for j in range(bound + 1):
        yield atoms.reduced(above * (atoms.k + 1) ** j - below * atoms.k**j)


def _insert(atoms: Atoms, pivots: dict[int, _Row], row: _Row) -> bool:
    row = _reduced(atoms, pivots, row)
    if row[0]:
        scale = atoms.reduced(1 / leading(row[0]))
        pivots[degree_of(row[0])] = [part and atoms.reduced(part * scale) for part in row]
    return bool(row[0])


def _reduced(atoms: Atoms, pivots: dict[int, _Row], row: _Row) -> _Row:
    while (pivot := pivots.get(degree(row[0].numerator, INDEX))) is not None:
        checkpoint()
        scale = leading(row[0])
        row = [atoms.reduced(own - scale * other) if other else own for own, other in zip(row, pivot)]
    return row
