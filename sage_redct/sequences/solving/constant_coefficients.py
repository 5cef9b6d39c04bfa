"""
Solutions of recurrences with constant coefficients whose characteristic roots have no short radicals.

Every solution with rational values is a combination of shifts of the sum of the powers of those roots.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import lcm

from flint import fmpq, fmpq_poly

from ...arithmetic.rational import Rational
from ...functions.root_sums import root_power_sum
from ...normal_form.terms import Terms
from ...ranges.sum_reader import SumReader

_LONGEST_PERIOD = 12


def sum_over_roots(reader: SumReader, n: Rational, polynomial: Sequence[Rational]) -> Terms | None:
    """
    The sum of ``r^n`` over the roots of a monic irreducible polynomial, given from its constant coefficient up.

    There is none with parameters, nor if a power with a small exponent is rational: cases by residue read better.
    """
    numbers = [fraction for c in polynomial if (fraction := c.as_fraction()) is not None]
    if len(numbers) < len(polynomial):
        return None
    modulus, root = fmpq_poly([fmpq(c.numerator, c.denominator) for c in numbers]), fmpq_poly([0, 1])
    if any((root**period % modulus).degree() < 1 for period in range(1, _LONGEST_PERIOD + 1)):
        return None
    scale, field = lcm(*(c.denominator for c in numbers)), reader.algebra.field
    arguments = (n, *(field(c * scale) for c in reversed(numbers)))
    return reader.family(root_power_sum(len(numbers) - 1)).basis(arguments)[0]
