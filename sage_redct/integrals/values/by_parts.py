"""Integration by parts, of a factor such as an arcsine whose derivative is simpler."""

from __future__ import annotations

from ...formulas.calls.differentiation import differentiated
from ...formulas.formula import MULTIPLY, Formula, add, multiply, negative, symbol
from ...formulas.result_formulas import formula_of
from ...formulas.sage_bridge import to_sage
from ..equations import antiderivative
from ..integral import Integral
from ..sequences import Evaluate
from ..variables import X, holds, varies
from .products import NoMethodError

_PRIMITIVES = ("log", "arctan", "arctanh", "arcsin", "arccos", "arcsinh", "erf", "erfc", "Ei", "sin_integral")


def by_parts(integral: Integral, evaluate: Evaluate) -> Formula:
    factors = integral.integrand.args if integral.integrand.head == MULTIPLY else (integral.integrand,)
    chosen = [i for i, own in enumerate(factors) if holds(own, *_PRIMITIVES) and varies(own)]
    if len(chosen) != 1 or (primitive := factors[chosen[0]]).head not in _PRIMITIVES or len(primitive.args) > 1:
        raise NoMethodError
    other = antiderivative(integral, multiply(*factors[: chosen[0]], *factors[chosen[0] + 1 :]))
    if other is None or holds(primitive.args[0], *_PRIMITIVES):
        raise NoMethodError
    # That the other integral converges keeps the poles of the antiderivative off the path.
    rest = evaluate(
        integral.parameters,
        integral.of(multiply(other, formula_of(differentiated(to_sage(primitive), to_sage(symbol(X)))))),
    )
    if rest is None:
        raise NoMethodError
    return add(integral.boundary(multiply(other, primitive)), negative(rest))
