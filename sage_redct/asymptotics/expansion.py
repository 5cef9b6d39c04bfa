"""The expansion of a sum to a given order, as formulas."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import count
from typing import Any, NamedTuple

from flint import acb
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ

from ..formal_solutions.basis import FormalSolution
from ..formal_solutions.series import Scale
from ..formulas.formula import (
    ADD,
    MULTIPLY,
    ONE,
    ZERO,
    Formula,
    add,
    call,
    multiply,
    negative,
    number,
    power,
    replaced,
    symbol,
)
from ..formulas.sage_bridge import as_formula, to_sage
from ..numerics.balls import ball, working_precision
from .algebraic_writer import AlgebraicWriter, as_fraction, fresh_names
from .constants import Component, Growth, is_real_solution
from .exact_constants import RATE

# Beyond this degree, the real and imaginary parts of a number are much longer than the number.
_LARGEST_REAL_FORM = 4


class Written(NamedTuple):
    """
    The sum is ``formula + O(error)``. Its symbols, but for the variable, are the names in ``constants`` and ``roots``.

    ``constants`` has the ball of each term with its name, or ``None`` if it is exact. ``roots`` are in ``QQbar``.
    ``doubts`` are the terms that were left out because their constants seem to be zero.
    """

    formula: Formula
    error: Formula
    constants: list[tuple[str | None, acb]]
    roots: dict[str, Any]
    doubts: list[Formula]


class Monomial(NamedTuple):
    """``coefficient*n^(-drop)*log(n)^logarithms``, within a solution's series. The coefficient is in its number field."""

    drop: Fraction
    logarithms: int
    coefficient: Any


def monomials(solution: FormalSolution, lowest: Any) -> list[Monomial]:
    """Those of a solution whose exponent has a real part of at least ``lowest``."""
    q, top = solution.scale.ramification, solution.scale.exponent.real()
    length = next(k for k in count() if top - QQ((k, q)) < lowest)
    listed = solution.corrections(length) if length else []
    return [Monomial(Fraction(k, q), j, c) for k, own in enumerate(listed) for j, c in reversed([*enumerate(own)]) if c]


def by_size(components: Sequence[Component]) -> list[Component]:
    def size(own: Component) -> tuple[Any, ...]:
        scale = own.solution.scale
        return scale.exponent.real(), own.solution.logarithms, scale.rate.real()

    return sorted(components, key=size, reverse=True)


def expansion(found: Growth, name: str, order: int) -> Written:
    writer = _TermWriter(name)
    components = by_size(found.components)
    if not components:
        return Written(ZERO, ZERO, [], {}, [])
    dominant = next(own for own in components if not own.is_undecided).solution
    lowest = dominant.scale.exponent.real() - order
    terms, constants, logarithms = [], [], 0
    doubts = [writer.first_term(own.solution) for own in found.doubtful]
    names = fresh_names("C", name)
    for own in components:
        listed = monomials(own.solution, lowest)
        kept = [m for m in listed if own.solution.scale.exponent.real() - QQ(m.drop.as_integer_ratio()) > lowest]
        logarithms = max([logarithms, *(m.logarithms for m in listed[len(kept) :])])
        if kept and own.is_undecided:
            doubts.append(writer.first_term(own.solution))
        elif kept:
            for exact, value, term in writer.terms(own, kept, found.is_real):
                letter = next(names) if exact is None else None
                constants.append((letter, value))
                terms.append(multiply(exact or symbol(str(letter)), term))
    size, rate = _modulus(dominant.scale)._replace(exponent=QQbar(lowest)), dominant.scale.rate
    if _has_quadratic_rate(dominant) or rate.imag().is_zero():
        error = writer.scale(size, logarithms)
    else:  # its modulus has a much higher degree
        modulus = power(call("abs", writer.numbers.number(rate)), symbol(name))
        error = multiply(modulus, writer.scale(size._replace(rate=QQbar(1)), logarithms))
    return Written(add(*terms), error, constants, writer.numbers.roots, doubts)


def _has_quadratic_rate(solution: FormalSolution) -> bool:
    return bool(solution.branch.scale.rate.minpoly().degree() <= 2)


def _modulus(scale: Scale) -> Scale:
    return scale.mapped(lambda c: QQbar(c.real()))._replace(rate=QQbar(abs(scale.rate)))


class _TermWriter:
    def __init__(self, name: str) -> None:
        self.n, self.numbers = symbol(name), AlgebraicWriter(name)

    def _power(self, base: Formula, exponent: Formula) -> Formula:
        return ONE if exponent == ZERO else power(base, exponent)

    def scale(self, scale: Scale, logarithms: int = 0, solution: FormalSolution | None = None) -> Formula:
        """``scale`` is in ``QQbar`` or, with a ``solution``, in its field."""

        def write(x: Any) -> Formula:
            return self.numbers.number(x) if solution is None else self.numbers.element(solution, x)

        n, rate = self.n, write(scale.rate)
        exponential = add(*(multiply(write(c), power(n, number(e))) for e, c in scale.exponential if c))
        return multiply(
            self._power(call("factorial", n), number(scale.slope)),
            power(rate, n),
            ONE if exponential == ZERO else call("exp", exponential),
            self._power(n, write(scale.exponent)),
            self._power(call("log", n), number(logarithms)),
        )

    def first_term(self, solution: FormalSolution) -> Formula:
        return self.scale(solution.branch.scale, solution.logarithms, solution)

    def _series(self, kept: Sequence[Monomial], coefficients: Sequence[Formula]) -> Formula:
        logarithm = call("log", self.n)
        return add(
            *(
                multiply(c, self._power(logarithm, number(m.logarithms)), self._power(self.n, number(-m.drop)))
                for m, c in zip(kept, coefficients)
                if c != ZERO
            )
        )

    def terms(
        self, component: Component, kept: Sequence[Monomial], is_real: bool
    ) -> Iterator[tuple[Formula | None, acb, Formula]]:
        """Constants, exactly and as balls, with what they multiply. One of two conjugates stands for both."""
        solution = component.solution
        is_long = solution.branch.field.degree() > _LARGEST_REAL_FORM or not _has_quadratic_rate(solution)
        if not is_real or is_long or is_real_solution(solution):
            series = self._series(kept, [self.numbers.element(solution, m.coefficient) for m in kept])
            rate = {RATE: self.numbers.element(solution, solution.branch.scale.rate)}
            yield (
                component.exact and replaced(component.exact, rate),
                component.ball,
                multiply(self.scale(solution.branch.scale, 0, solution), series),
            )
            return
        scale = solution.scale
        numbers = [scale.rate, *(c for _, c in scale.exponential), scale.exponent]
        if next(sign for x in numbers if (sign := x.imag().sign())) < 0:
            return
        coefficients = [solution.embedded(m.coefficient) for m in kept]
        real = self._series(kept, [self.numbers.number(c.real()) for c in coefficients])
        imaginary = self._series(kept, [self.numbers.number(c.imag()) for c in coefficients])
        size = _modulus(scale)._replace(rate=scale.rate) if scale.rate.imag().is_zero() else _modulus(scale)
        cosine, sine = (call(head, self._phase(scale)) for head in ("cos", "sin"))
        waves = (
            add(_product(cosine, real), negative(_product(sine, imaginary))),
            add(_product(sine, real), _product(cosine, imaginary)),
        )
        parts = (None, None) if component.exact is None else _amplitudes(component.exact)
        with working_precision(component.ball.bits() + 16):
            balls = acb(2 * component.ball.real), acb(-2 * component.ball.imag)
        for part, own, wave in zip(parts, balls, waves):
            if part is not None and not ball(as_formula(part), {}, 64).overlaps(own):
                part = None  # Sage's real and imaginary parts are not proved
            if part is None or not part.is_trivial_zero():
                yield None if part is None else as_formula(part), own, multiply(self.scale(size), wave)

    def _phase(self, scale: Scale) -> Formula:
        n, write = self.n, self.numbers.number
        angle = ZERO
        if not scale.rate.imag().is_zero():
            direction = scale.rate / abs(scale.rate)
            turn = direction.rational_argument()
            if turn is None:
                angle = call("arccos", write(direction.real()))
            else:
                angle = multiply(number(2 * as_fraction(turn)), call("pi"))
        parts = [(angle, n), *((write(c.imag()), power(n, number(e))) for e, c in scale.exponential)]
        return add(*(_product(factor, c) for c, factor in [*parts, (write(scale.exponent.imag()), call("log", n))]))


def _amplitudes(constant: Formula) -> tuple[Any, Any]:
    """Twice the real part and minus twice the imaginary part. Sage cannot tell that ``gamma(-1/3)`` is real, and a ball can."""
    expanded, cosine, sine = as_formula(to_sage(constant).expand()), to_sage(ZERO), to_sage(ZERO)
    for term in expanded.args if expanded.head == ADD else [expanded]:
        real, rest = to_sage(ONE), to_sage(ONE)
        for factor in term.args if term.head == MULTIPLY else [term]:
            if (value := ball(factor, {}, 64)).is_finite() and value.imag.is_zero():
                real *= to_sage(factor)
            else:
                rest *= to_sage(factor)
        cosine, sine = cosine + 2 * real * rest.real_part(), sine - 2 * real * rest.imag_part()
    return cosine, sine


def _product(factor: Formula, other: Formula) -> Formula:
    return ZERO if other == ZERO else multiply(other, factor)
