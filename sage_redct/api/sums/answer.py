r"""
Answers as values: they take part in arithmetic and substitution like Sage's expressions.

EXAMPLES::

    sage: from sage_redct import summation
    sage: n, k = var('n k')
    sage: r = summation((-1)^k*k*binomial(n, k), k, 0, n)
    sage: r + 1
    1  for n >= 2
    S(0) = 1, S(1) = 0
    sage: r(1), r.subs(n=7), bool(summation(k, k, 1, 10) == 55)
    (-1, 0, True)
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from sage.rings.integer import Integer
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...answers.claim_algebra import Values
from ...display.lines import Displayed
from ...errors import InputError, RedctError, UnsupportedError
from ...formulas.formula import Formula, free_symbols
from ...formulas.infinities import require_finite
from ...formulas.result_formulas import formula_of
from ...formulas.sage_bridge import as_formula, fraction, to_sage
from ...numerics.balls import ball
from ...runtime.calls import public_call
from .arguments import substitution
from .digits import Digits
from .sequences.methods import SequenceMethods

Operation = Callable[[Any, Any], Any]


class FormulaDigits(Digits):
    def __init__(self, formula: Formula) -> None:
        self._formula = formula

    def _problem_formula(self) -> Formula:
        return self._formula

    def n(self, prec: Any = None, digits: Any = None, algorithm: Any = None, **options: Any) -> Any:
        try:
            return super().n(prec, digits, **options)
        except UnsupportedError:  # a function that Arb lacks
            with suppress(TypeError, ZeroDivisionError):
                if (expression := to_sage(self._formula)).is_numeric() or not ball(self._formula, {}, 64).is_finite():
                    return expression.n(prec, digits)
            raise


def reflected_power(exponent: Any, base: Any) -> Any:
    return base**exponent


def reflected_quotient(divisor: Any, dividend: Any) -> Any:
    return dividend / divisor


def _on_integers(operation: Operation) -> tuple[Any, Any]:
    def own(value: Any) -> Any:
        return Integer(operator.index(value)) if isinstance(value, SumAnswer) else value

    return (lambda self, other: operation(own(self), own(other))), (lambda self, other: operation(other, own(self)))


def _arithmetic(operation: Operation, reflection: Operation | None = None) -> tuple[Any, Any]:
    reflected = reflection or (lambda left, right: operation(right, left))
    return (lambda self, other: self._apply(operation, other)), (lambda self, other: self._apply(reflected, other))


def _comparison(compare: Operation) -> Any:
    def method(self: SumAnswer, other: Any) -> Any:
        try:
            value = None if isinstance(other, (str, type(None))) else SR(other)
        except (TypeError, ValueError):
            value = None
        if value is None:
            return NotImplemented
        with suppress(RedctError):  # written alike, a function and our stand-in for it cancel
            value = to_sage(formula_of(value), list(map(str, self.integers)))
        return compare(self.expression, value)

    return method


class SumAnswer(Displayed, SequenceMethods):
    """
    What a :class:`ClosedForm` and an :class:`OpenSum` share.

    - ``expression`` -- a Sage expression, which ``SR`` gives too. Its methods, such as ``factor``, can be called on the answer.
    - ``variable``, ``start``, ``conditions``, ``integers`` -- it is claimed where ``variable >= start`` (unless that is
      ``None``), the relations in ``conditions`` hold, and the ``integers`` are integers
    - ``sum`` -- the sum as it was typed
    - ``recurrence``, ``equations`` -- the first for a sequence, the second for a series, and else ``None``
    - ``notes`` -- sentences on what was left undone

    Arithmetic gives another answer, which keeps where it is claimed. A comparison is one of ``expression``.

    EXAMPLES::

        sage: from sage_redct import summation
        sage: n, k = var('n k')
        sage: r = summation(k*binomial(n, k), k, 0, n)
        sage: (r/2^n).subs(n=6), r.recurrence.order(), r.integers
        (3, 1, [n])
    """

    expression: Any
    sum: Any
    variable: Any
    start: Any
    conditions: list[Any]
    integers: list[Any]

    def _symbolic_(self, ring: Any) -> Any:
        return self.expression

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or not hasattr(Expression, name) or "expression" not in vars(self):
            raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
        return getattr(self.expression, name)

    def _typed(self) -> Any:
        if self.sum is None:
            raise UnsupportedError("this answer was saved without its sum, which is needed here; compute it again")
        return self.sum

    def _problem_formula(self) -> Formula:
        return self._typed()._formula_()

    def _problem_integers(self) -> Sequence[str] | None:
        return None if self.sum is None else self.sum._problem_integers()

    def _sequence_problem(self, name: str) -> Any:
        return self._typed()._sequence_problem(name)

    def _symbols(self) -> set[str]:
        return set(free_symbols(as_formula(self)) | free_symbols(as_formula(self if self.sum is None else self.sum)))

    def _at(self, values: Values) -> Any:
        """The true value, as an expression or else as another answer."""
        raise NotImplementedError

    def _combined(self, operation: Operation, other: Any) -> Any:
        raise NotImplementedError

    def _apply(self, operation: Operation, other: Any) -> Any:
        if isinstance(other, float) or (hasattr(other, "prec") and hasattr(other, "imag")):
            return operation(self.expression, other)
        try:
            formula = as_formula(other)
        except RedctError:
            return NotImplemented
        if not hasattr(other, "_formula_"):
            require_finite(formula)
        return self._combined(operation, other)

    __add__, __radd__ = _arithmetic(operator.add)
    __sub__, __rsub__ = _arithmetic(operator.sub)
    __mul__, __rmul__ = _arithmetic(operator.mul)
    __truediv__, __rtruediv__ = _arithmetic(operator.truediv, reflected_quotient)
    __pow__, __rpow__ = _arithmetic(operator.pow, reflected_power)
    __mod__, __rmod__ = _on_integers(operator.mod)
    __floordiv__, __rfloordiv__ = _on_integers(operator.floordiv)
    __divmod__, __rdivmod__ = _on_integers(divmod)
    __eq__, __ne__, __lt__, __le__, __gt__, __ge__ = map(
        _comparison, (operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge)
    )

    def __neg__(self) -> Any:
        return self * -1

    def __pos__(self) -> Any:
        return self

    def __abs__(self) -> Any:
        return abs(self.expression)

    def __bool__(self) -> bool:
        return not self.expression.is_trivial_zero()

    def __hash__(self) -> int:
        return hash(self.expression)

    def __float__(self) -> float:
        return float(self.n())

    def __complex__(self) -> complex:
        return complex(self.n())

    def __int__(self) -> int:
        return int(self.expression)

    def __index__(self) -> int:
        value = fraction(self.expression) if self._is_unconditional() else None
        if value is None or value.denominator != 1:
            raise TypeError("this answer is not an integer; give its symbols values first, as in r(5)")
        return value.numerator

    def _is_unconditional(self) -> bool:
        return False

    def _holds_from_zero(self) -> bool:
        """Whether it is claimed at least for all natural numbers."""
        start = fraction(SR(self.start or 0))
        return not self.conditions and start is not None and start <= 0

    def _integer_(self, ring: Any) -> Any:
        return ring(self.expression)

    def _rational_(self) -> Any:
        return self.expression._rational_()

    def _mpfr_(self, field: Any) -> Any:
        return field(self.n(field.prec()))

    _complex_mpfr_field_ = _mpfr_

    def _numerical(self) -> Digits:
        """What gives the digits."""
        return self._typed()

    def n(self, prec: Any = None, digits: Any = None, algorithm: Any = None, **options: Any) -> Any:
        """
        Return the value as a float, as :meth:`DefiniteSum.n` does. ``enclosure`` and ``identify`` are the sum's too.

        EXAMPLES::

            sage: from sage_redct import summation
            sage: N(summation('1/k', 'k', 1, 10), digits=5)
            2.9290
        """
        return self._numerical().n(prec, digits, **options)

    numerical_approx = n

    def enclosure(self, *arguments: Any, **options: Any) -> Any:
        return self._numerical().enclosure(*arguments, **options)

    def identify(self, *arguments: Any, **options: Any) -> Any:
        return self._numerical().identify(*arguments, **options)

    def subs(self, *given: Any, **named: Any) -> Any:
        """
        Put in values, as Sage's ``subs`` does. Where the formula is not claimed, the sum is taken anew.

        OUTPUT: an expression, or another answer while a condition remains or there is no closed form

        EXAMPLES::

            sage: from sage_redct import summation
            sage: n, k, x = var('n k x')
            sage: r = summation(x^k, k, 0, n)
            sage: r.subs(x=2, n=3), r.subs(x=1, n=3), r.subs(n=-4)
            (15, 4, 0)
            sage: r.subs(x=2)
            2^(n + 1) - 1  for n >= 0
        """
        return self._evaluated(given, named, None, None)

    substitute = subs

    def __call__(self, *index: Any, progress: Any = None, timeout: Any = None, **named: Any) -> Any:
        """
        Return the exact value of the sum, also below ``start`` and where there is no closed form.

        A single value stands for the variable; others are given by name.

        EXAMPLES::

            sage: from sage_redct import summation
            sage: n, k, m = var('n k m')
            sage: summation(binomial(n, k)^3, k, 0, n)(4), summation(k, k, m, n)(n=5, m=2)
            (346, 14)
        """
        if len(index) == 1 and not isinstance(index[0], dict):
            unnamed = [name for name in map(str, self.integers) if name not in named]
            candidates = (
                [self.variable] if self.variable is not None else unnamed or sorted(self._symbols() - set(named))
            )
            if len(candidates) != 1:
                raise InputError("name the symbol that takes this value, as in r(n=5)")
            index = ({candidates[0]: index[0]},)
        return self._evaluated(index, named, progress, timeout)

    def _evaluated(self, given: Any, named: dict[str, Any], progress: Any, timeout: Any) -> Any:
        with public_call(progress, timeout):
            values, precision = substitution(given, named, self._symbols())
            found = self._at(values)
            symbols = found._symbols() if isinstance(found, SumAnswer) else found.variables()
            if precision is None or symbols:
                return found
            # Sage's own floats lose their digits where terms cancel.
            return SR((found if isinstance(found, SumAnswer) else FormulaDigits(formula_of(found))).n(precision))

    def plot(self, *arguments: Any, **options: Any) -> Any:
        """
        Plot the answer in its one symbol, with the arguments of Sage's ``plot``.

        A sequence is drawn as its exact values, and a function where it has a real value.

        EXAMPLES::

            sage: from sage_redct import summation
            sage: n, k = var('n k')
            sage: plot(summation(1/k, k, 1, n), (n, 0, 10))
            Graphics object consisting of 1 graphics primitive
        """
        try:
            from ...display.answer_plot import answer_plot  # Sage's plotting is slow to import.
        except ImportError as error:
            raise UnsupportedError(f"this Sage cannot plot ({error}); install passagemath-plot") from None
        name, *others = sorted(self._symbols()) or ["x"]
        if others:
            raise InputError(f"a plot needs one symbol; give {others[0]} a value first, as in r.subs({others[0]}=1)")
        is_sequence = name in map(str, self.integers)
        value = self.subs if is_sequence else self._plotted
        return answer_plot(lambda x: value({name: x}), is_sequence, arguments, options)

    def _plotted(self, point: dict[str, Any]) -> Any:
        return self.subs(point)


def operand(value: Any) -> Any:
    """The other side of an operation with a sum: for an answer, the sum that it stands for."""
    if isinstance(value, SumAnswer):
        return value.expression if value.sum is None and value._holds_from_zero() else value._typed()
    # Text stays as it was typed, since Sage would rewrite it by its assumptions.
    return value if isinstance(value, str) or hasattr(value, "_formula_") else to_sage(as_formula(value))
