"""A recurrence as people write it: an equation that is linear in ``a(n + i)``, perhaps with no ``*`` in its products."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from typing import Any

from sage.symbolic.expression import Expression

from ....errors import InputError
from ....formulas.formula import (
    ADD,
    MULTIPLY,
    ONE,
    ZERO,
    Formula,
    add,
    brief,
    call,
    free_symbols,
    multiply,
    negative,
    number,
    subformulas,
    symbol,
)
from ....formulas.infinities import require_finite
from ....formulas.result_formulas import relation_parts
from ....formulas.sage_bridge import as_formula, to_sage
from ....formulas.spelling import plain, spelt_as, with_usual_signs
from ....proofs.of_recurrences import Conjecture
from ....runtime.budget import limits
from ....runtime.calls import shown
from ...operators.operator import Operator, ore_operator
from ...operators.ore_support import is_ore_operator

_TOKEN = re.compile(r"\s*([0-9.]+(?:[eE][-+]?[0-9]+)?|[^\W\d]\w*|\*\*|\S)")
_NAME = re.compile(r"([^\W\d]\w*)(\s*\()?")
_UNKNOWNS = ("a", "S", "s", "u", "f", "b", "A", "y")


def conjecture_of(given: Any, name: str, symbols: Collection[str]) -> Conjecture:
    """From a text, a Sage equation or an operator. ``symbols`` are those of the sum."""
    if is_ore_operator(given) or (isinstance(given, str) and _is_operator(given, name, symbols)):
        given = ore_operator(str(given))
    if isinstance(given, Operator):
        return _of_operator(given, name)
    if isinstance(given, str):
        unknown, sides = _of_text(given, name, {name, *symbols})
    else:
        if isinstance(given, Expression) and given.is_relational():
            left, sign, right = relation_parts(given)
            if sign != "==":
                raise InputError(f"expected an equation, not {shown(given)}")
            sides = [left, right]
        else:
            sides = [as_formula(given)]
        unknown = _unknown([node.head for side in sides for node in subformulas(side)], name, symbols)
    left, right = (*sides, ZERO)[:2]
    require_finite(add(left, right))
    terms: dict[int | None, list[Formula]] = {}
    for shift, c in _linear_terms(add(left, negative(right)), unknown, name):
        terms.setdefault(shift, []).append(c)
    coefficients = {i: add(*own) for i, own in terms.items() if i is not None}
    if not coefficients:
        raise _missing(name)
    return Conjecture(unknown, left, right, coefficients, negative(add(*terms.get(None, []))))


def _is_operator(text: str, name: str, symbols: Collection[str]) -> bool:
    names = {plain(own) for own, bracket in _NAME.findall(with_usual_signs(text)) if not bracket} - set(symbols)
    return "=" not in text and bool(names & {"S" + plain(name), "S_" + plain(name)})


def _of_text(given: str, name: str, symbols: Collection[str]) -> tuple[str, list[Formula]]:
    """The name of the sequence, and the sides."""
    text = re.sub("[.;]$", "", " ".join(with_usual_signs(given).split()))
    unknown = _unknown([plain(own) for own, bracket in _NAME.findall(text) if bracket], name, symbols)
    texts = re.split("==?", text)
    if len(texts) > 2 or re.search("[<>\N{LESS-THAN OR EQUAL TO}\N{GREATER-THAN OR EQUAL TO}]", text):
        raise InputError("give one equation, as in 'a(n) = 2*a(n-1)', and its first index as start=")
    if "!=" in text:
        raise InputError("expected an equation, not '!='; after a factorial, put a space before '='")
    sides = [as_formula(_with_products(side, unknown, symbols), sorted(symbols)) for side in texts]
    # Else 'for all n', 'log n' and 'nx' would be read as products or as new parameters.
    others = {own for side in sides for own in free_symbols(side) if own not in symbols}
    if words := sorted(own for own in others if len(own) > 1 or own == unknown):
        raise InputError(
            f"{words[0][:30]!r} is no symbol of the sum; give the equation alone, with * between symbols and brackets "
            "around arguments"
        )
    return unknown, sides


def _of_operator(operator: Operator, name: str) -> Conjecture:
    generators, terms = operator.generators(), {}
    for exponents, c in operator._plain().written():
        used = {generator: e for generator, e in zip(generators, exponents) if e}
        if set(used) - {"S" + name}:
            raise InputError(f"the operator must be a recurrence in S{name} alone")
        terms[used.get("S" + name, 0)] = c
    if not terms:
        raise InputError("the operator is zero")
    left = add(*(multiply(c, call("a", add(symbol(name), number(i)))) for i, c in terms.items()))
    return Conjecture("a", left, ZERO, terms, ZERO)


def _missing(name: str) -> InputError:
    return InputError(f"the recurrence must hold the sequence as a({name}), as in 'a({name}) = 2*a({name}-1)'")


def _unknown(called: Collection[str], name: str, symbols: Collection[str]) -> str:
    """A symbol of the sum before a bracket is rather a factor."""
    found = [own for own in _UNKNOWNS if own != name and (own in called or plain(name) + own in called)]
    if not found:
        raise _missing(name)
    return min(found, key=lambda own: own in symbols)


def _with_products(text: str, unknown: str, symbols: Collection[str]) -> str:
    """The text with ``*`` between neighbours, unless a division or a power before them leaves their meaning open."""

    def is_symbol(typed: str) -> bool:
        return spelt_as(typed, symbols) in symbols

    pieces, previous = [], ""
    # For each open bracket, whether the product so far has a division, and whether it ends in an exponent.
    states = [[False, False]]
    for match in _TOKEN.finditer(text):
        token, is_spaced = match[1], match[0] != match[1]
        is_called = text[match.end() : match.end() + 2].lstrip()[:1] == "("
        if is_called and token.endswith(unknown) and is_symbol(token[: -len(unknown)]):  # na(n)
            parts = [token[: -len(unknown)], unknown]
        else:
            parts = [token]
        for token in parts:
            is_name = previous[:1].isalpha() or previous[:1] == "_"
            if token == "(":
                is_product = (
                    (is_symbol(previous) and previous != unknown) if is_name else previous[-1:] in {*")!0123456789"}
                )
            else:
                is_product = token[0].isalpha() and (is_name or previous[-1:] in {*")!0123456789"})
            if is_product:
                has_division, in_exponent = states[-1]
                is_tight = in_exponent and not is_spaced and token != "(" and previous != ")"
                if token != unknown and (has_division or is_tight):
                    near = text[max(match.start() - 12, 0) : match.end() + 6].strip()
                    raise InputError(f"the product in {near!r} can be read in two ways; write * or brackets")
                pieces.append("*")
                states[-1][1] = False
            if token in "([":
                states.append([False, False])
            elif token in ")]" and len(states) > 1:
                states.pop()
            elif token in ("^", "**"):
                states[-1][1] = True
            elif token in "+-*/," and previous not in ("^", "**", "/"):
                states[-1] = [token == "/", False]
            pieces.append(" " * is_spaced + token)
            previous = token
    return "".join(pieces)


def _linear_terms(formula: Formula, unknown: str, name: str) -> Iterator[tuple[int | None, Formula]]:
    """Shifts with their coefficients; ``None`` for the terms without the sequence."""
    head, args = formula

    def holds_it(part: Formula) -> bool:
        return any(node.head == unknown for node in subformulas(part))

    if not holds_it(formula):
        yield None, formula
    elif head == unknown:
        shift = to_sage(add(*args, negative(symbol(name))))
        if len(args) != 1 or free_symbols(args[0]) != {name} or not (shift.is_numeric() and shift.is_integer()):
            raise InputError(f"the argument of {brief(formula)} must be {name} plus an integer")
        limits.check("order", abs(int(shift)), "a shift in the recurrence")
        yield int(shift), ONE
    elif head == ADD:
        for arg in args:
            yield from _linear_terms(arg, unknown, name)
    elif head == MULTIPLY and sum(map(holds_it, args)) == 1:
        others = [arg for arg in args if not holds_it(arg)]
        for shift, c in _linear_terms(next(filter(holds_it, args)), unknown, name):
            yield shift, multiply(*others, c)
    else:
        raise InputError(f"the recurrence must be linear in {unknown}, and {brief(formula)} is not")
