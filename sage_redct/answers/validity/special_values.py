"""
Whether values for generic symbols are special, so that a formula which is right in general need not be right there.

That happens only at a zero of a base or at a pole of a function, in the formula or in the terms of its sum.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import islice, product
from math import ceil
from operator import ne
from typing import Any

from sage.rings.integer import Integer

from ...arithmetic.rational import Field, Rational
from ...errors import InputError, UnsupportedError
from ...formulas.calls.heads import is_formal
from ...formulas.claims import Claim
from ...formulas.divisors import NEVER_ZERO, not_shown, vanishing_factors
from ...formulas.formula import (
    ADD,
    GAMMA_QUOTIENTS,
    INTEGRAL,
    NUMBER,
    ONE,
    POWER,
    PRODUCT,
    SUM,
    SYMBOL,
    ZERO,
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
from ...formulas.operator_reader import rational_function
from ...formulas.q_calls import is_q_term
from ...formulas.result_formulas import formula_of
from ...formulas.sage_bridge import to_sage
from ...functions.singular_points import is_stepwise, singular_gaps
from ...normal_form.lookup import alias
from ...numerics.balls import ball
from ...numerics.special.methods import METHODS
from ...numerics.zero_test import is_seen_nonzero
from ...proofs.lattice.term_poles import q_divisors, q_gamma_arguments
from ...ranges.signs.atoms import is_integer_valued
from ..claim_algebra import Values, all_integers, expression_of, restricted, substituted
from .q_divisors import base_symbols, never_vanishes
from .variation import always_varies

_PRECISION = 256
_SMALL_INTEGERS, _MOST_POINTS = (0, 1, -1, 2, -2, 3, -3), 49
# The poles of their gammas are looked for apart.
_ZERO_AT_POLES_ONLY = (*NEVER_ZERO, *GAMMA_QUOTIENTS, "beta")


def gamma_arguments(call: Formula) -> list[Formula]:
    """What must not be 0 or a negative integer."""
    head, args = call
    if head in ("factorial", "harmonic_number"):
        return [add(args[0], ONE)]
    if head in ("psi", "hurwitz_zeta", "log_gamma") or (head, len(args)) == ("gamma", 1):
        return [args[-1]]
    if head == "hypergeometric":
        return list(args[1].args)
    if len(args) != 2:
        return []
    a, b = args
    return {
        "binomial": [add(a, ONE), add(b, ONE), add(a, negative(b), ONE)],
        "rising_factorial": [a, add(a, b)],
        "falling_factorial": [add(a, ONE), add(a, negative(b), ONE)],
        "beta": [a, b, add(a, b)],
    }.get(head, [])


def _divisors(node: Formula) -> Iterator[Formula]:
    """What must not be 0."""
    if (node.head == POWER and not (node.args[1].head == NUMBER and node.args[1].args[0] > 0)) or node.head == "log":
        yield from vanishing_factors(node.args[0], _ZERO_AT_POLES_ONLY)


def _with_definitions(nodes: Iterable[Formula]) -> Iterator[Formula]:
    for node in nodes:
        yield node
        if (definition := alias(node)) is not None:
            yield from outside_integrals(definition)


class Lattice:
    """The points at which the ``integers`` are integers, and some of them not below their ``least`` values."""

    def __init__(self, integers: Collection[str], least: Mapping[str, int]) -> None:
        self.integers, self.least = set(integers), least
        self.naturals = {name for name, value in least.items() if value >= 0}

    def _is_generic(self, formula: Formula) -> bool:
        """Whether it is seen to be no pole for generic values of a symbol that is no integer."""
        names = sorted(free_symbols(formula) - self.integers - base_symbols(formula, self.integers))
        if any(always_varies(formula, name, self.integers) for name in names):
            return True
        # Where it does not vary, it has its value at 0, as a*k + 1 has.
        for name in names if not is_stepwise(formula) else ():
            with suppress(UnsupportedError):
                rest = formula_of(to_sage(substituted(formula, {name: ZERO})))
                if any(always_varies(rest, own, self.integers) for own in names):
                    return True
                if free_symbols(rest) <= self.integers and self.avoids_poles(rest):
                    return True
        return False

    def avoids_poles(self, formula: Formula) -> bool:
        """Whether it is proved never to be 0 or a negative integer."""
        terms, names = formula.args if formula.head == ADD else (formula,), sorted(free_symbols(formula))
        if self._is_generic(formula):
            return True
        if not self.integers.issuperset(names):
            return False
        try:
            varying = rational_function(Field(names or ["_"]), add(*(term for term in terms if free_symbols(term))))
        except InputError:
            return False
        if not varying.denominator.is_constant():
            return False
        constant = substituted(formula, dict.fromkeys(names, ZERO))
        scale = number(int(varying.denominator.leading_coefficient()))
        scaled = ball(multiply(scale, constant), {}, _PRECISION)
        if not scaled.is_finite():
            return False
        return not scaled.contains_integer() or (bool(scaled.real > 0) and self._grows(varying, names))

    def _grows(self, f: Rational, names: list[str]) -> bool:
        terms = ((exponents, c) for exponents, c in f.numerator.terms() if any(exponents))
        return all(
            c > 0 and all(name in self.naturals or e % 2 == 0 for name, e in zip(names, exponents))
            for exponents, c in terms
        )

    def is_natural(self, formula: Formula) -> bool:
        is_integer = free_symbols(formula) <= self.integers and is_integer_valued(formula)
        return is_integer and self.avoids_poles(add(formula, ONE))

    def avoids_zero(self, formula: Formula) -> bool:
        if _is_formal(formula):
            return True
        if not free_symbols(formula) & self.integers:
            return is_seen_nonzero(formula)
        if self.avoids_poles(formula) or self.avoids_poles(negative(formula)):
            return True
        return self._is_q_divisor(formula) and never_vanishes(formula, self.integers, self.least)

    def seldom_vanishes(self, formula: Formula) -> bool:
        """Whether it is proved to vanish at single integers at most. A sum of powers, like ``(-1)^n - 1``, need not."""
        if self._is_q_divisor(formula):
            return self.avoids_zero(formula)
        return _is_formal(formula) or is_seen_nonzero(formula)

    def _is_q_divisor(self, formula: Formula) -> bool:
        return any(is_q_term(power(formula, -1), name, numbers_too=True) for name in self.integers)


def _lattice(claim: Claim, nodes: list[Formula], values: Values) -> Lattice:
    ranges = [(node.args[1].args[0], node.args[2]) for node in nodes if node.head in (SUM, PRODUCT)]
    others = {index for index, lower in ranges if lower.head != NUMBER}
    indices = {index for index, _ in ranges}
    integers = set().union(*(free_symbols(values.get(name, symbol(name))) for name in all_integers(claim)))
    is_natural = claim.variable not in values and isinstance(claim.start, (int, Integer)) and claim.start >= 0
    least = {
        name: min(ceil(lower.args[0]) for index, lower in ranges if index == name)
        for name in indices - others - integers
    }
    return Lattice(indices | integers, least | ({str(claim.variable): int(claim.start)} if is_natural else {}))


def may_be_special(claim: Claim, problem: Formula, values: Values) -> bool:
    """``False`` says that these values bring no base to 0, and no function to a pole."""
    # A generic symbol that is put for an integer becomes one.
    counted = set().union(*(free_symbols(values[name]) for name in all_integers(claim) if name in values))
    values = {**{name: symbol(name) for name in counted & free_symbols(problem)}, **values}
    generic = values.keys() - set(all_integers(claim))
    if not generic:
        return False
    written, terms = list(outside_integrals(claim.formula)), list(_not_on_paths(problem))
    nodes = written + terms
    lattice = _lattice(claim, nodes, values)
    indices = {node.args[1].args[0] for node in nodes if node.head in (SUM, PRODUCT)}
    if indices & set().union(generic, *map(free_symbols, values.values())):
        return True
    if _is_formal(problem) and any(map(_is_formal, values.values())):  # as f(3) for x in 1/(f(k) - x)
        return True

    def changed(parts: Iterable[Formula]) -> Iterator[Formula]:
        return (substituted(part, values) for part in dict.fromkeys(parts) if free_symbols(part) & generic)

    calls = changed(node for node in nodes if (node.head, len(node.args)) in METHODS)
    # The formula may divide by zero at single integers, since that shows. The terms must have values throughout.
    divisors = changed(part for node in written for part in _divisors(node))
    singular = (node for node in terms if node.head != POWER or not lattice.is_natural(node.args[1]))
    moving = (node for node in _with_definitions(terms) if free_symbols(node) & lattice.integers)
    return not (
        all(map(lattice.seldom_vanishes, divisors))
        and all(map(lattice.avoids_zero, changed(part for node in singular for part in _divisors(node))))
        and all(map(lattice.avoids_zero, changed(gap for node in moving for gap in singular_gaps(node))))
        and all(map(lattice.avoids_poles, changed(part for node in nodes for part in gamma_arguments(node))))
        and all(map(lattice.avoids_zero, changed(q_divisors(problem))))
        and all(map(lattice.avoids_poles, changed(q_gamma_arguments(problem))))
        and all(free_symbols(call) or _is_formal(call) or ball(call, {}, _PRECISION).is_finite() for call in calls)
    )


def cancelled_divisors(claim: Claim, values: Values, result: Claim) -> list[Any]:
    """
    Relations that keep the ``result`` of a substitution from the zeros of those divisors that it no longer shows.

    A quotient such as ``sin(n*x)/sin(x/2)`` becomes 0 at ``x = 2*pi/n``, which is not its limit at ``n = 1``.
    """
    generic, nodes = values.keys() - set(all_integers(claim)), list(outside_integrals(claim.formula))
    lattice = _lattice(claim, nodes, values)
    changed = (substituted(part, values) for part in all_divisors(claim.formula) if free_symbols(part) & generic)
    doubtful = [own for own in changed if is_in_integers(own, result) and not lattice.avoids_zero(own)]
    if not doubtful:
        return []
    return [ne(to_sage(own), 0) for own in not_shown(doubtful, all_divisors(formula_of(expression_of(result))))]


def off_its_poles(claim: Claim) -> Claim | None:
    """
    A claim for generic symbols that are declared to be integers, without the small ones at which it divides by zero.

    It is ``None`` if it divides by zero at all of them, as a sum of ``cos(2*pi*m*k)`` does.
    """
    for divisor in all_divisors(claim.formula):
        if is_in_integers(divisor, claim):
            names, bare = sorted(free_symbols(divisor)), claim._replace(formula=ZERO)
            small = islice(product(_SMALL_INTEGERS, repeat=len(names)), _MOST_POINTS)
            points = (dict(zip(names, map(number, own))) for own in small)
            claimed = [point for point in points if restricted(bare, point) is not None]
            is_clear = [is_seen_nonzero(substituted(divisor, point)) for point in claimed]
            if is_clear and not any(is_clear):
                return None
            if not all(is_clear):
                claim = claim._replace(conditions=[*claim.conditions, ne(to_sage(divisor), 0)])
    return claim


def all_divisors(formula: Formula) -> list[Formula]:
    """The factors that stand under a fixed negative exponent."""
    below = (node for node in outside_integrals(formula) if node.head == POWER and node.args[1].head == NUMBER)
    return list(dict.fromkeys(part for node in below for part in _divisors(node)))


def is_in_integers(formula: Formula, claim: Claim) -> bool:
    return set() < free_symbols(formula) <= set(all_integers(claim)) and not _is_formal(formula)


def outside_integrals(formula: Formula) -> Iterator[Formula]:
    if formula.head not in (NUMBER, SYMBOL, INTEGRAL):
        yield formula
        for arg in formula.args:
            yield from outside_integrals(arg)


def _not_on_paths(formula: Formula, variables: frozenset[str] = frozenset()) -> Iterator[Formula]:
    """The nodes that hold no variable of integration. The conditions of an integral speak for the others."""
    if formula.head == INTEGRAL:
        variables |= {formula.args[1].args[0]}
    elif formula.head in (NUMBER, SYMBOL):
        return
    elif not variables or variables.isdisjoint(free_symbols(formula)):
        yield formula
    for arg in formula.args:
        yield from _not_on_paths(arg, variables)


def _is_formal(formula: Formula) -> bool:
    """Whether it holds a function of the user's, which has no numerical value."""
    return any(is_formal(node.head) for node in subformulas(formula))
