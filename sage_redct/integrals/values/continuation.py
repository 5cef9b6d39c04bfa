"""
Conditions that a method chose and that its result does not need.

Where it converges under linear conditions, an integral is analytic on one connected region in each parameter in which
its integrand is. So a formula that agrees with it on a part, and is analytic but for poles on the whole, agrees on the whole.
"""

from __future__ import annotations

from collections.abc import Iterator

from ...arithmetic.rational import Rational
from ...errors import UnsupportedError
from ...formulas.formula import (
    ADD,
    LIST,
    MULTIPLY,
    POWER,
    SYMBOL,
    Formula,
    add,
    free_symbols,
    replaced,
    subformulas,
    symbol,
)
from ..parameters import Parameters
from ..path import analytic_parts
from ..variables import X, factors, mapped, varies


def _poles_only(node: Formula) -> Formula:
    """Gamma and psi have no branch point, so for this purpose they are as good as the exponential."""
    return Formula("exp", node.args[-1:]) if node.head in ("gamma", "psi", "factorial") else node


def _constants(formula: Formula) -> Iterator[Formula]:
    if not varies(formula):
        yield from formula.args if formula.head == LIST else [formula]
    elif formula.head != SYMBOL:
        for arg in formula.args:
            yield from _constants(arg)


def has_no_branch_point(parameters: Parameters, formula: Formula, name: str) -> bool:
    """Whether the parts of a formula that are free of the variable of integration are analytic in a symbol, but for poles."""
    rational = parameters.variables.rational
    own = replaced(mapped(add(*_constants(formula)), _poles_only), {name: symbol(X)})
    try:
        return all(
            (exponent is not None and parameters.is_integer(rational(exponent)))
            or parameters.known_sign(rational(replaced(part, {X: symbol(name)}))) == 1
            for part, exponent in analytic_parts(parameters, own)
        )
    except UnsupportedError:
        return False


def _has_inner_pole(parameters: Parameters, integrand: Formula, name: str) -> bool:
    """
    Whether a symbol may bring an argument that varies on the path to infinity, as ``a = 0`` does in ``cos(x/a)``.

    That cuts a real region in two, with another analytic function on each side.
    """
    variables = parameters.variables
    calls = (node for node in subformulas(integrand) if node.head not in (ADD, MULTIPLY) and varies(node))
    for node in (own for call in calls for own in subformulas(call) if name in free_symbols(own)):
        if _poles_only(node) != node:
            return True
        if node.head == POWER and (variables.rational(node.args[1]).as_integer() or -1) < 0:
            for divisor in (Rational(p) for p, _ in factors(variables.rational(node.args[0]))[1]):
                symbols = variables.symbols(divisor)
                if name in symbols and X not in symbols and not parameters.plain_sign(divisor):
                    return True
    return False


def continued(region: Parameters, narrowed: Parameters, integrand: Formula, formula: Formula) -> Parameters:
    """The parameters of the ``region`` of convergence, if the formula found under ``narrowed`` ones holds on all of it."""
    names, trial = narrowed.asks_more_than(region), region.copy()
    if names & narrowed.integers or narrowed.integers != region.integers or not region.is_convex():
        return narrowed
    if any(not region.is_free(name) and _has_inner_pole(region, integrand, name) for name in names):
        return narrowed
    if not all(has_no_branch_point(trial, own, name) for name in names for own in (integrand, formula)):
        return narrowed
    return narrowed if trial.asks_more_than(region, reality=False) else trial
