"""Where series converge: points inside, on the edge and outside, and series that converge nowhere."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from sage.symbolic.assumptions import assuming

from sage_redct import DivergentSeriesError, InputError, definite_sum, summation
from sage_redct.formulas.parser import parse
from sage_redct.formulas.sage_bridge import to_sage
from sage_redct.series.convergence import convergence
from sage_redct.series.validity import conditions_for_operators


def decided(summand, lower=2):
    return convergence(parse(f"sum({summand}, k, {lower}, oo)"))


def holds(conditions, point):
    values = {name: to_sage(parse(text)) for name, text in (own.split("=") for own in point.split())}
    return all(bool(condition.subs(**values)) for condition in conditions)


@pytest.mark.parametrize(
    ("summand", "inside", "outside"),
    [
        ("x^k", ["x=-99/100", "x=I/2"], ["x=1", "x=-1", "x=2*I"]),
        ("x^k/k", ["x=-1", "x=I"], ["x=1", "x=-101/100"]),
        ("x^(2*k)/k", ["x=I"], ["x=1", "x=-1"]),
        ("catalan_number(k)*x^k", ["x=1/4", "x=-1/4"], ["x=13/50"]),
        ("cos(3*pi*k/4)*x^k/k", ["x=1", "x=I"], ["x=(I-1)/sqrt(2)", "x=11/10"]),
        ("k/x^k", ["x=-2"], ["x=1", "x=1/2"]),
        ("fibonacci(k)*x^k", ["x=61/100"], ["x=-62/100"]),
        ("k^k*x^k/factorial(k)", ["x=1/3"], ["x=3/8"]),
        ("((x - 1)/(x + 1))^k", ["x=1/9+I"], ["x=I", "x=-2"]),
        ("(-1)^(-a*k)/2^k", ["a=1", "a=-I"], ["a=I"]),
        ("(-2)^(a*k)", ["a=-1", "a=I"], ["a=1", "a=-I"]),
        ("exp(x)^(a*k)", ["x=-1+4*I a=-I"], ["x=-1+4*I a=I"]),
        ("exp(-s*k)", ["s=1/9+I"], ["s=I", "s=-1"]),
        ("1/(k + a)^s", ["s=11/10", "s=2-5*I"], ["s=1", "s=9/10+I"]),
        ("(-1)^k/k^s", ["s=1/10"], ["s=0"]),
        ("1/k^s - 1/(k + 1)^s", ["s=1/10"], ["s=-1/10"]),
        ("binomial(a, k)", ["a=-1/2"], ["a=-1"]),
        (
            "rising_factorial(a, k)*rising_factorial(b, k)/(rising_factorial(c, k)*factorial(k))",
            ["a=1 b=1 c=5/2"],
            ["a=1 b=1 c=2"],
        ),
        ("sin(k*t)/k^2", ["t=1"], ["t=I"]),
        ("cos(k*t)/k", ["t=1", "t=pi"], ["t=0", "t=2*pi", "t=1+I"]),
        ("1/(a*k + 1)^2", ["a=1"], ["a=0"]),
        ("cos(k*t)/(a*k + 1)", ["a=1 t=3"], ["a=0 t=3"]),
        ("1/(a*factorial(k) + 1)", ["a=1"], ["a=0"]),
        ("1/(x^k*factorial(k) + 1)", ["x=1/9"], ["x=0"]),
        ("x^k/(a*2^k + 1)", ["a=1 x=3/2"], ["a=0 x=3/2"]),
        ("1/(rising_factorial(a, k) + 1)", ["a=1/2"], ["a=-2"]),
        ("(1 + 1/(a*k + 1))^k*(2/3)^k", ["a=1"], ["a=0"]),
        ("legendre_P(k, x)*t^k", ["x=1/3 t=9/10", "x=5/4 t=2/5", "x=-1 t=1/2"], ["x=-5/4 t=3/5", "x=I t=1/2"]),
        ("hermite(k, x)*hermite(k, y)*t^k/factorial(k)", ["t=2/5"], ["t=3/5"]),
        ("bessel_K(k, x)*bessel_I(k, y)", ["x=2 y=1"], ["x=1 y=2"]),
        ("sum(binomial(k, j)^3, j, 0, k)*x^k", ["x=1/9"], ["x=1/7"]),
        ("sum(y^j, j, 0, k)*x^k", ["x=1/2 y=3/2"], ["x=1/2 y=3", "x=2 y=1/9"]),
        ("sum(y^j, j, k, oo)*x^k", ["x=3/2 y=1/2"], ["x=1/9 y=2", "x=3 y=1/2"]),
    ],
)
def test_region(summand, inside, outside):
    found = decided(summand)
    assert found.is_decided
    assert all(holds(found.conditions, point) for point in inside)
    assert not any(holds(found.conditions, point) for point in outside)


@pytest.mark.parametrize(
    "summand",
    [
        "1/(2*k + 1) - 1/(2*k + 2)",
        "(harmonic_number(k, 2) - zeta(2))^2",
        "harmonic_number(k) - log(k) - euler_gamma - 1/(2*k)",
        "sqrt(k^2 + 1) - k - 1/(2*k)",
        "(-1)^k/log(k)",
        "1/(k*log(k)^2)",
        "2^k*sin(pi*k)",
        "2^k*(fibonacci(k + 1)*fibonacci(k - 1) - fibonacci(k)^2 - (-1)^k)",
        "binomial(5, k)*factorial(k)",
        "fibonacci(k + 1) - golden_ratio*fibonacci(k)",
        "legendre_P(k, 1/2)/k",
        "bessel_K(k/2, -2)*(-I)^k/(k*gamma(k/2))",
        "bessel_J(k, x)*t^k",
        "hypergeometric_M(a + k, b + k, x)*y^k/factorial(k)",
    ],
)
def test_convergence_everywhere(summand):
    assert decided(summand)[:2] == ([], True)


@pytest.mark.parametrize(
    ("summand", "lower"),
    [
        ("1/(k*log(k))", 2),
        ("(-1)^k/sqrt(k) + 1/k", 1),
        ("(-1)^k/(sqrt(k) + (-1)^k)", 2),
        ("sin(k)^2/k", 1),
        ("cos(k)", 0),
        ("cos(3*k)*fibonacci(k)/k^3", 1),
        ("chebyshev_U(k, 1/2)*fibonacci(k)", 1),
        ("chebyshev_T(k, 2)", 0),
        ("legendre_P(k, 2)/3^k", 0),
        ("fibonacci(k)*10^(400*k)", 0),
        ("(1 + 1/10^50)^k/k^9", 1),
        ("factorial(k)*x^k", 0),
        ("sum(binomial(k, j)^3, j, 0, k)/8^k", 0),
        ("bessel_K(k/2, -2)*I^k/(k*gamma(k/2))", 1),
        ("1/(a*k + b)", 1),
        ("1/(a*k + a)", 1),
        ("factorial(k)*x^k + 1", 0),
        ("factorial(k)/(x + 1)^(k + 1)", 0),
        ("exp(-1 + 4*I)^(I*k)", 0),
        ("x^k", "-oo"),
        ("(-1)^(a*k)/2^k", "-oo"),
        ("1/(k + 1/2)", "-oo"),
    ],
)
def test_divergence(summand, lower):
    with pytest.raises(DivergentSeriesError):
        decided(summand, lower)


@pytest.mark.parametrize(
    "summand",
    [
        *("2^k - x^k", "1/k - a/(k + 1)", "binomial(n, k)*factorial(k)", "sin(k*t)", "(sin(x)^2 + cos(x)^2 - 1)/k"),
        *("(a*k^3 + 1)/(a*k^3 + k^2)", "factorial(k)*x^k + 1/2^k", "(log(6) - log(2) - log(3))^k*factorial(k)"),
    ],
)
def test_a_series_that_converges_somewhere_is_not_called_divergent(summand):
    assert not decided(summand).is_decided


def test_a_ring_of_convergence():
    found = decided("x^k/2^abs(k)", "-oo")
    assert [holds(found.conditions, f"x={x}") for x in ("1/3", "-1", "3")] == [False, True, False]


@pytest.mark.parametrize(
    ("summand", "relation", "diverges"),
    [
        ("x^k", lambda x: x > 1, True),
        ("x^k", lambda x: x >= 1, True),
        ("x^k", lambda x: x < -2, True),
        ("binomial(2*k, k)*x^k", lambda x: abs(x) > 1, True),
        ("1/k^x", lambda x: x <= 1, True),
        ("x^k/k^2", lambda x: x >= 1, False),
        ("x^k/k", lambda x: x <= -1, False),
        ("x^k", lambda x: x > 0, False),
        ("binomial(x, k)*x^k", lambda x: x > 1, False),
        ("rising_factorial(x, k)/factorial(k)", lambda x: x > 0, True),
    ],
)
def test_assumptions_of_sage(summand, relation, diverges):
    with assuming(relation(to_sage(parse("x")))):
        if diverges:
            with pytest.raises(DivergentSeriesError, match="under the assumptions"):
                decided(summand)
        else:
            assert decided(summand).is_decided


def test_equations_leave_out_a_parameter_that_lowers_the_denominator():
    conditions = definite_sum("x/(a*k^2 + 1)", ("k", 1, "oo")).equations(["Dx"]).conditions
    assert [holds(conditions, f"a={a}") for a in (0, 1)] == [False, True]


@pytest.mark.parametrize("wave", ["exp(I*t)^k", "cosh(I*t*k)", "chebyshev_T(k, cos(t))"])
def test_no_termwise_derivative_on_the_circle(wave):
    with assuming(to_sage(parse("t")), "real"):
        found = conditions_for_operators(parse(f"sum({wave}/k^2, k, 1, oo)"), [{(2,): 1}], ["Dt"], [])
    assert found is None or not holds(found, "t=1")


def test_a_recurrence_bounds_a_term_in_another_thread():
    with ThreadPoolExecutor(1) as pool:
        found = pool.submit(decided, "sum(binomial(k, j)^4, j, 0, k)*x^k").result()
    assert [holds(found.conditions, f"x=1/{n}") for n in (15, 17)] == [False, True]


@pytest.mark.parametrize(
    ("summand", "inside", "outside"),
    [
        ("x^k/k", ["x=-1/2", "x=-1"], ["x=-3"]),
        ("x^(2*k)", ["x=-1/2"], ["x=-3"]),
        ("(2/x)^k", ["x=-3"], ["x=-1"]),
        ("(x/y)^k", ["x=-1 y=-2"], ["x=-2 y=-1"]),
        ("(x/(1 + x))^k", ["x=-1/3"], ["x=-2"]),
    ],
)
@pytest.mark.parametrize("is_negative", [False, True])
def test_a_region_for_real_or_negative_symbols(summand, inside, outside, is_negative):
    x, y = map(to_sage, map(parse, "xy"))
    with assuming(*((x < 0, y < 0) if is_negative else (x, y, "real"))):
        found = decided(summand)
    assert found.is_decided
    assert all(holds(found.conditions, point) for point in inside)
    assert not any(holds(found.conditions, point) for point in outside)


def test_a_negative_symbol_inside_the_disc():
    x = to_sage(parse("x"))
    with assuming(x < 0, x > -1):
        assert decided("x^k").is_decided


def test_infinity_in_a_term():
    with pytest.raises(InputError, match="oo cannot stand"):
        summation("(-1)^k*k*binomial(oo, k)", "k", 0, "oo")
