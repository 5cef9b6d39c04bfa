"""``creative_telescoping``: ideals, certificates, cut-offs, non-existence and refusals."""

import random
import sys

import pytest
from mp_values import assert_telescopes, cancel, mp, value
from sage.all import RR, SR, binomial, factorial, function, var

from sage_redct import (
    InputError,
    LimitError,
    NotDFiniteError,
    NoTelescoperError,
    UnsupportedError,
    creative_telescoping,
    limits,
    ore_operator,
)
from sage_redct.api.summands.arguments import read_summand
from sage_redct.api.summands.certificate import Certificate
from sage_redct.arithmetic.linear.dags import Combination, Leaf
from sage_redct.formulas.parser import parse
from sage_redct.modules.groebner import quotient
from sage_redct.summands.summand import read_operators

n, k = var("n k")
PASCAL = ["(k + 1)*Sk + k - n", "(n + 1 - k)*Sn - n - 1"]


def printed(summand, operators, **options):
    return [str(T) for T in creative_telescoping(summand, "k", operators, **options).telescopers]


@pytest.mark.parametrize(
    "summand",
    [
        "binomial(n, k + 1) - binomial(n, k)",
        "binomial(n, k + 1)/(n*k + n + 1) - binomial(n, k)/(n*k + 1)",
        "(2*k + 1)/((n^2 + k^2)*(n^2 + (k + 1)^2))",
        "binomial(n + 1, k + 1) - 2*binomial(n, k)",
        "factorial(2*k + 2)/(n^2 + (k + 1)^2) - 4^k*factorial(k)*gamma(k + 1/2)/(sqrt(pi)*(n^2 + k^2))",
        "6^(k + 1)/(n*k + n + 1) - 2^k*3^k/(n*k + 1)",
        "bessel_J(n + k + 1, x)^2 - bessel_J(n + k, x)^2",
        "harmonic_number(n + k + 1)/(k + 1) - harmonic_number(n + k)/k",
        "binomial(n, k)*(fibonacci(k + 2) - fibonacci(k + 1) - fibonacci(k))",
        "binomial(n, k)*(sin(k*t)^2 + cos(k*t)^2 - 1)",
    ],
)
def test_related_terms_share_a_basis(summand):
    result = creative_telescoping(summand, "k", ["Sn"])
    assert [str(T) for T in result.telescopers] == ["1"] and result.dimension == 0
    assert result.certificates[0].verify()


def test_the_module_is_cut_down_to_what_the_summand_generates():
    assert read_summand("bessel_J(k, x)^2", "k", ["Dx"]).module.rank == 3
    # A Wronskian, which is 2/(pi*x).
    wronskian = "bessel_J(k + 1, x)*bessel_Y(k, x) - bessel_J(k, x)*bessel_Y(k + 1, x)"
    assert read_summand(wronskian, "k", ["Dx"]).module.rank == 1
    assert printed(f"({wronskian})/factorial(k)", ["Dx"]) == ["x*Dx + 1"]


@pytest.mark.parametrize(
    "generators",
    [
        PASCAL,
        ["Sn*Sk - Sk - 1", PASCAL[0]],
        [
            f"Sn*({PASCAL[0]}) + {PASCAL[1]}",
            f"(Sk*Sn + k)*(Sn*({PASCAL[0]}) + {PASCAL[1]}) + {PASCAL[0]}",
            "0",
            PASCAL[1],
        ],
        [ore_operator(text) for text in PASCAL],
    ],
)
def test_any_generators_of_an_ideal(generators):
    result = creative_telescoping(generators, "k")
    assert [str(T) for T in result.telescopers] == ["Sn - 2"] and result.certificates[0].verify()


@pytest.mark.parametrize("seed", range(6))
def test_elementary_changes_of_the_generators_keep_the_telescopers(seed):
    draw, generators = random.Random(seed), ["(k + 1)*Sk + x*Dx + k + 1 - x", "x*Dx^2 + (1 - x)*Dx + k"]
    for i in (0, 1, 0):
        generators[i] += f" + ({draw.choice(['Sk', 'Dx', 'k*Dx + 1', 'Sk - x'])})*({generators[1 - i]})"
    assert printed(generators, ["Dx"]) == printed("(-1)^k*laguerre(k, x)", ["Dx"]) == ["2*Dx - 1"]


def test_a_groebner_basis_finds_what_the_generators_hide():
    # Bessel's equation follows from the two contiguity relations.
    ring, operators, _ = read_operators([parse("x*Sk + x*Dx - k"), parse("x*Dx*Sk + (k + 1)*Sk - x")], ["Sk", "Dx"])
    ideal = quotient(ring, operators)
    (equation,) = read_operators([parse("x^2*Dx^2 + x*Dx + x^2 - k^2")], ["Sk", "Dx"])[1]
    assert ideal.staircase == [(0, 0), (0, 1)] and ideal.module.commutes()
    assert not any(ideal.module.apply_operator(equation, [ring.field.one, ring.field.zero]))


def test_coprime_leading_monomials_can_still_contradict_each_other():
    assert printed(["Sk - n", "Sn - 1"], ["Sn"]) == ["1"]


@pytest.mark.parametrize(
    ("generators", "expected"),
    [
        (["Sk", "Sn - 2"], ["1"]),
        (["Sk^3", "Sn - n"], ["1"]),
        (["(k + 3)*Sk^3 - Sk^2", "Sn - n"], ["Sn - n"]),
        (["(k + 2)*Sk^2 - x*Sk", "x*Dx - k"], ["Dx - 1"]),
    ],
)
def test_singular_shift_matrices(generators, expected):
    result = creative_telescoping(generators, "k")
    assert [str(T) for T in result.telescopers] == expected
    assert all(G.verify() and G.verify(exact=False) for G in result.certificates)


def test_expand_gives_the_operator_of_the_certificate():
    summand, point = "bessel_J(k, x)*t^k", {"k": 3, "x": mp.mpf(1) / 3, "t": mp.mpf(2) / 7}
    for G in creative_telescoping(summand, "k", ["Dt"]).certificates:
        assert cancel([value(G.expand()(summand), point), -value(G.expression(), point)])


def rebuilt(certificate, root=None, telescoper=None):
    return Certificate(certificate._summand, telescoper or certificate._telescoper, root or certificate._root)


@pytest.mark.parametrize("exact", [True, False])
@pytest.mark.parametrize(("summand", "operator"), [("binomial(n, k)^3", "Sn"), ("legendre_P(k, x)/factorial(k)", "Dx")])
def test_verify_rejects_what_is_wrong(summand, operator, exact):
    (G,) = creative_telescoping(summand, "k", [operator]).certificates
    field = G._summand.module.field
    one = field.one.numerator
    assert rebuilt(G).verify(exact)
    assert not rebuilt(G, Combination([((2 * one, one), G._root)])).verify(exact)
    assert not rebuilt(G, Combination([((one, one), G._root), ((one, one), Leaf(G._summand.element))])).verify(exact)
    assert not rebuilt(G, telescoper=G._telescoper | {(0,): G._telescoper[0,] + 1}).verify(exact)


def test_a_dag_deeper_than_the_recursion_limit():
    (G,) = creative_telescoping("binomial(n, k)", "k", ["Sn"]).certificates
    one, root = G._summand.module.field.one.numerator, G._root
    for _ in range(3 * sys.getrecursionlimit()):
        root = Combination([((2 * one, one), root), ((-one, one), root)])
    deep = rebuilt(G, root)
    assert deep.verify() and deep.verify(exact=False) and deep.expand() == G.expand()
    assert (deep.expression() - G.expression()).is_zero()


def test_poles_far_apart():
    result = creative_telescoping("1/(k + n) - 1/(k + n + 1200)", "k", ["Sn"])
    assert [str(T) for T in result.telescopers] == ["1"] and result.certificates[0].verify(exact=False)


def test_cut_offs_say_so():
    summand, operators = "legendre_P(k, x)*t^k/factorial(k)", ["Dx", "Dt"]
    whole = creative_telescoping(summand, "k", operators)
    assert whole.is_complete and whole.dimension == 2 and [T.order() for T in whole.telescopers] == [1, 2]
    for options, count in [({"max_order": 0}, 0), ({"max_order": 1}, 1), ({"first": True}, 1)]:
        cut = creative_telescoping(summand, "k", operators, **options)
        assert cut.telescopers == whole.telescopers[:count]
        assert not cut.is_complete and cut.dimension is None and "cut off" in repr(cut)
    assert creative_telescoping(summand, "k", operators, max_order=2).is_complete


def test_certificates_can_be_left_out():
    assert creative_telescoping(binomial(n, k), k, certificates=False).certificates is None


def test_indefinite_sums():
    assert_telescopes(creative_telescoping(k * factorial(k), k, []), "k*factorial(k)")
    result = creative_telescoping(factorial(k), k, [])
    assert result.telescopers == [] and result.is_complete


@pytest.mark.parametrize(
    ("summand", "operators"),
    [
        ("1/(n^2 + k^2)", ["Sn"]),
        ("binomial(n, k)/(n*k + 1)", ["Sn"]),
        ("1/(k + x)", ["Dx"]),
        ("2^k/(k^2 + x) + 1/factorial(k)", ["Dx"]),
        ("binomial(m, k)/(k^2 + n)", ["Sm", "Sn"]),
        (["(n^2 + (k + 1)^2)*Sk - n^2 - k^2", "((n + 1)^2 + k^2)*Sn - n^2 - k^2"], ["Sn"]),
    ],
)
def test_no_telescoper(summand, operators):
    with pytest.raises(NoTelescoperError, match=f"no telescoper in {operators[-1]}"):
        creative_telescoping(summand, "k", operators)


def test_non_existence_is_not_claimed_where_a_relation_may_be_unknown():
    # This is zero, by a relation between two functions of the table.
    with pytest.raises(LimitError):
        creative_telescoping("(harmonic_number(k) - psi(k + 1) - euler_gamma)/(n^2 + k^2)", "k", ["Sn"])


def test_the_order_limit():
    limits.order = 2
    with pytest.raises(LimitError, match=r"limits\.order"):
        creative_telescoping("binomial(n, k)^5", "k", ["Sn"])


@pytest.mark.parametrize(
    ("summand", "operators", "error", "named"),
    [
        (2 ** (k**2) * binomial(n, k), ["Sn"], NotDFiniteError, "both in an exponent"),
        (k**k * binomial(n, k), ["Sn"], NotDFiniteError, "k^k"),
        ("factorial(x)*x^k", ["Dx"], NotDFiniteError, "factorial(x)"),
        ("binomial(n, k^2)", ["Sn"], NotDFiniteError, "binomial(n, k^2)"),
        ("sqrt(k)*binomial(n, k)", ["Sn"], NotDFiniteError, "sqrt(k)"),
        ("log(k)*binomial(n, k)", ["Sn"], NotDFiniteError, "log(k)"),
        ("x^k/bessel_J(k, x)", ["Dx"], NotDFiniteError, "bessel_J(k, x)"),
        ("bessel_J(x, 1)*x^k", ["Dx"], NotDFiniteError, "bessel_J(x, 1)"),
        ("x^k*harmonic_number(k, s)", ["Dx"], NotDFiniteError, "harmonic_number(k, s) is only D-finite"),
        ("sin(k*t)", ["Dt"], NotDFiniteError, "exp("),
        ([PASCAL[0]], ["Sn"], NotDFiniteError, "Sn"),
        (["Sn*Sk - Sk - 1"], None, NotDFiniteError, "positive dimension"),
        ("x^(k/10^9)", ["Dx"], LimitError, "the order of a root"),
        ("(-1)^(k/10^7)", [], LimitError, "the order of a root"),
        ("krawtchouk(4, k, 3, x)", ["Dx"], UnsupportedError, "krawtchouk(4, k, 3, x)"),
        (function("f")(k) * binomial(n, k), ["Sn"], UnsupportedError, "f(k)"),
        ("hypergeometric([k, 1, 1], [k + 1, 2], 1)*x^k", ["Dx"], UnsupportedError, "must terminate"),
        (RR("0.5") ** k * binomial(n, k), ["Sn"], InputError, "0.5"),
        ("0.5^k*binomial(n, k)", ["Sn"], InputError, "0.5"),
        (binomial(n, k), ["Tn"], InputError, "Tn"),
        (binomial(n, k), ["Sm"], InputError, "Sm"),
        (binomial(n, k), ["Sk"], InputError, "Sk"),
        (binomial(n, k), ["Sn", "Sn"], InputError, "twice"),
        (binomial(n, k), {"Sn"}, InputError, "list"),
        (binomial(n, k) == 1, ["Sn"], InputError, "relation"),
        ("binomial(n)", ["Sn"], InputError, "binomial(n)"),
        ("n/(k - k)", ["Sn"], InputError, "divides by zero"),
        (["Sk - 1/Sn"], None, InputError, "Sn"),
        ([], ["Sn"], NotDFiniteError, "Sk"),
        (None, ["Sn"], InputError, "NoneType"),
    ],
)
def test_refusals_name_their_cause(summand, operators, error, named):
    with pytest.raises(error) as caught:
        creative_telescoping(summand, k, operators)
    assert named in str(caught.value)


@pytest.mark.parametrize(
    ("index", "options"), [(k + 1, {}), (SR(2), {}), (k, {"max_order": -1}), (k, {"algorithm": "x"})]
)
def test_bad_indices_and_options(index, options):
    with pytest.raises(InputError):
        creative_telescoping(binomial(n, k), index, ["Sn"], **options)


@pytest.mark.parametrize(
    ("summand", "expected"),
    [
        ("binomial(n, k)*x^k", ["Sn", "Dx"]),
        ("jacobi_P(k, a, b, x)/factorial(k)", ["Sa", "Sb", "Dx"]),
        ("bessel_J(nu + k, z)*2^k", ["Snu", "Dz"]),
        ("x^k/(k + a)", ["Sa", "Dx"]),
        ("sin(k*t)*binomial(n, k)", ["Sn"]),
        ("cos(t)^k*binomial(n, k)", ["Sn"]),
        ("tan(t)*x^k/factorial(k)", ["Dx"]),
        ("legendre_P(k, cos(t))*x^k", ["Dx"]),
        ("sin(x)*x^k/factorial(k)", ["Dx"]),
        ("1/factorial(k)", []),
    ],
)
def test_default_operators(summand, expected):
    assert creative_telescoping(summand, "k").operators == expected
