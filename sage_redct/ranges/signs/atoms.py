"""Any formula as a linear form, in which each part that is not linear, such as ``m*j`` or ``floor(m/2)``, has a name."""

from __future__ import annotations

from collections.abc import Collection

from sage.symbolic.operators import add_vararg, mul_vararg

from ...formulas.formula import ADD, MULTIPLY, NUMBER, POWER, SYMBOL, Formula, free_symbols, replaced
from ...formulas.result_formulas import formula_of
from ...formulas.sage_bridge import fraction, to_sage
from .linear_forms import Linear, linear_form


class Atoms:
    def __init__(self) -> None:
        self._parts: dict[str, Formula] = {}

    def form(self, formula: Formula) -> Linear:
        if (form := linear_form(formula)) is not None:
            return form
        expanded, form = to_sage(formula).expand(), Linear()
        for term in expanded.operands() if expanded.operator() is add_vararg else [expanded]:
            factor = term.operands()[-1] if term.operator() is mul_vararg else term
            scale = fraction(factor)
            part = formula_of(term / factor if scale else term)
            if (own := linear_form(part)) is None:
                self._parts[str(part)], own = part, Linear.variable(str(part))
            form += own * (scale or 1)
        return form

    def formula(self, form: Linear) -> Formula:
        return replaced(form.formula(), self._parts)

    def is_integer(self, form: Linear, integers: Collection[str]) -> bool:
        """Whether a form has no symbols but these, and is an integer when they are."""
        formula = self.formula(form)
        return free_symbols(formula) <= set(integers) and is_integer_valued(formula, ("floor", "ceil"))


def is_integer_valued(formula: Formula, roundings: Collection[str] = ()) -> bool:
    """Whether a formula is seen to be an integer when its symbols are, and the calls of ``roundings``."""
    head, args = formula
    if head in (NUMBER, SYMBOL):
        return head == SYMBOL or args[0].denominator == 1
    is_polynomial = head in (ADD, MULTIPLY) or (head == POWER and args[1].head == NUMBER and args[1].args[0] >= 0)
    return head in roundings or (is_polynomial and all(is_integer_valued(arg, roundings) for arg in args))
