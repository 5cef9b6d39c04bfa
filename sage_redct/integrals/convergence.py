"""Whether an expansion at an end is integrable; and if it is not, for which parameters that is proved."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from ..arithmetic.rational import Rational
from ..errors import UnsupportedError
from ..formulas.formula import NUMBER, POWER, Formula, brief, free_symbols, power
from ..numerics.zero_test import is_seen_nonzero
from .local.expander import Expander
from .local.expansion import Block, Expansion, Scale
from .parameters import Parameters
from .variables import factors


class Divergence(NamedTuple):
    """It is proved where some values are ``nonzero``, but perhaps not at special values of the symbols in ``generic``."""

    nonzero: list[Rational]
    generic: set[str]

    def conditions(self, parameters: Parameters) -> list[str]:
        doubtful = dict.fromkeys(own for value in self.nonzero for own in _doubtful_factors(parameters, value))
        kinds = (("integer", parameters.made_integers()), ("generic", sorted(self.generic)))
        words = [f"{kind} {name}" for kind, names in kinds for name in names]
        return [*map(str, parameters.relations()), *(f"{brief(own)} != 0" for own in doubtful), *words]


def _doubtful_factors(parameters: Parameters, value: Rational) -> Iterator[Formula]:
    """What must not vanish, so that a value is defined and not 0."""
    for p, _ in factors(value)[1]:
        own = parameters.variables.expanded(Rational(p))
        is_exponential = own.head == "exp" or (own.head == POWER and own.args[0].head == NUMBER)
        if free_symbols(own) and not is_exponential and not parameters.plain_sign(Rational(p)):
            yield power(own, -1) if (own.head, len(own.args)) in (("gamma", 1), ("factorial", 1)) else own


def rates(expander: Expander, scale: Scale) -> tuple[Rational | None, tuple[Fraction, Rational] | None]:
    """The leading real coefficient of an exponential, and the order and the coefficient of a frequency above that."""
    wave = None
    for k, c in scale.growth:
        real, imaginary = expander.real_and_imaginary(c)
        if real:
            return real, wave
        wave = wave or ((k, imaginary) if imaginary else None)
    return None, wave


def lowest_exponent(expander: Expander, scale: Scale, block: Block) -> Rational:
    return expander.real_and_imaginary(scale.exponent)[0] + Fraction(block.valuation)


def divergence(expander: Expander, expansion: Expansion) -> Divergence | None:
    """``None`` says that the expansion is integrable at 0, under what this has asked of the parameters."""
    parameters = expander.parameters
    for scale, block in expansion.items():
        rate, wave = rates(expander, scale)
        margin = lowest_exponent(expander, scale, block) + 1 if rate is None else -rate
        if wave is not None:
            parameters.sign(wave[1])  # where a frequency vanishes, the integral is not analytic
            margin += wave[0] if rate is None else 0
        if parameters.known_sign(margin) == 1:
            continue
        offset, _, coefficient = block.lead()
        if not parameters.require(margin):
            _require_nonzero(parameters, lead := expander.formula(coefficient))
            gaps, generic = _apart(expander, expansion, scale, offset)
            return Divergence([parameters.variables.rational(lead), *filter(None, [rate]), *gaps], generic)
    return None


def _require_nonzero(parameters: Parameters, coefficient: Formula) -> None:
    """For generic parameters, and for both parities of each integer."""
    witness = parameters.witness
    near = (witness | {name: witness[name] + 1} for name in sorted(parameters.integers & free_symbols(coefficient)))
    if not all(is_seen_nonzero(coefficient, point) for point in (witness, *filter(parameters.contains, near))):
        raise UnsupportedError(f"cannot tell whether {brief(coefficient)} vanishes at an end")


def _apart(expander: Expander, expansion: Expansion, scale: Scale, offset: Fraction) -> Divergence:
    """
    Where no other scale cancels a term.

    Scales that are written differently may be the same, as those of ``4^x`` and ``2^(2*x)`` are.
    """
    parameters, zero, ours = expander.parameters, expander.field.zero, dict(scale.growth)
    found = Divergence([], set())

    def is_nonzero(gap: Rational) -> bool:
        return is_seen_nonzero(parameters.variables.expanded(expander.value(gap)), parameters.witness)

    for other, block in expansion.items():
        if other == scale:
            continue
        theirs = dict(other.growth)
        gaps = (ours.get(k, zero) - theirs.get(k, zero) for k in sorted(ours.keys() | theirs.keys()))
        if (gap := next(filter(is_nonzero, gaps), None)) is not None:
            found.nonzero.append(expander.value(gap))
            continue
        if not all(is_nonzero(scale.exponent + offset - other.exponent - own) for own, _ in block.terms):
            raise UnsupportedError("cannot tell whether two terms of the integrand that diverge at an end cancel")
        lead = expander.value(other.exponent + Fraction(block.valuation) - scale.exponent - offset)
        if parameters.plain_sign(lead) != 1:
            found.generic.update(parameters.variables.symbols(lead))
    return found
