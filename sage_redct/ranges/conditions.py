"""The conditions of a derivation, in the user's terms."""

from __future__ import annotations

from operator import ge, ne
from typing import Any

from ..arithmetic.polynomials import polynomial_key
from ..arithmetic.rational import Rational
from ..formulas.sage_bridge import to_sage
from .residue_classes import Conditions
from .signs.cells import constant
from .sum_reader import SumReader


def relations(reader: SumReader, conditions: Conditions) -> list[Any]:
    """Conditions on integers as Sage relations."""
    inequalities, exceptions = conditions
    # An inequality often excludes an exception already.
    bounds = {polynomial_key(p - constant(p)): constant(p) for p in inequalities}
    exceptions = [p for p in exceptions if bounds.get(polynomial_key(p - constant(p)), constant(p)) >= constant(p)]
    return [
        relation(to_sage(reader.writer.expanded(Rational(p - constant(p)))), -constant(p))
        for polynomials, relation in ((inequalities, ge), (exceptions, ne))
        for p in polynomials
    ]
