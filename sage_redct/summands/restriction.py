"""
Restriction of scalars: an algebraic symbol as part of the basis, where its relation holds exactly.

Taking ``I`` as a free variable can divide by ``I^2 + 1``. The module then gets one basis element for each power
of the symbol, which is larger and slower, and has coefficients free of the symbol.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from math import prod

from ..arithmetic.linear.matrices import Matrix, Vector, inverse, times, unit_vector
from ..arithmetic.polynomials import Polynomial, coefficients
from ..arithmetic.rational import Field, Rational
from ..errors import LimitError
from ..modules.module import Module
from ..normal_form.symbols import DegenerateConstantsError, Symbol, degenerate_constants, reduced_by_relations
from ..runtime.budget import limits
from .submodules import generated_by
from .summand import Summand, WrittenBasis

_HIGHEST_DEGREE_TO_TRY = 4


class Restriction:
    """Vectors over a field with algebraic symbols, as longer vectors without them: one block for each of ``powers``."""

    def __init__(self, field: Field, symbols: Sequence[Symbol]) -> None:
        self.field, self._symbols = field, [symbol for symbol in symbols if symbol.relation]
        self.powers = [field.one]
        for symbol in self._symbols:
            generator = field.generator(symbol.variable)
            self.powers = [power * generator**j for power in self.powers for j in range(len(symbol.relation))]
            limits.check("rank", len(self.powers), "the degree of the algebraic constants")

    def _polynomial_components(self, p: Polynomial) -> Vector:
        value = reduced_by_relations(p, self._symbols)
        parts = [value.numerator]
        for symbol in self._symbols:
            width = len(symbol.relation)
            parts = [c for part in parts for c in [*coefficients(part, symbol.variable), *[p * 0] * width][:width]]
        return [Rational.reduced(part, value.denominator) for part in parts]

    def components(self, c: Rational) -> Vector:
        """The coefficients of ``powers`` in an element of the field."""
        quotient = inverse(
            self.field, [self._polynomial_components(c.denominator * power.numerator) for power in self.powers]
        )
        if quotient is None:
            raise degenerate_constants(self._symbols)
        return times(self._polynomial_components(c.numerator), quotient)

    def restricted(self, vector: Vector) -> Vector:
        return [c for block in zip(*map(self.components, vector)) for c in block]

    def blocks(self, vector: Vector) -> Matrix:
        size = len(vector) // len(self.powers)
        return [vector[j * size : (j + 1) * size] for j in range(len(self.powers))]

    def extended(self, vector: Vector) -> Vector:
        return times(self.powers, self.blocks(vector))

    def matrix(self, rank: int, action: Callable[[Vector], Vector]) -> Matrix:
        """The matrix of an operator on the longer basis."""
        return [
            self.restricted(action([c * power for c in unit_vector(self.field, rank, i)]))
            for power in self.powers
            for i in range(rank)
        ]


def with_rational_coefficients(integrand: Summand) -> Summand:
    """An integrand without the roots of its variable in the field, and without other roots where that costs no rank."""
    field, algebraic = integrand.module.field, [symbol for symbol in integrand.symbols if symbol.relation]
    moving = [symbol for symbol in algebraic if (symbol.variable, integrand.index) in field.rates]
    plain = _without(integrand, moving)
    if len(moving) < len(algebraic) and prod(len(symbol.relation) for symbol in algebraic) <= _HIGHEST_DEGREE_TO_TRY:
        with suppress(DegenerateConstantsError, LimitError):
            if (real := _without(integrand, algebraic)).module.rank <= plain.module.rank:
                return real
    return plain


def _without(summand: Summand, symbols: Sequence[Symbol]) -> Summand:
    return restricted_summand(summand, symbols) if symbols else summand


def restricted_summand(summand: Summand, symbols: Sequence[Symbol] | None = None) -> Summand:
    """The same summand in a module whose telescopers are free of some algebraic symbols, by default of all."""
    old, restriction = summand.module, Restriction(summand.module.field, symbols or summand.symbols)
    whole = Module(old.ring, [restriction.matrix(old.rank, partial(old.apply, i)) for i in range(len(old.matrices))])
    module, rows, element = generated_by(whole, restriction.restricted(summand.element))

    def written_basis() -> WrittenBasis:
        return [[(c, formula) for formula, c in summand.separated(restriction.extended(row)).items()] for row in rows]

    return replace(
        summand, module=module, element=element, written_basis=summand.written_basis and cache(written_basis)
    )
