"""
The algebraic equation of a power series with rational coefficients: guessed from them, and then proved.

A root of the guess that agrees with the series far enough satisfies its differential equation, if the generic root does.
It then has the coefficients that this equation leaves free, so it is the series.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from flint import fmpq, fmpq_poly, fmpz_mat, nmod_mat
from sage.rings.rational_field import QQ

from ..arithmetic.modular import PRIME
from ..numerics.threads import require_main_thread
from ..runtime.budget import checkpoint

_HIGHEST_DEGREE, _MOST_UNKNOWNS, _SPARE_EQUATIONS = 6, 240, 20


def algebraic_equation(
    coefficient: Callable[[int], fmpq], operator: Sequence[fmpq_poly], rhs: fmpq_poly, last_free: int
) -> list[fmpq_poly] | None:
    """
    The coefficients of the powers of the series in its minimal polynomial, if that is found.

    ``sum(operator[j]*D^j) = rhs`` fixes a power series with its coefficients up to ``last_free``.
    """
    length = max(_MOST_UNKNOWNS + _SPARE_EQUATIONS, 2 * last_free)
    series, powers = fmpq_poly([coefficient(n) for n in range(length)]), [fmpq_poly([1])]
    for degree in range(1, _HIGHEST_DEGREE + 1):
        checkpoint(f"looking for an algebraic equation of degree {degree}")
        powers.append((powers[-1] * series).truncate(length))
        found = _guess(powers, _MOST_UNKNOWNS // (degree + 1), length)
        if found is not None:
            return found if _is_near_root(found, powers, length, last_free) and _solves(found, operator, rhs) else None
    return None


def _guess(powers: Sequence[fmpq_poly], width: int, length: int) -> list[fmpq_poly] | None:
    listed = [[int(c) for c in p.numer().coeffs()] + [0] * length for p in powers]
    residues = [[c % PRIME for c in own] for own in listed]
    columns = [(i, j) for i in range(width) for j in range(len(powers))]
    rows = [[residues[j][n - i] if n >= i else 0 for i, j in columns] for n in range(length)]
    echelon, rank = nmod_mat(rows, PRIME).rref()
    dependent = next((j for j in range(rank) if not echelon[j, j]), rank)
    if dependent == len(columns):
        return None
    del columns[dependent + 1 :]
    # The rows before the series starts say little, so all are taken.
    kernel, nullity = fmpz_mat(
        [[listed[j][n - i] if n >= i else 0 for i, j in columns] for n in range(length)]
    ).nullspace()
    if not nullity:
        return None
    found = [fmpq_poly([0])] * len(powers)
    for position, (i, j) in enumerate(columns):
        found[j] = found[j] + fmpq_poly([0] * i + [kernel[position, 0] * powers[j].denom()])
    return found if found[-1] != 0 else None


def _is_near_root(equation: Sequence[fmpq_poly], powers: Sequence[fmpq_poly], length: int, last_free: int) -> bool:
    """By Hensel's lemma, from a value of the order ``length`` and the order of the derivative."""
    slope = sum((equation[j] * powers[j - 1] * j for j in range(1, len(equation))), fmpq_poly([0]))
    order = next((n for n, c in enumerate(slope.coeffs()) if c), length)
    return 2 * order < length and length - order > last_free


def _solves(equation: Sequence[fmpq_poly], operator: Sequence[fmpq_poly], rhs: fmpq_poly) -> bool:
    """Whether every root of the polynomial satisfies the differential equation."""
    require_main_thread("an algebraic generating function")
    polynomials = QQ["x"]
    ring = polynomials.fraction_field()["y"]

    def converted(p: fmpq_poly) -> Any:
        return polynomials([QQ((int(c.p), int(c.q))) for c in p.coeffs()])

    def in_x(f: Any) -> Any:
        return ring([c.derivative() for c in f.list()])

    modulus = ring(list(map(converted, equation)))
    common, inverse, _ = modulus.derivative().xgcd(modulus)
    if common.degree():
        return False
    rate, image, total = -in_x(modulus) * inverse / common[0] % modulus, ring.gen() % modulus, ring(-converted(rhs))
    for c in operator:
        checkpoint("proving the algebraic equation")
        total += image * converted(c)
        image = (in_x(image) + image.derivative() * rate) % modulus
    return not total
