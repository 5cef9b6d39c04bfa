r"""
Mixed recurrence and differential equations of sums and series.

EXAMPLES:

Neumann's sum of squares. The growth of the Bessel function proves that the boundary term at infinity vanishes::

    sage: from sage_redct import definite_sum
    sage: k, x = var('k x')
    sage: equations = definite_sum(bessel_J(k, x)^2, (k, 1, oo)).equations(['Dx']); equations
    (Dx) S = bessel_J(0, x)*bessel_J(1, x)
    sage: equations.assumptions, equations[0].holds_for((1 - bessel_J(0, x)^2)/2)
    ([], True)
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ...answers.naturals.spelt_values import fit_for_naturals
from ...answers.series_answers import doubting_generic_poles
from ...answers.validity.zero_divisors import refuse_zero_series
from ...checks.net import check_equation
from ...display.claim_lines import condition_line, where
from ...display.lines import EQUALS, Applied, Displayed, Line, Typeset, listed, text_of
from ...display.proof_text import assumption_line
from ...formulas.claims import distinct
from ...formulas.formula import LIST, Formula, add, call, free_symbols, number, replaced, symbol
from ...formulas.sage_bridge import as_formula, to_sage
from ...normal_form.lookup import with_hidden_arguments
from ...numerics.conditions import with_used_assumptions
from ...proofs.integer_symbols import integer_symbols
from ...proofs.provisos import doubtful_integers, provisos_for
from ...runtime.calls import public_call
from ...series.mixed_equations import find_equations, satisfies_equation
from ...series.systems import HAS_TERMS, Assumption
from ..operators.operator import Operator


class Equation(Displayed):
    """
    ``operator`` applied to a sum equals ``rhs``, where the ``conditions`` hold and the ``integers`` are integers.

    EXAMPLES::

        sage: from sage_redct import definite_sum
        sage: k, n, x = var('k n x')
        sage: equation, = definite_sum(x^k/factorial(k), (k, 0, n)).equations(['Dx'])
        sage: equation.operator, equation.rhs, equation.conditions
        (Dx - 1, -x^n/factorial(n), [n >= 0])
        sage: equation
        (Dx - 1) S = -x^n/factorial(n)  for n >= 0 (integer n)
    """

    def __init__(self, operator: Operator, rhs: Formula, integers: Sequence[str], conditions: list[Any]) -> None:
        self.operator, self._rhs, self.rhs = operator, rhs, to_sage(rhs, integers)
        self._integers, self.integers = list(integers), [to_sage(symbol(name)) for name in integers]
        self.conditions = with_used_assumptions(conditions, [rhs], integers)

    def _bare_line(self) -> Line:
        return [Applied(self.operator, "S"), EQUALS, self._rhs]

    def _lines(self) -> list[Line]:
        return [[*self._bare_line(), *where(self.conditions, self._integers)]]

    def holds_for(self, expression: Any, *, progress: Any = None, timeout: Any = None) -> bool:
        """
        Decide exactly whether an expression satisfies the equation. Raises ``UnsupportedError`` if that cannot be decided.

        With several integers in the bounds, it is decided where they are large.

        EXAMPLES::

            sage: from sage_redct import definite_sum
            sage: k, x = var('k x')
            sage: equation, = definite_sum(x^k/factorial(k), (k, 0, oo)).equations(['Dx'])
            sage: equation.holds_for(exp(x)), equation.holds_for(cosh(x))
            (True, False)
        """
        with public_call(progress, timeout):
            claim = with_hidden_arguments(
                as_formula(expression, free_symbols(self.operator._formula_()) | set(self._integers))
            )
            plain = self.operator._plain()
            return satisfies_equation(claim, plain, self._rhs, self._integers, self._is_claimed_below)

    def _is_claimed_below(self, start: int) -> bool:
        own = [c for c in self.conditions if (names := set(map(str, c.variables()))) and names <= set(self._integers)]
        return any(condition.subs({self.integers[0]: start - 1}) for condition in own) if own else bool(start)


class Equations(Typeset, list[Equation]):
    """
    A list of equations, which hold where the ``conditions`` do.

    ``assumptions`` are sentences on what was needed at an infinite end, or of terms at integers, and could not be decided.

    EXAMPLES::

        sage: from sage_redct import definite_sum
        sage: k, x = var('k x')
        sage: definite_sum(x^k/k, (k, 1, oo)).equations(['Dx'])
        (Dx) S = -1/(x - 1)
        for abs(x) < 1
    """

    def __init__(self, equations: Sequence[Equation], assumptions: Sequence[Assumption]) -> None:
        super().__init__(equations)
        self.conditions = distinct(own for equation in equations for own in equation.conditions)
        self._assumptions = list(assumptions)
        self.assumptions = [text_of([assumption_line(assumption)], whole=True) for assumption in assumptions]

    def _lines(self) -> list[Line]:
        lines = [equation._bare_line() for equation in self]
        conditions = listed(list(map(condition_line, self.conditions)))
        if self and self[0].integers:
            names = listed([[name] for name in self[0].integers])
            lines.append(["for integers ", *names, *([" with ", *conditions] if conditions else [])])
        elif conditions:
            lines.append(["for ", *conditions])
        return [*lines, *(["assuming that ", *assumption_line(assumption)] for assumption in self._assumptions)] or [
            ["no equations"]
        ]

    def __repr__(self) -> str:
        return text_of(self._lines())


def equations_of(formula: Formula, generators: Sequence[str], integers: Sequence[str] | None = None) -> Equations:
    """``integers`` is the option of the sum."""
    symbols = integer_symbols([formula], integers)
    with doubting_generic_poles(formula, symbols):
        found = find_equations(formula, generators)
    refuse_zero_series(formula)
    monomials = {(0,) * len(generators), *(monomial for T, _ in found.equations for monomial in T.terms)}
    images = [_shifted(formula, generators, monomial) for monomial in sorted(monomials)]
    _, declared, meant = symbols.beside(found.integers)
    spelt = [(T, fit_for_naturals(rhs, [*declared, *meant], found.integers)) for T, rhs in found.equations]
    shown = call(LIST, *(rhs for _, rhs in spelt))
    provisos = provisos_for(call(LIST, *images, shown), symbols.beside(found.integers), shown)
    found = found._replace(equations=spelt, conditions=[*found.conditions, *provisos])
    for operator, rhs in () if found.assumptions else found.equations:
        check_equation(formula, operator, rhs, found.integers, found.conditions)
    equations = [Equation(Operator(*T), rhs, found.integers, found.conditions) for T, rhs in found.equations]
    is_doubtful = doubtful_integers(call(LIST, *images), symbols.beside(found.integers))
    return Equations(equations, [*found.assumptions, *([Assumption(formula, HAS_TERMS)] if is_doubtful else [])])


def _shifted(formula: Formula, generators: Sequence[str], monomial: Sequence[int]) -> Formula:
    steps = ((name[1:], step) for name, step in zip(generators, monomial) if name[0] == "S" and step)
    return replaced(formula, {name: add(symbol(name), number(step)) for name, step in steps})
