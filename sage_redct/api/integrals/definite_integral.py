r"""
Integrals with their ends.

EXAMPLES::

    sage: from sage_redct import definite_integral, integration
    sage: n, a, t, x = var('n a t x')
    sage: integration(x^(a - 1)*exp(-t*x), x, 0, oo)
    gamma(a)/t^a  for t > 0, a > 0
    sage: definite_integral(sin(t*x)/sqrt(1 - x^2), (x, 0, 1)).equations(['Dt'])
    (t*Dt^2 + Dt + t) S = 1
"""

from __future__ import annotations

import warnings
from collections.abc import Collection, Sequence
from functools import partial
from typing import Any

from flint import acb
from sage.rings.complex_mpfr import ComplexField
from sage.rings.real_mpfr import RealField

from ...answers.answer import Answer
from ...answers.claim_algebra import all_conditions, intersection
from ...answers.series_answers import off_late_poles
from ...answers.validity.zero_divisors import refuse_zero_divisors
from ...checks.comparison import DisagreementError
from ...errors import InputError, LimitError, NotDFiniteError, NoTelescoperError, UndefinedSumError, UnsupportedError
from ...formulas.claims import distinct
from ...formulas.formula import (
    INTEGRAL,
    LOOP,
    MULTIPLY,
    OVER_LOOP,
    PRODUCT,
    SUM,
    Formula,
    add,
    brief,
    free_symbols,
    multiply,
    subformulas,
    symbol,
)
from ...formulas.infinities import require_finite
from ...formulas.names import check_generators, generator_names, variable_name
from ...formulas.sage_bridge import as_formulas, to_sage
from ...formulas.spelling import check_spellings
from ...integrals.equations import integral_equations, shifts_of
from ...integrals.integral import Integral
from ...integrals.nesting import symbols_of_inner_series
from ...integrals.net import check_equation
from ...integrals.quadrature import approximation
from ...integrals.questions import (
    Value,
    as_sequences,
    diagonals,
    generators_of,
    plain_sequence,
    sequence_of,
    single_integral,
    value_of,
)
from ...integrals.variables import filled, holds
from ...numerics.balls import ball, to_sage_ball
from ...runtime.calls import public_call
from ...sequences.problem import SequenceProblem
from ...summands.roles import default_generators
from ..operators.operator import Operator
from ..sums.answer import SumAnswer, operand
from ..sums.closed_form import ClosedForm
from ..sums.definite_sum import DefiniteSum, inherited_integers, refuse_conditional
from ..sums.digits import digit_bits, float_bits
from ..sums.equations import Equation, Equations
from ..sums.open_sum import OpenSum
from ..sums.recurrence import Recurrence
from .recurrence import IntegralRecurrence

_NO_RELATIONS = (UnsupportedError, NotDFiniteError, NoTelescoperError)
_QUADRATURE_LEVELS, _SPARE_BITS = 9, 8


class DefiniteIntegral(DefiniteSum):
    """
    An integral, or an expression that holds integrals. It has the methods of a :class:`~sage_redct.DefiniteSum`.

    EXAMPLES::

        sage: from sage_redct import definite_integral
        sage: n, x = var('n x')
        sage: S = definite_integral(x^n*exp(-x), (x, 0, oo))
        sage: S/factorial(n)
        integrate(x^n*exp(-x), x, 0, oo)/factorial(n)
        sage: (S/factorial(n)).closed_form(n)
        1  for n >= 0 (integer n)
    """

    def __init__(self, formula: Formula, integers: Sequence[str] | None = None) -> None:
        super().__init__(formula, integers)
        require_finite(self._formula)
        refuse_zero_divisors(self._formula)

    @classmethod
    def _takes(cls, formula: Formula) -> bool:
        return holds(formula, INTEGRAL)

    def _sequence_problem(self, name: str) -> SequenceProblem:
        return SequenceProblem([plain_sequence(self._formula, name, self._integers)[0]], name)

    def _found(self) -> Answer:
        return self._answer_from(value_of(self._formula, self._integers), None)

    def _answer_from(self, value: Value, name: str | None) -> Answer:
        claim = value.claim()
        if holds(value.formula, INTEGRAL):
            return Answer(None, integers=claim.integers)
        others = list(diagonals(self._formula, value))
        if holds(value.formula, SUM, PRODUCT):
            total = DefiniteSum(value.formula, claim.integers or self._integers)
            with value.parameters.standing_in():
                form = total.closed_form(name) if name else total._answer()
            if not isinstance(form, ClosedForm):
                return Answer(None, integers=claim.integers)
            whole = off_late_poles(self._formula, intersection(form._claim.formula, form._claim, claim), claim.integers)
            if whole is None or value.parameters.contradict(all_conditions(whole)):
                return Answer(None, integers=claim.integers)
            claim = whole
        return Answer(claim, others, integers=claim.integers)

    def _closed(self, found: Answer) -> ClosedForm:
        assert found.claim is not None
        return ClosedForm.of(self, found.claim, found.others, found.notes)

    def _answer(self) -> ClosedForm | OpenSum:
        found = self._found()
        if found.claim is not None:
            return self._closed(found)
        try:
            return OpenSum(self, *self._relations(None))
        except DisagreementError:
            raise
        except _NO_RELATIONS as error:
            return OpenSum(self, notes=[f"no equations: {error}"])

    def _relations(self, variable: str | None) -> tuple[Recurrence | None, Equations | None]:
        integral = single_integral(self._formula, self._integers)
        names = ["S" + name for name in self._integer_symbols()[:1]] if integral is None else generators_of(integral)
        if variable is not None or (len(names) == 1 and names[0][0] == "S"):
            try:
                return self.recurrence(variable or names[0][1:]), None
            except DisagreementError:
                raise
            except UnsupportedError:
                pass
            except UndefinedSumError:  # an integral that converges may do so at no integer
                if integral is None:
                    raise
        return None, self.equations() if names else None

    def recurrence(
        self, variable: Any = None, *, integers: Any = None, progress: Any = None, timeout: Any = None
    ) -> Recurrence:
        """
        Return a proved recurrence of the integral, with its right-hand side, its conditions and its initial values.

        EXAMPLES::

            sage: from sage_redct import definite_integral
            sage: n, x = var('n x')
            sage: definite_integral(x^n*(1 - x)^n/(1 + x)^(n + 1), (x, 0, 1)).recurrence(n)
            ((n + 2)*Sn^2 - 3*(2*n + 3)*Sn + n + 1) S = 0  for n >= 0
            S(0) = log(2), S(1) = 3*log(2) - 2
        """
        with public_call(progress, timeout):
            name, named = self._variable(variable), self._named_integers(integers)
            integral = single_integral(self._formula, named, name)
            if integral is not None:
                sequence = sequence_of(integral, name)
                return IntegralRecurrence.of(type(self)(self._formula, sorted(integral.parameters.integers)), sequence)
            found = as_sequences([self._formula], name, named)
            plain = DefiniteSum(found.formulas[0], found.other_integers(name))
            total = self._with_integers(found.other_integers(name) or named)
            with found.parameters.standing_in():
                recurrence = IntegralRecurrence.of_plain(
                    total, name, partial(plain.recurrence, name), found.start, found.parameters.relations(name)
                )
            generic = set(symbols_of_inner_series(self._formula)) - found.parameters.integers
            if late := sorted(generic.intersection(recurrence._problem.integers)):
                return self.recurrence(name, integers=[*(named or ()), *late])
            return recurrence

    def closed_form(
        self, variable: Any = None, *, integers: Any = None, progress: Any = None, timeout: Any = None
    ) -> ClosedForm | None:
        """
        Return a proved closed form, or ``None`` if none is found. A ``variable`` is taken as a natural number.

        EXAMPLES::

            sage: from sage_redct import definite_integral
            sage: n, x = var('n x')
            sage: definite_integral(legendre_P(n, x)^2, (x, -1, 1)).closed_form(n)
            2/(2*n + 1)  for n >= 0 (integer n)
        """
        with public_call(progress, timeout):
            name, named = None if variable is None else self._variable(variable), self._named_integers(integers)
            total = type(self)(self._formula, named)
            found = total._answer_from(value_of(self._formula, named, name), name)
            return None if found.claim is None else total._closed(found)

    def equations(self, operators: Any = None, *, progress: Any = None, timeout: Any = None) -> Equations:
        """
        Return a D-finite system of equations of the integral, with right-hand sides and conditions on the parameters.

        EXAMPLES::

            sage: from sage_redct import definite_integral
            sage: a, b, x = var('a b x')
            sage: equations = definite_integral((exp(-a*x) - exp(-b*x))/x, (x, 0, oo)).equations(['Da', 'Db'])
            sage: [(own.operator, own.rhs) for own in equations], equations[0].conditions
            ([(Db, 1/b), (Da, -1/a)], [a > 0, b > 0])
        """
        with public_call(progress, timeout):
            symbols = free_symbols(self._formula)
            names = None if operators is None else generator_names(operators, symbols)
            check_generators(names or (), _variables_of(self._formula) - symbols, symbols)
            integral = single_integral(self._formula, self._integers)
            if integral is None:
                return self._equations_as_sum(names)
            return _equations_of(integral, generators_of(integral) if names is None else names)

    def _equations_as_sum(self, names: list[str] | None) -> Equations:
        value = value_of(self._formula, self._integers)
        if holds(value.formula, INTEGRAL):
            raise UnsupportedError(
                "equations need one integral, or integrals on one path, or integrals with closed forms"
            )
        parameters = value.parameters
        if names is None and parameters.integers:
            names = _generators_for(value.formula, parameters.integers)
        _refuse_derivatives(names or (), parameters.integers)
        integers = sorted(parameters.integers & free_symbols(value.formula)) or (() if parameters.are_named else None)
        with parameters.standing_in():
            found = DefiniteSum(value.formula, integers).equations(names)
        parameters.require_shifts(own for equation in found for own in shifts_of(equation.operator._plain()))
        if any(parameters.contradict(own.conditions) for own in found):
            raise UnsupportedError("the equations that are found hold nowhere that the integrals are known")
        listed = [
            Equation(
                own.operator,
                own._rhs,
                sorted({*own._integers, *parameters.integers}),
                distinct([*own.conditions, *parameters.relations()]),
            )
            for own in found
        ]
        return Equations(listed, found._assumptions)

    def _proved_formula(self) -> Formula:
        """The number as a formula that has a ball."""
        if symbols := sorted(free_symbols(self._formula)):
            raise InputError(f"digits need a number; give {symbols[0]} a value first, as in S.subs({symbols[0]}=1)")
        return value_of(self._formula, self._integers).formula

    def enclosure(self, digits: Any = 15, *, progress: Any = None, timeout: Any = None) -> Any:
        """
        Return a ball that provably holds the value. That needs a closed form, or an integrand that is analytic at finite ends.

        EXAMPLES::

            sage: from sage_redct import definite_integral
            sage: definite_integral('exp(-x^2)/(1 + x^3)', ('x', 0, 1)).enclosure(10)
            [0.6558563631... +/- ...]
        """
        with public_call(progress, timeout):
            formula, bits = self._proved_formula(), digit_bits(digits)
            if not holds(formula, INTEGRAL):
                return DefiniteSum(formula).enclosure(digits)
            if (found := _proved_ball(formula, bits)) is None:
                raise UnsupportedError(f"no enclosure of {brief(formula)} is proved; n() gives digits that are not")
            return to_sage_ball(found, max(bits + 4, 53))

    def n(
        self, prec: Any = None, digits: Any = None, algorithm: Any = None, *, progress: Any = None, timeout: Any = None
    ) -> Any:
        """
        Return the value as a float. A ``UserWarning`` says so if its digits are not proved.

        EXAMPLES::

            sage: from sage_redct import definite_integral
            sage: x = var('x')
            sage: definite_integral(exp(-x)*log(x), (x, 0, oo)).n(digits=20)
            -0.57721566490153286061
            sage: definite_integral(exp(-x^3)/sqrt(x + x^2 + x^4), (x, 0, oo)).n(digits=10)
            doctest:...: UserWarning: these digits are not proved: they come from quadrature with two step sizes that agree
            1.6...
        """
        with public_call(progress, timeout):
            bits = float_bits(prec, digits)
            try:
                formula, converges = self._proved_formula(), True
            except DisagreementError:
                raise
            except (UnsupportedError, NotDFiniteError):
                formula, converges = self._formula, False
            if not holds(formula, INTEGRAL):
                return DefiniteSum(formula).n(bits)
            if (found := _proved_ball(formula, bits)) is None:
                found = approximation(formula, {}, bits + _SPARE_BITS, _QUADRATURE_LEVELS, converges, termwise=True)
                if found is None or found.rel_accuracy_bits() < bits - 2:
                    raise LimitError(f"the quadrature of {brief(formula)} does not settle to {bits} bits")
                message = "these digits are not proved: they come from quadrature with two step sizes that agree"
                warnings.warn(message, stacklevel=2)
            real, imaginary = (0 if x.contains(0) else to_sage_ball(acb(x)).mid() for x in (found.real, found.imag))
            return ComplexField(bits)(real, imaginary) if imaginary else RealField(bits)(real)

    numerical_approx = n

    def identify(self, *arguments: Any, **options: Any) -> Any:
        """
        Return a guess at the value, as for a sum. It needs proved digits.

        EXAMPLES::

            sage: from sage_redct import definite_integral
            sage: definite_integral('log(1 + x)/x', ('x', 0, 1)).identify().expression
            1/12*pi^2
        """
        with public_call(options.pop("progress", None), options.pop("timeout", None)):
            return DefiniteSum(self._proved_formula()).identify(*arguments, **options)

    def plot(self, *arguments: Any, **options: Any) -> Any:
        raise UnsupportedError("an integral has no terms to plot; plot the answer of integration")


def _proved_ball(formula: Formula, bits: int) -> acb | None:
    for precision in (bits + 20, 2 * bits + 60):
        found = ball(formula, {}, precision)
        if not found.is_finite():
            break
        if found.rel_accuracy_bits() > bits + 1:
            return found
    return None


def _variables_of(formula: Formula) -> set[str]:
    return {node.args[1].args[0] for node in subformulas(formula) if node.head in (SUM, INTEGRAL)}


def _generators_for(formula: Formula, integers: Collection[str]) -> list[str]:
    names = default_generators(formula, _variables_of(formula) - free_symbols(formula))
    return ["S" + name[1:] if name[1:] in integers else name for name in names]


def _refuse_derivatives(generators: Sequence[str], integers: Collection[str]) -> None:
    for name in generators:
        if name[0] == "D" and name[1:] in integers:
            raise InputError(f"{name[1:]} is an integer here: use S{name[1:]} in place of {name}")


def _equations_of(integral: Integral, names: list[str]) -> Equations:
    parameters = integral.parameters
    _refuse_derivatives(names, parameters.integers)
    for name in names:
        if name[1:] not in parameters.variables.names:
            raise InputError(f"the operator {name} acts on {name[1:]}, which does not occur")
    found = integral_equations(integral, names)
    for equation in found:
        check_equation(integral, equation)
    integers, conditions = sorted(parameters.integers), parameters.relations()
    return Equations([Equation(Operator(*own.operator), own.rhs, integers, conditions) for own in found], [])


def _read(integrand: Any, bounds: Sequence[Any], variables: Sequence[Any]) -> list[Formula]:
    """An answer stands for its problem, since its formula may fail on the path, or at special values of parameters."""
    names = [variable_name(x, "the variable of integration") for x in variables]
    is_plain = (
        isinstance(integrand, ClosedForm) and integrand._is_unconditional() and integrand._symbols() <= set(names)
    )
    if isinstance(integrand, SumAnswer) and not is_plain:
        integrand = operand(integrand)
    refuse_conditional(bounds)
    formulas = as_formulas([integrand, *bounds], names)
    check_spellings(formulas)
    return formulas


def definite_integral(integrand: Any, *ranges: Any, integers: Any = None) -> DefiniteIntegral:
    """
    Return the integral of an expression over one or more real ranges.

    INPUT:

    - ``integrand`` -- an expression or a string; it may hold sums and other integrals
    - ``ranges`` -- triples ``(variable, lower, upper)``, the innermost first. A bound is infinite, or an
      expression in the parameters. With no range, the integrand must hold an integral.
    - ``integers`` -- symbols that are integers. By default these are the degrees of polynomials, and the exponents of
      bases that are negative on the path; ``[]`` keeps all generic.

    EXAMPLES::

        sage: from sage_redct import definite_integral
        sage: n, t, x, y = var('n t x y')
        sage: definite_integral(x^n/sqrt(t - x), (x, 0, t)).equations(['Dt'])[0].operator
        2*t*Dt - 2*n - 1
        sage: definite_integral(x^n*y, (y, 0, x), (x, 0, 1)).closed_form()
        1/(2*(n + 3))  for n > -3
    """
    if len(ranges) == 3 and not any(isinstance(item, (tuple, list)) for item in ranges):
        ranges = (ranges,)
    if not all(isinstance(item, (tuple, list)) and len(item) == 3 for item in ranges):
        raise InputError("each range must be a triple (variable, lower, upper)")
    with public_call():
        formula, *ends = _read(integrand, [end for _, *pair in ranges for end in pair], [x for x, _, _ in ranges])
        symbols, names = free_symbols(add(formula, *ends)), list[str]()
        for i, (variable, _, _) in enumerate(ranges):
            name, bounds = variable_name(variable, "the variable of integration", symbols), ends[2 * i : 2 * i + 2]
            if name in names:
                raise InputError(f"the variable {name} has two ranges")
            names.append(name)
            if late := set(names) & free_symbols(add(*bounds)):
                raise InputError(
                    f"the bounds of {name} hold the variable {min(late)}; list the ranges from the innermost to the outermost"
                )
            if any(holds(bound, SUM, INTEGRAL) for bound in bounds):
                raise UnsupportedError(f"a bound of {name} holds a sum or an integral")
            formula = Formula(INTEGRAL, (formula, symbol(name), *bounds))
        if not holds(formula, INTEGRAL):
            raise InputError("there is nothing to integrate over; give a range (variable, lower, upper)")
        return DefiniteIntegral(formula, inherited_integers(integers, integrand, formula))


def integration(
    integrand: Any,
    variable: Any,
    lower: Any,
    upper: Any,
    *,
    integers: Any = None,
    progress: Any = None,
    timeout: Any = None,
) -> ClosedForm | OpenSum:
    """
    Say what an integral is: its closed form with the conditions on its parameters, or else the integral with its equations.

    An integral that diverges raises an ``UndefinedSumError`` that names the point.

    EXAMPLES::

        sage: from sage_redct import integration
        sage: m, n, t, x = var('m n t x')
        sage: integration(cos(t*x)/(1 + x^2), x, 0, oo)
        pi*exp(-t)/2  for t > 0
        sage: integration(legendre_P(m, x)*legendre_P(n, x), x, -1, 1)
        0  for m >= 0, n >= 0, m != n (integer m, n)
        2/(2*n + 1)  for m == n, n >= 0 (integer m, n)
        sage: integration(exp(x)/(2*x - 1), x, 0, 1)
        Traceback (most recent call last):
        ...
        UndefinedSumError: integrate(exp(x)/(2*x - 1), x, 0, 1) diverges at x = 1/2
    """
    with public_call(progress, timeout):
        return definite_integral(integrand, (variable, lower, upper), integers=integers)._answer()


def series_coefficient(function: Any, variable: Any, exponent: Any, *, integers: Any = None) -> DefiniteIntegral:
    """
    Return the coefficient of ``variable^exponent`` in the Laurent series at 0, as an integral over a small circle.

    The symbols in the exponent are integers. For the exponent -1 it is the residue.

    EXAMPLES::

        sage: from sage_redct import series_coefficient
        sage: n, x = var('n x')
        sage: series_coefficient((1 + x + x^2)^n, x, n).recurrence(n)
        ((n + 2)*Sn^2 - (2*n + 3)*Sn - 3*(n + 1)) S = 0  for n >= 0
        S(0) = 1, S(1) = 1
        sage: series_coefficient(1/sqrt(1 - 4*x), x, n).closed_form(n)
        binomial(2*n, n)  for n >= 0 (integer n)
    """
    with public_call():
        body, order = _read(function, [exponent], [variable])
        name = variable_name(variable, "the variable", free_symbols(body))
        if name in free_symbols(order):
            raise InputError(f"the exponent holds the variable {name}")
        require_finite(order)
        if not free_symbols(order) and not to_sage(order).is_integer():
            raise InputError(f"the exponent must be an integer, not {brief(order)}")
        integrand = multiply(body, filled("x^(-n - 1)", x=symbol(name), n=order)) if order != filled("-1") else body
        formula = Formula(MULTIPLY, (OVER_LOOP, Formula(INTEGRAL, (integrand, symbol(name), *LOOP))))
        named = inherited_integers(integers, function, formula)
        return DefiniteIntegral(formula, sorted({*(named or ()), *free_symbols(order)}) or named)
