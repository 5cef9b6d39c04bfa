"""The annihilating ideal of an expression."""

from __future__ import annotations

from typing import Any

from ...display.lines import Line, Math, Typeset, listed
from ...errors import InputError
from ...formulas.formula import free_symbols
from ...formulas.names import check_generators
from ...formulas.sage_bridge import as_formula
from ...normal_form.lookup import with_hidden_arguments
from ...runtime.calls import public_call
from ...summands.annihilation import annihilating_operators
from ..operators.operator import Operator
from ..operators.ore_support import is_ore_algebra
from .ore_arguments import algebra_of, operator_names


class OperatorIdeal(Typeset, list[Operator]):
    """
    A left ideal, as the list of its Gröbner basis.

    EXAMPLES::

        sage: from sage_redct import annihilator
        sage: annihilator('2^n*exp(x)', ['Sn', 'Dx'])
        [Dx - 1, Sn - 2]
    """

    def _lines(self) -> list[Line]:
        return [[Math("[", r"\left["), *listed([[operator] for operator in self]), Math("]", r"\right]")]]

    def to_ore_algebra(self) -> Any:
        """
        Return the same left ideal in a :func:`~sage_redct.telescoping_algebra`.

        EXAMPLES::

            sage: from sage_redct import annihilator
            sage: annihilator('2^n*exp(x)', ['Sn', 'Dx']).to_ore_algebra().vector_space_dimension()  # optional - ore_algebra
            1
        """
        generators = [operator.to_ore_algebra() for operator in self]
        return generators[0].parent().ideal(generators)


def annihilator(expression: Any, operators: Any, *, progress: Any = None, timeout: Any = None) -> Any:
    """
    Return the left ideal of the operators that kill an expression.

    INPUT:

    - ``expression`` -- an expression, or a string that holds one
    - ``operators`` -- names such as ``'Sn'`` and ``'Dx'``, the largest first; or an ``OreAlgebra``, or some of
      its generators. If the first one is a shift, its variable is an integer, like the index of a sum.

    OUTPUT:

    For names, the reduced grevlex Gröbner basis as an :class:`OperatorIdeal`; for objects of ore_algebra, a left ideal
    of ore_algebra. It has the relations that follow from the package's table of functions.

    EXAMPLES::

        sage: from sage_redct import annihilator, creative_telescoping
        sage: n, k, x = var('n k x')
        sage: annihilator(bessel_J(n, x), ['Dx'])
        [x^2*Dx^2 + x*Dx + x^2 - n^2]
        sage: ideal = annihilator(binomial(n, k), ['Sk', 'Sn']); ideal
        [(k - n - 1)*Sn + n + 1, (k + 1)*Sk + k - n]
        sage: creative_telescoping(ideal, k).telescopers
        [Sn - 2]
    """
    with public_call(progress, timeout):
        formula = as_formula(expression, [name[1:] for name in operator_names(operators, [])])
        variables = sorted(free_symbols(with_hidden_arguments(formula)))
        names = operator_names(operators, variables)
        if not names:
            raise InputError("an annihilator needs at least one operator, such as 'Sn' or 'Dx'")
        check_generators(names, [], () if is_ore_algebra(operators) else variables)
        ideal = OperatorIdeal(Operator(*terms) for terms in annihilating_operators(formula, names))
    algebra = algebra_of(operators)
    return ideal if algebra is None else algebra.ideal([operator._in_algebra(algebra) for operator in ideal])
