"""Products of q-Pochhammer symbols, written so that they leave a simple coefficient."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import combinations_with_replacement
from typing import NamedTuple

from ...arithmetic.q_powers import sequence_roots
from ...arithmetic.rational import Rational
from ...formulas.formula import Formula, call, multiply, power
from ...runtime.budget import checkpoint
from ..algebra import Algebra
from ..powers import Power
from ..rational_writer import RationalWriter
from ..regions import constant_term
from ..terms import Monomial
from .bases import base_exponent
from .pochhammers import QPochhammer, finite_product

# Beyond this size, other offsets would not shorten a coefficient noticeably.
_LARGEST_COEFFICIENT_TO_ABSORB = 3000
# The steps of the start and of the length.
_MOVES = ((0, 1), (0, -1), (1, 0), (-1, 0), (1, -1), (-1, 1))


class _Symbol(NamedTuple):
    length: Rational
    start: Rational
    base: Rational


def split_q_product(algebra: Algebra, monomial: Monomial, c: Rational) -> tuple[Monomial, Rational, Formula]:
    """``c*monomial`` as its other atoms, a rational function, and a formula for its q-functions and powers of the base."""
    field, writer = algebra.field, RationalWriter(algebra.field, algebra.symbols)
    base, exponent, rest = field.q_power(field.one), field.zero, []
    symbols = Counter[_Symbol]()
    for atom, e in monomial:
        if isinstance(atom, QPochhammer):
            symbols[_Symbol(atom.length, atom.start, atom.base)] += e
        elif isinstance(atom, Power) and atom.base == base:
            exponent += atom.exponent * e
        else:
            rest.append((atom, e))
    if c.size() <= _LARGEST_COEFFICIENT_TO_ABSORB:
        c = _move_offsets(algebra, symbols, c)
    if exponent:
        own = writer.base_exponent(c.numerator.term_content()) - writer.base_exponent(c.denominator.term_content())
        c, exponent = c / field.q_power(own), exponent + own
    powers = [power(writer.expanded(base), writer.expanded(exponent))] if exponent else []
    return tuple(rest), c, multiply(*powers, *_binomials(writer, symbols), *_symbols(algebra, symbols))


def _cost(algebra: Algebra, symbols: Counter[_Symbol], c: Rational) -> tuple[int, int]:
    """First what has no value at a natural number, then the size."""
    poles = sum(
        root >= 0 for variable in c.variables() & algebra.shifted for root in sequence_roots(c.denominator, variable)
    )
    poles += sum(max(-int(constant_term(own.length)), 0) * abs(e) for own, e in symbols.items())
    return poles, sum(int((p / p.term_content()).total_degree()) for p in (c.numerator, c.denominator))


def _neighbours(algebra: Algebra, own: _Symbol) -> Iterator[tuple[_Symbol, Rational]]:
    """Each with its quotient by the symbol. A factorial keeps its start."""
    length, start, base = own
    if not (length.denominator.is_one() and length.variables() <= algebra.shifted):
        return
    following = start * algebra.field.q_power(length * base_exponent(algebra, base))
    for step, longer in _MOVES[: 2 if start == base else None]:
        gain = finite_product(following, base, step + longer) / finite_product(start, base, step)
        yield _Symbol(length + longer, start * base**step, base), gain


def _move_offsets(algebra: Algebra, symbols: Counter[_Symbol], c: Rational) -> Rational:
    """Move the symbols in place, one power at a time, and return the coefficient that they leave."""
    cost, improved = _cost(algebra, symbols, c) if symbols else (0, 0), True
    while improved:
        improved = False
        for own in list(symbols):
            checkpoint()
            sign = (symbols[own] > 0) - (symbols[own] < 0)
            for neighbour, gain in _neighbours(algebra, own) if sign else ():
                moved, rest = symbols.copy(), c / gain**sign
                moved.update({own: -sign, neighbour: sign})
                if (lower := _cost(algebra, moved, rest)) < cost:
                    symbols.update({own: -sign, neighbour: sign})
                    c, cost, improved = rest, lower, True
                    break
    return c


def _binomials(writer: RationalWriter, symbols: Counter[_Symbol]) -> list[Formula]:
    """Take out the quotients of factorials that are q-binomials."""
    found = []
    for sign in (1, -1):
        factorials = [own for own, e in symbols.items() if own.start == own.base and e * sign < 0]
        for left, right in combinations_with_replacement(factorials, 2):
            top = left._replace(length=left.length + right.length)
            count = min(
                sign * symbols[top], min(-sign * symbols[left], -sign * symbols[right]) // (1 + (left == right))
            )
            if left.base == right.base and count > 0:
                for own, change in ((top, -1), (left, 1), (right, 1)):
                    symbols[own] += change * sign * count
                bottom = min(left.length, right.length, key=Rational.size)
                arguments = map(writer.expanded, (top.length, bottom, top.base))
                found.append(power(call("q_binomial", *arguments), sign * count))
    return found


def _symbols(algebra: Algebra, symbols: Counter[_Symbol]) -> list[Formula]:
    return [power(QPochhammer(*own).formula(algebra), e) for own, e in symbols.items() if e]
