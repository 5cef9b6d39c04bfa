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
from sage.misc.latex import latex
from sage.structure.element import RingElement
from sage.structure.parent import Parent
from sage.structure.richcmp import op_EQ, op_NE
from sage.structure.unique_representation import UniqueRepresentation
from sage.symbolic.ring import SR

from ..arithmetic.polynomials import Polynomial
from ..errors import InputError, UnsupportedError
from ..formulas.formula import ADD, Formula, add, brief, free_symbols, multiply, power, symbol
from ..formulas.sage_bridge import as_formula, to_sage
from ..modules.monomials import Exponents, grevlex, monomial_text
from ..modules.ore_polynomials import OrePolynomial, OreRing, plus_multiple
from ..summands.rational_writer import RationalWriter
from ..summands.summand import read_operators
from ..summands.symbols import Symbol, simplified
from .adjoint import LagrangeMethods, Setting, dense, only_shift
from .names import generator_names, generators_in
from .ore_support import ore_classes

# An operator with more terms than this prints as a summary at the prompt.
_MOST_TERMS_SHOWN = 400


class Operator(RingElement, LagrangeMethods):
    """
    An element of an Ore algebra. ``ore_operator`` makes one from text.

    Coefficients stand on the left. ``str`` gives all of it; the prompt shows a summary of a huge one.

    EXAMPLES::

        sage: from sage_redct import ore_operator
        sage: L = ore_operator('x*Dx - n'); L
        x*Dx - n
        sage: x, n = var('x n')
        sage: L(x^n).simplify()
        0
        sage: TestSuite(L).run(skip='_test_category')
    """

    def __init__(self, ring: OreRing, terms: OrePolynomial, symbols: Sequence[Symbol] = ()) -> None:
        RingElement.__init__(self, Operators())
        self._ring, self._symbols = ring, symbols
        values = (
            (monomial, simplified(terms[monomial], symbols)) for monomial in sorted(terms, key=grevlex, reverse=True)
        )
        self._terms = {monomial: c for monomial, c in values if c}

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
        return {monomial: to_sage(formula) for monomial, formula in self._written()}

    def __call__(self, expression: Any) -> Any:
        """
        Apply the operator to an expression.

        EXAMPLES::

            sage: from sage_redct import ore_operator
            sage: n, x = var('n x')
            sage: ore_operator('Sn*Dx - 1')(n*x^2)
            -n*x^2 + 2*(n + 1)*x
        """
        value, total = to_sage(as_formula(expression, self._ring.field.names)), SR(0)
        for monomial, coefficient in self.coefficients().items():
            image = value
            for name, exponent in zip(self._ring.names, monomial):
                variable = SR.symbol(name[1:])
                image = (
                    image.subs({variable: variable + exponent}) if name[0] == "S" else image.diff(variable, exponent)
                )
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
        ore, names = ore_classes(), self._ring.names
        if not names:
            raise InputError("ore_algebra has no algebra without generators; name one in ore_operator")
        return self._in_algebra(ore.algebra_in(sorted({*(name[1:] for name in names), *self._variables()}), names))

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
        if missing := sorted(self._variables() - set(ore.ring_variables(algebra.base_ring()))):
            raise InputError(f"the base ring of the algebra has no variable {missing[0]}; use a ring that has it")
        return ore.to_ore(algebra, self._ring, self._terms)

    def _setting(self, function: Any) -> Setting:
        shift = self._ring.names[only_shift(self._ring.names, list(self._terms))]
        formula = as_formula(function, self._ring.field.names)
        if free_symbols(formula) & set(self._ring.names):
            raise InputError(f"expected a rational function, not the operator {brief(formula)}")
        ring, (terms, scalar), reader = read_operators([self._formula_(), formula], [shift])
        field, symbols = ring.field, reader.algebra.symbols
        return Setting(
            field,
            dense(field, terms),
            scalar.get(ring.unit, field.zero),
            symbols,
            lambda f: to_sage(RationalWriter(field, symbols).factored(simplified(f, symbols))),
            partial(Operator, ring, symbols=symbols),
        )

    def _written(self, factored: bool = False) -> list[tuple[Exponents, Formula]]:
        writer = RationalWriter(self._ring.field, self._symbols)
        return [
            (monomial, (writer.factored if factored else writer.expanded)(c)) for monomial, c in self._terms.items()
        ]

    def _formula_(self, factored: bool = False) -> Formula:
        generators = [symbol(name) for name in self._ring.names]
        return add(
            *(multiply(c, *(power(g, e) for g, e in zip(generators, m) if e)) for m, c in self._written(factored))
        )

    def _text(self, factored: bool) -> str:
        pieces = []
        for monomial, c in self._written(factored):
            text, generators = str(c), monomial_text(monomial, self._ring.names)
            if any(monomial):
                text = {"1": "", "-1": "-"}.get(text, f"({text})*" if c.head == ADD else f"{text}*") + generators
            pieces.append(text)
        return " + ".join(pieces).replace("+ -", "- ") or "0"

    def __str__(self) -> str:
        return self._text(factored=False)

    def _lead(self) -> Polynomial:
        return next(iter(self._terms.values())).numerator

    def _size(self) -> int:
        return sum(len(c.numerator) + len(c.denominator) - 1 for c in self._terms.values())

    def _brief(self, factored: bool = True) -> str:
        if self._size() <= _MOST_TERMS_SHOWN:
            return self._text(factored)
        names = ", ".join(self._ring.names)
        return f"<operator in {names} of order {self.order()} and degree {self.degree()}, with {self._size()} terms>"

    def _repr_(self) -> str:
        return self._brief(factored=False)

    def _latex_(self) -> str:
        pieces = []
        for monomial, c in self._written(factored=True):
            factors = [
                f"{name[0]}_{{{latex(SR.symbol(name[1:]))}}}" + (f"^{{{e}}}" if e > 1 else "")
                for name, e in zip(self._ring.names, monomial)
                if e
            ]
            text = str(latex(to_sage(c)))
            if factors:
                text = {"1": "", "-1": "-"}.get(text, rf"\left({text}\right)" if c.head == ADD else text)
            pieces.append(" ".join([text, *factors]).strip())
        return " + ".join(pieces).replace("+ -", "- ") or "0"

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

    def _richcmp_(self, other: Operator, op: int) -> bool:
        return bool(self._sub_(other)) == (op == op_NE) if op in (op_EQ, op_NE) else NotImplemented

    def __hash__(self) -> int:
        if self.order() <= 0:
            return hash(to_sage(self._formula_()))
        return hash(frozenset(frozenset((name, e) for name, e in zip(self._ring.names, m) if e) for m in self._terms))

    def __reduce__(self) -> tuple[Any, ...]:
        return ore_operator, (str(self), list(self._ring.names))


class Operators(UniqueRepresentation, Parent):
    """The ring of all operators. Each element knows its own generators and variables."""

    Element = Operator

    def __init__(self) -> None:
        Parent.__init__(self, category=Rings())

    def _repr_(self) -> str:
        return "Ring of operators in shifts and derivations"

    def _coerce_map_from_(self, other: Any) -> bool:
        return bool(SR.has_coerce_map_from(other)) and not hasattr(other, "associated_commutative_algebra")

    def _element_constructor_(self, value: Any) -> Operator:
        return ore_operator(value) if isinstance(value, str) else _read(as_formula(value), [], {})

    def _an_element_(self) -> Operator:
        return ore_operator("n*Sn + 1")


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
    declared = [] if generators is None else generator_names(generators)
    formula = as_formula(text, [name[1:] for name in declared])
    if generators is not None:
        declared = generator_names(generators, free_symbols(formula))
    spellings = generators_in([formula], declared)
    if generators is not None:
        spellings = {spelling: name for spelling, name in spellings.items() if name in declared}
    return _read(formula, list(dict.fromkeys([*declared, *spellings.values()])), spellings)
