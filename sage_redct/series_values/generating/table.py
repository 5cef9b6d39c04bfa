"""
Generating functions of the classical polynomials and numbers and of Bessel functions, as in chapters 10, 18 and 24 to 26 of the DLMF.

Each holds on the whole disc of convergence. ``_bessel_clifford(a, y)`` is the sum of ``y^j/(j!*gamma(a + j + 1))``.
"""

from __future__ import annotations

from typing import NamedTuple


class Generating(NamedTuple):
    """
    The sum of ``weight*functions*z^n`` over natural ``n``.

    With a ``mirror`` it is the sum over all integers, and the term at ``-n`` is that at ``n`` with ``mirror/z`` for ``z``.
    With ``at``, it holds only for that ``z``. A ``radius`` of convergence is given where the terms have no recurrence.
    With ``counts``, the functions only have values for natural ``a``.
    """

    functions: str
    weight: str
    value: str
    mirror: int = 0
    at: str = ""
    radius: str = ""
    counts: bool = False


_ROOT = "sqrt(1 - 2*x*z + z^2)"
_HILLE_HARDY = "gamma(a + 1)*exp(-(x + y)*z/(1 - z))*_bessel_clifford(a, x*y*z/(1 - z)^2)/(1 - z)^(a + 1)"

GENERATING = [
    Generating("legendre_P(n, x)", "1", f"1/{_ROOT}"),
    Generating("legendre_P(n, x)", "1/factorial(n)", "exp(x*z)*_bessel_clifford(0, z^2*(x^2 - 1)/4)"),
    Generating("legendre_P(n, x)", "1/(n + 1)", f"(log(1 + z + {_ROOT}) - log(1 - z + {_ROOT}))/z"),
    Generating("legendre_P(n + 1, x)", "1/(n + 1)", f"-log((1 - x*z + {_ROOT})/2)/z"),
    Generating(
        "legendre_P(n, x)", "1/factorial(n)^2", "_bessel_clifford(0, z*(x - 1)/2)*_bessel_clifford(0, z*(x + 1)/2)"
    ),
    Generating("gegenbauer(n, a, x)", "1", "(1 - 2*x*z + z^2)^(-a)"),
    Generating(
        "gegenbauer(n, a, x)",
        "1/rising_factorial(2*a, n)",
        "gamma(a + 1/2)*exp(x*z)*_bessel_clifford(a - 1/2, z^2*(x^2 - 1)/4)",
    ),
    Generating(
        "gegenbauer(n, a, x)",
        "rising_factorial(a + 1/2, n)/rising_factorial(2*a, n)",
        f"((1 - x*z + {_ROOT})/2)^(1/2 - a)/{_ROOT}",
    ),
    Generating("jacobi_P(n, a, b, x)", "1", f"2^(a + b)*(1 - z + {_ROOT})^(-a)*(1 + z + {_ROOT})^(-b)/{_ROOT}"),
    Generating(
        "jacobi_P(n, a, b, x)",
        "1/(rising_factorial(a + 1, n)*rising_factorial(b + 1, n))",
        "gamma(a + 1)*gamma(b + 1)*_bessel_clifford(a, z*(x - 1)/2)*_bessel_clifford(b, z*(x + 1)/2)",
    ),
    Generating("gen_laguerre(n, a, x)", "1", "exp(x*z/(z - 1))*(1 - z)^(-a - 1)"),
    Generating(
        "gen_laguerre(n, a, x)", "1/rising_factorial(a + 1, n)", "gamma(a + 1)*exp(z)*_bessel_clifford(a, -x*z)"
    ),
    Generating("gen_laguerre(n, a - n, x)", "1", "(1 + z)^a*exp(-x*z)"),
    Generating("gen_laguerre(n, a, x), gen_laguerre(n, a, y)", "factorial(n)/rising_factorial(a + 1, n)", _HILLE_HARDY),
    Generating("hermite(n, x)", "1/factorial(n)", "exp(2*x*z - z^2)"),
    Generating("hermite(2*n, x)", "1/factorial(n)", "exp(4*x^2*z/(1 + 4*z))/sqrt(1 + 4*z)"),
    Generating("hermite(2*n + 1, x)", "1/factorial(n)", "2*x*exp(4*x^2*z/(1 + 4*z))*(1 + 4*z)^(-3/2)"),
    Generating(
        "hermite(n, x), hermite(n, y)",
        "1/factorial(n)",
        "exp(4*z*(x*y - (x^2 + y^2)*z)/(1 - 4*z^2))/sqrt(1 - 4*z^2)",
    ),
    Generating("bessel_J(n, x)", "1", "exp(x*(z - 1/z)/2)", mirror=-1),
    Generating("bessel_I(n, x)", "1", "exp(x*(z + 1/z)/2)", mirror=1),
    Generating("bessel_J(n, x), bessel_J(n, y)", "1", "_bessel_clifford(0, (x*y*(z + 1/z) - x^2 - y^2)/4)", mirror=1),
    Generating("bessel_I(n, x), bessel_I(n, y)", "1", "_bessel_clifford(0, (x*y*(z + 1/z) + x^2 + y^2)/4)", mirror=1),
    Generating("bessel_J(a + n, x)", "1/factorial(n)", "(x/2)^a*_bessel_clifford(a, x*z/2 - x^2/4)"),
    Generating("bessel_I(a + n, x)", "1/factorial(n)", "(x/2)^a*_bessel_clifford(a, x*z/2 + x^2/4)"),
    Generating("bessel_J(a + 2*n, x)", "(a + 2*n)*gamma(a + n)/factorial(n)", "(x/2)^a", at="1"),
    Generating("bessel_J(2*n + 1, x)", "1/(2*n + 1)", "pi*struve_H(0, x)/4", at="1"),
    Generating("spherical_bessel_J(n, x), legendre_P(n, y)", "2*n + 1", "exp(I*x*y)", at="I"),
    Generating("spherical_bessel_J(n, x), spherical_bessel_J(n, x)", "2*n + 1", "1", at="1"),
    Generating("spherical_bessel_J(n, x), spherical_bessel_J(n, x)", "2*n + 1", "sin(2*x)/(2*x)", at="-1"),
    Generating("spherical_bessel_J(n, x), spherical_bessel_J(n, x)", "1", "sin_integral(2*x)/(2*x)", at="1"),
    Generating("bernoulli(n)", "1/factorial(n)", "z/(exp(z) - 1)", radius="2*pi"),
    Generating("bernoulli_polynomial(x, n)", "1/factorial(n)", "z*exp(x*z)/(exp(z) - 1)", radius="2*pi"),
    Generating("euler_number(n)", "1/factorial(n)", "1/cosh(z)", radius="pi/2"),
    Generating("bell_number(n)", "1/factorial(n)", "exp(exp(z) - 1)", radius="oo"),
    Generating("subfactorial(n)", "1/factorial(n)", "exp(-z)/(1 - z)", radius="1"),
    Generating("stirling_number1(n, a)", "1/factorial(n)", "(-log(1 - z))^a/factorial(a)", radius="1", counts=True),
    Generating("stirling_number2(n, a)", "1/factorial(n)", "(exp(z) - 1)^a/factorial(a)", radius="oo", counts=True),
    Generating("hurwitz_zeta(n + 2, a)", "1", "(psi(0, a) - psi(0, a - z))/z", radius="a"),
    Generating(
        "hurwitz_zeta(n + 2, a)", "1/(n + 2)", "(log_gamma(a - z) - log_gamma(a) + z*psi(0, a))/z^2", radius="a"
    ),
]
