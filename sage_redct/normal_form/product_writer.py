"""Products of gammas and powers, written as a person would: with factorials, binomials and few other factors."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations_with_replacement
from math import gcd, prod
from typing import NamedTuple

from ..arithmetic.polynomials import exact_quotient, integer_roots
from ..arithmetic.rational import Rational
from ..formulas.formula import NUMBER, ONE, POWER, Formula, call, multiply, power
from ..runtime.budget import checkpoint
from .algebra import Algebra
from .gammas import Gamma, binomial, gamma, rising_product
from .powers import Power
from .q_analogues.writer import split_q_product
from .rational_writer import RationalWriter, whole_power
from .regions import Region, class_representative, constant_term, linear_split
from .terms import Monomial

# Beyond this size, trying other offsets in the factorials would not shorten a coefficient noticeably.
_LARGEST_COEFFICIENT_TO_ABSORB = 200


class _Factor(NamedTuple):
    """A power of ``gamma(arguments[0])``, or of the binomial of two arguments."""

    arguments: tuple[Rational, ...]
    exponent: int


def written_product(algebra: Algebra, monomial: Monomial, coefficient: Rational) -> tuple[Rational, Formula]:
    """A rational function and a formula whose product is ``coefficient*monomial``, for a monomial of gammas and powers."""
    q_factors = ONE
    if algebra.field.q:
        monomial, coefficient, q_factors = split_q_product(algebra, monomial, coefficient)
    if monomial not in algebra.factorials:
        algebra.factorials[monomial] = _as_factorials(algebra, monomial)
    factors, rest, c = algebra.factorials[monomial]
    factors, coefficient = _best_offsets(algebra, list(factors), coefficient * c)
    coefficient, powers = _written_powers(algebra, rest, coefficient)
    others = [
        (whole_power if isinstance(atom, Gamma) and e != -1 else power)(atom.formula(algebra), e)
        for atom, e in rest
        if not isinstance(atom, Power)
    ]
    return coefficient, multiply(*powers, q_factors, *others, *(_written_factor(algebra, factor) for factor in factors))


def _as_factorials(algebra: Algebra, monomial: Monomial) -> tuple[list[_Factor], Monomial, Rational]:
    """A monomial as gammas and binomials, times a rest and a rational function."""
    integers = algebra.region.integers
    with algebra.within(Region(integers | algebra.shifted)):
        factors = _with_binomials(algebra, _merged(algebra, monomial))
        factors = _rising_as_binomials(algebra, factors, monomial)
    with algebra.within(Region(integers)):
        values = (
            algebra.power((gamma if len(arguments) == 1 else binomial)(algebra, *arguments), -exponent)
            for arguments, exponent in factors
        )
        ((rest, c),) = algebra.product([{monomial: algebra.field.one}, *values]).items()
    constants = {atom: e for atom, e in rest if isinstance(atom, Gamma) and atom.variables}
    factors += [_Factor((atom.argument,), e) for atom, e in constants.items()]
    return factors, tuple(pair for pair in rest if pair[0] not in constants), c


def _parts(algebra: Algebra, argument: Rational) -> tuple[Rational, Rational]:
    """The linear part of an argument, and its constant modulo the integers, in (0, 1] if it is a number."""
    split = linear_split(argument, algebra.shifted)
    assert split is not None
    return argument - split[1], class_representative(split[1])


def _merged(algebra: Algebra, monomial: Monomial) -> dict[Rational, int]:
    """The exponents of the gammas by argument, with the multiplication formula undone."""
    exponents: Counter[tuple[Rational, Rational]] = Counter()
    for atom, e in monomial:
        if isinstance(atom, Gamma) and atom.variables & algebra.shifted:
            exponents[_parts(algebra, atom.argument)] += e
    merged: Counter[Rational] = Counter()
    for linear, constant in sorted(exponents, key=lambda pair: -(pair[1].as_fraction() or 1).denominator):
        fraction = constant.as_fraction()
        if fraction and not _is_positive(algebra, linear, monomial):
            continue  # the factorials would stand at their poles
        for count in [fraction.denominator] if fraction else [4, 3, 2]:
            origin = algebra.field.zero if fraction else constant
            classes = (
                [_parts(algebra, linear + origin + Fraction(j, count)) for j in range(count)] if 1 < count <= 64 else []
            )
            needed = [exponents[c] for j, c in enumerate(classes) if not fraction or gcd(j, count) == 1]
            if needed and (min(needed) > 0 or max(needed) < 0):
                shared = min(needed, key=abs)
                exponents.subtract(dict.fromkeys(classes, shared))
                merged[sum(_parts(algebra, (linear + origin) * count), algebra.field.zero)] += shared
    for (linear, constant), e in exponents.items():
        merged[linear + constant] += e
    return {argument: e for argument, e in merged.items() if e}


def _is_positive(algebra: Algebra, linear: Rational, monomial: Monomial) -> bool:
    """Whether a linear form is known to be large: it grows with natural numbers, or the monomial holds its factorial."""
    if min(linear.numerator.coeffs()) > 0 and not linear.variables() & algebra.indices:
        return True
    return any(isinstance(atom, Gamma) and (atom.argument - linear).as_integer() is not None for atom, _ in monomial)


def _with_binomials(algebra: Algebra, exponents: dict[Rational, int]) -> list[_Factor]:
    remaining, factors = Counter(exponents), []
    is_integer = algebra.region.is_integer
    for sign in (1, -1):
        for left, right in combinations_with_replacement([a for a, e in exponents.items() if e * sign < 0], 2):
            top = sum(_parts(algebra, left + right), algebra.field.zero)
            is_constant = not top.variables() & algebra.shifted
            if not (is_integer(left) or is_integer(right)) or (is_constant and is_integer(top)):
                continue
            count = min(-sign * remaining[left], -sign * remaining[right]) // (2 if left == right else 1)
            count = count if is_constant else min(count, sign * remaining[top])
            if count > 0:
                bottom = min(
                    (a for a in (left, right) if is_integer(a)),
                    key=lambda a: (a.size(), abs(a.numerator.leading_coefficient())),
                )
                factors.append(_Factor((top - 1, bottom - 1), sign * count))
                for argument, change in ((left, 1), (right, 1), (top, 0 if is_constant else -1)):
                    remaining[argument] += change * sign * count
    return factors + [_Factor((argument,), e) for argument, e in remaining.items() if e]


def _rising_as_binomials(algebra: Algebra, factors: list[_Factor], monomial: Monomial) -> list[_Factor]:
    """``gamma(n + a)/gamma(a)`` as ``factorial(n)*binomial(n + a - 1, n)``, which has a value at the poles of gamma too."""
    constants = Counter[Rational]()
    for atom, e in monomial:
        if isinstance(atom, Gamma) and not atom.variables & algebra.shifted:
            constants[class_representative(atom.argument)] += e
    exponents = Counter(dict(factors))
    for (argument, *others), e in factors:
        linear, constant = _parts(algebra, argument)
        is_rising = not others and constants[constant] * e < 0 and algebra.region.is_integer(linear)
        if is_rising and constant != Fraction(1, 2) and _is_positive(algebra, linear, monomial):
            count = min(abs(e), abs(constants[constant])) * (1 if e > 0 else -1)
            constants[constant] += count
            exponents.update({(argument,): -count, (linear + 1,): count, (argument - 1, linear): count})
    return [_Factor(arguments, e) for arguments, e in exponents.items() if e]


def _gamma_arguments(arguments: tuple[Rational, ...]) -> tuple[Rational, ...]:
    """Those of the gamma in the numerator of a factor, and then of those in its denominator."""
    return arguments if len(arguments) == 1 else (arguments[0] + 1, arguments[1] + 1, arguments[0] - arguments[1] + 1)


def _neighbours(algebra: Algebra, factor: _Factor) -> Iterator[tuple[_Factor, Rational]]:
    """The factor with other offsets, at which it is still defined and nonzero from 0 on, and what it gains by that."""
    old = _gamma_arguments(factor.arguments)
    for moves in [(1,), (-1,)] if len(factor.arguments) == 1 else [(1, 0), (1, 1), (-1, 0), (-1, -1), (0, 1), (2, 1)]:
        arguments = tuple(a + move for a, move in zip(factor.arguments, moves))
        new = _gamma_arguments(arguments)
        if all(constant_term(a) > 0 for a in new if a.denominator.is_one() and a.variables() <= algebra.shifted):
            gain, *losses = (rising_product(a, (b - a).as_integer() or 0) for a, b in zip(old, new))
            yield _Factor(arguments, factor.exponent), prod((loss.inverse() for loss in losses), start=gain)


def _degree(c: Rational) -> int:
    return int(c.numerator.total_degree() + c.denominator.total_degree())


def _cost(algebra: Algebra, c: Rational) -> tuple[int, int]:
    """First the natural numbers at which a coefficient has a pole, then its degree."""
    return sum(root >= 0 for variable in algebra.shifted for root in integer_roots(c.denominator, variable)), _degree(c)


def _best_offsets(algebra: Algebra, factors: list[_Factor], rest: Rational) -> tuple[list[_Factor], Rational]:
    """The factors moved so as to leave a simple coefficient, and that coefficient."""
    improved = bool(factors) and rest.size() <= _LARGEST_COEFFICIENT_TO_ABSORB
    cost = _cost(algebra, rest) if improved else (0, 0)
    while improved:
        improved = False
        for i, factor in enumerate(factors):
            checkpoint()
            for neighbour, gain in _neighbours(algebra, factor):
                candidate = rest / gain**factor.exponent
                if (cost[0] or _degree(candidate) < cost[1]) and (lower := _cost(algebra, candidate)) < cost:
                    factors[i], rest, cost, improved = neighbour, candidate, lower, True
                    break
    return factors, rest


def _written_factor(algebra: Algebra, factor: _Factor) -> Formula:
    write, first = RationalWriter(algebra.field, algebra.symbols).expanded, factor.arguments[0]
    if len(factor.arguments) == 2:
        return power(call("binomial", *map(write, factor.arguments)), factor.exponent)
    is_factorial = first.denominator.is_one() and first.variables() <= algebra.shifted | algebra.region.integers
    return power(call("factorial", write(first - 1)) if is_factorial else call("gamma", write(first)), factor.exponent)


def _written_powers(algebra: Algebra, monomial: Monomial, coefficient: Rational) -> tuple[Rational, list[Formula]]:
    """The powers, with the bases of each integer variable multiplied together, and what is left of the coefficient."""
    writer, written = RationalWriter(algebra.field, algebra.symbols), []
    bases: dict[int, Rational] = {}
    for atom, _ in monomial:
        if isinstance(atom, Power):
            split = linear_split(atom.exponent, algebra.region.integers)
            if (
                atom.base is None
                or split is None
                or split[1]
                or any(slope.denominator > 1 for slope in split[0].values())
            ):
                written.append(atom.formula(algebra))
                continue
            for variable, slope in split[0].items():
                bases[variable] = bases.get(variable, algebra.field.one) * atom.base ** int(slope)
    for variable, base in bases.items():
        offset, sign = 0, 1
        if base.numerator.is_one():
            base, sign = base.inverse(), -1
        if base.denominator.is_one() and base != -1:
            for step, part in ((1, lambda c: c.numerator), (-1, lambda c: c.denominator)):
                while exact_quotient(part(coefficient), base.numerator) is not None:
                    coefficient, offset = coefficient / base**step, offset + step
        exponent, shown = algebra.field.generator(variable) * sign + offset, writer.factored(base)
        if shown.head == POWER and shown.args[1].head == NUMBER and shown.args[1].args[0].denominator == 1:
            shown, exponent = shown.args[0], exponent * shown.args[1].args[0]
        written.append(power(shown, writer.expanded(exponent)))
    return coefficient, written
