"""The choice of a method for an identity, and the values of other symbols that its proof leaves out."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

from sage.rings.integer import Integer

from ..arithmetic.rational import Rational
from ..errors import UndefinedSumError, UnsupportedError
from ..formulas.formula import Formula, add, number, replaced
from ..formulas.sage_bridge import to_sage
from ..normal_form.reader import with_hidden_arguments
from ..ranges.cells import constant
from ..ranges.sum_reader import is_series, sums_in
from ..runtime.budget import limits
from ..sequences.problem import SequenceProblem
from ..sequences.workspace import Workspace
from ..summands.roles import default_generators
from .of_sequences import SequenceProof, SequenceRefutation, compare_sequences
from .of_series import SeriesProof, SeriesRefutation, compare_series

Evidence = SequenceProof | SequenceRefutation | SeriesProof | SeriesRefutation


def decide(sides: Sequence[Formula], name: str, start: Any) -> Evidence:
    both = with_hidden_arguments(add(*sides))
    indices = {node.args[1].args[0] for node in sums_in(both)}
    if is_series(both) and "D" + name in default_generators(both, indices):
        return compare_series(sides[0], sides[1], name)
    problem = SequenceProblem(sides, name)
    begin = 0 if isinstance(start, (int, Integer)) and start == 0 else problem.position(start, "start")
    evidence = problem.run(partial(compare_sequences, problem, begin))
    left_out = problem.run(_left_out) if isinstance(evidence, SequenceProof) else []
    refutations = (_at_small_value(problem, begin, other, value) for other, value in left_out)
    return next((found for found in refutations if found is not None), evidence)


def _left_out(workspace: Workspace) -> list[tuple[str, int]]:
    """The natural values of the other symbols in the bounds that lie below those for which a proof holds."""
    found = []
    for p in workspace.region.inequalities:
        variable, *others = Rational(p).variables()
        if not others:
            limits.check("degree", -constant(p), "the number of values of a bound to check one by one")
            found += [(workspace.field.names[variable], value) for value in range(-constant(p))]
    return found


def _at_small_value(problem: SequenceProblem, begin: int, other: str, value: int) -> SequenceRefutation | None:
    """A refutation with a value for another symbol in the bounds, if the sides are defined and differ there."""
    *sides, origin = (replaced(formula, {other: number(value)}) for formula in (*problem.formulas, problem.origin))
    try:
        found = decide(sides, problem.name, to_sage(origin) + begin)
    except (UndefinedSumError, UnsupportedError):
        return None
    return found._replace(fixed=((other, value), *found.fixed)) if isinstance(found, SequenceRefutation) else None
