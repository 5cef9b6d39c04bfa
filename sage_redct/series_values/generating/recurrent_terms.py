"""Series of any sequence that has a recurrence, such as a finite sum."""

from __future__ import annotations

from functools import cache
from typing import Any

from ...arithmetic.rational import Rational
from ...formulas.formula import MULTIPLY, POWER, Formula, call, free_symbols, multiply
from ...formulas.sage_bridge import to_sage
from ...normal_form.writer import written as written_terms
from ...sequences.closed_form_search import find_closed_form
from ...sequences.problem import SequenceProblem
from ...sequences.workspace import Workspace
from ..exact.atoms import INDEX, Atoms, NoValueError, in_index
from ..exact.powers import enclosed, exponential, raised
from ..exact.reading import read
from ..exact.writer import written
from ..rational.poles import degree_of, factors_in_index
from ..region import Region
from .first_order import Recurrent, Solution, solved


def factors_of(formula: Formula) -> list[Formula]:
    return [inner for factor in formula.args for inner in factors_of(factor)] if formula.head == MULTIPLY else [formula]


def without_powers(summand: Formula, index: str) -> tuple[Formula, Formula]:
    """The factors that are constant or powers with the index in the exponent, and the others."""

    def is_geometric(formula: Formula) -> bool:
        if index not in free_symbols(formula):
            return True
        if formula.head != POWER:
            return False
        base, exponent = formula.args
        return index not in free_symbols(base) or (index not in free_symbols(exponent) and is_geometric(base))

    factors = factors_of(summand)
    return multiply(*filter(is_geometric, factors)), multiply(*(f for f in factors if not is_geometric(f)))


def sequence_problem(term: Formula, index: str, integers: tuple[str, ...]) -> SequenceProblem:
    problem = SequenceProblem([term], index)
    if len(problem.integers) > 1 or free_symbols(term) & set(integers):
        raise NoValueError
    return problem


def closed_term(problem: SequenceProblem) -> tuple[Formula, int] | None:
    """The closed form of the terms, and the index from which it holds."""
    (term,) = problem.formulas
    found = problem.run(lambda workspace: find_closed_form(workspace, term, term))
    return None if found is None else (found[0], found[1])


def by_recurrence(atoms: Atoms, region: Region, problem: SequenceProblem, first: int, z: Rational) -> Rational:
    """The sum of ``z^k`` times the term of index ``first + k``."""
    (term,) = problem.formulas

    def equation(workspace: Workspace) -> tuple[list[Formula], int]:
        workspace.require_ordinary()
        found = workspace.sequence(term).minimal
        return [workspace.reader.writer.expanded(c) for c in found.coefficients], found.start

    @cache
    def value(n: int) -> Rational:
        formula = problem.run(
            lambda workspace: written_terms(workspace.algebra, workspace.sequence(term).value(first + n))
        )
        return atoms.reduced(read(atoms, formula, {}))

    listed, start = problem.run(equation)
    coefficients = [atoms.reduced(read(atoms, c, {problem.name: atoms.k + first})) for c in listed]
    if any(c.denominator.degrees()[INDEX] > 0 for c in coefficients):
        raise NoValueError
    return _at(atoms, region, solved(atoms, Recurrent(coefficients, max(start - first, 0), value)), z)


def _at(atoms: Atoms, region: Region, solution: Solution, z: Rational) -> Rational:
    total = atoms.at(solution.scale, z) * exponential(atoms, atoms.at(solution.exponent, z))
    for p, e in solution.powers:
        # The principal power is that which is 1 at 0 if there are two roots at most, as none is inside the disc.
        if degree_of(p) > 2 and e.as_integer() is None:
            near = _near_one(atoms, p, z)
            if near is None:
                raise NoValueError
            region.others += near
        total *= raised(atoms, atoms.at(p, z), e)
    singular = [Rational(p) for f in (solution.rational, solution.exponent) for p, _ in factors_in_index(f.denominator)]
    bounds = [_near_one(atoms, p, z) for p in singular + [p for p, _ in solution.powers] if p != atoms.k]
    if None not in bounds:
        region.sufficient = [relation for bound in bounds for relation in bound or []]
    return atoms.reduced(total + atoms.at(solution.rational, z))


def _near_one(atoms: Atoms, p: Rational, z: Rational) -> list[Any] | None:
    """Conditions under which a polynomial stays in a half-plane up to the modulus of ``z``."""
    first, *others = in_index(p.numerator)
    parts = [atoms.reduced(c / first * z ** (j + 1)) for j, c in enumerate(others) if c]
    if all(map(atoms.is_constant, parts)):
        return [] if sum(abs(enclosed(atoms, part)) for part in parts) < 1 else None
    return [sum(to_sage(call("abs", written(atoms, part))) for part in parts) < 1]
