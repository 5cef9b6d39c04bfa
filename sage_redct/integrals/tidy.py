"""A value in a short form, which Sage can evaluate at the integers of its region too."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import combinations, product
from typing import Any

from ..arithmetic.polynomials import Polynomial
from ..arithmetic.rational import Rational
from ..errors import RedctError
from ..formulas.claims import distinct
from ..formulas.divisors import NEVER_ZERO
from ..formulas.formula import (
    ADD,
    BINDERS,
    INTEGRAL,
    LIST,
    MULTIPLY,
    NUMBER,
    ONE,
    POWER,
    PRODUCT,
    SUM,
    SYMBOL,
    ZERO,
    Formula,
    add,
    call,
    free_symbols,
    is_reciprocal,
    multiply,
    number,
    over_gamma,
    power,
    subformulas,
)
from ..formulas.result_formulas import formula_of
from ..formulas.sage_bridge import to_sage
from ..functions.singular_points import singular_gaps
from ..normal_form.reader import Reader
from ..normal_form.regions import Region, constant_term
from ..normal_form.symbols import with_symbols
from ..normal_form.writer import written
from ..numerics.balls import ball
from .parameters import Parameters, Point
from .variables import factors, filled, holds, listed, mapped, varies

_HIDDEN, _GRID, _LONGEST_RANGE = "hidden ", (-3, -1, 0, 2), 40
_ARITHMETIC = {ADD, MULTIPLY, POWER, LIST, "exp", "gamma", "factorial", "binomial", "rising_factorial", "pi", "I"}
# The normal form would write these through functions that are harder to read.
_KEPT = {"elliptic_kc", "elliptic_ec", "hypergeometric", "erfc", "arccos", "exp_integral_e1"}


def _normal_form(parameters: Parameters, formula: Formula, hides_all: bool, shifted: list[str]) -> Formula:
    def hide(node: Formula) -> Formula:
        is_hidden = node.args and (node.head in _KEPT or (hides_all and node.head not in _ARITHMETIC))
        return Formula(_HIDDEN + node.head, node.args) if is_hidden else node

    def attempt(symbols: list[Formula]) -> Formula:
        names = sorted(free_symbols(formula))
        reader = Reader(names, shifted, [], symbols)
        reader.algebra.region = Region(frozenset(i for i, name in enumerate(names) if name in parameters.integers))
        return written(reader.algebra, reader.read(hidden))

    hidden = mapped(formula, hide)
    return mapped(with_symbols(attempt), lambda node: Formula(node.head.removeprefix(_HIDDEN), node.args))


def _plain_arguments(parameters: Parameters, node: Formula) -> Formula:
    if node.head in (ADD, MULTIPLY):
        return node
    variables = parameters.variables

    def plain(arg: Formula) -> Formula:
        is_rational = all(own.head in (NUMBER, SYMBOL, ADD, MULTIPLY) for own in subformulas(arg))
        return variables.expanded(variables.rational(arg)) if is_rational else arg

    return Formula(node.head, tuple(map(plain, node.args)))


def _polished(parameters: Parameters, node: Formula) -> Formula:
    """With one power for each base, and with gammas where Sage has no binomial or factorial of fractions."""
    variables, (head, args) = parameters.variables, node
    if head in ("binomial", "factorial") and not _is_combinatorial(parameters, node):
        top, bottom = variables.rational(args[0]), variables.rational(args[-1])
        above, *below = (call("gamma", variables.expanded(own + 1)) for own in (top, bottom, top - bottom))
        return above if head == "factorial" else multiply(above, *(power(own, -1) for own in below))
    if head == POWER and args[0].head == MULTIPLY and args[1].head == NUMBER and args[1].args[0].denominator == 1:
        return multiply(*(_raised(own, args[1]) for own in args[0].args))
    if head in ("sin", "cos") and parameters.is_integer(
        turns := variables.rational(args[0]) / variables.rational(call("pi"))
    ):
        return ZERO if head == "sin" else power(number(-1), variables.expanded(turns))
    if head != MULTIPLY:
        return node
    if ZERO in args:
        return ZERO
    exponents: dict[Formula, list[Formula]] = {}
    flat = multiply(*args)
    for factor in flat.args if flat.head == MULTIPLY else [flat]:
        base, exponent = factor.args if factor.head == POWER else (factor, ONE)
        exponents.setdefault(base, []).append(exponent)
    for first, second in combinations([base for base in exponents if (base.head, len(base.args)) == ("gamma", 1)], 2):
        if (
            exponents.get(first, ()) == exponents.get(second)
            and variables.rational(add(*first.args, *second.args)) == 1
            and parameters.is_integer(variables.rational(add(*exponents[first])))
        ):
            angle = min(first.args[0], second.args[0], key=lambda own: len(str(own)))
            del exponents[second]
            exponents.setdefault(filled("pi/sin(pi*a)", a=angle), []).extend(exponents.pop(first))
    merged = (
        power(base, variables.expanded(variables.rational(add(*own))) if own[1:] else own[0])
        for base, own in exponents.items()
    )
    kept = (own for own in merged if own.head != POWER or own.args[1] != ZERO)
    return multiply(*sorted(kept, key=lambda own: own.head not in (NUMBER, "pi")))


def _is_combinatorial(parameters: Parameters, node: Formula) -> bool:
    """At negative integers a binomial is 0, where the gammas that it stands for need not be."""
    top, bottom = (parameters.variables.rational(node.args[i]) for i in (0, -1))
    return all(parameters.is_integer(own) and parameters.is_nonnegative(own) for own in (bottom, top - bottom))


def _raised(factor: Formula, exponent: Formula) -> Formula:
    if factor.head == POWER and factor.args[1].head == NUMBER:
        return power(factor.args[0], number(factor.args[1].args[0] * exponent.args[0]))
    return power(factor, exponent)


def _by_waves(parameters: Parameters, node: Formula) -> Formula:
    """A power of -1 that is not a sign, as a cosine and a sine, whose imaginary parts may then cancel."""
    if node.head != POWER or node.args[0] != number(-1) or not free_symbols(node):
        return node
    turns = parameters.variables.rational(node.args[1])
    side = 1 if turns.numerator.leading_coefficient() > 0 else -1
    wave = filled("cos(pi*t) + s*I*sin(pi*t)", t=parameters.variables.expanded(turns * side), s=side)
    return node if parameters.is_integer(turns) else wave


def _candidates(parameters: Parameters, formula: Formula) -> Iterator[Formula]:
    formula = mapped(formula, partial(_plain_arguments, parameters))
    in_gammas = [free_symbols(node) for node in subformulas(formula) if node.head in ("gamma", "factorial")]
    choices: list[list[str]] = [[], *([sorted(set().union(*in_gammas))] if any(in_gammas) else [])]
    has_functions = any(node.head not in (NUMBER, SYMBOL, *_ARITHMETIC) for node in subformulas(formula))
    for hides_all, shifted in product([False, True][: 1 + has_functions], choices):
        with suppress(RedctError):
            yield mapped(_normal_form(parameters, formula, hides_all, shifted), partial(_polished, parameters))
    if (waves := mapped(formula, partial(_by_waves, parameters))) != formula:
        with suppress(RedctError):
            yield _normal_form(parameters, waves, True, [])
    yield formula


def small_points(parameters: Parameters) -> list[Point]:
    """The witness, and the points of the region that have a small integer for one parameter or for all integers."""
    witness = parameters.witness
    changes = [{name: Fraction(k)} for name in witness for k in range(-2, 7)]
    changes += [dict.fromkeys(parameters.integers, Fraction(k)) for k in range(2)]
    return [witness, *(point for change in changes if parameters.contains(point := witness | change))]


def tidied(parameters: Parameters, formula: Formula) -> Formula:
    if formula.head == NUMBER or holds(formula, SUM, PRODUCT):
        return formula
    if any(node.head == INTEGRAL for node in subformulas(formula)):
        return formula_of(to_sage(formula).expand())
    found = []
    for candidate in _candidates(parameters, formula):
        if candidate.head == NUMBER:
            return candidate
        with suppress(RedctError):
            found.append(_as_sage_has_it(candidate))
    points = small_points(parameters) if len(set(found)) > 1 else []

    def cost(candidate: Formula) -> tuple[int, int]:
        poles = sum(not ball(candidate, point, 40).is_finite() for point in points)
        return poles, len(str(candidate)) + 20 * sum(node.head == "I" for node in subformulas(candidate))

    return min(dict.fromkeys(found), key=cost, default=formula)


def _as_sage_has_it(formula: Formula) -> Formula:
    """Sage knows some special values, such as ``psi(1, 1)``. Its form is taken where that is shorter."""
    rewritten = formula_of(to_sage(formula))
    return rewritten if len(str(rewritten)) < len(str(formula)) or rewritten == number(0) else formula


def hidden_poles(parameters: Parameters, formula: Formula) -> Iterator[Formula]:
    """Reciprocal gammas that vanish where a function has a pole which Sage does not see, so that it takes 0 times it for 0."""
    for node in subformulas(formula):
        bottoms = node.args[1].args if node.head == "hypergeometric" else node.args[: node.head == "gamma_inc_lower"]
        for bottom in filter(free_symbols, bottoms):
            value, trial = parameters.variables.rational(bottom), parameters.copy()
            offset = constant_term(value)
            if offset.denominator > 1 and parameters.is_integer(value - offset):
                continue
            with suppress(RedctError):
                if trial.known_sign(value) == 1 and not trial.asks_more_than(parameters):
                    continue
            yield over_gamma(bottom)


def singular_parts(formula: Formula, is_below: bool = False) -> Iterator[Formula]:
    """The factors that a formula divides by, and the reciprocals of the gammas that have its poles."""
    head, args = formula
    if head in (NUMBER, SYMBOL, SUM, INTEGRAL):
        yield from [formula] * (is_below and head == SYMBOL)
    elif head == MULTIPLY or (head == POWER and args[1].head == NUMBER):
        for arg in args if head == MULTIPLY else args[:1]:
            yield from singular_parts(arg, is_below != is_reciprocal(formula))
    else:
        if is_below and head not in NEVER_ZERO and (head != POWER or free_symbols(args[0])):
            yield args[0] if head == POWER else formula
        if head == "psi" or (head in ("gamma", "factorial") and len(args) == 1 and not is_below):
            yield over_gamma(add(args[-1], number(head == "factorial")))
        for arg in args:
            yield from singular_parts(arg)


def constant_divisors(parameters: Parameters, formula: Formula) -> list[Polynomial]:
    """The irreducible factors of what a formula divides by that hold parameters, and not the variable of integration."""
    variables = parameters.variables
    values = filter(None, map(variables.rational, dict.fromkeys(singular_parts(formula))))
    found = ((p, variables.expanded(Rational(p))) for value in values for p, e in factors(value)[1] if e > 0)
    return [p for p, own in found if free_symbols(own) and not varies(own) and own.head not in NEVER_ZERO]


def cancelled_divisors(parameters: Parameters, formula: Formula, value: Formula) -> list[Polynomial]:
    """Those of a formula that may vanish, and that its value does not show."""
    doubtful = [p for p in constant_divisors(parameters, formula) if not parameters.plain_sign(Rational(p))]
    shown = constant_divisors(parameters, value) if doubtful else []
    return [p for p in doubtful if p not in shown]


def lost_poles(parameters: Parameters, formula: Formula, value: Formula) -> Iterator[Formula]:
    """What must not vanish so that the calls in a formula have values, as far as its own value does not show it."""

    def singular(own: Formula) -> list[Formula]:
        opened = mapped(own, lambda node: listed(node.args) if node.head == INTEGRAL else node)
        gaps = (gap for node in subformulas(opened) for gap in singular_gaps(node))
        return [*filter(is_reciprocal, singular_parts(opened)), *hidden_poles(parameters, opened), *gaps]

    def key(part: Formula) -> tuple[bool, Rational]:
        is_gamma = is_reciprocal(part) and part.args[0].head == "gamma"
        return is_gamma, parameters.variables.rational(part.args[0].args[0] if is_gamma else part)

    free = free_symbols(formula) - {node.args[1].args[0] for node in subformulas(formula) if node.head in BINDERS}
    parts = {key(own): own for own in singular(formula) if set() < free_symbols(own) <= free}
    shown = set(map(key, singular(value))) if parts else set()
    for (is_gamma, argument), part in parts.items():
        offset, sign = constant_term(argument), parameters.plain_sign(argument)
        is_between = is_gamma and offset.denominator > 1 and parameters.is_integer(argument - offset)
        if not ((is_gamma, argument) in shown or is_between or sign == 1 or (sign and not is_gamma)):
            yield part


def _in_integers(parameters: Parameters, formula: Formula) -> Iterator[Formula]:
    return (own for own in dict.fromkeys(singular_parts(formula)) if set() < free_symbols(own) <= parameters.integers)


def integer_divisors(parameters: Parameters, formula: Formula) -> Iterator[Polynomial]:
    """The irreducible polynomials in the integers that a formula divides by, but for those that plainly have no root."""
    for value in filter(None, map(parameters.variables.rational, _in_integers(parameters, formula))):
        for p, exponent in factors(value)[1]:
            own = Rational(p)
            if exponent > 0 and parameters.is_integer(own) and (p.total_degree() == 1 or len(own.variables()) > 1):
                yield p


def integer_poles(parameters: Parameters, formula: Formula) -> Iterator[Formula]:
    """The other functions of the integers that may vanish in the region, where the formula then has no value."""
    rational = parameters.variables.rational
    for part in _in_integers(parameters, formula):
        is_gamma, trial = is_reciprocal(part), parameters.copy()
        value = rational(part.args[0].args[0] if is_gamma else part)
        if is_gamma:
            offset = constant_term(value)
            is_harmless = offset.denominator > 1 and parameters.is_integer(value - offset)
        else:
            is_harmless = not value.variables() & parameters.variables.slots.keys() or (
                part.head == "binomial" and _is_combinatorial(parameters, part)
            )
        with suppress(RedctError):
            is_harmless |= trial.known_sign(value) in ((1,) if is_gamma else (1, -1)) and not trial.asks_more_than(
                parameters
            )
        if not is_harmless and not _is_nonzero_on_short_range(parameters, part):
            yield part


def integer_gamma_poles(parameters: Parameters, formula: Formula) -> list[Formula]:
    """The functions of the integers that give a formula a pole where they are 0 or negative integers, as they may be."""
    hidden = (own for own in hidden_poles(parameters, formula) if free_symbols(own) <= parameters.integers)
    return [own.args[0].args[0] for own in (*integer_poles(parameters, formula), *hidden) if is_reciprocal(own)]


def _is_nonzero_on_short_range(parameters: Parameters, formula: Formula) -> bool:
    name, *others = free_symbols(formula)
    if others or (lowest := parameters.lowest(name)) is None:
        return False
    n = parameters.variables.field.generator(name)
    last = next((k for k in range(lowest, lowest + _LONGEST_RANGE) if parameters.is_nonnegative(k - n)), None)
    return last is not None and all(
        not ball(formula, {name: Fraction(k)}, 64).contains(0) for k in range(lowest, last + 1)
    )


def poles_left_out(parameters: Parameters, formula: Formula, problem: Formula) -> list[Any]:
    """
    Sage relations against the poles of a formula at integers, and at small integer values of the other symbols.

    Those of the ``problem`` that it has lost are among them.
    """
    pairs = combinations(sorted(parameters.integers & free_symbols(formula)), 2)
    grid = (parameters.witness | {m: Fraction(i), n: Fraction(j)} for m, n in pairs for i in _GRID for j in _GRID)
    tried = [*small_points(parameters), *filter(parameters.contains, grid)]
    points = [point for point in tried if not ball(formula, point, 40).is_finite()]
    found = dict.fromkeys([*hidden_poles(parameters, formula), *integer_poles(parameters, formula)])
    found |= dict.fromkeys(lost_poles(parameters, problem, formula))
    pending = [formula] if points else []
    while pending:
        node = pending.pop()
        if node.head in (NUMBER, SYMBOL, LIST) or all(ball(node, point, 40).is_finite() for point in points):
            continue
        if node.head in ("gamma", "factorial", "psi"):
            found[over_gamma(add(node.args[-1], number(node.head == "factorial")))] = None
        elif is_reciprocal(node) and node.args[0].head != SYMBOL and not holds(node, "gamma"):
            found[node.args[0]] = None
        else:
            pending += node.args
    return distinct(to_sage(own) != 0 for own in found)
