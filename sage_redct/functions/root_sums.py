"""``root_power_sum(n, c0, ..., cd)``, the sum of ``r^n`` over the roots of ``c0*r^d + ... + cd``."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import cache
from math import factorial, prod

from ..runtime.budget import limits
from .rules import Anchor, SpecialFunction


def _partitions(n: int, largest: int) -> Iterator[tuple[int, ...]]:
    if not n:
        yield ()
    for part in range(1, min(n, largest) + 1):
        yield from ((part, *rest) for rest in _partitions(n - part, part))


def _first_sum(n: int) -> str:
    """A power sum below the degree, by the formula of Girard and Waring."""
    terms = []
    for parts in _partitions(n, n):
        weight = n * factorial(len(parts) - 1) // prod(map(factorial, Counter(parts).values()))
        terms.append("*".join([str(weight), *(f"(-c{i}/c0)" for i in parts)]))
    return " + ".join(terms)


@cache
def root_power_sum(degree: int) -> SpecialFunction:
    limits.check("rank", 4 * degree, "four times the degree of a polynomial whose roots are summed over")
    names = [f"c{i}" for i in range(degree + 1)]
    relation = " + ".join(f"{c}*Sn^{degree - i}" for i, c in enumerate(names))
    first = [str(degree), *(_first_sum(n) for n in range(1, degree))]
    return SpecialFunction("root_power_sum", ["n", *names], [relation], anchors=[Anchor({"n": "0"}, first)])
