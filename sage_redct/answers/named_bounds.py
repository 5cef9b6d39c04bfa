"""Bounds such as ``n^2`` and ``2^n``, which are integers but not linear. Each stands for an integer of its own."""

from __future__ import annotations

from collections.abc import Callable

from ..formulas.claims import Claim
from ..formulas.formula import ADD, MULTIPLY, NUMBER, POWER, SUM, SYMBOL, Formula, free_symbols, replaced, symbol
from ..formulas.sage_bridge import to_sage
from ..ranges.linear_forms import linear_form
from ..sequences.fixed_ranges import unused_name
from .answer import Answer
from .claim_algebra import all_conditions


def with_named_bounds(formula: Formula, answer_for: Callable[[Formula], Answer]) -> Answer | None:
    """The answer for a sum with such a bound, or ``None`` if it has none."""
    if formula.head != SUM:
        return None
    position = next(
        (
            i
            for i in (3, 2)
            if linear_form(formula.args[i]) is None
            and free_symbols(formula.args[i])
            and _exponents(formula.args[i]) is not None
        ),
        None,
    )
    if position is None:
        return None
    name, bound = unused_name(formula), formula.args[position]
    general = answer_for(
        Formula(SUM, tuple(symbol(name) if i == position else arg for i, arg in enumerate(formula.args)))
    )
    integers = [
        *sorted(free_symbols(bound)),
        *(own for own in general.integers if own not in {name, *free_symbols(bound)}),
    ]
    if general.claim is None:
        return Answer(None, integers=integers, notes=["No closed form was found."], has_relations=False)

    def special(claim: Claim) -> Claim:
        conditions = [
            condition.subs({to_sage(symbol(name)): to_sage(bound)})
            for condition in all_conditions(claim)
            if not (_is_never_negative(bound) and str(condition) == f"{name} >= 0")
        ]
        naturals = [to_sage(exponent) >= 0 for exponent in _exponents(bound) or ()]
        own = [own for own in claim.integers if own not in (name, *integers)]
        return Claim(replaced(claim.formula, {name: bound}), None, None, [*naturals, *conditions], [*integers, *own])

    others = [special(claim) for claim in general.others]
    return Answer(special(general.claim), others, None, integers, general.notes, has_relations=False)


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
