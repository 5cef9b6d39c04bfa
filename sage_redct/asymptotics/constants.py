"""The formal solutions that make up a sum for large indices, with their constants."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple

from flint import acb

from ..errors import LimitError, UnsupportedError
from ..formal_solutions.basis import FormalSolution, formal_basis
from ..formal_solutions.connection import Connection, Term, connection
from ..formal_solutions.recurrences import algebraic_ball, algebraic_recurrence
from ..formulas.formula import NUMBER, Formula, brief, free_symbols, subformulas
from ..formulas.sage_bridge import as_formula
from ..normal_form.writer import written
from ..numerics.balls import ball, working_precision
from ..runtime.budget import allowance, checkpoint
from ..sequences.closed_form_search import find_closed_form
from ..sequences.workspace import Workspace
from .exact_constants import RATE, exact_constants

# Before a constant is taken for zero, it is sought with this many more bits, and more for long first values.
# The index at which it is read off grows with the bits, so a dominant part has geometrically more room to show.
_BITS_FOR_ZERO, _MOST_BITS_FOR_ZERO = 60, 1500
_SECONDS_FOR_AN_EXACT_STEP = 5.0


class Component(NamedTuple):
    """A constant in a ``ball``, which is ``exact`` if that is known, times a formal solution."""

    solution: FormalSolution
    ball: acb
    exact: Formula | None

    @property
    def is_undecided(self) -> bool:
        """Whether the constant may be zero. One that is proved zero makes no component."""
        return bool(self.ball.contains(0))

    @property
    def explicit(self) -> Formula | None:
        """The exact constant, unless it is written with the ``RATE``."""
        return None if self.exact is None or free_symbols(self.exact) else self.exact


class Growth(NamedTuple):
    """
    The ``components`` of the first level with a constant that is not zero; none, if the sequence ends in zeros.

    ``doubtful`` are those of higher levels, whose constants seem to be zero. If there are any, only their first level's
    balls are proved. A real sequence has a real recurrence here, so conjugate solutions have conjugate constants.
    """

    components: list[Component]
    doubtful: list[Component]
    is_real: bool


def growth(workspace: Workspace, formula: Formula, bits: int) -> Growth:
    if others := sorted(free_symbols(formula) - {workspace.name}):
        raise UnsupportedError(f"the growth depends on {', '.join(others)}; give a value, as in S.subs({others[0]}=2)")
    workspace.require_ordinary()
    minimal = workspace.sequence(formula).minimal
    recurrence = algebraic_recurrence(
        minimal.coefficients, workspace.field, workspace.variable, workspace.algebra.symbols
    )
    if not recurrence.order:
        return Growth([], [], True)
    checkpoint("solving the recurrence at infinity")
    first, levels = recurrence.first_regular(minimal.start), formal_basis(recurrence)
    values = {n: written(workspace.algebra, minimal.value(n)) for n in range(first, first + recurrence.order)}

    def value(n: int, precision: int) -> acb:
        found = ball(values[n], {}, precision)
        if not found.is_finite() and not (found := ball(values[n], {}, 8 * precision)).is_finite():
            raise UnsupportedError(f"there is no numerical method for {brief(values[n])}, the value at {n}")
        return found

    @cache
    def closed_form() -> Formula | None:
        if any(own.scale.exponential for level in levels for own in level):
            return None
        found = _unless_slow(lambda: find_closed_form(workspace, formula, formula))
        return None if found is None else found[0]

    def components(terms: Sequence[Term]) -> list[Component]:
        form, level = closed_form(), [solution for solution, _ in terms]
        exact = None if form is None else _unless_slow(lambda: exact_constants(form, workspace.name, level))
        if exact is None:
            return [Component(solution, own, None) for solution, own in terms]
        found = [Component(*term, as_formula(c)) for term, c in zip(terms, exact)]
        if not all(_exact_ball(own, bits).overlaps(own.ball) for own in found):
            raise AssertionError(f"the constants of {brief(formula)} disagree with their balls; please report this")
        return [_finished(own, False, bits) for own, c in zip(found, exact) if not c.is_trivial_zero()]

    def settled(connected: Connection) -> Growth:
        doubtful: list[Component] = []
        position = 0
        for terms in (*connected.skipped, connected.terms):
            own = components(terms)
            if not all(component.is_undecided for component in own):
                break
            doubtful, position = doubtful + own, position + 1
        if any(component.exact is None for component in own):  # below the highest level, its ball is no proof
            doubtful = [Component(*term, None) for level in connected.skipped[:position] for term in level]
        is_real = recurrence.generator is None or recurrence.generator.imag().is_zero()
        return Growth(own, doubtful, is_real and all(value(n, bits).imag.is_zero() for n in values))

    found = settled(connection(recurrence, minimal.start, value, bits, levels))
    if found.doubtful or any(own.is_undecided for own in found.components):
        more = min(_BITS_FOR_ZERO + max(map(_height, values.values())) // 8, _MOST_BITS_FOR_ZERO)
        found = settled(connection(recurrence, minimal.start, value, bits + more, levels))
    return found._replace(components=[_finished(own, found.is_real, bits) for own in found.components])


def _unless_slow(step: Callable[[], Any]) -> Any:
    """``None`` if a step towards exact constants is refused or takes long. The balls are there without it."""
    try:
        with allowance(_SECONDS_FOR_AN_EXACT_STEP):
            return step()
    except (UnsupportedError, LimitError):
        checkpoint()  # the call's own timeout is no reason to go on
        return None


def _exact_ball(component: Component, bits: int) -> acb:
    assert component.exact is not None
    with working_precision(2 * bits + 100):
        return ball(component.exact, {RATE: algebraic_ball(component.solution.scale.rate)}, 2 * bits + 100)


def _height(value: Formula) -> int:
    numbers = (node.args[0] for node in subformulas(value) if node.head == NUMBER)
    return max((x.numerator.bit_length() + x.denominator.bit_length() for x in numbers), default=0)


def is_real_solution(solution: FormalSolution) -> bool:
    """Of a real recurrence."""
    _, rate, exponential, exponent = solution.scale
    numbers: list[Any] = [rate, exponent, *(c for _, c in exponential)]
    return all(x.imag().is_zero() for x in numbers)


def _finished(component: Component, is_real: bool, bits: int) -> Component:
    own = component.ball
    if component.exact is not None and (exact := _exact_ball(component, bits)).rad() < own.rad():
        own = exact
    with working_precision(bits + 16):
        return component._replace(ball=+(acb(own.real) if is_real and is_real_solution(component.solution) else own))
