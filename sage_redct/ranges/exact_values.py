"""Exact values of formulas at integers, and the decision whether a value is zero."""

from __future__ import annotations

from collections.abc import Mapping
from math import prod
from typing import Any

from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ

from ..errors import UnsupportedError
from ..formulas.formula import ADD, MULTIPLY, NUMBER, POWER, Formula, add, brief, multiply, number, subformulas
from ..formulas.sage_bridge import to_sage
from ..normal_form.terms import Terms
from ..normal_form.writer import separated, written
from ..numerics.sampling import is_clearly_nonzero, numerical_value, sample_point
from .cells import Parameters, ResidueError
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

    Only the normal form, or exact arithmetic with algebraic numbers, proves that it is. That it is not shows in the normal form of a single product, or
    else in a numerical value.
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
    summands = [multiply(reader.writer.expanded(c), formula) for c, formula in separated(algebra, terms)]
    if (exact := _algebraic_number(add(*summands))) is not None:
        return bool(exact == 0)
    for seed in range(2):
        point = sample_point(algebra.names, seed)
        # The integers of a region are large, and each is well above the next.
        point |= {algebra.names[v]: number(23 * 4**i + seed) for i, v in enumerate(reversed(reader.integers))}
        if is_clearly_nonzero([numerical_value(summand, point) for summand in summands]):
            return False
    return None


def _algebraic_number(formula: Formula) -> Any:
    """A formula of rationals, roots and ``I`` as an exact number, or else ``None``."""
    nodes = list(subformulas(formula))
    if not all(
        node.head in (NUMBER, ADD, MULTIPLY, "I") or (node.head == POWER and node.args[1].head == NUMBER)
        for node in nodes
    ):
        return None

    def value(node: Formula) -> Any:
        if node.head in (NUMBER, "I"):
            return QQbar(to_sage(node).pyobject()) if node.args else QQbar.gen()
        first, *others = (value(arg) for arg in node.args)
        return (
            first ** QQ(others[0])
            if node.head == POWER
            else sum(others, first)
            if node.head == ADD
            else prod(others, start=first)
        )

    return value(formula)


def is_zero(reader: SumReader, terms: Terms) -> bool:
    answer = vanishes(reader, terms)
    if answer is None:
        raise UnsupportedError(f"cannot decide whether {brief(written(reader.algebra, terms))} is zero")
    return answer
