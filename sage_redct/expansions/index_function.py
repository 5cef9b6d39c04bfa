"""An element of a summand's module as a function of the index, kept as a sum of many small fractions."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping
from typing import Any

from ..arithmetic.linear.matrices import Vector, identity
from ..arithmetic.rational import Field, Rational
from ..errors import UnsupportedError
from ..formulas.formula import ZERO, Formula, free_symbols
from ..modules.monomials import Exponents
from ..modules.ore_polynomials import collected
from ..modules.relations import operator_giving
from ..normal_form.rational_writer import RationalWriter
from ..normal_form.related_constants import refuse_related_functions
from ..normal_form.symbols import Symbol
from ..runtime.budget import checkpoint
from ..summands.summand import Summand
from .constants import constant_formula, is_seen_nonzero
from .large_integers import LargeIntegers
from .product_series import ProductSeries
from .products import Product, ProductReader
from .truncated_series import Constant, constant_sum, laurent_terms

# Fractions that add up to the coefficient of a function of the summand, or of a monomial in the generators.
Fractions = Mapping[Any, list[Rational]]


def _gathered(parts: Iterable[Mapping[Any, Rational]]) -> Fractions:
    gathered: dict[Hashable, list[Rational]] = defaultdict(list)
    for part in parts:
        checkpoint()
        for key, c in part.items():
            gathered[key].append(c)
    return gathered


def by_function(summand: Summand, pieces: list[Vector]) -> Fractions:
    return _gathered(map(summand.separated, pieces))


def by_monomial(summand: Summand, pieces: list[Vector]) -> Fractions:
    module = summand.module
    basis = [operator_giving(module, summand.element, unit) for unit in identity(module.field, module.rank)]
    return _gathered(
        collected((m, c * weight) for c, operator in zip(piece, basis) for m, weight in operator.items())
        for piece in pieces
    )


class IndexFunction:
    """
    A sum of ``terms``, each a monomial in the generators, a product, and fractions that add up to its coefficient.

    For a formula all monomials are 1, and for an ideal all products. The ``field`` is the summand's with the
    further variables ``names``; the ``integers`` are among them.
    """

    def __init__(
        self, summand: Summand, fractions: Fractions, names: Collection[str], integers: Collection[str]
    ) -> None:
        own, self.index = summand.module.field, summand.index
        if own.q:
            raise UnsupportedError(
                "poles and expansions are not found for the certificate of a q-sum; use expression()"
            )
        self.field = field = Field([*own.names, *sorted({*names, *integers} - set(own.names))])
        symbols = [_converted(symbol, own, field) for symbol in summand.symbols]
        self.reader, self.writer = ProductReader(field, symbols, self.index), RationalWriter(field, symbols)
        whole = [symbol for symbol in symbols if free_symbols(symbol.formula) <= set(integers)]
        self.integers = LargeIntegers(frozenset(map(field.position, integers)), whole, self.reader.write)
        self._unit, self._is_formula = summand.module.ring.unit, summand.written_basis is not None
        self.terms: list[tuple[Exponents, Product, list[Rational]]] = []
        for key, parts in fractions.items():
            if self._is_formula:  # a relation would hide the poles of gamma(k - log(x^2)/log(x))
                refuse_related_functions(key, {field.names[self.index], *integers})
            monomial, products = (
                (self._unit, self.reader.products(key)) if self._is_formula else (key, [Product(field.one)])
            )
            for product in products:
                scaled = [field.convert(c, own) * product.rational for c in parts]
                self.terms.append((monomial, self.reader.without_constant_poles(product, self.integers), scaled))

    def series(self, point: Rational, order: int) -> tuple[dict[tuple[int, Exponents], Constant], bool]:
        """The Laurent coefficients below ``order`` by exponent and monomial, and whether a factor may vanish."""
        parts: dict[tuple[int, Exponents], list[Constant]] = defaultdict(list)
        may_vanish = False
        for monomial, product, fractions in self.terms:
            local = ProductSeries(self.reader, product, point, self.integers)
            terms = laurent_terms(self.field, self.reader.symbols, fractions, local, self.index, point, order)
            may_vanish |= local.may_vanish and bool(terms)
            for exponent, value in terms:
                parts[exponent, monomial].append(value)
        sums = {key: constant_sum(parts[key]) for key in sorted(parts)}
        return {key: value for key, value in sums.items() if value}, may_vanish

    def _polar_coefficients(self, polar: Iterable[Constant]) -> Iterator[tuple[Constant, Formula]]:
        pairs = ((value, constant_formula(self.writer, value)) for value in polar)
        return (pair for pair in pairs if pair[1] != ZERO)

    def has_pole(self, point: Rational) -> bool:
        """Whether there is a pole at a point. Without a proof of either answer this raises ``UnsupportedError``."""
        polar, may_vanish = self.series(point, 0)
        is_undecided = False
        for value, formula in self._polar_coefficients(polar.values()):
            is_rational = value.keys() == {()} and not self.reader.symbols
            if not may_vanish and (is_rational or is_seen_nonzero(self.writer, formula, self.integers, point)):
                return True
            is_undecided = True
        if is_undecided:
            raise UnsupportedError(
                f"cannot decide whether the certificate has a pole at {self.reader.write(point)}: its polar part is "
                f"neither proved to vanish nor seen to be nonzero; look at it with series()"
            )
        return False


def _converted(symbol: Symbol, source: Field, target: Field) -> Symbol:
    base, unit = (None if f is None else target.convert(f, source) for f in (symbol.base, symbol.unit))
    return Symbol(symbol.variable, symbol.formula, base, unit, [target.convert(c, source) for c in symbol.relation])
