"""Each fast path against the plain method that it stands in for."""

import random
from math import inf

import pytest

from sage_redct import creative_telescoping, summation
from sage_redct.arithmetic import factoring, polynomials
from sage_redct.arithmetic.dense import from_dense, only_variable, to_dense
from sage_redct.arithmetic.linear import dependencies, sampled_dependencies
from sage_redct.arithmetic.linear.dependencies import Dependencies
from sage_redct.arithmetic.linear.rows import Row, primitive
from sage_redct.arithmetic.linear.sampled_dependencies import SampledDependencies
from sage_redct.arithmetic.rational import Field, Rational
from sage_redct.formulas.sage_bridge import as_formula
from sage_redct.normal_form.reader import Reader
from sage_redct.normal_form.regions import Region
from sage_redct.reduction import infinity

FIELD = Field(["k", "n", "x"])
K, N, X = FIELD.context.gens()
ZERO, ONE = FIELD.zero.numerator, FIELD.one.numerator


def use_plain_methods(monkeypatch):
    monkeypatch.setattr(dependencies, "SAMPLE_ABOVE", inf)
    monkeypatch.setattr(infinity, "FIRST_DEPTH", 1000)
    monkeypatch.setattr(polynomials, "DENSE_SHIFT_ABOVE", inf)


def use_fast_paths_at_every_size(monkeypatch):
    monkeypatch.setattr(dependencies, "SAMPLE_ABOVE", 0)
    monkeypatch.setattr(infinity, "FIRST_DEPTH", 1)
    monkeypatch.setattr(sampled_dependencies, "INTERPOLATE_ABOVE", 0)
    monkeypatch.setattr(polynomials, "DENSE_SHIFT_ABOVE", 0)


def random_polynomial(draw, variables):
    total = ONE * draw.randint(1, 5)
    for variable in variables:
        total = total * (draw.randint(-3, 3) * variable + 1) + draw.randint(-9, 9) * variable ** draw.randint(1, 3)
    return total


def random_rows(draw, variables):
    """Sparse rows, among them zero rows and combinations of a few earlier ones."""
    rows = []
    for _ in range(8):
        denominator = random_polynomial(draw, variables)
        if rows and draw.random() < 0.4:
            parts = draw.sample(rows, draw.randint(0, min(len(rows), 3)))
            rows.append(Row.combination([(random_polynomial(draw, variables), row) for row in parts], denominator))
        else:
            keys = draw.sample(range(6), draw.randint(1, 6))
            rows.append(Row.reduced({key: random_polynomial(draw, variables) for key in keys}, denominator))
    return rows


def relations(rows):
    span = Dependencies()
    return [with_fixed_sign(span.relation(label, row), label) for label, row in enumerate(rows)]


def with_fixed_sign(relation, label):
    if relation is None or relation[label].leading_coefficient() > 0:
        return relation
    return {key: -c for key, c in relation.items()}


@pytest.mark.parametrize("variables", [[], [N], [X], [N, X]], ids=str)
@pytest.mark.parametrize("seed", range(25))
def test_sampling_finds_the_relations_of_plain_elimination(monkeypatch, seed, variables):
    rows = random_rows(random.Random(seed), variables)
    use_plain_methods(monkeypatch)
    expected = relations(rows)
    use_fast_paths_at_every_size(monkeypatch)
    assert relations(rows) == expected
    for relation in filter(None, expected):
        assert not Row.combination([(c, rows[label]) for label, c in relation.items()], ONE)


@pytest.fixture(params=["point", "prime"])
def unlucky(request):
    """A nonzero polynomial that is zero in the first sample."""
    span = SampledDependencies([(0, Row({0: ONE}, ONE))])
    return N - span._point[1] if request.param == "point" else ONE * span._prime


def test_a_dependency_in_the_sample_alone_is_no_relation(unlucky):
    span = SampledDependencies([("a", Row({0: N, 1: ONE}, ONE))])
    assert span.relation("b", Row({0: N, 1: unlucky + 1}, ONE)) is None
    assert with_fixed_sign(span.relation("c", Row({1: unlucky}, ONE)), "c") == {"a": ONE, "b": -ONE, "c": ONE}


@pytest.mark.parametrize("dependent", [False, True])
def test_earlier_rows_that_vanish_in_the_sample(unlucky, dependent):
    span = SampledDependencies([("a", Row({0: unlucky}, ONE))])
    relation = span.relation("b", Row({0 if dependent else 1: ONE}, ONE))
    assert with_fixed_sign(relation, "b") == ({"a": -ONE, "b": unlucky} if dependent else None)


@pytest.mark.parametrize("p", [ZERO, ONE * -7, (2 * N - 3) ** 40, N**9 - 10**30 * N**4], ids=range(4))
def test_dense_polynomials_convert_back(p):
    assert from_dense(to_dense(p, 1), FIELD.context, 1) == p


def test_only_dense_polynomials_in_one_variable_are_converted():
    assert only_variable([ONE, X + 1, X**2]) == 2
    assert only_variable([N + 1, X + 1]) is None
    assert only_variable([N**1000 + 1]) is None
    assert only_variable([ZERO, ONE]) is None


@pytest.mark.parametrize("step", [1, -1, 17, -(10**20)])
@pytest.mark.parametrize("p", [(3 * N - 5) ** 50, (N**2 + 1) ** 35, (N + X + 1) ** 9, (X + 2) ** 40], ids=range(4))
def test_the_dense_shift_is_a_substitution(p, step):
    assert polynomials.shifted(p, 1, step) == p.compose(K, N + step, X)


@pytest.mark.parametrize("seed", range(10))
def test_shortcuts_keep_rational_functions_in_normal_form(seed):
    draw = random.Random(seed)
    p, q = (random_polynomial(draw, [N, X]) for _ in range(2))
    values = [Rational.reduced(a, b) for a in (ZERO, ONE, -ONE, p, q) for b in (ONE, 2 * ONE, q, p * q)]
    images = FIELD.images({1: Rational(N + X)})
    for f in values:
        above, below = (part.compose(K, N + X, X) for part in (f.numerator, f.denominator))
        assert FIELD.compose(f, images) == Rational.reduced(above, below)
        assert f.variables() == {i for i in range(3) if f.partial(i)}
        for g in values:
            assert f * g == Rational.reduced(f.numerator * g.numerator, f.denominator * g.denominator)
            left, right = f.numerator * g.denominator, g.numerator * f.denominator
            assert [f + g, f - g] == [
                Rational.reduced(p, f.denominator * g.denominator) for p in (left + right, left - right)
            ]


SUMS = [
    ("binomial(n,k)^9", ["Sn"]),
    ("(-1)^k*factorial(7*n-6*k)*5040^k/(factorial(n-k)^7*factorial(k))", ["Sn"]),
    ("binomial(n,k)/(k+40)", ["Sn"]),
    ("binomial(n,k)^4*x^k", ["Sn"]),
    ("binomial(n,k)^3*binomial(m,k)^2", ["Sn", "Sm"]),
    ("legendre_P(k,x)^2*binomial(n,k)", ["Dx", "Sn"]),
    ("1/((k+n)*(k+n+30))", ["Sn"]),
]


@pytest.mark.parametrize(("summand", "operators"), SUMS)
def test_telescopers_do_not_depend_on_the_fast_paths(monkeypatch, summand, operators):
    def telescopers():
        found, certificates = creative_telescoping(summand, "k", operators)
        assert all(G.verify(exact=False) for G in certificates)
        return [str(T) for T in found]

    default = telescopers()
    use_plain_methods(monkeypatch)
    assert telescopers() == default
    use_fast_paths_at_every_size(monkeypatch)
    assert telescopers() == default
    monkeypatch.setattr(sampled_dependencies, "only_variable", lambda _: None)
    assert telescopers() == default


@pytest.mark.parametrize("seed", range(30))
def test_the_short_cuts_change_no_factorisation(monkeypatch, seed):
    draw = random.Random(seed)
    p = ONE * draw.choice([-6, 1, 2**70])
    for _ in range(draw.randint(1, 4)):
        factor = random_polynomial(draw, draw.sample([K, N, X], draw.randint(1, 3))) + draw.choice([0, 2**40]) * N
        p *= (factor or ONE) ** draw.randint(1, 2)
    for _ in range(draw.randint(0, 7)):
        p *= sum(draw.randint(-3, 3) * v for v in [K, N, X][seed % 3 :]) + draw.choice([-7, 1, 2, 3**30])

    def factors():
        content, found = polynomials.factorisation(p)
        return content, sorted((str(factor), int(e)) for factor, e in found)

    monkeypatch.setattr(factoring, "SHORT_CUTS_ABOVE", inf)
    expected = factors()
    monkeypatch.setattr(factoring, "SHORT_CUTS_ABOVE", 0)
    monkeypatch.setattr(factoring, "IRREDUCIBLE_ABOVE", 0)
    assert factors() == expected


@pytest.mark.parametrize("p", [K, -N, 6 * N - 4, -6 * K + 9 * X + 3, 2**70 * X - 2**71], ids=str)
def test_a_linear_polynomial_is_factored_as_flint_does(p):
    assert factoring.factorisation(p) == p.factor()


@pytest.mark.parametrize(
    "text",
    [
        "binomial(n, k)^3/gamma(2*k + x)^2",
        "(-12*x/(x^2 - 1))^(k + x)*(-1)^(n - k)*gamma(x)",
        "4^(k/2)*gamma(k/2)*factorial(3*k - n)/2^n",
        "legendre_P(k, x)^2*x^(2*k)/factorial(k) + exp(x)*x^n",
    ],
)
@pytest.mark.parametrize("name", "kn")
@pytest.mark.parametrize("step", [-2, 1, 3])
def test_shifting_a_normal_form_is_reading_the_shifted_formula(text, name, step):
    reader, formula = Reader(FIELD.names, ["k", "n"], [], []), as_formula(text)
    reader.algebra.region = Region(frozenset([0]))
    shifted = reader.algebra.shift(reader.read(formula), FIELD.position(name), step)
    assert shifted == reader.read(formula, {**reader.variables, name: reader.variables[name] + step})


@pytest.mark.parametrize("seed", range(6))
def test_an_elimination_leaves_a_row_in_normal_form(seed):
    draw = random.Random(seed)
    p, q, r = (random_polynomial(draw, [N, X]) for _ in range(3))
    pivot, _ = primitive({0: 2 * p * q, 1: p, 2: 3 * q})
    multiple = {key: entry * r for key, entry in pivot.items()}
    for entries in (multiple, {**multiple, 3: 2 * p}, {0: p, 1: q}, {0: 2 * p * q + r, 1: p + r, 2: 3 * q}):
        row = Row.reduced(entries, 2 * p * r)
        result, (factor, divisor) = row.eliminated(0, pivot)
        assert result == Row.combination([(divisor, row), (-factor, Row(pivot, ONE))], divisor)
        assert 0 not in result.entries


def test_a_middling_irreducible_coefficient_does_not_reach_flint(monkeypatch):
    """FLINT takes half a minute on the last coefficient of this recurrence."""
    by_flint = factoring._by_flint

    def watched(p, method):
        assert method != "factor" or len(p) < 100 or sum(d > 0 for d in p.degrees()) < 2
        return by_flint(p, method)

    monkeypatch.setattr(factoring, "_by_flint", watched)
    assert summation("x^k*struve_L(k - 2, x)", "k", "n + 1", "2*n").recurrence.order() == 1
