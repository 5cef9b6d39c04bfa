"""Expansions with explicit errors. A factor that has none of its own is bounded by its recurrence."""

from __future__ import annotations

from fractions import Fraction

from flint import acb, acb_mat, acb_poly, arb, fmpq

from ..formulas.formula import INFINITY, SUM, Formula
from ..numerics.values import working_precision
from ..series.at_infinity.expander import Expander
from ..series.at_infinity.parts import Expansion, NoExpansionError, Scale, TooEarlyError
from ..series.at_infinity.recurrent import TermRecurrence, term_recurrence
from ..series.at_infinity.sizes import SymbolicExpander, value_at_an_end
from ..series.signs import from_fraction
from .ball_coefficients import Balls
from .term_values import TermValues

_RATE_BITS = 30
_EXACT_LENGTH = 4
_PROBE_BITS = 32


class BallExpander(Expander):
    ring: Balls

    def __init__(self, terms: TermValues, length: int, start: int) -> None:
        super().__init__(Balls(length, start, terms.evaluate), terms.index)
        self._terms = terms
        # Whether a later start would lower the rate of some factor.
        self.is_rough = False

    def exactly(self, formula: Formula) -> Expansion:
        return SymbolicExpander(self.index, _EXACT_LENGTH).expand(formula)

    def fitted(self, formula: Formula, rest: Expansion) -> acb:
        (value,) = self._terms.values(formula, range(self.ring.start, self.ring.start + 1))
        return acb(value) - self.ring.value_at_start(rest)

    def indefinite_sum(self, formula: Formula, difference: Expansion) -> Expansion:
        found = super().indefinite_sum(formula, difference)
        # The terms of a divergent tail have an antidifference too, so it has to show a value at one index.
        if formula.head == SUM and formula.args[3] == INFINITY:
            with working_precision(_PROBE_BITS):
                self._terms.values(formula, range(self.ring.start, self.ring.start + 1))
        return found

    def bounded(self, formula: Formula) -> Expansion:
        product = value_at_an_end(formula)
        if product is not None and self.is_integer(formula.args[0]) and self.sign(formula.args[0]) > 0:
            return self.expand(product)
        ring, recurrence = self.ring, term_recurrence(formula, self.index)
        ring.require(lambda: ring.start >= recurrence.start)
        self.is_rough, indices = True, range(ring.start, ring.start + recurrence.rank)
        row, weight = self._last_row(recurrence), Scale(recurrence.order())
        if not any(recurrence.coefficients[:-1]):
            return self._vanishing(formula, indices)
        with working_precision(96):
            rate, inverse = _least_norm(row, ring.start)
        first = [
            [acb(value) / ring.value(weight, k)] for k, value in zip(indices, self._terms.values(formula, indices))
        ]
        size = _norm(inverse * acb_mat(first)) * recurrence.rank
        if not size.is_finite():
            raise NoExpansionError
        scale = weight._replace(rate=from_fraction(rate))
        return self.arithmetic.bound(scale, (size / ring.number(scale.rate).real ** ring.start).upper())

    def _vanishing(self, formula: Formula, indices: range) -> Expansion:
        """A recurrence with one term leaves only its first values."""
        if any(value != 0 for value in self._terms.values(formula, indices)):
            raise TooEarlyError
        return []

    def _last_row(self, recurrence: TermRecurrence) -> list[acb]:
        """
        Balls that hold the last row of the companion matrix of ``u(k)/(k/e)^(order*k)`` for all ``k``.

        One step multiplies that weight by ``t^order``, for some ``t`` between ``k`` and ``k + 1``.
        """
        ring, rank, order = self.ring, recurrence.rank, recurrence.order()
        *lower, top = (
            acb_poly([ring.number(c) for c in reversed(own)])(ring.reciprocals) for own in recurrence.coefficients
        )
        ring.require(lambda: not top.contains(acb(0)))
        row = []
        for i, c in enumerate(lower):
            weight = -order * (rank - i)
            excess = len(recurrence.coefficients[i]) - len(recurrence.coefficients[-1]) + weight
            fall = arb(0).union(arb(ring.start) ** _ball(excess)) if excess else 1
            row.append(-c / top * fall * (1 + rank * ring.reciprocals.real) ** _ball(weight))
        return row


def _ball(value: Fraction) -> arb:
    return arb(fmpq(value.numerator, value.denominator))


def _norm(matrix: acb_mat) -> arb:
    found = arb(0)
    for row in matrix.tolist():
        found = found.max(sum(entry.abs_upper() for entry in row))
    return found.upper()


def _least_norm(row: list[acb], start: int) -> tuple[Fraction, acb_mat]:
    """
    A bound of the norm of a companion matrix in some Vandermonde basis, and the inverse of that basis.

    Any nodes give a true bound. Good ones are the eigenvalues, drawn apart where they are multiple.
    """
    rank = len(row)
    companion = acb_mat([*([int(j == i + 1) for j in range(rank)] for i in range(rank - 1)), row])
    roots, found = [root.mid() for root in companion.mid().eig(algorithm="approx")], []
    size = max(root.abs_upper() for root in roots)
    spreads = (c * start ** (-1 / multiplicity) for multiplicity in range(2, min(rank, 4) + 1) for c in (0.5, 1, 2, 4))
    for spread in (0, *spreads):
        nodes = [(root + size * spread * (acb(2 * j) / rank + 0.25).exp_pi_i()).mid() for j, root in enumerate(roots)]
        basis = acb_mat([[node**i for node in nodes] for i in range(rank)])
        inverse = basis.inv(nonstop=True)
        if (norm := _norm(inverse * (companion * basis))).is_finite():
            mantissa, exponent = map(int, norm.man_exp())
            shift = max(mantissa.bit_length() - _RATE_BITS, 0)
            found.append((((mantissa >> shift) + 1) * Fraction(2) ** (exponent + shift), inverse))
    if not found:
        raise TooEarlyError
    return min(found, key=lambda pair: pair[0])
