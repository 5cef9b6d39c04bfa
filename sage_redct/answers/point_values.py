"""The exact value of a sum whose bounds have become numbers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from ..errors import LimitError
from ..formulas.claims import Claim
from ..formulas.formula import SUM, Formula, is_reciprocal, number, replaced, subformulas, symbol
from ..formulas.result_formulas import formula_of
from ..formulas.sage_bridge import to_sage
from ..normal_form.lookup import with_hidden_arguments
from ..proofs.integer_symbols import assumed_inequalities, integer_symbols
from ..proofs.lattice.chambers import Scope, attempting
from ..proofs.lattice.continuity import Breaks, Continuity
from ..proofs.lattice.polyhedra import Polyhedron
from ..ranges.signs.linear_forms import Linear, linear_form
from ..ranges.sum_reader import is_series, sums_in
from ..runtime.budget import checkpoint, limits
from ..sequences.fixed_ranges import fixed_range, fixed_value, term_by_term, unused_name
from ..sequences.problem import SequenceProblem
from .closed_forms import REFUSALS
from .naturals.generic_cases import extended
from .several.case import Case
from .several.far_forms import sequence_case

_MOST_TERMS_TO_SHOW = 30


def value_of(formula: Formula, integers: Sequence[str] | None = None) -> Claim:
    """It is right at all natural values of the other symbols too, as the terms are, or else it says where."""
    complete = with_hidden_arguments(formula)
    _, declared, meant = integer_symbols([formula], integers)
    if not (declared or meant) or is_series(formula):
        return Claim(fixed_value(complete))
    indices = fixed_range(sums_in(formula)[0]) if sums_in(formula) else None
    is_short = indices is not None and indices.stop - indices.start <= _MOST_TERMS_TO_SHOW
    counts, generic, options = [*declared, *meant], None, list[Claim]()
    if not is_short and indices is not None and formula.head == SUM:
        with attempting():
            options += _from_partial_sums(formula, indices, counts)
    if not options:
        with attempting():
            case = extended(formula, Case(fixed_value(complete), Scope()), [], counts).case
            generic = Claim(case.formula, conditions=case.provisos)
            options += [] if case.provisos else [generic]
    if not options or is_short:
        try:
            options.append(_by_terms(formula, declared, meant))
        except (LimitError, *REFUSALS):
            checkpoint()
            if not options:
                return generic or Claim(fixed_value(complete))
    return min(options, key=lambda option: len(str(option.formula)))


def fixed_terms(formula: Formula) -> Iterator[Formula]:
    """The terms that Sage may be given one by one. Its assumptions may rewrite them, and not the summand."""
    for node in sums_in(formula):
        if (indices := fixed_range(node)) is not None and indices.stop - indices.start <= limits.terms:
            for k in indices:
                checkpoint()
                yield (term := replaced(node.args[0], {node.args[1].args[0]: number(k)}))
                yield from fixed_terms(term)


def _by_terms(formula: Formula, declared: Sequence[str], meant: Sequence[str]) -> Claim:
    plain, assumed = term_by_term(formula), Polyhedron(assumed_inequalities(declared))
    counts = [*declared, *meant]
    tops, conditions = _falling_tops(formula, counts), _without_jumps(formula, counts)
    falling = {name for top in tops for name in top.names}
    signed = [name for name in declared if name in falling or not assumed.implies(Linear.variable(name))]
    conditions += Breaks([top for top in tops if not top.is_whole() or set(top.names) - set(signed)], [], []).provisos(
        counts
    )
    if signed and (exact := term_by_term(formula, signed)) != plain:
        return Claim(exact, conditions=conditions, integers=signed)
    return Claim(plain, conditions=conditions)


def _falling_tops(formula: Formula, counts: Sequence[str]) -> list[Linear]:
    """
    Sage takes ``binomial(3 - m, 1 - m)`` for a polynomial, but it is 0 once its top is a negative integer.

    These are the lowest of such tops that get there at natural numbers.
    """
    naturals, lowest = Polyhedron(map(Linear.variable, counts)), dict[Linear, Linear]()
    for head, args in (node for term in (formula, *fixed_terms(formula)) for node in subformulas(term)):
        top, bottom = map(linear_form, args) if head == "binomial" else (None, None)
        if top is None or bottom is None or not top.slopes or not set(top.names) <= set(counts):
            continue
        gap, may_be_whole = top - bottom, top.is_whole() or not Linear(top.slopes).is_whole()
        if may_be_whole and not gap.slopes and gap.is_whole() and gap.constant >= 0 and not naturals.implies(top):
            key = Linear(top.slopes, top.constant % 1)
            lowest[key] = min(top, lowest.get(key, top), key=lambda form: form.constant)
    return list(lowest.values())


def _without_jumps(formula: Formula, counts: Sequence[str]) -> list[Any]:
    """Sage writes ``rising_factorial(k, m)`` as ``gamma(k + m)/gamma(k)``. That is 0 at ``k = 0``, even if ``m`` is 0 too."""
    if not any(is_reciprocal(node) and node.args[0].head == "gamma" for node in subformulas(formula)):
        return []
    return Continuity([], counts, Polyhedron([])).breaks(formula).provisos(counts)


def _from_partial_sums(formula: Formula, indices: range, counts: Sequence[str]) -> list[Claim]:
    """With a number for the last index, the gammas of a long sum lie too far apart to be respelt."""
    name = unused_name(formula)
    general, last = Formula(SUM, (*formula.args[:3], symbol(name))), indices.stop - 1
    problem = SequenceProblem([general], name)
    found = problem.run(partial(sequence_case, problem, general, True))
    if found is None or not found.region.contains({name: last}):
        return []
    case = extended(general, found, [name], counts).case
    value = formula_of(to_sage(replaced(case.formula, {name: number(last)}), ()))
    return [] if case.provisos else [Claim(value)]
