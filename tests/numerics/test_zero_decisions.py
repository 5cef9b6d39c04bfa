"""What balls and exact algebra cannot decide is refused."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from sage_redct import UnsupportedError, definite_sum, prove, summation
from sage_redct.formulas.parser import parse
from sage_redct.numerics.algebraic_numbers import is_algebraically_zero
from sage_redct.numerics.continuity import may_jump_at_zero
from sage_redct.numerics.threads import require_main_thread
from sage_redct.numerics.zero_test import is_seen_nonzero

# isort: split
from sage.symbolic.assumptions import assuming
from sage.symbolic.ring import SR

HIDDEN_ZEROS = [
    "cos(2*arctan(1/2) + 2*arctan(1/3))",
    "sin(4*arctan(1))",
    "10^300*(4*arctan(1/5) - arctan(1/239) - pi/4)",
    "(bessel_J(0, x)*bessel_Y(1, x) - bessel_J(1, x)*bessel_Y(0, x) + 2/(pi*x))",
    "erf(log(6) - log(2) - log(3))",
]


@pytest.mark.parametrize("zero", HIDDEN_ZEROS)
def test_a_hidden_zero_refutes_nothing(zero):
    try:
        assert prove(definite_sum(f"binomial(n, k)*{zero}", ("k", 0, "n")), 0, "n")
    except UnsupportedError as error:
        assert "decide" in str(error) or "constants" in str(error)


def test_a_tiny_constant_refutes():
    assert not prove(
        definite_sum("binomial(n, k)*(arctan(1/2) + arctan(1/3) - pi/4 + 1/10^200)", ("k", 0, "n")), 0, "n"
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("sqrt(3 + 2*sqrt(2)) - 1 - sqrt(2)", True),
        ("(-8)^(1/3) - 1 - I*sqrt(3)", True),
        ("(7 + 5*sqrt(2))^(1/3) - (5*sqrt(2) - 7)^(1/3) - 2", True),
        ("1 + (-1)^(2/5) + (-1)^(4/5) + (-1)^(6/5) + (-1)^(8/5)", True),
        ("10^40*sqrt(5 + 2*sqrt(6)) - 10^40*(sqrt(2) + sqrt(3))", True),
        ("(-8)^(1/3) + 2", False),
        ("sqrt(-2)*sqrt(-3) - sqrt(6)", False),
        ("(sqrt(2)^2 - 2)^2/(sqrt(2)^2 - 2)", False),
        ("3*x^2/(4*(x^2 - x + 1)) + x^2*(-1)^(1/6)*((-1)^(1/3) - 2)*sqrt(3)/(4*(x^2 - x + 1))", True),
        ("x^n*(4*cos(pi/5) - 1 - sqrt(5)) + erf(x)*(2*sin(-2*pi/3) + sqrt(3))/(x + I)", True),
        ("x*sqrt(6) - y*sqrt(2)*sqrt(3)", False),
        ("sqrt(x^2) - x", False),
    ],
)
def test_algebraic_numbers_are_decided_exactly(text, expected):
    assert is_algebraically_zero(parse(text)) is expected


def test_algebraic_numbers_in_a_second_thread():
    def work():
        total = definite_sum("binomial(n, k)*sqrt(3 + 2*sqrt(2))", ("k", 0, "n"))
        verdicts = [bool(prove(total, f"2^n*({c} + sqrt(2))", "n")) for c in (1, 2)]
        return verdicts, str(summation("fibonacci(k)*sqrt(12)^k", "k", 0, "n"))

    with ThreadPoolExecutor(1) as pool:
        verdicts, text = pool.submit(work).result()
    assert verdicts == [True, False] and text == work()[1]


@pytest.mark.parametrize(
    ("text", "jumps"),
    [
        *((text, True) for text in ("sqrt(x - 1)", "log(x - 2)", "arccot(x)", "arccosh(x)", "sqrt(x)", "x^a")),
        *((text, False) for text in ("sqrt(1 - x)", "arcsin(x)", "(1 + x)^a", "log((1 - sqrt(1 - 4*x))/(2*x))")),
    ],
)
def test_a_cut_through_zero_is_seen(text, jumps):
    assert may_jump_at_zero(parse(text), "x") is jumps


def test_a_point_outside_sages_assumptions_refutes_nothing():
    x, gap, wave = SR.symbol("x"), parse("log((x - 1)^2) - 2*log(x - 1)"), parse("sin(pi*x)")
    assert is_seen_nonzero(gap) and is_seen_nonzero(wave)
    with assuming(x > 1):
        assert not is_seen_nonzero(gap) and is_seen_nonzero(wave)
    with assuming(x, "integer"):
        assert not is_seen_nonzero(wave)


def test_pari_is_refused_in_a_second_thread():
    require_main_thread("this")
    with ThreadPoolExecutor(1) as pool, pytest.raises(UnsupportedError, match="main thread"):
        pool.submit(require_main_thread, "this").result()
