"""
The classical families of hypergeometric series, as in chapters 6 to 16 and 19 of the DLMF.

The value of a function holds on the whole disc of convergence, for each ``w`` that gives the argument.
"""

from __future__ import annotations

from typing import NamedTuple


class Family(NamedTuple):
    """
    The series with these parameters at ``argument``, each term times ``weight``.

    The argument is a number, or a number times a power of ``w``. The free parameters ``a`` to ``d`` each stand alone once.
    A family ``for_positive`` w would read badly at a negative or imaginary one.
    """

    upper: str
    lower: str
    argument: str
    value: str
    weight: str = "1"
    for_positive: bool = False


def _twins(upper: str, lower: str, argument: str, value: str, *names: tuple[str, str]) -> list[Family]:
    """A function at ``-argument``, and the modified one at ``argument``."""
    return [
        Family(upper, lower, sign + argument, value.format(*(pair[i] for pair in names)), for_positive=True)
        for i, sign in enumerate(("-", ""))
    ]


_BESSEL = ("bessel_J", "bessel_I")
_MEAN = "(1 + _power(1 - w, 1/2))/2"
_QUARTER_PERIOD = "2/pi*elliptic_kc((1 - _power(1 - w, 1/2))/2)"

FUNCTIONS = [
    Family("", "", "w", "exp(w)"),
    Family("a", "", "w", "_power(1 - w, -a)"),
    Family("", "1/2", "w^2/4", "cosh(w)"),
    *_twins("", "a", "w^2/4", "gamma(a)*(w/2)^(1 - a)*{}(a - 1, w)", _BESSEL),
    *_twins("1/2", "3/2", "w^2", "sqrt(pi)*{}(w)/(2*w)", ("erf", "erfi")),
    *_twins("1", "3/2", "w^2", "sqrt(pi)*exp({}w^2)*{}(w)/(2*w)", ("-", ""), ("erfi", "erf")),
    Family("1, 1", "2, 2", "-w", "_ein(w)/w"),
    Family("1", "a", "w", "1 + w^(1 - a)*exp(w)*gamma_inc_lower(a, w)", for_positive=True),
    Family("a", "a + 1", "-w", "a*w^(-a)*gamma_inc_lower(a, w)", for_positive=True),
    *_twins("a", "2*a", "w", "gamma(a + 1/2)*exp({}w/2)*(w/4)^(1/2 - a)*bessel_I(a - 1/2, w/2)", ("-", "")),
    *_twins("1/2", "3/2, 3/2", "w^2/4", "{}_integral(w)/w", ("sin", "sinh")),
    *_twins(
        "1, 1", "2, 2, 3/2", "w^2/4", "{}4*({}_integral(w) - euler_gamma - log(w))/w^2", ("-", ""), ("cos", "cosh")
    ),
    *_twins("1", "3/2, a", "w^2/4", "gamma(3/2)*gamma(a)*(w/2)^(1/2 - a)*{}(a - 3/2, w)", ("struve_H", "struve_L")),
    *_twins("a - 1/2", "a, 2*a - 1", "w^2", "(gamma(a)*(w/2)^(1 - a)*{}(a - 1, w))^2", _BESSEL),
    *_twins(
        "(a + b - 1)/2, (a + b)/2",
        "a, b, a + b - 1",
        "w^2",
        "gamma(a)*gamma(b)*(w/2)^(2 - a - b)*{0}(a - 1, w)*{0}(b - 1, w)",
        _BESSEL,
    ),
    Family("1/2, 1/2", "3/2", "w^2", "_arcsin(w)/w"),
    Family("1, 1", "3/2", "w^2", "_arcsin(w)*_power(1 - w^2, -1/2)/w"),
    Family("1, 1, 1", "3/2, 2", "w^2", "_arcsin(w)^2/w^2"),
    Family("1, 1, 3/2", "2, 2", "w", "-4*_log((1 + _power(1 - w, 1/2))/2)/w"),
    Family(
        "1, 1, 1, 3/2",
        "2, 2, 2",
        "w",
        "2*(2*polylog(2, (1 - _power(1 - w, 1/2))/2) - _log((1 + _power(1 - w, 1/2))/2)^2)/w",
    ),
    Family("a, a + 1/2", "1/2", "w^2", "(_power(1 + w, -2*a) + _power(1 - w, -2*a))/2"),
    Family("a, a + 1/2", "2*a", "w", f"({_MEAN})^(1 - 2*a)*_power(1 - w, -1/2)"),
    Family("a, a + 1/2", "2*a + 1", "w", f"({_MEAN})^(-2*a)"),
    Family("a, 1 - a", "1/2", "w^2", "cos((2*a - 1)*_arcsin(w))*_power(1 - w^2, -1/2)"),
    Family("a, -a", "1/2", "w^2", "cos(2*a*_arcsin(w))"),
    Family("1/2, 1/2", "1", "w", "2/pi*elliptic_kc(w)"),
    Family("1/4, 1/4", "1", "w", _QUARTER_PERIOD),
    Family("1/4, 3/4", "1", "w^2", "2/pi*_power(1 + w, -1/2)*elliptic_kc(2*w/(1 + w))", for_positive=True),
    Family("1/2, 1/2, 1/2", "1, 1", "w", f"({_QUARTER_PERIOD})^2"),
]

_WELL_POISED = "gamma(1 + a - b)*gamma(1 + a - c)/(gamma(1 + a)*gamma(1 + a - b - c))"

POINTS = [
    # Gauss
    Family("a, b", "c", "1", "gamma(c)*gamma(c - a - b)/(gamma(c - a)*gamma(c - b))"),
    # Its derivatives in a parameter
    Family("1, 1, a", "2, b", "1", "(b - 1)/(a - 1)*(psi(b - 1) - psi(b - a))"),
    Family("a, b, b", "b + 1, b + 1", "1", "b^2*beta(b, 1 - a)*(psi(1 + b - a) - psi(b))"),
    # Kummer
    Family("a, b", "1 + a - b", "-1", "gamma(1 + a - b)*gamma(1 + a/2)/(gamma(1 + a)*gamma(1 + a/2 - b))"),
    # Gauss's second theorem, and Bailey's
    Family("a, b", "(a + b + 1)/2", "1/2", "sqrt(pi)*gamma((a + b + 1)/2)/(gamma((a + 1)/2)*gamma((b + 1)/2))"),
    Family("a, 1 - a", "b", "1/2", "2^(1 - b)*sqrt(pi)*gamma(b)/(gamma((a + b)/2)*gamma((b - a + 1)/2))"),
    # Dixon
    Family(
        "a, b, c",
        "1 + a - b, 1 + a - c",
        "1",
        f"{_WELL_POISED}*gamma(1 + a/2)*gamma(1 + a/2 - b - c)/(gamma(1 + a/2 - b)*gamma(1 + a/2 - c))",
    ),
    # Watson
    Family(
        "a, b, c",
        "(a + b + 1)/2, 2*c",
        "1",
        "sqrt(pi)*gamma(c + 1/2)*gamma((a + b + 1)/2)*gamma(c + (1 - a - b)/2)"
        "/(gamma((a + 1)/2)*gamma((b + 1)/2)*gamma(c + (1 - a)/2)*gamma(c + (1 - b)/2))",
    ),
    # Whipple
    Family(
        "a, 1 - a, c",
        "d, 2*c - d + 1",
        "1",
        "pi*2^(1 - 2*c)*gamma(d)*gamma(2*c - d + 1)"
        "/(gamma(c + (a - d + 1)/2)*gamma(c + 1 - (a + d)/2)*gamma((a + d)/2)*gamma((d - a + 1)/2))",
    ),
    # Markov's transformation of Hurwitz's zeta function
    Family(
        "1, 1, 1, 1, 1, 1",
        "3/2, a, a, a, a",
        "-1/4",
        "4*(a - 1)^4*hurwitz_zeta(3, a - 1)",
        weight="5*(k + 1)^2 + 6*(a - 2)*(k + 1) + 2*(a - 2)^2",
    ),
    # The very well-poised series, and Dougall's
    Family("a, b, c", "1 + a - b, 1 + a - c", "-1", _WELL_POISED, weight="(a + 2*k)/a"),
    Family(
        "a, b, c, d",
        "1 + a - b, 1 + a - c, 1 + a - d",
        "1",
        f"{_WELL_POISED}*gamma(1 + a - d)*gamma(1 + a - b - c - d)/(gamma(1 + a - b - d)*gamma(1 + a - c - d))",
        weight="(a + 2*k)/a",
    ),
]
