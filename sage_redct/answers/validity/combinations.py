"""What Sage's rewriting of claims must not lose: the poles that cancel, and that a symbol was generic."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from operator import ge, gt, lt, ne
from typing import Any

from sage.rings.integer import Integer

from ...errors import UnsupportedError
from ...formulas.claims import Claim
from ...formulas.divisors import not_shown, vanishing_factors
from ...formulas.formula import (
    BINDERS,
    INFINITE_PRODUCT,
    LIST,
    MULTIPLY,
    NUMBER,
    ONE,
    POWER,
    SYMBOL,
    Formula,
    add,
    call,
    free_symbols,
    negative,
    number,
    replaced,
    subformulas,
    symbol,
)
from ...formulas.result_formulas import formula_of
from ...formulas.sage_bridge import fraction, to_sage
from ...functions.singular_points import singular_gaps
from ...numerics.balls import value
from ...numerics.conditions import assumed, with_used_assumptions
from ...proofs.lattice.term_poles import places
from ...ranges.signs.atoms import is_integer_valued
from ..claim_algebra import Values, all_conditions, all_integers, substituted
from .q_divisors import base_symbols
from .special_values import Lattice, gamma_arguments, is_in_integers, may_be_special, outside_integrals

_MOST_STEPS = 8
# With the position of the gamma above. They have no poles where their last argument is an integer.
_QUOTIENTS = {"binomial": 0, "rising_factorial": 1, "falling_factorial": 0}
_Q_LENGTHS = ("q_factorial", "q_pochhammer", "q_binomial")


def has_poles_at_integers(claim: Claim, problem: Formula, other: Claim) -> bool:
    """Whether a sum may lack a value, or its formula fail, as its generic symbols become the other claim's integers."""
    names = set(all_integers(other)) & free_symbols(problem) - set(all_integers(claim))
    values = {name: symbol(name) for name in names}
    # Putting a symbol for an integer is what makes it one.
    counts = {f"{name} counted": own for name, own in values.items()}
    return may_be_special(claim._replace(integers=[*claim.integers, *counts]), problem, values | counts)


def off_cancelled_poles(claim: Claim, uncancelled: Formula) -> Claim:
    """A claim without the poles of the formula that Sage has made it of, but for those at special generic values."""
    for divisor in not_shown(filter(free_symbols, _divisors(uncancelled)), _divisors(claim.formula)):
        claim = _off_zeros(claim, divisor)
    for argument in (*_lost_gammas(uncancelled, claim.formula), *_lost_q_gammas(uncancelled, claim)):
        if is_in_integers(argument, claim):
            lattice, moved = _from_origin(claim, argument)
            relation = gt(to_sage(argument), 0)
            if not lattice.avoids_poles(moved) and str(relation) not in map(str, claim.conditions):
                claim = claim._replace(conditions=[*claim.conditions, relation])
    return claim


def with_convergent_products(claim: Claim, source: Formula) -> Claim:
    """A claim where the infinite products of its ``source`` converge. A factor 0 would hide that they need not."""
    for base in (node.args[1] for node in subformulas(source) if node.head == INFINITE_PRODUCT):
        if set() < free_symbols(base) <= free_symbols(source):
            small = (own.lhs() for own in claim.conditions if own.operator() is lt and str(own.rhs()) == "1")
            modulus = _without_exponent(to_sage(written := call("abs", base)))
            if str(modulus) not in (str(_without_exponent(own)) for own in small):
                conditions = with_used_assumptions([*claim.conditions, modulus < 1], [written], all_integers(claim))
                claim = claim._replace(conditions=conditions)
    return claim


def _without_exponent(modulus: Any) -> Any:
    head, args = formula_of(modulus)
    is_power = head == POWER and args[0].head == "abs" and args[1].head == NUMBER and args[1].args[0] > 0
    return modulus.operands()[0] if is_power else modulus


def off_new_poles(claim: Claim, origin: Claim, values: Values) -> Claim:
    """
    A claim without the integers that are special values of the generic symbols of its ``origin``.

    The formula divides by zero there, and the sum need not: that of ``x^k`` is defined for ``x = n = 1``.
    """

    def is_natural(exponent: Formula) -> bool:
        lattice, moved = _from_origin(claim, substituted(exponent, values))
        return lattice.is_natural(moved)

    integers = set(all_integers(claim))
    for old in _divisors(origin.formula, is_natural):
        generic = [values.get(name, symbol(name)) for name in free_symbols(old) - set(all_integers(origin))]
        is_counted = any(free_symbols(own) & integers for own in generic)
        for divisor in vanishing_factors(substituted(old, values)) if generic else ():
            if is_in_integers(divisor, claim) or (is_counted and free_symbols(divisor) & integers):
                claim = _off_zeros(claim, divisor)
    return claim


def refuse_cancelled_poles(formula: Formula) -> None:
    """For a formula that Sage is about to write: it makes 0 of ``sin(pi*x)/x`` while it takes ``x`` for an integer."""
    if formula.head == LIST or not (whole := assumed(free_symbols(formula))[1]):
        return
    fresh, lost = {name: symbol(f"{name}_unassumed") for name in whole}, []
    with suppress(UnsupportedError):
        free, written = formula_of(to_sage(replaced(formula, fresh))), replaced(formula_of(to_sage(formula)), fresh)
        lost = [*not_shown(_divisors(free), _divisors(written)), *_lost_gammas(free, written)]
    for name in sorted(whole):
        if any(fresh[name].args[0] in free_symbols(part) for part in lost):
            raise UnsupportedError(
                f"Sage takes {name} for an integer, and would cancel a pole of this result; forget() that first"
            )


def as_written_now(claim: Claim) -> Claim:
    """An earlier claim, with the assumptions by which Sage rewrites it. Its generic symbols stay so."""
    refuse_cancelled_poles(claim.formula)
    return claim._replace(conditions=with_used_assumptions(claim.conditions, [claim.formula], all_integers(claim)))


def _lost_gammas(uncancelled: Formula, written: Formula) -> list[Formula]:
    shown = list(map(to_sage, _gammas_above(written)))
    return [
        own
        for own in dict.fromkeys(_gammas_above(uncancelled))
        if not any((to_sage(own) - other).is_trivial_zero() for other in shown)
    ]


def _lost_q_gammas(uncancelled: Formula, claim: Claim) -> Iterator[Formula]:
    """What must be positive for the q-functions that a claim no longer shows to have values."""

    def above(formula: Formula) -> list[Formula]:
        return [node for node, place in places(formula) if node.head in _Q_LENGTHS and not place.is_below]

    for node in not_shown(filter(free_symbols, above(uncancelled)), above(claim.formula)):
        head, (length, second, *_) = node
        lattice, moved = _from_origin(claim, second)
        if head == "q_binomial" and lattice.is_natural(moved):
            continue
        if head == "q_pochhammer" and free_symbols(second) - lattice.integers - base_symbols(node, lattice.integers):
            continue  # it has poles at special values only
        yield add(length, ONE)


def _gammas_above(formula: Formula, is_above: bool = True) -> Iterator[Formula]:
    """The arguments of the functions with a gamma's poles. A gamma that divides has none."""
    head, args = formula
    if head == POWER and args[1].head == NUMBER:
        yield from _gammas_above(args[0], is_above == (args[1].args[0] > 0))
    elif head not in (NUMBER, SYMBOL, *BINDERS):
        if head in _QUOTIENTS:
            if is_above and not _is_whole(args[1]):
                yield gamma_arguments(formula)[_QUOTIENTS[head]]
        elif head != "hypergeometric" and (is_above or head not in ("gamma", "factorial")):
            yield from gamma_arguments(formula)
        for arg in args:
            yield from _gammas_above(arg, is_above or head != MULTIPLY)


def _is_whole(formula: Formula) -> bool:
    return formula.head in ("floor", "ceil") or is_integer_valued(formula)


def _divisors(formula: Formula, is_natural: Callable[[Formula], bool] = lambda _: False) -> list[Formula]:
    powers = (node.args for node in outside_integrals(formula) if node.head == POWER)
    below = (base for base, own in powers if (own.args[0] < 0 if own.head == NUMBER else not is_natural(own)))
    gaps = (gap for node in outside_integrals(formula) for gap in singular_gaps(node))
    return list(dict.fromkeys(factor for base in (*below, *gaps) for factor in vanishing_factors(base)))


def _off_zeros(claim: Claim, divisor: Formula) -> Claim:
    claim, relation = _past_first_zeros(claim, divisor), ne(to_sage(divisor), 0)
    if _avoids_zero(claim, divisor) or str(relation) in map(str, claim.conditions):
        return claim
    return claim._replace(conditions=[*claim.conditions, relation])


def _past_first_zeros(claim: Claim, divisor: Formula) -> Claim:
    if claim.variable is not None and isinstance(claim.start, (int, Integer)):
        for _ in range(_MOST_STEPS):
            if value(divisor, {claim.variable: number(int(claim.start))}, 64) == 0:
                claim = claim._replace(start=claim.start + 1)
    return claim


def _from_origin(claim: Claim, formula: Formula) -> tuple[Lattice, Formula]:
    """A formula with each integer counted from the least value that the claim gives it."""
    lower = (own for own in all_conditions(claim) if own.operator() is ge and own.lhs().is_symbol())
    least = {str(own.lhs()): first for own in lower if (first := fraction(own.rhs())) is not None}
    least = {name: first for name, first in least.items() if first.denominator == 1}
    moved = replaced(formula, {name: add(symbol(name), number(first)) for name, first in least.items()})
    return Lattice(all_integers(claim), dict.fromkeys(least, 0)), moved


def _avoids_zero(claim: Claim, divisor: Formula) -> bool:
    lattice, moved = _from_origin(claim, divisor)
    if moved.head == "binomial":
        top, bottom = moved.args
        return lattice.is_natural(bottom) and lattice.is_natural(add(top, negative(bottom)))
    return lattice.avoids_zero(moved)
