"""The annihilating ideal of an expression."""

from __future__ import annotations

from typing import Any

from ...display.lines import Line, Math, Typeset, listed
from ...errors import InputError
from ...formulas.formula import free_symbols
from ...formulas.names import check_generators
from ...formulas.sage_bridge import as_formula
from ...modules.module import Module
from ...modules.ore_polynomials import OreRing
from ...modules.relations import annihilator_search
from ...normal_form.rational_writer import RationalWriter
from ...normal_form.reader import with_hidden_arguments
from ...normal_form.symbols import degenerate_constants
from ...numerics.sampling import keep_nonzero
from ...runtime.calls import public_call
from ...summands.summand import summand_of_formula
from ..operators.operator import Operator
from ..operators.ore_support import is_ore_algebra
from .ore_arguments import algebra_of, operator_names


class Ideal(Typeset, list[Operator]):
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


def annihilator(expression: Any, operators: Any) -> Any:
    """
    Return the left ideal of the operators that kill an expression.

    INPUT:

    - ``expression`` -- an expression, or a string that holds one
    - ``operators`` -- names such as ``'Sn'`` and ``'Dx'``, the largest first; or an ``OreAlgebra``, or some of
      its generators. If the first one is a shift, its variable is an integer, like the index of a sum.

    OUTPUT:

    For names, the reduced grevlex Gröbner basis as an :class:`Ideal`; for objects of ore_algebra, a left ideal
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
    with public_call():
        formula = as_formula(expression, [name[1:] for name in operator_names(operators, [])])
        variables = sorted(free_symbols(with_hidden_arguments(formula)))
        names = operator_names(operators, variables)
        if not names:
            raise InputError("an annihilator needs at least one operator, such as 'Sn' or 'Dx'")
        check_generators(names, [], () if is_ore_algebra(operators) else variables)
        # The module of a summand starts with a shift; one in a variable that does not occur changes nothing.
        idle = [] if names[0][0] == "S" else ["Sk" + "_".join(["", *variables, *names])]
        summand = summand_of_formula(formula, [*idle, *names])
        field, symbols = summand.module.field, summand.symbols
        module, ideal = Module(OreRing(field, names), summand.module.matrices[len(idle) :]), Ideal()
        divisors = [c.denominator for matrix in module.matrices for row in matrix for c in row]
        for relation in annihilator_search(module, summand.element):
            scale = RationalWriter(field, symbols).normalising_factor(relation) if symbols else field.one
            ideal.append(Operator(module.ring, {monomial: c * scale for monomial, c in relation.items()}, symbols))
            if symbols and not (
                ideal[-1] and keep_nonzero(field, symbols, [ideal[-1]._lead(), scale.denominator, *divisors])
            ):
                raise degenerate_constants(symbols)
    algebra = algebra_of(operators)
    return ideal if algebra is None else algebra.ideal([operator._in_algebra(algebra) for operator in ideal])
