"""What arithmetic on claims must not lose: the divisors that cancel, and that a symbol was generic."""

from __future__ import annotations

from operator import ge, ne

from sage.rings.integer import Integer

from ..formulas.claims import Claim
from ..formulas.divisors import not_shown, vanishing_factors
from ..formulas.formula import (
    NUMBER,
    POWER,
    Formula,
    add,
    free_symbols,
    negative,
    number,
    replaced,
    symbol,
)
from ..formulas.sage_bridge import fraction, to_sage
from ..numerics.balls import value
from .claim_algebra import all_conditions, all_integers
from .special_values import Lattice, is_in_integers, may_be_special, outside_integrals

_MOST_STEPS = 8


def has_poles_at_integers(claim: Claim, problem: Formula, other: Claim) -> bool:
    """Whether a sum may lack a value, or its formula fail, as its generic symbols become the other claim's integers."""
    names = set(all_integers(other)) & free_symbols(problem) - set(all_integers(claim))
    values = {name: symbol(name) for name in names}
    # Putting a symbol for an integer is what makes it one.
    counts = {f"{name} counted": own for name, own in values.items()}
    return may_be_special(claim._replace(integers=[*claim.integers, *counts]), problem, values | counts)


def off_cancelled_divisors(claim: Claim, uncancelled: Formula) -> Claim:
    """A claim without the integers at which the formula that Sage has made it of divides by zero."""
    in_integers = [own for own in _divisors(uncancelled) if is_in_integers(own, claim)]
    for divisor in not_shown(in_integers, _divisors(claim.formula)):
        claim = _past_first_zeros(claim, divisor)
        relation = ne(to_sage(divisor), 0)
        if not _avoids_zero(claim, divisor) and str(relation) not in map(str, claim.conditions):
            claim = claim._replace(conditions=[*claim.conditions, relation])
    return claim


def _divisors(formula: Formula) -> list[Formula]:
    powers = (node.args for node in outside_integrals(formula) if node.head == POWER)
    below = (base for base, exponent in powers if exponent.head != NUMBER or exponent.args[0] < 0)
    return list(dict.fromkeys(factor for base in below for factor in vanishing_factors(base)))


def _past_first_zeros(claim: Claim, divisor: Formula) -> Claim:
    if claim.variable is not None and isinstance(claim.start, (int, Integer)):
        for _ in range(_MOST_STEPS):
            if value(divisor, {claim.variable: number(int(claim.start))}, 64) == 0:
                claim = claim._replace(start=claim.start + 1)
    return claim


def _avoids_zero(claim: Claim, divisor: Formula) -> bool:
    lower = (own for own in all_conditions(claim) if own.operator() is ge and own.lhs().is_symbol())
    least = {str(own.lhs()): first for own in lower if (first := fraction(own.rhs())) is not None}
    least = {name: first for name, first in least.items() if first.denominator == 1}
    moved = replaced(divisor, {name: add(symbol(name), number(first)) for name, first in least.items()})
    lattice = Lattice(all_integers(claim), dict.fromkeys(least, 0))
    if moved.head == "binomial":
        top, bottom = moved.args
        return lattice.is_natural(bottom) and lattice.is_natural(add(top, negative(bottom)))
    return lattice.avoids_zero(moved)
