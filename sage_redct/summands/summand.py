"""A summand as an element of the module that it generates, from a formula or from an ideal."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial

from ..arithmetic.linear.matrices import Matrix, Vector, unit_vector
from ..arithmetic.rational import Rational
from ..errors import InputError, NotDFiniteError, UnsupportedError
from ..formulas.formula import Formula, add, brief, free_symbols, multiply
from ..formulas.operator_reader import read_operator
from ..modules.groebner import quotient
from ..modules.kinds import DILATION_BASE
from ..modules.module import Module
from ..modules.ore_polynomials import OrePolynomial, OreRing
from ..normal_form.closure import applied, are_independent, closure, coordinates, matrix, merge_constant_multiples
from ..normal_form.lookup import with_hidden_arguments
from ..normal_form.rational_writer import RationalWriter
from ..normal_form.reader import Reader
from ..normal_form.regions import Region
from ..normal_form.symbols import Symbol, with_symbols
from ..normal_form.terms import Monomial, scaled, total
from ..normal_form.writer import separated, spellings
from .q_ideals import require_commuting, with_shift
from .submodules import generated_by

# For each element of a basis, the pairs (c, f) of which it is the sum of c*f.
WrittenBasis = list[list[tuple[Rational, Formula]]]


@dataclass
class Summand:
    """
    ``element`` generates ``module``, whose first generator shifts the index, or for an integrand differentiates.

    ``is_faithful`` says that the module is known to have all relations of the summand. ``formula`` and
    ``written_basis`` are ``None`` for an ideal.
    """

    module: Module
    element: Vector
    symbols: Sequence[Symbol]
    is_faithful: bool
    formula: Formula | None = None
    written_basis: Callable[[], WrittenBasis] | None = None

    @property
    def index(self) -> int:
        return self.module.ring.generators[0].variable

    @property
    def is_integrand(self) -> bool:
        return self.module.ring.names[0][0] == "D"

    @property
    def constants(self) -> list[Symbol]:
        """The symbols other than the powers of a base, which have no relation that the engine could miss."""
        q = self.module.field.q
        return [symbol for symbol in self.symbols if not (q and symbol.variable in q.exponents)]

    def symbols_in_use(self) -> bool:
        """Whether the module or the element holds an irrational constant."""
        rows = [self.element, *(row for matrix in self.module.matrices for row in matrix)]
        own = {symbol.variable for symbol in self.symbols}
        return bool(own) and any(c.variables() & own for row in rows for c in row)

    def separated(self, vector: Vector) -> dict[Formula, Rational]:
        """An element of the module by the coefficients of the summand's own functions."""
        if self.written_basis is None:
            raise InputError("the summand was given as an ideal, so it has no expression; use expand() for an operator")
        collected: dict[Formula, Rational] = {}
        for c, pairs in zip(vector, self.written_basis()):
            for weight, formula in pairs:
                collected[formula] = collected.get(formula, self.module.field.zero) + c * weight
        return {formula: c for formula, c in collected.items() if c}

    def written(self, vector: Vector) -> Formula:
        writer = RationalWriter(self.module.field, self.symbols)
        return add(*(multiply(writer.factored(c), formula) for formula, c in self.separated(vector).items()))


def operator_reader(generators: Sequence[str], constants: set[str], symbols: Sequence[Formula]) -> Reader:
    """A reader whose field starts with the variables of the generators, in their order."""
    own = list(dict.fromkeys(name[1:] for name in generators))
    shifted, differentiated = ([name[1:] for name in generators if name[0] == prefix] for prefix in "SD")
    dilated = [name[1:] for name in generators if name[0] == "Q"]
    constants = constants | {DILATION_BASE} if dilated else constants
    reader = Reader([*own, *sorted(constants - set(own))], shifted, differentiated, symbols)
    reader.algebra.takes_q = bool(generators) and generators[0][0] != "D"
    reader.dilate(dilated)
    return reader


def _generic_region(generators: Sequence[str]) -> Region:
    """An index of summation is an integer."""
    return Region(frozenset([0] if generators[0][0] == "S" else []))


def transcendental_coefficients(formula: Formula, generators: Sequence[str]) -> list[Formula]:
    """The coefficients of a formula's relations that are not algebraic in the differentiated variables."""

    def attempt(symbols: list[Formula]) -> list[Formula]:
        reader = operator_reader(generators, free_symbols(formula), symbols)
        reader.algebra.region = _generic_region(generators)
        reader.read(formula)
        return _transcendental(reader)

    return with_symbols(attempt)


def _transcendental(reader: Reader) -> list[Formula]:
    algebra = reader.algebra
    return [own.formula for own in algebra.symbols if own.variable in algebra.moving() and not own.relation]


def _require_d_finite_symbols(reader: Reader) -> None:
    for formula in _transcendental(reader):
        # An exponential there rules it out. Other functions need not: exp(arctan(x)) is D-finite.
        kind, verdict = (NotDFiniteError, "D-finite") if formula.head == "exp" else (UnsupportedError, "supported")
        raise kind(
            f"the summand is not {verdict}: its relations have the transcendental coefficient {brief(formula)}; "
            f"leave out the derivation, or give that coefficient a variable of its own"
        )


def summand_of_formula(formula: Formula, generators: Sequence[str]) -> Summand:
    complete = with_hidden_arguments(formula)

    def attempt(symbols: list[Formula]) -> Summand:
        reader = operator_reader(generators, free_symbols(complete), symbols)
        algebra = reader.algebra
        algebra.region = Region(algebra.shifted) if algebra.field.q else _generic_region(generators)
        terms, ring = algebra.simplified(reader.read(complete)), OreRing(algebra.field, generators)
        with reader.blaming(formula):
            images = closure(algebra, terms, [partial(applied, algebra, generator) for generator in ring.generators])
        basis = list(images)
        if len(basis) > 1:
            merge_constant_multiples(algebra, basis)
        _require_d_finite_symbols(reader)
        whole = Module(ring, [matrix(algebra, images, basis, i) for i in range(len(generators))])
        module, rows, element = generated_by(whole, coordinates(algebra, terms, basis))
        written_basis = cache(partial(_written_basis, reader, complete, basis, rows))
        # Under a derivation, gammas and powers that shifts tell apart may still be constant multiples.
        is_faithful = (generators[0][0] == "S" or len(basis) == 1) and are_independent(algebra, basis)
        return Summand(module, element, algebra.symbols, is_faithful, formula, written_basis)

    return with_symbols(attempt)


def _written_basis(reader: Reader, formula: Formula, basis: list[Monomial], rows: Matrix) -> WrittenBasis:
    algebra, known = reader.algebra, spellings(reader, formula)
    return [
        separated(algebra, total(scaled({m: algebra.field.one}, c) for m, c in zip(basis, row)), known) for row in rows
    ]


def read_operators(
    formulas: Sequence[Formula], generators: Sequence[str], spellings: Mapping[str, str] | None = None
) -> tuple[OreRing, list[OrePolynomial], Reader]:
    """Operators in one ring. ``spellings`` maps further names of the generators, such as ``S_n``, to theirs."""
    positions = {
        spelling: generators.index(name)
        for spelling, name in {**(spellings or {}), **{g: g for g in generators}}.items()
    }
    constants = set().union(*map(free_symbols, formulas)) - positions.keys()

    def attempt(symbols: list[Formula]) -> tuple[OreRing, list[OrePolynomial], Reader]:
        reader = operator_reader(generators, constants, symbols)
        ring = OreRing(reader.algebra.field, generators)
        return ring, [read_operator(ring, formula, positions, reader.coefficient) for formula in formulas], reader

    return with_symbols(attempt)


def summand_of_ideal(
    ring: OreRing, operators: list[OrePolynomial], symbols: Sequence[Symbol], generators: Sequence[str]
) -> Summand:
    """The class of 1 modulo an ideal, under some of the ring's generators."""
    require_commuting(ring.names)
    if generators[0][0] == "Q":
        if symbols:
            raise UnsupportedError(f"a sum over {generators[0]} needs an ideal with rational coefficients")
        position = ring.names.index(generators[0])
        ring, operators, own = with_shift(ring, operators, generators[0])
        symbols, generators = [own], [ring.names[position], *generators[1:]]
    whole = quotient(ring, operators).module
    module = Module(OreRing(ring.field, generators), [whole.matrices[ring.names.index(name)] for name in generators])
    element = unit_vector(ring.field, whole.rank, 0)
    if len(generators) < len(ring.names):
        module, _, element = generated_by(module, element)
    return Summand(
        module, element, symbols, is_faithful=len(symbols) == (len(ring.field.q.powers) if ring.field.q else 0)
    )
