"""
Certified digits of series, beside mpmath's ``nsum``, which proves nothing, and the growth of the time with the digits.

Both run in this process, and times are CPU times. The check against the known value is not timed.
"""

from __future__ import annotations

import math
import statistics
import time
from collections.abc import Callable
from typing import Any

import mpmath
from mpmath import binomial, factorial, mpf

from sage_redct import definite_sum
from sage_redct.formulas.parser import parse
from sage_redct.formulas.sage_bridge import to_sage

DIGITS = 50
MANY_DIGITS = (1250, 2500, 5000, 10000)

# The term as text and for mpmath, the first index, and the value.
SERIES: list[tuple[str, Callable[[Any], Any], int, str]] = [
    ("1/k^2", lambda k: 1 / k**2, 1, "pi^2/6"),
    ("1/(k^2 + 1)", lambda k: 1 / (k**2 + 1), 0, "(1 + pi*coth(pi))/2"),
    ("1/k^(3/2)", lambda k: k**-1.5, 1, "zeta(3/2)"),
    ("(-1)^k/(2*k + 1)", lambda k: (-1) ** k / (2 * k + 1), 0, "pi/4"),
    ("sin(k)/k", lambda k: mpmath.sin(k) / k, 1, "(pi - 1)/2"),
    ("harmonic_number(k)/k^2", lambda k: mpmath.harmonic(k) / k**2, 1, "2*zeta(3)"),
    ("(-1)^k*harmonic_number(k)/k^2", lambda k: (-1) ** k * mpmath.harmonic(k) / k**2, 1, "-5*zeta(3)/8"),
    ("binomial(2*k, k)^2/(16^k*(k + 1))", lambda k: binomial(2 * k, k) ** 2 / (16**k * (k + 1)), 0, "4/pi"),
    ("(-1)^k*binomial(2*k, k)/4^k", lambda k: (-1) ** k * binomial(2 * k, k) / 4**k, 0, "1/sqrt(2)"),
    ("1/factorial(k)", lambda k: 1 / factorial(k), 0, "exp(1)"),
    ("1/(k*2^k)", lambda k: 1 / (k * 2**k), 1, "log(2)"),
    ("(9/10)^k/k", lambda k: (mpf(9) / 10) ** k / k, 1, "log(10)"),
    ("1/(k^2*binomial(2*k, k))", lambda k: 1 / (k**2 * binomial(2 * k, k)), 1, "pi^2/18"),
    ("(42*k + 5)*binomial(2*k, k)^3/4096^k", lambda k: (42 * k + 5) * binomial(2 * k, k) ** 3 / 4096**k, 0, "16/pi"),
    ("harmonic_number(k)/(k*2^k)", lambda k: mpmath.harmonic(k) / (k * 2**k), 1, "pi^2/12"),
    ("bessel_J(k, 2)^2", lambda k: mpmath.besselj(k, 2) ** 2, 1, "(1 - bessel_J(0, 2)^2)/2"),
    ("legendre_P(k, 1/3)/2^k", lambda k: mpmath.legendre(k, mpf(1) / 3) / 2**k, 0, "sqrt(12/11)"),
]
GEOMETRIC = [
    ("(-1)^(k + 1)/(k^3*binomial(2*k, k))", 1, "2*zeta(3)/5"),
    ("harmonic_number(k)/(k*2^k)", 1, "pi^2/12"),
    ("legendre_P(k, 1/3)/2^k", 0, "sqrt(12/11)"),
]


def timed(call: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    started = time.process_time()
    return call(*arguments), time.process_time() - started


def certified(term: str, first: int, value: str, digits: int) -> float:
    ball, seconds = timed(lambda: definite_sum(term, ("k", first, "oo")).enclosure(digits))
    if not ball.overlaps(definite_sum(value, ("k", 0, 0)).enclosure(digits + 20)):
        raise SystemExit(f"the ball of {term} does not hold {value}")
    return seconds


def beside_nsum() -> None:
    print(f"{DIGITS} digits: {'ours':>37} {'nsum':>9} {'ratio':>7}  right digits of nsum")
    certified("1/k^4", 1, "zeta(4)", DIGITS)
    ratios, where_right = [], []
    for term, function, first, value in SERIES:
        ours = certified(term, first, value, DIGITS)
        with mpmath.workdps(DIGITS):
            found, theirs = timed(mpmath.nsum, function, [first, mpmath.inf])
            error = abs(found / mpf(str(to_sage(parse(value)).n(digits=DIGITS + 5))) - 1)
            right = min(DIGITS, int(-mpmath.log10(error))) if error else DIGITS
        ratios.append(theirs / ours)
        where_right += [theirs / ours] * (right >= DIGITS - 2)
        print(f"{term:38} {1000 * ours:6.1f} ms {1000 * theirs:6.1f} ms {theirs / ours:7.1f}  {right}")
    print(f"geometric mean of the ratios: {statistics.geometric_mean(ratios):.1f}", end="; ")
    print(f"on the {len(where_right)} that nsum gets right: {statistics.geometric_mean(where_right):.1f}")


def growth() -> None:
    print(f"\nseconds for {', '.join(map(str, MANY_DIGITS))} digits, and the exponent of the last doubling")
    for term, first, value in GEOMETRIC:
        certified(term, first, value, 600)  # so that no time below holds the search for the recurrence
        seconds = [certified(term, first, value, digits) for digits in MANY_DIGITS]
        print(f"{term:38}", *(f"{own:6.3f}" for own in seconds), f"{math.log2(seconds[-1] / seconds[-2]):6.2f}")


if __name__ == "__main__":
    beside_nsum()
    growth()
