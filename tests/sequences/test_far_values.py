"""Far values of a recurrence: by jumps as by single steps, in bounded memory."""

import gc
import resource

import pytest
from sage.all import SR, binomial

from sage_redct import LimitError, definite_sum
from sage_redct.arithmetic.rational import Field
from sage_redct.sequences import unrolling, workspace
from sage_redct.sequences.unrolling import RecursiveSequence

FIELD = Field(["n", "x", "y"])
N, X, Y = map(FIELD.generator, range(3))
RECURRENCES = {
    "numbers": [N + 1, 3 - N * N, FIELD.zero, (N - 40) * (2 * N + 1)],
    "one parameter": [N + 1, -(2 * N + 3) * X, N + 2],
    "in the denominator": [N - 7, N + X],
    "two parameters": [X * 0 + 1, X * Y, N + 1],
}


def sequence(listed):
    return RecursiveSequence(FIELD, 0, listed, 2, lambda n: {(): FIELD(n * n + 1)})


@pytest.mark.parametrize("name", RECURRENCES)
def test_jumps_give_the_values_of_single_steps(name):
    stepping = sequence(RECURRENCES[name])
    expected = [stepping.value(n) for n in range(260)]
    jumping = sequence(RECURRENCES[name])
    for n in (259, 130, 131, 43, 44, 200, 5):
        assert jumping.value(n) == expected[n]


def test_old_values_are_forgotten(monkeypatch):
    expected = sequence(RECURRENCES["one parameter"]).value(150)
    monkeypatch.setattr(unrolling, "_WORDS_KEPT", 100)
    forgetful = sequence(RECURRENCES["one parameter"])
    assert [forgetful.value(n) for n in range(151)][-1] == expected
    assert len(forgetful._known) == 3


def test_a_far_value_with_a_parameter_is_given_or_refused_at_once():
    n, k, x = SR.var("n k x")
    recurrence = definite_sum(binomial(n, k) ** 2 * (x + 1) ** k, (k, 0, n)).recurrence(n)
    assert recurrence(500).subs(x=0) == binomial(1000, 500)
    with pytest.raises(LimitError, match="size of the value"):
        recurrence(10**5)


@pytest.mark.parametrize("summand", ["binomial(n, k)^2*x^k", "x*(-1)^k*binomial(n, 2*k)*x^(n - k)/(k + 1)", "x^-k*k"])
def test_a_generating_polynomial_is_added_up_to_the_value_of_its_recurrence(summand, monkeypatch):
    added = definite_sum(summand, ("k", 0, "n")).recurrence("n")(301)
    monkeypatch.setattr(workspace, "polynomial_value", lambda *_: None)
    assert str(definite_sum(summand, ("k", 0, "n")).recurrence("n")(301)) == str(added)


def test_hashing_leaks_nothing():
    f = (N + X + Y + 1) ** 4 / (N + 3)
    gc.collect()
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    assert len({hash(f) for _ in range(40000)}) == 1
    assert resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before < 10000
