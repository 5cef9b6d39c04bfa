"""
The base of a q-sum, and its powers.

An algebra has at most one base ``q``: a symbol, or a rational number above 1 that is no perfect power. Once a formula
needs it, the field is built anew with ``q^k`` as a variable for each shifted ``k``.
"""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from math import floor, gcd
from typing import NoReturn

from flint import fmpz

from ...arithmetic.rational import Rational
from ...errors import NotDFiniteError, UnsupportedError
from ...formulas.formula import Formula, brief, number, power, symbol
from ..algebra import Algebra
from ..powers import Power, checked_power, raised
from ..rational_writer import RationalWriter
from ..regions import Region, constant_term, linear_split
from ..symbols import MissingSymbolsError, simplified
from ..terms import FactorError, Terms, scalar

# A base must be factored.
_MOST_BITS = 100


def _root(algebra: Algebra, base: Rational) -> Formula | None:
    """The symbol or number of which a base is an integer power, up to its sign."""
    if (value := base.as_fraction()) is not None:
        value = abs(value)
        if value in (0, 1) or max(value.numerator, value.denominator).bit_length() > _MOST_BITS:
            return None
        value = max(value, 1 / value)
        order = gcd(*(int(e) for part in (value.numerator, value.denominator) for _, e in fmpz(part).factor()))
        return number(Fraction(*(int(fmpz(part).root(order)) for part in (value.numerator, value.denominator))))
    variable, *others = base.variables()
    is_power = not others and base.size() == 2 and abs(base.numerator.coeffs()[0] * base.denominator.coeffs()[0]) == 1
    is_free = variable < len(algebra.names) and algebra.is_inert(frozenset([variable]))
    return symbol(algebra.names[variable]) if is_power and is_free else None


def adopt(algebra: Algebra, base: Rational) -> None:
    """Ask for a field with the powers of a base, if the algebra may have one, has none yet, and the base will do."""
    if algebra.takes_q and algebra.shifted and not algebra.field.q and (root := _root(algebra, base)) is not None:
        powers = [power(root, symbol(algebra.names[variable])) for variable in sorted(algebra.shifted)]
        raise MissingSymbolsError([*powers, *algebra.symbol_formulas])


def adopt_ratio(algebra: Algebra, terms: Terms) -> None:
    """Adopt the base in whose powers a sum of powers would be a single term."""
    for variable in sorted(algebra.shifted) if algebra.takes_q and not algebra.field.q else ():
        ratios = []
        for monomial in terms:
            ratios.append(algebra.field.one)
            for atom, _ in monomial:
                if isinstance(atom, Power) and atom.base is not None:
                    ratios[-1] *= atom.base ** (atom.exponent.partial(variable).as_integer() or 0)
        for ratio in ratios[1:]:
            adopt(algebra, ratio / ratios[0])


def base_exponent(algebra: Algebra, base: Rational) -> int:
    """The nonzero ``d`` with ``base = q^d``."""
    adopt(algebra, base)
    if (q := algebra.field.q) and (exponent := q.logarithm(base.numerator, base.denominator)):
        return exponent
    _refuse(algebra, base)


def _refuse(algebra: Algebra, base: Rational) -> NoReturn:
    write = RationalWriter(algebra.field, algebra.symbols).expanded
    if not algebra.takes_q:
        raise FactorError(UnsupportedError, "is a q-function, which this call does not take")
    if any(simplified(base**order - 1, algebra.symbols) == 0 for order in range(1, 25)) if base.size() < 9 else False:
        raise FactorError(UnsupportedError, f"has the base {brief(write(base))}, a root of unity; use a symbol for it")
    if algebra.field.q and _root(algebra, base) not in (None, own := write(algebra.field.q_power(algebra.field.one))):
        raise FactorError(UnsupportedError, f"has a base that is no power of {own}; a sum can have only one base")
    raise FactorError(
        UnsupportedError,
        f"has the base {brief(write(base))}; it must be a positive rational number, or an integer power of a "
        f"symbol on which no operator acts",
    )


def split_power(algebra: Algebra, f: Rational) -> tuple[Rational, Rational] | None:
    """``(c, e)`` with the nonzero ``f = c*q^e``, where ``e`` is integer-linear and ``c`` has a valuation in [0, 1)."""
    field, q = algebra.field, algebra.field.q
    assert q is not None
    exponent = field(floor(q.valuation(f.numerator) - q.valuation(f.denominator)))
    for variable, y in q.powers.items():
        exponent += field.generator(variable) * int(max(f.numerator.degrees()[y], 0) - f.denominator.degrees()[y])
    c = f / field.q_power(exponent)
    return None if c.variables() & algebra.shifted else (c, exponent)


def _is_integer_linear(algebra: Algebra, f: Rational) -> bool:
    return f.denominator.is_one() and f.numerator.total_degree() <= 1 and f.variables() <= algebra.shifted


def _is_integer_valued(algebra: Algebra, f: Rational) -> bool:
    if not (f.denominator.is_constant() and f.variables() <= algebra.shifted_integers):
        return False
    differences = (f.shifted(variable) - f for variable in f.variables())
    return constant_term(f).denominator == 1 and all(_is_integer_valued(algebra, step) for step in differences)


def multiplies_exponents(algebra: Algebra, step: int) -> bool:
    """Whether ``(q^step)^e`` is ``q^(step*e)`` also where ``e`` is no integer."""
    return step == 1 or (algebra.field.q is not None and algebra.field.q.variable is None)


def any_power(algebra: Algebra, base: Rational | None, exponent: Rational) -> Terms:
    """A power in the input, as ``checked_power``. Under the base of the algebra an exponent may be quadratic."""
    if base is None:
        return checked_power(algebra, base, exponent)
    q = algebra.field.q
    step = q.logarithm(base.numerator, base.denominator) if q and _is_integer_linear(algebra, exponent) else None
    if step and (exponent.variables() <= algebra.shifted_integers or multiplies_exponents(algebra, step)):
        return base_power(algebra, exponent * step)
    is_linear = all(
        not exponent.partial(v).variables() & algebra.shifted for v in exponent.variables() & algebra.shifted
    )
    if not is_linear:
        adopt(algebra, base)
    if not (algebra.field.q and base and (split := split_power(algebra, base))):
        return checked_power(algebra, base, exponent)
    c, own = split
    if is_linear and not own.variables():
        with algebra.within(Region(algebra.shifted_integers)):
            return checked_power(algebra, base, exponent)
    algebra.region.require_whole_steps(exponent if own.variables() else own)
    is_positive = (c.as_fraction() or 0) > 0 and algebra.field.q.variable is None and own.variables() == frozenset()
    if not ((c == 1 and own == 1) or is_positive or _is_integer_valued(algebra, exponent)):
        raise FactorError(UnsupportedError, "is a root of a power; write it as one power, on the branch that is meant")
    if c != 1 and not is_linear and _root(algebra, c) is not None:
        _refuse(algebra, base)
    rest = (
        algebra.one if c == 1 else any_power(algebra, c, exponent) if is_linear else checked_power(algebra, c, exponent)
    )
    return algebra.multiply(rest, base_power(algebra, own * exponent))


def base_power(algebra: Algebra, exponent: Rational) -> Terms:
    """``q^exponent``. Each shift must multiply it by an element of the field."""
    field = algebra.field
    if _is_integer_linear(algebra, exponent):
        return scalar(field.q_power(exponent))
    base = field.q_power(field.one)
    for variable in exponent.variables() & algebra.shifted:
        step = exponent.shifted(variable) - exponent
        complaint = "has an exponent that is not quadratic in the shifted variables, with whole second differences"
        if (split := linear_split(step, algebra.shifted)) is None:
            raise FactorError(NotDFiniteError, complaint)
        algebra.region.require_whole_steps(step - split[1])
        algebra.as_rational(raised(algebra, base, step), complaint)
    return raised(algebra, base, exponent)


def rational_power(algebra: Algebra, exponent: Rational) -> Rational:
    """``q^exponent`` for a linear exponent, which may hold generic symbols."""
    with suppress(FactorError):
        return algebra.as_rational(base_power(algebra, exponent), "")
    raise FactorError(NotDFiniteError, "needs arguments that are integer-linear in the shifted variables")
