"""From Sage's symbolic expressions to formulas, and back."""

from __future__ import annotations

import operator
from collections.abc import Callable, Collection, Sequence
from fractions import Fraction
from typing import Any

import sage.functions.all as sage_functions
from sage.arith.misc import falling_factorial, rising_factorial
from sage.functions.other import symbolic_product, symbolic_sum
from sage.misc.lazy_import import LazyImport
from sage.rings.infinity import Infinity, InfinityElement
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.symbolic import constants
from sage.symbolic.expression import Expression
from sage.symbolic.function import Function
from sage.symbolic.function_factory import function as formal_function
from sage.symbolic.operators import FDerivativeOperator, add_vararg, mul_vararg
from sage.symbolic.ring import SR

from ..errors import InputError, LimitError, UnsupportedError
from ..runtime.budget import limits
from .formula import (
    ADD,
    BINDERS,
    INFINITY,
    INTEGRAL,
    LIST,
    MULTIPLY,
    NUMBER,
    POWER,
    PRODUCT,
    SUM,
    SYMBOL,
    Formula,
    add,
    brief,
    call,
    free_symbols,
    multiply,
    negative,
    number,
    symbol,
)
from .held_integral import held_integral
from .parser import parse
from .sage_functions import catalan_number, fibonacci, lucas_number
from .sizes import check_evaluation
from .spelling import spelt_as

_HEADS = {add_vararg: ADD, mul_vararg: MULTIPLY, operator.pow: POWER, tuple: LIST}
_IMAGINARY_UNIT = SR(-1).sqrt()
# Plain Python functions, which pass their arguments on to a symbolic one.
_DISPATCHERS = {"airy_ai", "airy_bi", "gamma", "hurwitz_zeta", "log", "psi"}

# The functions that are not found by their name in Sage. Those met in input are added.
_functions: dict[str, Any] = {
    "fibonacci": fibonacci,
    "lucas_number": lucas_number,
    "catalan_number": catalan_number,
    "rising_factorial": rising_factorial,
    "falling_factorial": falling_factorial,
    "ln": sage_functions.log,
    SUM: symbolic_sum,
    INTEGRAL: held_integral,
    PRODUCT: symbolic_product,
}


def as_formula(value: Any, variables: Collection[str] = ()) -> Formula:
    """Whatever a user may give for an expression: text, a number, a polynomial or a symbolic expression."""
    if isinstance(value, Formula):
        return value
    if isinstance(value, str):
        return parse(value, variables)
    if isinstance(value, (int, Fraction)) and not isinstance(value, bool):
        return number(value)
    if isinstance(value, float) and abs(value) == float("inf"):
        return INFINITY if value > 0 else negative(INFINITY)
    if hasattr(value, "_formula_"):
        return value._formula_()
    if not isinstance(value, Expression):
        if isinstance(value, (bool, bytes, list, tuple, dict, set, type(None))):
            raise InputError(f"expected an expression, not a value of type {type(value).__name__}")
        try:
            value = SR(value)
        except (TypeError, ValueError, NotImplementedError):
            raise InputError(f"expected an expression, not a value of type {type(value).__name__}") from None
    return _from_expression(value, 0)


def as_formulas(values: Sequence[Any], variables: Collection[str] = ()) -> list[Formula]:
    """Several arguments of one call. A name in a text means the variable of that name in the others."""
    given = [value if isinstance(value, str) else as_formula(value) for value in values]
    symbols = set().union(*(free_symbols(value) for value in given if isinstance(value, Formula)))
    symbols |= {spelt_as(name, symbols) for name in variables}
    return [as_formula(value, symbols) for value in given]


def _from_expression(expression: Any, depth: int) -> Formula:
    limits.check("nesting", depth, "the depth of the expression")
    head = expression.operator()
    if head is None:
        return symbol(str(expression)) if expression.is_symbol() else _from_constant(expression)
    if head not in _HEADS and not isinstance(head, Function):
        if expression.is_relational():
            raise InputError(f"expected an expression, not the relation {expression}")
        raise UnsupportedError(f"cannot read {expression}; write it with sums, products, powers and named functions")
    args = tuple(_from_expression(operand, depth + 1) for operand in expression.operands())
    if head in _HEADS:
        return Formula(_HEADS[head], args)
    name = "gamma_inc" if head.name() == "gamma" and len(args) == 2 else head.name()
    if name in BINDERS and (len(args) != 4 or args[1].head != SYMBOL):
        raise UnsupportedError(f"cannot read {expression}; write {name}(term, variable, lower, upper)")
    if _sages_own(name) is None:
        _functions.setdefault(name, head)
    return Formula(name, args)


def _from_constant(expression: Any) -> Formula:
    try:
        value = expression.pyobject()
    except TypeError:
        raise UnsupportedError(f"cannot read {expression}") from None
    if isinstance(value, constants.Constant):
        return call("log", number(2)) if str(value) == "log2" else call(str(value))
    if isinstance(value, InfinityElement):
        if not (expression.is_positive_infinity() or expression.is_negative_infinity()):
            raise InputError("the expression holds an infinity with no sign, as at a pole")
        return INFINITY if expression.is_positive_infinity() else negative(INFINITY)
    if hasattr(value, "nrows") or isinstance(value, tuple):
        raise InputError("expected an expression, not a matrix or a piecewise function")
    if isinstance(value, (float, complex)) or not (isinstance(value, int) or expression.is_exact()):
        raise InputError(f"the floating-point number {expression} is not exact; write a fraction, such as 1/2")
    try:
        if not isinstance(value, int) and value.parent().characteristic():
            raise TypeError
        real, imaginary = (QQ(part) for part in (expression.real_part(), expression.imag_part()))
    except (TypeError, ValueError, AttributeError):
        raise UnsupportedError(
            f"cannot read the number {expression}; write it with rationals, I and radicals"
        ) from None
    real, imaginary = (number(Fraction(int(part.numerator()), int(part.denominator()))) for part in (real, imaginary))
    return add(real, multiply(imaginary, call("I"))) if imaginary.args[0] else real


def _sages_own(name: str) -> Any:
    """Sage's symbolic function of this name, or ``None``."""
    known = getattr(sage_functions, name, None)
    if isinstance(known, LazyImport):
        known = known._get_object()
    return known if isinstance(known, Function) or name in _DISPATCHERS else None


def sage_function(name: str) -> Any:
    """Sage's function of this name, or else a formal one."""
    known = _functions[name] if name in _functions else _sages_own(name)
    return formal_function(name) if known is None else known


def define_function(name: str, evaluate: Callable[..., Any]) -> Any:
    """Sage's function of this name, or else a new one. ``evaluate`` gives its values, or ``None`` to leave a call as it is."""
    if _sages_own(name) is None:
        _functions[name] = formal_function(name, eval_func=lambda _, *arguments: evaluate(*arguments))
    return sage_function(name)


def to_sage(formula: Formula) -> Any:
    """The symbolic expression of a formula."""
    head, args = formula
    if head == NUMBER:
        return SR(QQ((args[0].numerator, args[0].denominator)))
    if head == SYMBOL:
        return SR.symbol(args[0])
    if not args and head != LIST:
        return _IMAGINARY_UNIT if head == "I" else SR(Infinity) if head == "oo" else SR(getattr(constants, head))
    try:
        if head == "derivative":  # of a call, to the given order in each argument
            (name, arguments), *orders = args
            counts = [int(order.args[0]) for order in orders]
            limits.check("order", sum(counts), "the order of a derivative")
            slots = [i for i, count in enumerate(counts) for _ in range(count)]
            return FDerivativeOperator(sage_function(name), slots)(*map(to_sage, arguments))
        values = [to_sage(arg) for arg in args]
        if head not in (ADD, MULTIPLY, LIST):
            check_evaluation(head, [_fraction(value) for value in values])
        return values if head == LIST else _applied(head, values)
    except MemoryError:
        raise LimitError(f"Sage ran out of memory on {brief(formula)}") from None
    except (ArithmeticError, AttributeError, LookupError, RuntimeError, TypeError, ValueError) as error:
        raise UnsupportedError(f"Sage cannot evaluate {brief(formula)}: {error}") from None


def _fraction(value: Any) -> Fraction | None:
    """The value of an expression that is a rational number."""
    if (
        isinstance(value, Expression)
        and value.is_numeric()
        and isinstance(own := value.pyobject(), (int, Integer, Rational))
    ):
        return Fraction(int(QQ(own).numerator()), int(QQ(own).denominator()))
    return None


def _applied(head: str, values: list[Any]) -> Any:
    if head == ADD:
        while len(values) > 1:  # pairwise, because Sage sorts the terms at each addition
            values = [sum(values[i + 1 : i + 2], values[i]) for i in range(0, len(values), 2)]
        return values[0]
    if head == MULTIPLY:
        return mul_vararg(*values)
    if head == POWER:
        return values[0] ** values[1]
    if head == "binomial" and None not in map(_fraction, values) and values[1] in ZZ and values[0] not in ZZ:
        # Sage hands this case to PARI, where it can fail with a SystemError.
        count = ZZ(values[1])
        return SR(falling_factorial(QQ(values[0]), count) / count.factorial() if count >= 0 else 0)
    if head == "rising_factorial" and values[0] in ZZ and values[0] <= 0 and not values[1].is_numeric():
        # Sage divides by gamma at a pole and gets 0.
        return (-1) ** values[1] * sage_functions.gamma(1 - values[0]) / sage_functions.gamma(1 - values[0] - values[1])
    return SR(sage_function(head)(*values))
