"""For each function of Sage's that has a method here: how to find its value, and where it is not holomorphic."""

from __future__ import annotations

from collections.abc import Callable
from functools import cmp_to_key, partial
from typing import NamedTuple

from flint import acb, arb, ctx, fmpq
from sage.rings.complex_interval_field import ComplexIntervalField

from ...formulas.calls.polynomial_roots import algebraic_root
from ...formulas.formula import INFINITE_PRODUCT
from ..threads import require_main_thread
from ..values import HALF, NOUGHT, UNIT, NoValueError, Value, floor, integer, natural, raised, rational, real, sign
from . import gammas, q_functions
from . import hypergeometric as series

# Whether the balls of the arguments may meet a branch cut.
Cut = Callable[..., bool]


class Method(NamedTuple):
    """Away from its ``cut``, the function is holomorphic in all arguments wherever its ball is finite."""

    value: Callable[..., Value]
    cut: Cut | None = None


def meets_ray(z: acb, end: int = 0) -> bool:
    """Whether a ball may meet the real numbers up to ``end``."""
    return bool(z.imag.contains(0)) and not z.real > end


def _negative(*args: acb) -> bool:
    return meets_ray(args[-1])


def _above_one(*args: acb) -> bool:
    return meets_ray(1 - args[-1])


def _beyond_one(*args: acb) -> bool:
    return meets_ray(1 - args[-1]) or meets_ray(1 + args[-1])


def _beyond_i(z: acb) -> bool:
    return _beyond_one(z * acb(0, 1))


def _everywhere(*_: acb) -> bool:
    return True


def _unless_polynomial(n: acb, *others: acb) -> bool:
    return integer(n) is None and meets_ray(others[-1], -1)


def _unless_whole_order(order: acb, z: acb) -> bool:
    return integer(order) is None and meets_ray(z)


def _cut_of_series(tops: list[acb], bottoms: list[acb], z: acb) -> bool:
    return len(tops) > len(bottoms) and all(natural(-a) is None for a in tops) and _above_one(z)


def _arb(name: str, cut: Cut | None = None) -> Method:
    """A method of ``acb``, which takes Sage's last argument first."""
    method = getattr(acb, name)
    return Method(lambda *args: method(acb(args[-1]), *map(acb, args[:-1])), cut)


def _of_reciprocal(method: Method) -> Method:
    cut = method.cut or _everywhere
    return Method(lambda x: method.value(raised(x, -UNIT)), lambda z: z.contains(0) or cut(1 / z))


def _arctanh(x: Value) -> Value:
    # On the cuts Sage takes the side that Arb does not.
    value = acb(x).atanh()
    return value.conjugate() if acb(x).imag.is_zero() else value


def _delta(a: Value, b: Value) -> Value:
    if a != b:
        return NOUGHT
    if a == b:
        return UNIT
    raise NoValueError


def _step(x: Value) -> Value:
    if x == 0:
        raise NoValueError
    return fmpq(int(sign(x) > 0))


def _branch(branch: Value, x: Value) -> Value:
    if (whole := integer(branch)) is None:
        raise NoValueError
    return acb(x).lambertw(whole)


def _bessel(name: str, order: Value, x: Value) -> Value:
    return getattr(acb(x), name)(acb(order))


def _comparison(a: Value, b: Value) -> int:
    return sign(a - b)


_ORDER = cmp_to_key(_comparison)
_BESSEL_J, _BESSEL_Y = partial(_bessel, "bessel_j"), partial(_bessel, "bessel_y")

_CONSTANTS: dict[str, Callable[[], Value]] = {
    "I": lambda: acb(0, 1),
    "pi": acb.pi,
    "e": lambda: acb(arb.const_e()),
    "euler_gamma": lambda: acb(arb.const_euler()),
    "golden_ratio": lambda: (1 + acb(5).sqrt()) / 2,
    "catalan": lambda: acb(arb.const_catalan()),
    "glaisher": lambda: acb(arb.const_glaisher()),
    "khinchin": lambda: acb(arb.const_khinchin()),
}

_INVERSES = {
    "arcsin": _arb("asin", _beyond_one),
    "arccos": _arb("acos", _beyond_one),
    "arctan": _arb("atan", _beyond_i),
    "arcsinh": _arb("asinh", _beyond_i),
    "arccosh": _arb("acosh", lambda z: meets_ray(z, 1)),
    "arctanh": Method(_arctanh, _beyond_one),
}


def _polynomial_root(*args: Value) -> acb:
    require_main_thread("a root of a polynomial")
    try:
        box = algebraic_root(*map(int, map(str, args))).interval(ComplexIntervalField(ctx.prec + 8))
    except ValueError:
        raise NoValueError from None
    ends = ([arb(fmpq(str(x.exact_rational()))) for x in part.endpoints()] for part in (box.real(), box.imag()))
    return acb(*(low.union(high) for low, high in ends))


_RECIPROCALS = {"csc": "sin", "sec": "cos", "cot": "tan", "csch": "sinh", "sech": "cosh", "coth": "tanh"}
_INVERSES |= {f"arc{name}": _of_reciprocal(_INVERSES[f"arc{other}"]) for name, other in _RECIPROCALS.items()}
_INVERSES["arccot"] = Method(lambda x: acb.pi() / 2 if x == 0 else acb(1 / x).atan(), _INVERSES["arccot"].cut)

_OF_ONE_ARGUMENT = {
    **{name: _arb(name) for name in (*_RECIPROCALS, *_RECIPROCALS.values(), "exp", "erf", "erfc", "erfi")},
    **_INVERSES,
    **{"a" + name[3:]: method for name, method in _INVERSES.items()},
    **dict.fromkeys(("log", "ln"), _arb("log", _negative)),
    **dict.fromkeys(("Ei", "exp_integral_ei"), _arb("ei", _negative)),
    **dict.fromkeys(("Si", "sin_integral"), _arb("si")),
    **dict.fromkeys(("Shi", "sinh_integral"), _arb("shi")),
    **dict.fromkeys(("Ci", "cos_integral"), _arb("ci", _negative)),
    **dict.fromkeys(("Chi", "cosh_integral"), _arb("chi", _negative)),
    "sqrt": Method(lambda x: raised(x, HALF), _negative),
    "gamma": Method(gammas.gamma),
    "factorial": Method(lambda x: gammas.gamma(x + 1)),
    "log_gamma": _arb("lgamma", _negative),
    "psi": Method(partial(gammas.psi, NOUGHT)),
    "zeta": Method(lambda s: gammas.hurwitz_zeta(s, UNIT)),
    "harmonic_number": Method(gammas.harmonic_number),
    "fibonacci": Method(gammas.fibonacci),
    "lucas_number": Method(lambda n: gammas.fibonacci(n - 1) + gammas.fibonacci(n + 1)),
    "catalan_number": Method(gammas.catalan_number),
    "airy_ai": _arb("airy_ai"),
    "airy_bi": _arb("airy_bi"),
    "airy_ai_prime": Method(lambda x: acb(x).airy_ai(derivative=1)),
    "airy_bi_prime": Method(lambda x: acb(x).airy_bi(derivative=1)),
    "exp_integral_e1": Method(lambda x: acb(x).expint(1), _negative),
    "log_integral": _arb("li", lambda z: meets_ray(z, 1)),
    "fresnel_sin": _arb("fresnel_s"),
    "fresnel_cos": _arb("fresnel_c"),
    "dilog": Method(partial(series.polylog, fmpq(2)), _above_one),
    "elliptic_kc": _arb("elliptic_k", _above_one),
    "elliptic_ec": _arb("elliptic_e", _above_one),
    "lambert_w": _arb("lambertw", _negative),
    "floor": Method(lambda x: fmpq(floor(x)), _everywhere),
    "ceil": Method(lambda x: fmpq(-floor(-x)), _everywhere),
    "frac": Method(lambda x: x - floor(x), _everywhere),
    "abs": Method(lambda x: abs(x) if isinstance(x, fmpq) else acb(abs(x)), _everywhere),
    "sgn": Method(lambda x: fmpq(sign(x)), _everywhere),
    "unit_step": Method(lambda x: fmpq(int(sign(x) >= 0)), _everywhere),
    "heaviside": Method(_step, _everywhere),
    "real_part": Method(lambda x: x if rational(x) is not None else acb(x.real), _everywhere),
    "imag_part": Method(lambda x: acb(acb(x).imag), _everywhere),
    "conjugate": Method(lambda x: x if rational(x) is not None else x.conjugate(), _everywhere),
    "arg": Method(lambda x: acb(acb(x).arg()), _everywhere),
}

_OF_TWO_ARGUMENTS = {
    "log": Method(lambda x, b: acb(x).log() / acb(b).log(), lambda x, b: meets_ray(x) or meets_ray(b)),
    "binomial": Method(gammas.binomial),
    "rising_factorial": Method(gammas.rising_factorial),
    "falling_factorial": Method(lambda x, n: gammas.rising_factorial(x - n + 1, n)),
    "multifactorial": Method(gammas.multifactorial),
    "beta": Method(gammas.beta),
    "psi": Method(gammas.psi),
    "hurwitz_zeta": Method(gammas.hurwitz_zeta, _unless_whole_order),
    "harmonic_number": Method(gammas.harmonic_number, lambda n, s: _unless_whole_order(s, n + 1)),
    "polylog": Method(series.polylog, _above_one),
    **dict.fromkeys(("gamma", "gamma_inc"), _arb("gamma_upper", _negative)),
    "gamma_inc_lower": Method(series.lower_gamma, _unless_whole_order),
    "exp_integral_e": _arb("expint", _negative),
    "bessel_J": _arb("bessel_j", _unless_whole_order),
    "bessel_I": _arb("bessel_i", _unless_whole_order),
    "bessel_Y": _arb("bessel_y", _negative),
    "bessel_K": _arb("bessel_k", _negative),
    "hankel1": Method(partial(series.hankel, 1), _negative),
    "hankel2": Method(partial(series.hankel, -1), _negative),
    "spherical_bessel_J": Method(partial(series.spherical_j, _BESSEL_J), _negative),
    "spherical_bessel_Y": Method(partial(series.spherical, _BESSEL_Y), _negative),
    "spherical_hankel1": Method(partial(series.spherical, partial(series.hankel, 1)), _negative),
    "spherical_hankel2": Method(partial(series.spherical, partial(series.hankel, -1)), _negative),
    "struve_H": Method(partial(series.struve, -1), _unless_whole_order),
    "struve_L": Method(partial(series.struve, 1), _unless_whole_order),
    "airy_ai": Method(partial(series.airy_derivative, acb.airy_ai)),
    "airy_bi": Method(partial(series.airy_derivative, acb.airy_bi)),
    "legendre_P": Method(series.legendre_p, _unless_polynomial),
    "legendre_Q": Method(lambda n, x: series.ferrers_q(n, NOUGHT, x), _beyond_one),
    "chebyshev_T": Method(series.chebyshev_t, _unless_polynomial),
    "chebyshev_U": Method(series.chebyshev_u, _unless_polynomial),
    "hermite": Method(series.hermite),
    "laguerre": Method(lambda n, x: series.gen_laguerre(n, NOUGHT, x)),
    "lambert_w": Method(_branch, _negative),
    "elliptic_f": Method(lambda phi, m: acb.elliptic_f(acb(phi), acb(m)), _everywhere),
    "elliptic_e": Method(lambda phi, m: acb.elliptic_e_inc(acb(phi), acb(m)), _everywhere),
    "arctan2": Method(lambda y, x: acb(acb(real(x), real(y)).arg()), _everywhere),
    "kronecker_delta": Method(_delta, _everywhere),
}

_OF_THREE_ARGUMENTS = {
    **dict.fromkeys(("gegenbauer", "ultraspherical"), Method(series.gegenbauer, _unless_polynomial)),
    "gen_laguerre": Method(series.gen_laguerre),
    "elliptic_pi": Method(lambda *args: acb.elliptic_pi_inc(*map(acb, args)), _everywhere),
    "gen_legendre_P": Method(series.ferrers_p, _beyond_one),
    "gen_legendre_Q": Method(series.ferrers_q, _beyond_one),
    "hypergeometric": Method(series.hypergeometric, _cut_of_series),
    "hypergeometric_M": Method(lambda a, b, x: series.hypergeometric([a], [b], x)),
    "hypergeometric_U": _arb("hypgeom_u", _negative),
    "lerch_phi": Method(
        lambda z, s, a: acb(z).lerch_phi(acb(s), acb(a)), lambda z, s, a: _above_one(z) or meets_ray(a)
    ),
}

# By name and number of arguments, which is None for any.
METHODS: dict[tuple[str, int | None], Method] = {
    **{(name, 0): Method(constant) for name, constant in _CONSTANTS.items()},
    **{(name, 1): method for name, method in _OF_ONE_ARGUMENT.items()},
    **{(name, 2): method for name, method in _OF_TWO_ARGUMENTS.items()},
    **{(name, 3): method for name, method in _OF_THREE_ARGUMENTS.items()},
    ("q_pochhammer", 3): Method(q_functions.pochhammer),
    ("q_binomial", 3): Method(q_functions.binomial, lambda n, *_: integer(n) is None),
    ("q_factorial", 2): Method(q_functions.factorial),
    ("q_int", 2): Method(q_functions.q_int, lambda n, _: integer(n) is None),
    (INFINITE_PRODUCT, 2): Method(q_functions.infinite_product),
    ("jacobi_P", 4): Method(series.jacobi_p, _unless_polynomial),
    ("krawtchouk", 4): Method(series.krawtchouk, lambda n, *_: natural(n) is None),
    ("meixner", 4): Method(series.meixner, lambda n, *_: natural(n) is None),
    ("hahn", 5): Method(series.hahn),
    ("polynomial_root", None): Method(_polynomial_root),
    ("max", None): Method(lambda *args: max(args, key=_ORDER), _everywhere),
    ("min", None): Method(lambda *args: min(args, key=_ORDER), _everywhere),
}
