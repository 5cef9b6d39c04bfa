"""
Products of gammas in a generic symbol, rewritten so that they have no needless pole at its natural values.

Each step is an identity between meromorphic functions: ``gamma(x + 1) = x*gamma(x)``, the quotient of two reflection
formulas, and the definition of a binomial.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import combinations_with_replacement, product
from math import factorial, prod

from ...arithmetic.polynomials import exact_quotient, factorisation
from ...arithmetic.rational import Field, Rational
from ...formulas.formula import (
    ADD,
    MINUS_ONE,
    MULTIPLY,
    NUMBER,
    POWER,
    SYMBOL,
    Formula,
    add,
    call,
    free_symbols,
    multiply,
    power,
    subformulas,
)
from ...normal_form.gammas import rising_product
from ...normal_form.rational_writer import RationalWriter
from ...proofs.lattice.polyhedra import Polyhedron
from ...ranges.signs.linear_forms import Linear, linear_form

_FARTHEST_SHIFT = 32
_FAMILY = {("gamma", 1), ("factorial", 1), ("binomial", 2)}


def respelt(formula: Formula, integers: Sequence[str], meant: Sequence[str], region: Polyhedron) -> Formula:
    field = Field(sorted(free_symbols(formula) | {*integers, *meant}))
    terms = []
    for factors in _products(formula, set(meant)):
        term = _Product(field, integers, meant, region)
        for factor in factors:
            term.multiply(factor, 1)
        terms.append(term.written())
    return add(*sorted(terms, key=lambda term: str(term).startswith("-")))


def _holds_gammas(formula: Formula, meant: set[str]) -> bool:
    return any((node.head, len(node.args)) in _FAMILY and free_symbols(node) & meant for node in subformulas(formula))


def _products(formula: Formula, meant: set[str]) -> list[list[Formula]]:
    """The terms of a formula, multiplied out as far as they hold gammas in the meant symbols."""
    if formula.head not in (ADD, MULTIPLY) or not _holds_gammas(formula, meant):
        return [[formula]]
    parts = [_products(arg, meant) for arg in formula.args]
    if formula.head == ADD:
        return [term for part in parts for term in part]
    return [[factor for term in choice for factor in term] for choice in product(*parts)]


class _Product:
    """A rational ``coefficient``, times ``(-1)^sign``, powers of ``gammas`` of linear forms, and the ``rest``."""

    def __init__(self, field: Field, integers: Sequence[str], meant: Sequence[str], region: Polyhedron) -> None:
        self._field, self._integers, self._meant, self._region = field, set(integers), set(meant), region
        self.coefficient, self.sign = field.one, Linear()
        self.gammas: Counter[Linear] = Counter()
        self.rest: list[Formula] = []

    def multiply(self, factor: Formula, exponent: int) -> None:
        head, args = factor
        forms = [form for arg in args if (form := linear_form(arg))] if (head, len(args)) in _FAMILY else []
        if head == "binomial" and args[0].head == NUMBER and args[0].args[0] < 0 and args[0].args[0].denominator == 1:
            forms = []  # the gamma of its top is a pole
        if head == MULTIPLY:
            for arg in args:
                self.multiply(arg, exponent)
        elif head == POWER and args[1].head == NUMBER and args[1].args[0].denominator == 1:
            self.multiply(args[0], exponent * int(args[1].args[0]))
        elif head == POWER and args[0] == MINUS_ONE and (form := linear_form(args[1])) and self._is_integer(form):
            self.sign += form * exponent
        elif (value := self._rational(factor)) is not None:
            self.coefficient *= value**exponent
        elif forms and len(forms) == len(args) and (head != "binomial" or free_symbols(factor) & self._meant):
            self._gamma(forms[0] + int(head != "gamma"), exponent)
            for below in (forms[1], forms[0] - forms[1]) if head == "binomial" else ():
                self._gamma(below + 1, -exponent)
        else:
            self.rest.append(power(factor, exponent))

    def _rational(self, formula: Formula) -> Rational | None:
        head, args = formula
        if head in (NUMBER, SYMBOL):
            return self._field(args[0]) if head == NUMBER else self._field.generator(args[0])
        if head not in (ADD, MULTIPLY, POWER):
            return None
        parts = [part for arg in args if (part := self._rational(arg)) is not None]
        if len(parts) < len(args):
            return None
        if head == POWER:
            return None if (exponent := parts[1].as_integer()) is None else parts[0] ** exponent
        return sum(parts, self._field.zero) if head == ADD else prod(parts, start=self._field.one)

    def _value(self, form: Linear) -> Rational:
        return sum((self._field.generator(name) * c for name, c in form.slopes), self._field(form.constant))

    def _is_integer(self, form: Linear) -> bool:
        return form.is_whole() and set(form.names) <= self._integers

    def _is_natural_there(self, form: Linear) -> bool:
        """Whether a form is an integer once the meant symbols are."""
        return form.is_whole() and set(form.names) <= self._integers | self._meant

    def _gamma(self, argument: Linear, exponent: int) -> None:
        """Multiply by a power of gamma, through one at hand whose argument differs by an integer."""
        if not argument.slopes and argument.is_whole() and argument.constant > 0:
            self.coefficient *= self._field(factorial(int(argument.constant) - 1)) ** exponent
            return
        near = (own for own in self.gammas if own.slopes == argument.slopes and (argument - own).is_whole())
        # At integers, a gamma that is free of the meant symbols may stand at a pole.
        own = argument if self._is_integer(argument) else next(near, argument)
        self.coefficient *= rising_product(self._value(own), int((argument - own).constant)) ** exponent
        self.gammas[own] += exponent
        if not self.gammas[own]:
            del self.gammas[own]

    def _shifted(self, argument: Linear, steps: int) -> Rational:
        """The coefficient, if one power of a gamma had its argument moved."""
        gain = rising_product(self._value(argument), steps)
        return self.coefficient / gain if self.gammas[argument] > 0 else self.coefficient * gain

    def _shift(self, argument: Linear, steps: int) -> None:
        unit = 1 if self.gammas[argument] > 0 else -1
        self.coefficient = self._shifted(argument, steps)
        self.gammas.update({argument: -unit})
        self.gammas.update({argument + steps: unit})
        self.gammas = Counter({own: e for own, e in self.gammas.items() if e})

    def _falling(self) -> tuple[int, int]:
        """How many gammas of the numerator run through poles as some integer grows, and how many there are in all."""
        above = ((own, e) for own, e in self.gammas.items() if e > 0 and self._is_natural_there(own))
        return sum(e for own, e in above if any(c < 0 for _, c in own.slopes)), sum(map(abs, self.gammas.values()))

    def _reflect(self) -> None:
        """``gamma(a)/gamma(b) = (-1)^(a - b)*gamma(1 - b)/gamma(1 - a)``, for as long as that removes poles or gammas."""
        for a, b in product(list(self.gammas), repeat=2):
            if self.gammas[a] > 0 > self.gammas[b] and self._is_integer(a - b) and not self._is_integer(a):
                before, falling = (self.coefficient, self.sign, self.gammas.copy()), self._falling()
                self.sign += a - b
                for argument, exponent in ((a, -1), (b, 1), (-b + 1, 1), (-a + 1, -1)):
                    self._gamma(argument, exponent)
                if self._falling() < falling:
                    return self._reflect()
                self.coefficient, self.sign, self.gammas = before

    def _move_sines(self) -> None:
        """``1/(gamma(b)*gamma(1 - b))`` is a sine, which only changes its sign as ``b`` moves onto a pole of the coefficient."""
        for p, _ in factorisation(self.coefficient.denominator)[1]:
            pole = linear_form(RationalWriter(self._field).expanded(Rational(p)))
            for a, b in product([own for own, e in self.gammas.items() if e < 0], repeat=2):
                is_sine = (a + b).is_whole() and not (a + b).slopes and not self._is_integer(a)
                if pole and is_sine and self._is_integer(step := pole - a) and step.slopes:
                    # The second gamma first becomes gamma(1 - a).
                    self._shift(b, 1 - int((a + b).constant))
                    for argument, exponent in ((a, 1), (-a + 1, 1), (pole, -1), (-pole + 1, -1)):
                        self._gamma(argument, exponent)
                    self.sign += step
                    break

    def _cost(self, coefficient: Rational) -> tuple[int, int]:
        """First the linear factors of the denominator that can vanish at natural numbers, then the degree."""
        whole = {self._field.position(name) for name in self._integers | self._meant}
        poles = sum(
            count
            for p, count in factorisation(coefficient.denominator)[1]
            if p.total_degree() == 1
            and Rational(p).variables() <= whole
            and (min(p.coeffs()) < 0 or not p[(0,) * len(self._field.names)])
        )
        return poles, int(coefficient.numerator.total_degree() + coefficient.denominator.total_degree())

    def _stays_regular(self, argument: Linear, steps: int) -> bool:
        if self._is_integer(argument):
            return steps > 0 or self._region.implies(argument + steps - 1)
        is_exposed = self.gammas[argument] > 0
        return steps > 0 or not is_exposed or not self._is_natural_there(argument) or argument.constant + steps > 0

    def _absorb(self) -> None:
        """Move arguments by integers, so that zeros of reciprocal gammas take up the poles of the coefficient."""
        for argument, e in list(self.gammas.items()):
            is_rising = all(c > 0 for _, c in argument.slopes) and self._is_natural_there(argument)
            if is_rising and -_FARTHEST_SHIFT < argument.constant <= 0 and not self._is_integer(argument):
                for _ in range(e):
                    self._shift(argument, 1 - int(argument.constant))
        while True:
            moves = [
                (argument, steps)
                for argument in self.gammas
                for steps in (1, -1, *self._steps_to_poles(argument))
                if self._stays_regular(argument, steps)
            ]
            best = min(moves, key=lambda move: self._cost(self._shifted(*move)), default=None)
            if best is None or self._cost(self._shifted(*best)) >= self._cost(self.coefficient):
                return
            self._shift(*best)

    def _steps_to_poles(self, argument: Linear) -> list[int]:
        if self.gammas[argument] > 0 or not argument.slopes:
            return []
        factors = ((j, self._value((argument + j).primitive()).numerator) for j in range(1, _FARTHEST_SHIFT))
        return [j + 1 for j, p in factors if exact_quotient(self.coefficient.denominator, p) is not None]

    def _binomial(self) -> Formula | None:
        """Take out one binomial, if the gammas hold one that leaves the coefficient no worse."""
        below = [own for own, e in self.gammas.items() if e < 0]
        for pair in combinations_with_replacement(below, 2):
            bottom, other = sorted(pair, key=self._plainness)
            top = bottom + other - 1
            if (bottom == other and self.gammas[bottom] > -2) or not set(bottom.names + other.names) & self._meant:
                continue
            if not self._is_natural_there(bottom):
                continue
            if not top.slopes and top.is_whole() and top.constant > 0:
                self.coefficient /= factorial(int(top.constant) - 1)
            elif not self._take(top, bottom):
                continue
            self.gammas.update([bottom, other])
            self.gammas = Counter({own: e for own, e in self.gammas.items() if e})
            return call("binomial", (top - 1).formula(), (bottom - 1).formula())
        return None

    def _plainness(self, argument: Linear) -> tuple[bool, bool, int, bool]:
        """The order of preference for the bottom of a binomial."""
        is_falling = any(c < 0 for _, c in argument.slopes)
        return not self._is_natural_there(argument), not self._is_integer(argument), len(argument.slopes), is_falling

    def _take(self, top: Linear, bottom: Linear) -> bool:
        """Remove ``gamma(top)`` from the numerator, if it is there up to a shift that adds no pole."""
        for own, e in self.gammas.items():
            if e > 0 and own.slopes == top.slopes and (gap := top - own).is_whole():
                steps = int(gap.constant)
                if abs(steps) > _FARTHEST_SHIFT or not (self._is_integer(bottom) or self._stays_regular(own, steps)):
                    continue
                if self._cost(self._shifted(own, steps))[0] <= self._cost(self.coefficient)[0]:
                    self.coefficient = self._shifted(own, steps)
                    self.gammas[own] -= 1
                    return True
        return False

    def written(self) -> Formula:
        self._reflect()
        self._move_sines()
        self._absorb()
        factors = []
        while (binomial := self._binomial()) is not None:
            factors.append(binomial)
        for argument, e in self.gammas.items():
            is_factorial = self._is_natural_there(argument) and argument.constant > 0
            is_factorial = is_factorial and all(c > 0 for _, c in argument.slopes)
            is_factorial = is_factorial and (self._is_integer(argument) or e > 0)
            factors.append(
                power(call("factorial" if is_factorial else "gamma", (argument - int(is_factorial)).formula()), e)
            )
        odd = Linear.of({name: c % 2 for name, c in self.sign.slopes})
        coefficient = -self.coefficient if self.sign.constant % 2 else self.coefficient
        sign = [power(MINUS_ONE, odd.formula())] if odd.slopes else []
        powers = (power(factor, e) for factor, e in Counter(factors).items())
        return multiply(RationalWriter(self._field).factored(coefficient), *sign, *self.rest, *powers)
