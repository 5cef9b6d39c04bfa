"""A bound such as ``floor(n/2)`` or ``n^2`` as an integer symbol of its own, and back."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import count
from math import ceil

from ...formulas.claims import Claim
from ...formulas.formula import SUM, SYMBOL, Formula, call, free_symbols, number, replaced, subformulas, symbol
from ...formulas.sage_bridge import to_sage
from ...normal_form.regions import constant_term
from .shapes import Shapes, UndecidedError


def with_linear_bounds(formula: Formula) -> tuple[Formula, dict[str, Formula]]:
    """The sum with integer-linear bounds, and what its new symbols stand for."""
    summand, index, *bounds = formula.args
    shapes, named = Shapes(index.args[0], sorted(free_symbols(formula))), {}
    taken = {node.args[0] for node in subformulas(formula) if node.head == SYMBOL}
    names = (name for i in count() if (name := f"bound{i}") not in taken)
    for i, rounding in enumerate(("ceil", "floor")):
        f = shapes.rational(bounds[i])
        if f is None and bounds[i].head not in ("floor", "ceil"):
            raise UndecidedError
        if f is not None and (value := f.as_fraction()) is not None:
            bounds[i] = number(ceil(value) if rounding == "ceil" else value // 1)
        elif f is None or not f.denominator.is_one() or f.numerator.total_degree() > 1:
            name = next(names)
            named[name] = bounds[i] if f is None or f.denominator.is_one() else call(rounding, bounds[i])
            bounds[i] = symbol(name)
    return Formula(SUM, (summand, index, *bounds)), named


def with_typed_bounds(claim: Claim, bounds: Mapping[str, Formula]) -> Claim:
    if not bounds:
        return claim
    values = {to_sage(symbol(name)): to_sage(bound) for name, bound in bounds.items()}
    conditions, variable, start = [own.subs(values) for own in claim.conditions], claim.variable, claim.start
    if variable in bounds:
        assert variable is not None
        bound, least = bounds[variable], start
        variable, start = _first_reaching(bound, least)
        conditions += [to_sage(bound) >= least] if variable is None else []
    integers = [own for name in claim.integers for own in sorted(free_symbols(bounds.get(name, symbol(name))))]
    return Claim(replaced(claim.formula, bounds), variable, start, conditions, list(dict.fromkeys(integers)))


def _first_reaching(bound: Formula, least: int) -> tuple[str | None, int | None]:
    """The symbol of an increasing ``floor(a*n + b)``, and its first value at which that is at least ``least``."""
    names = sorted(free_symbols(bound))
    f = Shapes(names[0], []).rational(bound.args[0]) if bound.head == "floor" and len(names) == 1 else None
    if f is None or (slope := f.partial(0).as_fraction() or 0) <= 0:
        return None, None
    return names[0], ceil((least - constant_term(f)) / slope)
