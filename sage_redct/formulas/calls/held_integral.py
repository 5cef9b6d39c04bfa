"""A definite integral and a residue that Sage prints, differentiates and converts, and never tries to work out."""

from __future__ import annotations

from typing import Any

from sage.misc.latex import latex
from sage.symbolic.expression import symbol_table
from sage.symbolic.function import BuiltinFunction
from sage.symbolic.integration.integral import definite_integral
from sage.symbolic.ring import SR


class _HeldIntegral(BuiltinFunction):
    """Sage's own forgets ``hold=True`` at the first substitution, and calls Maxima."""

    def __init__(self) -> None:
        super().__init__("integrate", nargs=4)
        symbol_table["functions"]["integrate"] = definite_integral  # what Sage's parser means by the name

    def _evalf_(self, *args: Any, **options: Any) -> Any:
        return definite_integral._evalf_(*args, **options)

    def _tderivative_(self, f: Any, x: Any, a: Any, b: Any, diff_param: Any = None) -> Any:
        inside = self(f.diff(diff_param), x, a, b) if f.has(diff_param) and not x.has(diff_param) else SR.zero()
        ends = [(sign, SR(end)) for sign, end in ((-1, a), (1, b)) if SR(end).has(diff_param)]
        return inside + sum(sign * f.subs({x: end}) * end.diff(diff_param) for sign, end in ends)

    def _print_latex_(self, *args: Any) -> str:
        return str(definite_integral._print_latex_(*args))

    def _sympy_(self, *args: Any) -> Any:
        return definite_integral._sympy_(*args)

    def _maxima_init_(self, interface: Any = None) -> str:
        return "'integrate"

    def __reduce__(self) -> str:
        return "held_integral"


class _HeldResidue(BuiltinFunction):
    def __init__(self) -> None:
        before = symbol_table["functions"].get("residue")
        super().__init__("residue", nargs=3)
        del symbol_table["functions"]["residue"]  # the name stays free for users
        if before is not None:
            symbol_table["functions"]["residue"] = before

    def _tderivative_(self, f: Any, x: Any, point: Any, diff_param: Any = None) -> Any:
        return self(f.diff(diff_param), x, point) if f.has(diff_param) and not x.has(diff_param) else SR.zero()

    def _print_latex_(self, f: Any, x: Any, point: Any) -> str:
        return rf"\operatorname{{Res}}_{{{latex(x)}={latex(point)}}}\left({latex(f)}\right)"

    def _maxima_init_(self, interface: Any = None) -> str:
        return "'residue"

    def __reduce__(self) -> str:
        return "held_residue"


held_integral, held_residue = _HeldIntegral(), _HeldResidue()
