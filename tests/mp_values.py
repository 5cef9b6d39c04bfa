"""Numerical values of printed expressions, from mpmath alone: the oracle of the tests."""

import ast
import re
from fractions import Fraction
from functools import cache

import mpmath

mp = mpmath.mp.clone()
mp.dps = 40
TOLERANCE = mp.mpf(10) ** -22


def _spherical(cylinder):
    return lambda n, x: mp.sqrt(mp.pi / 2) / mp.sqrt(x) * cylinder(n + 0.5, x)


def _airy(function):
    def derivative(n, x):
        if n < 20:
            return function(x, derivative=int(n))
        # mpmath gives up on high derivatives, except at 0.
        return mp.fsum(function(0, derivative=int(n) + j) * x**j / mp.fac(j) for j in range(60))

    return lambda *args: derivative(*args) if len(args) == 2 else function(*args)


def _terminating(term, length):
    return mp.fsum(term(i) for i in range(int(length) + 1))


def _hahn(k, x, a, b, n):
    return _terminating(
        lambda i: mp.rf(-k, i) * mp.rf(k + a + b + 1, i) * mp.rf(-x, i) / (mp.rf(a + 1, i) * mp.rf(-n, i) * mp.fac(i)),
        k,
    )


def _krawtchouk(k, x, n, p):
    return _terminating(lambda i: mp.binomial(n - x, k - i) * mp.binomial(x, i) * (-p) ** (k - i) * (1 - p) ** i, k)


def _meixner(k, x, b, c):
    return _terminating(lambda i: mp.binomial(k, i) * mp.ff(x, i) * mp.rf(x + b, k - i) / (-c) ** i, k)


def _harmonic(n, s=1):
    return mp.harmonic(n) if s == 1 else mp.zeta(s) - mp.zeta(s, n + 1)


# Exact zeros would otherwise be chased to ever higher precision.
_ZERO = {"zeroprec": 2000}
_TRIGONOMETRIC = [name + suffix for name in ("sin", "cos", "tan", "cot", "sec", "csc") for suffix in ("", "h")]
_SAME_NAME = ["exp", "log", "ln", "sqrt", "factorial", "binomial", "beta", "floor", "ceil", "erf", "erfc", "erfi"]
_SAME_NAME += ["hankel1", "hankel2", "polylog", "fibonacci", "zeta", "pi", "e", *_TRIGONOMETRIC]

MPMATH = {
    **{name: getattr(mp, name) for name in _SAME_NAME},
    **{prefix + name: getattr(mp, "a" + name) for name in _TRIGONOMETRIC for prefix in ("a", "arc")},
    **{f"bessel_{letter}": getattr(mp, "bessel" + letter.lower()) for letter in "JYK"},
    "bessel_I": lambda nu, x: mp.besseli(abs(nu) if mp.isint(nu) else nu, x),
    **dict.fromkeys(["Ei", "exp_integral_ei"], mp.ei),
    **dict.fromkeys(["Si", "sin_integral"], mp.si),
    **dict.fromkeys(["Ci", "cos_integral"], mp.ci),
    **dict.fromkeys(["Shi", "sinh_integral"], mp.shi),
    **dict.fromkeys(["Chi", "cosh_integral"], mp.chi),
    **dict.fromkeys(
        ["gegenbauer", "ultraspherical"], lambda n, a, x: mp.gegenbauer(n, a, x, **_ZERO) if a else mp.mpf(n == 0)
    ),
    "I": mp.j,
    "euler_gamma": mp.euler,
    "golden_ratio": mp.phi,
    "gamma": lambda a, x=None: mp.gamma(a) if x is None else mp.gammainc(a, x),
    "gamma_inc": mp.gammainc,
    "gamma_inc_lower": lambda a, x: x**a / a * mp.hyp1f1(a, a + 1, -x),
    "rising_factorial": mp.rf,
    "falling_factorial": mp.ff,
    "psi": lambda *args: mp.psi(int(args[0]) if len(args) == 2 else 0, args[-1]),
    "hurwitz_zeta": mp.zeta,
    "harmonic_number": _harmonic,
    "lucas_number": lambda n: mp.phi**n + mp.cospi(n) / mp.phi**n,
    "catalan_number": lambda n: mp.binomial(2 * n, n) / (n + 1),
    "spherical_bessel_J": _spherical(mp.besselj),
    "spherical_bessel_Y": _spherical(mp.bessely),
    "spherical_hankel1": _spherical(mp.hankel1),
    "spherical_hankel2": _spherical(mp.hankel2),
    "struve_H": mp.struveh,
    "struve_L": mp.struvel,
    "airy_ai": _airy(mp.airyai),
    "airy_bi": _airy(mp.airybi),
    "airy_ai_prime": lambda x: mp.airyai(x, 1),
    "airy_bi_prime": lambda x: mp.airybi(x, 1),
    "legendre_P": lambda n, x: mp.legendre(n, x, **_ZERO),
    "legendre_Q": lambda n, x: mp.legenq(n, 0, x, **_ZERO),
    "gen_legendre_P": lambda n, m, x: mp.legenp(n, m, x, **_ZERO),
    "gen_legendre_Q": lambda n, m, x: mp.legenq(n, m, x, **_ZERO),
    "chebyshev_T": lambda n, x: mp.cos(n * mp.acos(x)),
    "chebyshev_U": lambda n, x: mp.sin((n + 1) * mp.acos(x)) / mp.sin(mp.acos(x)),
    "jacobi_P": lambda n, a, b, x: mp.jacobi(n, a, b, x, **_ZERO),
    "hermite": lambda n, x: mp.hermite(n, x, **_ZERO),
    "laguerre": lambda n, x: mp.laguerre(n, 0, x, **_ZERO),
    "gen_laguerre": lambda n, a, x: mp.laguerre(n, a, x, **_ZERO),
    "krawtchouk": _krawtchouk,
    "meixner": _meixner,
    "hahn": _hahn,
    "hypergeometric": lambda tops, bottoms, x: mp.hyper(tops, bottoms, x, **_ZERO),
    "hypergeometric_M": mp.hyp1f1,
    "hypergeometric_U": mp.hyperu,
    "elliptic_kc": mp.ellipk,
    "elliptic_ec": mp.ellipe,
    "exp_integral_e": mp.expint,
    "exp_integral_e1": mp.e1,
    "fresnel_sin": mp.fresnels,
    "fresnel_cos": mp.fresnelc,
    "dilog": lambda x: mp.polylog(2, x),
}


@cache
def compiled(text):
    """Python code for a printed expression, in which each integer is passed to ``number``."""
    source = re.sub(r"(?<![\w.])\d+", r"number(\g<0>)", text.replace("^", "**"))
    return compile(ast.parse(source, mode="eval"), "<expression>", "eval")


def exact(x):
    return mp.mpf(x.numerator) / x.denominator if isinstance(x, (int, Fraction)) else x


def value(expression, point, **functions):
    """The value of a Sage expression, or of its text, at a point given by names."""
    names = {**MPMATH, **functions, **{name: exact(x) for name, x in point.items()}, "number": mp.mpf}
    return eval(compiled(str(expression)), names)


def image(names, exponents, function, point):
    """A monomial in shifts and derivations, applied to a function of a point."""
    moved = {name: exact(x) for name, x in point.items()}
    orders = {}
    for name, exponent in zip(names, exponents):
        if name[0] == "S":
            moved[name[1:]] += exponent
        elif exponent:
            orders[name[1:]] = exponent
    if not orders:
        return function(moved)
    return mp.diff(
        lambda *xs: function(moved | dict(zip(orders, xs))), [moved[x] for x in orders], list(orders.values())
    )


def cancel(terms):
    """Whether some numbers add up to zero, to well within the working precision."""
    return abs(mp.fsum(terms)) <= TOLERANCE * mp.fsum(terms, absolute=True) + TOLERANCE**1.5


def generic_point(text, **given):
    """Unrelated fractions between 0 and 1 for the variables of a text."""
    names = sorted(set(re.findall(r"\b[A-Za-z_]\w*\b(?!\()", str(text))) - MPMATH.keys())
    primes = (11, 13, 17, 19, 23, 29, 31, 37, 41, 43)
    return {name: Fraction(3 + i, p) for i, (name, p) in enumerate(zip(names, primes))} | given


def assert_telescopes(result, summand, functions=None, **given):
    """Check ``T(F) = G(k + 1) - G(k)`` numerically for each pair of a result, with the index at 7 by default."""
    functions, index = functions or {}, result.index
    point = generic_point(" ".join([str(summand), *(name[1:] for name in result.operators)]), **{index: 7, **given})
    assert result.telescopers
    for telescoper, certificate in zip(*result):
        left = [
            value(c, point) * image(result.operators, exponents, lambda at: value(summand, at, **functions), point)
            for exponents, c in telescoper.coefficients().items()
        ]
        G = certificate.expression()
        right = [value(G, point | {index: point[index] + 1}, **functions), -value(G, point, **functions)]
        assert cancel([*left, *(-x for x in right)]), f"T = {telescoper}, G = {G}, at {point}"
