"""The recurrences of a formula in one integer variable: derived, and then settled at the few indices that the derivation leaves open."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from ..arithmetic.rational import Rational
from ..errors import LimitError, UndefinedSumError, UnsupportedError
from ..formulas.formula import ZERO, Formula
from ..normal_form.lookup import with_hidden_arguments
from ..normal_form.terms import Monomial, Terms, difference, scalar, scaled, total
from ..normal_form.writer import written
from ..ranges.exact_values import value_at, vanishes
from ..ranges.natural_reader import NaturalReader
from ..ranges.residue_classes import Classes, Conditions, on_classes
from ..ranges.stretches import Identity, has_sum
from ..ranges.sum_reader import depth
from ..ranges.thresholds import least_start, open_indices, require_fixed_roots, spot_check
from ..runtime.budget import allowance, checkpoint
from .least_order import least_order
from .rational_values import polynomial_value, rational_values
from .unrolling import RecursiveSequence, at, coefficient_list

# From this index on, adding up all terms takes longer than another derivation.
_FAR = 300
# A shorter q-recurrence may have a far higher degree, and is not worth a long search unless it is asked for.
_SECONDS_TO_SHORTEN = 1.0


class Relation(NamedTuple):
    """``sum(coefficients[i](n)*s(n + i)) = rhs`` for all ``n >= start``, and not at ``start - 1``."""

    coefficients: list[Rational]
    rhs: Formula
    start: int


class Workspace:
    """Sequences in the first of some integers, which share one reader. The conditions on the other integers collect in ``region``."""

    def __init__(self, formulas: Sequence[Formula], integers: Sequence[str], symbols: Sequence[Formula]) -> None:
        self.name = integers[0]
        self.reader = NaturalReader(
            [with_hidden_arguments(formula) for formula in formulas], integers, ["S" + self.name], symbols
        )
        self.algebra, self.field, self.variable = (
            self.reader.algebra,
            self.reader.algebra.field,
            self.reader.integers[0],
        )
        self.region = self.reader.new_region()
        self._sequences: dict[Formula, FormulaSequence] = {}

    def require_ordinary(self) -> None:
        """For work that takes every symbol of the field for a constant."""
        if self.field.q:
            base = self.reader.writer.expanded(self.field.q_power(self.field.one))
            raise UnsupportedError(
                f"this needs a recurrence with polynomial coefficients, and {base}^{self.name} stands in it"
            )

    def sequence(self, formula: Formula) -> FormulaSequence:
        if formula not in self._sequences:
            self._sequences[formula] = FormulaSequence(self, with_hidden_arguments(formula))
        return self._sequences[formula]

    def recurrent(self, listed: list[Rational], start: int, direct: Callable[[int], Terms]) -> RecursiveSequence:
        return RecursiveSequence(self.field, self.variable, listed, start, direct)

    def rely_on(self, *recurrents: RecursiveSequence) -> None:
        """Keep leading coefficients from vanishing at indices that depend on the other integers."""
        for recurrent in recurrents:
            require_fixed_roots(self.reader, recurrent.coefficients[-1].numerator, recurrent.start, self.region)

    def least_start(self, residual: Callable[[int], Terms], threshold: int) -> int:
        return least_start(self.reader, residual, threshold, [])


class FormulaSequence:
    """The values of a formula at 0, 1, 2, ..."""

    def __init__(self, workspace: Workspace, formula: Formula) -> None:
        self.workspace, self.formula = workspace, formula
        self._direct: dict[int, Terms] = {}
        self._rational_value = rational_values(formula, workspace.name)
        self._is_part = False  # of another sequence's normal form
        # The number of terms in the normal form of the last right-hand side that was derived.
        self.rhs_length = 0
        # The identities on stretches that the derivations found first for this formula.
        self.identities: list[Identity] = []

    def direct(self, n: int) -> Terms:
        """The value by adding up the terms."""
        workspace = self.workspace
        if n not in self._direct and (number := self._rational_value(n)) is not None:
            self._direct[n] = scalar(workspace.field(number))
        if n not in self._direct:
            try:
                self._direct[n] = value_at(workspace.reader, workspace.region, self.formula, {workspace.name: n})
            except UndefinedSumError as error:
                raise UndefinedSumError(f"for {workspace.name} = {n}, {error}") from None
        return self._direct[n]

    def value(self, n: int) -> Terms:
        # With other integers in the bounds, unrolling could divide by a polynomial that vanishes at some of them.
        unrolls = depth(self.formula) and len(self.workspace.reader.integers) == 1
        if unrolls and n >= _FAR and not self.recurrent.is_numerical():
            polynomial = polynomial_value(self.formula, self.workspace.name, n, self.workspace.field)
            if polynomial is not None:
                return scalar(polynomial)
        return self.recurrent.value(n) if unrolls and n not in self._direct and n >= 0 else self.direct(n)

    @cached_property
    def relation(self) -> Relation:
        """The recurrence whose right-hand side holds no sum."""
        if depth(self.formula) > 1 and (reduced := self.recurrent).order < len(self.derived.coefficients):
            return Relation(reduced.coefficients, ZERO, reduced.start)
        relation = self.derived
        if relation.rhs != ZERO and (start := self._vanishes_from(relation.rhs, relation.start)) is not None:
            equation = self.workspace.recurrent(relation.coefficients, start, self.direct)
            return Relation(
                relation.coefficients,
                ZERO,
                self.workspace.least_start(lambda n: equation.applied(self.direct, n), start),
            )
        return relation

    def _vanishes_from(self, formula: Formula, begin: int) -> int | None:
        """An index from which an explicit formula is proved zero, though its normal form is not."""
        sequence, reader = self.workspace.sequence(formula), self.workspace.reader
        if not all(vanishes(reader, sequence.direct(begin + i)) for i in range(4, 8)):
            return None
        self.workspace.rely_on(sequence.recurrent)
        indices = sequence.recurrent.free_indices(begin + 4)
        return begin + 4 if all(vanishes(reader, sequence.direct(n)) for n in indices) else None

    @cached_property
    def derived(self) -> Relation:
        return self._derive(has_sum)

    @cached_property
    def homogeneous(self) -> RecursiveSequence:
        is_at_hand = depth(self.formula) == 1 and self.relation.rhs == ZERO
        relation = self.relation if is_at_hand else self._derive(lambda _: True)
        return self.workspace.recurrent(relation.coefficients, relation.start, self.free_value)

    def free_value(self, n: int) -> Terms:
        """
        A value that the recurrence leaves free.

        A far root of the leading coefficient mostly comes from a polynomial factor of the summand. The
        irreducible sums in the normal form lack that factor, so their own recurrences reach past it.
        """
        workspace = self.workspace
        if (
            n < _FAR
            or n in self._direct
            or not depth(self.formula)
            or self._is_part
            or len(workspace.reader.integers) > 1
        ):
            return self.direct(n)

        def expand(classes: Classes) -> tuple[Terms, int, Conditions]:
            quotient, residue = divmod(n, classes.moduli[0])
            return classes.read(self.formula)[residue,], quotient, classes.conditions([])

        terms, quotient, conditions = on_classes(workspace.reader, ["S" + workspace.name], self.formula, expand)
        threshold, points = open_indices(workspace.reader, conditions, workspace.region)
        if n < threshold or n in points:
            return self.direct(n)
        values = []
        for monomial, c in terms.items():
            part = workspace.sequence(written(workspace.algebra, {monomial: workspace.field.one}))
            part._is_part = True
            values.append(scaled(part.value(quotient), at(c, workspace.variable, quotient)))
        return workspace.algebra.simplified(total(values))

    @cached_property
    def recurrent(self) -> RecursiveSequence:
        """A homogeneous recurrence. That of a nested sum is reduced, since the pieces of its range inflate the order."""
        if depth(self.formula) > 1 and self.homogeneous.holds_power():
            with suppress(LimitError), allowance(_SECONDS_TO_SHORTEN):
                return self.minimal
            checkpoint()  # the call's own timeout is no reason to go on
            return self.homogeneous
        return self.minimal if depth(self.formula) > 1 else self.homogeneous

    @cached_property
    def minimal(self) -> RecursiveSequence:
        workspace = self.workspace
        reduced = least_order(workspace.reader, self.homogeneous)
        if reduced is self.homogeneous:
            return reduced
        workspace.rely_on(self.homogeneous, reduced)
        start = workspace.least_start(lambda n: reduced.applied(self.homogeneous.value, n), reduced.start)
        return workspace.recurrent(reduced.coefficients, start, self.homogeneous.value)

    def _derive(self, must_cancel: Callable[[Monomial], bool]) -> Relation:
        workspace = self.workspace

        def derive(classes: Classes) -> tuple[list[Rational], Formula, Conditions]:
            pieces = classes.read(self.formula)
            ((operator, rest),) = classes.equations(pieces, must_cancel)
            rhs = classes.written(rest)
            self.rhs_length = max(map(len, rest.values())) or self.rhs_length
            return coefficient_list(operator, workspace.field), rhs, classes.conditions([operator])

        known = len(workspace.reader.summer.identities)
        listed, rhs, conditions = on_classes(workspace.reader, ["S" + workspace.name], self.formula, derive)
        self.identities += workspace.reader.summer.identities[known:]
        checkpoint("checking the first values")
        threshold, points = open_indices(workspace.reader, conditions, workspace.region)
        equation, right = workspace.recurrent(listed, threshold, self.direct), workspace.sequence(rhs)

        def residual(n: int) -> Terms:
            return difference(equation.applied(self.direct, n), right.direct(n))

        spot_check(workspace.reader, self.formula, residual, threshold, points)
        return Relation(listed, rhs, least_start(workspace.reader, residual, threshold, points))
