"""A recurrence as people write it: an equation that is linear in ``a(n + i)``, perhaps with no ``*`` in its products."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from typing import Any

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
from ....formulas.parser import parse
from ....formulas.result_formulas import relation_parts
from ....formulas.sage_bridge import as_formula, to_sage
from ....formulas.spelling import with_usual_signs
from ....proofs.of_recurrences import Conjecture
from ....runtime.budget import limits
from ...operators.operator import Operator, ore_operator

_TOKEN = re.compile(r"\s*([0-9.]+(?:[eE][-+]?[0-9]+)?|[^\W\d]\w*|\*\*|\S)")
_UNKNOWNS = ("a", "S", "s", "u", "f", "b", "A", "y")


def conjecture_of(given: Any, name: str, symbols: Collection[str]) -> Conjecture:
    """From a text, a Sage equation or an operator. ``symbols`` are those of the sum."""
    if hasattr(given, "parent") and hasattr(given.parent(), "is_S"):  # of ore_algebra
        given = ore_operator(str(given))
    if isinstance(given, Operator):
        return _of_operator(given, name)
    if isinstance(given, str):
        unknown, sides = _of_text(given, name, {name, *symbols})
    else:
        if getattr(given, "is_relational", lambda: False)():
            left, sign, right = relation_parts(given)
            if sign != "==":
                raise InputError(f"expected an equation, not {given}")
            sides = [left, right]
        else:
            sides = [as_formula(given)]
        unknown = _unknown([node.head for side in sides for node in subformulas(side)], name)
    left, right = (*sides, ZERO)[:2]
    terms: dict[int | None, Formula] = {}
    for shift, c in _linear_terms(add(left, negative(right)), unknown, name):
        terms[shift] = add(terms.get(shift, ZERO), c)
    rest = terms.get(None, ZERO)
    return Conjecture(unknown, left, right, {i: c for i, c in terms.items() if i is not None}, negative(rest))


def _of_text(given: str, name: str, symbols: Collection[str]) -> tuple[str, list[Formula]]:
    """The name of the sequence, and the sides."""
    text = with_usual_signs(given).strip().removesuffix(".")
    unknown = _unknown(re.findall(r"([^\W\d]\w*)\s*\(", text), name)
    texts = re.split("==?", text)
    if len(texts) > 2 or re.search("[<>]", text):
        raise InputError("give one equation, as in 'a(n) = 2*a(n-1)', and its first index as start=")
    if "!=" in text:
        raise InputError("expected an equation, not '!='; after a factorial, put a space before '='")
    sides = [parse(_with_products(side, unknown, symbols), sorted(symbols)) for side in texts]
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


def _unknown(called: Collection[str], name: str) -> str:
    found = next((own for own in _UNKNOWNS if own != name and (own in called or name + own in called)), None)
    if found is None:
        raise InputError(f"the recurrence must hold the sequence as a({name}), as in 'a({name}) = 2*a({name}-1)'")
    return found


def _with_products(text: str, unknown: str, symbols: Collection[str]) -> str:
    """The text with ``*`` between neighbours, unless a division or a power before them leaves their meaning open."""
    pieces, previous = [], ""
    # For each open bracket, whether the product so far has a division, and whether it ends in an exponent.
    states = [[False, False]]
    for match in _TOKEN.finditer(text):
        token, is_spaced = match[1], match[0] != match[1]
        is_called = text[match.end() :].lstrip()[:1] == "("
        if is_called and token.endswith(unknown) and token[: -len(unknown)] in symbols:  # na(n)
            parts = [token[: -len(unknown)], unknown]
        else:
            parts = [token]
        for token in parts:
            is_name = previous[:1].isalpha() or previous[:1] == "_"
            if token == "(":
                is_product = (
                    (previous in symbols and previous != unknown) if is_name else previous[-1:] in {*")!0123456789"}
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
        shift = (to_sage(args[0]) - to_sage(symbol(name))).expand()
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
