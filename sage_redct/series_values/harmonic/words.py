"""
Nested sums and iterated integrals as words.

A nested word has letters ``(s, side)``: it is the sum of the products of ``side^n/n^s`` over decreasing positive ``n``.
An integral word has the letters 0 for ``dt/t`` and ``side`` for ``side*dt/(1 - side*t)``, the outermost first.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import Any

Nested = tuple[tuple[int, int], ...]
Word = tuple[int, ...]
Combination = Mapping[Any, int]


def combined(parts: Iterable[tuple[Any, int]]) -> dict[Any, int]:
    total: Counter[Any] = Counter()
    for word, c in parts:
        total[word] += c
    return {word: c for word, c in total.items() if c}


@cache
def stuffle(u: Nested, v: Nested) -> Combination:
    """The product of two nested sums with one bound."""
    if not u or not v:
        return {u + v: 1}
    joined = (u[0][0] + v[0][0], u[0][1] * v[0][1])
    ways = ((u[0], u[1:], v), (v[0], u, v[1:]), (joined, u[1:], v[1:]))
    return combined(((first, *word), c) for first, left, right in ways for word, c in stuffle(left, right).items())


@cache
def shuffle(u: Word, v: Word) -> Combination:
    """The product of two iterated integrals with one end."""
    if not u or not v:
        return {u + v: 1}
    ways = ((u[0], u[1:], v), (v[0], u, v[1:]))
    return combined(((first, *word), c) for first, left, right in ways for word, c in shuffle(left, right).items())


def multiplied(product: Callable[[Any, Any], Combination], left: Combination, right: Combination) -> Combination:
    return combined(
        (word, c * d * e) for u, c in left.items() for v, d in right.items() for word, e in product(u, v).items()
    )


def as_integral(nested: Nested) -> Word:
    word, side = list[int](), 1
    for s, own in nested:
        side *= own
        word += [0] * (s - 1) + [side]
    return tuple(word)


def as_nested(word: Word) -> Nested:
    nested, s, side = [], 1, 1
    for letter in word:
        if letter:
            nested.append((s, letter * side))
            s, side = 1, letter
        else:
            s += 1
    return tuple(nested)


def substituted(word: Word, images: Mapping[int, Mapping[int, int]]) -> Combination:
    """After a change of the variable that takes each letter to a combination of letters."""
    total: Combination = {(): 1}
    for letter in word:
        total = {(*start, new): c * d for start, c in total.items() for new, d in images[letter].items()}
    return total
