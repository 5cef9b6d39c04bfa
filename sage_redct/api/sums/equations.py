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
from contextlib import suppress
from functools import partial
from typing import Any

from ...display.lines import EQUALS, Applied, Displayed, Line, Math, Typeset, listed, text_of
from ...errors import UndefinedSumError, UnsupportedError
from ...formulas.formula import Formula, free_symbols, symbol
from ...formulas.sage_bridge import as_formula, to_sage
from ...modules.ore_polynomials import OreRing
from ...normal_form.reader import with_hidden_arguments
from ...normal_form.symbols import with_symbols
from ...normal_form.terms import difference
from ...ranges.exact_values import is_zero
from ...ranges.residue_classes import Classes, Conditions, on_classes
from ...ranges.sum_reader import SumReader, bound_symbols, is_series
from ...ranges.thresholds import least_start, open_indices
from ...runtime.calls import public_call
from ...sequences.problem import explaining_obstructions, relations
from ...series.systems import Assumption, derive_system, residual_at
from ..operators.operator import Operator


class Equation(Displayed):
    """
    ``operator`` applied to a sum equals ``rhs``, where the ``integers`` meet the ``conditions``.

    EXAMPLES::

        sage: from sage_redct import definite_sum
        sage: k, n, x = var('k n x')
        sage: equation, = definite_sum(x^k/factorial(k), (k, 0, n)).equations(['Dx'])
        sage: equation.operator, equation.rhs, equation.conditions
        (Dx - 1, -x^n/factorial(n), [n >= 0])
    """

    def __init__(self, operator: Operator, rhs: Formula, integers: Sequence[str], conditions: list[Any]) -> None:
        self.operator, self._rhs, self.rhs = operator, rhs, to_sage(rhs)
        self._integers, self.integers, self.conditions = (
            list(integers),
            [to_sage(symbol(name)) for name in integers],
            conditions,
        )

    def _lines(self) -> list[Line]:
        return [[Applied(self.operator, "S"), EQUALS, self._rhs]]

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
            with explaining_obstructions([claim]):
                return with_symbols(partial(self._holds_for, claim))

    def _holds_for(self, claim: Formula, symbols: list[Formula]) -> bool:
        generators, written, rhs = (
            self.operator.generators(),
            self.operator._written(),
            with_hidden_arguments(self._rhs),
        )
        integers = list(dict.fromkeys([*self._integers, *bound_symbols([claim])]))
        reader = SumReader([claim, rhs, *(c for _, c in written)], integers, generators, symbols)
        operator = {monomial: reader.coefficient(c) for monomial, c in written}

        def compare(classes: Classes) -> Conditions | None:
            left, right = classes.applied(operator, classes.read(claim)), classes.read(rhs)
            agree = all(is_zero(reader, difference(left[residues], right[residues])) for residues in left)
            return classes.conditions([operator]) if agree else None

        conditions = on_classes(reader, generators, claim, compare)
        if conditions is None or len(integers) != 1:
            return conditions is not None
        residual = partial(residual_at, reader, OreRing(reader.algebra.field, generators), operator, claim, rhs)
        start = least_start(reader, residual, *open_indices(reader, conditions, reader.new_region()))
        if all(not condition.subs({self.integers[0]: start - 1}) for condition in self.conditions) and (
            self.conditions or not start
        ):
            return True
        try:
            return not start or is_zero(reader, residual(start - 1))
        except UndefinedSumError:
            return False


class Equations(Typeset, list[Equation]):
    """
    A list of equations, which holds under ``assumptions``: sentences on what was needed and not proved.

    EXAMPLES::

        sage: from sage_redct import definite_sum
        sage: k, x = var('k x')
        sage: definite_sum(x^k/k, (k, 1, oo)).equations(['Dx'])
        (Dx) S = -1/(x - 1)
        assuming that sum(x^k/k, k, 1, oo) converges, locally uniformly in its parameters
        assuming that x^N/(x - 1) -> 0 as N -> oo
    """

    def __init__(self, equations: Sequence[Equation], assumptions: Sequence[Assumption]) -> None:
        super().__init__(equations)
        self._assumptions = list(assumptions)
        self.assumptions = [text_of([assumption_line(assumption)], whole=True) for assumption in assumptions]

    def _lines(self) -> list[Line]:
        lines = [line for equation in self for line in equation._lines()]
        if self and self[0].integers:
            names, conditions = (listed([[item] for item in items]) for items in (self[0].integers, self[0].conditions))
            lines.append(["for integers ", *names, *([" with ", *conditions] if conditions else [])])
        return [*lines, *(["assuming that ", *assumption_line(assumption)] for assumption in self._assumptions)] or [
            ["no equations"]
        ]

    def __repr__(self) -> str:
        return text_of(self._lines())


def assumption_line(assumption: Assumption) -> Line:
    if assumption.variable is None:
        return [assumption.formula, " converges, locally uniformly in its parameters"]
    return [
        assumption.formula,
        Math(" -> 0", r"\to 0"),
        " as ",
        symbol(assumption.variable),
        Math(" -> oo", r"\to\infty"),
    ]


def equations_of(formula: Formula, generators: Sequence[str]) -> Equations:
    """The equations for generic parameters, but for integer ones where that makes a series end."""
    complete = with_hidden_arguments(formula)

    def attempt(integers: list[str], must_end: bool, symbols: list[Formula]) -> Equations:
        reader = SumReader([complete], integers, generators, symbols)
        system = derive_system(reader, complete, generators, must_end)
        ring, conditions = OreRing(reader.algebra.field, generators), relations(reader, system.conditions)
        equations = [
            Equation(Operator(ring, T, reader.algebra.symbols), rhs, integers, conditions)
            for T, rhs in system.equations
        ]
        return Equations(equations, system.assumptions)

    integers = bound_symbols([complete])
    shifted = [name[1:] for name in generators if name[0] == "S" and name[1:] not in integers]
    with explaining_obstructions([complete]):
        if shifted and is_series(complete):
            for candidates in [[name] for name in shifted] + [shifted] * (len(shifted) > 1):
                with suppress(UnsupportedError, UndefinedSumError):
                    return with_symbols(partial(attempt, [*integers, *candidates], True))
        return with_symbols(partial(attempt, integers, False))
