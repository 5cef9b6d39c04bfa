"""Whether a program's answer is right. None of this is timed."""

from __future__ import annotations

from cases import Case

from sage_redct import NotDFiniteError, creative_telescoping
from sage_redct.formulas.sage_bridge import as_formula
from sage_redct.modules.groebner import quotient
from sage_redct.summands.summand import read_operators


def is_right(case: Case, answer: list[str]) -> bool:
    if "telescopers" in case:
        return _same_ideal(answer, case["telescopers"], case["operators"])
    telescopers, certificates = creative_telescoping(case["summand"], case["index"], case["operators"], progress=False)
    own = [str(T) for T in telescopers]
    return (answer == own or _same_ideal(answer, own, case["operators"])) and all(
        G.verify(exact=False) for G in certificates
    )


def _same_ideal(left: list[str], right: list[str], names: list[str]) -> bool:
    """Programs normalise and order their generators differently, so compare the ideals."""
    ring, operators, _ = read_operators([as_formula(text, []) for text in (*left, *right)], names)
    try:
        parts = operators[: len(left)], operators[len(left) :], operators
        return len({quotient(ring, part).module.rank for part in parts}) == 1
    except NotDFiniteError:
        return False
