"""
Stand-ins for the functions that Sage rewrites wrongly at some orders.

A stand-in prints and converts as Sage's function does. When a substitution settles its order, it turns into Sage's
function, or into the right elementary form.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import sage.functions.all as sage_functions
from sage.functions.all import cos, cosh, exp_integral_e1, log, sin, sinh
from sage.misc.functional import sqrt
from sage.misc.misc_c import prod
from sage.rings.complex_mpfr import ComplexField
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.symbolic.constants import pi
from sage.symbolic.expression import symbol_table
from sage.symbolic.function import BuiltinFunction
from sage.symbolic.ring import SR

from .without_maxima import called

# Whether an expression is an integer at all the values that its symbols will get.
IntegerTest = Callable[[Any], bool]
_HALF = QQ((1, 2))
# Multiplied out in several symbols, a polynomial of higher degree takes minutes.
_HIGHEST_DEGREE_TO_EXPAND = 6


class _Repair(NamedTuple):
    """``is_safe`` says where Sage's function stays right under substitution. Elsewhere ``value`` may give the value."""

    is_safe: Callable[..., bool]
    value: Callable[..., Any]


def rational_value(value: Any) -> Any:
    """The rational number that an expression is, or ``None``."""
    is_rational = value.is_numeric() and value.is_exact() and value.pyobject() in QQ
    return QQ(value.pyobject()) if is_rational else None


def _half_integer_form(name: str, order: Any, x: Any) -> Any:
    """Sage takes the root of ``1/x``, which has the other sign for negative ``x``, and gets struve_L's sign wrong too."""
    order = rational_value(order)
    if order is None or order.denominator() != 2:
        return None
    if name.startswith("struve") and order < 0:
        if name == "struve_L":
            return call_safely("bessel_I", [SR(-order), x])
        return (-1) ** ZZ(-order - _HALF) * call_safely("bessel_J", [SR(-order), x])
    if abs(order) != _HALF:
        return called(name, getattr(sage_functions, name), [SR(order), x])
    above, below = {
        "bessel_J": (sin(x), cos(x)),
        "bessel_Y": (-cos(x), sin(x)),
        "bessel_I": (sinh(x), cosh(x)),
        "struve_H": (1 - cos(x), None),
        "struve_L": (cosh(x) - 1, None),
    }[name]
    if x.is_trivial_zero() and (order > 0) != (name == "bessel_Y"):
        return SR.zero()
    return sqrt(SR(2)) / sqrt(pi) * (above if order > 0 else below) / x**_HALF


def _cylinder(name: str) -> _Repair:
    def is_safe(is_integer: IntegerTest, order: Any, x: Any) -> bool:
        is_settled = not order.variables() and not (2 * order).is_integer()
        if name == "bessel_Y" and is_integer(order):  # Sage has no numerical value at negative numbers
            return bool(x.is_positive()) or not (x.variables() or x.is_real())
        if name.startswith("struve") and (x.is_trivial_zero() or (x.variables() and not x.is_positive())):
            if order.variables() or rational_value(order) == -1:  # Sage has 0 for the order -1 at 0
                return False
            if x.is_trivial_zero():
                return True
        return is_integer(order) or is_settled or (name != "struve_L" and x.is_positive())

    def value(order: Any, x: Any) -> Any:
        if order.is_integer() and name == "bessel_Y":
            if not x.is_negative():
                return None
            return (-1) ** order * (
                sage_functions.bessel_Y(order, -x) + 2 * SR(-1).sqrt() * sage_functions.bessel_J(order, -x)
            )
        return 2 / pi if rational_value(order) == -1 and x.is_trivial_zero() else _half_integer_form(name, order, x)

    return _Repair(is_safe, value)


def _jacobi_polynomial(degree: Any, a: Any, b: Any, x: Any) -> Any:
    """Sage fails at numbers, and at the poles of the gammas in its formula."""
    n = rational_value(degree)
    if n is None or n not in ZZ or n < 0:
        return None
    n = ZZ(n)
    terms = (
        n.binomial(j)
        * prod(a + i for i in range(j + 1, n + 1))
        * prod(n + a + b + i for i in range(1, j + 1))
        * (((x - 1) / 2) ** j if j else 1)
        for j in range(n + 1)
    )
    value = SR(sum(terms)) / n.factorial()
    is_univariate = a.is_numeric() and b.is_numeric() and x.operator() is None
    return value.expand() if is_univariate or n <= _HIGHEST_DEGREE_TO_EXPAND else value


def _is_safe_chebyshev(is_integer: IntegerTest, degree: Any, x: Any) -> bool:
    """Sage's values at 0 and -1 are those of an integer degree."""
    return is_integer(degree) or not (x.variables() or rational_value(x) in (0, -1))


@cache
def _has_legendre_signs() -> bool:
    """Sage 9.5 drops the sign of a Legendre polynomial at 0."""
    return bool(sage_functions.legendre_P(2, 0) == -_HALF)


def _may_lose_sign(x: Any) -> bool:
    return not _has_legendre_signs() and bool(x.variables() or x.is_trivial_zero())


def _is_safe_legendre(is_integer: IntegerTest, degree: Any, x: Any) -> bool:
    return not (_may_lose_sign(x) and (degree.variables() or (x.is_trivial_zero() and degree in ZZ)))


def _legendre_at_zero(degree: Any, x: Any) -> Any:
    if degree.variables():
        return None
    half, is_odd = max(ZZ(degree), -ZZ(degree) - 1).quo_rem(2)
    return SR(0 if is_odd else (2 * half).binomial(half) / ZZ(-4) ** half)


def _is_safe_ferrers(is_integer: IntegerTest, degree: Any, order: Any, x: Any) -> bool:
    """At the order 0 Sage passes on to ``legendre_P``."""
    return not (_may_lose_sign(x) and (order.variables() or order.is_trivial_zero()))


_REPAIRS = {
    **{name: _cylinder(name) for name in ("bessel_J", "bessel_Y", "bessel_I", "struve_H", "struve_L")},
    # Sage's -Ei(-x) for the order 0 holds for positive x alone.
    "gamma_inc": _Repair(
        lambda is_integer, a, x: x.is_positive() or not (a.is_trivial_zero() or a.variables()),
        lambda a, x: exp_integral_e1(x) if a.is_trivial_zero() else None,
    ),
    "jacobi_P": _Repair(lambda is_integer, n, a, b, x: not (n.variables() or n.is_integer()), _jacobi_polynomial),
    # Sage's I*pi - arccosh(-x) at a negative number has the wrong real part.
    "arccosh": _Repair(
        lambda is_integer, x: (x - 1).is_positive() or (x - 1).is_trivial_zero(),
        lambda x: None if x.variables() else log(x + (x + 1) ** _HALF * (x - 1) ** _HALF),
    ),
    # Sage takes every arccot for positive, in abs and in roots.
    "arccot": _Repair(lambda is_integer, x: x.is_positive() or rational_value(x) is not None, lambda x: None),
    # Sage's exp, sinh and cosh of an arctanh are wrong on the cuts, or at complex numbers.
    "arctanh": _Repair(lambda is_integer, x: rational_value(x) is not None, lambda x: None),
    "chebyshev_T": _Repair(_is_safe_chebyshev, lambda n, x: None),
    "chebyshev_U": _Repair(_is_safe_chebyshev, lambda n, x: None),
    "legendre_P": _Repair(_is_safe_legendre, _legendre_at_zero),
    "gen_legendre_P": _Repair(
        _is_safe_ferrers, lambda n, m, x: call_safely("legendre_P", [n, x]) if m.is_trivial_zero() else None
    ),
}
# An arctanh needs its stand-in only inside other calls.
REPAIRED = frozenset(_REPAIRS) - {"arctanh"}


def _is_known_integer(value: Any) -> bool:
    return bool(value.is_integer())


def _settled(name: str, values: list[Any], is_integer: IntegerTest) -> Any:
    """A call with no stand-in for it, where there is such a form."""
    repair = _REPAIRS[name]
    if repair.is_safe(is_integer, *values):
        return called(name, getattr(sage_functions, name), values)
    return repair.value(*values)


class _Arccosh(BuiltinFunction):
    """What a stand-in cannot inherit, since Sage has this function in C++."""

    def _derivative_(self, x: Any, diff_param: Any = None) -> Any:
        return 1 / ((x + 1) ** _HALF * (x - 1) ** _HALF)

    def _evalf_(self, x: Any, parent: Any = None, algorithm: Any = None) -> Any:
        value = ComplexField(parent.precision() if hasattr(parent, "precision") else 53)(x).arccosh()
        return value.real() if value.imag() == 0 else value


class _Arccot(BuiltinFunction):
    def _derivative_(self, x: Any, diff_param: Any = None) -> Any:
        return -1 / (1 + x**2)

    def _evalf_(self, x: Any, parent: Any = None, algorithm: Any = None) -> Any:
        value = sage_functions.arctan(1 / SR(x)) if x else pi / 2
        return value.n(parent.precision() if hasattr(parent, "precision") else 53)


class _Arctanh(BuiltinFunction):
    def _derivative_(self, x: Any, diff_param: Any = None) -> Any:
        return 1 / (1 - x**2)

    def _evalf_(self, x: Any, parent: Any = None, algorithm: Any = None) -> Any:
        return sage_functions.arctanh(SR(x), hold=True).n(parent.precision() if hasattr(parent, "precision") else 53)


class _LegendreP(BuiltinFunction):
    def _derivative_(self, n: Any, x: Any, diff_param: Any = None) -> Any:
        if diff_param == 0:
            raise NotImplementedError("legendre_P has no derivative in its degree")
        return n * (self(n - 1, x) - x * self(n, x)) / (1 - x**2)

    def _evalf_(self, n: Any, x: Any, parent: Any = None, algorithm: Any = None) -> Any:
        value = call_safely("legendre_P", [SR(n), SR(x)])
        return value.n(parent.precision() if hasattr(parent, "precision") else 53)


_WRITTEN_IN_CPP = {"arccosh": _Arccosh, "arccot": _Arccot, "arctanh": _Arctanh, "legendre_P": _LegendreP}


@cache
def stand_in(name: str) -> Any:
    original = getattr(sage_functions, name)
    original = original._get_object() if hasattr(original, "_get_object") else original

    base: Any = _WRITTEN_IN_CPP.get(name, type(original))

    class StandIn(base):  # type: ignore[misc]
        def __init__(self) -> None:
            before = symbol_table["functions"][original.name()]
            latex_name = None if hasattr(original, "_print_latex_") else original._latex_()
            BuiltinFunction.__init__(self, original.name(), original.number_of_arguments(), latex_name)
            symbol_table["functions"][original.name()] = before

        def __call__(self, *args: Any, **options: Any) -> Any:
            return BuiltinFunction.__call__(self, *args, **options | {"dont_call_method_on_arg": True})

        def _eval_(self, *args: Any) -> Any:
            return _settled(name, [SR(arg) for arg in args], _is_known_integer)

        def _evalf_(self, *args: Any, parent: Any = None, **options: Any) -> Any:
            if name == "bessel_Y" and SR(args[-1]).is_negative():
                parent = ComplexField(parent.precision() if hasattr(parent, "precision") else 53)
            return base._evalf_(self, *args, parent=parent, **options)

        def _interface_init_(self, interface: Any = None) -> Any:
            return original._interface_init_(interface)

        def _maxima_init_(self, interface: Any = None) -> Any:
            return original._maxima_init_()

        def _mathematica_init_(self) -> Any:
            return original._mathematica_init_()

        def _sympy_init_(self, interface: Any = None) -> Any:
            return original._sympy_init_()

        # Sage's bridge to Maxima admits one function for each of Maxima's.
        def __eq__(self, other: object) -> bool:
            return other is self or other is original

        def __hash__(self) -> int:
            return hash(original)

        def __reduce__(self) -> tuple[Any, tuple[str]]:
            return stand_in, (name,)

    return StandIn()


def call_safely(name: str, values: list[Any], is_integer: IntegerTest = _is_known_integer) -> Any:
    """A call of one of the ``REPAIRED`` functions. It is Sage's own wherever that stays right."""
    value = _settled(name, values, is_integer)
    return SR(stand_in(name)(*values) if value is None else value)
