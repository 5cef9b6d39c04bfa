"""The choice of a method for an identity, and of the symbols that are taken as integers."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from itertools import islice, product
from typing import Any

from ..errors import NotDFiniteError, NoTelescoperError, UndefinedSumError, UnsupportedError
from ..formulas.claims import distinct
from ..formulas.formula import Formula, add, free_symbols, negative, symbol
from ..formulas.q_calls import q_series_in
from ..formulas.sage_bridge import as_formula, to_sage
from ..normal_form.lookup import with_hidden_arguments
from ..numerics.zero_test import is_seen_nonzero
from ..ranges.signs.linear_forms import Linear, linear_form
from ..ranges.sum_reader import InfiniteSupportError, bound_symbols, is_series, sums_in
from ..sequences.problem import SequenceProblem
from ..summands.roles import default_generators
from .admissible import as_assumed, require_admissible, require_difference, require_near_zero
from .by_values import by_values
from .in_several_integers import SeveralIntegers
from .integer_symbols import IntegerSymbols, inequalities_among, integer_symbols
from .lattice.agreement import Agreement
from .lattice.chambers import attempting
from .lattice.continuity import Breaks, Continuity
from .lattice.fractional_jumps import off_fractional_jumps
from .lattice.polyhedra import Polyhedron
from .lattice.term_poles import TermPoles
from .of_constants import ConstantProof, ConstantRefutation
from .of_sequences import SequenceProof, SequenceRefutation, compare_sequences
from .of_series import SeriesProof, SeriesRefutation, compare_series
from .provisos import provisos_for, q_series_provisos

Evidence = SequenceProof | SequenceRefutation | SeriesProof | SeriesRefutation | ConstantProof | ConstantRefutation

# At these, a refutation with natural values is at hand, and says more than one with gammas.
_FIRST_INDICES = (0, 1)
_MOST_POINTS = 64
_STEPS_FROM_START = (0, 1, 2, 10**4)
_REFUSALS = (NotDFiniteError, NoTelescoperError, UndefinedSumError, UnsupportedError)


def decide(sides: Sequence[Formula], name: str, start: Any = None, integers: Sequence[str] | None = None) -> Evidence:
    if start is not None and (
        counted := free_symbols(as_formula(start)) & set(integer_symbols(sides, integers, name).meant)
    ):
        integers = [*(integers or ()), *sorted(counted)]
    both = with_hidden_arguments(add(*sides))
    indices = {node.args[1].args[0] for node in sums_in(both)}
    _, declared, meant = integer_symbols(sides, integers)
    is_counted = name in (*declared, *meant)
    if is_series(both) and not is_counted and "D" + name in default_generators(both, indices):
        evidence = compare_series(sides[0], sides[1], name)
        if isinstance(evidence, SeriesProof):
            provisos = provisos_for(both, IntegerSymbols([], declared, meant))
            _require_some_naturals(Continuity([], meant, Polyhedron([])).breaks(both), Polyhedron([]), meant)
            if evidence.is_local:
                require_near_zero(name, "are only proved to agree")
            generic = sorted(TermPoles(both, declared).unsettled)
            return evidence._replace(provisos=provisos, generic=generic)
        if start is None:  # else the variable is an integer, and functions that differ may agree at those
            require_near_zero(name, "differ")
            _require_difference_at_integers(evidence, both, [*declared, *meant])
            gap = add(evidence.coefficients[0], negative(evidence.coefficients[1]))
            require_difference(gap, free_symbols(both) - {name}, [*declared, *meant], name, {})
            return evidence

    def from_start(first: Any) -> SequenceProof | SequenceRefutation:
        try:
            return _of_sequences(sides, name, first, integers)
        except InfiniteSupportError:
            is_discrete = is_counted or name in bound_symbols(sides)
            is_in_q_series = any(name in free_symbols(own) for own in q_series_in(both))
            if is_in_q_series and not is_discrete and "S" + name not in default_generators(both, indices):
                raise UnsupportedError(
                    f"an identity of q-series is not proved in a continuous variable such as {name}; "
                    f"summation gives their values, and equations() their q-difference equations"
                ) from None
            if (found := _through_values(sides, name, first, integers)) is None:
                raise
            return found

    found = as_assumed(from_start, name) if start is None else from_start(start)
    if isinstance(found, SequenceRefutation):
        require_admissible(found, add(sides[0], negative(sides[1])), [*bound_symbols(sides), *declared])
        return found
    whole = {name, *bound_symbols(sides), *found.integers}
    return found._replace(conditions=off_fractional_jumps(both, whole, found.conditions))


def _through_values(
    sides: Sequence[Formula], name: str, start: Any, integers: Sequence[str] | None
) -> SequenceProof | SequenceRefutation | None:
    """What is false for generic values of the meant symbols is only refuted if it is false for natural ones too."""
    known, declared, meant = integer_symbols(sides, integers, name)

    def decided(naturals: Sequence[str]) -> SequenceProof | SequenceRefutation | None:
        names = [*known, *declared, *naturals]
        found = by_values(sides, names, lambda values: _in_integers(values, names, start, naturals))
        return None if found is None else _where_terms_have_values(found, sides, names)

    generic = decided([])
    if isinstance(generic, SequenceProof):
        try:
            return _with_provisos(generic, sides, [*known, *declared], meant)
        except UnsupportedError:
            if (natural := decided(meant)) is None:
                raise
            return natural
    if not meant or generic is None:
        return generic
    with attempting():
        if (natural := decided(meant)) is not None:
            return natural if isinstance(natural, SequenceProof) else generic
    raise UnsupportedError(
        f"the identity is false for generic {', '.join(meant)}, which integers=[] shows, and is not decided for "
        f"natural numbers"
    )


def _where_terms_have_values(
    found: SequenceProof | SequenceRefutation, sides: Sequence[Formula], names: Sequence[str]
) -> SequenceProof | SequenceRefutation | None:
    """The value of a q-series is one for generic symbols. No proof is given whose conditions exclude its indices."""
    if isinstance(found, SequenceRefutation):
        return found if q_series_provisos(add(*sides), names) == [] else None
    first = linear_form(as_formula(found.start, names)) or Linear()
    if (provisos := q_series_provisos(add(*sides), names, [Linear.variable(found.variable) - first])) is None:
        return None
    conditions = [*found.conditions, *provisos]
    n = to_sage(symbol(found.variable))
    on_index = [own for own in conditions if list(own.variables()) == [n] and not first.slopes]
    if not any(all(own.subs({n: int(first.constant) + step}) for own in on_index) for step in _STEPS_FROM_START):
        raise UnsupportedError(
            f"a series is only known to have its value for {', '.join(map(str, on_index))}, "
            f"and the identity starts at {n} = {found.start}"
        )
    return found._replace(conditions=distinct(conditions))


def _require_difference_at_integers(refutation: SeriesRefutation, sides: Formula, integers: Sequence[str]) -> None:
    """Coefficients that differ for generic symbols, as ``cos(2*pi*m)`` and 1 do, may agree at all integers."""
    left, right = refutation.coefficients
    gap, breaks = add(left, negative(right)), Continuity([], integers, Polyhedron([])).breaks(sides)
    jumping = {*breaks.unsettled, *(name for form in breaks.poles for name in form.names)}
    names = sorted((free_symbols(gap) & set(integers)) | jumping)
    if not names:
        return
    # Where a term jumps, the coefficients are not the generic ones.
    small = (dict(zip(names, own)) for own in islice(product(range(4), repeat=len(names)), _MOST_POINTS))
    points = (own for own in small if not breaks.unsettled and all(form.at(own) >= 0 for form in breaks.poles))
    if not any(is_seen_nonzero(gap, {name: Fraction(x) for name, x in point.items()}) for point in points):
        raise UnsupportedError(
            f"the identity is false for generic {', '.join(names)}, and is not decided for integers; give them values"
        )


def _of_sequences(
    sides: Sequence[Formula], name: str, start: Any, integers: Sequence[str] | None
) -> SequenceProof | SequenceRefutation:
    known, declared, meant = integer_symbols(sides, integers, name)
    if not declared:
        return _also_for_naturals(sides, known, meant, start)
    try:
        return _also_for_naturals(sides, [*known, *declared], meant, start)
    except UnsupportedError:
        with attempting():
            if isinstance(generic := _in_integers(sides, known, start), SequenceProof):
                return _with_provisos(generic, sides, known, meant)._replace(generic=declared)
        raise


def _also_for_naturals(
    sides: Sequence[Formula], names: Sequence[str], meant: Sequence[str], start: Any
) -> SequenceProof | SequenceRefutation:
    """What is false for generic values of the ``meant`` symbols, and true for their natural values, is true."""
    choices = [list(meant), *([[name] for name in meant] if len(meant) > 1 else [])] if meant else []

    def for_naturals(naturals: Sequence[str]) -> SequenceProof | SequenceRefutation:
        integers, rest = [*names, *naturals], [name for name in meant if name not in naturals]
        found = _in_integers(sides, integers, start, naturals)
        return _with_provisos(found, sides, integers, rest) if isinstance(found, SequenceProof) else found

    try:
        generic = for_naturals([])
    except _REFUSALS:
        for naturals in choices:
            with attempting():
                found = for_naturals(naturals)
                is_final = isinstance(found, SequenceProof) or len(naturals) == len(meant)
                if is_final or _fails_at_naturals(sides, [*names, *meant], start, meant, found):
                    return found
        raise
    if not meant or isinstance(generic, SequenceProof):
        return generic
    if generic.index not in _FIRST_INDICES and _fails_at_naturals(sides, [*names, *meant], start, meant, generic):
        return generic
    refusal = None
    for naturals in choices:
        try:
            natural = for_naturals(naturals)
        except _REFUSALS as error:
            refusal = refusal or error
            continue
        if isinstance(natural, SequenceProof):
            return natural
        if len(naturals) == len(meant):
            return natural if natural.index == generic.index else generic
    if not _may_hold_for_naturals(sides, [*names, *meant], generic):
        return generic
    raise UnsupportedError(
        f"the identity is false for generic {', '.join(meant)}, which integers=[] shows, and is not decided for "
        f"natural numbers: {refusal}"
    )


def _fails_at_naturals(
    sides: Sequence[Formula], names: Sequence[str], start: Any, meant: Sequence[str], found: Any
) -> bool:
    """Whether the index of a refutation is seen to be a counterexample for natural values of the ``meant`` symbols."""
    with attempting():
        return SeveralIntegers(sides, names, start, meant).is_false_at(found.index)
    return False


def _require_some_naturals(breaks: Breaks, region: Polyhedron, meant: Sequence[str]) -> None:
    """A proof that excludes all natural values of the ``meant`` symbols does not answer what was asked."""
    naturals = region.within(*map(Linear.variable, meant))
    kept = naturals.within(*(form for form in breaks.poles if form.is_whole()))
    if meant and (set(breaks.unsettled) & set(meant) or (kept.is_empty() and not naturals.is_empty())):
        raise UnsupportedError(
            f"the identity is true for generic {', '.join(meant)}, which integers=[] shows, and is not decided for "
            f"natural numbers"
        )


def _from_start(names: Sequence[str], start: Any) -> Polyhedron:
    """The points from a start of the variable on, at which the other integers are natural numbers."""
    first = linear_form(as_formula(start, names)) or Linear()
    return Polyhedron([Linear.variable(names[0]) - first, *map(Linear.variable, names[1:])])


def _with_provisos(
    proof: SequenceProof, sides: Sequence[Formula], names: Sequence[str], meant: Sequence[str]
) -> SequenceProof:
    """A proof for generic values says so where it does not carry over to the natural ones that people mean."""
    if not meant:
        return proof
    # The other integers may be negative, as the lower bound of a sum may.
    first = linear_form(as_formula(proof.start, names)) or Linear()
    claimed = Polyhedron([Linear.variable(names[0]) - first, *inequalities_among(proof.conditions, names)])
    integers, breaks = [*names, *meant], Continuity(names, meant, claimed).breaks(add(*sides))
    left_out = breaks.within(claimed.within(*map(Linear.variable, meant)))
    with attempting():
        if all(map(Agreement(sides[0], sides[1], integers).holds_on, left_out)):
            return proof
    _require_some_naturals(breaks, claimed, meant)
    return proof._replace(conditions=[*proof.conditions, *breaks.provisos(integers)])


def _may_hold_for_naturals(sides: Sequence[Formula], names: Sequence[str], generic: SequenceRefutation) -> bool:
    """Whether the sides are seen to agree at some small natural numbers from a counterexample on, and to differ at none."""
    agreement = Agreement(sides[0], sides[1], names)
    seen = set(map(agreement.at, islice(_from_start(names, generic.index).points(names, 4), _MOST_POINTS)))
    return True in seen and False not in seen


def _in_integers(
    sides: Sequence[Formula], names: Sequence[str], start: Any, naturals: Sequence[str] = ()
) -> SequenceProof | SequenceRefutation:
    if len(names) > 1:
        return SeveralIntegers(sides, names, start, naturals).decided()
    problem = SequenceProblem(sides, names[0])
    return problem.run(partial(compare_sequences, problem, 0 if start is None else problem.position(start, "start")))
