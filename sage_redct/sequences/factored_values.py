"""Far values of a hypergeometric sequence, kept as products."""

from __future__ import annotations

from collections import Counter
from fractions import Fraction

from ..formulas.formula import MULTIPLY, NUMBER, POWER, Formula, multiply, number, power
from ..normal_form.writer import written
from ..runtime.budget import checkpoint, limits
from .unrolling import at
from .workspace import FormulaSequence, Workspace


def as_product(workspace: Workspace, sequence: FormulaSequence, n: int) -> Formula | None:
    """The value of a hypergeometric sequence with parameters, which is huge when it is multiplied out."""
    if len(workspace.reader.integers) > 1:
        return None
    recurrent = sequence.recurrent
    if recurrent.order != 1 or recurrent.is_numerical() or n <= recurrent.start:
        return None
    first = max([recurrent.start, *(root + 1 for root in recurrent.singular if root < n)])
    limits.check("terms", n - first, "the number of steps of the recurrence")
    factors = [written(workspace.algebra, recurrent.value(first))]
    for m in range(first, n):
        checkpoint()
        below, above = (at(c, workspace.variable, m) for c in reversed(recurrent.coefficients))
        factors.append(workspace.reader.writer.factored(-above / below))
    return _collected(multiply(*factors))


def _collected(product: Formula) -> Formula:
    """A product with equal factors cancelled, so that it has no needless pole."""
    coefficient, exponents = Fraction(1), Counter[Formula]()
    for factor in product.args if product.head == MULTIPLY else [product]:
        if factor.head == NUMBER:
            coefficient *= factor.args[0]
        elif factor.head == POWER and factor.args[1].head == NUMBER and factor.args[1].args[0].denominator == 1:
            exponents[factor.args[0]] += int(factor.args[1].args[0])
        else:
            exponents[factor] += 1
    return multiply(number(coefficient), *(power(base, e) for base, e in exponents.items() if e))
