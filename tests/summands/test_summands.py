"""Summands as users type them, with ``T(F) = G(k + 1) - G(k)`` checked numerically."""

from fractions import Fraction

import pytest
from mp_values import assert_telescopes, generic_point
from sage.all import SR, sage_eval
from sage.all import __dict__ as sage_names

from sage_redct import UnsupportedError, catalan_number, creative_telescoping, fibonacci, lucas_number
from sage_redct.formulas.calls.discrete_polynomials import MISSING_IN_SAGE
from sage_redct.functions.table import BUILT_IN

CONSTANTS = [
    "I^k*binomial(n, k)",
    "(1 + sqrt(2))^k*binomial(n, k)^2",
    "golden_ratio^k*binomial(n, k)",
    "pi^k*binomial(n, k)",
    "cos(t)^k*binomial(n, k)",
    "log(x)^k*binomial(n, k)",
    "sin(k*t)*binomial(n, k)",
    "cos(k*t)^2*binomial(n, k)",
    "sinh(k*t + 1)*binomial(n, k)",
    "sin(k*t)*cos(k*u)*x^k/factorial(k)",
    "cos(k*pi/3)*binomial(n, k)",
    "sin(2*pi*k/5)*binomial(n, k)",
    "exp(2*pi*I*k/3)*binomial(n, k)",
    "sin(k)*x^k/factorial(k)",
    "legendre_P(k, cos(t))*x^k",
    "hermite(k, I*x)*t^k/factorial(k)",
    "binomial(n, k)/(k + sqrt(2))",
    "binomial(n, k)/(k + I) + binomial(n, k)/(k - I)",
    "binomial(n, k)*gamma(k + pi)/factorial(k)",
    "zeta(3)*binomial(n, k) + euler_gamma*binomial(n, k)^2",
]
ALGEBRAIC = [
    "bessel_J(k, 2*sqrt(x))*t^k",
    "bessel_J(k, sqrt(1 - x^2))*t^k",
    "bessel_J(k, sqrt(1 + sqrt(x)))*t^k",
    "erfc(sqrt(x))*x^k/factorial(k)",
    "gamma(k/2)*x^k/factorial(k)",
    "x^(k/3)/factorial(k)",
    "x^k/gamma(k/3 + 1)",
    "binomial(n/2, k)",
    "(-2)^(k/2)*binomial(n, k)",
    "bessel_J(k/2, x)*2^k",
    "harmonic_number(k/2)*x^k",
]
UNLIKE_TERMS = [
    "binomial(n, k) + 2^k*binomial(n, k)^2 + 1/(k + n)",
    "(harmonic_number(k) + fibonacci(k))*binomial(n, k)",
    "x^k/factorial(k) + bessel_J(k, x)",
    "(log(x) + exp(x))*x^k/factorial(k)",
    "catalan_number(2*k)*x^k + lucas_number(k)*x^k/factorial(k)",
]
SPECIAL_CASES = [
    "legendre_P(k, 0)*t^k",
    "legendre_P(-k, x)*t^k",
    "gen_laguerre(k, a - k, x)*t^k",
    "jacobi_P(k, a, b, 1)*t^k",
    "gegenbauer(k, a, 1)*t^k",
    "gen_legendre_P(k, k, x)*t^k/factorial(k)",
    "gen_legendre_P(n, k, x)*2^k/factorial(k)",
    "hypergeometric([k], [], x)*t^k/factorial(k)",
    "hypergeometric([-k, a], [], x)*t^k/factorial(k)",
    "hypergeometric([-k, a], [b + k], 1)*t^k",
    "hypergeometric_U(k, k + 1, x)*t^k",
    "polylog(-2, x)*x^k/factorial(k)",
    "harmonic_number(k, -2)*binomial(n, k)",
    "hurwitz_zeta(3, k)*x^k",
    "fresnel_sin(x)*x^k/factorial(k)",
    "elliptic_kc(x)*x^k/factorial(k)",
    "krawtchouk(k, x, n, 1/3)*t^k",
    "krawtchouk(k, x, 10, 1/3)*t^k",
    "krawtchouk(2, k, 10, x)*t^k/factorial(k)",
    "meixner(k, x, b, 1/3)*t^k/factorial(k)",
    "hahn(k, x, 1/3, 1/5, 23/2)*t^k/factorial(k)",
]


def typed(text):
    """The expression that Sage makes of a text, with its own rewriting."""
    ours = {"fibonacci": fibonacci, "lucas_number": lucas_number, "catalan_number": catalan_number}
    ours |= {name: lambda *args, own=own: own(*map(SR, args)) for name, own in MISSING_IN_SAGE.items()}
    return sage_eval(text, sage_names | ours | {name: SR.var(name) for name in generic_point(text)})


@pytest.mark.parametrize("text", CONSTANTS + ALGEBRAIC + UNLIKE_TERMS + SPECIAL_CASES)
def test_from_text_and_from_sage(text):
    for summand in (text, typed(text)):
        assert_telescopes(creative_telescoping(summand, "k"), text)


@pytest.mark.parametrize("power", ["(x^2)^(k/2)", "(-x)^(k + a)", "(x*y)^(k + 1/2)", "(1/x)^(k + a)", "sqrt(x)^k"])
def test_powers_keep_their_principal_branch(power):
    summand = f"{power}/factorial(k)"
    assert_telescopes(creative_telescoping(summand, "k", ["Dx"]), summand, x=Fraction(-1, 3), y=Fraction(-2, 5))


def shifted_calls():
    """Each function with the index in each discrete parameter in turn, rising and falling."""
    for entry in BUILT_IN.values():
        name = entry.name.replace("_ferrers", "gen_legendre")
        for position in sorted({position for position, _ in entry.rules.steps}):
            for argument in ("2*k + 1", "j - k"):
                others = [{entry.fixed: "3", "a": "2/7", "b": "3/11"}.get(own, own) for own in entry.parameters]
                others[position] = argument
                yield f"{name}({', '.join(others)})"


@pytest.mark.parametrize("call", list(shifted_calls()))
def test_a_shift_in_each_parameter(call):
    summand = f"{call}/(2^k*factorial(k))"
    operators = ["Sj"] if "j - k" in call else ["Dx"] if "x)" in call else ["Dt"]
    summand += "*t^k" * (operators == ["Dt"])
    assert_telescopes(creative_telescoping(summand, "k", operators), summand, k=3, j=9)


@pytest.mark.parametrize(
    ("summand", "telescoper"),
    [
        ("pi^k*binomial(n, k)", "Sn - pi - 1"),
        ("cos(t)^k*binomial(n, k)", "Sn - 1 - cos(t)"),
        ("exp(2*k*t)*exp(t)*binomial(n, k)", "Sn - exp(2*t) - 1"),
    ],
)
def test_constants_are_written_as_people_do(summand, telescoper):
    result = creative_telescoping(summand, "k", ["Sn"])
    assert [str(T) for T in result.telescopers] == [telescoper] and not result.is_minimal


def test_a_hidden_zero_in_a_denominator_is_refused():
    with pytest.raises(UnsupportedError, match="denominator vanish"):
        creative_telescoping("(log(6) - log(2) - log(3) + 1)^k", "k", [])


def test_a_certificate_that_cannot_be_written_is_refused():
    (G,) = creative_telescoping("jacobi_P(k, a, -a - k - 1, x)*t^k", "k", ["Dt"]).certificates
    with pytest.raises(UnsupportedError, match="jacobi_P"):
        G.expression()
