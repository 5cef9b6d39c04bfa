"""The names of hypergeometric functions, also at neighbouring parameters, against Arb."""

import math

import pytest

from sage_redct import integration
from sage_redct.formulas.formula import call, number
from sage_redct.formulas.parser import parse
from sage_redct.integrals.parameters import Parameters
from sage_redct.integrals.values.families import _FAMILIES, _derivative, hypergeometric_value
from sage_redct.integrals.variables import filled, holds, listed
from sage_redct.numerics.balls import ball

# isort: split
from sage.symbolic.assumptions import assuming
from sage.symbolic.ring import SR


def check(tops, bottoms, z, is_named=True):
    parameters = Parameters([], [])
    above, below = ([parameters.variables.rational(own) for own in side] for side in (tops, bottoms))
    found = hypergeometric_value(parameters, above, below, parameters.variables.rational(parse(z)))
    assert (
        abs(ball(found, {}, 200) / ball(call("hypergeometric", listed(tops), listed(bottoms), parse(z)), {}, 200) - 1)
        < 1e-13
    )
    assert not (is_named and holds(found, "hypergeometric"))


@pytest.mark.parametrize("family", _FAMILIES, ids=lambda family: f"{family.tops};{family.bottoms}")
def test_family(family):
    tops, bottoms = (
        [filled(text, a=parse("2/7"), c=parse("9/5")) for text in own.split(", ") if text] for own in family[:2]
    )
    for z, text in (("2/5", family.value), ("-3", family.negative)):
        is_named = bool(text) or (text is None and z == "-3")
        check(tops, bottoms, "-2/3" if len(tops) > 2 and z == "-3" else z, is_named)
        if len(bottoms) == 1:
            check([filled("a + 1", a=own) for own in tops], [filled("c + 2", c=bottoms[0])], z, is_named=False)
        elif bottoms and len(tops) <= len(bottoms):  # a neighbour needs the derivative of the entry
            check(tops, [filled("c - 1", c=bottoms[0]), *bottoms[1:]], z, is_named=False)


@pytest.mark.parametrize(
    ("tops", "bottom", "z"),
    [
        ("1/3, 1/5", "9/7", "1"),
        ("1, 2/7", "9/7", "-1"),
        ("1/3, 1/5", "17/15", "-1"),
        ("7/3, 1/5", "1/3", "-4"),
        ("7/3", "1/3", "5"),
    ],
)
def test_special_points_and_transformations(tops, bottom, z):
    check(list(map(parse, tops.split(", "))), [parse(bottom)], z)


def test_a_series_that_ends():
    check([number(-3), number(2), number(5)], [number(7)], "3")


def test_assumptions_do_not_reach_the_symbols_of_an_entry():
    texts = [text for family in _FAMILIES for text in family[2:] if text]
    with assuming(SR.var("z") > 0, SR.var("a") > 0), assuming(SR.var("c"), "integer"):
        found = [_derivative.__wrapped__(text) for text in texts]
    assert found == list(map(_derivative, texts))


def test_a_series_whose_terms_come_back_is_no_polynomial():
    found = integration("(1 - x)^n*x^n*exp(-x)", "x", 0, "oo", integers=["n"])
    for n in range(4):
        true = sum((-1) ** k * math.comb(n, k) * math.factorial(n + k) for k in range(n + 1))
        assert abs(found.expression.subs(n=n).n(100) - true) < 1e-15


@pytest.mark.parametrize(("degree", "order", "exponent"), [(1, 1, 3), (1, 1, 0), (1, 2, 1), (2, 0, 1), (1, 0, 2)])
def test_a_polynomial_whose_parameters_move_with_its_degree(degree, order, exponent):
    text = f"gen_laguerre({degree}*n, {order}*n, x)*x^({exponent}*n)*exp(-x)"
    found = integration(text, "x", 0, "oo", integers=["n"])
    for n in range(4):
        terms = (
            (-1) ** k * math.comb((degree + order) * n, degree * n - k) * math.perm(exponent * n + k, exponent * n)
            for k in range(degree * n + 1)
        )
        true = sum(terms)
        assert found.subs(n=n) == true
        assert n < found.start or found.expression.subs(n=n) == true
