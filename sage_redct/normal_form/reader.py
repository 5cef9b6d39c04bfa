"""From a formula to its normal form."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from difflib import get_close_matches
from fractions import Fraction
from functools import cache

from ..arithmetic.rational import Rational
from ..errors import InputError, NotDFiniteError, UndefinedSumError, UnsupportedError
from ..formulas.formula import (
    ADD,
    BINDERS,
    INTEGRAL,
    LIST,
    MULTIPLY,
    NUMBER,
    POWER,
    SUM,
    SYMBOL,
    Formula,
    brief,
    call,
    free_symbols,
    number,
    replaced,
    subformulas,
    symbol,
)
from ..formulas.parser import parse
from ..formulas.spelling import check_spellings
from ..functions.rules import SpecialFunction
from ..functions.table import ALIASES, BUILT_IN, COMPONENTS, FUNCTIONS, hypergeometric
from . import gammas
from .algebra import Algebra
from .powers import Power, checked_power, exponential, power_symbol, raised
from .special import Family
from .symbols import Symbol, simplified
from .terms import Atom, FactorError, Replacements, Terms, monomial_variables, scalar, total

Environment = Mapping[str, Rational]

GAMMA_FAMILY: dict[tuple[str, int], Callable[..., Terms]] = {
    ("gamma", 1): gammas.gamma,
    ("binomial", 2): gammas.binomial,
    ("rising_factorial", 2): gammas.rising_factorial,
}
_NEVER_D_FINITE = {"zeta", "hurwitz_zeta", "log_gamma", "lambert_w", "log_integral", "prime_pi"}
_CONSTANTS = {"euler_gamma", "catalan", "khinchin", "glaisher", "mertens", "twinprime"}
# In an environment, it marks a formula of the table, which an error must not blame on the user.
_INTERNAL = ""
_NOT_RATIONAL = "has an argument that is not a rational function of the shifted variables"


@cache
def _aliases() -> dict[tuple[str, int], tuple[list[str], str]]:
    signatures = ((signature[:-1].split("("), text) for signature, text in ALIASES.items())
    listed = ((name, parameters.replace(",", " ").split(), text) for (name, parameters), text in signatures)
    return {(name, len(parameters)): (parameters, text) for name, parameters, text in listed}


_parsed = cache(parse)


def alias(formula: Formula) -> Formula | None:
    """A call written through other functions, if the table does so."""
    parameters, text = _aliases().get((formula.head, len(formula.args)), ([], ""))
    return replaced(_parsed(text), dict(zip(parameters, formula.args))) if text else None


def table_entry(formula: Formula) -> tuple[SpecialFunction | None, int]:
    """The function that a call belongs to, and the position of the call in its basis."""
    name, args = formula
    if name == "hypergeometric" and [arg.head == LIST for arg in args] == [True, True, False]:
        return hypergeometric(len(args[0].args), len(args[1].args)), 0
    name, component = COMPONENTS.get((name, len(args)), (name, 0))
    with_hidden = (f for f in FUNCTIONS.values() if f.name == name and len(f.parameters) == len(args))
    return FUNCTIONS.get((name, len(args))) or next(with_hidden, None), component


def is_built_in(name: str) -> bool:
    tables = (BUILT_IN, _aliases(), GAMMA_FAMILY, COMPONENTS)
    return name in ("I", "exp", "floor", "sqrt", "hypergeometric", *BINDERS, "derivative") or any(
        name == own for table in tables for own, _ in table
    )


def _advice(name: str, variables: Collection[str]) -> str:
    """What to do about an unknown function."""
    if name in variables or len(name) == 1:
        return "write * for a product, or define it by its relations with dfinite_function"
    known = [own for table in (FUNCTIONS, _aliases(), GAMMA_FAMILY, COMPONENTS) for own, _ in table]
    spellings = {own.lower().replace("_", ""): own for own in [*known, "exp", "sqrt", "floor", "hypergeometric"]}
    for close in get_close_matches(name.lower().replace("_", ""), spellings, 1, 0.8):
        return f"write {spellings[close]} if that is meant, or define it by its relations with dfinite_function"
    return "define it by its relations with dfinite_function"


def with_hidden_arguments(formula: Formula) -> Formula:
    """A formula in which each user's function also lists the constants that its relations name, all spelt in one way."""
    complete = _completed(formula)
    check_spellings([complete])
    return complete


def _completed(formula: Formula) -> Formula:
    if formula.head in (NUMBER, SYMBOL):
        return formula
    args = tuple(map(_completed, formula.args))
    function = FUNCTIONS.get((formula.head, len(args)))
    return Formula(formula.head, args + tuple(map(symbol, function.parameters[len(args) :])) if function else args)


class Constant(Atom):
    """Anything that no operator changes."""

    def __init__(self, source: Formula, variables: frozenset[int]) -> None:
        self.source, self.variables = source, variables

    def substituted(self, algebra: Algebra, replacements: Replacements) -> Terms:
        return algebra.single(self)

    def derivative(self, algebra: Algebra, variable: int) -> Terms:
        return {}

    def formula(self, algebra: Algebra) -> Formula:
        return self.source


class Reader:
    """
    Reads formulas into its ``algebra``, in that algebra's current region.

    Raises ``MissingSymbolsError`` when the field lacks a symbol: see ``with_symbols``.
    """

    def __init__(
        self,
        names: Sequence[str],
        shifted: Collection[str],
        differentiated: Collection[str],
        symbols: Sequence[Formula],
    ) -> None:
        self.algebra = algebra = Algebra(names, shifted, differentiated, symbols)
        self.variables = {name: algebra.field.generator(name) for name in names}
        self._families: dict[SpecialFunction, Family] = {}
        for formula in symbols:
            self._define_symbol(formula)

    def _define_symbol(self, formula: Formula) -> None:
        algebra, variable = self.algebra, len(self.algebra.names) + len(self.algebra.symbols)
        terms = (
            raised(algebra, algebra.field(-1), algebra.field(Fraction(1, 2)))
            if formula == call("I")
            else self.read(formula)
        )
        atoms = [atom for monomial in terms for atom, e in monomial if e == 1]
        if len(atoms) != 1 or terms != algebra.single(atoms[0]):
            raise UnsupportedError(f"cannot take {brief(formula)} as a coefficient; give it a name of its own")
        (atom,), generator = atoms, algebra.field.generator(variable)
        slopes = {x: algebra.derivative(terms, x) for x in algebra.differentiated}
        if isinstance(atom, Power):
            algebra.symbols.append(power_symbol(variable, formula, atom))
        else:
            algebra.symbols.append(Symbol(variable, formula))
        algebra.constants[atom] = generator
        algebra.forget_normal_forms()
        for family in self._families.values():
            family.forget_values()
        own = next(iter(terms))
        for x, slope in slopes.items():
            if slope.keys() - {own, ()}:
                raise NotDFiniteError(
                    f"{brief(formula)} stands in an argument, a base or a denominator, which is not D-finite"
                )
            if slope:
                zero = algebra.field.zero
                algebra.field.rates[variable, x] = slope.get(own, zero) * generator + slope.get((), zero)

    def read(self, formula: Formula, environment: Environment | None = None) -> Terms:
        """A whole term, with the values of its symbols in ``environment``; by default they are the field's variables."""
        with self.blaming(formula):
            terms = self._closed(formula, self.variables if environment is None else environment)
            for monomial in terms:
                for atom, _ in monomial:
                    if isinstance(atom, gammas.Singular):
                        raise atom.error
            return terms

    def coefficient(self, formula: Formula) -> Rational:
        """The coefficient of an operator."""
        try:
            return self._rational(formula, self.variables)
        except FactorError:
            raise InputError(
                f"the coefficient {brief(formula)} is not a rational function of the shifted variables"
            ) from None

    @contextmanager
    def blaming(self, formula: Formula) -> Iterator[None]:
        """Report the faults of the enclosed work as faults of a formula."""
        try:
            yield
        except FactorError as fault:
            raise self._error(fault, formula) from None
        except ZeroDivisionError:
            raise UnsupportedError(
                f"{brief(formula)} holds a function at a point where its relations are singular"
            ) from None

    def _error(self, fault: FactorError, formula: Formula) -> Exception:
        kind = InputError if fault.kind is UndefinedSumError and not self.algebra.region.decides_signs else fault.kind
        return kind(f"{brief(formula)} {fault.reason}")

    def _rational(self, formula: Formula, environment: Environment) -> Rational:
        value = self.algebra.as_rational(self._closed(formula, environment), _NOT_RATIONAL)
        return simplified(value, self.algebra.symbols)

    def _closed(self, formula: Formula, environment: Environment) -> Terms:
        """A value that no further factor can rescue from a pole."""
        return self._without_poles(self._node(formula, environment))

    def _without_poles(self, terms: Terms) -> Terms:
        pole = gammas.pole(self.algebra)
        orders = {monomial: next((e for atom, e in monomial if atom is pole), 0) for monomial in terms}
        if any(order > 0 for order in orders.values()):
            raise pole.error
        return {monomial: c for monomial, c in terms.items() if not orders[monomial]}

    def _node(self, formula: Formula, environment: Environment) -> Terms:
        head, args = formula
        if head == NUMBER:
            return scalar(self.algebra.field(args[0]))
        if head == SYMBOL:
            return scalar(environment[args[0]])
        if head == ADD:
            return total(self._closed(arg, environment) for arg in args)
        if head == MULTIPLY:
            return self._product([self._node(arg, environment) for arg in args])
        try:
            if head == POWER:
                return self._power(args[0], args[1], environment)
            if head == INTEGRAL:
                return self._integral(formula, environment)
            return self._sum(formula, environment) if head == SUM else self._call(formula, environment)
        except ZeroDivisionError:
            fault = FactorError(UndefinedSumError, "divides by zero")
        except FactorError as error:
            fault = error
        if _INTERNAL in environment:
            raise fault
        raise self._error(fault, formula)

    def _product(self, factors: list[Terms]) -> Terms:
        if all(factors):
            return self.algebra.product(factors)
        self._without_poles(self.algebra.product(filter(None, factors)))  # zero times a pole has no value
        return {}

    def _power(self, base: Formula, exponent_formula: Formula, environment: Environment) -> Terms:
        algebra, exponent = self.algebra, self._rational(exponent_formula, environment)
        if (whole := exponent.as_integer()) is not None:
            return algebra.power(self._node(base, environment), whole)
        if base == call("exp", number(1)):
            return self._call(call("exp", exponent_formula), environment)
        terms = self._closed(base, environment)
        if len(terms) == 1:
            ((monomial, c),) = terms.items()
            if monomial and (algebra.region.is_integer(exponent) or self._is_positive(monomial)):
                powers = [atom for atom, _ in monomial if isinstance(atom, Power)]
                if len(powers) == len(monomial):
                    parts = [checked_power(algebra, atom.base, atom.exponent * exponent) for atom in powers]
                    return algebra.product([checked_power(algebra, c, exponent), *parts])
                if terms == self._node(call("pi"), {}) and (half := (2 * exponent).as_integer()) is not None:
                    return algebra.power(gammas.gamma(algebra, algebra.field(Fraction(1, 2))), half)
            if algebra.shifted & monomial_variables(monomial) and self._is_root_of_powers(terms, exponent):
                raise FactorError(
                    UnsupportedError, "is a root of a power; write it as one power, on the branch that is meant"
                )
        complaint = "is a power, with an exponent that is not a fixed integer, of a function of a shifted variable"
        return checked_power(algebra, simplified(algebra.as_rational(terms, complaint), algebra.symbols), exponent)

    def _is_root_of_powers(self, terms: Terms, exponent: Rational) -> bool:
        """Whether one term is a product of powers under a fixed fraction. That may be D-finite, as it is for -1."""
        ((monomial, c),) = terms.items()
        is_fixed = exponent.as_fraction() is not None and not c.variables() & self.algebra.shifted
        return is_fixed and all(isinstance(atom, Power) for atom, _ in monomial)

    def _is_positive(self, monomial: tuple[tuple[Atom, int], ...]) -> bool:
        """Whether each atom is a real power of a positive number, or the square root of pi."""

        def is_positive(atom: Atom) -> bool:
            if isinstance(atom, Power):
                is_real = atom.exponent.variables() <= self.algebra.region.integers
                return is_real and (atom.base is None or (atom.base.as_fraction() or 0) > 0)
            return isinstance(atom, gammas.Gamma) and atom.argument == Fraction(1, 2)

        return all(is_positive(atom) for atom, _ in monomial)

    def _sum(self, formula: Formula, environment: Environment) -> Terms:
        raise FactorError(UnsupportedError, "is a sum inside the summand; use definite_sum for nested sums")

    def _integral(self, formula: Formula, environment: Environment) -> Terms:
        raise FactorError(UnsupportedError, "is an integral, which this call does not take inside a term")

    def _in_entry(self, formula: Formula, environment: Environment) -> Terms:
        return self._closed(formula, {**environment, _INTERNAL: self.algebra.field.one})

    def family(self, function: SpecialFunction) -> Family:
        if function not in self._families:
            self._families[function] = Family(self.algebra, function, self._in_entry)
        return self._families[function]

    def _call(self, formula: Formula, environment: Environment) -> Terms:
        algebra, (name, args) = self.algebra, formula
        signature = (name, len(args))
        if signature == ("I", 0):
            return scalar(algebra.as_rational(raised(algebra, algebra.field(-1), algebra.field(Fraction(1, 2))), ""))
        if signature == ("exp", 1):
            argument = self._closed(args[0], environment)
            has_unit = any(own.base == -1 for own in algebra.symbols)
            return exponential(
                algebra, argument, self._node(call("pi"), {}), self._node(call("I"), {}) if has_unit else None
            )
        if signature == ("floor", 1):
            return scalar(algebra.region.floor(self._rational(args[0], environment)))
        if signature in GAMMA_FAMILY:
            return GAMMA_FAMILY[signature](algebra, *(self._rational(arg, environment) for arg in args))
        if (definition := alias(formula)) is not None:
            return self._node(definition, {**environment, _INTERNAL: algebra.field.one})
        function, component = table_entry(formula)
        if function is None:
            return self._constant(formula, environment)
        flat = [item for arg in args for item in (arg.args if arg.head == LIST and name == "hypergeometric" else [arg])]
        arguments, family = tuple(self._rational(arg, environment) for arg in flat), self.family(function)
        family.check(arguments)
        return family.basis(arguments)[component]

    def _constant(self, formula: Formula, environment: Environment) -> Terms:
        algebra, name = self.algebra, formula.head
        if name in (LIST, "oo") or any(node.head == "oo" for node in subformulas(formula)):
            raise FactorError(InputError, "cannot stand in a term")
        if (
            is_built_in(name)
            or any(name == known for known, _ in FUNCTIONS)
            or (not formula.args and name not in _CONSTANTS)
        ):
            raise FactorError(InputError, "has the wrong number or kind of arguments")
        own = free_symbols(formula)
        variables = frozenset(algebra.field.position(x) for x in own if environment[x] == self.variables.get(x))
        if len(variables) < len(own) or not algebra.is_inert(variables):
            if name in _NEVER_D_FINITE:
                raise FactorError(NotDFiniteError, "is not D-finite")
            raise FactorError(UnsupportedError, f"is not in the function table; {_advice(name, self.variables)}")
        return algebra.single(algebra.atom(("constant", formula), lambda: Constant(formula, variables)))
