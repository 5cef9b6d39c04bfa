"""Monomials in the generators of an algebra, as tuples of exponents, in the grevlex order."""

from __future__ import annotations

from collections.abc import Sequence

Exponents = tuple[int, ...]


def grevlex(monomial: Exponents) -> tuple[int, Exponents]:
    """The sort key, with the first generator as the largest."""
    return sum(monomial), tuple(-exponent for exponent in reversed(monomial))


def divides(divisor: Exponents, monomial: Exponents) -> bool:
    return all(a <= b for a, b in zip(divisor, monomial))


def raised(monomial: Exponents, position: int, step: int = 1) -> Exponents:
    return (*monomial[:position], monomial[position] + step, *monomial[position + 1 :])


def monomial_text(monomial: Exponents, names: Sequence[str]) -> str:
    return "*".join(name if e == 1 else f"{name}^{e}" for name, e in zip(names, monomial) if e) or "1"
