"""
Hypergeometric functions of a real argument by their own names (DLMF 10.39, 11.2, 13.6, 15.4).

An entry holds on the whole real line left of 1, so no radius of convergence enters. Parameters that differ from an
entry's by integers are reached by the contiguity relations of the normal form.
"""

from __future__ import annotations

import operator
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import permutations
from math import factorial, prod
from typing import NamedTuple

from ...arithmetic.linear.dependencies import Dependencies
from ...arithmetic.linear.rows import Row
from ...arithmetic.rational import Rational
from ...errors import RedctError
from ...formulas.calls.differentiation import differentiated
from ...formulas.formula import (
    INFINITY,
    ONE,
    SUM,
    ZERO,
    Formula,
    add,
    call,
    free_symbols,
    multiply,
    power,
    replaced,
    symbol,
)
from ...formulas.result_formulas import formula_of
from ...formulas.sage_bridge import to_sage
from ...normal_form.gammas import rising_product
from ...normal_form.rational_writer import RationalWriter
from ...normal_form.reader import Reader
from ...normal_form.symbols import with_symbols
from ...series_values.value import series_value
from ..branches import with_plain_roots
from ..integer_arguments import may_be_integer
from ..parameters import Parameters
from ..variables import AT_ONE, AT_ZERO, H, filled, listed
from .products import NoMethodError

_MOST_STEPS = 30


class Family(NamedTuple):
    """A function whose first upper and lower parameters are ``a`` and ``c``. ``negative`` is its value for ``z < 0``, if other."""

    tops: str
    bottoms: str
    value: str | None
    negative: str | None = None


_FAMILIES = [
    Family("", "", "exp(z)"),
    Family("a", "", "(1 - z)^(-a)"),
    Family("", "1/2", "cosh(2*sqrt(z))", "cos(2*sqrt(-z))"),
    Family(
        "",
        "c",
        "gamma(c)*z^((1 - c)/2)*bessel_I(c - 1, 2*sqrt(z))",
        "gamma(c)*(-z)^((1 - c)/2)*bessel_J(c - 1, 2*sqrt(-z))",
    ),
    Family("1", "2", "(exp(z) - 1)/z"),
    Family("1/2", "3/2", "sqrt(pi)*erfi(sqrt(z))/(2*sqrt(z))", "sqrt(pi)*erf(sqrt(-z))/(2*sqrt(-z))"),
    Family("1", "3/2", "sqrt(pi)*exp(z)*erf(sqrt(z))/(2*sqrt(z))", "sqrt(pi)*exp(z)*erfi(sqrt(-z))/(2*sqrt(-z))"),
    Family(
        "a",
        "2*a",
        "gamma(a + 1/2)*exp(z/2)*(z/4)^(1/2 - a)*bessel_I(a - 1/2, z/2)",
        "gamma(a + 1/2)*exp(z/2)*(-z/4)^(1/2 - a)*bessel_I(a - 1/2, -z/2)",
    ),
    Family("a", "a + 1", None, "a*(-z)^(-a)*gamma_inc_lower(a, -z)"),
    Family("1", "c", "(c - 1)*exp(z)*z^(1 - c)*gamma_inc_lower(c - 1, z)", ""),
    Family("1, 1", "2", "-log(1 - z)/z"),
    Family("1/2, 1", "3/2", "arctanh(sqrt(z))/sqrt(z)", "arctan(sqrt(-z))/sqrt(-z)"),
    Family("1/2, 1/2", "3/2", "arcsin(sqrt(z))/sqrt(z)", "arcsinh(sqrt(-z))/sqrt(-z)"),
    Family("1, 1", "3/2", "arcsin(sqrt(z))/(sqrt(z)*sqrt(1 - z))", "arcsinh(sqrt(-z))/(sqrt(-z)*sqrt(1 - z))"),
    Family("1/2, 1/2", "1", "2*elliptic_kc(z)/pi"),
    Family("a, a + 1/2", "2*a", "(2/(1 + sqrt(1 - z)))^(2*a - 1)/sqrt(1 - z)"),
    Family(
        "a, a + 1/2", "1/2", "((1 + sqrt(z))^(-2*a) + (1 - sqrt(z))^(-2*a))/2", "(1 - z)^(-a)*cos(2*a*arctan(sqrt(-z)))"
    ),
    Family("a, -a", "1/2", "cos(2*a*arcsin(sqrt(z)))", "cosh(2*a*arcsinh(sqrt(-z)))"),
    Family(
        "1",
        "3/2, c",
        "sqrt(pi)*gamma(c)*struve_L(c - 3/2, 2*sqrt(z))/(2*z^(c/2 - 1/4))",
        "sqrt(pi)*gamma(c)*struve_H(c - 3/2, 2*sqrt(-z))/(2*(-z)^(c/2 - 1/4))",
    ),
    Family("1/2", "3/2, 3/2", "sinh_integral(2*sqrt(z))/(2*sqrt(z))", "sin_integral(2*sqrt(-z))/(2*sqrt(-z))"),
    Family(
        "a",
        "a + 1/2, 2*a",
        "gamma(a + 1/2)^2*(z/4)^(1/2 - a)*bessel_I(a - 1/2, sqrt(z))^2",
        "gamma(a + 1/2)^2*(-z/4)^(1/2 - a)*bessel_J(a - 1/2, sqrt(-z))^2",
    ),
    Family("1, 1", "2, 2", "(Ei(z) - log(z) - euler_gamma)/z", "(Ei(z) - log(-z) - euler_gamma)/z"),
    Family("1, 1, 1", "2, 2", "polylog(2, z)/z"),
    Family("1, 1, 1, 1", "2, 2, 2", "polylog(3, z)/z"),
]


def _ends(a: Rational) -> bool:
    value = a.as_integer()
    return value is not None and value <= 0


def _is_degree(parameters: Parameters, a: Rational, bottoms: list[Rational]) -> bool:
    """
    Whether an upper parameter ends the series, as the limit of those with generic symbols.

    In that of ``1F1(-n; -2*n; z)`` the lower parameter cancels the zero, so the terms come back beyond ``2*n``.
    """
    if not (parameters.is_integer(a) and parameters.is_nonnegative(-a)):
        return False
    return not any(_may_be_pole(parameters, c - a) for c in bottoms if c.variables() <= a.variables())


def _may_be_pole(parameters: Parameters, argument: Rational) -> bool:
    return may_be_integer(parameters, argument) and parameters.known_sign(argument) != 1


def _ends_at_one(parameters: Parameters, tops: list[Rational], bottoms: list[Rational]) -> bool:
    """
    Whether Gauss's quotient of gammas is the value of a polynomial, even where a series would diverge.

    For ``2F1(-n, 1; n + 1; 1)`` it is ``n/(2*n)``: two poles meet, and move with the degree.
    """
    return (len(tops), len(bottoms)) == (2, 1) and any(
        _is_degree(parameters, a, bottoms) and not (gap.variables() <= a.variables() and _may_be_pole(parameters, gap))
        for a, b in permutations(tops)
        for gap in [bottoms[0] - b]
    )


def hypergeometric_value(parameters: Parameters, tops: list[Rational], bottoms: list[Rational], z: Rational) -> Formula:
    """The function of a real argument, which is asked to lie left of its cut."""
    variables, tops, bottoms = parameters.variables, list(tops), list(bottoms)
    if lengths := [-(a.as_integer() or 0) for a in tops if _ends(a)]:
        return variables.factored(sum((_term(tops, bottoms, k) * z**k for k in range(min(lengths) + 1)), z * 0))
    for top in list(tops):
        if top in bottoms:
            tops.remove(top)
            bottoms.remove(top)
    is_polynomial = any(_is_degree(parameters, a, bottoms) for a in tops)
    if (len(tops) > len(bottoms) + 1 and not is_polynomial) or any(map(_ends, bottoms)):
        raise NoMethodError
    if not z:
        return ONE
    if len(tops) > len(bottoms) and not (_ends_at_one(parameters, tops, bottoms) if z == 1 else is_polynomial):
        margin = sum(bottoms, z * 0) - sum(tops, z * 0) if z == 1 else 1 - z
        if variables.symbols(margin) - set(variables.names) or not parameters.require(margin):
            raise NoMethodError
    for found in _candidates(parameters, tops, bottoms, z):
        return with_plain_roots(parameters, found)
    return _call(parameters, tops, bottoms, variables.factored(z))


def _term(tops: list[Rational], bottoms: list[Rational], k: int) -> Rational:
    one = tops[0] ** 0
    above, below = (prod((rising_product(a, k) for a in own), start=one) for own in (tops, bottoms))
    if not below:
        raise NoMethodError
    return above / below / factorial(k)


def _call(parameters: Parameters, tops: list[Rational], bottoms: list[Rational], z: Formula) -> Formula:
    write = parameters.variables.expanded
    return call("hypergeometric", listed(list(map(write, tops))), listed(list(map(write, bottoms))), z)


def _candidates(
    parameters: Parameters, tops: list[Rational], bottoms: list[Rational], z: Rational
) -> Iterator[Formula]:
    write, argument = parameters.variables.expanded, parameters.variables.factored(z)
    if len(bottoms) == 1 and tops:
        (c,) = bottoms
        if any(_ends(c - a) for a in tops):  # the transformations of Kummer and Euler
            own = hypergeometric_value(parameters, [c - a for a in tops], bottoms, z if tops[1:] else -z)
            yield filled("(1 - z)^m*f" if tops[1:] else "exp(z)*f", z=argument, m=write(c - sum(tops, z * 0)), f=own)
        for a, *others in permutations(tops):
            values = {"a": write(a), "b": write(others[0]) if others else ONE, "c": write(c), "z": argument}
            if not others and _is_degree(parameters, a, bottoms):
                yield filled("gamma(1 - a)*gamma(c)/gamma(c - a)*gen_laguerre(-a, c - 1, z)", **values)
            if others and z == 1:
                yield filled("gamma(c)*gamma(c - a - b)/(gamma(c - a)*gamma(c - b))", **values)
            if others and z == -1 and a == 1 and c == others[0] + 1 and c.as_integer() is None:
                yield filled("b*(psi(c/2) - psi(b/2))/2", **values)
            if others and z == -1 and c == 1 + a - others[0]:
                yield filled("gamma(c)*sqrt(pi)/(2^a*gamma(1 + a/2 - b)*gamma(a/2 + 1/2))", **values)
    for family in _FAMILIES:
        if (found := _in_family(parameters, family, tops, bottoms, z)) is not None:
            yield found
    if (number := z.as_fraction()) is not None and abs(number) <= 1 and len(tops) > max(len(bottoms), 1):
        yield from _as_series(parameters, tops, bottoms, argument)


def _as_series(parameters: Parameters, tops: list[Rational], bottoms: list[Rational], z: Formula) -> Iterator[Formula]:
    """The value of a series with rational terms, such as a logarithm or an arctangent gives."""
    variables, k = parameters.variables, parameters.variables.field.generator(H)
    left, term = [*bottoms, variables.field.one], variables.field.one
    for a in tops:
        b = next((own for own in left if (a - own).as_integer() is not None), None)
        if b is None or variables.symbols(a) - set(variables.names):
            return
        left.remove(b)
        steps = (a - b).as_integer() or 0
        term *= rising_product(b + k, steps) / rising_product(b, steps)
    with suppress(RedctError):
        body = multiply(variables.factored(term), power(z, symbol(H)))
        claim = series_value(Formula(SUM, (body, symbol(H), ZERO, INFINITY)))
        # A condition that two values differ only leaves out poles of the terms.
        if claim is not None and all(own.operator() is operator.ne for own in claim.conditions):
            yield claim.formula


def _in_family(
    parameters: Parameters, family: Family, tops: list[Rational], bottoms: list[Rational], z: Rational
) -> Formula | None:
    variables = parameters.variables
    texts = [own.split(", ") if own else [] for own in (family.tops, family.bottoms)]
    if [len(tops), len(bottoms)] != list(map(len, texts)):
        return None
    options = []
    for ups in permutations(tops):
        for downs in permutations(bottoms):
            values = {name: variables.expanded(own[i]) for name, own, i in (("a", ups, 0), ("c", downs, -1)) if own}
            base = [[variables.rational(filled(text, **values)) for text in own] for own in texts]
            steps = [(a - b).as_integer() for a, b in zip((*ups, *downs), base[0] + base[1])]
            if None not in steps and not any(map(_ends, base[0] + base[1])):
                options.append((sum(abs(step or 0) for step in steps), values, base, [list(ups), list(downs)]))
    for distance, values, base, target in sorted(options, key=lambda option: option[0]):
        if distance > _MOST_STEPS or (distance and z == 1):
            continue
        weights = (
            _weights(*(_call(parameters, own[0], own[1], symbol(H)) for own in (target, base))) if distance else [ONE]
        )
        if weights is None:
            continue
        text = family.value if family.negative is None or parameters.sign(z) > 0 else family.negative
        if text:
            functions = [filled(text), *([_derivative(text), ONE] if distance else [])]
            total = add(
                *(multiply(weight, replaced(f, {**values, "z": symbol(H)})) for weight, f in zip(weights, functions))
            )
            return replaced(total, {H: variables.factored(z)})
    return None


@cache
def _derivative(text: str) -> Formula:
    """In ``z``. Sage gets reserved names, of which the user assumes nothing."""
    names = {"z": H, "a": AT_ZERO, "c": AT_ONE}
    function = to_sage(filled(text, **{name: symbol(own) for name, own in names.items()}))
    slope = formula_of(differentiated(function, to_sage(symbol(H))))
    return replaced(slope, {own: symbol(name) for name, own in names.items()})


def _weights(target: Formula, base: Formula) -> list[Formula] | None:
    """The rational functions by which a function of ``H`` is a combination of another, of its derivative and of 1."""

    def attempt(symbols: list[Formula]) -> list[Formula] | None:
        reader = Reader([H, *sorted(free_symbols(add(target, base)) - {H})], [], [H], symbols)
        algebra, dependencies = reader.algebra, Dependencies()
        known, one = reader.read(base), algebra.field.one.numerator
        for label, terms in enumerate([known, algebra.derivative(known, 0), algebra.one]):
            dependencies.relation(label, Row.of(terms, one))
        relation = dependencies.relation(None, Row.of(reader.read(target), one))
        if relation is None:
            return None
        write = RationalWriter(algebra.field, algebra.symbols).factored
        return [write(Rational.reduced(-relation.get(label, one * 0), relation[None])) for label in range(3)]

    with suppress(RedctError):
        return with_symbols(attempt)
    return None
