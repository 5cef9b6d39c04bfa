"""The operators that kill a formula."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..formulas.formula import Formula, free_symbols
from ..modules.module import Module
from ..modules.ore_polynomials import OreRing
from ..modules.relations import annihilator_search
from ..normal_form.lookup import with_hidden_arguments
from ..normal_form.rational_writer import RationalWriter
from ..normal_form.symbols import degenerate_constants, keep_nonzero
from .operator_terms import OperatorTerms
from .summand import summand_of_formula


def annihilating_operators(formula: Formula, names: Sequence[str]) -> Iterator[OperatorTerms]:
    """The reduced Gröbner basis of the relations that follow from the table of functions."""
    variables = sorted(free_symbols(with_hidden_arguments(formula)))
    # The module of a summand starts with a shift; one in a variable that does not occur changes nothing.
    idle = [] if names[0][0] == "S" else ["Sk" + "_".join(["", *variables, *names])]
    summand = summand_of_formula(formula, [*idle, *names])
    field, symbols = summand.module.field, summand.symbols
    module = Module(OreRing(field, names), summand.module.matrices[len(idle) :])
    divisors = [c.denominator for matrix in module.matrices for row in matrix for c in row]
    for relation in annihilator_search(module, summand.element):
        scale = RationalWriter(field, symbols).normalising_factor(relation) if symbols else field.one
        operator = OperatorTerms(module.ring, {m: c * scale for m, c in relation.items()}, symbols).normalised()
        if symbols and not (
            operator.terms and keep_nonzero(field, symbols, [operator.lead(), scale.denominator, *divisors])
        ):
            raise degenerate_constants(symbols)
        yield operator
