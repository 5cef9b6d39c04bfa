"""The arithmetic of expressions in normal form."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from operator import attrgetter
from typing import Any, TypeVar

from ..arithmetic.polynomials import Polynomial
from ..arithmetic.q_powers import power_name
from ..arithmetic.rational import Field, Rational
from ..errors import InputError, NotDFiniteError
from ..formulas.formula import POWER, SYMBOL, Formula
from ..runtime.budget import checkpoint, limits
from .regions import Region
from .related_constants import refuse_related_constants
from .symbols import MissingSymbolsError, Symbol, reduced_by_relations, simplified
from .terms import (
    Atom,
    FactorError,
    Monomial,
    Replacements,
    Terms,
    check_expansion,
    monomial_variables,
    scalar,
    scaled,
    total,
)

AtomType = TypeVar("AtomType", bound=Atom)
_NUMBER = attrgetter("number")


def _times(c: Rational, d: Rational) -> Rational:
    check_expansion(c.numerator, d.numerator)
    check_expansion(c.denominator, d.denominator)
    return c * d


def _variable_name(formula: Formula, shifted: Collection[str]) -> str:
    head, args = formula
    is_q_power = head == POWER and args[1].head == SYMBOL and args[1].args[0] in shifted
    return power_name(*map(str, args)) if is_q_power else str(formula)


class Algebra:
    """
    The expressions in some variables, of which some are shifted and some differentiated.

    The field has those variables, and then one for each of ``symbol_formulas``, named by its text.
    Whoever builds the algebra defines these in ``symbols``. Each operation is an identity in ``region``.
    """

    def __init__(
        self,
        names: Sequence[str],
        shifted: Collection[str],
        differentiated: Collection[str],
        symbol_formulas: Sequence[Formula],
    ) -> None:
        self.names, self.symbol_formulas = tuple(names), list(symbol_formulas)
        if clash := set(names) & set(map(str, symbol_formulas)):
            raise InputError(f"{min(clash)} is both a variable and a constant that is needed here; rename the variable")
        self.field = Field([*names, *(_variable_name(formula, shifted) for formula in symbol_formulas)])
        # Whether the field may gain the powers of a base. Only who knows that they move may allow it.
        self.takes_q = False
        self.shifted = frozenset(map(self.field.position, shifted))
        self.differentiated = frozenset(map(self.field.position, differentiated))
        # The variables that an operator multiplies by the base.
        self.dilated: frozenset[int] = frozenset()
        # The shifted variables that are integers beside a base. A sum with bounds may leave some generic.
        self.shifted_integers = self.shifted
        self.region = Region(frozenset())
        # The indices of sums, which unlike the parameters may well be negative.
        self.indices: frozenset[int] = frozenset()
        self.symbols: list[Symbol] = []
        self.one: Terms = {(): self.field.one}
        # Atoms that have become symbols.
        self.constants: dict[Atom, Rational] = {}
        # The first argument of gamma met in each class modulo the integers, and the gammas and powers worked out so far.
        self.gamma_classes: dict[Rational, Rational] = {}
        self.gammas: dict[Rational, Terms] = {}
        self.powers: dict[Hashable, Terms] = {}
        # How the writer splits each monomial into factorials.
        self.factorials: dict[Monomial, Any] = {}
        self._atoms: dict[Hashable, Any] = {}
        self._products: dict[tuple[Monomial, Monomial], Terms] = {}

    def atom(self, key: Hashable, make: Callable[[], AtomType]) -> AtomType:
        if key not in self._atoms:
            atom = make()
            atom.number = len(self._atoms)
            self._atoms[key] = atom
        return self._atoms[key]

    def forget_normal_forms(self) -> None:
        """Drop what a new symbol outdates."""
        self.gammas.clear()
        self.powers.clear()
        self._products.clear()

    @contextmanager
    def within(self, region: Region) -> Iterator[None]:
        outer, self.region = self.region, region
        try:
            yield
        finally:
            self.region = outer

    def single(self, atom: Atom) -> Terms:
        return {(): self.constants[atom]} if atom in self.constants else {((atom, 1),): self.field.one}

    def moving(self) -> frozenset[int]:
        """The variables that a derivation changes, symbols included."""
        return self.differentiated | {symbol for symbol, _ in self.field.rates}

    def is_inert(self, variables: frozenset[int]) -> bool:
        return not variables & (self.shifted | self.dilated | self.moving())

    def multiply(self, left: Terms, right: Terms) -> Terms:
        if len(left) == 1 == len(right):
            ((m, c),), ((n, d),) = left.items(), right.items()
            return scaled(self._monomial_product(m, n), _times(c, d)) if m and n else {m or n: _times(c, d)}
        limits.check("terms", len(left) * len(right), "the number of terms in a product")
        return total(
            scaled(self._monomial_product(m, n), _times(c, d)) for m, c in left.items() for n, d in right.items()
        )

    def product(self, factors: Iterable[Terms]) -> Terms:
        result, listed = self.one, list(factors)
        if len(listed) > 16:  # halving keeps the cost of a long product near linear
            return self.multiply(self.product(listed[: len(listed) // 2]), self.product(listed[len(listed) // 2 :]))
        for factor in listed:
            result = factor if result is self.one else self.multiply(result, factor)
        return result

    def _monomial_product(self, left: Monomial, right: Monomial) -> Terms:
        if not left or not right:
            return {left or right: self.field.one}
        if (left, right) not in self._products:
            self._products[left, right] = self.from_factors([*left, *right])
        return self._products[left, right]

    def from_factors(self, factors: Iterable[tuple[Atom, int]]) -> Terms:
        """The product of powers of atoms."""
        exponents: dict[Atom, int] = {}
        groups: dict[Hashable, list[tuple[Atom, int]]] = {}
        for atom, exponent in factors:
            if atom.group is None:
                exponents[atom] = exponents.get(atom, 0) + exponent
            else:
                groups.setdefault(atom.group, []).append((atom, exponent))
        merged = []
        for group in groups.values():
            if len(group) == 1 and group[0][1] == 1:
                exponents[group[0][0]] = 1
            else:
                merged.append(group[0][0].merged(self, group))
        monomial = tuple([(atom, exponents[atom]) for atom in sorted(exponents, key=_NUMBER) if exponents[atom]])
        return self.product([{monomial: self.field.one}, *merged]) if merged else {monomial: self.field.one}

    def power(self, terms: Terms, exponent: int) -> Terms:
        """An integer power. A negative one of zero raises ``ZeroDivisionError``."""
        if exponent == 1:
            return terms
        if any(terms):
            limits.check("degree", abs(exponent), "an exponent")
        if exponent < 0 and len(terms) != 1:
            terms = scalar(self.as_rational(terms, "divides by a sum that is not a rational function"))
        if not terms:
            return scalar(self.field.zero**exponent)
        if any(not atom.is_hypergeometric and not self.is_inert(atom.variables) for m in terms for atom, _ in m):
            limits.check("rank", exponent + 1, "the dimension of the module of a power")
        if len(terms) > 1:
            result = self.one
            for _ in range(exponent):
                checkpoint()
                result = self.multiply(result, terms)
                varying = sum(not any(self.is_inert(atom.variables) for atom, _ in monomial) for monomial in result)
                limits.check("rank", varying, "the dimension of the module of a power")
                limits.check("rank", len(result) // 8, "an eighth of the number of terms in a power")
            return result
        ((monomial, c),) = terms.items()
        if exponent < 0:
            if not all(atom.is_hypergeometric or e < 0 or self.is_inert(atom.variables) for atom, e in monomial):
                raise FactorError(NotDFiniteError, "divides by a function whose reciprocal is not D-finite")
            self.require_nonzero(c.numerator)
        return scaled(self.from_factors((atom, e * exponent) for atom, e in monomial), c**exponent)

    def require_nonzero(self, p: Polynomial) -> None:
        """Rely on ``p`` having no zero in the region. Raises ``ZeroDivisionError`` if it is zero everywhere."""
        if self.symbols:
            p = reduced_by_relations(p, self.symbols).numerator
        if not p:
            raise ZeroDivisionError
        if not p.is_constant():
            self.require_unrelated_constants(p)
            self.region.require_nonzero(p)

    def require_unrelated_constants(self, p: Polynomial) -> None:
        """Rely on ``p`` having the integer zeros that it has with its constants as variables."""
        if self.symbols and self.region.decides_signs:
            reduced = reduced_by_relations(p, self.symbols).numerator
            refuse_related_constants(reduced, self.names, self.symbols, self.region.integers)

    def evaluate(self, f: Rational, images: Sequence[Rational]) -> Rational:
        """A rational function of any field at elements of this one, which must not be a pole."""
        numerator = self.field.evaluate(f.numerator, images)
        if f.denominator.is_one():
            return numerator
        denominator = self.field.evaluate(f.denominator, images)
        self.require_nonzero(denominator.numerator)
        return numerator / denominator

    def substitute(self, terms: Terms, replacements: Replacements) -> Terms:
        """An expression with values for some variables, in normal form in the current region."""
        images, atoms, changing = self.field.images(replacements), {}, self.shifted | self.dilated
        for atom in dict.fromkeys(atom for monomial in terms for atom, _ in monomial):
            atoms[atom] = atom.substituted(self, replacements) if atom.variables & changing else self.single(atom)
        return total(scaled(self._power_product(m, atoms), self.evaluate(c, images)) for m, c in terms.items())

    def _power_product(self, monomial: Monomial, values: Mapping[Atom, Terms]) -> Terms:
        """A monomial at values of its atoms. A shift mostly gives each atom a factor, and leaves the monomial as it is."""
        kept, others, factor = [], [], self.field.one
        for atom, e in monomial:
            value = values[atom]
            if atom.is_hypergeometric and len(value) == 1 and (c := value.get(((atom, 1),))) is not None:
                if e < 0:
                    self.require_nonzero(c.numerator)
                kept.append((atom, e))
                factor = _times(factor, c**e)
            else:
                others.append(self.power(value, e))
        return self.product([{tuple(kept): factor}, *others] if kept else others)

    def with_atoms(self, terms: Terms, values: Mapping[Atom, Terms]) -> Terms:
        """An expression with values for some of its atoms."""

        def factor(atom: Atom, e: int) -> Terms:
            return self.power(values[atom], e) if atom in values and e > 0 else {((atom, e),): self.field.one}

        return total(scaled(self.product(factor(*pair) for pair in monomial), c) for monomial, c in terms.items())

    def shift(self, terms: Terms, variable: int, step: int = 1) -> Terms:
        return self.substitute(terms, {variable: self.field.generator(variable) + step})

    def derivative(self, terms: Terms, variable: int) -> Terms:
        parts = []
        for monomial, c in terms.items():
            parts.append(scaled({monomial: self.field.one}, self.field.derivative(c, variable)))
            for i, (atom, e) in enumerate(monomial):
                if atom.variables & self.moving():
                    others = self.from_factors(
                        [*monomial[:i], *([(atom, e - 1)] if e != 1 else []), *monomial[i + 1 :]]
                    )
                    parts.append(scaled(self.multiply(others, atom.derivative(self, variable)), c * e))
        return total(parts)

    def split(self, monomial: Monomial, variable: int) -> tuple[Monomial, Terms]:
        """The part of a monomial that depends on a variable, and the rest."""
        inside, outside = [], []
        for atom, e in monomial:
            parts = atom.split(self, variable) if variable in atom.variables else (self.one, self.single(atom))
            with_variable, without = parts or (self.single(atom), self.one)
            inside.append(self.power(with_variable, e))
            outside.append(self.power(without, e))
        ((dependent, c),) = self.product(inside).items()
        return dependent, scaled(self.product(outside), c)

    def as_rational(self, terms: Terms, complaint: str) -> Rational:
        """An expression as an element of the field, which gains symbols if need be."""
        for monomial in terms:
            if monomial and monomial_variables(monomial) & self.shifted:
                raise FactorError(NotDFiniteError, complaint)
        for monomial in terms:
            for atom, _ in monomial:
                raise MissingSymbolsError(atom.symbols_needed(self))
        return terms.get((), self.field.zero)

    def simplified(self, terms: Terms) -> Terms:
        """An expression with its coefficients reduced by the relations of the symbols."""
        return {monomial: value for monomial, c in terms.items() if (value := simplified(c, self.symbols))}
