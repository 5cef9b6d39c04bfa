"""Series with a special function of the index, as derivatives and sections of the generating functions in the table."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import permutations
from typing import NamedTuple

from ...arithmetic.rational import Rational
from ...formulas.formula import Formula, free_symbols, multiply, power, replaced, symbol
from ...runtime.budget import checkpoint
from ..exact.atoms import HALF_SERIES, INDEX, Atoms, NoValueError, has_index, in_index
from ..exact.derivatives import derivative
from ..exact.powers import any_root, is_negative_in_form, turn
from ..exact.reading import added, evaluated, parsed, read
from ..rational.poles import polynomial_part
from ..region import Region
from ..term_reader import TermReader, TooEarlyError
from ..terms import Factor, Shape, TermAlgebra
from .table import GENERATING, Generating

_MOST_SECTIONS = 6


class _Match(NamedTuple):
    """The functions of the term at ``k`` are those of the entry at ``step*k + first``."""

    entry: Generating
    values: dict[str, Rational]
    step: int
    first: int


def has_known_radius(shape: Shape) -> bool:
    heads = {parsed(entry.functions).head for entry in GENERATING if entry.radius}
    return len(shape.factors) == 1 and shape.factors[0].head in heads


def special_sum(algebra: TermAlgebra, region: Region, shape: Shape, f: Rational) -> Rational:
    for entry in GENERATING:
        for match in _matches(algebra.atoms, entry, shape.factors):
            with suppress(NoValueError, ZeroDivisionError, TooEarlyError):
                return _value(algebra, region, match, shape, f)
    whole = polynomial_part(f)
    if whole and whole != f and shape.ratio(algebra.atoms) != 1:
        return special_sum(algebra, region, shape, whole) + special_sum(algebra, region, shape, f - whole)
    raise NoValueError


def _matches(atoms: Atoms, entry: Generating, factors: Sequence[Factor]) -> Iterator[_Match]:
    calls = parsed(f"[{entry.functions}]").args
    if len(calls) != len(factors):
        return
    for order in dict.fromkeys(permutations(factors)):
        if all((call.head, len(call.args)) == (factor.head, len(factor.args)) for call, factor in zip(calls, order)):
            pairs = [pair for call, factor in zip(calls, order) for pair in zip(call.args, factor.args)]
            pairs.sort(key=lambda pair: "n" not in free_symbols(pair[0]))
            if (match := _unified(atoms, entry, pairs)) is not None:
                yield match


def _unified(atoms: Atoms, entry: Generating, pairs: list[tuple[Formula, Rational]]) -> _Match | None:
    """The first pair fixes ``n``. Each parameter stands in a pattern with the coefficient 1."""
    zeros = dict.fromkeys("abxy", atoms.zero)
    pattern, given = pairs[0]
    own = read(atoms, pattern, {**zeros, "n": atoms.k})
    n = (given - atoms.at(own, 0)) / own.partial(INDEX)
    step = n.partial(INDEX).as_integer()
    if step is None or not 0 < step <= _MOST_SECTIONS:
        return None
    first = 0 if len(free_symbols(pattern)) > 1 else atoms.at(n, 0).as_integer()
    if first is None or (first < 0 and not entry.mirror):
        return None
    values = {"n": step * atoms.k + first}
    for pattern, given in pairs:
        gap = given - read(atoms, pattern, {**zeros, **values})
        new = free_symbols(pattern) - values.keys()
        if has_index(gap) or (gap and not new):
            return None
        values |= dict.fromkeys(new, gap)
    del values["n"]
    return _Match(entry, values, step, first)


def _value(algebra: TermAlgebra, region: Region, match: _Match, shape: Shape, f: Rational) -> Rational:
    atoms, (entry, values, step, first) = algebra.atoms, match
    index = parsed(f"{step}*n + ({first})")
    reader = TermReader(algebra, "n", atoms.zero, region, values)
    weights = reader.terms(replaced(parsed(entry.weight), {"n": index}))
    if len(weights) != 1:
        raise NoValueError
    ((own, weight),) = weights.items()
    polynomial = atoms.reduced(atoms.field.substitute(f / weight, {INDEX: (atoms.k - first) / step}))
    if own.rising != shape.rising or has_index(Rational(polynomial.denominator)):
        raise NoValueError
    if entry.counts:
        if not values["a"].denominator.is_one() or not region.holds_only_integers(values["a"]):
            raise NoValueError
        region.require_positive(values["a"], closed=True)
    for form in reader.positive:
        region.require_positive(form)
    modulus = shape.modulus / own.modulus
    odd = step > 1 and is_negative_in_form(atoms, modulus)
    radius, total = any_root(atoms, -modulus if odd else modulus, step), atoms.zero
    for j in range(step):
        z = atoms.reduced(radius * turn(atoms, (shape.angle + atoms.pi * (2 * j + odd)) / step))
        if entry.radius not in ("", "oo") and not j:
            region.confine(z, evaluated(atoms, entry.radius, **values))
        for order, c in enumerate(in_index(polynomial.numerator)):
            if c:
                total += c * _moment(atoms, entry, {**values, "z": z}, order, first) * atoms.raised(z, -first)
    return atoms.reduced(total / step / Rational(polynomial.denominator))


def _moment(atoms: Atoms, entry: Generating, values: dict[str, Rational], order: int, first: int) -> Rational:
    """The series of an entry from ``first`` on, with its terms times ``n^order``."""
    checkpoint()
    if entry.at and (order or values["z"] != evaluated(atoms, entry.at)):
        raise NoValueError
    term = multiply(
        parsed(entry.weight), *parsed(f"[{entry.functions}]").args, parsed("z^n"), power(symbol("n"), order)
    )
    formula = parsed(entry.value)
    for _ in range(order):
        formula = multiply(symbol("z"), derivative(formula, "z"))
    total = read(atoms, formula, values)
    if entry.mirror:
        total = _half(atoms, entry, values, order, total + added(atoms, term, "n", atoms.zero, 1, values))
    return total - added(atoms, term, "n", atoms(min(first, 0)), abs(first), values) * (1 if first > 0 else -1)


def _half(atoms: Atoms, entry: Generating, values: dict[str, Rational], order: int, both: Rational) -> Rational:
    """The series from 0, from the sum of it and its mirror image."""
    z = values["z"]
    image = atoms.reduced(entry.mirror / z)
    if image == z and order % 2 == 0:
        return both / 2
    key = (atoms(GENERATING.index(entry)), atoms(order), *(a for name, a in sorted(values.items()) if name != "z"))
    for atom, (*others, known) in atoms.with_head(HALF_SERIES):
        if tuple(others) == key and image != z and atoms.is_zero(known * z - entry.mirror):
            return both - atom * (-1) ** order
    return atoms.atom(HALF_SERIES, *key, z)
