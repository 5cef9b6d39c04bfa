"""The Laurent expansion of the certificate of an integrand."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from math import factorial

from ..errors import UnsupportedError
from ..formulas.formula import ZERO, Formula, add, brief, free_symbols, multiply, number, replaced, symbol
from ..numerics.zero_test import is_seen_nonzero
from ..summands.certificate_dag import CertificateDag
from .integral import prepared
from .local.expander import Expander, expanded
from .local.expansion import Expansion, TooFewTermsError
from .parameters import Parameters
from .path import analytic_parts
from .tidy import tidied
from .variables import H, X, filled


def laurent_coefficients(
    dag: CertificateDag, point: Formula, order: int, integers: Sequence[str]
) -> dict[int, Formula]:
    """The coefficients below ``order`` that are not seen to vanish, by exponent."""
    summand = dag.summand
    name, vector = summand.module.field.names[summand.index], dag.vector
    certificate = summand.written(vector)
    parameters = Parameters(free_symbols(add(certificate, point)) - {name}, integers)
    function = prepared(parameters, replaced(certificate, {name: symbol(X)}))
    if all(is_seen_nonzero(replaced(part, {X: point})) for part, _ in analytic_parts(parameters.copy(), function)):
        found = {}
        for k in range(order):
            found[k] = multiply(filled("1/c", c=factorial(k)), replaced(summand.written(vector), {name: point}))
            vector = summand.module.apply(0, vector)
        return {k: c for k, c in found.items() if tidied(parameters, c) != ZERO}
    before = parameters.copy()
    right = left = None
    with suppress(UnsupportedError):
        right, left = (
            expanded(
                parameters,
                replaced(function, {X: filled("a + s*h", a=point, s=side, h=symbol(H))}),
                partial(_terms, order),
            )
            for side in (1, -1)
        )
    if right is not None and left is not None and right.keys() == left.keys() and not parameters.asks_more_than(before):
        gaps = (add(c, multiply(number(k % 2 * 2 - 1), left[k])) for k, c in right.items())
        if all(tidied(parameters, gap) == ZERO for gap in gaps):
            return right
    raise UnsupportedError(f"the certificate is not seen to have a Laurent series at {brief(point)}, a singular point")


def _terms(order: int, expander: Expander, expansion: Expansion) -> dict[int, Formula] | None:
    if expander.is_asymptotic:
        return None
    block = expansion.get(expander.ring.plain)
    if block is None or len(expansion) > 1:
        return None if expansion else {}
    if block.order < order:
        raise TooFewTermsError
    if any(j or e.denominator > 1 for e, j in block.terms):
        return None
    return {int(e): expander.formula(block.terms[e, j]) for e, j in sorted(block.terms) if e < order}
