"""
The q-Pochhammer symbol as an atom, with q-factorials and q-binomials.

With ``Q`` a power of the base, ``(c*Q^s; Q)_L`` is ``(c; Q)_(s + L)/(c; Q)_s``. Unless ``c`` is a power of ``Q``, these
are finite and not zero at all integers. Otherwise they behave as gamma does, and the region decides the signs.
At integers the values are Sage's. Where Sage divides by zero, as in ``(q; q)_(-1)``, there is a pole, whose reciprocal is 0.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from math import floor

from ...arithmetic.rational import Rational
from ...errors import NotDFiniteError, UndefinedSumError, UnsupportedError
from ...formulas.formula import Formula, call
from ...formulas.sizes import check_product, check_q_binomial, check_q_product
from ...runtime.budget import checkpoint, limits
from ..algebra import Algebra
from ..gammas import pole
from ..rational_writer import RationalWriter
from ..regions import constant_term, linear_split
from ..symbols import simplified
from ..terms import Atom, FactorError, Replacements, Terms, check_expansion, scalar, scaled
from .bases import any_power, base_exponent, base_power, multiplies_exponents, rational_power, split_power


class QPochhammer(Atom):
    """``(start; base)_length``, where the base is a positive power of the algebra's."""

    is_hypergeometric = True

    def __init__(self, length: Rational, start: Rational, base: Rational) -> None:
        self.length, self.start, self.base = length, start, base
        self.variables = length.variables() | start.variables() | base.variables()

    def substituted(self, algebra: Algebra, replacements: Replacements) -> Terms:
        length, start = (algebra.field.substitute(f, replacements) for f in (self.length, self.start))
        return q_pochhammer(algebra, length, start, self.base)

    def derivative(self, algebra: Algebra, variable: int) -> Terms:
        if any(algebra.field.derivative(f, variable) for f in (self.length, self.start, self.base)):
            raise FactorError(NotDFiniteError, f"satisfies no differential equation in {algebra.names[variable]}")
        return {}

    def formula(self, algebra: Algebra) -> Formula:
        writer = RationalWriter(algebra.field, algebra.symbols)
        return call(
            "q_pochhammer", writer.expanded(self.length), writer.factored(self.start), writer.factored(self.base)
        )


def _factors(start: Rational, base: Rational, count: int) -> list[Rational]:
    """Those of ``(start; base)_count``, or of its reciprocal for a negative count."""
    limits.check(
        "degree" if start.variables() | base.variables() else "terms", abs(count), "the length of a q-Pochhammer symbol"
    )
    check_q_product(count, base.as_fraction(), "a q-Pochhammer symbol")
    term, factors = start * base ** min(count, 0), []
    for _ in range(abs(count)):
        factors.append(1 - term)
        term *= base
    return factors


def _product(factors: list[Rational], one: Rational) -> Rational:
    if len(factors) < 2:
        return factors[0] if factors else one
    checkpoint()
    left, right = _product(factors[: len(factors) // 2], one), _product(factors[len(factors) // 2 :], one)
    check_expansion(left.numerator, right.numerator)
    return left * right


def finite_product(start: Rational, base: Rational, count: int) -> Rational:
    """``(start; base)_count`` as a rational function."""
    product = _product(_factors(start, base, count), base**0)
    return product if count >= 0 else product.inverse()


def _of_fixed_length(algebra: Algebra, count: int, start: Rational, base: Rational) -> Terms:
    factors = [simplified(f, algebra.symbols) for f in _factors(start, base, count)]
    if count >= 0:
        return scalar(_product(factors, algebra.field.one))
    value = algebra.power(scalar(_product(list(filter(None, factors)), algebra.field.one)), -1)
    return algebra.product([value, *(algebra.single(pole(algebra, base)) for f in factors if not f)])


def _atom(algebra: Algebra, length: Rational, start: Rational, base: Rational) -> tuple[QPochhammer, Terms]:
    """A symbol through the first one met whose length differs by an integer."""
    key = ("q", length - floor(constant_term(length)), start, base)
    atom = algebra.atom(key, lambda: QPochhammer(length, start, base))
    if not (steps := (length - atom.length).as_integer()):
        return atom, algebra.single(atom)
    following = start * rational_power(algebra, atom.length * base_exponent(algebra, base))
    return atom, scaled(algebra.single(atom), finite_product(following, base, steps))


def _sign_and_power(algebra: Algebra, length: Rational, start: Rational, base: Rational) -> Terms:
    """The product of ``-start*base^j`` over the ``j`` of a symbol."""
    triangle = length * (length - 1) * Fraction(base_exponent(algebra, base), 2)
    return algebra.multiply(any_power(algebra, -start, length), base_power(algebra, triangle))


def _regular(algebra: Algebra, length: Rational, start: Rational, base: Rational) -> Terms:
    """For a ``start`` that is constant and no power of the base."""
    if (count := length.as_integer()) is not None:
        return scalar(finite_product(start, base, count))
    if length.numerator.leading_coefficient() > 0:
        return _atom(algebra, length, start, base)[1]
    mirrored = q_pochhammer(algebra, -length, base / start, base)
    return algebra.multiply(_sign_and_power(algebra, length, start, base), algebra.power(mirrored, -1))


def _factorial(algebra: Algebra, length: Rational, base: Rational) -> Terms:
    """``(base; base)_length``."""
    if (count := length.as_integer()) is not None:
        return _of_fixed_length(algebra, count, base, base)
    if not algebra.region.is_natural(length):
        first = rational_power(algebra, (length + 1) * base_exponent(algebra, base))
        finite = q_pochhammer(algebra, -length - 1, first, base)  # the factors beside the one that vanishes
        return algebra.multiply(algebra.power(finite, -1), algebra.single(pole(algebra, base)))
    atom, terms = _atom(algebra, length, base, base)
    algebra.region.is_natural(atom.length)  # it differs from the length by a constant, so it only adds a margin
    return terms


def _quotient(algebra: Algebra, above: Terms, below: Terms) -> Terms:
    return algebra.multiply(above, algebra.power(below, -1))


def _of_power(algebra: Algebra, length: Rational, first: Rational, start: Rational, base: Rational) -> Terms:
    """For ``start = base^first``."""
    region = algebra.region
    if region.is_natural(first - 1) if region.decides_signs else max(first.numerator.coeffs(), default=0) > 0:
        return _quotient(algebra, _factorial(algebra, first + length - 1, base), _factorial(algebra, first - 1, base))
    if not region.is_natural(-first - length):
        return {}
    reflected = _quotient(algebra, _factorial(algebra, -first, base), _factorial(algebra, -first - length, base))
    return algebra.multiply(_sign_and_power(algebra, length, start, base), reflected)


def _generic_part(algebra: Algebra, length: Rational) -> Rational:
    """The part of a length that is not integer-linear in the shifted variables. A sum with bounds has none."""
    algebra.region.require_whole_steps(length)
    split = linear_split(length, algebra.shifted_integers)
    if split is None or any(slope.denominator > 1 for slope in split[0].values()):
        raise FactorError(NotDFiniteError, "needs a length that is integer-linear in the shifted variables")
    rest = split[1] - floor(constant_term(split[1]))
    if rest and (algebra.region.decides_signs or rest.variables() <= algebra.shifted):
        raise FactorError(UnsupportedError, "needs a length that is an integer; name its symbols in integers=")
    return rest


def q_pochhammer(algebra: Algebra, length: Rational, start: Rational, base: Rational) -> Terms:
    if (count := length.as_integer()) is not None:
        return _of_fixed_length(algebra, count, start, base)
    step, generic = base_exponent(algebra, base), _generic_part(algebra, length)
    if not start:
        return algebra.one
    if step < 0:
        return q_pochhammer(algebra, length, start * rational_power(algebra, (length - 1) * step), base.inverse())
    if (split := split_power(algebra, start)) is None:
        raise FactorError(NotDFiniteError, "needs a first factor that is a constant times a power of the base")
    # The power of a symbol that is no integer stays in the start, which is then no power of the base.
    first = Rational(split[1].numerator.subs(dict.fromkeys(algebra.shifted - algebra.shifted_integers, 0))) / step
    algebra.region.require_whole_steps(first)
    first += floor(constant_term(first)) - constant_term(first)
    if not first.denominator.is_one():  # with no residue classes at hand, the start keeps its variables
        whole = floor(constant_term(split[1] / step))
        origin = start / base**whole
        moved = _atom(algebra, length + whole, origin, base)[1]
        return scaled(moved, finite_product(origin, base, whole).inverse())
    origin = start / algebra.field.q_power(first * step)
    if generic:
        origin, first = (base, first - 1) if origin == 1 else (origin, first)
        rest = q_pochhammer(algebra, first + length - generic, origin * rational_power(algebra, generic * step), base)
        whole_symbol = algebra.multiply(_atom(algebra, generic, origin, base)[1], rest)
        return _quotient(algebra, whole_symbol, q_pochhammer(algebra, first, origin, base))
    if origin == 1:
        return _of_power(algebra, length, first, start, base)
    return _quotient(algebra, _regular(algebra, first + length, origin, base), _regular(algebra, first, origin, base))


def trivial_infinite_product(algebra: Algebra, start: Rational, base: Rational) -> Rational | None:
    """``(start; base)_oo`` if it is 0, or all factors after the first are 1."""
    start, base = (simplified(f, algebra.symbols) for f in (start, base))
    if not start or not base:
        return 1 - start
    if (value := base.as_fraction()) is not None and abs(value) >= 1:
        raise FactorError(UndefinedSumError, "diverges")
    # Each further factor of the base raises the degree or the height of its power.
    power, size = algebra.field.one, _height(start)
    while (own := _height(power)) <= size:
        checkpoint()
        if not simplified(start * power - 1, algebra.symbols):
            return algebra.field.zero
        power *= base
        if _height(power) <= own:
            break
    return None


def _height(f: Rational) -> int:
    parts = (f.numerator, f.denominator)
    return sum(int(p.total_degree()) + int(max(map(abs, p.coeffs())).bit_length()) for p in parts)


def _is_one(algebra: Algebra, base: Rational) -> bool:
    return not simplified(base - 1, algebra.symbols)


def power_of(algebra: Algebra, base: Rational, exponent: Rational) -> Rational:
    """The base of a q-function to a linear exponent."""
    if (whole := exponent.as_integer()) is not None:
        return base**whole
    algebra.region.require_whole_steps(exponent)
    if not exponent.variables() & algebra.shifted:
        return algebra.as_rational(any_power(algebra, base, exponent), "")
    step, split = base_exponent(algebra, base), linear_split(exponent, algebra.shifted_integers)
    if split is None or multiplies_exponents(algebra, step):
        return rational_power(algebra, exponent * step)
    if split[1].variables() & algebra.shifted:
        raise FactorError(UnsupportedError, "has a power as its base, so the shifted symbols in it must be integers")
    rest = algebra.as_rational(any_power(algebra, base, split[1]), "")
    return rest * rational_power(algebra, (exponent - split[1]) * step)


def q_int(algebra: Algebra, n: Rational, base: Rational) -> Terms:
    return scalar(n if _is_one(algebra, base) else (1 - power_of(algebra, base, n)) / (1 - base))


def q_factorial(algebra: Algebra, n: Rational, base: Rational) -> Terms:
    if (count := n.as_integer()) is not None and count < 0 and (not base or _is_one(algebra, base)):
        return algebra.single(pole(algebra, base))
    if count is not None and _is_one(algebra, base):
        return scalar(_product([algebra.field(j + 1) for j in range(len(_factors(base, base, count)))], base))
    return algebra.multiply(q_pochhammer(algebra, n, base, base), any_power(algebra, 1 - base, -n))


def _gaussian(algebra: Algebra, top: int, bottom: int, base: Rational) -> Rational:
    """For a natural ``bottom``. It is a Laurent polynomial, so it has a value at roots of unity too."""
    if top < 0:
        sign_and_power = base ** (top * bottom - bottom * (bottom - 1) // 2) * (-1) ** bottom
        return _gaussian(algebra, bottom - top - 1, bottom, base) * sign_and_power
    if (count := min(bottom, top - bottom)) < 0:
        return algebra.field.zero
    check_q_binomial(count * (top - count), base.as_fraction() is not None)
    check_product(count * (top - count), base.as_fraction() or 1, "a q-binomial")
    field = algebra.field
    t, value = field.context.gen(0), field.one.numerator
    for j in range(1, count + 1):
        checkpoint()
        value = value * (1 - t ** (top - count + j)) / (1 - t**j)
    return field.evaluate(value, [base, *[field.zero] * (field.context.nvars() - 1)])


def q_binomial(algebra: Algebra, top: Rational, bottom: Rational, base: Rational) -> Terms:
    region = algebra.region
    for argument in (top, bottom):
        region.require_whole_steps(argument)
    if region.is_integer(bottom) and not region.is_natural(bottom):
        if region.is_integer(top) and not region.is_natural(top):
            raise FactorError(UndefinedSumError, "has two negative arguments")
        return {}
    if (whole := top.as_integer()) is not None and (count := bottom.as_integer()) is not None:
        return scalar(_gaussian(algebra, whole, count, base))
    if not (factorial := q_pochhammer(algebra, bottom, base, base)):
        base_exponent(algebra, base)  # refuses a root of unity, where an integer top would have a value
    if bottom.as_integer() is None and _generic_part(algebra, bottom):
        below = algebra.multiply(factorial, q_pochhammer(algebra, top - bottom, base, base))
        return _quotient(algebra, q_pochhammer(algebra, top, base, base), below)
    return _quotient(algebra, q_pochhammer(algebra, bottom, power_of(algebra, base, top - bottom + 1), base), factorial)


Q_FAMILY: dict[tuple[str, int], Callable[..., Terms]] = {
    ("q_pochhammer", 3): q_pochhammer,
    ("q_binomial", 3): q_binomial,
    ("q_factorial", 2): q_factorial,
    ("q_int", 2): q_int,
}
