"""What Sage makes of the formulas that it is handed, at once and after substitutions, against mpmath."""

import pickle
from itertools import product

import pytest
from mp_values import MPMATH, assert_telescopes, mp, value
from sage.all import QQ, SR, bessel_J, gamma_inc, latex

from sage_redct import creative_telescoping, summation
from sage_redct.formulas.calls.discrete_polynomials import DISCRETE_POLYNOMIALS
from sage_redct.formulas.parser import parse
from sage_redct.formulas.sage_bridge import as_formula, to_sage
from sage_redct.functions.table import BUILT_IN
from sage_redct.normal_form.reader import Reader
from sage_redct.normal_form.symbols import with_symbols
from sage_redct.normal_form.writer import written

ARGUMENTS = ["-2", "-1/3", "3", "-1 + I", "-I/2"]
HALVES, NATURALS = ["0", "1", "-1", "1/2", "-1/2", "-3/2"], ["0", "1", "2"]
# The orders at which an entry is defined and special. All others take each of HALVES.
ORDERS = {
    **dict.fromkeys(["airy_ai", "airy_bi", "legendre_P", "legendre_Q", "hermite", "psi"], (NATURALS,)),
    **dict.fromkeys(["gegenbauer", "gen_laguerre"], (NATURALS, ["1", "1/2", "-1/2"])),
    "jacobi_P": (NATURALS, ["0", "1/2"], ["0", "1"]),
    "hypergeometric_U": (["0", "-1", "1/2"], ["1", "1/2"]),
    "gamma_inc_lower": (["1", "2", "1/2", "-1/2"],),
    "polylog": (["-1", "0", "1", "2"],),
    "hurwitz_zeta": (["-3", "0", "2"],),
    "gen_legendre_P": (["1", "2"], ["0", "1"]),
    "gen_legendre_Q": (["1", "2"], ["0", "1"]),
}
# mpmath's own does not return at some negative numbers.
ORACLES = {"gamma_inc_lower": lambda a, x: x**a / a * mp.hyp1f1(a, a + 1, -x)}
# On these cuts Sage takes the side that mpmath does not.
OTHER_SIDE = {"arctanh(-2)", "arctanh(3)", "arccoth(-1/3)"}
ENTRIES = [
    (name.replace("_ferrers", "gen_legendre"), count)
    for name, count in BUILT_IN
    if name not in ("fibonacci", "harmonic_number") and name.replace("_ferrers", "gen_legendre") in MPMATH
]


def is_close(expression, expected):
    return abs(complex(expression.n(80)) - complex(expected)) < 1e-11 * (1 + abs(expected))


def assert_right_in_any_order(text, point):
    """Numbers put in first by us, or by Sage one at a time from either end."""
    expected = value(text, {name: value(x, {}) for name, x in point.items()})
    direct = text
    for name, x in point.items():
        direct = direct.replace(name, f"({x})")
    assert is_close(to_sage(parse(direct)), expected), direct
    for names in {tuple(point), tuple(reversed(point))}:
        expression = to_sage(parse(text), ["v0"] if text.startswith("binomial") else [])
        for name in names:
            expression = expression.subs({SR.var(name): to_sage(parse(point[name]))})
        assert is_close(expression, expected), (direct, names)


@pytest.mark.parametrize("name, count", ENTRIES)
def test_each_entry_at_its_special_orders(name, count):
    names = [f"v{i}" for i in range(count)]
    orders = ORDERS.get(name, [HALVES] * (count - 1)) if count > 1 else []
    for point in product(*orders, ARGUMENTS):
        is_pole = name in ("psi", "hurwitz_zeta") and point[-1] == "-2"
        if not is_pole and f"{name}({', '.join(point)})" not in OTHER_SIDE:
            assert_right_in_any_order(f"{name}({', '.join(names)})", dict(zip(names, point)))


def rewritten(text):
    """A text in ``x`` as its normal form is written."""

    def attempt(symbols):
        reader = Reader(["x"], [], [], symbols)
        return written(reader.algebra, reader.read(parse(text)))

    return with_symbols(attempt)


@pytest.mark.parametrize("name, count", [(name, count) for name, count in ENTRIES if count > 1])
def test_the_basis_of_each_entry_at_its_special_orders(name, count):
    """The second call is written through the whole basis at the first."""
    for first, *others in product(*ORDERS.get(name, [HALVES] * (count - 1))):
        text = " + ".join(f"{name}({', '.join([order, *others])}, x)" for order in (first, f"{first} + 2"))
        expression = to_sage(rewritten(text), [])
        for x in ("-1/3", "-1 + I"):
            assert is_close(expression.subs(x=to_sage(parse(x))), value(text, {"x": value(x, {})}, **ORACLES)), (
                text,
                x,
            )


@pytest.mark.parametrize(
    "text, point",
    [
        ("sqrt(1/v0)", ["-2"]),
        ("(3/v0)^v1", ["-2", "1/2"]),
        ("(-3/v0)^(3/2)", ["2"]),
        ("sqrt(exp(v0))", ["4*I"]),
        ("exp(v0)^v1", ["1 - 5*I", "1/3"]),
        ("binomial(v0 - 3, v0)", ["1"]),
        ("chebyshev_T(v0, v1)", ["1/3", "-1"]),
        ("chebyshev_U(v0, v1)", ["1/2", "0"]),
        ("bessel_Y(v0, v1)", ["1/3", "-2"]),
        *(("legendre_P(v0, v1)", [degree, "0"]) for degree in ("2", "3", "4", "6", "-3")),
        ("gen_legendre_P(v0, v1, v2)", ["2", "0", "0"]),
    ],
)
def test_branches(text, point):
    assert_right_in_any_order(text, {f"v{i}": x for i, x in enumerate(point)})


@pytest.mark.parametrize(
    "text",
    [
        *("binomial(5/2, 1/2)", "binomial(1, 1/2)", "binomial(1/2, 3/2)", "polylog(1, -1)", "factorial(I)"),
        *("rising_factorial(-2, -1)", "falling_factorial(-2, -1)", "harmonic_number(3, 2)", "arcsech(-1/3)"),
        *("bessel_J(1/2, 0)", "struve_L(-1, 0)", "struve_H(-1, 0)", "fibonacci(-4)"),
    ],
)
def test_numbers_at_which_sage_fails(text):
    assert is_close(to_sage(parse(text)), value(text, {}))


@pytest.mark.parametrize("name, count", [("krawtchouk", 2), ("meixner", 2), ("hahn", 3)])
def test_the_discrete_polynomials_for_a_sage_that_lacks_them(name, count):
    k, others = SR.var("k"), [SR(QQ(x)) for x in ("2/7", "7/2", "1/3", "11/5")[: count + 1]]
    for degree in range(4):
        expected = value(f"{name}({degree}, {', '.join(map(str, others))})", {})
        assert is_close(SR(DISCRETE_POLYNOMIALS[name](SR(degree), *others)), expected)
        assert is_close(DISCRETE_POLYNOMIALS[name](k, *others).subs(k=degree), expected)


def test_a_rising_factorial_at_the_poles_of_gamma():
    x, n = SR.var("x n")
    for shift, start, count in product((-1, 0, 1), (-3, 0, QQ(1) / 2), range(1, 6)):
        expression = to_sage(parse(f"rising_factorial(x, n + {shift})"), ["n"])
        if shift >= 0 or start + count != 1:
            assert is_close(expression.subs({x: start}).subs({n: count}), mp.rf(float(start), count + shift))


def test_sages_own_function_is_used_where_it_is_right():
    n, x = SR.var("n x")
    assert (to_sage(parse("bessel_J(n + 1, x)"), ["n"]) - bessel_J(n + 1, x)).is_trivial_zero()
    assert (to_sage(parse("gamma_inc(n, x)")).subs(n=2) - gamma_inc(2, x)).is_trivial_zero()


@pytest.mark.parametrize("original", [bessel_J, gamma_inc])
def test_a_stand_in_behaves_as_sages_function(original):
    n, x = SR.var("n x")
    theirs = original(n, x)
    ours = to_sage(as_formula(theirs), [])
    assert ours.operator() is not original and ours.operator() == original and ours == theirs
    for shown in (str, latex, as_formula, lambda e: e._sympy_(), lambda e: e._maple_init_(), lambda e: str(e.diff(x))):
        assert shown(ours) == shown(theirs)
    assert ours._mathematica_init_() == theirs._mathematica_init_()
    assert (pickle.loads(pickle.dumps(ours)) - ours).is_trivial_zero()
    assert (SR(str(theirs)) - theirs).is_trivial_zero()


@pytest.mark.parametrize("term", ["struve_L(k, x)", "struve_H(k, x)", "struve_L(k + 1/2, x)", "gamma_inc(k, x)"])
@pytest.mark.parametrize("lower, upper", [(0, 1), (-2, 1), (1, 3)])
def test_values_keep_the_source_term(term, lower, upper):
    expression = summation(term, "k", lower, upper).expression
    for x in ("3", "-2", "-1 + I"):
        expected = mp.fsum(value(term, {"k": k, "x": value(x, {})}) for k in range(lower, upper + 1))
        assert is_close(expression.subs(x=to_sage(parse(x))), expected)


def test_a_certificate_keeps_the_source_term():
    summand = "struve_L(0, x)*binomial(n, k)*x^k"
    assert_telescopes(creative_telescoping(summand, "k", ["Sn", "Dx"]), summand, n=12)


def test_the_derivatives_of_a_hypergeometric_function_have_plain_factors():
    result = creative_telescoping("hypergeometric([1/2, 1/3], [1/4], x)*binomial(n, k)*x^k", "k", ["Dx", "Sn"])
    assert not any("rising_factorial" in str(certificate) for certificate in result.certificates)
    assert "rising_factorial" not in str(summation("hypergeometric([k, 1/2], [3/2], x)", "k", 1, 3))
