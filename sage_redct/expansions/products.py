"""The functions of a summand, taken apart into factors whose behaviour in the index is known."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

from ..arithmetic.rational import Field, Rational
from ..errors import InputError, UnsupportedError
from ..formulas.formula import (
    ADD,
    LIST,
    MINUS_ONE,
    MULTIPLY,
    NUMBER,
    POWER,
    SYMBOL,
    Formula,
    brief,
    call,
    free_symbols,
    multiply,
    number,
    power,
    replaced,
    subformulas,
    symbol,
)
from ..formulas.operator_reader import rational_function
from ..normal_form.lookup import GAMMA_FAMILY, alias, table_entry
from ..normal_form.rational_writer import RationalWriter
from ..normal_form.symbols import Symbol, simplified
from .large_integers import LargeIntegers

_GAMMA_ALIASES = ("factorial", "falling_factorial", "beta")


class Product(NamedTuple):
    """
    ``rational`` times the ``constants``, the ``gammas``, the ``powers`` and the ``calls`` of special functions.

    A gamma is an argument with an exponent, and a power a base with an exponent that is linear in the
    index. The calls are finite unless one of the ``guards`` is a negative integer.
    """

    rational: Rational
    constants: tuple[Formula, ...] = ()
    gammas: tuple[tuple[Rational, int], ...] = ()
    powers: tuple[tuple[Formula, Formula], ...] = ()
    calls: tuple[Formula, ...] = ()
    guards: tuple[Rational, ...] = ()
    partners: tuple[tuple[Rational, Rational], ...] = ()  # the gammas of one call whose poles cancel

    def times(self, other: Product) -> Product:
        exponents = Counter(dict(self.gammas))
        exponents.update(dict(other.gammas))
        return Product(
            self.rational * other.rational,
            self.constants + other.constants,
            tuple((argument, e) for argument, e in exponents.items() if e),
            self.powers + other.powers,
            self.calls + other.calls,
            self.guards + other.guards,
            self.partners + other.partners,
        )

    def inverse(self) -> Product:
        """For a product without calls."""
        return Product(
            self.rational.inverse(),
            tuple(power(c, -1) for c in self.constants),
            tuple((argument, -e) for argument, e in self.gammas),
            tuple((base, multiply(MINUS_ONE, exponent)) for base, exponent in self.powers),
            partners=self.partners,
        )


class ProductReader:
    """Reads formulas in the variables and symbols of a field as sums of products."""

    def __init__(self, field: Field, symbols: Sequence[Symbol], index: int) -> None:
        self.field, self.symbols, self.index = field, symbols, index
        self.write = RationalWriter(field, symbols).expanded
        self._names = {own.formula: symbol(field.names[own.variable]) for own in symbols}
        self._one = Product(field.one)

    def rational(self, formula: Formula) -> Rational | None:
        """The formula as an element of the field, if it is one."""
        try:
            return simplified(rational_function(self.field, self._with_names(formula)), self.symbols)
        except InputError:
            return None

    def _with_names(self, formula: Formula) -> Formula:
        if formula in self._names or formula.head in (NUMBER, SYMBOL):
            return self._names.get(formula, formula)
        return Formula(formula.head, tuple(map(self._with_names, formula.args)))

    def slope(self, argument: Rational) -> Fraction:
        slope = argument.partial(self.index).as_fraction()
        if slope is None:
            raise _unsupported(self.write(argument))
        return slope

    def moves(self, formula: Formula) -> bool:
        return self.field.names[self.index] in free_symbols(formula)

    def products(self, formula: Formula) -> list[Product]:
        head, args = formula
        if (value := self.rational(formula)) is not None:
            return [Product(value)] if value else []
        if head == MULTIPLY:
            return self._multiplied([self.products(arg) for arg in args])
        if head == POWER and (exponent := self.rational(args[1])) is not None and exponent.as_integer() is not None:
            factors, count = self.products(args[0]), exponent.as_integer() or 0
            if count < 0 and (len(factors) != 1 or factors[0].calls):
                raise _unsupported(formula)
            return self._multiplied([factors if count > 0 else [factors[0].inverse()]] * abs(count))
        if (head, len(args)) in GAMMA_FAMILY and None not in (arguments := [self.rational(arg) for arg in args]):
            return [self._gammas(head, [a for a in arguments if a is not None])]
        if not self.moves(formula) and head not in _GAMMA_ALIASES:
            return [self._one._replace(constants=(formula,))]
        if head == ADD:
            return [product for arg in args for product in self.products(arg)]
        if head == "exp" or (head == POWER and not self.moves(args[0])):
            return [self._one._replace(powers=((call("exp", number(1)) if head == "exp" else args[0], args[-1]),))]
        definition = alias(formula)
        hidden = [node for node in subformulas(definition or formula) if node.head.startswith("_")]
        if definition is not None and not hidden:
            return self.products(definition)
        return [self._one._replace(calls=(formula,), guards=self._guards(hidden[0] if hidden else formula))]

    def _multiplied(self, sums: list[list[Product]]) -> list[Product]:
        return reduce(lambda left, right: [a.times(b) for a in left for b in right], sums, [self._one])

    def _gammas(self, name: str, arguments: list[Rational]) -> Product:
        a, b = arguments[0], arguments[-1]
        gammas = {
            "gamma": [(a, 1)],
            "binomial": [(a + 1, 1), (b + 1, -1), (a - b + 1, -1)],
            "rising_factorial": [(a + b, 1), (a, -1)],
        }[name]
        product = reduce(Product.times, (self._one._replace(gammas=(gamma,)) for gamma in gammas))
        return product._replace(
            partners={"binomial": ((a + 1, a - b + 1),), "rising_factorial": ((a, a + b),)}.get(name, ())
        )

    def _guards(self, formula: Formula) -> tuple[Rational, ...]:
        function, _ = table_entry(formula)
        if function is None:
            raise _unsupported(formula)
        flat = [item for arg in formula.args for item in (arg.args if arg.head == LIST else [arg])]
        values = dict(zip(function.parameters, flat))
        texts = () if function.reflected else function.domain
        bounds = [self.rational(replaced(function.formula(text), values)) for text in texts]
        if None in bounds:
            raise _unsupported(formula)
        return tuple(bound for bound in bounds if bound is not None and self.index in bound.variables())

    def without_constant_poles(self, product: Product, integers: LargeIntegers) -> Product:
        """
        The product with each quotient such as ``gamma(k - n)/gamma(-n)`` reflected into a finite one.

        That keeps its values at integers. A pole of a constant gamma that nothing cancels is refused.
        """
        for fixed, count in product.gammas:
            if self.slope(fixed) or not integers.is_gamma_pole(fixed):
                continue
            for moving, e in sorted(product.gammas, key=lambda gamma: (fixed, gamma[0]) not in product.partners):
                distance = moving - fixed
                if e * count < 0 and distance.denominator.is_one() and distance.variables() == {self.index}:
                    shared = min(abs(e), abs(count)) * (1 if e > 0 else -1)
                    gammas = ((moving, -shared), (1 - moving, -shared), (fixed, shared), (1 - fixed, shared))
                    sign = self._one._replace(powers=((MINUS_ONE, self.write(distance * shared)),))
                    parts = [product, sign, *(self._one._replace(gammas=(gamma,)) for gamma in gammas)]
                    return self.without_constant_poles(reduce(Product.times, parts), integers)
        for argument, e in product.gammas:
            is_harmless = integers.is_gamma_regular(argument) or (e < 0 and argument.variables())
            if not (self.slope(argument) or is_harmless):
                raise UnsupportedError(
                    f"the factor gamma({self.write(argument)}) of the certificate may have a pole for every value of "
                    f"the index; name fewer variables in the option 'integers'"
                )
        return product


def _unsupported(formula: Formula) -> UnsupportedError:
    return UnsupportedError(f"cannot expand {brief(formula)} in the index; use expression() or expand()")
