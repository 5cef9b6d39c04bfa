"""The certificates in a proof, in a form that a reader can check."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..arithmetic.linear.dags import coefficient_terms
from ..errors import InputError, NotDFiniteError, NoTelescoperError, UnsupportedError
from ..formulas.formula import Formula, free_symbols, symbol
from ..formulas.sage_bridge import to_sage
from ..normal_form.terms import total
from ..normal_form.writer import written
from ..ranges.stretches import Identity, written_end
from ..ranges.sum_reader import SumReader, depth, sums_in
from ..summands.minimal_telescopers import telescopers_of_formula
from ..summands.operator_terms import OperatorTerms


class TelescoperStep(NamedTuple):
    """``telescoper(summand) = G(k + 1) - G(k)``, for the Sage expression ``certificate`` as ``G``."""

    summand: Formula
    k: Formula
    telescoper: OperatorTerms
    certificate: object


class StretchStep(NamedTuple):
    """``summand = G(k + 1) - G(k) + rest`` from ``first`` to ``last``, for ``antidifference`` as ``G``."""

    k: Formula
    first: Formula
    last: Formula
    summand: Formula
    rest: Formula
    antidifference: Formula


Steps = Sequence[TelescoperStep | StretchStep]
# A larger one takes longer to expand than the proof to find, while the stretches are at hand.
_LARGEST_DAG = 3000


def steps_for(formula: Formula, generators: Sequence[str], reader: SumReader, identities: Sequence[Identity]) -> Steps:
    """The telescopers of the sums in a formula or, if they are nested, large or need their bounds, the ``identities``."""
    return (depth(formula) == 1 and _telescoper_steps(formula, generators)) or _stretch_steps(reader, identities)


def _telescoper_steps(formula: Formula, generators: Sequence[str]) -> list[TelescoperStep]:
    steps = []
    for node in dict.fromkeys(sums_in(formula)):
        summand, index, *_ = node.args
        own = [name for name in generators if name[1:] in free_symbols(summand)]
        try:
            found = telescopers_of_formula(summand, index.args[0], own)
            if any(coefficient_terms(dag.root) > _LARGEST_DAG for _, dag in found):
                return []
            steps += [TelescoperStep(summand, index, T, to_sage(dag.formula())) for T, dag in found]
        except (UnsupportedError, NotDFiniteError, NoTelescoperError, InputError):
            return []
    return steps


def _stretch_steps(reader: SumReader, identities: Sequence[Identity]) -> list[StretchStep]:
    algebra, steps = reader.algebra, dict[tuple[Formula, ...], StretchStep]()
    for index, first, last, summand, antidifference, remainders in identities:
        rest = total(algebra.multiply(factor, key) for factor, key in remainders)
        parts = tuple(written(algebra, terms) for terms in (summand, rest, antidifference))
        ends = (written_end(reader.writer, end) for end in (first, last))
        steps.setdefault(parts, StretchStep(symbol(algebra.field.names[index]), *ends, *parts))
    return list(steps.values())
