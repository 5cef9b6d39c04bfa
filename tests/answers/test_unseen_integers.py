"""Arguments that are integers without being linear, and symbols that Sage's rewriting must not take for integers."""

from fractions import Fraction
from itertools import product
from math import comb, factorial, prod

import mpmath
import pytest

from sage_redct import LimitError, UnsupportedError, definite_sum, integration, q_binomial, summation
from sage_redct.formulas.sage_bridge import as_formula, to_sage
from sage_redct.numerics.balls import ball
from sage_redct.series_values.value import tidied

# isort: split
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

a, j, m, n, q, x = SR.var("a j m n q x")
THIRD = QQ((1, 3))


def choose(top, bottom):
    return prod(top - i for i in range(bottom)) // factorial(bottom) if bottom >= 0 else 0


def rising(start, count):
    return prod(start + i for i in range(count))


def is_claimed(result, point):
    return all(own.subs(point) for own in result.conditions)


@pytest.mark.parametrize("integers", [None, [m, j]])
@pytest.mark.parametrize(
    ("term", "direct"),
    [
        ("j*binomial(floor(m/2) + k, floor(m/2))", lambda m, j, k: j * choose(m // 2 + k, m // 2)),
        ("j*binomial(floor(m/2) - k, floor(m/2))", lambda m, j, k: j * choose(m // 2 - k, m // 2)),
        ("binomial(m*j - k, m*j)", lambda m, j, k: choose(m * j - k, m * j)),
        ("binomial((m - 1)*j, m*j - j + k)", lambda m, j, k: choose((m - 1) * j, (m - 1) * j + k)),
        ("rising_factorial(k - 2, m^2*j^2)", lambda m, j, k: rising(k - 2, m * m * j * j)),
    ],
)
def test_fixed_range_with_an_argument_that_is_not_linear(term, direct, integers):
    answer = summation(term, "k", 0, 2, integers=integers)
    points = [{m: u, j: v} for u, v in product(range(-3, 7), (-1, 0, 1, 2))]
    claimed = [point for point in points if is_claimed(answer, point)]
    assert len(claimed) == len(points) if integers else claimed
    for point in claimed:
        assert answer.expression.subs(point) == sum(direct(point[m], point[j], k) for k in range(3))


def test_integral_beside_a_binomial_that_is_0_for_generic_symbols():
    value = integration("2*y*binomial(m - 1, m)", "y", 0, 1).expression
    assert [value.subs({m: own}) for own in (0, 1, 2, THIRD)] == [1, 0, 0, 0]


@pytest.mark.parametrize(
    "result",
    [
        lambda: integration("2*y*(-1)^(-a)", "y", 0, 1).expression,
        lambda: definite_sum("binomial(n, k)*(-1)^(-a)", "k", 0, n).generating_function(x).expression.subs({x: 0}),
        lambda: definite_sum("binomial(n, k)^3*(-1)^(-a)", "k", 0, n).recurrence()(1) / 2,
    ],
)
def test_sign_of_a_generic_exponent(result):
    assert complex(result().subs({a: THIRD})) == pytest.approx(complex(mpmath.expjpi(-1 / 3)))


def test_krawtchouk_function_of_a_negated_degree():
    value = ball(as_formula(to_sage(as_formula("krawtchouk(-a^2, 1, 5, 3)"))), {"a": Fraction(1, 3)}, 64)
    degree = -1 / 9
    direct = mpmath.expjpi(degree) * mpmath.binomial(5, degree) * 3**degree * (1 - degree / 15)
    assert complex(value) == pytest.approx(complex(direct))


def test_equations_say_that_they_fail_at_negative_integers():
    """At m = -1 each term is 0, and the first coefficient is not 1."""
    series = definite_sum("binomial(n, k)^3*binomial(k + m, m)", "k", 0, n).generating_function(x)
    recurrence = definite_sum("binomial(n, k)*binomial(k + m, m)", "k", 0, n).recurrence()
    equations = definite_sum("binomial(k + m, m)*x^k/factorial(k)", "k", 0, "oo").equations()
    for result in (series, recurrence, recurrence.minimal(), equations):
        assert [is_claimed(result, {m: own}) for own in (-2, -1, 0, 1)] == [False, False, True, True]


@pytest.mark.parametrize("last", [5, 40])
def test_values_of_a_recurrence_take_natural_numbers(last):
    value = definite_sum("binomial(n, k)^2*binomial(k, m)", "k", 0, n).recurrence()(last)
    for own in (0, 1, 4, last - 1, last, last + 2):
        assert value.subs({m: own}) == sum(comb(last, k) ** 2 * comb(k, own) for k in range(last + 1))


def test_terms_that_are_integrals_are_added():
    answer = summation("integrate(2*y + binomial(m - k, m), y, 0, 1)", "k", 0, 2)
    assert str(answer).startswith("4  for m >= 2")


def test_right_hand_side_has_values_at_natural_numbers():
    (equation,) = definite_sum("binomial(k, m)*x^k/factorial(k)", "k", 0, "oo").equations(["Dx"])
    assert not equation.conditions
    assert [equation.rhs.subs({m: own}) for own in range(4)] == [0] * 4  # the sum is exp(x)*x^m/m!


@pytest.mark.parametrize(
    "ask", [lambda term: summation(term, "k", 0, n), lambda term: integration(term, "y", 0, 1)], ids=["sum", "integral"]
)
def test_divergent_hypergeometric_series_does_not_cancel(ask):
    with pytest.raises(UnsupportedError, match="diverges"):
        ask("0*hypergeometric([1, 1, 1], [], x)")
    assert ask("0*hypergeometric([-2, 1, 1], [], x)").expression == 0


def test_beta_function_whose_poles_cancel():
    """For a natural p it is (p - 1)!/(q*(q + 1)*...*(q + p - 1))."""
    for first, second in [(2, -2), (-5, 3)]:
        p, other = max(first, second), min(first, second)
        value = Fraction(factorial(p - 1), rising(other, p))
        assert to_sage(tidied(as_formula(f"beta({first}, {second})"))) == QQ(value)


def test_long_q_binomial_meets_a_limit():
    with pytest.raises(LimitError):
        summation("q_binomial(10^5, 2, q)", "k", 0, 2)
    with pytest.raises(LimitError):
        q_binomial(10**5, 2, q)


def test_series_knows_the_integer_that_an_integral_beside_it_makes():
    answer = definite_sum("integrate((-y)^m, y, 0, 1) + sum(1/(k + m - 2)^2, k, 0, oo)").closed_form()
    assert (answer.variable, answer.start, answer.conditions) == (m, 3, [])
    assert float(answer.expression.subs({m: 3})) == pytest.approx(float(mpmath.zeta(2)) - 1 / 4)


def test_implied_conditions_are_left_out():
    answer = definite_sum("integrate(y^m, y, -1, 1) + sum(binomial(k - m + 1, 1 - m)/2^k, k, 0, oo)").closed_form()
    assert (answer.start, list(map(str, answer.conditions))) == (0, ["m <= 1"])


@pytest.mark.parametrize(
    ("term", "direct"),
    [
        ("binomial(5, k)*binomial(3, n - k)", lambda n, k: comb(5, k) * comb(3, n - k)),
        ("k*(-2)^n*binomial(5, k)*binomial(3, n - k)", lambda n, k: k * (-2) ** n * comb(5, k) * comb(3, n - k)),
        ("(-1)^k*binomial(9, k)", lambda n, k: (-1) ** k * comb(9, k)),
    ],
)
def test_sequence_with_finitely_many_values_is_a_binomial(term, direct):
    answer = summation(term, "k", 0, n)
    assert answer.start == 0
    for last in range(12):
        assert answer.expression.subs({n: last}) == sum(direct(last, k) for k in range(last + 1))
