"""Sage's rings of polynomials and fractions, and the algebras of ore_algebra over them, as plain data and back."""

from __future__ import annotations

from typing import Any

from sage.rings.fraction_field import FractionField_generic
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring import PolynomialRing_commutative
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ..api.operators.ore_support import ore_classes
from ..formulas.sage_rings import ring_variables
from .mathematics import Record

_TERM_ORDERS = ("degrevlex", "deglex", "lex", "invlex")


def write_ring(ring: Any) -> Any:
    ring_variables(ring)  # refuses any other ring
    if ring is ZZ or ring is QQ:
        return "ZZ" if ring is ZZ else "QQ"
    if isinstance(ring, FractionField_generic):
        return ["fractions", write_ring(ring.ring())]
    if isinstance(ring, PolynomialRing_commutative):
        return ["univariate", write_ring(ring.base_ring()), ring.variable_name()]
    order = ring.term_order().name()
    return [
        "multivariate",
        write_ring(ring.base_ring()),
        list(ring.variable_names()),
        order if order in _TERM_ORDERS else "degrevlex",
    ]


def read_ring(data: Any) -> Any:
    if isinstance(data, str):
        return {"ZZ": ZZ, "QQ": QQ}[data]
    kind, base = data[0], read_ring(data[1])
    if kind == "fractions":
        return base.fraction_field()
    if kind == "univariate":
        return PolynomialRing(base, data[2])
    return PolynomialRing(base, len(data[2]), data[2], order=data[3])


def write_algebra(algebra: Any) -> Record:
    names = zip(ore_classes().standard_names(algebra), algebra.variable_names())
    return {"ring": write_ring(algebra.base_ring().fraction_field()), "generators": [list(pair) for pair in names]}


def read_algebra(data: Record) -> Any:
    return ore_classes().algebra_over(read_ring(data["ring"]), dict(data["generators"]))
