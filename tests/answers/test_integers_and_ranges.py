"""Which symbols are integers, and which range is meant. Each claim is compared with adding up Sage's terms."""

from itertools import product
from math import ceil, floor

import pytest

from sage_redct import InputError, UndefinedSumError, UnsupportedError, definite_sum, summation
from sage_redct.formulas.formula import number, replaced
from sage_redct.formulas.parser import parse
from sage_redct.formulas.sage_bridge import to_sage
from sage_redct.sequences import closed_form_search

# isort: split
from sage.functions.other import binomial
from sage.rings.rational_field import QQ
from sage.symbolic.assumptions import assume, forget
from sage.symbolic.ring import SR

k, m, n = (SR.symbol(name) for name in "kmn")


def expression(text):
    return to_sage(parse(str(text)))


def is_claimed(answer, point):
    conditions = [*answer.conditions, *([answer.variable >= answer.start] if answer.variable is not None else [])]
    return all(bool(condition.subs(**point)) for condition in conditions)


def direct(summand, lower, upper, point):
    first, last = (QQ(expression(end).subs(**point)) for end in (lower, upper))
    term = expression(summand)
    return sum((term.subs(k=i, **point) for i in range(ceil(first), floor(last) + 1)), SR(0))


def checked(summand, lower, upper, values=range(-2, 5), **options):
    """The answer, and the points at which one of its cases is claimed. There it is right, in any order of ``subs``."""
    answer = summation(summand, "k", lower, upper, **options)
    names = sorted({str(x) for text in (summand, lower, upper) for x in expression(text).variables()} - {"k"})
    covered = set()
    for coordinates in product(values, repeat=len(names)):
        point = dict(zip(names, coordinates))
        for case in (answer, *answer.cases):
            is_isolated = any(point[name] < 0 for name in names if SR.symbol(name) not in case.integers)
            if is_claimed(case, point) and not is_isolated:
                expected = direct(summand, lower, upper, point)
                for name in names:
                    assert (case.expression.subs(**{name: point[name]}).subs(**point) - expected).is_zero(), point
                covered.add(coordinates)
    return answer, covered


@pytest.mark.parametrize(
    ("summand", "text"),
    [
        ("binomial(k, m)", "binomial(n + 1, m + 1) - binomial(0, m + 1)"),
        ("binomial(n, k)*binomial(n, k + m)", "binomial(2*n, n + m)"),
        ("(-1)^k*binomial(n, k)*binomial(k, m)", "(-1)^n*binomial(0, n - m)"),
        ("(-1)^k*binomial(n, k)*binomial(n + k, m)", "(-1)^n*binomial(n, m - n)"),
        ("k*binomial(n - k, m)", None),
        ("binomial(k + m, m)", None),
        ("binomial(k, m)*harmonic_number(k)", None),
    ],
)
def test_one_formula_for_generic_and_natural_values(summand, text):
    answer, covered = checked(summand, 0, "n", range(4))
    assert len(covered) == 16 and not answer.cases and m not in answer.integers
    assert text is None or (answer.expression - expression(text)).is_trivial_zero()


def test_generic_formula_is_not_claimed_where_it_fails():
    assert not is_claimed(summation("binomial(k + m, m)", "k", 0, "n"), {"n": 3, "m": -1})
    answer, covered = checked("1/binomial(k + m, m)", 0, "n", range(4))
    assert is_claimed(answer, {"n": 3, "m": QQ((1, 2))}) and not is_claimed(answer, {"n": 3, "m": 1})
    assert len(covered) == 16


@pytest.mark.parametrize(
    "summand",
    [
        "binomial(n, k)*binomial(k, m)",
        "binomial(k - 2, m)",
        "abs(k - m)",
        "abs(2*k - m)",
        "min(k, m)",
        "2^k*kronecker_delta(k, m)",
        "floor((k + m)/2)",
    ],
)
def test_natural_values_where_the_generic_sum_has_no_answer(summand):
    answer, covered = checked(summand, 0, "n", range(5))
    assert len(covered) == 25 and m in answer.integers and "integer m" in str(answer)


@pytest.mark.parametrize(
    "summand", ["(-1)^k*binomial(m, k)", "binomial(k - m, k)", "(-1)^k*binomial(n, k)*binomial(m + k, k)"]
)
def test_a_top_that_falls_with_a_symbol(summand):
    expected = definite_sum(summand, ("k", 0, 2)).subs(m=5, n=2).closed_form().expression
    assert summation(summand, "k", 0, "n").expression.subs(m=5).subs(n=2) == expected


@pytest.mark.parametrize(
    ("summand", "upper"),
    [
        ("rising_factorial(k, m)", "n"),
        ("product(j + k - 1, j, 1, m)", "n"),
        ("rising_factorial(k - 2, m)", 3),
        ("falling_factorial(m - k, m)", 8),
        ("binomial(m - k, m)", 3),
        ("binomial(2*m - 1, m)*k", "n"),
        ("binomial(2*m + 2*k - 3, m)", 2),
        ("binomial(m + k - 3, k)", "n"),
        ("k*binomial(k, m)", 300),
    ],
)
def test_values_that_are_no_limits_of_generic_ones(summand, upper):
    answer = summation(summand, "k", 0, upper)
    for point in ({"m": i, "n": j} for i, j in product(range(4), range(3 if upper == "n" else 1))):
        numbers = {name: number(value) for name, value in point.items()}
        last = point["n"] if upper == "n" else upper
        expected = sum(to_sage(replaced(parse(summand), {**numbers, "k": number(i)})) for i in range(last + 1))
        values = [
            case.expression.subs(m=point["m"]).subs(n=point["n"])
            for case in (answer, *answer.cases)
            if is_claimed(case, point)
        ]
        assert values and all(value == expected for value in values), point


def test_negative_values_of_a_declared_integer_in_a_fixed_range():
    answer = summation("binomial(m + k, m)", "k", 0, 3, integers=["m"])
    assert [answer.expression.subs(m=i) for i in (-2, -1, 0, 1)] == [0, 0, 4, 10]


@pytest.mark.parametrize(
    ("summand", "lower", "upper"),
    [
        ("k", "m/2", "n/3"),
        ("1/k", "floor(m/2)", "floor(n/2)"),
        ("k", "1 + floor(m/2)", "2*ceil(n/2)"),
        ("k*floor(m/2)", 0, "n"),
        ("abs(floor(k/2) - m)", 0, "n"),
    ],
)
def test_roundings_in_two_symbols(summand, lower, upper):
    assert (2, 4) in checked(summand, lower, upper)[1]


def test_the_symbol_of_a_curved_bound_is_an_integer_in_the_summand_too():
    with pytest.raises(UndefinedSumError):
        summation("1/((k - n)*(k - n + 1))", "k", 0, "n^2")


def test_a_generic_top_has_a_value_at_natural_numbers():
    assert summation("binomial(p - k, m)", "k", 0, "n").expression.subs(p=5, m=2, n=1) == 16


def test_generic_reading_alone():
    assert "sum(" in str(summation("binomial(n, k)*binomial(k, m)", "k", 0, "n", integers=[]).expression)


def test_orthogonality_gives_a_delta():
    for lower, options in ((0, {"integers": ["m"]}), ("m", {})):
        answer, _ = checked("(-1)^k*binomial(n, k)*binomial(k, m)", lower, "n", **options)
        assert "kronecker_delta" in str(answer.expression) and is_claimed(answer, {"n": 2, "m": 2})


def test_integers_that_sage_knows():
    own = SR.symbol("known_integer")
    try:
        assume(own, "integer")
        answer = summation(binomial(k, own), k, 0, n)
    finally:
        forget()
    assert own in answer.integers and answer.expression.is_trivially_equal(binomial(n + 1, own + 1))


@pytest.mark.parametrize(
    ("summand", "lower", "upper", "where"),
    [
        ("k - 10", "m", "n", "n >= m"),
        ("k", 1, "n - m", "n >= m"),
        ("k", "n", 3, "n <= 3"),
        ("k", "n - m", "n", "m >= 0"),
        ("k^2", "-n", "-m", "n >= m"),
        ("k", "2*m", "3*n", "3*n >= 2*m"),
        ("1/k", "n", 4, "n >= 1, n <= 4"),
        ("1/k", "n - m", "n", "n >= m + 1, m >= 0"),
        ("1/(k*(k + 1))", "m", "n", "n >= m, m >= 1"),
        ("1/(k + n + 2)", "-m", "n", "n >= -m, n >= m - 1"),
        ("2^k*k", "m", "n", "n >= m"),
        ("floor(k/2)", "m", "n", "n >= m"),
        ("k", 0, "(n - m)/2", "n >= m"),
        ("k", "n/2", "n", "n >= 0"),
        ("binomial(n, 2*k)", 0, "n/2", "n >= 1"),
        ("k", 1, "2^n", "n >= 0"),
        ("k^2", "m + p", "n", "n >= m + p"),
    ],
)
def test_no_needless_condition(summand, lower, upper, where):
    answer, covered = checked(summand, lower, upper, range(-2, 4))
    assert covered and str(answer).splitlines()[0].endswith("  for " + where)


def test_variable_is_none_for_a_falling_range():
    answer = summation("k", "k", "n", 10)
    assert answer.variable is None and answer.integers == [n]
    assert definite_sum("k", ("k", 1, "n - m")).closed_form("m").expression.subs(n=7, m=2) == 15


def test_cases_cover_a_range_of_any_sign():
    _, covered = checked("abs(k)", "m", "n")
    assert {(low, high) for low, high in product(range(-2, 5), repeat=2) if low <= high} <= covered


def test_an_empty_range_is_no_answer():
    answer = summation("factorial(k)", "k", "n", 10)
    assert "sum(" in str(answer.expression) and answer(9) == 3991680


def test_no_operator_that_was_not_asked_for():
    answer = summation("1/(n^2 + k^2)", "k", 1, "n")
    assert answer.notes and answer(2) == QQ((13, 40))


def test_a_search_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(closed_form_search, "_SECONDS_TO_SEARCH", -1)
    answer = summation("binomial(n, k)^2", "k", 0, "n")
    assert "cut short" in answer.notes[0] and answer.recurrence(3) == 20


@pytest.mark.parametrize(
    ("summand", "lower", "upper"),
    [("k^k", 1, 5), ("zeta(k)", 2, 4), ("k", "1/2", "7/2"), ("abs(k - m)", 0, 3), ("binomial(k, m)", 0, 3)],
)
def test_fixed_range(summand, lower, upper):
    answer = summation(summand, "k", lower, upper)
    assert all((answer.expression.subs(m=i) - direct(summand, lower, upper, {"m": i})).is_zero() for i in range(5))


@pytest.mark.parametrize("summand", ["zeta(k + 1)", "log(k)", "k^k/(k - 2)"])
def test_fixed_range_with_an_undefined_term(summand):
    with pytest.raises(UndefinedSumError):
        summation(summand, "k", 0, 3)


def test_long_fixed_range():
    assert summation("1/(k*(k + 1))", "k", -(10**9), -2).expression == 1 - QQ((1, 10**9))
    assert summation("k^3", "k", -(10**9), 10**9 + 1).expression == (10**9 + 1) ** 3
    assert QQ(summation("1/k^2", "k", 500, 3000).expression) == sum(QQ((1, i * i)) for i in range(500, 3001))
    assert QQ(summation("factorial(k)", "k", 0, 2100).expression) == sum(
        QQ(i).numerator().factorial() for i in range(2101)
    )


def test_a_series_is_not_claimed_at_the_poles_of_its_value():
    answer = summation("binomial(k, m)/factorial(k)", "k", 0, "oo")
    assert not is_claimed(answer, {"m": 2}) and answer(m=2) == expression("exp(1)/2")


def test_series_that_end():
    assert summation("2^k*kronecker_delta(k, n)", "k", 0, "oo").expression.is_trivially_equal(2**n)
    assert summation("binomial(n, k)*binomial(k, m)", "k", 0, "oo").expression.subs(n=5, m=2) == 80


@pytest.mark.parametrize("summand", ["(j - 2*k - 1)/j^3", "(j - k - 2)/2^(j - k)"])
def test_two_infinite_ends_share_no_bound(summand):
    with pytest.raises(UnsupportedError, match="series of series"):
        definite_sum(summand, ("j", "k + 1", "oo"), ("k", 0, "oo")).equations([])


def test_a_bound_that_is_no_integer():
    with pytest.raises(InputError, match="integer-linear"):
        summation("k", "k", 0, "sqrt(2)*n")
