"""
One result of each kind, and what must hold of it after loading.

``python tests/saved_examples.py`` saves those that tests/data lacks in the current format. It replaces no file:
a saved file stands for what users have on their disks.
"""

from importlib.util import find_spec
from pathlib import Path

import pytest
from sage.all import QQ, SR, ZZ, I, bessel_J, binomial, exp, factorial, fibonacci, oo, save, sqrt

import sage_redct
from sage_redct import (
    InputError,
    LimitError,
    UndefinedSumError,
    annihilator,
    creative_telescoping,
    cyclic_form,
    definite_sum,
    dfinite_function,
    ore_operator,
    prove,
    shiftless_decomposition,
    summation,
)
from sage_redct.saving import FORMAT_VERSION

DATA = Path(__file__).parent / "data"
n, k, m, x, t = SR.var("n k m x t")
# By name, a function that makes the result and one that checks it.
EXAMPLES = {}
# By name, the first format that has a file of it.
FIRST_FORMAT = {}


def example(make, needs_ore_algebra=False, since=1):
    def register(check):
        FIRST_FORMAT[check.__name__] = since
        if not needs_ore_algebra or find_spec("ore_algebra"):
            EXAMPLES[check.__name__] = make, check
        return check

    return register


def same(left, right):
    return (SR(left) - right).simplify_full().is_trivial_zero()


def error_of(call):
    with pytest.raises(sage_redct.RedctError) as caught:
        call()
    return caught.value


@example(lambda: ore_operator("(n + 1/2)/(x - 3)*Sn*Dx - sqrt(2)*10^30", ["Sn", "Dx"]))
def operator(L):
    assert L.generators() == ("Sn", "Dx")
    assert same(L(x**2 * n), (n + QQ(1) / 2) / (x - 3) * 2 * x * (n + 1) - sqrt(2) * 10**30 * x**2 * n)
    assert (L - ore_operator("(2*n + 1)/(2*x - 6)*Sn*Dx")) ** 2 == 2 * 10**60


@example(lambda: ore_operator("n*Sn^2 + x").lagrange_adjoint())
def adjoint(star):
    assert same(star(1 / n), 1 + x / n)


@example(lambda: annihilator(binomial(n, k), ["Sk", "Sn"]))
def ideal(generators):
    assert creative_telescoping(generators, k).telescopers == [ore_operator("Sn - 2")]
    assert "S_{k}" in generators._latex_()


@example(lambda: creative_telescoping("legendre_P(k, x)*t^k", k, ["Dx", "Dt"]))
def telescopers(result):
    assert (result.index, result.operators, result.dimension, result.is_complete) == ("k", ["Dx", "Dt"], 1, True)
    assert all(same(T(1 / sqrt(1 - 2 * x * t + t**2)), 0) for T in result.telescopers)
    assert [G.verify() and G.verify(exact=False) for G in result.certificates] == [True, True]


@example(lambda: creative_telescoping(binomial(n, k) ** 3, k, max_order=1, certificates=False))
def cut_off_telescopers(result):
    assert (result.telescopers, result.certificates, result.is_complete) == ([], None, False)


@example(lambda: creative_telescoping(binomial(n, k), k, algorithm="cyclic").certificates[0])
def certificate(G):
    assert G.verify() and same(G.expression(), k * binomial(n, k) / (k - n - 1))
    assert (G.at(n + 1), G.integer_poles(0, oo), G.denominator()) == (-1, [], k - n - 1)
    assert G.expand() == k / (k - n - 1)


@example(lambda: creative_telescoping(I**k * sqrt(1 - t) ** k / factorial(k), k, ["Dt"]))
def irrational_constants(result):
    (T,), (G,) = result
    assert G.verify() and G.verify(exact=False) and not result.is_minimal
    assert abs(T(exp(I * sqrt(1 - t))).subs({t: QQ(1) / 3}).n(100)) < 1e-25
    summand, value = I**k * sqrt(1 - t) ** k / factorial(k), G.expression()
    assert abs((T(summand) - value.subs({k: k + 1}) + value).subs({t: QQ(1) / 3, k: 2}).n(100)) < 1e-25


@example(lambda: creative_telescoping(k * factorial(k), k, []).certificates[0].series(-1, 1))
def expansion(series):
    assert (series[-2], series[-1], str(series[0]), series.point) == (0, 1, "-euler_gamma", -1)


@example(lambda: cyclic_form(["Sn - 1", "Dx^2 + 1"], n))
def cyclic(form):
    assert (form.vector, form.operator) == (ore_operator("n*Dx + 1"), ore_operator("Sn^2 - 2*Sn + 1"))
    assert form.action("Dx").order() == 1


@example(lambda: shiftless_decomposition(QQ["n"]("6*n*(n + 2)^2"), n))
def shiftless(decomposition):
    assert (decomposition.unit, decomposition) == (6, [(QQ["n"].gen(), {0: 1, 2: 2})])
    assert decomposition[0][0].parent() is QQ["n"]


@example(lambda: definite_sum("binomial(n, k)*binomial(k, j)", ("j", 0, k), (k, 0, n)) / 2)
def nested_sum(S):
    assert same(S.closed_form(n).expression, 3**n / 2)


@example(lambda: definite_sum(abs(x) * k, (k, 0, n)))
def sum_with_absolute_value(S):
    assert S.recurrence(n)(3).subs({x: -2}) == 12


@example(lambda: definite_sum(binomial(2 * n, k), (k, 0, n)).recurrence(n))
def recurrence(rec):
    assert (rec.operator, rec.start, rec.initial_values) == (ore_operator("Sn - 4"), 0, {0: 1})
    assert same(rec.rhs, -binomial(2 * n, n) / (n + 1))
    assert rec(20) == (4**20 + binomial(40, 20)) / 2 and rec.homogeneous().order() == 2


@example(lambda: definite_sum(1 / k, (k, m, n)).recurrence(n))
def recurrence_with_conditions(rec):
    assert (rec.start, rec.conditions, rec.initial_values) == (m, [m >= 1], {m: 1 / m})
    assert same(rec(m + 1), 1 / m + 1 / (m + 1))


@example(lambda: definite_sum((k - 100) * binomial(n, k), (k, 0, n)).recurrence(n))
def recurrence_with_far_value(rec):
    assert rec.initial_values == {0: -100, 201: 2**200}


@example(lambda: summation(binomial(n - k, k), k, 0, "floor(n/2)"))
def closed_form(form):
    assert (form.expression.subs({n: 20}), form.variable, form.start) == (fibonacci(21), n, 0)


@example(lambda: summation((-1) ** k * k * binomial(n, k), k, 0, n) + 1, since=2)
def closed_form_with_its_sum(form):
    assert (form(1), form(5), form.start, form.integers, form.recurrence(1)) == (0, 1, 2, [n], 0)
    assert "S(1) = 0" in str(form)


@example(lambda: summation(binomial(n, k) ** 3, k, 0, n))
def open_sum(answer):
    assert (answer.recurrence(4), answer.equations, answer.sum.recurrence(n).order()) == (346, None, 2)


@example(lambda: definite_sum(x**k / factorial(k), (k, 0, n)).equations(["Dx"])[0])
def equation(loaded):
    assert (loaded.operator, loaded.integers, loaded.conditions) == (ore_operator("Dx - 1"), [n], [n >= 0])
    assert same(loaded.rhs, -(x**n) / factorial(n))


@example(lambda: definite_sum(x**k / k, (k, 1, oo)).equations(["Dx"]))
def equations(system):
    assert system[0].holds_for("-log(1 - x)") and not system[0].holds_for("log(1 - x)")
    # Format 1 has it under assumptions, where a new one has a condition.
    assert (len(system.assumptions) == 2 and "converges" in repr(system)) or "abs(x) < 1" in repr(system)


@example(lambda: prove(bessel_J(0, x) ** 2 + 2 * definite_sum(bessel_J(k, x) ** 2, (k, 1, oo)), 1, x))
def proof(verdict):
    assert verdict and "(Dx) F = G(k + 1) - G(k)" in verdict.proof() and "D_{x}" in verdict.proof("latex")


@example(lambda: prove(definite_sum(k, (k, 0, n)), n * (n + 1) / 2 + 1, n))
def refutation(verdict):
    assert not verdict and verdict.counterexample == 0


@example(lambda: definite_sum("1/(k^2 + m) - 1/((k + 1)^2 + m)", (k, 0, oo), integers=["m"]).equations(), since=2)
def equations_that_assume_values(system):
    (assumption,) = system.assumptions
    assert "has a value" in assumption and system[0].rhs == 1 / SR.var("m")


@example(lambda: definite_sum(1 / k**2, (k, 1, oo)).identify(), since=2)
def guess(found):
    assert same(found.expression, SR.pi() ** 2 / 6) and "guess" in str(found)


@example(
    lambda: definite_sum(binomial(n - k, k) * binomial(n - 2 * k, k), (k, 0, "floor(n/3)")).asymptotics(n, 2), since=2
)
def asymptotic_expansion(found):
    exact = sum(binomial(300 - j, j) * binomial(300 - 2 * j, j) for j in range(101))
    assert found.is_proved and abs(found.expression.subs({n: 300}).n() / exact - 1) < 1e-4
    assert found.constants[0].rad() < 1e-25


@example(lambda: definite_sum(binomial(n, k) ** 3, (k, 0, n)).generating_function(x), since=2)
def generating_function(series):
    assert not series.is_closed and series.initial_coefficients[0] == 1
    assert series.operator(1 + 2 * x + 10 * x**2 + 56 * x**3 + 346 * x**4).expand().low_degree(x) >= 4


@example(lambda: sage_redct.definite_integral(x**n * exp(-x), (x, 0, oo)).recurrence(n), since=2)
def recurrence_of_an_integral(rec):
    assert rec.operator == ore_operator("Sn - n - 1") and rec(5) == 120


@example(lambda: sage_redct.integration(x ** (t - 1) * exp(-x), x, 0, oo), since=2)
def integral(answer):
    assert answer(t=4) == 6 and answer.conditions == [t > 0] and type(answer.sum) is sage_redct.DefiniteIntegral


@example(lambda: sage_redct.integration("exp(-t*x)/(1 + x^2)", x, 0, oo), since=2)
def open_integral(answer):
    assert answer.equations[0].operator == ore_operator("Dt^2 + 1") and answer.equations[0].conditions == [t > 0]


@example(lambda: 2 * sage_redct.series_coefficient("(1 + x + x^2)^n", x, n), since=2)
def coefficient(S):
    assert S.recurrence(n)(4) == 38 and str(S).startswith("2*residue(")


@example(lambda: creative_telescoping("x^n*exp(-t*x)", "Dx", ["Sn", "Dt"]), since=2)
def telescopers_of_an_integral(result):
    assert result.is_integral and all(G.verify() for G in result.certificates)
    assert all(same(T(factorial(n) / t ** (n + 1)), 0) for T in result.telescopers)


@example(lambda: definite_sum(binomial(n, k) ** 2, (k, 0, n)).satisfies("n a(n) = (4n - 2) a(n - 1)"), since=2)
def proof_of_a_recurrence(verdict):
    assert verdict and "for all integers n >= 1" in verdict.proof()


@example(lambda: summation("1/(k^3 + k + 1)", k, 0, oo), since=2)
def series_with_roots(answer):
    assert answer.expression.has(sage_redct.polynomial_root(0, 1, 0, 1, 1))
    assert abs(answer.n() - sum(1.0 / (j**3 + j + 1) for j in range(1000))) < 1e-6


@example(lambda: summation("(-1)^k*x^(2*k + t)/(4^k*k!*gamma(k + t + 1))", k, 0, oo), since=2)
def series_with_a_stand_in(answer):
    # Sage's own bessel_J of order 1/2 has the other sign at negative numbers.
    assert (
        abs(answer.expression.subs({t: QQ(1) / 2}).subs({x: -1}).n() - 2 * I * SR(1).sin().n() / sqrt(SR.pi()).n())
        < 1e-6
    )


@example(lambda: summation("x^k/q_pochhammer(k, q, q)", k, 0, oo), since=2)
def infinite_product(answer):
    assert abs(answer.expression.subs(x=QQ(1) / 2, q=QQ(1) / 2).n() - 3.4627466) < 1e-6 and len(answer.conditions) == 2


@example(lambda: definite_sum("q_binomial(n, k, q)", (k, 0, n)).recurrence(n), since=2)
def q_recurrence(rec):
    assert rec.operator == ore_operator("Sn^2 - 2*Sn + 1 - q^(n + 1)", ["Sn"]) and rec(4).subs(q=2) == 67


def _with_own_function():
    c = dfinite_function("pell", ["n"], ["Sn^2 - a*Sn - 1"], initial_values=[0, 1])
    return definite_sum(binomial(n, k) * c(k), (k, 0, n)).recurrence(n)


@example(_with_own_function)
def own_function(rec):
    assert rec(5).subs(a=2) == 164 and summation("pell(k)", k, 0, 3).expression.subs(a=2) == 8


def _stopped_after_one():
    def stop(stage, _):
        if stage == "monomial Dx":
            raise LimitError("enough")

    return error_of(lambda: creative_telescoping("legendre_P(k, x)*t^k", k, ["Dx", "Dt"], progress=stop))


@example(_stopped_after_one)
def limit_error(error):
    assert type(error) is LimitError and str(error) == "enough"
    assert error.telescopers == [ore_operator("(2*x*t - t^2 - 1)*Dt + x - t")]


@example(lambda: error_of(lambda: summation(2**k, k, 0, oo)))
def divergence_error(error):
    assert type(error) is sage_redct.DivergentSeriesError
    assert isinstance(error, UndefinedSumError) and isinstance(error, InputError) and "2^k" in str(error)


def _from_ore_algebra():
    algebra = sage_redct.telescoping_algebra(ZZ["n", "k"], "Sn", "Sk")
    (Sn, Sk), (n, k) = algebra.gens(), algebra.base_ring().gens()
    return creative_telescoping(algebra.ideal([(k + 1) * Sk + k - n, (n + 1 - k) * Sn - n - 1]), Sk - 1)


@example(_from_ore_algebra, needs_ore_algebra=True)
def ore_algebra_telescopers(result):
    (T,), (G,) = result
    assert T.to_list([1], 4) == [1, 2, 4, 8] and T.lagrange_adjoint()(1) == -1
    assert T.parent() is sage_redct.telescoping_algebra(ZZ["n"], "Sn")
    assert G.verify() and G.expand().parent().variable_names() == ("Sn", "Sk")


if __name__ == "__main__":
    folder = DATA / f"saved_format_{FORMAT_VERSION}"
    folder.mkdir(exist_ok=True)
    for name, (make, _) in EXAMPLES.items():
        if not (folder / f"{name}.sobj").exists():
            save(make(), str(folder / name))
