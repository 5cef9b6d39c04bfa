"""The outcome of ``generating_function``."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from sage.rings.integer import Integer

from ....display.claim_lines import where
from ....display.lines import EQUALS, Applied, Displayed, Line, Math, listed
from ....formulas.formula import ONE, ZERO, Formula, add, free_symbols, multiply, power, symbol
from ....formulas.sage_bridge import to_sage
from ....numerics.conditions import with_unrewritten_indices, with_used_assumptions
from ....ranges.sum_reader import bound_symbols
from ...operators.operator import Operator


class GeneratingFunction(Displayed):
    """
    The power series whose coefficients are the values of a sum. It need not converge.

    - ``expression`` -- its closed form if ``is_closed``, and else the series, unevaluated. The closed form has this Taylor
      series; where it is the value of the series is in ``conditions``, if that was found with it.
    - ``operator``, ``rhs``, ``initial_coefficients`` -- it is the one power series with these coefficients, and none before
      them, that the operator takes to ``rhs``
    - ``minimal_polynomial`` -- its coefficients from the constant one up, if the series was found to be algebraic

    EXAMPLES::

        sage: from sage_redct import definite_sum
        sage: n, k, x = var('n k x')
        sage: F = definite_sum(binomial(n, k)*binomial(n + k, k), (k, 0, n)).generating_function(x); F
        1/sqrt(1 - 6*x + x^2)
        sage: F.expression.taylor(x, 0, 3), F.minimal_polynomial
        (63*x^3 + 13*x^2 + 3*x + 1, [-1, 0, x^2 - 6*x + 1])
    """

    def __init__(
        self,
        series: Formula,
        operator: Operator,
        rhs: Formula,
        coefficients: Mapping[int, Formula],
        closed_form: Formula | None,
        conditions: Sequence[Any],
        minimal_polynomial: Sequence[Formula],
    ) -> None:
        self._series, self.operator, self._rhs, self._coefficients = series, operator, rhs, dict(coefficients)
        self._closed_form, self._polynomial = closed_form, list(minimal_polynomial)
        shown = with_unrewritten_indices(self._formula_())
        self.conditions = with_used_assumptions(conditions, [shown, rhs, *coefficients.values()])
        write = partial(to_sage, integers=bound_symbols([series]))
        self.is_closed, self.rhs = closed_form is not None, write(rhs)
        self.expression = write(shown)
        self.initial_coefficients = {Integer(m): write(c) for m, c in coefficients.items()}
        self.minimal_polynomial = list(map(write, minimal_polynomial)) or None

    def _formula_(self) -> Formula:
        return self._series if self._closed_form is None else self._closed_form

    def _holds_everywhere(self) -> bool:
        return not self.conditions

    def _symbolic_(self, ring: Any) -> Any:
        return self.expression

    def _lines(self) -> list[Line]:
        if self._closed_form is not None:
            return [[self._closed_form, *where(self.conditions, ())]]
        letter = next(own for own in "FGHYZW" if own not in free_symbols(self._series))
        unknown, x = symbol(letter), symbol(self.operator.generators()[0][1:])
        lines: list[Line] = [[unknown, EQUALS, self._series]]
        if self._polynomial:
            terms = [multiply(c, power(unknown, j) if j else ONE) for j, c in enumerate(self._polynomial) if c != ZERO]
            lines.append([add(*reversed(terms)), EQUALS, ZERO])
        lines.append([Applied(self.operator, letter), EQUALS, self._rhs, *where(self.conditions, ())])
        opening, closing = Math("[", r"\left["), Math(f"] {letter}", rf"\right] {letter}")
        values = [[opening, power(x, m), closing, EQUALS, c] for m, c in self._coefficients.items()]
        return [*lines, listed(values)]
