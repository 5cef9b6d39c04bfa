"""
What FLINT's integer polynomials lack as polynomials in one of their variables.

A variable is its position in the context. Contexts are lexicographic, and the functions that
divide need ``variable`` to be the first one that occurs in their arguments.
"""

from __future__ import annotations

import random
from collections.abc import Hashable, Iterable, Sequence
from functools import lru_cache
from math import comb
from typing import Any

from flint import fmpz_poly
from flint.utils.flint_exceptions import DomainError

from ..runtime.budget import limits
from .dense import from_dense, only_variable, to_dense
from .factoring import factorisation as factorisation

# An fmpz_mpoly. Its stubs reject the mixed arithmetic with int that FLINT accepts.
Polynomial = Any
# The number of terms above which a Taylor shift pays for the conversion to a dense polynomial and back.
DENSE_SHIFT_ABOVE = 28


def polynomial_key(p: Polynomial) -> Hashable:
    """What stands for a polynomial in a dictionary. Its text must not: python-flint 0.9 leaks memory in each ``str``."""
    return (*p.monoms(), *p.coeffs())


def words(p: Polynomial) -> int:
    """About how many machine words a polynomial takes, judged by three of its coefficients."""
    count = len(p)
    bits = sum(p.coefficient(i).bit_length() for i in (count // 6, count // 2, 5 * count // 6)) // 3 if count else 0
    return count * (1 + int(bits) // 64)


def degree(p: Polynomial, variable: int) -> int:
    """The degree in one variable, which is -1 for zero."""
    return int(p.degrees()[variable])


def coefficients(p: Polynomial, variable: int) -> list[Polynomial]:
    """The coefficients in one variable, from the constant one up."""
    if (length := degree(p, variable) + 1) < 2:
        return [p] * length
    generator = p.context().gen(variable)
    found: list[Polynomial] = []
    pending = [(p, length)]
    while pending:  # halving keeps the cost near linear in the size
        part, count = pending.pop()
        if count == 1:
            found.append(part)
        elif count > 1:
            half = count // 2
            high, low = divmod(part, generator**half if half > 1 else generator)
            pending += [(high, count - half), (low, half)]
    return found


def leading_coefficient(p: Polynomial, variable: int) -> Polynomial:
    return p // p.context().gen(variable) ** degree(p, variable)


def shifted(p: Polynomial, variable: int, step: int) -> Polynomial:
    if not step or p.degrees()[variable] <= 0:
        return p
    if len(p) > DENSE_SHIFT_ABOVE and only_variable([p]) is not None:
        return from_dense(to_dense(p, variable)(fmpz_poly([step, 1])), p.context(), variable)
    return p.compose(*_translation(p.context(), variable, step))


@lru_cache(maxsize=256)
def _translation(context: Any, variable: int, step: int) -> tuple[Polynomial, ...]:
    return tuple(x + step if i == variable else x for i, x in enumerate(context.gens()))


def power(p: Polynomial, exponent: int) -> Polynomial:
    """``p**exponent`` for an exponent that the user chose, within the limits."""
    if p.is_constant():
        limits.check(
            "terms", (abs(int(p.leading_coefficient())).bit_length() - 1) * exponent // 64, "the size of a power"
        )
    elif exponent > 1:
        total = int(p.total_degree()) * exponent
        limits.check("degree", total, "the degree of a power")
        count = sum(1 for d in p.degrees() if d > 0)
        terms = min(comb(total + count, count), comb(len(p) + exponent - 1, exponent))
        bits = (sum(map(abs, p.coeffs())).bit_length() - 1) * exponent
        limits.check("terms", terms * (1 + bits // 64), "the size of a power")
    return p**exponent


def exact_quotient(p: Polynomial, divisor: Polynomial) -> Polynomial | None:
    try:
        return p / divisor
    except DomainError:
        return None


def lcm(polynomials: Iterable[Polynomial]) -> Polynomial:
    """The least common multiple of at least one polynomial, each with a positive leading coefficient."""
    iterator = iter(polynomials)
    multiple = next(iterator)
    for p in iterator:
        if not p.is_one() and p != multiple:
            multiple = multiple * (p / multiple.gcd(p))
    return multiple


def without_content(polynomials: Sequence[Polynomial]) -> tuple[list[Polynomial], Polynomial]:
    """The polynomials, not all zero, over their gcd; and that gcd."""
    sizes = list(map(len, polynomials))
    by_size = sorted(range(len(sizes)), key=sizes.__getitem__)[sizes.count(0) :]
    content = polynomials[by_size[0]].gcd(polynomials[by_size[min(1, len(by_size) - 1)]])
    quotients = list(polynomials)
    for done, i in enumerate(by_size):
        if content.is_one():
            return list(polynomials), content
        quotient = exact_quotient(polynomials[i], content)
        if quotient is None:
            smaller = content.gcd(polynomials[i])
            surplus, content = content / smaller, smaller
            for j in by_size[:done]:
                quotients[j] = quotients[j] * surplus
            quotient = polynomials[i] / content
        quotients[i] = quotient
    return quotients, content


def pseudo_divide(
    dividends: Sequence[Polynomial], divisor: Polynomial, variable: int
) -> tuple[list[Polynomial], list[Polynomial], Polynomial]:
    """``(quotients, remainders, c)`` with ``c*dividend = quotient*divisor + remainder``, ``c`` free of the variable."""
    steps = max(degree(p, variable) for p in dividends) - degree(divisor, variable) + 1
    if steps <= 0:
        return [divisor * 0] * len(dividends), list(dividends), divisor**0
    multiplier = leading_coefficient(divisor, variable) ** steps
    pairs = [divmod(p if multiplier.is_one() else p * multiplier, divisor) for p in dividends]
    return [q for q, _ in pairs], [r for _, r in pairs], multiplier


def inverse_modulo(p: Polynomial, prime: Polynomial, exponent: int, variable: int) -> tuple[Polynomial, Polynomial]:
    """``(inverse, c)`` with ``inverse*p = c`` modulo ``prime**exponent``, ``c`` nonzero and free of the variable."""
    one = p.context().constant(1)
    previous, previous_cofactor, remainder, cofactor = p, one, prime, one * 0
    while degree(remainder, variable) > 0:
        (quotient,), (rest,), multiplier = pseudo_divide([previous], remainder, variable)
        following, _ = without_content([rest, multiplier * previous_cofactor - quotient * cofactor])
        previous, previous_cofactor, (remainder, cofactor) = remainder, cofactor, following
    precisions = []
    while exponent > 1:
        precisions.append(exponent)
        exponent = (exponent + 1) // 2
    for precision in reversed(precisions):  # Newton's iteration
        _, (rest,), multiplier = pseudo_divide([cofactor * (2 * remainder - p * cofactor)], prime**precision, variable)
        (cofactor, remainder), _ = without_content([rest, multiplier * remainder**2])
    return cofactor, remainder


def integer_roots(p: Polynomial, variable: int) -> list[int]:
    """The integers at which the nonzero ``p`` vanishes whatever its other variables are, in increasing order."""
    if degree(p, variable) <= 0:
        return []
    parts, draw = coefficients(p, variable), random.Random(0)
    sample = fmpz_poly()
    while not sample:
        point = [draw.randrange(1 << 10, 1 << 20) for _ in range(p.context().nvars())]
        sample = fmpz_poly([part(*point) for part in parts])
    return sorted(int(root) for root, _ in sample.roots() if not p.subs({variable: root}))
