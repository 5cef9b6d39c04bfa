"""From the conditions that a derivation happened to need, to those that an identity needs."""

from __future__ import annotations

from collections.abc import Callable

from ...ranges.signs.linear_forms import Linear
from .chambers import Scope
from .polyhedra import Polyhedron

# Whether an identity is proved on a polyhedron.
Test = Callable[[Polyhedron], bool]

_MOST_STEPS, _WIDEST_GAP = 64, 3


def widened(scope: Scope, limit: Polyhedron, holds_on: Test) -> Scope:
    """A scope inside ``limit`` that holds all points of the given one in it, and as many more as can be proved."""
    kept = Polyhedron([*limit.forms, *scope.inequalities]).irredundant().forms
    exceptions = list(scope.exceptions)
    for form in sorted(kept, key=lambda own: -len(own.slopes)):
        others = limit.within(*(own for own in kept if own != form))
        if not limit.implies(form):
            weaker, gaps = _weakened(form, others, holds_on)
            kept, exceptions = [*(own for own in kept if own != form), *weaker], [*exceptions, *gaps]
    region = limit.within(*kept).irredundant()
    exceptions = [form for form in dict.fromkeys(exceptions) if not holds_on(region.within(form, -form))]
    # An exception along the border moves the border.
    while border := [form * sign - 1 for form in exceptions for sign in (1, -1) if region.implies(form * sign)]:
        region = region.within(*border).irredundant()
        exceptions = [form for form in exceptions if not region.within(form, -form).is_empty()]
    return Scope(region.forms, exceptions, scope.nonlinear_exceptions)


def _weakened(form: Linear, others: Polyhedron, holds_on: Test) -> tuple[list[Linear], list[Linear]]:
    """What must remain of one inequality among others: an inequality, or some exceptions."""
    if holds_on(others.within(form.negation())):
        return [], []
    for _ in range(_MOST_STEPS):
        if not holds_on(others.within(form + 1, form.negation())):
            break
        form += 1
    if len(form.slopes) > 1:
        for width in range(1, _WIDEST_GAP + 1):
            beyond = others.within((form + width).negation())
            if beyond.is_wide() and holds_on(beyond):
                return [], [form + step for step in range(1, width + 1)]
    return [form], []
