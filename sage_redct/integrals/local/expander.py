"""The expansion of a formula as ``H`` falls to 0, from the functions themselves and not from their equations."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache, partial
from math import factorial
from typing import TypeVar

from ...arithmetic.rational import Rational
from ...errors import InputError, UnsupportedError
from ...formulas.formula import (
    ADD,
    MULTIPLY,
    POWER,
    SYMBOL,
    Formula,
    add,
    brief,
    call,
    free_symbols,
    multiply,
    number,
    polygamma,
    replaced,
    subformulas,
    symbol,
)
from ...formulas.result_formulas import formula_of
from ...formulas.sage_bridge import to_sage
from ...normal_form.gammas import rising_product
from ...normal_form.rational_writer import RationalWriter
from ...normal_form.reader import Reader
from ...normal_form.regions import Region
from ...normal_form.symbols import simplified, with_symbols
from ...normal_form.terms import FactorError, Terms, scalar, scaled
from ...normal_form.writer import literal, written
from ...runtime.budget import limits
from ..branches import positive_logarithm, positive_power
from ..parameters import Parameters
from ..variables import H, filled
from .expansion import Block, Expansion, Expansions, TooFewTermsError
from .table import Call, known_call, spelt_out

Result = TypeVar("Result")
_DEPTHS = (1, 3, 6, 12, 24, 48)
_OSCILLATING = {"sin", "cos", "I"}


def expanded(parameters: Parameters, formula: Formula, use: Callable[[Expander, Expansion], Result]) -> Result:
    """What ``use`` makes of the expansion, which is taken further whenever it raises ``TooFewTermsError``."""

    def attempt(symbols: list[Formula]) -> Result:
        reader = Reader(sorted(free_symbols(formula) - {H}), [], [], symbols)
        algebra = reader.algebra
        algebra.region = Region(frozenset(i for i, name in enumerate(algebra.names) if name in parameters.integers))
        for depth in _DEPTHS:
            expander = Expander(parameters, reader, depth)
            try:
                return use(expander, expander.expansion(formula))
            except TooFewTermsError:
                continue
        raise UnsupportedError(
            f"the first {_DEPTHS[-1]} terms of the expansion of the integrand at an end decide nothing"
        )

    try:
        return with_symbols(attempt, [call("I")] * any(node.head in _OSCILLATING for node in subformulas(formula)))
    except (FactorError, ZeroDivisionError, InputError) as error:
        raise UnsupportedError(f"the integrand cannot be expanded at an end: {error}") from None


@lru_cache(maxsize=256)
def _derivatives(function: Formula, count: int) -> list[Formula]:
    """The first derivatives of a call in its argument ``H``."""

    def attempt(symbols: list[Formula]) -> list[Formula]:
        reader = Reader([H, *sorted(free_symbols(function) - {H})], [], [H], symbols)
        found = [reader.read(function)]
        while len(found) < count:
            found.append(reader.algebra.derivative(found[-1], 0))
        return [function, *(written(reader.algebra, terms) for terms in found[1:])]

    return with_symbols(attempt) if count > 1 else [function]


class Expander:
    """
    Expansions to one depth. The signs that they rely on are asked of ``parameters``.

    Once ``is_asymptotic``, it has used a series at infinity, which holds along the real line and is no Laurent series.
    """

    def __init__(self, parameters: Parameters, reader: Reader, depth: int) -> None:
        self.parameters, self.reader, self.algebra = parameters, reader, reader.algebra
        self.ring, self.field = Expansions(reader.algebra, depth), reader.algebra.field
        self._known: dict[Formula, Expansion] = {}
        self.is_asymptotic = False

    def formula(self, terms: Terms) -> Formula:
        return written(self.algebra, terms)

    def value(self, terms: Terms | Rational) -> Rational:
        """A coefficient, in the field of the parameters."""
        own = scalar(terms) if isinstance(terms, Rational) else terms
        return self.parameters.variables.rational(literal(self.algebra, own))

    def real_and_imaginary(self, c: Rational) -> tuple[Rational, Rational]:
        unit = RationalWriter(self.field, self.algebra.symbols).imaginary_unit()
        c, imaginary = simplified(c, self.algebra.symbols), self.field.zero
        if unit is not None and unit.numerator.total_degree() == 1:
            imaginary = c.partial(min(unit.variables()))
            c = simplified(c - imaginary * unit, self.algebra.symbols)
        parts = self.value(c), self.value(imaginary)
        for part in parts:
            self.parameters.require_real(part)
        return parts

    def _rational(self, formula: Formula) -> Rational:
        return self._as_rational(self.reader.read(formula))

    def _as_rational(self, terms: Terms) -> Rational:
        return simplified(self.algebra.as_rational(terms, ""), self.algebra.symbols)

    def _whole(self, formula: Formula) -> int | None:
        return self.parameters.variables.rational(formula).as_integer()

    def _constant(self, formula: Formula) -> Expansion:
        return self.ring.term(self.algebra.simplified(self.reader.read(formula)))

    def expansion(self, formula: Formula) -> Expansion:
        if formula not in self._known:
            self._known[formula] = self._node(formula) if H in free_symbols(formula) else self._constant(formula)
        return self._known[formula]

    def _node(self, formula: Formula) -> Expansion:
        head, args = formula
        if head == SYMBOL:
            return self.ring.term(self.algebra.one, self.field.one)
        if head == ADD:
            return self.ring.total(map(self.expansion, args))
        if head == MULTIPLY:
            product = self.expansion(args[0])
            for arg in args[1:]:
                product = self.ring.multiply(product, self.expansion(arg))
            return product
        if head == POWER:
            if H in free_symbols(args[1]):
                return self.expansion(filled("exp(y*log(b))", b=args[0], y=args[1]))
            return self._power(args[0], self._rational(args[1]))
        if head in ("_F", "_R", "_L"):
            return self._hypergeometric(head, args[0].args, args[1].args, args[2])
        own = {"exp": self._exponential, "log": self._logarithm, "gamma": self._gamma}
        if len(args) == 1 and head in own:
            return own[head](args[0])
        if head == "psi" and not any(H in free_symbols(order) for order in args[:-1]):
            return self._polygamma(self._whole(args[0]) if args[1:] else 0, args[-1])
        if head in ("rising_factorial", "binomial"):
            text = "gamma(a + b)/gamma(a)" if head[0] == "r" else "gamma(a + 1)/(gamma(b + 1)*gamma(a - b + 1))"
            return self.expansion(filled(text, a=args[0], b=args[1]))
        if (other := spelt_out(formula)) is not None:
            return self.expansion(other)
        found = known_call(formula)
        if found is None or any(H in free_symbols(x) for name, x in found.values.items() if name != "z"):
            raise UnsupportedError(f"no expansion of {head} is known")
        return self._special(formula, found)

    def _plain(self, formula: Formula) -> Block:
        """An argument, which must be a series in powers and logarithms."""
        expansion = self.expansion(formula)
        if expansion.keys() - {self.ring.plain}:
            raise UnsupportedError("an argument in the integrand holds an exponential or a symbolic power")
        return expansion.get(self.ring.plain) or Block({}, float("inf"))

    def _split(self, formula: Formula) -> tuple[Formula, Expansion]:
        """The finite limit of an argument, and the rest."""
        block = self._plain(formula)
        if block.order <= 0:
            raise TooFewTermsError
        if any(offset < 0 or (offset == 0 and j) for offset, j in block.terms):
            raise UnsupportedError("an argument in the integrand has no limit at an end")
        limit = block.terms.get((Fraction(0), 0), {})
        return literal(self.algebra, limit), self.ring.total(
            [self.expansion(formula), self.ring.term(scaled(limit, -1))]
        )

    def _factored(self, formula: Formula) -> tuple[Terms, Rational, Expansion]:
        """``(c, e, small)`` with ``formula = c*h^e*(1 + small)``."""
        expansion = self.expansion(formula)
        if len(expansion) != 1 or next(iter(expansion)).growth:
            raise UnsupportedError("a base or a denominator in the integrand is no series in one power")
        ((scale, block),) = expansion.items()
        offset, logarithms, c = block.lead()
        if logarithms:
            raise UnsupportedError("a base or a denominator in the integrand grows like a logarithm")
        exponent = scale.exponent + offset
        unit = self.ring.multiply(expansion, self.ring.term(self.algebra.power(c, -1), -exponent))
        ((_, own),) = unit.items()
        rest = Block({key: d for key, d in own.terms.items() if key[0]}, own.order)
        return c, exponent, self.ring.total([{self.ring.plain: rest}])

    def _starts_with_one(self, base: Formula) -> bool:
        """Whether the coefficients of its powers stay small, however large the exponent."""
        blocks = list(self.expansion(base).values())
        return len(blocks) == 1 and blocks[0].lead()[2] in (self.algebra.one, scaled(self.algebra.one, -1))

    def _power(self, base: Formula, exponent: Rational) -> Expansion:
        whole, ring = exponent.as_integer(), self.ring
        if whole is not None and abs(whole) > limits.degree and not self._starts_with_one(base):
            limits.check("degree", abs(whole), "an exponent in the integrand")
        if whole is not None and whole >= 0:
            return ring.power(self.expansion(base), whole)
        if base.head == "exp" and whole is not None:
            return self.expansion(call("exp", multiply(number(whole), base.args[0])))
        c, valuation, small = self._factored(base)
        if whole is not None:
            lead = self.algebra.power(c, whole)
        else:
            lead = self.reader.read(positive_power(self.parameters, self.value(c), self.value(exponent)))
        binomials = [rising_product(exponent - k + 1, k) / factorial(k) for k in range(ring.length(small))]
        return ring.multiply(ring.term(lead, valuation * exponent), ring.series(list(map(scalar, binomials)), small))

    def _logarithm(self, argument: Formula) -> Expansion:
        c, valuation, small = self._factored(argument)
        series = [scalar(self.field(Fraction((-1) ** (k + 1), k) if k else 0)) for k in range(self.ring.length(small))]
        lead = self._constant(positive_logarithm(self.parameters, self.value(c)))
        return self.ring.total([lead, self.ring.term(scalar(valuation), None, 1), self.ring.series(series, small)])

    def _exponential(self, argument: Formula) -> Expansion:
        block, ring = self._plain(argument), self.ring
        if block.order <= 0:
            raise TooFewTermsError
        if any(j > (offset == 0) for offset, j in block.terms if offset <= 0):
            raise UnsupportedError("an exponent in the integrand grows like a power of a logarithm")
        growth = [(-offset, self._as_rational(c)) for (offset, _), c in block.terms.items() if offset < 0]
        constant = call("exp", literal(self.algebra, block.terms.get((Fraction(0), 0), {})))
        if any(node.head == "pi" for node in subformulas(constant)):  # the normal form may hold pi as a mere symbol
            constant = formula_of(to_sage(constant))
        exponent = self._as_rational(block.terms.get((Fraction(0), 1), {}))
        small = ring.total([{ring.plain: Block({key: c for key, c in block.terms.items() if key[0] > 0}, block.order)}])
        series = [scalar(self.field(Fraction(1, factorial(k)))) for k in range(ring.length(small))]
        return ring.multiply(ring.term(self.reader.read(constant), exponent, 0, growth), ring.series(series, small))

    def _taylor(self, derivative: Callable[[int], Formula], small: Expansion) -> Expansion:
        orders = range(self.ring.length(small))
        return self.ring.series(
            [scaled(self.reader.read(derivative(k)), self.field.one / factorial(k)) for k in orders], small
        )

    def _gamma(self, argument: Formula) -> Expansion:
        limit, small = self._split(argument)
        if (pole := self._whole(limit)) is not None and pole <= 0:
            return self.expansion(filled("gamma(z + 1)/z", z=argument))
        ring = self.ring
        logarithm = self._taylor(lambda k: polygamma(k - 1, limit) if k else number(0), small)
        series = [scalar(self.field(Fraction(1, factorial(k)))) for k in range(ring.length(logarithm))]
        return ring.multiply(self._constant(call("gamma", limit)), ring.series(series, logarithm))

    def _polygamma(self, order: int | None, argument: Formula) -> Expansion:
        if order is None or order < 0:
            raise UnsupportedError("no expansion of psi of a symbolic order is known")
        limit, small = self._split(argument)
        if (pole := self._whole(limit)) is not None and pole <= 0:
            step = filled("(-1)^m*factorial(m)/z^(m + 1)", m=order, z=argument)
            return self.expansion(add(polygamma(order, add(argument, number(1))), multiply(number(-1), step)))
        return self._taylor(lambda k: polygamma(order + k, limit), small)

    def _hypergeometric(
        self, kind: str, tops: tuple[Formula, ...], bottoms: tuple[Formula, ...], argument: Formula
    ) -> Expansion:
        limit, small = self._split(argument)
        assert limit == number(0)
        above, below, ring = list(map(self._rational, tops)), list(map(self._rational, bottoms)), self.ring
        coefficients = []
        for k in range(ring.length(small)):
            c = self.field.one / factorial(k)
            for a in above:
                c *= rising_product(a, k)
            for b in below if c and kind != "_R" else ():
                c /= rising_product(b, k)
            gammas = multiply(*(filled("1/gamma(b + k)", b=b, k=k) for b in bottoms if kind == "_R"))
            coefficients.append(scaled(self.reader.read(gammas), c))
        series = ring.series(coefficients, small)
        if kind != "_L":
            return series
        signed = [*((1, a) for a in tops), *((-1, b) for b in (*bottoms, number(1)))]
        for k, plain in enumerate(coefficients):
            digammas = add(*(filled("s*psi(a + k)", s=sign, a=a, k=k) for sign, a in signed))
            coefficients[k] = self.algebra.multiply(plain, self.reader.read(digammas)) if plain else plain
        logarithm = self.expansion(filled("log(w^2)/2", w=argument))
        return ring.total([ring.multiply(series, logarithm), ring.series(coefficients, small)])

    def _special(self, formula: Formula, found: Call) -> Expansion:
        block = self._plain(found.argument)
        if block.terms and block.valuation < 0:
            place = "oo" if self.parameters.sign(self.value(block.lead()[2])) > 0 else "-oo"
            self.is_asymptotic |= not found.behaviour.degree
        else:
            limit, small = self._split(found.argument)
            place = str(self._whole(limit))
            if place not in found.behaviour.places:
                self._require_regular(found, limit)
                derivatives = _derivatives(
                    Formula(formula.head, (*formula.args[:-1], symbol(H))), self.ring.length(small)
                )
                return self._taylor(lambda k: replaced(derivatives[k], {H: limit}), small)
        near = found.near(place, self._whole)
        if near is None or not (expansion := self.expansion(near)):  # then what an entry leaves out would matter
            raise UnsupportedError(f"no expansion of {formula.head} with these parameters is known at {place}")
        return expansion

    def _require_regular(self, found: Call, limit: Formula) -> None:
        rational = self.parameters.variables.rational
        if found.behaviour.entire_if and self.parameters.is_integer(rational(found.formula(found.behaviour.entire_if))):
            return
        for margin in map(partial(filled, z=limit), found.behaviour.positive):
            if not self.parameters.require(rational(margin)):
                raise UnsupportedError(f"a function in the integrand is taken at {brief(limit)}, on its cut")
