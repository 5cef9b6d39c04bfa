"""
Vectors that are recorded and not computed: directed acyclic graphs of linear operations.

Nothing here recurses, so a dag may be as deep as memory allows.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial

from ...runtime.budget import checkpoint
from ..rational import Rational
from .matrices import Vector, combined
from .rows import Quotient


class Leaf:
    """A vector, which is only worked out when it is first asked for."""

    __slots__ = ("_source",)

    def __init__(self, source: Vector | Callable[[], Vector]) -> None:
        self._source = source

    def vector(self) -> Vector:
        if callable(self._source):
            self._source = self._source()
        return self._source


class Combination:
    """The sum of ``coefficient*node``, with coefficients free of the index. With no terms it is zero."""

    __slots__ = ("terms",)

    def __init__(self, terms: list[tuple[Quotient, Node]]) -> None:
        self.terms = terms


class Image:
    """A node under an operator, which is given by its position in the module."""

    __slots__ = ("node", "operator")

    def __init__(self, operator: int, node: Node) -> None:
        self.operator, self.node = operator, node


Node = Leaf | Combination | Image


def children(node: Node) -> Iterable[Node]:
    if isinstance(node, Combination):
        return [child for _, child in node.terms]
    return [node.node] if isinstance(node, Image) else []


def bottom_up(root: Node) -> list[Node]:
    """Every node of the dag once, each after its children."""
    ordered, seen = [], {root}
    stack = [(root, iter(children(root)))]
    while stack:
        node, pending = stack[-1]
        child = next((child for child in pending if child not in seen), None)
        if child is None:
            ordered.append(node)
            stack.pop()
        else:
            seen.add(child)
            stack.append((child, iter(children(child))))
    return ordered


def coefficient_terms(root: Node) -> int:
    combinations = (node for node in bottom_up(root) if isinstance(node, Combination))
    return sum(len(above) + len(below) for node in combinations for (above, below), _ in node.terms)


def expanded(root: Node, zero: Vector, apply: Callable[[int, Vector], Vector] | None = None) -> Vector:
    """The vector that a dag stands for. ``apply`` gives the meaning of its images, if it has any."""
    ordered = bottom_up(root)
    if not any(isinstance(node, Image) for node in ordered):
        return _by_weights(ordered, zero)
    values: dict[Node, Vector] = {}
    for node in ordered:
        if isinstance(node, Leaf):
            values[node] = node.vector()
        elif isinstance(node, Image):
            assert apply is not None
            values[node] = apply(node.operator, values[node.node])
        else:
            terms = [(Rational.reduced(*coefficient), values[child]) for coefficient, child in node.terms]
            values[node] = combined(terms, zero)
    return values[root]


def _by_weights(ordered: list[Node], zero: Vector) -> Vector:
    """From the root down, so that only the last sum handles vectors, and functions of the index."""
    if not zero:
        return zero
    weights, terms = {ordered[-1]: zero[0] + 1}, []
    for node in reversed(ordered):
        if not (weight := weights.pop(node, None)):
            continue
        if isinstance(node, Leaf):
            terms.append((weight, node.vector()))
        elif isinstance(node, Combination):
            for coefficient, child in node.terms:
                checkpoint()
                weights[child] = weights.get(child, zero[0]) + weight * Rational.reduced(*coefficient)
    return combined(terms, zero)


def mapped(root: Node, linear: Callable[[Vector], Vector]) -> Node:
    """A dag with no images in it, under a linear map."""
    copies: dict[Node, Node] = {}
    for node in bottom_up(root):
        if isinstance(node, Leaf):
            copies[node] = Leaf(partial(lambda leaf: linear(leaf.vector()), node))
        else:
            assert isinstance(node, Combination)
            copies[node] = Combination([(coefficient, copies[child]) for coefficient, child in node.terms])
    return copies[root]
