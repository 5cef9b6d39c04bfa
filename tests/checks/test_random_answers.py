"""A few dozen of the random problems, and that their check can fail."""

import re

import pytest
import random_answers
from random_summands import CONTINUOUS, DISCRETE, PLAIN, Problem, random_problem

from sage_redct import summation
from sage_redct.functions.table import ALIASES, BUILT_IN, COMPONENTS


def test_every_function_of_the_table_is_drawn():
    drawn = set(re.findall(r"\w+", " ".join([*DISCRETE, *CONTINUOUS, *PLAIN])))
    known = {name for name, _ in (*BUILT_IN, *COMPONENTS)} | {signature.split("(")[0] for signature in ALIASES}
    assert {name for name in known - drawn if not name.startswith("_")} == set()


def test_random_answers():
    seeds = [seed for seed in range(120) if len(random_problem(seed).summand) < 20]
    outcomes = [random_answers.check(seed) for seed in seeds]
    assert outcomes.count("true, with a closed form") > 25


@pytest.mark.parametrize(
    ("typed", "answered"),
    [
        (("k*x", "m", "n"), ("k*x", "m", "n + 1")),
        (("sqrt(x^2)", "0", "n"), ("x", "0", "n")),
        (("k + kronecker_delta(k, 0)", "n", "n"), ("k", "n", "n")),
        (("binomial(n, k)^3", "0", "n"), ("binomial(n, k)^4", "0", "n")),
    ],
)
def test_the_answer_to_another_problem_fails(monkeypatch, typed, answered):
    monkeypatch.setattr(random_answers, "summation", lambda *_, **__: summation(answered[0], "k", *answered[1:]))
    with pytest.raises(AssertionError, match=r"wrong|fails"):
        for seed in range(4):
            random_answers.check_problem(Problem(*typed), seed=seed)
