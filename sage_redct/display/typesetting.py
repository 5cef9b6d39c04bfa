"""Formulas in LaTeX, laid out like their text. Nothing is evaluated, and a name never becomes markup."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from sage.misc.latex import latex
from sage.symbolic.ring import SR

from ..formulas.calls.heads import sage_function
from ..formulas.calls.polynomial_roots import ROOT_NOTATIONS
from ..formulas.formula import (
    ADD,
    BINDERS,
    INFINITE_PRODUCT,
    INFINITY,
    INTEGRAL,
    LIST,
    MARK,
    MULTIPLY,
    NUMBER,
    POWER,
    SUM,
    SYMBOL,
    Formula,
    call,
    function_name,
    is_loop,
    is_reciprocal,
    negative,
    number,
    shown_factors,
    split_product,
)
from ..formulas.sage_bridge import to_sage

# The names that Sage typesets well, such as n, alpha2 and a_1.
_ORDINARY_NAME = re.compile(r"[^\W\d_]+\d*(_[^\W_]+)?")
_SPECIAL = re.compile(r"([\\^~<>{}_%&#$])")
# The braces keep a sign from opening an HTML tag.
_ESCAPES = {
    "\\": r"\backslash",
    "^": r"\hat{}",
    "~": r"\sim",
    "<": "{<}",
    ">": "{>}",
    **{c: "\\" + c for c in "{}_%&#$"},
}
_CLOSED = r"\right)"


def words_latex(words: str) -> str:
    """Any text, to stand in math mode."""
    pieces = _SPECIAL.split(re.sub(r"\s", " ", words))
    return " ".join(_ESCAPES.get(piece, rf"\text{{{piece}}}") for piece in pieces if piece)


def is_ordinary_name(name: str) -> bool:
    return _ORDINARY_NAME.fullmatch(name) is not None


def name_latex(name: str) -> str:
    return str(latex(SR.symbol(name))) if is_ordinary_name(name) else f"{{{words_latex(name)}}}"


def generator_latex(name: str, exponent: int = 1) -> str:
    return f"{name[0]}_{{{name_latex(name[1:])}}}" + (f"^{{{exponent}}}" if exponent != 1 else "")


def bracketed(text: str) -> str:
    return rf"\left({text}\right)"


def signed_sum(terms: Sequence[str]) -> str:
    """Terms in any spelling, with ``a - b`` for ``a + -b``."""
    first, *others = terms or ["0"]
    return first + "".join(f" - {term[1:]}" if term[0] == "-" else f" + {term}" for term in others)


def formula_latex(formula: Formula) -> str:
    head, args = formula
    if head == SYMBOL:
        return name_latex(args[0])
    if formula == negative(INFINITY):
        return r"-\infty"
    if head == ADD:
        return signed_sum([formula_latex(term) for term in args])
    if head in (NUMBER, MULTIPLY) or is_reciprocal(formula) or is_loop(formula):
        return _product(args if head == MULTIPLY else [formula])
    if head == POWER:
        if args[1] == number(Fraction(1, 2)):
            return rf"\sqrt{{{formula_latex(args[0])}}}"
        base = _base(args[0])
        return f"{base if base.isalnum() or base.endswith(_CLOSED) else '{' + base + '}'}^{{{formula_latex(args[1])}}}"
    if head in BINDERS and len(args) == 4:
        term, index, lower, upper = map(formula_latex, args)
        term = bracketed(term) if args[0].head == ADD or term[0] == "-" else term
        if head == INTEGRAL:
            return rf"\int_{{{lower}}}^{{{upper}}} {term} \, d{index}"
        sign = r"\sum" if head == SUM else r"\prod"
        return f"{sign}_{{{index}={lower}}}^{{{upper}}} {term}"
    return _call(head, args) if args or head == LIST or MARK in head else str(latex(to_sage(formula)))


def _base(formula: Formula) -> str:
    """A formula that an exponent or an exclamation mark will follow."""
    is_plain = formula == call("exp", number(1)) or (
        formula.head == NUMBER and formula.args[0] >= 0 and formula.args[0].denominator == 1
    )
    is_loose = (
        formula.head
        in (
            NUMBER,
            ADD,
            MULTIPLY,
            POWER,
            *BINDERS,
            "exp",
            "factorial",
            "q_factorial",
            "multifactorial",
            "falling_factorial",
        )
        and not is_plain
    )
    return bracketed(formula_latex(formula)) if is_loose else formula_latex(formula)


def _product(factors: Sequence[Formula]) -> str:
    coefficient, above, below = split_product(shown_factors(factors))
    is_fraction = bool(below) or coefficient.denominator != 1
    text = _juxtaposed(abs(coefficient.numerator), above, is_fraction)
    if is_fraction:
        text = rf"\frac{{{text}}}{{{_juxtaposed(coefficient.denominator, below, True)}}}"
    return "-" + text if coefficient < 0 else text


def _juxtaposed(coefficient: int, factors: Sequence[Formula], is_enclosed: bool) -> str:
    if is_enclosed and coefficient == 1 and len(factors) == 1:
        return formula_latex(factors[0])
    text = str(number(coefficient)) if coefficient != 1 or not factors else ""
    for position, factor in enumerate(factors, 1):
        own = formula_latex(factor)
        if factor.head in (ADD, MULTIPLY) or own[0] == "-" or (factor.head in BINDERS and position < len(factors)):
            own = bracketed(own)
        text += (r" \cdot " if own.lstrip("{")[0].isdigit() else r" \, ") + own if text else own
    return text


def _call(name: str, args: Sequence[Formula]) -> str:
    if name == INFINITE_PRODUCT:
        return rf"\left({'; '.join(map(formula_latex, args))}\right)_{{\infty}}"
    if name == "residue" and len(args) == 3 and args[1].head == SYMBOL:
        term, variable, point = map(formula_latex, args)
        return rf"\operatorname{{Res}}_{{{variable}={point}}}{bracketed(term)}"
    if name in ROOT_NOTATIONS and len(args) > 2:
        return ROOT_NOTATIONS[name](list(map(formula_latex, args)))
    if name == "factorial" and len(args) == 1:
        return _base(args[0]) + "!"
    if name == "multifactorial" and list(args[1:]) in ([number(2)], [number(3)]):
        return _base(args[0]) + "!" * int(args[1].args[0])
    if name == "exp" and list(args) == [number(1)]:
        return "e"
    if name == "abs" and len(args) == 1:
        return rf"\left|{formula_latex(args[0])}\right|"
    if name == "rising_factorial" and len(args) == 2:
        return f"{bracketed(formula_latex(args[0]))}_{{{formula_latex(args[1])}}}"
    if name == "falling_factorial" and len(args) == 2:
        return rf"{{{bracketed(formula_latex(args[0]))}^{{\underline{{{formula_latex(args[1])}}}}}}}"
    if name == "derivative" and args[0].head not in (NUMBER, SYMBOL):
        orders, arguments = (bracketed(", ".join(map(formula_latex, own))) for own in (args[1:], args[0].args))
        return f"{name_latex(function_name(args[0].head))}^{{{orders}}}{arguments}"
    known = _in_sages_notation(name, args) if re.fullmatch(r"[^\W\d_]\w*", function_name(name)) else None
    return known or ("" if name == LIST else name_latex(function_name(name))) + bracketed(
        ", ".join(map(formula_latex, args))
    )


def _in_sages_notation(name: str, args: Sequence[Formula]) -> str | None:
    """Sage typesets the call on placeholders, which it cannot evaluate."""
    filled: list[str] = []

    def placeholder(arg: Formula) -> Any:
        if arg.head == LIST:
            return [placeholder(item) for item in arg.args]
        filled.append(formula_latex(arg))
        return SR.symbol(name := f"RedctSlot{len(filled) - 1}End", latex_name=name)

    function = sage_function(name)
    if type(function).__name__ == "NewSymbolicFunction" and not is_ordinary_name(function_name(name)):
        return None
    try:
        pattern = str(latex(function(*map(placeholder, args))))
    except (TypeError, ValueError, ArithmeticError, RuntimeError):
        return None
    return re.sub(r"RedctSlot(\d+)End", lambda match: filled[int(match[1])], pattern)
