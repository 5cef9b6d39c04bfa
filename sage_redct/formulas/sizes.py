"""The limits on numbers and polynomials that would be worked out at once, with no loop to interrupt."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from ..runtime.budget import limits
from .formula import POWER

# Sage works these out at a number, at a cost that grows with it.
_SEQUENCES = {"factorial", "gamma", "beta", "psi", "harmonic_number", "fibonacci", "lucas_number", "catalan_number"}
# Sage multiplies these out when the argument at this position is a number.
_DEGREE_AT = {
    **dict.fromkeys(("legendre_P", "legendre_Q", "gen_legendre_P", "gen_legendre_Q", "jacobi_P", "gegenbauer"), 0),
    **dict.fromkeys(("ultraspherical", "chebyshev_T", "chebyshev_U", "hermite", "laguerre", "gen_laguerre"), 0),
    **dict.fromkeys(("krawtchouk", "meixner", "hahn"), 0),
    "bernoulli_polynomial": 1,
    **dict.fromkeys(("rising_factorial", "falling_factorial", "binomial"), 1),
}
# What a term of a symbolic sum costs, as so many numbers.
_WORDS_OF_A_TERM = 20


def check_product(count: int, largest: int | Fraction, what: str, terms: int = 1) -> None:
    """Limit, in machine words, a product of ``count`` numbers up to ``largest``, in each of so many terms."""
    bits = max(abs(largest.numerator), largest.denominator).bit_length() - 1
    limits.check("terms", terms * count * bits // 64, f"the size of {what}")


def check_q_product(length: int, base: Fraction | None, what: str) -> None:
    """Limit a product of factors ``1 - a*base^j``, which holds the base to a triangular number. ``None`` is no rational base."""
    exponent = length * (length - 1) // 2
    if base is None:
        limits.check("terms", exponent, f"the degree of {what}")
    else:
        check_product(exponent, base, what)


def check_q_binomial(degree: int, has_number_as_base: bool) -> None:
    limits.check("terms", degree, "the degree of a q-binomial")
    if not has_number_as_base:
        limits.check("terms", degree * _WORDS_OF_A_TERM, "the size of a q-binomial that is written out")


def check_evaluation(head: str, arguments: Sequence[Fraction | None]) -> None:
    """Limit a power or a call before Sage sees it. An argument that is no rational number is ``None``."""
    numbers = [argument for argument in arguments if argument is not None]
    if head == POWER and len(numbers) == 2:
        check_product(abs(int(numbers[1])), numbers[0], "a power")
    elif head == "binomial" and len(numbers) == 2:
        top, bottom = numbers
        is_natural = top >= 0 and top.denominator == 1
        check_product(int(min(bottom, top - bottom) if is_natural else bottom), abs(top) + bottom, "a binomial")
    elif head in _SEQUENCES or (head.endswith("_factorial") and arguments[-1] is None):
        limits.check("terms", int(max(map(abs, numbers), default=0)), f"the argument of {head}")
    elif head in _DEGREE_AT and len(arguments) > 1 and (degree := arguments[_DEGREE_AT[head]]) is not None:
        limits.check("terms" if len(numbers) == len(arguments) else "degree", abs(int(degree)), f"the degree of {head}")
