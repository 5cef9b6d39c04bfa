"""
A series as a combination of known series of the same shape, and a sum of differences.

This is Gosper's algorithm with parameters. It takes the place of contiguity relations.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ...arithmetic.orbits import Orbits, Place
from ...arithmetic.polynomials import degree, lcm
from ...arithmetic.rational import Rational
from ...runtime.budget import checkpoint, limits
from ..exact.atoms import INDEX, Atoms
from ..poles import degree_of, leading
from ..terms import Shape


class Known(NamedTuple):
    """The ``value`` of a series whose terms are ``coefficient`` times those of a shape."""

    coefficient: Rational
    value: Rational


class Decomposition(NamedTuple):
    """The terms are those of a series with this ``value``, plus the differences of ``certificate`` times the shape."""

    value: Rational
    certificate: Rational


class _Row(NamedTuple):
    polynomial: Rational
    value: Rational
    preimage: Rational


def decomposed(atoms: Atoms, shape: Shape, f: Rational, known: Sequence[Known]) -> Decomposition | None:
    """The earlier ones of ``known`` are preferred. No coefficient may have a pole at a natural number."""
    denominator = Rational(lcm(g.denominator for g in (f, *(c for c, _ in known))))
    above, below, middle = _gosper_form(atoms, shape, denominator)
    scale = middle * denominator
    rows = [_Row(atoms.reduced(c * scale), value, atoms.zero) for c, value in known]
    target = _Row(atoms.reduced(f * scale), atoms.zero, atoms.zero)
    pivots: dict[int, _Row] = {}
    top = max(degree_of(row.polynomial) for row in (target, *rows))
    for row in _differences(atoms, above, below, top):
        _insert(atoms, pivots, row)
    target = _reduced(atoms, pivots, target)
    for row in rows:
        if target.polynomial:
            _insert(atoms, pivots, row)
            target = _reduced(atoms, pivots, target)
    if target.polynomial:
        return None
    return Decomposition(-target.value, atoms.reduced(-target.preimage * below / scale))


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


def _differences(atoms: Atoms, above: Rational, below: Rational, top: int) -> Iterable[_Row]:
    """The images ``above*p(k + 1) - below*p(k)`` that span all those of a degree up to ``top``."""
    gap, size = atoms.reduced(above - below), max(degree_of(above), degree_of(below))
    bound = top - size
    if not gap or degree_of(gap) < size:
        next_to_leading = leading(gap) if gap and degree_of(gap) == size - 1 else atoms.zero
        bound = max(bound + 1, atoms.reduced(-next_to_leading / leading(above)).as_integer() or 0)
    limits.check("degree", bound, "the degree of an antidifference")
    for j in range(bound + 1):
        yield _Row(atoms.reduced(above * (atoms.k + 1) ** j - below * atoms.k**j), atoms.zero, atoms.k**j)


def _insert(atoms: Atoms, pivots: dict[int, _Row], row: _Row) -> None:
    row = _reduced(atoms, pivots, row)
    if row.polynomial:
        scale = atoms.reduced(1 / leading(row.polynomial))
        pivots[degree_of(row.polynomial)] = _Row(*(atoms.reduced(part * scale) for part in row))


def _reduced(atoms: Atoms, pivots: dict[int, _Row], row: _Row) -> _Row:
    while (pivot := pivots.get(degree(row.polynomial.numerator, INDEX))) is not None:
        checkpoint()
        scale = leading(row.polynomial)
        row = _Row(*(atoms.reduced(own - scale * other) if other else own for own, other in zip(row, pivot)))
    return row
