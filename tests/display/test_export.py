"""Operators as text for other systems. SymPy runs its own."""

import pytest
import sympy
from sage.all import QQ, SR, exp

from sage_redct import InputError, UnsupportedError, creative_telescoping, ore_operator


@pytest.mark.parametrize(
    "text",
    [
        "(n + 1)^2*Sn^2*Dx - x/(2*n*(x - 3)^2)*Dx^2 + 1/3",
        "-(S - lambda)^3/7*Sn + gamma*N*E*Dx - (n - x)",
        "(sqrt(2) + I)/(pi - 1)*Sn - exp(-a)*log(3)*Dx + 2^(1/3)*gamma(1/4) + euler_gamma",
        "exp(I*a)*Sn + exp(-I*a)*Dx - (1 - x^2)^(-3/2)",
    ],
)
def test_sympy_applies_the_same_operator(text):
    L, (n, x) = ore_operator(text, ["Sn", "Dx"]), SR.var("n x")
    ours = L(exp(n * x) * (n + x**3))
    point = {v: QQ(i + 2) / 17 for i, v in enumerate(ours.variables())}
    m, y = sympy.symbols("n x")
    theirs = sympy.sympify(L.export("sympy")).replace(
        sympy.Function("f"), sympy.Lambda((m, y), sympy.exp(m * y) * (m + y**3))
    )
    value = theirs.doit().subs({sympy.Symbol(str(v)): sympy.Rational(str(c)) for v, c in point.items()})
    assert complex(value) == pytest.approx(complex(ours.subs(point).n()), rel=1e-12)


def test_sympy_solves_an_exported_recurrence():
    (T,) = creative_telescoping("k*binomial(n, k)", "k").telescopers
    n, u = sympy.Symbol("n"), sympy.Function("u")
    assert sympy.rsolve(sympy.sympify(T.export("SymPy", "u")), u(n), {u(1): 1}).subs(n, 10) == 10 * 2**9


def test_maple_and_mathematica():
    L = ore_operator("log(3)/(2*(x - 1)^2)*Sn*Dx^2 - gamma(1/3)*sqrt(x)*Dx + euler_gamma", ["Sn", "Dx"])
    assert L.export("maple") == (
        "1/2*log(3)*diff(f(n + 1, x), x$2)/(x - 1)^2 - GAMMA(1/3)*x^(1/2)*diff(f(n, x), x) + gamma*f(n, x)"
    )
    assert L.export("mathematica") == (
        "1/2*Log[3]*D[f[n + 1, x], {x, 2}]/(x - 1)^2 - Gamma[1/3]*x^(1/2)*D[f[n, x], {x, 1}] + EulerGamma*f[n, x]"
    )
    assert (ore_operator("0").export("maple"), ore_operator("2*a").export("maple")) == ("0", "2*a*f")


@pytest.mark.parametrize(
    ("text", "arguments", "options", "message"),
    [
        ("Sn - gamma", ["maple"], {}, "'gamma' cannot be a name in Maple"),
        ("Sn - a_1", ["mathematica"], {}, "'a_1' cannot be a name in Mathematica"),
        ("Sn - f", ["sympy"], {}, "f is a variable"),
        ("Sn - a", ["maple", "g(); quit"], {}, "cannot be a name"),
        ("Sn - a", ["maple"], {"names": {"a": "n"}}, "the same name"),
        ("Sn - a", ["maple"], {"names": "a"}, "a dictionary"),
        ("Sn", ["magma"], {}, "the system must be"),
    ],
)
def test_what_would_change_its_meaning_is_refused(text, arguments, options, message):
    with pytest.raises(InputError, match=message):
        ore_operator(text).export(*arguments, **options)


def test_a_constant_with_no_common_meaning_is_refused():
    with pytest.raises(UnsupportedError, match="cannot write"):
        ore_operator("Sn - elliptic_kc(a)").export("maple")
