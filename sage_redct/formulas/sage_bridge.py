"""From Sage's symbolic expressions to formulas, and back."""

from __future__ import annotations

import operator
from collections.abc import Collection, Sequence
from fractions import Fraction
from typing import Any

from sage.rings.infinity import Infinity, InfinityElement
from sage.rings.integer import Integer
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.symbolic import constants
from sage.symbolic.expression import Expression
from sage.symbolic.function import Function
from sage.symbolic.operators import FDerivativeOperator, add_vararg, mul_vararg
from sage.symbolic.ring import SR

from ..errors import InputError, LimitError, UnsupportedError
from ..runtime.budget import limits
from .calls.heads import head_in_text, head_of, sage_function
from .calls.held_integral import held_residue
from .calls.q_functions import q_pochhammer
from .calls.safe_forms import Integers, safe_call, safe_power
from .formula import (
    ADD,
    BINDERS,
    FULL_TURN,
    INFINITE_PRODUCT,
    INFINITY,
    INTEGRAL,
    LIST,
    LOOP,
    MARK,
    MULTIPLY,
    NUMBER,
    OVER_LOOP,
    POWER,
    PRODUCT,
    SUM,
    SYMBOL,
    ZERO,
    Formula,
    add,
    brief,
    call,
    free_symbols,
    is_loop,
    multiply,
    negative,
    number,
    replaced,
    symbol,
)
from .infinities import with_plain_bounds
from .parser import parse
from .q_calls import q_call
from .sizes import check_evaluation
from .spelling import spelt_as

_HEADS = {add_vararg: ADD, mul_vararg: MULTIPLY, operator.pow: POWER, tuple: LIST}
_SORTED_SUMS = range(8, 1000)
_IMAGINARY_UNIT = SR(-1).sqrt()


def as_formula(value: Any, variables: Collection[str] = ()) -> Formula:
    """Whatever a user may give for an expression: text, a number, a polynomial or a symbolic expression."""
    if isinstance(value, Formula):
        return value
    if isinstance(value, str):
        return with_plain_bounds(_with_meant_functions(parse(value, variables)))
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


def _with_meant_functions(parsed: Formula) -> Formula:
    head, args = parsed
    if head in (NUMBER, SYMBOL) or not args:
        return parsed
    if head == INFINITE_PRODUCT:
        raise InputError(f"there is no function {head}; write q_pochhammer(oo, a, q)")
    return q_call(head_in_text(head, len(args)), tuple(map(_with_meant_functions, args)))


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
    if head is held_residue:
        if args[1].head != SYMBOL or args[2] != ZERO:
            raise UnsupportedError(f"cannot read {expression}; a residue is taken in a variable, at 0")
        return Formula(MULTIPLY, (OVER_LOOP, Formula(INTEGRAL, (*args[:2], *LOOP))))
    name = head_of(head, len(args))
    if name in BINDERS and (len(args) != 4 or args[1].head != SYMBOL):
        raise UnsupportedError(f"cannot read {expression}; write {name}(term, variable, lower, upper)")
    return q_call(name, args)


def _from_constant(expression: Any) -> Formula:
    try:
        value = expression.pyobject()
    except TypeError:
        raise UnsupportedError(f"cannot read {expression}") from None
    if type(value) in (Integer, Rational):
        return number(Fraction(int(value.numerator()), int(value.denominator())))
    if isinstance(value, Expression):  # the modulus of a complex number
        return _from_expression(value, 0)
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


def to_sage(formula: Formula, integers: Integers = None) -> Any:
    """
    The symbolic expression of a formula, in a form that stays right when Sage substitutes numbers.

    Only the symbols in ``integers`` are relied on to get integers. By default a call is kept as it is if integers in
    its order, degree or exponent do no harm; read back, the expression is still the formula for all values.
    """
    head, args = formula
    if head == NUMBER:
        return SR(QQ((args[0].numerator, args[0].denominator)))
    if head == SYMBOL:
        return SR.symbol(args[0])
    if not args and head != LIST and MARK not in head:
        return _IMAGINARY_UNIT if head == "I" else SR(Infinity) if head == "oo" else SR(getattr(constants, head))
    try:
        if head == INFINITE_PRODUCT:
            return q_pochhammer(Infinity, *(to_sage(arg, integers) for arg in args))
        if head == "derivative":  # of a call, to the given order in each argument
            (name, arguments), *orders = args
            counts = [int(order.args[0]) for order in orders]
            limits.check("order", sum(counts), "the order of a derivative")
            slots = [i for i, count in enumerate(counts) for _ in range(count)]
            return FDerivativeOperator(sage_function(name), slots)(*(to_sage(arg, integers) for arg in arguments))
        if is_loop(formula):
            return _loop(*(to_sage(arg, integers) for arg in args[:2]))
        if head == PRODUCT and (factors := _factors(formula)) is not None:
            return to_sage(multiply(*factors), integers)
        if head in (SUM, PRODUCT) and integers is not None:
            integers = {*integers, args[1].args[0]}
        values = [to_sage(arg, integers) for arg in args]
        if head == "harmonic_number" and not free_symbols(formula) and (fraction(values[0]) or 0) > limits.terms // 4:
            return sage_function(head)(*values, hold=True)  # too long to write as a fraction
        if head not in (ADD, MULTIPLY, LIST):
            check_evaluation(head, [fraction(value) for value in values])
        return values if head == LIST else _applied(head, values, integers)
    except MemoryError:
        raise LimitError(f"Sage ran out of memory on {brief(formula)}") from None
    except (ArithmeticError, AttributeError, LookupError, RuntimeError, TypeError, ValueError) as error:
        raise UnsupportedError(f"Sage cannot evaluate {brief(formula)}: {error}") from None


def _loop(integrand: Any, x: Any) -> Any:
    """An integral over a small circle, with ``2*pi*I`` inside the residue where it cancels there."""
    turn = to_sage(FULL_TURN)
    if len(str(turn * integrand)) < len(str(integrand)):
        return held_residue(turn * integrand, x, 0)
    return turn * held_residue(integrand, x, 0)


def _factors(product: Formula) -> list[Formula] | None:
    """The factors of a product whose bounds are integers."""
    term, index, *bounds = product.args
    first, last = (fraction(to_sage(bound)) for bound in bounds)
    if first is None or last is None or first.denominator != 1 or last.denominator != 1:
        return None
    limits.check("terms", int(last - first), "the length of a product")
    return [replaced(term, {index.args[0]: number(j)}) for j in range(int(first), int(last) + 1)]


def fraction(value: Any) -> Fraction | None:
    """The value of an expression that is a rational number."""
    if (
        isinstance(value, Expression)
        and value.is_numeric()
        and isinstance(own := value.pyobject(), (int, Integer, Rational))
    ):
        return Fraction(int(QQ(own).numerator()), int(QQ(own).denominator()))
    return None


def _applied(head: str, values: list[Any], integers: Integers) -> Any:
    if head == ADD:
        count = len(values)
        while len(values) > 1:  # pairwise, because Sage sorts the terms at each addition
            values = [sum(values[i + 1 : i + 2], values[i]) for i in range(0, len(values), 2)]
        if count in _SORTED_SUMS:
            # Sage's order on many powers such as q^(2*n + 1) is not transitive. A product can then recurse for ever
            # on the sign of such a sum, unless its terms have been listed in one order.
            values[0].operands()
        return values[0]
    if head == MULTIPLY:
        return mul_vararg(*values)
    return safe_power(values[0], values[1], integers) if head == POWER else safe_call(head, values, integers)
