"""A value that was found for generic or for large symbols is not claimed at the small integers where it fails."""

import pytest

from sage_redct import UnsupportedError, definite_sum, prove, summation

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
