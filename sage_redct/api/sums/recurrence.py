r"""
Recurrences that are true of a sum, with its bounds.

EXAMPLES:

The telescoper of `\binom{2n}{k}` is `S_n - 4`. Over half a row, the bounds add a right-hand side::

    sage: from sage_redct import definite_sum
    sage: n, k = var('n k')
    sage: rec = definite_sum(binomial(2*n, k), (k, 0, n)).recurrence(n); rec
    (Sn - 4) S = -binomial(2*n, n)/(n + 1)  for n >= 0
    S(0) = 1
    sage: rec(5)
    638
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from operator import ne
from typing import Any

from ...answers.naturals.spelt_values import fit_for_naturals
from ...checks.net import check_recurrence
from ...display.claim_lines import where
from ...display.lines import EQUALS, Applied, Displayed, Line, listed, value_name
from ...display.recurrence_export import Exported, exported_recurrence
from ...errors import InputError
from ...formulas.claims import distinct
from ...formulas.formula import LIST, ZERO, Formula, add, call, number, replaced, symbol
from ...formulas.result_formulas import formula_of
from ...formulas.sage_bridge import to_sage
from ...normal_form.writer import written
from ...numerics.conditions import with_used_assumptions
from ...proofs.at_an_index import require_value
from ...proofs.integer_symbols import integer_symbols
from ...proofs.provisos import provisos_for
from ...ranges.sum_reader import bound_symbols
from ...sequences.factored_values import as_product
from ...sequences.problem import SequenceProblem
from ...sequences.workspace import FormulaSequence, Relation, Workspace
from ..operators.operator import Operator
from .sequences.methods import SequenceMethods

# Values at indices farther than this from the start are only summed when they are asked for.
_NEAR = 100


class Recurrence(Displayed, SequenceMethods):
    """
    A recurrence that a sum satisfies, with the values that fix it.

    - ``operator`` applied to the sum equals ``rhs`` for all ``n >= start``; ``start`` is the least such
      index, and not below 0
    - ``variable`` -- the ``n``
    - ``conditions`` -- what is asked of other symbols in the bounds, which are integers; ``start`` may hold them

    EXAMPLES::

        sage: from sage_redct import definite_sum
        sage: n, k, m = var('n k m')
        sage: rec = definite_sum((-1)^k*binomial(n, k), (k, 0, n)).recurrence(n)
        sage: rec.operator, rec.rhs, rec.start, rec(0)
        (1, 0, 1, 1)
        sage: definite_sum(1/k, (k, m, n)).recurrence(n)
        (Sn - 1) S = 1/(n + 1)  for n >= m, m >= 1
        S(m) = 1/m
    """

    def __init__(self, problem: SequenceProblem, workspace: Workspace, relation: Relation) -> None:
        self._problem = problem
        self._rhs = fit_for_naturals(problem.uncounted(relation.rhs), self._meant(), problem.integers)
        self.variable = to_sage(symbol(problem.name))
        self.operator = Operator(*problem.operator(workspace, relation.coefficients))
        self.rhs, self.start = to_sage(self._rhs, problem.integers), problem.index(relation.start)
        equation = workspace.recurrent(relation.coefficients, relation.start, self._sequence(workspace).direct)
        workspace.rely_on(equation)
        self._free_indices = list(equation.free_indices(relation.start))
        near = (n for n in self._free_indices if n <= relation.start + _NEAR)
        first = {n: self._spelt(written(workspace.algebra, self._sequence(workspace).direct(n)), n) for n in near}
        self._values = {n: to_sage(value, problem.integers) for n, value in first.items()}
        self.conditions = problem.conditions(workspace)
        values = {problem.index(n): value for n, value in self._values.items()}
        equation_parts = self.operator._plain(), self._rhs, problem.name, self.start, self.conditions
        check_recurrence(problem.formulas[0], *equation_parts, values, problem.integers)
        sources = [problem.formulas[0], self._rhs, *first.values()]
        self.conditions = with_used_assumptions(self.conditions, sources, problem.integers)

    def _meant(self) -> list[str]:
        """The generic symbols that may well be given natural numbers."""
        symbols = integer_symbols(self._problem.formulas[:1], None, self._problem.name).beside(self._problem.integers)
        return [*symbols.declared, *symbols.meant]

    def _spelt(self, value: Formula, n: int) -> Formula:
        name, *others = self._problem.integers
        total = None if others else replaced(self._problem.formulas[0], {name: number(n)})
        return fit_for_naturals(value, self._meant(), others, total)

    def _carried_over(self, integers: Sequence[str] | None) -> Recurrence:
        """It was found for generic symbols, and is not claimed at the integers where it may fail."""
        formula, name = self._problem.formulas[0], self._problem.name
        last = replaced(formula, {name: add(symbol(name), number(self.order()))})
        symbols = integer_symbols([formula], integers, name).beside(self._problem.integers)
        shown = call(LIST, self._rhs, *map(formula_of, self._values.values()))
        self.conditions = [*self.conditions, *provisos_for(call(LIST, formula, last, self._rhs), symbols, shown)]
        return self

    def _problem_formula(self) -> Formula:
        return self._problem.formulas[0]

    def _problem_integers(self) -> Sequence[str] | None:
        return [name for name in self._problem.integers if name != self._problem.name] or None

    def _sequence_problem(self, name: str) -> SequenceProblem:
        return self._problem

    def _sequence_name(self, variable: Any) -> str:
        """Its formula may only be that of the sum while the other symbols are generic."""
        if (name := super()._sequence_name(variable)) != self._problem.name:
            raise InputError(f"this is a recurrence in {self._problem.name}; for a sequence in {name}, ask the sum")
        return name

    def _sequence(self, workspace: Workspace) -> FormulaSequence:
        return workspace.sequence(self._problem.counted(self._problem.formulas[0]))

    def _value(self, workspace: Workspace, n: int) -> Any:
        sequence = self._sequence(workspace)
        if (factored := as_product(workspace, sequence, n)) is not None:
            return to_sage(self._spelt(factored, n), self._problem.integers)
        value = written(workspace.algebra, sequence.value(n))
        if len(self._problem.integers) > 1:
            require_value(self._problem, workspace, n, value, self.conditions)
        return to_sage(self._spelt(value, n), self._problem.integers)

    @property
    def initial_values(self) -> dict[Any, Any]:
        """
        The values that fix the sequence from ``start`` on: the first ones, and one for each root of the leading coefficient.

        EXAMPLES::

            sage: from sage_redct import definite_sum
            sage: n, k = var('n k')
            sage: definite_sum((2*k - 17)*binomial(n, k), (k, 0, n)).recurrence(n).initial_values
            {0: -17, 18: 262144}
        """
        problem = self._problem
        return {
            problem.index(n): self._values[n] if n in self._values else self(problem.index(n))
            for n in self._free_indices
        }

    def order(self) -> int:
        """
        Return the order of the operator.

        EXAMPLES::

            sage: from sage_redct import definite_sum
            sage: n, k = var('n k')
            sage: definite_sum(binomial(n, k)^4, (k, 0, n)).recurrence(n).order()
            2
        """
        return int(self.operator.order())

    def __call__(self, index: Any, *, progress: Any = None, timeout: Any = None) -> Any:
        """
        Return the exact value of the sum at an index, by unrolling the recurrence. It holds under the ``conditions``.

        EXAMPLES::

            sage: from sage_redct import definite_sum
            sage: n, k = var('n k')
            sage: rec = definite_sum(binomial(n, k)^2, (k, 0, n)).recurrence(n)
            sage: bool(rec(10^4) == binomial(2*10^4, 10^4))
            True
        """
        n = self._problem.position(index, "the index")
        return self._problem.run(lambda workspace: self._value(workspace, n), progress, timeout)

    def _variant(self, choose: Callable[[FormulaSequence], Any], progress: Any, timeout: Any) -> Recurrence:
        def job(workspace: Workspace) -> Recurrence:
            recurrent = choose(self._sequence(workspace))
            return Recurrence(self._problem, workspace, Relation(recurrent.coefficients, ZERO, recurrent.start))

        found = self._problem.run(job, progress, timeout)
        # Those on symbols that are no integers came from integrals or assumptions, and the problem does not know them.
        integers = set(self._problem.integers)
        missing = (own for own in self.conditions if str(own) not in map(str, found.conditions))
        kept = [own for own in missing if set(map(str, own.variables())) - integers]
        # What keeps a term from a pole must hold at each index that the equation relates.
        steps = range(1, found.order() + 1)
        later = [own.subs({self.variable: self.variable + i}) for own in kept if own.operator() is ne for i in steps]
        found.conditions += distinct([*kept, *later])
        return found

    def homogeneous(self, *, progress: Any = None, timeout: Any = None) -> Recurrence:
        """
        Return a recurrence of the same sequence whose right-hand side is 0.

        EXAMPLES::

            sage: from sage_redct import definite_sum
            sage: n, k = var('n k')
            sage: definite_sum(1/k, (k, 1, n)).recurrence(n).homogeneous()
            ((n + 2)*Sn^2 - (2*n + 3)*Sn + n + 1) S = 0  for n >= 0
            S(0) = 0, S(1) = 1
        """
        return self if self._rhs == ZERO else self._variant(lambda sequence: sequence.recurrent, progress, timeout)

    def minimal(self, *, progress: Any = None, timeout: Any = None) -> Recurrence:
        """
        Return the homogeneous recurrence of least order that the sum satisfies for all large indices.

        The recurrence is proved. That none is shorter is only checked up to a bound on the degree of the
        coefficients, which the manual states.

        EXAMPLES::

            sage: from sage_redct import definite_sum
            sage: n, k = var('n k')
            sage: rec = definite_sum((-1)^k*binomial(n, k)*binomial(3*k, n), (k, 0, n)).recurrence(n)
            sage: rec.order(), rec.minimal().operator
            (2, Sn + 3)
        """
        return self._variant(lambda sequence: sequence.minimal, progress, timeout)

    def export(self, system: str, function: str = "a", *, names: Any = None) -> str:
        """
        Return the equation and its initial values as text for another system.

        INPUT:

        - ``system`` -- ``'maple'`` and ``'mathematica'`` give the equations for ``rsolve`` and ``RSolve``; ``'sympy'`` a pair
          of the equation and a dictionary of values; ``'pari'`` a function that unrolls it; ``'oeis'`` a line for an entry
        - ``function`` -- (default: ``'a'``) the name of the sequence
        - ``names`` -- (optional) a dictionary of new names for symbols, such as those that the system reserves

        EXAMPLES::

            sage: from sage_redct import definite_sum
            sage: n, k = var('n k')
            sage: rec = definite_sum(binomial(2*n, k), (k, 0, n)).recurrence(n)
            sage: print(rec.export('mathematica'))
            {a[n + 1] - 4*a[n] == -Binomial[2*n, n]/(n + 1), a[0] == 1}
            sage: print(rec.export('oeis'))
            a(n) = 4*a(n-1) - binomial(2*n - 2, n - 1)/n for n >= 1, with a(0) = 1.
        """
        parts = self.operator._plain(), self._rhs, self._problem.name, self.start, self.conditions, self.initial_values
        return exported_recurrence(Exported(*parts), system, function, {} if names is None else names)

    def _lines(self) -> list[Line]:
        plain = {self._problem.name, *bound_symbols(self._problem.formulas)}
        further = (name for name in self._problem.integers if name not in plain)
        values = [
            [
                value_name("S", self._problem.index(n)),
                *([EQUALS, self._values[n]] if n in self._values else [" by direct summation"]),
            ]
            for n in self._free_indices
        ]
        return [
            [
                Applied(self.operator, "S"),
                EQUALS,
                self._rhs,
                *where([self.variable >= self.start, *self.conditions], further),
            ],
            *([listed(values)] if values else []),
        ]


def recurrence_of(problem: SequenceProblem, formula: Formula, workspace: Workspace) -> Recurrence:
    return Recurrence(problem, workspace, workspace.sequence(problem.counted(formula)).relation)
