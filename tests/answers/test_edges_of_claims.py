"""Claims that pass from one form to another keep all their conditions. Each is compared with direct summation."""

from itertools import product
from math import prod

import pytest
from sage.all import SR, assuming, binomial, cos, falling_factorial, function, log, pi, rising_factorial, sqrt

from sage_redct import UndefinedSumError, UnsupportedError, definite_sum, prove, summation

n, k, m, x, a, b = SR.var("n k m x a b")


def is_claimed(answer, point):
    relations = [*answer.conditions, *([] if answer.variable is None else [answer.variable >= answer.start])]
    return all(bool(own.operator()((own.lhs() - own.rhs()).subs(point).n(), 0)) for own in relations)


def compared(answer, true_value, ranges):
    """The number of points at which some case is claimed; at each its bare expression must be right."""
    count = 0
    for values in product(*ranges.values()):
        point = dict(zip(ranges, values))
        for case in (own for own in (answer, *answer.cases) if is_claimed(own, point)):
            assert abs((case.expression.subs(point) - true_value(*values)).n()) < 1e-9, point
            count += 1
    return count


@pytest.mark.parametrize("rest", ["abs(k - m)", "kronecker_delta(k, m)", "min(k, m)"])
def test_a_difference_keeps_the_symbolic_start_of_the_other_terms(rest):
    term = {"a": lambda i, j: abs(i - j), "k": lambda i, j: int(i == j), "m": min}[rest[0]]
    answer = summation(f"sqrt(k + 1) - sqrt(k) + {rest}", k, 0, n)

    def true_value(last, j):
        return sqrt(last + 1) + sum(term(i, j) for i in range(last + 1))

    assert compared(answer, true_value, {n: range(4), m: range(7)})
    assert answer(n=1, m=5) == true_value(1, 5)


def test_a_divisor_that_cancels_in_a_substitution_stays_a_condition():
    roots = summation(cos(k * x), k, 0, n - 1).subs(x=2 * pi / n)
    assert [roots(i) for i in range(5)] == [0, 1, 0, 0, 0]
    assert not summation(x**k, k, 0, n).subs(x=n + 2).conditions


def test_a_generic_symbol_that_is_put_for_a_bound_is_an_integer():
    with pytest.raises(UndefinedSumError):
        summation(1 / ((k - m) * (k - m + 1)), k, 0, n).subs(n=m)
    assert summation(binomial(k, m), k, 0, n).subs(n=m)(3) == 1


@pytest.mark.parametrize("base", [a * b, a**2 - 3, (-1) ** a])
def test_declared_integers_are_kept_from_the_zeros_of_divisors(base):
    names = list(base.variables())
    answer = summation(base**k, k, 0, n, integers=names)

    def true_value(last, *values):
        return sum(base.subs(dict(zip(names, values))) ** i for i in range(last + 1))

    assert compared(answer, true_value, {n: [2], **dict.fromkeys(names, range(-2, 3))})


def test_a_formula_with_a_pole_at_every_integer_is_refused():
    with pytest.raises(UnsupportedError, match="divides by zero at the integers"):
        summation(cos(2 * pi * m * k), k, 0, n, integers=[m])


def test_a_product_of_negative_length_is_empty():
    answer = summation("product(2, j, m, k)", k, 0, n)
    assert compared(
        answer, lambda last, j: sum(2 ** max(i - j + 1, 0) for i in range(last + 1)), {n: range(3), m: range(6)}
    )
    # At m = n = 0 the one product is empty, so the sum is 1 and not 1/256.
    verdict = prove(definite_sum("product(2, j, m + 9, k)", (k, 0, n)), (2 ** (n + 1) - 1) / 2 ** (m + 8), n)
    assert not verdict and verdict.counterexample == 0


def test_sages_falling_and_rising_factorials_have_natural_lengths():
    falling = summation(falling_factorial(k, m), k, 0, n)
    values = {n: range(5), m: range(4)}
    assert compared(falling, lambda last, j: sum(prod(range(i - j + 1, i + 1)) for i in range(last + 1)), values) == 20
    rising = summation(rising_factorial(k, m), k, 0, 3)
    assert compared(rising, lambda j: sum(prod(range(i, i + j)) for i in range(4)), {m: range(4)}) == 3
    assert rising(m=0) == 4


@pytest.mark.parametrize("term", ["log(k - 1) - log(k)", "log(k^2 - 1) - log(k^2)", "arctanh(k) - arctanh(k + 1)"])
def test_infinite_terms_of_a_fixed_range_do_not_cancel(term):
    with pytest.raises(UndefinedSumError):
        summation(term, k, 0, 1)


def test_long_ranges_telescope_and_may_cross_zero():
    assert summation(log(1 + 1 / k), k, 1, 10**6, timeout=20) == log(10**6 + 1)
    assert summation(sqrt(k + 1) - sqrt(k), k, 0, 10**6 - 1, timeout=20) == 1000
    assert str(summation("floor(k/7)", k, -(10**5), 10**5, timeout=20)) == str(
        sum(i // 7 for i in range(-(10**5), 10**5 + 1))
    )
    assert str(summation((-1) ** k * k, k, -3001, 150)) == str(sum(-i if i % 2 else i for i in range(-3001, 151)))


def test_the_truth_of_an_answer_is_that_of_its_value():
    assert not summation(k, k, -3, 3)
    assert summation(k, k, 1, 3)


def test_a_symbol_that_cannot_be_natural_is_generic():
    for facts in ([(m, "noninteger")], [m > 0, m < 1]):
        with assuming(*facts):
            assert not prove(definite_sum(binomial(k, m), (k, 0, n)), binomial(n + 1, m + 1), n)


def test_a_counterexample_meets_sages_assumptions():
    alternating = definite_sum((-1) ** k * binomial(n, k), (k, 0, n))
    with assuming(n > 0):
        verdict = prove(alternating, 0, n)
        assert verdict and verdict.assumptions == ["n >= 1"]
        assert prove(alternating, 0, n, start=0).counterexample == 0
        assert prove(alternating, 1, n).counterexample == 1
    with assuming((n, "even")), pytest.raises(UnsupportedError, match="assumptions exclude"):
        prove(definite_sum((-1) ** k, (k, 0, n)), 1, n)


def test_what_summation_adds_up_is_proved():
    f = function("f")
    assert prove(definite_sum(log(1 + 1 / k), (k, 1, n)), log(n + 1), n)
    assert prove(f(n + 1) - f(0), definite_sum(f(k + 1) - f(k), (k, 0, n)), n)
    with pytest.raises(UnsupportedError):
        prove(f(n + 1), definite_sum(f(k + 1) - f(k), (k, 0, n)), n)
    assert prove(definite_sum(cos(2 * pi * k / 7), (k, 0, 6)), 0)
    assert prove(definite_sum("euler_phi(k)", (k, 1, 4)), 1 + 1 + 2 + 2)


def test_differences_may_hold_binomials_and_divide_by_harmonic_numbers():
    mixed = summation(sqrt(k + 1) - sqrt(k) + binomial(k, m), k, 0, n)
    assert compared(mixed, lambda last, j: sqrt(last + 1) + binomial(last + 1, j + 1), {n: range(4), m: range(4)}) == 16
    assert summation("1/harmonic_number(k, 1) - 1/harmonic_number(k + 1, 1)", k, 1, n)(2) * 11 == 11 - 6
