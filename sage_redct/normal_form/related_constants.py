"""
The guard against constants that are related in a way that the normal form does not know, as ``log(6)`` and ``log(2)``.

Where a polynomial vanishes at integers is decided with its constants as variables. That is right if the rational
relations among its coefficients are all formal. Lattice reduction looks for another one, and a find only refuses.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import lru_cache
from operator import mul

from flint import acb, arb, fmpz_mat

from ..arithmetic.polynomials import Polynomial, factorisation
from ..arithmetic.rational import Rational
from ..errors import UnsupportedError
from ..formulas.formula import ADD, Formula, brief, free_symbols, is_reciprocal, subformulas
from ..numerics.balls import ball
from ..numerics.values import polynomial_value, working_precision
from ..numerics.zero_test import is_seen_nonzero
from .symbols import Symbol

_BITS_FOR_EACH, _SPARE_BITS, _MOST_COEFFICIENTS = 64, 256, 12


def refuse_related_constants(p: Polynomial, symbols: Sequence[Symbol]) -> None:
    """``p`` is reduced by the known relations of the symbols."""
    used = Rational(p).variables()
    constants = {own.variable: own.formula for own in symbols if own.variable in used and _is_number(own.formula)}
    if not constants:
        return
    for factor in [p] if used <= constants.keys() else [own for own, _ in factorisation(p)[1]]:
        own = {variable: constants[variable] for variable in sorted(Rational(factor).variables() & constants.keys())}
        if own and _seem_dependent(_coefficient_basis(factor, own), own):
            listed = ", ".join(map(brief, own.values()))
            raise UnsupportedError(f"a relation among the constants {listed} may hide a pole; simplify them first")


def refuse_vanishing_divisors(formula: Formula) -> None:
    """For a formula that was added up term by term, with no polynomial to ask."""
    for divisor in {node.args[0] for node in subformulas(formula) if is_reciprocal(node) and node.args[0].head == ADD}:
        if _is_number(divisor) and not is_seen_nonzero(divisor):
            raise UnsupportedError(f"the divisor {brief(divisor)} cannot be told from zero; simplify it first")


@lru_cache(256)
def _value(constant: Formula, precision: int) -> acb:
    return ball(constant, {}, precision)


def _is_number(formula: Formula) -> bool:
    return not free_symbols(formula) and bool(_value(formula, _SPARE_BITS).is_finite())


def _coefficient_basis(p: Polynomial, constants: Mapping[int, Formula]) -> list[Polynomial]:
    """A basis over the rationals of the coefficients of ``p``, which are polynomials in the constants."""
    rows: dict[tuple[int, ...], dict[tuple[int, ...], int]] = {}
    for exponents, c in p.terms():
        outer = tuple(e for i, e in enumerate(exponents) if i not in constants)
        rows.setdefault(outer, {})[tuple(e * (i in constants) for i, e in enumerate(exponents))] = c
    columns = sorted({key for row in rows.values() for key in row})
    echelon, _, rank = fmpz_mat([[row.get(key, 0) for key in columns] for row in rows.values()]).rref()
    return [p.context().from_dict(dict(zip(columns, row))).primitive()[1] for row in echelon.tolist()[:rank]]


def _seem_dependent(basis: Sequence[Polynomial], constants: Mapping[int, Formula]) -> bool:
    if len(basis) > _MOST_COEFFICIENTS:
        return False
    bits = _BITS_FOR_EACH * len(basis)
    precision = 2 * bits + _SPARE_BITS + max(int(c).bit_length() for p in basis for c in p.coeffs())
    precision += -precision % _SPARE_BITS
    with working_precision(precision):
        values = [acb(polynomial_value(p, lambda variable: _value(constants[variable], precision))) for p in basis]
        if not all(value.is_finite() for value in values):
            return False
        largest = max(value.abs_upper() for value in values) or arb(1)
        scaled = ([(part / largest * 2**bits).mid() for part in (value.real, value.imag)] for value in values)
        rows = [
            [*(int(i == j) for j in range(len(basis))), *(part.floor().unique_fmpz() or 0 for part in parts)]
            for i, parts in enumerate(scaled)
        ]
        combinations = (sum(map(mul, row, values), acb(0)) for row in fmpz_mat(rows).lll().tolist())
        return any(combination.contains(0) for combination in combinations)
