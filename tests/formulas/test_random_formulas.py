"""A draw from ``random_formulas.py``, and that it finds a rewrite that is broken on purpose."""

import random

import pytest
import random_formulas

from sage_redct.formulas.calls import safe_forms
from sage_redct.functions.table import BUILT_IN
from sage_redct.normal_form import lookup


def kinds(text):
    values = random_formulas.known_values(random.Random(0), text)
    return {check.__name__: random_formulas.judged(check, text, values)[0] for check in random_formulas.LAYERS}


@pytest.mark.parametrize("seed", range(40))
def test_random_formulas_keep_their_values(seed):
    assert not [detail for kind, detail in random_formulas.outcomes(seed) if kind in ("false", "crashed")]


def test_the_whole_table_is_drawn():
    drawn = {template.partition("(")[0] for template in random_formulas.TEMPLATES} | {*random_formulas.ELEMENTARY}
    by_other_names = {"sin_integral", "cos_integral", "sinh_integral", "cosh_integral", "_ferrers_P", "_ferrers_Q"}
    assert {name for name, _ in BUILT_IN} <= drawn | by_other_names


def test_a_wrong_branch_in_sage_is_found(monkeypatch):
    assert set(kinds("sqrt(1/a)").values()) == {"true"}
    monkeypatch.setattr(safe_forms, "_is_left_as_reciprocal", lambda *_: False)
    assert kinds("sqrt(1/a)")["through_sage"] == "false"


def test_a_wrong_alias_is_found(monkeypatch):
    monkeypatch.setitem(lookup.aliases(), ("arccsch", 1), (["x"], "log((1 + sqrt(1 + x^2))/x)"))
    assert kinds("arccsch(a)")["in_normal_form"] == "false"
