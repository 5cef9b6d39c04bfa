"""
A sum in normal form: explicit terms, and a few irreducible sums as atoms.

The range is split where a sign changes. In the interior of each stretch the summand is an element of a
module, so it is a remainder plus a difference. The difference telescopes; each key of the remainder
gives an atom; and the few terms in the margins, where the module's relations may fail, are added as they are.
Shifting an atom sums it anew, so sums can be summands, to any depth.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from ..arithmetic.linear.dags import expanded
from ..arithmetic.linear.matrices import Matrix, Vector, times
from ..arithmetic.polynomials import Polynomial, polynomial_key
from ..arithmetic.rational import Rational
from ..errors import LimitError, RedctError, UnsupportedError
from ..formulas.formula import SUM, Formula, call, symbol
from ..modules.kinds import Generator, Shift
from ..normal_form.algebra import Algebra
from ..normal_form.closure import closure, coordinates, matrix
from ..normal_form.gammas import Gamma, Singular
from ..normal_form.rational_writer import RationalWriter
from ..normal_form.terms import (
    Atom,
    FactorError,
    Monomial,
    Replacements,
    Terms,
    difference,
    monomial_order,
    monomial_variables,
    scaled,
    total,
)
from ..normal_form.writer import written
from ..runtime.budget import checkpoint, limits
from ..summands.restriction import Restriction
from ..telescoping.existence import find_obstruction
from ..telescoping.q_system import route_kind
from ..telescoping.route import Route
from ..telescoping.search import ObstructedError
from ..telescoping.system import any_route
from .natural_ends import LOWER, UPPER, NaturalCell, NotNaturalError, floor_form
from .signs.cells import Cell, Recording, ResidueError, SplitError, SumRegion, constant, slope

# The summand at a value of the index, in the current region.
Term = Callable[[Rational], Terms]
# An integer-linear polynomial, or a linear ``Rational`` that stands for its floor.
End = Any

_FARTHEST_EXTENSION = 12


class Identity(NamedTuple):
    """``summand = G(k + 1) - G(k) + sum(factor*key)`` for ``k`` from ``first`` to ``last``, with ``G`` the antidifference."""

    variable: int
    first: End
    last: End
    summand: Terms
    antidifference: Terms
    remainders: list[tuple[Terms, Terms]]


def _form(end: End) -> Rational:
    return floor_form(end) if isinstance(end, Rational) else Rational(end)


def written_end(writer: RationalWriter, end: End) -> Formula:
    form = _form(end)
    return writer.expanded(form) if form.denominator.is_one() else call("floor", writer.expanded(form))


class SumAtom(Atom):
    """The sum of ``summand`` over a range, which the reduction cannot simplify."""

    def __init__(self, summer: StretchSummer, summand: Terms, index: int, lower: Rational, upper: Rational) -> None:
        self._summer, self.summand, self.index, self.ends = summer, summand, index, (lower, upper)
        self.inner_variables = frozenset().union(
            *(monomial_variables(m) | c.variables() for m, c in summand.items())
        ) - {index}
        self.variables = self.inner_variables | lower.variables() | upper.variables()

    def substituted(self, algebra: Algebra, replacements: Replacements) -> Terms:
        own = {
            v: value for v, value in replacements.items() if v in self.variables and value != algebra.field.generator(v)
        }
        lower, upper = (algebra.field.substitute(end, own) for end in self.ends)

        def term(value: Rational) -> Terms:
            return algebra.substitute(self.summand, {**own, self.index: value})

        return self._summer.remembered((self, frozenset(own.items())), term, self.index, lower, upper)

    def derivative(self, algebra: Algebra, variable: int) -> Terms:
        def term(value: Rational) -> Terms:
            return algebra.derivative(algebra.substitute(self.summand, {self.index: value}), variable)

        return self._summer.remembered((self, variable), term, self.index, *self.ends)

    def formula(self, algebra: Algebra) -> Formula:
        bounds = (written_end(RationalWriter(algebra.field), end) for end in self.ends)
        return Formula(SUM, (written(algebra, self.summand), symbol(algebra.field.names[self.index]), *bounds))


def has_sum(monomial: Monomial) -> bool:
    return any(isinstance(atom, SumAtom) for atom, _ in monomial)


class StretchSummer:
    """
    The sums of one algebra, whose first ``depth`` variables are indices, the innermost first.

    ``generators`` are the operators that will be applied to the sums.
    """

    def __init__(self, algebra: Algebra, depth: int, generators: Sequence[Generator]) -> None:
        self.algebra = algebra
        self._generators = [*(Shift(algebra.field, index) for index in range(depth)), *generators]
        self.identities: list[Identity] = []
        # Whether an irreducible sum runs as far as its terms are not zero, even to an end that is not an integer.
        self.has_natural_ends = False
        self._routes: dict[Hashable, Route] = {}
        self._results: dict[Hashable, list[tuple[Recording, Terms]]] = {}

    @property
    def _region(self) -> SumRegion:
        assert isinstance(self.algebra.region, SumRegion)
        return self.algebra.region

    def remembered(self, key: Hashable, term: Term, index: int, lower: End, upper: End) -> Terms:
        """As ``sum``, for a sum that ``key`` identifies."""
        known = self._results.setdefault(key, [])
        for recording, result in known:
            if recording.replays_in(self._region):
                return result
        recording = Recording(self._region)
        with self.algebra.within(recording):
            known.append((recording, self.sum(term, index, lower, upper)))
        return known[-1][1]

    def sum(self, term: Term, index: int, lower: End, upper: End) -> Terms:
        """The sum from ``lower`` to ``upper`` in the current region. An empty range gives 0."""
        lower, upper = _form(lower), _form(upper)
        if not (lower.denominator.is_one() and upper.denominator.is_one()):
            try:
                return self._sum(term, index, lower, upper, is_natural=True)
            except LimitError:
                raise
            except NotNaturalError as error:
                self._region.floor((lower, upper)[error.end])  # on its residue classes, the other end may be natural
            except (FactorError, RedctError, ZeroDivisionError, ObstructedError):
                pass  # such a finding proves nothing, since the normal form does not relate 1/gamma to gamma
            lower, upper = self._region.floor(lower), self._region.floor(upper)
        return self._sum(term, index, lower, upper, is_natural=False)

    def _sum(self, term: Term, index: int, lower: Rational, upper: Rational, is_natural: bool) -> Terms:
        region, width = self._region, (upper - lower + 1).numerator
        if width.is_constant():
            if is_natural:
                raise NotNaturalError(LOWER)
            return self._one_by_one(term, lower, constant(width), 1)
        if region.trend(width) < 0:
            region.require(-width)
            return {}
        cell = (
            NaturalCell(region, index, lower, upper)
            if is_natural
            else Cell(region, index, lower.numerator, upper.numerator)
        )
        try:
            with self.algebra.within(cell):
                summand = term(self.algebra.field.generator(index))
                if isinstance(cell, NaturalCell):
                    cell.require_fading(summand)
                antidifference, remainders = self._reduced(summand, index)
        except SplitError as split:
            if split.cell is not cell:
                raise
            line = self._line(split.form, index)
            self._require(line - lower + 1, upper - line)
            return total([self.sum(term, index, lower, line), self.sum(term, index, line + 1, upper)])
        except ResidueError as residue:
            if residue.variable != index:
                raise
            return total(
                self._residue_class(term, index, lower, upper, residue.modulus, r) for r in range(residue.modulus)
            )
        if isinstance(cell, NaturalCell):
            cell.extend(summand, antidifference, [key for _, key in remainders])
            (first, last), natural = cell.regular_range(), cell.natural
        else:
            first, last, natural = lower + cell.margins[0], upper - cell.margins[1], []
        self._require(last - first + 1 - len(natural) * bool(antidifference))
        if antidifference:
            since, until = (
                end.numerator if end.denominator.is_one() else end for end in (first, last - int(UPPER in natural))
            )
            self.identities.append(Identity(index, since, until, summand, antidifference, remainders))
        parts = [self._one_by_one(term, lower, cell.margins[0], 1), self._one_by_one(term, upper, cell.margins[1], -1)]
        values = (
            {} if end in natural else self.algebra.substitute(antidifference, {index: value})
            for end, value in ((UPPER, last + 1), (LOWER, first))
        )
        parts.append(difference(*values))
        for factor, key in remainders:
            bounds = [first, last]
            for end in natural:
                assert isinstance(cell, NaturalCell)
                bounds[end] = cell.bound(end, cell.reach(key, end))
            parts.append(self.algebra.multiply(factor, self._atom(key, index, *bounds)))
        return total(parts)

    def _line(self, form: Polynomial, index: int) -> Rational:
        """The last index before a form changes its sign."""
        step = slope(form, index)
        root = self.algebra.field.generator(index) - Rational(form) / step
        if self.has_natural_ends and not floor_form(root).denominator.is_one():
            return floor_form(root - Fraction(step > 0, abs(step)))
        return self._region.floor(root)

    def _require(self, *forms: Rational) -> None:
        for form in forms:
            if not self._region.is_natural(Rational(form.numerator)):
                raise FactorError(UnsupportedError, "has a range that cannot be cut into stretches")

    def _residue_class(
        self, term: Term, index: int, lower: Rational, upper: Rational, modulus: int, residue: int
    ) -> Terms:
        first, last = ((end - residue) * Fraction(1, modulus) for end in (lower + modulus - 1, upper))
        if not self.has_natural_ends:
            first, last = self._region.floor(first), self._region.floor(last)
        return self.sum(lambda value: term(value * modulus + residue), index, first, last)

    def _one_by_one(self, term: Term, start: Rational, count: int, step: int) -> Terms:
        """The sum of ``count`` terms from ``start`` on. The farthest come first, since a pole is what widens a margin."""
        parts: list[Terms] = []
        for j in reversed(range(count)):
            checkpoint()
            parts.append(term(start + step * j))
            if len(parts) == 64:
                limits.check("terms", count, "the number of terms to add one by one")
                parts = [total(parts)]
        return total(parts)

    def _reduced(self, summand: Terms, index: int) -> tuple[Terms, list[tuple[Terms, Terms]]]:
        """``(G, pairs)`` with ``summand = G(k + 1) - G(k) + sum(factor*key)`` in the cell, each factor free of ``k``."""
        algebra, one = self.algebra, self.algebra.field.one
        by_factor: dict[Monomial, Terms] = {}
        for monomial, c in summand.items():
            inside, outside = algebra.split(monomial, index)
            for factor, weight in outside.items():
                by_factor[factor] = total([by_factor.get(factor, {}), {inside: c * weight}])
        antidifferences, remainders = [], []
        for factor, terms in by_factor.items():
            for basis, shift, vector in self._blocks(terms, index):
                try:
                    antidifference, keys = self._reduced_block(index, basis, shift, vector, None)
                except ZeroDivisionError:
                    antidifference, keys = self._reduced_block(
                        index, basis, shift, vector, Restriction(algebra.field, algebra.symbols)
                    )
                antidifferences.append(algebra.multiply({factor: one}, antidifference))
                remainders += [({factor: c}, key) for c, key in keys]
        return total(antidifferences), remainders

    def _reduced_block(
        self, index: int, basis: list[Monomial], shift: Matrix, vector: Vector, restriction: Restriction | None
    ) -> tuple[Terms, list[tuple[Rational, Terms]]]:
        """Without a restriction, it raises ``ZeroDivisionError`` if a relation of the symbols makes a denominator vanish."""
        algebra, field = self.algebra, self.algebra.field
        if restriction is not None:
            shift, vector = restriction.matrix(len(basis), partial(times, matrix=shift)), restriction.restricted(vector)
        name = (index, tuple(basis), tuple(map(tuple, shift)), route_kind(field, index, shift, vector))
        if name not in self._routes:
            self._routes[name] = any_route(field, index, shift, vector)
        route = self._routes[name]
        remainder, certificate = route.reduce(vector)
        if (obstruction := find_obstruction(route, remainder.entries, self._generators[index + 1 :])) is not None:
            raise ObstructedError(obstruction)
        algebra.require_nonzero(remainder.denominator)
        antidifference = expanded(certificate, [field.zero] * len(vector))
        keys = [(c, route.element(key)) for key, c in remainder.values().items()]
        if restriction is not None:
            antidifference = restriction.extended(antidifference)
            keys = [
                (c * power, part)
                for c, key in keys
                for power, part in zip(restriction.powers, restriction.blocks(key))
                if any(part)
            ]
        region = algebra.region
        denominators = {polynomial_key(c.denominator): c.denominator for c in antidifference}.values()
        for p in map(region.without_natural_poles, denominators) if isinstance(region, NaturalCell) else denominators:
            algebra.require_nonzero(Rational(p).shifted(index).numerator)
            algebra.require_nonzero(p)
        terms = {monomial: c for monomial, c in zip(basis, antidifference) if c}
        return terms, [(c, self._defined(basis, key)) for c, key in keys]

    def _defined(self, basis: list[Monomial], vector: Vector) -> Terms:
        """An element of a module, which is relied on to have no pole in the cell."""
        for c in vector:
            self.algebra.require_nonzero(c.denominator)
        return {monomial: c for monomial, c in zip(basis, vector) if c}

    def _blocks(self, terms: Terms, index: int) -> Iterator[tuple[list[Monomial], Matrix, Vector]]:
        """The parts of an expression in the modules that its shifts do not mix, each with its basis and shift matrix."""
        algebra = self.algebra
        images = closure(algebra, terms, [partial(algebra.shift, variable=index)])
        block_of = {monomial: {monomial} for monomial in images}
        for monomial, (image,) in images.items():
            merged = block_of[monomial].union(*(block_of[other] for other in image))
            block_of.update(dict.fromkeys(merged, merged))
        for block in {id(block): block for block in block_of.values()}.values():
            basis = sorted(block, key=monomial_order)
            yield basis, matrix(algebra, images, basis, 0), coordinates(algebra, terms, basis)

    def _atom(self, summand: Terms, index: int, first: Rational, last: Rational) -> Terms:
        """A sum through the first one met of the same summand between parallel bounds."""

        def term(value: Rational) -> Terms:
            return self.algebra.substitute(summand, {index: value})

        def make() -> SumAtom:
            lower, upper = (self._farthest(summand, term, index, *pair) for pair in ((first, -1), (last, 1)))
            return SumAtom(self, summand, index, lower, upper)

        def signed(start: Rational, stop: Rational) -> Terms:
            count = constant((stop - start).numerator)
            return scaled(self._one_by_one(term, start if count > 0 else stop, abs(count), 1), 1 if count > 0 else -1)

        directions = (end - constant(end.numerator) if end.denominator.is_one() else end for end in (first, last))
        atom = self.algebra.atom((index, frozenset(summand.items()), *directions), make)
        own_first, own_last = atom.ends
        self._require(own_last - own_first + 1, last - own_first + 1, own_last - first + 1)
        return total([self.algebra.single(atom), signed(first, own_first), signed(own_last + 1, last + 1)])

    def _farthest(self, summand: Terms, term: Term, index: int, end: Rational, step: int) -> Rational:
        """
        An end moved out to the last term that is not zero, if that is near.

        A sum that leaves out such terms has them in its relations, where they enlarge the module of the next sum.
        """
        if not (self.has_natural_ends and end.denominator.is_one()):
            return end
        distances = []
        for atom, exponent in (pair for monomial in summand for pair in monomial):
            if exponent < 0 and isinstance(atom, Gamma) and self._region.is_integer(atom.argument):
                fall = -step * slope(atom.argument.numerator, index)
                value = self.algebra.field.substitute(atom.argument, {index: end}).as_integer() if fall > 0 else None
                if value is not None:
                    distances.append((value - 1) // fall)
        if not distances or min(distances) > _FARTHEST_EXTENSION:
            return end
        for _ in range(min(distances)):
            try:
                value_there = term(end + step)
            except LimitError:
                raise
            except (FactorError, RedctError, ZeroDivisionError):
                break
            if any(isinstance(atom, Singular) for monomial in value_there for atom, _ in monomial):
                break
            end += step
        return end
