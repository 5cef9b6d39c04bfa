"""The finite sum of ``(k + a)^m``, by which harmonic numbers and Hurwitz's function are defined."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from ..arithmetic.rational import Rational
from ..formulas.claims import Claim
from ..formulas.formula import INFINITY, POWER, SUM, Formula, free_symbols, subformulas
from .by_definition import in_powers
from .exact.atoms import Atoms, NoValueError, with_atoms
from .exact.reading import added, evaluated, read
from .exact.writer import written
from .region import Region
from .term_reader import PeriodError, TermReader, TooEarlyError
from .terms import TermAlgebra


def power_sum(formula: Formula, integers: Sequence[str] = ()) -> Claim | None:
    """
    The value of a finite sum of polynomials times powers of ``k + a`` whose exponents are no integers, or ``None``.

    EXAMPLES::

        sage: from sage_redct.formulas.parser import parse
        sage: from sage_redct.series_values.power_sums import power_sum
        sage: claim = power_sum(parse('sum(k^m, k, 1, n)'))
        sage: print(claim.formula, claim.conditions)
        harmonic_number(n, -m) [n >= 0]
    """
    if formula.head != SUM or INFINITY in subformulas(formula):
        return None
    whole = tuple(
        sorted(free_symbols(formula.args[2]) | free_symbols(formula.args[3]) | set(integers) & free_symbols(formula))
    )
    try:
        return with_atoms(partial(_claim, formula, whole))
    except (NoValueError, ZeroDivisionError, PeriodError):
        return None


def _claim(formula: Formula, integers: tuple[str, ...], atoms: Atoms) -> Claim:
    summand, index, lower, upper = formula.args
    region, name, total = Region(atoms, integers), index.args[0], atoms.zero
    start, end = (atoms.reduced(read(atoms, bound, {})) for bound in (lower, upper))
    if not all(bound.denominator.is_one() and region.holds_only_integers(bound) for bound in (start, end)):
        raise NoValueError
    while True:
        reader = TermReader(TermAlgebra(atoms), name, start, region)
        try:
            terms = reader.terms(summand)
            break
        except TooEarlyError as early:
            total, start = total + added(atoms, summand, name, start, early.steps, {}), start + early.steps
    count = end - start + 1
    for shape, f in terms.items():
        if shape.ratio(atoms) != 1 or shape.rising or not shape.factors or any(g.head != POWER for g in shape.factors):
            raise NoValueError
        a, exponent, powers = in_powers(atoms, shape, f)
        total += sum((c * _between(atoms, region, -exponent - j, a, count) for j, c in powers.items()), atoms.zero)
    for form in (*reader.positive, count + 1):
        region.require_positive(form)
    return Claim(written(atoms, total), conditions=region.relations(), integers=integers)


def _between(atoms: Atoms, region: Region, s: Rational, a: Rational, count: Rational) -> Rational:
    """The sum of ``1/(k + a)^s`` over ``0 <= k < count``."""
    if not a.denominator.is_one() or not region.holds_only_integers(a):
        if any(name in region.integers for name in atoms.symbols_in(s)):
            region.exclude(s - 1)
        return evaluated(atoms, "hurwitz_zeta(s, a) - hurwitz_zeta(s, a + n)", s=s, a=a, n=count)
    before = atoms.zero if a == 1 else atoms.atom("harmonic_number", a - 1, s)
    return atoms.atom("harmonic_number", a - 1 + count, s) - before
