r"""
Certificates: the ``G`` in ``T(F) = G(k + 1) - G(k)`` or ``T(F) = dG/dx``, kept as the dag that the reduction recorded.

EXAMPLES::

    sage: from sage_redct import creative_telescoping
    sage: n, k = var('n k')
    sage: (T,), (G,) = creative_telescoping(binomial(n, k), k, ['Sn'])
    sage: G.verify(), G.expand(), G.expression()
    (True, k/(k - n - 1), k*binomial(n, k)/(k - n - 1))
"""

from __future__ import annotations

from collections.abc import Collection
from functools import cached_property
from typing import Any

from ...arithmetic.linear.dags import Node, bottom_up
from ...arithmetic.rational import Rational
from ...display.lines import Displayed, Line, Math
from ...display.notation import summary_latex
from ...errors import InputError, UnsupportedError
from ...expansions.constants import constant_formula
from ...expansions.index_function import Fractions, IndexFunction, by_function, by_monomial
from ...expansions.integer_poles import PoleSearch, denominator_factors
from ...expansions.product_series import UNKNOWN
from ...formulas.formula import (
    INFINITY,
    ZERO,
    Formula,
    brief,
    free_symbols,
    multiply,
    negative,
    power,
    subformulas,
)
from ...formulas.names import variable_name
from ...formulas.sage_bridge import as_formula, to_sage
from ...integrals.laurent import laurent_coefficients
from ...modules.ore_polynomials import OrePolynomial, OreRing
from ...modules.relations import operator_giving
from ...normal_form.rational_writer import RationalWriter
from ...numerics.zero_test import is_seen_nonzero
from ...runtime.budget import limits
from ...runtime.calls import integer, public_call
from ...summands.certificate_dag import CertificateDag
from ...summands.summand import Summand
from ..operators.operator import Operator
from .laurent_expansion import LaurentExpansion
from .ore_arguments import Export, unchanged


class Certificate(Displayed):
    """
    The certificate of one telescoper.

    If the summand is an expression, values and poles are those of ``expression()`` as an analytic function
    of the index, with binomials as quotients of gammas. If it is an ideal, they are those of the coefficients
    of ``expand()``. Neither of the two is computed for them.

    Each method takes ``progress`` and ``timeout``, as :func:`~sage_redct.creative_telescoping` does.

    EXAMPLES::

        sage: from sage_redct import creative_telescoping
        sage: n, k = var('n k')
        sage: creative_telescoping(binomial(n, k), k, ['Sn']).certificates
        [<certificate in k: a dag of ... nodes>]
    """

    def __init__(self, summand: Summand, telescoper: OrePolynomial, root: Node, export: Export = unchanged) -> None:
        self._summand, self._telescoper, self._root, self._export = summand, telescoper, root, export

    def _lines(self) -> list[Line]:
        index = self._summand.module.field.names[self._summand.index]
        text = f"<certificate in {index}: a dag of {len(bottom_up(self._root))} nodes>"
        return [[Math(text, summary_latex(text))]]

    @cached_property
    def _dag(self) -> CertificateDag:
        return CertificateDag(self._summand, self._telescoper, self._root)

    @cached_property
    def _fractions(self) -> Fractions:
        return (by_monomial if self._summand.written_basis is None else by_function)(self._summand, self._dag.pieces)

    def verify(self, exact: bool = True, *, progress: Any = None, timeout: Any = None) -> bool:
        """
        Check that the telescoper applied to the summand is ``G(k + 1) - G(k)``, or for an integral ``dG/dx``.

        INPUT:

        - ``exact`` -- (default: ``True``) if false, check at one random point modulo a prime of 61
          bits, on the dag; that is quick even for a huge certificate

        EXAMPLES::

            sage: from sage_redct import creative_telescoping
            sage: k, x = var('k x')
            sage: G, = creative_telescoping(bessel_J(k, x)^2, k, ['Dx']).certificates
            sage: G.verify(), G.verify(exact=False)
            (True, True)
        """
        with public_call(progress, timeout):
            return self._dag.telescopes(exact)

    def expand(self, *, progress: Any = None, timeout: Any = None) -> Any:
        """
        Return the operator ``g`` with ``G = g(F)``, in normal form modulo the annihilator of the summand ``F``.

        EXAMPLES::

            sage: from sage_redct import creative_telescoping, fibonacci
            sage: k = var('k')
            sage: G, = creative_telescoping(fibonacci(k), k, []).certificates
            sage: G.expand()
            Sk
        """
        summand = self._summand
        with public_call(progress, timeout):
            terms = operator_giving(summand.module, summand.element, self._dag.vector)
            return self._export(Operator(summand.module.ring, terms, summand.symbols))

    def expression(self, *, progress: Any = None, timeout: Any = None) -> Any:
        """
        Return ``G`` as an expression in the functions of the summand.

        EXAMPLES::

            sage: from sage_redct import creative_telescoping
            sage: k, x = var('k x')
            sage: G, = creative_telescoping(bessel_J(k, x)^2, k, ['Dx']).certificates
            sage: G.expression()
            bessel_J(k + 1, x)*bessel_J(k, x) - 2*k*bessel_J(k, x)^2/x
        """
        with public_call(progress, timeout):
            return to_sage(self._dag.formula())

    def denominator(self, *, progress: Any = None, timeout: Any = None) -> Any:
        """
        Return a multiple of the denominators in ``expand()`` and ``expression()``, up to a number, in factored form.

        EXAMPLES::

            sage: from sage_redct import creative_telescoping
            sage: G, = creative_telescoping('binomial(n, k)^2', 'k', ['Sn']).certificates
            sage: G.denominator()
            (k - n - 1)^2
        """
        summand = self._summand
        with public_call(progress, timeout):
            groups = [self._fractions]
            if summand.written_basis is not None:
                groups.append(by_monomial(summand, self._dag.pieces))
            factors = denominator_factors(f for group in groups for fractions in group.values() for f in fractions)
        write = RationalWriter(summand.module.field, summand.symbols).expanded
        return to_sage(multiply(*(power(write(factor), e) for factor, e in factors.items())))

    def integer_poles(
        self, lower: Any, upper: Any, *, integers: Any = None, progress: Any = None, timeout: Any = None
    ) -> list[Any]:
        """
        Return the integers of a range at which the certificate has a true pole.

        INPUT:

        - ``lower``, ``upper`` -- the bounds, both included: rational functions of other variables, or infinite
        - ``integers`` -- the variables that stand for large positive integers; by default the shifted ones.
          Those in the bounds always do, and all others are generic. With several, the answer leaves out
          finitely many coincidences such as ``m = n``.

        OUTPUT:

        A list of expressions. One such as ``n/2`` is a pole when it is an integer. Where neither a pole nor
        its absence can be proved, or the list would have no end, this raises an ``UnsupportedError``.

        EXAMPLES::

            sage: from sage_redct import creative_telescoping
            sage: n, k = var('n k')
            sage: G, = creative_telescoping(binomial(n, k), k, ['Sn']).certificates
            sage: G.denominator(), G.integer_poles(0, oo)
            (k - n - 1, [])

        An ideal does not know the zeros of the binomial::

            sage: G, = creative_telescoping(['(k + 1)*Sk + k - n', '(n + 1 - k)*Sn - n - 1'], k).certificates
            sage: G.integer_poles(0, oo), G.integer_poles(0, n)
            ([n + 1], [])
        """
        if self._summand.is_integrand:
            raise InputError("integer poles concern sums; for an integral see denominator() and series()")
        shifted = [name[1:] for name in self._summand.module.ring.names[1:] if name[0] == "S"]
        with public_call(progress, timeout):
            formulas = [self._formula(lower), self._formula(upper)]
            names = set().union(*map(free_symbols, formulas))
            function = self._function(names, {*names, *(shifted if integers is None else self._names(integers))})
            bounds = [
                None if formula == infinite else _rational(function, formula, "a bound")
                for formula, infinite in zip(formulas, (negative(INFINITY), INFINITY))
            ]
            return [to_sage(function.writer.expanded(pole)) for pole in PoleSearch(function, *bounds).poles()]

    def series(
        self, point: Any, order: Any, *, integers: Any = (), progress: Any = None, timeout: Any = None
    ) -> LaurentExpansion:
        """
        Return the Laurent expansion in ``index - point``, with the exponents below ``order``.

        INPUT:

        - ``point`` -- a rational function of other variables
        - ``order`` -- an integer
        - ``integers`` -- variables that stand for large positive integers; the others are generic

        The ``j``-th derivative of a function such as ``bessel_J(nu, x)`` in its order is written as the formal
        function ``bessel_J_order_derivative(j, nu, x)``. One of a mere sequence raises an ``UnsupportedError``.

        EXAMPLES::

            sage: from sage_redct import creative_telescoping
            sage: G, = creative_telescoping('k*factorial(k)', 'k', []).certificates
            sage: G.series(-1, 1)
            (1)*(k + 1)^-1 + (-euler_gamma) + O((k + 1))
        """
        end = integer(order, "the order")
        limits.check("order", end, "the order of a series")
        with public_call(progress, timeout):
            formula = self._formula(point)
            if self._is_function_of_integrand:
                return self._integrand_expansion(formula, end, self._names(integers))
            function = self._function(free_symbols(formula), self._names(integers))
            return self._expansion(function, _rational(function, formula, "the point"), end)

    def at(self, point: Any, *, integers: Any = (), progress: Any = None, timeout: Any = None) -> Any:
        """
        Return the value at a point, which is the limit where the pole is only apparent.

        The arguments are those of :meth:`series`. For an ideal the value is the operator of ``expand()`` with
        the point in its coefficients: apply it to the summand, and then put the point in.

        EXAMPLES::

            sage: from sage_redct import creative_telescoping
            sage: n, k = var('n k')
            sage: G, = creative_telescoping(binomial(n, k), k, ['Sn']).certificates
            sage: G.expression()
            k*binomial(n, k)/(k - n - 1)
            sage: G.at(0), G.at(2), G.at(n + 1), G.at(n + 2)
            (0, -n, -1, 0)

        TESTS::

            sage: G, = creative_telescoping(k*factorial(k), k, []).certificates
            sage: G.at(-2)
            Traceback (most recent call last):
            ...
            InputError: the certificate has a pole at -2; use series() for its expansion there
        """
        with public_call(progress, timeout):
            formula, whole = self._formula(point), self._names(integers)
            names = free_symbols(formula)
            if self._is_function_of_integrand:
                expansion = self._integrand_expansion(formula, 1, whole)
                polar = [as_formula(c) for exponent, c in expansion.coefficients().items() if exponent < 0]
                if not polar:
                    return expansion[0]
                if not any(map(is_seen_nonzero, polar)):
                    raise UnsupportedError(f"cannot decide whether the certificate has a pole at {brief(formula)}")
                raise InputError(
                    f"the certificate has a pole at {brief(formula)}; use series() for its expansion there"
                )
            function = self._function(names, whole)
            place = _rational(function, formula, "the point")
            if not function.has_pole(place):
                return self._expansion(function, place, 1)[0]
            if not names <= whole and not self._function(names, whole | names).has_pole(place):
                raise UnsupportedError(
                    f"the certificate has a pole at {brief(formula)} for generic values and none for large integers; "
                    f"ask for the value there with integers={sorted(whole | names)}"
                )
        raise InputError(f"the certificate has a pole at {brief(formula)}; use series() for its expansion there")

    @property
    def _is_function_of_integrand(self) -> bool:
        return self._summand.is_integrand and self._summand.written_basis is not None

    def _integrand_expansion(self, point: Formula, order: int, integers: Collection[str]) -> LaurentExpansion:
        index = self._summand.module.field.names[self._summand.index]
        if index in {*free_symbols(point), *integers} or INFINITY in subformulas(point):
            raise InputError(f"the point must be finite, and {index} cannot stand in it or among the integers")
        found = laurent_coefficients(self._dag, point, order, list(integers))
        return LaurentExpansion(index, to_sage(point), order, {k: _value(c) for k, c in found.items()}, to_sage(ZERO))

    def _formula(self, value: Any) -> Formula:
        return as_formula(value, self._summand.module.field.names)

    def _names(self, variables: Any) -> set[str]:
        listed = variables if isinstance(variables, (list, tuple, set)) else [variables]
        return {variable_name(name, "an entry of 'integers'", self._summand.module.field.names) for name in listed}

    def _function(self, names: Collection[str], integers: Collection[str]) -> IndexFunction:
        index = self._summand.module.field.names[self._summand.index]
        if index in names or index in integers:
            raise InputError(f"the index {index} cannot stand in a point, in a bound or among the integers")
        return IndexFunction(self._summand, self._fractions, names, integers)

    def _expansion(self, function: IndexFunction, point: Rational, order: int) -> LaurentExpansion:
        series, _ = function.series(point, order)
        if self._summand.written_basis is None:
            ring = OreRing(function.field, self._summand.module.ring.names)
            terms: dict[int, OrePolynomial] = {}
            for (exponent, monomial), value in series.items():
                terms.setdefault(exponent, {})[monomial] = value[()]
            operators = {exponent: Operator(ring, own, function.reader.symbols) for exponent, own in terms.items()}
            coefficients = {exponent: self._export(operator) for exponent, operator in operators.items() if operator}
            zero = self._export(Operator(ring, {}))
        else:
            formulas = {exponent: constant_formula(function.writer, value) for (exponent, _), value in series.items()}
            coefficients = {exponent: _value(formula) for exponent, formula in formulas.items() if formula != ZERO}
            zero = to_sage(ZERO)
        index = function.field.names[function.index]
        return LaurentExpansion(index, to_sage(function.writer.expanded(point)), order, coefficients, zero)


def _rational(function: IndexFunction, formula: Formula, role: str) -> Rational:
    value = function.reader.rational(formula)
    if value is None:
        raise InputError(f"{role} must be a rational function of the variables, not {brief(formula)}")
    return value


def _value(formula: Formula) -> Any:
    for node in subformulas(formula):
        if node.head == UNKNOWN:
            raise UnsupportedError(
                f"this needs a derivative of {brief(node.args[0])} in the index, which is only known at integers"
            )
    try:
        return to_sage(formula)
    except (ArithmeticError, ValueError, TypeError, RuntimeError) as error:
        raise UnsupportedError(f"Sage cannot evaluate {brief(formula)}: {error}") from None
