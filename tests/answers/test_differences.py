"""Sums that telescope whatever their functions, against direct summation."""

from itertools import product

import pytest
from mp_values import mp, value
from sage.all import QQ, SR

from sage_redct import UndefinedSumError
from sage_redct.answers.differences import telescoped
from sage_redct.answers.summation import answer_for
from sage_redct.formulas.sage_bridge import as_formula

FUNCTIONS = {"u": lambda t: mp.sin(t * t + 1) + 2, "v": lambda s, t: mp.cos(s * t) + s, "abs": abs}


def claim_for(summand, lower, upper):
    return telescoped(as_formula(f"sum({summand}, k, {lower}, {upper})"), lambda rest: answer_for(rest, None).claim)


def is_claimed(claim, point):
    at = {SR.var(name): x for name, x in point.items()}
    is_far_enough = claim.variable is None or point[claim.variable] >= claim.start
    return is_far_enough and all(condition.subs(at) for condition in claim.conditions)


@pytest.mark.parametrize(
    "summand, lower, upper, start",
    [
        ("u(k + 1) - u(k)", 0, "n", 0),
        ("u(k + 2) - u(k)", 1, "n", 0),
        ("u(k + 40) - u(k)", 1, "n", 0),
        ("u(k + 1) - 2*u(k) + u(k - 1)", 1, "2*n", 0),
        ("3*x*(u(k) - u(k + 1))/7", "-n", "n", 0),
        ("u(2*k + 1) - u(2*k - 1) + k^2", 1, "n", 0),
        ("u(n - k) - u(n - k - 1)", 0, "n", 0),
        ("u((k + 1)^2) - u(k^2)", "a", "n", None),
        ("u(2^(k + 1)) - u(2^k)", 0, "n", 0),
        ("(-1)^k*(u(k + 1) + u(k))", 0, "n", 0),
        ("2^(-k)*(u(k + 1)/2 - u(k))", 0, "n", 0),
        ("k!*((k + 1)*u(k + 1) - u(k))", 0, "n", 0),
        ("u(k)/k - u(k + 1)/(k + 1)", 1, "n", 0),
        ("u(k)/k - u(k + 3)/(k + 3)", "a", "n", None),
        ("1/u(k) - 1/u(k + 1) + v(k + 1, x) - v(k, x)", 0, "n", 0),
        ("u(k)*(u(k + 1) - u(k - 1))", 1, "n", 0),
        ("tan(k + 1) - tan(k)", 0, "n", 0),
        ("cot(x/2^(k + 1)) - cot(x/2^k)", 0, "n", 0),
        ("tan(pi/2^k) - tan(pi/2^(k + 1))", 2, "n", 1),
        ("tan(pi*(k + 1)/3) - tan(pi*k/3)", 0, "n", 0),
        ("sqrt(k + 1) - sqrt(k)", -3, "n", -3),
        ("1/sqrt(k) - 1/sqrt(k + 2)", 1, "n", 0),
        ("zeta(k + 1) - zeta(k)", 2, "n", 1),
        ("zeta(k + 1) - zeta(k)", "a", "n", None),
        ("arctan(1/k) - arctan(1/(k + 1))", 1, "n", 0),
        ("(k + 1)^(k + 1) - k^k", 0, "n", 0),
        ("2^((k + 1)^2) - 2^(k^2)", 0, "n", 0),
        ("1/log(k) - 1/log(k + 1)", 2, "n", 1),
        ("log(k + x + 1) - log(k + x)", 0, "n", 0),
        ("log(1 + 1/k)", 1, "n", 0),
        ("log(1 + 1/k)", "a", "n", None),
        ("log(1 + 1/k)", "-n", -2, 1),
        ("log(1 + 1/k, 2)", 1, "n", 0),
        ("ln(1 - 1/k^2)", 2, "n", 1),
        ("log((k^3 - 1)/(k^3 + 1))", 2, "n", 1),
        ("log(-(k + 1)/k)", 1, "n", 0),
        ("log((2*k - 5)/(2*k - 7))", 0, "n", 3),
        ("log((k^2 - 5)/((k + 1)^2 - 5))", -4, "n", 2),
        ("log((k + x + 1)/(k + x))", 0, "n", 0),
        ("log((n - k + 2)/(n - k + 1))", 0, "n", 0),
        ("log((k + n - 3)/(k + n - 4))", 0, "n", 5),
        ("u(k + 1) - u(k) + k", 0, "floor(n/2)", 0),
        ("u(k + 1) - u(k)", "ceil(n/3)", "n^2", None),
        ("log(1 + 1/k)", 2, "floor(n/2)", 2),
        ("(k + 1)^x - k^x", 0, "n", 0),
        ("1/(2^(k + 1) - 1) - 1/(2^k - 1)", 1, "n", 0),
        ("1/(x^(k + 1) + 1) - 1/(x^k + 1)", 0, "n", 0),
        ("1/fibonacci(k) - 1/fibonacci(k + 2)", 1, "n", 0),
        ("hypergeometric([1], [2], k + 1) - hypergeometric([1], [2], k)", 0, "n", 0),
        ("log(n - k + 1) - log(n - k)", 0, "floor(n/2)", None),
        ("sqrt(1/(2*k + 1)) - sqrt(1/(2*k - 1))", "-n", -1, 0),
        ("log(k)", 1, "n", 0),
        ("log((2*k - 1)/(2*k))", 1, "n", 0),
        ("k*log(1 + 1/k)", 1, "n", 0),
        ("log(1 + 1/k) + 1/(k*(k + 1))", 1, "n", 0),
    ],
)
def test_the_value_is_that_of_the_terms(summand, lower, upper, start):
    claim = claim_for(summand, lower, upper)
    assert claim.start == start
    checked, text = 0, str(as_formula(summand))
    for n, a, x in product(range(-4, 7), [-3, 0, 1, 2] if lower == "a" else [0], [QQ(-7) / 3, QQ(2) / 5]):
        if is_claimed(claim, {"n": n, "a": a, "x": x}):
            point = {"n": n, "a": a, "x": mp.mpf(int(x.numerator())) / int(x.denominator())}
            indices = range(int(value(lower, point)), int(value(upper, point)) + 1)
            direct = mp.fsum([value(text, point | {"k": k}, **FUNCTIONS) for k in indices])
            assert abs(value(claim.formula, point, **FUNCTIONS) - direct) < 1e-20 * (1 + abs(direct)), point
            checked += 1
    assert checked >= 2


@pytest.mark.parametrize(
    "summand, lower, place",
    [
        ("zeta(k + 1) - zeta(k)", -3, "k = 0"),
        ("u(k + 1)/(k - 4) - u(k)/(k - 5)", 0, "k = 4"),
        ("log((k - 3)/(k - 2))", 0, "k = 2"),
        ("log(n - k + 1) - log(n - k)", 0, "k = n"),
        ("1/log(k) - 1/log(k + 1)", 1, "k = 1"),
        ("cot((k + 1)*x) - cot(k*x)", -2, "k = -1"),
    ],
)
def test_a_pole_inside_the_range_does_not_cancel(summand, lower, place):
    with pytest.raises(UndefinedSumError, match=place):
        claim_for(summand, lower, "n")


@pytest.mark.parametrize(
    "summand",
    [
        "u(k + 1) + u(k)",
        "u(2*k + 1) - u(2*k)",
        "k*(u(k + 1) - u(k))",
        "tan(pi*(k + 1)/8) - tan(pi*k/8)",
        "tan(pi/2^k) - tan(pi/2^(k + 1))",
        "gamma((k - 4)^2) - gamma((k - 5)^2)",
        "1/(x^(k - 2) - 1) - 1/(x^(k - 3) - 1)",
        "1/(sqrt(k + 1) - 3) - 1/(sqrt(k) - 3)",
        "log(k^2 + 1)",
        "gamma((k - 2)*x) - gamma((k - 3)*x)",
        "1/(x^(k + 1) - x^4) - 1/(x^k - x^4)",
        "1/(u(k + 1) - u(4)) - 1/(u(k) - u(4))",
        "1/(u(k + 1)/u(4) - 1) - 1/(u(k)/u(4) - 1)",
        "1/(sinh((k + 2)*x)/sinh(4*x) - 1) - 1/(sinh((k + 1)*x)/sinh(4*x) - 1)",
        "1/(k - 3 + floor(x)) - 1/(k - 4 + floor(x))",
        "u(1/(k - 3 + sqrt(x^2)/x)) - u(1/(k - 4 + sqrt(x^2)/x))",
        "u(binomial(k - 3, k - 4)) - u(binomial(k - 4, k - 5))",
        "nth_prime((k + 3)/2) - nth_prime((k + 2)/2)",
        "euler_phi(sqrt(k + 2)) - euler_phi(sqrt(k + 1))",
        "arctan((k - 2)*x + I) - arctan((k - 3)*x + I)",
        "u(catalan_number(k - 3/2)) - u(catalan_number(k - 5/2))",
        "u(legendre_P(1/2, k - 3)) - u(legendre_P(1/2, k - 4))",
        "u(gen_laguerre(1/2, k - 7/2, x)) - u(gen_laguerre(1/2, k - 9/2, x))",
    ],
)
def test_what_does_not_cancel_or_may_have_a_pole_is_left(summand):
    assert telescoped(as_formula(f"sum({summand}, k, 0, n)")) is None


def test_poles_in_a_first_argument_and_where_a_symbol_drops_out():
    with pytest.raises(UndefinedSumError, match="k = -1"):
        claim_for("sigma(k + 1, 2) - sigma(k, 2)", -3, "n")
    assert claim_for("u(1/(k + 1 + x^(n - 2))) - u(1/(k + x^(n - 2)))", -3, "n").start == 3
    assert claim_for("gamma(k + 1 + sin(n*x)) - gamma(k + sin(n*x))", -3, "n").start == 1
    assert claim_for("(u(k + 1) - u(k))/abs(x) + tanh(sin(k*x + x)) - tanh(sin(k*x))", 0, "n").start == 0


def test_a_binomial_is_kept_from_two_negative_arguments():
    claim = claim_for("u(binomial(k + 1, k + 1)) - u(binomial(k, k))", "a", "n")
    assert is_claimed(claim, {"a": 0, "n": 2}) and not is_claimed(claim, {"a": -1, "n": 2})


def test_arguments_that_are_integers_in_disguise():
    assert claim_for("sigma((k + 1)*(k + 2)/2) - sigma(k*(k + 1)/2)", 1, "n").start == 0
    assert claim_for("euler_phi(2^(k + 1)) - euler_phi(2^k)", 0, "n").start == 0


def test_a_pole_that_a_nonlinear_bound_reaches_late():
    assert answer_for(as_formula("sum(1/((k - n^2 - 30)*(k - n^2 - 29)), k, 0, 2^n)"), None).claim is None
    assert answer_for(as_formula("sum(1/((k + n^2 + 1)*(k + n^2 + 2)), k, 0, 2^n)"), None).claim is not None


def test_a_long_fixed_range():
    assert str(claim_for("u(k + 1) - u(k)", 0, "10^9").formula) == "u(1000000001) - u(0)"


def test_a_bound_that_is_a_fraction_means_the_integers_up_to_it():
    claim = claim_for("u(k + 1) - u(k)", 0, "n/2")
    assert (str(claim.formula), claim.start) == ("u(floor(n/2) + 1) - u(0)", 0)


def test_no_condition_follows_from_another():
    assert [str(own) for own in claim_for("log((k + x + 1)/(k + x))", 0, "n").conditions] == ["x > 0"]
