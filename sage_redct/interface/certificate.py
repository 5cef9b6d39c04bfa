r"""
Certificates: the ``G`` in ``T(F) = G(k + 1) - G(k)``, kept as the dag that the reduction recorded.

EXAMPLES::

    sage: from sage_redct import creative_telescoping
    sage: n, k = var('n k')
    sage: (T,), (G,) = creative_telescoping(binomial(n, k), k, ['Sn'])
    sage: G.verify(), G.expand(), G.expression()
    (True, k/(k - n - 1), k*binomial(n, k)/(k - n - 1))
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import Any

from sage.structure.sage_object import SageObject

from ..arithmetic.dags import Combination, Leaf, Node, bottom_up, expanded
from ..arithmetic.matrices import Vector, add_multiple
from ..arithmetic.polynomials import Polynomial
from ..formulas.formula import add
from ..formulas.sage_bridge import to_sage
from ..modules.ore_polynomials import OrePolynomial
from ..modules.relations import operator_giving
from ..operators.operator import Operator
from ..summands.summand import Summand
from ..telescoping.evaluation import pieces, telescopes_at_random_point

# Over a common denominator, a sum of more fractions than this is much larger than its terms.
_MOST_DENOMINATORS_TO_COMBINE = 40


class Certificate(SageObject):
    """
    The certificate of one telescoper.

    EXAMPLES::

        sage: from sage_redct import creative_telescoping
        sage: n, k = var('n k')
        sage: creative_telescoping(binomial(n, k), k, ['Sn']).certificates
        [<certificate in k: a dag of ... nodes>]
    """

    def __init__(self, summand: Summand, telescoper: OrePolynomial, root: Node) -> None:
        self._summand, self._telescoper, self._root = summand, telescoper, root

    def _repr_(self) -> str:
        return f"<certificate in {self._summand.module.field.names[self._summand.index]}: a dag of {len(bottom_up(self._root))} nodes>"

    @cached_property
    def _vector(self) -> Vector:
        module = self._summand.module
        return expanded(self._root, module.zero, module.apply)

    def verify(self, exact: bool = True) -> bool:
        """
        Check that the telescoper applied to the summand is ``G(k + 1) - G(k)``.

        INPUT:

        - ``exact`` -- (default: ``True``) if false, check at one random point modulo a prime of 61
          bits, on the dag; that is quick even for a huge certificate

        EXAMPLES::

            sage: from sage_redct import creative_telescoping
            sage: k, x = var('k x')
            sage: G, = creative_telescoping(bessel_J(k, x)^2, k, ['Dx']).certificates
            sage: G.verify(), G.verify(exact=False)
            (True, True)
        """
        module, element = self._summand.module, self._summand.element
        if not exact:
            return telescopes_at_random_point(module, element, self._telescoper, self._root)
        image = module.apply_operator({(0, *monomial): c for monomial, c in self._telescoper.items()}, element)
        return image == add_multiple(module.apply(0, self._vector), -module.field.one, self._vector)

    def expand(self) -> Operator:
        """
        Return the operator ``g`` with ``G = g(F)``, in normal form modulo the annihilator of the summand ``F``.

        EXAMPLES::

            sage: from sage_redct import creative_telescoping
            sage: k = var('k')
            sage: G, = creative_telescoping(fibonacci(k), k, []).certificates
            sage: G.expand()
            Sk
        """
        summand = self._summand
        return Operator(
            summand.module.ring, operator_giving(summand.module, summand.element, self._vector), summand.symbols
        )

    def expression(self) -> Any:
        """
        Return ``G`` as an expression in the functions of the summand.

        EXAMPLES::

            sage: from sage_redct import creative_telescoping
            sage: k, x = var('k x')
            sage: G, = creative_telescoping(bessel_J(k, x)^2, k, ['Dx']).certificates
            sage: G.expression()
            -2*k*bessel_J(k, x)^2/x + bessel_J(k + 1, x)*bessel_J(k, x)
        """
        parts = pieces(self._summand.module, self._root)
        if len(parts) <= _MOST_DENOMINATORS_TO_COMBINE:
            parts = [self._vector]
        return to_sage(add(*map(self._summand.written, parts)))

    def _divisors(self) -> Iterator[Polynomial]:
        """Every polynomial that the dag or the module divides by."""
        for node in bottom_up(self._root):
            if isinstance(node, Combination):
                yield from (divisor for (_, divisor), _ in node.terms)
            elif isinstance(node, Leaf):
                yield from (c.denominator for c in node.vector())
        yield from (c.denominator for matrix in self._summand.module.matrices for row in matrix for c in row)
