"""The module that a summand or an integrand generates."""

from __future__ import annotations

import random

from ..arithmetic.linear.matrices import Matrix, Span, Vector, identity, times
from ..arithmetic.modular import Sample, UnluckyPointError
from ..modules.kinds import Shift
from ..modules.module import Module


def generated_by(module: Module, element: Vector) -> tuple[Module, Matrix, Vector]:
    """The submodule that an element generates, its basis in ``module``, and the element in that basis."""
    if isinstance(module.ring.generators[0], Shift):
        return module.generated_by(element)
    span, pending = Span(), [element]
    is_whole = _derivatives_span(module, element)
    while pending and not is_whole:
        if (row := span.add(pending.pop())) is not None:
            is_whole = len(span.rows) == module.rank
            pending += [module.apply(position, row) for position in range(len(module.matrices)) if not is_whole]
    if is_whole:
        return module, identity(module.field, module.rank), element
    matrices = [[span.coordinates(module.apply(i, row)) for row in span.rows] for i in range(len(module.matrices))]
    return Module(module.ring, matrices), span.rows, span.coordinates(element)


def _derivatives_span(module: Module, element: Vector) -> bool:
    """Whether the derivatives are seen to span the module with numbers for all other variables, which is a proof."""
    field, index, draw = module.field, module.ring.generators[0].variable, random.Random(0)
    if module.rank < 2:
        return any(element)
    if any(argument == index for _, argument in field.rates):
        return False
    images = field.images({i: field(draw.randrange(100, 10000)) for i in range(len(field.names)) if i != index})
    try:
        *matrix, first = ([field.compose(c, images) for c in row] for row in (*module.matrices[0], element))
        derivatives = [first]
        for _ in range(module.rank - 1):
            last = derivatives[-1]
            derivatives.append([a + c.partial(index) for a, c in zip(times(last, matrix), last)])
        return Sample.rank(Sample(field, seed=0).matrix(derivatives).tolist()) == module.rank
    except (ZeroDivisionError, UnluckyPointError):
        return False
