"""
Identities between functions of a continuous variable.

The difference of the sides satisfies a differential equation. A Laurent series at 0 that solves it, and is not zero,
starts at an integer root of the indicial polynomial. So the coefficients up to the largest such root decide.
"""

from __future__ import annotations

from functools import partial

from sage.rings.integer import Integer

from ..api.operators.operator import Operator
from ..api.sums.equations import assumption_line
from ..api.sums.verdict import Verdict
from ..arithmetic.polynomials import coefficients, integer_roots
from ..arithmetic.rational import Rational, over_common_denominator
from ..display.lines import EQUALS, Applied, Line, Math, text_of
from ..errors import UnsupportedError
from ..formulas.formula import ZERO, Formula, add, brief, negative, number, power, symbol
from ..modules.ore_polynomials import OrePolynomial, OreRing
from ..normal_form.gammas import rising_product
from ..normal_form.reader import with_hidden_arguments
from ..normal_form.symbols import simplified, with_symbols
from ..normal_form.terms import difference
from ..normal_form.writer import written
from ..ranges.exact_values import is_zero
from ..ranges.residue_classes import on_classes
from ..ranges.sum_reader import SumReader, bound_symbols, depth
from ..runtime.budget import checkpoint, limits
from ..sequences.problem import explaining_obstructions
from ..series.at_zero import Expansion
from ..series.systems import derive_system
from .steps import stretch_lines, telescoper_lines, unused_letter


def compare_series(left: Formula, right: Formula, name: str) -> Verdict:
    sides = [with_hidden_arguments(side) for side in (left, right)]
    if integers := bound_symbols(sides):
        raise UnsupportedError(
            f"a proof in {name} needs numerical bounds; give {integers[0]} a value, or prove the identity in it"
        )
    with explaining_obstructions(sides):
        return with_symbols(partial(_compare, sides, name))


def _compare(sides: list[Formula], name: str, symbols: list[Formula]) -> Verdict:
    gap, generators = add(sides[0], negative(sides[1])), ["D" + name]
    reader = SumReader([gap], [], generators, symbols)
    algebra, ring = reader.algebra, OreRing(reader.algebra.field, generators)
    if any(own.variable in algebra.moving() for own in algebra.symbols):
        raise UnsupportedError(f"the equation of {brief(gap)} has coefficients that are not rational in {name}")
    system = derive_system(reader, gap, generators)
    ((inhomogeneous, rhs),) = system.equations
    ((killer, _),) = on_classes(
        reader, generators, rhs, lambda classes: classes.equations(classes.read(rhs), lambda _: True)
    )
    operator = ring.product(killer, inhomogeneous)
    last = max([0, *_exponents(reader, operator, ring.generators[0].variable)])
    limits.check("degree", last, "the number of Taylor coefficients to compare")
    checkpoint("comparing Taylor coefficients")
    with reader.working_in(reader.new_region(), gap):
        expansions = [Expansion(reader, name).coefficients(side, last) for side in sides]
    compared: list[Line] = []
    for exponent in range(min(min(expansion) for expansion in expansions), last + 1):
        values = [expansion.get(exponent, {}) for expansion in expansions]
        monomial, shown = power(symbol(name), number(exponent)), [written(algebra, value) for value in values]
        if not is_zero(reader, difference(*values)):
            line = [
                "False: the coefficient of ",
                monomial,
                " is ",
                shown[0],
                " on the left and ",
                shown[1],
                " on the right.",
            ]
            needed = [assumption_line(assumption) for assumption in system.assumptions if assumption.variable is None]
            return _verdict([line], needed, Integer(exponent))
        compared.append(["  Both sides have the coefficient ", shown[0], " of ", monomial, "."])
    certificates = telescoper_lines(gap, generators) if depth(gap) == 1 else None
    unknown = unused_letter(sides)
    equation = [Applied(Operator(ring, inhomogeneous, algebra.symbols), unknown), EQUALS, rhs]
    lines: list[Line] = [
        [
            "True: ",
            sides[0],
            EQUALS,
            sides[1],
            " near ",
            symbol(name),
            EQUALS,
            ZERO,
            ", and wherever both sides continue analytically.",
        ],
        *(certificates or stretch_lines(reader, reader.summation.identities)),
        [
            "Summing, with the boundary terms, the difference ",
            Math(unknown, unknown),
            " of the sides satisfies ",
            *equation,
            ".",
        ],
        *(
            [["Hence ", Applied(Operator(ring, operator, algebra.symbols), unknown), EQUALS, ZERO, "."]]
            if rhs != ZERO
            else []
        ),
        ["A Laurent series that solves this and is not zero starts with an exponent of at most ", number(last), "."],
        *compared,
    ]
    return _verdict(lines, [assumption_line(assumption) for assumption in system.assumptions], None)


def _verdict(lines: list[Line], assumptions: list[Line], counterexample: Integer | None) -> Verdict:
    sentences = [text_of([line], whole=True) for line in assumptions]
    return Verdict([*lines, *(["This assumes that ", *line, "."] for line in assumptions)], counterexample, sentences)


def _exponents(reader: SumReader, operator: OrePolynomial, x: int) -> list[int]:
    """The integer roots of the indicial polynomial at 0."""
    algebra = reader.algebra
    numerators, _ = over_common_denominator(simplified(c, algebra.symbols) for c in operator.values())
    lowest = {}
    for (order,), p in zip(operator, numerators):
        if p:
            valuation, c = next((i, c) for i, c in enumerate(coefficients(p, x)) if c)
            lowest[order] = (valuation - order, c)
    least, s = min(gain for gain, _ in lowest.values()), algebra.field.generator(x)
    terms = (Rational(c) * rising_product(s - order + 1, order) for order, (gain, c) in lowest.items() if gain == least)
    return integer_roots(sum(terms, algebra.field.zero).numerator, x)
