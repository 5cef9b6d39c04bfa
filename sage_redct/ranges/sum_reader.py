"""Reading formulas that hold sums."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from itertools import count

from ..arithmetic.polynomials import Polynomial
from ..arithmetic.rational import Rational
from ..errors import InputError, UndefinedSumError, UnsupportedError
from ..formulas.formula import (
    INFINITY,
    MULTIPLY,
    NUMBER,
    SUM,
    SYMBOL,
    Formula,
    add,
    brief,
    free_symbols,
    multiply,
    negative,
    subformulas,
)
from ..formulas.q_calls import has_q_function, q_series_in
from ..modules.kinds import generator
from ..normal_form.rational_writer import RationalWriter
from ..normal_form.reader import Environment, Reader
from ..normal_form.regions import Region
from ..normal_form.symbols import degenerate_constants
from ..normal_form.terms import FactorError, Terms, scalar
from .signs.cells import Parameters, slope
from .signs.linear_forms import linear_form
from .signs.piecewise import PIECEWISE
from .stretches import StretchSummer


class InfiniteSupportError(UnsupportedError):
    """A series stands where only finitely many terms can be added."""


def sums_in(formula: Formula) -> list[Formula]:
    """Every sum in a formula, each before those inside it."""
    return [node for node in subformulas(formula) if node.head == SUM]


def depth(formula: Formula) -> int:
    """How many sums lie one inside the other."""
    if formula.head in (NUMBER, SYMBOL):
        return 0
    return max(map(depth, formula.args), default=0) + (formula.head == SUM)


def is_series(formula: Formula) -> bool:
    return INFINITY in subformulas(formula)


def bound_symbols(formulas: Sequence[Formula]) -> list[str]:
    """The free symbols in bounds, which must be integers. Those that lengthen a range come first."""
    free = set().union(*map(free_symbols, formulas))
    sums = [node for formula in formulas for node in sums_in(formula)]
    ends = [node.args[end] for end in (3, 2) for node in sums]
    names = dict.fromkeys(name for end in ends for name in sorted(free_symbols(end) & free))
    widths = [linear_form(add(node.args[3], negative(node.args[2])), ("floor", "ceil")) for node in sums]
    return sorted(names, key=lambda name: next((w.slope(name) for w in widths if w and w.slope(name)), 0) < 0)


def _factors_outside_series(formula: Formula) -> list[Formula]:
    if formula.head == MULTIPLY:
        return [factor for arg in formula.args for factor in _factors_outside_series(arg)]
    if formula.head == SUM and is_series(formula):
        index = formula.args[1].args[0]
        return [factor for factor in _factors_outside_series(formula.args[0]) if index not in free_symbols(factor)]
    return [] if is_series(formula) else [formula]


class SumReader(Reader):
    """
    A reader for some formulas, to which ``generators`` will be applied.

    Its variables are one index for each depth, ``far`` for an infinite bound, the ``integers`` from the
    largest down, and the generic symbols.
    """

    takes_q_series = False

    def __init__(
        self,
        formulas: Sequence[Formula],
        integers: Sequence[str],
        generators: Sequence[str],
        symbols: Sequence[Formula],
    ) -> None:
        free = set().union(*map(free_symbols, formulas), integers, (name[1:] for name in generators))
        self._depth, self._free = cache(depth), cache(free_symbols)
        nodes = [node for formula in sorted(formulas, key=self._depth, reverse=True) for node in sums_in(formula)]
        wanted = {self._depth(node): node.args[1].args[0] for node in reversed(nodes)}
        own: list[str] = []
        for name in [*(wanted[level] for level in sorted(wanted)), "N"]:
            own.append(next(name + "_" * i for i in count() if name + "_" * i not in free | set(own)))
        names = [*own, *dict.fromkeys([*integers, *(name[1:] for name in generators), *sorted(free)])]
        shifted, differentiated = ([name[1:] for name in generators if name[0] == prefix] for prefix in "SD")
        super().__init__(names, [*own, *integers, *shifted], differentiated, symbols)
        field = self.algebra.field
        # Other series with a fixed base are left to the methods that need no relations.
        self.algebra.takes_q = (
            any(name[0] == "Q" for name in generators)
            or not any(map(is_series, formulas))
            or any(has_q_function(formula) or q_series_in(formula) for formula in formulas)
        )
        self.dilate([name[1:] for name in generators if name[0] == "Q"])
        self.far, self.integers = len(own) - 1, [field.position(name) for name in integers]
        self.algebra.indices = frozenset(range(self.far))
        self.summer = StretchSummer(self.algebra, self.far, [generator(field, name) for name in generators])
        self.writer = RationalWriter(field, self.algebra.symbols)
        # What the variables mean to the user, where they run through a residue class.
        self.shown: Mapping[int, Rational] = {}
        # For each infinite end of a series, its terms at far, far + 1, ..., over one period. None refuses series.
        self.tails: list[tuple[Formula, list[Terms]]] | None = None
        self.algebra.region = self.new_region()
        self.algebra.shifted_integers = self.algebra.shifted & self.algebra.region.integers

    def new_region(self) -> Parameters:
        return Parameters(frozenset([*range(self.far + 1), *self.integers]), self.integers, self.far)

    @contextmanager
    def working_in(self, region: Region, formula: Formula) -> Iterator[None]:
        """Work on normal forms of a formula, and record the conditions in a region."""
        with self.algebra.within(region), self.blaming(formula):
            yield

    def _call(self, formula: Formula, environment: Environment) -> Terms:
        count, function = PIECEWISE.get(formula.head.removesuffix("_symbolic"), (0, None))
        is_discrete = (
            all(environment[x].variables() <= self.algebra.region.integers for x in self._free(formula))
            if function
            else False
        )
        if function is None or not is_discrete or count not in (None, len(formula.args)):
            return super()._call(formula, environment)
        return scalar(function(self.algebra.region, *(self._rational(arg, environment) for arg in formula.args)))

    def _bound(self, formula: Formula, environment: Environment, outward: int) -> Polynomial:
        """The last integer up to a bound, or with ``outward`` -1 the first one from it."""
        if formula in (INFINITY, negative(INFINITY)):
            far = environment[self.algebra.field.names[self.far]].numerator
            return far if formula == INFINITY else -far
        try:
            value = self.algebra.region.floor(self._rational(formula, environment) * outward) * outward
        except FactorError:
            raise InputError(
                f"the bound {brief(formula)} must be integer-linear, a linear form with fractions, the floor or "
                f"ceiling of one, or infinite"
            ) from None
        return value.numerator

    def _sum(self, formula: Formula, environment: Environment) -> Terms:
        summand, (_, (name,)), *bounds = formula.args
        if bounds[0] == INFINITY or bounds[1] == negative(INFINITY):
            raise InputError(f"the range of {name} runs from {bounds[0]} to {bounds[1]}; give the lower bound first")
        index = self._depth(formula) - 1
        lower, upper = (self._bound(bound, environment, outward) for bound, outward in zip(bounds, (-1, 1)))

        def term(value: Rational) -> Terms:
            try:
                return self.read(summand, {**environment, name: value})
            except UndefinedSumError as error:
                where = (
                    f"throughout a stretch of {name}"
                    if index in value.variables()
                    else f"at {name} = {self._text(value)}"
                )
                raise UndefinedSumError(f"{error} {where}") from None

        if self.tails is not None and any(map(is_series, bounds)) and is_series(summand):
            self._require_finite(formula, environment, (lower, upper))
        for bound, end, step in zip(bounds, (lower, upper), (-1, 1)):
            if is_series(bound):
                self._record_tail(formula, [term(Rational(end + step * j)) for j in range(abs(slope(end, self.far)))])
        used = sorted(self._free(formula) | {self.algebra.field.names[self.far]})
        try:
            return self.summer.remembered((formula, *(environment[x] for x in used)), term, index, lower, upper)
        except ZeroDivisionError:
            if self.algebra.symbols:
                raise degenerate_constants(self.algebra.symbols) from None
            raise FactorError(
                UnsupportedError, "has a certificate that cannot be evaluated at the end of a stretch"
            ) from None

    def _require_finite(self, formula: Formula, environment: Environment, ends: Sequence[Polynomial]) -> None:
        """All infinite ends share one bound, so an inner series is cut short for the far terms of an outer one."""
        summand, (_, (name,)), *bounds = formula.args
        outer = multiply(*_factors_outside_series(summand))
        for bound, end, step in zip(bounds, ends, (-1, 1)):
            for j in range(abs(slope(end, self.far)) if is_series(bound) else 0):
                if self.algebra.simplified(self.read(outer, {**environment, name: Rational(end + step * j)})):
                    raise UnsupportedError(f"{brief(formula)} is a series of series; give the inner sum finite bounds")

    def _record_tail(self, formula: Formula, far_terms: list[Terms]) -> None:
        if not any(map(self.algebra.simplified, far_terms)):
            return
        if self.tails is None:
            raise InfiniteSupportError(
                f"{brief(formula)} has infinitely many terms that are not zero; use equations() for a series"
            )
        if self.algebra.field.q and not self.takes_q_series:
            raise UnsupportedError(f"{brief(formula)} is a q-series, which this call does not take")
        self.tails.append((formula, far_terms))

    def _text(self, value: Rational) -> str:
        return str(self.writer.expanded(self.algebra.field.substitute(value, self.shown)))
