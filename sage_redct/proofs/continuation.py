"""
Whether an identity that is proved near 0 holds wherever its series converge.

It does if that region is connected, and no cut of a function crosses it. ``sqrt((1 - x)^2)`` is ``1 - x`` only up to 1,
and the two parts of ``abs(x*(1 - x)) < 1/4`` give the series of ``binomial(2*k, k)*(x*(1 - x))^k`` opposite values.
"""

from __future__ import annotations

import operator
from collections.abc import Collection, Sequence
from typing import Any

from ..formulas.formula import ADD, LIST, MULTIPLY, NUMBER, POWER, SUM, SYMBOL, Formula, free_symbols, symbol
from ..formulas.sage_bridge import fraction, to_sage
from ..ranges.signs.linear_forms import linear_form
from ..series.comparison_tests import Inequality
from ..series.signs import SR_ONE, assumed_facts, constant_signs, factors_of, is_constant, modulus, name_of, signs

# These have no cut in their last argument.
_MEROMORPHIC = {
    *("exp", "sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth", "sech", "csch"),
    *("erf", "erfc", "erfi", "sin_integral", "sinh_integral", "Si", "Shi", "fresnel_sin", "fresnel_cos"),
    *("airy_ai", "airy_bi", "airy_ai_prime", "airy_bi_prime", "hermite", "laguerre", "gen_laguerre"),
}
_FOR_INTEGER_ORDER = {
    *("bessel_J", "bessel_I", "spherical_bessel_J", "spherical_bessel_Y", "struve_H", "struve_L"),
    *("legendre_P", "chebyshev_T", "chebyshev_U", "gegenbauer", "ultraspherical", "jacobi_P"),
}
_IN_THE_UNIT_DISC = {
    *("arcsin", "arccos", "arctan", "arcsinh", "arctanh", "asin", "acos", "atan", "asinh", "atanh"),
    *("polylog", "dilog", "hypergeometric", "elliptic_kc", "elliptic_ec"),
}


def holds_throughout(sides: Formula, name: str, region: Sequence[Any], needed: Sequence[Any]) -> bool:
    """``region`` has the Sage relations that are ``needed`` for the series to converge, and those that Sage assumes."""
    x, radii, others = to_sage(symbol(name)), [], []
    for relation in (own for own in region if x in own.variables() and own.operator() is not operator.ne):
        above, below, scale = _as_quotient(relation, x)
        if above is not None and below is None:
            radii.append(scale / modulus(above.derivative(x)))
        elif str(relation) in map(str, needed):  # a mere assumption only takes points away
            others.append(above)
    # Two discs on the sphere have a connected intersection, and three may not.
    if len(others) > 1 or any(above is None for above in others):
        return False
    return _Cuts(name, radii).avoid(sides, ())


def _as_quotient(relation: Any, x: Any) -> tuple[Any, Any, Any]:
    """``a*x``, ``b*x + c`` or ``None``, and ``r``, if a relation says ``abs(a*x/(b*x + c)) < r``. Else ``None`` comes first."""
    small, kind, large = Inequality.of(relation)
    if kind is operator.eq or not all(_is_size(side) and not side.is_trivial_zero() for side in (small, large)):
        return None, None, None
    scale, lines = SR_ONE, {}
    for factor in factors_of(small / large):
        base, exponent = factor.operands() if factor.operator() is operator.pow else (factor, SR_ONE)
        if x not in factor.variables():
            scale /= factor
            continue
        line = base.operands()[0] if name_of(base) == "abs" else base
        if fraction(exponent) not in (1, -1) or int(exponent) in lines or not _is_linear(line, x):
            return None, None, None
        lines[int(exponent)] = line
    if 1 not in lines or not lines[1].subs({x: 0}).is_trivial_zero():
        return None, None, None
    return lines[1], lines.get(-1), modulus(scale)


def _is_size(side: Any) -> bool:
    """Whether a product is not negative. Under its assumptions Sage writes a modulus without bars."""
    facts = assumed_facts()
    return -1 not in signs(side, facts) or all(-1 not in signs(own, facts) for own in factors_of(side))


def _is_linear(value: Any, x: Any) -> bool:
    return bool(value.is_polynomial(x)) and x not in value.derivative(x).variables()


class _Cuts:
    """The variable lies within all the ``radii`` of 0."""

    def __init__(self, name: str, radii: Sequence[Any]) -> None:
        self.name, self.radii = name, radii

    def avoid(self, formula: Formula, indices: Collection[str]) -> bool:
        """Whether the discs are seen to meet no cut of a formula."""
        head, args = formula
        if head in (NUMBER, SYMBOL) or self.name not in free_symbols(formula):
            return True
        if head == SUM:
            return self.avoid(args[0], {*indices, args[1].args[0]})
        if not all(self.avoid(arg, indices) for arg in args):
            return False
        if head in (ADD, MULTIPLY, LIST):
            return True
        if head == POWER and (self.name not in free_symbols(args[0]) or _is_integer(args[1], indices)):
            return True
        if head == POWER or (head in ("sqrt", "log", "ln") and len(args) == 1):
            return self._stays_near(args[0], is_centred=True)
        if any(self.name in free_symbols(arg) for arg in args[:-1]):
            return False
        if head in _MEROMORPHIC or (head in _FOR_INTEGER_ORDER and _is_integer(args[0], indices)):
            return True
        if head == "hypergeometric" and (excess := len(args[0].args) - len(args[1].args)) != 1:
            return excess < 1
        return head in _IN_THE_UNIT_DISC and self._stays_near(args[-1], is_centred=False)

    def _stays_near(self, argument: Formula, is_centred: bool) -> bool:
        """Whether a polynomial stays in the unit disc or, if ``is_centred``, off the negative axis."""
        x, value = to_sage(symbol(self.name)), to_sage(argument, [])
        if not value.is_polynomial(x):
            return False
        first, *others = (SR_ONE * c for c in value.expand().list(x))
        if (size := fraction(first)) is None or (size <= 0 if is_centred else size != 0):
            return False
        others = [c / first for c in others] if is_centred else others
        if self._is_small(others):
            return True
        if not is_centred or len(others) != 2:
            return False
        # Two factors in the right half-plane have no negative product.
        middle = -others[0] / 2
        return all(self._is_small([middle + side * (middle**2 - others[1]).expand().sqrt()]) for side in (1, -1))

    def _is_small(self, coefficients: Sequence[Any]) -> bool:
        """Whether a polynomial, given from its linear term up, stays in the unit disc."""
        rooms = (SR_ONE - sum(modulus(c) * radius**j for j, c in enumerate(coefficients, 1)) for radius in self.radii)
        return any(is_constant(room) and -1 not in constant_signs(room) for room in rooms)


def _is_integer(formula: Formula, indices: Collection[str]) -> bool:
    form = linear_form(formula)
    return form is not None and form.is_whole() and set(form.names) <= set(indices)
