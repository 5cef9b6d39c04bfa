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

from collections.abc import Callable, Sequence, Set
from functools import partial
from typing import Any

from sage.rings.integer import Integer

from ...answers.answer import Answer
from ...answers.claim_algebra import Values, all_integers, substituted
from ...answers.closed_forms import REFUSALS, closed_form_for, recurrence_integers
from ...answers.point_values import fixed_terms
from ...answers.summation import answer_for
from ...answers.validity.stand_ins import counted_symbols
from ...answers.validity.zero_divisors import refuse_zero_divisors
from ...checks.comparison import DisagreementError
from ...checks.net import check_claim
from ...display.lines import Displayed, Line
from ...errors import InputError, UnsupportedError
from ...formulas.formula import NUMBER, SUM, Formula, add, free_symbols, multiply, negative, power, symbol
from ...formulas.infinities import with_plain_bounds
from ...formulas.names import check_generators, generator_names, variable_name
from ...formulas.sage_bridge import as_formula, to_sage
from ...formulas.spelling import check_spellings
from ...functions.definitions import current_definitions
from ...normal_form.lookup import with_hidden_arguments
from ...numerics.conditions import apart_from_indices, assumed, with_unrewritten_indices, with_used_assumptions
from ...proofs.integer_symbols import integer_symbols, joined_integers
from ...proofs.lattice.fractional_jumps import off_fractional_jumps
from ...ranges.signs.atoms import is_integer_valued
from ...ranges.sum_reader import bound_symbols, depth, is_series, sums_in
from ...runtime.budget import limits
from ...runtime.calls import integer, public_call
from ...sequences.problem import SequenceProblem
from ...summands.roles import default_generators
from ..summands.arguments import summand_and_bounds
from ..summands.creative_telescoping import creative_telescoping
from .answer import SumAnswer, operand
from .arguments import integer_names, substitution
from .closed_form import ClosedForm
from .digits import Digits
from .equations import Equations, equations_of
from .open_answers import open_answer
from .open_sum import OpenSum
from .recurrence import Recurrence, recurrence_of
from .sequences.methods import SequenceMethods


class DefiniteSum(Displayed, Digits, SequenceMethods):
    """
    A sum, or an expression that holds sums. These take part in arithmetic.

    EXAMPLES::

        sage: from sage_redct import definite_sum
        sage: n, k = var('n k')
        sage: S = definite_sum(k, (k, 1, n))
        sage: S^2 - n*S
        sum(k, k, 1, n)^2 - n*sum(k, k, 1, n)
    """

    # Set if ``_formula`` has the formula of an answer in place of its sum. They differ at special values of some symbols.
    _nested: DefiniteSum | None = None
    _delicate: Set[str] = frozenset()

    def __init__(self, formula: Formula, integers: Sequence[str] | None = None) -> None:
        (self._formula,) = apart_from_indices([with_plain_bounds(formula)])
        self._integers = None if integers is None else tuple(integers)
        self._problems: dict[tuple[str, tuple[str, ...]], SequenceProblem] = {}

    @classmethod
    def _takes(cls, formula: Formula) -> bool:
        return True

    def _formula_(self) -> Formula:
        return (self._nested or self)._formula

    def _for_integers(self, integers: Sequence[str] | None, *variables: str) -> DefiniteSum:
        """The sum as it was typed, if the formula of an answer in it may fail as these symbols take integers."""
        if self._nested is None:
            return self
        counted = {own for part in integer_symbols([self._nested._formula], integers) for own in part}
        named = {*counted, *variables, *(integers or ()), *counted_symbols([self._formula])}
        return self._nested if self._delicate & named else self

    def _lines(self) -> list[Line]:
        return [[self._formula_()]]

    def _symbolic_(self, ring: Any) -> Any:
        typed = self._formula_()
        return to_sage(with_unrewritten_indices(typed), [*bound_symbols([typed]), *(self._integers or ())])

    def __eq__(self, other: object) -> bool:
        """Whether the two are written alike. ``prove`` decides whether they are equal."""
        return isinstance(other, DefiniteSum) and self._formula_() == other._formula_()

    def __hash__(self) -> int:
        return hash(self._formula_())

    def _joined(self, other: Any, join: Callable[[Formula, Formula], Formula]) -> DefiniteSum:
        if isinstance(other, SumAnswer):  # its formula may not hold everywhere
            other = operand(other)
        formula = join(self._formula_(), as_formula(other))
        if not isinstance(other, DefiniteSum):
            return sum_of(formula, self._integers)
        named = [own._integers for own in (self, other) if own._integers is not None]
        return sum_of(formula, list(dict.fromkeys(name for own in named for name in own)) if named else None)

    def __add__(self, other: Any) -> DefiniteSum:
        return self._joined(other, add)

    def __radd__(self, other: Any) -> DefiniteSum:
        return self._joined(other, lambda own, left: add(left, own))

    def __neg__(self) -> DefiniteSum:
        return sum_of(negative(self._formula_()), self._integers)

    def __sub__(self, other: Any) -> DefiniteSum:
        return self._joined(other, lambda own, right: add(own, negative(right)))

    def __rsub__(self, other: Any) -> DefiniteSum:
        return (-self).__radd__(other)

    def __mul__(self, other: Any) -> DefiniteSum:
        return self._joined(other, multiply)

    def __rmul__(self, other: Any) -> DefiniteSum:
        return self._joined(other, lambda own, left: multiply(left, own))

    def __truediv__(self, other: Any) -> DefiniteSum:
        return self._joined(other, lambda own, right: multiply(own, power(right, -1)))

    def __rtruediv__(self, other: Any) -> DefiniteSum:
        return self._joined(other, lambda own, left: multiply(left, power(own, -1)))

    def __pow__(self, exponent: Any) -> DefiniteSum:
        return self._joined(exponent, power)

    def __rpow__(self, base: Any) -> DefiniteSum:
        return self._joined(base, lambda own, left: power(left, own))

    def subs(self, *given: Any, **named: Any) -> DefiniteSum:
        """
        Return the sum with values for some free symbols, given as for Sage's ``subs``. Calling the sum does the same.

        EXAMPLES::

            sage: from sage_redct import definite_sum
            sage: n, k, x = var('n k x')
            sage: S = definite_sum(binomial(n, k)*x^k, (k, 0, n))
            sage: S.subs(x=2).closed_form(n)
            3^n  for n >= 0
            sage: S(n=k - 1)
            sum(x^k1*binomial(k - 1, k1), k1, 0, k - 1)
            sage: S(n=4, x=1).closed_form()
            16
        """
        values, precision = substitution(given, named, free_symbols(self._formula_()))
        if precision is not None:
            raise InputError("a floating-point number is not exact; write a fraction, such as 1/2")
        return self._substituted(values)

    substitute = subs

    def __call__(self, *index: Any, **named: Any) -> DefiniteSum:
        if len(index) == 1 and not isinstance(index[0], dict):
            return self.subs({self._variable(None): index[0]}, **named)
        return self.subs(*index, **named)

    def _substituted(self, values: Values) -> DefiniteSum:
        typed = self._formula_()
        if hidden := sorted(set(values) & free_symbols(with_hidden_arguments(typed)) - free_symbols(typed)):
            raise UnsupportedError(f"{hidden[0]} stands in the relations of a function; define that with its value")
        formula = substituted(typed, values)
        if not self._integers:
            return sum_of(formula, self._integers)
        kept = (own for name in self._integers if is_integer_valued(own := values.get(name, symbol(name))))
        return sum_of(formula, sorted(set().union(*map(free_symbols, kept))) or None)

    def _problem_formula(self) -> Formula:
        return self._formula_()

    def _problem_integers(self) -> Sequence[str] | None:
        return self._integers

    def _sequence_problem(self, name: str) -> SequenceProblem:
        return self._nested._sequence_problem(name) if self._nested else self._problem(name, self._integers)

    def _integer_symbols(self) -> list[str]:
        """The symbols that the bounds make integers."""
        return bound_symbols([self._formula])

    def _found(self) -> Answer:
        return answer_for(self._formula, self._integers)

    def _answer(self) -> ClosedForm | OpenSum:
        """What ``summation`` says."""
        found = self._found()
        if found.claim is not None:
            return self._closed(found)
        return open_answer(self, found)

    def _closed(self, found: Answer) -> ClosedForm:
        assert found.claim is not None
        refuse_zero_divisors(self._formula)
        for claim in (found.claim, *found.others):
            conditions = off_fractional_jumps(self._formula, all_integers(claim), claim.conditions)
            check_claim(self._formula, claim._replace(conditions=conditions))
        typed = [self._formula]
        if assumed(symbols := free_symbols(self._formula))[0]:
            typed += (term for term in fixed_terms(self._formula) if free_symbols(term) <= symbols)
        main, *others = (
            own._replace(conditions=with_used_assumptions(own.conditions, [*typed, own.formula], own.integers))
            for own in (found.claim, *found.others)
        )
        return ClosedForm.of(self, main, others, found.notes)

    def _value_at(self, values: Values) -> Any:
        """The true value at a point: an expression, or else an answer."""
        answer = self._substituted(values)._answer()
        return answer.expression if isinstance(answer, ClosedForm) and answer._is_unconditional() else answer

    def _relations(self, variable: str | None) -> tuple[Recurrence | None, Equations | None]:
        """The recurrence of a sequence, or else the equations of a series."""
        if names := [variable] if variable else self._integer_symbols():
            return self.recurrence(names[0]), None
        return None, self.equations() if is_series(self._formula) else None

    def _variable(self, variable: Any) -> str:
        symbols = free_symbols(self._formula)
        if variable is None:
            candidates = self._integer_symbols()[:1] or sorted(symbols)
            if len(candidates) != 1:
                raise InputError("name the variable of the sequence, as in recurrence(n)")
            (variable,) = candidates
        return variable_name(variable, "the variable of the sequence", symbols)

    def _named_integers(self, integers: Any) -> tuple[str, ...] | None:
        return self._integers if integers is None else integer_names(integers, free_symbols(self._formula))

    def _problem(self, variable: Any, integers: Sequence[str] | None = None) -> SequenceProblem:
        key = self._variable(variable), tuple(integers or ())
        if self._definitions != (definitions := current_definitions()):  # a function was defined anew
            self._definitions, self._problems = definitions, {}
        if key not in self._problems:
            self._problems[key] = SequenceProblem([self._formula], *key)
        return self._problems[key]

    def recurrence(
        self, variable: Any = None, *, integers: Any = None, progress: Any = None, timeout: Any = None
    ) -> Recurrence:
        """
        Return a proved recurrence of the sum, with its right-hand side, its range of validity and its initial values.

        INPUT:

        - ``variable`` -- (default: the symbol in the bounds) the index of the sequence
        - ``integers`` -- (default: those of the sum) as for :func:`~sage_redct.definite_sum`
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
        with public_call(progress, timeout):
            if (typed := self._for_integers(self._named_integers(integers), self._variable(variable))) is not self:
                return typed.recurrence(self._variable(variable), integers=integers)
            refusals = []
            for choice in recurrence_integers(self._formula, self._variable(variable), self._named_integers(integers)):
                try:
                    problem = self._problem(variable, choice)
                    found = problem.run(partial(recurrence_of, problem, self._formula))
                    return found._carried_over(self._named_integers(integers))
                except DisagreementError:
                    raise
                except REFUSALS as refusal:
                    refusals.append(refusal)
            raise refusals[0]

    def closed_form(
        self, variable: Any = None, *, integers: Any = None, progress: Any = None, timeout: Any = None
    ) -> ClosedForm | None:
        """
        Return a proved closed form of the sum, or ``None`` if it has none of the kinds that are looked for.

        These are sums of hypergeometric terms times harmonic numbers or sequences like Fibonacci's, with
        cases by residue. The arguments are those of :meth:`recurrence`. A series, or a sum with no symbol, needs no variable.

        EXAMPLES::

            sage: from sage_redct import definite_sum
            sage: n, k = var('n k')
            sage: definite_sum(binomial(n, k)^2*harmonic_number(k), (k, 0, n)).closed_form(n)
            binomial(2*n, n)*(2*harmonic_number(n) - harmonic_number(2*n))  for n >= 0
            sage: definite_sum(binomial(n, k)^3, (k, 0, n)).closed_form(n) is None
            True
        """
        with public_call(progress, timeout):
            named = self._named_integers(integers)
            is_value = variable is None and not self._integer_symbols() and not self._is_sequence_in_one_symbol()
            names = [] if is_value else [self._variable(variable)]
            if (typed := self._for_integers(named, *names)) is not self:
                return typed.closed_form(*names, integers=integers)
            if is_value:
                found = type(self)(self._formula, named)._found()
            else:
                problem = self._problem(variable, named)
                found = closed_form_for(self._formula, problem.name, named, problem)
            return None if found.claim is None else self._with_integers(named)._closed(found)

    def _with_integers(self, integers: Sequence[str] | None) -> DefiniteSum:
        return self if integers == self._integers else sum_of(self._formula_(), integers)

    def _is_sequence_in_one_symbol(self) -> bool:
        symbols, complete = free_symbols(self._formula), with_hidden_arguments(self._formula)
        indices = {node.args[1].args[0] for node in sums_in(complete)} - symbols
        return len(symbols) == 1 and "S" + min(symbols) in default_generators(complete, indices)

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
            if operators is None:
                whole = {*(self._integers or ()), *assumed(symbols)[1]}  # an integer has no derivative
                names = [own for own in default_generators(complete, indices) if own[0] != "D" or own[1:] not in whole]
            else:
                names = generator_names(operators, symbols)
            if (typed := self._for_integers(self._integers, *(own[1:] for own in names if own[0] != "D"))) is not self:
                return typed.equations(names)
            check_spellings([complete], (name[1:] for name in names))
            check_generators(names, indices, symbols)
            for name in bound_symbols([complete]):
                if "D" + name in names:
                    raise InputError(f"{name} stands in a bound, so it is an integer: use S{name} in place of D{name}")
            return equations_of(self._formula, names, self._integers)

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


def sum_of(formula: Formula, integers: Sequence[str] | None) -> DefiniteSum:
    """An object of the class that answers for a formula, which is that of integrals if it holds one."""
    return next(
        kind for kind in (*DefiniteSum.__subclasses__(), DefiniteSum) if "_takes" in vars(kind) and kind._takes(formula)
    )(formula, integers)


def definite_sum(summand: Any, *ranges: Any, integers: Any = None) -> DefiniteSum:
    """
    Return the sum of an expression over one or more ranges.

    A sum means what substituting integers and adding up the terms gives. An empty range gives 0.

    INPUT:

    - ``summand`` -- an expression or a string; it may hold other sums, also Sage's ``sum(..., hold=True)``
    - ``ranges`` -- triples ``(index, lower, upper)``, the innermost first. A bound is integer-linear, the
      floor or ceiling of a linear form, or infinite. With no range, the summand must hold a sum.
    - ``integers`` -- symbols that are integers, besides those in bounds and those that Sage knows as such. By
      default a symbol that people mean as a natural number is also read as one; ``[]`` keeps it generic.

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
        if isinstance(summand, ClosedForm) and not _is_claimed_on(summand, ranges):
            summand = summand._typed()
        refuse_conditional([end for _, *pair in ranges for end in pair])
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
        total = sum_of(formula, inherited_integers(integers, summand, formula))
        if isinstance(summand, ClosedForm) and summand.sum is not None and (delicate := summand._delicate_symbols()):
            nested = sum_of(_with_term(formula, len(ranges), summand.sum._formula_()), total._integers)
            total._nested, total._delicate = nested, delicate
        return total._for_integers(total._integers, *names)


def _with_term(formula: Formula, levels: int, term: Formula) -> Formula:
    return Formula(SUM, (_with_term(formula.args[0], levels - 1, term), *formula.args[1:])) if levels else term


def refuse_conditional(bounds: Sequence[Any]) -> None:
    if any(isinstance(own, ClosedForm) and not own._holds_everywhere() for own in bounds):
        raise InputError("an answer that does not hold everywhere is no bound or exponent; give its expression")


def inherited_integers(integers: Any, inner: Any, formula: Formula) -> tuple[str, ...] | None:
    """The option ``integers``, which by default is that of a sum or an answer inside the formula."""
    if integers is None and isinstance(inner, SequenceMethods):
        return joined_integers([inner._problem_integers()], free_symbols(formula))
    return integer_names(integers, free_symbols(formula))


def _is_claimed_on(answer: ClosedForm, ranges: Sequence[Any]) -> bool:
    """Whether the formula of an answer may stand for its sum in all terms, while its other symbols are generic."""
    if answer._is_unconditional():
        return True
    lowest = [as_formula(lower) for index, lower, _ in ranges if str(index) == str(answer.variable)]
    if answer.conditions or len(answer.integers) > 1 or not lowest or lowest[0].head != NUMBER:
        return False
    return isinstance(answer.start, (int, Integer)) and lowest[0].args[0] >= int(answer.start)
