"""One call that says what a sum is."""

from __future__ import annotations

from typing import Any

from ...runtime.calls import public_call
from .closed_form import ClosedForm
from .definite_sum import definite_sum
from .open_sum import OpenSum


def summation(
    summand: Any, index: Any, lower: Any, upper: Any, *, integers: Any = None, progress: Any = None, timeout: Any = None
) -> ClosedForm | OpenSum:
    """
    Say what a sum is: its closed form with its range of validity, or else the sum with its recurrence.

    The arguments are those of Sage's ``sum``. Both kinds of result have an ``expression``. The sum is taken
    as a sequence in the symbol of its upper bound; :func:`~sage_redct.definite_sum` gives the choice.
    ``integers`` is as for that function.

    EXAMPLES::

        sage: from sage_redct import summation
        sage: n, k = var('n k')
        sage: summation(k*factorial(k), k, 1, n)
        factorial(n + 1) - 1  for n >= 0
        sage: summation((-1)^k*binomial(n, k), k, 0, n)
        0  for n >= 1
        S(0) = 1
        sage: summation(k^2, k, 1, 10), summation(k/2^k, k, 0, oo)
        (385, 2)
    """
    with public_call(progress, timeout):
        return definite_sum(summand, (index, lower, upper), integers=integers)._answer()
