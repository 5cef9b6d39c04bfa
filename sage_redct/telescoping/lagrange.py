"""
Lagrange's identity ``u*L - L*(u) = (S - 1)*P_L(u)`` for an operator ``L = sum(a[i]*S^i)`` in the shift of the index.

An operator is the list ``a`` of its coefficients. This is Proposition 2 of the paper.
"""

from __future__ import annotations

from ..arithmetic.linear.matrices import Vector
from ..arithmetic.rational import Field, Rational
from ..reduction.difference_operator import DifferenceOperator


def adjoint_coefficients(operator: Vector, index: int) -> Vector:
    """The ``p`` with ``L* = sum(p[i]*S^-i)``."""
    return [a.shifted(index, -i) for i, a in enumerate(operator)]


def divided_by_difference(operator: Vector, u: Rational, index: int) -> tuple[Rational, Vector]:
    """``(L*(u), P_L(u))``: the remainder and the quotient of ``u*L`` by ``S - 1`` on the left, by Horner's rule."""
    carry, quotient = u * 0, []
    for a in reversed(operator):
        quotient.append(carry.shifted(index, -1))
        carry = quotient[-1] + u * a
    return carry, quotient[:0:-1]


def adjoint_as_difference_operator(field: Field, index: int, operator: Vector) -> DifferenceOperator:
    """
    The map ``v -> L*(v(k + r))``, which has no negative shifts, for ``L`` of order ``r``.

    The coefficients must be polynomials, and the last one nonzero.
    """
    lowest = next(i for i, a in enumerate(operator) if a)
    backwards = adjoint_coefficients(operator, index)[lowest:]
    return DifferenceOperator(field, index, [[[p.numerator]] for p in reversed(backwards)])


def divided_by_derivation(operator: Vector, u: Rational, index: int) -> tuple[Rational, Vector]:
    """``(L*(u), P_L(u))`` with ``u*L - L*(u) = D*P_L(u)``, for ``L = sum(a[i]*D^i)``."""
    carry, quotient = u * 0, []
    for a in reversed(operator):
        quotient.append(carry)
        carry = u * a - carry.partial(index)
    return carry, quotient[:0:-1]


def differential_adjoint(operator: Vector, index: int) -> Vector:
    """The ``p`` with ``L* = sum((-D)^i*a[i]) = sum(p[i]*D^i)``."""
    adjoint: Vector = []
    for a in reversed(operator):
        zero = a * 0
        adjoint = [-(own.partial(index) + lower) for own, lower in zip([*adjoint, zero], [zero, *adjoint])]
        adjoint[0] += a
    return adjoint
