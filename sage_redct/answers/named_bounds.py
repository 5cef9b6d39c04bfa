"""Bounds such as ``n^2``, ``2^n`` and ``floor(n/2)``: integers that are not linear. Each gets a name of its own."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import islice, product

from ..errors import LimitError, UnsupportedError
from ..formulas.claims import Claim
from ..formulas.formula import (
    ADD,
    MULTIPLY,
    NUMBER,
    POWER,
    SUM,
    SYMBOL,
    Formula,
    add,
    call,
    free_symbols,
    number,
    replaced,
    symbol,
)
from ..formulas.sage_bridge import to_sage
from ..proofs.lattice.chambers import attempting
from ..proofs.lattice.term_poles import TermPoles
from ..ranges.signs.linear_forms import linear_form
from ..runtime.budget import checkpoint
from ..sequences.fixed_ranges import fixed_value, unused_name
from .answer import Answer
from .claim_algebra import all_conditions, restricted

Ask = Callable[[Formula, Sequence[str] | None], Answer]
_ROUNDINGS = ("floor", "ceil")
_SMALL_VALUES, _MOST_POINTS = range(4), 16


def with_named_bounds(formula: Formula, declared: Sequence[str] | None, answer_for: Ask) -> Answer | None:
    """The answer for a sum with such a bound, or ``None`` if it has none."""
    if formula.head != SUM:
        return None
    for i in (3, 2):
        bound = formula.args[i]
        if linear_form(bound) is None and free_symbols(bound) and _exponents(bound) is not None:
            return _named(formula, i, bound, declared, answer_for)
    # Between roundings in two symbols, the residues of both would give a case each.
    ends = [bound for bound in formula.args[2:] if free_symbols(bound)]
    inside = free_symbols(add(*ends))
    if len(ends) == 2 and len(inside) > 1 and not inside & free_symbols(formula.args[0]):
        for i, rounding in ((3, "floor"), (2, "ceil")):
            bound = formula.args[i]
            if linear_form(bound, _ROUNDINGS) is None or _exponents(bound) is not None:
                continue
            with attempting():
                whole = bound if _is_rounded(bound) else call(rounding, bound)
                if (answer := _named(formula, i, whole, declared, answer_for)).claim is not None:
                    return answer
            break
    return None


def _named(formula: Formula, position: int, bound: Formula, declared: Sequence[str] | None, answer_for: Ask) -> Answer:
    name, shared = unused_name(formula), sorted(free_symbols(bound) & free_symbols(formula.args[0]))
    general = answer_for(
        Formula(SUM, tuple(symbol(name) if i == position else arg for i, arg in enumerate(formula.args))),
        [*(declared or ()), *shared] if shared else declared,
    )
    integers = [
        *sorted(free_symbols(bound)),
        *(own for own in general.integers if own not in {name, *free_symbols(bound)}),
    ]
    unsolved = Answer(None, integers=integers, notes=["No closed form was found."], has_relations=False)
    if general.claim is None:
        return unsolved

    def special(claim: Claim) -> Claim:
        conditions = [
            condition.subs({to_sage(symbol(name)): to_sage(bound)})
            for condition in all_conditions(claim)
            if not (_is_never_negative(bound) and str(condition) == f"{name} >= 0")
        ]
        naturals = [to_sage(exponent) >= 0 for exponent in _exponents(bound) or ()]
        own = [own for own in claim.integers if own not in (name, *integers)]
        return Claim(replaced(claim.formula, {name: bound}), None, None, [*naturals, *conditions], [*integers, *own])

    main, *others = map(special, (general.claim, *general.others))
    if shared:
        _require_values(formula, main)
    if TermPoles(formula, set(shared) - set(general.claim.integers), integers):
        return unsolved  # a formula for generic values says nothing of the poles at large integers
    return Answer(main, others, None, integers, general.notes, has_relations=False)


def _require_values(formula: Formula, claim: Claim) -> None:
    """The general sum may have been answered for generic values, at which no term has a pole."""
    small = islice(product(_SMALL_VALUES, repeat=len(claim.integers)), _MOST_POINTS)
    points = [dict(zip(claim.integers, map(number, values))) for values in small]
    for point in [point for point in points if restricted(claim, point) is not None] or points[-1:]:
        with suppress(LimitError, UnsupportedError):
            fixed_value(replaced(formula, point))
    checkpoint()


def _is_rounded(bound: Formula) -> bool:
    if bound.head in (ADD, MULTIPLY):
        return all(map(_is_rounded, bound.args))
    return bound.head in _ROUNDINGS or _exponents(bound) == []


def _is_never_negative(bound: Formula) -> bool:
    head, args = bound
    if head == POWER:
        return _is_never_negative(args[0]) or (args[1].head == NUMBER and args[1].args[0] % 2 == 0)
    return args[0] >= 0 if head == NUMBER else head in (ADD, MULTIPLY) and all(map(_is_never_negative, args))


def _exponents(bound: Formula) -> list[Formula] | None:
    """What must be natural for a bound to be an integer whenever its symbols are; ``None`` if that is not evident."""
    head, args = bound
    if head in (NUMBER, SYMBOL):
        return [] if head == SYMBOL or args[0].denominator == 1 else None
    parts = [_exponents(arg) for arg in args]
    if head not in (ADD, MULTIPLY, POWER) or any(part is None for part in parts):
        return None
    found = [exponent for part in parts for exponent in part or ()]
    if head == POWER and args[1].head == NUMBER:
        return found if args[1].args[0] >= 0 else None
    return [*found, args[1]] if head == POWER else found
