"""A certificate as the reduction recorded it, and its expansion, which is only made on demand."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

from ..arithmetic.linear.dags import Combination, Leaf, Node, bottom_up, expanded
from ..arithmetic.linear.matrices import Vector
from ..arithmetic.polynomials import Polynomial
from ..formulas.formula import (
    Formula,
    add,
)
from ..modules.ore_polynomials import OrePolynomial
from ..runtime.budget import checkpoint
from ..telescoping.evaluation import pieces, telescopes_at_random_point
from ..telescoping.route import exact_operator
from .summand import Summand

# Over a common denominator, a sum of more fractions than this is much larger than its terms.
_MOST_DENOMINATORS_TO_COMBINE = 40


class CertificateDag:
    """The ``G`` in ``telescoper(summand) = G(k + 1) - G(k)``, or for an integrand ``= dG/dx``."""

    def __init__(self, summand: Summand, telescoper: OrePolynomial, root: Node) -> None:
        self.summand, self.telescoper, self.root = summand, telescoper, root

    @cached_property
    def vector(self) -> Vector:
        module = self.summand.module
        checkpoint("expanding the certificate")
        return expanded(self.root, module.zero, module.apply)

    @cached_property
    def pieces(self) -> list[Vector]:
        checkpoint("collecting the fractions of the certificate")
        return pieces(self.summand.module, self.root)

    def telescopes(self, exact: bool) -> bool:
        module, element = self.summand.module, self.summand.element
        checkpoint("checking the certificate")
        if not exact:
            return telescopes_at_random_point(module, element, self.telescoper, self.root)
        image = module.apply_operator({(0, *monomial): c for monomial, c in self.telescoper.items()}, element)
        rest = (0,) * (len(module.matrices) - 1)
        operator = {(e, *rest): module.field(c) for e, c in exact_operator(module.ring.generators[0]).items()}
        return image == module.apply_operator(operator, self.vector)

    def formula(self) -> Formula:
        terms = []
        for part in [self.vector] if len(self.pieces) <= _MOST_DENOMINATORS_TO_COMBINE else self.pieces:
            checkpoint("writing the certificate")
            terms.append(self.summand.written(part))
        return add(*terms)

    def divisors(self) -> Iterator[Polynomial]:
        """Every polynomial that the dag or the module divides by."""
        for node in bottom_up(self.root):
            if isinstance(node, Combination):
                yield from (divisor for (_, divisor), _ in node.terms)
            elif isinstance(node, Leaf):
                yield from (c.denominator for c in node.vector())
        yield from (c.denominator for matrix in self.summand.module.matrices for row in matrix for c in row)
