r"""
Certified digits of sums and series.

EXAMPLES::

    sage: from sage_redct import definite_sum
    sage: k = var('k')
    sage: S = definite_sum(harmonic_number(k)/k^2, (k, 1, oo))
    sage: S.n(digits=30)
    2.40411380631918857079947632302
    sage: S.identify()
    2*zeta(3)  (a guess from 120 digits, not proved)
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from flint import acb
from sage.rings.complex_mpfr import ComplexField
from sage.rings.real_mpfr import RealField

from ...answers.summation import answer_for
from ...display.lines import Displayed, Line
from ...enclosures.enclosure import enclosure
from ...enclosures.guessing import guess
from ...errors import InputError, UnsupportedError
from ...formulas.formula import BINDERS, Formula, brief, subformulas
from ...formulas.infinities import require_finite
from ...formulas.sage_bridge import as_formula, to_sage
from ...numerics.balls import to_sage_ball, working_precision
from ...runtime.budget import limits
from ...runtime.calls import integer, public_call

_GUESSING_DIGITS = 120
# A value whose ball holds 0 is pursued this much further before it is left at that.
_ZERO_BITS = 700
_ROUNDING_BITS = 20


def digit_bits(digits: Any) -> int:
    """The precision of Sage's floats with so many digits."""
    count = integer(digits, "digits", 1)
    limits.check("terms", count, "the number of digits")
    return (count + 1) * 33219280949 // 10**10 + 1


def float_bits(prec: Any, digits: Any) -> int:
    """The precision that the arguments of Sage's ``n`` ask for."""
    if prec is not None and digits is not None:
        raise InputError("give either prec or digits")
    bits = digit_bits(digits) if digits is not None else integer(53 if prec is None else prec, "prec", 2)
    limits.check("terms", bits // 4, "the number of digits")
    return bits


def _enclosed(formula: Formula, bits: int) -> acb:
    found = enclosure(formula, bits)
    if found.is_zero() or not found.contains(acb(0)):
        return found
    try:
        claim = answer_for(formula, None).claim
    except UnsupportedError:
        claim = None
    if (
        claim is not None
        and not claim.conditions
        and not any(node.head in BINDERS for node in subformulas(claim.formula))
    ):
        formula = claim.formula
    return enclosure(formula, bits, 2 * bits + _ZERO_BITS)


class Guess(Displayed):
    """
    A formula, ``expression``, that agrees with a value to ``digits`` digits. Nothing more is proved.

    EXAMPLES::

        sage: from sage_redct import definite_sum
        sage: k = var('k')
        sage: found = definite_sum((42*k + 5)*binomial(2*k, k)^3/4096^k, (k, 0, oo)).identify(); found
        16/pi  (a guess from 120 digits, not proved)
        sage: found.expression, found.digits
        (16/pi, 120)
    """

    def __init__(self, expression: Any, digits: int) -> None:
        self.expression, self.digits = expression, digits

    def _symbolic_(self, ring: Any) -> Any:
        return self.expression

    def _lines(self) -> list[Line]:
        return [[as_formula(self.expression), f"  (a guess from {self.digits} digits, not proved)"]]


class Digits:
    """The numerical methods of a sum in which no symbol is left."""

    def _problem_formula(self) -> Formula:
        raise NotImplementedError

    def enclosure(self, digits: Any = 15, *, progress: Any = None, timeout: Any = None) -> Any:
        """
        Return a real or complex ball that provably holds the value.

        Its relative radius is at most ``10^-digits``. If the value cannot be told from 0, that is its absolute radius.

        EXAMPLES::

            sage: from sage_redct import definite_sum
            sage: k = var('k')
            sage: ball = definite_sum(binomial(2*k, k)/(4^k*(k^2 + 1)), (k, 0, oo)).enclosure(20)
            sage: RBF(ball), ball.rad() < 1e-20
            ([1.410032405664161 +/- ...e-16], True)

        TESTS::

            sage: definite_sum(1/k, (k, 1, oo)).enclosure()
            Traceback (most recent call last):
            ...
            DivergentSeriesError: sum(1/k, k, 1, oo) diverges: its terms fall no faster than the harmonic series
        """
        with public_call(progress, timeout):
            bits = digit_bits(digits)
            return to_sage_ball(_enclosed(self._problem_formula(), bits), max(bits + 4, 53))

    def n(
        self, prec: Any = None, digits: Any = None, algorithm: Any = None, *, progress: Any = None, timeout: Any = None
    ) -> Any:
        """
        Return the value as a float, with an error below one unit in its last place.

        INPUT:

        - ``prec`` -- (default: 53) the number of bits
        - ``digits`` -- the number of decimal digits, in place of ``prec``
        - ``algorithm`` -- ignored; Sage's function ``n`` passes it

        For a complex value, that place is the last of the larger part.

        EXAMPLES::

            sage: from sage_redct import definite_sum
            sage: k = var('k')
            sage: definite_sum(sin(k)/k, (k, 1, oo)).n()
            1.07079632679490
            sage: definite_sum((-100)^k/factorial(k), (k, 0, oo)).n(digits=10)
            3.720075976e-44
        """
        with public_call(progress, timeout):
            bits = float_bits(prec, digits)
            formula = self._problem_formula()
            found = _enclosed(formula, bits + _ROUNDING_BITS)
            if found.contains(acb(0)) and not found.is_zero():
                raise UnsupportedError(
                    f"{brief(formula)} cannot be told from 0, so none of its digits is known; enclosure() bounds it"
                )
            if found.imag.is_zero():
                return RealField(bits)(to_sage_ball(found).mid())
            with working_precision(bits + _ROUNDING_BITS):
                parts = [0 if part.contains(0) else to_sage_ball(acb(part)).mid() for part in (found.real, found.imag)]
            return ComplexField(bits)(*parts)

    numerical_approx = n

    def identify(
        self, constants: Any = None, *, digits: Any = _GUESSING_DIGITS, progress: Any = None, timeout: Any = None
    ) -> Guess | None:
        """
        Return a guess at the value from its digits, or ``None``.

        INPUT:

        - ``constants`` -- real numbers, of which with 1 the value is taken to be a rational combination. By default
          classical constants are tried, and products of their powers.
        - ``digits`` -- (default: 120) how many digits the guess must fit

        EXAMPLES::

            sage: from sage_redct import definite_sum
            sage: k = var('k')
            sage: definite_sum(1/(k^2 + 1), (k, 0, oo)).identify([pi*coth(pi)])
            pi*coth(pi)/2 + 1/2  (a guess from 120 digits, not proved)
            sage: definite_sum(1/binomial(2*k, k)^2, (k, 0, oo)).identify() is None
            True
        """
        with public_call(progress, timeout):
            bits = digit_bits(digits)
            basis = real_constants(constants)
            found = guess(_enclosed(self._problem_formula(), bits), basis)
            return None if found is None else Guess(to_sage(found), int(digits))


def real_constants(constants: Any) -> Sequence[Formula] | None:
    """The argument of ``identify``."""
    if constants is None:
        return None
    formulas = [as_formula(own) for own in (constants if isinstance(constants, (list, tuple, set)) else [constants])]
    limits.check("rank", len(formulas), "the number of constants")
    for formula in formulas:
        require_finite(formula)
        if not (found := enclosure(formula, 30)).imag.contains(0) or found.contains(acb(0)):
            raise InputError(f"the constants must be real and not zero, unlike {brief(formula)}")
    return formulas
