"""An expression as an immutable tree that nothing simplifies or evaluates."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from math import prod
from typing import Any, NamedTuple

from flint import fmpq

NUMBER, SYMBOL, ADD, MULTIPLY, POWER, LIST, SUM = "#", "$", "+", "*", "^", "[]", "sum"
INTEGRAL, PRODUCT = "integrate", "product"
# The heads whose second argument is a symbol that they bind in the first.
BINDERS = (SUM, INTEGRAL, PRODUCT)
# q_pochhammer(oo, a, q), with the arguments a and q. An infinity in a formula always is the bound of a range.
INFINITE_PRODUCT = "q_product"
# Products of consecutive numbers, whose count is the second argument.
GAMMA_QUOTIENTS = ("binomial", "rising_factorial", "falling_factorial")
# In a head, it follows the name of a function that is not the usual one of that name, such as a user's own psi.
MARK = "'"


class Formula(NamedTuple):
    """
    A number holds a ``Fraction`` and a symbol its name; all other arguments are formulas.

    Any head but those above is the name of a function, or with no arguments of a constant.
    A sum, an integral and a product have the arguments ``term, index, lower, upper``.
    """

    head: str
    args: tuple[Any, ...]

    def __str__(self) -> str:
        return _text(self)[0]


def number(value: int | Fraction) -> Formula:
    return Formula(NUMBER, (Fraction(value),))


def symbol(name: str) -> Formula:
    return Formula(SYMBOL, (name,))


def call(name: str, *args: Formula) -> Formula:
    return Formula(name, args)


def polygamma(order: int, argument: Formula) -> Formula:
    return call("psi", number(order), argument) if order else call("psi", argument)


def function_name(head: str) -> str:
    """The name under which the function of a head is shown."""
    return str(head).rpartition(MARK)[0] or head


ZERO, ONE, MINUS_ONE = number(0), number(1), number(-1)
INFINITY = call("oo")
# The bounds of an integral over a small circle about 0, and the factor that makes it a residue.
LOOP = (call("loop_start", ZERO), call("loop_end", ZERO))
FULL_TURN = call(MULTIPLY, number(2), call("pi"), call("I"))
OVER_LOOP = call(MULTIPLY, ONE, call(POWER, FULL_TURN, MINUS_ONE))


def _flat(head: str, parts: Iterable[Formula], neutral: Formula) -> Formula:
    kept = [inner for part in parts for inner in (part.args if part.head == head else (part,)) if inner != neutral]
    return Formula(head, tuple(kept)) if len(kept) > 1 else kept[0] if kept else neutral


def add(*terms: Formula) -> Formula:
    return _flat(ADD, terms, ZERO)


def multiply(*factors: Formula) -> Formula:
    return _flat(MULTIPLY, factors, ONE)


def power(base: Formula, exponent: Formula | int) -> Formula:
    exponent = number(exponent) if isinstance(exponent, int) else exponent
    return base if exponent == ONE or base == ONE else Formula(POWER, (base, exponent))


def negative(formula: Formula) -> Formula:
    return number(-formula.args[0]) if formula.head == NUMBER else multiply(MINUS_ONE, formula)


def over_gamma(argument: Formula) -> Formula:
    """It is 0 just where the argument is 0 or a negative integer."""
    return power(call("gamma", argument), -1)


def subformulas(formula: Formula) -> Iterator[Formula]:
    """Every node, each before its arguments."""
    pending = [formula]
    while pending:
        node = pending.pop()
        yield node
        if node.head not in (NUMBER, SYMBOL):
            pending += reversed(node.args)


def free_symbols(formula: Formula) -> set[str]:
    found, pending = set[str](), [formula]
    for head, args in pending:
        if head == SYMBOL:
            found.update(args)
        elif head in BINDERS:
            summand, index, lower, upper = map(free_symbols, args)
            found |= (summand - index) | lower | upper
        elif head != NUMBER:
            pending += args
    return found


def replaced(formula: Formula, values: Mapping[str, Formula]) -> Formula:
    """The formula with values for some free symbols. The values must not hold an index that is bound in it."""
    if formula.head in (NUMBER, SYMBOL):
        return values.get(formula.args[0], formula) if formula.head == SYMBOL else formula
    if formula.head in BINDERS:
        summand, index, lower, upper = formula.args
        inside = {name: value for name, value in values.items() if name != index.args[0]}
        bounds = replaced(lower, values), replaced(upper, values)
        return Formula(formula.head, (replaced(summand, inside), index, *bounds))
    return Formula(formula.head, tuple(replaced(arg, values) for arg in formula.args))


def folded(formula: Formula) -> Formula:
    """The formula with the numbers in each sum added, and no exponents 0 and 1."""
    if formula.head in (NUMBER, SYMBOL):
        return formula
    head, args = formula.head, tuple(map(folded, formula.args))
    if head == ADD:
        terms = [term for arg in args for term in (arg.args if arg.head == ADD else (arg,))]
        constant = sum((term.args[0] for term in terms if term.head == NUMBER), Fraction(0))
        return add(*(term for term in terms if term.head != NUMBER), number(constant))
    if head == MULTIPLY:
        is_number = all(arg.head == NUMBER for arg in args)
        return number(prod(arg.args[0] for arg in args)) if is_number else multiply(*args)
    if head == POWER and args[1] == MINUS_ONE and args[0].head == NUMBER and args[0] != ZERO:
        return number(1 / args[0].args[0])
    if head == POWER:
        return ONE if args[1] == ZERO else power(*args)
    return Formula(head, args)


def brief(formula: Formula, width: int = 120) -> str:
    """The text of a formula, cut short for a message."""
    text = str(formula)
    return text if len(text) <= width else text[: width - 3] + "..."


_SUM_LEVEL, _PRODUCT_LEVEL, _POWER_LEVEL, _ATOM_LEVEL = range(4)


def _bracketed(formula: Formula, level: int) -> str:
    text, own = _text(formula)
    return text if own >= level else f"({text})"


def _text(formula: Formula) -> tuple[str, int]:
    """The text, and how tightly it binds."""
    head, args = formula
    if head == SYMBOL:
        return args[0], _ATOM_LEVEL
    if head == NUMBER:
        text = str(fmpq(args[0].numerator, args[0].denominator))  # Python refuses to print long integers
        return text, _SUM_LEVEL if args[0] < 0 else _ATOM_LEVEL if args[0].denominator == 1 else _PRODUCT_LEVEL
    if head == ADD:
        first, *others = map(str, args)
        return first + "".join(f" - {text[1:]}" if text[0] == "-" else f" + {text}" for text in others), _SUM_LEVEL
    if head == MULTIPLY or is_reciprocal(formula) or is_loop(formula):
        return _product_text(args if head == MULTIPLY else (formula,))
    if head == POWER:
        if args[1] == number(Fraction(1, 2)):
            return f"sqrt({args[0]})", _ATOM_LEVEL
        return f"{_bracketed(args[0], _ATOM_LEVEL)}^{_bracketed(args[1], _ATOM_LEVEL)}", _POWER_LEVEL
    listed = ", ".join(map(str, args))
    if head == INFINITE_PRODUCT:
        return f"q_pochhammer(oo, {listed})", _ATOM_LEVEL
    if head == LIST:
        return f"[{listed}]", _ATOM_LEVEL
    return f"{function_name(head)}({listed})" if args or MARK in head else head, _ATOM_LEVEL


def is_loop(formula: Formula) -> bool:
    return formula.head == INTEGRAL and formula.args[2:] == LOOP


def is_reciprocal(formula: Formula) -> bool:
    return formula.head == POWER and formula.args[1].head == NUMBER and formula.args[1].args[0] < 0


def split_product(factors: Iterable[Formula]) -> tuple[Fraction, list[Formula], list[Formula]]:
    """The number in a product, and the factors of its numerator and of its denominator."""
    coefficient, above, below = Fraction(1), [], []
    for factor in factors:
        if factor.head == NUMBER:
            coefficient *= factor.args[0]
        elif is_reciprocal(factor):
            below.append(power(factor.args[0], negative(factor.args[1])))
        else:
            above.append(factor)
    return coefficient, above, below


def shown_factors(factors: Iterable[Formula]) -> list[Formula]:
    """The factors of a product as they are shown: with residues for loops, and no brackets for a leading sign."""
    shown: list[Formula] = []
    for factor in factors:
        if is_loop(factor):
            if OVER_LOOP in shown:
                shown.remove(OVER_LOOP)
            else:
                shown += FULL_TURN.args
            factor = call("residue", *factor.args[:2], ZERO)
        shown += factor.args if not shown and factor.head == MULTIPLY and factor.args[0] == MINUS_ONE else [factor]
    return shown


def _product_text(factors: tuple[Formula, ...]) -> tuple[str, int]:
    coefficient, above, below = split_product(shown_factors(factors))
    if abs(coefficient.numerator) != 1 or not above:
        above.insert(0, number(abs(coefficient.numerator)))
    if coefficient.denominator != 1:
        below.insert(0, number(coefficient.denominator))
    text = "*".join(_bracketed(factor, _PRODUCT_LEVEL) for factor in above)
    if below:
        text += "/" + _bracketed(multiply(*below), _POWER_LEVEL)
    return ("-" + text, _SUM_LEVEL) if coefficient < 0 else (text, _PRODUCT_LEVEL)
