"""Integrals and products as formulas."""

import pickle

import pytest
from sage.all import SR, exp, integrate, latex, oo

from sage_redct import InputError, UnsupportedError, creative_telescoping
from sage_redct.display.typesetting import formula_latex
from sage_redct.formulas.formula import INTEGRAL, free_symbols, number, replaced
from sage_redct.formulas.parser import parse
from sage_redct.formulas.sage_bridge import as_formula, to_sage

n, x, t = SR.var("n x t")


@pytest.mark.parametrize("name", ["integrate", "product", "sum"])
def test_the_index_is_bound_in_the_term_alone(name):
    formula = parse(f"{name}(x^n, x, 1, t)")
    assert free_symbols(formula) == {"n", "t"}
    assert str(replaced(formula, {"x": number(5), "t": number(2)})) == f"{name}(x^n, x, 1, 2)"
    assert as_formula(to_sage(formula)) == formula
    with pytest.raises(InputError, match="lower, upper"):
        parse(f"{name}(x, x)")


def test_an_integral_stays_unevaluated():
    formula = as_formula(integrate(x**n, x, 0, t, hold=True))
    assert formula.head == INTEGRAL and formula == parse("integral(x^n, x, 0, t)")
    expression = (2 * to_sage(formula) + 1).subs(n=2, t=3).expand()
    assert str(expression) == "2*integrate(x^2, x, 0, 3) + 1"
    assert abs(expression.n() - 19) < 1e-9
    assert str(pickle.loads(pickle.dumps(expression))) == str(expression)
    assert str(to_sage(parse("integrate(exp(t*x), x, 0, t)")).diff(t)) == "e^(t^2) + integrate(x*e^(t*x), x, 0, t)"
    assert latex(expression).count(r"\int") == 1


def test_an_integral_in_latex():
    assert formula_latex(parse("integrate(x + 1, x, 0, t)")) == r"\int_{0}^{t} \left(x + 1\right) \, dx"
    assert r"\infty" in formula_latex(as_formula(integrate(exp(-x), x, 0, oo, hold=True)))


def test_integrals_that_are_refused():
    with pytest.raises(UnsupportedError, match="is an integral"):
        creative_telescoping("integrate(x^k, x, 0, 1)", "k", [])
    with pytest.raises(UnsupportedError, match="lower, upper"):
        as_formula(integrate(x, x, hold=True))
