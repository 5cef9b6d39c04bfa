r"""
Sums of special functions by reduction-based creative telescoping, after Brochet and Salvy.

EXAMPLES::

    sage: from sage_redct import *
    sage: n, k = var('n k')
    sage: creative_telescoping(binomial(n, k)^2, k, ['Sn']).telescopers
    [(n + 1)*Sn - 4*n - 2]
"""

from . import _start_flint, _start_sage  # noqa: F401

# isort: split
from . import _released_paths  # noqa: F401
from .api.operators.operator import ore_operator
from .api.operators.ore_support import extend, telescoping_algebra
from .api.summands.annihilator import annihilator
from .api.summands.creative_telescoping import creative_telescoping
from .api.summands.cyclic_form import cyclic_form, cyclic_vector
from .api.summands.dfinite_function import dfinite_function
from .api.summands.shiftless_decomposition import shiftless_decomposition
from .api.sums.definite_sum import definite_sum
from .api.sums.prove import prove
from .api.sums.summation import summation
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
from .runtime.budget import limits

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
