"""
The special functions, one entry each. The relations are those of the DLMF, chapters 5 to 18.

``ALIASES`` has the functions that are written through others. The exponential, powers and
gamma are not here: they are atoms of their own.
"""

from __future__ import annotations

from fractions import Fraction
from math import comb

from flint import fmpq_poly

from .hypergeometric_series import hypergeometric
from .rules import Anchor, Growth, SpecialFunction

__all__ = ["ALIASES", "BUILT_IN", "COMPONENTS", "FUNCTIONS", "hypergeometric"]

_GEOMETRIC, _SMALL, _LARGE = Growth(0, 0), Growth(-1, 1, -1), Growth(1, 1)
_SLOW = Growth(0, ratio=1)
_POLYNOMIAL = [Anchor({"n": "0"}, ["1", "0"])]


def _cylinder(name: str, sign: str, raising: str, growth: Growth, half: str = "", slope: str = "") -> SpecialFunction:
    """``half`` is the function of order 1/2 over ``sqrt(2/(pi*x))``, and ``slope`` the derivative of ``half``."""
    scale = "sqrt(2)/(sqrt(pi)*sqrt(x))"
    anchors = [Anchor({"nu": "1/2"}, [f"{scale}*{half}", f"{scale}*({slope} - {half}/(2*x))"])] if half else []
    equation = f"x^2*Dx^2 + x*Dx {sign} x^2 - nu^2"
    return SpecialFunction(name, ["nu", "x"], [equation, raising], anchors=anchors, growth={"nu": growth})


def _spherical(name: str, growth: Growth, wave: str, slope: str, finite: str = "") -> SpecialFunction:
    relations = ["x^2*Dx^2 + 2*x*Dx + x^2 - n*(n + 1)", "x*Sn + x*Dx - n"]
    anchor = Anchor({"n": "0"}, [f"{wave}/x", f"{slope}/x - {wave}/x^2"])
    return SpecialFunction(name, ["n", "x"], relations, anchors=[anchor], growth={"n": growth}, finite_at_zero=finite)


def _struve(name: str, sign: str, raising: str) -> SpecialFunction:
    return SpecialFunction(
        name,
        ["nu", "x"],
        [f"x^2*Dx^2 + x*Dx {sign} x^2 - nu^2 = x*(2*nu + 1)*g", raising],
        source="(x/2)^nu/(sqrt(pi)*gamma(nu + 3/2))",
        source_equation="x*Dx - nu",
        growth={"nu": Growth(-1, 1)},
    )


def _airy(name: str) -> list[SpecialFunction]:
    return [
        SpecialFunction(name, ["x"], ["Dx^2 - x"], basis=[f"{name}(x)", f"{name}_prime(x)"]),
        SpecialFunction(
            name,
            ["n", "x"],
            ["Sn^3 - x*Sn - (n + 1)", "Dx - Sn"],
            anchors=[Anchor({"n": "0"}, [f"{name}(x)", f"{name}_prime(x)", f"x*{name}(x)"])],
            domain=["n"],
            growth={"n": Growth(Fraction(1, 3))},
        ),
    ]


def _ferrers(kind: str, anchors: list[Anchor], domain: list[str]) -> SpecialFunction:
    """An associated Legendre function over ``(1 - x^2)^(m/2)``, which has rational relations."""
    return SpecialFunction(
        f"_ferrers_{kind}",
        ["n", "m", "x"],
        [
            "(1 - x^2)*Dx^2 - 2*(m + 1)*x*Dx + (n - m)*(n + m + 1)",
            "(n - m + 1)*Sn + (1 - x^2)*Dx - (n + m + 1)*x",
            "Sm + Dx",
        ],
        basis=[
            f"gen_legendre_{kind}(n, m, x)/(1 - x^2)^(m/2)",
            f"-gen_legendre_{kind}(n, m + 1, x)/(1 - x^2)^((m + 1)/2)",
        ],
        anchors=anchors,
        domain=domain,
        refused_outside=kind == "Q",
        growth={"n": _GEOMETRIC},
    )


def _primitive(name: str, derivative: str, root: str = "") -> SpecialFunction:
    anchors = [Anchor({"x": root}, ["0"])] if root else []
    return SpecialFunction(name, ["x"], ["Dx = g"], source=derivative, anchors=anchors)


def _bernoulli_quotient(s: int, argument: str) -> str:
    """The Bernoulli polynomial of degree ``1 - s``, over that degree: its differences are the powers ``-s``."""
    coefficients = (fmpq_poly.bernoulli_poly(1 - s) / (1 - s)).coeffs()
    return "({})".format(
        " + ".join(f"({c})*({argument})^{j}" if j else f"({c})" for j, c in enumerate(coefficients) if c)
    )


def _rational_polylog(s: int) -> str:
    """The sum of ``j^(-s)*x^j`` over positive ``j``, whose numerator has the Eulerian numbers."""
    numbers = (sum((-1) ** i * comb(1 - s, i) * (j - i) ** -s for i in range(j)) for j in range(1, max(-s, 1) + 1))
    return "({})/(1 - x)^{}".format(" + ".join(f"{c}*x^{j + 1}" for j, c in enumerate(numbers)), 1 - s)


_RAISE_CYLINDER = "x*Snu + x*Dx - nu"
_LEGENDRE = ["(1 - x^2)*Dx^2 - 2*x*Dx + n*(n + 1)", "(n + 1)*Sn + (1 - x^2)*Dx - (n + 1)*x"]
_LEGENDRE_Q0 = ["(log(1 + x) - log(1 - x))/2", "1/(1 - x^2)"]
_CHEBYSHEV = "Sn^2 - 2*x*Sn + 1"

_ENTRIES = [
    _cylinder("bessel_J", "+", _RAISE_CYLINDER, _SMALL, "sin(x)", "cos(x)"),
    _cylinder("bessel_Y", "+", _RAISE_CYLINDER, _LARGE, "(-cos(x))", "sin(x)"),
    _cylinder("hankel1", "+", _RAISE_CYLINDER, _LARGE),
    _cylinder("hankel2", "+", _RAISE_CYLINDER, _LARGE),
    _cylinder("bessel_I", "-", "x*Snu - x*Dx + nu", _SMALL, "sinh(x)", "cosh(x)"),
    _cylinder("bessel_K", "-", _RAISE_CYLINDER, _LARGE, "(pi/2*exp(-x))", "-pi/2*exp(-x)"),
    _spherical("spherical_bessel_J", Growth(-1, 1), "sin(x)", "cos(x)", "n"),
    _spherical("spherical_bessel_Y", _LARGE, "(-cos(x))", "sin(x)"),
    _spherical("spherical_hankel1", _LARGE, "(-I*exp(I*x))", "exp(I*x)"),
    _spherical("spherical_hankel2", _LARGE, "(I*exp(-I*x))", "exp(-I*x)"),
    _struve("struve_H", "+", "x*Snu + x*Dx - nu = x*g"),
    _struve("struve_L", "-", "x*Snu - x*Dx + nu = -x*g"),
    *_airy("airy_ai"),
    *_airy("airy_bi"),
    SpecialFunction(
        "legendre_P",
        ["n", "x"],
        _LEGENDRE,
        anchors=_POLYNOMIAL,
        domain=["n"],
        reflected=["-n - 1", "x"],
        growth={"n": _GEOMETRIC},
    ),
    SpecialFunction(
        "legendre_Q",
        ["n", "x"],
        _LEGENDRE,
        anchors=[Anchor({"n": "0"}, _LEGENDRE_Q0)],
        domain=["n"],
        undefined_outside=True,
        refused_outside=True,
        pole_order="1",
        growth={"n": _GEOMETRIC},
    ),
    # At integers with m < -n Sage gives 0, which does not satisfy the relations.
    _ferrers("P", [Anchor({"n": "m"}, ["(-1/2)^m*factorial(2*m)/factorial(m)", "0"], natural=["m"])], ["n", "n + m"]),
    _ferrers("Q", [Anchor({"n": "0", "m": "0"}, _LEGENDRE_Q0)], ["n + m"]),
    SpecialFunction(
        "chebyshev_T",
        ["n", "x"],
        [_CHEBYSHEV, "(1 - x^2)*Dx + n*Sn - n*x"],
        anchors=[Anchor({"n": "0"}, ["1", "x"])],
        growth={"n": _GEOMETRIC},
    ),
    SpecialFunction(
        "chebyshev_U",
        ["n", "x"],
        [_CHEBYSHEV, "(1 - x^2)*Dx + (n + 1)*Sn - (n + 2)*x"],
        anchors=[Anchor({"n": "0"}, ["1", "2*x"])],
        growth={"n": _GEOMETRIC},
    ),
    SpecialFunction(
        "gegenbauer",
        ["n", "a", "x"],
        [
            "(1 - x^2)*Dx^2 - (2*a + 1)*x*Dx + n*(n + 2*a)",
            "(n + 1)*Sn + (1 - x^2)*Dx - (n + 2*a)*x",
            "2*a*Sa - x*Dx - (n + 2*a)",
        ],
        anchors=[*_POLYNOMIAL, Anchor({"x": "1"}, ["binomial(n + 2*a - 1, n)", "2*a*binomial(n + 2*a, n - 1)"])],
        domain=["n"],
        undefined_outside=True,
        growth={"n": _GEOMETRIC, "a": _GEOMETRIC},
    ),
    SpecialFunction(
        "jacobi_P",
        ["n", "a", "b", "x"],
        [
            "(1 - x^2)*Dx^2 + (b - a - (a + b + 2)*x)*Dx + n*(n + a + b + 1)",
            "2*(n + 1)*(n + a + b + 1)*Sn + (2*n + a + b + 2)*(1 - x^2)*Dx - (n + a + b + 1)*((2*n + a + b + 2)*x + a - b)",
            "(n + a + b + 1)*(Sa - 1) - (1 + x)*Dx",
            "(n + a + b + 1)*(Sb - 1) + (1 - x)*Dx",
        ],
        anchors=[*_POLYNOMIAL, Anchor({"x": "1"}, ["binomial(n + a, n)", "(n + a + b + 1)/2*binomial(n + a, n - 1)"])],
        domain=["n"],
        undefined_outside=True,
        growth=dict.fromkeys("nab", _GEOMETRIC),
    ),
    SpecialFunction(
        "hermite",
        ["n", "x"],
        ["Dx^2 - 2*x*Dx + 2*n", "Sn + Dx - 2*x"],
        anchors=_POLYNOMIAL,
        domain=["n"],
        undefined_outside=True,
        growth={"n": Growth(Fraction(1, 2))},
    ),
    SpecialFunction(
        "gen_laguerre",
        ["n", "a", "x"],
        ["x*Dx^2 + (a + 1 - x)*Dx + n", "(n + 1)*Sn - x*Dx - (n + a + 1 - x)", "Sa + Dx - 1"],
        anchors=[*_POLYNOMIAL, Anchor({"x": "0"}, ["binomial(n + a, n)", "-binomial(n + a, n - 1)"])],
        domain=["n"],
        growth=dict.fromkeys("na", _GEOMETRIC),
    ),
    SpecialFunction(
        "hypergeometric_U",
        ["a", "b", "x"],
        ["x*Dx^2 + (b - x)*Dx - a", "a*(a - b + 1)*Sa - x*Dx - a", "Sb + Dx - 1"],
        basis=["hypergeometric_U(a, b, x)", "-a*hypergeometric_U(a + 1, b + 1, x)"],
        anchors=[Anchor({"a": "0"}, ["1", "0"])],
        growth={"a": Growth(-1, 1), "b": Growth(1, 0)},
    ),
    SpecialFunction(
        "gamma_inc",
        ["a", "x"],
        ["x*Dx = -g", "Sa - a = g"],
        source="x^a*exp(-x)",
        anchors=[Anchor({"a": "1"}, ["exp(-x)"])],
        growth={"a": Growth(1, 0)},
    ),
    SpecialFunction(
        "gamma_inc_lower",
        ["a", "x"],
        ["x*Dx = g", "Sa - a = -g"],
        source="x^a*exp(-x)",
        anchors=[Anchor({"a": "1"}, ["1 - exp(-x)"])],
        domain=["a - 1"],
        undefined_outside=True,
        refused_outside=True,
        pole_order="1",
        growth={"a": _GEOMETRIC},
    ),
    SpecialFunction(
        "exp_integral_e",
        ["p", "x"],
        ["x*Dx - (p - 1) = -g", "p*Sp + x = g"],
        source="exp(-x)",
        anchors=[Anchor({"p": "0"}, ["exp(-x)/x"])],
        finite_at_zero="p - 2",
        growth={"p": Growth(0, 1)},
    ),
    _primitive("Ei", "exp(x)/x"),
    _primitive("sin_integral", "sin(x)/x", "0"),
    _primitive("cos_integral", "cos(x)/x"),
    _primitive("sinh_integral", "sinh(x)/x", "0"),
    _primitive("cosh_integral", "cosh(x)/x"),
    _primitive("erf", "2*exp(-x^2)/sqrt(pi)", "0"),
    _primitive("erfi", "2*exp(x^2)/sqrt(pi)", "0"),
    _primitive("fresnel_sin", "sin(pi*x^2/2)", "0"),
    _primitive("fresnel_cos", "cos(pi*x^2/2)", "0"),
    _primitive("log", "1/x", "1"),
    _primitive("arctan", "1/(1 + x^2)", "0"),
    _primitive("arccot", "-1/(1 + x^2)"),
    _primitive("arctanh", "1/(1 - x^2)", "0"),
    _primitive("arccoth", "1/(1 - x^2)"),
    _primitive("arcsin", "1/sqrt(1 - x^2)", "0"),
    _primitive("arcsinh", "1/sqrt(1 + x^2)", "0"),
    _primitive("arccosh", "1/(sqrt(x - 1)*sqrt(x + 1))", "1"),
    SpecialFunction(
        "polylog",
        ["s", "x"],
        ["x*Dx = g"],
        source="polylog(s - 1, x)",
        anchors=[Anchor({"s": "1"}, ["-log(1 - x)"])],
        fixed="s",
        elementary=_rational_polylog,
    ),
    SpecialFunction(
        "psi",
        ["x"],
        ["x*Sx - x = g"],
        source="1",
        anchors=[Anchor({"x": "1"}, ["-euler_gamma"])],
        domain=["x - 1"],
        undefined_outside=True,
        refused_outside=True,
        pole_order="1",
        growth={"x": _SLOW},
    ),
    SpecialFunction(
        "psi",
        ["m", "x"],
        ["Sx - 1 = g"],
        source="(-1)^m*factorial(m)/x^(m + 1)",
        anchors=[Anchor({"m": "0"}, ["psi(x)"])],
        domain=["x - 1", "m"],
        undefined_outside=True,
        refused_outside=True,
        pole_order="m + 1",
        growth={"x": Growth(0, ratio=1, power="-m")},
        fixed="m",
    ),
    SpecialFunction(
        "hurwitz_zeta",
        ["s", "x"],
        ["Sx - 1 = -g"],
        source="x^(-s)",
        domain=["x - 1", "s - 2"],
        refused_outside=True,
        pole_order="s",
        growth={"x": Growth(0, ratio=1, power="1 - s")},
        fixed="s",
        elementary=lambda s: "-" + _bernoulli_quotient(s, "x"),
    ),
    SpecialFunction(
        "harmonic_number",
        ["n", "s"],
        ["Sn - 1 = g"],
        source="(n + 1)^(-s)",
        anchors=[Anchor({"n": "0"}, ["0"])],
        domain=["n"],
        undefined_outside=True,
        growth={"n": _SLOW},
        fixed="s",
        elementary=lambda s: f"{_bernoulli_quotient(s, 'n + 1')} - {_bernoulli_quotient(s, '1')}",
    ),
    SpecialFunction(
        "fibonacci",
        ["n"],
        ["Sn^2 - Sn - 1"],
        anchors=[Anchor({"n": "0"}, ["0", "1"])],
        growth={"n": Growth(0, 0)},
    ),
]

# The entries by name and number of arguments. Users add theirs to ``FUNCTIONS``.
BUILT_IN = {(entry.name, len(entry.parameters)): entry for entry in _ENTRIES}
FUNCTIONS: dict[tuple[str, int], SpecialFunction] = dict(BUILT_IN)

# A function that is a later element of the basis of another.
COMPONENTS = {("airy_ai_prime", 1): ("airy_ai", 1), ("airy_bi_prime", 1): ("airy_bi", 1)}

ALIASES = {
    "pi()": "gamma(1/2)^2",
    "golden_ratio()": "(1 + sqrt(5))/2",
    "factorial(n)": "gamma(n + 1)",
    "falling_factorial(x, n)": "rising_factorial(x - n + 1, n)",
    "beta(p, q)": "gamma(p)*gamma(q)/gamma(p + q)",
    "gamma(a, x)": "gamma_inc(a, x)",
    "ceil(x)": "-floor(-x)",
    "sin(x)": "I*(exp(-I*x) - exp(I*x))/2",
    "cos(x)": "(exp(I*x) + exp(-I*x))/2",
    "sinh(x)": "(exp(x) - exp(-x))/2",
    "cosh(x)": "(exp(x) + exp(-x))/2",
    "tan(x)": "sin(x)/cos(x)",
    "cot(x)": "cos(x)/sin(x)",
    "sec(x)": "1/cos(x)",
    "csc(x)": "1/sin(x)",
    "tanh(x)": "sinh(x)/cosh(x)",
    "coth(x)": "cosh(x)/sinh(x)",
    "sech(x)": "1/cosh(x)",
    "csch(x)": "1/sinh(x)",
    "arccos(x)": "pi/2 - arcsin(x)",
    "arcsec(x)": "arccos(1/x)",
    "arccsc(x)": "arcsin(1/x)",
    "arcsech(x)": "arccosh(1/x)",
    "arccsch(x)": "arcsinh(1/x)",
    **{f"a{name}{h}(x)": f"arc{name}{h}(x)" for name in ("sin", "cos", "tan", "cot", "sec", "csc") for h in ("", "h")},
    "ln(x)": "log(x)",
    "log(x, b)": "log(x)/log(b)",
    "Si(x)": "sin_integral(x)",
    "Ci(x)": "cos_integral(x)",
    "Shi(x)": "sinh_integral(x)",
    "Chi(x)": "cosh_integral(x)",
    "exp_integral_ei(x)": "Ei(x)",
    "elliptic_kc(m)": "pi/2*hypergeometric([1/2, 1/2], [1], m)",
    "elliptic_ec(m)": "pi/2*hypergeometric([-1/2, 1/2], [1], m)",
    "dilog(x)": "polylog(2, x)",
    "erfc(x)": "1 - erf(x)",
    "exp_integral_e1(x)": "exp_integral_e(1, x)",
    "laguerre(n, x)": "gen_laguerre(n, 0, x)",
    "ultraspherical(n, a, x)": "gegenbauer(n, a, x)",
    "gen_legendre_P(n, m, x)": "(1 - x^2)^(m/2)*_ferrers_P(n, m, x)",
    "gen_legendre_Q(n, m, x)": "(1 - x^2)^(m/2)*_ferrers_Q(n, m, x)",
    "hypergeometric_M(a, b, x)": "hypergeometric([a], [b], x)",
    # Sage itself rewrites these three so, when the degree is a symbol.
    "krawtchouk(j, x, n, p)": "(-1)^j*binomial(n, j)*p^j*hypergeometric([-j, -x], [-n], 1/p)",
    "meixner(n, x, b, c)": "rising_factorial(b, n)*hypergeometric([-n, -x], [b], 1 - 1/c)",
    "hahn(k, x, a, b, n)": "hypergeometric([-k, k + a + b + 1, -x], [a + 1, -n], 1)",
    "harmonic_number(n)": "harmonic_number(n, 1)",
    "lucas_number(n)": "2*fibonacci(n + 1) - fibonacci(n)",
    # Sage's values at negative integers, -1/2 and then zeros, are those of this quotient.
    "catalan_number(n)": "4^n*gamma(n + 1/2)/(gamma(1/2)*gamma(n + 2))",
}
