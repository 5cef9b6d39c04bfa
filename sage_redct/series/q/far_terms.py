"""
The far terms of a q-series, judged by the ratio of two in a row.

That ratio is a rational function of ``y = q^k``. For a symbol it is taken that ``abs(q) < 1``, so ``y`` tends to 0; for
a number, ``y`` tends to infinity. Terms fall faster than any power if the ratio tends to 0, and else like a power of its limit.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

from ...arithmetic.polynomials import Polynomial, coefficients, degree, factorisation, leading_coefficient
from ...arithmetic.q_powers import QPowers
from ...arithmetic.rational import Rational
from ...errors import UnsupportedError
from ...formulas.formula import Formula, brief, call, free_symbols
from ...formulas.sage_bridge import to_sage
from ...normal_form.algebra import Algebra
from ...normal_form.q_analogues.bases import split_power
from ...normal_form.symbols import with_symbols
from ...normal_form.terms import Monomial, Terms
from ...normal_form.writer import written
from ...ranges.residue_classes import Classes, on_classes
from ...ranges.sum_reader import SumReader
from ...ranges.thresholds import open_indices
from ..signs import assumed_facts, modulus_signs


class FarTerm(NamedTuple):
    """A summand has the normal form ``terms`` from the index ``start`` on, which is the reader's only integer."""

    reader: SumReader
    terms: Terms
    start: int


def far_term(summand: Formula, index: str) -> FarTerm | None:
    """``None`` if the summand needs no base."""

    def attempt(symbols: list[Formula]) -> FarTerm | None:
        reader = SumReader([summand], [index], ["S" + index], symbols)

        def read(classes: Classes) -> FarTerm | None:
            pieces = classes.read(summand)
            if not reader.algebra.field.q:
                return None
            if len(pieces) > 1:
                raise UnsupportedError(f"{brief(summand)} depends on the residue of {index}; sum each class by itself")
            classes.act(0, pieces)
            threshold, points = open_indices(reader, classes.conditions([]), reader.new_region())
            return FarTerm(reader, pieces[0,], max([threshold, *(point + 1 for point in points)]))

        return on_classes(reader, ["S" + index], summand, read)

    return with_symbols(attempt)


def term_ratio(algebra: Algebra, monomial: Monomial, c: Rational, variable: int) -> Rational:
    moving = tuple((atom, e) for atom, e in monomial if variable in atom.variables)
    if all(atom.is_hypergeometric for atom, _ in moving):
        following = algebra.shift({moving: algebra.field.one}, variable)
        if list(following) == [moving]:
            return following[moving] * c.shifted(variable) / c
    raise UnsupportedError(f"no bound is known for the far terms of {brief(written(algebra, {monomial: c}))}")


def limit(algebra: Algebra, f: Rational, variable: int) -> Rational | None:
    """That of a nonzero function as an exponent tends to infinity, or ``None`` if there is no finite one."""
    q = algebra.field.q
    assert q is not None
    orders, leads = zip(*(_dominant_term(q, p, variable) for p in (f.numerator, f.denominator)))
    return Rational.reduced(*leads) if orders[0] == orders[1] else f * 0 if orders[0] < orders[1] else None


def _dominant_term(q: QPowers, p: Polynomial, variable: int) -> tuple[tuple[int, int], Polynomial]:
    """Its order of growth, and its coefficient."""
    end = 0 if q.variable is not None else -1
    power, lead = [(j, c) for j, c in enumerate(coefficients(p, q.powers[variable])) if c][end]
    return (power if end else -power, degree(lead, variable)), leading_coefficient(lead, variable)


def dominant_divisors(algebra: Algebra, monomial: Monomial, c: Rational, variable: int) -> list[Rational]:
    """Where one of these vanishes, a far term may have a value and yet another limit, as ``a/(a + q^k)`` has."""
    q = algebra.field.q
    assert q is not None
    denominators = (c.denominator, term_ratio(algebra, monomial, algebra.field.one, variable).denominator)
    moving = (p for own in denominators for p, _ in factorisation(own)[1] if variable in Rational(p).variables())
    return [Rational(_dominant_term(q, p, variable)[1]) for p in moving]


def nonzero_conditions(reader: SumReader, divisors: Iterable[Rational]) -> list[Any]:
    """The Sage relations under which none of these vanishes, for a base that is small and not 0."""
    q, conditions = reader.algebra.field.q, {}
    assert q is not None
    field = reader.algebra.field
    powers = [field.generator(own.variable) for own in reader.algebra.symbols if own.base == field.q_power(field.one)]
    for p in (p for divisor in dict.fromkeys(divisors) for p, _ in factorisation(divisor.numerator)[1]):
        if Rational(p) in powers:
            continue
        if Rational(p).variables() == {q.variable}:
            *others, constant = map(abs, p.coeffs())
            if constant >= sum(others):  # no root has a modulus between 0 and 1
                continue
        if (own := to_sage(reader.writer.expanded(Rational(p)))).variables():
            conditions[str(own)] = own != 0
    return list(conditions.values())


def is_small(algebra: Algebra, rate: Rational) -> bool | None:
    """Whether ``abs(rate) < 1``, if that is the same for all values of the symbols."""
    q = algebra.field.q
    assert q is not None
    if (value := rate.as_fraction()) is not None:
        return abs(value) < 1
    if q.variable is not None and (split := split_power(algebra, rate)):
        value, exponent = split[0].as_fraction(), split[1].as_integer()
        if value is not None and exponent is not None and (abs(value) - 1) * exponent <= 0:
            return exponent > 0
    return None


def conditions_on(reader: SumReader, rates: Iterable[Rational]) -> list[Any]:
    """The Sage relations under which the base is small, and all these rates are."""
    algebra, field = reader.algebra, reader.algebra.field
    assert field.q is not None
    needed = list(dict.fromkeys(rate for rate in rates if not is_small(algebra, rate)))
    kept = [rate for rate in needed if not any(is_small(algebra, rate / other) for other in needed)]
    bases = [field.q_power(field.one)] if field.q.variable is not None else []
    conditions = []
    for formula in map(reader.writer.factored, dict.fromkeys([*bases, *kept])):
        if free_symbols(formula):
            conditions.append(to_sage(call("abs", formula)) < 1)
        signs = modulus_signs(to_sage(formula), facts=assumed_facts())
        if -1 not in signs or not (free_symbols(formula) or signs == {-1}):
            reason = "Sage's assumptions rule out" if free_symbols(formula) else "is not seen to hold"
            raise UnsupportedError(f"this q-series is only taken for abs({brief(formula)}) < 1, which {reason}")
    return conditions
