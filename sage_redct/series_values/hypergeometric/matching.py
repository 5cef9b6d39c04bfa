"""The members of the families that have the shape of a given series, with their values."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache, partial
from itertools import product
from typing import NamedTuple

from ...arithmetic.rational import Rational
from ...formulas.formula import SYMBOL, Formula, multiply, number, symbol
from ...runtime.budget import checkpoint
from ..exact.atoms import Atoms, with_atoms
from ..exact.derivatives import derivative
from ..exact.gammas import is_pole
from ..exact.powers import any_root, is_negative_in_form, turn
from ..exact.reading import parsed, read
from ..rational.poles import degree_of, factors_in_index, offset
from ..terms import Shape, TermAlgebra
from .contiguity import Known
from .families import FUNCTIONS, POINTS, Family

_SHIFTS = (0, 1, -1, 2)
_FARTHEST = 3
_LARGEST_BATCH = 16


class Pattern(NamedTuple):
    """A family as read: its parameters with the exponents 1 and -1, ``k!`` included, at ``scale*w^degree``."""

    family: Family
    parameters: list[tuple[Formula, int]]
    free: list[tuple[str, int]]
    scale: Fraction
    degree: int

    def size(self, side: int) -> int:
        return sum(e == side for _, e in self.parameters)


def _argument(family: Family, atoms: Atoms) -> Rational:
    return read(atoms, parsed(family.argument), {"w": atoms.k})


@cache
def patterns() -> list[Pattern]:
    found = []
    for family in (*POINTS, *FUNCTIONS):
        parameters = [(p, 1) for p in parsed(f"[{family.upper}]").args]
        parameters += [(p, -1) for p in (*parsed(f"[{family.lower}]").args, number(1))]
        free = list({p.args[0]: e for p, e in reversed(parameters) if p.head == SYMBOL}.items())
        argument = with_atoms(partial(_argument, family))
        scale = Fraction(int(argument.numerator.leading_coefficient()), int(argument.denominator.leading_coefficient()))
        found.append(Pattern(family, parameters, free, scale, degree_of(argument)))
    return found


def known_series(algebra: TermAlgebra, shape: Shape, f: Rational) -> Iterator[list[Known]]:
    """Batches of series with the shape, the simplest first. The poles of ``f`` suggest parameters that cancel in the shape."""
    atoms, z = algebra.atoms, shape.ratio(algebra.atoms)
    poles = factors_in_index(f.denominator)
    offsets = (offset(p) for p, _ in poles)
    spare = list(dict.fromkeys([atoms.one, *(algebra.parameter(a)[0] for a in offsets if a is not None)]))
    ordered = sorted(shape.rising, key=lambda item: (atoms.number_part(item[0]), sorted(item[0].variables())))
    choices = {side: list(dict.fromkeys([a for a, e in ordered if e * side > 0] + spare)) for side in (1, -1)}
    size = sum(e for _, e in shape.rising if e > 0)
    later, seen = [], set()

    def new_members(pattern: Pattern, values: dict[str, Rational]) -> list[Known]:
        parameters = _parameters(atoms, pattern, values)
        key = (pattern.family, frozenset(Counter(parameters).items()))
        if key in seen or any(is_pole(a) for a, _ in parameters) or not _is_shape(parameters, shape):
            return []
        seen.add(key)
        return _members(algebra, pattern, values, shape, z)

    for pattern in patterns():
        if pattern.size(1) - pattern.size(-1) != shape.excess() or pattern.size(1) < size:
            continue
        if pattern.size(1) > size + sum(e for _, e in poles) + 2:
            continue
        if z != pattern.scale if not pattern.degree else _reads_badly(atoms, pattern, z):
            continue
        for chosen in product(*(choices[side] for _, side in pattern.free)):
            checkpoint()
            values = {name: a for (name, _), a in zip(pattern.free, chosen)}
            if _fits(atoms, pattern, values, shape):
                later.append((pattern, values))
                if batch := new_members(pattern, values):
                    yield batch
    for distance in range(1, _FARTHEST + 1):
        batch = []
        for pattern, values in later:
            for steps in product(_SHIFTS, repeat=len(values)):
                if (
                    sum(map(abs, steps)) == distance
                    and len(batch) < _LARGEST_BATCH
                    and (distance == 1 or not pattern.degree)
                ):
                    batch += new_members(pattern, {name: a + step for (name, a), step in zip(values.items(), steps)})
        if batch:
            yield batch


def _reads_badly(atoms: Atoms, pattern: Pattern, z: Rational) -> bool:
    return pattern.family.for_positive and is_negative_in_form(atoms, z / pattern.scale)


def _parameters(atoms: Atoms, pattern: Pattern, values: dict[str, Rational]) -> list[tuple[Rational, int]]:
    return [(read(atoms, p, values), e) for p, e in pattern.parameters]


def _fits(atoms: Atoms, pattern: Pattern, values: dict[str, Rational], shape: Shape) -> bool:
    """Whether the parameters are those of the shape modulo the integers, now or after a step of a free one."""
    is_halved = "(a + b" in pattern.family.upper + pattern.family.lower
    options = [values, {**values, "a": values["a"] + 1}] if is_halved else [values]
    return any(_is_shape(_parameters(atoms, pattern, option), shape) for option in options)


def _is_shape(parameters: Sequence[tuple[Rational, int]], shape: Shape) -> bool:
    classes = {a: -e for a, e in shape.rising}
    for a, e in parameters:
        known = next((b for b in classes if (a - b).as_integer() is not None), a)
        classes[known] = classes.get(known, 0) + e
    return not any(classes.values())


def _members(
    algebra: TermAlgebra, pattern: Pattern, values: dict[str, Rational], shape: Shape, z: Rational
) -> list[Known]:
    """One member of a family, and for a function its first derivatives."""
    atoms, family, found = algebra.atoms, pattern.family, list[Known]()
    coefficient = algebra.rising(_parameters(atoms, pattern, values))[0]
    coefficient *= read(atoms, parsed(family.weight), {**values, "k": atoms.k})

    def value(order: int) -> Rational:
        formula = parsed(family.value)
        for _ in range(order):
            formula = multiply(number(Fraction(1, pattern.degree)), symbol("w"), derivative(formula, "w"))
        root = {}
        if n := pattern.degree:
            root["w"] = atoms.reduced(any_root(atoms, shape.modulus / pattern.scale, n) * turn(atoms, shape.angle / n))
        return atoms.reduced(read(atoms, formula, values | root))

    for order in range(max(pattern.size(1), pattern.size(-1)) if pattern.degree else 1):
        if z == 1 and not shape.excess() and not _has_finite_part(atoms, shape, coefficient, not pattern.degree):
            break
        found.append(Known(coefficient, cache(partial(value, order))))
        coefficient *= atoms.k
    return found


def exponent_of(atoms: Atoms, shape: Shape, f: Rational) -> Rational:
    """The power of ``k`` by which terms grow, apart from their ratio and from factorials."""
    return atoms.reduced(sum((a * e for a, e in shape.rising), atoms(degree_of(f))))


def _has_finite_part(atoms: Atoms, shape: Shape, f: Rational, is_continued: bool) -> bool:
    """At 1: whether a series converges, or its finite part is the value continued in the parameters."""
    exponent = exponent_of(atoms, shape, f).as_fraction()
    return (exponent is not None and exponent < -1) or (is_continued and (exponent is None or exponent.denominator > 1))
