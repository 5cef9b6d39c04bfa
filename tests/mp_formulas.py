"""
Values of printed formulas from mpmath alone, on branch cuts and at the integers where a convention decides.

Each intermediate value is cleared of rounding noise, which would choose the side of a cut or hide a pole.
"""

import ast
import operator
from functools import cache

from mp_values import MPMATH, TOLERANCE, mp

_LARGEST = 300
# The functions whose arguments may be larger, at no cost.
_TAME = {"log", "sqrt", "abs", "arg", "conjugate", "real_part", "imag_part"}


def is_close(found, expected):
    return abs(found - expected) <= TOLERANCE**0.5 * abs(expected) + TOLERANCE


def _cleared(z, size=0):
    if not mp.isfinite(z):
        raise ValueError
    noise = mp.eps**0.8 * max(abs(z), size)
    real, imaginary = (mp.nint(x) if abs(x - mp.nint(x)) <= noise < 1e-9 else x for x in (mp.re(z), mp.im(z)))
    return mp.mpc(real, imaginary) if imaginary else real


def _whole(x, least=-mp.inf):
    if not mp.isint(x) or x < least:
        raise ValueError
    return int(x)


def _is_pole(x):
    return mp.isint(x) and x <= 0


def _product(factor, start, stop):
    """Over ``start <= j < stop``, continued to negative lengths."""
    return mp.fprod(map(factor, range(start, stop))) / mp.fprod(map(factor, range(stop, start)))


def _rising(x, n):
    return _product(lambda j: x + j, 0, int(n)) if mp.isint(n) else mp.gamma(x + n) * mp.rgamma(x)


def _binomial(top, bottom):
    for count in (bottom, _cleared(top - bottom, 1)):
        if mp.isint(count):
            return _rising(top - count + 1, count) * mp.rgamma(count + 1) if count >= 0 else mp.zero
    return mp.gamma(top + 1) * mp.rgamma(bottom + 1) * mp.rgamma(top - bottom + 1)


def _beta(p, q):
    for whole, other in ((p, q), (q, p)):
        if mp.isint(whole) and whole > 0:
            return mp.gamma(whole) / _rising(other, whole)
    return mp.gamma(p) * mp.gamma(q) * mp.rgamma(_cleared(p + q, 1))


def _series(tops, bottoms, x):
    """The first upper parameter that can end the series does."""
    if ends := [-int(a) for a in tops if _is_pole(a)]:
        terms = [
            mp.fprod(_rising(a, j) for a in tops) / mp.fprod(_rising(b, j) for b in (1, *bottoms)) * x**j
            for j in range(min(ends) + 1)
        ]
        return _cleared(mp.fsum(terms), 1)
    if any(map(_is_pole, bottoms)) or (len(tops) > len(bottoms) and x == 1 and mp.re(sum(bottoms) - sum(tops)) <= 0):
        raise ValueError
    return mp.hyper(tops, bottoms, x, zeroprec=400)


def _jacobi(n, a, b, x):
    n = _whole(n, 0)
    parts = (_binomial(n + a, n - j) * _binomial(n + b, j) * (x - 1) ** j * (x + 1) ** (n - j) for j in range(n + 1))
    return mp.fsum(parts) / 2**n


def _gegenbauer(n, a, x):
    if not mp.isint(n):
        return (
            mp.gamma(n + 2 * a) / mp.gamma(2 * a) / mp.gamma(n + 1) * _series([-n, n + 2 * a], [a + 0.5], (1 - x) / 2)
        )
    n = _whole(n, 0)
    steps = range(n // 2 + 1)
    return mp.fsum(
        (-1) ** j * _rising(a, n - j) * (2 * x) ** (n - 2 * j) / mp.fac(j) / mp.fac(n - 2 * j) for j in steps
    )


def _q_int(n, q):
    return n if q == 1 else _cleared(1 - _power(q, n), 1) / (1 - q)


def _q_binomial(n, k, q):
    if _whole(k) < 0:
        return mp.zero * _whole(n, 0) if mp.isint(n) else mp.zero
    return _product(lambda j: _q_int(n - j, q) / _q_int(j + 1, q), 0, int(k))


def _q_pochhammer(n, a, q):
    if n == mp.inf and not abs(q) < 0.9:
        raise ValueError
    count = int(mp.log(mp.eps, abs(q) + 0.01)) if n == mp.inf else _whole(n)
    return _product(lambda j: _cleared(1 - a * q**j, 1), 0, count)


def _power(base, exponent):
    if (not base and mp.re(exponent) <= 0 and exponent) or abs(exponent) > _LARGEST:
        raise ValueError
    return base**exponent if base or not exponent else base


def _only_if(test, name):
    def restricted(*args):
        if not test(*args):
            raise ValueError
        return MPMATH[name](*args)

    return restricted


def _is_degree(n, *_):
    return not _is_pole(n + 1)


def _is_ferrers(n, m, x):
    """Beyond 1 and -1 the side of the cut is not agreed."""
    return (mp.im(x) or abs(x) < 1) and _is_degree(n) and _is_degree(n + m)


def _arctanh(x):
    return mp.atanh(x) if mp.im(x) else mp.conj(mp.atanh(x))


_DOMAINS = {
    **dict.fromkeys(["hermite", "laguerre", "gen_laguerre", "legendre_Q", "harmonic_number"], _is_degree),
    **dict.fromkeys(["gen_legendre_P", "gen_legendre_Q"], _is_ferrers),
    **dict.fromkeys(["airy_ai", "airy_bi"], lambda *args: len(args) == 1 or _whole(args[0], 0) + 1),
    **dict.fromkeys(["fibonacci", "lucas_number"], mp.isint),
    **dict.fromkeys(["meixner", "hahn"], lambda n, *_: _whole(n, 0) + 1),
    "krawtchouk": lambda k, x, n, p: _whole(k, 0) + 1 and not (_is_pole(-n) and n < k),
    "gamma_inc_lower": lambda a, x: not _is_pole(a) and (x or mp.re(a) > 0),
    "hurwitz_zeta": lambda s, x: s != 1 and not _is_pole(x),
    "psi": lambda *args: not _is_pole(args[-1]) and (len(args) == 1 or args[0] >= 0),
    "hypergeometric_U": lambda a, b, x: x,
    "polylog": lambda s, x: x != 1 or s > 1,
}
_FUNCTIONS = {
    **MPMATH,
    **{name: _only_if(test, name) for name, test in _DOMAINS.items()},
    **dict.fromkeys(["gegenbauer", "ultraspherical"], _gegenbauer),
    "abs": abs,
    "arg": mp.arg,
    "conjugate": mp.conj,
    "real_part": mp.re,
    "imag_part": mp.im,
    "log_gamma": mp.loggamma,
    "arctan2": mp.atan2,
    "sgn": mp.sign,
    "arctanh": _arctanh,
    "arccoth": lambda x: _arctanh(1 / x),
    "kronecker_delta": lambda i, j: mp.mpf(i == j),
    "mod": lambda n, m: mp.mpf(_whole(n) % _whole(m)),
    "multifactorial": lambda n, m: _product(lambda j: n - j * m, 0, -(-_whole(n) // _whole(m))),
    "binomial": _binomial,
    "beta": _beta,
    "rising_factorial": _rising,
    "falling_factorial": lambda x, n: _rising(_cleared(x - n + 1, 1), n),
    "catalan_number": lambda n: 4**n * mp.gamma(n + 0.5) * mp.rgamma(n + 2) / mp.sqrt(mp.pi),
    "chebyshev_T": lambda n, x: _series([-n, n], [0.5], (1 - x) / 2),
    "chebyshev_U": lambda n, x: (n + 1) * _series([-n, n + 2], [1.5], (1 - x) / 2),
    "jacobi_P": _jacobi,
    "hypergeometric": _series,
    "hypergeometric_M": lambda a, b, x: _series([a], [b], x),
    "q_int": _q_int,
    "q_factorial": lambda n, q: _product(lambda j: _q_int(j + 1, q), 0, _whole(n, 0)),
    "q_binomial": _q_binomial,
    "q_pochhammer": _q_pochhammer,
    "q_product": lambda a, q: _q_pochhammer(mp.inf, a, q),
}
_CONSTANTS = {"oo": mp.inf, "Infinity": mp.inf, "catalan": mp.catalan, "NaN": mp.nan, **MPMATH}
_OPERATORS = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv}


@cache
def _called(digits, name, *args):
    if any(abs(x) > _LARGEST for x in args if not isinstance(x, tuple) and x != mp.inf) and name not in _TAME:
        raise ValueError
    return _cleared(mp.mpmathify(_FUNCTIONS[name](*args)), 0 if name in ("exp", "erfc") else 1e-3)


def _value(node, point):
    if isinstance(node, ast.Constant):
        return mp.mpf(node.value)
    if isinstance(node, ast.Name):
        return point[node.id] if node.id in point else +_CONSTANTS[node.id]
    if isinstance(node, (ast.List, ast.Tuple)):
        return tuple(_value(item, point) for item in node.elts)
    if isinstance(node, ast.UnaryOp):
        return _value(node.operand, point) * (-1 if isinstance(node.op, ast.USub) else 1)
    if isinstance(node, ast.Call) and node.func.id in ("product", "sum", "integrate"):
        term, index, *bounds = node.args
        if node.func.id != "product":
            raise ValueError
        first, last = (_whole(_value(bound, point)) for bound in bounds)
        return mp.fprod(_value(term, point | {index.id: mp.mpf(j)}) for j in range(first, last + 1))
    if isinstance(node, ast.Call):
        return _called(mp.dps, node.func.id, *(_value(arg, point) for arg in node.args))
    left, right = _value(node.left, point), _value(node.right, point)
    if isinstance(node.op, ast.Pow):
        return _cleared(_power(left, right))
    return _cleared(_OPERATORS[type(node.op)](left, right), abs(left) if isinstance(node.op, (ast.Add, ast.Sub)) else 0)


@cache
def _parsed(text):
    return ast.parse(str(text).replace("^", "**"), mode="eval").body


def number(text, point, digits=40):
    """The value of a text at a point of texts and integers, or ``None``."""
    try:
        with mp.workdps(digits):
            return _cleared(_value(_parsed(text), {name: _value(_parsed(x), {}) for name, x in point.items()}))
    except (ValueError, ZeroDivisionError, mp.NoConvergence):
        return None
