"""
Values of generic symbols, other than integers, at which a term is not the limit of its neighbours.

``beta(m + 1/2, m - 3/2)`` is -1 at ``m = 1/2`` and tends to -2 there. A formula for generic ``m`` gives the limit.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction
from math import lcm
from operator import ne
from typing import Any

from sage.functions.trig import sin
from sage.symbolic.constants import pi

from ...errors import UnsupportedError
from ...formulas.claims import distinct
from ...formulas.formula import (
    BINDERS,
    INTEGRAL,
    MULTIPLY,
    NUMBER,
    PRODUCT,
    SYMBOL,
    Formula,
    add,
    brief,
    free_symbols,
    over_gamma,
)
from ...formulas.sage_bridge import as_formula, to_sage
from ...ranges.signs.linear_forms import Linear, linear_form
from .continuity import gamma_quotients, lowest_value
from .polyhedra import Polyhedron


def off_fractional_jumps(total: Formula, integers: Collection[str], conditions: Sequence[Any]) -> list[Any]:
    """The ``conditions`` of a formula for a sum, and those that keep it from such values."""
    found = _relations(total, [], free_symbols(total) - set(integers))
    return distinct([*conditions, *found])


def _relations(formula: Formula, outer: list[Formula], generic: Collection[str]) -> Iterator[Any]:
    if formula.head in (NUMBER, SYMBOL) or free_symbols(formula).isdisjoint(generic):
        return
    # The length of a product is an integer.
    is_read = formula.head != PRODUCT and free_symbols(formula).isdisjoint(_variables(outer))
    sums = [node for node in outer if node.head != INTEGRAL]
    for above, below in gamma_quotients(formula) if is_read else ():
        if formula.head == MULTIPLY and not _is_rising_from_a_pole(above, below, sums, generic):
            continue
        if (argument := _argument_to_mind(formula.head, above, below, generic)) is not None:
            yield _off_poles(argument, sums)
    for arg in formula.args:
        yield from _relations(arg, [formula, *outer] if formula.head in BINDERS else outer, generic)


def _is_rising_from_a_pole(above: Formula, below: Formula, sums: Sequence[Formula], generic: Collection[str]) -> bool:
    """
    Whether two gammas are how Sage writes ``rising_factorial(k, m*j)``, in a range that makes it 0 at some index.

    Other gammas that were typed as such have no value at their poles.
    """
    indices = {node.args[1].args[0] for node in sums}
    if free_symbols(below).isdisjoint(indices) or not free_symbols(below).isdisjoint(generic):
        return False
    if (lowest := lowest_value(linear_form(below), sums)) is None or not lowest.is_whole():
        return False
    may_be_pole = lowest.constant <= 0 or any(slope < 0 for _, slope in lowest.slopes)
    return may_be_pole and indices.isdisjoint(map(str, (to_sage(above) - to_sage(below)).expand().variables()))


def _variables(binders: Sequence[Formula]) -> list[str]:
    """Those of integrals, to which single points do not matter."""
    return [node.args[1].args[0] for node in binders if node.head == INTEGRAL]


def _argument_to_mind(head: str, above: Formula, below: Formula, generic: Collection[str]) -> Formula | None:
    """That of a gamma which has a pole wherever the quotient jumps at a fraction, or ``None`` if it never does."""
    top, bottom = linear_form(above), linear_form(below)
    if top is None or bottom is None:
        gap = set(map(str, (to_sage(above) - to_sage(below)).expand().variables()))
        return above if set() < free_symbols(above).intersection(generic) <= gap else None
    if head == MULTIPLY and _moving(top, generic).slopes and not (top - bottom).is_whole():
        return above  # no symbol is taken for a natural number, as it is in a whole length
    if not _meet_at_a_fraction(top, bottom, generic) or (head == "beta" and not _has_room(top, bottom, generic)):
        return None
    # One that has no pole at the integers leaves those in. In a binomial, the gamma of the bottom may cancel the pole too.
    return below if top.is_whole() and head != "binomial" and _moving(bottom, generic).slopes else above


def _off_poles(argument: Formula, sums: Sequence[Formula]) -> Any:
    """A relation under which it is not 0 or a negative integer, at any index of some sums."""
    whole = to_sage(argument)
    fixed = whole.subs({to_sage(node.args[1]): 0 for node in sums})
    if (steps := linear_form(as_formula((whole - fixed).expand()))) is None:
        raise UnsupportedError(f"the poles of gamma({brief(argument)}) may cancel others, and are not found")
    if (lowest := lowest_value(steps, sums)) is None:
        return ne(sin(pi * fixed * _denominator(steps), hold=True), 0)
    return ne(to_sage(over_gamma(add(as_formula(fixed), lowest.formula()))), 0)


def _moving(form: Linear, generic: Collection[str]) -> Linear:
    return Linear(tuple(pair for pair in form.slopes if pair[0] in generic))


def _denominator(form: Linear) -> int:
    return lcm(form.constant.denominator, *(c.denominator for _, c in form.slopes))


def _meet_at_a_fraction(above: Linear, below: Linear, generic: Collection[str]) -> bool:
    """
    Whether both may be integers where a symbol is none, and cannot be moved from there by the same amount.

    Where they can, the value is the limit in that direction.
    """
    top, bottom = _moving(above, generic), _moving(below, generic)
    if not top.slopes or top == bottom:
        return False
    name, slope = top.slopes[0]
    ratio = Fraction(bottom.slope(name)) / slope
    if top * ratio != bottom:
        return False
    if not all(Linear((form - own).slopes).is_whole() for form, own in ((above, top), (below, bottom))):
        return True
    # The lower one is an integer where the upper one is in one class modulo the denominator of their ratio.
    offset = (below.constant - ratio * above.constant) * ratio.denominator
    if offset.denominator > 1:
        return False
    first = -int(offset) * pow(ratio.numerator, -1, ratio.denominator)
    values = (Fraction(whole - above.constant) / slope for whole in (first, first + ratio.denominator))
    return len(top.slopes) > 1 or any(value.denominator > 1 for value in values)


def _has_room(above: Linear, below: Linear, generic: Collection[str]) -> bool:
    """Whether a beta function may have a value at a pole: its other argument is positive, and the sum of both is not."""
    grid = _denominator(above) * lcm(*(c.numerator for _, c in above.slopes))
    fine = {name: Linear.variable(name) * Fraction(1, grid) for name in generic}
    return not Polyhedron(form.substituted(fine) for form in (below - above - 1, -below)).is_empty()
