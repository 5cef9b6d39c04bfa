"""From a normal form back to a formula."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from itertools import product

from ..arithmetic.rational import Rational
from ..errors import RedctError
from ..formulas.formula import ADD, MULTIPLY, Formula, add, call, free_symbols, multiply, power
from .algebra import Algebra
from .lookup import with_hidden_arguments
from .powers import Power, raised
from .product_writer import written_product
from .rational_writer import RationalWriter
from .reader import Reader
from .special import Special
from .symbols import MissingSymbolsError, simplified, with_symbols
from .terms import Monomial, Terms

# How the user wrote a monomial of gammas and powers: it equals the coefficient times the formula.
Spellings = Mapping[Monomial, tuple[Rational, Formula]]


def spellings(reader: Reader, formula: Formula) -> Spellings:
    """The products of gammas and powers in a formula that was read before, as they stand there."""
    algebra, pending = reader.algebra, [formula]
    found: dict[Monomial, tuple[Rational, Formula]] = {}
    while pending:
        node = pending.pop()
        if node.head == ADD:
            pending += node.args
            continue
        own, value = [], algebra.one
        for factor in node.args if node.head == MULTIPLY else [node]:
            try:
                terms = reader.read(factor)
            except (RedctError, MissingSymbolsError):  # a factor such as gamma(0) only has a meaning in its product
                continue
            if len(terms) == 1 and all(terms) and all(atom.is_hypergeometric for atom, _ in next(iter(terms))):
                own.append(factor)
                value = algebra.multiply(value, terms)
            elif factor.head in (ADD, MULTIPLY):
                pending.append(factor)
        ((monomial, c),) = value.items()
        found.setdefault(monomial, (c.inverse(), multiply(*own)))
    return found


def _without_phase(
    algebra: Algebra, monomial: Monomial
) -> tuple[Monomial, Rational, list[tuple[Rational, Formula, int]]] | None:
    """A product of gammas and powers that holds ``exp(I*t)``, as the rest, its coefficient, and ``cos(t) + I*sin(t)``."""
    writer = RationalWriter(algebra.field, algebra.symbols)
    unit = writer.imaginary_unit()
    exponential = next((atom for atom, _ in monomial if isinstance(atom, Power) and atom.base is None), None)
    if unit is None or exponential is None or unit.numerator.total_degree() > 1:
        return None
    (variable,) = unit.variables()
    angle = exponential.exponent.partial(variable)
    if not angle or variable in angle.variables():
        return None
    sign = 1 if angle.numerator.leading_coefficient() > 0 else -1
    real = raised(algebra, None, exponential.exponent - angle * unit)
    ((rest, c),) = algebra.multiply(
        real, {tuple(pair for pair in monomial if pair[0] is not exponential): algebra.field.one}
    ).items()
    argument = writer.expanded(angle * sign)
    return rest, c, [(algebra.field.one, call("cos", argument), 1), (unit * sign, call("sin", argument), 1)]


def in_real_form(algebra: Algebra, terms: Terms) -> bool:
    """Whether ``separated`` writes some exponentials by cosines and sines."""
    return any(
        _without_phase(algebra, tuple(pair for pair in monomial if pair[0].is_hypergeometric)) for monomial in terms
    )


def separated(algebra: Algebra, terms: Terms, known: Spellings | None = None) -> list[tuple[Rational, Formula]]:
    """An expression as rational functions times formulas, with like terms collected."""
    collected: dict[tuple[Monomial, tuple[tuple[Formula, int], ...]], Rational] = {}
    for monomial, c in terms.items():
        hypergeometric = tuple((atom, e) for atom, e in monomial if atom.is_hypergeometric)
        choices = []
        if not (known and hypergeometric in known) and (turned := _without_phase(algebra, hypergeometric)):
            hypergeometric, factor, waves = turned
            c, choices = c * factor, [waves]
        for atom, e in monomial:
            if isinstance(atom, Special) and e > 0:
                choices += [[(weight, f, 1) for weight, f in atom.family.written(atom.arguments, atom.component)]] * e
            elif not atom.is_hypergeometric:
                choices.append([(algebra.field.one, atom.formula(algebra), e)])
        for choice in product(*choices):
            weight, exponents = c, Counter[Formula]()
            for factor, formula, e in choice:
                weight *= factor
                exponents[formula] += e
            key = (hypergeometric, tuple(sorted(exponents.items(), key=lambda pair: str(pair[0]))))
            collected[key] = collected[key] + weight if key in collected else weight
    pairs = []
    for (hypergeometric, functions), c in collected.items():
        if c := simplified(c, algebra.symbols):
            if known and hypergeometric in known:
                c, formula = c * known[hypergeometric][0], known[hypergeometric][1]
            else:
                c, formula = written_product(algebra, hypergeometric, c)
            pairs.append((c, multiply(formula, *(power(f, e) for f, e in functions))))
    return pairs


def literal(algebra: Algebra, terms: Terms) -> Formula:
    """A normal form as it stands, with no rewriting that could need conditions of its own."""
    writer = RationalWriter(algebra.field, algebra.symbols)
    return add(*(multiply(writer.factored(c), *(power(a.formula(algebra), e) for a, e in m)) for m, c in terms.items()))


def written(algebra: Algebra, terms: Terms) -> Formula:
    writer = RationalWriter(algebra.field, algebra.symbols)
    return add(*(multiply(writer.factored(c), formula) for c, formula in separated(algebra, algebra.simplified(terms))))


def multiplied_out(formula: Formula) -> Formula:
    """A formula with no sum in it, written from its normal form."""
    complete = with_hidden_arguments(formula)

    def attempt(symbols: list[Formula]) -> Formula:
        reader = Reader(sorted(free_symbols(complete)), [], [], symbols)
        return written(reader.algebra, reader.read(complete))

    return with_symbols(attempt)
