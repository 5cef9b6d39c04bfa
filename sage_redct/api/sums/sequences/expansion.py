"""The outcome of ``asymptotics``."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from flint import acb, arb
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from ....asymptotics.expansion import Written
from ....display.lines import EQUALS, Displayed, Line, Math
from ....enclosures.guessing import guess
from ....errors import UnsupportedError
from ....formal_solutions.recurrences import algebraic_ball, rational_ball
from ....formulas.formula import ZERO, Formula, add, call, multiply, number, power, symbol
from ....formulas.sage_bridge import to_sage
from ....numerics.balls import to_sage_ball, working_precision
from ....numerics.threads import require_main_thread
from ....runtime.calls import integer, public_call
from ..digits import Guess, real_constants

_ROOT_BITS = 60
_ABOUT = Math(" ~ ", r"\approx")


class Expansion(Displayed):
    """
    An asymptotic expansion of a sum.

    - ``expression`` -- the terms, with a float for each constant that is not known exactly
    - ``error`` -- the sum is ``expression + O(error)``
    - ``constants`` -- the balls of the constants, those of the largest terms first; estimates unless ``is_proved``
    - ``is_proved`` -- false if a term was left out because its constant seems to be zero; printing names it

    EXAMPLES::

        sage: from sage_redct import definite_sum
        sage: n, k = var('n k')
        sage: franel = definite_sum(binomial(n, k)^3, (k, 0, n)).asymptotics(n, order=2, digits=10); franel
        S = C*8^n*(1 - 1/(3*n))/n + O(8^n/n^3)
        C = [0.36755259694... +/- ...]
        sage: franel.is_proved, franel.constants[0].overlaps(RBF(2/(sqrt(3)*pi)))
        (True, True)
    """

    def __init__(
        self,
        problem: Formula,
        variable: str,
        formula: Formula,
        error: Formula,
        constants: Sequence[tuple[str | None, Any]],
        roots: Mapping[str, tuple[Sequence[int], int]],
        doubts: Sequence[Formula],
    ) -> None:
        """``constants`` are Sage balls, named unless exact. A root has its polynomial and its place among Sage's roots."""
        self._problem, self._name, self._formula, self._error = problem, variable, formula, error
        self._constants, self._roots, self._doubts = list(constants), dict(roots), list(doubts)
        self.variable, self.constants, self.is_proved = SR.symbol(variable), [own for _, own in constants], not doubts
        self._numbers = {name: _roots(polynomial)[place] for name, (polynomial, place) in roots.items()}
        values = {name: AA(x) if x.imag().is_zero() else x for name, x in self._numbers.items()}
        values |= {name: own.mid() for name, own in constants if name is not None}
        self.expression, self.error = (
            to_sage(own).subs({SR.symbol(name): SR(x) for name, x in values.items()}) for own in (formula, error)
        )

    def _symbolic_(self, ring: Any) -> Any:
        return self.expression

    def _lines(self) -> list[Line]:
        total = self._formula if self._error == ZERO else add(self._formula, call("O", self._error))
        large = ["  for large ", self.variable] * (self._error == ZERO)
        lines: list[Line] = [[Math("S", "S"), EQUALS, total, *large]]
        lines += [[symbol(name), EQUALS, own] for name, own in self._constants if name is not None]
        for name, (coefficients, _) in self._roots.items():
            root = symbol(name)
            terms = [multiply(number(c), *[power(root, i)] * bool(i)) for i, c in enumerate(coefficients) if c]
            lines.append([root, _ABOUT, self._numbers[name].n(), " is a root of ", add(*reversed(terms))])
        for term in self._doubts:
            lines.append(["not proved: the constant of ", term, " seems to be 0, and is taken as 0"])
        if self._doubts and any(name is not None for name, _ in self._constants):
            lines.append(["the balls above are only estimates"])
        return lines

    def identify(self, constants: Any = None, *, progress: Any = None, timeout: Any = None) -> Any:
        """
        Return a guess for the constant ``C`` from its digits, or ``None``. For several constants, return a list of those.

        With a list of ``constants``, a guess is a rational combination of them. Exact constants need none, and are left out.

        EXAMPLES::

            sage: from sage_redct import definite_sum
            sage: n, k = var('n k')
            sage: definite_sum(binomial(n, k)^3, (k, 0, n)).asymptotics(n).identify()
            2*sqrt(3)/(3*pi)  (a guess from 30 digits, not proved)
        """
        guesses = []
        with public_call(progress, timeout):
            known = real_constants(constants)
            for own in (own for name, own in self._constants if name is not None):
                found = guess(_from_sage(own), known)
                guesses.append(
                    None if found is None else Guess(to_sage(found), (own.parent().precision() - 8) * 30103 // 10**5)
                )
        return guesses if len(guesses) > 1 else guesses[0] if guesses else None

    def plot(self, last: Any = 100, *, progress: Any = None, timeout: Any = None, **options: Any) -> Any:
        """
        Return a plot of the sum over its approximation, up to the index ``last``. Options go to Sage's ``point``.

        EXAMPLES::

            sage: from sage_redct import definite_sum
            sage: n, k = var('n k')
            sage: definite_sum(binomial(n, k)^3, (k, 0, n)).asymptotics(n).plot(30)
            Graphics object consisting of 2 graphics primitives
        """
        try:
            from ....display.expansion_plot import expansion_plot  # Sage's plotting is slow to import.
        except ImportError as error:
            raise UnsupportedError(f"this Sage cannot plot ({error}); install passagemath-plot") from None
        with public_call(progress, timeout), working_precision(2 * _ROOT_BITS):
            point = {name: algebraic_ball(x) for name, x in self._numbers.items()}
            point |= {name: _from_sage(own) for name, own in self._constants if name is not None}
            return expansion_plot(self._problem, self._name, self._formula, point, integer(last, "last", 1), options)


def _from_sage(ball: Any) -> acb:
    with working_precision(ball.parent().precision() + 64):
        middles = [rational_ball(part.mid().exact_rational()) for part in (ball.real(), ball.imag())]
        radii = [rational_ball(part.rad().exact_rational()).upper() for part in (ball.real(), ball.imag())]
        return acb(*(middle + arb(0, radius) for middle, radius in zip(middles, radii)))


def _roots(coefficients: Sequence[int]) -> list[Any]:
    require_main_thread("an expansion with an algebraic rate")
    return list(QQ["x"](list(coefficients)).roots(QQbar, multiplicities=False))


def expansion_of(problem: Formula, variable: str, written: Written, bits: int) -> Expansion:
    roots = {}
    for name, x in written.roots.items():
        coefficients = [int(c) for c in x.minpoly().numerator().list()]
        roots[name] = coefficients, _roots(coefficients).index(x)
    constants = [(name, to_sage_ball(own, bits + 8)) for name, own in written.constants]
    return Expansion(problem, variable, written.formula, written.error, constants, roots, written.doubts)
