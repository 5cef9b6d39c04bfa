"""A sum over its asymptotic approximation."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from flint import acb
from sage.plot.line import line
from sage.plot.point import point

from ..errors import InputError, UndefinedSumError
from ..formulas.formula import Formula
from ..normal_form.writer import written
from ..numerics.balls import ball
from ..runtime.budget import checkpoint
from ..sequences.problem import SequenceProblem
from ..sequences.workspace import Workspace

_MOST_POINTS, _BITS = 400, 200


def expansion_plot(
    problem: Formula, name: str, approximation: Formula, numbers: Mapping[str, acb], last: int, options: dict[str, Any]
) -> Any:
    """Indices at which either is undefined, or the approximation may be zero, are left out. A complex ratio shows its modulus."""

    def ratios(workspace: Workspace) -> list[tuple[int, float]]:
        found = []
        # An odd step meets both parities.
        for n in range(1, last + 1, last // _MOST_POINTS | 1):
            checkpoint()
            try:
                value = written(workspace.algebra, workspace.sequence(problem).value(n))
            except UndefinedSumError:
                continue
            for bits in (_BITS, _BITS + 8 * n * n.bit_length()):
                ratio = ball(value, {}, bits) / ball(approximation, {**numbers, name: n}, bits)
                if ratio.is_finite() and ratio.rad() < 1e-6:
                    found.append((n, float(ratio.real if ratio.imag.contains(0) else abs(ratio))))
                    break
        return found

    points = SequenceProblem([problem], name).run(ratios)
    if not points:
        raise InputError(f"the sum over its approximation has no value up to {name} = {last}")
    labels = {"axes_labels": [f"${name}$", "sum / approximation"], "size": 15}
    return line([(0, 1), (last, 1)], color="gray", linestyle="--") + point(points, **(labels | options))
