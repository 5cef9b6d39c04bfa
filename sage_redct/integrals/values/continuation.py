"""
Conditions that a method chose and that its result does not need.

Where it converges under linear conditions, an integral is analytic in each parameter on one connected region. So a
formula that agrees with it on a part, and is analytic but for poles on the whole, agrees on the whole.
"""

from __future__ import annotations

from ...errors import UnsupportedError
from ...formulas.formula import Formula, replaced, symbol
from ..parameters import Parameters
from ..path import analytic_parts
from ..variables import X, mapped


def _poles_only(node: Formula) -> Formula:
    """Gamma and psi have no branch point, so for this purpose they are as good as the exponential."""
    return Formula("exp", node.args[-1:]) if node.head in ("gamma", "psi", "factorial") else node


def continued(region: Parameters, narrowed: Parameters, formula: Formula) -> Parameters:
    """The parameters of the ``region`` of convergence, if the formula found under ``narrowed`` ones holds on all of it."""
    names, trial = narrowed.asks_more_than(region), region.copy()
    if names & narrowed.integers or narrowed.integers != region.integers or not region.is_convex():
        return narrowed
    rational = trial.variables.rational
    try:
        for name in names:
            for part, exponent in analytic_parts(trial, replaced(mapped(formula, _poles_only), {name: symbol(X)})):
                is_whole = exponent is not None and trial.is_integer(rational(exponent))
                if not is_whole and trial.known_sign(rational(replaced(part, {X: symbol(name)}))) != 1:
                    return narrowed
    except UnsupportedError:
        return narrowed
    return narrowed if trial.asks_more_than(region, reality=False) else trial
