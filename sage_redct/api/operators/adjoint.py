r"""
Lagrange's identity and the reductions of the paper's section 4, for an operator in one shift or derivation.

Our operators and those of ore_algebra inherit the same methods, and only say how to convert.

EXAMPLES::

    sage: from sage_redct import ore_operator
    sage: n = var('n')
    sage: L = ore_operator('Sn - (n + 1)')
    sage: L.lagrange_adjoint()
    Sn^-1 - (n + 1)

``L`` kills `n!`. So `n \cdot n!` has an indefinite sum of the same kind, and `n!` has none::

    sage: L.canonical_form(n), L.canonical_form(1)
    (0, 1)
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from sage.structure.sage_object import SageObject

from ..._pickling import Saved
from ...arithmetic.linear.matrices import Vector
from ...arithmetic.polynomials import degree
from ...arithmetic.rational import Field, Rational
from ...display.notation import size_of, summary, summary_latex, terms_latex, terms_text
from ...display.notebook import TypesetInNotebook
from ...errors import InputError, UnsupportedError
from ...formulas.formula import Formula, brief
from ...modules.monomials import Exponents
from ...modules.ore_polynomials import OrePolynomial, as_operator
from ...normal_form.rational_writer import RationalWriter
from ...normal_form.symbols import Symbol
from ...runtime.calls import public_call
from ...telescoping.adjoint_reduction import AdjointReduction, Reduction, differential_reduction
from ...telescoping.lagrange import (
    adjoint_coefficients,
    differential_adjoint,
    divided_by_derivation,
    divided_by_difference,
)


class Setting(NamedTuple):
    """An operator in the shift or the derivation of variable 0 of a field, a function in that field, and the ways back to the user."""

    field: Field
    operator: Vector
    function: Rational
    symbols: Sequence[Symbol]
    write_function: Callable[[Rational], Any]
    write_operator: Callable[[OrePolynomial], Any]
    generator: str

    @property
    def is_differential(self) -> bool:
        return self.generator[0] == "D"

    def divided(self) -> tuple[Rational, Vector]:
        """The adjoint applied to the function, and the concomitant."""
        if not self.is_differential:
            return divided_by_difference(self.operator, self.function, 0)
        self.require_constant_symbols()
        return divided_by_derivation(self.operator, self.function, 0)

    def require_constant_symbols(self) -> None:
        for own in self.symbols:
            if (own.variable, 0) in self.field.rates:
                raise UnsupportedError(f"{brief(own.formula)} is not a rational function of {self.field.names[0]}")


def only_shift(names: Sequence[str], monomials: Sequence[Exponents]) -> int:
    """The position of the one generator of an operator."""
    used = [i for i in range(len(names)) if any(monomial[i] for monomial in monomials)]
    used = used or [i for i, name in enumerate(names) if name[0] == "S"] or list(range(len(names)))
    if len(used) != 1 or names[used[0]][0] == "Q":
        listed = ", ".join(names[i] for i in used) or "no shift"
        raise InputError(
            f"Lagrange's identity needs an operator in exactly one shift or derivation, not one in {listed}"
        )
    return used[0]


def dense(field: Field, operator: OrePolynomial) -> Vector:
    """The coefficients of an operator in which only one generator occurs."""
    by_order = {sum(monomial): c for monomial, c in operator.items()}
    return [by_order.get(i, field.zero) for i in range(max(by_order, default=-1) + 1)]


class LagrangeMethods:
    """The paper's methods of an operator ``L`` in one shift ``Sn`` or one derivation ``Dx``."""

    def _setting(self, function: Any) -> Setting:
        raise NotImplementedError

    def lagrange_adjoint(self) -> Adjoint:
        """
        Return ``L* = sum(a_i(n - i)*Sn^-i)``, for ``L = sum(a_i(n)*Sn^i)``.

        For ``L = sum(a_i*Dx^i)`` it is ``sum((-Dx)^i*a_i)``.

        EXAMPLES::

            sage: from sage_redct import ore_operator
            sage: adjoint = ore_operator('n*Sn^2 + x').lagrange_adjoint(); adjoint
            (n - 2)*Sn^-2 + x
            sage: adjoint('1/n')
            (n + x)/n
            sage: ore_operator('x*Dx^2 + 1').lagrange_adjoint()
            x*Dx^2 + 2*Dx + 1

        TESTS::

            sage: ore_operator('Dx + Sn').lagrange_adjoint()
            Traceback (most recent call last):
            ...
            InputError: Lagrange's identity needs an operator in exactly one shift or derivation, not one in Dx, Sn
        """
        return Adjoint(self)

    def bilinear_concomitant(self, u: Any, *, progress: Any = None, timeout: Any = None) -> Any:
        """
        Return the operator ``P`` with ``u*L - L*(u) == (Sn - 1)*P``, for a rational function ``u``.

        For a differential operator the right side is ``Dx*P``.

        EXAMPLES::

            sage: from sage_redct import ore_operator
            sage: L, u = ore_operator('n*Sn^2 + x'), 1/var('n')
            sage: P = L.bilinear_concomitant(u); P
            Sn + 1
            sage: u*L - L.lagrange_adjoint()(u) == ore_operator('Sn - 1')*P
            True
        """
        with public_call(progress, timeout):
            setting = self._setting(u)
            return setting.write_operator(as_operator(setting.divided()[1]))

    def canonical_form(
        self, function: Any, *, preimage: bool = False, progress: Any = None, timeout: Any = None
    ) -> Any:
        """
        Return the canonical form ``[R]`` of a rational function ``R`` modulo the image of ``L*``.

        It is linear over the constants, and zero exactly on that image.

        INPUT:

        - ``function`` -- the rational function ``R``
        - ``preimage`` -- if true, return ``([R], c)`` with ``R == [R] + L*(c)``

        EXAMPLES::

            sage: from sage_redct import ore_operator
            sage: L, n = ore_operator('Sn - 1'), var('n')
            sage: L.canonical_form(1/(n*(n + 1)), preimage=True)
            (0, 1/(n + 1))
            sage: L.canonical_form(n + 1/(n + 5))
            1/n
            sage: ore_operator('Dx + 2*x').canonical_form(var('x')^2 + 1/x^2)
            -3/2
        """
        with public_call(progress, timeout):
            return _reduced(self._setting(function), AdjointReduction.canonical, preimage)


def _reduced(setting: Setting, step: Callable[[AdjointReduction, Rational], Reduction], preimage: bool) -> Any:
    if not setting.operator:
        pair = setting.function, setting.field.zero
    elif setting.is_differential and step is AdjointReduction.canonical:
        _require_rational(setting)
        pair = differential_reduction(setting.field, 0, setting.operator, setting.function)
    else:
        pair = step(_reduction(setting), setting.function)
    return tuple(map(setting.write_function, pair)) if preimage else setting.write_function(pair[0])


def _require_rational(setting: Setting) -> None:
    if setting.symbols:
        name = brief(setting.symbols[0].formula)
        raise UnsupportedError(f"a reduction needs rational coefficients, and {name} is none; give it a variable")


def _reduction(setting: Setting) -> AdjointReduction:
    if setting.is_differential:
        raise UnsupportedError("this step belongs to the reduction for a shift; for a derivation use canonical_form")
    _require_rational(setting)
    return AdjointReduction(setting.field, 0, setting.operator)


class Adjoint(SageObject, Saved, TypesetInNotebook):
    r"""
    The adjoint ``L*`` of Lagrange's identity, with the four steps that make up the canonical form.

    Each step is linear and changes its argument by an image of ``L*``. With ``preimage=True`` it returns
    ``(reduced, c)`` with ``argument == reduced + L*(c)``.

    EXAMPLES::

        sage: from sage_redct import ore_operator
        sage: adjoint = ore_operator('(n + 1)*Sn - x').lagrange_adjoint(); adjoint
        n*Sn^-1 - x
        sage: latex(adjoint)
        n S_{n}^{-1} - x
        sage: loads(dumps(adjoint)) == adjoint
        True
    """

    def __init__(self, operator: LagrangeMethods) -> None:
        operator._setting(0)  # refuses an operator that has no adjoint
        self._operator = operator

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Adjoint) and bool(self._operator == other._operator)

    def __hash__(self) -> int:
        return hash(self._operator)

    def _terms(self) -> tuple[Setting, dict[int, Rational]]:
        setting = self._operator._setting(0)
        if setting.is_differential:
            setting.require_constant_symbols()
            return setting, {i: p for i, p in reversed(list(enumerate(differential_adjoint(setting.operator, 0)))) if p}
        backwards = reversed(list(enumerate(adjoint_coefficients(setting.operator, 0))))
        return setting, {-i: p for i, p in backwards if p}

    def _summary(self) -> str | None:
        setting = self._operator._setting(0)
        coefficients, order = [c for c in setting.operator if c], len(setting.operator) - 1
        total_degree = max((int(c.numerator.total_degree()) for c in coefficients), default=-1)
        return summary("adjoint of an operator", [setting.generator], order, total_degree, size_of(coefficients))

    def _written(self) -> tuple[list[tuple[Exponents, Formula]], list[str]]:
        setting, terms = self._terms()
        write = RationalWriter(setting.field, setting.symbols).factored
        return [((shift,), write(p)) for shift, p in terms.items()], [setting.generator]

    def _repr_(self) -> str:
        return self._summary() or terms_text(*self._written())

    def _latex_(self) -> str:
        return summary_latex(text) if (text := self._summary()) else terms_latex(*self._written())

    _repr_latex_ = TypesetInNotebook._repr_latex_  # before SageObject's

    def coefficients(self) -> dict[int, Any]:
        """
        Return the nonzero coefficients by the exponent of the generator.

        EXAMPLES::

            sage: from sage_redct import ore_operator
            sage: ore_operator('n*Sn^2 + 3').lagrange_adjoint().coefficients()
            {-2: n - 2, 0: 3}
        """
        setting, terms = self._terms()
        return {shift: setting.write_function(p) for shift, p in terms.items()}

    def __call__(self, function: Any) -> Any:
        """
        Apply the adjoint to a rational function.

        EXAMPLES::

            sage: from sage_redct import ore_operator
            sage: ore_operator('Sn - 1').lagrange_adjoint()('n^2')
            -2*n + 1
        """
        setting = self._operator._setting(function)
        return setting.write_function(setting.divided()[0])

    def weak_pole_reduction(
        self, function: Any, *, preimage: bool = False, progress: Any = None, timeout: Any = None
    ) -> Any:
        """
        Move the poles of each orbit to ``r`` consecutive places, for the order ``r`` (the paper's Algorithm 2).

        The operator alone decides which places these are.

        EXAMPLES::

            sage: from sage_redct import ore_operator
            sage: ore_operator('Sn^2 - Sn - 1').lagrange_adjoint().weak_pole_reduction('1/(n + 3)')
            (n - 1)/((n + 1)*n)
        """
        with public_call(progress, timeout):
            return _reduced(self._operator._setting(function), AdjointReduction.weak_at_poles, preimage)

    def strong_pole_reduction(
        self, function: Any, *, preimage: bool = False, progress: Any = None, timeout: Any = None
    ) -> Any:
        """
        Remove all poles but those of the canonical form, so that an image becomes a polynomial (section 4.3).

        EXAMPLES::

            sage: from sage_redct import ore_operator
            sage: adjoint = ore_operator('(n + 1)*Sn - (n + 4)').lagrange_adjoint()
            sage: adjoint.strong_pole_reduction(adjoint('1/(n + 1)^2')).denominator()
            1
        """
        with public_call(progress, timeout):
            return _reduced(self._operator._setting(function), AdjointReduction.strong_at_poles, preimage)

    def indicial_polynomial(self) -> tuple[int, Any]:
        """
        Return ``(sigma, p)`` with ``L*(n^s) = n^(s + sigma)*(p(s) + O(1/n))``; the variable of ``p`` is ``n``.

        An ``L`` with denominators is first multiplied by their least common multiple.

        EXAMPLES::

            sage: from sage_redct import ore_operator
            sage: ore_operator('(n + 1)*Sn - (n - 3)').lagrange_adjoint().indicial_polynomial()
            (0, -n + 3)
        """
        setting = self._operator._setting(0)
        if not setting.operator:
            raise InputError("the zero operator has no indicial polynomial")
        sigma, polynomial = _reduction(setting).indicial()
        return sigma, setting.write_function(polynomial)

    def _polynomial_setting(self, polynomial: Any) -> Setting:
        setting = self._operator._setting(polynomial)
        if degree(setting.function.denominator, 0) > 0:
            raise InputError(f"{str(polynomial)[:60]} is not a polynomial in {setting.field.names[0]}")
        return setting

    def weak_polynomial_reduction(
        self, polynomial: Any, *, preimage: bool = False, progress: Any = None, timeout: Any = None
    ) -> Any:
        """
        Remove each ``n^(s + sigma)`` with a natural ``s`` that is no root of the indicial polynomial (Algorithm 3).

        EXAMPLES::

            sage: from sage_redct import ore_operator
            sage: ore_operator('(n + 1)*Sn - (n - 3)').lagrange_adjoint().weak_polynomial_reduction('n^3 + n')
            n^3
        """
        with public_call(progress, timeout):
            return _reduced(self._polynomial_setting(polynomial), AdjointReduction.weak_at_infinity, preimage)

    def strong_polynomial_reduction(
        self, polynomial: Any, *, preimage: bool = False, progress: Any = None, timeout: Any = None
    ) -> Any:
        """
        Reduce a polynomial by all polynomials in the image, which gives its canonical form (section 4.5).

        EXAMPLES::

            sage: from sage_redct import ore_operator
            sage: adjoint = ore_operator('n*Sn - 2*n').lagrange_adjoint()
            sage: adjoint.weak_polynomial_reduction(1), adjoint.strong_polynomial_reduction(1, preimage=True)
            (1, (0, -1/n))
        """
        with public_call(progress, timeout):
            return _reduced(self._polynomial_setting(polynomial), AdjointReduction.canonical, preimage)
