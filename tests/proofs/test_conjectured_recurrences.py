"""``satisfies``."""

import pytest
from sage.symbolic.assumptions import assuming
from sage.symbolic.function_factory import function
from sage.symbolic.ring import SR

from sage_redct import InputError, UndefinedSumError, UnsupportedError, definite_sum, ore_operator

n = SR.var("n")
CENTRAL = definite_sum("sum(binomial(n, k)^2, k, 0, n)")


@pytest.mark.parametrize(
    "recurrence",
    [
        "n*a(n) = (4*n - 2)*a(n-1)",
        "na(n) = 2(2n-1)a(n-1).",
        "(n+1) a(n+1) - 2(2n+1) a(n)",
        "a(n) == (4 - 2/n) a(n - 1)",
        "n(n-1)S(n) = 4(2n-1)(2n-3)S(n-2)",
        "a(n + 1) - 4a(n) = -2*catalan_number(n)",
        "(-1)^n n a(n) = (-1)^n (4n - 2) a(n-1)",
        "a(n) = sum(binomial(2*k, k)*catalan_number(n - 1 - k)*2, k, 0, n - 1) + 0*a(n - 1)",
        "\N{ZERO WIDTH NO-BREAK SPACE}n\N{SUPERSCRIPT TWO}a(n) =\r\n\tn(4n \N{MINUS SIGN} 2)\N{NO-BREAK SPACE}a (n - 1);\r\n",
        "(n + 1)*Sn - 4*n - 2",
        ore_operator("(n + 1)*Sn - 4*n - 2"),
        n * function("a")(n) == (4 * n - 2) * function("a")(n - 1),
    ],
)
def test_true_recurrences(recurrence):
    assert CENTRAL.satisfies(recurrence)


@pytest.mark.parametrize(
    ("recurrence", "start", "first"),
    [
        ("a(n) = 2a(n-1)", None, 2),
        ("n a(n) = (4n-2) a(n-1) + binomial(n, 40)", 1, 40),
        ("(n + binomial(n, 7)) a(n) = (4n-2) a(n-1)", 1, 7),
        ("(n + (n-1)(n-2)(n-3)(n-4)) a(n) = (4n-2) a(n-1)", 1, 5),
        ("a(n) = (4n-2)a(n-1) - (n-1)a(n)", 3, None),
        ("a(n) = 0*a(n-1)", -3, 0),
    ],
)
def test_the_first_counterexample(recurrence, start, first):
    assert CENTRAL.satisfies(recurrence, start).counterexample == first


def test_a_refutation_speaks_of_the_sides_as_they_were_typed():
    assert "at n = 1 the left side is 2 and the right side is 3" in str(CENTRAL.satisfies("a(n) = 3^n a(n-1)"))


def test_a_failure_at_a_singular_index():
    total = definite_sum("sum((-1)^k*binomial(n, k)*binomial(k, 9), k, 0, n)")
    assert total.satisfies("a(n) = a(n-1)").counterexample == 9


def test_a_pole_of_a_coefficient():
    with pytest.raises(UndefinedSumError, match="n = 30"):
        CENTRAL.satisfies("n*a(n)/(n - 30) = (4*n - 2)*a(n - 1)/(n - 30)")


@pytest.mark.parametrize(
    ("recurrence", "message"),
    [
        ("a(n) = a(n-1)^2", "linear"),
        ("a(2*n) = a(n)", "plus an integer"),
        ("a(n) = 1/2n a(n-1)", "two ways"),
        ("a(n) = 2^2n a(n-1)", "two ways"),
        ("a(n) = a(n-1) = 1", "one equation"),
        ("n a(n) = (4n - 2) a(n-1) for all n", "'all' is no symbol"),
        ("n a(n) = (4n - 2) a(n-1) (n even)", "'even' is no symbol"),
        ("a(n) = a(n-1) + log n", "'log' is no symbol"),
        ("n a n = (4n - 2) a(n-1)", "'a' is no symbol"),
        ("n a(n) - (4n - 2) a(n-1) + 1 != 1", "not '!='"),
        ("n = 1", "must hold"),
        ("a(n) = a([n])", "cannot stand"),
        ("a(n) = a((n + 1)^(10^6))", "plus an integer"),
        ("a(n) = a(n-1), n \N{GREATER-THAN OR EQUAL TO} 1", "start="),
        pytest.param("a(n) = " + "b" * 10**5 + " " * 10**5, "is no symbol", id="long"),
        (int, "expected an expression"),
        (ore_operator("Dx - 1"), "Sn alone"),
    ],
)
def test_bad_input(recurrence, message):
    with pytest.raises(InputError, match=message):
        CENTRAL.satisfies(recurrence)


@pytest.mark.parametrize(("name", "typed"), [("a", "a"), ("alpha", "\N{GREEK SMALL LETTER ALPHA}")])
def test_a_symbol_of_the_sum_is_a_factor(name, typed):
    total = definite_sum(f"sum(binomial(n, k)*{name}^k, k, 0, n)")
    assert total.satisfies(f"(n + 1)S(n) = {typed}(n + 1)S(n - 1) + (n + 1)S(n - 1)")


def test_a_q_sum():
    galois = definite_sum("sum(q_binomial(n, k, q), k, 0, n)")
    assert galois.satisfies("a(n+1) = 2a(n) + (q^n - 1)a(n-1)")
    assert galois.satisfies("a(n+1) = 2a(n) + (q^n - 1)a(n-1) + q_binomial(n, 9, q)").counterexample == 9
    assert galois.satisfies("(n-1)(n-2)(n-3)(n-4)a(n+1) = 0", 1).counterexample == 5


def test_an_index_that_the_assumptions_exclude_is_no_counterexample():
    n = SR.var("conjectured_n")
    total = definite_sum(f"(-1)^k*binomial({n}, k)", ("k", 0, n))
    with assuming(n > 3):
        assert total.satisfies(f"a({n}) = 0").assumptions == [f"{n} >= 4"]
        assert total.satisfies(f"2^{n}*a({n}) = 0").assumptions == [f"{n} >= 4"]
        assert total.satisfies(f"a({n}) = 1").counterexample == 4
        assert total.satisfies(f"a({n}) = 0", start=0).counterexample == 0
    with assuming((n, "even")), pytest.raises(UnsupportedError, match="assumptions exclude"):
        definite_sum("(-1)^k", ("k", 0, n)).satisfies(f"a({n}) = 1")
