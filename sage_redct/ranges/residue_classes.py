"""The equations of a formula with sums, found from its normal forms on the residue classes of its integer parameters."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import product
from typing import NamedTuple, TypeVar

from ..arithmetic.linear.matrices import Vector
from ..arithmetic.linear.rows import Row
from ..arithmetic.polynomials import Polynomial, shifted
from ..arithmetic.rational import Rational
from ..errors import UndefinedSumError, UnsupportedError
from ..formulas.formula import (
    MINUS_ONE,
    ONE,
    ZERO,
    Formula,
    add,
    brief,
    call,
    multiply,
    negative,
    number,
    power,
    replaced,
    subformulas,
    symbol,
)
from ..modules.kinds import Shift
from ..modules.monomials import Exponents, raised
from ..modules.ore_polynomials import OrePolynomial, OreRing, leading_monomial
from ..modules.relations import RelationSearch
from ..normal_form.closure import applied
from ..normal_form.lookup import with_hidden_arguments
from ..normal_form.symbols import DegenerateConstantsError, degenerate_constants, keep_nonzero, simplified
from ..normal_form.terms import Monomial, Terms, combination, difference
from ..normal_form.writer import literal
from ..runtime.budget import limits
from ..summands.restriction import Restriction
from .exact_values import cancels
from .signs.cells import ResidueError, slope
from .sum_reader import SumReader
from .writing.presentation import presented
from .writing.q_classes import Parts, parts_over_powers

Result = TypeVar("Result")
Residues = tuple[int, ...]
# A normal form for each class, in which the variable n stands for the m of ``n = modulus*m + residue``.
Pieces = dict[Residues, Terms]


class Conditions(NamedTuple):
    """Polynomials in the integer parameters: a statement holds where the first are at least 0 and the second are not 0."""

    inequalities: list[Polynomial]
    exceptions: list[Polynomial]


class Classes:
    """Formulas on the residue classes of a reader's integers, with one region that collects all conditions."""

    def __init__(self, reader: SumReader, generators: Sequence[str], moduli: dict[int, int]) -> None:
        self.reader, self.algebra, self.field = reader, reader.algebra, reader.algebra.field
        self.ring, self.region = OreRing(self.field, generators), reader.new_region()
        self._far_modulus = moduli.get(reader.far, 1)
        self.moduli = [moduli.get(variable, 1) for variable in reader.integers]
        self.residues: list[Residues] = list(product(*map(range, self.moduli)))
        self._images: dict[tuple[int, Monomial], Terms] = {}

    def _to_class(self, residues: Residues) -> dict[int, Rational]:
        return {v: self.field.generator(v) * q + r for v, q, r in zip(self.reader.integers, self.moduli, residues)}

    def _from_class(self, residues: Residues) -> dict[int, Rational]:
        return {
            v: (self.field.generator(v) - r) / q
            for v, q, r in zip(self.reader.integers, self.moduli, residues)
            if q > 1
        }

    def _in_users_variables(self, f: Rational, residues: Residues) -> Parts:
        if self.field.q:
            return parts_over_powers(self.field, f, zip(self.reader.integers, self.moduli, residues))
        return {(): self.field.substitute(f, back) if (back := self._from_class(residues)) else f}

    def read(self, formula: Formula) -> Pieces:
        reader, pieces = self.reader, {}
        for residues in self.residues:
            # A limit that exists can be taken along the multiples of any number.
            values = {**self._to_class(residues), reader.far: self.field.generator(reader.far) * self._far_modulus}
            reader.shown = self._from_class(residues)
            environment = {**reader.variables, **{self.field.names[v]: value for v, value in values.items()}}
            pieces[residues] = self.algebra.simplified(reader.read(formula, environment))
        return pieces

    def act(self, position: int, pieces: Pieces) -> Pieces:
        generator = self.ring.generators[position]
        if not isinstance(generator, Shift) or generator.variable not in self.reader.integers:
            return {residues: applied(self.algebra, generator, terms) for residues, terms in pieces.items()}
        i = self.reader.integers.index(generator.variable)
        return {
            r: pieces[raised(r, i)]
            if r[i] + 1 < self.moduli[i]
            else self._shifted(pieces[raised(r, i, -r[i])], generator.variable)
            for r in self.residues
        }

    def _shifted(self, terms: Terms, variable: int) -> Terms:
        """The shift of an integer. The coefficients keep their values, since ``conditions`` moves those on their poles."""
        pairs, one = [], self.field.one
        for monomial, c in terms.items():
            if (variable, monomial) not in self._images:
                self._images[variable, monomial] = self.algebra.shift({monomial: one}, variable)
            pairs.append((c.shifted(variable), self._images[variable, monomial]))
        return combination(pairs)

    def applied(self, operator: OrePolynomial, pieces: Pieces) -> Pieces:
        values = {self.ring.unit: pieces}

        def value(monomial: Exponents) -> Pieces:
            if monomial not in values:
                position = next(i for i, e in enumerate(monomial) if e)
                values[monomial] = self.act(position, value(raised(monomial, position, -1)))
            return values[monomial]

        return self._combined(operator, value)

    def _combined(self, operator: OrePolynomial, value: Callable[[Exponents], Pieces]) -> Pieces:
        return {
            r: self.algebra.simplified(
                combination([(self.field.substitute(c, self._to_class(r)), value(m)[r]) for m, c in operator.items()])
            )
            for r in self.residues
        }

    def equations(self, pieces: Pieces, must_cancel: Callable[[Monomial], bool]) -> list[tuple[OrePolynomial, Pieces]]:
        """A Gröbner basis of the operators that remove some monomials, each with what it leaves."""
        try:
            return list(self._equations(pieces, must_cancel, lambda c: [c]))
        except DegenerateConstantsError:
            return list(self._equations(pieces, must_cancel, Restriction(self.field, self.algebra.symbols).components))

    def _equations(
        self, pieces: Pieces, must_cancel: Callable[[Monomial], bool], components: Callable[[Rational], Vector]
    ) -> Iterator[tuple[OrePolynomial, Pieces]]:
        def coordinates(value: Pieces) -> Row:
            entries = {
                (residues, monomial, j, root): own
                for residues, terms in value.items()
                for monomial, c in self.algebra.simplified(terms).items()
                if must_cancel(monomial)
                for j, part in enumerate(components(c))
                for root, own in self._in_users_variables(part, residues).items()
            }
            return Row.of(entries, self.field.one.numerator)

        def left_over(value: Pieces) -> Pieces:
            return {r: {m: c for m, c in terms.items() if not must_cancel(m)} for r, terms in value.items()}

        search = RelationSearch(self.ring.names, pieces, self.act, coordinates)
        for operator in search:
            if symbols := self.algebra.symbols:
                lead, scale = leading_monomial(operator), self.reader.writer.normalising_factor(operator)
                operator = {m: value for m, c in operator.items() if (value := simplified(c * scale, symbols))}
                if lead not in operator or not keep_nonzero(self.field, symbols, [operator[lead].numerator]):
                    raise degenerate_constants(symbols)
            yield operator, self._combined(operator, lambda m: left_over(search.values[m]))

    def conditions(self, operators: Sequence[OrePolynomial]) -> Conditions:
        """Where all that was done holds, at every point that the operators reach, in the user's variables."""
        reach = dict.fromkeys(self.reader.integers, 0)
        for position, generator in enumerate(self.ring.generators):
            if isinstance(generator, Shift) and generator.variable in reach:
                order = max((monomial[position] for operator in operators for monomial in operator), default=0)
                reach[generator.variable] = -(-order // self.moduli[self.reader.integers.index(generator.variable)])
        inequalities = [
            p + sum(min(slope(p, v), 0) * steps for v, steps in reach.items()) for p in self.region.inequalities
        ]
        exceptions = self.region.exceptions
        for variable, steps in reach.items():
            exceptions = [shifted(p, variable, step) for p in exceptions for step in range(steps + 1)]
        found, result = Conditions(inequalities, exceptions), self.reader.new_region()
        for residues in self.residues:
            for p in found.inequalities:
                result.require(self.field.substitute(Rational(p), self._from_class(residues)).numerator)
            for p in found.exceptions:
                result.avoid(self.field.substitute(Rational(p), self._from_class(residues)).numerator)
        return Conditions(result.inequalities, result.exceptions)

    def written(self, pieces: Pieces) -> Formula:
        """One formula for all classes. Reading it back proves it, and records where it holds."""
        symbols, denominators = (
            self.algebra.symbols,
            [c.denominator for terms in pieces.values() for c in terms.values()],
        )
        if symbols and not keep_nonzero(self.field, symbols, denominators):
            raise degenerate_constants(symbols)
        for write in (partial(presented, self.reader), partial(literal, self.algebra)):
            formula = self._by_cases(pieces, write)
            if any(node.head == "derivative" for node in subformulas(formula)):
                return self._by_cases(pieces, partial(literal, self.algebra))  # which cannot be read
            with suppress(UndefinedSumError):
                read = self.read(with_hidden_arguments(formula))
                if all(cancels(self.algebra, difference(read[r], pieces[r])) for r in pieces):
                    return formula
        raise UnsupportedError(f"the right-hand side {brief(formula)} cannot be written so that it reads back the same")

    def _by_cases(self, pieces: Pieces, write: Callable[[Terms], Formula]) -> Formula:
        names = [self.field.names[v] for v in self.reader.integers]
        if (
            len(pieces) > 1
            and not self.field.q
            and all(not monomial for terms in pieces.values() for monomial in terms)
        ):
            values = {
                self.field.substitute(terms.get((), self.field.zero), self._from_class(r))
                for r, terms in pieces.items()
            }
            if len(values) == 1:
                return self.reader.writer.factored(values.pop())
        return by_cases(names, self.moduli, {r: write(terms) for r, terms in pieces.items()})


def by_cases(names: Sequence[str], moduli: Sequence[int], cases: dict[Residues, Formula]) -> Formula:
    """The formula that has each case on its class, with a variable there standing for its quotient by the modulus."""
    quotients = {name: _quotient(symbol(name), q) for name, q in zip(names, moduli) if q > 1}
    if len(set(cases.values())) == 1:
        return replaced(next(iter(cases.values())), quotients)
    return add(
        *(
            multiply(
                *(_indicator(symbol(name), q, r) for name, q, r in zip(names, moduli, residues)),
                replaced(case, quotients),
            )
            for residues, case in cases.items()
            if case != ZERO
        )
    )


def _quotient(dividend: Formula, modulus: int) -> Formula:
    return call("floor", multiply(number(Fraction(1, modulus)), dividend))


def _indicator(n: Formula, modulus: int, residue: int) -> Formula:
    """1 on a residue class, and 0 off it."""
    if modulus <= 2:
        sign = power(MINUS_ONE, n)
        return ONE if modulus == 1 else multiply(number(Fraction(1, 2)), add(ONE, negative(sign) if residue else sign))
    return add(_quotient(add(n, number(-residue)), modulus), negative(_quotient(add(n, number(-residue - 1)), modulus)))


def on_classes(
    reader: SumReader, generators: Sequence[str], formula: Formula, job: Callable[[Classes], Result]
) -> Result:
    """Run a job for a formula, again with finer classes whenever it needs them."""
    moduli: dict[int, int] = {}
    while True:
        classes = Classes(reader, generators, moduli)
        try:
            with reader.working_in(classes.region, formula):
                return job(classes)
        except ResidueError as residue:
            moduli[residue.variable] = moduli.get(residue.variable, 1) * residue.modulus
            limits.check("rank", len(classes.residues) * residue.modulus, "the number of residue classes")
        finally:
            reader.shown = {}
