r"""
A D-finite ideal in terms of one cyclic vector: the paper's section 3.2.

EXAMPLES:

The paper's Algorithm 1 by hand, for `\sum_k \binom{n}{k}`::

    sage: from sage_redct import cyclic_form
    sage: form = cyclic_form(['(k + 1)*Sk + k - n', '(n + 1 - k)*Sn - n - 1'], 'k')
    sage: L = form.operator
    sage: R0 = L.canonical_form(form.start)
    sage: R1 = L.canonical_form(form.phi('Sn', R0))
    sage: (R1/R0).factor()
    2
"""

from __future__ import annotations

from typing import Any

from ...arithmetic.linear.matrices import Vector
from ...arithmetic.rational import Rational
from ...display.lines import Displayed, Line
from ...errors import InputError, UnsupportedError
from ...formulas.formula import brief, free_symbols
from ...formulas.operator_reader import rational_function
from ...formulas.sage_bridge import as_formula, to_sage
from ...formulas.sage_rings import to_ring
from ...modules.ore_polynomials import OreRing, as_operator
from ...modules.relations import operator_giving
from ...normal_form.rational_writer import RationalWriter
from ...runtime.calls import public_call
from ...telescoping.cyclic import CyclicBasis, corank
from ..operators.operator import Operator
from ..operators.ore_support import is_ore_operator
from .ore_arguments import GivenSummand, operator_names, read_given


class CyclicForm(Displayed):
    """
    What ``cyclic_form`` returns. Equalities hold modulo the ideal, and ``S`` shifts the index.

    - ``vector`` -- an operator ``gamma`` whose shifts span the quotient by the ideal; 1 if that will do
    - ``operator`` -- the ``L`` of least order in ``S`` with ``L*gamma = 0``
    - ``start`` -- the rational function ``R`` for which ``1 - R*gamma`` is a difference

    EXAMPLES::

        sage: from sage_redct import cyclic_form
        sage: cyclic_form('bessel_J(n, x)', 'n', ['Dx'])
        Cyclic vector 1, killed by x*Sn^2 - 2*(n + 1)*Sn + x
    """

    def __init__(self, given: GivenSummand, preferred: Vector | None = None) -> None:
        summand, self._export = given.summand, given.export_operator
        self._summand, module = summand, summand.module
        self._module = module
        shift = module.ring.names[0]
        if summand.is_integrand:
            raise UnsupportedError(f"a cyclic vector is only found for the shift of an index, not for {shift}")
        if summand.symbols:
            name = brief(summand.symbols[0].formula)
            raise UnsupportedError(
                f"a cyclic vector needs rational coefficients, and {name} is none; give it a variable"
            )
        if not module.rank:
            raise InputError("the ideal holds 1, so its quotient is zero and has no basis")
        if (lost := corank(module.matrices[0])) > 1:
            raise InputError(
                f"there is no cyclic vector, since {shift} kills a space of dimension {lost}; "
                f"creative_telescoping does not need one"
            )
        self._basis = CyclicBasis(module.field, summand.index, module.matrices[0], preferred or summand.element)
        self.vector = self._export(Operator(module.ring, operator_giving(module, summand.element, self._basis.vector)))
        self.operator = self._in_shift(self._basis.operator)
        self.start = self._written(self._basis.as_multiple(summand.element)[0])

    def _lines(self) -> list[Line]:
        return [["Cyclic vector ", self.vector, ", killed by ", self.operator]]

    def _in_shift(self, operator: Vector) -> Any:
        return self._export(Operator(OreRing(self._module.field, self._module.ring.names[:1]), as_operator(operator)))

    def _written(self, f: Rational) -> Any:
        if is_ore_operator(self.vector):
            return to_ring(self.vector.base_ring(), self._module.field, f)
        return to_sage(RationalWriter(self._module.field).factored(f))

    def _image(self, generator: Any, function: Any) -> Vector:
        """A generator applied to ``function*gamma``."""
        names, field = self._module.ring.names, self._module.field
        given = operator_names(generator, list(field.names))
        if len(given) != 1 or given[0] not in names:
            raise InputError(f"expected one of the generators {', '.join(names)}, not {str(generator)[:60]}")
        formula = as_formula(function, field.names)
        if foreign := sorted(free_symbols(formula) - set(field.names)):
            raise InputError(f"the ideal has no variable {foreign[0]}")
        return self._module.apply(names.index(given[0]), self._basis.applied([rational_function(field, formula)]))

    def action(self, generator: Any, *, progress: Any = None, timeout: Any = None) -> Any:
        """
        Return the operator ``B`` in the shift of the index with ``generator*gamma = B*gamma``.

        EXAMPLES::

            sage: from sage_redct import cyclic_form
            sage: cyclic_form('bessel_J(n, x)', 'n', ['Dx']).action('Dx')
            -Sn + n/x
        """
        with public_call(progress, timeout):
            return self._in_shift(self._basis.operator_giving(self._image(generator, 1)))

    def phi(
        self, generator: Any, function: Any, *, certificate: bool = False, progress: Any = None, timeout: Any = None
    ) -> Any:
        """
        Return the ``phi(R)`` in ``generator*R*gamma = phi(R)*gamma + (S - 1)*Q*gamma`` (the paper's Proposition 3).

        INPUT:

        - ``generator`` -- a generator or its name
        - ``function`` -- the rational function ``R``
        - ``certificate`` -- if true, return ``(phi(R), Q)``

        EXAMPLES::

            sage: from sage_redct import cyclic_form
            sage: cyclic_form('bessel_J(n, x)', 'n', ['Dx']).phi('Dx', 'x', certificate=True)
            (n - x + 1, -x)
        """
        with public_call(progress, timeout):
            multiple, quotient = self._basis.as_multiple(self._image(generator, function))
        return (self._written(multiple), self._in_shift(quotient)) if certificate else self._written(multiple)


def cyclic_form(
    ideal: Any, index: Any, operators: Any = None, *, progress: Any = None, timeout: Any = None
) -> CyclicForm:
    """
    Return a cyclic vector with its operator ``L`` and the maps ``phi``, as a :class:`CyclicForm`.

    The arguments are the first three of :func:`~sage_redct.creative_telescoping`.

    EXAMPLES::

        sage: from sage_redct import cyclic_form
        sage: cyclic_form('binomial(n, k)', 'k').operator
        (k + 1)*Sk + k - n
    """
    with public_call(progress, timeout):
        return CyclicForm(read_given(ideal, index, operators))


def cyclic_vector(ideal: Any, index: Any, operators: Any = None, *, progress: Any = None, timeout: Any = None) -> Any:
    """
    Return an operator whose shifts in the index span the quotient by a D-finite ideal.

    The arguments are the first three of :func:`~sage_redct.creative_telescoping`. The result is 1 if that is cyclic.

    EXAMPLES::

        sage: from sage_redct import cyclic_vector
        sage: cyclic_vector(['Sn^2 - Sn - 1'], 'n')
        1
        sage: cyclic_vector(['Sn - 1', 'Dx^2 + 1'], 'n')
        n*Dx + 1

    TESTS::

        sage: cyclic_vector(['Sn', 'Dx^2 + 1'], 'n')
        Traceback (most recent call last):
        ...
        InputError: there is no cyclic vector, since Sn kills a space of dimension 2; creative_telescoping does not need one
    """
    return cyclic_form(ideal, index, operators, progress=progress, timeout=timeout).vector
