r"""
Sums of special functions by reduction-based creative telescoping, after Brochet and Salvy.

EXAMPLES::

    sage: from sage_redct import *
    sage: n, k = var('n k')
    sage: creative_telescoping(binomial(n, k)^2, k, ['Sn']).telescopers
    [(n + 1)*Sn - 4*n - 2]
"""

from . import _start_sage  # noqa: F401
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
from .interface.functions import dfinite_function
from .interface.telescopers import creative_telescoping
from .operators.operator import ore_operator

__all__ = [
    "InputError",
    "LimitError",
    "NoTelescoperError",
    "NotDFiniteError",
    "RedctError",
    "UndefinedSumError",
    "UnsupportedError",
    "catalan_number",
    "creative_telescoping",
    "dfinite_function",
    "fibonacci",
    "limits",
    "lucas_number",
    "ore_operator",
]
