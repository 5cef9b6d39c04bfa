"""The sums of the paper, from their formulas and from their relations."""

import json
from pathlib import Path

import pytest
from mp_values import assert_telescopes
from sage.all import QQ, PolynomialRing

from sage_redct import creative_telescoping, dfinite_function

CASES = json.loads((Path(__file__).parents[1] / "data" / "paper_sums.json").read_text())


def cases(seconds):
    """Those that a prototype did in this time."""
    chosen = [case for case in CASES if case["prototype_seconds"] <= seconds]
    return pytest.mark.parametrize("case", chosen, ids=[case["name"] for case in chosen])


def from_formula(case):
    if "c_annihilator" in case:
        dfinite_function("c", ["n", "j"], case["c_annihilator"])
    return creative_telescoping(case["summand"], case["index"], case["operators"])


def assert_reference_basis(result, case):
    ring = PolynomialRing(QQ, [*case["operators"], *(name[1:] for name in case["operators"]), *case["constants"]])
    for ours, theirs in zip(result.telescopers, case["telescopers"], strict=True):
        assert ring(str(ours)) in (ring(theirs), -ring(theirs))
    assert result.is_complete and result.is_minimal and result.dimension == case["dimension"]


@cases(float("inf"))
def test_from_the_formula(case):
    result = from_formula(case)
    assert_reference_basis(result, case)
    assert all(G.verify(exact=case["prototype_seconds"] < 0.2) for G in result.certificates)


@cases(1)
def test_from_the_relations(case):
    assert_reference_basis(creative_telescoping(case["annihilator"], case["index"], case["operators"]), case)


@cases(0.1)
def test_certificates_hold_numerically(case):
    assert_telescopes(from_formula(case), case["summand"], **{case["index"]: 7})
