"""Shiftless decompositions of polynomials."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ..._pickling import Saved
from ...arithmetic.polynomials import degree
from ...arithmetic.rational import Field, Rational
from ...arithmetic.shiftless import shiftless
from ...errors import InputError
from ...formulas.formula import brief, free_symbols
from ...formulas.names import variable_name
from ...formulas.operator_reader import rational_function
from ...formulas.sage_bridge import as_formula, to_sage
from ...formulas.sage_rings import is_function_ring, ring_variables, to_ring
from ...normal_form.rational_writer import RationalWriter
from ...runtime.calls import public_call


class ShiftlessDecomposition(Saved, list[tuple[Any, dict[int, int]]]):
    """
    Pairs ``(Q, exponents)``. The polynomial is ``unit`` times all ``Q(n + h)^exponents[h]``.

    EXAMPLES::

        sage: from sage_redct import shiftless_decomposition
        sage: decomposition = shiftless_decomposition('6*x*n*(n + 2)', 'n')
        sage: decomposition.unit, decomposition
        (6*x, [(n, {0: 1, 2: 1})])
    """

    def __init__(self, unit: Any, classes: Iterable[tuple[Any, dict[int, int]]]) -> None:
        super().__init__(classes)
        self.unit = unit


def shiftless_decomposition(
    polynomial: Any, variable: Any, *, refine: Any = (), progress: Any = None, timeout: Any = None
) -> ShiftlessDecomposition:
    """
    Write a polynomial as a product of shifts of square-free ``Q`` that have no root at an integer distance of another.

    INPUT:

    - ``polynomial`` -- a nonzero polynomial in ``variable``, over the rational functions of other variables
    - ``variable`` -- a variable or its name
    - ``refine`` -- polynomials ``P``, such as the extreme coefficients of an adjoint. Each ``Q`` is split until
      all factors of ``Q(n + h)`` divide ``P`` equally often, for every ``h``.

    OUTPUT:

    The :class:`ShiftlessDecomposition` with the fewest ``Q``, each with the least shift 0. They lie in the ring
    of ``polynomial``, or are expressions.

    EXAMPLES::

        sage: from sage_redct import shiftless_decomposition
        sage: R.<n> = QQ[]
        sage: p = n*(n^2 + 1)*((n + 3)*((n + 3)^2 + 1))^2
        sage: shiftless_decomposition(p, n)
        [(n^3 + n, {0: 1, 3: 2})]
        sage: shiftless_decomposition(p, n, refine=[n - 7])
        [(n^2 + 1, {0: 1, 3: 2}), (n, {0: 1, 3: 2})]
    """
    given = [polynomial, *(refine if isinstance(refine, (list, tuple)) else [refine])]
    ring = polynomial.parent() if hasattr(polynomial, "parent") else None
    with public_call(progress, timeout):
        formulas = [as_formula(p, [variable_name(variable, "the variable")]) for p in given]
        symbols = set().union(*map(free_symbols, formulas))
        name = variable_name(variable, "the variable", symbols)
        field = Field([name, *sorted(symbols - {name})])
        first, *others = values = [rational_function(field, formula) for formula in formulas]
        for formula, value in zip(formulas, values):
            if not value or degree(value.denominator, 0) > 0:
                raise InputError(f"{brief(formula)} is not a nonzero polynomial in {name}")
        unit, classes = shiftless(first.numerator, 0, [other.numerator for other in others])

    def written(f: Rational) -> Any:
        if not is_function_ring(ring) or ring is None:
            return to_sage(RationalWriter(field).expanded(f))
        ring_variables(ring)
        return ring(to_ring(ring.fraction_field(), field, f))

    return ShiftlessDecomposition(
        written(Rational.reduced(unit, first.denominator)), ((written(Rational(q)), shifts) for q, shifts in classes)
    )
