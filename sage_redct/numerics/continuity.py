"""Whether a branch cut of a formula passes through 0."""

from __future__ import annotations

from flint import acb, arb, fmpq

from ..formulas.formula import POWER, Formula, free_symbols
from .balls import point_values
from .evaluation import Compiler
from .special.methods import METHODS
from .values import NoValueError, working_precision
from .zero_test import sample_point

_PRECISION, _TERMS = 1024, 1000
_DISTANCE, _RELATIVE_STEP, _ABSOLUTE_STEP = fmpq(1, 2**130), fmpq(1, 2**33), fmpq(1, 2**100)
# One in each quadrant, since cuts lie along the axes.
_DIRECTIONS = [acb(2, 1), acb(-1, 2), acb(-2, -1), acb(1, -2)]


def may_jump_at_zero(formula: Formula, name: str) -> bool:
    """
    Whether the outermost function or power of a formula is not seen to be continuous where ``name`` is 0.

    It must be holomorphic on a small disc. If balls do not show that, as at a removable singularity of its argument,
    its values on all sides must be close. The other symbols are at a sample point.
    """
    method = METHODS.get((formula.head, len(formula.args))) or METHODS.get((formula.head, None))
    if formula.head != POWER and (method is None or method.cut is None):
        return False
    compiler = Compiler(_TERMS)
    with working_precision(_PRECISION):
        point = point_values(compiler, sample_point(free_symbols(formula)))

        def at(z: acb, holomorphic_in: frozenset[str] = frozenset()) -> acb | None:
            try:
                value = acb(compiler.compiled(formula, holomorphic_in)(point | {name: z}))
            except NoValueError:
                return None
            return value if value.is_finite() else None

        if at(acb(arb(0, _DISTANCE), arb(0, _DISTANCE)), frozenset([name])) is not None:
            return False
        first, *others = (at(step * _DISTANCE) for step in _DIRECTIONS)
        if first is None:
            return True
        largest = abs(first) * _RELATIVE_STEP + _ABSOLUTE_STEP
        return not all(z is not None and abs(z - first) < largest for z in others)
