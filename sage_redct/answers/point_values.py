"""The exact value of a sum whose bounds have become numbers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from operator import ne
from typing import Any

from ..errors import LimitError
from ..formulas.claims import Claim
from ..formulas.formula import (
    GAMMA_QUOTIENTS,
    LIST,
    NUMBER,
    SUM,
    SYMBOL,
    Formula,
    call,
    free_symbols,
    is_reciprocal,
    number,
    over_gamma,
    replaced,
    subformulas,
    symbol,
)
from ..formulas.result_formulas import formula_of
from ..formulas.sage_bridge import to_sage
from ..normal_form.lookup import with_hidden_arguments
from ..proofs.integer_symbols import assumed_inequalities, integer_symbols
from ..proofs.lattice.chambers import Scope, attempting
from ..proofs.lattice.continuity import Breaks, Continuity
from ..proofs.lattice.fractional_jumps import off_fractional_jumps
from ..proofs.lattice.polyhedra import Polyhedron
from ..proofs.lattice.term_poles import TermPoles
from ..ranges.signs.atoms import Atoms
from ..ranges.signs.isolated_values import lowest_factor, with_jumps_shown
from ..ranges.signs.linear_forms import Linear, linear_form
from ..ranges.sum_reader import depth, is_series, sums_in
from ..runtime.budget import checkpoint, limits
from ..sequences.fixed_ranges import fixed_range, fixed_value, term_by_term, unused_name
from ..sequences.problem import SequenceProblem
from .closed_forms import REFUSALS
from .naturals.generic_cases import extended
from .several.case import Case
from .several.far_forms import sequence_case
from .validity.fixed_poles import off_lost_poles

_MOST_TERMS_TO_SHOW, _MOST_TERMS_TO_CHECK = 30, 400


def value_of(formula: Formula, integers: Sequence[str] | None = None) -> Claim:
    """It is right at all integer values of the counting symbols too, as the terms are, or else it says where."""
    _, declared, meant = integer_symbols([formula], integers)
    value = _value(formula, declared, meant)
    return value if is_series(formula) else off_lost_poles(value, formula, _short_terms(formula), declared)


def left_generic(formula: Formula, integers: Sequence[str] | None) -> list[str]:
    """The declared integers at which ``value_of`` may have lost a pole, as the terms are too many to be looked at."""
    declared = integer_symbols([formula], integers).declared
    return sorted(TermPoles(formula, declared).unsettled) if _short_terms(formula) is None else []


def _short_terms(formula: Formula) -> Iterator[Formula] | None:
    """``None`` if they are too many to be looked at."""
    counts = [len(own[: _MOST_TERMS_TO_CHECK + 1]) for own in map(fixed_range, sums_in(formula)) if own is not None]
    return fixed_terms(formula) if max(counts, default=0) ** depth(formula) <= _MOST_TERMS_TO_CHECK else None


def _value(formula: Formula, declared: Sequence[str], meant: Sequence[str]) -> Claim:
    complete = with_hidden_arguments(formula)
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
            options += [] if case.provisos or _jumps_at_an_index(formula, counts) else [generic]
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
    naturals = [name for name in declared if assumed.implies(Linear.variable(name))]
    quotients, conditions = _gamma_quotients(formula), _without_jumps(formula, counts)
    forms = _falling_forms(quotients, counts, naturals)
    falling = {name for form in forms for name in form.names}
    signed = [name for name in declared if name in falling or name not in naturals]
    unshown = [form for form in forms if not form.is_whole() or set(form.names) - set(signed)]
    conditions += Breaks(unshown, [], []).provisos(counts)
    relied_on = {name for form in _falling_forms(quotients, counts, []) for name in form.names} - set(signed)
    conditions += [to_sage(symbol(name)) >= 0 for name in naturals if name in relied_on]
    if signed and (exact := term_by_term(formula, signed)) != plain:
        # What is neither linear in the integers nor rewritten for them is still written as for generic symbols.
        kept = (own for own in quotients if with_jumps_shown(own, signed) == with_jumps_shown(own, ()))
        nonlinear = call(LIST, *filter(_is_nonlinear_quotient, kept))
        return Claim(exact, conditions=off_fractional_jumps(nonlinear, [], conditions), integers=signed)
    return Claim(plain, conditions=conditions)


def _is_nonlinear_quotient(node: Formula) -> bool:
    return node.head in GAMMA_QUOTIENTS and None in map(linear_form, node.args)


def _jumps_at_an_index(formula: Formula, counts: Sequence[str]) -> bool:
    """A generic symbol keeps ``binomial(m + a*k, m)`` from jumping, but not at ``k = 0``."""
    is_nonlinear = any(map(_is_nonlinear_quotient, subformulas(formula)))
    return is_nonlinear and bool(_falling_forms(_gamma_quotients(formula), counts, []))


def _gamma_quotients(formula: Formula) -> list[Formula]:
    """The binomials, rising and falling factorials of the terms, once these have their indices."""
    nodes = (node for term in (formula, *fixed_terms(formula)) for node in subformulas(term))
    quotients = dict.fromkeys(node for node in nodes if node.head in GAMMA_QUOTIENTS and len(node.args) == 2)
    symbols = free_symbols(formula)
    return [node for node in quotients if free_symbols(node) <= symbols]


def _falling_forms(quotients: Sequence[Formula], counts: Sequence[str], naturals: Sequence[str]) -> list[Linear]:
    """The lowest of the ``_falling_form`` that may be negative integers, if the ``naturals`` are none."""
    region, lowest = Polyhedron(map(Linear.variable, naturals)), dict[Linear, Linear]()
    for form in filter(None, map(_falling_form, quotients)):
        may_be_whole = form.is_whole() or not Linear(form.slopes).is_whole()
        if form.slopes and set(form.names) <= set(counts) and may_be_whole and not region.implies(form):
            key = Linear(form.slopes, form.constant % 1)
            lowest[key] = min(form, lowest.get(key, form), key=lambda own: own.constant)
    return list(lowest.values())


def _falling_form(quotient: Formula) -> Linear | None:
    """
    What must be no negative integer for a quotient to have the value that is written for generic symbols.

    That of ``binomial(3 - m, 1 - m)`` is a polynomial, and that of ``rising_factorial(-1, m)`` is 0 but at 0 and 1.
    """
    first, count = map(linear_form, quotient.args)
    if first is None or count is None:
        return None
    start = lowest_factor(quotient.head, first, count)
    if start.slopes or not start.is_whole():
        return None
    if quotient.head == "binomial":
        return first if start.constant > 0 else None
    return count if start.constant <= 0 else None


def _without_jumps(formula: Formula, counts: Sequence[str]) -> list[Any]:
    """Sage writes ``rising_factorial(k, m)`` as ``gamma(k + m)/gamma(k)``. That is 0 at ``k = 0``, even if ``m`` is 0 too."""
    if not any(is_reciprocal(node) and node.args[0].head == "gamma" for node in subformulas(formula)):
        return []
    breaks = Continuity([], counts, Polyhedron([])).breaks(formula)
    if not breaks.unsettled or (terms := _short_terms(formula)) is None:
        return breaks.provisos(counts)
    # No linear form bounds an argument over the range. In single terms it is linear in parts such as m*j.
    atoms, symbols = Atoms(), free_symbols(formula)
    listed = _with_atoms(call(LIST, *(term for term in terms if free_symbols(term) <= symbols)), atoms, counts)
    breaks = Continuity([], [*counts, *(free_symbols(listed) - symbols)], Polyhedron([])).breaks(listed)
    if breaks.unsettled:
        return Breaks([], [], sorted(symbols.intersection(counts))).provisos(counts)
    return [ne(to_sage(over_gamma(atoms.formula(form + 1))), 0) for form in breaks.poles]


def _with_atoms(formula: Formula, atoms: Atoms, counts: Sequence[str]) -> Formula:
    """With names for the parts of the arguments of gammas that are integers, and not linear."""
    if formula.head in (NUMBER, SYMBOL):
        return formula
    if formula.head == "gamma" and len(formula.args) == 1:
        form = atoms.form(formula.args[0])
        is_whole = all(atoms.is_integer(Linear.variable(name), counts) for name in form.names)
        return call("gamma", form.formula()) if is_whole else formula
    return Formula(formula.head, tuple(_with_atoms(arg, atoms, counts) for arg in formula.args))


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
