r"""
Sums of special functions by reduction-based creative telescoping, after Brochet and Salvy.

EXAMPLES::

    sage: from sage_redct import *
    sage: n, k = var('n k')
    sage: creative_telescoping(binomial(n, k)^2, k, ['Sn']).telescopers
    [(n + 1)*Sn - 4*n - 2]
"""

from . import _start_flint, _start_sage  # noqa: F401
from .budget import limits
from .errors import (
    InputError,
    LimitError,
    NotDFiniteError,
    NoTelescoperError,
    RedctError,
    UndefinedSumError,
    UnsupportedError,
)
from .formulas.sage_functions import catalan_number, fibonacci, lucas_number
from .interface.annihilators import annihilator
from .interface.cyclic_form import cyclic_form, cyclic_vector
from .interface.functions import dfinite_function
from .interface.shiftless import shiftless_decomposition
from .interface.telescopers import creative_telescoping
from .operators.operator import ore_operator
from .operators.ore_support import extend, telescoping_algebra
from .sums.definite_sum import definite_sum
from .sums.front_door import summation
from .sums.proofs import prove

__all__ = [
    "InputError",
    "LimitError",
    "NoTelescoperError",
    "NotDFiniteError",
    "RedctError",
    "UndefinedSumError",
    "UnsupportedError",
    "annihilator",
    "catalan_number",
    "creative_telescoping",
    "cyclic_form",
    "cyclic_vector",
    "definite_sum",
    "dfinite_function",
    "extend",
    "fibonacci",
    "limits",
    "lucas_number",
    "ore_operator",
    "prove",
    "shiftless_decomposition",
    "summation",
    "telescoping_algebra",
]
