"""The coefficients of a series as formulas, with proofs that they are zero or are not."""

from __future__ import annotations

import random
from collections import defaultdict

from ..arithmetic.rational import Rational
from ..errors import InputError, NotDFiniteError, UndefinedSumError, UnsupportedError
from ..formulas.formula import ZERO, Formula, add, multiply, subformulas
from ..normal_form.rational_writer import RationalWriter
from ..normal_form.writer import multiplied_out
from ..numerics import zero_test
from .large_integers import LargeIntegers
from .product_series import ORDER_DERIVATIVE, UNKNOWN
from .truncated_series import Constant


def _is_derivative(formula: Formula) -> bool:
    return formula.head == UNKNOWN or formula.head.endswith(ORDER_DERIVATIVE)


def _shortest(formula: Formula) -> Formula:
    """The formula, or its normal form under the relations of the function table if that is shorter."""
    try:
        return min(multiplied_out(formula), formula, key=lambda option: len(str(option)))
    except (InputError, NotDFiniteError, UndefinedSumError, UnsupportedError):
        return formula


def constant_formula(writer: RationalWriter, value: Constant) -> Formula:
    """The formula of a constant. It is ``ZERO`` only if the constant is proved to vanish."""
    by_derivatives = defaultdict(list)
    for factors, c in value.items():
        others = (factor for factor in factors if not _is_derivative(factor))
        by_derivatives[tuple(filter(_is_derivative, factors))].append(multiply(writer.factored(c), *others))
    parts = ((_shortest(add(*terms)), derivatives) for derivatives, terms in by_derivatives.items())
    return add(*(multiply(part, *derivatives) for part, derivatives in parts if part != ZERO))


def is_seen_nonzero(writer: RationalWriter, formula: Formula, integers: LargeIntegers, point: Rational) -> bool:
    """Whether a formula has a nonzero value somewhere, with integers for the integer variables and for ``point``."""
    if any(map(_is_derivative, subformulas(formula))):
        return False
    field, draw, tried = writer.field, random.Random(0), 0
    for _ in range(200):
        whole = {variable: draw.randrange(20, 80) for variable in sorted(integers.variables)}
        replacements = {variable: field(value) for variable, value in whole.items()}
        try:
            if integers.may_be_integer(point) and field.substitute(point, replacements).as_integer() is None:
                continue
        except ZeroDivisionError:
            continue
        if zero_test.is_seen_nonzero(formula, {field.names[i]: x for i, x in whole.items()}):
            return True
        if (tried := tried + 1) == 4:
            break
    return False
