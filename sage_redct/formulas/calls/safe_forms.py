"""Powers and calls as Sage expressions, in forms that Sage does not rewrite wrongly, now or at a later substitution."""

from __future__ import annotations

import operator
from collections.abc import Callable, Collection
from functools import cache
from typing import Any

from sage.arith.misc import falling_factorial
from sage.functions.all import (
    arcsinh,
    arg,
    binomial,
    ceil,
    conjugate,
    cos,
    exp,
    factorial,
    floor,
    gamma,
    imag_part,
    kronecker_delta,
    log,
    real_part,
    sin,
)
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.symbolic.constants import pi
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from ...errors import UnsupportedError
from .heads import sage_function
from .stand_ins import REPAIRED, call_safely, rational_value, stand_in
from .without_maxima import called

# The symbols that will only be given integers. With None that is taken of all symbols in orders and exponents, but
# only to keep a call as it is: no form is chosen that has another value at other numbers.
Integers = Collection[str] | None


def _is_integer(value: Any, integers: Integers) -> bool:
    if value.is_integer():
        return True
    if value.is_symbol():
        return integers is None or str(value) in integers
    if value.operator() is operator.pow:
        base, exponent = value.operands()
        return bool(exponent.is_integer() and exponent.is_positive()) and _is_integer(base, integers)
    if value.operator() in (add_vararg, mul_vararg):
        return all(_is_integer(operand, integers) for operand in value.operands())
    return str(value.operator()) in ("floor", "ceil")


def _if_integer(value: Any, integers: Integers) -> Any:
    """1 at integers and 0 elsewhere, for the calls that vanish but at some integers."""
    return 1 if _is_integer(value, integers or ()) else kronecker_delta(value, floor(real_part(value)))


def _negative_half_turns(base: Any, exponent: Any) -> Any:
    """The ``t`` of a power ``(-1)^t`` whose minus sign Sage would drop: it takes ``(-1)^(-x)`` for ``(-1)^x``."""
    if base.operator() is operator.pow and exponent.is_integer() and rational_value(exponent) != -1:
        base, exponent = base.operands()[0], base.operands()[1] * exponent
    if rational_value(base) != -1 or exponent.operator() is not mul_vararg:
        return None
    return exponent if any(own.is_numeric() and own.is_negative() for own in exponent.operands()) else None


def _refuse_assumed_parity(base: Any, exponent: Any) -> None:
    """Sage would drop the sign, but a recurrence also speaks of the other parity."""
    factors = base.operands() if base.operator() is mul_vararg else [base]
    if not exponent.is_numeric() and any(own.is_numeric() and own.is_negative() for own in factors):
        for own in exponent.variables():
            if ((-1) ** own).is_numeric():
                raise UnsupportedError(
                    f"Sage rewrites (-1)^{own} by the parity that it assumes; forget that assumption"
                )


def _seems_real(value: Any, integers: Integers) -> bool:
    """Sage takes factorials and binomials for real, and ``binomial(3, x)`` for positive, whatever their symbols are."""
    if str(value.operator()) in ("factorial", "binomial"):
        return any(own.variables() and not _is_integer(own, integers) for own in value.operands())
    return any(_seems_real(own, integers) for own in value.operands())


@cache
def _inverses_in_exponents() -> list[tuple[Any, Any]]:
    """Sage's exponential and trigonometric functions of these hold for some arguments alone."""
    x = SR.wild(0)
    forms = {
        "arcsec": sage_function("arccos")(1 / x),
        "arccsc": sage_function("arcsin")(1 / x),
        "arcsech": stand_in("arccosh")(1 / x),
        "arccoth": stand_in("arctanh")(1 / x),
        "arctanh": stand_in("arctanh")(x),
    }
    return [(sage_function(name)(x), form) for name, form in forms.items()]


def _as_exponent(value: Any) -> Any:
    """In the form that it needs inside an exponential, a trigonometric or a hyperbolic function."""
    if value.operator() is not None:
        for pattern, form in _inverses_in_exponents():
            if value.has(pattern):
                value = value.subs({pattern: form})
    return value


def _in_parts(power: Any) -> Any:
    """A power of a constant with a number for its exponent, by a cosine and a sine."""
    base, exponent = power.operands()
    real, imaginary = exponent.real_part(), exponent.imag_part()
    if imaginary.is_trivial_zero():
        size, angle = (-base) ** real, pi * real
    else:
        size, angle = base**real, imaginary * log(base)
    return size * (cos(angle) + SR(-1).sqrt() * sin(angle))


def _is_root_of_negative(value: Any) -> bool:
    if value.operator() is not operator.pow:
        return False
    base, exponent = map(rational_value, value.operands())
    return base is not None and exponent is not None and bool(base < 0)


def _without_imaginary_powers(value: Any) -> Any:
    """Sage takes ``2^I`` for positive."""
    found = [
        own for own in value.find(SR.wild(0) ** SR.wild(1)) if not own.variables() and own.operator() is operator.pow
    ]
    powers = [own for own in found if own.operands()[1].is_numeric() and not own.operands()[1].is_real()]
    return value.subs({own: _in_parts(own) for own in powers}) if powers else value


def _is_odd_root_of_negative(base: Any, exponent: Any) -> bool:
    """Sage takes ``(-8)^(2/3)`` for 4."""
    value, fraction = rational_value(base), rational_value(exponent)
    return None not in (value, fraction) and bool(value < 0 and fraction.denominator().odd_part() > 1)


def _is_left_as_reciprocal(factors: list[Any], exponent: Any) -> bool:
    """Whether a power of a product is one of ``1/x``, once Sage has taken out some positive factors."""
    if len(factors) > 1 and (mul_vararg(*factors) ** exponent).operator() is mul_vararg:
        factors = [own for own in factors if not own.is_positive()]
    is_power = len(factors) == 1 and factors[0].operator() is operator.pow
    return is_power and bool(rational_value(factors[0].operands()[1]) == -1)


def safe_power(base: Any, exponent: Any, integers: Integers) -> Any:
    """Sage turns ``sqrt(1/x)`` into ``1/sqrt(x)`` and ``sqrt(exp(x))`` into ``exp(x/2)``, which changes the branch."""
    _refuse_assumed_parity(base, exponent)
    exponent = _as_exponent(exponent)
    if base.is_trivial_zero() and exponent.operator() is mul_vararg and exponent.variables():
        return base.power(exponent, hold=True)  # Sage would write 0^(-j) as 1/0^j, which has no value at j = -1
    if (turns := _negative_half_turns(base, exponent)) is not None and not _is_integer(turns, integers or ()):
        return exp(SR(-1).sqrt() * pi * turns)
    if _is_odd_root_of_negative(base, exponent):
        return (-base) ** exponent * SR(-1) ** exponent
    if base.has(exp(SR.wild(0))) and not base.variables():  # Sage multiplies the exponents at once
        integers = integers or ()
    may_split = base.operator() in (operator.pow, mul_vararg)
    if may_split and not _is_integer(exponent, integers) and _seems_real(base, integers):
        base = base.to_gamma()
    if base.operator() is None or base.is_positive() or _is_integer(exponent, integers):
        return base**exponent
    factors = base.operands() if base.operator() is mul_vararg else [base]
    if len(factors) > 1 and any(map(_is_root_of_negative, factors)):
        # Sage takes such a factor out of the reciprocal of a root.
        parts = [_in_parts(own) if _is_root_of_negative(own) else own for own in factors]
        return safe_power(mul_vararg(*parts), exponent, integers)
    symbolic = [factor for factor in factors if not factor.is_numeric()]
    if _is_left_as_reciprocal(symbolic, exponent):
        # Not by abs: Sage confuses the modulus of a complex number with other numbers.
        return conjugate(1 / base) ** exponent / (conjugate(1 / base) / base) ** exponent
    for wave in (own for own in factors if own.operator() is exp and not own.operands()[0].is_real()):
        # Sage takes it out of a product too. The principal logarithm differs from the exponent by whole turns.
        rest, logarithm = base / wave, wave.operands()[0]
        if symbolic[1:]:  # the others may vanish, so they stay out of the logarithm
            outside, angle = safe_power(rest, exponent, integers), imag_part(logarithm) + arg(rest)
        else:
            outside, angle = 1, imag_part(logarithm := logarithm + log(rest))
        turns = ceil(angle / (2 * pi) - QQ((1, 2)))
        return outside * exp(exponent * (logarithm - 2 * pi * SR(-1).sqrt() * turns))
    return base**exponent


def _reflected_binomial(top: Any, bottom: Any) -> Any:
    """Sage takes ``binomial(n - 2, n)`` for 0, which it is not at 0 and 1. This form holds for any integer ``bottom``."""
    return (-1) ** bottom * binomial(bottom - top - 1, bottom)


def _binomial(top: Any, bottom: Any, integers: Integers) -> Any:
    above, below = rational_value(top), rational_value(bottom)
    if above is not None and below is not None and above not in ZZ and below in ZZ:
        # Sage hands this case to PARI, where it can fail with a SystemError.
        return falling_factorial(above, ZZ(below)) / ZZ(below).factorial() if below >= 0 else 0
    gap = rational_value(top - bottom)
    if gap is not None and gap in ZZ and gap < 0 and bottom.variables():
        if _is_integer(bottom, integers or ()):
            return _reflected_binomial(top, bottom)
        # Sage has no value for binomial(0, 1/2).
        choices = gamma(-gap) / (gamma(bottom + 1) * gamma(-gap - bottom))
        return (-1) ** bottom * choices * _if_integer(bottom, integers)
    if top.is_numeric() and bottom.is_numeric() and bottom not in ZZ:
        if top - bottom in ZZ:
            return safe_call("binomial", [top, top - bottom], integers)
        return gamma(top + 1) / (gamma(bottom + 1) * gamma(top - bottom + 1))
    return None


def _rising_factorial(start: Any, count: Any, integers: Integers) -> Any:
    """Sage writes a quotient of gammas, which is 0 or an error where ``start`` is a pole."""
    if count.is_numeric():
        length = rational_value(count)
        return 1 / falling_factorial(start - 1, -ZZ(length)) if length in ZZ and length < 0 else None
    if (value := rational_value(start)) is not None and value in ZZ and value <= 0:
        return (-1) ** count * gamma(1 - start) / gamma(1 - start - count) * _if_integer(count, integers)
    if start.variables() and integers is not None and _is_integer(count, integers):
        missing = -count.subs(dict.fromkeys(count.variables(), 0))
        missing = max(ZZ(missing), 0)  # so that the factorial has a value wherever the symbols are natural
        length = count + missing
        last = start + length - 1
        is_falling = not set(last.variables()) & set(length.variables())
        choices = binomial(last, length) if is_falling else _reflected_binomial(last, length)
        return choices * factorial(length) / falling_factorial(last, missing)
    return gamma(start + count) / gamma(start)


def _falling_factorial(top: Any, count: Any, integers: Integers) -> Any:
    return _rising_factorial(top - count + 1, count, integers)


def _meixner(degree: Any, x: Any, b: Any, c: Any, integers: Integers) -> Any:
    """Sage divides by ``gamma(b)``, which makes it 0 at a pole."""
    if not (degree.variables() and b.is_numeric() and b in ZZ and ZZ(b) <= 0):
        return None
    return _rising_factorial(b, degree, integers) * sage_function("hypergeometric")([-degree, -x], [b], 1 - 1 / c)


def _krawtchouk(degree: Any, x: Any, size: Any, p: Any, integers: Integers) -> Any:
    """Sage's own formula, whose powers it would rewrite wrongly."""
    if not degree.variables():
        return None
    scale = safe_power(SR(-1), degree, integers) * safe_power(p, degree, integers)
    series = sage_function("hypergeometric")([-degree, -x], [-size], 1 / p)
    return scale * safe_call("binomial", [size, degree], integers) * series


def _factorial(n: Any, integers: Integers) -> Any:
    return gamma(n + 1) if n.is_numeric() and rational_value(n) is None else None


def _arcsech(x: Any, integers: Integers) -> Any:
    """Sage's value at a negative number has the wrong real part."""
    is_safe = x.is_trivial_zero() or (x.is_positive() and not x.is_numeric())
    return None if is_safe else call_safely("arccosh", [1 / x])


def _inverse_of(inner: str, name: str) -> Callable[..., Any]:
    """Sage takes ``arccsc(csc(x))`` for ``x``, and so with sec and coth."""
    return lambda x, integers: sage_function(name)(1 / x) if x.has(sage_function(inner)(SR.wild(0))) else None


def _reciprocal(name: str) -> Callable[..., Any]:
    """Sage takes ``csch(arcsinh(x))`` for ``csch(arccosh(x))``."""
    return lambda x, integers: 1 / sage_function(name)(x) if x.has(arcsinh(SR.wild(0))) else None


def _polylog(s: Any, x: Any, integers: Integers) -> Any:
    return -log(1 - x) if rational_value(s) == 1 else None


def _spherical_bessel(order: Any, x: Any, integers: Integers) -> Any:
    """Sage leaves it as it is at 0, and then divides by zero for its digits."""
    n = rational_value(order)
    return int(n == 0) if n is not None and n >= 0 and x.is_trivial_zero() else None


def _imaginary_part(x: Any, integers: Integers) -> Any:
    return imag_part(x, hold=True) if _seems_real(x, integers or ()) else None


def _modulus(x: Any, integers: Integers) -> Any:
    if x.is_numeric():  # Sage's is a number that holds a root, and is confused with other numbers
        return (x * conjugate(x)) ** QQ((1, 2))
    return x.abs(hold=True) if _seems_real(x, integers or ()) else None


_FORMS: dict[tuple[str, int], Callable[..., Any]] = {
    ("binomial", 2): _binomial,
    ("rising_factorial", 2): _rising_factorial,
    ("falling_factorial", 2): _falling_factorial,
    ("krawtchouk", 4): _krawtchouk,
    ("meixner", 4): _meixner,
    ("factorial", 1): _factorial,
    ("abs", 1): _modulus,
    ("imag_part", 1): _imaginary_part,
    ("polylog", 2): _polylog,
    ("spherical_bessel_J", 2): _spherical_bessel,
    **dict.fromkeys([("arcsech", 1), ("asech", 1)], _arcsech),
    **dict.fromkeys([("arccoth", 1), ("acoth", 1)], _inverse_of("coth", "arctanh")),
    **dict.fromkeys([("arcsec", 1), ("asec", 1)], _inverse_of("sec", "arccos")),
    **dict.fromkeys([("arccsc", 1), ("acsc", 1)], _inverse_of("csc", "arcsin")),
    ("csch", 1): _reciprocal("sinh"),
    ("csc", 1): _reciprocal("sin"),
}
_EXPONENTIALS = {"exp", *(name + end for name in ("sin", "cos", "tan", "cot", "sec", "csc") for end in ("", "h"))}
_OTHER_NAMES = {("gamma", 2): "gamma_inc", ("acosh", 1): "arccosh", ("acot", 1): "arccot"}


def safe_call(head: str, values: list[Any], integers: Integers) -> Any:
    head = _OTHER_NAMES.get((head, len(values)), head)
    if head.startswith("chebyshev") and not values[-1].variables():  # Sage would put in a value
        integers = integers or ()
    if head in REPAIRED and len(values) == sage_function(head).number_of_arguments():
        return call_safely(head, values, lambda value: _is_integer(value, integers))
    if head in _EXPONENTIALS:
        values = [_as_exponent(value) for value in values]
    if head in ("abs", "arg", "sgn"):
        values = [_without_imaginary_powers(value) for value in values]
    form = _FORMS.get((head, len(values)))
    value = form(*values, integers) if form else None
    return SR(called(head, sage_function(head), values) if value is None else value)
