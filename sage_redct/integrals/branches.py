"""Powers and logarithms of positive values, taken apart by the signs of their factors."""

from __future__ import annotations

from contextlib import suppress

from flint import fmpz

from ..arithmetic.rational import Rational
from ..errors import UnsupportedError
from ..formulas.formula import NUMBER, POWER, Formula, add, brief, call, multiply, number, power
from .parameters import Parameters
from .variables import factors, filled, holds, mapped


def _positive_factors(parameters: Parameters, value: Rational) -> list[tuple[Formula, Formula]]:
    """A positive value as a product of real powers of positive bases."""
    variables = parameters.variables
    if not parameters.require(value):
        raise UnsupportedError(f"{brief(variables.factored(value))} must be positive here")
    content, parts = factors(value)
    found = [(number(abs(content)), number(1))] * (abs(content) != 1)
    for p, exponent in parts:
        base = variables.expanded(Rational(p) * parameters.sign(Rational(p)))
        if base.head == POWER and parameters.known_sign(variables.rational(base.args[0])) == 1:
            inner = _positive_factors(parameters, variables.rational(base.args[0]))
            found += [(own, multiply(e, base.args[1], number(exponent))) for own, e in inner]
        else:
            found.append((base, number(exponent)))
    return found


def positive_power(parameters: Parameters, value: Rational, exponent: Rational) -> Formula:
    """A power in its principal branch. Unless the exponent is an integer, the value is asked to be positive."""
    variables = parameters.variables
    if parameters.is_integer(exponent):
        return power(variables.factored(value), variables.expanded(exponent))
    pairs = _positive_factors(parameters, value)
    return multiply(*(power(base, variables.expanded(variables.rational(e) * exponent)) for base, e in pairs))


def positive_logarithm(parameters: Parameters, value: Rational) -> Formula:
    pairs = []
    for base, e in _positive_factors(parameters, value):
        if base.head == NUMBER:  # by primes, so that equal logarithms are seen to be equal
            sides = ((base.args[0].numerator, 1), (base.args[0].denominator, -1))
            primes = ((p, int(m) * side) for whole, side in sides for p, m in fmpz(whole).factor(trial_limit=1000))
            pairs += [(number(int(p)), multiply(number(m), e)) for p, m in primes]
        else:
            pairs.append((base, e))
    return add(*(multiply(e, call("log", base)) for base, e in pairs))


def _is_below_one(parameters: Parameters, z: Formula) -> bool:
    """Beyond 1, ``arctanh`` is on the other side of its cut than ``-log(1 - z)/2``."""
    with suppress(UnsupportedError):
        margins = (parameters.variables.rational(filled(text, z=z)) for text in ("1 - z", "1 - z^2"))
        return any(parameters.copy().known_sign(margin) == 1 for margin in margins)
    return False


def with_plain_roots(parameters: Parameters, formula: Formula) -> Formula:
    """A formula in which each power or logarithm of a base that is known to be positive is taken apart."""

    def taken_apart(node: Formula) -> Formula:
        if node.head == "arctanh":
            logarithms = filled("(log(1 + z) - log(1 - z))/2", z=node.args[0])
            return (
                mapped(logarithms, taken_apart) if has_logarithm and _is_below_one(parameters, node.args[0]) else node
            )
        is_root = node.head == POWER and parameters.variables.rational(node.args[1]).as_integer() is None
        if not is_root and (node.head, len(node.args)) != ("log", 1):
            return node
        base = parameters.variables.rational(node.args[0])
        with suppress(UnsupportedError):
            if parameters.copy().known_sign(base) == 1:
                if is_root:
                    return positive_power(parameters, base, parameters.variables.rational(node.args[1]))
                if all(parameters.known_sign(Rational(p)) for p, _ in factors(base)[1]):
                    return positive_logarithm(parameters, base)
        return node

    has_logarithm = holds(formula, "log")
    return mapped(formula, taken_apart)
