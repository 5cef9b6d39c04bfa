r"""
Linear operators in shifts and derivations, with rational coefficients.

EXAMPLES::

    sage: from sage_redct import ore_operator
    sage: n = var('n')
    sage: Sn = ore_operator('Sn')
    sage: Sn*n
    (n + 1)*Sn
    sage: L = (Sn - 2)*(n*Sn - 1); L
    (n + 1)*Sn^2 + (-2*n - 1)*Sn + 2
    sage: L.order(), L(n^2).expand()
    (2, -n^3 + 2*n^2 + 4*n + 3)
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

from sage.categories.rings import Rings
from sage.rings.integer_ring import ZZ
from sage.structure.element import RingElement
from sage.structure.parent import Parent
from sage.structure.richcmp import op_EQ, op_NE
from sage.structure.unique_representation import UniqueRepresentation
from sage.symbolic.ring import SR

from ..._pickling import Saved
from ...display.notation import ShownOperator, size_of, summary, summary_latex
from ...display.notebook import TypesetInNotebook
from ...errors import InputError, RedctError, UnsupportedError
from ...formulas.calls.differentiation import differentiated
from ...formulas.formula import Formula, add, brief, free_symbols, multiply, power, symbol
from ...formulas.names import operator_with_generators
from ...formulas.sage_bridge import as_formula, to_sage
from ...formulas.spelling import check_spellings
from ...modules.kinds import DILATION_BASE
from ...modules.monomials import Exponents
from ...modules.ore_polynomials import OrePolynomial, OreRing, plus_multiple
from ...normal_form.rational_writer import RationalWriter
from ...normal_form.symbols import Symbol, simplified
from ...runtime.budget import limits
from ...summands.operator_terms import OperatorTerms
from ...summands.q_ideals import with_dilations
from ...summands.summand import read_operators
from .adjoint import LagrangeMethods, Setting, dense, only_shift
from .ore_support import ore_classes


class Operator(RingElement, LagrangeMethods, ShownOperator):
    """
    An element of an Ore algebra. ``ore_operator`` makes one from text.

    Coefficients stand on the left. ``str`` and ``export`` give all of it; the prompt, a notebook and ``latex``
    show a summary of a huge one.

    EXAMPLES::

        sage: from sage_redct import ore_operator
        sage: L = ore_operator('x*Dx - n'); L
        x*Dx - n
        sage: x, n = var('x n')
        sage: L(x^n).simplify()
        0
        sage: TestSuite(L).run()
        sage: ore_operator('(n + x + 1)^40*Sn - 1')
        <operator in Sn of order 1 and degree 40, with 862 terms>
    """

    def __new__(cls, *args: Any, **options: Any) -> Any:
        # Sage's subclass, which has the methods of the category of rings.
        return RingElement.__new__(_OPERATORS.element_class)

    def __init__(self, ring: OreRing, terms: OrePolynomial, symbols: Sequence[Symbol] = ()) -> None:
        RingElement.__init__(self, _OPERATORS)
        self._ring, self._terms, self._symbols = OperatorTerms(ring, terms, symbols).normalised()

    def _plain(self) -> OperatorTerms:
        return OperatorTerms(self._ring, self._terms, self._symbols)

    def generators(self) -> tuple[str, ...]:
        """
        Return the names of the generators, the largest first.

        EXAMPLES::

            sage: from sage_redct import ore_operator
            sage: ore_operator('Sn + Dx', ['Sn', 'Dx']).generators()
            ('Sn', 'Dx')
        """
        return self._ring.names

    def order(self) -> int:
        """
        Return the total degree in the generators, which is -1 for zero.

        EXAMPLES::

            sage: from sage_redct import ore_operator
            sage: ore_operator('Sn*Dx^2 + n').order()
            3
        """
        return max(map(sum, self._terms), default=-1)

    def degree(self) -> int:
        """
        Return the largest total degree of the numerator of a coefficient.

        EXAMPLES::

            sage: from sage_redct import ore_operator
            sage: ore_operator('Sn - n^2*x').degree()
            3
        """
        return max((int(c.numerator.total_degree()) for c in self._terms.values()), default=-1)

    def coefficients(self) -> dict[Exponents, Any]:
        """
        Return the coefficients as expressions, by the exponents of the generators.

        EXAMPLES::

            sage: from sage_redct import ore_operator
            sage: ore_operator('n*Sn^2 - 1').coefficients()
            {(0,): -1, (2,): n}
        """
        return {monomial: to_sage(formula) for monomial, formula in self._plain().written()}

    def __call__(self, expression: Any) -> Any:
        """
        Apply the operator to an expression.

        EXAMPLES::

            sage: from sage_redct import ore_operator
            sage: n, x = var('n x')
            sage: ore_operator('Sn*Dx - 1')(n*x^2)
            -n*x^2 + 2*(n + 1)*x
        """
        formula = as_formula(expression, self._ring.field.names)
        check_spellings([formula], self._ring.field.names[: len(self._ring.field.names) - len(self._symbols)])
        value, total = to_sage(formula), SR(0)
        for monomial, coefficient in self.coefficients().items():
            image = value
            for name, exponent in zip(self._ring.names, monomial):
                variable = SR.symbol(name[1:])
                moved = variable + exponent if name[0] == "S" else variable * SR.symbol(DILATION_BASE) ** exponent
                image = differentiated(image, variable, exponent) if name[0] == "D" else image.subs({variable: moved})
            total += coefficient * image
        return total

    def to_ore_algebra(self) -> Any:
        """
        Return the same operator in a :func:`~sage_redct.telescoping_algebra` of its generators and variables.

        EXAMPLES::

            sage: from sage_redct import ore_operator
            sage: ore_operator('Sn - n - 1').to_ore_algebra().to_list([1], 6)  # optional - ore_algebra
            [1, 1, 2, 6, 24, 120]
        """
        ore, own = ore_classes(), Operator(*with_dilations(self._plain()))
        names = own._ring.names
        if not names:
            raise InputError("ore_algebra has no algebra without generators; name one in ore_operator")
        return self._in_algebra(ore.algebra_in(sorted({*(name[1:] for name in names), *own._variables()}), names))

    def export(self, system: str, function: str = "f", *, names: Any = None) -> str:
        r"""
        Return the operator, applied to an unknown function, as text for another system.

        INPUT:

        - ``system`` -- ``'maple'``, ``'mathematica'`` or ``'sympy'``; ``'latex'`` gives the operator itself, however large
        - ``function`` -- (default: ``'f'``) the name of the function, whose arguments follow the generators
        - ``names`` -- (optional) a dictionary of new names for variables, such as those that the system reserves

        EXAMPLES::

            sage: from sage_redct import ore_operator
            sage: L = ore_operator('(n + 1)*Sn - x*Dx^2')
            sage: print(L.export('maple'))
            -x*diff(f(x, n), x$2) + (n + 1)*f(x, n + 1)
            sage: print(L.export('mathematica'))
            -x*D[f[x, n], {x, 2}] + (n + 1)*f[x, n + 1]
            sage: print(L.export('sympy', 'u'))
            -x*Derivative(u(x, n), (x, 2)) + (n + 1)*u(x, n + 1)
            sage: print(L.export('latex'))
            -x D_{x}^{2} + \left(n + 1\right) S_{n}
        """
        return self._exported(system, function, names)

    def _variables(self) -> set[str]:
        """The variables in the coefficients, which must be rational functions."""
        used = frozenset[int]().union(*(c.variables() for c in self._terms.values()))
        for own in self._symbols:
            if own.variable in used:
                raise UnsupportedError(
                    f"cannot hand the coefficient {brief(own.formula)} to ore_algebra; give it a variable"
                )
        return {self._ring.field.names[i] for i in used}

    def _in_algebra(self, algebra: Any) -> Any:
        ore = ore_classes()
        own = Operator(*with_dilations(self._plain()))
        if missing := sorted(own._variables() - set(ore.ring_variables(algebra.base_ring()))):
            raise InputError(f"the base ring of the algebra has no variable {missing[0]}; use a ring that has it")
        return ore.to_ore(algebra, own._ring, own._terms)

    def _setting(self, function: Any) -> Setting:
        shift = self._ring.names[only_shift(self._ring.names, list(self._terms))]
        formula = as_formula(function, self._ring.field.names)
        if free_symbols(formula) & set(self._ring.names):
            raise InputError(f"expected a rational function, not the operator {brief(formula)}")
        ring, (terms, scalar), reader = read_operators([self._formula_(), formula], [shift])
        field, symbols = ring.field, reader.algebra.symbols
        if field.q:
            raise InputError(f"a coefficient, or {brief(formula)}, is not a rational function of {shift[1:]}")
        return Setting(
            field,
            dense(field, terms),
            scalar.get(ring.unit, field.zero),
            symbols,
            lambda f: to_sage(RationalWriter(field, symbols).factored(simplified(f, symbols))),
            partial(Operator, ring, symbols=symbols),
            shift,
        )

    def _formula_(self, factored: bool = False) -> Formula:
        generators = [symbol(name) for name in self._ring.names]
        return add(
            *(
                multiply(c, *(power(g, e) for g, e in zip(generators, m) if e))
                for m, c in self._plain().written(factored)
            )
        )

    def __str__(self) -> str:
        return self._text(factored=False)

    def _summary(self) -> str | None:
        return summary("operator", self._ring.names, self.order(), self.degree(), size_of(self._terms.values()))

    def _repr_(self) -> str:
        return self._summary() or str(self)

    _repr_latex_ = TypesetInNotebook._repr_latex_  # before SageObject's

    def _latex_(self) -> str:
        return summary_latex(text) if (text := self._summary()) else self.export("latex")

    def _with(self, other: Operator) -> tuple[OreRing, OrePolynomial, OrePolynomial, Sequence[Symbol]]:
        """Both operators in one ring."""
        if not self._symbols and (self._ring.names, self._ring.field.names) == (
            other._ring.names,
            other._ring.field.names,
        ):
            return self._ring, self._terms, other._terms, ()
        names = list(dict.fromkeys([*self._ring.names, *other._ring.names]))
        ring, (left, right), reader = read_operators([self._formula_(), other._formula_()], names)
        return ring, left, right, reader.algebra.symbols

    def _add_(self, other: Operator) -> Operator:
        ring, left, right, symbols = self._with(other)
        return Operator(ring, plus_multiple(left, ring.field.one, right), symbols)

    def _sub_(self, other: Operator) -> Operator:
        return self._add_(other._neg_())

    def _neg_(self) -> Operator:
        return Operator(self._ring, {monomial: -c for monomial, c in self._terms.items()}, self._symbols)

    def _mul_(self, other: Operator) -> Operator:
        limits.check("shift", self.order() + other.order(), "the order of a product of operators")
        ring, left, right, symbols = self._with(other)
        return Operator(ring, ring.product(left, right), symbols)

    def __invert__(self) -> Operator:
        if self.order() != 0:
            raise InputError(f"cannot divide by {self!r}: only nonzero operators of order 0 have an inverse")
        return Operator(self._ring, {monomial: c.inverse() for monomial, c in self._terms.items()}, self._symbols)

    def _div_(self, other: Operator) -> Operator:
        return self._mul_(~other)

    def __bool__(self) -> bool:
        return bool(self._terms)

    def _support(self) -> frozenset[frozenset[tuple[str, int]]]:
        return frozenset(frozenset((name, e) for name, e in zip(self._ring.names, m) if e) for m in self._terms)

    def _richcmp_(self, other: Operator, op: int) -> bool:
        if op not in (op_EQ, op_NE):
            return NotImplemented
        return (self._support() == other._support() and not self._sub_(other)) == (op == op_EQ)

    def __eq__(self, other: object) -> Any:
        try:
            return RingElement.__eq__(self, other)
        except RedctError:  # an expression that is no operator, such as 0.5
            return False

    def __ne__(self, other: object) -> Any:
        is_equal = self.__eq__(other)
        return is_equal if is_equal is NotImplemented else not is_equal

    def __hash__(self) -> int:
        if self.order() <= 0:
            c = self._terms.get(self._ring.unit, self._ring.field.zero)
            is_plain = c.denominator.is_constant() and not any(own.variable in c.variables() for own in self._symbols)
            value = to_sage(self._formula_())
            if is_plain or value.is_numeric():
                return hash(value)
        # Any other coefficient can be written in more than one way.
        return hash(self._support())

    def __reduce__(self) -> tuple[Any, ...]:
        return Saved.reducer(self)


class Operators(UniqueRepresentation, Parent):
    """The ring of all operators. Each element knows its own generators and variables."""

    Element = Operator

    def __init__(self) -> None:
        Parent.__init__(self, category=Rings())

    def _repr_(self) -> str:
        return "Ring of operators in shifts and derivations"

    def _coerce_map_from_(self, other: Any) -> bool:
        return bool(SR.has_coerce_map_from(other)) and not hasattr(other, "associated_commutative_algebra")

    def characteristic(self) -> Any:
        """
        Return 0.

        EXAMPLES::

            sage: from sage_redct import ore_operator
            sage: operators = ore_operator('Sn').parent()
            sage: operators.characteristic()
            0
            sage: TestSuite(operators).run()
        """
        return ZZ.zero()

    def _element_constructor_(self, value: Any) -> Operator:
        return ore_operator(value) if isinstance(value, str) else _read(as_formula(value), [], {})

    def _an_element_(self) -> Operator:
        return ore_operator("n*Sn + 1")


_OPERATORS = Operators()


def _read(formula: Formula, names: Sequence[str], spellings: dict[str, str]) -> Operator:
    ring, (terms,), reader = read_operators([formula], names, spellings)
    return Operator(ring, terms, reader.algebra.symbols)


def ore_operator(text: str, generators: Any = None) -> Operator:
    """
    Read an operator from text, which is never evaluated as Python.

    INPUT:

    - ``text`` -- a polynomial in generators such as ``Sn`` and ``Dx``; products are taken in the order written
    - ``generators`` -- (default: those in the text) their names, the largest first

    EXAMPLES::

        sage: from sage_redct import ore_operator
        sage: ore_operator('Dx*x')
        x*Dx + 1
        sage: ore_operator('S_n**2 - n', ['Sn']) == ore_operator('Sn*Sn - n')
        True
    """
    return _read(*operator_with_generators(text, generators))
