"""A normal form that is real, with cosines and sines in place of its phases, so that no ``I`` is left."""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction
from typing import NamedTuple

from ...arithmetic.polynomials import coefficients
from ...arithmetic.rational import Rational
from ...formulas.formula import ONE, Formula, add, call, multiply, number, power
from ...normal_form.powers import Power, raised
from ...normal_form.regions import linear_split
from ...normal_form.symbols import MissingSymbolsError, simplified
from ...normal_form.terms import Monomial, Terms, total
from ...normal_form.writer import separated
from ..sum_reader import SumReader

Pairs = list[tuple[Rational, Formula]]

# With a higher root of unity, clearing the denominators takes long and shortens nothing.
_LARGEST_ORDER = 30


class _Phase(NamedTuple):
    """``size*exp(I*(angle + pi*turns))``."""

    size: Formula
    angle: Rational
    turns: Rational


def real_form(reader: SumReader, terms: Terms) -> Pairs | None:
    """Multiples of formulas that add up to the expression, or ``None`` if it has no phase or is not seen to be real."""
    algebra, writer = reader.algebra, reader.writer
    if (root := writer.root_of_unity()) is not None and root[1] > _LARGEST_ORDER:
        return None
    by_phase: dict[_Phase, list[Terms]] = defaultdict(list)
    for monomial, c in terms.items():
        phase, rest = _polar(reader, monomial)
        by_phase[phase].append(algebra.multiply({(): c}, rest))
    has_phase = any(phase.angle or phase.turns for phase in by_phase)
    if not has_phase and all(writer.mirrored(c) is c for c in terms.values()):
        return None
    # The weights of the cosine and of I times the sine.
    weights: dict[tuple[_Phase, Monomial], list[Rational]] = defaultdict(lambda: [algebra.field.zero] * 2)
    for (size, angle, turns), parts in by_phase.items():
        sign = -1 if (angle or turns) and (angle or turns).numerator.leading_coefficient() < 0 else 1
        for monomial, c in total(parts).items():
            pair = weights[_Phase(size, angle * sign, turns * sign), monomial]
            pair[:] = pair[0] + c, pair[1] + c * (sign if angle or turns else 0)
    pairs: Pairs = []
    for (phase, monomial), (even, odd) in weights.items():
        even, odd = (simplified(c, algebra.symbols) for c in (even, odd))
        if not (writer.is_real(even) and writer.is_real(odd, -1)):
            return None
        argument = add(
            writer.expanded(phase.angle),
            multiply(call("pi"), writer.expanded(phase.turns)) if phase.turns else number(0),
        )
        for name, weight in (("cos", even), ("sin", odd)):
            wave = call(name, argument) if phase.angle or phase.turns else ONE
            for c, constant in writer.real_parts(weight, times_unit=name == "sin"):
                pairs += [(d, multiply(constant, phase.size, f, wave)) for d, f in separated(algebra, {monomial: c})]
    return pairs


def _polar(reader: SumReader, monomial: Monomial) -> tuple[_Phase, Terms]:
    """A monomial as a phase times the rest."""
    algebra, zero = reader.algebra, reader.algebra.field.zero
    sizes, angle, turns, rest = [], zero, zero, list[Terms]()
    angles, bases = reader.writer.angles(), dict[tuple[frozenset[int], Rational], Rational]()
    for atom, e in monomial:
        if isinstance(atom, Power) and atom.base and atom.base.denominator.is_one() and e == 1:
            own = atom.base.variables()
            if len(own) == 1 and own <= angles.keys() and algebra.region.is_integer(atom.exponent):
                bases[own, atom.exponent] = atom.base * bases.get((own, atom.exponent), 1)
                continue
        found = _polar_power(reader, atom) if isinstance(atom, Power) and e == 1 else None
        if found is None:
            rest.append({((atom, e),): algebra.field.one})
        else:
            sizes.append(found[0].size)
            angle, turns = angle + found[0].angle, turns + found[0].turns
            rest.append(found[1])
    for (_, exponent), base in bases.items():
        if (phase := _polar_base(reader, base, exponent)) is None:
            rest.append(raised(algebra, base, exponent))
        else:
            sizes.append(phase.size)
            angle, turns = angle + phase.angle, turns + phase.turns
    split = linear_split(turns, algebra.region.integers)
    assert split is not None
    # An integer times a whole turn changes nothing.
    turns = sum((algebra.field.generator(n) * (1 - (1 - slope) % 2) for n, slope in split[0].items()), zero)
    if turns.denominator.is_one():  # a mere sign
        rest.append(raised(algebra, algebra.field(-1), turns))
        turns = zero
    return _Phase(multiply(*sizes), angle, turns), algebra.product(rest)


def _polar_power(reader: SumReader, atom: Power) -> tuple[_Phase, Terms] | None:
    algebra, writer, zero = reader.algebra, reader.writer, reader.algebra.field.zero
    unit, split = writer.imaginary_unit(), linear_split(atom.exponent, algebra.region.integers)
    if atom.base is None:
        if unit is None:
            return None
        real = simplified((atom.exponent + writer.mirrored(atom.exponent)) / 2, algebra.symbols)
        angle = simplified((atom.exponent - real) / unit, algebra.symbols)
        return (_Phase(ONE, angle, zero), raised(algebra, None, real)) if angle else None
    if atom.base == -1 and atom.exponent.as_fraction() is not None:
        if atom.exponent.denominator.leading_coefficient() > _LARGEST_ORDER:
            return None
        raise MissingSymbolsError(atom.symbols_needed(algebra))  # the relations among roots of unity need the field
    if atom.base != -1 or split is None or split[1]:
        return None
    return _Phase(ONE, zero, atom.exponent), algebra.one


def _polar_base(reader: SumReader, base: Rational, exponent: Rational) -> _Phase | None:
    """An integer power of a symmetric polynomial in ``exp(I*t)``: ``exp(I*t) + 1`` is ``2*cos(t/2)*exp(I*t/2)``."""
    writer, (variable,) = reader.writer, base.variables()
    listed, t = (
        [int(c.leading_coefficient()) if c else 0 for c in coefficients(base.numerator, variable)],
        writer.angles()[variable],
    )
    is_even, middle = listed == listed[::-1], Fraction(len(listed) - 1, 2)
    if not is_even and listed != [-c for c in reversed(listed)]:
        return None
    waves = (
        number(c)
        if j == middle
        else multiply(number(2 * c), call("cos" if is_even else "sin", writer.expanded(t * (j - middle))))
        for j, c in enumerate(listed)
        if c and j >= middle
    )
    size = power(add(*waves), writer.expanded(exponent))
    return _Phase(size, t * middle * exponent, exponent * Fraction(0 if is_even else 1, 2))
