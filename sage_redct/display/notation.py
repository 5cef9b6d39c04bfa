"""How an operator is shown: term by term, or as a summary if it is huge."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from ..arithmetic.rational import Rational
from ..formulas.formula import ADD, Formula
from ..modules.monomials import Exponents, monomial_text
from ..summands.operator_terms import OperatorTerms
from .export import exported
from .notebook import TypesetInNotebook
from .typesetting import bracketed, formula_latex, generator_latex, signed_sum, words_latex

_MOST_TERMS_SHOWN, _MOST_BITS_SHOWN = 400, 16000


class Size(NamedTuple):
    """The number of terms in some coefficients, and the bits of their integers, which only count if the terms are few."""

    terms: int
    bits: int

    def is_huge(self) -> bool:
        return self.terms > _MOST_TERMS_SHOWN or self.bits > _MOST_BITS_SHOWN


def size_of(coefficients: Iterable[Rational]) -> Size:
    polynomials = [p for c in coefficients for p in [c.numerator] + [c.denominator] * (not c.denominator.is_one())]
    terms = sum(map(len, polynomials))
    return Size(terms, 0 if Size(terms, 0).is_huge() else sum(c.bit_length() for p in polynomials for c in p.coeffs()))


def summary(kind: str, names: Sequence[str], order: int, degree: int, size: Size) -> str | None:
    """What stands for a huge operator, and ``None`` for any other."""
    if not size.is_huge():
        return None
    generators = f" in {', '.join(names)}" if names else ""
    digits = f" and about {size.bits * 3 // 10} digits" if size.terms <= _MOST_TERMS_SHOWN else ""
    terms = f"{size.terms} term{'s' * (size.terms > 1)}"
    return f"<{kind}{generators} of order {order} and degree {degree}, with {terms}{digits}>"


def summary_latex(text: str) -> str:
    return rf"\langle {words_latex(text[1:-1])} \rangle"


def terms_text(terms: Iterable[tuple[Exponents, Formula]], names: Sequence[str]) -> str:
    pieces = []
    for monomial, c in terms:
        text = str(c)
        if any(monomial):
            text = {"1": "", "-1": "-"}.get(text, f"({text})*" if c.head == ADD else f"{text}*")
            text += monomial_text(monomial, names)
        pieces.append(text)
    return signed_sum(pieces)


def terms_latex(terms: Iterable[tuple[Exponents, Formula]], names: Sequence[str]) -> str:
    pieces = []
    for monomial, c in terms:
        text = formula_latex(c)
        if any(monomial):
            text = {"1": "", "-1": "-"}.get(text, (bracketed(text) if c.head == ADD else text) + " ")
            text += " ".join(generator_latex(name, e) for name, e in zip(names, monomial) if e)
        pieces.append(text)
    return signed_sum(pieces)


class ShownOperator(TypesetInNotebook):
    """An operator of any class that the lines of a result can hold."""

    def _plain(self) -> OperatorTerms:
        raise NotImplementedError

    def _summary(self) -> str | None:
        raise NotImplementedError

    def _text(self, factored: bool) -> str:
        plain = self._plain()
        return terms_text(plain.written(factored), plain.ring.names)

    def _exported(self, system: str, function: str = "f", names: Any = None) -> str:
        plain, target = self._plain(), str(system).lower()
        terms = plain.written(factored=True)
        if target == "latex":
            return terms_latex(terms, plain.ring.names)
        return exported(terms, plain.ring.names, target, function, {} if names is None else names)
