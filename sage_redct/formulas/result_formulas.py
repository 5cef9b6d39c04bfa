"""The expressions that results hold, as formulas. Unlike input they have no limit on depth, and may hold derivatives."""

from __future__ import annotations

import operator
from typing import Any

from sage.symbolic.operators import FDerivativeOperator, add_vararg, mul_vararg

from .calls.heads import head_of
from .formula import ADD, MULTIPLY, POWER, Formula, call, number
from .sage_bridge import as_formula

RELATIONS = {
    "==": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    "<=": operator.le,
    ">": operator.gt,
    "<": operator.lt,
}
_ARITHMETIC = {add_vararg: ADD, mul_vararg: MULTIPLY, operator.pow: POWER}


def formula_of(expression: Any) -> Formula:
    head = expression.operator()
    if isinstance(head, FDerivativeOperator):
        arguments = [formula_of(operand) for operand in expression.operands()]
        orders = [number(head.parameter_set().count(i)) for i in range(len(arguments))]
        return call("derivative", call(head_of(head.function(), len(arguments)), *arguments), *orders)
    if head in _ARITHMETIC:
        return Formula(_ARITHMETIC[head], tuple(map(formula_of, expression.operands())))
    return as_formula(expression)


def relation_parts(relation: Any) -> tuple[Formula, str, Formula]:
    sign = next(sign for sign, compare in RELATIONS.items() if compare is relation.operator())
    return formula_of(relation.lhs()), sign, formula_of(relation.rhs())
