"""Reading sums so that their natural ends need no residue classes."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from ..arithmetic.rational import Rational
from ..formulas.formula import ADD, MINUS_ONE, MULTIPLY, NUMBER, POWER, Formula
from ..normal_form.gammas import FadingRegion, reciprocal_gamma
from ..normal_form.lookup import alias
from ..normal_form.reader import Environment
from ..normal_form.terms import FactorError, Terms
from .natural_ends import floor_form
from .sum_reader import SumReader


class NaturalReader(SumReader):
    """
    A reader whose irreducible sums run as far as their terms are not zero.

    That may raise the threshold of a derivation. Only a single integer is checked below it, so with more it is not done.
    """

    def __init__(
        self,
        formulas: Sequence[Formula],
        integers: Sequence[str],
        generators: Sequence[str],
        symbols: Sequence[Formula],
    ) -> None:
        super().__init__(formulas, integers, generators, symbols)
        self.summer.has_natural_ends = len(integers) == 1 and not self.algebra.field.q

    def _bound(self, formula: Formula, environment: Environment, *more: Any) -> Any:
        with suppress(FactorError):
            if self.summer.has_natural_ends and (form := self._under_floor(formula, environment)) is not None:
                return form
        return super()._bound(formula, environment, *more)

    def _under_floor(self, formula: Formula, environment: Environment) -> Rational | None:
        """A bound with one floor or ceiling as the floor of a linear form, if that is not an integer."""
        parts = formula.args if formula.head == ADD else (formula,)
        rounded = [i for i, part in enumerate(parts) if _rounding(part)]
        if len(rounded) != 1 or (found := _rounding(parts[rounded[0]])) is None:
            return None
        (sign, call), field, region = found, self.algebra.field, self.algebra.region
        form = self._rational(call.args[0], environment) * sign
        rest = sum((self._rational(part, environment) for i, part in enumerate(parts) if i not in rounded), field.zero)
        if not (
            form.denominator.is_constant() and region.is_integer(Rational(form.numerator)) and region.is_integer(rest)
        ):
            return None
        if (call.head == "ceil") == (sign > 0):
            form += 1 - Rational(form.denominator).inverse()
        if form.numerator.total_degree() > 1 or rest.numerator.total_degree() > 1:
            return None
        form = floor_form(form + rest)
        return None if form.denominator.is_one() else form

    def _power(self, base: Formula, exponent_formula: Formula, environment: Environment) -> Terms:
        algebra = self.algebra
        if isinstance(algebra.region, FadingRegion) and exponent_formula.head == NUMBER:
            (exponent,), call = exponent_formula.args, alias(base) or base
            if exponent < 0 and exponent.denominator == 1:
                if base.head == MULTIPLY:
                    return self._product(
                        [self._node(Formula(POWER, (f, exponent_formula)), environment) for f in base.args]
                    )
                if (call.head, len(call.args)) == ("gamma", 1):
                    argument = self._rational(call.args[0], environment)
                    return algebra.power(reciprocal_gamma(algebra, argument), -int(exponent))
        return super()._power(base, exponent_formula, environment)


def _rounding(formula: Formula) -> tuple[int, Formula] | None:
    """A floor or a ceiling, or its negative, as the sign and the call."""
    sign = 1
    if formula.head == MULTIPLY and len(formula.args) == 2 and MINUS_ONE in formula.args:
        sign, formula = -1, formula.args[formula.args[0] == MINUS_ONE]
    return (sign, formula) if formula.head in ("floor", "ceil") and len(formula.args) == 1 else None
