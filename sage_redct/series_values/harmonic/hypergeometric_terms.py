"""Series of a hypergeometric term times one harmonic number, from derivatives of the families in a parameter."""

from __future__ import annotations

from functools import partial

from ...arithmetic.rational import Rational
from ...formulas.formula import multiply, symbol
from ..exact.atoms import HALF, INDEX, Atoms, NoValueError
from ..exact.derivatives import derivative
from ..exact.reading import parsed, read
from ..hypergeometric.contiguity import Known, decomposed
from ..terms import Shape


def without_harmonic_number(atoms: Atoms, shape: Shape, f: Rational) -> tuple[Rational, Rational]:
    """A value, and the coefficient of a hypergeometric series, which together make up the series."""
    (factor, *others), z = shape.factors, shape.ratio(atoms)
    side, s, a = factor.args
    exponents = dict(shape.rising)
    if others or side != 1 or s != 1 or z == 1 or exponents.pop(atoms.one, 0) != -1:
        raise NoValueError
    if not exponents and a == 1:
        text = "exp(z)*_ein(z)"
    elif exponents == {a: 1}:
        text = "-_log(1 - z)*_power(1 - z, -a)"
    elif exponents == {atoms(HALF): 1} and a == 1:
        text = "_power(1 - z, -1/2)*(2*_log((1 + _power(1 - z, 1/2))/2) - _log(1 - z))"
    else:
        raise NoValueError
    values, formula = {"z": z, "a": a}, parsed(text)
    slope = multiply(symbol("z"), derivative(formula, "z"))
    known = [Known(c, partial(read, atoms, own, values)) for c, own in ((atoms.one, formula), (atoms.k, slope))]
    found = decomposed(atoms, shape, f, known)
    if found is None:
        raise NoValueError
    rest = -z * found.certificate.shifted(INDEX) / (atoms.k + a)  # by parts
    for parameter, e in shape.rising:
        rest *= (atoms.k + parameter) ** e
    return found.value, atoms.reduced(rest)
