"""
Between the two ways to write a q-recurrence: ``Sn`` with coefficients in ``q^n``, and ``Qy`` with coefficients in ``y``.

The ``y`` for ``q^n`` is named ``qn``, and the ``n`` for a given ``y`` is named ``log_y``.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import permutations

from ..arithmetic.q_powers import MixedIndexError, power_name
from ..arithmetic.rational import Field
from ..errors import InputError, UnsupportedError
from ..formulas.formula import power, symbol
from ..modules.kinds import DILATION_BASE
from ..modules.ore_polynomials import OrePolynomial, OreRing
from ..normal_form.symbols import Symbol
from .operator_terms import OperatorTerms

_LOGARITHM = "log_"


def _moved(operator: OrePolynomial, source: Field, target: Field, names: Mapping[str, str]) -> OrePolynomial:
    own = (names.get(name, name) for name in source.names)
    images = [target.generator(name) if name in target.names else target.zero for name in own]
    return {monomial: target.compose(c, images) for monomial, c in operator.items()}


def require_commuting(names: Sequence[str]) -> None:
    """A Gröbner basis takes the generators to commute. Where they do not, a true ideal may collapse to the unit ideal."""
    for dilation, other in permutations(names, 2):
        if dilation[0] == "Q" and other[1:] in (dilation[1:], DILATION_BASE):
            raise UnsupportedError(f"{dilation} and {other} do not commute; use an algebra with only one of them")


def with_shift(
    ring: OreRing, operators: list[OrePolynomial], dilation: str
) -> tuple[OreRing, list[OrePolynomial], Symbol]:
    """An ideal over a field with no symbols, with one ``Qy`` as a shift whose variable comes first."""
    y, k = dilation[1:], _LOGARITHM + dilation[1:]
    if k in ring.field.names:
        raise InputError(f"the name {k} is needed for the exponent in {y} = q^{k}; rename that variable")
    field = Field([k, *(name for name in ring.field.names if name != y), power_name(DILATION_BASE, k)])
    own = Symbol(
        len(field.names) - 1,
        power(symbol(DILATION_BASE), symbol(k)),
        field.generator(DILATION_BASE),
        field.generator(k),
    )
    moved = [_moved(operator, ring.field, field, {y: field.names[-1]}) for operator in operators]
    return OreRing(field, ["S" + k if name == dilation else name for name in ring.names]), moved, own


def with_dilations(operator: OperatorTerms) -> OperatorTerms:
    """With a variable for each power of the base that occurs, and its shift as a dilation."""
    field, q = operator.ring.field, operator.ring.field.q
    if q is None:
        return operator
    polynomials = [p for c in operator.terms.values() for p in (c.numerator, c.denominator)]
    variables, generators = {}, {}
    for k, y in q.powers.items():
        name = field.names[k]
        if any(q.is_in(p, k) for p in polynomials) or name.startswith(_LOGARITHM):
            if any(p.degrees()[k] > 0 for p in polynomials):
                raise MixedIndexError(f"ore_algebra has no operator whose {name} is both in and outside an exponent")
            own = name.removeprefix(_LOGARITHM) if name.startswith(_LOGARITHM) else DILATION_BASE + name
            variables[field.names[y]], generators["S" + name] = own, "Q" + own
    if variables and (q.variable is None or field.names[q.variable] != DILATION_BASE):
        raise UnsupportedError("only a q-recurrence in the symbol q can be handed to ore_algebra")
    if clash := set(variables.values()) & set(field.names):
        raise InputError(f"the name {min(clash)} is needed for a power of q; rename that variable")
    kept = [own for own in operator.symbols if own.variable not in q.exponents]
    if any(own.variable in c.variables() for own in kept for c in operator.terms.values()):
        return operator  # which cannot be handed over either way
    target = Field([*field.names[: len(field.names) - len(operator.symbols)], *variables.values()])
    ring = OreRing(target, [generators.get(name, name) for name in operator.ring.names])
    return OperatorTerms(ring, _moved(operator.terms, field, target, variables))
