"""
The search for a closed form.

Solving the least recurrence of a sum and fitting its first values proposes a formula. A comparison of the sum
with that formula, as it is written, proves it.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from itertools import islice
from math import lcm, prod

from ..arithmetic.linear.dependencies import Dependencies
from ..arithmetic.linear.matrices import unit_vector
from ..arithmetic.linear.rows import Row
from ..arithmetic.polynomials import coefficients, degree
from ..arithmetic.q_powers import sequence_roots
from ..arithmetic.rational import Rational
from ..errors import LimitError, NoTelescoperError, UndefinedSumError, UnsupportedError
from ..formulas.formula import ADD, MULTIPLY, SUM, ZERO, Formula, add, brief, call, multiply, number, power, symbol
from ..modules.module import Module
from ..modules.relations import RelationSearch
from ..normal_form.regions import Region
from ..normal_form.terms import Terms, difference, scaled, total
from ..ranges.exact_values import is_zero
from ..ranges.residue_classes import by_cases
from ..ranges.writing.presentation import presented, presented_as_real
from ..runtime.budget import allowance, checkpoint
from .comparison import Comparison, companion, shift_ring
from .least_order import least_order
from .solving.q_solutions import QSolver
from .solving.solutions import Edge, Solver, powers_of_root
from .unrolling import RecursiveSequence, coefficient_list
from .workspace import FormulaSequence, Workspace

_LARGEST_MODULUS = 12
# Solving a recurrence of higher order takes long, and seldom shortens a closed form that is known by its terms.
_MOST_TERMS_TO_SOLVE_FOR = 12
_SECONDS_TO_SEARCH = 5.0
# Fewer values are printed beside the answer.
_FEWEST_VALUES_FOR_A_BINOMIAL = 5


class SearchCutShortError(LimitError):
    """The sum has a recurrence, and the search for its closed form was given up."""


def find_closed_form(
    workspace: Workspace, formula: Formula, typed: Formula, may_give_up: bool = False
) -> tuple[Formula, int] | None:
    """
    A proved closed form, and the least index from which it holds. An error names the sum as it was ``typed``.

    If it ``may_give_up``, a search that takes long or meets a limit ends with a ``SearchCutShortError``.
    """
    sequence = workspace.sequence(formula)
    relation = sequence.relation
    indefinite = (relation.rhs, relation.start) if len(relation.coefficients) == 1 else None
    if indefinite and sequence.rhs_length > _MOST_TERMS_TO_SOLVE_FOR:
        return indefinite
    if not (may_give_up or indefinite):
        return _search(workspace, sequence, typed)
    try:
        with allowance(_SECONDS_TO_SEARCH):
            return _search(workspace, sequence, typed)
    except LimitError as error:
        checkpoint()  # the call's own timeout is no reason to go on
        if indefinite:
            return indefinite
        raise SearchCutShortError(f"the search for a closed form was cut short: {error}") from None


def _search(workspace: Workspace, sequence: FormulaSequence, typed: Formula) -> tuple[Formula, int] | None:
    if (found := _term_by_term(workspace, sequence)) is not None:
        return found
    doubt = None
    for proposal in _proposals(workspace, sequence):
        try:
            start = _proved_start(workspace, sequence, workspace.sequence(proposal))
        except UnsupportedError as error:
            doubt = error
            continue
        return (proposal == ZERO and _as_binomial(workspace, sequence, start)) or (proposal, start)
    if doubt is not None:
        raise UnsupportedError(
            f"a closed form was found for {brief(typed)} and is withheld, since it is not proved: {doubt}"
        )
    return None


def _as_binomial(workspace: Workspace, sequence: FormulaSequence, end: int) -> tuple[Formula, int] | None:
    """A sequence that is 0 from ``end`` on, as ``c*z^n*binomial(size, n - first)``. Its last three values tell which."""
    if end < _FEWEST_VALUES_FOR_A_BINOMIAL or len(workspace.reader.integers) > 1:
        return None
    with suppress(UndefinedSumError, UnsupportedError, ZeroDivisionError):
        u, v, w = values = [sequence.direct(n) for n in range(end - 3, end)]
        if not w or any(own.keys() != w.keys() for own in values):
            return None
        key = next(iter(w))
        before, last = (v[key] / u[key]).as_fraction(), (w[key] / v[key]).as_fraction()
        if before is None or last is None or (size := before / (before - 2 * last)) < 2 or size.denominator > 1:
            return None
        n, ratio = symbol(workspace.name), last * size
        scale = presented(workspace.reader, scaled(w, workspace.field(ratio ** (1 - end))))
        choices = call("binomial", number(size), add(n, number(size + 1 - end)))
        proposal = multiply(scale, power(number(ratio), n), choices)
        claim = workspace.sequence(proposal)
        if not workspace.least_start(lambda i: difference(sequence.direct(i), claim.direct(i)), end):
            return proposal, 0
    return None


def _term_by_term(workspace: Workspace, sequence: FormulaSequence) -> tuple[Formula, int] | None:
    """The closed form of a long recurrence whose summand is a sum of terms that each have one."""
    if sequence.formula.head != SUM or len(sequence.relation.coefficients) <= _MOST_TERMS_TO_SOLVE_FOR:
        return None
    summand, *span = sequence.formula.args
    factors = list(summand.args) if summand.head == MULTIPLY else [summand]
    longest = max(factors, key=lambda factor: len(factor.args) * (factor.head == ADD))
    if longest.head != ADD or len(longest.args) < 3:
        return None
    factors.remove(longest)
    parts = []
    for term in longest.args:
        part = Formula(SUM, (multiply(*factors, term), *span))
        try:
            found = find_closed_form(workspace, part, part)
        except (UnsupportedError, UndefinedSumError, NoTelescoperError):
            return None
        if found is None:
            return None
        parts.append(found)
    claim = workspace.sequence(add(*(formula for formula, _ in parts)))
    start = workspace.least_start(lambda n: difference(sequence.direct(n), claim.direct(n)), max(s for _, s in parts))
    return claim.formula, start


def _proved_start(workspace: Workspace, sequence: FormulaSequence, claim: FormulaSequence) -> int:
    checkpoint("proving the closed form")
    comparison = Comparison(sequence.minimal, claim.recurrent, sequence.value, claim.direct)
    workspace.rely_on(*comparison.sides, comparison.common)
    latest = max(map(_beyond_singularities, (*comparison.sides, comparison.common))) + comparison.common.order
    for begin in (comparison.common.start, latest):
        if all(is_zero(workspace.reader, comparison.difference(n)) for n in comparison.decisive(begin)):
            return workspace.least_start(comparison.difference, begin)
    raise UnsupportedError("its values differ from the sum's")


def _proposals(workspace: Workspace, sequence: FormulaSequence) -> Iterator[Formula]:
    """Formulas that should equal the sequence for large indices, the plainest first."""
    relation = sequence.relation
    if len(relation.coefficients) == 1 and (real := presented_as_real(workspace.reader, relation.rhs)) is not None:
        yield real
    minimal = _without_leading_zeros(sequence.minimal)
    checkpoint("solving the recurrence")
    solved = _solved(workspace, sequence, minimal)
    if isinstance(solved, dict):
        yield presented(workspace.reader, solved)
    if len(sequence.relation.coefficients) == 1:  # an indefinite sum, in the summand's own functions
        yield sequence.relation.rhs
    for modulus in _promising_moduli(workspace, minimal, solved if isinstance(solved, Edge) else None):
        checkpoint(f"solving the recurrence modulo {modulus}")
        cases: dict[tuple[int, ...], Formula] = {}
        for residue in range(modulus):
            section = _without_leading_zeros(least_order(workspace.reader, _section(minimal, modulus, residue)))
            if not isinstance(terms := _solved(workspace, sequence, section), dict):
                break
            cases[residue,] = presented(workspace.reader, terms)
        else:
            yield by_cases([workspace.name], [modulus], cases)


def _promising_moduli(workspace: Workspace, minimal: RecursiveSequence, unsolved: Edge | None) -> list[int]:
    if minimal.holds_power():
        return QSolver(workspace.reader, minimal).moduli()
    solver = Solver(workspace.reader, minimal)
    moduli = _moduli(solver.edges(), unsolved)
    return moduli if moduli and _may_be_interlaced(solver, moduli[-1]) else []


def _without_leading_zeros(recurrent: RecursiveSequence) -> RecursiveSequence:
    zeros = next(i for i, c in enumerate(recurrent.coefficients) if c)
    listed = [c.shifted(recurrent.variable, -zeros) for c in recurrent.coefficients[zeros:]]
    return (
        RecursiveSequence(recurrent.field, recurrent.variable, listed, recurrent.start + zeros, recurrent.value)
        if zeros
        else recurrent
    )


def _beyond_singularities(recurrent: RecursiveSequence) -> int:
    return max([recurrent.start, *(root + 1 for root in recurrent.singular)])


def _moduli(edges: list[Edge], unsolved: Edge | None) -> list[int]:
    """The moduli on whose classes all growth rates at infinity become rational, if that can help the edge that was not solved."""
    if unsolved is not None and unsolved.slope.denominator == 1 and len(unsolved.polynomial) == 2:
        opposite = [-unsolved.polynomial[0], unsolved.polynomial[1]]
        if not any((edge.slope, edge.polynomial) == (unsolved.slope, opposite) for edge in edges):
            return []
    periods = []
    for edge in edges:
        powers = enumerate(islice(powers_of_root(edge.polynomial), 1, _LARGEST_MODULUS + 1), 1)
        period = next(
            (j for j, remainder in powers if not any(remainder[1:]) and j % edge.slope.denominator == 0), None
        )
        if period is None and (len(edge.polynomial) > 3 or edge == unsolved):
            return []
        periods.append(period or 1)
    return [modulus for modulus in (lcm(*periods), 2 * lcm(*periods)) if periods and 1 < modulus <= _LARGEST_MODULUS]


def _may_be_interlaced(solver: Solver, modulus: int) -> bool:
    """
    Whether each growth rate on the residue classes may belong to a hypergeometric term.

    That term is either hypergeometric on all the integers, or it has the rates ``z*w`` for all ``d``-th roots ``w`` of 1.
    """
    groups: dict[tuple[Fraction, Rational], list[Edge]] = {}
    for edge in solver.edges():
        rate, *others = next(islice(powers_of_root(edge.polynomial), modulus, None))
        if edge.slope.denominator == 1 and not any(others):
            groups.setdefault((edge.slope, rate), []).append(edge)
    z, variable = solver.n, solver.variable

    def has_whole_orbit(edges: list[Edge]) -> bool:
        rates = prod((sum((c * z**i for i, c in enumerate(e.polynomial)), z * 0) for e in edges), start=z**0)
        listed = coefficients(rates.numerator, variable)
        for d in (d for d in range(2, modulus + 1) if modulus % d == 0):
            parts = (sum((c * z.numerator**i for i, c in enumerate(listed[r::d])), listed[0] * 0) for r in range(d))
            if degree(reduce(lambda p, q: p.gcd(q), parts), variable) > 0:
                return True
        return False

    return all(
        has_whole_orbit(edges) or any(map(solver.may_have_hypergeometric_solution, edges)) for edges in groups.values()
    )


def _section(recurrent: RecursiveSequence, modulus: int, residue: int) -> RecursiveSequence:
    """The sequence at ``modulus*n + residue``."""
    field, variable = recurrent.field, recurrent.variable
    module = Module(shift_ring(field, variable), [companion(recurrent)])
    (operator,) = RelationSearch(
        [f"{module.ring.names[0]}^{modulus}"],
        unit_vector(field, recurrent.order, 0),
        lambda _, vector: module.apply_monomial((modulus,), vector),
        lambda vector: Row.of_vector(vector, field.one.numerator),
    )
    listed = [
        field.substitute(c, {variable: field.generator(variable) * modulus + residue})
        for c in coefficient_list(operator, field)
    ]
    start = -(-_beyond_singularities(recurrent) // modulus)
    return RecursiveSequence(field, variable, listed, start, lambda n: recurrent.value(modulus * n + residue))


def _solved(workspace: Workspace, sequence: FormulaSequence, recurrent: RecursiveSequence) -> Terms | Edge | None:
    """
    A sequence as a combination of closed-form solutions of its least recurrence, for large indices.

    If it is one, all solutions have closed forms. So the search ends at the first edge that lacks some, and returns that edge.
    """
    if not recurrent.order:
        return {}
    with workspace.reader.working_in(Region(workspace.region.integers), sequence.formula):
        if recurrent.holds_power():
            return _fitted(workspace, recurrent, QSolver(workspace.reader, recurrent).solutions())
        solver, solutions = Solver(workspace.reader, recurrent), []
        for edge in solver.edges():
            found = solver.solutions(edge)
            if len(found) < edge.dimension:
                return edge
            solutions += found
        return _fitted(workspace, recurrent, solutions)


def _fitted(workspace: Workspace, recurrent: RecursiveSequence, solutions: list[Terms]) -> Terms | None:
    """The combination of solutions that has the values of a sequence on one window."""
    algebra, field, variable = workspace.algebra, workspace.field, workspace.variable
    poles = (root for terms in solutions for c in terms.values() for root in sequence_roots(c.denominator, variable))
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
