"""The constants of an expansion, exactly: each is the coefficient of its solution's first monomial in a closed form."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from math import lcm
from typing import Any

from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ

from ..errors import UnsupportedError
from ..formal_solutions.basis import FormalSolution
from ..formulas.formula import (
    NUMBER,
    SYMBOL,
    Formula,
    add,
    call,
    multiply,
    number,
    power,
    replaced,
    subformulas,
    symbol,
)
from ..formulas.sage_bridge import as_formula, fraction, to_sage
from ..series.at_infinity.expander import Expander, linear
from ..series.at_infinity.parts import Expansion, NoExpansionError, Part
from ..series.at_infinity.symbolic import Expressions
from ..series.signs import SR_ZERO, is_zero
from ..series_values.exact.atoms import NoValueError
from ..series_values.value import tidied
from .algebraic_writer import radical

_SPARE_TERMS = 4
_ROUNDINGS, _ROOT_SUM = ("floor", "ceil"), "root_power_sum"
# In a constant that comes from a sum over roots, this symbol stands for the rate of its solution.
RATE = "rate__"
_OTHER_RATE, _RENAMED = "other_rate__", "index__"


class _ExplicitExpander(Expander):
    """It gives up where it would have to bound or fit anything."""

    def bounded(self, formula: Formula) -> Expansion:
        raise NoExpansionError

    def fitted(self, formula: Formula, rest: Expansion) -> Any:
        raise NoExpansionError

    def exactly(self, formula: Formula) -> Expansion:
        return self.expand(formula)


def exact_constants(closed_form: Formula, name: str, level: Sequence[FormalSolution]) -> list[Any] | None:
    """Sage expressions for the solutions of a level, above which the constants are zero; ``None`` if they are not found."""
    if any(own.scale.exponential or own.scale.exponent not in QQ for own in level):
        return None
    if name in (RATE, _OTHER_RATE):
        closed_form, name = replaced(closed_form, {name: symbol(_RENAMED)}), _RENAMED
    exponents = [QQ(own.scale.exponent) for own in level]
    expander = _ExplicitExpander(Expressions(int(max(exponents) - min(exponents)) + _SPARE_TERMS), name)
    scaled = multiply(closed_form, power(call("factorial", symbol(name)), number(-level[0].scale.slope)))
    try:
        modulus = lcm(*(_line(node, name)[0].denominator for node in subformulas(scaled) if node.head in _ROUNDINGS))
        if modulus > 1 and any(node.head == _ROOT_SUM for node in subformulas(scaled)):
            return None  # a residue class turns the roots into other rates
        classes = [_on_class(scaled, name, residue) for residue in range(modulus)]
        constants = [_constant(expander, classes, own) for own in level]
    except NoExpansionError:
        return None
    return [SR_ZERO if not c.variables() and is_zero(c) else _tidy(c) for c in constants]


def _constant(expander: Expander, classes: Sequence[Formula], solution: FormalSolution) -> Any:
    parts = ((r, part) for r, own in enumerate(classes) for part in expander.expand(_at_root(own, solution.scale.rate)))
    return sum((_share(solution, part, residue, len(classes)) for residue, part in parts), SR_ZERO)


def _at_root(formula: Formula, rate: Any) -> Formula:
    """Of each sum over roots, only the power of one rate. A factor that changes it shows in the rate of its part."""
    if formula.head in (NUMBER, SYMBOL):
        return formula
    if formula.head != _ROOT_SUM:
        return Formula(formula.head, tuple(_at_root(arg, rate) for arg in formula.args))
    exponent, *coefficients = formula.args
    if exponent.head == NUMBER or any(c.head != NUMBER for c in coefficients):
        raise NoExpansionError
    polynomial = QQ["r"]([QQ(to_sage(c)) for c in reversed(coefficients)])
    if not polynomial.is_irreducible():
        raise NoExpansionError
    return power(symbol(RATE if polynomial.monic().list() == rate.minpoly().list() else _OTHER_RATE), exponent)


def _line(rounding: Formula, name: str) -> tuple[Fraction, Fraction]:
    slope, offset = map(fraction, linear(rounding.args[0], name) or (to_sage(symbol(name)),) * 2)
    if slope is None or offset is None:
        raise NoExpansionError
    return slope, offset


def _on_class(formula: Formula, name: str, residue: int) -> Formula:
    """The formula without floors, on a residue class that settles them."""
    if formula.head in (NUMBER, SYMBOL):
        return formula
    formula = Formula(formula.head, tuple(_on_class(arg, name, residue) for arg in formula.args))
    if formula.head not in _ROUNDINGS:
        return formula
    slope, offset = _line(formula, name)
    value = slope * residue + offset
    return add(formula.args[0], number(-(value % 1) if formula.head == "floor" else -value % 1))


def _share(solution: FormalSolution, part: Part, residue: int, modulus: int) -> Any:
    """What a part, which counts on one residue class only, adds to a constant."""
    exponent = fraction(part.scale.exponent)
    if exponent is None or (part.is_bound and not part.scale.order < 0):
        raise NoExpansionError
    if part.scale.order or str(part.scale.rate) == _OTHER_RATE:
        return SR_ZERO
    try:
        is_root = str(part.scale.rate) == RATE
        turn = QQbar(1) if is_root else QQbar(part.scale.rate) / solution.scale.rate
    except (TypeError, ValueError, NotImplementedError):
        raise NoExpansionError from None
    gap = exponent - Fraction(*map(int, QQ(solution.scale.exponent).as_integer_ratio()))
    if gap < 0 or turn**modulus != 1:
        return SR_ZERO
    if gap >= part.length and not part.error.is_zero():
        raise NoExpansionError
    if gap.denominator != 1 or part.scale.logs != solution.logarithms:
        return SR_ZERO
    if (weight := radical(turn**residue)) is None:
        raise NoExpansionError
    return part.series[int(gap)] * to_sage(weight) / modulus


def _tidy(constant: Any) -> Any:
    """Constants from several residue classes may cancel only by the reflection formula or the like."""
    forms = [constant, constant.expand()]
    if not constant.is_numeric() and not constant.variables():
        with suppress(NoValueError, UnsupportedError, ZeroDivisionError):
            forms.append(to_sage(tidied(as_formula(constant))))
    return min(forms, key=lambda own: len(str(own)))
