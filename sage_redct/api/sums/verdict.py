"""The outcome of ``prove``."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ...display.lines import Applied, Displayed, Line, latex_of, text_of
from ...display.proof_text import worded
from ...errors import InputError
from ...proofs.decision import Evidence
from ..operators.operator import Operator


class Verdict(Displayed):
    """
    True or false, with the reason. It prints as its proof or its refutation.

    - ``counterexample`` -- ``None`` if true; otherwise the first index at which the sides differ or, for
      series, the first exponent at which their expansions do; for constants, the text of a ball around their difference
    - ``assumptions`` -- what a verdict on series needed and did not prove, or what it asks of the integers besides a given start

    EXAMPLES::

        sage: from sage_redct import definite_sum, prove
        sage: n, k = var('n k')
        sage: verdict = prove(definite_sum(binomial(n, 2*k), (k, 0, 2)), 2^(n - 1), n, start=1)
        sage: bool(verdict), verdict.counterexample
        (False, 6)
        sage: verdict
        False: at n = 6 the left side is 31 and the right side is 32.
    """

    def __init__(self, lines: Sequence[Line], counterexample: Any = None, assumptions: Sequence[str] = ()) -> None:
        self._written, self.counterexample, self.assumptions = list(lines), counterexample, list(assumptions)

    def __bool__(self) -> bool:
        return self.counterexample is None

    def _lines(self) -> Sequence[Line]:
        return self._written

    def proof(self, format: str = "text") -> str:
        r"""
        Return the proof, or the refutation, with nothing left out, as ``'text'`` or ``'latex'``.

        EXAMPLES::

            sage: from sage_redct import definite_sum, prove
            sage: n, k = var('n k')
            sage: verdict = prove(definite_sum(binomial(n, k), (k, 0, n)), 2^n, n)
            sage: '(Sn - 2) F' in verdict.proof(), r'S_{n} - 2' in verdict.proof('latex')
            (True, True)
        """
        if format not in ("text", "latex"):
            raise InputError(f"the format must be 'text' or 'latex', not {format!r}")
        return (text_of if format == "text" else latex_of)(self._written, whole=True)


def verdict_of(evidence: Evidence) -> Verdict:
    lines, counterexample, assumptions = worded(evidence)
    return Verdict([list(map(_with_operator, line)) for line in lines], counterexample, assumptions)


def _with_operator(part: Any) -> Any:
    return Applied(Operator(*part.operator), part.operand) if isinstance(part, Applied) else part
