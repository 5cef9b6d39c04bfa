"""Pasted characters in ASCII, and names that can be spelt in two ways."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Iterable
from itertools import groupby

from ..errors import InputError
from .formula import ONE, SYMBOL, Formula, call, subformulas

# The names that are constants in a text, unless the call makes them variables.
CONSTANTS = {
    "e": call("exp", ONE),
    **{name: call(name) for name in ("I", "pi", "euler_gamma", "golden_ratio")},
    **dict.fromkeys(("oo", "inf", "infinity", "Infinity"), call("oo")),
}

_SIGNS = {
    **dict.fromkeys("\N{MINUS SIGN}\N{EN DASH}\N{EM DASH}\N{HYPHEN}\N{NON-BREAKING HYPHEN}\N{FIGURE DASH}", "-"),
    **dict.fromkeys("\N{MULTIPLICATION SIGN}\N{MIDDLE DOT}\N{DOT OPERATOR}\N{ASTERISK OPERATOR}", "*"),
    **dict.fromkeys("\N{DIVISION SIGN}\N{DIVISION SLASH}\N{FRACTION SLASH}", "/"),
    **dict.fromkeys("\N{ZERO WIDTH SPACE}\N{ZERO WIDTH NO-BREAK SPACE}", " "),
    "\N{INFINITY}": " oo ",
    "\N{LEFT FLOOR}": " floor(",
    "\N{LEFT CEILING}": " ceil(",
    **dict.fromkeys("\N{RIGHT FLOOR}\N{RIGHT CEILING}", ")"),
}
_AFTER_LETTER = re.compile(r"(?<=[^\W\d])(?=\w)")
_GAMMA_CALL = re.compile("(?<!\\w)\N{GREEK CAPITAL LETTER GAMMA}(?=\\s*\\()")


def _is_raised(character: str) -> bool:
    return unicodedata.decomposition(character).startswith("<super>")


def _normal(character: str) -> str:
    """Fractions and lowered letters would change their meaning, so they are left to be refused."""
    normal, kind = unicodedata.normalize("NFKC", character), unicodedata.decomposition(character)
    if kind.startswith("<sub>"):
        return normal if normal.isdigit() else character
    return character if unicodedata.category(character) == "No" and not _is_raised(character) else normal


def greek_name(character: str) -> str | None:
    match = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(character, ""))
    if match is None:
        return None
    name = match.group(2).lower().replace("lamda", "lambda")
    return name if match.group(1) == "SMALL" else name.capitalize()


GREEK_NAMES = frozenset(filter(None, map(greek_name, map(chr, range(0x391, 0x3CA)))))


def with_usual_signs(text: str) -> str:
    """Pasted text with ASCII for its signs, spaces and superscripts."""
    if text.isascii():
        return text
    runs = ((is_raised, "".join(map(_normal, run))) for is_raised, run in groupby(text, _is_raised))
    # A raised "k2" or "kn" is no name. With a space in it, it is refused as a product that lacks its sign.
    normal = "".join(f"^({_AFTER_LETTER.sub(' ', run)})" if is_raised else run for is_raised, run in runs)
    return "".join(_SIGNS.get(c) or (" " if c.isspace() else c) for c in _GAMMA_CALL.sub("gamma", normal))


def plain(text: str) -> str:
    """Pasted text with the usual signs, and Greek letters by their names."""
    return text if text.isascii() else "".join(greek_name(c) or c for c in with_usual_signs(text))


def spelt_as(name: str, symbols: Collection[str]) -> str:
    """The one of some symbols that a typed name means, or else the name in ASCII."""
    if name in symbols:
        return name
    wanted = plain(name)
    return min((symbol for symbol in symbols if plain(symbol) == wanted), default=wanted)


def check_spellings(formulas: Iterable[Formula], variables: Iterable[str] = ()) -> None:
    """Refuse two things that look alike, since text and Sage's symbols may have spelt one thing in two ways."""
    nodes = [node for formula in formulas for node in subformulas(formula)]
    seen: dict[str, str] = {}
    for name in sorted({node.args[0] for node in nodes if node.head == SYMBOL}.union(variables)):
        if (other := seen.setdefault(plain(name), name)) != name:
            raise InputError(
                f"both {other} and {name} occur, and a Greek letter in a string stands for its name; "
                f"use one spelling, or rename one of the variables"
            )
        if plain(name) in CONSTANTS and CONSTANTS[plain(name)] in nodes:
            raise InputError(
                f"{name} is both a variable and the constant {plain(name)}, which is its meaning in a string; "
                f"rename the variable"
            )
