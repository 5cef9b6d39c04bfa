"""From text to formulas, and back."""

import random
from fractions import Fraction

import pytest
from mp_values import cancel, value
from sage.all import SR, I, binomial, exp, factorial, pi, sqrt, var

from sage_redct import InputError, LimitError, creative_telescoping
from sage_redct.formulas.formula import free_symbols, number
from sage_redct.formulas.parser import parse
from sage_redct.formulas.sage_bridge import as_formula, to_sage

a, b, c, nu = var("a b c nu")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a - b - c", a - b - c),
        ("a/b/c", a / (b * c)),
        ("a/b*c", a * c / b),
        ("-a^2", -(a**2)),
        ("a^b^c", a ** (b**c)),
        ("a**-b*c", c / a**b),
        ("(a + 1)!^2/a!", factorial(a + 1) ** 2 / factorial(a)),
        ("e^a + I*pi + sqrt(b)", exp(a) + I * pi + sqrt(b)),
        (" binomial( a,\n b ) ", binomial(a, b)),
        ("\N{GREEK SMALL LETTER NU}\N{SUPERSCRIPT TWO} \N{MINUS SIGN} 2\N{MULTIPLICATION SIGN}a", nu**2 - 2 * a),
    ],
)
def test_meaning(text, expected):
    assert (to_sage(parse(text)) - expected).is_trivial_zero()


def random_text(draw, depth):
    if not depth:
        return draw.choice(["a", "b", "2", "3"])
    shape = draw.choice(
        ["{} + {}", "{} - 7*{}", "{}*{}", "({})/(9 + ({})^2)", "-({})*({})", "({})^2/5/7 - ({})", "(2/3)^-2*{} + {}"]
    )
    return shape.format(random_text(draw, depth - 1), random_text(draw, draw.randrange(depth)))


@pytest.mark.parametrize("seed", range(30))
def test_reading_and_printing_agree_with_python(seed):
    text, point = random_text(random.Random(seed), 4), {"a": Fraction(2, 7), "b": Fraction(-3, 5)}
    formula = parse(text)
    for other in (formula, to_sage(formula), as_formula(to_sage(formula))):
        assert cancel([value(text, point), -value(other, point)]), text


def test_declared_variables_hide_constants():
    assert free_symbols(parse("e^k + I", ["e"])) == {"e", "k"}
    assert [str(T) for T in creative_telescoping("binomial(e, k)", "k", ["Se"]).telescopers] == ["Se - 2"]


def test_long_integers():
    assert parse(str(number(10**5000))) == number(10**5000)


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("", "found the end"),
        ("2a", "write * for a product"),
        ("(a + b", "expected ')'"),
        ("a +* b", "position 4"),
        ("a = b", "'='"),
        ("1e-3", "floating-point"),
        ("a! !", "'!'"),
        ("f()", "wrong arguments for f"),
        ("a.real", "'.'"),
        ("\N{VULGAR FRACTION ONE HALF}*a", "unexpected character"),
    ],
)
def test_faults_are_located(text, named):
    with pytest.raises(InputError) as caught:
        parse(text)
    assert named in str(caught.value)


def test_text_is_never_evaluated(tmp_path, capsys):
    with pytest.raises(InputError):
        creative_telescoping(f"open('{tmp_path}/file', 'w')", "k")
    assert not list(tmp_path.iterdir())
    assert to_sage(parse("print(a)")).parent() is SR and not capsys.readouterr().out


def test_deep_nesting_is_a_limit():
    with pytest.raises(LimitError, match="nesting"):
        parse("(" * 5000 + "a" + ")" * 5000)
