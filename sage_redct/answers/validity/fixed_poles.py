"""The poles of single terms that the value of their sum no longer shows, as they have cancelled or met a factor 0."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any

from flint import acb

from ...arithmetic.polynomials import integer_roots
from ...arithmetic.rational import Field
from ...errors import InputError
from ...formulas.claims import Claim, distinct
from ...formulas.formula import LIST, NUMBER, POWER, Formula, call, free_symbols, number, replaced, subformulas
from ...formulas.operator_reader import rational_function
from ...formulas.result_formulas import formula_of
from ...formulas.sage_bridge import to_sage
from ...numerics.balls import value
from ...proofs.lattice.term_poles import TermPoles
from ...ranges.signs.atoms import Atoms
from ...ranges.signs.linear_forms import linear_form
from ...ranges.sum_reader import sums_in
from ...runtime.budget import limits
from ...sequences.fixed_ranges import fixed_range
from .combinations import off_cancelled_poles

_PRODUCTS = ("rising_factorial", "falling_factorial")


def off_lost_poles(claim: Claim, total: Formula, terms: Iterable[Formula] | None, declared: Sequence[str]) -> Claim:
    """The ``terms`` are ``None`` if they are too many. Single poles in generic symbols are special values, and stay."""
    poles, symbols = TermPoles(total, declared), free_symbols(total)
    may_vanish = any(free_symbols(base) - symbols or _is_zero(base) for base, _ in _open_powers(total, symbols))
    if not (poles or may_vanish):
        return claim
    chosen = _terms_at_roots(total) if terms is None else terms
    listed = call(LIST, *(term for term in chosen if free_symbols(term) <= symbols))
    conditions = _off_powers_of_zero(listed, claim.formula)
    if poles:
        whole = claim._replace(integers=list(dict.fromkeys([*claim.integers, *declared])))
        # With a negative length these have poles, which show as those of gammas.
        products = dict.fromkeys(node for node in subformulas(listed) if node.head in _PRODUCTS)
        uncancelled = call(LIST, listed, *(formula_of(to_sage(node)) for node in products))
        lost = off_cancelled_poles(whole, uncancelled).conditions[len(claim.conditions) :]
        # A constant pole in a sum that has a value has been cancelled by another.
        lost = [relation for relation in lost if relation.variables()]
        if lost or terms is None:
            found = lost if poles.unsettled else poles.conditions(declared)
            claim, conditions = whole if found else claim, [*conditions, *found]
    return claim._replace(conditions=distinct([*claim.conditions, *conditions]))


def _terms_at_roots(total: Formula) -> Iterator[Formula]:
    """Those of its sums in which the base of a power may be 0."""
    for node in sums_in(total):
        summand, (_, (index,)), lower, upper = node.args
        for base, exponent in _open_powers(summand, free_symbols(total)):
            for root in _roots(base, exponent, index, fixed_range(node)) if free_symbols(base) <= {index} else ():
                ends = ((lower, 1), (upper, -1))
                if not any(end.head == NUMBER and sign * (end.args[0] - root) > 0 for end, sign in ends):
                    yield replaced(summand, {index: number(root)})


def _roots(base: Formula, exponent: Formula, index: str, indices: range | None) -> list[int]:
    """Of a constant 0 with a linear exponent, the two ends of the range stand for all."""
    with suppress(InputError):
        if f := rational_function(Field([index]), base):
            return integer_roots(f.numerator, 0)
        if indices and linear_form(exponent) is not None:
            return [indices[0], indices[-1]]
    if not (indices and (free_symbols(base) or _is_zero(base))):
        return []
    return [k for k in indices[: limits.terms] if _is_zero(replaced(base, {index: number(k)}))]


def _open_powers(formula: Formula, symbols: set[str]) -> list[tuple[Any, ...]]:
    return [args for head, args in subformulas(formula) if head == POWER and free_symbols(args[1]) & symbols]


def _is_zero(base: Formula) -> bool:
    if free_symbols(base):
        return False
    found = value(base, {}, 64)
    is_near = isinstance(found, acb) and found.is_finite() and found.contains(0)  # as for sin(pi)
    return bool(found == 0 or (is_near and to_sage(base).is_trivial_zero()))


def _off_powers_of_zero(terms: Formula, written: Formula) -> list[Any]:
    def exponents(formula: Formula) -> list[Any]:
        powers = _open_powers(formula, free_symbols(terms))
        return [to_sage(e).expand() for base, e in powers if _is_zero(base)]

    shown = set(map(str, exponents(written)))
    lost = [own for own in exponents(terms) if str(own) not in shown and own.variables()]
    atoms = Atoms()
    forms = sorted(((atoms.form(formula_of(own)), own) for own in lost), key=lambda pair: -pair[0].constant)
    return [lowest >= 0 for lowest in {form.slopes: own for form, own in forms}.values()]
