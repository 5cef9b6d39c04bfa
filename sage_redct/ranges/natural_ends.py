"""
Ends of a range such as ``floor(2*n/5)``, beyond which the summand is zero by itself.

Adding the terms next to such an end takes one derivation for each residue of ``n``. None is needed where the summand
has a factor ``1/gamma(2*n - 5*k + 1)``. That is an entire function, so its relations hold across the end as limits,
under ``k -> k + epsilon``. In that limit the summand and the keys have their values, the poles of the antidifference
inside the range cancel in its telescoping sum, and at an end that lies far enough out it is zero.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from math import ceil, gcd

from ..arithmetic.polynomials import Polynomial, degree, exact_quotient, factorisation
from ..arithmetic.rational import Rational
from ..normal_form.gammas import FadingRegion, ReciprocalGamma
from ..normal_form.terms import Monomial, Terms
from .signs.cells import Cell, SumRegion, constant, slope

LOWER, UPPER = 0, 1


class NotNaturalError(Exception):
    """The terms next to an end must be added one by one."""

    def __init__(self, end: int) -> None:
        super().__init__()
        self.end = end


def floor_form(f: Rational) -> Rational:
    """The plainest linear form that has the same floor at the integers. Its denominator is the period."""
    if f.denominator.is_one():
        return f
    rest = constant(f.numerator)
    common = gcd(int((f.numerator - rest).content()), constant(f.denominator))
    return Rational((f.numerator - rest) / common + rest // common, f.denominator / common)


class NaturalCell(Cell, FadingRegion):
    """
    The cell from ``floor(lower)`` to ``floor(upper)``, with no margin at an end that is not an integer.

    Such an end is *natural*. A *position* counts the lines parallel to it that hold integer points: 0 is the last one
    inside the range, and the others count outwards.
    """

    def __init__(self, parent: SumRegion, index: int, lower: Rational, upper: Rational) -> None:
        self.periods = [constant(end.denominator) for end in (lower, upper)]
        super().__init__(parent, index, lower + Fraction(1, self.periods[LOWER]) - 1, upper)
        self.natural = [end for end in (LOWER, UPPER) if self.periods[end] > 1]
        self._k = lower.numerator.context().gen(index)
        self._positions = [
            ((Rational(self._k) - line) * (period * sign)).numerator
            for line, period, sign in zip(self.ends, self.periods, (-1, 1))
        ]
        self._required: list[Polynomial] = []
        # The innermost position of a pole of the antidifference.
        self._innermost = [1, 1]

    def _value(self, form: Polynomial, line: Rational) -> Rational:
        step = slope(form, self.index)
        return line * step + Rational(form - step * self._k)

    def _at(self, form: Polynomial, end: int) -> Polynomial:
        return self._value(form, self.ends[end]).numerator

    def require(self, form: Polynomial) -> None:
        self._required.append(form)
        self._require_between(form, self.ends)

    def _require_between(self, form: Polynomial, lines: tuple[Rational, ...]) -> None:
        step = slope(form, self.index)
        least = self._value(form, lines[step < 0])
        if (value := least.as_fraction()) is None:
            self.parent.require(least.numerator)
        elif value < 0:
            if (step < 0) in self.natural:
                raise NotNaturalError(int(step < 0))
            self.margins[step < 0] = max(self.margins[step < 0], ceil(-value / abs(step)))

    def is_positive(self, p: Polynomial) -> bool:
        return degree(p, self.index) <= 0 and self.parent.is_positive(p)

    def _root(self, form: Polynomial, end: int) -> tuple[Fraction, bool] | None:
        """The position at which a form parallel to an end vanishes, and whether it falls outwards."""
        if form.total_degree() != 1:
            return None
        position = self._positions[end]
        step, own = slope(form, self.index), slope(position, self.index)
        rest = form * own - position * step
        return (Fraction(-constant(rest), step), step * own < 0) if step and rest.is_constant() else None

    def fades(self, f: Rational) -> bool:
        if not self.is_integer(f):
            return False
        roots = filter(None, (self._root(f.numerator, end) for end in self.natural))
        return any(is_falling or root <= 0 for root, is_falling in roots)

    def without_natural_poles(self, denominator: Polynomial) -> Polynomial:
        """A denominator of the antidifference, less its factors that are parallel to a natural end."""
        for factor, multiplicity in factorisation(denominator)[1]:
            for end in self.natural:
                if found := self._root(factor, end):
                    self._innermost[end] = min(self._innermost[end], ceil(found[0]))
                    denominator = denominator / factor**multiplicity
        return denominator

    def require_fading(self, summand: Terms) -> None:
        """The summand must be 0 beyond each natural end. Where only a few terms beside one are not 0, those are added."""
        for end in self.natural if summand else ():
            if self.reach(summand, end) > 0 or not all(
                is_falling for monomial in summand for _, is_falling, _ in self._reciprocals(monomial, end)
            ):
                raise NotNaturalError(end)

    def _reciprocals(self, monomial: Monomial, end: int) -> Iterator[tuple[Fraction, bool, int]]:
        """For each ``1/gamma`` parallel to an end, the root of its argument, whether that falls, and its exponent."""
        for atom, exponent in monomial:
            if isinstance(atom, ReciprocalGamma) and (found := self._root(atom.argument.numerator, end)):
                yield *found, exponent

    def reach(self, terms: Terms, end: int) -> int:
        """The outermost position at which a nonzero expression may fail to tend to 0."""
        return max(self._reach(monomial, c, end) for monomial, c in terms.items())

    def _reach(self, monomial: Monomial, c: Rational, end: int) -> int:
        # Each from its position on, with its order.
        zeros = [(ceil(root), e) for root, is_falling, e in self._reciprocals(monomial, end) if is_falling]
        if not zeros:
            raise NotNaturalError(end)
        poles = {found[0]: int(e) for p, e in factorisation(c.denominator)[1] if (found := self._root(p, end))}

        def order(position: int) -> int:
            count = sum(e for start, e in zeros if start <= position) - poles.get(Fraction(position), 0)
            rest = c.numerator
            while count <= 0 and (rest := exact_quotient(rest, self._positions[end] - position)) is not None:
                count += 1
            return count

        position = max([min(zeros)[0] - 1, *map(ceil, poles)])
        while order(position) > 0:
            position -= 1
        return position

    def _line(self, end: int, position: int) -> Rational:
        return self.ends[end] + Fraction(position if end == UPPER else -position, self.periods[end])

    def bound(self, end: int, position: int) -> Rational:
        """The form whose floor is the last index up to a position."""
        line = self._line(end, position)
        return line if end == UPPER else line + 1 - Fraction(1, self.periods[end])

    def extend(self, summand: Terms, antidifference: Terms, keys: list[Terms]) -> None:
        """Rely on the identity as far out as its terms reach, for a summand that fades."""
        lines = list(self.ends)
        for end in self.natural if summand else ():
            reaches = [0, *(self.reach(key, end) for key in keys)]
            if antidifference:  # which is taken at the first index, and one beyond the last
                reaches.append(self.reach(antidifference, end) + (self.periods[end] if end == LOWER else 0))
            lines[end] = self._line(end, max(reaches))
        for form in self._required:
            self._require_between(form, tuple(lines))

    def regular_range(self) -> tuple[Rational, Rational]:
        """The forms between whose floors the identity holds with no limit."""
        first, last = (
            self.bound(end, min(0, self._innermost[end] - 1))
            if end in self.natural
            else self.ends[end] + self.margins[end] * (1 - 2 * end)
            for end in (LOWER, UPPER)
        )
        return first, last
