"""Algebraic numbers as formulas: in radicals where those are short, and else through a named root of a polynomial."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import count
from typing import Any

from flint import arb
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ

from ..formal_solutions.basis import FormalSolution
from ..formal_solutions.recurrences import algebraic_ball
from ..formulas.formula import MINUS_ONE, Formula, add, call, multiply, negative, number, power, symbol
from ..numerics.balls import working_precision

_HIGHEST_ROOT = 24
HALF = number(Fraction(1, 2))


def as_fraction(value: Any) -> Fraction:
    return Fraction(*map(int, QQ(value).as_integer_ratio()))


def _quadratic(x: Any) -> Formula | None:
    polynomial = x.minpoly()
    if polynomial.degree() > 2:
        return None
    if polynomial.degree() == 1:
        return number(as_fraction(-polynomial[0]))
    middle = -polynomial[1] / 2
    square = middle**2 - polynomial[0]
    whole = square.numerator() * square.denominator()
    core = whole.squarefree_part(bound=10**4)
    size = (whole // core).sqrt() / square.denominator()
    sign = (x.real() - middle if core > 0 else x.imag()).sign()
    root = multiply(*[call("I")] * int(core < 0), power(number(abs(int(core))), HALF))
    return add(number(as_fraction(middle)), multiply(number(as_fraction(sign * size)), root))


def radical(x: Any) -> Formula | None:
    """An element of ``QQbar`` that is quadratic, has a rational power, or is real and has a quadratic one."""
    x = QQbar(x)
    if (found := _quadratic(x)) is not None:
        return found
    polynomial, is_real = x.minpoly(), x.imag().is_zero()
    ring = polynomial.parent().quotient(polynomial)
    for k in range(2, _HIGHEST_ROOT + 1):
        raised, exponent = ring.gen() ** k, number(Fraction(1, k))
        if is_real and raised.minpoly().degree() <= 2:
            root = power(_quadratic(QQbar(abs(x) ** k)) or MINUS_ONE, exponent)
            return root if x.real() > 0 else negative(root)
        if raised.lift().is_constant():  # the argument is then a multiple of pi/k, which a ball tells
            with working_precision(64):
                steps = (algebraic_ball(x).arg() * k / arb.pi()).unique_fmpz()
            size = number(abs(as_fraction(raised.lift()[0])))
            return multiply(power(MINUS_ONE, number(Fraction(int(steps), k))), power(size, exponent))
    return None


def fresh_names(letter: str, taken: str) -> Iterator[str]:
    """``r``, ``r2``, ``r3``, ..., without the name of the variable."""
    return (name for i in count(1) if (name := letter + str(i) * (i > 1)) != taken)


class AlgebraicWriter:
    """``roots`` has the elements of ``QQbar`` that were given names."""

    def __init__(self, variable: str) -> None:
        self.roots: dict[str, Any] = {}
        self._names = fresh_names("r", variable)

    def number(self, x: Any) -> Formula:
        if (found := radical(x)) is not None:
            return found
        name = next((name for name, root in self.roots.items() if root == x), None) or next(self._names)
        self.roots[name] = QQbar(x)
        return symbol(name)

    def element(self, solution: FormalSolution, element: Any) -> Formula:
        """A number in the field of a solution, if need be as a polynomial in its rate."""
        if element in QQ:
            return number(as_fraction(element))
        if element.minpoly().degree() <= 2:
            return self.number(solution.embedded(element))
        try:
            base = solution.branch.scale.rate
            coordinates = base.coordinates_in_terms_of_powers()(element)
        except ArithmeticError:
            base = element.parent().gen()
            coordinates = element.list()
        root = self.number(solution.embedded(base))
        terms = (multiply(number(as_fraction(c)), *[power(root, i)] * bool(i)) for i, c in enumerate(coordinates) if c)
        return add(*terms)
