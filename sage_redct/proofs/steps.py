"""The certificates in a proof, as lines that a reader can check."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..api.summands.creative_telescoping import creative_telescoping
from ..arithmetic.rational import Rational
from ..display.lines import EQUALS, MINUS, Applied, Line, Math, value_name
from ..errors import InputError, NotDFiniteError, NoTelescoperError, UnsupportedError
from ..formulas.formula import ONE, Formula, add, free_symbols, symbol
from ..normal_form.terms import total
from ..normal_form.writer import written
from ..ranges.stretches import Identity
from ..ranges.sum_reader import SumReader, sums_in

_AT_MOST = Math(" <= ", r"\leq")
_F, _G = Math("F", "F"), Math("G", "G")


def unused_letter(formulas: Sequence[Formula]) -> str:
    """A name for the unknown of a common equation, which is no variable of the sides."""
    taken = set().union(*map(free_symbols, formulas))
    return next((letter for letter in "yuvw" if letter not in taken), "Y")


def _difference(index: Formula) -> Line:
    return [value_name("G", add(index, ONE)), MINUS, value_name("G", index)]


def telescoper_lines(formula: Formula, generators: Sequence[str]) -> list[Line] | None:
    """The telescopers of each sum in a formula, or ``None`` if its sums are nested or need their bounds to have any."""
    lines: list[Line] = []
    for node in dict.fromkeys(sums_in(formula)):
        summand, index, *_ = node.args
        own = [name for name in generators if name[1:] in free_symbols(summand)]
        try:
            telescopers, certificates = creative_telescoping(summand, index.args[0], own)
            expressions = [certificate.expression() for certificate in certificates]
        except (UnsupportedError, NotDFiniteError, NoTelescoperError, InputError):
            return None
        for telescoper, expression in zip(telescopers, expressions):
            lines.append(
                [
                    "  The summand ",
                    _F,
                    EQUALS,
                    summand,
                    " has ",
                    Applied(telescoper, "F"),
                    EQUALS,
                    *_difference(index),
                    ", where",
                ]
            )
            lines.append(["    ", _G, EQUALS, expression])
    return lines


def stretch_lines(reader: SumReader, identities: Sequence[Identity]) -> Iterator[Line]:
    """The identities that the derivation used on the stretches of its ranges."""
    algebra, seen = reader.algebra, set()
    for index, first, last, summand, antidifference, remainders in identities:
        rest = total(algebra.multiply(factor, key) for factor, key in remainders)
        parts = tuple(written(algebra, terms) for terms in (summand, rest, antidifference))
        if parts not in seen:
            seen.add(parts)
            k, ends = (
                symbol(algebra.field.names[index]),
                [reader.writer.expanded(Rational(end)) for end in (first, last)],
            )
            tail = [Math(" + ", "+"), Math("(", r"\left("), parts[1], Math(")", r"\right)")] if rest else []
            yield [
                "  For ",
                ends[0],
                _AT_MOST,
                k,
                _AT_MOST,
                ends[1],
                ": ",
                parts[0],
                EQUALS,
                *_difference(k),
                *tail,
                ", where",
            ]
            yield ["    ", _G, EQUALS, parts[2]]
