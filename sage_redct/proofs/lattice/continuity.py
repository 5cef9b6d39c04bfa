"""
Where an identity for generic symbols carries over to integers.

It does wherever both sides are continuous in those symbols and have their limits as values. So it is enough to keep
some linear forms away from the negative integers, and the denominators of the closed form away from 0.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from operator import ne
from typing import Any, NamedTuple

from sage.functions.trig import sin
from sage.symbolic.constants import pi

from ...formulas.divisors import polynomial_parts
from ...formulas.formula import (
    MINUS_ONE,
    MULTIPLY,
    NUMBER,
    ONE,
    POWER,
    PRODUCT,
    SUM,
    SYMBOL,
    ZERO,
    Formula,
    add,
    free_symbols,
    is_reciprocal,
    negative,
    over_gamma,
    replaced,
    subformulas,
    symbol,
)
from ...formulas.sage_bridge import as_formula, to_sage
from ...functions.products import product_length
from ...functions.singular_points import pole_parameters
from ...ranges.signs.linear_forms import Linear, linear_form
from .chambers import Scope
from .exponents import logarithm, vanishing_exponent
from .polyhedra import Polyhedron
from .relations import relations_of


def not_an_integer(name: str) -> Any:
    """Held, since Sage makes it ``0 != 0`` for a symbol that it takes for an integer."""
    return ne(sin(pi * to_sage(symbol(name)), hold=True), 0)


class Breaks(NamedTuple):
    """
    An identity may fail where one of the ``poles`` is a negative integer, or one of the ``zeros`` is 0. For the
    symbols that are ``unsettled``, it may fail at any integer.
    """

    poles: list[Linear]
    zeros: list[Linear]
    unsettled: list[str]

    def provisos(self, names: Sequence[str]) -> list[Any]:
        """Sage relations that keep clear of them."""
        return [
            *map(not_an_integer, self.unsettled),
            *(ne(to_sage(over_gamma((form + 1).formula())), 0) for form in self.poles),
            *relations_of(Scope(exceptions=self.zeros), names),
        ]

    def within(self, region: Polyhedron) -> list[Polyhedron]:
        """The integer points of a region that the provisos leave out."""
        return [region] if self.unsettled else region.outside(self.poles, self.zeros)


class Continuity:
    """The ``integers`` lie in a ``region``, and the ``meant`` symbols tend to integers."""

    def __init__(self, integers: Sequence[str], meant: Sequence[str], region: Polyhedron) -> None:
        self._integers, self._meant, self._region = set(integers), set(meant), region
        self._naturals = region.within(*map(Linear.variable, meant))

    def breaks(self, total: Formula, closed: Formula = ZERO) -> Breaks:
        """The ``total`` is taken as it was typed. The ``closed`` form must also have its value under Sage's ``subs``."""
        found = Breaks([], [], [])
        for formula in (total, closed):
            self._jumps(formula, [], found)
        self._singularities(closed, self._can_hide_a_pole(closed), found)
        poles = list(dict.fromkeys(found.poles))
        for form in list(poles):
            if any(own != form and self._is_above(form - own) for own in poles):
                poles.remove(form)
        return Breaks(poles, list(dict.fromkeys(found.zeros)), sorted(set(found.unsettled)))

    def _is_above(self, gap: Linear) -> bool:
        return gap.is_whole() and set(gap.names) <= self._integers and self._region.implies(gap)

    def _moves(self, formula: Formula) -> bool:
        return bool(free_symbols(formula) & self._meant)

    def _may_be_whole(self, formula: Formula, indices: Collection[str] = ()) -> bool:
        """Whether an argument moves with the meant symbols, and holds no symbol that stays generic."""
        if not self._moves(formula) or not free_symbols(formula) <= {*self._integers, *self._meant, *indices}:
            return False
        form = linear_form(formula)
        return form is None or form.is_whole() or not Linear(form.slopes).is_whole()

    def _jumps(self, formula: Formula, sums: list[Formula], found: Breaks, is_divisor: bool = False) -> None:
        """A quotient of gammas jumps where both have poles, unless their arguments move together."""
        if formula.head in (NUMBER, SYMBOL) or not self._moves(formula):
            return
        indices = [node.args[1].args[0] for node in sums]
        if formula.head == PRODUCT and self._may_be_whole(length := product_length(formula), indices):
            # For a negative length the product is empty, and its continuation is not 1.
            self._keep_from_negatives(length, sums, found)
        for argument in self._harmonic_arguments(formula):
            lowest = lowest_value(linear_form(argument), sums)
            if lowest is not None and self._may_be_whole(argument, indices) and not self._naturals.implies(lowest):
                found.poles.append(lowest)
        for above, below in gamma_quotients(formula):
            is_fixed = is_divisor and not self._moves(above) and free_symbols(above) <= {*self._integers, *indices}
            if is_fixed and not self._has_no_pole(above, sums) and self._may_be_whole(below, indices):
                # 1/binomial(-1, m) is 0 for generic m, and not where the gamma below has a pole too.
                self._keep_from_negatives(add(below, MINUS_ONE), sums, found)
            gap = linear_form(add(above, negative(below)))
            is_parallel = gap is not None and not set(gap.names) & self._meant
            # In a binomial, the gamma of the bottom may cancel the pole too.
            is_uncancelled = formula.head != "binomial" and self._has_no_pole(below, sums)
            if is_parallel or is_uncancelled or not self._may_be_whole(above, indices):
                continue
            self._keep_from_negatives(add(above, MINUS_ONE), sums, found)
        for arg in formula.args:
            self._jumps(
                arg, [formula, *sums] if formula.head == SUM else sums, found, is_divisor or is_reciprocal(formula)
            )

    def _harmonic_arguments(self, node: Formula) -> list[Formula]:
        """Of those beside a factor that may tend to 0. That wins at a negative integer, and does not in the limit."""
        factors = list(filter(self._moves, node.args)) if node.head == MULTIPLY else []
        parts = (part for own in factors for part in polynomial_parts(own))
        return [own.args[0] for own in parts if own.head == "harmonic_number"] if factors[1:] else []

    def _keep_from_negatives(self, argument: Formula, sums: Sequence[Formula], found: Breaks) -> None:
        if (lowest := lowest_value(linear_form(argument), sums)) is None:
            found.unsettled.extend(free_symbols(argument) & self._meant)
        else:
            found.poles.append(lowest)

    def _has_no_pole(self, argument: Formula, sums: Sequence[Formula]) -> bool:
        if (form := lowest_value(linear_form(argument), sums)) is None:
            return False
        if not set(form.names) <= self._integers | self._meant:
            return True
        if not form.is_whole():
            return Linear(form.slopes).is_whole()
        return set(form.names) <= self._integers and self._region.implies(form - 1)

    def _can_hide_a_pole(self, formula: Formula) -> bool:
        """Whether a factor may become 0 as Sage substitutes, and wipe out another one before its pole shows."""
        return any(
            self._moves(node) and (node.head == "binomial" or (is_reciprocal(node) and node.args[0].head == "gamma"))
            for node in subformulas(formula)
        )

    def _singularities(self, formula: Formula, hides: bool, found: Breaks) -> None:
        head, args = formula
        if head in (NUMBER, SYMBOL) or not self._moves(formula):
            return
        if is_reciprocal(formula):
            self._zeros(args[0], found)
        elif head in ("gamma", "factorial", "psi", "harmonic_number"):
            argument = args[-1] if head == "psi" else args[0]
            self._keep_natural(argument, int(head in ("gamma", "psi")), hides, found)
        else:
            for argument in pole_parameters(formula):
                self._keep_natural(argument, 1, hides, found)
            for arg in args:
                self._singularities(arg, hides, found)

    def _keep_natural(self, argument: Formula, least: int, everywhere: bool, found: Breaks) -> None:
        if not self._may_be_whole(argument):
            return
        form = linear_form(argument)
        if form is None:
            found.unsettled.extend(free_symbols(argument) & self._meant)
        elif not self._naturals.implies(form - least) or (everywhere and set(form.names) & self._integers):
            found.poles.append(form - least)

    def _zeros(self, divisor: Formula, found: Breaks) -> None:
        head, args = divisor
        if not self._moves(divisor) or head in ("gamma", "exp"):
            return
        if head == MULTIPLY or (head == POWER and args[1].head == NUMBER):
            for arg in args:
                self._zeros(arg, found)
        elif head == "factorial":
            self._keep_natural(args[0], 0, False, found)
        elif head == "binomial":
            top, bottom = args
            for argument in (bottom, add(top, negative(bottom))):
                self._keep_natural(argument, 0, False, found)
        elif head == "q_pochhammer" and (first := logarithm(*args[1:])) is not None:
            # Its factors stay on the side of the vanishing one to which large values take them.
            is_above = any(first.slope(name) > 0 for name in self._meant)
            gap = (first - 1).formula() if is_above else add((-first).formula(), negative(args[0]))
            self._keep_natural(gap, 0, False, found)
        elif (exponent := vanishing_exponent(divisor)) is not None:
            self._zeros(exponent.formula(), found)
        elif (form := linear_form(divisor)) is not None and self._may_be_whole(divisor):
            found.zeros.extend([] if self._naturals.within(form, -form).is_empty() else [form.tight()])


def gamma_quotients(node: Formula) -> Iterator[tuple[Formula, Formula]]:
    """The arguments of a gamma above the line and of one below it, whose poles cancel in the value of a node."""
    head, args = node
    if head in ("binomial", "falling_factorial") and len(args) == 2:
        yield add(args[0], ONE), add(args[0], negative(args[1]), ONE)
    elif head == "rising_factorial" and len(args) == 2:
        yield add(*args), args[0]
    elif head == "beta":
        yield from ((arg, add(*args)) for arg in args)
    elif head in ("gen_laguerre", "jacobi_P", "gegenbauer", "ultraspherical") and len(args) > 2:
        # Each is a multiple of the rising factorial that is its value at the end of its interval.
        start = add(args[1], ONE if head in ("gen_laguerre", "jacobi_P") else args[1])
        yield add(args[0], start), start
    elif head == PRODUCT:
        term, (_, (name,)), first, last = args
        for factor in _factors_with_roots(term, name):
            yield replaced(factor, {name: add(last, ONE)}), replaced(factor, {name: first})
    elif head == MULTIPLY:
        bases = [(arg.args[0] if arg.head == POWER else arg, is_reciprocal(arg)) for arg in args]
        gammas = [(base.args[0], is_below) for base, is_below in bases if base.head == "gamma" and len(base.args) == 1]
        yield from ((a, b) for a, is_low in gammas if not is_low for b, is_below in gammas if is_below)


def _factors_with_roots(term: Formula, index: str) -> Iterator[Formula]:
    """The factors of a rational function that are linear in an index, made monic."""
    j = to_sage(symbol(index))
    for factor, _ in to_sage(term).factor_list():
        if factor.is_polynomial(j) and factor.degree(j) == 1:
            yield as_formula((factor / factor.coefficient(j)).expand())


def lowest_value(form: Linear | None, sums: Sequence[Formula]) -> Linear | None:
    """The least value of a form over some ranges, the innermost first, if all its values differ from it by integers."""
    for node in sums:
        name = node.args[1].args[0]
        if form is not None and (step := form.slope(name)):
            end = linear_form(node.args[2 if step > 0 else 3])
            is_whole = end is not None and end.is_whole() and step.denominator == 1
            form = form.substituted({name: end}) if end is not None and is_whole else None
    return form
