"""A function or a symbol is known by what it is, and not by its name."""

import pickle
import subprocess
import sys

import pytest
import sage.all as sage
from sage.all import SR, binomial, latex
from sage.symbolic.expression import symbol_table
from sage.symbolic.function_factory import function_factory

from sage_redct import (
    UnsupportedError,
    catalan_number,
    creative_telescoping,
    dfinite_function,
    fibonacci,
    lucas_number,
    summation,
)
from sage_redct.display.typesetting import formula_latex
from sage_redct.formulas.sage_bridge import as_formula, to_sage

n, k, x = SR.var("n k x")
NAMES = ["psi", "gamma", "binomial", "sin", "exp", "sqrt", "floor", "abs", "factorial", "fibonacci", "log", "pi", "I"]
NAMES += ["sum", "product", "derivative", "Si", "ln", "bernoulli", "dilog", "zeta", "hypergeometric", "asin"]


@pytest.fixture(autouse=True)
def keep_sages_names():
    before = dict(symbol_table["functions"])
    yield
    symbol_table["functions"].update(before)


@pytest.mark.parametrize("name", NAMES)
def test_a_namesake_is_not_sages_function(name):
    own = function_factory(name)
    for call in (own(x), own(2), own(x, 2)):
        formula = as_formula(call)
        assert str(formula) == str(call) and (to_sage(formula) - call).is_trivial_zero()
        assert "'" not in formula_latex(formula)
    answer = summation(own(1) * binomial(n, k), k, 0, n)
    assert (answer.expression - own(1) * 2**n).is_trivial_zero()
    assert (pickle.loads(pickle.dumps(answer)).expression - own(1) * 2**n).is_trivial_zero()
    with pytest.raises(UnsupportedError, match="of your own"):
        creative_telescoping(own(k), k, [])


def test_a_saved_namesake_in_another_process():
    own = function_factory("psi")
    program = (
        "import pickle, sys; from sage.all import euler_gamma, function\n"
        "r = pickle.load(sys.stdin.buffer).expression.subs(n=0)\n"
        "assert (r - function('psi')(1) + euler_gamma).is_trivial_zero(), r"
    )
    answer = summation((own(1) + sage.psi(1)) * binomial(n, k), k, 0, n)
    subprocess.run([sys.executable, "-c", program], input=pickle.dumps(answer), check=True, timeout=120)


def test_two_functions_of_one_name_stay_two():
    plain, styled = function_factory("twin"), function_factory("twin", latex_name="T")
    difference = to_sage(as_formula(plain(x) - styled(x)))
    assert not difference.is_trivial_zero() and (difference - plain(x) + styled(x)).is_trivial_zero()
    assert formula_latex(as_formula(styled(x))) == str(latex(styled(x)))


def test_a_formal_function_has_not_the_relations_of_a_defined_one():
    defined = dfinite_function("doubling", ["n"], ["Sn - 2"], initial_values=[1])
    formal = function_factory("doubling")
    assert summation(defined(3) + formal(3), k, 1, 1).expression - formal(3) == 8
    assert summation("doubling(3)", k, 1, 1).expression == 8


def test_initial_values_keep_a_namesake_and_a_symbol_named_e():
    own, e = function_factory("psi"), SR.symbol("e")
    defined = dfinite_function("seeded", ["n"], ["Sn - 2"], initial_values=[own(1) + e])
    assert (defined(2) - 4 * own(1) - 4 * e).expand().is_trivial_zero()


def test_a_text_means_the_users_latest_function():
    function_factory("latest", eval_func=lambda _, t: t**2 if SR(t).is_numeric() else None)
    assert to_sage(as_formula("latest(3)")) == 9
    function_factory("latest", eval_func=lambda _, t: t + t + t + 1 if SR(t).is_numeric() else None)
    assert to_sage(as_formula("latest(3)")) == 10


@pytest.mark.parametrize("name", ["e", "pi", "I", "euler_gamma", "oo"])
def test_a_symbol_named_like_a_constant(name):
    own = SR.symbol(name)
    answer = summation(binomial(n, k) * own**k, k, 0, n)
    for result in (answer, pickle.loads(pickle.dumps(answer))):
        assert result.expression.subs({own: 2, n: 3}) == 27


def test_a_symbol_keeps_its_domain_and_latex():
    own = SR.symbol("styled_rate", latex_name=r"\rho", domain="positive")
    answer = summation(binomial(n, k) * own**k, k, 0, n)
    assert own in answer.expression.variables() and own.is_positive() and r"\rho" in latex(answer)
    sage.forget(own > 0)


@pytest.mark.parametrize("name, ours", [("fibonacci", fibonacci), ("catalan_number", catalan_number)])
def test_our_sequences_do_what_sages_do(name, ours):
    for argument in (5, sage.ZZ(-1), sage.ZZ(-4), sage.QQ(6), SR(7), "8", 9.0, sage.Mod(3, 7), True):
        mine, theirs = ours(argument), getattr(sage, name)(argument)
        assert mine == theirs and type(mine) is type(theirs)
    assert ours(n=4) == getattr(sage, name)(n=4) and str(ours(4, hold=True)) == f"{name}(4)"


def test_the_algorithms_of_fibonacci():
    assert fibonacci(10, algorithm="pari") == fibonacci(10, "pari") == 55
    with pytest.raises(ValueError, match="no algorithm"):
        fibonacci(10, algorithm="none")


def test_our_sequences_in_other_systems():
    expression = fibonacci(n + 1) + lucas_number(n) * catalan_number(2 * n)
    assert expression._sympy_().subs("n", 3) == expression.subs(n=3) == 531
    assert all(name in expression._mathematica_init_() for name in ("Fibonacci[", "LucasL[", "CatalanNumber["))
    maple = expression._maple_init_()
    assert "combinat[fibonacci](" in maple and "_number" not in maple
    names = {"n": sage.ZZ(3), "F": fibonacci, "binomial": binomial}
    assert sage.sage_eval(maple.replace("combinat[fibonacci]", "F"), names) == 531
