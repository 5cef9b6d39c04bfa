"""
Calls whose arguments are integers.

The normal form takes an integer with symbols for a large one. So the others are left out wherever a function has no
value there, or not the limit of its generic ones.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable

from ..arithmetic.rational import Rational
from ..errors import UnsupportedError
from ..formulas.formula import BINDERS, LIST, ZERO, Formula, add, brief, free_symbols, is_reciprocal, subformulas
from ..normal_form.lookup import table_entry
from ..normal_form.regions import constant_term
from ..proofs.integer_symbols import integer_symbols
from ..proofs.provisos import fails_at_naturals
from .local.table import spelt_out
from .parameters import Parameters
from .path import made_integer
from .tidy import integer_gamma_poles, lost_poles
from .variables import factors, filled, holds, varies

_LEAST_GENERIC = {"binomial": 0, "falling_factorial": 0, "rising_factorial": 1}
# Where these are negative integers, a polynomial is not the limit of the functions of a generic degree.
_NATURAL = {"gen_laguerre": ["n + a"], "jacobi_P": ["n + a", "n + b"], "gegenbauer": ["n + 2*a - 1"]}


def require_generic_calls(parameters: Parameters, nodes: Iterable[Formula]) -> None:
    for node in dict.fromkeys(nodes):
        if not node.head.isidentifier() or not free_symbols(node):
            continue
        if node.head == "beta" and not _is_generic_beta(parameters, node):
            raise UnsupportedError(f"{brief(node)} is taken where its poles cancel; put it outside the integral")
        if node.head in _LEAST_GENERIC:
            if not varies(node) and not _is_generic_factorial(parameters, node):
                raise UnsupportedError(f"{brief(node)} is taken at negative integers; put it outside the integral")
        elif (definition := spelt_out(node)) is not None:
            require_generic_calls(parameters, subformulas(definition))
        else:
            _require_domain(parameters, node)


def require_values(parameters: Parameters, formula: Formula, result: Formula = ZERO) -> None:
    """Leave out the integers at which a call in a formula has a pole, unless its ``result`` shows that."""
    rational = parameters.variables.rational
    for part in list(lost_poles(parameters, formula, result)):
        if not free_symbols(part) <= parameters.integers:
            continue
        if is_reciprocal(part) and part.args[0].head == "gamma":
            if not parameters.require(rational(part.args[0].args[0])):
                raise UnsupportedError(f"{brief(part.args[0])} may have a pole at these integers")
        elif gap := rational(part):
            for p, _ in factors(gap)[1]:
                parameters.exclude(p)


def require_no_new_poles(parameters: Parameters, problem: Formula, value: Formula) -> None:
    """
    Leave out the integers at which the values of the integrals in a problem may have a pole, and the problem has none.

    The methods for sums would take ``psi(-m/2)/gamma(-m/2)`` for 0 at even ``m``, where the integral is its limit.
    """
    typed = integer_gamma_poles(parameters, problem)
    for own in integer_gamma_poles(parameters, value):
        if own not in typed and not parameters.require(parameters.variables.rational(own)):
            raise UnsupportedError(f"a closed form in {brief(problem)} fails where gamma({brief(own)}) has a pole")


def constant_nodes(formula: Formula, names: Collection[str]) -> list[Formula]:
    """The parts of a formula that hold some of these symbols, and none that a sum or an integral binds."""
    free = free_symbols(formula)
    return [
        node
        for node in subformulas(formula)
        if (own := free_symbols(node)) <= free and not own.isdisjoint(names) and not holds(node, *BINDERS)
    ]


def may_be_integer(parameters: Parameters, value: Rational) -> bool:
    """Whether it holds no generic symbol and may be an integer at some points, as ``n/2`` is."""
    variables, offset = parameters.variables, constant_term(value)
    if offset.denominator > 1 and parameters.is_integer(value - offset):
        return False
    return all(set() < free_symbols(variables.meaning(own)) <= parameters.integers for own in value.variables())


def _is_generic_factorial(parameters: Parameters, node: Formula) -> bool:
    """Keep clear of the integers at which a binomial or the like is not the limit of its quotient of gammas."""
    (top, steps), least = map(parameters.variables.rational, node.args), _LEAST_GENERIC[node.head]
    if (count := steps.as_fraction()) is not None:
        is_divisor = count < 0 and node.head != "binomial" and top.variables() and may_be_integer(parameters, top)
        return not is_divisor or parameters.require(top + (count if least else 1))
    if (fixed := top.as_integer()) is not None:
        if fixed >= least:
            return True
        return made_integer(parameters, node.args[1]) and (node.head != "binomial" or parameters.require(steps + 1))
    gap = None if node.head == "rising_factorial" else (top - steps).as_integer()
    if gap is not None and gap < 0:  # for generic symbols it is 0, so integers are meant
        made_integer(parameters, node.args[0])
    has_no_gamma = gap is not None and (gap < 0 or node.head == "binomial")  # so no pole would show
    is_whole = may_be_integer(parameters, top) and may_be_integer(parameters, steps)
    return not (has_no_gamma or is_whole or _may_jump(parameters, node)) or parameters.require(top - least + 1)


def _is_generic_beta(parameters: Parameters, node: Formula) -> bool:
    return not _may_jump(parameters, node) or parameters.require(parameters.variables.rational(add(*node.args)))


def _may_jump(parameters: Parameters, node: Formula) -> bool:
    """Whether a call leaves its generic values at natural ones of a symbol that is meant as such."""
    if parameters.are_named or varies(node):
        return False
    symbols = integer_symbols([node], None).beside(sorted(parameters.integers & free_symbols(node)))
    return bool(symbols.meant) and fails_at_naturals(node, symbols)


def _require_domain(parameters: Parameters, node: Formula) -> None:
    function, _ = table_entry(node)
    arguments = [own for arg in node.args for own in (arg.args if arg.head == LIST else [arg])]
    if function is None or function.reflected or len(function.parameters) != len(arguments):
        return
    has_any_degree = node.head in _NATURAL and free_symbols(arguments[0])
    for text in (*function.domain, *(_NATURAL[node.head] if has_any_degree else ())):
        bound = parameters.variables.rational(filled(text, **dict(zip(function.parameters, arguments))))
        offset = (bound - parameters.variables.rational(arguments[0])).as_integer() if has_any_degree else None
        if (offset or 0) < 0 and not (made_integer(parameters, arguments[0]) or may_be_integer(parameters, bound)):
            raise UnsupportedError(f"beside an integral, {node.head} with these parameters needs a natural degree")
        if bound.variables() and may_be_integer(parameters, bound) and not parameters.require(bound + 1):
            shown = brief(parameters.variables.expanded(bound))
            raise UnsupportedError(f"beside an integral, {node.head} with these arguments needs {shown} >= 0")
