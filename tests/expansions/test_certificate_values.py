"""Values, series and poles of certificates, against partial sums and numerical limits."""

import random

import pytest
from sage.functions.all import binomial, factorial, gamma
from sage.rings.infinity import Infinity as oo
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_redct import InputError, LimitError, UnsupportedError, creative_telescoping, dfinite_function
from sage_redct.formulas.sage_bridge import as_formula, to_sage

n, k, x = SR.var("n k x")
APERY = "binomial(n, k)^2*binomial(n + k, k)^2"
BINOMIAL_IDEAL = ["(k + 1)*Sk + k - n", "(n + 1 - k)*Sn - n - 1"]


def certificate(summand, operators=(), **options):
    return creative_telescoping(summand, k, operators, **options).certificates[0]


def difference_of(text):
    """A certificate that is ``text``, up to a constant if that is rational."""
    return certificate(f"({text.replace('k', '(k + 1)')}) - ({text})")


def numerically(expression, **point):
    a, b = SR.wild(0), SR.wild(1)
    analytic = expression.subs(binomial(a, b) == gamma(a + 1) / gamma(b + 1) / gamma(a - b + 1))
    analytic = analytic.subs(factorial(a) == gamma(a + 1))
    return analytic.subs(**{name: value.n(400) for name, value in point.items()}).n(400)


@pytest.mark.parametrize("algorithm", ["system", "cyclic"])
@pytest.mark.parametrize(
    "summand",
    [
        APERY,
        "binomial(n, k)^3",
        "binomial(n, k)*harmonic_number(k)",
        "binomial(n, k)*fibonacci(k)",
        "binomial(n, k)*legendre_P(k, 3)/(k + 1)",
        "(-1)^k*binomial(n, k)*binomial(2*k, k)/3^k",
    ],
)
def test_values_are_partial_sums(summand, algorithm):
    (T,), (G,) = creative_telescoping(summand, k, ["Sn"], algorithm=algorithm)
    image = T(to_sage(as_formula(summand)))
    assert G.integer_poles(0, oo) == []
    for point in (SR(2), n, n + 1, n + 2, n + 3):
        expected = sum(image.subs(k=j).subs(n=6) for j in range(int(point.subs(n=6))))
        assert ((G.at(point) - G.at(0)).subs(n=6) - expected).expand().is_trivial_zero()


@pytest.mark.parametrize(
    ("summand", "operators", "point"),
    [
        (APERY, ["Sn"], n + 1),
        (APERY, ["Sn"], SR(-1)),
        ("1/binomial(n, k)", ["Sn"], n + 3),
        ("x^k*gamma(2*k + 1)/gamma(k + 1)^3", ["Dx"], SR(-2)),
        ("(1 + 2^k)*binomial(n, k)/(2*k - 1)", ["Sn"], SR(1) / 2),
        ("psi(k + 1)*binomial(n, k)", ["Sn"], n + 1),
    ],
)
def test_series_approximates_the_expression(summand, operators, point):
    G, values = certificate(summand, operators), {"n": QQ((37, 11)), "x": QQ((2, 7))}
    near = point.subs(**values) + QQ((1, 10**20))
    error = numerically(G.expression(), k=near, **values) - numerically(G.series(point, 3).truncate(), k=near, **values)
    assert abs(error) < 1e-50


@pytest.mark.parametrize("seed", range(10))
def test_planted_poles(seed):
    draw = random.Random(seed)
    orders = {root: draw.randint(1, 2) for root in draw.sample(range(-4, 5), 4)}
    G = difference_of("2^k/(factorial(k)*" + "*".join(f"(k - ({root}))^{e}" for root, e in orders.items()) + ")")
    # The reciprocal of the factorial has a simple zero at each negative integer.
    poles = sorted(root for root, e in orders.items() if e > (root < 0))
    assert G.integer_poles(-oo, oo) == poles
    assert G.integer_poles(-1, 2) == [root for root in poles if -1 <= root <= 2]


@pytest.mark.parametrize(
    ("text", "lower", "upper", "poles"),
    [
        ("(2^k - 4)/(k - 2)", 0, oo, []),  # the terms cancel
        ("(2^k - 3)/(k - 2)", 0, oo, [2]),
        ("(2^k - 4)/(k - 2)^2", 0, oo, [2]),
        ("(bessel_J(k, x) + bessel_J(k + 2, x))/(k + 1)", -oo, oo, []),
        ("bessel_J(k, x)/(k + 1)", -oo, oo, [-1]),
        ("factorial(k)", -3, oo, [-3, -2, -1]),
        ("factorial(2*k)/factorial(k)", -oo, oo, []),
        ("factorial(n - k)", 0, n + 2, [n + 1, n + 2]),
        ("2^k/((2*k - n)*(2*k - 2*n - 1)*(k - 3*n))", 0, 2 * n, [n / 2]),
        ("2^k/(k - n^2)", n, oo, [n**2]),
        ("2^k/((k - x)*(k^2 + n^2)*(k^2 - 2))", 0, n, []),
        ("binomial(n, k)/(k - 2*n)", 0, 3 * n, []),  # zero only because n is an integer
        ("rising_factorial(-n, k)/(k - n)", 0, 2 * n, [n]),
    ],
)
def test_poles(text, lower, upper, poles):
    assert difference_of(text).integer_poles(lower, upper) == poles


@pytest.mark.parametrize("seed", range(25))
def test_poles_of_random_gamma_products(seed):
    """The order at each integer is counted directly for n = 30."""
    draw, size = random.Random(seed), 30
    slopes = [(1, 0), (2, 0), (-1, 1), (1, 1), (-2, 2)]
    gammas = [(*draw.choice(slopes), draw.randint(-2, 2), draw.choice([1, -1, -1])) for _ in range(3)]
    roots = [draw.randint(0, 1) * n + draw.randint(-2, 2) for _ in range(2)]
    factors = [f"gamma({a}*k + {b}*n + ({c}))^({e})" for a, b, c, e in gammas] + [f"1/(k - ({r}))" for r in roots]
    orders = {
        j: sum(e for a, b, c, e in gammas if a * j + b * size + c <= 0) + sum(bool(r.subs(n=size) == j) for r in roots)
        for j in range(-3, size + 4)
    }
    poles = difference_of("*".join(["3^k", *factors])).integer_poles(-3, n + 3)
    assert [pole.subs(n=size) for pole in poles] == [j for j, order in orders.items() if order > 0]


def test_a_huge_point_meets_a_limit():
    with pytest.raises(LimitError):
        difference_of("factorial(k)").at(10**12)


def test_value_where_terms_cancel():
    G = difference_of("(2^k - 3^k + 5)/(k - 2)")
    assert (G.at(2) - 4 * SR(2).log() + 9 * SR(3).log()).is_trivial_zero()


@pytest.mark.parametrize(
    ("text", "lower", "upper", "words"),
    [
        ("factorial(k)", -oo, 0, "not a finite list"),
        ("2^k/(k^2 - n)", 0, n, "integer roots"),
        ("2^k/(k - m)", "m - n", "n", "depends on the variables"),
        ("harmonic_number(k)*2^k", -2, 5, "outside its domain"),
        ("(bessel_J(k, x) + bessel_J(-k, x))/(k - 1)^2", -5, 5, "cannot decide"),
    ],
)
def test_undecided_poles_are_refused(text, lower, upper, words):
    with pytest.raises(UnsupportedError, match=words):
        difference_of(text).integer_poles(lower, upper)


def test_a_function_without_values_decides_no_pole():
    dfinite_function("f", ["j"], ["Sj^2 - j*Sj - 1"])
    with pytest.raises(UnsupportedError, match="cannot decide"):
        difference_of("f(k)/(k - 3)").integer_poles(2, 5)


def test_ideal_input_is_about_the_operator():
    G = certificate(BINOMIAL_IDEAL, None)
    (coefficient,) = G.expand().coefficients().values()
    assert G.integer_poles(0, oo) == [n + 1]
    assert G.at(n + 3) == coefficient.subs(k=n + 3)
    assert G.series(n + 1, 0)[-1] == n + 1


@pytest.mark.parametrize("algorithm", ["system", "cyclic"])
@pytest.mark.parametrize(
    "summand", [APERY, "binomial(n, k)*legendre_P(k, x)/(k + 2)", "bessel_J(k + n, x)*x^k/factorial(k)"]
)
def test_denominator_is_a_multiple(summand, algorithm):
    G, field = certificate(summand, ["Sn"], algorithm=algorithm), QQ["n", "k", "x"].fraction_field()
    for c in G.expand().coefficients().values():
        assert (field(str(c)) * field(str(G.denominator()))).denominator().is_constant()


def test_the_dag_is_not_expanded():
    G = certificate(APERY, ["Sn"])
    G.denominator(), G.integer_poles(0, oo), G.at(n + 1), G.series(0, 2)
    assert "_vector" not in vars(G)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda G: G.at(k + 1), "the index k"),
        (lambda G: G.at(oo), "rational function"),
        (lambda G: G.at(0.5), "float"),
        (lambda G: G.series(0, "two"), "the order"),
        (lambda G: G.series(0, 1)[1], "higher order"),
        (lambda G: G.integer_poles(oo, 0), "a bound"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(InputError, match=words):
        call(certificate("binomial(n, k)", ["Sn"]))


@pytest.mark.parametrize(
    ("summand", "terms"),
    [
        ("(-1)^k*binomial(-2, k)", [1, 2, 3]),
        ("binomial(-1, k)*2^k", [1, -2, 4]),
        ("rising_factorial(-3, k)/factorial(k)", [1, -3, 3]),
    ],
)
def test_a_negative_integer_on_top(summand, terms):
    (G,) = creative_telescoping(summand, k, []).certificates
    assert [G.at(j + 1) - G.at(j) for j in range(3)] == terms
    assert [G.expression().subs(k=j + 1) - G.expression().subs(k=j) for j in range(3)] == terms


@pytest.mark.parametrize("offset", ["2^m", "2 + (-1)^m", "sqrt(m)", "log(8)/log(2)", "log(x^2)/log(x)"])
def test_an_offset_that_is_no_rational_function_may_be_an_integer(offset):
    (certificate,) = creative_telescoping(f"gamma(k - ({offset}))*binomial(n, k)", "k", ["Sn"]).certificates
    with pytest.raises(UnsupportedError):
        certificate.integer_poles(0, "n", integers=["n", "m"])


@pytest.mark.parametrize("offset", ["sqrt(2)", "2^x"])
def test_an_offset_that_is_no_integer_gives_no_poles(offset):
    (certificate,) = creative_telescoping(f"gamma(k - {offset})*binomial(n, k)", "k", ["Sn"]).certificates
    assert certificate.integer_poles(0, "n") == []
