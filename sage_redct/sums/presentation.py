"""The shortest of several ways to write a closed form."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from ..arithmetic.polynomials import without_content
from ..arithmetic.rational import Rational, over_common_denominator
from ..formulas.formula import Formula, add, call, multiply
from ..summands.product_writer import written_product
from ..summands.special import Special
from ..summands.terms import Monomial, Terms, monomial_variables
from ..summands.writer import separated
from .sum_reader import SumReader

Pairs = list[tuple[Rational, Formula]]
_FIBONACCI_OFFSETS = range(-2, 7)


def presented(reader: SumReader, terms: Terms) -> Formula:
    """A normal form with each product of gammas and powers, and then a common factor, taken out where that is shorter."""
    algebra = reader.algebra
    by_product: dict[Monomial, Terms] = {}
    for monomial, c in algebra.simplified(terms).items():
        hypergeometric = tuple(pair for pair in monomial if pair[0].is_hypergeometric)
        by_product.setdefault(hypergeometric, {})[tuple(pair for pair in monomial if not pair[0].is_hypergeometric)] = c
    pairs: Pairs = []
    for hypergeometric in sorted(by_product, key=lambda monomial: not monomial_variables(monomial) & algebra.shifted):
        options = (
            _times_product(reader, hypergeometric, option) for option in _spellings(reader, by_product[hypergeometric])
        )
        pairs += min((grouped for option in options for grouped in option), key=lambda option: _length(reader, option))
    return _sum(reader, min([pairs, _factored_out(reader, pairs)], key=lambda option: _length(reader, option)))


def _sum(reader: SumReader, pairs: Pairs) -> Formula:
    ordered = sorted(pairs, key=lambda pair: pair[0].numerator.leading_coefficient() < 0)
    return add(*(multiply(reader.writer.factored(c), formula) for c, formula in ordered))


def _length(reader: SumReader, pairs: Pairs) -> int:
    return len(str(_sum(reader, pairs)).replace(" ", ""))


def _factored_out(reader: SumReader, pairs: Pairs) -> Pairs:
    if len(pairs) < 2:
        return pairs
    numerators, denominator = over_common_denominator(c for c, _ in pairs)
    cofactors, content = without_content(numerators)
    return [
        (
            Rational.reduced(content, denominator),
            _sum(reader, [(Rational(p), formula) for p, (_, formula) in zip(cofactors, pairs)]),
        )
    ]


def _times_product(reader: SumReader, hypergeometric: Monomial, pairs: Pairs) -> Iterator[Pairs]:
    """The product times each term, and times their sum."""
    for option in (pairs, _factored_out(reader, pairs)):
        written = [(written_product(reader.algebra, hypergeometric, c), formula) for c, formula in option]
        yield [(c, multiply(product, formula)) for (c, product), formula in written]


def _spellings(reader: SumReader, terms: Terms) -> Iterator[Pairs]:
    """A combination of special functions as it is, and through Fibonacci and Lucas numbers at other offsets."""
    algebra = reader.algebra
    yield separated(algebra, terms)
    atoms = [
        atom for monomial in terms for atom, e in monomial if len(monomial) == e == 1 and isinstance(atom, Special)
    ]
    if len(atoms) != len(terms) or {(atom.family.function.name, atom.arguments) for atom in atoms} != {
        ("fibonacci", atoms[0].arguments)
    }:
        return
    (argument,), zero = atoms[0].arguments, algebra.field.zero
    basis = [next(iter(element)) for element in atoms[0].family.atoms((argument,))]
    a, b = (terms.get(monomial, zero) for monomial in basis)
    candidates = []
    for name in ("fibonacci", "lucas_number"):
        for offset in _FIBONACCI_OFFSETS:
            formula = call(name, reader.writer.expanded(argument + offset))
            with reader.working_in(reader.new_region(), formula):
                candidates.append((formula, [reader.read(formula).get(monomial, zero) for monomial in basis]))
    for (first, (p, q)), (second, (r, s)) in combinations(candidates, 2):
        if determinant := p * s - q * r:
            yield [
                (c, formula)
                for c, formula in (((a * s - b * r) / determinant, first), ((b * p - a * q) / determinant, second))
                if c
            ]
