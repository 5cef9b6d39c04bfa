"""
The guard against constants that are related in a way that the normal form does not know, as ``log(6)`` and ``log(2)``.

Where a polynomial vanishes at integers is decided with its constants as variables. That is right if the rational
relations among its coefficients are all formal. Lattice reduction looks for another one, and a find only refuses.
Functions of generic symbols, as ``log(2*x)`` and ``log(x)``, are such constants at a few points.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence, Set
from contextlib import suppress
from functools import lru_cache
from operator import mul
from zlib import crc32

from flint import acb, arb, fmpz_mat

from ..arithmetic.polynomials import Polynomial, factorisation
from ..arithmetic.rational import Field, Rational
from ..errors import InputError, UnsupportedError
from ..formulas.formula import (
    ADD,
    BINDERS,
    MULTIPLY,
    NUMBER,
    POWER,
    SYMBOL,
    Formula,
    brief,
    free_symbols,
    is_reciprocal,
    subformulas,
    symbol,
)
from ..formulas.operator_reader import rational_function
from ..functions.singular_points import is_stepwise
from ..numerics.balls import ball
from ..numerics.values import polynomial_value, working_precision
from ..numerics.zero_test import is_seen_nonzero
from .symbols import Symbol

_BITS_FOR_EACH, _SPARE_BITS, _MOST_COEFFICIENTS = 64, 256, 12
# A relation such as log(x^2) = 2*log(x) holds in a part of the plane only.
_Place = tuple[int, ...]
_PLACES: list[_Place] = [(0, 0), (-1, -1), (2, -1), (-3, 0)]


def refuse_related_constants(
    p: Polynomial, names: Sequence[str], symbols: Sequence[Symbol], integers: Set[int]
) -> None:
    """``p`` is reduced by the known relations of the symbols, and ``names`` are the variables before them."""
    used, generic = Rational(p).variables(), {name: i for i, name in enumerate(names) if i not in integers}
    constants = {
        own.variable: own.formula
        for own in symbols
        if own.variable in used and free_symbols(own.formula) <= generic.keys() and _has_value(own.formula)
    }
    if not constants:
        return
    constants |= {generic[name]: symbol(name) for own in constants.values() for name in free_symbols(own)}
    for factor in [p] if used <= constants.keys() else [own for own, _ in factorisation(p)[1]]:
        own = {variable: constants[variable] for variable in sorted(Rational(factor).variables() & constants.keys())}
        if not (shown := [brief(formula) for formula in own.values() if formula.head != SYMBOL]):
            continue
        basis, moving = _coefficient_basis(factor, own), Rational(factor).variables() - own.keys()
        bases = set().union(*(free_symbols(other.formula) for other in symbols if other.variable in moving))
        # One coefficient that vanishes in a part of the plane shows in the answer as a division by zero.
        is_dependent = (all if len(basis) == 1 else any)(
            _seem_dependent(basis, own, place) for place in _places(*own.values())
        )
        if is_dependent or any(_may_be_a_power(formula, bases) for formula in own.values()):
            listed = ", ".join(shown)
            raise UnsupportedError(f"a relation among the constants {listed} may hide a pole; simplify them first")


def _may_be_a_power(constant: Formula, bases: Set[str]) -> bool:
    """Whether it may be a power of a base in disguise, which ``q^k`` would meet, as ``abs(q)^3`` is."""
    is_plain = constant.head == SYMBOL or (constant.head == POWER and constant.args[0].head == SYMBOL)
    return not is_plain and bool(free_symbols(constant) & bases)


def refuse_related_functions(formula: Formula, integers: Set[str]) -> None:
    """For a formula that is not read in normal form: each sum in it of integers and functions of other symbols."""
    indices = {node.args[1].args[0] for node in subformulas(formula) if node.head in BINDERS} | integers
    for node in set(_inner_sums(formula)):
        leaves: dict[Formula, str] = {}
        plain = _with_named_leaves(node, leaves)
        if free_symbols(node) & indices and any(set() < (own := free_symbols(f)) and not own & indices for f in leaves):
            names = sorted(free_symbols(node))
            with suppress(InputError):
                p = rational_function(Field([*names, *leaves.values()]), plain).numerator
                symbols = [Symbol(i, leaf) for i, leaf in enumerate(leaves, len(names))]
                refuse_related_constants(p, names, symbols, {i for i, name in enumerate(names) if name in indices})


def _inner_sums(formula: Formula) -> Iterator[Formula]:
    """Those under a function or a power that may have a pole."""
    for node in subformulas(formula):
        if node.head not in (NUMBER, SYMBOL, ADD, MULTIPLY, *BINDERS) and (
            is_reciprocal(node) or not _is_whole_power(node)
        ):
            yield from (own for arg in node.args for own in subformulas(arg) if own.head == ADD)


def _is_whole_power(node: Formula) -> bool:
    """Whether it is one that is small enough to multiply out."""
    return node.head == POWER and node.args[1].head == NUMBER and node.args[1].args[0] in range(-6, 7)


def _with_named_leaves(formula: Formula, leaves: dict[Formula, str]) -> Formula:
    """As a rational function, with a symbol for each part that is none."""
    if formula.head in (NUMBER, SYMBOL):
        return formula
    if formula.head in (ADD, MULTIPLY) or _is_whole_power(formula):
        return Formula(formula.head, tuple(_with_named_leaves(arg, leaves) for arg in formula.args))
    return symbol(leaves.setdefault(formula, f"leaf {len(leaves)}"))


def refuse_vanishing_divisors(formula: Formula) -> None:
    """For a formula that was added up term by term, with no polynomial to ask."""
    for divisor in {node.args[0] for node in subformulas(formula) if is_reciprocal(node) and node.args[0].head == ADD}:
        if _has_value(divisor) and not is_seen_nonzero(divisor):
            raise UnsupportedError(f"the divisor {brief(divisor)} cannot be told from zero; simplify it first")


def _places(*constants: Formula) -> list[_Place]:
    """The corners of unit squares, and of unit intervals if a function such as ``abs`` may have a relation there alone."""
    varying = [own for own in constants if free_symbols(own)]
    return _PLACES + [place[:1] for place in _PLACES if any(map(is_stepwise, varying))] if varying else _PLACES[:1]


def _coordinate(name: str, place: _Place) -> acb:
    """A number at a place. Its parts are transcendental, and unrelated to those of other names."""
    seed = 2 * crc32(name.encode())
    return acb(*(corner + arb(seed + i).sqrt().sin() ** 2 for i, corner in enumerate(place, 2)))


@lru_cache(1024)
def _value(constant: Formula, place: _Place, precision: int) -> acb:
    with working_precision(precision):
        return ball(constant, {name: _coordinate(name, place) for name in free_symbols(constant)}, precision)


def _has_value(formula: Formula) -> bool:
    return any(_value(formula, place, _SPARE_BITS).is_finite() for place in _places(formula))


def _coefficient_basis(p: Polynomial, constants: Mapping[int, Formula]) -> list[Polynomial]:
    """A basis over the rationals of the coefficients of ``p``, which are polynomials in the constants."""
    rows: dict[tuple[int, ...], dict[tuple[int, ...], int]] = {}
    for exponents, c in p.terms():
        outer = tuple(e for i, e in enumerate(exponents) if i not in constants)
        rows.setdefault(outer, {})[tuple(e * (i in constants) for i, e in enumerate(exponents))] = c
    columns = sorted({key for row in rows.values() for key in row})
    echelon, _, rank = fmpz_mat([[row.get(key, 0) for key in columns] for row in rows.values()]).rref()
    return [p.context().from_dict(dict(zip(columns, row))).primitive()[1] for row in echelon.tolist()[:rank]]


def _seem_dependent(basis: Sequence[Polynomial], constants: Mapping[int, Formula], place: _Place) -> bool:
    if len(basis) > _MOST_COEFFICIENTS:
        return False
    bits = _BITS_FOR_EACH * len(basis)
    precision = 2 * bits + _SPARE_BITS + max(int(c).bit_length() for p in basis for c in p.coeffs())
    precision += -precision % _SPARE_BITS
    with working_precision(precision):
        values = [
            acb(polynomial_value(p, lambda variable: _value(constants[variable], place, precision))) for p in basis
        ]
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
