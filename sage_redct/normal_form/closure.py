"""The module that the monomials of an expression span."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import combinations

from ..arithmetic.linear.matrices import Matrix, Vector
from ..modules.kinds import Dilation, Generator, Shift
from ..runtime.budget import checkpoint, limits
from .algebra import Algebra
from .gammas import Gamma
from .powers import Power
from .regions import linear_split
from .terms import Monomial, Terms


def applied(algebra: Algebra, generator: Generator, terms: Terms) -> Terms:
    if isinstance(generator, Dilation):
        return algebra.substitute(terms, generator.image)
    return (algebra.shift if isinstance(generator, Shift) else algebra.derivative)(terms, generator.variable)


def closure(
    algebra: Algebra, start: Iterable[Monomial], actions: Sequence[Callable[[Terms], Terms]]
) -> dict[Monomial, list[Terms]]:
    """The monomials that the actions reach, each with its images."""
    images: dict[Monomial, list[Terms]] = {}
    pending = list(start)[::-1]
    while pending:
        monomial = pending.pop()
        if monomial not in images:
            checkpoint()
            images[monomial] = [action({monomial: algebra.field.one}) for action in actions]
            limits.check("rank", len(images), "the dimension of the summand's module")
            pending += [other for image in images[monomial] for other in image]
    return images


def coordinates(algebra: Algebra, terms: Terms, basis: Sequence[Monomial]) -> Vector:
    return [terms.get(monomial, algebra.field.zero) for monomial in basis]


def matrix(algebra: Algebra, images: dict[Monomial, list[Terms]], basis: Sequence[Monomial], action: int) -> Matrix:
    return [coordinates(algebra, images[monomial][action], basis) for monomial in basis]


def merge_constant_multiples(algebra: Algebra, basis: Iterable[Monomial]) -> None:
    """Ask for symbols if two monomials differ by a constant, since they must share one basis element."""
    seen: dict[Monomial, Monomial] = {}
    for monomial in basis:
        varying, constant = [], algebra.one
        for atom, e in monomial:
            parts = (
                atom.split_constant(algebra)
                if not algebra.is_inert(atom.variables)
                else (algebra.one, algebra.single(atom))
            )
            varying.append(algebra.power(parts[0], e))
            constant = algebra.multiply(constant, algebra.power(parts[1], e))
        (key,), (factor,) = algebra.product(varying), constant
        if seen.setdefault(key, factor) != factor:
            algebra.as_rational(
                algebra.multiply({factor: algebra.field.one}, algebra.power({seen[key]: algebra.field.one}, -1)), ""
            )


def are_independent(algebra: Algebra, basis: Sequence[Monomial]) -> bool:
    """Whether the monomials are known to be linearly independent over the rational functions."""
    if algebra.symbols or not all(atom.is_hypergeometric for monomial in basis for atom, _ in monomial):
        return False
    one = algebra.field.one
    quotients = (
        algebra.multiply({left: one}, algebra.power({right: one}, -1)) for left, right in combinations(basis, 2)
    )
    return all(_is_irrational(algebra, next(iter(quotient))) for quotient in quotients)


def _is_irrational(algebra: Algebra, monomial: Monomial) -> bool:
    """Whether a product of gammas and powers is surely no constant times a rational function."""
    slopes = []
    for atom, _ in monomial:
        if isinstance(atom, Gamma) and (split := linear_split(atom.argument, algebra.shifted)) and split[0]:
            slopes.append(split[0])
    # Opposite arguments are related by the reflection formula, and fractional ones by the multiplication formula.
    if any(slope.denominator > 1 for own in slopes for slope in own.values()):
        return False
    if slopes:
        return any({variable: -slope for variable, slope in own.items()} not in slopes for own in slopes)
    powers = {tuple(pair for pair in monomial if isinstance(pair[0], Power)): algebra.field.one}
    return any(algebra.shift(powers, variable) != powers for variable in algebra.shifted)
