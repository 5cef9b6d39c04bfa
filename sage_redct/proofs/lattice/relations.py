"""Linear conditions as Sage's relations, written as a person would."""

from __future__ import annotations

from collections.abc import Sequence
from operator import eq, ge, le, ne
from typing import Any

from ...formulas.formula import Formula
from ...formulas.sage_bridge import to_sage
from ...ranges.signs.linear_forms import Linear
from .chambers import Scope


def two_sides(form: Linear, names: Sequence[str]) -> tuple[Formula, Formula, bool]:
    """The sides of ``form = 0``, with the first name on the left, and whether the form grows with that side."""
    grows = next(form.slope(name) for name in (*names, *form.names) if form.slope(name)) > 0
    own = form if grows else -form
    left = Linear(tuple(pair for pair in own.slopes if pair[1] > 0))
    return left.formula(), (left - own).formula(), grows


def relations_of(scope: Scope, names: Sequence[str]) -> list[Any]:
    def relation(form: Linear, if_growing: Any, if_falling: Any) -> Any:
        left, right, grows = two_sides(form, names)
        return (if_growing if grows else if_falling)(to_sage(left), to_sage(right))

    forms = sorted(
        scope.inequalities, key=lambda form: [(not form.slope(name), form.slope(name) < 0) for name in names]
    )
    return [
        *(
            relation(form, eq, eq) if -form in forms else relation(form, ge, le)
            for i, form in enumerate(forms)
            if -form not in forms[:i]
        ),
        *(relation(form, ne, ne) for form in scope.exceptions),
        *(ne(to_sage(formula), 0) for formula in scope.nonlinear_exceptions),
    ]
