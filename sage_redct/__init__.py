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
from . import _released_paths, saving  # noqa: F401
from .api.integrals.definite_integral import DefiniteIntegral, definite_integral, integration, series_coefficient
from .api.operators.adjoint import Adjoint, LagrangeMethods
from .api.operators.operator import Operator, ore_operator
from .api.operators.ore_support import extend, telescoping_algebra
from .api.summands.annihilator import OperatorIdeal, annihilator
from .api.summands.certificate import Certificate
from .api.summands.creative_telescoping import TelescopingResult, creative_telescoping
from .api.summands.cyclic_form import CyclicForm, cyclic_form, cyclic_vector
from .api.summands.dfinite_function import dfinite_function
from .api.summands.laurent_expansion import LaurentExpansion
from .api.summands.shiftless_decomposition import ShiftlessDecomposition, shiftless_decomposition
from .api.sums.answer import SumAnswer
from .api.sums.closed_form import ClosedForm
from .api.sums.definite_sum import DefiniteSum, definite_sum
from .api.sums.digits import Guess
from .api.sums.equations import Equation, Equations
from .api.sums.open_sum import OpenSum
from .api.sums.prove import prove
from .api.sums.recurrence import Recurrence
from .api.sums.sequences.expansion import Expansion
from .api.sums.sequences.generating_function import GeneratingFunction
from .api.sums.summation import summation
from .api.sums.verdict import Verdict
from .errors import (
    DivergentSeriesError,
    InputError,
    LimitError,
    NotDFiniteError,
    NoTelescoperError,
    RedctError,
    UndefinedSumError,
    UnsupportedError,
)
from .formulas.calls.integer_functions import root_power_sum
from .formulas.calls.polynomial_roots import polynomial_root
from .formulas.calls.q_functions import q_binomial, q_factorial, q_int, q_pochhammer
from .formulas.sage_functions import catalan_number, fibonacci, lucas_number
from .runtime.budget import Limits, limits

__all__ = [
    "Adjoint",
    "Certificate",
    "ClosedForm",
    "CyclicForm",
    "DefiniteIntegral",
    "DefiniteSum",
    "DivergentSeriesError",
    "Equation",
    "Equations",
    "Expansion",
    "GeneratingFunction",
    "Guess",
    "InputError",
    "LagrangeMethods",
    "LaurentExpansion",
    "LimitError",
    "Limits",
    "NoTelescoperError",
    "NotDFiniteError",
    "OpenSum",
    "Operator",
    "OperatorIdeal",
    "Recurrence",
    "RedctError",
    "ShiftlessDecomposition",
    "SumAnswer",
    "TelescopingResult",
    "UndefinedSumError",
    "UnsupportedError",
    "Verdict",
    "annihilator",
    "catalan_number",
    "creative_telescoping",
    "cyclic_form",
    "cyclic_vector",
    "definite_integral",
    "definite_sum",
    "dfinite_function",
    "extend",
    "fibonacci",
    "integration",
    "limits",
    "lucas_number",
    "ore_operator",
    "polynomial_root",
    "prove",
    "q_binomial",
    "q_factorial",
    "q_int",
    "q_pochhammer",
    "root_power_sum",
    "series_coefficient",
    "shiftless_decomposition",
    "summation",
    "telescoping_algebra",
]
