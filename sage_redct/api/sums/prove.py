"""Proofs and refutations of identities."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ...answers.differences.identities import by_telescoping
from ...answers.validity.combinations import with_convergent_products
from ...answers.validity.stand_ins import counted_symbols
from ...answers.validity.zero_divisors import refuse_zero_divisors
from ...checks.verdicts import check_evidence
from ...errors import InputError, NotDFiniteError, UnsupportedError
from ...formulas.claims import Claim
from ...formulas.formula import INTEGRAL, ZERO, Formula, add, free_symbols
from ...formulas.names import variable_name
from ...formulas.sage_bridge import as_formula, as_formulas, to_sage
from ...integrals.nesting import holds
from ...normal_form.lookup import with_hidden_arguments
from ...numerics.conditions import apart_from_indices
from ...proofs.decision import decide
from ...proofs.integer_symbols import integer_symbols, joined_integers
from ...proofs.of_constants import compare_constants
from ...proofs.of_sequences import SequenceProof
from ...ranges.sum_reader import bound_symbols, is_series
from ...runtime.calls import public_call
from .arguments import integer_names
from .closed_form import ClosedForm
from .integral_proofs import prove_integrals
from .sequences.methods import SequenceMethods
from .verdict import Verdict, verdict_of


def prove(
    left: Any,
    right: Any,
    variable: Any = None,
    start: Any = None,
    *,
    integers: Any = None,
    progress: Any = None,
    timeout: Any = None,
) -> Verdict:
    """
    Prove or refute an identity. When neither can be done, raise an error that says why.

    INPUT:

    - ``left``, ``right`` -- sums, expressions, or sums and products of both
    - ``variable`` -- the index ``n`` of an identity between sequences. For series it may be a continuous
      variable, if their terms vanish to ever higher orders where it is 0. With none, the sides are constants.
    - ``start`` -- (default: 0) the identity is claimed for all ``n >= start``. Where the bounds hold another
      symbol, as in a sum from ``m`` to ``n``, it may hold that symbol, and is ``m`` by default.
      With none given, an index that Sage's assumptions exclude is no counterexample.
    - ``integers`` -- as for :func:`~sage_redct.definite_sum`; those of the sides count too
    - ``progress``, ``timeout`` -- as for :func:`~sage_redct.creative_telescoping`

    OUTPUT: a verdict, which is true or false and prints as its proof. Other symbols are generic, but an identity
    that only holds where the ``m`` of ``binomial(k, m)`` is a natural number is true, with that among its ``assumptions``.

    EXAMPLES::

        sage: from sage_redct import definite_sum, prove
        sage: n, k, x = var('n k x')
        sage: prove(definite_sum(binomial(n, k), (k, 0, n)), 2^n, n)
        True: L = R for all integers n >= 0.
        L = sum(binomial(n, k), k, 0, n)
          The summand F = binomial(n, k) has (Sn - 2) F = G(k + 1) - G(k), where
            G = k*binomial(n, k)/(k - n - 1)
          Summing, with the terms at the ends of each stretch added directly: (Sn - 2) L = 0 for n >= 0.
        R = 2^n
          It satisfies (Sn - 2) R = 0 for n >= 0.
        Both sides satisfy (Sn - 2) y = 0 for n >= 0, which gives each value but those below.
          L(0) = R(0) = 1

    Nicomachus's theorem, with a product of sums; and Neumann's series::

        sage: bool(prove(definite_sum(k^3, (k, 1, n)), definite_sum(k, (k, 1, n))^2, n))
        True
        sage: bool(prove(bessel_J(0, x)^2 + 2*definite_sum(bessel_J(k, x)^2, (k, 1, oo)), 1, x))
        True

    The hockey stick, and two constants::

        sage: m = var('m')
        sage: prove(definite_sum(binomial(k, m), (k, 0, n)), binomial(n + 1, m + 1), n).assumptions
        ['m is a natural number']
        sage: bool(prove(definite_sum(1/(k*(2*k + 1)), (k, 1, oo)), 2 - 2*log(2)))
        True
    """
    with public_call(progress, timeout):
        if variable is None:
            sides = _constants(left, right, start)
            refuse_zero_divisors(add(*sides))
            if holds(add(*sides), INTEGRAL):
                return prove_integrals(sides, None, None, None, prove)
            return verdict_of(compare_constants(*sides))
        typed = variable_name(variable, "the variable")
        given = _standing_for([left, right], typed, start, integers)
        sides = apart_from_indices(as_formulas(given, [typed]))
        name = variable_name(variable, "the variable", free_symbols(with_hidden_arguments(add(*sides))))
        symbols = free_symbols(add(*sides))
        if (named := integer_names(integers, symbols)) != ():
            is_counted = _may_be_functions(sides) and any(_counts(side, name) for side in (left, right))
            named = joined_integers([named, [name] if is_counted else None, *map(_integers_of, given)], symbols)
        if holds(add(*sides), INTEGRAL):
            refuse_zero_divisors(add(*sides))
            return prove_integrals(sides, name, start, named, prove)
        try:
            evidence = decide(sides, name, start, named)
        except (NotDFiniteError, UnsupportedError):
            if named or (proof := by_telescoping(sides, name, start, named)) is None:
                raise
            evidence = proof
        if isinstance(evidence, SequenceProof):
            region = with_convergent_products(Claim(ZERO, conditions=evidence.conditions), add(*sides))
            evidence = evidence._replace(conditions=list(region.conditions))
        check_evidence(sides, evidence, getattr(evidence, "integers", ()))
        return verdict_of(evidence)


def _standing_for(sides: Sequence[Any], variable: str, start: Any, integers: Any) -> list[Any]:
    """The sides, with its sum for each answer whose formula may fail where the identity is claimed."""
    if not any(isinstance(side, ClosedForm) for side in sides):
        return list(sides)
    sums = [side.sum if isinstance(side, ClosedForm) and side.sum is not None else side for side in sides]
    typed, written = (as_formulas(own, [variable]) for own in (sums, sides))
    first = to_sage(as_formula(0 if start is None else start))
    if start is None and set(bound_symbols(written)) - {variable}:  # as for a sum from m to n
        first = None
    symbols = free_symbols(add(*typed))
    own = integer_names(integers, symbols)
    named = own if own == () else joined_integers([own, *map(_integers_of, sides)], symbols)
    counted = {name for part in integer_symbols(typed, named, variable) for name in part}
    counted |= {*(named or ()), *counted_symbols(typed)}

    def chosen(side: ClosedForm) -> Any:
        # With integers=[], a formula that relies on an integer does not serve.
        is_generic = own == () and set(map(str, side.integers)) - (set() if _may_be_functions(written) else {variable})
        return side._typed() if is_generic else side._standing_for(variable, first, counted)

    return [chosen(side) if isinstance(side, ClosedForm) else side for side in sides]


def _may_be_functions(sides: Sequence[Formula]) -> bool:
    """Whether they may be compared in a continuous variable, as series and integrals are."""
    return is_series(both := add(*sides)) or holds(both, INTEGRAL)


def _counts(side: Any, variable: str) -> bool:
    return isinstance(side, ClosedForm) and variable in map(str, side.integers)


def _integers_of(side: Any) -> Sequence[str] | None:
    """The formula of an answer may rely on more integers than its sum names."""
    own = side._problem_integers() if isinstance(side, SequenceMethods) else None
    if isinstance(side, ClosedForm):
        further = [name for name in map(str, side.integers) if name != str(side.variable)]
        return [*(own or ()), *further] or own
    return own


def _constants(left: Any, right: Any, start: Any) -> list[Formula]:
    sides = as_formulas([left, right])
    # A constant formula may only hold for some values of the symbols of its sum.
    limited = (side for side in (left, right) if isinstance(side, ClosedForm) and not side._is_unconditional())
    if symbols := sorted(set(free_symbols(add(*sides))).union(*(side._symbols() for side in limited))):
        raise InputError(
            f"the sides hold {', '.join(symbols)}; name the variable, as in prove(left, right, {symbols[0]})"
        )
    if start is not None:
        raise InputError("start needs a variable")
    return sides
