"""What can be asked of a sum as a sequence, on a sum, an answer and a recurrence alike."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from math import ceil, log2
from typing import Any

from ....answers.naturals.spelt_values import fit_for_naturals
from ....asymptotics.constants import growth
from ....asymptotics.expansion import expansion
from ....asymptotics.generating_function import generating_function, with_series_value
from ....asymptotics.limits import limit, require_large_indices
from ....display.lines import AT_LEAST, EQUALS, Applied, Line, Math, listed
from ....display.proof_text import natural_assumption
from ....errors import InputError, UnsupportedError
from ....formulas.formula import (
    INFINITY,
    INTEGRAL,
    LIST,
    SUM,
    SYMBOL,
    ZERO,
    Formula,
    call,
    free_symbols,
    multiply,
    number,
    power,
    replaced,
    subformulas,
    symbol,
)
from ....formulas.names import variable_name
from ....formulas.sage_bridge import as_formula, to_sage
from ....formulas.spelling import check_spellings
from ....integrals.nesting import symbols_of_inner_series
from ....integrals.questions import plain_sequence, refuse_sampled_waves
from ....integrals.variables import holds
from ....numerics.balls import to_sage_ball
from ....proofs.integer_symbols import integer_symbols
from ....proofs.of_recurrences import Conjecture, RecurrenceProof, decide_recurrence
from ....proofs.of_sequences import RecurrenceStep
from ....proofs.provisos import doubtful_integers, provisos_for
from ....ranges.sum_reader import bound_symbols
from ....runtime.budget import limits
from ....runtime.calls import integer, public_call
from ....sequences.problem import SequenceProblem
from ...operators.operator import Operator
from ..verdict import Verdict, verdict_of
from .expansion import Expansion, expansion_of
from .generating_function import GeneratingFunction
from .recurrence_text import conjecture_of


class SequenceMethods:
    """For a class whose ``_problem_formula`` is the sum as it was typed."""

    def _problem_formula(self) -> Formula:
        raise NotImplementedError

    def _problem_integers(self) -> Sequence[str] | None:
        """The option ``integers`` that the sum was given."""
        raise NotImplementedError

    def _sequence_problem(self, name: str) -> SequenceProblem:
        """A class that keeps the work behind its recurrence may hand that over."""
        return SequenceProblem([self._problem_formula()], name)

    def _problem_of(self, formula: Formula, name: str) -> SequenceProblem:
        is_own = formula == self._problem_formula()  # else its integrals were replaced
        return self._sequence_problem(name) if is_own else SequenceProblem([formula], name)

    def _sequence_name(self, variable: Any) -> str:
        formula = self._problem_formula()
        symbols = free_symbols(formula)
        if variable is None and (variable := vars(self).get("variable")) is None:
            candidates = bound_symbols([formula])[:1] or sorted(symbols)
            if len(candidates) != 1:
                raise InputError("name the variable of the sequence, as in variable=n")
            (variable,) = candidates
        return variable_name(variable, "the variable of the sequence", symbols)

    def _far_sequence(self, name: str) -> Formula:
        """An expansion or a limit is found for generic symbols, and has no conditions to keep it from integers."""
        formula, integers = plain_sequence(self._problem_formula(), name, self._problem_integers())
        refuse_sampled_waves(self._problem_formula(), name, self._problem_integers())
        symbols = integer_symbols([formula], integers, name)
        if provisos_for(formula, symbols) or doubtful_integers(formula, symbols):
            names = " and ".join([*symbols.declared, *symbols.meant] or sorted(free_symbols(formula) - {name}))
            raise UnsupportedError(f"the growth may be another at special values of {names}; give values first")
        return formula

    def satisfies(
        self, recurrence: Any, start: Any = None, *, variable: Any = None, progress: Any = None, timeout: Any = None
    ) -> Verdict:
        """
        Prove or refute that the sum satisfies a recurrence.

        INPUT:

        - ``recurrence`` -- an equation that is linear in ``a(n + i)``, as text or from Sage, or an operator.
          The text may leave out ``*`` where that has one reading.
        - ``start`` -- it is claimed for all ``n >= start``; by default, from where it relates defined values at indices from 0 on,
          and an index that Sage's assumptions exclude is no counterexample
        - ``variable`` -- (default: the symbol in the bounds) the ``n``

        OUTPUT: a verdict, whose ``counterexample`` is the first ``n`` that fails

        EXAMPLES::

            sage: from sage_redct import definite_sum
            sage: n, k = var('n k')
            sage: S = definite_sum(binomial(n, k)^2, (k, 0, n))
            sage: S.satisfies('n a(n) = 2(2n - 1) a(n-1)')
            True: n*a(n) = 2*(2*n - 1)*a(n - 1) for all integers n >= 1.
            a(n) = sum(binomial(n, k)^2, k, 0, n) has the proved recurrence ((n + 1)*Sn - 2*(2*n + 1)) a = 0 for n >= 0.
            Hence the difference y of the sides satisfies y = 0 for n >= 1.
            sage: S.satisfies('a(n) = 3*a(n-1)', start=2)
            False: at n = 3 the left side minus the right side is 2.
        """
        with public_call(progress, timeout):
            formula, name = self._problem_formula(), self._sequence_name(variable)
            conjecture = conjecture_of(recurrence, name, free_symbols(formula))
            is_needed = start is not None and holds(formula, INTEGRAL)
            first = integer(start, "start") + min(conjecture.coefficients) if is_needed else 0
            plain, integers = plain_sequence(formula, name, self._problem_integers(), first)
            found = decide_recurrence(plain, name, conjecture, start, integers)
            if isinstance(found, RecurrenceProof):
                if plain != formula:  # the two agree from the first index on
                    found = found._replace(own=found.own._replace(start=max(found.own.start, first)))
                assumptions = [f"{name} >= {found.start}"] * found.is_start_assumed
                return Verdict(_proof_lines(formula, name, conjecture, found), None, assumptions)
            verdict = verdict_of(found)
            if late := [
                own for own in symbols_of_inner_series(formula) if natural_assumption(own) in verdict.assumptions
            ]:
                plain_sequence(formula, name, [*(integers or ()), *late], first)  # refuses if a term has poles there
            return verdict

    def asymptotics(
        self, variable: Any = None, order: Any = 1, *, digits: Any = 30, progress: Any = None, timeout: Any = None
    ) -> Expansion:
        """
        Return the asymptotic expansion of the sum, as the variable tends to infinity.

        INPUT:

        - ``variable`` -- (default: the symbol in the bounds) the ``n``; other symbols must have been given values
        - ``order`` -- (default: 1) the error is ``O(n^-order)``, up to logarithms, times the modulus of a dominant term
        - ``digits`` -- (default: 30) of the constants that are not known exactly

        EXAMPLES::

            sage: from sage_redct import definite_sum
            sage: n, k = var('n k')
            sage: definite_sum(binomial(n, k)^2, (k, 0, n)).asymptotics(n, order=3)
            S = 4^n*(1 - 1/(8*n) + 1/(128*n^2))/(sqrt(pi)*sqrt(n)) + O(4^n/n^(7/2))
            sage: definite_sum(binomial(n, k)/factorial(k), (k, 0, n)).asymptotics(n, digits=10)
            S = C*exp(2*sqrt(n))*(1 + 31/(48*sqrt(n)))/n^(1/4) + O(exp(2*sqrt(n))/n^(5/4))
            C = [0.17109914015... +/- ...]
        """
        with public_call(progress, timeout):
            formula, name = self._problem_formula(), self._sequence_name(variable)
            require_large_indices(name)
            formula = self._far_sequence(name)
            terms, bits = integer(order, "order", 1), _bits(digits)
            limits.check("order", terms, "the order of the expansion")
            found = self._problem_of(formula, name).run(lambda workspace: growth(workspace, formula, bits + 8))
            return expansion_of(formula, name, expansion(found, name, terms), bits)

    def limit(
        self, variable: Any = None, *, digits: Any = 30, progress: Any = None, timeout: Any = None, **point: Any
    ) -> Any:
        """
        Return the limit as the variable tends to infinity: exactly, as a proved ball, or as ``oo`` or ``-oo``.

        The expression may be a quotient of sums, and may hold roots and logarithms of the variable.
        Where there is no limit, an ``UndefinedSumError`` says so.

        EXAMPLES::

            sage: from sage_redct import definite_sum
            sage: n, k = var('n k')
            sage: (definite_sum(1/k, (k, 1, n)) - log(n)).limit(n)
            euler_gamma
            sage: S = definite_sum(binomial(n, k)^3, (k, 0, n))
            sage: (S(n=n + 1)/S).limit(n, digits=10)
            [8.0000000000... +/- ...]
            sage: definite_sum((-1)^k, (k, 0, n)).limit(n)
            Traceback (most recent call last):
            ...
            UndefinedSumError: sum((-1)^k, k, 0, n) has no limit: it oscillates as n grows
        """
        with public_call(progress, timeout):
            if point:  # as for Sage's limit
                if variable is not None or len(point) > 1 or as_formula(next(iter(point.values()))) != INFINITY:
                    raise InputError(
                        "this is the limit of a sequence, as in limit(n) or limit(n=oo); for others use expression"
                    )
                (variable,) = point
            bits = _bits(digits)
            name = self._sequence_name(variable)
            found = limit(self._far_sequence(name), name, bits)
            return to_sage(found) if isinstance(found, Formula) else to_sage_ball(found, bits + 8)

    def generating_function(
        self, x: Any, *, variable: Any = None, progress: Any = None, timeout: Any = None
    ) -> GeneratingFunction:
        """
        Return the series of the sum times ``x^n``, from 0 or from the first ``n`` after which the sum is defined.

        It is a formal series where it diverges. The result prints as a closed form if one is found, and else as the
        differential equation with the coefficients that fix its solution.

        INPUT:

        - ``x`` -- a new symbol
        - ``variable`` -- (default: the symbol in the bounds) the ``n``

        EXAMPLES::

            sage: from sage_redct import definite_sum
            sage: n, k, x = var('n k x')
            sage: definite_sum(binomial(n - k, k), (k, 0, n)).generating_function(x)
            1/(1 - x - x^2)
            sage: definite_sum(factorial(n)/factorial(k), (k, 0, n)).generating_function(x)
            F = sum(sum(factorial(n)/factorial(k), k, 0, n)*x^n, n, 0, oo)
            (x^2*(x - 1)*Dx + (x - 1)^2) F = 1
            [x^0] F = 1, [x] F = 2
        """
        with public_call(progress, timeout):
            formula, name = self._problem_formula(), self._sequence_name(variable)
            symbols = {node.args[0] for node in subformulas(formula) if node.head == SYMBOL} | {name}
            if (new := variable_name(x, "the variable of the series", symbols)) in symbols:
                raise InputError(f"{new} stands in the sum; the generating function needs a new symbol")
            check_spellings([formula], [new])
            plain, integers = plain_sequence(formula, name, self._problem_integers(), first=0)
            found = self._problem_of(plain, name).run(lambda workspace: generating_function(workspace, plain, new))
            found, whole = with_series_value(found), integer_symbols([plain], integers, name)
            # They were found for generic values.
            if whole.declared and (found.closed_form is None or doubtful_integers(plain, whole)):
                raise UnsupportedError(
                    f"the first coefficients depend on the integer {whole.declared[0]}; give it a value"
                )
            spelt = partial(fit_for_naturals, meant=[*whole.declared, *whole.meant])
            coefficients = {
                n: spelt(c, total=replaced(plain, {name: number(n)})) for n, c in found.coefficients.items()
            }
            found = found._replace(rhs=spelt(found.rhs), coefficients=coefficients)
            equation = [found.rhs, *coefficients.values()] if found.closed_form is None else []
            shown = found.closed_form or call(LIST, *equation)
            provisos = provisos_for(call(LIST, found.series, *equation), whole.beside([]), shown)
            found = found._replace(conditions=[*found.conditions, *provisos])
            series = Formula(SUM, (multiply(formula, power(symbol(new), symbol(name))), *found.series.args[1:]))
            return GeneratingFunction(series, Operator(*found.operator), *found[2:])


def _bits(digits: Any) -> int:
    count = integer(digits, "digits", 1)
    limits.check("degree", count, "the number of digits")
    return ceil(count * log2(10))


def _proof_lines(formula: Formula, name: str, conjecture: Conjecture, proof: RecurrenceProof) -> list[Line]:
    n, unknown = symbol(name), conjecture.unknown
    letter = next((own for own in "yuvw" if own not in {unknown, *free_symbols(formula), name}), "Y")

    def equation(step: RecurrenceStep, operand: str) -> Line:
        return [Applied(Operator(*step.operator), operand), EQUALS, ZERO, " for ", n, AT_LEAST, step.start, "."]

    lines: list[Line] = [
        ["True: ", conjecture.left, EQUALS, conjecture.right, " for all integers ", n, AT_LEAST, proof.start, "."],
        [call(unknown, n), EQUALS, formula, " has the proved recurrence ", *equation(proof.own, unknown)],
        ["Hence the difference ", Math(letter, letter), " of the sides satisfies ", *equation(proof.common, letter)],
    ]
    if proof.indices:
        indices = listed([[number(index)] for index in proof.indices])
        lines.append(["That gives each value but those at ", n, EQUALS, *indices, ", and these are 0."])
    return lines
