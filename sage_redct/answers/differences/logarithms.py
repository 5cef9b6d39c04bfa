"""The logarithm of a rational function as those of its factors, where these are positive."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ...arithmetic.polynomials import Polynomial, factorisation
from ...arithmetic.rational import Rational
from ...formulas.formula import MULTIPLY, Formula, add, call, multiply, negative, number
from .shapes import Shapes, UndecidedError
from .signs import Range, sign_changes


def logarithm_in(shapes: Shapes, term: Formula) -> tuple[Formula, Rational] | None:
    """A term as a cofactor and the rational function of the index whose logarithm it multiplies."""
    factors = term.args if term.head == MULTIPLY else (term,)
    for i, factor in enumerate(factors):
        f = shapes.rational(factor.args[0]) if factor.head == "log" and len(factor.args) == 1 else None
        if f and 0 in f.variables():
            return multiply(*factors[:i], *factors[i + 1 :]), f
    return None


def _factors(f: Rational) -> Iterator[tuple[Polynomial, int]]:
    """The irreducible factors that hold the index, with their exponents."""
    for part, sign in ((f.numerator, 1), (f.denominator, -1)):
        yield from ((p, sign * int(e)) for p, e in factorisation(part)[1] if p.degrees()[0] > 0)


def settled_from(shapes: Shapes, terms: Sequence[Formula]) -> int | None:
    """An index from which on no factor in the index alone changes its sign under a logarithm."""
    arguments = [found[1] for term in terms if (found := logarithm_in(shapes, term))]
    changes = [sign_changes(p) for f in arguments for p, _ in _factors(f) if Rational(p).variables() == {0}]
    return max((change[1] for change in changes if change), default=None)


def split_logarithm(span: Range, term: Formula) -> list[Formula]:
    """A positive factor comes out of a principal logarithm, whatever is left in it."""
    if (found := logarithm_in(span.shapes, term)) is None:
        return [term]
    (cofactor, rest), written, terms = found, span.shapes.writer.expanded, []
    for p, exponent in _factors(rest):
        positive = Rational(p) * span.sign_of_factor(p)
        rest /= positive**exponent
        terms.append(multiply(number(exponent), cofactor, call("log", written(positive))))
    return terms if rest == 1 else [*terms, multiply(cofactor, call("log", written(rest)))]


def logarithm_of_product(span: Range, f: Rational) -> Formula:
    """The sum of the logarithms of a linear function that is positive on the range."""
    slope, written = f.partial(0).as_fraction(), span.shapes.writer.expanded
    if slope is None:
        raise UndecidedError
    ends = [span.shapes.field.substitute(f, {0: end}) / abs(slope) for end in (span.lower, span.upper)]
    least, most = ends if slope > 0 else ends[::-1]
    scale = multiply(written(span.upper - span.lower + 1), call("log", number(abs(slope))))
    above, below = (call("log", call("factorial", written(end))) for end in (most, least - 1))
    if span.is_generic(f) or not most.denominator.is_one():
        above, below = (call("log", call("gamma", written(end))) for end in (most + 1, least))
    return add(scale, above, negative(below))
