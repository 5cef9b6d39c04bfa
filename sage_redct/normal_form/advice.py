"""What to tell a user whose function is not in the tables."""

from __future__ import annotations

from collections.abc import Collection
from difflib import get_close_matches

from ..formulas.calls.integer_functions import INTEGER_FUNCTIONS
from ..formulas.formula import (
    MARK,
    function_name,
)
from ..functions.table import COMPONENTS, FUNCTIONS
from .lookup import GAMMA_FAMILY, aliases

_WITHOUT_RELATIONS = {"bernoulli_polynomial", "abs", "sgn", "min", "max", "kronecker_delta", "frac", "zetaderiv"}
# What other systems and the OEIS call our functions. Their conventions differ, so none is read.
_OTHER_SPELLINGS = {
    **dict.fromkeys(("C", "choose", "nCr"), "binomial"),
    **dict.fromkeys(("pochhammer", "Pochhammer", "rf", "RisingFactorial"), "rising_factorial"),
    **dict.fromkeys(("factorial2", "Factorial2", "double_factorial", "doublefactorial"), "multifactorial(n, 2)"),
    **dict.fromkeys(("ceiling", "Ceiling"), "ceil"),
    **dict.fromkeys(("H", "harmonic"), "harmonic_number"),
    **dict.fromkeys(("lucas", "Lucas", "LucasL"), "lucas_number"),
    **dict.fromkeys(("catalan", "Catalan"), "catalan_number"),
}
_DEFINABLE = {
    "subfactorial": "Sn^2 - (n + 1)*Sn - (n + 1)",
    **dict.fromkeys(("lucas_number1", "lucas_number2"), "Sn^2 - P*Sn + Q"),
}


def advice(name: str, variables: Collection[str]) -> str:
    """What to do about an unknown function."""
    if MARK in name:
        return (
            f"it is a function of your own, and only shares the name {function_name(name)} with another. "
            f"If it has linear relations, define it by them with dfinite_function"
        )
    if name in _OTHER_SPELLINGS and name not in variables:
        return f"write {_OTHER_SPELLINGS[name]} if that is meant, or define it by its relations with dfinite_function"
    if name in ("multifactorial", "mod"):
        return "its second argument must be a fixed positive integer, and its first must hold only integer symbols"
    if name in _DEFINABLE:
        return f"define it by its recurrence, {_DEFINABLE[name]}, with dfinite_function"
    if name in INTEGER_FUNCTIONS or name in _WITHOUT_RELATIONS:
        return "it can be added up over a fixed range, and differences such as f(k + 1) - f(k) telescope"
    if name.lower() in ("stirling", "stirling1", "stirling2", "stirlings1", "stirlings2"):
        return "Sage's names are stirling_number1, which has no sign, and stirling_number2; they need a fixed range"
    if name in variables or len(name) == 1:
        return "write * for a product, or define it by its relations with dfinite_function"
    known = [own for table in (FUNCTIONS, aliases(), GAMMA_FAMILY, COMPONENTS) for own, _ in table]
    spellings = {own.lower().replace("_", ""): own for own in [*known, "exp", "sqrt", "floor", "hypergeometric"]}
    for close in get_close_matches(name.lower().replace("_", ""), spellings, 1, 0.8):
        return f"write {spellings[close]} if that is meant, or define it by its relations with dfinite_function"
    return "if it satisfies linear equations with rational coefficients, define it by them with dfinite_function"
