"""Proofs and refutations of identities."""

from __future__ import annotations

from typing import Any

from ...formulas.formula import add, free_symbols
from ...formulas.names import variable_name
from ...formulas.sage_bridge import as_formulas
from ...normal_form.reader import with_hidden_arguments
from ...proofs.decision import decide
from ...runtime.calls import public_call
from .verdict import Verdict, verdict_of


def prove(
    left: Any, right: Any, variable: Any, start: Any = 0, *, progress: Any = None, timeout: Any = None
) -> Verdict:
    """
    Prove or refute an identity. When neither can be done, raise an error that says why.

    INPUT:

    - ``left``, ``right`` -- sums, expressions, or sums and products of both
    - ``variable`` -- the index ``n`` of an identity between sequences. For series it may be a continuous
      variable, if their terms vanish to ever higher orders where it is 0.
    - ``start`` -- (default: 0) the identity is claimed for all ``n >= start``. Where the bounds hold another
      symbol, as in a sum from ``m`` to ``n``, it is ``m`` plus an integer, and ``m`` by default.
    - ``progress``, ``timeout`` -- as for :func:`~sage_redct.creative_telescoping`

    OUTPUT: a verdict, which is true or false and prints as its proof. Other symbols are generic.

    EXAMPLES::

        sage: from sage_redct import definite_sum, prove
        sage: n, k, x = var('n k x')
        sage: prove(definite_sum(binomial(n, k), (k, 0, n)), 2^n, n)
        True: L = R for all integers n >= 0.
        L = sum(binomial(n, k), k, 0, n)
          The summand F = binomial(n, k) has (Sn - 2) F = G(k + 1) - G(k), where
            G = k*binomial(n, k)/(k - n - 1)
          Summing, with the terms at the ends of each stretch added directly: (Sn - 2) L = 0 for n >= 0.
        R = 2^n
          It satisfies (Sn - 2) R = 0 for n >= 0.
        Both sides satisfy (Sn - 2) y = 0 for n >= 0, which gives each value but those below.
          L(0) = R(0) = 1

    Nicomachus's theorem, with a product of sums; and Neumann's series::

        sage: bool(prove(definite_sum(k^3, (k, 1, n)), definite_sum(k, (k, 1, n))^2, n))
        True
        sage: bool(prove(bessel_J(0, x)^2 + 2*definite_sum(bessel_J(k, x)^2, (k, 1, oo)), 1, x))
        True
    """
    with public_call(progress, timeout):
        sides = as_formulas([left, right], [variable_name(variable, "the variable")])
        name = variable_name(variable, "the variable", free_symbols(with_hidden_arguments(add(*sides))))
        return verdict_of(decide(sides, name, start))
