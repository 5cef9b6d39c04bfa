"""Exact values as formulas that read as a person would write them."""

from __future__ import annotations

from fractions import Fraction
from math import factorial, prod

from ...arithmetic.polynomials import Polynomial, factorisation
from ...arithmetic.rational import Rational
from ...formulas.formula import (
    ADD,
    MULTIPLY,
    NUMBER,
    POWER,
    SYMBOL,
    Formula,
    add,
    call,
    multiply,
    negative,
    number,
    power,
    split_product,
    symbol,
)
from .atoms import HALF, HURWITZ, Atoms

_MOST_TERMS_TO_FACTOR = 300
_Factors = list[tuple[Rational, int]]


def written(atoms: Atoms, f: Rational) -> Formula:
    """The shorter of one product, and a sum with one product for each monomial in the atoms that are no symbols."""
    f = atoms.reduced(f)
    if (value := f.as_fraction()) is not None:
        return number(value)
    options = [_product(atoms, f)]
    groups = _groups(atoms, f.numerator)
    if len(groups) > 1 or (len(f.numerator) > 1 and f.denominator.is_constant()):
        parts = groups if len(groups) > 1 else [Rational(p) for p in _terms(f.numerator)]
        options.insert(0, _sum([_product(atoms, part / Rational(f.denominator)) for part in parts]))
    return min(options, key=lambda option: len(str(option))) if len(options) > 1 else options[0]


def _terms(p: Polynomial) -> list[Polynomial]:
    return [p.context().from_dict({exponents: c}) for exponents, c in p.terms()]


def _groups(atoms: Atoms, p: Polynomial) -> list[Rational]:
    special = [v for v, atom in enumerate(atoms.atoms) if atom.head != SYMBOL]
    groups: dict[tuple[int, ...], dict[tuple[int, ...], int]] = {}
    for exponents, c in p.terms():
        groups.setdefault(tuple(exponents[v] for v in special), {})[exponents] = c
    return [Rational(p.context().from_dict(group)) for group in groups.values()]


def _sum(terms: list[Formula]) -> Formula:
    first = next((i for i, term in enumerate(terms) if not str(term).startswith("-")), 0)
    return add(terms[first], *terms[:first], *terms[first + 1 :])


def _factored(p: Polynomial) -> tuple[int, _Factors]:
    if p.is_constant():
        return int(p.leading_coefficient()), []
    if len(p) > _MOST_TERMS_TO_FACTOR:
        return 1, [(Rational(p), 1)]
    scale, factors = factorisation(p)
    return int(scale), [(Rational(factor), int(e)) for factor, e in factors]


def _product(atoms: Atoms, f: Rational) -> Formula:
    (top, above), (bottom, below) = _factored(f.numerator), _factored(f.denominator)
    scale, plain = Fraction(top, bottom), []
    powers: list[tuple[Rational, Rational]] = []
    gammas: _Factors = []
    parts: list[Formula] = []
    exponent_of_e = atoms.zero
    for factor, e in above + [(factor, -e) for factor, e in below]:
        atom = atoms.atoms[min(factor.variables())] if len(factor.numerator) == 1 else None
        if atom is not None and atom.head == "exp":
            exponent_of_e += atom.args[0] * e
        elif atom is not None and atom.head == POWER:
            total = sum((old for base, old in powers if base == atom.args[0]), atom.args[1] * e)
            powers = [(base, old) for base, old in powers if base != atom.args[0]] + [(atom.args[0], total)]
        elif atom is not None and atom.head == HURWITZ:
            ratio, formula = _by_psi(atoms, *atom.args)
            scale *= ratio**e
            parts.append(power(formula, e))
        elif atom is not None and atom.head in ("real_part", "imag_part"):
            inside = written(atoms, atom.args[0])
            ratio, above_line, below_line = split_product(inside.args if inside.head == MULTIPLY else [inside])
            ratio, inside = (Fraction(1), inside) if below_line else (ratio, multiply(*above_line))
            scale *= ratio**e
            parts.append(power(call(atom.head, inside), e))
        elif atom is not None and atom.head == "gamma":
            gammas.append((atom.args[0], e))
        else:
            plain.append((factor, e))
    radicand = Fraction(1)
    for base, exponent in powers:
        if exponent == HALF and (value := base.as_fraction()) is not None:
            radicand *= value
            continue
        ratio, taken = _take(plain, base)
        scale *= ratio**taken
        parts += _raised(atoms, written(atoms, base), exponent + taken)
    for argument, e in gammas:
        for step in (1, -1):
            while not atoms.is_constant(argument):
                ratio, taken = _take(plain, argument + min(step, 0), step * e)
                if not taken:
                    break
                scale, argument = scale * ratio**taken, argument + step
        parts.append(power(call("gamma", written(atoms, argument)), e))
    if radicand != 1:
        parts.insert(0, power(number(radicand), number(HALF)))
    if exponent_of_e:
        parts.append(call("exp", written(atoms, exponent_of_e)))
    flipped = [(-factor, e) if _reads_better_negated(atoms, factor) else (factor, e) for factor, e in plain]
    scale *= prod(-1 if e % 2 and new != old else 1 for (new, e), (old, _) in zip(flipped, plain))
    if scale < 0:
        has_logarithm = any(atoms.atoms[variable].head == "log" for variable in f.variables())
        for i, (factor, e) in enumerate(flipped):
            if (e == 1 or (e % 2 and not has_logarithm)) and min(factor.numerator.coeffs()) < 0:
                flipped[i], scale = (-factor, e), -scale
                break
    factors = [power(_polynomial(atoms, factor), e) for factor, e in flipped] + parts
    return multiply(number(scale), *sorted(factors, key=_place))


def _place(factor: Formula) -> tuple[int, str]:
    """Roots of numbers stand first, then pi, symbols, polynomials and functions."""
    base = factor.args[0] if factor.head == POWER else factor
    return {NUMBER: 0, "I": 0, "pi": 1, SYMBOL: 2, ADD: 3}.get(base.head, 4), base.args[
        0
    ] if base.head == SYMBOL else ""


def _by_psi(atoms: Atoms, order: Rational, side: Rational, a: Rational) -> tuple[Fraction, Formula]:
    s = order.as_integer() or 0

    def psi(argument: Rational) -> Formula:
        return call("psi", *[number(s - 1)] * (s > 1), written(atoms, argument))

    scale = Fraction((-1) ** s, factorial(s - 1))
    return (scale, psi(a)) if side == 1 else (scale / 2**s, add(psi(a / 2), negative(psi((a + 1) / 2))))


def _take(plain: _Factors, wanted: Rational, count: int | None = None) -> tuple[Fraction, int]:
    """Remove the factor that is a number times ``wanted``, or ``count`` of its powers: that number, and how many."""
    for i, (factor, e) in enumerate(plain):
        if len(factor.numerator) == len(wanted.numerator) and (ratio := (factor / wanted).as_fraction()) is not None:
            taken = e if count is None else count if e * count > 0 and abs(e) >= abs(count) else 0
            plain[i : i + 1] = [(factor, e - taken)] * (e != taken)
            return ratio, taken
    return Fraction(1), 0


def _raised(atoms: Atoms, base: Formula, exponent: Rational) -> list[Formula]:
    return [power(base, written(atoms, exponent))] if exponent else []


def _reads_better_negated(atoms: Atoms, factor: Rational) -> bool:
    """As ``x - 1`` does in a power series."""
    return atoms.number_part(factor) < 0 and not atoms.is_constant(factor)


def _polynomial(atoms: Atoms, f: Rational) -> Formula:
    p = f.numerator
    if len(p) == 1:
        (variable,) = f.variables()
        if variable not in atoms.formulas:
            head, args, name = atoms.atoms[variable]
            atoms.formulas[variable] = (
                symbol(name) if head == SYMBOL else call(head, *(written(atoms, a) for a in args))
            )
        return atoms.formulas[variable]
    groups = _groups(atoms, p)
    if len(groups) == 1 or len(p) > _MOST_TERMS_TO_FACTOR:
        groups = sorted(map(Rational, _terms(p)), key=lambda term: -term.numerator.total_degree())
    if atoms.number_part(f) == 1 or (atoms.number_part(f) > 0 and min(p.coeffs()) < 0):
        groups.reverse()
    return _sum([_product(atoms, group) for group in groups])
