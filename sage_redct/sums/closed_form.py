r"""
Closed forms of sums.

Solving the least recurrence of a sum and fitting its first values proposes a formula. A comparison of the sum
with that formula, as it is written, proves it.

EXAMPLES::

    sage: from sage_redct import definite_sum
    sage: n, k = var('n k')
    sage: definite_sum(binomial(n - k, k), (k, 0, floor(n/2))).closed_form(n)
    fibonacci(n + 1)  for n >= 0
"""

from __future__ import annotations

from collections.abc import Iterator
from math import lcm
from typing import Any

from ..arithmetic.dependencies import Dependencies
from ..arithmetic.matrices import unit_vector
from ..arithmetic.polynomials import integer_roots
from ..arithmetic.rational import Rational
from ..arithmetic.rows import Row
from ..budget import checkpoint
from ..errors import UnsupportedError
from ..formulas.formula import Formula, brief, symbol
from ..formulas.sage_bridge import to_sage
from ..interface.display import AT_LEAST, Displayed, Line, listed
from ..modules.module import Module
from ..modules.relations import RelationSearch
from ..summands.regions import Region
from ..summands.terms import Terms, total
from .comparison import Comparison, companion, shift_ring
from .least_order import least_order
from .presentation import presented
from .problem import Problem
from .recurrent import Recurrent, coefficient_list
from .residue_classes import by_cases
from .sequences import FormulaSequence, Workspace
from .solutions import Edge, Solver
from .values import is_zero

_LARGEST_MODULUS = 12


class ClosedForm(Displayed):
    """
    A sum equals ``expression`` for all values of ``variable`` from ``start`` on.

    ``conditions`` are those of a :class:`~sage_redct.sums.recurrence.Recurrence`.

    EXAMPLES::

        sage: from sage_redct import definite_sum
        sage: n, k = var('n k')
        sage: form = definite_sum((-1)^k*binomial(n, k)*harmonic_number(k), (k, 0, n)).closed_form(n)
        sage: form.expression, form.start
        (-1/n, 1)
    """

    def __init__(self, formula: Formula, variable: str | None, start: Any, conditions: list[Any]) -> None:
        self._formula, self.expression, self.start, self.conditions = formula, to_sage(formula), start, conditions
        self.variable = None if variable is None else to_sage(symbol(variable))

    def _formula_(self) -> Formula:
        return self._formula

    def _symbolic_(self, ring: Any) -> Any:
        return self.expression

    def _lines(self) -> list[Line]:
        where = [[self.variable, AT_LEAST, self.start]] * (self.variable is not None) + [
            [condition] for condition in self.conditions
        ]
        return [[self._formula, *(["  for ", *listed(where)] if where else [])]]


def closed_form_of(problem: Problem, formula: Formula, workspace: Workspace) -> ClosedForm | None:
    sequence = workspace.sequence(problem.counted(formula))
    doubt = None
    for proposal in _proposals(workspace, sequence):
        try:
            start = _proved_start(workspace, sequence, workspace.sequence(proposal))
        except UnsupportedError as error:
            doubt = error
            continue
        return ClosedForm(
            problem.uncounted(proposal), problem.name, problem.index(start), problem.conditions(workspace)
        )
    if doubt is not None:
        raise UnsupportedError(
            f"a closed form was found for {brief(formula)} and is withheld, since it is not proved: {doubt}"
        )
    return None


def _proved_start(workspace: Workspace, sequence: FormulaSequence, claim: FormulaSequence) -> int:
    checkpoint("proving the closed form")
    comparison = Comparison(sequence.minimal, claim.recurrent, sequence.value, claim.direct)
    latest = max(map(_beyond_singularities, (*comparison.sides, comparison.common))) + comparison.common.order
    for begin in (comparison.common.start, latest):
        if all(is_zero(workspace.reader, comparison.difference(n)) for n in comparison.decisive(begin)):
            return workspace.least_start(comparison.difference, begin)
    raise UnsupportedError("its values differ from the sum's")


def _proposals(workspace: Workspace, sequence: FormulaSequence) -> Iterator[Formula]:
    """Formulas that should equal the sequence for large indices, the plainest first."""
    minimal = _without_leading_zeros(sequence.minimal)
    checkpoint("solving the recurrence")
    if (terms := _solved(workspace, sequence, minimal)) is not None:
        yield presented(workspace.reader, terms)
    if len(sequence.relation.coefficients) == 1:  # an indefinite sum, in the summand's own functions
        yield sequence.relation.rhs
    for modulus in _moduli(Solver(workspace.reader, minimal).edges()):
        checkpoint(f"solving the recurrence modulo {modulus}")
        cases: dict[tuple[int, ...], Formula] = {}
        for residue in range(modulus):
            section = _without_leading_zeros(least_order(workspace.reader, _section(minimal, modulus, residue)))
            if (terms := _solved(workspace, sequence, section)) is None:
                break
            cases[residue,] = presented(workspace.reader, terms)
        else:
            yield by_cases([workspace.name], [modulus], cases)


def _without_leading_zeros(recurrent: Recurrent) -> Recurrent:
    zeros = next(i for i, c in enumerate(recurrent.coefficients) if c)
    listed = [c.shifted(recurrent.variable, -zeros) for c in recurrent.coefficients[zeros:]]
    return (
        Recurrent(recurrent.field, recurrent.variable, listed, recurrent.start + zeros, recurrent.value)
        if zeros
        else recurrent
    )


def _beyond_singularities(recurrent: Recurrent) -> int:
    return max([recurrent.start, *(root + 1 for root in recurrent.singular)])


def _moduli(edges: list[Edge]) -> list[int]:
    """The moduli on whose classes all growth rates at infinity become rational."""
    periods = []
    for slope, polynomial in edges:
        *lower, _ = polynomial
        remainder = [lower[0] * 0 + int(i == 0) for i in range(len(lower))]  # of z^period
        for period in range(1, _LARGEST_MODULUS + 1):
            remainder = [a - remainder[-1] * c for a, c in zip([lower[0] * 0, *remainder], lower)]
            if not any(remainder[1:]) and period % slope.denominator == 0:
                periods.append(period)
                break
        else:
            if len(lower) > 2:
                return []
    least = lcm(*periods)
    return [modulus for modulus in (least, 2 * least) if periods and 1 < modulus <= _LARGEST_MODULUS]


def _section(recurrent: Recurrent, modulus: int, residue: int) -> Recurrent:
    """The sequence at ``modulus*n + residue``."""
    field, variable = recurrent.field, recurrent.variable
    module = Module(shift_ring(field, variable), [companion(recurrent)])
    (operator,) = RelationSearch(
        [f"{module.ring.names[0]}^{modulus}"],
        unit_vector(field, recurrent.order, 0),
        lambda _, vector: module.apply_monomial((modulus,), vector),
        lambda vector: Row.of(dict(enumerate(vector)), field.one.numerator),
    )
    listed = [
        field.substitute(c, {variable: field.generator(variable) * modulus + residue})
        for c in coefficient_list(operator, field)
    ]
    start = -(-_beyond_singularities(recurrent) // modulus)
    return Recurrent(field, variable, listed, start, lambda n: recurrent.value(modulus * n + residue))


def _solved(workspace: Workspace, sequence: FormulaSequence, recurrent: Recurrent) -> Terms | None:
    """A sequence as a combination of closed-form solutions of its recurrence, for large indices."""
    if not recurrent.order:
        return {}
    with workspace.reader.working_in(Region(workspace.region.integers), sequence.formula):
        solver, families = Solver(workspace.reader, recurrent), []
        for family in solver.families():
            families.append(family)
            if sum(len(found) for _, found in families) >= recurrent.order:
                break
        solutions = [terms for _, found in families for terms in found]
        if 0 < len(solutions) < recurrent.order:
            for products in solver.harmonic_products():
                multiples = ([workspace.algebra.multiply(term, factor) for factor in products] for term, _ in families)
                solutions = [terms for generators in multiples for terms in solver.solutions_in(generators)]
                if len(solutions) >= recurrent.order:
                    break
        return _fitted(workspace, recurrent, solutions)


def _fitted(workspace: Workspace, recurrent: Recurrent, solutions: list[Terms]) -> Terms | None:
    """The combination of solutions that has the values of a sequence on one window."""
    algebra, field, variable = workspace.algebra, workspace.field, workspace.variable
    poles = (root for terms in solutions for c in terms.values() for root in integer_roots(c.denominator, variable))
    zeros = recurrent.roots(recurrent.coefficients[0].numerator)
    begin = max([_beyond_singularities(recurrent), *(root + 1 for root in (*poles, *zeros))])
    window, one, dependencies = range(begin, begin + recurrent.order), field.one.numerator, Dependencies()
    for position, terms in enumerate(solutions):
        values = {n: algebra.substitute(terms, {variable: field(n)}) for n in window}
        dependencies.relation(
            position, Row.of({(n, m): c for n, value in values.items() for m, c in value.items()}, one)
        )
    parts = []
    for constant in dict.fromkeys(monomial for n in window for monomial in recurrent.value(n)):
        relation = dependencies.relation(
            None, Row.of({(n, ()): recurrent.value(n).get(constant, field.zero) for n in window}, one)
        )
        if relation is None:
            return None
        divisor = relation.pop(None)
        parts += [
            algebra.multiply({constant: Rational.reduced(-c, divisor)}, solutions[i]) for i, c in relation.items()
        ]
    return total(parts)
