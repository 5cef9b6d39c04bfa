r"""
Closed forms of sums.

EXAMPLES::

    sage: from sage_redct import definite_sum
    sage: n, k = var('n k')
    sage: definite_sum(binomial(n - k, k), (k, 0, floor(n/2))).closed_form(n)
    fibonacci(n + 1)  for n >= 0
"""

from __future__ import annotations

import operator
from collections.abc import Collection, Sequence
from functools import cached_property
from typing import Any

from sage.rings.integer import Integer
from sage.symbolic.ring import SR

from ...answers.claim_algebra import (
    Values,
    all_conditions,
    all_integers,
    expression_of,
    intersection,
    is_plain_value,
    restricted,
    substituted,
    substituted_parts,
    under_assumptions,
)
from ...answers.validity.combinations import (
    as_written_now,
    has_poles_at_integers,
    off_cancelled_poles,
    off_new_poles,
    with_convergent_products,
)
from ...answers.validity.redundancy import without_implied
from ...answers.validity.special_values import cancelled_divisors, may_be_special
from ...answers.validity.stand_ins import counted_symbols, is_entire, may_be_isolated
from ...answers.validity.zero_divisors import refuse_zero_divisors
from ...checks.comparison import DisagreementError
from ...display.claim_lines import claim_line
from ...display.lines import EQUALS, Line, listed, value_name
from ...errors import InputError, NotDFiniteError, RedctError, UndefinedSumError, UnsupportedError
from ...formulas.calls.safe_forms import safe_power
from ...formulas.claims import Claim
from ...formulas.formula import LIST, ZERO, Formula, call, free_symbols, number, power, symbol
from ...formulas.result_formulas import formula_of
from ...formulas.sage_bridge import as_formula, fraction, to_sage
from ...proofs.lattice.chambers import attempting
from ...proofs.lattice.fractional_jumps import off_fractional_jumps
from ...ranges.sum_reader import sums_in
from .answer import FormulaDigits, Operation, SumAnswer, operand, reflected_power, reflected_quotient
from .arguments import substitution
from .digits import Digits
from .equations import Equations
from .open_sum import OpenSum
from .recurrence import Recurrence

_MOST_EARLY_VALUES = 4


def _joined(operation: Operation, left: Claim, right: Claim) -> Claim:
    sides, integers = [expression_of(left), expression_of(right)], [*all_integers(left), *all_integers(right)]
    if operation in (operator.pow, reflected_power):  # Sage's own (1/x)^(1/2) is 1/sqrt(x)
        base, exponent = sides if operation is operator.pow else sides[::-1]
        result, divisors = safe_power(base, exponent, integers), [power(formula_of(base), formula_of(exponent))]
    else:
        result = operation(*sides)
        below = {operator.truediv: [right], reflected_quotient: [left]}.get(operation, [])
        divisors = [power(claim.formula, -1) for claim in below]
    uncancelled = call(LIST, left.formula, right.formula, *divisors)
    refuse_zero_divisors(uncancelled)
    joined = off_cancelled_poles(intersection(formula_of(result), left, right), uncancelled)
    return under_assumptions(off_new_poles(off_new_poles(joined, left, {}), right, {}), uncancelled.args)


def _written(claim: Claim, origin: Claim, values: Values) -> Claim:
    """What a claim has become at some values, as Sage writes it. It makes 0 of ``x/(n - 3)`` at ``x = 0``."""
    written = claim._replace(formula=formula_of(expression_of(claim)))
    written = off_cancelled_poles(written, call(LIST, claim.formula, *values.values()))
    written = with_convergent_products(written, call(LIST, *values.values()))
    return off_new_poles(written, origin, values) if all_integers(claim) else written


def _loses_sums(result: Claim, *operands: Claim) -> bool:
    """Whether a sum has cancelled. One that is left open beside the value of a series need not be defined."""
    return len(set(sums_in(result.formula))) < len({node for own in operands for node in sums_in(own.formula)})


def _summed_anew(total: Any) -> SumAnswer:
    with attempting():
        return total._answer()
    return OpenSum(total)


class ClosedForm(SumAnswer):
    """
    A sum equals ``expression`` wherever that is claimed, as :class:`SumAnswer` says.

    ``cases`` holds further closed forms, for other regions, which are printed beside it.

    EXAMPLES::

        sage: from sage_redct import definite_sum
        sage: n, k = var('n k')
        sage: form = definite_sum((-1)^k*binomial(n, k)*harmonic_number(k), (k, 0, n)).closed_form(n)
        sage: form.expression, form.start
        (-1/n, 1)
    """

    def __init__(
        self,
        total: Any,
        claim: Claim,
        others: Sequence[Claim] = (),
        notes: Sequence[str] = (),
        early: Sequence[tuple[Any, Any]] = (),
    ) -> None:
        bounds = [] if total is None else total._integer_symbols()
        self.sum, self.notes, self._early = total, list(notes), list(early)
        self._claim, *self._others = (
            own._replace(integers=list(dict.fromkeys([*all_integers(own), *bounds]))) for own in (claim, *others)
        )
        self.expression, self.start, self.conditions = expression_of(self._claim), claim.start, list(claim.conditions)
        self.variable = None if claim.variable is None else to_sage(symbol(claim.variable))
        self.integers = [to_sage(symbol(name)) for name in self._claim.integers]

    @classmethod
    def of(cls, total: Any, claim: Claim, others: Sequence[Claim] = (), notes: Sequence[str] = ()) -> ClosedForm:
        """The answer for a ``DefiniteSum``, with its values before the start if they are few."""
        claim, *others = (
            own._replace(conditions=off_fractional_jumps(total._formula_(), all_integers(own), own.conditions))
            for own in (with_convergent_products(own, total._formula_()) for own in (claim, *others))
        )
        claim, *others = map(without_implied, (claim, *others))
        early, start = [], claim.start
        is_plain = len(all_integers(claim)) == 1 and not claim.conditions and not others
        if claim.variable and is_plain and isinstance(start, (int, Integer)) and start <= _MOST_EARLY_VALUES:
            for n in range(start):
                try:
                    value = total._value_at({claim.variable: number(n)})
                except DisagreementError:
                    raise
                except (InputError, NotDFiniteError, UndefinedSumError, UnsupportedError):
                    continue
                early += [] if isinstance(value, SumAnswer) else [(Integer(n), value)]
        return cls(total, claim, others, notes, early)

    @property
    def cases(self) -> list[ClosedForm]:
        return [ClosedForm(self.sum, as_written_now(claim)) for claim in self._others]

    @cached_property
    def _relations(self) -> tuple[Recurrence | None, Equations | None]:
        return self._typed()._relations(self._claim.variable)

    @property
    def recurrence(self) -> Recurrence | None:
        return self._relations[0]

    @property
    def equations(self) -> Equations | None:
        return self._relations[1]

    def _formula_(self) -> Formula:
        return self._claim.formula

    def _numerical(self) -> Digits:
        return FormulaDigits(self._claim.formula)

    def _is_unconditional(self) -> bool:
        return not all_conditions(self._claim) and not self._claim.integers

    def _delicate_symbols(self) -> set[str]:
        """The generic symbols that may have special values, at which the formula fails."""
        parts = [self._claim.formula, *([] if self.sum is None else [self.sum._formula_()])]
        generic = self._symbols() - set(self._claim.integers)
        return {name for name in generic if not all(is_entire(part, [name]) for part in parts)}

    def _holds_everywhere(self) -> bool:
        return self._is_unconditional() and not self._delicate_symbols()

    def _standing_for(self, variable: str, start: Any, integers: Collection[str]) -> Any:
        """The answer, if its formula holds from ``start`` on (``None`` if unknown), and for more ``integers``; else its sum."""
        if not self._delicate_symbols() & {variable, *integers}:
            is_plain = not self.conditions and self._claim.variable == variable and start is not None
            gap = fraction(SR(start) - self.start) if is_plain else None
            if not all_conditions(self._claim) or (gap is not None and gap >= 0):
                return self
        return self._typed()

    def _at(self, values: Values) -> Any:
        given = {name: values.get(name, symbol(name)) for name in self._symbols()}
        counted = {own for name in self._claim.integers for own in free_symbols(given.get(name, symbol(name)))}
        isolated = {name for name, value in given.items() if may_be_isolated(value, counted)}
        shown = free_symbols(self._claim.formula)
        is_plain = all(is_plain_value(value, name not in shown) for name, value in given.items())
        if not is_plain or (isolated and isolated & self._delicate_symbols()):
            return self._typed()._value_at(values)
        problem = ZERO if self.sum is None else self.sum._formula_()
        refuse_zero_divisors(substituted(problem, values))
        claims = [claim for claim in (self._claim, *self._others) if not may_be_special(claim, problem, values)]
        found = [
            (claim, own._replace(conditions=[*own.conditions, *cancelled_divisors(claim, values, own)]))
            for claim in claims
            if (own := restricted(claim, values)) is not None
        ]
        found = [(claim, _written(own, claim, given)) for claim, own in found]
        if not found or any(sums_in(claim.formula) for claim, _ in found):
            return self._typed()._value_at(values)
        if decided := [(claim, own) for claim, own in found if not all_conditions(own)]:
            found = decided[:1]
            if not decided[0][1].integers:
                return expression_of(decided[0][1])
        main, *others = (under_assumptions(own, substituted_parts(claim, values)) for claim, own in found)
        return ClosedForm(None if self.sum is None else self.sum._substituted(values), main, others, self.notes)

    def _plotted(self, point: dict[str, Any]) -> Any:
        claim = restricted(self._claim, substitution([point], {}, point).values)
        return None if claim is None else expression_of(claim)

    def _combined(self, operation: Operation, other: Any) -> SumAnswer:
        value = other.sum if isinstance(other, ClosedForm) else operand(other)
        notes = list(dict.fromkeys([*self.notes, *(other.notes if isinstance(other, ClosedForm) else ())]))
        if not isinstance(other, ClosedForm) and hasattr(value, "_formula_"):
            return OpenSum(operation(self._typed(), value))
        if not isinstance(other, ClosedForm) and not is_plain_value(as_formula(value), self._claim.formula == ZERO):
            return _summed_anew(operation(self._typed(), value))
        read = as_formula if isinstance(value, str) else formula_of
        theirs = other._claim if isinstance(other, ClosedForm) else Claim(read(value))
        if self._fails_beside(theirs) or (isinstance(other, ClosedForm) and other._fails_beside(self._claim)):
            return _summed_anew(operation(self._typed(), other._typed() if isinstance(other, ClosedForm) else value))
        try:
            main, *others = (_joined(operation, claim, theirs) for claim in (self._claim, *self._others))
        except (ValueError, ZeroDivisionError) as error:
            if isinstance(error, RedctError):
                raise
            raise UndefinedSumError("this divides by zero, where the formulas are claimed") from None
        if self.sum is None or (isinstance(other, ClosedForm) and other.sum is None):
            return ClosedForm(None, main, others, notes)
        if _loses_sums(main, self._claim, theirs):
            return _summed_anew(operation(self.sum, value))
        return ClosedForm.of(operation(self.sum, value), main, others, notes)

    def _fails_beside(self, other: Claim) -> bool:
        """Whether a claim may fail once the other one, or Sage, makes integers of its generic symbols."""
        problem = self._claim.formula if self.sum is None else self.sum._formula_()
        counted = counted_symbols([problem, other.formula]) - {*all_integers(other), *self._claim.integers}
        if counted and counted & self._delicate_symbols():
            return True
        return any(has_poles_at_integers(claim, problem, other) for claim in (self._claim, *self._others))

    def _lines(self) -> list[Line]:
        early = listed([[value_name("S", n), EQUALS, value] for n, value in self._early])
        bounds = self._claim.integers if self.sum is None else self.sum._integer_symbols()
        claims = (claim_line(claim, bounds) for claim in (self._claim, *self._others))
        return [*claims, *([early] if early else []), *([note] for note in self.notes)]
