"""Which factors of a polynomial can vanish at integer points, when its other variables are generic."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product

from ...arithmetic.polynomials import Polynomial, coefficients, factorisation
from ...arithmetic.q_powers import q_powers_of
from ...arithmetic.rational import Rational
from .q_zeros import q_witnesses


def factors_with_integer_zeros(p: Polynomial, integers: frozenset[int]) -> Iterator[Polynomial]:
    """Irreducible polynomials in the integer variables, one of which vanishes wherever ``p`` does."""
    if not Rational(p).variables() & integers:
        return
    q = q_powers_of(p)
    for factor, _ in factorisation(p)[1]:
        used = Rational(factor).variables()
        if q and any(q.is_in(factor, variable) for variable in integers):
            for witness in q_witnesses(q, factor, integers):
                yield from factors_with_integer_zeros(witness, integers)
            continue
        if used <= integers:
            if _may_vanish(factor, sorted(used)):
                yield factor
            continue
        # It vanishes only where all its coefficients in the generic variables do, so one of them is enough.
        parts = [factor]
        for variable in used - integers:
            parts = [c for part in parts for c in coefficients(part, variable) if c]
        options = (list(factors_with_integer_zeros(part, integers)) for part in parts)
        yield from min(options, key=lambda factors: sum(f.total_degree() * len(f) for f in factors))


def _may_vanish(irreducible: Polynomial, used: list[int]) -> bool:
    slopes = [irreducible.derivative(variable) for variable in used]
    if irreducible.total_degree() == 1:
        return bool(sum((s * irreducible.context().gen(v) for s, v in zip(slopes, used)), slopes[0] * 0).content() == 1)
    if all(Rational.reduced(s, slopes[0]).as_fraction() is not None for s in slopes):
        return False  # an irreducible polynomial in one linear form has no rational root
    point = [0] * irreducible.context().nvars()

    def value(residues: tuple[int, ...]) -> int:
        for variable, residue in zip(used, residues):
            point[variable] = residue
        return int(irreducible(*point))

    return all(any(value(r) % modulus == 0 for r in product(range(modulus), repeat=len(used))) for modulus in (3, 4, 5))
