"""
From a residue class back to the user's variable, for a function of ``q^m`` where ``n = modulus*m + residue``.

``q^m`` is a root of ``q^n``. So the function is split over the powers of that root, and each part is one of ``q^n``.
"""

from __future__ import annotations

from collections.abc import Iterable

from ...arithmetic.polynomials import Polynomial, coefficients, factorisation, lcm
from ...arithmetic.rational import Field, Rational

Parts = dict[tuple[int, ...], Rational]


def parts_over_powers(field: Field, f: Rational, classes: Iterable[tuple[int, int, int]]) -> Parts:
    """By the exponents of the roots. Each class is a variable, its modulus and its residue."""
    assert field.q is not None
    parts: Parts = {(): f}
    for variable, modulus, residue in classes:
        if modulus > 1:
            y = field.q.powers[variable]
            back = {variable: (field.generator(variable) - residue) / modulus}
            back[y] = field.generator(y) / field.q_power(field(residue))
            parts = {
                (*key, j): field.substitute(part, back)
                for key, whole in parts.items()
                for j, part in enumerate(_split(whole, y, modulus))
                if part
            }
    return parts


def _split(f: Rational, y: int, modulus: int) -> list[Rational]:
    """The ``parts`` with ``f = sum(y^j*parts[j](y^modulus))``."""
    context, denominator = f.numerator.context(), f.denominator
    if any(monomial[y] % modulus for monomial in denominator.monoms()):
        norms = (_least_multiple(p, y, modulus) ** e for p, e in factorisation(denominator)[1])
        denominator = lcm([denominator, *norms])
    listed = coefficients(f.numerator * (denominator / f.denominator), y)
    below = denominator.deflate([modulus if i == y else 1 for i in range(context.nvars())])
    above = (
        sum((c * context.gen(y) ** i for i, c in enumerate(listed[j::modulus])), below * 0) for j in range(modulus)
    )
    return [Rational.reduced(p, below) for p in above]


def _least_multiple(irreducible: Polynomial, y: int, modulus: int) -> Polynomial:
    """The least multiple that is a polynomial in ``y^modulus``."""
    if not any(monomial[y] % modulus for monomial in irreducible.monoms()):
        return irreducible
    images = list(irreducible.context().gens())
    spare = next(i for i, degree in enumerate(irreducible.degrees()) if not degree)
    ((norm, _),) = (
        pair
        for pair in factorisation(irreducible.resultant(images[y] ** modulus - images[spare], y))[1]
        if pair[0].degrees()[spare]
    )
    images[spare] = images[y] ** modulus
    multiple = norm.compose(*images)
    return multiple if multiple.leading_coefficient() > 0 else -multiple
