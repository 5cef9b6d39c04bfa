"""A formula that fits the digits of a ball, by lattice reduction. It is a guess, and proves nothing."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import combinations

from flint import acb, arb, fmpz_mat

from ..formulas.formula import ONE, ZERO, Formula, add, call, multiply, number, power
from ..formulas.parser import parse
from ..numerics.values import working_precision
from ..runtime.budget import checkpoint
from .enclosure import enclosure

# No relation over the rationals is known among these.
_TERMS = (
    "1, pi, log(2), pi^2, zeta(3), 1/pi, exp(1), catalan(), euler_gamma, log(3), sqrt(2), sqrt(3), sqrt(5), sqrt(3)*pi, "
    "sqrt(2)*pi, exp(-1), log(2)^2, pi*log(2), pi^3, pi^2*log(2), log(2)^3, pi^4, zeta(5), pi^2*zeta(3), 1/pi^2, log(pi)"
)
_FACTORS = "2, 3, pi, 5, 7, exp(1), gamma(1/4), gamma(1/3), log(2), zeta(3), 1 + sqrt(2), 1 + sqrt(5)"
_MOST_BITS = 2000


@cache
def _parsed(text: str) -> list[Formula]:
    return [call("catalan") if own == "catalan()" else parse(own) for own in text.split(", ")]


def guess(value: acb, constants: Sequence[Formula] | None = None) -> Formula | None:
    """
    A formula whose value lies in the ball and that is much shorter than its digits, or ``None``.

    It is a rational combination of 1 and the real ``constants``. With none given, it combines classical ones, or is
    a product of their powers, or a quadratic irrational.
    """
    parts = [_of_real(part, constants) for part in (value.real, value.imag)]
    if parts[0] is None or parts[1] is None:
        return None
    return parts[0] if parts[1] == ZERO else add(parts[0], multiply(parts[1], call("I")))


def _of_real(x: arb, constants: Sequence[Formula] | None) -> Formula | None:
    if x.contains(0):
        return ZERO
    bits = min(int(x.rel_accuracy_bits()), _MOST_BITS)
    with working_precision(max(bits, 0) + 64):
        for candidate in _candidates(x, constants, bits):
            if enclosure(candidate, bits + 32).overlaps(acb(x)):
                return candidate
    return None


def _candidates(x: arb, constants: Sequence[Formula] | None, bits: int) -> Iterator[Formula]:
    terms = _parsed(_TERMS) if constants is None else list(dict.fromkeys([ONE, *constants]))
    values = {term: enclosure(term, bits + 32).real for term in terms}

    def combined(choices: Iterator[Sequence[Formula]]) -> Iterator[Formula]:
        for chosen in choices:
            if (weights := _weights(x, [values[term] for term in chosen], bits)) is not None:
                yield add(*(multiply(number(c), term) for c, term in zip(weights, chosen) if c))

    yield from combined(combinations(terms, 1))
    if constants is None:
        yield from _products(x, bits)
        if (weights := _weights(x * x, [x, arb(1)], bits)) is not None:
            middle = weights[0] / 2
            root = power(number(middle**2 + weights[1]), number(Fraction(1, 2)))
            yield from (add(number(middle), multiply(number(side), root)) for side in (1, -1))
    yield from combined(combinations(terms, 2))
    yield from combined(terms[:count] for count in range(3, len(terms) + 1))


def _products(x: arb, bits: int) -> Iterator[Formula]:
    bases = _parsed(_FACTORS)
    logarithms = [enclosure(base, bits + 32).real.log() for base in bases]
    for count in (3, 5, 8, len(bases)):
        if (weights := _weights(abs(x).log(), logarithms[:count], bits)) is not None:
            yield multiply(number(1 if x > 0 else -1), *(power(b, number(c)) for b, c in zip(bases, weights) if c))


def _weights(x: arb, basis: list[arb], bits: int) -> list[Fraction] | None:
    """The rationals that combine a basis into ``x``, if chance would give far longer ones."""
    checkpoint()
    values = [x, *basis]
    scale = arb(2) ** (bits - 4) / max(value.abs_upper() for value in values)
    rows = [[int(i == j) for j in range(len(values))] for i in range(len(values))]
    lattice = fmpz_mat([[*row, (value * scale).mid().floor().fmpq().p] for row, value in zip(rows, values)])
    for first, *others, _ in lattice.lll().tolist():
        length = len(values) * max(int(c).bit_length() for c in (first, *others))
        if first and length <= 2 * bits // 3 - 12:
            return [Fraction(-int(c), int(first)) for c in others]
    return None
