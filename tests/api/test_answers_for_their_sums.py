"""The formula of an answer stands for its sum only where the two agree. The values are added up by hand."""

from contextlib import suppress

import pytest
from sage.all import (
    QQ,
    SR,
    assuming,
    binomial,
    cos,
    dumps,
    exp,
    floor,
    gamma,
    hurwitz_zeta,
    hypergeometric,
    loads,
    log,
    oo,
    pi,
    sin,
    tan,
)

from sage_redct import (
    ClosedForm,
    InputError,
    RedctError,
    UndefinedSumError,
    UnsupportedError,
    definite_integral,
    definite_sum,
    integration,
    prove,
    q_binomial,
    q_factorial,
    q_pochhammer,
    summation,
)

n, k, m, j, q, t, x, y = SR.var("n k m j q t x y")


@pytest.fixture(scope="module")
def rising():
    """Its formula gives n at m = 0, where the sum is n + 1."""
    return summation("rising_factorial(k, m)", k, 0, n, integers=[])


@pytest.fixture(scope="module")
def wave():
    """It is 1 at x = 0, and 0 at the other integers."""
    return integration(cos(2 * pi * x * t), t, 0, 1)


@pytest.fixture(scope="module")
def zero():
    return summation((-1) ** k * binomial(n, k), k, 0, n)


def test_the_generic_symbol_of_an_inner_answer_as_an_integer(rising):
    outer = definite_sum(summation(x**k, k, 0, n), (n, 0, 3))
    assert outer.recurrence(x)(1) == 10
    assert outer.generating_function(y, variable=x).expression.taylor(y, 0, 2) == 4 + 10 * y + 26 * y**2
    assert definite_sum(rising, (n, 0, j)).closed_form(j, integers=[m])(j=2, m=0) == 6


def test_an_answer_in_a_proof_at_integers(rising, wave):
    assert not prove(rising, rising.expression, n, integers=[m])
    assert prove(wave, 0, x, start=1) and prove(definite_integral(cos(2 * pi * x * t), t, 0, 1), 0, x, start=1)
    assert not prove(integration(sin(2 * pi * m * t), t, 0, 1, integers=[m]), 0, n, integers=[])


def test_a_bound_in_the_other_operand_makes_an_integer(rising):
    assert (rising + "sum(k, k, 0, m)")(m=0, n=2) == 3
    with pytest.raises(UndefinedSumError):
        (summation(1 / ((k + x) * (k + x + 1)), k, 0, n) + "sum(k, k, 0, x)")(x=-3, n=5)


def test_a_symbol_that_sage_takes_for_an_integer_later(wave):
    saved = dumps(wave)
    with assuming(x, "integer"):
        shifted = wave + 1
        with pytest.raises(UnsupportedError, match="forget"):
            loads(saved)
    with assuming(j, "integer"):
        moved = wave.subs(x=j)
    assert (shifted(x=0), shifted(x=2), moved(j=0), moved(j=2)) == (2, 1, 1, 0)


def test_a_value_that_is_constant_on_intervals(rising):
    with pytest.raises(UnsupportedError):
        rising.subs(m=floor(y))


def test_an_answer_with_special_values_is_no_value_and_no_bound(wave):
    for bad in (lambda: summation(y**k, k, 0, n).subs(y=wave), lambda: integration(t, t, 0, wave)):
        with pytest.raises(InputError, match="does not hold everywhere"):
            bad()
    assert summation(y**k, k, 0, n)(y=summation(x**k, k, 0, 1), n=1) == x + 2


@pytest.mark.parametrize(
    "pole", [gamma(n - 5), log(n - 1), tan(pi * n / 2), hurwitz_zeta(n, 2), binomial(n - 3, QQ(1) / 2)], ids=str
)
def test_a_factor_zero_does_not_win_over_a_pole(zero, pole):
    product = zero * pole
    assert not all(own.subs(n=1) for own in (n >= product.start, *product.conditions))


def test_a_pole_that_a_substitution_cancels():
    with pytest.raises(UndefinedSumError):
        (summation(k, k, 0, n) * x / (n - 3)).subs(x=0)(3)


def test_a_constant_divisor_that_is_zero():
    with pytest.raises(UndefinedSumError):
        (definite_integral(cos(t), t, 0, pi) / "log(1)").closed_form()
    with pytest.raises(UndefinedSumError):
        (definite_sum((k - 1) / 2**k, k, 0, oo) / definite_sum(k, k, 0, -1)).closed_form()
    with pytest.raises(UndefinedSumError):
        (x / (integration(t**x, t, 0, 1) * sin(pi * x))).subs(x=0)


def test_the_poles_of_terms_at_declared_integers():
    product = definite_sum(1 / ((k + x) * (k + x + 1)), k, 0, n) * definite_sum((-1) ** k * binomial(x, k), k, 0, n)
    with pytest.raises(RedctError):
        product.closed_form(n, integers=[x])(x=-1, n=3)
    with pytest.raises(UndefinedSumError):
        (definite_sum((-1) ** k * binomial(n, k), k, 0, n) / (x - 1)).closed_form(n, integers=[x])(x=1, n=3)


def test_a_free_symbol_with_the_name_of_an_index():
    one = definite_sum(k, (k, 0, 1))
    assert prove(one * definite_sum(binomial(j, k), (j, 0, n)), binomial(n + 1, k + 1), n, integers=[k])
    assert prove(definite_sum(binomial(j, k), (j, 0, n)), one * binomial(n + 1, k + 1), n)
    assert (one * definite_sum("rising_factorial(j, k)", (j, 0, n))).closed_form(n, integers=[k])(n=2, k=0) == 3


def test_assumptions_that_only_rewrite_values():
    recurrence = summation(cos(2 * pi * x * k), k, 0, n).recurrence
    integral = dumps(definite_integral(abs(x) * t**n * exp(t), t, 0, 1).recurrence(n))
    early = dumps(summation(abs(x) * (-1) ** k * binomial(n, k), k, 0, n))
    with assuming(x, "integer"):
        assert recurrence.homogeneous().conditions
    with assuming(x > 0):
        assert loads(integral).conditions and "S(0) = x" not in repr(loads(early))
        assert summation("abs(x)*binomial(n, k)^3", k, 0, n).conditions


def test_assumptions_that_only_rewrite_single_terms():
    with assuming(x > 0):
        moduli = summation(abs(x + k), k, 0, 2, integers=[])
    with assuming(x, "integer"):
        cosines = summation(cos(pi * k * x), k, 0, 2)
    assert moduli(x=-3) == 6 and cosines(x=QQ(1) / 2) == 0


def test_poles_beside_the_values_of_series():
    one = definite_sum(1 / 2**k, k, 1, oo)
    with pytest.raises(UndefinedSumError):
        (0 / (definite_sum(k, k, 0, 2) - 3 * one)).closed_form()
    with pytest.raises(UndefinedSumError):
        summation(one / j, j, -1, n)
    with pytest.raises(UndefinedSumError):
        (one / "log(0)").closed_form()


def test_a_power_of_zero_that_is_no_zero_divisor():
    assert (summation(y**k, k, 0, n) / x**n)(x=0, y=2, n=0) == 1


def test_starts_that_differ_by_an_assumed_integer():
    plain, moved = summation(k, k, 0, n), summation(k, k, m, n)
    with assuming(m, "integer"):
        both, reverse = plain + moved, moved + plain
    assert both(n=2, m=7) == 3 and reverse(n=-3, m=-7) == -25


def test_an_answer_in_a_proof_from_a_symbolic_start():
    # At m = n = -5 the sides are 0 and -4.
    verdict = prove(summation(1, k, 0, n), definite_sum(1, k, m, n) + m, n)
    assert not verdict or "m >= -1" in verdict.assumptions


def test_the_variable_of_an_answer_stays_an_integer_in_a_proof():
    triangle, sine = summation(k, k, 0, n), definite_sum("(-1)^k*(pi*n)^(2*k + 1)/factorial(2*k + 1)", k, 0, oo)
    assert prove(triangle, n * (n + 1) / 2 + sine, n)
    with pytest.raises(UnsupportedError, match="start"):
        prove(triangle, n * (n + 1) / 2 + definite_integral(sin(2 * pi * n * t), t, 0, 1), n)


def test_a_substitution_keeps_what_must_be_an_integer():
    assert summation(k, k, n, n + 3).subs(n=y).subs(y=QQ(1) / 2) == 1 + 2 + 3


def test_a_special_value_among_the_integers_is_not_claimed(wave):
    both = wave + summation(k, k, 0, x)
    assert both.start == 1 and summation(both, x, 0, 3) == 1 + 1 + 3 + 6
    for value, special in ((n, 1), (n - 100, 101), (y ** (n - 3), 3)):
        powers = summation(x**k, k, 0, n).subs(x=value)
        assert not all(own.subs(n=special) for own in (n >= powers.start, *powers.conditions))


@pytest.mark.parametrize(
    "factor",
    [
        "1/(n - 3)",
        "1/(y^n - y^3)",
        "1/(y*n - 3*y)",
        "1/(sin(y)^2 + cos(y)^2 - 1)",
        "1/(sqrt(2)*sqrt(3) - sqrt(6))",
        "gamma(0)",
        "bessel_Y(0, 0)",
        "oo",
        "sum(1/k, k, 1, oo)",
        "integrate(1/t, t, 0, 1)",
        "hypergeometric([1, 1], [3 - n], 1/2)",
    ],
)
def test_a_factor_zero_does_not_win_over_what_has_no_value(zero, factor):
    for product in (lambda: zero * factor, lambda: (zero * x).subs(x=factor)):
        with suppress(RedctError):
            found = product()
            assert not isinstance(found, ClosedForm) or not all(own.subs(n=3).subs(y=0) for own in found.conditions)


def test_zero_in_disguise_and_negative_powers_of_zero(zero):
    with pytest.raises(UndefinedSumError):
        definite_integral(cos(t), t, 0, pi) / ((x + 1) ** 2 - x**2 - 2 * x - 1)
    with pytest.raises(UndefinedSumError):
        zero**-1


def test_an_integral_in_text_beside_an_answer(wave):
    outer = definite_sum(wave + "integrate(1, t, 0, 1)", n, 0, 3)
    assert outer.closed_form(x)(0) == 8


def test_a_loaded_verdict_is_not_rewritten_by_assumptions():
    verdict = prove(definite_sum(sin(pi * x) * k, k, 0, n), 0, n)
    saved = dumps(verdict)
    with assuming(x, "integer"):
        loaded = loads(saved)
    assert repr(loaded) == repr(verdict)


def test_an_answer_without_its_sum_is_no_bare_operand(zero):
    with pytest.raises(UnsupportedError, match="without its sum"):
        definite_sum(k, k, 0, n) + ClosedForm(None, zero._claim)


def test_a_recurrence_is_no_sequence_in_a_generic_symbol(rising):
    with pytest.raises(InputError, match="ask the sum"):
        definite_sum(rising, n, 0, j).recurrence(j).satisfies("a(m) = 0", variable=m)


def test_a_factor_zero_does_not_win_over_a_sum_beside_a_series(zero):
    mixed = (definite_sum(1 / 2**k, k, 1, oo) + definite_sum(n**k / (k - 3), k, 0, n))._answer()
    for product in (lambda: zero * mixed, lambda: (x * mixed).subs(x=0)):
        with pytest.raises(RedctError):
            product()(n=4)


def test_an_infinite_product_must_converge_even_if_it_cancels(zero):
    product, plain = q_pochhammer(oo, x, q**2), summation(k, k, 1, n)
    for found, value in (
        (zero * product, 0),
        (plain + product - product, 3),
        ((plain * product * y).subs(y=0), 0),
        ((plain * t * y).subs(t=product).subs(y=0), 0),
        (summation(product * (-1) ** k * binomial(n, k), k, 0, n), 0),
        (integration(product * t * n, t, -1, 1), 0),
    ):
        assert list(map(str, found.conditions)) == ["abs(q) < 1"]
        assert found(n=2, x=3, q=QQ((1, 2))) == value
        with pytest.raises(RedctError):
            found(n=2, x=3, q=2)
    for answer in (plain, summation(y**k, k, 0, oo), integration(exp(-y * t), t, 0, oo)):
        with pytest.raises(UndefinedSumError):
            answer + product.subs(q=2) - product.subs(q=2)
        with pytest.raises(UndefinedSumError):
            (answer + product - product)(q=2)
    with assuming(q > 0):
        found = zero * product
    assert not all(own.subs(q=-2) for own in found.conditions)


@pytest.mark.parametrize("factor", [q_factorial(n - 3, q), q_pochhammer(n - 3, q, q), q_binomial(n - 3, n - 4, q)])
def test_the_poles_of_q_functions_do_not_cancel(zero, factor):
    plain = summation(k, k, 1, n)
    for found, value in ((zero * factor, 0), (plain + factor - factor, 6), ((plain * factor * y).subs(y=0), 0)):
        assert found(n=3) == value
        with pytest.raises(RedctError):
            found(n=2)


@pytest.mark.parametrize("factor", [q_factorial(n, q), q_pochhammer(n - 3, x, q), q_binomial(n - 3, n, q)])
def test_q_functions_without_poles_cancel_freely(factor):
    found = summation(k, k, 1, n) + factor - factor
    assert (found.start, found.conditions) == (0, [])


def test_a_series_is_simplified_after_a_substitution():
    assert repr(summation(y * x**k, k, 0, oo).subs(y=0)) == "0  for abs(x) < 1"


def test_arithmetic_keeps_the_notes_of_both_operands(zero):
    left, right = (ClosedForm(zero.sum, zero._claim, notes=[own, "Shared."]) for own in ("Left.", "Right."))
    assert (left + right).notes == ["Left.", "Shared.", "Right."]
    assert (2 * right).notes == right.notes


@pytest.mark.parametrize(
    ("factor", "pole", "regular"),
    [
        (q_factorial(m, q), {"m": -1}, {"m": 2}),
        (q_binomial(m, j, q), {"m": -1, "j": -2}, {"m": -1, "j": 2}),
        (q_pochhammer(m, x, q), {"m": -1, "x": q}, {"m": -1, "x": 2}),
        (1 / q_pochhammer(m, x, q), {"m": 3, "x": 1 / q}, {"m": -1, "x": q}),
        (1 / q_pochhammer(oo, x, q), {"x": 1 / q}, {"x": q}),
        (hypergeometric([1, 1], [m], x), {"m": 2, "x": 1}, {"m": 3, "x": 1}),
        (hypergeometric([1, 1], [m], x), {"m": -2}, {"m": 2}),
    ],
)
def test_a_series_that_is_zero_hides_no_pole(factor, pole, regular):
    product = (summation(1 / 2**k, k, 1, oo) - 1) * factor
    assert SR(product.subs(**regular)).is_trivial_zero()
    with pytest.raises(RedctError):
        product.subs(**pole)


def test_a_proof_beside_an_infinite_product_names_its_region():
    product = "q_pochhammer(oo, x, q)"
    verdict = prove(f"sum(k, k, 0, n)*{product}", f"n*(n + 1)/2*{product}", "n")
    assert verdict and verdict.assumptions == ["abs(q) < 1"]
