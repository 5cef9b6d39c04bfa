"""
Truncated expansions as ``h`` falls to 0, in terms ``exp(g)*h^e*log(h)^j``, where ``g`` is a sum of negative powers.

Terms with one ``g``, and exponents that differ by rational numbers, form a block with an error of its own. The
coefficients are normal forms, so that equal ones cancel.
"""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from math import inf
from typing import NamedTuple

from ...arithmetic.rational import Rational
from ...normal_form.algebra import Algebra
from ...normal_form.regions import constant_term
from ...normal_form.terms import Terms, total
from ...runtime.budget import checkpoint

Order = Fraction | float


class TooFewTermsError(Exception):
    """The answer lies beyond the terms that were kept."""


class Scale(NamedTuple):
    """``exp(sum(c*h^-k for k, c in growth))*h^exponent``, by falling ``k``, with no number in the exponent."""

    growth: tuple[tuple[Fraction, Rational], ...]
    exponent: Rational


class Block(NamedTuple):
    """The coefficients of ``h^offset*log(h)^j`` by ``(offset, j)``. What is left is ``O(h^order)``, up to logarithms."""

    terms: dict[tuple[Fraction, int], Terms]
    order: Order

    @property
    def valuation(self) -> Order:
        return min((offset for offset, _ in self.terms), default=self.order)

    def lead(self) -> tuple[Fraction, int, Terms]:
        if not self.terms:
            raise TooFewTermsError
        offset, logarithms = min(self.terms, key=lambda key: (key[0], -key[1]))
        return offset, logarithms, self.terms[offset, logarithms]


Expansion = dict[Scale, Block]


class Expansions:
    """The arithmetic of expansions, which keeps the offsets up to ``depth`` beyond the lowest of a product."""

    def __init__(self, algebra: Algebra, depth: int) -> None:
        self.algebra, self.depth = algebra, depth
        self.plain = Scale((), algebra.field.zero)
        self.one = self.term(algebra.one)

    def term(
        self,
        coefficient: Terms,
        exponent: Rational | None = None,
        logarithms: int = 0,
        growth: Iterable[tuple[Fraction, Rational]] = (),
    ) -> Expansion:
        exponent = exponent or self.algebra.field.zero
        offset = constant_term(exponent)
        scale = Scale(tuple(sorted(growth, key=lambda pair: -pair[0])), exponent - offset)
        return {scale: Block({(offset, logarithms): coefficient}, inf)} if coefficient else {}

    def error(self, order: Order) -> Expansion:
        return {self.plain: Block({}, order)}

    def _block(self, parts: Iterable[tuple[tuple[Fraction, int], Terms]], order: Order) -> Block:
        grouped: dict[tuple[Fraction, int], list[Terms]] = {}
        for key, c in parts:
            if key[0] < order:
                grouped.setdefault(key, []).append(c)
        return Block({key: c for key, own in grouped.items() if (c := self.algebra.simplified(total(own)))}, order)

    def total(self, expansions: Iterable[Expansion]) -> Expansion:
        grouped: dict[Scale, list[Block]] = {}
        for expansion in expansions:
            for scale, block in expansion.items():
                grouped.setdefault(scale, []).append(block)
        blocks = {
            scale: self._block((pair for block in own for pair in block.terms.items()), min(b.order for b in own))
            for scale, own in grouped.items()
        }
        return {scale: block for scale, block in blocks.items() if block.terms or block.order < inf}

    def multiply(self, left: Expansion, right: Expansion) -> Expansion:
        checkpoint()
        return self.total(self._product(*a, *b) for a in left.items() for b in right.items())

    def _product(self, first: Scale, a: Block, second: Scale, b: Block) -> Expansion:
        growth = dict(first.growth)
        for k, c in second.growth:
            growth[k] = growth[k] + c if k in growth else c
        ((scale, unit),) = self.term(
            self.algebra.one, first.exponent + second.exponent, 0, (pair for pair in growth.items() if pair[1])
        ).items()
        shift = unit.lead()[0]
        order = min(a.order + b.valuation, b.order + a.valuation)
        limit = a.valuation + b.valuation + self.depth
        if any(i + j >= limit for i, _ in a.terms for j, _ in b.terms):
            order = min(order, limit)
        parts = (
            ((i + j + shift, m + n), self.algebra.multiply(c, d))
            for (i, m), c in a.terms.items()
            for (j, n), d in b.terms.items()
            if i + j < order
        )
        return {scale: self._block(parts, order + shift)}

    def power(self, base: Expansion, exponent: int) -> Expansion:
        """A natural power."""
        if exponent < 2:
            return base if exponent else self.one
        half = self.power(base, exponent // 2)
        return self.multiply(self.multiply(half, half), self.power(base, exponent % 2))

    def length(self, small: Expansion) -> int:
        """How many terms of a power series in an expansion that tends to 0 make up the depth."""
        valuation = small[self.plain].valuation if small else inf
        if valuation <= 0:
            raise TooFewTermsError
        return 1 if valuation == inf else int(-(-self.depth // valuation))

    def series(self, coefficients: list[Terms], small: Expansion) -> Expansion:
        """A power series, of which the first ``length(small)`` coefficients are given."""
        parts, monomial = [], self.one
        for c in coefficients:
            parts.append(self.multiply(self.term(c), monomial))
            monomial = self.multiply(monomial, small)
        return self.total([*parts, self.error(monomial[self.plain].valuation) if small else {}])
