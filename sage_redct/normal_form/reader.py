"""From a formula to its normal form."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from fractions import Fraction
from math import ceil

from ..arithmetic.rational import Rational
from ..errors import InputError, NotDFiniteError, UndefinedSumError, UnsupportedError
from ..formulas.calls.integer_functions import INTEGER_FUNCTIONS
from ..formulas.calls.stand_ins import rational_value
from ..formulas.formula import (
    ADD,
    INFINITE_PRODUCT,
    INTEGRAL,
    LIST,
    MARK,
    MULTIPLY,
    NUMBER,
    POWER,
    PRODUCT,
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
from ..formulas.sage_bridge import to_sage
from ..functions.products import multifactorial_form, product_form, product_length
from ..functions.rules import SpecialFunction
from ..functions.table import FUNCTIONS
from ..modules.kinds import DILATION_BASE
from . import gammas
from .advice import advice
from .algebra import Algebra
from .lookup import GAMMA_FAMILY, alias, fixed_step, is_built_in, table_entry
from .orders import NO_VALUE, zeros_outweigh_poles
from .powers import Power, exponential, power_symbol, raised
from .q_analogues.bases import adopt, adopt_ratio, any_power, base_exponent
from .q_analogues.pochhammers import Q_FAMILY, trivial_infinite_product
from .rational_writer import RationalWriter
from .regions import constant_term
from .special import Family
from .symbols import Symbol, simplified
from .terms import Atom, FactorError, Replacements, Terms, monomial_variables, scalar, total

Environment = Mapping[str, Rational]

_NEVER_D_FINITE = {"zeta", "hurwitz_zeta", "log_gamma", "lambert_w", "log_integral", "prime_pi"}
_CONSTANTS = {"euler_gamma", "catalan", "khinchin", "glaisher", "mertens", "twinprime"}
# In an environment, it marks a formula of the table, which an error must not blame on the user.
_INTERNAL = ""
_MOST_FACTORS_TO_MULTIPLY = 20
_NOT_RATIONAL = "has an argument that is not a rational function of the shifted variables"


def _rational_value(formula: Formula, environment: Environment) -> Fraction | None:
    """The value of a call that is not in the table, if its symbols are numbers and Sage finds a rational number."""
    point = {name: fraction for name, value in environment.items() if (fraction := value.as_fraction()) is not None}
    if len(point) < len(environment) or not formula.args:
        return None
    expression = to_sage(replaced(formula, {name: number(value) for name, value in point.items()}))
    if expression.is_infinity():
        raise FactorError(UndefinedSumError, "has a pole")
    value = rational_value(expression)
    return None if value is None else Fraction(int(value.numerator()), int(value.denominator()))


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
            else raised(algebra, *(self._rational(arg, self.variables) for arg in formula.args))
            if algebra.field.q and variable in algebra.field.q.exponents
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

    def dilate(self, names: Sequence[str]) -> None:
        """Let operators multiply some variables by the symbol ``q``."""
        algebra, field = self.algebra, self.algebra.field
        if not names:
            return
        if DILATION_BASE not in self.variables or not algebra.is_inert(self.variables[DILATION_BASE].variables()):
            raise InputError(f"Q{names[0]} multiplies by the symbol q, which must occur and have no operator")
        if twice := [name for name in names if not algebra.is_inert(self.variables[name].variables())]:
            raise InputError(f"Q{twice[0]} cannot act on an integer, nor beside another operator in {twice[0]}")
        adopt(algebra, self.variables[DILATION_BASE])
        algebra.dilated = frozenset(map(field.position, names))
        for formula in algebra.symbol_formulas:
            if free_symbols(formula) & set(names):
                raise UnsupportedError(f"{brief(formula)} cannot be a coefficient under Q{names[0]}")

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
            return self._with_powers(formula, self.variables)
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
        self._require_no_power([value])
        return simplified(value, self.algebra.symbols)

    def _require_no_power(self, values: Iterable[Rational]) -> None:
        """Only a q-function or a coefficient may hold the base to a shifted exponent."""
        if (q := self.algebra.field.q) and any(value.variables() & q.exponents.keys() for value in values):
            raise FactorError(NotDFiniteError, _NOT_RATIONAL)

    def _with_powers(self, formula: Formula, environment: Environment) -> Rational:
        """As ``_rational``, where the powers of a base may stand."""
        terms = self._closed(formula, environment)
        adopt_ratio(self.algebra, {(): self.algebra.field.one, **terms})
        return simplified(self.algebra.as_rational(terms, _NOT_RATIONAL), self.algebra.symbols)

    def _q_function(self, formula: Formula, environment: Environment) -> Terms:
        algebra, (name, (*args, base_formula)) = self.algebra, formula
        base, counts = self._rational(base_formula, environment), [self._rational(args[0], environment)]
        counts += [self._rational(arg, environment) for arg in args[1:] if name == "q_binomial"]
        is_fixed = name == "q_int" or counts[-1].as_integer() is not None
        if not is_fixed and all(algebra.is_inert(environment[x].variables()) for x in free_symbols(formula)):
            return self._constant_atom(formula, environment)
        if not is_fixed:
            base_exponent(algebra, base)  # before another argument proposes a base
        starts = [self._with_powers(arg, environment) for arg in args[len(counts) :]]
        return Q_FAMILY[name, len(formula.args)](algebra, *counts, *starts, base)

    def _infinite_product(self, formula: Formula, environment: Environment) -> Terms:
        atom = self._constant_atom(formula, environment)
        start, base = (self._node(arg, environment) for arg in formula.args)
        if any(start) or any(base):  # they are not rational
            return atom
        zero = self.algebra.field.zero
        value = trivial_infinite_product(self.algebra, start.get((), zero), base.get((), zero))
        return atom if value is None else scalar(value)

    def _constant_atom(self, formula: Formula, environment: Environment) -> Terms:
        """A call in which only generic symbols are left."""
        algebra, writer = self.algebra, RationalWriter(self.algebra.field, self.algebra.symbols)
        values = {x: environment[x] for x in free_symbols(formula)}
        source = replaced(formula, {x: writer.expanded(value) for x, value in values.items()})
        variables = frozenset[int]().union(*(value.variables() for value in values.values()))
        if not algebra.is_inert(variables):
            raise FactorError(UnsupportedError, "is an infinite product, in which no operator may act")
        if formula.head != INFINITE_PRODUCT and source != formula:
            raise FactorError(UnsupportedError, "needs a length that is an integer; name its symbols in integers=")
        return algebra.single(algebra.atom(("constant", source), lambda: Constant(source, variables)))

    def _closed(self, formula: Formula, environment: Environment) -> Terms:
        """A value that no further factor can rescue from a pole."""
        return self._without_poles(self._node(formula, environment))

    def _without_poles(self, terms: Terms) -> Terms:
        poles = [(monomial, atom, e) for monomial in terms for atom, e in monomial if type(atom) is gammas.Pole]
        if not poles:
            return dict(terms)
        for _, pole, order in poles:
            if order > 0:
                raise pole.error
        vanishing = {monomial for monomial, _, _ in poles}
        return {monomial: c for monomial, c in terms.items() if monomial not in vanishing}

    def _node(self, formula: Formula, environment: Environment) -> Terms:
        head, args = formula
        if head == NUMBER:
            return scalar(self.algebra.field(args[0]))
        if head == SYMBOL:
            return scalar(environment[args[0]])
        if head == ADD:
            return total(self._closed(arg, environment) for arg in args)
        if head == MULTIPLY:
            try:
                return self._product([self._node(arg, environment) for arg in args])
            except NO_VALUE:
                if zeros_outweigh_poles(formula, lambda factor: self._closed(factor, environment)):
                    return {}
                raise
        try:
            if head == POWER:
                return self._power(args[0], args[1], environment)
            if head == PRODUCT:
                return self._range_product(formula, environment)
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
            terms = self._node(base, environment)
            if whole < 0 and len(terms) > 1:
                adopt_ratio(algebra, terms)
            return algebra.power(terms, whole)
        if base == call("exp", number(1)):
            return self._call(call("exp", exponent_formula), environment)
        terms = self._closed(base, environment)
        if len(terms) == 1:
            ((monomial, c),) = terms.items()
            if monomial and (algebra.region.is_integer(exponent) or self._is_positive(monomial)):
                powers = [atom for atom, _ in monomial if isinstance(atom, Power)]
                if len(powers) == len(monomial):
                    parts = [any_power(algebra, atom.base, atom.exponent * exponent) for atom in powers]
                    return algebra.product([any_power(algebra, c, exponent), *parts])
                if terms == self._node(call("pi"), {}) and (half := (2 * exponent).as_integer()) is not None:
                    return algebra.power(gammas.gamma(algebra, algebra.field(Fraction(1, 2))), half)
            if algebra.shifted & monomial_variables(monomial) and self._is_root_of_powers(terms, exponent):
                raise FactorError(
                    UnsupportedError, "is a root of a power; write it as one power, on the branch that is meant"
                )
        complaint = "is a power, with an exponent that is not a fixed integer, of a function of a shifted variable"
        return any_power(algebra, simplified(algebra.as_rational(terms, complaint), algebra.symbols), exponent)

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

    def _range_product(self, formula: Formula, environment: Environment) -> Terms:
        algebra, (term, index, lower, _) = self.algebra, formula.args
        length = self._rational(product_length(formula), environment)
        algebra.region.require_whole_steps(length)
        if not length.denominator.is_one():
            raise FactorError(UnsupportedError, "needs bounds that differ by an integer")
        if algebra.region.is_integer(length) and not algebra.region.is_natural(length):
            return scalar(algebra.field.one)
        if (count := length.as_integer()) is not None and count <= _MOST_FACTORS_TO_MULTIPLY:
            first = self._rational(lower, environment)
            factors = [self._closed(term, {**environment, index.args[0]: first + j}) for j in range(count)]
            return algebra.product(factors)
        if (form := product_form(formula)) is None:
            raise FactorError(
                UnsupportedError, "needs a term that is a rational function of its index, with factors of degree 1 or 2"
            )
        return self._in_entry(form, environment)

    def _with_fixed_step(self, formula: Formula, step: Fraction, environment: Environment) -> Terms | None:
        """A multifactorial or a remainder that needs no floor, or has an argument that is not known to be an integer."""
        region, top = self.algebra.region, self._rational(formula.args[0], environment)
        if not top.variables() <= region.integers or (top.as_fraction() or Fraction(0)).denominator > 1:
            return self._constant(formula, environment)
        region.require_whole_steps(top)
        if not region.is_integer(top):
            raise FactorError(UnsupportedError, "needs an integer as its first argument")
        rest = constant_term(top)
        if formula.head == "mod" or not region.is_integer(whole := (top - rest) / step):
            return None
        form = multifactorial_form(symbol("top"), step, symbol("count"))
        return self._node(form, {"top": top, "count": whole + ceil(rest / step), _INTERNAL: self.algebra.field.one})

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
            self._require_no_power(argument.values())
            has_unit = any(own.base == -1 for own in algebra.symbols)
            return exponential(
                algebra, argument, self._node(call("pi"), {}), self._node(call("I"), {}) if has_unit else None
            )
        if signature == ("floor", 1):
            return scalar(algebra.region.floor(self._rational(args[0], environment)))
        if signature in GAMMA_FAMILY:
            return GAMMA_FAMILY[signature](algebra, *(self._rational(arg, environment) for arg in args))
        if signature in Q_FAMILY:
            return self._q_function(formula, environment)
        if signature == (INFINITE_PRODUCT, 2):
            return self._infinite_product(formula, environment)
        if (step := fixed_step(formula)) and (terms := self._with_fixed_step(formula, step, environment)) is not None:
            return terms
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
            or (not formula.args and name not in _CONSTANTS and MARK not in name)
            or (name in INTEGER_FUNCTIONS and len(formula.args) not in INTEGER_FUNCTIONS[name].counts)
        ):
            raise FactorError(InputError, "has the wrong number or kind of arguments")
        own = free_symbols(formula)
        if (value := _rational_value(formula, {x: environment[x] for x in own})) is not None:
            return scalar(algebra.field(value))
        variables = frozenset(algebra.field.position(x) for x in own if environment[x] == self.variables.get(x))
        if len(variables) < len(own) or not algebra.is_inert(variables):
            if name in _NEVER_D_FINITE:
                raise FactorError(NotDFiniteError, "is not D-finite")
            raise FactorError(UnsupportedError, f"is not in the function table; {advice(name, self.variables)}")
        return algebra.single(algebra.atom(("constant", formula), lambda: Constant(formula, variables)))
