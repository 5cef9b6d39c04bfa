"""From a formula to its exact value."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cache
from math import factorial

from ...arithmetic.rational import Rational
from ...formulas.formula import ADD, BINDERS, MULTIPLY, NUMBER, POWER, SUM, SYMBOL, Formula, call, replaced, symbol
from ...formulas.parser import parse
from ...formulas.sage_bridge import as_formula, to_sage
from ...runtime.budget import checkpoint, limits
from .atoms import HALF, Atoms, NoValueError, looks_negative
from .gammas import first_terms, gamma, hurwitz, is_pole, polygamma, reciprocal_gamma, rising
from .logarithms import (
    arcsine,
    arctangent,
    area_sine,
    area_tangent,
    logarithm,
    polylogarithm,
    right_logarithm,
    right_power,
    zeta,
)
from .powers import any_root, cotangent, exponential, hyperbolic, is_negative_in_form, raised, sign, wave
from .writer import written

Values = Mapping[str, Rational]
parsed = cache(parse)

ALIASES = {
    ("factorial", 1): "gamma(u + 1)",
    ("gamma", 2): "gamma_inc(u, v)",
    ("beta", 2): "gamma(u)*gamma(v)/gamma(u + v)",
    ("falling_factorial", 2): "rising_factorial(u - v + 1, v)",
    ("golden_ratio", 0): "(1 + sqrt(5))/2",
    ("e", 0): "exp(1)",
    ("ln", 1): "log(u)",
    ("log", 2): "log(u)/log(v)",
    ("dilog", 1): "polylog(2, u)",
    ("psi", 1): "psi(0, u)",
    ("harmonic_number", 1): "harmonic_number(u, 1)",
    ("laguerre", 2): "gen_laguerre(u, 0, v)",
    ("ultraspherical", 3): "gegenbauer(u, v, w)",
    ("sec", 1): "1/cos(u)",
    ("csc", 1): "1/sin(u)",
    ("tan", 1): "cot(pi/2 - u)",
    ("sech", 1): "1/cosh(u)",
    ("csch", 1): "1/sinh(u)",
    ("coth", 1): "I*cot(I*u)",
    ("tanh", 1): "I*cot(I*u + pi/2)",
    ("arccos", 1): "pi/2 - arcsin(u)",
    ("ceil", 1): "-floor(-u)",
}
# At an integer degree Sage expands these, and rightly.
_EXPANDED_BY_SAGE = {
    *("legendre_P", "chebyshev_T", "chebyshev_U", "gegenbauer", "jacobi_P", "hermite", "gen_laguerre"),
    *("fibonacci", "lucas_number", "catalan_number", "multifactorial"),
    *("bernoulli", "euler_number", "bell_number", "subfactorial", "stirling_number1", "stirling_number2"),
}
_ODD = {"erf", "erfi", "sin_integral", "sinh_integral"}


def unaliased(formula: Formula) -> Formula:
    while (key := (formula.head, len(formula.args))) in ALIASES:
        formula = replaced(parsed(ALIASES[key]), dict(zip("uvw", formula.args)))
    return formula


def evaluated(atoms: Atoms, text: str, **values: Rational) -> Rational:
    """The value of a formula of this package's own."""
    return atoms.reduced(read(atoms, parsed(text), values))


def read(atoms: Atoms, formula: Formula, values: Values) -> Rational:
    """The value where some symbols have ``values``. A pole raises ``ZeroDivisionError``."""
    if formula.head == "beta" and len(formula.args) == 2:
        p, q = (atoms.reduced(read(atoms, arg, values)) for arg in formula.args)
        if is_pole(p + q) and is_pole(p) != is_pole(q):  # two poles cancel
            p, q = (q, p) if is_pole(p) else (p, q)
            return gamma(atoms, p) / rising(atoms, q, int(p.as_integer() or 0))
    head, args = unaliased(formula)
    if head == NUMBER:
        return atoms(args[0])
    if head == SYMBOL:
        return values[args[0]] if args[0] in values else atoms.symbol(args[0])
    if head == ADD:
        return sum((read(atoms, arg, values) for arg in args), atoms.zero)
    if head == MULTIPLY:
        total = atoms.one
        for arg in args:
            total *= read(atoms, arg, values)
        return atoms.reduced(total)
    if head == POWER:
        return _power(atoms, args[0], atoms.reduced(read(atoms, args[1], values)), values)
    if head == SUM:
        return _finite_sum(atoms, formula, values)
    if head in (*BINDERS, "oo", "derivative"):
        raise NoValueError
    return applied(atoms, head, [atoms.reduced(read(atoms, arg, values)) for arg in args])


def _power(atoms: Atoms, base: Formula, exponent: Rational, values: Values) -> Rational:
    base, whole = unaliased(base), exponent.as_integer()
    if whole is not None and whole < 0:  # the reciprocal of gamma has no poles
        if base.head == "gamma" and len(base.args) == 1:
            return atoms.raised(reciprocal_gamma(atoms, atoms.reduced(read(atoms, base.args[0], values))), -whole)
        if base.head == POWER and base.args[1].head == NUMBER and base.args[1].args[0].denominator == 1:
            return _power(atoms, base.args[0], exponent * base.args[1].args[0], values)
        if base.head == MULTIPLY:
            total = atoms.one
            for factor in base.args:
                total *= _power(atoms, factor, exponent, values)
            return atoms.reduced(total)
    return raised(atoms, read(atoms, base, values), exponent)


def _finite_sum(atoms: Atoms, formula: Formula, values: Values) -> Rational:
    summand, index, lower, upper = formula.args
    first, last = (read(atoms, bound, values).as_integer() for bound in (lower, upper))
    if first is None or last is None or last < first - 1:
        raise NoValueError
    return added(atoms, summand, index.args[0], atoms(first), last - first + 1, values)


def added(atoms: Atoms, summand: Formula, index: str, first: Rational, count: int, values: Values) -> Rational:
    """The sum of some terms, one by one."""
    limits.check("shift", count, "the number of first terms of a series")
    total = atoms.zero
    for j in range(count):
        checkpoint()
        total += read(atoms, summand, {**values, index: first + j})
    return atoms.reduced(total)


def applied(atoms: Atoms, head: str, args: list[Rational]) -> Rational:
    if head in _EXPANDED_BY_SAGE and args[0].as_integer() is not None:
        values = {f"u{i}": a for i, a in enumerate(args) if a.as_fraction() is None}
        given = [symbol(f"u{i}") if f"u{i}" in values else written(atoms, a) for i, a in enumerate(args)]
        if (expanded := as_formula(to_sage(call(head, *given)))).head != head:
            return read(atoms, expanded, values)
    rule = _RULES.get((head, len(args)))
    value = None if rule is None else rule(atoms, *args)
    if value is not None:
        return value
    if head in _ODD and len(args) == 1 and (not args[0] or looks_negative(args[0])):
        return args[0] and -atoms.atom(head, -args[0])
    return atoms.atom(head, *args)


def _binomial(atoms: Atoms, top: Rational, bottom: Rational) -> Rational | None:
    count = bottom.as_integer()
    if count is None and (count := (top - bottom).as_integer()) is None:
        if top.as_fraction() is None or bottom.as_fraction() is None:
            return None
        return gamma(atoms, top + 1) / (gamma(atoms, bottom + 1) * gamma(atoms, top - bottom + 1))
    if not atoms.is_constant(bottom):  # it may differ at a negative top: binomial(m - 1, m) is 1 at m = 0
        atoms.mirrored_tops.append(top)
    return atoms.zero if count < 0 else rising(atoms, top - count + 1, count) / factorial(count)


def _rising_factorial(atoms: Atoms, a: Rational, length: Rational) -> Rational:
    count = length.as_integer()
    if count is None and length.as_fraction() is not None:
        return gamma(atoms, a + length) * reciprocal_gamma(atoms, a)
    return gamma(atoms, a + length) / gamma(atoms, a) if count is None else rising(atoms, a, count)


def _catalan_number(atoms: Atoms, n: Rational) -> Rational | None:
    """At a fraction, where Sage has no numerical value for the call."""
    return None if n.as_fraction() is None else gamma(atoms, 2 * n + 1) / (gamma(atoms, n + 1) * gamma(atoms, n + 2))


def _harmonic_number(atoms: Atoms, n: Rational, order: Rational) -> Rational | None:
    s, count = order.as_integer(), n.as_integer()
    if s is None or s < 1:
        return None
    if count is not None and count >= 0:
        return first_terms(atoms, atoms.one, s, atoms.one, count)
    return hurwitz(atoms, 1, s, atoms.one) - hurwitz(atoms, 1, s, n + 1)


def _polylog(atoms: Atoms, order: Rational, z: Rational) -> Rational | None:
    s = order.as_integer()
    if s is None or s < 1:
        return None
    return -logarithm(atoms, 1 - z) if s == 1 else polylogarithm(atoms, s, z)


def _from_order(least: int, function: Callable[..., Rational]) -> Callable[..., Rational | None]:
    """A rule for a first argument that is an integer."""

    def rule(atoms: Atoms, order: Rational, *args: Rational) -> Rational | None:
        s = order.as_integer()
        return None if s is None or s < least else function(atoms, s, *args)

    return rule


def _inside_the_cuts(function: Callable[[Atoms, Rational], Rational]) -> Callable[..., Rational | None]:
    """A rule for a user's inverse function, whose argument could lie on a cut."""
    return lambda atoms, u: (
        function(atoms, u) if sign(atoms, u) is not None and sign(atoms, 1 - u * u) in (0, 1) else None
    )


def _real(function: Callable[[Atoms, Rational], Rational]) -> Callable[..., Rational | None]:
    return lambda atoms, u: None if sign(atoms, u) is None else function(atoms, u)


def _floor(atoms: Atoms, u: Rational) -> Rational | None:
    return None if (value := u.as_fraction()) is None else atoms(value // 1)


def _bessel(head: str) -> Callable[..., Rational | None]:
    """At an integer order, by a natural order and an argument with no sign. At a half-integer Sage's own form may be wrong."""

    def rule(atoms: Atoms, order: Rational, z: Rational) -> Rational | None:
        n, mirror = order.as_integer(), -1 if head == "bessel_J" else 1
        if n is not None and not z:
            return atoms(int(n == 0))
        if n is not None:
            flip = looks_negative(z)
            return atoms.atom(head, atoms(abs(n)), -z if flip else z) * (
                (mirror if n < 0 else 1) * (-1) ** flip
            ) ** abs(n)
        if (twice := (2 * order).as_integer()) is None:
            return None
        limits.check("degree", abs(twice), "the order of a Bessel function")
        low, high = wave(atoms, z) if head == "bessel_J" else hyperbolic(atoms, z)
        for odd in range(1, twice, 2):
            low, high = high, mirror * (low - odd * high / z)
        for odd in range(-1, twice, -2):
            low, high = odd * low / z + mirror * high, low
        scale = raised(atoms, 2 / atoms.pi, HALF) * raised(atoms, z, -HALF)
        return atoms.reduced(scale * (high if twice > 0 else low))

    return rule


def _bessel_clifford(atoms: Atoms, order: Rational, z: Rational) -> Rational:
    """The sum of ``z^j/(j!*gamma(order + j + 1))``."""
    if not z:
        return reciprocal_gamma(atoms, order + 1)
    is_negative = is_negative_in_form(atoms, z)
    root = any_root(atoms, -z if is_negative else z, 2)
    return raised(atoms, root, -order) * applied(atoms, "bessel_J" if is_negative else "bessel_I", [order, 2 * root])


def _ein(atoms: Atoms, z: Rational) -> Rational:
    """The integral of ``(1 - exp(-t))/t`` from 0."""
    if sign(atoms, z) == -1:
        return evaluated(atoms, "euler_gamma + log(-z) - Ei(-z)", z=z)
    return evaluated(atoms, "euler_gamma + log(z) + exp_integral_e1(z)", z=z)


def _elliptic(second_kind: bool) -> Callable[..., Rational | None]:
    def rule(atoms: Atoms, m: Rational) -> Rational | None:
        if m == HALF or m == -1:
            first = evaluated(atoms, "gamma(1/4)^2/(4*sqrt(pi))")
            value = first / 2 + atoms.pi / (4 * first) if second_kind else first  # Legendre's relation
            return value if m == HALF else value * raised(atoms, atoms(2), HALF if second_kind else -HALF)
        if m == 1 and not second_kind:
            raise ZeroDivisionError
        return atoms.one if m == 1 else None if m else atoms.pi / 2

    return rule


# A head that starts with an underscore is for this package's tables, whose arguments are known to lie off the cuts.
_RULES: dict[tuple[str, int], Callable[..., Rational | None]] = {
    ("pi", 0): lambda atoms: atoms.pi,
    ("I", 0): lambda atoms: atoms.i,
    ("exp", 1): exponential,
    ("cos", 1): lambda atoms, u: wave(atoms, u)[0],
    ("sin", 1): lambda atoms, u: wave(atoms, u)[1],
    ("cosh", 1): lambda atoms, u: hyperbolic(atoms, u)[0],
    ("sinh", 1): lambda atoms, u: hyperbolic(atoms, u)[1],
    ("cot", 1): cotangent,
    ("log", 1): logarithm,
    ("_log", 1): right_logarithm,
    ("_power", 2): right_power,
    ("arctan", 1): _real(arctangent),
    ("arcsinh", 1): _real(area_sine),
    ("arcsin", 1): _inside_the_cuts(arcsine),
    ("arctanh", 1): _inside_the_cuts(area_tangent),
    ("_arctan", 1): arctangent,
    ("_arcsin", 1): arcsine,
    ("_arctanh", 1): area_tangent,
    ("_arcsinh", 1): area_sine,
    ("gamma", 1): gamma,
    ("log_gamma", 1): lambda atoms, u: logarithm(atoms, gamma(atoms, u)) if sign(atoms, u) == 1 else None,
    ("binomial", 2): _binomial,
    ("rising_factorial", 2): _rising_factorial,
    ("catalan_number", 1): _catalan_number,
    ("harmonic_number", 2): _harmonic_number,
    ("psi", 2): _from_order(0, polygamma),
    ("zeta", 1): _from_order(-limits.degree, zeta),
    ("hurwitz_zeta", 2): _from_order(2, lambda atoms, s, a: hurwitz(atoms, 1, s, a)),
    ("polylog", 2): _polylog,
    ("abs", 1): lambda atoms, u: None if (side := sign(atoms, u)) is None else u * side,
    ("floor", 1): _floor,
    ("kronecker_delta", 2): lambda atoms, u, v: None if (u - v).as_fraction() is None else atoms(int(u == v)),
    ("bessel_J", 2): _bessel("bessel_J"),
    ("bessel_I", 2): _bessel("bessel_I"),
    ("_bessel_clifford", 2): _bessel_clifford,
    ("_ein", 1): _ein,
    ("elliptic_kc", 1): _elliptic(False),
    ("elliptic_ec", 1): _elliptic(True),
}
