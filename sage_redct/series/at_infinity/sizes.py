"""Expansions with symbolic coefficients, in which classical functions and inner sums are known by their size."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from flint import acb_poly, arb, fmpq, fmpq_mpoly_ctx
from sage.functions.all import exp, sqrt
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from ...formulas.formula import BINDERS, INFINITY, SUM, Formula, add, free_symbols, negative, number, replaced
from ...formulas.sage_bridge import fraction, to_sage
from ...functions.table import FUNCTIONS
from ...numerics.values import working_precision
from ..signs import SR_ONE, SR_ZERO, constant_ball, from_fraction, is_constant, is_zero, modulus_signs, whole
from .antidifference import antidifference
from .expander import Expander
from .parts import Expansion, NoExpansionError, Scale
from .recurrent import term_recurrence
from .shapes import filled
from .symbolic import UNKNOWN, Expressions

# For a large order these are a constant that is not zero, times the product, times 1 + O(1/n).
_SECOND_KIND = {
    **dict.fromkeys(("bessel_Y", "bessel_K", "hankel1", "hankel2"), "gamma(n)*(x/2)^(-n)"),
    **dict.fromkeys(("spherical_bessel_Y", "spherical_hankel1", "spherical_hankel2"), "gamma(n + 1/2)*(x/2)^(-n)"),
    "gamma_inc": "gamma(n)",
}
_CYLINDRICAL = {"bessel_J", "bessel_I", "bessel_Y", "bessel_K", "hankel1", "hankel2", "struve_H", "struve_L"}
# The values of a polynomial at 1 and at -1.
_AT_THE_ENDS = {
    "legendre_P": ("1", "(-1)^n"),
    "gegenbauer": ("rising_factorial(2*a, n)/gamma(n + 1)", "(-1)^n*rising_factorial(2*a, n)/gamma(n + 1)"),
    "jacobi_P": ("rising_factorial(a + 1, n)/gamma(n + 1)", "(-1)^n*rising_factorial(b + 1, n)/gamma(n + 1)"),
}
_TWO_RATES = {*_AT_THE_ENDS, "chebyshev_U", "legendre_Q", "_ferrers_P", "_ferrers_Q"}


def value_at_an_end(formula: Formula) -> Formula | None:
    """A polynomial of Jacobi's family at 1 or -1, as a product."""
    if formula.head not in _AT_THE_ENDS or free_symbols(formula.args[-1]):
        return None
    end = whole(to_sage(formula.args[-1]))
    if end not in (1, -1):
        return None
    return filled(_AT_THE_ENDS[formula.head][end == -1], **dict(zip("nab", formula.args[:-1])))


class SymbolicExpander(Expander):
    """The expansions hold where the ``inner_series`` converge."""

    ring: Expressions

    def __init__(self, index: str, length: int) -> None:
        super().__init__(Expressions(length), index)
        self.inner_series: list[Formula] = []
        # Whether some factor is known so roughly that a longer expansion tells no more.
        self.is_rough = False

    def exactly(self, formula: Formula) -> Expansion:
        return self.expand(formula)

    def fitted(self, formula: Formula, rest: Expansion) -> Any:
        return self.ring.unknown(formula)

    def indefinite_sum(self, formula: Formula, difference: Expansion) -> Expansion:
        is_tail = formula.head == SUM and formula.args[3] == INFINITY
        if is_tail or (formula.head == SUM and formula.args[2] == negative(INFINITY)):
            summand, index, *bounds = formula.args
            self.inner_series.append(
                Formula(SUM, (summand, index, *(replaced(b, {self.index: number(0)}) for b in bounds)))
            )
        found = []
        for part in difference:
            if part.scale.speed() in ({0}, {-1}) and is_constant(part.scale.exponent):
                found.append(antidifference(self.arithmetic, [part]))
            else:  # at most k terms, the largest of which is at one end
                self.is_rough = True
                found.append(self.arithmetic.bound(part.scale._replace(logs=max(part.scale.logs, 0) + 1).lowered(-1)))
                found.append([] if is_tail else self.arithmetic.bound(Scale()))
        return self.arithmetic.added(*found)

    def bounded(self, formula: Formula) -> Expansion:
        self.is_rough = True
        head, args = formula
        if head == "hypergeometric":
            found = self._of_large_lower_parameters(formula)
        elif head == "hypergeometric_U" and not self.moves(add(args[0], args[2])) and self.sign(args[1]) > 0:
            found = self._at_most(filled("gamma(b)*x^(-b)", b=args[1], x=args[2]), UNKNOWN)
        elif head in BINDERS or any(map(self.moves, args[1:])):
            found = None
        else:
            found = (self._of_large_degree if self.sign(args[0]) > 0 else self._of_negative_order)(formula)
        if found is not None:
            return found
        known = self._from_table(formula)
        if known is not None and known[0].scale.order < 0:  # its recurrence has larger solutions
            return known
        try:
            return self._from_recurrence(formula)
        except NoExpansionError:
            if known is None:
                raise
            return known

    def _at_most(self, product: Formula, exponent: Any = SR_ZERO) -> Expansion:
        return self.arithmetic.multiplied(self.expand(product), self.arithmetic.bound(Scale(exponent=exponent)))

    def _of_large_lower_parameters(self, formula: Formula) -> Expansion | None:
        """An entire series is bounded if each upper parameter that grows has a lower one that grows as fast."""
        upper, lower, x = formula.args
        above, below = (sorted((self.line(own)[0] for own in listed.args), reverse=True) for listed in (upper, lower))
        if self.moves(x) or len(above) > len(below) or min([*above, *below], default=0) < 0:
            return None
        return self.arithmetic.bound(Scale()) if all(a <= b for a, b in zip(above, below)) else None

    def _of_negative_order(self, formula: Formula) -> Expansion | None:
        """By the reflection formulas these are at most as large as a function of the second kind."""
        head, args = formula
        if head == "exp_integral_e":
            return self.expand(filled("x^(p - 1)*gamma_inc(1 - p, x)", p=args[0], x=args[1]))
        if head in _CYLINDRICAL:
            return self._at_most(filled("gamma(-n)*(x/2)^n", n=args[0], x=args[1]))
        return None

    def _leading(self, key: Any, scale: Scale) -> Expansion:
        """A scale times ``1 + O(1/k)`` and a constant that is not zero."""
        series = self.ring.polynomial([exp(self.ring.unknown(key))])
        return self.arithmetic.part(scale, series, 1, arb(1))

    def _of_large_degree(self, formula: Formula) -> Expansion | None:
        (head, args), arithmetic = formula, self.arithmetic
        slope = self.line(args[0])[0]
        if head in _SECOND_KIND:
            product = self.expand(filled(_SECOND_KIND[head], n=args[0], x=args[1]))
            return arithmetic.multiplied(product, self._leading(formula, Scale()))
        if head == "exp_integral_e":
            return arithmetic.bound(Scale(exponent=UNKNOWN))
        if len(args) < 2 or not self.is_integer(args[0]):
            return None
        if head == "gen_laguerre":
            return arithmetic.bound(Scale(exponent=UNKNOWN))
        if head == "hermite":
            return arithmetic.bound(Scale(slope / 2, from_fraction(2 * slope) ** from_fraction(slope / 2), UNKNOWN))
        if (at_an_end := value_at_an_end(formula)) is not None:
            return self.expand(at_an_end)
        return self._of_two_rates(formula, int(slope)) if head in _TWO_RATES else None

    def _of_two_rates(self, formula: Formula, slope: int) -> Expansion:
        """Darboux's method, on generating functions whose singularities are the roots of ``1 - 2*x*t + t^2``."""
        head, x = formula.head, to_sage(formula.args[-1])
        rates = [(x + side * sqrt(x**2 - 1)) ** slope for side in (1, -1)]
        if not is_constant(x) or is_zero(x**2 - 1) is not False:
            exponent = {"legendre_P": SR_ZERO, "chebyshev_U": SR_ONE}.get(head, UNKNOWN)  # up to the ends
            return self.arithmetic.added(*(self.arithmetic.bound(Scale(rate=r, exponent=exponent)) for r in rates))
        exponent, is_sharp = from_fraction(Fraction(-1, 2)), head in ("legendre_P", "jacobi_P")
        if head == "gegenbauer":
            exponent = to_sage(formula.args[1]) - 1
            is_sharp = fraction(exponent) is not None and (whole(exponent) or 0) >= 0
        elif not is_sharp:
            exponent = UNKNOWN
        # Off the interval only the larger rate is seen.
        scales = [Scale(rate=rate.expand(), exponent=exponent) for rate in rates if modulus_signs(rate) != {-1}]
        found = (
            self._leading((formula, i), own) if is_sharp else self.arithmetic.bound(own) for i, own in enumerate(scales)
        )
        return self.arithmetic.added(*found)

    def _from_table(self, formula: Formula) -> Expansion | None:
        """The power of the factorial that bounds a function."""
        function = FUNCTIONS.get((formula.head, len(formula.args)))
        if function is None:
            return None
        moving = [(name, arg) for name, arg in zip(function.parameters, formula.args) if self.moves(arg)]
        if len(moving) != 1 or (growth := function.growth.get(moving[0][0])) is None:
            return None
        slope = self.line(moving[0][1])[0]
        order = growth.up if slope > 0 else growth.down
        return None if order is None else self.arithmetic.bound(Scale(order * abs(slope), UNKNOWN, UNKNOWN))

    def _from_recurrence(self, formula: Formula) -> Expansion:
        """Perron's bound: no solution outgrows the roots of the characteristic polynomial."""
        recurrence = term_recurrence(formula, self.index)
        if not any(recurrence.coefficients[:-1]):
            return []
        self.ring.power(recurrence.coefficients[-1][-1], -SR_ONE)  # notes that it must not vanish
        scales = (Scale(recurrence.order(), rate, UNKNOWN) for rate in _roots(recurrence.characteristic()))
        return self.arithmetic.added(*map(self.arithmetic.bound, scales))


def _roots(coefficients: list[Any]) -> list[Any]:
    """The roots other than 0, or numbers that are at least as large, or ``UNKNOWN``."""
    while coefficients[0].is_trivial_zero():
        coefficients = coefficients[1:]
    if len(coefficients) == 2:
        return [-coefficients[0] / coefficients[1]]
    symbols = sorted({str(symbol) for c in coefficients for symbol in c.variables()})
    ring = PolynomialRing(QQ, len(symbols) + 1, [*symbols, str(UNKNOWN)])
    try:
        polynomial = ring(SR(sum(c * UNKNOWN**i for i, c in enumerate(coefficients))).expand())
        listed = [[SR(c) for c in SR(piece).expand().list(UNKNOWN)] for piece in _irreducible_factors(polynomial)]
    except (TypeError, ValueError, NotImplementedError):
        listed = [coefficients]
    return [root for piece in listed for root in _roots_of_factor(piece)]


def _irreducible_factors(polynomial: Any) -> list[Any]:
    """By FLINT, since Sage's own factoring needs the main thread."""
    ring = polynomial.parent()
    terms = {tuple(powers): fmpq(int(c.numerator()), int(c.denominator())) for powers, c in polynomial.dict().items()}
    _, pieces = fmpq_mpoly_ctx.get(("x", ring.ngens())).from_dict(terms).factor()
    return [
        ring({tuple(map(int, powers)): QQ((int(c.p), int(c.q))) for powers, c in piece.to_dict().items()})
        for piece, _ in pieces
    ]


def _roots_of_factor(coefficients: list[Any]) -> list[Any]:
    if len(coefficients) < 3:
        return [-coefficients[0] / c for c in coefficients[1:]]
    if len(coefficients) == 3:
        c, b, a = coefficients
        return [(-b + side * sqrt((b**2 - 4 * a * c).expand())) / (2 * a) for side in (1, -1)]
    if not all(map(is_constant, coefficients)):
        return [UNKNOWN]
    try:
        with working_precision(128):
            roots = acb_poly([constant_ball(c, 128) for c in coefficients]).roots(tol=1e-12)
            largest = max((root.abs_upper() * 10**9).ceil().upper().ceil().unique_fmpz() for root in roots)
    except ValueError:
        return [UNKNOWN]
    return [from_fraction(Fraction(int(largest), 10**9))]
