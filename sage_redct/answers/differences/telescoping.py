"""The sum of ``f(k + 1) - f(k)`` and its kin, for any ``f``."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from itertools import product
from math import ceil, prod
from operator import ge, gt, ne
from typing import Any, NamedTuple

from ...arithmetic.rational import Rational
from ...errors import UndefinedSumError
from ...formulas.claims import Claim, distinct
from ...formulas.formula import (
    ADD,
    BINDERS,
    MULTIPLY,
    NUMBER,
    SUM,
    SYMBOL,
    Formula,
    add,
    call,
    free_symbols,
    multiply,
    negative,
    number,
    over_gamma,
    power,
    replaced,
    subformulas,
    symbol,
)
from ...formulas.sage_bridge import as_formula, to_sage
from ...normal_form.regions import constant_term
from .bounds import with_linear_bounds, with_typed_bounds
from .logarithms import logarithm_in, logarithm_of_product, settled_from, split_logarithm
from .shapes import Shapes, UndecidedError, total
from .signs import Range
from .singularities import Singularities

_MOST_TERMS = 400

# Terms that are shifts of one another but for their coefficients, each with its shift. The least is 0.
_Chain = list[tuple[Formula, int]]
Summer = Callable[[Formula], Claim | None]


class _Cancelled(NamedTuple):
    """The sum of some terms is that of the ``ends`` plus that of the ``rest``, if there are ``width`` indices or more."""

    ends: list[Formula]
    rest: list[Formula]
    width: int


def telescoped(
    formula: Formula, summed: Summer | None = None, integers: Collection[str] = (), meant: Collection[str] = ()
) -> Claim | None:
    """
    The value of a finite sum whose terms cancel, or else ``None``. Logarithms of rational functions are split for this.

    The terms that do not cancel go to ``summed``, as a sum over the same range.
    ``integers`` are those that the user has declared, and the ``meant`` symbols may well be given integers.
    Raises ``UndefinedSumError`` for terms that cancel a pole inside the range.
    """
    if formula.head != SUM or formula.args[1].args[0] in free_symbols(formula):
        return None
    try:
        linear, bounds = with_linear_bounds(formula)
        # These are integers too, which ``summed`` would take for generic.
        hidden = set().union(*map(free_symbols, bounds.values())) & free_symbols(linear.args[0])
        claim = _Telescope(linear, hidden | set(integers)).claim(None if hidden else summed, meant)
        return claim and with_typed_bounds(claim, bounds)
    except UndecidedError:
        return None


def off_jumps(shapes: Shapes, formula: Formula, generic: Collection[str]) -> list[Any]:
    """Sage writes ``binomial(m + 1, m)`` as ``m + 1``, which it is not where its top is a negative integer."""
    tops = []
    for head, args in subformulas(formula):
        if head == "binomial" and len(args) == 2 and not free_symbols(args[1]).isdisjoint(generic):
            gap = shapes.rational(add(args[0], negative(args[1])))
            if gap is not None and (steps := gap.as_integer()) is not None and steps >= 0:
                tops.append(args[0])
    return [ne(to_sage(over_gamma(add(top, number(1)))), 0) for top in tops]


def _natural_logarithms(formula: Formula) -> Formula:
    if formula.head in (NUMBER, SYMBOL, *BINDERS):
        return formula
    args = tuple(map(_natural_logarithms, formula.args))
    if formula.head == "log" and len(args) == 2:
        return multiply(call("log", args[0]), power(call("log", args[1]), -1))
    return Formula("log" if formula.head == "ln" else formula.head, args)


def _collected(formula: Formula, integers: Collection[str]) -> Formula:
    """With the values that Sage knows, like terms added, and a term without a minus sign first."""
    value = _without_defaults(as_formula(to_sage(formula, integers)))
    if any(node.head in ("conjugate", "imag_part") for node in subformulas(value)):
        value = formula  # Sage needs these to keep the branch of a root, and a reader does not
    return add(*sorted(value.args, key=lambda term: str(term).startswith("-"))) if value.head == ADD else value


def _without_defaults(formula: Formula) -> Formula:
    if formula.head in (NUMBER, SYMBOL):
        return formula
    head, args = formula.head, tuple(map(_without_defaults, formula.args))
    if head == "harmonic_number" and args[1:] == (number(1),):
        return call(head, args[0])
    return Formula(head, args[1:] if head == "lambert_w" and args[:-1] == (number(0),) else args)


def _inner_sums(formula: Formula) -> int:
    return len({node for node in subformulas(formula) if node.head in BINDERS})


def _strongest(conditions: Sequence[Any]) -> list[Any]:
    """Each relation once, and none that only adds a positive number to the larger side of another."""
    listed = distinct(conditions)

    def follows(weak: Any, strong: Any) -> bool:
        gap = (weak.lhs() - weak.rhs() - strong.lhs() + strong.rhs()).expand()
        return {weak.operator(), strong.operator()} <= {gt, ge} and gap.is_numeric() and gap.is_positive()

    return [own for own in listed if not any(follows(own, other) for other in listed)]


class _Telescope:
    def __init__(self, formula: Formula, integers: Collection[str]) -> None:
        summand, (_, (index,)), *bounds = formula.args
        self.summand, self.shapes = _natural_logarithms(summand), Shapes(index, sorted(free_symbols(formula)))
        self.lower, self.upper = map(self._bound, bounds)
        self.integers = sorted(
            {*self.lower.variables(), *self.upper.variables(), *map(self.shapes.field.position, integers)}
        )
        self.integer_names = [self.shapes.field.names[x] for x in self.integers]
        self.terms = self._terms(self.summand)

    def _bound(self, formula: Formula) -> Rational:
        f = self.shapes.rational(formula)
        if f is None or not f.denominator.is_one() or f.numerator.total_degree() > 1:
            raise UndecidedError
        return f

    def _terms(self, formula: Formula) -> list[Formula]:
        """A formula multiplied out, but for its rational functions and its constants."""
        is_whole = self.shapes.rational(formula) is not None or not self.shapes.has_index(formula)
        if is_whole or formula.head not in (ADD, MULTIPLY):
            return [formula]
        parts = [self._terms(arg) for arg in formula.args]
        if formula.head == ADD:
            return [term for part in parts for term in part]
        if prod(map(len, parts)) > _MOST_TERMS:
            raise UndecidedError
        return [multiply(*factors) for factors in product(*parts)]

    def claim(self, summed: Summer | None, meant: Collection[str]) -> Claim | None:
        shapes, span = self.shapes, Range(self.shapes, self.lower, self.upper, self.integers)
        if (self.upper - self.lower).as_fraction() is not None and constant_term(self.upper - self.lower + 1) <= 0:
            return None
        first: list[Formula] = []
        found = self._cancelled(span, self.terms, are_positive=False)
        splits = any(logarithm_in(shapes, term) for term in found.rest)
        positives: list[Rational] = []
        if not (splits or found.ends):
            return None
        whole = Range(shapes, self.lower, self.upper, self.integers)
        Singularities(whole).require_defined(self.summand)
        if splits:
            span = self._settled_range()
            count = (span.lower - self.lower).as_integer() or 0
            first = [shapes.at(self.summand, self.lower + j) for j in range(count)]
            terms = [part for term in self.terms for part in split_logarithm(span, term)]
            positives = [own[1] for term in terms if (own := logarithm_in(shapes, term))]
            found = self._cancelled(span, terms, are_positive=True)
        rest = self._rest(span, add(*found.rest), summed)
        if rest is None:
            return None
        ends = shapes.tidied(add(*first, *found.ends))
        value = _collected(ends, self.integer_names)
        if _inner_sums(add(value, *found.rest)) < _inner_sums(self.summand):
            return None  # one that has cancelled need not have a value
        # A range shorter than the width has ends outside it, where a term may have no value.
        width = found.width if self._has_singularities() else 1
        naturals = [span.upper - span.lower + 1 - max(width, 1), *whole.naturals, *span.naturals]
        jumps = off_jumps(shapes, ends, set(meant) - set(self.integer_names))
        conditions = [*whole.conditions, *span.conditions, *rest.conditions, *jumps]
        names = list(dict.fromkeys([*self.integer_names, *rest.integers]))
        claim = Claim(add(value, rest.formula), None, None, conditions, names)
        return self._with_region(claim, rest, naturals, span, lambda n: self._holds_at(n, span, found, positives))

    def _settled_range(self) -> Range:
        """The range without its first few indices, if a logarithm cannot be split there."""
        lower, settled = self.lower, settled_from(self.shapes, self.terms)
        if (start := lower.as_integer()) is not None and settled is not None and start < settled:
            last = self.upper.as_integer()
            if settled - start <= _MOST_TERMS and (last is None or last >= settled):
                lower = self.shapes.field(settled)
        return Range(self.shapes, lower, self.upper, self.integers)

    def _chains(self, terms: Sequence[Formula]) -> list[_Chain]:
        chains: list[_Chain] = []
        for term in terms:
            joined = ((chain, step) for chain in chains if (step := self._distance(chain[0][0], term)) is not None)
            chain, step = next(joined, ([], 0))
            chains += [] if chain else [chain]
            chain.append((term, step))
        return [[(term, step - min(own for _, own in chain)) for term, step in chain] for chain in chains]

    def _distance(self, origin: Formula, term: Formula) -> int | None:
        """The shift that makes ``origin`` a term of this kind."""
        shapes = self.shapes
        gaps = {a - b for a in shapes.offsets(term) for b in shapes.offsets(origin)}
        steps = sorted({int(gap) for gap in gaps if gap.denominator == 1} | {0, 1, -1, 2, -2}, key=abs)
        return next((step for step in steps if shapes.kind(shapes.shifted(origin, step)) == shapes.kind(term)), None)

    def _cancelled(self, span: Range, terms: Sequence[Formula], are_positive: bool) -> _Cancelled:
        """``are_positive`` says so of the arguments of the logarithms that ``logarithm_in`` finds."""
        shapes, ends, rest, width = self.shapes, [], [], 0
        for chain in self._chains(terms):
            aligned = [shapes.shifted(term, -step) for term, step in chain]
            if total(map(shapes.shape, aligned)):
                surplus = self._surplus_logarithm(chain) if are_positive else None
                if surplus is None:
                    rest += [term for term, _ in chain]
                    continue
                cofactor, argument = surplus
                ends.append(multiply(cofactor, logarithm_of_product(span, argument)))
                chain = [*chain, (multiply(negative(cofactor), call("log", shapes.writer.expanded(argument))), 0)]
            own = max(step for _, step in chain)
            if own * len(chain) > _MOST_TERMS:
                raise UndecidedError
            width = max(width, own)
            for term, step in chain:
                points = [*(span.lower + j for j in range(own - step)), *(span.upper - j for j in range(step))]
                ends += [shapes.at(term, point) for point in points] or [number(0)]
        return _Cancelled(ends, rest, width)

    def _surplus_logarithm(self, chain: _Chain) -> tuple[Formula, Rational] | None:
        """What is left of a chain of logarithms, if that is a constant times the lowest of them."""
        shapes = self.shapes
        parts = [found for term, step in chain if (found := logarithm_in(shapes, shapes.shifted(term, -step)))]
        if len(parts) < len(chain) or any(argument != parts[0][1] for _, argument in parts):
            return None
        cofactor = shapes.tidied(add(*(own for own, _ in parts)))
        return None if shapes.has_index(cofactor) else (cofactor, parts[0][1])

    def _rest(self, span: Range, rest: Formula, summed: Summer | None) -> Claim | None:
        written = self.shapes.writer.expanded
        if not self.shapes.has_index(rest):
            length = written(span.upper - span.lower + 1)
            return Claim(_collected(multiply(length, rest), self.integer_names))
        if summed is None or self.shapes.shape(rest) == self.shapes.shape(self.summand):
            return None
        return summed(Formula(SUM, (rest, symbol(self.shapes.index), written(span.lower), written(span.upper))))

    def _has_singularities(self) -> bool:
        """Whether the summand may be undefined at some integer."""
        free = Shapes(self.shapes.index, [*self.shapes.field.names[1:], "#lower", "#upper"])
        lower, upper = map(free.field.generator, ("#lower", "#upper"))
        anywhere = Range(free, lower, upper, [*self.integers, *lower.variables(), *upper.variables()])
        try:
            Singularities(anywhere).require_defined(self.summand)
        except (UndecidedError, UndefinedSumError):
            return True
        return bool(anywhere.naturals or anywhere.conditions)

    def _holds_at(self, n: int, span: Range, found: _Cancelled, positives: Sequence[Rational]) -> bool:
        """Whether the value is right at one value of the only symbol in the bounds, where the range may be short."""
        field, (variable,) = self.shapes.field, self.integers
        point = {field.names[variable]: number(n)}
        start, lower, upper = (field.substitute(f, {variable: field(n)}) for f in (self.lower, span.lower, span.upper))
        length = (upper - lower + 1).as_integer() or 0
        if length < 0 or (length == 0 and n < 0):
            return False
        try:
            if upper + 1 != start:
                Singularities(Range(self.shapes, start, upper, [])).require_defined(replaced(self.summand, point))
            near = Range(self.shapes, lower, upper, [])
            if length and any(near.sign(field.substitute(f, {variable: field(n)})) <= 0 for f in positives):
                return False
            for end in [*found.ends, *(term for term in found.rest if not self.shapes.has_index(term))]:
                Singularities(Range(self.shapes, lower, lower, [])).require_defined(replaced(end, point))
        except (UndecidedError, UndefinedSumError):
            return False
        return True

    def _with_region(
        self, claim: Claim, rest: Claim, naturals: list[Rational], span: Range, holds_at: Callable[[int], bool]
    ) -> Claim | None:
        written, conditions = self.shapes.writer.expanded, list(claim.conditions)
        if any((form.as_fraction() or 0) < 0 for form in naturals):
            return None
        naturals = [form for form in dict.fromkeys(naturals) if form.variables()]
        name: str | None = None
        start: Any = None
        if span.variable is not None:
            name, x = self.shapes.field.names[span.variable], span.variable
            start = max(ceil(-constant_term(form / form.partial(x))) for form in naturals)
            for _ in range(_MOST_TERMS):
                if not holds_at(start - 1):
                    break
                start -= 1
        else:
            sides = [(form - constant_term(form), -constant_term(form)) for form in naturals]
            conditions += [to_sage(written(left)) >= to_sage(number(right)) for left, right in sides]
        if rest.variable is not None and rest.variable == name and as_formula(rest.start).head == NUMBER:
            start = max(start, rest.start)
        elif rest.variable is not None:  # a start such as m - 1 cannot be compared with a number
            conditions.append(to_sage(symbol(rest.variable)) >= rest.start)
        conditions = [own for own in conditions if str(own) != f"{name} >= {start}"]
        return claim._replace(variable=name, start=start, conditions=_strongest(conditions))
