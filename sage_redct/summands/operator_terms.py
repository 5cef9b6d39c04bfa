"""An operator as the computations hand it on, before it becomes an object of the user's."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..arithmetic.polynomials import Polynomial
from ..formulas.formula import Formula
from ..modules.monomials import Exponents, grevlex
from ..modules.ore_polynomials import OrePolynomial, OreRing
from ..normal_form.rational_writer import RationalWriter
from ..normal_form.symbols import Symbol, simplified


class OperatorTerms(NamedTuple):
    """An Ore polynomial with its ring, and the constants that are variables of its field."""

    ring: OreRing
    terms: OrePolynomial
    symbols: Sequence[Symbol] = ()

    def normalised(self) -> OperatorTerms:
        """With the largest monomial first, and the coefficients reduced by the relations of the symbols."""
        monomials = sorted(self.terms, key=grevlex, reverse=True)
        values = ((monomial, simplified(self.terms[monomial], self.symbols)) for monomial in monomials)
        return self._replace(terms={monomial: c for monomial, c in values if c})

    def lead(self) -> Polynomial:
        """The numerator of the first coefficient."""
        return next(iter(self.terms.values())).numerator

    def written(self, factored: bool = False) -> list[tuple[Exponents, Formula]]:
        writer = RationalWriter(self.ring.field, self.symbols)
        return [(monomial, (writer.factored if factored else writer.expanded)(c)) for monomial, c in self.terms.items()]
