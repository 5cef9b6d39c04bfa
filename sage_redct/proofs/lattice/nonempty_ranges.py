"""Where the ranges of a formula hold terms. This only chooses the region of an answer; nothing is proved from it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from ...formulas.formula import NUMBER, SUM, SYMBOL, Formula
from ...ranges.signs.linear_forms import Linear, linear_form
from .polyhedra import Polyhedron


def _ends(bound: Formula, tightening: str) -> list[Linear]:
    if bound.head.removesuffix("_symbolic") == tightening:
        return [end for arg in bound.args for end in _ends(arg, tightening)]
    form = linear_form(bound, ("floor", "ceil"))
    return [] if form is None else [form]


def _outermost_sums(formula: Formula) -> Iterator[Formula]:
    if formula.head == SUM:
        yield formula
    elif formula.head not in (NUMBER, SYMBOL):
        for arg in formula.args:
            yield from _outermost_sums(arg)


def _with_terms(node: Formula) -> Polyhedron:
    summand, (_, (name,)), lower, upper = node.args
    index = Linear.variable(name)
    own = [*(index - end for end in _ends(lower, "max")), *(end - index for end in _ends(upper, "min"))]
    inner = list(_outermost_sums(summand))
    # One of several inner sums may well be empty.
    return Polyhedron([*own, *(_with_terms(inner[0]).forms if len(inner) == 1 else [])]).eliminated(name)


def preferring(region: Polyhedron, forms: Iterable[Linear]) -> Polyhedron:
    """A region cut by each form in turn, but for those that would leave a mere strip of it."""
    for form in forms:
        if (smaller := region.within(form)).is_wide():
            region = smaller
    return region


def nonempty_ranges(formulas: Sequence[Formula]) -> Polyhedron:
    """The integers for which the sums have terms, as far as that can be so for all of them."""
    regions = [_with_terms(node) for formula in formulas for node in _outermost_sums(formula)]
    first, *others = [region for region in regions if not region.is_empty()] or [Polyhedron()]
    return preferring(first, (form for region in others for form in region.forms))


def from_zero(region: Polyhedron) -> Polyhedron:
    """A region with its borders moved out to the origin, as a sum from 1 to ``n`` is stated for ``n >= 0``."""
    return Polyhedron(Linear(form.slopes, max(form.constant, 0)) for form in region.forms)
