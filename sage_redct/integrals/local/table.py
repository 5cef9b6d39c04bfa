"""
Where the special functions are analytic on the real line, and how they behave where that ends (DLMF, chapters 4 to 18).

An entry gives a function of ``z`` near a place through ``_F(tops, bottoms, w)``, the hypergeometric series in a small
``w``, be it convergent or asymptotic. ``_R`` is that series over the gammas of its lower parameters. In ``_L`` each term
has the factor ``log|w| + sum(psi(top + k)) - sum(psi(bottom + k)) - psi(1 + k)``. The entries at 0 are identities.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from math import factorial
from typing import NamedTuple

from ...formulas.formula import LIST, Formula
from ...normal_form.lookup import alias
from ..variables import filled

# The value of a formula in the parameters of a call, if it is a fixed integer.
Whole = Callable[[str], int | None]
Text = str | Callable[[Whole], str | None]


class Behaviour(NamedTuple):
    """
    A function of ``parameters`` and ``z``, analytic where each of ``positive`` is, and near its ``places`` as given.

    It is entire where ``entire_if`` is an integer. Its ``degree`` is a natural number.
    """

    parameters: str
    places: Mapping[str, Text]
    positive: tuple[str, ...] = ()
    entire_if: str | None = None
    degree: str | None = None


def _hankel(sign: str, nu: str = "nu") -> str:
    series = f"_F([1/2 + {nu}, 1/2 - {nu}], [], -({sign}I)/(2*z))"
    return f"sqrt(2)/(sqrt(pi)*sqrt(z))*exp({sign}I*z)*(-1)^({sign}(-{nu}/2 - 1/4))*{series}"


def _second_kind(is_modified: bool) -> Text:
    def text(whole: Whole) -> str:
        w, order = "z^2/4" if is_modified else "(-z^2/4)", whole("nu")
        if order is None:
            falling, rising = (f"gamma({s}nu)*(z/2)^(-({s}nu))*_F([], [1 - ({s}nu)], {w})" for s in "+-")
            if is_modified:
                return f"({falling} + {rising})/2"
            return f"-{falling}/pi - {rising}/(gamma(1/2 + nu)*gamma(1/2 - nu))"
        n = abs(order)
        polar = "".join(f" + {factorial(n - k - 1)}/{factorial(k)}*(-{w})^{k}/(z/2)^{n}" for k in range(n))
        series = f"(z/2)^{n}/{factorial(n)}*_L([], [{n + 1}], {w})"
        if is_modified:
            return f"(0{polar} - (-1)^{n}*{series})/2"
        return f"({series} - (0{polar}))/pi*(-1)^{max(-order, 0)}"

    return text


def _airy(tops: str, root: str, phase: str, sign: str) -> Behaviour:
    waves = " + ".join(
        f"exp({s}2*I/3*(-z)^(3/2))*(-1)^({s}{phase})*_F([{tops}], [], -({s}I)*3/(4*(-z)^(3/2)))" for s in "+-"
    )
    decay = f"{sign}z^({root})*exp(-2/3*z^(3/2))/(2*sqrt(pi))*_F([{tops}], [], -3/(4*z^(3/2)))"
    return Behaviour("", {"oo": decay, "-oo": f"(-z)^({root})/(2*sqrt(pi))*({waves})"})


def _upper_gamma(whole: Whole) -> str:
    a = whole("a")
    if a is None or a > 0:
        return "gamma(a) - gamma_inc_lower(a, z)"
    polar = "".join(f" + (-1)^{k}*{factorial(k)}/z^{k + 1}" for k in range(-a))
    return f"(-1)^{-a}/{factorial(-a)}*(-Ei(-z) - exp(-z)*(0{polar}))"


def _gauss_at_one(whole: Whole) -> str:
    m = whole("c - a - b")
    if m is None:
        return (
            "gamma(c)*gamma(c - a - b)/(gamma(c - a)*gamma(c - b))*_F([a, b], [a + b - c + 1], 1 - z) + "
            "gamma(c)*gamma(a + b - c)/(gamma(a)*gamma(b))*(1 - z)^(c - a - b)*_F([c - a, c - b], [c - a - b + 1], 1 - z)"
        )
    if m < 0:
        return f"(1 - z)^({m})*hypergeometric([c - a, c - b], [c], z)"
    regular = "".join(
        f" + rising_factorial(a, {k})*rising_factorial(b, {k})*{factorial(m - k - 1)}/{factorial(k)}*(z - 1)^{k}"
        for k in range(m)
    )
    series = f"(z - 1)^{m}/({factorial(m)}*gamma(a)*gamma(b))*_L([a + {m}, b + {m}], [{m + 1}], 1 - z)"
    return f"gamma(c)*((0{regular})/(gamma(a + {m})*gamma(b + {m})) - {series})"


def _polynomial(parameters: str, at_one: str, mirrored: str, large: str | None) -> Behaviour:
    far = dict.fromkeys(("oo", "-oo"), large) if large else {}
    return Behaviour(parameters, {"1": at_one, "-1": f"(-1)^n*{mirrored}", **far}, degree="n")


def _ultraspherical_far(a: str) -> str:
    return f"gamma(n + {a})/(gamma({a})*gamma(n + 1))*(2*z)^n*_F([-n/2, (1 - n)/2], [1 - n - {a}], 1/z^2)"


def _odd(name: str, **places: str) -> dict[str, Text]:
    return {"0": places["zero"], "oo": places["far"], "-oo": f"-{name}(-z)"}


def _if_dilogarithm(text: str) -> Text:
    return lambda whole: text if whole("s") == 2 else None


def _polylogarithm(whole: Whole) -> str | None:
    s = whole("s")
    return f"z*_F([{', '.join('1' * (s + 1))}], [{', '.join('2' * s)}], z)" if s and 0 < s < 20 else None


_SINE_PART, _COSINE_PART = "_F([1/2, 1, 1], [], -4/z^2)/z", "_F([1, 1, 3/2], [], -4/z^2)/z^2"
_FAR_EI = "exp(z)/z*_F([1, 1], [], 1/z)"
_FAR_HERMITE = "(2*z)^n*_F([-n/2, (1 - n)/2], [], -1/z^2)"
_FAR_LAGUERRE = "(-z)^n/gamma(n + 1)*_F([-n, -n - a], [], -1/z)"

BEHAVIOURS: dict[str, Behaviour] = {
    "bessel_J": Behaviour(
        "nu",
        {
            "0": "(z/2)^nu*_R([], [nu + 1], -z^2/4)",
            "oo": f"({_hankel('+')} + {_hankel('-')})/2",
            "-oo": "(-1)^nu*bessel_J(nu, -z)",
        },
        ("z",),
        "nu",
    ),
    "bessel_I": Behaviour(
        "nu",
        {
            "0": "(z/2)^nu*_R([], [nu + 1], z^2/4)",
            "oo": "exp(z)/(sqrt(2)*sqrt(pi)*sqrt(z))*_F([1/2 + nu, 1/2 - nu], [], 1/(2*z))",
            "-oo": "(-1)^nu*bessel_I(nu, -z)",
        },
        ("z",),
        "nu",
    ),
    "bessel_Y": Behaviour("nu", {"0": _second_kind(False), "oo": f"({_hankel('+')} - {_hankel('-')})/(2*I)"}, ("z",)),
    "bessel_K": Behaviour(
        "nu",
        {"0": _second_kind(True), "oo": "sqrt(pi)*exp(-z)/(sqrt(2)*sqrt(z))*_F([1/2 + nu, 1/2 - nu], [], -1/(2*z))"},
        ("z",),
    ),
    "struve_H": Behaviour(
        "nu",
        {
            "0": "(z/2)^(nu + 1)*_R([1], [3/2, nu + 3/2], -z^2/4)",
            "oo": "bessel_Y(nu, z) + (z/2)^(nu - 1)/(sqrt(pi)*gamma(nu + 1/2))*_F([1/2, 1/2 - nu, 1], [], -4/z^2)",
        },
        ("z",),
    ),
    "struve_L": Behaviour("nu", {"0": "(z/2)^(nu + 1)*_R([1], [3/2, nu + 3/2], z^2/4)"}, ("z",)),
    "airy_ai": _airy("1/6, 5/6", "-1/4", "(-1/4)", "+"),
    "airy_ai_prime": _airy("-1/6, 7/6", "1/4", "(-3/4)", "-"),
    "airy_bi": Behaviour("", {"oo": "exp(2/3*z^(3/2))/(sqrt(pi)*z^(1/4))*_F([1/6, 5/6], [], 3/(4*z^(3/2)))"}),
    "airy_bi_prime": Behaviour("", {"oo": "exp(2/3*z^(3/2))*z^(1/4)/sqrt(pi)*_F([-1/6, 7/6], [], 3/(4*z^(3/2)))"}),
    "erf": Behaviour(
        "",
        _odd(
            "erf", zero="2*z/sqrt(pi)*_F([1/2], [3/2], -z^2)", far="1 - exp(-z^2)/(sqrt(pi)*z)*_F([1/2, 1], [], -1/z^2)"
        ),
    ),
    "erfi": Behaviour(
        "", _odd("erfi", zero="2*z/sqrt(pi)*_F([1/2], [3/2], z^2)", far="exp(z^2)/(sqrt(pi)*z)*_F([1/2, 1], [], 1/z^2)")
    ),
    "fresnel_sin": Behaviour("", {}),
    "fresnel_cos": Behaviour("", {}),
    "Ei": Behaviour(
        "", {"0": "euler_gamma + log(z^2)/2 + z*_F([1, 1], [2, 2], z)", "oo": _FAR_EI, "-oo": _FAR_EI}, ("z^2",)
    ),
    "gamma_inc": Behaviour("a", {"0": _upper_gamma, "oo": "z^(a - 1)*exp(-z)*_F([1 - a, 1], [], -1/z)"}, ("z",)),
    "gamma_inc_lower": Behaviour("a", {"0": "z^a/a*_F([a], [a + 1], -z)", "oo": "gamma(a) - gamma_inc(a, z)"}, ("z",)),
    "sin_integral": Behaviour(
        "",
        _odd(
            "sin_integral",
            zero="z*_F([1/2], [3/2, 3/2], -z^2/4)",
            far=f"pi/2 - cos(z)*{_SINE_PART} - sin(z)*{_COSINE_PART}",
        ),
    ),
    "sinh_integral": Behaviour("", {"0": "z*_F([1/2], [3/2, 3/2], z^2/4)"}),
    "cos_integral": Behaviour(
        "",
        {
            "0": "euler_gamma + log(z) - z^2/4*_F([1, 1], [2, 2, 3/2], -z^2/4)",
            "oo": f"sin(z)*{_SINE_PART} - cos(z)*{_COSINE_PART}",
        },
        ("z",),
    ),
    "arctan": Behaviour("", _odd("arctan", zero="z*_F([1/2, 1], [3/2], -z^2)", far="pi/2 - arctan(1/z)"), ("1 + z^2",)),
    "arcsinh": Behaviour(
        "", _odd("arcsinh", zero="z*_F([1/2, 1/2], [3/2], -z^2)", far="log(z + sqrt(1 + z^2))"), ("1 + z^2",)
    ),
    "arcsin": Behaviour(
        "",
        {"0": "z*_F([1/2, 1/2], [3/2], z^2)", "1": "pi/2 - 2*arcsin(sqrt((1 - z)/2))", "-1": "-arcsin(-z)"},
        ("1 - z^2",),
    ),
    "arccosh": Behaviour("", {"1": "2*arcsinh(sqrt((z - 1)/2))", "oo": "log(z + sqrt(z^2 - 1))"}, ("z - 1",)),
    "polylog": Behaviour(
        "s",
        {
            "0": _polylogarithm,
            "1": _if_dilogarithm("pi^2/6 - log(z)*log(1 - z) - polylog(2, 1 - z)"),
            "-oo": _if_dilogarithm("-pi^2/6 - log(-z)^2/2 - polylog(2, 1/z)"),
        },
        ("1 - z",),
    ),
    "hypergeometric_U": Behaviour(
        "a b",
        {
            "0": lambda whole: (
                None
                if whole("b") is not None
                else "gamma(1 - b)/gamma(a - b + 1)*_F([a], [b], z) + gamma(b - 1)/gamma(a)*z^(1 - b)*_F([a - b + 1], [2 - b], z)"
            ),
            "oo": "z^(-a)*_F([a, a - b + 1], [], -1/z)",
        },
        ("z",),
    ),
    "0F1": Behaviour(
        "b",
        {
            "0": "_F([], [b], z)",
            "oo": "gamma(b)*z^((1 - b)/2)*bessel_I(b - 1, 2*sqrt(z))",
            "-oo": "gamma(b)*(-z)^((1 - b)/2)*bessel_J(b - 1, 2*sqrt(-z))",
        },
    ),
    "1F1": Behaviour(
        "a b",
        {
            "0": "_F([a], [b], z)",
            "oo": "gamma(b)/gamma(a)*exp(z)*z^(a - b)*_F([b - a, 1 - a], [], 1/z)",
            "-oo": "gamma(b)/gamma(b - a)*(-z)^(-a)*_F([a, a - b + 1], [], -1/z)",
        },
    ),
    "2F1": Behaviour(
        "a b c",
        {
            "0": "_F([a, b], [c], z)",
            "1": _gauss_at_one,
            "-oo": "(1 - z)^(-a)*hypergeometric([a, c - b], [c], z/(z - 1))",
        },
        ("1 - z",),
    ),
    "legendre_P": _polynomial("n", "_F([-n, n + 1], [1], (1 - z)/2)", "legendre_P(n, -z)", _ultraspherical_far("1/2")),
    "chebyshev_T": _polynomial("n", "_F([-n, n], [1/2], (1 - z)/2)", "chebyshev_T(n, -z)", None),
    "chebyshev_U": _polynomial(
        "n", "(n + 1)*_F([-n, n + 2], [3/2], (1 - z)/2)", "chebyshev_U(n, -z)", _ultraspherical_far("1")
    ),
    "gegenbauer": _polynomial(
        "n a",
        "gamma(n + 2*a)/(gamma(2*a)*gamma(n + 1))*_F([-n, n + 2*a], [a + 1/2], (1 - z)/2)",
        "gegenbauer(n, a, -z)",
        _ultraspherical_far("a"),
    ),
    "jacobi_P": _polynomial(
        "n a b",
        "gamma(n + a + 1)/gamma(n + 1)*_R([-n, n + a + b + 1], [a + 1], (1 - z)/2)",
        "jacobi_P(n, b, a, -z)",
        "gamma(2*n + a + b + 1)/(gamma(n + 1)*gamma(n + a + b + 1))*((z - 1)/2)^n"
        "*_F([-n, -n - a], [-2*n - a - b], 2/(1 - z))",
    ),
    "hermite": Behaviour("n", {"oo": _FAR_HERMITE, "-oo": _FAR_HERMITE}, degree="n"),
    "gen_laguerre": Behaviour(
        "n a",
        {"0": "gamma(n + a + 1)/gamma(n + 1)*_R([-n], [a + 1], z)", "oo": _FAR_LAGUERRE, "-oo": _FAR_LAGUERRE},
        degree="n",
    ),
}

# Functions that equal others on the part of the real line where those are analytic.
_SPELT_OUT = {
    ("arctanh", 1): "(log(1 + a) - log(1 - a))/2",
    ("arccoth", 1): "log((a + 1)/(a - 1))/2",
    ("arccot", 1): "arctan(1/a)",
    ("exp_integral_e", 2): "b^(a - 1)*gamma_inc(1 - a, b)",
    ("spherical_bessel_J", 2): "sqrt(pi)/sqrt(2*b)*bessel_J(a + 1/2, b)",
    ("spherical_bessel_Y", 2): "sqrt(pi)/sqrt(2*b)*bessel_Y(a + 1/2, b)",
    ("hankel1", 2): "bessel_J(a, b) + I*bessel_Y(a, b)",
    ("hankel2", 2): "bessel_J(a, b) - I*bessel_Y(a, b)",
    ("_ferrers_P", 3): "(-1/2)^b*gamma(a + b + 1)/gamma(a + 1)*jacobi_P(a - b, b, b, c)",
}


def spelt_out(formula: Formula) -> Formula | None:
    """A call through the functions that have a behaviour, unless it is one of them."""
    text = _SPELT_OUT.get((formula.head, len(formula.args)))
    return filled(text, **dict(zip("abc", formula.args))) if text else alias(formula)


class Call(NamedTuple):
    """A call of a function with its behaviour, and the ``values`` of its parameters and of ``z``."""

    behaviour: Behaviour
    values: dict[str, Formula]

    @property
    def argument(self) -> Formula:
        return self.values["z"]

    def formula(self, text: str) -> Formula:
        return filled(text, **self.values)

    def near(self, place: str, whole: Callable[[Formula], int | None]) -> Formula | None:
        text = self.behaviour.places.get(place)
        text = text(lambda own: whole(self.formula(own))) if callable(text) else text
        return None if text is None else self.formula(text)


def known_call(formula: Formula) -> Call | None:
    name, args = formula
    if name == "hypergeometric" and [arg.head == LIST for arg in args] == [True, True, False]:
        tops, bottoms = args[0].args, args[1].args
        name, args = f"{len(tops)}F{len(bottoms)}", (*tops, *bottoms, args[2])
        if name not in BEHAVIOURS and len(tops) <= len(bottoms) + 1:
            own = [f"p{i}" for i in range(len(args) - 1)]
            series = f"_F([{', '.join(own[: len(tops)])}], [{', '.join(own[len(tops) :])}], z)"
            behaviour = Behaviour(" ".join(own), {"0": series}, ("1 - z",) * (len(tops) > len(bottoms)))
            return Call(behaviour, dict(zip([*own, "z"], args)))
    names = [*BEHAVIOURS[name].parameters.split(), "z"] if name in BEHAVIOURS else []
    return Call(BEHAVIOURS[name], dict(zip(names, args))) if names and len(names) == len(args) else None
