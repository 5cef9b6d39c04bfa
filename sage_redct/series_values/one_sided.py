"""The value of a convergent series that starts at one index and runs upwards."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from itertools import chain

from ..arithmetic.polynomials import degree
from ..arithmetic.rational import Rational
from ..formulas.formula import SUM, Formula, add, multiply, number, replaced, subformulas, symbol
from ..runtime.budget import checkpoint, limits
from .by_definition import defining_sum, is_by_definition
from .exact.atoms import INDEX, NoValueError, has_index
from .exact.reading import added
from .exact.writer import written
from .generating.recurrent_terms import by_recurrence, closed_term, sequence_problem, without_powers
from .generating.special_terms import has_known_radius, special_sum
from .harmonic.hypergeometric_terms import without_harmonic_number
from .harmonic.sums import HarmonicSums, by_parts
from .hypergeometric.matching import exponent_of
from .hypergeometric.sums import as_pfq, by_families, sections
from .rational.logarithmic_terms import is_logarithmic, logarithmic_sum
from .rational.poles import factors_in_index
from .rational.rational_terms import rational_sum
from .real_values import has_conjugate_ratios, is_real
from .region import Region
from .term_reader import PeriodError, TermReader, TooEarlyError
from .terms import PARTIAL, Shape, TermAlgebra, Terms

_MOST_READINGS = 40


class OneSided:
    """
    Sums series into one field. What their values ask of the symbols collects in ``region``.

    Unless a series ``is_convergent``, it is summed only by a method that finds where it is.
    """

    def __init__(self, region: Region, is_convergent: bool) -> None:
        self.is_convergent = is_convergent
        self.atoms, self.region, self.algebra = region.atoms, region, TermAlgebra(region.atoms)
        self._read: list[Terms] = []
        self._is_explicit = True

    def value(self, summand: Formula, index: str, start: Rational) -> Rational:
        try:
            return self._explicit(summand, index, start)
        except NoValueError:
            self._is_explicit = False
            return self._recurrent(summand, index, start)

    def is_real(self) -> bool:
        """Whether all that was summed is proved to be real."""
        return self._is_explicit and all(is_real(self.algebra, terms) for terms in self._read)

    def _explicit(self, summand: Formula, index: str, start: Rational) -> Rational:
        atoms, total = self.atoms, self.atoms.zero
        for _ in range(_MOST_READINGS):
            reader = TermReader(self.algebra, index, start, self.region)
            try:
                terms = reader.terms(summand)
            except TooEarlyError as early:
                total, start = total + added(atoms, summand, index, start, early.steps, {}), start + early.steps
            except PeriodError as error:  # the terms are taken in groups, which may converge where they do not
                if not self.is_convergent:
                    raise NoValueError from None
                limits.check("rank", error.period, "the period of the terms")
                first = add(multiply(number(error.period), symbol(index)), written(atoms, start))
                summand = add(*(replaced(summand, {index: add(first, number(r))}) for r in range(error.period)))
                start = atoms.zero
            else:
                if not self.is_convergent:
                    self._make_convergent(terms)
                self._read += [terms, self.algebra.rational(total)]
                total += self._of_terms(terms)
                self.region.sufficient = []
                for form in reader.positive:
                    self.region.require_positive(form)
                return atoms.reduced(total)
        raise NoValueError

    def _make_convergent(self, terms: Terms) -> None:
        """Each part is kept inside its disc. The table does that for its own."""
        others = [shape for shape in terms if not has_known_radius(shape)]
        for shape in others:
            # Several discs might have no point in common.
            has_room = len(others) < len(terms) or (len(terms) == 1 and not self.atoms.is_constant(shape.modulus))
            if shape.factors or shape.excess() > 0 or not (shape.excess() or has_room):
                raise NoValueError
            if not shape.excess():
                self.region.confine(shape.ratio(self.atoms), self.atoms.one)

    def _of_terms(self, terms: Terms) -> Rational:
        atoms, total, harmonic = self.atoms, self.atoms.zero, None
        atoms.conjugates = has_conjugate_ratios(atoms, terms)
        for shape, f in terms.items():
            checkpoint("summing a series")
            heads = {factor.head for factor in shape.factors}
            if not heads:
                total += self._hypergeometric(shape, f, is_alone=len(terms) == 1)
            elif heads == {PARTIAL} and shape.rising:
                value, rest = without_harmonic_number(atoms, shape, f)
                total += value + (rest and self._hypergeometric(shape._replace(factors=()), rest))
            elif heads == {PARTIAL} and (differences := by_parts(atoms, shape, f)) is not None:
                total += self._hypergeometric(*differences)
            elif heads == {PARTIAL}:
                harmonic = harmonic or HarmonicSums(atoms, self.region)
                harmonic.add(shape, f)
            elif is_logarithmic(atoms, shape, f):
                total += f * logarithmic_sum(atoms, shape)
            elif is_by_definition(shape):
                total += defining_sum(atoms, shape, f)
            else:
                total += special_sum(self.algebra, self.region, shape, f)
        return total if harmonic is None else total + harmonic.value()

    def _hypergeometric(self, shape: Shape, f: Rational, is_alone: bool = False) -> Rational:
        atoms = self.atoms
        z = shape.ratio(atoms)
        exponent = exponent_of(atoms, shape, f).as_fraction()
        may_diverge = z == 1 and not shape.excess() and not is_alone and (exponent is None or exponent >= -1)
        if may_diverge and shape.rising and exponent is not None and exponent.denominator == 1:
            raise NoValueError
        ways: Iterable[list[tuple[Shape, Rational]]] = [[(shape, f)]]
        if shape.rising and not may_diverge:
            # A long list of parameters has many members of families to try, which seldom help.
            is_long = sum(abs(e) for _, e in shape.rising) > 4
            options = (sections(self.algebra, shape, f), ways)
            ways = chain(*(options if is_long else reversed(options)))
        for parts in ways:
            with suppress(NoValueError, ZeroDivisionError):
                value = sum((self._in_families(*part) for part in parts), atoms.zero)
                if not (
                    shape.rising and atoms.is_constant(value) and atoms.parts(value)[1] and not atoms.parts(z * f)[1]
                ):
                    return value
        if may_diverge:
            raise NoValueError
        self._keep_from_poles(shape, f)
        return as_pfq(atoms, shape, f)

    def _in_families(self, shape: Shape, f: Rational) -> Rational:
        if shape.rising:
            return by_families(self.algebra, shape, f)
        try:
            if any(degree(p, INDEX) > 2 for p, _ in factors_in_index(f.denominator)):
                with suppress(NoValueError):  # to telescope is better than to name roots
                    return by_families(self.algebra, shape, f)
            return rational_sum(self.atoms, self.region, shape, f)
        except NoValueError:  # the poles that have no value may telescope
            return by_families(self.algebra, shape, f)

    def _keep_from_poles(self, shape: Shape, f: Rational) -> None:
        """Where a lower parameter is a pole, Sage misses what a zero in front or an upper parameter leaves of it."""
        atoms = self.atoms
        vanishing = [v for v in f.variables() if atoms.atoms[v].head in ("gamma", "binomial")]
        names = set().union(*(atoms.symbols_in(atoms.field.generator(v)) for v in vanishing))
        for a, e in shape.rising:
            if e < 0 and (atoms.symbols_in(a) & names or a in self.algebra.tied):
                self.region.require_positive(a)

    def _recurrent(self, summand: Formula, index: str, start: Rational) -> Rational:
        """By the recurrence of the terms, if they hold a finite sum."""
        atoms, first = self.atoms, start.as_integer()
        powers, rest = without_powers(summand, index)
        if first is None or all(node.head != SUM for node in subformulas(rest)):
            raise NoValueError
        total, first = added(atoms, summand, index, start, max(-first, 0), {}), max(first, 0)
        problem = sequence_problem(rest, index, self.region.integers)
        if (closed := closed_term(problem)) is not None:
            formula, begin = closed[0], max(closed[1], first)
            with suppress(NoValueError):
                tail = self._explicit(multiply(powers, formula), index, atoms(begin))
                return total + added(atoms, summand, index, atoms(first), begin - first, {}) + tail
        try:
            ((shape, scale),) = TermReader(self.algebra, index, atoms(first), self.region).terms(powers).items()
        except (TooEarlyError, PeriodError, ValueError):
            raise NoValueError from None
        if has_index(scale) or shape.rising or shape.factors:
            raise NoValueError
        return total + scale * by_recurrence(atoms, self.region, problem, first, shape.ratio(atoms))
