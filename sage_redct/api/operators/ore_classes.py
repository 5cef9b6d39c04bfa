"""
Our subclasses of ore_algebra's operators, their algebras, and the conversions to and from them.

Only this module imports ore_algebra; ``ore_support.ore_classes`` loads it on demand.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from ore_algebra import OreAlgebra
from ore_algebra.differential_operator_1_1 import UnivariateDifferentialOperatorOverUnivariateRing
from ore_algebra.ore_operator import OreOperator, UnivariateOreOperator
from ore_algebra.ore_operator_mult import MultivariateOreOperator
from ore_algebra.q_operator_1_1 import UnivariateQRecurrenceOperatorOverUnivariateRing
from ore_algebra.recurrence_operator_1_1 import UnivariateRecurrenceOperatorOverUnivariateRing
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement

from ..._pickling import Saved
from ...arithmetic.rational import Field, Rational
from ...display.notation import ShownOperator, Size, summary, summary_latex
from ...errors import InputError, RedctError, UnsupportedError
from ...formulas.formula import free_symbols
from ...formulas.names import generator_names
from ...formulas.operator_reader import rational_function
from ...formulas.sage_bridge import as_formula
from ...formulas.sage_rings import from_ring, function_field, is_function_ring, numerical_terms, ring_variables, to_ring
from ...modules.kinds import DILATION_BASE
from ...modules.ore_polynomials import OrePolynomial, OreRing
from ...summands.operator_terms import OperatorTerms
from .adjoint import LagrangeMethods, Setting, dense, only_shift


def _kept(value: Any) -> Any:
    """A plain operator as one of ours, if it can be; any other value as it is."""
    if isinstance(value, OreOperator) and not isinstance(value, _Extension):
        with suppress(RedctError):
            return extended(value)
    return value


def _keeping(operation: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    """An arithmetic operation whose result is ours, also where coercion leads to a plain algebra."""
    return lambda self, other: _kept(operation(self, other))


class _Extension(LagrangeMethods, ShownOperator):
    """What our subclasses add."""

    def _setting(self: Any, function: Any) -> Setting:
        algebra = self.parent()
        names = standard_names(algebra)
        shift = names[only_shift(names, list(_terms(self)))]
        field = field_of(algebra, [shift])
        return Setting(
            field,
            dense(field, from_ore(OreRing(field, names), self)),
            _function(field, function),
            (),
            partial(to_ring, algebra.base_ring(), field),
            partial(to_ore, algebra, OreRing(field, [shift])),
            shift,
        )

    def to_ore_algebra(self) -> Any:
        """
        Return this operator, so that a telescoper of either kind answers the call.

        EXAMPLES::

            sage: from sage_redct import telescoping_algebra
            sage: telescoping_algebra(ZZ['n'], 'Sn').gen().to_ore_algebra()  # optional - ore_algebra
            Sn
        """
        return self

    def export(self, system: str, function: str = "f", *, names: Any = None) -> str:
        """
        Return the operator as text for another system, like :meth:`~sage_redct.Operator.export`.

        EXAMPLES::

            sage: from sage_redct import telescoping_algebra
            sage: (telescoping_algebra(ZZ['n'], 'Sn').gen() - 2).export('mathematica')  # optional - ore_algebra
            'f[n + 1] - 2*f[n]'
        """
        return self._exported(system, function, names)

    def _plain(self) -> OperatorTerms:
        return operator_terms(self)

    def _summary(self: Any) -> str | None:
        terms = _terms(self)
        above = [term for c in terms.values() for term in numerical_terms(c.numerator())]
        below = [term for c in terms.values() if c.denominator() != 1 for term in numerical_terms(c.denominator())]
        size = Size(len(above) + len(below), sum(bits for _, bits in above + below))
        order, degree = max(map(sum, terms), default=-1), max((degree for degree, _ in above), default=-1)
        return summary("operator", self.parent().variable_names(), order, degree, size)

    def __str__(self) -> str:
        return str(super()._repr_())  # type: ignore[misc]

    def __repr__(self) -> str:
        return self._summary() or str(self)

    def _latex_(self) -> str:
        if text := self._summary():
            return summary_latex(text)
        with suppress(RedctError):
            return self.export("latex")
        return str(super()._latex_())  # type: ignore[misc]

    def __reduce__(self) -> tuple[Any, ...]:
        return Saved.reducer(self)

    def change_ring(self, ring: Any) -> Any:
        """
        Return the operator over another ring. It keeps our methods if that is a field of rational functions.

        EXAMPLES::

            sage: from sage_redct import telescoping_algebra
            sage: Sn = telescoping_algebra(ZZ['n'], 'Sn').gen()  # optional - ore_algebra
            sage: Sn.change_ring(QQ['n'].fraction_field()).lagrange_adjoint()  # optional - ore_algebra
            Sn^-1
        """
        changed = super().change_ring(ring)  # type: ignore[misc]
        return _kept(changed) if ring.is_field() else changed

    __add__, __sub__, __mul__ = map(_keeping, (RingElement.__add__, RingElement.__sub__, RingElement.__mul__))
    __radd__, __rsub__, __rmul__ = map(_keeping, (RingElement.__radd__, RingElement.__rsub__, RingElement.__rmul__))


class RecurrenceOperator(_Extension, UnivariateRecurrenceOperatorOverUnivariateRing):
    """An operator in one shift, over functions of one variable."""


class DifferentialOperator(_Extension, UnivariateDifferentialOperatorOverUnivariateRing):
    """An operator in one derivation, over functions of one variable."""


class QRecurrenceOperator(_Extension, UnivariateQRecurrenceOperatorOverUnivariateRing):
    """An operator in one q-shift, over functions of one variable."""


class UnivariateOperator(_Extension, UnivariateOreOperator):
    """An operator in one generator, over functions of several variables."""


class MultivariateOperator(_Extension, MultivariateOreOperator):
    """An operator in several generators."""


def _function(field: Field, value: Any) -> Rational:
    """A rational function of the variables of ``field``, however it is given."""
    ring = value.parent() if isinstance(value, RingElement) else None
    if is_function_ring(ring) and set(ring_variables(ring)) <= set(field.names):
        return from_ring(field, value)
    formula = as_formula(value, field.names)
    if foreign := sorted(free_symbols(formula) - set(field.names)):
        raise InputError(f"the base ring of the operator has no variable {foreign[0]}; use a ring that has it")
    return rational_function(field, formula)


def _make_usable(algebra: Any) -> None:
    """Some versions of ore_algebra fail on the first use of an algebra in several generators, and only then."""
    with suppress(NotImplementedError, IndexError):
        algebra.associated_commutative_algebra()


def algebra_over(base: Any, names: Mapping[str, str]) -> Any:
    """Our algebra over a fraction field. ``names`` maps the standard name of each generator to the one it shows."""
    generators: list[Any] = []
    for standard, shown in names.items():
        if standard[1:] not in base.variable_names():
            raise InputError(f"the operator {shown} acts on {standard[1:]}, which is not a generator of {base}")
        x = base(standard[1:])
        rules = ({x: x + 1}, {}) if standard[0] == "S" else ({}, {x: base.one()})
        if standard[0] == "Q":
            if DILATION_BASE not in ring_variables(base):
                raise InputError(f"the operator {shown} multiplies by q, which is not a variable of {base}")
            rules = ({x: base(DILATION_BASE) * x}, {})
        generators.append(shown if shown == standard and standard[0] != "Q" else (shown, *rules))
    kind: type = MultivariateOperator
    if len(names) == 1:
        kind = {"S": RecurrenceOperator, "D": DifferentialOperator, "Q": QRecurrenceOperator}[next(iter(names))[0]]
        kind = kind if base.ngens() == 1 else UnivariateOperator
    algebra = OreAlgebra(base, *generators, element_class=kind)
    if len(names) > 1:  # ideals pass through these two
        without_fractions = algebra.change_ring(base.ring())
        _make_usable(without_fractions)
        _make_usable(without_fractions.change_ring(base))
    return algebra


def named_algebra(ring: Any, generators: Sequence[Any]) -> Any:
    if not is_function_ring(ring):
        raise InputError(f"the ring must be a polynomial ring or its fraction field, not {str(ring)[:60]}")
    variables = ring_variables(ring)
    names = generator_names(generators[0] if len(generators) == 1 else list(generators), variables)
    if not names:
        raise InputError("an algebra needs at least one generator, such as 'Sn'")
    return algebra_over(ring.fraction_field(), {name: name for name in names})


def algebra_in(variables: Sequence[str], names: Sequence[str], like: Any = None) -> Any:
    """
    Our algebra with the generators ``names``, spelt as in the algebra ``like`` if there is one.

    A single generator gets a univariate base, for which ore_algebra has its solvers.
    """
    shown = {} if like is None else dict(zip(standard_names(like), like.variable_names()))
    ground = QQ if like is not None and like.base_ring().base_ring() is not ZZ else ZZ
    if any(name[0] == "Q" for name in names):
        variables = sorted({*variables, DILATION_BASE})
    base = function_field(ground, variables, names[0][1:] if len(names) == 1 else None)
    return algebra_over(base, {name: shown.get(name, name) for name in names})


def extended_algebra(algebra: Any) -> Any:
    ring_variables(algebra.base_ring())
    return algebra_over(
        algebra.base_ring().fraction_field(), dict(zip(standard_names(algebra), algebra.variable_names()))
    )


def extended(operator: Any) -> Any:
    if isinstance(operator, _Extension):
        return operator
    if not isinstance(operator, OreOperator):
        if hasattr(operator, "to_ore_algebra"):
            return operator.to_ore_algebra()
        raise InputError(f"expected an operator of ore_algebra, not a value of type {type(operator).__name__}")
    algebra = extended_algebra(operator.parent())
    return _element(algebra, {monomial: algebra.base_ring()(c) for monomial, c in _terms(operator).items()})


def _is_dilation(algebra: Any, i: int, x: Any) -> bool:
    base = algebra.base_ring()
    has_base = DILATION_BASE in ring_variables(base) and str(x) != DILATION_BASE
    return bool(has_base and algebra.delta(i)(x) == 0 and algebra.sigma(i)(x) == base(DILATION_BASE) * x)


def standard_names(algebra: Any) -> list[str]:
    """The generators of an algebra, named after what they do."""
    _make_usable(algebra)
    names = []
    for i, shown in enumerate(algebra.variable_names()):
        shifted, differentiated = algebra.is_S(i), algebra.is_D(i)
        moved = [x for x in algebra.base_ring().gens() if algebra.sigma(i)(x) != x or algebra.delta(i)(x) != 0]
        if len(moved) == 1 and _is_dilation(algebra, i, moved[0]):
            names.append(f"Q{moved[0]}")
            continue
        if len(moved) != 1 or (shifted is False and differentiated is False):
            raise UnsupportedError(
                f"the generator {shown} is neither a shift by 1 nor a derivation in one variable, nor x -> q*x"
            )
        names.append(f"{'D' if shifted is False else 'S'}{moved[0]}")
    return generator_names(names, ring_variables(algebra.base_ring()))


def field_of(algebra: Any, first: Sequence[str]) -> Field:
    """The field of an algebra's coefficients, which starts with the variables of the generators ``first``."""
    return Field(list(dict.fromkeys([*(name[1:] for name in first), *sorted(ring_variables(algebra.base_ring()))])))


def _terms(operator: Any) -> dict[tuple[int, ...], Any]:
    is_univariate = operator.parent().ngens() == 1
    return {(int(e),) if is_univariate else tuple(map(int, e)): c for e, c in operator.dict().items() if c}


def _element(algebra: Any, terms: Mapping[tuple[int, ...], Any]) -> Any:
    is_univariate = algebra.ngens() == 1
    return algebra(
        algebra.associated_commutative_algebra()({e[0] if is_univariate else e: c for e, c in terms.items()})
    )


def _reordered(monomial: tuple[int, ...], source: Sequence[str], target: Sequence[str]) -> tuple[int, ...]:
    exponents = dict(zip(source, monomial))
    return tuple(exponents.get(name, 0) for name in target)


def from_ore(ring: OreRing, operator: Any) -> OrePolynomial:
    """An operator in a ring that has all its generators and variables."""
    names = standard_names(operator.parent())
    return {_reordered(e, names, ring.names): from_ring(ring.field, c) for e, c in _terms(operator).items()}


def operator_terms(operator: Any) -> OperatorTerms:
    names = standard_names(operator.parent())
    ring = OreRing(field_of(operator.parent(), names), names)
    return OperatorTerms(ring, from_ore(ring, operator)).normalised()


def to_ore(algebra: Any, ring: OreRing, operator: OrePolynomial) -> Any:
    """An operator in an algebra that has all generators and variables that occur."""
    names, base = standard_names(algebra), algebra.base_ring()
    return _element(
        algebra, {_reordered(e, ring.names, names): to_ring(base, ring.field, c) for e, c in operator.items()}
    )
