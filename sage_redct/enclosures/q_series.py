"""One end of a q-series whose base is a rational number: its first terms, and a geometric bound on the rest."""

from __future__ import annotations

from collections.abc import Callable
from itertools import count

from flint import acb, arb, ctx

from ..arithmetic.polynomials import Polynomial, degree
from ..errors import DivergentSeriesError, UnsupportedError
from ..formulas.formula import Formula, brief, number, replaced
from ..normal_form.writer import literal
from ..numerics.balls import ball
from ..runtime.budget import checkpoint, limits
from ..series.q.far_terms import FarTerm, limit, term_ratio

_FIRST_BLOCK = 8


def q_end(found: FarTerm, term: Formula, index: str, first: int, value: Callable[[Formula], acb]) -> acb:
    """The sum from ``first`` on. It is not finite if ``value`` finds none for a term."""
    reader, (k,) = found.reader, found.reader.integers
    algebra, field, q = reader.algebra, reader.algebra.field, reader.algebra.field.q
    assert q is not None
    y, constants = (
        q.powers[k],
        {own.variable: ball(own.formula, {}, ctx.prec) for own in algebra.symbols[len(q.powers) :]},
    )
    with reader.working_in(reader.new_region(), term):
        parts = [(literal(algebra, {m: c}), term_ratio(algebra, m, c, k)) for m, c in found.terms.items()]
    # Any other term may be 0 throughout, by a relation that the normal form does not know.
    is_product = len(parts) == 1 and not constants and all(atom.is_hypergeometric for m in found.terms for atom, _ in m)
    for _, ratio in parts:
        rate = limit(algebra, ratio, k)
        size = None if rate is None else abs(ball(reader.writer.expanded(rate), {}, ctx.prec))
        if is_product and (size is None or size > 1):
            raise DivergentSeriesError(f"the terms {brief(term)} do not tend to 0")
        if size is None or not size < 1 or degree(ratio.numerator, k) > degree(ratio.denominator, k):
            raise UnsupportedError(f"no bound is found for the tail of the sum of {brief(term)}")
    base = ball(reader.writer.expanded(field.q_power(field.one)), {}, ctx.prec).real

    def scaled_value(p: Polynomial, like: Polynomial, start: int) -> acb:
        """``p`` over the highest powers of ``k`` and ``y`` in a denominator, at all indices from ``start`` on."""
        small = {k: arb(0).union(1 / arb(start)), y: arb(0).union(base**-start)}
        total, tops = acb(0), like.degrees()
        for exponents, c in p.terms():
            product = acb(c)
            for variable, e in enumerate(exponents):
                if variable in small:
                    product *= small[variable] ** int(tops[variable] - e)
                elif e:
                    product *= constants[variable] ** int(e)
            total += product
        return total

    def rest(start: int) -> arb:
        bound = arb(0)
        for formula, ratio in parts:
            above, below = (scaled_value(p, ratio.denominator, start) for p in (ratio.numerator, ratio.denominator))
            if not (largest := above.abs_upper() / below.abs_lower()) < 1:
                return arb("inf")
            bound += value(replaced(formula, {index: number(start)})).abs_upper() / (1 - largest)
        return bound

    total, scale = acb(0), arb(0)
    for j in count(first):
        checkpoint()
        limits.check("degree", j - first, "the number of terms of a q-series")
        if j > max(found.start, 0) and not j % _FIRST_BLOCK and (error := rest(j)) <= scale * arb(2) ** -ctx.prec:
            is_real = total.imag.is_zero() and all(c.imag.is_zero() for c in constants.values())
            is_real &= all(value(replaced(formula, {index: number(j)})).imag.is_zero() for formula, _ in parts)
            return total + acb(arb(0, error.upper()), 0 if is_real else arb(0, error.upper()))
        own = value(replaced(term, {index: number(j)}))
        if not own.is_finite():
            return own
        total, scale = total + own, scale.max(own.abs_upper())
    raise AssertionError("unreachable")
