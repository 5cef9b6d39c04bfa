"""
The steps of the paper's section 4 for one scalar adjoint ``L*``, on top of the shared canonical form.

Each step takes ``R`` to a pair ``(reduced, c)`` with ``R = reduced + L*(c)``, linearly.
"""

from __future__ import annotations

from functools import cached_property
from math import comb

from ..arithmetic.linear.dags import Combination, Node, expanded
from ..arithmetic.linear.matrices import Vector
from ..arithmetic.linear.rows import Row
from ..arithmetic.polynomials import coefficients, degree, pseudo_divide
from ..arithmetic.rational import Field, Rational, over_common_denominator
from ..reduction.canonical_form import CanonicalForm
from ..reduction.hermite_form import HermiteForm
from ..reduction.matrix_operator import MatrixOperator
from ..runtime.budget import checkpoint, limits
from .lagrange import adjoint_as_difference_operator, adjoint_coefficients, differential_adjoint, divided_by_difference

Reduction = tuple[Rational, Rational]


class AdjointReduction:
    """
    The reductions modulo the image of the adjoint of a nonzero operator.

    Denominators of the operator are cleared first, which leaves that image as it is.
    """

    def __init__(self, field: Field, index: int, operator: Vector) -> None:
        self._field, self._index, self._operator = field, index, operator
        numerators, denominator = over_common_denominator(operator)
        self._cleared, self._denominator = [Rational(p) for p in numerators], Rational(denominator)
        self._is_onto = sum(map(bool, operator)) == 1

    @cached_property
    def _form(self) -> CanonicalForm:
        return CanonicalForm(adjoint_as_difference_operator(self._field, self._index, self._cleared))

    def _image(self, u: Rational) -> Rational:
        return divided_by_difference(self._operator, u, self._index)[0]

    def _pair(self, remainder: Row, preimage: Node) -> Reduction:
        (v,) = expanded(preimage, [self._field.zero])
        return self._form.vector(remainder)[0], v.shifted(self._index, len(self._operator) - 1) * self._denominator

    def _polar_part(self, f: Rational) -> Rational:
        _, (rest,), multiplier = pseudo_divide([f.numerator], f.denominator, self._index)
        return Rational.reduced(rest, f.denominator * multiplier)

    def canonical(self, f: Rational) -> Reduction:
        """Algorithm 5. On a polynomial it is the strong reduction of polynomials."""
        if self._is_onto:
            return self._field.zero, f.shifted(self._index, len(self._operator) - 1) / self._operator[-1]
        return self._pair(*self._form.reduce([f]))

    def weak_at_poles(self, f: Rational) -> Reduction:
        """Algorithm 2, in every orbit."""
        if self._is_onto:
            return self.canonical(f)
        remainder, terms = self._form.weakly_reduce([f])
        return self._pair(remainder, Combination(terms))

    def strong_at_poles(self, f: Rational) -> Reduction:
        """Leave only the poles of the canonical form."""
        weak, first = self.weak_at_poles(f)
        # The polynomial part of a preimage has a polynomial image, so it belongs to the later steps.
        second = self._polar_part(self.canonical(self._polar_part(weak))[1] / self._denominator) * self._denominator
        return weak - self._image(second), first + second

    def indicial(self) -> tuple[int, Rational]:
        """``(sigma, p)`` with ``L*(k^s) = k^(s + sigma)*(p(s) + O(1/k))``. The index stands for ``s`` in ``p``."""
        backwards, s = adjoint_coefficients(self._cleared, self._index), self._field.generator(self._index)
        by_gain: dict[int, Rational] = {}
        falling = self._field.one
        for t in range(len(backwards)):
            # The coefficient of (1/S - 1)^t, which takes k^s to falling*k^(s - t) + ...
            factor = sum((p * comb(i, t) for i, p in enumerate(backwards)), self._field.zero)
            if factor:
                *lower, lead = coefficients(factor.numerator, self._index)
                by_gain[len(lower) - t] = by_gain.get(len(lower) - t, self._field.zero) + falling * Rational(lead)
            falling *= t - s
        return max(by_gain), by_gain[max(by_gain)]

    def weak_at_infinity(self, polynomial: Rational) -> Reduction:
        """Algorithm 3, for a polynomial in the index."""
        (sigma, indicial), field, index = self.indicial(), self._field, self._index
        top, preimage = degree(polynomial.numerator, index), field.zero
        limits.check("degree", top - sigma, "the degree of the polynomials to reduce by")
        for power in range(top, max(sigma, 0) - 1, -1):
            checkpoint()
            parts = coefficients(polynomial.numerator, index)
            if power < len(parts) and (lead := field.substitute(indicial, {index: field(power - sigma)})):
                c = Rational.reduced(parts[power], polynomial.denominator) / lead
                term = c * field.generator(index) ** (power - sigma) * self._denominator
                polynomial, preimage = polynomial - self._image(term), preimage + term
        return polynomial, preimage


def differential_reduction(field: Field, index: int, operator: Vector, f: Rational) -> Reduction:
    """The canonical form modulo the image of the adjoint of a nonzero differential operator."""
    numerators, denominator = over_common_denominator(operator)
    adjoint = differential_adjoint([Rational(p) for p in numerators], index)
    form = HermiteForm(MatrixOperator(field, index, [[[p.numerator]] for p in adjoint]))
    remainder, preimage = form.reduce([f])
    return form.vector(remainder)[0], expanded(preimage, [field.zero])[0] * Rational(denominator)
