"""
The reduction of poles: Algorithm 2 and Corollary 1 of the paper, for matrix coefficients.

An operator of order r turns a pole at the offset j of an orbit into poles at j, ..., j + r. So
every pole can be moved into a *window* of r consecutive offsets, one window for each orbit.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from ..arithmetic.linear.matrices import Span
from ..arithmetic.orbits import Place
from ..arithmetic.partial_fractions import FractionVector, Key
from ..arithmetic.polynomials import degree
from ..arithmetic.rational import Rational
from ..runtime.budget import checkpoint, limits
from .difference_operator import DifferenceOperator, ExtremeInverse


class PoleReduction:
    """
    The windows of an operator, and the weak reduction into them.

    With ``near``, a window sits at one of those places, or at the first pole met in its orbit, when
    that costs nothing. With ``near=None`` the windows depend on the operator alone.
    """

    def __init__(self, operator: DifferenceOperator, near: Iterable[Place] | None) -> None:
        self.operator = operator
        self._follows_input = near is not None
        self._starts: dict[int, int] = {}
        preferred = list(near or ())
        for orbit in {orbit for orbit, _ in (*operator.first.poles, *operator.last.poles)}:
            self._starts[orbit] = self._best_start(orbit, [offset for other, offset in preferred if other == orbit])

    def _best_start(self, orbit: int, preferred: list[int]) -> int:
        """The window that leaves the fewest exceptional generators."""
        order = self.operator.order
        first, last = (
            {offset: multiplicity for (other, offset), multiplicity in extreme.poles.items() if other == orbit}
            for extreme in (self.operator.first, self.operator.last)
        )

        def cost(start: int) -> int:
            return sum(m for j, m in first.items() if j < start) + sum(m for j, m in last.items() if j >= start + order)

        return min([*preferred, *sorted(first), *sorted(j - order + 1 for j in last)], key=cost)

    def excess(self, place: Place) -> int:
        """How far a place lies before its window (negative) or after it (positive)."""
        orbit, offset = place
        start = self._starts.setdefault(orbit, offset if self._follows_input else 0)
        return offset - start if offset < start else max(offset - start - self.operator.order + 1, 0)

    def weakly_reduced(self, vector: FractionVector) -> tuple[FractionVector, list[FractionVector]]:
        """
        ``(w, preimages)`` with ``vector = w + operator(sum(preimages))`` and all poles of ``w`` in the windows.

        The vector is in lowest terms, and so is ``w``.
        """
        preimages, one = [], self.operator.field.one.numerator
        while vector.poles:
            place = max(vector.poles, key=lambda place: abs(self.excess(place)))
            excess = self.excess(place)
            if not excess:
                break
            limits.check("shift", abs(excess), "the distance between two poles")
            checkpoint()
            extreme = self.operator.first if excess < 0 else self.operator.last
            # The scale grows with the distance. Set aside, it takes part in one gcd for each step, the last.
            scale, vector = vector.scale, FractionVector(vector.orbits, vector.numerators, one, vector.poles)
            quotient = vector.times(extreme.numerators).over(extreme.scale, extreme.poles).with_least_poles()
            preimage = quotient.polar_part(place).shifted(-extreme.step)
            preimages.append(preimage.over(scale, {}))
            vector = FractionVector.total([vector, -self.operator(preimage)]).over(scale, {}).cancelled()
        return vector, preimages

    def exceptional_preimages(self) -> Iterator[FractionVector]:
        """
        A basis of the polar parts whose outermost pole an extreme coefficient cancels outside the window.

        The weak reduction sends the image of every other polar part to zero or to a combination of theirs.
        """
        for extreme, side in ((self.operator.first, -1), (self.operator.last, 1)):
            for place in extreme.poles:
                if self.excess(place) * side > 0:
                    for polar in self._cancelled_by(extreme, place):
                        yield polar.shifted(-extreme.step)

    def _cancelled_by(self, extreme: ExtremeInverse, place: Place) -> list[FractionVector]:
        """A basis of the polar parts at ``place`` of the polynomial multiples of the rows of the inverse."""
        operator, order = self.operator, extreme.poles[place]
        field, prime = operator.field, operator.orbits.polynomial(place)
        width, index = degree(prime, operator.index), field.context.gen(operator.index)
        keys = [Key(j + 1, place, t, i) for j in range(order) for t in range(width) for i in range(operator.size)]
        if operator.size == 1:
            return [operator.unit(key) for key in keys]
        span = Span()
        for row in extreme.numerators:
            for power in range(order * width):
                multiple = FractionVector(
                    operator.orbits, [p * index**power for p in row], field.one.numerator, {place: order}
                )
                values = multiple.coordinates().values()
                if span.add([values.get(key, field.zero) for key in keys]) is None:
                    break
        return [FractionVector.total([self._term(key, c) for key, c in zip(keys, row) if c]) for row in span.rows]

    def _term(self, key: Key, coefficient: Rational) -> FractionVector:
        unit = self.operator.unit(key)
        return FractionVector(
            unit.orbits, [p * coefficient.numerator for p in unit.numerators], coefficient.denominator, unit.poles
        )

    def singular_weight(self, orbit: int) -> int:
        """A bound on the order of a pole in this orbit that a change of basis can create or remove."""
        extremes = (self.operator.first, self.operator.last)
        return self.operator.order * sum(
            m for extreme in extremes for (other, _), m in extreme.poles.items() if other == orbit
        )
