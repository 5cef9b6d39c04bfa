"""
Before an answer leaves, it is compared as Sage writes it with the problem as it was typed.

Balls that are disjoint prove a fault of the package, and raise an error. Balls that meet prove nothing, and a point
where either side has no ball is passed over. Each check returns the number of points at which it could compare.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from sage.symbolic.ring import SR

from ..errors import RedctError
from ..formulas.claims import Claim
from ..formulas.formula import Formula, add, free_symbols, negative, replaced, symbol
from ..formulas.result_formulas import formula_of
from ..formulas.sage_bridge import as_formula, to_sage
from ..numerics.balls import value
from ..ranges.sum_reader import bound_symbols
from ..summands.operator_terms import OperatorTerms
from .comparison import PRECISION, Region, Term, as_written, compare, fault

_ITSELF = [Term()]
# An equation takes several values at each point, and is found in less time than a closed form.
_POINTS, _POINTS_FOR_EQUATIONS = 4, 3
_MOST_VALUES, _TERMS_FOR_REFUTATION = 2, 1000


def check_claim(problem: Formula, claim: Claim) -> int:
    """A closed form, or the value of a sum, a series or an integral."""
    region = Region(claim.variable, claim.start, claim.conditions, claim.integers)
    written = as_written(claim.formula, [*claim.integers, str(claim.variable), *bound_symbols([problem])])
    return compare(problem, _ITSELF, written, region, "the closed form", _POINTS)


def check_recurrence(
    problem: Formula,
    operator: OperatorTerms,
    rhs: Formula,
    variable: str,
    start: Any,
    conditions: Sequence[Any] = (),
    values: Mapping[Any, Any] | None = None,
    integers: Sequence[Any] = (),
) -> int:
    """``operator(problem) = rhs`` from ``start`` on, with Sage expressions as the ``values`` at some indices."""
    region = Region(variable, start, conditions, integers)
    written = as_written(rhs, [variable, *map(str, integers)])
    compared = compare(problem, _terms(operator), written, region, "the recurrence", _POINTS_FOR_EQUATIONS)
    for index, known in list((values or {}).items())[-_MOST_VALUES:]:
        _check_value(problem, region, index, known)
    return compared


def check_equation(
    problem: Formula,
    operator: OperatorTerms,
    rhs: Formula,
    integers: Sequence[Any] = (),
    conditions: Sequence[Any] = (),
) -> int:
    """``operator(problem) = rhs``, in shifts and derivations. An equation that rests on unproved assumptions is not for this."""
    return compare(
        problem,
        _terms(operator),
        as_written(rhs, list(map(str, integers))),
        Region(None, None, conditions, integers),
        "the equation",
        _POINTS_FOR_EQUATIONS,
    )


def check_identity(
    left: Formula,
    right: Formula,
    variable: str | None = None,
    start: Any = None,
    conditions: Sequence[Any] = (),
    integers: Sequence[Any] = (),
) -> int:
    """A verdict that two sides, both as typed, are equal."""
    return compare(left, _ITSELF, right, Region(variable, start, conditions, integers), "the proof", _POINTS)


def check_refutation(
    left: Formula,
    right: Formula,
    place: Mapping[str, Any],
    values: Sequence[Any],
    conditions: Sequence[Any] = (),
    integers: Sequence[Any] = (),
) -> int:
    """
    A verdict that two sides differ where some symbols are at a ``place``.

    The ``values`` that it shows, as Sage expressions, are those of the sides, or one for their difference.
    """
    gap, fixed = add(left, negative(right)), {name: as_formula(x) for name, x in place.items()}
    if not free_symbols(there := replaced(gap, fixed)) and value(there, {}, PRECISION, _TERMS_FOR_REFUTATION) == 0:
        raise fault("the refutation", left, {}, "names a counterexample at which the sides are equal")
    region = Region(None, None, [*conditions, *(to_sage(symbol(name)) == x for name, x in place.items())], integers)
    region = region._replace(integers=[*integers, *place])
    return sum(
        compare(side, _ITSELF, formula, region, "the refutation", 1)
        for side, shown in zip((left, right) if len(values) == 2 else (gap,), values)
        if (formula := _formula(shown)) is not None
    )


def _check_value(problem: Formula, region: Region, index: Any, known: Any) -> None:
    if (formula := _formula(known)) is not None:
        there = replaced(problem, {str(region.variable): formula_of(SR(index))})
        conditions = [relation.subs({to_sage(symbol(str(region.variable))): index}) for relation in region.conditions]
        compare(there, _ITSELF, formula, Region(None, None, conditions, region.integers), "an initial value", 1)


def _formula(expression: Any) -> Formula | None:
    try:
        return None if isinstance(expression, str) else formula_of(SR(expression))
    except RedctError:
        return None


def _terms(operator: OperatorTerms) -> list[Term]:
    def powers(exponents: Sequence[int], letter: str) -> dict[str, int]:
        return {name[1:]: e for name, e in zip(operator.ring.names, exponents) if e and name[0] == letter}

    own = {constant.variable: constant.formula for constant in operator.symbols}
    return [
        Term(
            c,
            {i: own.get(i) or symbol(operator.ring.field.names[i]) for i in c.variables()},
            powers(e, "S"),
            powers(e, "D"),
            powers(e, "Q"),
        )
        for e, c in operator.terms.items()
    ]
