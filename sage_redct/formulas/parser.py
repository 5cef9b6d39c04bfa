"""From text to a formula. The text is never evaluated."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection
from fractions import Fraction

from flint import fmpz

from ..budget import limits
from ..errors import InputError
from .formula import LIST, MULTIPLY, ONE, POWER, SUM, SYMBOL, Formula, add, call, negative, number, symbol

CONSTANTS = {
    "e": call("exp", ONE),
    **{name: call(name) for name in ("I", "pi", "euler_gamma", "golden_ratio", "oo")},
    "Infinity": call("oo"),
    "infinity": call("oo"),
}

_SIGNS = {
    **dict.fromkeys("\N{MINUS SIGN}\N{EN DASH}\N{EM DASH}\N{HYPHEN}\N{NON-BREAKING HYPHEN}", "-"),
    **dict.fromkeys("\N{MULTIPLICATION SIGN}\N{MIDDLE DOT}\N{DOT OPERATOR}\N{ASTERISK OPERATOR}", "*"),
    **dict.fromkeys("\N{DIVISION SIGN}\N{DIVISION SLASH}", "/"),
    **dict.fromkeys("\N{ZERO WIDTH SPACE}\N{ZERO WIDTH NO-BREAK SPACE}", " "),
    "\N{INFINITY}": " oo ",
    "\N{GREEK CAPITAL LETTER GAMMA}": "gamma",
}
_SUPERSCRIPTS = re.compile("[\u00b9\u00b2\u00b3\u2070\u2074-\u207b\u207f]+")
_TOKEN = re.compile(r"\s*(?:(\d+\.\d*|\.\d+|\d+[eE][-+]?\d+)|(\d+|[A-Za-z_]\w*|\*\*|[-+*/^(),\[\]!])|(\S))", re.ASCII)


def plain(text: str) -> str:
    """Pasted text in ASCII: Greek letters by their names, and the usual signs."""
    if text.isascii():
        return text
    text = _SUPERSCRIPTS.sub(lambda match: f"^({match.group()})", text)
    # Other characters that would normalise to digits, such as fractions, are left to be refused.
    normal = "".join(
        c if unicodedata.category(c) == "No" and not _SUPERSCRIPTS.match(c) else unicodedata.normalize("NFKC", c)
        for c in text
    )
    return "".join(_SIGNS.get(c) or _greek_name(c) or (" " if c.isspace() else c) for c in normal)


def _greek_name(character: str) -> str | None:
    match = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(character, ""))
    if match is None:
        return None
    name = match.group(2).lower().replace("lamda", "lambda")
    return name if match.group(1) == "SMALL" else name.capitalize()


def parse(text: str, variables: Collection[str] = ()) -> Formula:
    """The formula in a text. ``e``, ``I`` and ``pi`` are constants unless they are among ``variables``."""
    parser = _Parser(text, variables)
    formula = parser.sum()
    parser.expect("")
    return formula


class _Parser:
    def __init__(self, text: str, variables: Collection[str]) -> None:
        self.text, self.variables, self.depth = " ".join(plain(text).split()), variables, 0
        self.tokens: list[tuple[str, int]] = []
        for match in _TOKEN.finditer(self.text):
            decimal, token, other = match.groups()
            if decimal:
                raise InputError(
                    f"the floating-point number {decimal[:30]} is not exact; write a fraction, such as 1/2"
                )
            if other:
                raise self.error(f"unexpected character {other!r}", match.start(3))
            self.tokens.append((token, match.start(2)))
        self.tokens.append(("", len(self.text)))
        self.tokens.reverse()

    def error(self, problem: str, position: int) -> InputError:
        start = max(position - 40, 0)
        return InputError(
            f"{problem} at position {position + 1} of {'...' * bool(start) + self.text[start : position + 20]!r}"
        )

    def take(self, *wanted: str) -> str | None:
        return self.tokens.pop()[0] if self.tokens[-1][0] in wanted else None

    def expect(self, wanted: str) -> None:
        token, position = self.tokens[-1]
        if token != wanted:
            hint = "; write * for a product" if token[:1].isalnum() or token == "(" else ""
            found, missing = (repr(text[:30]) if text else "the end" for text in (token, wanted))
            raise self.error(f"expected {missing}, found {found}{hint},", position)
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
            if self.take("!"):
                formula = call("factorial", formula)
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
            return CONSTANTS[token] if token in CONSTANTS and token not in self.variables else symbol(token)
        args, _ = self.items(")")
        if not args or (token == SUM and (len(args) != 4 or args[1].head != SYMBOL)):
            raise self.error(f"wrong arguments for {token[:30]}", position)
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
