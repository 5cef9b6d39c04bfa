"""The telescopers of a summand, with the constants of its field at their true values."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..arithmetic.linear.dags import Combination, Node
from ..arithmetic.rational import Rational
from ..errors import LimitError, NoTelescoperError, RedctError
from ..formulas.formula import Formula, brief, free_symbols
from ..formulas.names import check_generators
from ..modules.ore_polynomials import OrePolynomial, OreRing
from ..normal_form.lookup import with_hidden_arguments
from ..normal_form.rational_writer import RationalWriter
from ..normal_form.symbols import DegenerateConstantsError, degenerate_constants, keep_nonzero
from ..runtime.budget import checkpoint
from ..telescoping.existence import Obstruction
from ..telescoping.search import ObstructedError, TelescoperSearch
from ..telescoping.system import RouteMaker, SystemRoute, route_of
from .certificate_dag import CertificateDag
from .operator_terms import OperatorTerms
from .restriction import restricted_summand, with_rational_coefficients
from .summand import Summand, summand_of_formula


class Telescoped(NamedTuple):
    """A telescoper in the generators other than the shift of the index, with its certificate."""

    telescoper: OperatorTerms
    certificate: CertificateDag


def find_telescopers(
    summand: Summand,
    found: list[Telescoped],
    make: RouteMaker = SystemRoute,
    max_order: int | None = None,
    first: bool = False,
) -> tuple[Summand, int | None]:
    """
    Append the telescopers to ``found``, where they outlast a ``LimitError``.

    Return the summand as the search saw it, and the dimension of the ideal, which is ``None`` after a cut-off.
    """
    if summand.is_integrand:
        summand = with_rational_coefficients(summand)
    try:
        return summand, _search(summand, make, max_order, first, found)
    except DegenerateConstantsError:
        found.clear()
        summand = restricted_summand(summand)
        return summand, _search(summand, make, max_order, first, found)


def telescopers_of_formula(formula: Formula, index: str, generators: Sequence[str]) -> list[Telescoped]:
    check_generators(generators, [index], free_symbols(with_hidden_arguments(formula)))
    found: list[Telescoped] = []
    find_telescopers(summand_of_formula(formula, ["S" + index, *generators]), found)
    return found


def _search(
    summand: Summand, make: RouteMaker, max_order: int | None, first: bool, found: list[Telescoped]
) -> int | None:
    module = summand.module
    checkpoint(f"preparing the reduction, in rank {module.rank}")
    route = route_of(module, summand.element, make)
    # A cut-off search can succeed in the other generators.
    is_cut_off = max_order is not None or (first and len(module.ring.names) > 2)
    search = TelescoperSearch(module, summand.element, route, max_order, stop_if_obstructed=not is_cut_off)
    try:
        for telescoper, root in search:
            found.append(_finished(summand, telescoper, root))
            if first:
                break
    except ObstructedError as error:
        raise obstruction_error(
            error.obstruction, RationalWriter(module.field, summand.symbols), summand.is_faithful, summand.is_integrand
        ) from None
    return len(search.relations.staircase) if search.relations.is_complete() else None


def obstruction_error(
    obstruction: Obstruction, writer: RationalWriter, is_faithful: bool, is_integrand: bool = False
) -> RedctError:
    name, pole = obstruction.generator.name, brief(writer.expanded(Rational(obstruction.pole)))
    verb = "integrated" if is_integrand else "summed"
    reason = f"the pole {pole} cannot be {verb} away, and {name} {'raises its order' if name[0] == 'D' else 'moves it'} for ever"
    if is_faithful:
        return NoTelescoperError(f"there is no telescoper in {name}: {reason}")
    return LimitError(
        f"no telescoper in {name} was found: {reason}, unless the summand's functions have a relation that is not known"
    )


def _finished(summand: Summand, telescoper: OrePolynomial, root: Node) -> Telescoped:
    field, symbols = summand.module.field, summand.symbols
    if symbols:
        scale = RationalWriter(field, symbols).normalising_factor(telescoper)
        telescoper = {monomial: c * scale for monomial, c in telescoper.items()}
        root = Combination([((scale.numerator, scale.denominator), root)])
    operator = OperatorTerms(OreRing(field, summand.module.ring.names[1:]), telescoper, symbols).normalised()
    certificate = CertificateDag(summand, telescoper, root)
    if symbols and not (operator.terms and keep_nonzero(field, symbols, [operator.lead(), *certificate.divisors()])):
        raise degenerate_constants(symbols)
    return Telescoped(operator, certificate)
