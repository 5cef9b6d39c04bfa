"""Sage rewrites expressions by what it assumes. Results stay true when that is forgotten, and away from bound variables."""

import pytest

from sage_redct import DivergentSeriesError, UnsupportedError, definite_integral, definite_sum, integration, summation

# isort: split
from sage.misc.persist import dumps, loads
from sage.symbolic.assumptions import assuming
from sage.symbolic.ring import SR

x, n = SR.var("assumed_x"), SR.var("assumed_n")


def test_the_conditions_of_a_series_keep_the_assumptions():
    with assuming(x > 0):
        total = definite_sum(f"{x}^k/k", ("k", 1, "oo"))
        results = [total.closed_form(), total.equations(), definite_sum("1/k", ("k", 1, "n")).generating_function(x)]
    for own in results:
        assert not all(bool(c.subs({x: -4})) for c in loads(dumps(own)).conditions)
    with pytest.raises(DivergentSeriesError):
        results[0].subs({x: -4})


def test_a_symbol_that_was_assumed_real():
    with assuming(x, "real"):
        answer = loads(dumps(summation(f"cos(k*{x})/2^k", "k", 1, "oo")))
    assert str(answer.conditions) == f"[imag_part({x}) == 0]"


def test_an_assumption_does_not_reach_an_inner_problem():
    with assuming(x > 0):
        assert definite_integral(f"abs({x})*y", ("y", 0, 1), (x, -1, 1)).closed_form() == SR(1) / 2
        with pytest.raises(UnsupportedError, match="not seen to converge"):
            integration(f"sum({x}^k/2^k, k, 0, oo)", x, -3, 1)


def test_an_assumed_parity_is_refused_where_sage_would_use_it():
    with assuming(n, "even"):
        assert summation(f"binomial({n}, k)", "k", 0, n)(3) == 8
        with pytest.raises(UnsupportedError, match="parity"):
            summation("(-1)^k*k", "k", 0, n)
        with pytest.raises(UnsupportedError, match="parity"):
            definite_sum("(-2)^k*k", ("k", 0, n)).recurrence(n)


def test_a_finite_sum_keeps_the_assumptions_that_rewrote_it():
    with assuming(x > 0):
        total = definite_sum(f"sqrt({x}^2)^k", ("k", 0, n))
        results = [total.closed_form(), total.recurrence(n), total.recurrence(n).homogeneous()]
        results.append(summation(f"abs({x})^k", "k", 0, 3))
        assert not summation(f"{x}^k", "k", 0, n).conditions
    assert [str(own.conditions) for own in results] == [f"[{x} > 0]"] * 4
    assert results[0].subs({x: -2, n: 3}) == results[3].subs({x: -2}) == 1 + 2 + 4 + 8
