"""Telescopers and certificates of integrands."""

import pytest
from sage.symbolic.ring import SR

from sage_redct import (
    LimitError,
    NoTelescoperError,
    UnsupportedError,
    annihilator,
    creative_telescoping,
    cyclic_form,
    shiftless_decomposition,
)

CASES = [
    ("x^n*exp(-x)*log(x)", ["Sn"], ["Sn^2 + (-2*n - 3)*Sn + n^2 + 2*n + 1"]),
    ("exp(-x^2 - t^2/x^2)", ["Dt"], ["Dt^2 - 4"]),
    ("cos(x^3/3 + t*x)", ["Dt"], ["Dt^2 - t"]),
    ("exp(-t*x)*bessel_J(0, 2*sqrt(x))", ["Dt"], ["t^2*Dt + t - 1"]),
    ("x^n/(1 + x + x^2)", ["Sn"], ["Sn^2 + Sn + 1"]),
    ("exp(t*x)/(x^3 - 2)^2", ["Dt"], None),
    ("x*exp(x^2)", [], ["1"]),
    ("exp(x^2)", [], []),
]


@pytest.mark.parametrize(("integrand", "operators", "expected"), CASES)
def test_telescopers(integrand, operators, expected):
    telescopers, certificates = creative_telescoping(integrand, "Dx", operators)
    assert expected is None or list(map(str, telescopers)) == expected
    assert all(G.verify() and G.verify(exact=False) for G in certificates)


def test_certificate_as_expression():
    x, t = SR.var("x t")
    f = (-t * x**2).exp() * x.cos()
    (T,), (G,) = creative_telescoping(f, "Dx", ["Dt"])
    left = sum(c * f.diff(t, e) if e else c * f for (e,), c in T.coefficients().items())
    assert abs((left - G.expression().diff(x)).subs(x=SR(2) / 3, t=SR(5) / 7).n(100)) < 1e-25


def test_relations_as_input():
    (T,), (G,) = creative_telescoping(["x*Dx + x - n", "Sn - x"], "Dx")
    assert (str(T), str(G.expand())) == ("Sn - n - 1", "-x")


def test_a_symbol_named_like_a_derivation_is_an_index():
    result = creative_telescoping("binomial(n, Dx)", "Dx", ["Sn"])
    assert not result.is_integral and str(result.telescopers[0]) == "Sn - 2"


def test_refusals():
    with pytest.raises(NoTelescoperError, match="cannot be integrated away"):
        creative_telescoping("exp(x)/(x + n)", "Dx", ["Sn"])
    with pytest.raises(UnsupportedError, match="cyclic"):
        creative_telescoping("x^n*exp(x)", "Dx", ["Sn"], algorithm="cyclic")


@pytest.mark.parametrize(
    "call",
    [
        lambda **options: annihilator("bessel_J(n, x)^3", ["Sn", "Dx"], **options),
        lambda **options: cyclic_form("bessel_J(n, x)^3", "n", ["Dx"], **options),
    ],
)
def test_calls_take_a_timeout(call):
    with pytest.raises(LimitError):
        call(timeout=1e-9)
    assert shiftless_decomposition("k*(k + 1)", "k", timeout=60)
