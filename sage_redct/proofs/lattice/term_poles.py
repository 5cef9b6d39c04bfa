"""
The integers at which a term of a sum may have no value.

What was derived for a generic symbol does not show them: the poles of the inner terms of a telescoping sum cancel.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple

from ...arithmetic.polynomials import coefficients, factorisation
from ...arithmetic.rational import Field, Rational
from ...errors import InputError
from ...formulas.divisors import vanishing_factors
from ...formulas.formula import (
    BINDERS,
    GAMMA_QUOTIENTS,
    INFINITE_PRODUCT,
    INFINITY,
    INTEGRAL,
    MINUS_ONE,
    MULTIPLY,
    NUMBER,
    ONE,
    POWER,
    SYMBOL,
    ZERO,
    Formula,
    add,
    call,
    free_symbols,
    is_reciprocal,
    multiply,
    negative,
    power,
    symbol,
)
from ...formulas.operator_reader import rational_function
from ...formulas.q_calls import Q_COUNTS
from ...functions.singular_points import pole_parameters, singular_gaps
from ...normal_form.rational_writer import RationalWriter
from ...numerics.balls import ball
from ...ranges.signs.linear_forms import Linear, linear_form
from .chambers import Scope
from .exponents import is_binomial_in_bases, vanishing_exponent
from .polyhedra import Polyhedron
from .relations import relations_of

_FACTOR = "#factor"  # the index of the factors of a function; no symbol has this name
# These have no value where their first argument is a negative integer.
_OF_NATURALS = (
    *("factorial", "harmonic_number", "q_factorial"),
    *("subfactorial", "bernoulli", "euler_number", "bell_number"),
)


class Place(NamedTuple):
    """The ``ranges`` around a part of a formula, the innermost first. With ``is_below``, a pole of it makes the term 0."""

    ranges: tuple[tuple[str, Formula, Formula], ...] = ()
    is_below: bool = False

    def within(self, index: str, lower: Formula, upper: Formula) -> Place:
        return Place(((index, lower, upper), *self.ranges))

    @property
    def indices(self) -> set[str]:
        return {index for index, _, _ in self.ranges}

    def region(self) -> Polyhedron:
        gaps = (
            linear_form(add(above, negative(below)))
            for index, lower, upper in self.ranges
            for below, above in ((lower, symbol(index)), (symbol(index), upper))
        )
        return Polyhedron(gap for gap in gaps if gap is not None)

    def is_natural(self, formula: Formula) -> bool:
        """Whether the ranges show that."""
        form = linear_form(formula)
        return form is not None and form.is_whole() and self.region().implies(form)

    def lowest(self, form: Linear) -> Linear | None:
        """A lower bound that is free of the indices."""
        for index, lower, upper in self.ranges:
            if step := form.slope(index):
                if (end := linear_form(lower if step > 0 else upper)) is None:
                    return None
                form = form.substituted({index: end})
        return form


_OUTSIDE = Place()


def places(formula: Formula, place: Place = _OUTSIDE) -> Iterator[tuple[Formula, Place]]:
    """The parts of a formula, outside its integrals."""
    head, args = formula
    if head in (NUMBER, SYMBOL, INTEGRAL):
        return
    yield formula, place
    if head in BINDERS:
        yield from places(args[0], place.within(args[1].args[0], *args[2:]))
        return
    is_factor = head == MULTIPLY or (head == POWER and args[1].head == NUMBER)
    for arg in args:
        yield from places(arg, Place(place.ranges, is_factor and place.is_below != is_reciprocal(formula)))


class TermPoles:
    """
    Conditions under which the terms of a formula have values, as its ``watched`` symbols join the ``integers``.

    Those that are ``unsettled`` stand in something whose zeros or poles are not found.
    """

    def __init__(self, formula: Formula, watched: Collection[str], integers: Collection[str] = ()) -> None:
        self._watched, self._integers = set(watched), {*watched, *integers}
        self._inequalities, self._exceptions, self.unsettled = list[Linear](), list[Linear](), set[str]()
        self._paired = list[Formula]()
        for node, place in places(formula):
            if self._moves(node):
                self._call(node, place)

    def __bool__(self) -> bool:
        return bool(self._inequalities or self._exceptions or self.unsettled)

    def conditions(self, names: Sequence[str], known: Sequence[Linear] = ()) -> list[Any]:
        """Sage relations, without those that follow from the ``known`` inequalities."""
        kept = list(dict.fromkeys(self._inequalities))
        for form in list(kept):
            if not (others := Polyhedron([*known, *(own for own in kept if own != form)])).is_empty():
                kept = [own for own in kept if own != form] if others.implies(form) else kept
        region = Polyhedron([*known, *kept])
        exceptions = [form for form in dict.fromkeys(self._exceptions) if not region.within(form, -form).is_empty()]
        return relations_of(Scope(kept, exceptions), names)

    def _moves(self, formula: Formula) -> bool:
        return not self._watched.isdisjoint(free_symbols(formula))

    def _is_whole(self, formula: Formula, place: Place) -> bool:
        form = linear_form(formula, ("floor", "ceil"))
        return form is not None and set(form.names) <= self._integers | place.indices

    def _give_up(self, formula: Formula) -> None:
        self.unsettled |= free_symbols(formula) & self._watched

    def _call(self, node: Formula, place: Place) -> None:
        head, args = node
        if head == POWER and not (args[1].args[0] > 0 if args[1].head == NUMBER else place.is_natural(args[1])):
            self._divisor(args[0], place)
        elif head == MULTIPLY:
            self._gammas(args, place)
        elif head in Q_COUNTS and self._moves(args[-1]) and not all(map(place.is_natural, args[: Q_COUNTS[head]])):
            self._divisor(args[-1], place)
        for gap in singular_gaps(node):
            self._divisor(gap, place)
            if (form := linear_form(gap)) is not None and not (form.slopes or form.constant):
                self._give_up(node)  # the other arguments decide whether it has a value there
        if place.is_below:
            return
        if node in self._paired:
            self._paired.remove(node)
        elif head in _OF_NATURALS:
            self._keep_natural(args[0], place)
        elif head in ("psi", "log_gamma", "hurwitz_zeta") or (head, len(args)) == ("gamma", 1):
            self._keep_natural(add(args[-1], MINUS_ONE), place)
        elif parameters := pole_parameters(node):
            self._parameters(node, parameters, place)
        elif head in ("binomial", "q_binomial") and not place.is_natural(args[1]):
            if head == "q_binomial" or not self._is_whole(args[1], place):
                self._keep_natural(args[0], place)
        elif head != INFINITE_PRODUCT and (product := _as_product(node)) and not place.is_natural(product[0]):
            self._divisor(product[1], place.within(_FACTOR, product[0], MINUS_ONE))

    def _parameters(self, node: Formula, parameters: Sequence[Formula], place: Place) -> None:
        """A hypergeometric series may end before it meets their poles."""
        upper = {"hypergeometric": node.args[0].args, "hypergeometric_M": node.args[:1]}.get(node.head, ())
        lengths = [own for own in map(negative, upper) if self._is_whole(own, place) and place.is_natural(own)]
        for parameter in filter(self._moves, parameters):
            if lengths:
                self._divisor(call("rising_factorial", parameter, lengths[0]), place)
            else:
                self._keep_natural(add(parameter, MINUS_ONE), place)

    def _gammas(self, factors: Sequence[Formula], place: Place) -> None:
        """Sage writes a rising factorial as a quotient of gammas, whose poles cancel."""
        below = [own.args[0] for own in factors if is_reciprocal(own) and own.args[0].head == "gamma"]
        for own in (own for own in factors if own.head == "gamma" and self._moves(own) and not place.is_below):
            others = (low for low in below if low != own)  # it writes none of length 0
            if partners := [low for low in others if place.is_natural(add(own.args[0], negative(low.args[0])))]:
                below.remove(partners[0])
                self._paired.append(own)

    def _keep_natural(self, argument: Formula, place: Place) -> None:
        """Keep it from the negative integers."""
        if not self._moves(argument) or place.is_natural(argument):
            return
        if (form := linear_form(argument)) is None:
            self._give_up(argument)
        elif self._is_whole(argument, place) and (form.is_whole() or not Linear(form.slopes).is_whole()):
            self._require([place.lowest(form)], argument)

    def _require(self, options: Sequence[Linear | None], source: Formula) -> None:
        """One of some inequalities; if possible, one that large natural numbers meet."""
        known = [form for form in options if form is not None and (form.slopes or form.constant >= 0)]
        if not known:
            self._give_up(source)
        elif all(form.slopes for form in known):
            self._inequalities.append(max(known, key=lambda form: any(c > 0 for _, c in form.slopes)).tight())

    def _divisor(self, divisor: Formula, place: Place) -> None:
        for factor in vanishing_factors(divisor):
            head, args = factor
            length = add(*place.ranges[0][1:]) if _FACTOR in free_symbols(factor) else ZERO
            if not self._moves(add(factor, length)):
                continue
            if head in Q_COUNTS and (self._moves(args[-1]) or _may_be_root_of_unity(args[-1])):
                self._give_up(factor)
            elif head == "q_int":
                self._divisor(args[0], place)
            elif (product := _as_product(factor)) is not None:
                if head in ("binomial", "q_binomial"):
                    self._keep_natural(args[1], place)
                self._divisor(product[1], place.within(_FACTOR, ZERO, add(product[0], MINUS_ONE)))
            elif is_binomial_in_bases(factor, self._integers | place.indices):
                if (exponent := vanishing_exponent(factor)) is not None:
                    self._keep_from_zero(exponent, place)
            elif head != "q_factorial":
                self._rational_divisor(factor, place)

    def _rational_divisor(self, divisor: Formula, place: Place) -> None:
        field = Field(sorted(free_symbols(divisor)))
        try:
            numerator = rational_function(field, divisor).numerator
        except InputError:
            return self._give_up(divisor)
        for p, _ in factorisation(numerator)[1]:
            # It only vanishes where all its coefficients in a generic symbol do.
            for variable, name in enumerate(field.names):
                if name not in self._integers | place.indices:
                    p = min(filter(None, coefficients(p, variable)), key=lambda c: (c.total_degree(), len(c)))
            written = RationalWriter(field, []).expanded(Rational(p))
            if (form := linear_form(written)) is not None:
                self._keep_from_zero(form, place)
            elif not _is_definite(p):
                self._give_up(divisor)

    def _keep_from_zero(self, form: Linear, place: Place) -> None:
        if not set(form.names) <= self._integers | place.indices or place.region().within(form, -form).is_empty():
            return
        if not form.slopes:
            self.unsettled |= self._watched
        elif place.indices.isdisjoint(form.names):
            self._exceptions.append(form.tight())
        else:
            sides = [place.lowest(form.tight() * sign - 1) for sign in (1, -1)]
            self._require(sides, add(*map(symbol, self._watched)))


def _may_be_root_of_unity(base: Formula) -> bool:
    """Other than 1. The q-integers then vanish again and again."""
    if free_symbols(base):
        return False
    found = ball(base, {}, 64)
    return bool(abs(found).contains(1)) and found != 1


def _is_definite(p: Any) -> bool:
    """Whether it is a constant plus squares of the same sign."""
    are_squares = all(e % 2 == 0 for exponents in p.monoms() for e in exponents)
    return are_squares and not any(p.monoms()[-1]) and len({c > 0 for c in p.coeffs()}) == 1


def _as_product(node: Formula) -> tuple[Formula, Formula] | None:
    """The length and the factor of a function that is a product, but for factors that are never 0."""
    head, args = node
    j = symbol(_FACTOR)
    if head in ("q_pochhammer", INFINITE_PRODUCT):
        length = INFINITY if head == INFINITE_PRODUCT else args[0]
        return length, add(ONE, negative(multiply(args[-2], power(args[-1], j))))
    if head in (*GAMMA_QUOTIENTS, "q_binomial"):
        return args[1], add(args[0], j if head == "rising_factorial" else negative(j))
    return None


def q_divisors(formula: Formula) -> Iterator[Formula]:
    """What the q-functions divide by where their integers are negative."""
    for (head, args), place in places(formula):
        if head in ("q_int", "q_binomial", "q_pochhammer") and not place.is_natural(args[0]):
            yield args[-1]
            if head == "q_pochhammer" and not place.is_below:
                inverse = power(args[2], -1)
                yield call(head, negative(args[0]), multiply(args[1], inverse), inverse)


def q_gamma_arguments(formula: Formula) -> Iterator[Formula]:
    """What must not be 0 or a negative integer, since a q-binomial of two negative integers has no value."""
    for (head, args), place in places(formula):
        if head == "q_binomial" and not any(map(place.is_natural, args[:2])):
            yield add(args[0], ONE)
