"""The equations of an integral: its telescopers, with what their certificates leave at the ends."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..arithmetic.polynomials import integer_roots
from ..arithmetic.rational import Rational
from ..errors import NotDFiniteError, NoTelescoperError, UndefinedSumError, UnsupportedError
from ..formulas.formula import ZERO, Formula, add, multiply, number, power, replaced, subformulas, symbol
from ..normal_form.rational_writer import RationalWriter
from ..summands.certificate_dag import CertificateDag
from ..summands.minimal_telescopers import Telescoped, find_telescopers
from ..summands.operator_terms import OperatorTerms
from ..summands.summand import summand_of_formula
from .integer_arguments import require_generic_calls, require_values
from .integral import Integral
from .parameters import Shift
from .tidy import constant_divisors, tidied
from .variables import X, factors


class IntegralEquation(NamedTuple):
    operator: OperatorTerms
    rhs: Formula


def shifts_of(operator: OperatorTerms) -> list[Shift]:
    """The steps, by variable, of the monomials that shift at all."""
    names = operator.ring.names
    steps = (tuple((name[1:], e) for name, e in zip(names, own) if e and name[0] == "S") for own in operator.terms)
    return list(filter(None, steps))


def integral_equations(integral: Integral, generators: Sequence[str]) -> list[IntegralEquation]:
    """The equations of a convergent integral, which hold under what they have asked of its parameters."""
    require_generic_calls(integral.parameters, subformulas(integral.integrand))
    require_values(integral.parameters, integral.integrand)
    integral.require_fixed_branch_points([name[1:] for name in generators if name[0] == "D"])
    for p in constant_divisors(integral.parameters, integral.as_typed):
        _avoid_poles(integral, Rational(p))
    found: list[Telescoped] = []
    try:
        find_telescopers(summand_of_formula(integral.integrand, ["D" + X, *generators]), found)
    except (NotDFiniteError, NoTelescoperError, UnsupportedError) as error:
        raise type(error)(integral.with_change_of_variable(str(error).replace("summand", "integrand"))) from None
    for shift in sorted({shift for telescoper, _ in found for shift in shifts_of(telescoper)}):
        moved = {name: add(symbol(name), number(step)) for name, step in shift}
        require_values(integral.parameters, shifted := replaced(integral.integrand, moved))
        try:
            integral.require_convergence(shifted)
        except UndefinedSumError:
            where = ", ".join(map(str, moved.values()))
            raise UnsupportedError(f"an equation needs the integral at {where} too, where it diverges") from None
    return [IntegralEquation(telescoper, _right_side(integral, certificate)) for telescoper, certificate in found]


def antiderivative(integral: Integral, function: Formula) -> Formula | None:
    """One in the function's own module, for the parameters of an integral."""
    found: list[Telescoped] = []
    find_telescopers(summand_of_formula(function, ["D" + X]), found)
    if not found:
        return None
    ((operator, certificate),) = found
    return multiply(_written(integral, certificate), power(operator.written()[0][1], -1))


def _right_side(integral: Integral, certificate: CertificateDag) -> Formula:
    written = _written(integral, certificate)
    return ZERO if written == ZERO else tidied(integral.parameters, integral.boundary(written))


def _written(integral: Integral, certificate: CertificateDag) -> Formula:
    summand = certificate.summand
    writer = RationalWriter(summand.module.field, summand.symbols)
    parts = summand.separated(certificate.vector)
    for c in parts.values():
        _avoid_poles(integral, integral.parameters.variables.rational(writer.expanded(Rational(c.denominator))))
    return add(*(multiply(writer.expanded(c), function) for function, c in parts.items()))


def _avoid_poles(integral: Integral, denominator: Rational) -> None:
    """
    Exclude the integers at which a certificate has a pole whatever the variable is, as on the diagonal of orthogonality.

    At such a value of another parameter, the equation holds by continuity.
    """
    parameters = integral.parameters
    for p, _ in factors(denominator)[1]:
        if parameters.is_integer(Rational(p)) and parameters.can_vanish(p):
            first, *others = Rational(p).variables()
            name = parameters.variables.field.names[first]
            if others or parameters.lowest(name) is None:
                parameters.exclude(p)
                continue
            n, roots = parameters.variables.field.generator(first), integer_roots(p, first)
            if roots and not parameters.require(n - max(roots)):
                parameters.exclude(p)
