"""A value that was found for generic or for large symbols is not claimed at the small integers where it fails."""

import pytest

from sage_redct import UndefinedSumError, UnsupportedError, definite_sum, prove, summation

# isort: split
from sage.symbolic.assumptions import assuming
from sage.symbolic.ring import SR

n, m = SR.var("n m")


@pytest.mark.parametrize(("term", "zero"), [("binomial(k - m + 2, 1 - m)", 4), ("binomial(k + m - 5, m - 5)", 0)])
def test_fixed_range_with_a_negative_bottom(term, zero):
    """Each term is 0 there, while the polynomial that Sage makes of it is not."""
    answer = summation(term, "k", 0, 3)
    assert not all(own.subs({m: zero}) for own in answer.conditions)
    assert answer.subs(m=zero) == 0
    with assuming(m >= 0):
        assert summation(term, "k", 0, 3, integers=[m]).expression.subs({m: zero}) == 0


def test_value_of_a_recurrence_holds_under_its_conditions():
    """At n = -1 the sum is -1 for m = 2, and 0 beyond."""
    recurrence = definite_sum("(k - 1)*binomial(k - 1, 2 - k)", ("k", 0, "n + m")).recurrence(n)
    assert list(map(str, recurrence.conditions)) == ["m >= 2"]
    with pytest.raises(UnsupportedError, match="m >= 3"):
        recurrence(-1)
    assert recurrence(3) == 0


@pytest.mark.parametrize("term", ["1/binomial(-k - 1, m)", "1/falling_factorial(-k - 1, m)"])
def test_reciprocal_of_a_generic_pole(term):
    """Each term is 0 for generic m, and 1 at m = 0."""
    total, point = definite_sum(term, ("k", 0, "n")), {m: 0, n: 3}
    answer = summation(term, "k", 0, "n")
    for found in (answer, total.recurrence(n), summation(term, "k", 0, 3), summation(f"{term}/2^k", "k", 0, "oo")):
        claimed = all(str(own.subs(point).lhs()) != "0" and own.subs(point) for own in found.conditions)
        assert not claimed or found.expression.subs(point) != 0
    assert answer.subs(point) == 4
    assert prove(total, 0, n, integers=[])
    for integers in (None, [m]):
        assert str(prove(total, 0, n, integers=integers)).startswith("For integer m, m >= 0:\nFalse: at n = 0")


@pytest.mark.parametrize("integers", [None, [m]])
@pytest.mark.parametrize(
    ("term", "value"),
    [
        ("binomial(k + m, m)", "0"),
        ("binomial(k + m/2, m/2)", "0"),
        ("binomial(m + a*k, m)", "0"),
        ("rising_factorial(k - 3, m)", "1/60480 + 1/20160 + 1/5040 + 1/720"),
    ],
)
def test_fixed_range_at_a_negative_value(term, value, integers):
    """A binomial is 0 there, and a rising factorial is the reciprocal of a product."""
    answer = summation(term, "k", 0, 3, integers=integers)
    assert not all(own.subs({m: -6}) for own in answer.conditions) or answer.expression.subs({m: -6}) == SR(value)
    assert answer.subs(m=-6) == SR(value)


def test_fixed_range_with_a_negative_floor():
    """Each term is 0 at m = -7."""
    term = "binomial(floor(m/2) + k, floor(m/2))*binomial(k - m, 1 - m)"
    assert summation(term, "k", 1, 2, integers=[m]).subs(m=-7) == 0


def test_value_of_an_open_sum_keeps_its_conditions():
    answer = summation("binomial(k + m, m)^2", "k", 0, "n")(2)
    assert (answer.subs(m=-6), answer.subs(m=1)) == (0, 14)


@pytest.mark.parametrize(
    "term",
    [
        "q_pochhammer(k - 1, q, q)/gamma(k)",
        "factorial(k - 1)/q_factorial(k - 1, q)",
        "q_pochhammer(k - 1, q, q)/q_pochhammer(k - 1, q^2, q^2)",
    ],
)
def test_poles_of_different_kinds_do_not_cancel(term):
    with pytest.raises(UndefinedSumError):
        summation(term, "k", 0, 2)


def test_poles_with_one_base_cancel():
    """The quotient is the symbol (q^(k - 1); q)_1."""
    total = summation("q_pochhammer(k - 1, q, q)/q_pochhammer(k - 2, q, q)", "k", 0, "n")
    assert [total.subs(n=last, q=2) for last in range(3)] == [SR("1/2"), SR("1/2"), SR("-1/2")]
    assert summation("1/(gamma(k)*q_pochhammer(k - 1, q, q))", "k", 0, 1) == 1


def test_fixed_range_states_the_sign_that_it_relies_on():
    with assuming(m >= 0):
        answer = summation("binomial(k + m, m)", "k", 0, 3, integers=[m])
    assert list(map(str, answer.conditions)) == ["m >= 0"]
    assert answer.subs(m=2) == 20
