r"""
Sums with their bounds.

EXAMPLES::

    sage: from sage_redct import definite_sum
    sage: n, k = var('n k')
    sage: S = definite_sum(binomial(n, k)/(k + 1), (k, 0, n)); S
    sum(binomial(n, k)/(k + 1), k, 0, n)
    sage: S.recurrence(n)
    ((n + 2)*Sn - 2*(n + 1)) S = 1  for n >= 0
    S(0) = 1
    sage: S.closed_form(n)
    (2^(n + 1) - 1)/(n + 1)  for n >= 0
"""

from __future__ import annotations

from functools import partial
from typing import Any

from ...display.lines import Displayed, Line
from ...errors import InputError, UnsupportedError
from ...formulas.formula import SUM, Formula, add, free_symbols, multiply, negative, power, symbol
from ...formulas.names import check_generators, generator_names, variable_name
from ...formulas.sage_bridge import as_formula, to_sage
from ...formulas.spelling import check_spellings
from ...functions.definitions import current_definitions
from ...normal_form.reader import with_hidden_arguments
from ...ranges.sum_reader import bound_symbols, depth, sums_in
from ...runtime.budget import limits
from ...runtime.calls import integer, public_call
from ...sequences.problem import SequenceProblem
from ...summands.roles import default_generators
from ..summands.arguments import summand_and_bounds
from ..summands.creative_telescoping import creative_telescoping
from .closed_form import ClosedForm, closed_form_of
from .equations import Equations, equations_of
from .recurrence import Recurrence, recurrence_of


class DefiniteSum(Displayed):
    """
    A sum, or an expression that holds sums. These add, multiply and have natural powers.

    EXAMPLES::

        sage: from sage_redct import definite_sum
        sage: n, k = var('n k')
        sage: S = definite_sum(k, (k, 1, n))
        sage: S^2 - n*S
        sum(k, k, 1, n)^2 - n*sum(k, k, 1, n)
    """

    def __init__(self, formula: Formula) -> None:
        self._formula = formula
        self._problems: dict[str, SequenceProblem] = {}

    def _formula_(self) -> Formula:
        return self._formula

    def _lines(self) -> list[Line]:
        return [[self._formula]]

    def _symbolic_(self, ring: Any) -> Any:
        return to_sage(self._formula)

    def __eq__(self, other: object) -> bool:
        """Whether the two are written alike. ``prove`` decides whether they are equal."""
        return isinstance(other, DefiniteSum) and self._formula == other._formula

    def __hash__(self) -> int:
        return hash(self._formula)

    def __add__(self, other: Any) -> DefiniteSum:
        return DefiniteSum(add(self._formula, as_formula(other)))

    def __radd__(self, other: Any) -> DefiniteSum:
        return DefiniteSum(add(as_formula(other), self._formula))

    def __neg__(self) -> DefiniteSum:
        return DefiniteSum(negative(self._formula))

    def __sub__(self, other: Any) -> DefiniteSum:
        return self + negative(as_formula(other))

    def __rsub__(self, other: Any) -> DefiniteSum:
        return (-self).__radd__(other)

    def __mul__(self, other: Any) -> DefiniteSum:
        return DefiniteSum(multiply(self._formula, as_formula(other)))

    def __rmul__(self, other: Any) -> DefiniteSum:
        return DefiniteSum(multiply(as_formula(other), self._formula))

    def __truediv__(self, other: Any) -> DefiniteSum:
        return self * power(as_formula(other), -1)

    def __pow__(self, exponent: Any) -> DefiniteSum:
        return DefiniteSum(power(self._formula, integer(exponent, "the exponent of a sum", 0)))

    def _problem(self, variable: Any) -> SequenceProblem:
        symbols = free_symbols(self._formula)
        if variable is None:
            candidates = bound_symbols([self._formula])[:1] or sorted(symbols)
            if len(candidates) != 1:
                raise InputError("name the variable of the sequence, as in recurrence(n)")
            (variable,) = candidates
        name = variable_name(variable, "the variable of the sequence", symbols)
        if self._definitions != (definitions := current_definitions()):  # a function was defined anew
            self._definitions, self._problems = definitions, {}
        if name not in self._problems:
            self._problems[name] = SequenceProblem([self._formula], name)
        return self._problems[name]

    def recurrence(self, variable: Any = None, *, progress: Any = None, timeout: Any = None) -> Recurrence:
        """
        Return a proved recurrence of the sum, with its right-hand side, its range of validity and its initial values.

        INPUT:

        - ``variable`` -- (default: the symbol in the bounds) the index of the sequence; symbols that stand in no bound are generic
        - ``progress``, ``timeout`` -- as for :func:`~sage_redct.creative_telescoping`

        EXAMPLES::

            sage: from sage_redct import definite_sum
            sage: n, k = var('n k')
            sage: definite_sum(n/(n - k)*binomial(n - k, k), (k, 0, floor(n/2))).recurrence(n)
            (Sn^2 - Sn - 1) S = 0  for n >= 1
            S(1) = 1, S(2) = 3

        TESTS::

            sage: definite_sum(1/(k - 5), (k, 0, n)).recurrence(n)
            Traceback (most recent call last):
            ...
            UndefinedSumError: 1/(k - 5) divides by zero at k = 5
        """
        problem = self._problem(variable)
        return problem.run(partial(recurrence_of, problem, self._formula), progress, timeout)

    def closed_form(self, variable: Any = None, *, progress: Any = None, timeout: Any = None) -> ClosedForm | None:
        """
        Return a proved closed form of the sum, or ``None`` if it has none of the kinds that are looked for.

        These are sums of hypergeometric terms times harmonic numbers or sequences like Fibonacci's, with
        cases by residue. The arguments are those of :meth:`recurrence`.

        EXAMPLES::

            sage: from sage_redct import definite_sum
            sage: n, k = var('n k')
            sage: definite_sum(binomial(n, k)^2*harmonic_number(k), (k, 0, n)).closed_form(n)
            binomial(2*n, n)*(2*harmonic_number(n) - harmonic_number(2*n))  for n >= 0
            sage: definite_sum(binomial(n, k)^3, (k, 0, n)).closed_form(n) is None
            True
        """
        problem = self._problem(variable)
        return problem.run(partial(closed_form_of, problem, self._formula), progress, timeout)

    def equations(self, operators: Any = None, *, progress: Any = None, timeout: Any = None) -> Equations:
        """
        Return a D-finite system of recurrence and differential equations of the sum, with right-hand sides.

        INPUT:

        - ``operators`` -- names such as ``'Sn'`` and ``'Dx'``, with the default of :func:`~sage_redct.creative_telescoping`

        OUTPUT: a list of equations. Its ``assumptions`` say what was needed and not proved at an infinite end.

        EXAMPLES::

            sage: from sage_redct import definite_sum
            sage: k, x, t = var('k x t')
            sage: definite_sum(bessel_J(k, x)*t^k, (k, -oo, oo)).equations(['Dx', 'Dt'])
            (2*t^2*Dt - x*(t^2 + 1)) S = 0
            (2*t*Dx - (t - 1)*(t + 1)) S = 0
        """
        with public_call(progress, timeout):
            complete = with_hidden_arguments(self._formula)
            symbols = free_symbols(complete)
            indices = {node.args[1].args[0] for node in sums_in(complete)} - symbols
            names = default_generators(complete, indices) if operators is None else generator_names(operators, symbols)
            check_spellings([complete], (name[1:] for name in names))
            check_generators(names, indices, symbols)
            for name in bound_symbols([complete]):
                if "D" + name in names:
                    raise InputError(f"{name} stands in a bound, so it is an integer: use S{name} in place of D{name}")
            return equations_of(self._formula, names)

    def plot(
        self, variable: Any = None, last: Any = 12, *, values: Any = None, progress: Any = None, timeout: Any = None
    ) -> Any:
        """
        Return a plot of the terms of a single sum in the ``(n, k)`` plane, with the poles of its certificate.

        A solid line is a pole for large ``n``. On a dashed one the denominator vanishes, and the certificate
        has no pole at the integers; on a dotted one that is not decided.

        INPUT:

        - ``variable`` -- the ``n``, as for :meth:`recurrence`
        - ``last`` -- (default: 12) the largest ``n`` shown
        - ``values`` -- a dictionary of numbers for other symbols; a pole that depends on a generic one is left out

        EXAMPLES::

            sage: from sage_redct import definite_sum
            sage: n, k = var('n k')
            sage: definite_sum(binomial(n, k)^2, (k, 0, n)).plot(n)
            Graphics object consisting of 2 graphics primitives
        """
        try:
            from ...display.range_plot import range_plot  # Sage's plotting is slow to import.
        except ImportError as error:
            raise UnsupportedError(f"this Sage cannot plot ({error}); install passagemath-plot") from None

        if values is not None and not isinstance(values, dict):
            raise InputError("values must be a dictionary from symbols to numbers")
        with public_call(progress, timeout):
            name = self._problem(variable).name

            def certify(summand: Formula, index: str) -> Any:
                return creative_telescoping(summand, index, ["S" + name], first=True).certificates[0]

            return range_plot(self._formula, name, integer(last, "last", 1), values or {}, certify)


def definite_sum(summand: Any, *ranges: Any) -> DefiniteSum:
    """
    Return the sum of an expression over one or more ranges.

    A sum means what substituting integers and adding up the terms gives. An empty range gives 0.

    INPUT:

    - ``summand`` -- an expression or a string; it may hold other sums, also Sage's ``sum(..., hold=True)``
    - ``ranges`` -- triples ``(index, lower, upper)``, the innermost first. A bound is integer-linear, the
      floor or ceiling of a linear form, or infinite. With no range, the summand must hold a sum.

    EXAMPLES::

        sage: from sage_redct import definite_sum
        sage: n, k, j = var('n k j')
        sage: definite_sum(binomial(n, k)*binomial(k, j), (j, 0, k), (k, 0, n)).closed_form(n)
        3^n  for n >= 0
        sage: definite_sum(sum(binomial(n, k), k, 0, n, hold=True)).recurrence(n)
        (Sn - 2) S = 0  for n >= 0
        S(0) = 1
    """
    if len(ranges) == 3 and not any(isinstance(item, (tuple, list)) for item in ranges):
        ranges = (ranges,)
    if not all(isinstance(item, (tuple, list)) and len(item) == 3 for item in ranges):
        raise InputError("each range must be a triple (index, lower, upper)")
    with public_call():
        declared = [variable_name(index, "the index") for index, _, _ in ranges]
        formula, *ends = summand_and_bounds(summand, [end for _, *pair in ranges for end in pair], declared)
        symbols = free_symbols(add(formula, *ends))
        names: list[str] = []
        for i, (index, _, _) in enumerate(ranges):
            name, bounds = variable_name(index, "the index", symbols), ends[2 * i : 2 * i + 2]
            if name in names:
                raise InputError(f"the index {name} has two ranges")
            names.append(name)
            if late := set(names) & set().union(*map(free_symbols, bounds)):
                raise InputError(
                    f"the bounds of {name} hold the index {min(late)}; list the ranges from the innermost to the outermost"
                )
            formula = Formula(SUM, (formula, symbol(name), *bounds))
        if not sums_in(formula):
            raise InputError("there is nothing to sum over; give a range (index, lower, upper)")
        limits.check("nesting", depth(formula), "the number of nested sums")
    return DefiniteSum(formula)
