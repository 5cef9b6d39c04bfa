"""
The value of a certificate dag at a point, without expanding it.

Operators act on the coefficients of a dag, so a point cannot be put in from the leaves up. Instead
weights flow down from the root: a node collects one weight for each monomial that is applied to it.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from functools import cache, partial
from itertools import product
from math import comb, prod
from typing import Any

from ..arithmetic.linear.dags import Combination, Image, Leaf, Node, bottom_up
from ..arithmetic.linear.matrices import Vector, add_multiple
from ..arithmetic.linear.rows import Quotient
from ..arithmetic.modular import Residue, Sample, UnluckyPointError
from ..arithmetic.polynomials import Polynomial, coefficients, lcm, polynomial_key, without_content
from ..arithmetic.rational import Rational
from ..modules.kinds import Derivation, Shift
from ..modules.module import Module
from ..modules.monomials import Exponents, raised
from ..modules.ore_polynomials import OrePolynomial, OreRing
from ..runtime.budget import checkpoint
from .route import exact_operator

# The weight of each monomial, in any commutative ring.
Weights = dict[Exponents, Any]
# A coefficient, as the function that gives the value of a monomial applied to it.
Jet = Callable[[Exponents], Any]


def leibniz(ring: OreRing, monomial: Exponents) -> Iterator[tuple[int, Exponents, Exponents]]:
    """The triples with ``monomial(c*f) = sum(count*left(c)*right(f))``."""
    choices = [
        [(1, e, e)] if not isinstance(kind, Derivation) else [(comb(e, j), j, e - j) for j in range(e + 1)]
        for kind, e in zip(ring.generators, monomial)
    ]
    for choice in product(*choices):
        counts, left, right = zip(*choice)
        yield prod(counts), left, right


def push(ring: OreRing, weights: Weights, jet: Jet, target: Weights) -> None:
    """Add to ``target`` the weights of ``f``, given those of ``c*f``."""
    for monomial, weight in weights.items():
        for count, left, right in leibniz(ring, monomial):
            term = weight * jet(left) * count
            target[right] = target[right] + term if right in target else term


def leaf_weights(
    ring: OreRing, root: Node, start: Weights, jet: Callable[[Quotient], Jet]
) -> Iterator[tuple[Leaf, Weights]]:
    """The leaves with weights such that ``start(root) = sum(weight*monomial(leaf))``."""
    weights: dict[Node, Weights] = {root: start}
    for node in reversed(bottom_up(root)):
        checkpoint()
        own = weights.pop(node)
        if isinstance(node, Combination):
            for coefficient, child in node.terms:
                push(ring, own, jet(coefficient), weights.setdefault(child, {}))
        elif isinstance(node, Image):
            target = weights.setdefault(node.node, {})
            for monomial, weight in own.items():
                higher = raised(monomial, node.operator)
                target[higher] = target[higher] + weight if higher in target else weight
        else:
            yield node, own


def pieces(module: Module, root: Node) -> list[Vector]:
    """Vectors whose sum the dag stands for, one for each denominator in the index: no common one is formed."""
    ring, index = module.ring, module.ring.generators[0].variable

    def jet(coefficient: Quotient) -> Jet:
        return cache(partial(ring.applied_to_scalar, c=Rational.reduced(*coefficient)))

    by_denominator: dict[Hashable, Vector] = {}
    for leaf, weights in leaf_weights(ring, root, {ring.unit: module.field.one}, jet):
        for monomial, weight in weights.items():
            if weight:
                vector = module.apply_monomial(monomial, leaf.vector())
                denominator = lcm(c.denominator for c in vector)
                key = polynomial_key(denominator / without_content(coefficients(denominator, index))[1])
                by_denominator[key] = add_multiple(by_denominator.get(key, module.zero), weight, vector)
    return [vector for vector in by_denominator.values() if any(vector)]


class ModularEvaluation:
    """Elements of a module at one point modulo a prime."""

    def __init__(self, module: Module, sample: Sample) -> None:
        self.module, self.ring, self.sample = module, module.ring, sample

    def jet(self, coefficient: Quotient) -> Jet:
        above, below = (self._polynomial_jet(p) for p in coefficient)
        known: Weights = {}

        def value(monomial: Exponents) -> Residue:
            if monomial not in known:
                # Leibniz's rule for numerator = quotient*denominator, solved for its last term.
                *lower, (_, _, shift) = leibniz(self.ring, monomial)
                if not below(shift):
                    raise UnluckyPointError
                known[monomial] = (above(monomial) - sum(n * value(a) * below(b) for n, a, b in lower)) / below(shift)
            return known[monomial]

        return value

    def _polynomial_jet(self, p: Polynomial) -> Jet:
        known: Weights = {}

        def value(monomial: Exponents) -> Residue:
            if monomial not in known:
                derivative, steps = Rational(p), {}
                for kind, exponent in zip(self.ring.generators, monomial):
                    if isinstance(kind, Shift):
                        steps[kind.variable] = exponent
                    else:
                        for _ in range(exponent):
                            derivative = kind.on_scalar(derivative)
                known[monomial] = self.sample.moved(steps).value(derivative)
            return known[monomial]

        return value

    def add(self, weights: Weights, vector: Vector, basis_weights: list[Weights]) -> None:
        """Add to the weights of the basis those that an element passes on."""
        for c, target in zip(vector, basis_weights):
            if c:
                push(self.ring, weights, self.jet((c.numerator, c.denominator)), target)

    def coordinates(self, basis_weights: list[Weights]) -> list[Residue]:
        """Work off the monomials on the basis, highest first, which empties ``basis_weights`` but for the unit."""
        while any(top := max((m for weights in basis_weights for m in weights), key=sum, default=())):
            position = next(i for i, exponent in enumerate(top) if exponent)
            for row, weights in zip(self.module.matrices[position], basis_weights):
                if top in weights:
                    self.add({raised(top, position, -1): weights.pop(top)}, row, basis_weights)
        return [weights.get(self.ring.unit, 0) for weights in basis_weights]


def telescopes_at_random_point(module: Module, element: Vector, telescoper: OrePolynomial, certificate: Node) -> bool:
    """Whether ``telescoper(element) = exact_operator(G)`` at one random point modulo a prime."""
    for attempts_left in reversed(range(5)):
        evaluation = ModularEvaluation(module, Sample(module.field, seed=None))
        basis_weights: list[Weights] = [{} for _ in range(module.rank)]
        one, unit = evaluation.sample.value(module.field.one), module.ring.unit
        start = {raised(unit, 0, e): -one * c for e, c in exact_operator(module.ring.generators[0]).items()}
        try:
            evaluation.add({(0, *m): evaluation.sample.value(c) for m, c in telescoper.items()}, element, basis_weights)
            for leaf, weights in leaf_weights(module.ring, certificate, start, evaluation.jet):
                evaluation.add(weights, leaf.vector(), basis_weights)
            return not any(evaluation.coordinates(basis_weights))
        except UnluckyPointError:
            if not attempts_left:
                raise
    raise AssertionError("unreachable")
