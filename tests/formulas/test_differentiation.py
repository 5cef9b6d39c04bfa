"""Derivatives that Sage has wrong, against difference quotients."""

from fractions import Fraction

import pytest

from sage_redct import definite_integral, ore_operator
from sage_redct.formulas.parser import parse
from sage_redct.formulas.result_formulas import formula_of
from sage_redct.numerics.balls import ball


@pytest.mark.parametrize(
    "text", ["struve_L(a, 2*x)", "struve_L(1, x)^2", "arcsec(x)", "arccsc(x)", "arcsech(x)", "arccsch(x)"]
)
@pytest.mark.parametrize("x", [Fraction(2, 5), Fraction(-7, 3)])
def test_an_operator_differentiates_rightly(text, x):
    def at(formula, step):
        return ball(formula, {"a": Fraction(2, 7), "x": x + Fraction(step, 10**4)}, 120)

    quotient = (at(parse(text), 1) - 2 * at(parse(text), 0) + at(parse(text), -1)) * 10**8
    assert abs(at(formula_of(ore_operator("Dx^2")(text)), 0) / quotient - 1) < 1e-5


def test_the_net_takes_a_true_equation_of_a_struve_function():
    assert definite_integral("struve_L(0, t*x)*exp(-x)", ("x", 0, 1)).equations(["Dt"])
