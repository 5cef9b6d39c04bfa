r"""
A basis of the formal solutions of a recurrence at infinity, by Newton polygons (Birkhoff and Trjitzinsky).

EXAMPLES:

The involution numbers have `a(n + 2) = a(n + 1) + (n + 1) a(n)`::

    sage: from sage_redct.formal_solutions.basis import formal_basis
    sage: from sage_redct.formal_solutions.recurrences import over_numbers
    sage: [dominant], [recessive] = formal_basis(over_numbers([[-1, -1], [-1], [1]]))
    sage: dominant.scale
    Scale(slope=Fraction(1, 2), rate=1, exponential=((Fraction(1, 2), 1),), exponent=-1/4)
    sage: dominant.corrections(3)
    [[1], [7/24], [-167/1152]]
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property, cmp_to_key
from itertools import combinations
from math import comb, prod
from typing import Any

from flint import acb
from sage.rings.number_field.number_field import NumberField
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ

from ..runtime.budget import checkpoint
from .recurrences import AlgebraicRecurrence, embedded_ball, rational_ball
from .series import Frobenius, Scalars, Scale, corrections, height, twisted


class Branch:
    """A recurrence and the beginning of a solution, over the number field that it needs. ``base`` generates the first field."""

    def __init__(self, field: Any, polynomials: Sequence[Sequence[Any]], base: Any, scale: Scale) -> None:
        self.field, self.polynomials, self.base, self.scale = field, polynomials, base, scale

    def scalar(self, value: Any) -> Any:
        return self.field(QQ(value.as_integer_ratio()))

    def with_scale(self, **parts: Any) -> Branch:
        return Branch(self.field, self.polynomials, self.base, self.scale._replace(**parts))

    def roots(self, polynomial: Any) -> Iterator[tuple[Branch, Any, int, Scalars]]:
        """For each irreducible factor: the branch over a field with a root, the root, its multiplicity and the inclusion."""
        for factor, multiplicity in polynomial.factor():
            checkpoint()
            field, root, image = _with_root(self.field, factor.monic())
            polynomials = [list(map(image, p)) for p in self.polynomials]
            yield Branch(field, polynomials, image(self.base), self.scale.mapped(image)), root, int(multiplicity), image


def _with_root(field: Any, factor: Any) -> tuple[Any, Any, Scalars]:
    if factor.degree() == 1:
        return field, -factor[0], field
    if field is QQ:
        larger = NumberField(factor, "a")
        return larger, larger.gen(), larger
    relative = field.extension(factor, "b")
    larger = relative.absolute_field("a")
    into = larger.structure()[1]
    return larger, into(relative.gen()), lambda c: into(relative(c))


class FormalSolution:
    """
    ``scale`` times a series in ``n^(-1/scale.ramification)`` and ``log(n)`` that starts with ``log(n)^logarithms``.

    The numbers of ``scale`` are in ``QQbar``. Those of ``branch.scale`` and of ``corrections`` are in a number field, and
    ``embedded`` takes them there. In no solution of a basis does the first monomial of another one occur.
    """

    def __init__(self, branch: Branch, frobenius: Frobenius, generator: Any) -> None:
        self.branch, self.frobenius, self.generator = branch, frobenius, generator
        self.logarithms = frobenius.logarithms

    def embedded(self, element: Any) -> Any:
        return QQbar(QQ(element)) if element in QQ else element.polynomial()(self.generator)

    @cached_property
    def scale(self) -> Scale:
        return self.branch.scale.mapped(self.embedded)

    def corrections(self, count: int) -> list[list[Any]]:
        """The first coefficients of the series, each a polynomial in ``log(n)`` from its constant term up."""
        branch = self.branch
        return corrections(branch.polynomials, branch.scale, self.frobenius, count, branch.scalar)

    def scale_balls(self) -> Scale:
        return self.branch.scale.mapped(lambda c: embedded_ball(c, self.generator))

    def correction_balls(self, polynomials: Sequence[Sequence[acb]], count: int) -> list[list[acb]]:
        """The same at the working precision, from the balls of the recurrence."""
        return corrections(polynomials, self.scale_balls(), self.frobenius, count, lambda c: acb(rational_ball(c)))


def formal_basis(recurrence: AlgebraicRecurrence) -> list[list[FormalSolution]]:
    """
    A basis in levels, the fastest growing first. Within a level, moduli differ by powers of ``n`` and ``log(n)`` only.

    The solutions are functions of the index of the sequence, whatever the ``shift`` of the recurrence.
    """
    solutions = [
        FormalSolution(branch, frobenius, generator)
        for branch, frobenius in _branches(recurrence)
        for generator in _generators(branch, recurrence.generator)
    ]
    assert len(solutions) == recurrence.order
    levels: list[list[FormalSolution]] = []
    for solution in sorted(solutions, key=cmp_to_key(_precedence)):
        if not levels or first_difference(levels[-1][0].scale, solution.scale)[1]:
            levels.append([])
        levels[-1].append(solution)
    return levels


def _precedence(a: FormalSolution, b: FormalSolution) -> int:
    return -first_difference(a.scale, b.scale)[1]


def first_difference(a: Scale, b: Scale) -> tuple[Fraction, int]:
    """
    Where the moduli of two exact scales first differ by more than a power of ``n``, and the sign; that is 0 if nowhere.

    The place is 2 for the slope, 1 for the rate, and else the power of ``n`` in the exponential.
    """
    if a.slope != b.slope:
        return Fraction(2), 1 if a.slope > b.slope else -1
    # Conjugates are common, and recognised much sooner than any other equality.
    if not (a.rate == b.rate or a.rate == b.rate.conjugate()) and (sign := (a.rate.norm() - b.rate.norm()).sign()):
        return Fraction(1), int(sign)
    left, right = dict(a.exponential), dict(b.exponential)
    for e in sorted({*left, *right}, reverse=True):
        if sign := QQbar(left.get(e, 0) - right.get(e, 0)).real().sign():
            return e, int(sign)
    return Fraction(0), 0


def _generators(branch: Branch, base: Any) -> list[Any]:
    """The images in ``QQbar`` of the field's generator that agree with the recurrence's."""
    if branch.field is QQ:
        return [None]
    roots = branch.field.polynomial().roots(QQbar, multiplicities=False)
    return [root for root in roots if base is None or branch.base.polynomial()(root) == base]


def _branches(recurrence: AlgebraicRecurrence) -> Iterator[tuple[Branch, Frobenius]]:
    field = recurrence.coefficients[0].base_ring()
    polynomials = [p.list() for p in recurrence.unshifted().coefficients]
    degrees = {i: len(p) - 1 for i, p in enumerate(polynomials) if p}
    for slope in sorted({Fraction(degrees[i] - degrees[j], j - i) for i, j in combinations(degrees, 2)}):
        top = height(polynomials, slope)
        edge = {i: polynomials[i][-1] for i, degree in degrees.items() if degree + slope * i == top}
        trunk = Branch(field, polynomials, field.gen(), Scale(slope, field(1), (), field(0)))
        for branch, rate, multiplicity, _ in trunk.roots(_edge_polynomial(field, edge)):
            yield from _refined(branch.with_scale(rate=rate), multiplicity, multiplicity + 1)


def _edge_polynomial(field: Any, edge: dict[int, Any]) -> Any:
    return PolynomialRing(field, "z")({i - min(edge): c for i, c in edge.items()})


def _refined(branch: Branch, multiplicity: int, precision: int) -> Iterator[tuple[Branch, Frobenius]]:
    """The solutions that begin as the branch does. They show in the coefficients up to ``n^-precision``."""
    scale, q = branch.scale, branch.scale.ramification
    shifts = twisted(branch.polynomials, scale, precision * q, branch.scalar)
    # The valuation and the first coefficient at each power of the difference operator.
    leading = {}
    for k in range(multiplicity + 1):
        series = (sum(c * comb(i, k) for i, c in enumerate(column)) for column in zip(*shifts))
        if first := next(((Fraction(m, q), c) for m, c in enumerate(series) if c), None):
            leading[k] = first

    def edge_at(decay: Fraction) -> tuple[Fraction, dict[int, Any]]:
        least = min(valuation + k * decay for k, (valuation, _) in leading.items())
        return least, {k: c for k, (valuation, c) in leading.items() if valuation + k * decay == least}

    last = scale.exponential[-1][0] if scale.exponential else 1
    for decay in sorted({(leading[j][0] - leading[k][0]) / (k - j) for j, k in combinations(leading, 2)}):
        if 0 < (e := 1 - decay) < last:
            for twig, root, count, _ in branch.roots(_edge_polynomial(branch.field, edge_at(decay)[1])):
                exponential = (*twig.scale.exponential, (e, root / twig.scalar(e)))
                yield from _refined(twig.with_scale(exponential=exponential), count, precision)
    valuation, edge = edge_at(Fraction(1))
    z = PolynomialRing(branch.field, "z").gen()
    indicial: Any = sum(c * prod((z - j for j in range(k)), start=z**0) for k, c in edge.items())
    for twig, exponent, count, image in branch.roots(indicial):
        z = PolynomialRing(twig.field, "z").gen()
        steps = z.parent()(list(map(image, indicial.list())))(exponent - z / q).roots()
        multiplicities = {int(QQ(k)): int(m) for k, m in steps if k in QQ and QQ(k).denominator() == 1 and QQ(k) >= 0}
        twig = twig.with_scale(exponent=exponent)
        yield from ((twig, Frobenius(int(valuation * q), multiplicities, j)) for j in range(count))
