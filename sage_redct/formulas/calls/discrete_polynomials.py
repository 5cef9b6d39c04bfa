"""The discrete orthogonal polynomials, for a Sage that lacks them: finite sums at natural degrees, else hypergeometric."""

from __future__ import annotations

from typing import Any

import sage.functions.all as sage_functions
from sage.functions.all import binomial, gamma, hypergeometric
from sage.misc.misc_c import prod
from sage.rings.integer_ring import ZZ


def _is_natural(degree: Any) -> bool:
    return not degree.variables() and degree in ZZ and ZZ(degree) >= 0


def _rising(start: Any, count: int) -> Any:
    return prod((start + j for j in range(count)), ZZ(1))


def _choose(top: Any, count: int) -> Any:
    return _rising(top - count + 1, count) / ZZ(count).factorial()


def _krawtchouk(k: Any, x: Any, n: Any, p: Any) -> Any:
    if not _is_natural(k):
        return (-1) ** k * binomial(n, k) * p**k * hypergeometric([-k, -x], [-n], 1 / p)
    k = ZZ(k)
    return sum(_choose(n - x, k - i) * _choose(x, i) * prod([-p] * (k - i) + [1 - p] * i) for i in range(k + 1))


def _meixner(k: Any, x: Any, b: Any, c: Any) -> Any:
    if not _is_natural(k):
        return gamma(b + k) / gamma(b) * hypergeometric([-k, -x], [b], 1 - 1 / c)
    k = ZZ(k)
    return sum(k.binomial(i) * _rising(-x, i) * _rising(x + b, k - i) / c**i for i in range(k + 1))


def _hahn(k: Any, x: Any, a: Any, b: Any, n: Any) -> Any:
    tops, bottoms = [-k, k + a + b + 1, -x], [a + 1, -n]
    if not _is_natural(k):
        return hypergeometric(tops, bottoms, 1)
    return sum(
        prod(_rising(top, i) for top in tops) / prod(_rising(bottom, i) for bottom in (1, *bottoms))
        for i in range(ZZ(k) + 1)
    )


DISCRETE_POLYNOMIALS = {"krawtchouk": _krawtchouk, "meixner": _meixner, "hahn": _hahn}
MISSING_IN_SAGE = {name: own for name, own in DISCRETE_POLYNOMIALS.items() if not hasattr(sage_functions, name)}
