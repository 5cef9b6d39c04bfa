"""Two sequences are equal if they satisfy one recurrence and agree wherever it leaves a value free."""

from __future__ import annotations

from ..arithmetic.linear.matrices import Vector, unit_vector
from ..arithmetic.rational import Field
from ..modules.module import Module
from ..modules.ore_polynomials import OreRing
from ..modules.relations import annihilator_search
from ..normal_form.terms import Terms, difference
from ..runtime.budget import limits
from .unrolling import RecursiveSequence, Values, coefficient_list


def companion(recurrent: RecursiveSequence) -> list[Vector]:
    """The matrix of the shift on ``s(n), ..., s(n + order - 1)``."""
    *lower, lead = recurrent.coefficients
    units = [unit_vector(recurrent.field, recurrent.order, i + 1) for i in range(recurrent.order - 1)]
    return [*units, [-c / lead for c in lower]] if lower else []


def shift_ring(field: Field, variable: int) -> OreRing:
    return OreRing(field, ["S" + field.names[variable]])


class Comparison:
    """
    The difference of two sequences, with the least common left multiple of their recurrences.

    That multiple follows from the two recurrences at ``n`` unless one of their leading coefficients vanishes
    within its reach. So ``decisive`` has the indices next to those roots too.
    """

    def __init__(
        self, left: RecursiveSequence, right: RecursiveSequence, left_values: Values, right_values: Values
    ) -> None:
        field, self.sides, self._values = left.field, (left, right), (left_values, right_values)
        rows = [row + [field.zero] * right.order for row in companion(left)]
        rows += [[field.zero] * left.order + row for row in companion(right)]
        both = unit_vector(field, left.order, 0) + unit_vector(field, right.order, 0)
        (operator,) = annihilator_search(Module(shift_ring(field, left.variable), [rows]), both)
        self.common = RecursiveSequence(
            field, left.variable, coefficient_list(operator, field), max(left.start, right.start), self.difference
        )

    def difference(self, n: int) -> Terms:
        return difference(self._values[0](n), self._values[1](n))

    def decisive(self, begin: int) -> list[int]:
        """The indices at which the sides must agree, in order to agree from ``begin`` on."""
        order, settled = self.common.order, max(begin, self.common.start)
        limits.check("terms", settled - begin, "the number of values to compare one by one")
        doubtful = {
            root - step for side in self.sides for root in side.singular for step in range(order - side.order + 1)
        }
        return sorted({*self.common.free_indices(begin), *(n + order for n in doubtful if n >= settled)})
