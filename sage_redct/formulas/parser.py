"""From text to a formula. The text is never evaluated."""

from __future__ import annotations

import re
from collections.abc import Collection
from fractions import Fraction

from flint import fmpz

from ..errors import InputError, LimitError
from ..runtime.budget import limits
from .formula import (
    BINDERS,
    INTEGRAL,
    LIST,
    MULTIPLY,
    POWER,
    PRODUCT,
    SYMBOL,
    Formula,
    add,
    call,
    negative,
    number,
    symbol,
)
from .spelling import CONSTANTS, greek_name, plain, spelt_as, with_usual_signs

_TOKEN = re.compile(
    r"\s*(?:([0-9]+\.[0-9]*|\.[0-9]+|[0-9]+[eE][-+]?[0-9]+)|([0-9]+|[^\W\d]\w*|\*\*|!+|[-+*/^(),\[\]])|(\S))"
)
_BINDER_SPELLINGS = {"integral": INTEGRAL, "prod": PRODUCT}
_HINTS = {
    "[": "; write the arguments of a function in round brackets",
    "\\": "; LaTeX is not read",
    "|": "; write abs(...)",
    "%": "; write mod(a, m)",
    "{": "; write a sum as sum(term, index, lower, upper)",
    "\N{N-ARY PRODUCT}": "; write product(term, index, lower, upper)",
    "\N{N-ARY SUMMATION}": "; write sum(term, index, lower, upper)",
    "=": "; give an expression, not an equation",
    "\N{SQUARE ROOT}": "; write sqrt(...)",
}


def parse(text: str, variables: Collection[str] = ()) -> Formula:
    """The formula in a text. Names are spelt as in ``variables``; ``e``, ``I`` and ``pi`` are constants unless among them."""
    parser = _Parser(text, variables)
    try:
        formula = parser.sum()
    except RecursionError:
        raise LimitError("the text is nested too deeply for Python; raise sys.setrecursionlimit to go on") from None
    parser.expect("")
    return formula


class _Parser:
    def __init__(self, text: str, variables: Collection[str]) -> None:
        self.text, self.variables, self.depth = " ".join(with_usual_signs(text).split()), variables, 0
        self.tokens: list[tuple[str, int]] = []
        for match in _TOKEN.finditer(self.text):
            decimal, token, other = match.groups()
            if decimal:
                raise InputError(
                    f"the floating-point number {decimal[:30]} is not exact; write a fraction, such as 1/2"
                )
            if other:
                raise self.error(f"unexpected character {other!r}", match.start(3), _HINTS.get(other, ""))
            if not token.isascii() and spelt_as(token, variables) not in variables:
                self.check_letters(token, match.start(2))
            self.tokens.append((token, match.start(2)))
        self.tokens.append(("", len(self.text)))
        self.tokens.reverse()

    def error(self, problem: str, position: int, hint: str = "") -> InputError:
        start = max(position - 40, 0)
        shown = "..." * bool(start) + self.text[start : position + 20]
        return InputError(f"{problem} at position {position + 1} of {shown!r}{hint}")

    def check_letters(self, name: str, position: int) -> None:
        """A Greek letter may have a subscript, or follow the letter of an operator."""
        for offset, character in enumerate(name):
            if not plain(character).isascii():
                raise self.error(f"unexpected character {character!r}", position + offset)
        for part in re.sub("^[SD]", "", name).split("_"):
            if any(map(greek_name, part)) and len(part.rstrip("0123456789")) > 1:
                hint = f"; write * for a product, or {plain(name[:30])} for one variable"
                raise self.error(f"{name[:30]} may be a product or a name,", position, hint)

    def take(self, *wanted: str) -> str | None:
        return self.tokens.pop()[0] if self.tokens[-1][0] in wanted else None

    def expect(self, wanted: str) -> None:
        token, position = self.tokens[-1]
        if token != wanted:
            hint = "; write * for a product" if token[:1].isalnum() or token == "(" else _HINTS.get(token, "")
            found, missing = (repr(text[:30]) if text else "the end" for text in (token, wanted))
            raise self.error(f"expected {missing}, found {found},", position, hint)
        self.take(wanted or "none")

    def sum(self) -> Formula:
        terms = [self.product()]
        while sign := self.take("+", "-"):
            terms.append(self.product() if sign == "+" else negative(self.product()))
        return add(*terms)

    def product(self) -> Formula:
        factors = [self.signed()]
        while sign := self.take("*", "/"):
            factors.append(self.signed() if sign == "*" else Formula(POWER, (self.signed(), number(-1))))
        return Formula(MULTIPLY, tuple(factors)) if len(factors) > 1 else factors[0]

    def signed(self) -> Formula:
        self.depth += 1
        limits.check("nesting", self.depth, "the depth of the expression")
        if sign := self.take("+", "-"):
            formula = self.signed() if sign == "+" else negative(self.signed())
        else:
            formula = self.atom()
            if self.tokens[-1][0].startswith("!"):
                step = len(self.tokens.pop()[0])
                formula = call("factorial", formula) if step == 1 else call("multifactorial", formula, number(step))
            if self.take("^", "**"):
                formula = Formula(POWER, (formula, self.signed()))
        self.depth -= 1
        return formula

    def atom(self) -> Formula:
        token, position = self.tokens[-1]
        if opening := self.take("(", "["):
            items, is_list = self.items(")" if opening == "(" else "]")
            return Formula(LIST, items) if is_list or opening == "[" else items[0]
        if not (token[:1].isalnum() or token[:1] == "_"):
            raise self.error(
                f"expected a number, a name or a bracket, found {repr(token) if token else 'the end'},", position
            )
        self.tokens.pop()
        if token.isdigit():
            return number(int(fmpz(token)))
        if not self.take("("):
            name = spelt_as(token, self.variables)
            return CONSTANTS[name] if name in CONSTANTS and name not in self.variables else symbol(name)
        if token == "\N{GREEK SMALL LETTER GAMMA}":
            raise self.error(f"{token} may be the lower incomplete gamma function,", position, "; write out its name")
        token, (args, _) = plain(token), self.items(")")
        if len(args) == 4:
            token = _BINDER_SPELLINGS.get(token, token)
        if not args or (token in BINDERS and (len(args) != 4 or args[1].head != SYMBOL)):
            hint = f"; write {token}(term, index, lower, upper), with an index other than e, I and pi" * (
                token in BINDERS
            )
            raise self.error(f"wrong arguments for {token[:30]}", position, hint)
        return (
            Formula(POWER, (args[0], number(Fraction(1, 2))))
            if token == "sqrt" and len(args) == 1
            else call(token, *args)
        )

    def items(self, closing: str) -> tuple[tuple[Formula, ...], bool]:
        """What stands in brackets, and whether it is a list rather than one expression."""
        found, has_comma = [], False
        while self.tokens[-1][0] != closing:
            found.append(self.sum())
            if not self.take(","):
                break
            has_comma = True
        self.expect(closing)
        return tuple(found), has_comma or not found
