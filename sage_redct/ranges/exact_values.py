"""Exact values of formulas at integers, and the decision whether a value is zero."""

from __future__ import annotations

from collections.abc import Mapping

from ..errors import UnsupportedError
from ..formulas.formula import Formula, add, brief, multiply
from ..normal_form.algebra import Algebra
from ..normal_form.terms import Monomial, Terms
from ..normal_form.writer import literal, separated, written
from ..numerics.algebraic_numbers import is_algebraically_zero
from ..numerics.zero_test import is_seen_nonzero
from .signs.cells import Parameters, ResidueError
from .stretches import has_sum
from .sum_reader import SumReader


def value_at(reader: SumReader, region: Parameters, formula: Formula, point: Mapping[str, int]) -> Terms:
    """A formula with integers for some variables, its sums added term by term."""
    environment = {**reader.variables, **{name: reader.algebra.field(value) for name, value in point.items()}}
    while True:
        try:
            with reader.working_in(region, formula):
                return reader.algebra.simplified(reader.read(formula, environment))
        except ResidueError as residue:
            name = reader.algebra.field.names[residue.variable]
            if residue.variable != reader.far:
                raise UnsupportedError(
                    f"the value of {brief(formula)} depends on the residue of {name}; give {name} a value"
                ) from None
            environment[name] *= residue.modulus


def vanishes(reader: SumReader, terms: Terms) -> bool | None:
    """
    Whether an expression is identically zero, or ``None`` if that is not decided.

    Only the normal form, or exact arithmetic with algebraic numbers, proves that it is. That it is not shows in the
    normal form of a single product, or else in a ball.
    """
    algebra = reader.algebra
    terms = algebra.simplified(terms)
    if not terms:
        return True
    (monomial, c), *others = terms.items()
    is_product = not others and all(atom.is_hypergeometric for atom, _ in monomial)
    if is_product and not c.variables() & {symbol.variable for symbol in algebra.symbols}:
        return False
    if any(map(has_sum, terms)):
        return None
    formula = add(*(multiply(reader.writer.expanded(c), part) for c, part in separated(algebra, terms)))
    for shift in range(2 if reader.integers else 1):
        # The integers of a region are large, and each is well above the next.
        point = {algebra.names[v]: 23 * 4**i + shift for i, v in enumerate(reversed(reader.integers))}
        if is_seen_nonzero(formula, point):
            return False
    return True if is_algebraically_zero(formula) else None


def cancels(algebra: Algebra, terms: Terms) -> bool:
    """Whether an expression is seen to be zero, with the relations among constants such as ``sqrt(3)`` and ``I``."""
    weights: dict[Monomial, Terms] = {}
    for monomial, c in algebra.simplified(terms).items():
        varying, constant = (
            tuple(pair for pair in monomial if bool(pair[0].variables) == own) for own in (True, False)
        )
        weights.setdefault(varying, {})[constant] = c
    return all(
        len(own) > 1 and not any(map(has_sum, own)) and is_algebraically_zero(literal(algebra, own))
        for own in weights.values()
    )


def is_zero(reader: SumReader, terms: Terms) -> bool:
    answer = vanishes(reader, terms)
    if answer is None:
        raise UnsupportedError(f"cannot decide whether {brief(written(reader.algebra, terms))} is zero")
    return answer
