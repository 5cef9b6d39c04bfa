"""
Conditions that a method chose and that its result does not need.

Where it converges under linear conditions, an integral is analytic on one connected region in each parameter in which
its integrand is. So a formula that agrees with it on a part, and is analytic but for poles on the whole, agrees on the whole.
"""

from __future__ import annotations

from collections.abc import Iterator

from ...errors import UnsupportedError
from ...formulas.formula import LIST, SYMBOL, Formula, add, replaced, symbol
from ..parameters import Parameters
from ..path import analytic_parts
from ..variables import X, mapped, varies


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


def continued(region: Parameters, narrowed: Parameters, integrand: Formula, formula: Formula) -> Parameters:
    """The parameters of the ``region`` of convergence, if the formula found under ``narrowed`` ones holds on all of it."""
    names, trial = narrowed.asks_more_than(region), region.copy()
    if names & narrowed.integers or narrowed.integers != region.integers or not region.is_convex():
        return narrowed
    if not all(has_no_branch_point(trial, own, name) for name in names for own in (integrand, formula)):
        return narrowed
    return narrowed if trial.asks_more_than(region, reality=False) else trial
