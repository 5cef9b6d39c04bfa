"""
A shorter recurrence for one solution of a longer one: guessed from values, and then proved.

The least recurrence M of a solution s of L divides L on the right, say L = Q*M. So M(s) solves Q, and
finitely many of its values decide whether it is zero.
"""

from __future__ import annotations

import random
from collections.abc import Iterator
from operator import mul

from flint import fmpz_mat, nmod_mat

from ..arithmetic.linear.dependencies import Dependencies
from ..arithmetic.linear.rows import Row
from ..arithmetic.modular import Specialisation, UnluckyPointError
from ..arithmetic.polynomials import degree
from ..arithmetic.rational import Rational, over_common_denominator
from ..modules.ore_polynomials import as_operator, primitive_part
from ..ranges.exact_values import vanishes
from ..ranges.sum_reader import SumReader
from ..runtime.budget import checkpoint, limits
from .q_guess import has_base_alone, interpolated_guess
from .unrolling import RecursiveSequence, at, coefficient_list

# The unknown coefficients of a first guess and of a last one, and how many more equations than that they must fit.
_FEW_UNKNOWNS, _MOST_UNKNOWNS, _SPARE_EQUATIONS = 60, 500, 12
# A guess starts beyond the integer roots of the extreme coefficients up to this one.
_FARTHEST_ROOT = 3000
# A product of two residues is still a small integer to FLINT.
_PRIME = 2**30 - 35


def _abscissa(longer: RecursiveSequence) -> int:
    """The variable in which the coefficients of a guess are polynomials: the index, or the base to its power."""
    return longer.field.q.powers[longer.variable] if longer.field.q and longer.holds_power() else longer.variable


def _degree_limit(longer: RecursiveSequence, order: int, unknowns: int) -> int:
    own = max(degree(c.numerator, _abscissa(longer)) for c in longer.coefficients)
    return min(3 * own + 2 * longer.order + 10, unknowns // (order + 1) - 1)


def least_order(reader: SumReader, longer: RecursiveSequence) -> RecursiveSequence:
    """A proved recurrence of the least order found, or ``longer`` itself. Its ``start`` need not be the least."""
    lowest = next(c for c in longer.coefficients if c)
    roots = [root for root in (*longer.singular, *longer.roots(lowest.numerator)) if root <= _FARTHEST_ROOT]
    begin = max([longer.start, *(root + 1 for root in roots)]) + longer.coefficients.index(lowest)
    for guess in _guesses(reader, longer, begin):
        shorter = RecursiveSequence(longer.field, longer.variable, guess, begin, longer.value)
        quotient = _left_quotient(longer, shorter)
        if quotient and all(vanishes(reader, shorter.applied(longer.value, n)) for n in quotient.free_indices(begin)):
            return shorter
    return longer


def _left_quotient(longer: RecursiveSequence, shorter: RecursiveSequence) -> RecursiveSequence | None:
    """The recurrence that ``shorter`` applied to the sequence satisfies, if it divides ``longer``."""
    field, variable = longer.field, longer.variable
    rest, quotient = list(longer.coefficients), []
    for shift in reversed(range(longer.order - shorter.order + 1)):
        moved = [c.shifted(variable, shift) for c in shorter.coefficients]
        quotient.append(rest[shift + shorter.order] / moved[-1])
        for i, c in enumerate(moved):
            rest[shift + i] -= quotient[-1] * c
    if any(rest):
        return None
    # With the denominators multiplied out and nothing cancelled, it holds wherever the longer one does.
    numerators, _ = over_common_denominator(reversed(quotient))
    return RecursiveSequence(field, variable, [Rational(p) for p in numerators], longer.start, longer.value)


def _guesses(reader: SumReader, longer: RecursiveSequence, begin: int) -> Iterator[list[Rational]]:
    if longer.order and all(vanishes(reader, longer.value(begin + i)) for i in range(longer.order)):
        yield [longer.field.one]
    if longer.order < 2:
        return
    most = max(_FEW_UNKNOWNS, (_degree_limit(longer, longer.order - 1, _MOST_UNKNOWNS) + 1) * longer.order)
    try:
        points, lists = _values_modulo_prime(
            longer, begin, min(most + longer.order, _MOST_UNKNOWNS) + _SPARE_EQUATIONS + longer.order
        )
    except UnluckyPointError:
        return
    if not lists:
        return

    def least_degree(order: int, unknowns: int) -> int | None:
        checkpoint(f"looking for a recurrence of order {order}")
        return _least_degree(lists, points, order, _degree_limit(longer, order, unknowns))

    # The multiples of a shorter recurrence fit too, so the small ones, or else one large guess, show whether there is any.
    orders = range(1, longer.order)
    small = next((order for order in orders if least_degree(order, _FEW_UNKNOWNS) is not None), None)
    if small is not None or least_degree(orders[-1], _MOST_UNKNOWNS) is not None:
        for order in orders:
            found = least_degree(order, _FEW_UNKNOWNS if order == small else _MOST_UNKNOWNS)
            if found is not None and (guess := _exact_guess(longer, begin, order, found)) is not None:
                yield guess


def _values_modulo_prime(longer: RecursiveSequence, begin: int, length: int) -> tuple[list[int], list[list[int]]]:
    """The abscissas, and one list for each constant monomial in the values, at a random point of the parameters."""
    field, points = longer.field, list(range(begin, begin + length))
    at, order = Specialisation(field, _abscissa(longer), _PRIME, random.Random(1)), longer.order
    if longer.holds_power():
        if any(degree(c.numerator, longer.variable) > 0 for c in longer.coefficients):
            return points, []
        base = int(at.value(field.q_power(field.one)))
        points = [pow(base, n, _PRIME) for n in points]
    window = [longer.value(begin + i) for i in range(order)]
    monomials = dict.fromkeys(monomial for terms in window for monomial in terms)
    lists = [[int(at.value(terms.get(monomial, longer.field.zero))) for terms in window] for monomial in monomials]
    *lower, lead = map(at.polynomial, longer.coefficients)
    for n in points[: length - order]:
        if not (divisor := int(lead(n))):
            raise UnluckyPointError
        factors, scale = [int(c(n)) for c in lower], -pow(divisor, -1, _PRIME)
        for values in lists:
            values.append(sum(map(mul, factors, values[-order:])) * scale % _PRIME)
    return points, lists


def _least_degree(lists: list[list[int]], points: list[int], order: int, bound: int) -> int | None:
    """The least degree, up to a bound, of a recurrence of this order that fits the values modulo a prime."""
    width = (order + 1) * (bound + 1)
    entries: list[int] = []
    draw = random.Random(0)
    for n in range(width + _SPARE_EQUATIONS):
        powers = [1]
        for _ in range(bound):
            powers.append(powers[-1] * points[n] % _PRIME)
        window = lists[0][n : n + order + 1]
        # A recurrence for all lists is one for any combination of them, so each index can take another one.
        for values in lists[1:]:
            weight = draw.randrange(_PRIME)
            window = [(own + weight * value) % _PRIME for own, value in zip(window, values[n : n + order + 1])]
        entries += [power * value for power in powers for value in window]
    echelon, rank = nmod_mat(fmpz_mat(width + _SPARE_EQUATIONS, width, entries), _PRIME).rref()
    dependent = next((j for j in range(rank) if not echelon[j, j]), rank)
    return dependent // (order + 1) if dependent < width else None


def _exact_guess(longer: RecursiveSequence, begin: int, order: int, bound: int) -> list[Rational] | None:
    field, n = longer.field, longer.field.generator(_abscissa(longer))
    if longer.holds_power() and has_base_alone(longer, begin):
        guess = interpolated_guess(longer, begin, order, bound)
        return guess and coefficient_list(primitive_part(as_operator(guess)), field)
    unknowns = [(j, i) for j in range(bound + 1) for i in range(order + 1)]
    if longer.holds_power() and field.q and field.q.variable is not None:
        limits.check("terms", len(unknowns) ** 4, "the size of the values that would give a shorter q-recurrence")
    equations, spare = [], 2 if longer.holds_power() else _SPARE_EQUATIONS  # polynomials in the base grow fast
    for m in range(begin, begin + len(unknowns) + spare):
        window, point = [longer.value(m + i) for i in range(order + 1)], at(n, longer.variable, m)
        for monomial in dict.fromkeys(monomial for terms in window for monomial in terms):
            values, _ = over_common_denominator(terms.get(monomial, field.zero) for terms in window)
            equations.append([values[i] * point.numerator**j * point.denominator ** (bound - j) for j, i in unknowns])
    if all(p.is_constant() for equation in equations for p in equation):
        kernel, nullity = fmpz_mat([[p.leading_coefficient() for p in equation] for equation in equations]).nullspace()
        solution = {u: field.context.constant(kernel[i, 0]) for i, u in enumerate(unknowns)} if nullity else None
    else:
        dependencies, one = Dependencies(), field.one.numerator
        columns = (Row({e: row[i] for e, row in enumerate(equations) if row[i]}, one) for i in range(len(unknowns)))
        solution = next(filter(None, (dependencies.relation(u, column) for u, column in zip(unknowns, columns))), None)
    if solution is None:
        return None
    listed = [
        sum((Rational(c) * n**j for (j, own), c in solution.items() if own == i), field.zero) for i in range(order + 1)
    ]
    return coefficient_list(primitive_part(as_operator(listed)), field)
