"""
Variables that stand for ``q^k``, where ``k`` is another variable of the same field.

The base is a variable or a rational number above 1, so its powers are all different, and a valuation tells them apart.
A field names such a variable ``q^[k]``. It gets a FLINT context of its own, by which each of its elements finds the
``QPowers`` that say how a shift acts on it.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from typing import Any

from flint import fmpz, fmpz_mpoly_ctx

from ..errors import NotDFiniteError, UnsupportedError
from ..runtime.budget import limits
from .polynomials import Polynomial, coefficients, factorisation, integer_roots

_NAME = re.compile(r"(.+)\^\[(.+)\]")
# By the identity of their context, which they keep alive.
_KNOWN: dict[int, QPowers] = {}


class MixedIndexError(UnsupportedError, NotDFiniteError):
    """An integer variable stands both in an exponent of the base and outside one. Such a term is not D-finite."""


def power_name(base: str, exponent: str) -> str:
    return f"{base}^[{exponent}]"


def q_powers_of(p: Polynomial) -> QPowers | None:
    return _KNOWN.get(id(p.context())) if _KNOWN else None


def q_powers_named(names: Sequence[str]) -> QPowers | None:
    """The powers among the variables of a field, if there are any."""
    matches = {i: match for i, name in enumerate(names) if name[-1:] == "]" and (match := _NAME.fullmatch(name))}
    if not matches:
        return None
    (base,) = {match[1] for match in matches.values()}
    powers = {names.index(match[2]): i for i, match in matches.items()}
    own = names.index(base) if base in names else Fraction(base)
    label = f"q{own}" if isinstance(own, int) else f"n{own.numerator}d{own.denominator}"
    label += "".join(f"k{k}y{y}" for k, y in powers.items())
    context = fmpz_mpoly_ctx.get((label + "v", len(names)), "lex")
    if id(context) not in _KNOWN:
        _KNOWN[id(context)] = QPowers(context, own, powers)
    return _KNOWN[id(context)]


class QPowers:
    """The base is ``above/below``. ``variable`` is its position, unless it is a number; ``powers[k]`` is that of ``q^k``."""

    def __init__(self, context: Any, base: int | Fraction, powers: dict[int, int]) -> None:
        self.context, self.powers = context, powers
        self.exponents = {y: k for k, y in powers.items()}
        self.variable = base if isinstance(base, int) else None
        self.above = context.gen(base) if isinstance(base, int) else context.constant(base.numerator)
        self.below = context.constant(base.denominator)
        primes: list[tuple[Any, int]] = [(0, 1)] if isinstance(base, int) else fmpz(base.numerator).factor()
        self._prime, self._unit = min(primes, key=lambda pair: pair[1])

    def valuation(self, p: Polynomial) -> Fraction:
        """Of a nonzero polynomial. It is additive, and 1 for the base."""
        if self.variable is not None:
            return Fraction(int(p.term_content().degrees()[self.variable]))
        content = p.content()
        return Fraction(_multiplicity(content, self._prime), int(self._unit))

    def power(self, exponent: int) -> tuple[Polynomial, Polynomial]:
        """As a numerator and a denominator."""
        above, below = self.above ** abs(exponent), self.below ** abs(exponent)
        return (above, below) if exponent >= 0 else (below, above)

    def logarithm(self, numerator: Polynomial, denominator: Polynomial) -> int | None:
        """The integer power of the base that a quotient is, if any."""
        if not numerator or len(numerator) != len(denominator):
            return None
        exponent = self.valuation(numerator) - self.valuation(denominator)
        if exponent.denominator > 1:
            return None
        above, below = self.power(int(exponent))
        return int(exponent) if numerator * below == denominator * above else None

    def dilated(self, p: Polynomial, variable: int, step: int) -> tuple[Polynomial, Polynomial]:
        """``p`` with a variable times ``q^step``, as a numerator and a denominator."""
        top = int(p.degrees()[variable])
        if top <= 0 or not step:
            return p, p**0
        (above, below), images = self.power(step), list(self.context.gens())
        if below.is_one():
            images[variable] *= above
            return p.compose(*images), below
        return _homogenised(p, variable, images[variable] * above, below), below**top

    def at(self, p: Polynomial, variable: int, value: int) -> tuple[Polynomial, Polynomial]:
        """``p`` at an integer value of an exponent, as a numerator and a denominator."""
        y = self.powers[variable]
        numerator, denominator = self.dilated(p, y, value)
        return numerator.subs({y: 1, variable: value}), denominator

    def is_in(self, p: Polynomial, variable: int) -> bool:
        """Whether the power with this exponent occurs."""
        return variable in self.powers and p.degrees()[self.powers[variable]] > 0

    def roots(self, p: Polynomial, variable: int) -> list[int]:
        """The integers ``j`` for which the nonzero ``p`` vanishes at ``variable = q^j``, in increasing order."""
        # Two terms must have the same valuation there.
        levels = [(j, self.valuation(c)) for j, c in enumerate(coefficients(p, variable)) if c]
        candidates = {(v - w) / (j - i) for (i, v), (j, w) in combinations(levels, 2)}
        whole = (int(j) for j in candidates if j.denominator == 1 and _is_least_twice(levels, int(j)))
        return sorted(j for j in whole if not self.dilated(p, variable, j)[0].subs({variable: 1}))

    def integer_roots(self, p: Polynomial, variable: int) -> list[int]:
        """The integer values of an exponent at which the nonzero ``p`` vanishes, whatever its other variables are."""
        if p.degrees()[variable] <= 0:
            return self.roots(p, self.powers[variable])
        found: set[int] = set()
        for factor, _ in factorisation(p)[1]:
            if not self.is_in(factor, variable):
                found.update(integer_roots(factor, variable))
            elif factor.degrees()[variable] <= 0:
                found.update(self.roots(factor, self.powers[variable]))
            else:
                found.update(self._mixed_roots(factor, variable))
        return sorted(found)

    def _mixed_roots(self, p: Polynomial, variable: int) -> list[int]:
        """Away from the roots of their lowest coefficients in the base, the terms have the valuations that they seem to have."""
        if self.variable is None:
            return [j for j in self._before_the_growth(p, variable) if not self.at(p, variable, j)[0]]
        parts = [(j, c) for j, c in enumerate(coefficients(p, self.powers[variable])) if c]
        lowest = (next(filter(None, coefficients(c, self.variable))) for _, c in parts)
        candidates = {root for c in lowest for root in integer_roots(c, variable)}
        levels = [(j, self.valuation(c)) for j, c in parts]
        candidates |= {int((v - w) / (j - i)) for (i, v), (j, w) in combinations(levels, 2)}
        return [j for j in candidates if not self.at(p, variable, j)[0]]

    def _before_the_growth(self, p: Polynomial, variable: int) -> set[int]:
        """Beyond these exponents an extreme power of a number outweighs the rest, as its coefficient is at least 1."""
        y, base = self.powers[variable], Fraction(*(int(own.leading_coefficient()) for own in (self.above, self.below)))
        for other in set(range(self.context.nvars())) - {variable, y}:
            p = min(filter(None, coefficients(p, other)), key=len)
        parts = list(filter(None, coefficients(p, y)))
        size, top, bound = sum(abs(int(c)) for c in p.coeffs()), int(p.degrees()[variable]), 1
        while base**bound <= size * bound**top or Fraction(bound + 1, bound) ** top > base:
            limits.check("degree", bound := 2 * bound, "the number of exponents to try for a root")
        return {*range(-bound, bound), *integer_roots(parts[0], variable), *integer_roots(parts[-1], variable)}


def sequence_roots(p: Polynomial, variable: int) -> list[int]:
    """As ``integer_roots``, in any field."""
    q = q_powers_of(p)
    return q.integer_roots(p, variable) if q and q.is_in(p, variable) else integer_roots(p, variable)


def _multiplicity(number: Any, prime: Any) -> int:
    if number % prime:
        return 0
    count = 2 * _multiplicity(number, prime * prime)
    return count + (number // prime**count % prime == 0)


def _is_least_twice(levels: list[tuple[int, Fraction]], exponent: int) -> bool:
    first, second, *_ = sorted(v + j * exponent for j, v in levels)
    return first == second


def _homogenised(p: Polynomial, variable: int, above: Polynomial, below: Polynomial) -> Polynomial:
    """``p(above/below)*below^degree``."""
    parts = coefficients(p, variable)

    def between(low: int, high: int) -> Polynomial:
        if high - low == 1:
            return parts[low]
        middle = (low + high) // 2
        return between(low, middle) * below ** (high - middle) + between(middle, high) * above ** (middle - low)

    return between(0, len(parts))
