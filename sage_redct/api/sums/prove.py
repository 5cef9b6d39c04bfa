"""Proofs and refutations of identities."""

from __future__ import annotations

from functools import partial
from typing import Any

from sage.rings.integer import Integer

from ...arithmetic.rational import Rational
from ...display.lines import EQUALS
from ...errors import UndefinedSumError, UnsupportedError
from ...formulas.formula import add, free_symbols, number, replaced, symbol
from ...formulas.names import variable_name
from ...formulas.sage_bridge import as_formulas, to_sage
from ...normal_form.reader import with_hidden_arguments
from ...proofs.of_sequences import compare_sequences
from ...proofs.of_series import compare_series
from ...ranges.cells import constant
from ...ranges.sum_reader import is_series, sums_in
from ...runtime.budget import limits
from ...runtime.calls import public_call
from ...sequences.problem import Problem
from ...sequences.workspace import Workspace
from ...summands.roles import default_generators
from .verdict import Verdict


def prove(
    left: Any, right: Any, variable: Any, start: Any = 0, *, progress: Any = None, timeout: Any = None
) -> Verdict:
    """
    Prove or refute an identity. When neither can be done, raise an error that says why.

    INPUT:

    - ``left``, ``right`` -- sums, expressions, or sums and products of both
    - ``variable`` -- the index ``n`` of an identity between sequences. For series it may be a continuous
      variable, if their terms vanish to ever higher orders where it is 0.
    - ``start`` -- (default: 0) the identity is claimed for all ``n >= start``. Where the bounds hold another
      symbol, as in a sum from ``m`` to ``n``, it is ``m`` plus an integer, and ``m`` by default.
    - ``progress``, ``timeout`` -- as for :func:`~sage_redct.creative_telescoping`

    OUTPUT: a verdict, which is true or false and prints as its proof. Other symbols are generic.

    EXAMPLES::

        sage: from sage_redct import definite_sum, prove
        sage: n, k, x = var('n k x')
        sage: prove(definite_sum(binomial(n, k), (k, 0, n)), 2^n, n)
        True: L = R for all integers n >= 0.
        L = sum(binomial(n, k), k, 0, n)
          The summand F = binomial(n, k) has (Sn - 2) F = G(k + 1) - G(k), where
            G = k*binomial(n, k)/(k - n - 1)
          Summing, with the terms at the ends of each stretch added directly: (Sn - 2) L = 0 for n >= 0.
        R = 2^n
          It satisfies (Sn - 2) R = 0 for n >= 0.
        Both sides satisfy (Sn - 2) y = 0 for n >= 0, which gives each value but those below.
          L(0) = R(0) = 1

    Nicomachus's theorem, with a product of sums; and Neumann's series::

        sage: bool(prove(definite_sum(k^3, (k, 1, n)), definite_sum(k, (k, 1, n))^2, n))
        True
        sage: bool(prove(bessel_J(0, x)^2 + 2*definite_sum(bessel_J(k, x)^2, (k, 1, oo)), 1, x))
        True
    """
    with public_call(progress, timeout):
        sides = as_formulas([left, right], [variable_name(variable, "the variable")])
        both = with_hidden_arguments(add(*sides))
        name = variable_name(variable, "the variable", free_symbols(both))
        indices = {node.args[1].args[0] for node in sums_in(both)}
        if is_series(both) and "D" + name in default_generators(both, indices):
            return compare_series(sides[0], sides[1], name)
        problem = Problem(sides, name)
        begin = 0 if isinstance(start, (int, Integer)) and start == 0 else problem.position(start, "start")
        verdict = problem.run(partial(compare_sequences, problem, begin))
        refutations = (
            _at_small_value(problem, begin, other, value)
            for other, value in (problem.run(_left_out) if verdict else [])
        )
        return next((found for found in refutations if found is not None), verdict)


def _left_out(workspace: Workspace) -> list[tuple[str, int]]:
    """The natural values of the other symbols in the bounds that lie below those for which a proof holds."""
    found = []
    for p in workspace.region.inequalities:
        variable, *others = Rational(p).variables()
        if not others:
            limits.check("degree", -constant(p), "the number of values of a bound to check one by one")
            found += [(workspace.field.names[variable], value) for value in range(-constant(p))]
    return found


def _at_small_value(problem: Problem, begin: int, other: str, value: int) -> Verdict | None:
    """A refutation with a value for another symbol in the bounds, if the sides are defined and differ there."""
    left, right, origin = (replaced(formula, {other: number(value)}) for formula in (*problem.formulas, problem.origin))
    try:
        verdict = prove(left, right, problem.name, to_sage(origin) + begin)
    except (UndefinedSumError, UnsupportedError):
        return None
    return (
        None
        if verdict
        else Verdict([["With ", symbol(other), EQUALS, number(value), ":"], *verdict._lines()], verdict.counterexample)
    )
