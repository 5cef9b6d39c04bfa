"""The Laurent expansion of a certificate at a point."""

from __future__ import annotations

from typing import Any

from sage.symbolic.ring import SR

from ...display.lines import Displayed, Line, Math, as_latex, listed
from ...errors import InputError, UnsupportedError
from ...runtime.calls import integer
from ..operators.operator import Operator
from ..operators.ore_support import is_ore_operator

_OPEN, _CLOSE = Math("(", r"\left("), Math(")", r"\right)")


class LaurentExpansion(Displayed):
    """
    Finitely many powers of ``index - point``, up to an error of the order ``order``.

    ``expansion[j]`` is the coefficient of the ``j``-th power: an expression, or for an ideal an operator.

    EXAMPLES::

        sage: from sage_redct import creative_telescoping
        sage: G, = creative_telescoping('1/(k*(k + 1))', 'k', []).certificates
        sage: expansion = G.series(1, 2); expansion
        (-1) + (1)*(k - 1) + O((k - 1)^2)
        sage: expansion[-1], expansion[1]
        (0, 1)
    """

    def __init__(self, index: str, point: Any, order: int, coefficients: dict[int, Any], zero: Any) -> None:
        self.index, self.point, self.order = SR.symbol(index), point, order
        self._coefficients, self._zero = coefficients, zero

    def __getitem__(self, exponent: Any) -> Any:
        if integer(exponent, "the exponent") >= self.order:
            raise InputError(f"the expansion ends before the exponent {self.order}; ask for a higher order")
        return self._coefficients.get(int(exponent), self._zero)

    def _power(self, exponent: int) -> Math:
        text, typeset = str(self.index - self.point), as_latex(self.index - self.point)
        if not self.point.is_trivial_zero():
            text, typeset = f"({text})", rf"\left({typeset}\right)"
        if exponent in (0, 1):
            return Math(text, typeset) if exponent else Math("1", "1")
        return Math(f"{text}^{exponent}", f"{{{typeset}}}^{{{exponent}}}")

    def _lines(self) -> list[Line]:
        terms = [
            [_OPEN, c, _CLOSE, *([Math("*", r"\,"), self._power(j)] if j else [])]
            for j, c in self._coefficients.items()
        ]
        return [listed([*terms, [Math("O", "O"), _OPEN, self._power(self.order), _CLOSE]], Math(" + ", "+"))]

    def coefficients(self) -> dict[int, Any]:
        """
        Return the coefficients by exponent, without those that are proved to vanish.

        EXAMPLES::

            sage: from sage_redct import creative_telescoping
            sage: G, = creative_telescoping('1/(k*(k + 1))', 'k', []).certificates
            sage: G.series(0, 3).coefficients()
            {-1: -1}
        """
        return dict(self._coefficients)

    def truncate(self) -> Any:
        """
        Return the sum of the terms as an expression, for a summand that was one.

        EXAMPLES::

            sage: from sage_redct import creative_telescoping
            sage: G, = creative_telescoping('1/(k*(k + 1))', 'k', []).certificates
            sage: G.series(1, 2).truncate()
            k - 2
        """
        if isinstance(self._zero, Operator) or is_ore_operator(self._zero):
            raise UnsupportedError("the coefficients are operators, so there is no expression; use coefficients()")
        return sum((c * (self.index - self.point) ** j for j, c in self._coefficients.items()), SR(0))
