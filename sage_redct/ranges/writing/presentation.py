"""The shortest of several ways to write a normal form."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations
from math import floor
from typing import NamedTuple

from ...arithmetic.polynomials import integer_roots, without_content
from ...arithmetic.rational import Rational, over_common_denominator
from ...formulas.formula import MULTIPLY, ONE, Formula, add, call, multiply
from ...normal_form.product_writer import written_product
from ...normal_form.regions import Region, constant_term
from ...normal_form.special import Arguments, Family, Special
from ...normal_form.terms import Atom, Monomial, Terms, monomial_variables
from ...normal_form.writer import in_real_form, separated, written
from ..signs.cells import ResidueError
from ..sum_reader import SumReader
from .lucas_sequences import LUCAS_SEQUENCE, in_radicals
from .real_forms import real_form

Pairs = list[tuple[Rational, Formula]]
# One call of a special function, on which its neighbours are based.
Call = tuple[Family, Arguments]

_FIBONACCI_OFFSETS, _CALL_OFFSETS, _FARTHEST_REBASE = range(-1, 5), range(3), 4
# A larger expression stays as it is: nobody reads it, and the search would be slow.
_LARGEST_SIZE_TO_SHORTEN, _LARGEST_SIZE_TO_REBASE = 200, 60


def presented(reader: SumReader, terms: Terms) -> Formula:
    algebra = reader.algebra
    terms = algebra.simplified(terms)
    size = sum(c.size() + len(monomial) for monomial, c in terms.items())
    if size > _LARGEST_SIZE_TO_SHORTEN:
        return written(algebra, terms)
    with algebra.within(Region(algebra.region.integers)):
        best = _Spelling.of(reader, terms)
        calls = _movable_calls(terms) if size <= _LARGEST_SIZE_TO_REBASE else []
        # First all calls together, then each alone.
        for group in [slice(None), *(slice(i, i + 1) for i in range(len(calls)) if len(calls) > 1)] if calls else []:
            own = _movable_calls(best.terms)[group]
            options = [_rebased(reader, best.terms, own, offset) for offset in _CALL_OFFSETS]
            best = min(
                [best, *(_Spelling.of(reader, option) for option in options if option != best.terms)],
                key=lambda s: s.cost,
            )
        return best.formula


def presented_as_real(reader: SumReader, formula: Formula) -> Formula | None:
    """A formula in roots of unity by cosines and sines, if it is real."""
    if not any(own.base == -1 for own in reader.algebra.symbols):
        return None
    with suppress(ResidueError), reader.working_in(reader.new_region(), formula):
        terms = reader.algebra.simplified(reader.read(formula))
        if (real := real_form(reader, terms)) is not None:
            return _shortest_sum(reader, real)
    return None


class _Spelling(NamedTuple):
    """The cost counts first the natural numbers at which a coefficient has a pole, then the length."""

    terms: Terms
    formula: Formula
    cost: tuple[int, int]

    @staticmethod
    def of(reader: SumReader, terms: Terms) -> _Spelling:
        poles = {
            root
            for c in terms.values()
            for n in reader.integers
            for root in integer_roots(c.denominator, n)
            if root >= 0
        }
        formula = _grouped(reader, terms)
        return _Spelling(terms, formula, (len(poles), _length(formula)))


def _length(formula: Formula) -> int:
    return len(str(formula).replace(" ", ""))


def _movable_calls(terms: Terms) -> list[Call]:
    atoms = (atom for monomial in terms for atom, e in monomial if isinstance(atom, Special) and e > 0)
    calls = dict.fromkeys((atom.family, atom.arguments) for atom in atoms)
    return [(f, arguments) for f, arguments in calls if _is_reversible(f) and not _has_own_spelling(f)]


def _is_reversible(family: Family) -> bool:
    rules = family.rules
    return bool(rules.steps) and rules.rank <= 2 and all((i, -direction) in rules.steps for i, direction in rules.steps)


def _has_own_spelling(family: Family) -> bool:
    return family.function is LUCAS_SEQUENCE or family.function.name == "fibonacci"


def _rebased(reader: SumReader, terms: Terms, calls: list[Call], offset: int) -> Terms:
    """An expression with one discrete argument of some calls at another offset: the first that moves, if any does."""
    algebra, bases = reader.algebra, {}
    for family, arguments in calls:
        chosen = min((not arguments[i].variables() & algebra.shifted, i) for i, _ in family.rules.steps)[1]
        steps = offset - floor(constant_term(arguments[chosen]))
        if abs(steps) <= _FARTHEST_REBASE:
            origin = tuple(a + steps * (i == chosen) for i, a in enumerate(arguments))
            bases[family, arguments] = family.respelt(origin, arguments)
    atoms = (atom for monomial in terms for atom, _ in monomial if isinstance(atom, Special))
    values: dict[Atom, Terms] = {
        atom: basis[atom.component] for atom in atoms if (basis := bases.get((atom.family, atom.arguments)))
    }
    return algebra.with_atoms(terms, values)


def _grouped(reader: SumReader, terms: Terms) -> Formula:
    """With each product of gammas and powers, and then a common factor, taken out where that is shorter."""
    algebra = reader.algebra
    is_spelt = any(isinstance(atom, Special) and _has_own_spelling(atom.family) for m in terms for atom, _ in m)
    if not is_spelt and (real := real_form(reader, terms)) is not None:
        return _shortest_sum(reader, real)
    if in_real_form(algebra, terms):
        return _shortest_sum(reader, separated(algebra, terms))
    by_product: dict[Monomial, Terms] = {}
    for monomial, c in terms.items():
        hypergeometric = tuple(pair for pair in monomial if pair[0].is_hypergeometric)
        by_product.setdefault(hypergeometric, {})[tuple(pair for pair in monomial if not pair[0].is_hypergeometric)] = c
    pairs: Pairs = []
    for hypergeometric in sorted(by_product, key=lambda monomial: not monomial_variables(monomial) & algebra.shifted):
        options = _times_product(reader, hypergeometric, _spelt(reader, by_product[hypergeometric]))
        pairs += min(options, key=lambda option: _length(_sum(reader, option)))
    return _shortest_sum(reader, pairs)


def _sum(reader: SumReader, pairs: Pairs) -> Formula:
    ordered = sorted(pairs, key=lambda pair: (pair[0].numerator.leading_coefficient() < 0, pair[1] == ONE))
    return add(*(_one_exponential(multiply(reader.writer.factored(c), formula)) for c, formula in ordered))


def _one_exponential(product: Formula) -> Formula:
    """A product with ``exp(x)*exp(n*x)`` as ``exp(n*x + x)``."""
    exponents = [factor.args[0] for factor in product.args if factor.head == "exp"] if product.head == MULTIPLY else []
    if len(exponents) < 2:
        return product
    return multiply(
        *(factor for factor in product.args if factor.head != "exp"), call("exp", add(*reversed(exponents)))
    )


def _shortest_sum(reader: SumReader, pairs: Pairs) -> Formula:
    return min(_sum(reader, _factored_out(reader, pairs)), _sum(reader, pairs), key=_length)


def _factored_out(reader: SumReader, pairs: Pairs) -> Pairs:
    if len(pairs) < 2:
        return pairs
    numerators, denominator = over_common_denominator(c for c, _ in pairs)
    cofactors, content = without_content(numerators)
    return [
        (
            Rational.reduced(content, denominator),
            _sum(reader, [(Rational(p), f) for p, (_, f) in zip(cofactors, pairs)]),
        )
    ]


def _times_product(reader: SumReader, hypergeometric: Monomial, pairs: Pairs) -> Iterator[Pairs]:
    """The product times each term, and times their sum."""
    for option in (pairs, _factored_out(reader, pairs))[: len(pairs)]:
        products = [(written_product(reader.algebra, hypergeometric, c), formula) for c, formula in option]
        yield [(c, multiply(product, formula)) for (c, product), formula in products]


def _spelt(reader: SumReader, terms: Terms) -> Pairs:
    """A combination of special functions, with Fibonacci numbers and their like in their shortest form."""
    zero, rest, pairs = reader.algebra.field.zero, dict(terms), []
    singles = (
        atom for monomial in terms for atom, e in monomial if len(monomial) == e == 1 and isinstance(atom, Special)
    )
    for family, arguments in dict.fromkeys((atom.family, atom.arguments) for atom in singles):
        if _has_own_spelling(family):
            basis = [next(iter(element)) for element in family.atoms(arguments)]
            weights = [rest.pop(monomial, zero) for monomial in basis]
            if family.function is LUCAS_SEQUENCE:
                pairs += in_radicals(reader.writer, arguments, weights)
            else:
                pairs += _through_fibonacci(reader, arguments[0], basis, weights)
    return pairs + separated(reader.algebra, rest)


def _through_fibonacci(reader: SumReader, argument: Rational, basis: list[Monomial], weights: list[Rational]) -> Pairs:
    (a, b), candidates = weights, []
    for name in ("fibonacci", "lucas_number"):
        for offset in _FIBONACCI_OFFSETS:
            formula = call(name, reader.writer.expanded(argument - constant_term(argument) + offset))
            value = reader.read(formula)
            candidates.append((formula, [value.get(monomial, a * 0) for monomial in basis]))
    pairs = [
        [
            (c, formula)
            for c, formula in (((a * s - b * r) / determinant, first), ((b * p - a * q) / determinant, second))
            if c
        ]
        for (first, (p, q)), (second, (r, s)) in combinations(candidates, 2)
        if (determinant := p * s - q * r)
    ]
    if not pairs:  # the argument is no integer
        return separated(reader.algebra, {monomial: c for monomial, c in zip(basis, weights) if c})
    return min(pairs, key=lambda option: sum(len(repr(c)) + _length(formula) for c, formula in option))
