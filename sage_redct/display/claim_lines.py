"""A claim, and the conditions on it, as a line."""

from __future__ import annotations

import operator
from collections.abc import Collection, Iterable
from typing import Any

from sage.symbolic.ring import SR

from ..answers.claim_algebra import all_conditions
from ..formulas.claims import Claim
from ..formulas.formula import POWER, symbol
from ..formulas.result_formulas import formula_of
from .lines import Line, listed


def condition_line(relation: Any) -> Line:
    """Two kinds of condition are relations only so that Sage can decide them; they read better in words."""
    if relation.operator() is operator.ne and relation.rhs().is_trivial_zero():
        head, args = formula_of(relation.lhs())
        if head == POWER and args[0].head == "gamma":
            return [relation.lhs().operands()[0].operands()[0] - 1, " not a negative integer"]
        if head == "sin" and not (turns := (relation.lhs().operands()[0] / SR.pi()).expand()).has(SR.pi()):
            return [turns, " not an integer"]
    return [relation]


def where(conditions: Iterable[Any], integers: Iterable[str]) -> Line:
    """What follows a formula. The ``integers`` are those that the reader cannot tell from the bounds."""
    relations, names = listed(list(map(condition_line, conditions))), listed([[symbol(name)] for name in integers])
    if not relations:
        return ["  for integer ", *names] if names else []
    return ["  for ", *relations, *([" (integer ", *names, ")"] if names else [])]


def claim_line(claim: Claim, in_bounds: Collection[str]) -> Line:
    return [claim.formula, *where(all_conditions(claim), (name for name in claim.integers if name not in in_bounds))]
