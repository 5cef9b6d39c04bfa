"""A formula for a sum or an integral, with the region in which it is proved."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from .formula import Formula


class Claim(NamedTuple):
    """
    The value is ``formula`` wherever the ``integers`` are integers and all ``conditions``, which are Sage relations, hold.

    Unless ``variable`` is ``None``, it is an integer too, and at least ``start``.
    """

    formula: Formula
    variable: str | None = None
    start: Any = None
    conditions: Sequence[Any] = ()
    integers: Sequence[str] = ()


def distinct(relations: Iterable[Any]) -> list[Any]:
    """Each once, by its text, since comparing Sage's relations would try to prove them."""
    return list({str(relation): relation for relation in relations}.values())
