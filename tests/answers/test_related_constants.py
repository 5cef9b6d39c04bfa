"""Constants whose relation the normal form does not know must not hide a pole."""

import pytest

from sage_redct import NotDFiniteError, UnsupportedError, summation

ZERO = "(log(6) - log(2) - log(3))"


@pytest.mark.parametrize(
    ("term", "upper"),
    [
        (f"1/(k + {ZERO} - 2)", "n"),
        (f"1/(k + {ZERO} - 2)^2", 4),
        (f"1/(k + {ZERO} - 2)^2", "oo"),
        (f"1/(k^2 + {ZERO} - 4) - 1/((k + 1)^2 + {ZERO} - 4)", "n"),
        (f"(k + {ZERO} - 3)*gamma(k + {ZERO} - 2)", "n"),
        ("1/(k*log(2) - log(8))", "n"),
        ("1/(k + sqrt(3 + 2*sqrt(2)) - sqrt(2) - 3)", "n"),
        ("1/(k + 4*arctan(1/2) + 4*arctan(1/3) - pi - 2)", "n"),
        ("1/(k + log(2*x) - log(x) - log(2) - 2)", "n"),
        ("1/(k + log(2*x) - log(x) - log(2) - 2)", 4),
        ("1/(k + sgn(x) - 3) - 1/(k + sgn(x) - 2)", "n"),
        ("x^k/((x^k - abs(x)^3)*(x^(k + 1) - abs(x)^3))", "n"),
        ("1/(k + log(x^2) - 2*log(x) - 2)", "n"),
        ("1/(k + log(x*y) - log(x) - log(y) - 2)", "n"),
        ("1/(k*x + sqrt(x^2) - 3*x)", "n"),
    ],
)
def test_a_hidden_pole_is_refused(term, upper):
    with pytest.raises(UnsupportedError, match="simplify"):
        summation(term, "k", 0, upper)


@pytest.mark.parametrize("constant", ["pi", "log(6) + log(2) + log(3)", "sqrt(2) + I"])
def test_other_constants_are_summed(constant):
    answer = summation(f"1/((k + {constant})*(k + {constant} + 1))", "k", 0, "n")
    c = complex(summation(constant, "k", 0, 0))
    assert abs(complex(answer.expression.subs(n=3)) - sum(1 / ((k + c) * (k + c + 1)) for k in range(4))) < 1e-12


@pytest.mark.parametrize("constant", ["log(2*x) + log(x)", "x + sqrt(x)", "abs(x) + 1", "cos(x) + x*sin(x)"])
def test_unrelated_functions_are_summed(constant):
    answer = summation(f"1/((k + {constant})*(k + {constant} + 1))", "k", 0, "n")
    c = complex(summation(constant, "k", 0, 0).expression.subs(x=2))
    assert abs(complex(answer.expression.subs(n=3, x=2)) - sum(1 / ((k + c) * (k + c + 1)) for k in range(4))) < 1e-12


@pytest.mark.parametrize("term", ["1/(k + log(2*x) - log(x) - log(2) - 2)^2", "1/(k*log(x) - log(x^3))^2/2^k"])
def test_a_series_with_a_hidden_pole_gets_no_value(term):
    with pytest.raises((NotDFiniteError, UnsupportedError)):
        summation(term, "k", 0, "oo")
