"""Results that print as mathematics: as text at the prompt, and typeset in a notebook and by ``latex``."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from sage.misc.latex import latex
from sage.structure.sage_object import SageObject

from ..formulas.formula import Formula
from ..formulas.sage_bridge import to_sage
from ..operators.operator import Operator

# A longer formula prints as a summary.
_LONGEST_SHOWN = 2000


class Math(NamedTuple):
    """A piece of mathematics in both spellings."""

    text: str
    latex: str


class Applied(NamedTuple):
    """An operator applied to the function with a one-letter name."""

    operator: Operator
    operand: str


# A line holds words, as strings, and mathematics: formulas, operators, Sage's expressions and numbers, or one of these two.
Line = Sequence[Any]

EQUALS, AT_LEAST, MINUS = Math(" = ", "="), Math(" >= ", r"\geq"), Math(" - ", "-")
_ESCAPES = {"\\": r"\backslash", "^": r"\hat{}", "~": r"\sim", "<": "<", ">": ">", **{c: "\\" + c for c in "{}_%&#$"}}


def as_text(part: Any, whole: bool = False) -> str:
    """One part of a line. Unless ``whole``, a huge one is summarised."""
    if isinstance(part, (str, Math)):
        return part if isinstance(part, str) else part.text
    if isinstance(part, Applied):
        return part.operand if part.operator == 1 else f"({as_text(part.operator, whole)}) {part.operand}"
    if isinstance(part, Operator):
        return part._text(factored=True) if whole else part._brief()
    text = str(part)
    return text if whole or len(text) <= _LONGEST_SHOWN else f"<expression of {len(text)} characters>"


def as_latex(part: Any, whole: bool = False) -> str:
    if isinstance(part, Math):
        return part.latex
    if isinstance(part, Applied):
        return part.operand if part.operator == 1 else rf"\left({as_latex(part.operator, whole)}\right) {part.operand}"
    if isinstance(part, str) or (not whole and as_text(part).startswith("<")):
        pieces = re.split(r"([\\^~<>{}_%&#$])", as_text(part))
        return " ".join(_ESCAPES.get(piece, rf"\text{{{piece}}}") for piece in pieces if piece)
    return str(latex(to_sage(part) if isinstance(part, Formula) else part))


def value_name(name: str, argument: Any) -> Math:
    """The value of the function with a one-letter name."""
    return Math(f"{name}({argument})", rf"{name}\left({as_latex(argument)}\right)")


def listed(parts: Sequence[Line], separator: str = ", ") -> list[Any]:
    return [piece for part in parts for piece in (separator, *part)][1:]


def text_of(lines: Sequence[Line], whole: bool = False) -> str:
    return "\n".join("".join(as_text(part, whole) for part in line) for line in lines)


def latex_of(lines: Sequence[Line], whole: bool = False) -> str:
    rows = [" ".join(as_latex(part, whole) for part in line) for line in lines]
    return rows[0] if len(rows) == 1 else "\\begin{array}{l}\n" + " \\\\\n".join(rows) + "\n\\end{array}"


class Displayed(SageObject):
    """A result that prints as its ``_lines``."""

    def _lines(self) -> Sequence[Line]:
        raise NotImplementedError

    def _repr_(self) -> str:
        return text_of(self._lines())

    def _latex_(self) -> str:
        return latex_of(self._lines())

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self._latex_()}$"
