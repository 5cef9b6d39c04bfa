"""Sparse vectors of rational functions over one denominator, with fraction-free elimination."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from ..polynomials import Polynomial, lcm, without_content
from ..rational import Rational, over_common_denominator

# A numerator and a denominator that nobody has paid to make coprime.
Quotient = tuple[Polynomial, Polynomial]


class Row:
    """
    The vector ``entries/denominator``, indexed by any keys.

    Normal form: no entry is zero, no factor is common to the denominator and all entries, and the
    denominator has a positive leading coefficient. Rows are never changed.
    """

    __slots__ = ("denominator", "entries")

    def __init__(self, entries: dict[Any, Polynomial], denominator: Polynomial) -> None:
        self.entries = entries
        self.denominator = denominator

    @staticmethod
    def reduced(entries: Mapping[Any, Polynomial], denominator: Polynomial) -> Row:
        kept = {key: entry for key, entry in entries.items() if entry}
        if denominator.is_one():
            return Row(kept, denominator)
        (denominator, *values), _ = without_content([denominator, *kept.values()])
        if denominator.leading_coefficient() < 0:
            denominator, values = -denominator, [-value for value in values]
        return Row(dict(zip(kept, values)), denominator)

    @staticmethod
    def of(values: Mapping[Any, Rational], one: Polynomial) -> Row:
        kept = {key: value for key, value in values.items() if value}
        if not kept:
            return Row({}, one)
        numerators, denominator = over_common_denominator(kept.values())
        return Row(dict(zip(kept, numerators)), denominator)

    @staticmethod
    def of_vector(vector: Iterable[Rational], one: Polynomial) -> Row:
        return Row.of(dict(enumerate(vector)), one)

    @staticmethod
    def combination(terms: Iterable[tuple[Polynomial, Row]], divisor: Polynomial) -> Row:
        """The sum of ``factor*row`` over the terms, divided by ``divisor``."""
        terms = [(factor, row) for factor, row in terms if factor and row]
        if not terms:
            return Row({}, divisor.context().constant(1))
        denominator = lcm(row.denominator for _, row in terms)
        total: dict[Hashable, Polynomial] = {}
        for factor, row in terms:
            factor = factor * (denominator / row.denominator)
            for key, entry in row.entries.items():
                total[key] = total[key] + factor * entry if key in total else factor * entry
        return Row.reduced(total, denominator * divisor)

    def __bool__(self) -> bool:
        return bool(self.entries)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Row) and self.entries == other.entries and self.denominator == other.denominator

    def __repr__(self) -> str:
        return f"{self.entries}/({self.denominator})"

    def values(self) -> dict[Any, Rational]:
        return {key: Rational.reduced(entry, self.denominator) for key, entry in self.entries.items()}

    def eliminated(self, key: Hashable, pivot_row: Mapping[Any, Polynomial]) -> tuple[Row, Quotient]:
        """``(self - c*pivot_row, c)`` with the ``c`` that clears ``key``. The pivot row has no common factor."""
        entries, scale, factor = cross_multiplied(self.entries, pivot_row, key)
        # A prime that divided the scale and all these entries would divide the whole pivot row.
        row = Row.reduced(entries, self.denominator)
        return Row(row.entries, row.denominator * scale), (factor, self.denominator * scale)


def cross_multiplied(
    entries: Mapping[Any, Polynomial], pivot_row: Mapping[Any, Polynomial], key: Hashable
) -> tuple[dict[Any, Polynomial], Polynomial, Polynomial]:
    """``(a*entries - b*pivot_row, a, b)`` with the least ``a`` and ``b`` that clear ``key``."""
    ratio = Rational.reduced(entries[key], pivot_row[key])
    scale, factor = ratio.denominator, ratio.numerator
    result = (
        dict(entries) if scale.is_one() else {other: entry * scale for other, entry in entries.items() if other != key}
    )
    result.pop(key, None)
    negated = -factor
    for other, entry in pivot_row.items():
        if other == key:
            continue
        value = result[other] + negated * entry if other in result else negated * entry
        if value:
            result[other] = value
        else:
            del result[other]
    return result, scale, factor


def primitive(entries: Mapping[Any, Polynomial]) -> tuple[dict[Any, Polynomial], Polynomial]:
    """Nonempty entries over their gcd, and that gcd."""
    values, content = without_content(list(entries.values()))
    return dict(zip(entries, values)), content
