"""Results that print as mathematics: as text at the prompt, and typeset in a notebook and by ``latex``."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from sage.misc.latex import latex
from sage.rings.complex_arb import ComplexBall
from sage.rings.integer import Integer
from sage.rings.real_arb import RealBall
from sage.structure.sage_object import SageObject
from sage.symbolic.expression import Expression

from .._pickling import Saved
from ..formulas.formula import NUMBER, SYMBOL, Formula
from ..formulas.result_formulas import formula_of, relation_parts
from ..functions.definitions import Definition, current_definitions
from .notation import ShownOperator, summary_latex
from .notebook import TypesetInNotebook
from .typesetting import formula_latex, words_latex

# A longer formula prints as a summary, and a longer result is cut off.
_LONGEST_SHOWN, _MOST_LINES = 2000, 100


class Math(NamedTuple):
    """A piece of mathematics in both spellings."""

    text: str
    latex: str


class Applied(NamedTuple):
    """An operator applied to the function with a one-letter name."""

    operator: Any
    operand: str


# A line holds words, as strings, and mathematics: formulas, operators, Sage's expressions and numbers, or one of these two.
Line = Sequence[Any]

EQUALS, AT_LEAST, MINUS = Math(" = ", "="), Math(" >= ", r"\geq"), Math(" - ", "-")
_SIGNS = {"==": "=", "!=": r"\neq", ">=": r"\geq", "<=": r"\leq"}


def _is_long(value: Formula | Expression) -> bool:
    """Whether the text is sure to be too long, which is seen without writing it."""
    pending, length = [value], 0
    while pending and length <= _LONGEST_SHOWN:
        node = pending.pop()
        length += 1
        if isinstance(node, Formula):
            numbers = node.args[0].as_integer_ratio() if node.head == NUMBER else ()
            pending += () if node.head in (NUMBER, SYMBOL) else node.args
        elif node.nops() > _LONGEST_SHOWN:
            return True
        else:
            constant: Any = node.pyobject() if node.is_numeric() else None
            numbers = constant.as_integer_ratio() if hasattr(constant, "as_integer_ratio") else ()
            pending += node.operands()
        length += sum(int(integer).bit_length() // 4 for integer in numbers)
    return length > _LONGEST_SHOWN


def _summary(part: Any) -> str | None:
    """What stands for a huge piece of mathematics."""
    if isinstance(part, ShownOperator):
        return part._summary()
    if isinstance(part, (int, Integer)):
        digits = int(part).bit_length() * 30103 // 100000
        return f"<integer of about {digits} digits>" if digits > _LONGEST_SHOWN else None
    is_long = (isinstance(part, (Formula, Expression)) and _is_long(part)) or len(str(part)) > _LONGEST_SHOWN
    return f"<expression of over {_LONGEST_SHOWN} characters>" if is_long else None


def as_text(part: Any, whole: bool = False) -> str:
    """One part of a line. Unless ``whole``, a huge one is summarised."""
    if isinstance(part, (str, Math)):
        return part if isinstance(part, str) else part.text
    if isinstance(part, Applied):
        return part.operand if part.operator == 1 else f"({as_text(part.operator, whole)}) {part.operand}"
    if not whole and (summary := _summary(part)):
        return summary
    if isinstance(part, Expression) and "^1/sqrt(" in str(part):  # Sage drops the brackets of a^(1/sqrt(b))
        return " ".join(map(str, relation_parts(part))) if part.is_relational() else str(formula_of(part))
    if isinstance(part, Expression) and part.is_relational():  # Sage prints x < (1/4)
        return re.sub(r"(?<=[<>=] )\((-?\d+/\d+)\)$", r"\1", str(part))
    return part._text(factored=True) if isinstance(part, ShownOperator) else str(part)


def as_latex(part: Any, whole: bool = False) -> str:
    if isinstance(part, (str, Math)):
        return words_latex(part) if isinstance(part, str) else part.latex
    if isinstance(part, Applied):
        return part.operand if part.operator == 1 else rf"\left({as_latex(part.operator, whole)}\right) {part.operand}"
    if not whole and (summary := _summary(part)):
        return summary_latex(summary)
    if isinstance(part, ShownOperator):
        return part._exported("latex")
    if isinstance(part, Expression) and part.is_relational():
        left, sign, right = relation_parts(part)
        return f"{formula_latex(left)} {_SIGNS.get(sign, sign)} {formula_latex(right)}"
    if isinstance(part, (Formula, Expression)):
        return formula_latex(part if isinstance(part, Formula) else formula_of(part))
    if isinstance(part, (RealBall, ComplexBall)):
        text = re.sub(r"e([-+]?\d+)", lambda found: rf" \cdot 10^{{{int(found[1])}}}", str(part))
        return text.replace("+/-", r"\pm").replace("*I", r"\, i")
    return str(latex(part))


def sign_of(relation: str) -> Math:
    """What stands between the sides of a relation, such as ``>=``."""
    return Math(f" {relation} ", _SIGNS.get(relation, relation))


def value_name(name: str, argument: Any) -> Math:
    """The value of the function with a one-letter name."""
    return Math(f"{name}({argument})", rf"{name}\left({as_latex(argument)}\right)")


def derivative_name(name: str, order: int, argument: Any) -> Math:
    """The value of a derivative of the function with a one-letter name."""
    if order <= 3:
        return value_name(name + "'" * order, argument)
    return Math(f"{name}^({order})({argument})", value_name(f"{name}^{{({order})}}", argument).latex)


def listed(parts: Sequence[Line], separator: str | Math = ", ") -> list[Any]:
    return [piece for part in parts for piece in (separator, *part)][1:]


def _shown(lines: Sequence[Line], whole: bool) -> Sequence[Line]:
    if whole or len(lines) <= _MOST_LINES:
        return lines
    return [*lines[: _MOST_LINES - 1], [f"... and {len(lines) - _MOST_LINES + 1} more lines"]]


def text_of(lines: Sequence[Line], whole: bool = False) -> str:
    return "\n".join("".join(as_text(part, whole) for part in line) for line in _shown(lines, whole))


def _row(line: Line, whole: bool) -> str:
    """TeX drops repeated spaces, so an indentation or a gap of two becomes a quad."""
    pieces = []
    for part in line:
        if isinstance(part, str) and part.startswith("  "):
            pieces += [r"\quad"] * ((len(part) - len(part.lstrip())) // 2)
            part = part.lstrip()
        pieces.append(as_latex(part, whole))
    return " ".join(filter(None, pieces))


def latex_of(lines: Sequence[Line], whole: bool = False) -> str:
    rows = [_row(line, whole) for line in _shown(lines, whole)]
    if len(rows) == 1:
        return rows[0]
    return "\\begin{array}{l}\n" + " \\\\[1ex]\n".join(rf"\displaystyle {row}" for row in rows) + "\n\\end{array}"


class Typeset(Saved, TypesetInNotebook):
    """A result that is typeset as its ``_lines``. A list derives from this, since it cannot be a ``SageObject``."""

    def _lines(self) -> Sequence[Line]:
        raise NotImplementedError

    def _latex_(self) -> str:
        return latex_of(self._lines())


class Displayed(SageObject, Typeset):
    """A result that prints as its ``_lines``."""

    _definitions: dict[str, Definition]

    def __new__(cls, *args: Any, **options: Any) -> Any:
        result = SageObject.__new__(cls)
        # It is saved with the functions of which it is true, even if they are defined anew later.
        result._definitions = current_definitions()
        return result

    _repr_latex_ = TypesetInNotebook._repr_latex_  # before SageObject's

    def _repr_(self) -> str:
        return text_of(self._lines())
