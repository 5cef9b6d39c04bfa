"""The equations of a q-series: those of its partial sums, in the limit."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import partial
from itertools import combinations

from ...arithmetic.rational import Rational
from ...errors import UnsupportedError
from ...formulas.formula import INFINITE_PRODUCT, Formula, add, brief, call, multiply, power
from ...normal_form.q_analogues.pochhammers import QPochhammer
from ...normal_form.terms import Monomial, Terms, monomial_variables
from ...normal_form.writer import written
from ...ranges.residue_classes import Classes, on_classes
from ...ranges.sum_reader import SumReader
from ..systems import System, is_whole_sum
from .far_terms import conditions_on, dominant_divisors, is_small, limit, nonzero_conditions, term_ratio


def derive_q_system(reader: SumReader, formula: Formula, generators: Sequence[str]) -> System:
    """As ``derive_system``, for a reader with a base. It leaves no assumptions."""
    algebra, far = reader.algebra, reader.far
    reader.takes_q_series = True

    def rate(monomial: Monomial, c: Rational, what: str, may_settle: bool = False) -> Rational:
        found = limit(algebra, term_ratio(algebra, monomial, c, far), far)
        if found is None or (is_small(algebra, found) is False and not (may_settle and found == 1)):
            base = reader.writer.expanded(algebra.field.q_power(algebra.field.one))
            where = f" for abs({base}) < 1" if algebra.field.q and algebra.field.q.variable is not None else ""
            raise UnsupportedError(f"{what} of {brief(formula)} are not seen to fall geometrically{where}")
        return found

    def derive(classes: Classes) -> System:
        reader.tails = []
        pieces, equations, needed = classes.read(formula), [], []
        if reader.tails and (algebra.differentiated or len(pieces) > 1):
            raise UnsupportedError(f"{brief(formula)} is a q-series, which takes no derivation and no residue classes")
        far_terms = [terms for _, period in reader.tails for terms in map(algebra.simplified, period)]
        rates = [rate(monomial, c, "the terms") for terms in far_terms for monomial, c in terms.items()]
        if any(is_small(algebra, one * other) is False for one, other in combinations(dict.fromkeys(rates), 2)):
            raise UnsupportedError(f"the terms of {brief(formula)} have parts that do not fall at the same points")
        leads = [own for terms in far_terms for term in terms.items() for own in dominant_divisors(algebra, *term, far)]
        divisors = list(leads)
        for operator, rest in classes.equations(pieces, partial(is_whole_sum, far)):
            if any(far in c.variables() for c in operator.values()):
                raise UnsupportedError(
                    f"the partial sums of {brief(formula)} have no equation that is free of their bound"
                )
            needed += [classes.ring.applied_to_scalar(monomial, own) for monomial in operator for own in rates]
            divisors += [classes.ring.applied_to_scalar(monomial, own) for monomial in operator for own in leads]
            explicit: dict[tuple[int, ...], Terms] = {residues: {} for residues in rest}
            limits = []
            for residues, terms in rest.items():
                for monomial, c in terms.items():
                    if far not in monomial_variables(monomial) | c.variables():
                        explicit[residues][monomial] = c
                        continue
                    divisors += dominant_divisors(algebra, monomial, c, far)
                    if (own := rate(monomial, c, "the boundary terms", may_settle=True)) == 1:
                        limits.append(_settled(reader, monomial, c))
                    else:
                        needed.append(own)
            equations.append((operator, add(classes.written(explicit), *limits)))
        region = conditions_on(reader, [*rates, *needed]) if reader.tails else []
        region += nonzero_conditions(reader, divisors)
        return System(equations, classes.conditions([operator for operator, _ in equations]), [], region, [])

    return on_classes(reader, generators, formula, derive)


def _settled(reader: SumReader, monomial: Monomial, c: Rational) -> Formula:
    """The limit of a term whose ratio tends to 1: each symbol becomes an infinite product."""
    algebra, write, products = reader.algebra, reader.writer.factored, Counter[Formula]()
    value, q = limit(algebra, c, reader.far), algebra.field.q
    for atom, e in monomial:
        if isinstance(atom, QPochhammer) and reader.far in atom.variables and q and q.variable is not None:
            products[call(INFINITE_PRODUCT, write(atom.start), write(atom.base))] += e
        elif reader.far in atom.variables:
            value = None
    if value is None:
        raise UnsupportedError(
            f"the boundary term {brief(written(algebra, {monomial: c}))} has no limit that can be found"
        )
    rest = tuple(pair for pair in monomial if reader.far not in pair[0].variables)
    return multiply(written(algebra, {rest: value} if value else {}), *(power(p, e) for p, e in products.items() if e))
