"""What is asked of a formula that holds integrals: its value, its equations, and the sequence that it is."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from sage.rings.integer import Integer

from ..answers.claim_algebra import restricted
from ..checks.comparison import DisagreementError
from ..errors import RedctError, UnsupportedError
from ..formulas.claims import Claim
from ..formulas.formula import (
    ADD,
    BINDERS,
    INTEGRAL,
    MULTIPLY,
    PRODUCT,
    SUM,
    ZERO,
    Formula,
    add,
    brief,
    folded,
    free_symbols,
    is_reciprocal,
    multiply,
    number,
    replaced,
    subformulas,
    symbol,
)
from ..formulas.sage_bridge import to_sage
from ..numerics.balls import ball
from ..ranges.signs.isolated_values import with_jumps_shown
from ..summands.roles import default_generators
from .integer_arguments import constant_nodes, require_generic_calls, require_no_new_poles
from .integral import Integral
from .nesting import (
    evaluated,
    parameters_of,
    with_node,
    with_own_variables,
    with_plain_integrand,
    with_settled_integers,
)
from .net import check_equation, check_term, check_value
from .parameters import Given, Parameters
from .sequences import IntegralSequence
from .tidy import cancelled_divisors, integer_divisors, integer_poles, poles_left_out, tidied
from .values.value import integral_value
from .variables import X, holds, mapped
from .waves import has_typed_wave, is_without_waves


class Value(NamedTuple):
    """A ``formula`` for the ``problem`` under the conditions of ``parameters``. It may still hold sums and integrals."""

    formula: Formula
    parameters: Parameters
    problem: Formula

    def claim(self) -> Claim:
        parameters = self.parameters
        integers = sorted(parameters.integers)
        bounded = [name for name in integers if parameters.lowest(name) is not None]
        poles = [] if holds(self.formula, *BINDERS) else poles_left_out(parameters, self.formula, self.problem)
        formula = mapped(self.formula, partial(_with_zeros_shown, parameters))
        if len(bounded) != 1:
            return Claim(formula, None, None, parameters.relations() + poles, integers)
        (name,) = bounded
        return Claim(formula, name, Integer(parameters.lowest(name)), parameters.relations(name) + poles, integers)

    def checked(self) -> Value:
        """Itself, once it has passed the net. Whatever relies on a value comes through here."""
        if self.formula == self.problem:
            return self
        formula = mapped(self.formula, partial(_with_zeros_shown, self.parameters))
        for point in self.parameters.witness_and_corner():
            try:
                check_value(self.problem, formula, point, "the closed form")
            except DisagreementError:
                if restricted(self.claim(), {name: number(x) for name, x in point.items()}) is not None:
                    raise
        return self


def _with_zeros_shown(parameters: Parameters, node: Formula) -> Formula:
    """Sage takes ``binomial(n + 1, n)`` for ``n + 1``, but it is 0 at negative integers."""
    if node.head != "binomial" or not free_symbols(node) <= parameters.integers:
        return node
    shown = with_jumps_shown(node, parameters.integers)
    return node if shown == node or parameters.is_nonnegative(parameters.variables.rational(node.args[1])) else shown


def value_of(formula: Formula, integers: Sequence[str] | None, natural: str | None = None) -> Value:
    (formula,) = with_own_variables(formula)
    return with_settled_integers(formula, integers, partial(_value, formula, natural), natural).checked()


def _value(formula: Formula, natural: str | None, parameters: Parameters) -> Value:
    if natural is not None:
        parameters.require(parameters.variables.field.generator(natural), is_strict=False)
    found = evaluated(parameters, formula)
    require_generic_calls(parameters, constant_nodes(formula, parameters.made_integers(but=natural)))
    is_final = formula.head == INTEGRAL or holds(found, INTEGRAL)
    is_final = is_final or (holds(formula, "binomial") and holds(found, "binomial"))
    divides_by_integral = any(is_reciprocal(node) and holds(node, INTEGRAL) for node in subformulas(formula))
    if divides_by_integral:  # 0/0 must not cancel
        for p in integer_divisors(parameters, found):
            parameters.exclude(p)
        is_final = is_final or any(integer_poles(parameters, found))
    if holds(found, SUM, PRODUCT):
        require_no_new_poles(parameters, formula, found)
    if is_final or holds(found, SUM, PRODUCT):
        is_added_up = formula.head == SUM and not holds(found, *BINDERS)
        return Value(folded(found) if is_added_up else found, parameters, formula)
    require_generic_calls(parameters, constant_nodes(formula, free_symbols(formula)))
    short = tidied(parameters, found)
    for p in cancelled_divisors(parameters, found if divides_by_integral else formula, short):
        parameters.exclude(p)
    return Value(short, parameters, formula)


def diagonals(formula: Formula, value: Value) -> Iterator[Claim]:
    """The values on the linear sets of integers that a claim leaves out, where they are found."""
    for name, root in filter(None, map(value.parameters.variables.root, value.parameters.excluded)):
        with suppress(RedctError):
            own = value_of(replaced(formula, {name: root}), sorted(value.parameters.integers - {name}))
            if not holds(own.formula, *BINDERS) and ball(own.formula, own.parameters.witness, 64).is_finite():
                conditions = [to_sage(symbol(name)) == to_sage(root), *own.parameters.relations()]
                conditions += poles_left_out(own.parameters, own.formula, own.problem)
                yield Claim(
                    own.formula, None, None, conditions, sorted(own.parameters.integers | value.parameters.integers)
                )


def _as_one(formula: Formula) -> Formula | None:
    """A combination of integrals on one path, as one integral."""
    head, args = formula
    if head == INTEGRAL:
        return formula
    if head == MULTIPLY and len(own := [arg for arg in args if holds(arg, INTEGRAL)]) == 1:
        inner, rest = _as_one(own[0]), multiply(*(arg for arg in args if arg is not own[0]))
        if inner is not None and inner.args[1].args[0] not in free_symbols(rest) and not holds(rest, PRODUCT):
            return Formula(INTEGRAL, (multiply(rest, inner.args[0]), *inner.args[1:]))
    if head == ADD:
        parts = [part for arg in args if (part := _as_one(arg)) is not None]
        if len(parts) == len(args) and len({part.args[1:] for part in parts}) == 1:
            return Formula(INTEGRAL, (add(*(part.args[0] for part in parts)), *parts[0].args[1:]))
    return None


def _outermost(formula: Formula) -> list[Formula]:
    if formula.head == INTEGRAL:
        return [formula]
    return [own for arg in formula.args for own in _outermost(arg)] if holds(formula, INTEGRAL) else []


def single_integral(
    formula: Formula, integers: Sequence[str] | None, index: str | None = None, given: Given = None
) -> Integral | None:
    """A formula as one convergent integral with no sum inside, if it is that."""
    (formula,) = with_own_variables(formula)
    return with_settled_integers(formula, integers, partial(_single_integral, formula), index, given=given)


def _single_integral(formula: Formula, parameters: Parameters) -> Integral | None:
    node = _as_one(formula)
    if node is None or (node := with_plain_integrand(parameters, node)).head != INTEGRAL:
        return None
    for part in _outermost(formula) if formula.head != INTEGRAL else ():
        if (plain := with_plain_integrand(parameters, part)).head == INTEGRAL:
            Integral(parameters, plain).require_convergence()  # their divergences must not cancel
    integral = Integral(parameters, node)
    integral.require_convergence()
    return integral


def generators_of(integral: Integral) -> list[str]:
    """A shift for each symbol in a discrete place, and a derivation for the others."""
    names = [name for name in default_generators(integral.integrand, []) if name[1:] != X]
    return [name for name in names if name[0] == "S" or name[1:] not in integral.parameters.integers]


def sequence_of(integral: Integral, name: str) -> IntegralSequence:
    sequence = IntegralSequence(integral, name, integral_value)
    check_equation(integral, sequence.equation)
    for n, value in sequence.values.items():
        check_term(sequence, n, value)
    return sequence


class AsSequence(NamedTuple):
    """Formulas without integrals, which hold from ``start`` on, and what was put for each integral."""

    formulas: list[Formula]
    start: int
    parameters: Parameters
    replacements: list[tuple[Formula, Formula | IntegralSequence]]

    def other_integers(self, name: str) -> Sequence[str] | None:
        """The option ``integers`` for the formulas, which may hold at integers only."""
        own = sorted(self.parameters.integers & free_symbols(add(*self.formulas)) - {name})
        return own or (() if self.parameters.are_named else None)


def is_discrete(formula: Formula, name: str, integers: Sequence[str] | None) -> bool:
    """Whether a symbol is meant as the index of a sequence."""
    bodies = (
        node.args[0] if node.head == INTEGRAL else node for node in subformulas(formula) if node.head in (SUM, INTEGRAL)
    )
    return name in parameters_of(formula, integers).integers or any(
        "S" + name in default_generators(own, []) for own in bodies
    )


def refuse_sampled_waves(formula: Formula, name: str, integers: Sequence[str] | None) -> None:
    """Growth is found along the integers. They may miss a wave in a real symbol, as for ``cos(2*pi*x)`` up to ``t``."""
    if not holds(formula, INTEGRAL) or is_without_waves(formula, name):
        return
    is_real_wave = has_typed_wave(formula, name) and name not in parameters_of(formula, integers).integers
    if is_real_wave or not is_discrete(formula, name, integers):
        raise UnsupportedError(
            f"the growth of {brief(formula)} is only found along the integers {name}; name that in integers=[...]"
        )


def as_sequences(
    formulas: Sequence[Formula],
    name: str,
    integers: Sequence[str] | None,
    first: int = 0,
    naturals: Sequence[str] = (),
    given: Given = None,
) -> AsSequence:
    """Each integral gives way to its closed form, or else to a function that has its recurrence and first values."""
    *formulas, _ = with_own_variables(*formulas, symbol(name))
    work = partial(_as_sequences, formulas, name, first)
    return with_settled_integers(add(symbol(name), *formulas), integers, work, name, naturals, given)


def _as_sequences(formulas: Sequence[Formula], name: str, first: int, parameters: Parameters) -> AsSequence:
    parameters.require(parameters.variables.field.generator(name) - first, is_strict=False)
    found, replacements = list(formulas), list[tuple[Formula, Formula | IntegralSequence]]()
    while nodes := [own for own in subformulas(add(*found)) if own.head in (SUM, INTEGRAL) and holds(own, INTEGRAL)]:
        node, before = nodes[0], parameters.copy()
        value = evaluated(parameters, node)
        if node.head == INTEGRAL and name in free_symbols(node) and not _is_sequence(value, name):
            parameters.adopt(before)
            integral = Integral(parameters, with_plain_integrand(parameters, node))
            integral.require_convergence()
            value = (sequence := sequence_of(integral, name)).stand_in()
            replacements.append((node, sequence))
        elif holds(value, INTEGRAL):
            raise UnsupportedError(f"{brief(node)} has no closed form here")
        else:
            require_no_new_poles(parameters, node, value)
            Value(value, parameters, node).checked()
        replacements.append((node, value))
        found = [with_node(formula, node, value) for formula in found]
    left = free_symbols(add(*found))
    if left and name in free_symbols(add(*formulas)) - left:  # else a question would seem to name the wrong variable
        found[0] = add(found[0], multiply(ZERO, symbol(name)))
    return AsSequence(found, parameters.lowest(name) or 0, parameters, replacements)


def _is_sequence(value: Formula, name: str) -> bool:
    """Whether a closed form serves better than the recurrence: a function of a fraction of the index does not."""
    if holds(value, INTEGRAL, "hypergeometric"):
        return False
    calls = (node for node in subformulas(value) if node.head.isidentifier() and node.head != SUM)
    slopes = (to_sage(arg).coefficient(to_sage(symbol(name))) for node in calls for arg in node.args)
    return all(slope.is_integer() or not slope.is_numeric() for slope in slopes)


def plain_sequence(
    formula: Formula, name: str, integers: Sequence[str] | None, first: int | None = None
) -> tuple[Formula, Sequence[str] | None]:
    """The same sequence with no integral in it, and its integers: from a ``first`` index on, or else for large ones."""
    if not holds(formula, INTEGRAL):
        return formula, integers
    found = as_sequences([formula], name, integers, first or 0)
    if conditions := found.parameters.relations(name):
        raise UnsupportedError(
            f"{brief(formula)} is only known for {', '.join(map(str, conditions))}; substitute first"
        )
    if made := found.parameters.made_integers(but=name):
        raise UnsupportedError(f"{brief(formula)} is only known for integers {made[0]}; name that in integers=[...]")
    if first is not None and found.start > first:
        raise UnsupportedError(f"{brief(formula)} is only known for {name} >= {found.start}, and is needed at {first}")
    return found.formulas[0], found.other_integers(name)
