"""Sage rewrites expressions by what it assumes. Results stay true when that is forgotten, and away from bound variables."""

import pytest

from sage_redct import (
    DivergentSeriesError,
    InputError,
    UnsupportedError,
    definite_integral,
    definite_sum,
    integration,
    prove,
    summation,
)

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


def test_a_later_assumption_does_not_widen_a_condition():
    series, equations = summation("y^k", "k", 0, "oo"), definite_sum(f"{x}^k/(k^2 + 1)", ("k", 1, "oo")).equations()
    saved = [dumps(series.subs(y=x)), dumps(equations)]
    with assuming(x > 0):
        results = [series.subs(y=x), *map(loads, saved)]
    for own in results:
        assert [all(bool(c.subs({x: at})) for c in own.conditions) for at in (-3, SR(1) / 2)] == [False, True]
    with pytest.raises(DivergentSeriesError):
        results[0].subs({x: -3})


@pytest.mark.parametrize(("factor", "facts"), [(f"abs({x})", (x > 0,)), (f"-sin(pi*{x})/2", (x, "integer"))])
def test_a_later_assumption_that_rewrites_an_answer_is_kept(factor, facts):
    answer = summation(f"{factor}*k*y", "k", 0, "n")
    with assuming(*facts):
        results = [answer * 1, answer.subs(y=1), loads(dumps(answer)) + 0]
    assert [own.subs({x: -SR(1) / 2}, n=3, y=1) for own in results] == [SR(1 + 2 + 3) / 2] * 3


def test_a_recurrence_that_is_loaded_under_an_assumption():
    saved = dumps(definite_sum(f"abs({x})*binomial(n, k)", ("k", 0, "n")).recurrence("n"))
    with assuming(x > 0):
        assert str(loads(saved).conditions) == f"[{x} > 0]"


def test_a_constant_formula_with_conditions_is_no_constant():
    alternating, wave = summation("(-1)^k*binomial(n, k)", "k", 0, "n"), integration("t*exp(-t*y)", "y", 0, "oo")
    for sides in ((alternating, 0), (1, wave)):
        with pytest.raises(InputError, match="name the variable"):
            prove(*sides)
    assert prove(alternating, 0, "n").counterexample == 0 and prove(summation("k", "k", 1, 3), 6)


def test_text_beside_an_answer_is_read_as_typed():
    answers = [summation(term, "k", 0, "n") for term in ("2*k", "binomial(n, k)^3")]
    with assuming(x > 0):
        results = [own for answer in answers for own in (answer * f"abs({x})", f"abs({x})" * answer)]
    assert [own.subs({x: -3}, n=1) for own in results] == [6] * 4


def test_the_expression_of_an_open_sum_keeps_its_terms():
    with assuming(x > 0):
        expressions = [SR(definite_sum(f"abs({x})", (x, -3, "n"))), SR(definite_integral(f"abs({x})", (x, -1, 1)))]
        expressions.append(summation(f"abs({x})*binomial(n, {x} + 3)^3", x, -3, "n").expression)
    assert all("abs(" in str(own) for own in expressions)
    assert definite_sum(expressions[2])(n=1).closed_form() == 3 + 2


def test_a_recurrence_says_that_it_assumed_an_integer():
    with assuming(x, "integer"):
        answer = summation(f"cos(2*pi*{x})*binomial(n, k)^3", "k", 0, "n")
    for own in (answer.recurrence, loads(dumps(answer.recurrence))):
        assert [all(bool(c.subs({x: at})) for c in own.conditions) for at in (SR(1) / 2, 2)] == [False, True]
