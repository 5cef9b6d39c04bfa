"""
The power series in the formal solutions of a recurrence.

A series is a list of the coefficients of ``n^(-k/ramification)``. They are elements of a number field or balls: nothing
here asks whether one is zero.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from math import comb, lcm
from typing import Any, NamedTuple

from ..runtime.budget import checkpoint

Series = list[Any]
Scalars = Callable[[Any], Any]


class Scale(NamedTuple):
    """``factorial(n)^slope*rate^n*exp(sum(c*n^e for e, c in exponential))*n^exponent``, for falling ``e`` between 1 and 0."""

    slope: Fraction
    rate: Any
    exponential: tuple[tuple[Fraction, Any], ...]
    exponent: Any

    @property
    def ramification(self) -> int:
        return lcm(self.slope.denominator, *(e.denominator for e, _ in self.exponential))

    def mapped(self, image: Scalars) -> Scale:
        exponential = tuple((e, image(c)) for e, c in self.exponential)
        return Scale(self.slope, image(self.rate), exponential, image(self.exponent))


def product(left: Series, right: Series, length: int, zero: Any) -> Series:
    return [sum((a * b for a, b in zip(left, right[m::-1])), zero) for m in range(length)]


def exponential_of(series: Series, scalar: Scalars) -> Series:
    """For a series with no constant term."""
    weighted, found, zero = [c * k for k, c in enumerate(series)][1:], [scalar(1)], scalar(0)
    for m in range(1, len(series)):
        found.append(sum((a * b for a, b in zip(weighted, reversed(found))), zero) / m)
    return found


def _logarithm(step: int, ramification: int, length: int, scalar: Scalars) -> Series:
    """``log(1 + step/n)``"""
    found = [scalar(0)] * length
    for j, k in enumerate(range(ramification, length, ramification), 1):
        found[k] = scalar(Fraction(-((-step) ** j), j))
    return found


def _ratio(scale: Scale, step: int, length: int, scalar: Scalars) -> Series:
    """``scale(n + step)/scale(n)``, without its leading term ``(rate*n^slope)^step``."""
    q = scale.ramification
    logarithm = [c * scale.exponent for c in _logarithm(step, q, length, scalar)]
    for j, k in enumerate(range(q, length, q) if scale.slope else (), 1):
        logarithm[k] -= scalar(scale.slope * sum((-i) ** j for i in range(1, step + 1)) / j)
    for e, c in scale.exponential:
        binomial = Fraction(1)
        for j, k in enumerate(range(int(q * (1 - e)), length, q), 1):
            binomial *= (e - j + 1) * step / j
            logarithm[k] += c * scalar(binomial)
    return exponential_of(logarithm, scalar)


def height(polynomials: Sequence[Sequence[Any]], slope: Fraction) -> Fraction:
    """The power of ``n`` in the largest term of a recurrence, on a solution with this slope."""
    return max(len(p) - 1 + slope * i for i, p in enumerate(polynomials) if len(p))


def twisted(polynomials: Sequence[Sequence[Any]], scale: Scale, length: int, scalar: Scalars) -> list[Series]:
    """``polynomials[i](n)*scale(n + i)/scale(n)/n^height``, for each ``i``."""
    q, top, found, rate_power = scale.ramification, height(polynomials, scale.slope), [], scalar(1)
    for i, p in enumerate(polynomials):
        own, ratio = [scalar(0)] * length, _ratio(scale, i, length, scalar)
        for degree, c in enumerate(p):
            offset, c = int(q * (top - degree - scale.slope * i)), c * rate_power
            own[offset:] = [a + c * b for a, b in zip(own[offset:], ratio)]
        found.append(own)
        rate_power = rate_power * scale.rate
    return found


class Frobenius(NamedTuple):
    """
    What is decided exactly before a series is worked out.

    The recurrence takes ``scale*n^(-k/q)`` to ``scale*n^(height - (k + valuation)/q)`` times the indicial polynomial, for
    the ramification ``q``. ``multiplicities[k]`` is that of its root there. The solution starts with ``log(n)^logarithms``.
    """

    valuation: int
    multiplicities: Mapping[int, int]
    logarithms: int


def corrections(
    polynomials: Sequence[Sequence[Any]], scale: Scale, frobenius: Frobenius, count: int, scalar: Scalars
) -> list[list[Any]]:
    """The first coefficients of a solution's series, each a polynomial in ``log(n)`` from its constant term up."""
    q, (valuation, multiplicities, logarithms), zero = scale.ramification, frobenius, scalar(0)
    deepest = logarithms + sum(m for k, m in multiplicities.items() if 0 < k < count)
    # By the residue of k, the power of log(1 + i/n) and i: the terms of the recurrence on scale*n^(-k/q).
    images = [
        _with_logarithms(polynomials, scale, residue, deepest, valuation + count - residue, scalar)
        for residue in range(min(q, count))
    ]
    residual, found, degree = [[zero] * count for _ in range(deepest + 1)], [], logarithms
    for k in range(count):
        checkpoint()
        image = [[sum(column, zero) for column in zip(*(g[valuation:] for g in terms))] for terms in images[k % q]]
        if k:
            m = multiplicities.get(k, 0)
            own = _solved([series[0] for series in image], [row[k] for row in residual[: degree + 1]], m, zero)
            degree += m
        else:
            own = [zero] * logarithms + [scalar(1)]
        found.append(own)
        for j, c in enumerate(own):
            for taken in range(j + 1):
                row, weight = residual[j - taken], c * comb(j, taken)
                row[k:] = [a + weight * b for a, b in zip(row[k:], image[taken])]
        for terms in images[k % q]:
            for i, g in enumerate(terms):  # divide by 1 + i/n
                del g[max(valuation + count - k - q, 0) :]
                for position in range(q, len(g)) if i else ():
                    g[position] = g[position] - g[position - q] * i
    return found


def _with_logarithms(
    polynomials: Sequence[Sequence[Any]], scale: Scale, k: int, deepest: int, length: int, scalar: Scalars
) -> list[list[Series]]:
    q = scale.ramification
    found = [twisted(polynomials, scale._replace(exponent=scale.exponent - scalar(Fraction(k, q))), length, scalar)]
    for _ in range(deepest):
        found.append([product(g, _logarithm(i, q, length, scalar), length, scalar(0)) for i, g in enumerate(found[-1])])
    return found


def _solved(derivatives: list[Any], residual: list[Any], multiplicity: int, zero: Any) -> list[Any]:
    """The polynomial in ``log(n)`` that cancels a residual, by the derivatives of the indicial polynomial."""
    own = [zero] * (len(residual) + multiplicity)
    for d in reversed(range(len(residual))):
        known = (own[j] * derivatives[j - d] * comb(j, d) for j in range(d + multiplicity + 1, len(own)))
        own[d + multiplicity] = -sum(known, residual[d]) / (derivatives[multiplicity] * comb(d + multiplicity, d))
    return own
