"""Calls that are 0 for generic values of a symbol, and not at some natural numbers."""

import pytest
from sage.all import QQ, SR

from sage_redct.formulas.parser import parse
from sage_redct.formulas.sage_bridge import to_sage


@pytest.mark.parametrize(
    "text, values", [("rising_factorial(-2, a)", [1, -2, 2, 0]), ("binomial(a - 3, a)", [1, -2, 1, 0])]
)
def test_one_form_for_generic_and_natural_values(text, values):
    written, a = to_sage(parse(text), ()), SR.var("a")
    assert [written.subs({a: x}) for x in (0, 1, 2, 3, QQ(1) / 2)] == [*values, 0]


@pytest.mark.parametrize("text, at", [("(-1)^(-a)", QQ(1) / 2), ("(-1)^(-a/2)", 1), ("((-1)^a)^(-2)", QQ(1) / 4)])
def test_a_power_of_minus_one_keeps_the_sign_of_its_exponent(text, at):
    assert abs(complex(to_sage(parse(text), ()).subs(a=at)) + 1j) < 1e-12
