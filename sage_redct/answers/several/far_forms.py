"""A closed form that holds on a part of a polyhedron: far out, or on one slice of a strip."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from fractions import Fraction
from functools import partial
from itertools import islice

from ...errors import NotDFiniteError, UndefinedSumError, UnsupportedError
from ...formulas.formula import (
    ADD,
    MULTIPLY,
    NUMBER,
    POWER,
    SUM,
    SYMBOL,
    Formula,
    add,
    free_symbols,
    multiply,
    negative,
    number,
    power,
    subformulas,
    symbol,
)
from ...formulas.sage_bridge import as_formula, to_sage
from ...proofs.lattice.chambers import Chamber, Scope, attempting, chambers, scope_of, substituted
from ...proofs.lattice.polyhedra import Polyhedron, solved
from ...ranges.residue_classes import Classes, Conditions
from ...ranges.signs.linear_forms import Linear, linear_form
from ...ranges.stretches import has_sum
from ...ranges.sum_reader import depth
from ...sequences.closed_form_search import find_closed_form
from ...sequences.fixed_ranges import fixed_value, unused_name
from ...sequences.problem import SequenceProblem, naming_changes
from ...sequences.workspace import Workspace
from .case import Case

_MOST_CHAMBERS = 6
# A later one is tried if the summand has a pole from the earlier one on.
_FIRST_INDICES = (0, 1, 2, 4, 8, 16, 32)


def some_case(formula: Formula, names: Sequence[str], region: Polyhedron, may_give_up: bool = True) -> Case | None:
    """``None`` says that the sum has no closed form there, of the kinds that are looked for."""
    if not names:
        return Case(fixed_value(formula), Scope())
    if (thinnest := region.thinnest()) is None:
        return _far_case(formula, names, region, may_give_up)
    form = thinnest[0] - thinnest[1].start
    if not thinnest[1] or all(c not in (1, -1) for _, c in form.slopes):
        return None
    name, values = solved(form, names)
    with naming_changes({own: value.formula() for own, value in values.items()}):
        others = [own for own in names if own != name]
        found = some_case(substituted(formula, values), others, region.substituted(values))
    return found and found._replace(scope=found.scope.joined(Scope([form, -form])))


def _far_case(formula: Formula, names: Sequence[str], region: Polyhedron, may_give_up: bool) -> Case | None:
    refusals: list[Exception] = []
    for chamber in islice(chambers(region, names), _MOST_CHAMBERS):
        try:
            found = _by_normal_form(formula, chamber) if len(names) > 1 else None
            # Two residues in one formula are hard to read, and so are the constants that a recurrence brings.
            if found is None or any(node.head == "floor" for node in subformulas(found.formula)):
                found = (
                    _by_antidifference(formula, names, region) or found or _by_recurrence(formula, chamber, may_give_up)
                )
        except (UndefinedSumError, UnsupportedError, NotDFiniteError) as error:
            refusals.append(error)
            continue
        if found is None or not region.within(*found.scope.inequalities).is_empty():
            return found
    if refusals:
        raise refusals[0]
    return None


def _in_terms_of(chamber: Chamber) -> AbstractContextManager[None]:
    return naming_changes({name: value.formula() for name, value in chamber.old.items()})


def _by_normal_form(formula: Formula, chamber: Chamber) -> Case | None:
    """A sum that telescopes needs no recurrence, and so none of the conditions that keep one regular."""

    def written(classes: Classes, own: Formula) -> Formula | None:
        pieces = classes.read(own)
        return None if any(has_sum(m) for terms in pieces.values() for m in terms) else classes.written(pieces)

    with _in_terms_of(chamber):
        found, scope = chamber.on_normal_forms(formula, written)
    return found and Case(tidied(found, chamber.new), scope)


def _by_antidifference(formula: Formula, names: Sequence[str], region: Polyhedron) -> Case | None:
    """A summand that is free of the integers, once its index is shifted, needs only its sum from a fixed index on."""
    if len(names) == 1 or formula.head != SUM:
        return None
    summand, index, *bounds = formula.args
    lower, upper = map(linear_form, bounds)
    if not (lower and upper and lower.is_whole() and upper.is_whole()):
        return None
    k, offset = Linear.variable(index.args[0]), _offset(summand, index.args[0], names)
    summand, lower, upper = tidied(summand, {index.args[0]: k - offset}), lower + offset, upper + offset
    if free_symbols(summand) & set(names):
        return None
    name = unused_name(formula)
    for first in _FIRST_INDICES:
        general = Formula(SUM, (summand, index, number(first), symbol(name)))
        problem = SequenceProblem([general], name)
        with attempting():
            if (found := problem.run(partial(sequence_case, problem, formula, True))) is None:
                return None
            above, below = (tidied(found.formula, {name: end}) for end in (upper, lower - 1))
            scope = found.scope.substituted({name: lower - 1}).joined(Scope([lower - first, upper - lower + 1]))
            if not lower.slopes or not region.within(*scope.inequalities).is_wide():
                return None
            return Case(add(above, negative(below)), scope)
    return None


def _offset(summand: Formula, index: str, names: Sequence[str]) -> Linear:
    """What the integers add to the index, in the first linear form that holds it."""
    form = next((own for node in subformulas(summand) if (own := linear_form(node)) and own.slope(index)), None)
    offset = Linear.of({name: Fraction(form.slope(name), form.slope(index)) for name in names} if form else {})
    return offset if offset.is_whole() else Linear()


def _by_recurrence(formula: Formula, chamber: Chamber, may_give_up: bool) -> Case | None:
    with _in_terms_of(chamber):
        problem, counted = chamber.problem([formula])
        found = problem.run(partial(sequence_case, problem, formula, may_give_up))
    if found is None:
        return None
    if (closed := _without_sums(found, chamber.names[1:])) is None:
        return None
    case = Case(tidied(closed.formula, counted.new), closed.scope.substituted(counted.new))
    return _shortened(case, chamber) if depth(found.formula) else case


def _shortened(case: Case, chamber: Chamber) -> Case:
    """The values of initial sums may cancel against the terms beside them."""
    with attempting():
        found = _by_normal_form(case.formula, chamber)
        if found is not None and len(str(found.formula)) < len(str(case.formula)):
            return Case(found.formula, case.scope.joined(found.scope))
    return case


def sequence_case(problem: SequenceProblem, typed: Formula, may_give_up: bool, workspace: Workspace) -> Case | None:
    """The closed form of a sequence, in the integers of its workspace."""
    found = find_closed_form(workspace, problem.counted(problem.formulas[0]), typed, may_give_up)
    if found is None:
        return None
    others = scope_of(workspace.reader, Conditions(workspace.region.inequalities, workspace.region.exceptions))
    return Case(found[0], Scope([Linear.variable(problem.name) - found[1]]).joined(others))


def _without_sums(case: Case, names: Sequence[str]) -> Case | None:
    """Initial values may be sums in the other integers. They need closed forms too."""
    scope = case.scope
    naturals = Polyhedron(map(Linear.variable, names))

    def closed(node: Formula) -> Formula:
        nonlocal scope
        if not depth(node):
            return node
        if node.head != SUM:
            return Formula(node.head, tuple(map(closed, node.args)))
        with attempting():
            if (found := some_case(node, names, naturals)) is not None:
                scope = scope.joined(found.scope)
                return found.formula
        return node

    formula = closed(case.formula)
    if depth(formula):
        return None
    if formula != case.formula:
        with attempting():
            formula = min(formula, as_formula(to_sage(formula, names).expand()), key=lambda option: len(str(option)))
    return Case(formula, scope)


def tidied(formula: Formula, values: Mapping[str, Linear]) -> Formula:
    """A formula with linear forms for some symbols, and with the polynomials in it multiplied out where that is shorter."""
    values = {name: value for name, value in values.items() if value != Linear.variable(name)}
    return _collected(substituted(formula, values)) if values else formula


def _collected(formula: Formula) -> Formula:
    head, args = formula
    if head in (NUMBER, SYMBOL):
        return formula
    if (form := linear_form(formula)) is not None:
        return form.formula()
    own = Formula(head, tuple(map(_collected, args)))
    if head == MULTIPLY:
        return _with_like_powers_joined(own)
    if head == ADD and all(node.head in (NUMBER, SYMBOL, ADD, MULTIPLY, POWER) for node in subformulas(own)):
        expression = to_sage(own)
        if all(expression.is_polynomial(x) for x in expression.variables()):
            return min(as_formula(expression.expand()), own, key=lambda option: len(str(option)))
    return own


def _with_like_powers_joined(product: Formula) -> Formula:
    exponents: dict[Formula, Linear] = {}
    others = []
    for factor in product.args:
        if factor.head == POWER and factor.args[0].head == NUMBER and (form := linear_form(factor.args[1])):
            exponents[factor.args[0]] = exponents.get(factor.args[0], Linear()) + form
        else:
            others.append(factor)
    return multiply(*(power(base, form.formula()) for base, form in exponents.items() if form != Linear()), *others)
