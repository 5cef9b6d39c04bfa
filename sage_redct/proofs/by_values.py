"""Identities between sequences that hold series, through the proved values of those."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ..errors import UndefinedSumError, UnsupportedError
from ..formulas.formula import Formula, add, free_symbols, symbol
from ..formulas.sage_bridge import to_sage
from ..numerics.conditions import with_assumed
from ..ranges.sum_reader import is_series
from ..series.convergence import is_excluded
from ..series_values.value import series_value
from .of_sequences import SequenceProof, SequenceRefutation

Evidence = SequenceProof | SequenceRefutation


def by_values(
    sides: Sequence[Formula], integers: Sequence[str], compare: Callable[[list[Formula]], Evidence]
) -> Evidence | None:
    """``None`` if a series has no known value, or if the values differ where the series may not converge to them."""
    values, conditions = [], []
    for side in sides:
        if not is_series(side):
            values.append(side)
            continue
        claim = series_value(side, integers)
        if claim is None or not set(claim.integers) <= set(integers):
            return None
        values.append(claim.formula)
        conditions += [*claim.conditions, *([to_sage(symbol(claim.variable)) >= claim.start] if claim.variable else [])]
    if is_excluded(conditions, free_symbols(add(*sides)) - set(integers)):
        return None
    try:
        evidence = compare(values)
    except UndefinedSumError as error:  # a value may have a pole where its series has none
        raise UnsupportedError(f"once the series are replaced by their values: {error}") from None
    if isinstance(evidence, SequenceProof):
        evaluated = [(side, value) for side, value in zip(sides, values) if side != value]
        conditions = with_assumed(conditions, free_symbols(add(*sides)) - set(integers))
        stated = {f"{evidence.variable} >= {evidence.start}", *map(str, evidence.conditions)}
        further = [condition for condition in conditions if str(condition) not in stated]
        return evidence._replace(conditions=[*evidence.conditions, *further], evaluated=evaluated)
    point = {to_sage(symbol(name)): x for name, x in ((evidence.variable, evidence.index), *evidence.fixed)}
    there = (condition.subs(point) for condition in conditions)
    return evidence if all(not own.variables() and bool(own) for own in there) else None
