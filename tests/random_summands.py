"""
Random input for ``summation``, as text, and its terms added up in mpmath.

The integers ``n``, ``m`` and ``p`` mostly stand in the bounds. ``x`` is continuous, and any other symbol may be generic
or natural.
"""

import random
import re
from functools import cache
from typing import NamedTuple

from mp_values import MPMATH, mp, value

# Functions with a discrete argument, which stands for {}.
CYLINDERS = ["bessel_J", "bessel_Y", "bessel_I", "bessel_K", "hankel1", "hankel2", "struve_H", "struve_L"]
DISCRETE = [
    *(f"{name}({{}}{offset}, x)" for name in CYLINDERS for offset in ("", "", " + 1/2", " + a")),
    *(f"spherical_{name}({{}}, x)" for name in ("bessel_J", "bessel_Y", "hankel1", "hankel2")),
    *(f"{name}({{}}, x)" for name in ["airy_ai", "airy_bi", "legendre_P", "legendre_Q", "chebyshev_T", "chebyshev_U"]),
    *(
        f"{name}({{}}, x)"
        for name in ["hermite", "laguerre", "gamma", "gamma_inc", "gamma_inc_lower", "exp_integral_e"]
    ),
    *(f"{name}({{}}, a + 1, x)" for name in ["gegenbauer", "ultraspherical", "gen_laguerre"]),
    *(f"{name}({{}}, a + 1/3, x)" for name in ("hypergeometric_M", "hypergeometric_U")),
    *(f"gen_legendre_{kind}({{}}, {order}, x)" for kind in "PQ" for order in (1, 2)),
    *(
        f"{name}({{}})"
        for name in ["fibonacci", "lucas_number", "catalan_number", "harmonic_number", "psi", "factorial", "gamma"]
    ),
    *(f"{name}(({{}})*x)" for name in ["exp", "sin", "cos", "sinh", "cosh"]),
    *("gamma_inc(-({}), x)", "gamma_inc({} + 1/2, x)", "gen_laguerre(2, {}, x)", "jacobi_P({}, a, 1/3, x)"),
    *("harmonic_number({}, 2)", "psi(1, {})", "psi({} + 1/2)", "hurwitz_zeta(2, {})", "hurwitz_zeta(3, {} + 1/3)"),
    *(
        "hypergeometric([-({}), a], [1/3], x)",
        "hypergeometric([], [{} + 1/2], x)",
        "gamma({} + 1/2)",
        "beta({}, a + 1)",
    ),
    *("krawtchouk({}, a, 22/7, x)", "meixner({}, a, 1/3, x)", "hahn({}, x, 1/3, 1/5, 22/7)", "cos(pi*({})/3)"),
    *("rising_factorial(x, {})", "falling_factorial(x, {})", "ceil(({})/2)"),
]
CIRCULAR = [name + suffix for name in ("sin", "cos", "tan", "cot", "sec", "csc") for suffix in ("", "h")]
CONTINUOUS = [
    *(f"{prefix}{name}({{}})" for name in CIRCULAR for prefix in ("", "a", "arc")),
    *(
        f"{name}({{}})"
        for name in [
            "log",
            "ln",
            "Ei",
            "exp_integral_ei",
            "exp_integral_e1",
            "Si",
            "Ci",
            "Shi",
            "Chi",
            "erf",
            "erfc",
            "erfi",
            "dilog",
        ]
    ),
    *(f"{name}_integral({{}})" for name in ("sin", "cos", "sinh", "cosh")),
    *(f"{name}({{}})" for name in ["fresnel_sin", "fresnel_cos", "elliptic_kc", "elliptic_ec", "sqrt"]),
    *(f"airy_{kind}i{prime}({{}})" for kind in "ab" for prime in ("", "_prime")),
    *("polylog(3, {})", "polylog(-1, {})", "log({}, 2)", "golden_ratio^({})", "({})^(1/3)"),
]
# With weights; {0} and {1} are linear forms.
PLAIN = {
    "binomial({0}, {1})": 6,
    "({0})": 5,
    "({0})^2": 1,
    "(-1)^({0})": 3,
    "2^({0})": 2,
    "x^({0})": 2,
    "I^({0})": 0.3,
    "1/({0})": 1,
    "1/gamma({0})": 0.5,
    "floor(({0})/2)": 1,
    "abs({0})": 1,
    "kronecker_delta({0}, {1})": 0.7,
    "binomial({0}, a)": 1.5,
    "binomial(a, {0})": 1,
    "binomial({0} + a, {1})": 1,
    "binomial({0}, {1} + a)": 0.7,
    "rising_factorial({0}, a)": 0.5,
    "rising_factorial(a, {0})": 0.3,
    "1/gamma({0} + a)": 0.3,
}
BOUNDS = [
    [("0", "3"), ("-2", "1"), ("1", "4"), ("0", "0"), ("-1", "2")],
    [("0", "n")] * 6 + [("1", "n"), ("n", "2*n"), ("-n", "n"), ("0", "n/2"), ("n", "6"), ("0", "2*n"), ("-n", "0")],
    [("m", "n")] * 3 + [("0", "m")] * 3 + [("0", "n - m"), ("n - m", "n"), ("-m", "n"), ("m", "m + n"), ("m/2", "n")],
    [("m", "n"), ("m", "n + p"), ("m - p", "n"), ("m + p", "n"), ("0", "n - m - p"), ("p", "n + m")],
]


class Problem(NamedTuple):
    summand: str
    lower: str
    upper: str

    def names(self):
        return sorted(set(re.findall(r"\b[nmpax]\b", " ".join(self))))

    def bound_names(self):
        return self._replace(summand="").names()


def _linear(draw, integers):
    """Mostly the index itself."""
    parts = [draw.choice(["k"] * 8 + ["-k", "2*k"])]
    if integers and draw.random() < 0.35:
        parts.append(draw.choice(["", "", "-"]) + draw.choice(integers))
        parts = parts[draw.random() < 0.5 :]
    return " + ".join(parts + ([str(draw.choice([-2, -1, 1, 1, 2, 3]))] if draw.random() < 0.3 else []))


def random_problem(seed):
    draw = random.Random(seed)
    count = draw.choices(range(4), (1.5, 4, 3.5, 1))[0]
    integers, (lower, upper) = ["n", "m", "p"][:count], draw.choice(BOUNDS[count])
    lower, upper = (bound + draw.choice([""] * 6 + [" + 1", " - 1", " + 2"]) for bound in (lower, upper))
    special = draw.choices([[], DISCRETE, CONTINUOUS], (5, 4, 1) if count else (1, 4, 3))[0]
    templates = draw.choices(list(PLAIN), list(PLAIN.values()), k=draw.choice([0, 1] if special else [1, 1, 2, 2]))
    factors = [template.format(_linear(draw, integers), _linear(draw, integers)) for template in templates]
    if special:
        argument = "x" if count else draw.choice(["x", "x/(k + 3)"])
        factors.append(draw.choice(special).format(_linear(draw, integers[:1]) if special is DISCRETE else argument))
    summand = "*".join(factors)
    if count and draw.random() < (0.5 if special is DISCRETE else 0.1):  # it telescopes, so it has a closed form
        summand = re.sub(r"\bk\b", "(k + 1)", summand) + " - " + summand
    return Problem(summand, lower, upper)


def _binomial(top, bottom):
    if not mp.isint(bottom) and mp.isint(top - bottom):
        bottom = mp.re(top - bottom)
    if not mp.isint(bottom):
        return mp.gamma(top + 1) * mp.rgamma(bottom + 1) * mp.rgamma(top - bottom + 1)
    return mp.fprod((top - i) for i in range(int(mp.re(bottom)))) / mp.fac(bottom) if mp.re(bottom) >= 0 else mp.zero


def _from(least, function, position=0):
    """A function with no value at the integers below ``least``, where mpmath continues it and the manual does not."""

    def restricted(*args):
        if len(args) > position and mp.isint(args[position]) and mp.re(args[position]) < least:
            raise ValueError
        return function(*args)

    return restricted


_NATURAL = [
    "hermite",
    "laguerre",
    "gen_laguerre",
    "gegenbauer",
    "ultraspherical",
    "jacobi_P",
    "legendre_Q",
    "gen_legendre_P",
    "gen_legendre_Q",
    "harmonic_number",
    "krawtchouk",
    "meixner",
    "hahn",
    "airy_ai",
    "airy_bi",
]
_OWN = {
    **{name: _from(0, MPMATH[name]) for name in _NATURAL},
    "gamma_inc_lower": _from(1, MPMATH["gamma_inc_lower"]),
    "hurwitz_zeta": _from(1, mp.zeta, 1),
    "beta": _from(1, mp.beta),
    "binomial": _binomial,
    "catalan_number": lambda n: _binomial(2 * n, n) / (n + 1) if n >= 0 else -mp.mpf(n == -1) / 2,
    "rgamma": mp.rgamma,
    "abs": abs,
    "kronecker_delta": lambda i, j: mp.mpf(i == j),
}
# Some of mpmath's functions take many milliseconds, and the points recur.
_FUNCTIONS = {
    name: cache(function)
    for name, function in (MPMATH | _OWN).items()
    if name not in ("hypergeometric", "pi", "e", "I", "euler_gamma", "golden_ratio")
}


def number(text, point):
    """The value of a text at a point of texts, or ``None``."""
    try:
        found = value(text, {name: _coordinate(str(x)) for name, x in point.items()}, **_FUNCTIONS)
    except (ValueError, ZeroDivisionError, mp.NoConvergence):
        return None
    return found if mp.isfinite(found) else None


@cache
def _coordinate(text):
    return value(text, {})


def direct_sum(problem, point):
    """The sum and the size of its terms, or ``None`` if a term has no value."""
    first, last = int(mp.ceil(number(problem.lower, point))), int(mp.floor(number(problem.upper, point)))
    summand = problem.summand.replace("1/gamma(", "rgamma(")
    terms = [number(summand, point | {"k": k}) for k in range(first, last + 1)]
    return None if any(term is None for term in terms) else (mp.fsum(terms), mp.fsum(terms, absolute=True))
