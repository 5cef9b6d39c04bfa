"""Huge input meets a limit before it exhausts the memory, and a limit can be raised."""

import resource
import sys

import pytest
from sage.all import SR

from sage_redct import (
    LimitError,
    creative_telescoping,
    definite_integral,
    definite_sum,
    fibonacci,
    integration,
    limits,
    ore_operator,
    prove,
    q_factorial,
    summation,
)

_SPARE_MEMORY = 2 << 30


@pytest.fixture(autouse=True)
def _memory_cap():
    if sys.platform != "linux":
        yield
        return
    before = resource.getrlimit(resource.RLIMIT_AS)
    with open("/proc/self/statm") as usage:
        cap = int(usage.read().split()[0]) * resource.getpagesize() + _SPARE_MEMORY
    if before[0] == resource.RLIM_INFINITY:
        resource.setrlimit(resource.RLIMIT_AS, (cap, before[1]))
    yield
    resource.setrlimit(resource.RLIMIT_AS, before)


@pytest.mark.parametrize(
    ("summand", "limit"),
    [
        ("binomial(n, k)^(10^9)", "degree"),
        ("binomial(n, k)^1000", "terms"),
        ("1/(k*(k + 10^12))", "shift"),
        pytest.param("(" * 10000 + "k" + ")" * 10000, "nesting", id="brackets"),
        pytest.param("k^" * 10000 + "k", "nesting", id="tower"),
        pytest.param("*".join(f"(k + x{i})" for i in range(40)), "terms", id="long product"),
        ("bessel_J(k, x)^1000", "rank"),
        ("(2^k + 3^k)^2000", "rank"),
        ("bessel_J(k + 10^12, x)*bessel_J(k, x)", "shift"),
        ("bessel_J(k + 10^4, x)*bessel_J(k, x)", "terms"),
        ("factorial(10^12)", "terms"),
        ("factorial(1000*k)", "rank"),
        ("factorial(k + 10^12)/factorial(k)", "degree"),
        ("binomial(10^1000, 10^5)", "terms"),
        ("rising_factorial(k + n + x + t, 2000)", "terms"),
        ("2^(2^100)", "terms"),
    ],
)
def test_summands(summand, limit):
    with pytest.raises(LimitError, match=f"limits.{limit} "):
        creative_telescoping(summand, "k", ["Sn"] * ("(n," in summand))


@pytest.mark.parametrize(
    "call",
    [
        lambda: summation("1/(k*(k + 10^12))", "k", 1, "n"),
        lambda: summation("1/(k^2 + 1)", "k", 1, 10**12),
        lambda: prove("2^(2^100)", 1, "n"),
        lambda: ore_operator("Sn^(10^9)"),
        lambda: ore_operator("(Sn^200)^200"),
        lambda: ore_operator("Sn") ** 10**9,
        lambda: ore_operator("Sn")("2^(2^100)"),
        lambda: ore_operator("Sn")("factorial(10^12)"),
        lambda: ore_operator("Sn")("falling_factorial(10^12, n)"),
        lambda: ore_operator("Sn")("legendre_P(10^9, x)"),
        lambda: fibonacci(10**12),
        lambda: q_factorial(1900, SR.symbol("q")),
        lambda: summation("q_int(k + 10^12, q)", "k", 0, "n"),
        lambda: integration("(1 + x)^(10^9)", "x", 0, 1),
        lambda: integration("bessel_J(10^12, x)", "x", 0, "oo"),
        lambda: integration("(" * 10000 + "x" + ")" * 10000, "x", 0, 1),
        lambda: definite_integral("exp(-x^2)/(1 + x^3)", ("x", 0, 1)).n(prec=10**12),
        lambda: definite_sum("sum(1/k^2, k, 1, oo)").identify(["pi"] * 1000),
        lambda: definite_sum("sum(binomial(n, k), k, 0, n)").asymptotics(order=10**9),
        lambda: definite_sum("sum(binomial(n, k), k, 0, n)").satisfies("a(n) = a(n - 10^12)"),
        lambda: definite_sum("sum(binomial(n, k), k, 0, n)").satisfies("a(n) = a(n - 1)", start=-(10**12)),
    ],
)
def test_other_calls(call):
    with pytest.raises(LimitError, match=r"raise sage_redct\.limits"):
        call()


@pytest.mark.parametrize(
    ("limit", "summand"),
    [
        ("degree", "k^12"),
        ("shift", "1/(k*(k + 12))"),
        ("rank", "factorial(12*k + 12) - factorial(12*k)"),
        ("nesting", "(" * 12 + "k" + ")" * 12),
        ("terms", "factorial(12)*k"),
    ],
)
def test_raising_a_limit(limit, summand):
    setattr(limits, limit, 10)
    with pytest.raises(LimitError, match=f"limits.{limit} "):
        creative_telescoping(summand, "k", [])
    setattr(limits, limit, 50)
    (telescoper,), (certificate,) = creative_telescoping(summand, "k", [])
    assert telescoper == 1 and certificate.verify()


def test_nesting_beyond_pythons_stack():
    limits.nesting = 10**6
    with pytest.raises(LimitError, match="setrecursionlimit"):
        ore_operator("(" * 10**5 + "Sn" + ")" * 10**5)


def test_large_numbers_are_no_obstacle():
    (telescoper,), (certificate,) = creative_telescoping("(k + 1)*(k + 10^12)", "k", [])
    assert telescoper == 1 and certificate.verify()
    total = summation("(x + 1)*(x + 10^12)", "k", 1, "n").expression
    assert (total - SR("n*(x + 1)*(x + 10^12)")).expand() == 0
    assert creative_telescoping("sqrt(10^5000 + 7)^k", "k", []).telescopers == [1]
