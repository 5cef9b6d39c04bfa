"""Every relation, value and bound of the function table, against mpmath and against Sage."""

import random
import re
from fractions import Fraction
from functools import partial
from itertools import product

import pytest
from mp_values import MPMATH, cancel, compiled, exact, mp, value
from sage.all import QQ, SR, ComplexField
from sage.all import __dict__ as sage_names

import sage_redct
from sage_redct import RedctError
from sage_redct.formulas.calls.discrete_polynomials import MISSING_IN_SAGE
from sage_redct.formulas.calls.stand_ins import REPAIRED, stand_in
from sage_redct.formulas.formula import free_symbols
from sage_redct.formulas.parser import parse
from sage_redct.formulas.sage_bridge import as_formula, to_sage
from sage_redct.functions.table import ALIASES, BUILT_IN, COMPONENTS, hypergeometric
from sage_redct.modules.module import Module
from sage_redct.modules.ore_polynomials import OreRing
from sage_redct.normal_form.reader import Reader
from sage_redct.normal_form.symbols import with_symbols
from sage_redct.normal_form.writer import written
from sage_redct.summands.summand import summand_of_formula

SERIES = [hypergeometric(*shape) for shape in [(0, 0), (1, 0), (0, 1), (1, 1), (2, 1), (1, 2), (3, 2)]]
ENTRIES = [*BUILT_IN.values(), *SERIES]
AT_ONE = [entry.at_one for entry in SERIES if entry.at_one]


def label(entry):
    return f"{entry.name}({','.join(entry.parameters)})" + "@1" * (entry in AT_ONE)


def own_call(entry):
    return entry.basis[0] if entry.basis else f"{entry.name}({', '.join(entry.parameters)})"


def random_point(entry, seed=0):
    draw = random.Random(f"{label(entry)} {seed}")
    point = {name: Fraction(draw.randrange(10, 90), 101) for name in entry.parameters}
    if entry.fixed or (label(entry).startswith("airy") and "n" in point):
        point[entry.fixed or "n"] = Fraction(3)
    if entry.name in ("arccosh", "arccoth"):
        point["x"] += 1
    if entry.name == "fibonacci":
        point["n"] = Fraction(6)
    if entry in AT_ONE:
        point |= {"a0": Fraction(-4), "b0": point["b0"] + 9, "x": Fraction(1)}
    return point


def basis(entry, point):
    if entry.basis:
        return [value(text, point) for text in entry.basis]
    call, orders = own_call(entry), range(entry.rules.rank)
    if "Dx" in entry.relations[0]:
        return [mp.diff(lambda x: value(call, point | {"x": x}), exact(point["x"]), order) for order in orders]
    first = entry.parameters[min(parameter for parameter, _ in entry.rules.steps)]
    return [value(call, point | {first: point[first] + order}) for order in orders]


def coefficient(entry, c, point):
    """An element of the entry's field at a point, exactly."""
    field = entry.rules.field
    return field.compose(c, [*(field(Fraction(point[name])) for name in entry.parameters), field.zero]).as_fraction()


def assert_rows(entry, matrix, point, images, source_point):
    known = [*basis(entry, point), value(entry.source or "0", source_point)]
    for row, image in zip(matrix, images, strict=True):
        assert cancel([-image, *(exact(coefficient(entry, c, point)) * x for c, x in zip(row, known))]), point


@pytest.mark.parametrize("entry", ENTRIES + AT_ONE, ids=label)
def test_steps_and_derivatives_hold(entry):
    point, rules = random_point(entry), entry.rules
    assert rules.steps or rules.rates
    for (parameter, direction), matrix in rules.steps.items():
        name = entry.parameters[parameter]
        moved = point | {name: point[name] + direction}
        assert_rows(entry, matrix, point, basis(entry, moved), point if direction > 0 else moved)
    for parameter, matrix in rules.rates.items():
        name = entry.parameters[parameter]

        def element(i, x, name=name):
            return basis(entry, point | {name: x})[i]

        slopes = [mp.diff(partial(element, i), exact(point[name])) for i in range(rules.rank)]
        assert_rows(entry, matrix, point, slopes, point)


@pytest.mark.parametrize("entry", ENTRIES + AT_ONE, ids=label)
def test_operators_commute(entry):
    rules = entry.rules
    names = [f"S{entry.parameters[i]}" for i, direction in rules.steps if direction > 0]
    names += [f"D{entry.parameters[i]}" for i in rules.rates]
    if entry.source:  # the module holds the source too
        call = own_call(entry).replace(f"({entry.fixed},", "(3,").replace(f" {entry.fixed})", " 3)")
        module = summand_of_formula(parse(call), ["Sk", *names]).module
    else:
        matrices = [matrix for (_, direction), matrix in rules.steps.items() if direction > 0]
        square = [[row[:-1] for row in matrix] for matrix in [*matrices, *rules.rates.values()]]
        module = Module(OreRing(rules.field, names), square)
    assert module.rank >= rules.rank and module.commutes()


ANCHORS = [(entry, anchor) for entry in ENTRIES + AT_ONE for anchor in entry.anchors]


@pytest.mark.parametrize(("entry", "anchor"), ANCHORS, ids=[f"{label(e)} {dict(a.at)}" for e, a in ANCHORS])
def test_anchors_hold(entry, anchor):
    point = random_point(entry) | dict.fromkeys(anchor.natural, 3)
    point |= {name: value(text, point) for name, text in anchor.at.items()}
    for found, text in zip(basis(entry, point), anchor.values, strict=True):
        assert cancel([found, -value(text, point)]), text


@pytest.mark.parametrize("entry", [entry for entry in ENTRIES if entry.elementary], ids=label)
@pytest.mark.parametrize("order", [0, -1, -2, -5])
def test_elementary_cases_hold(entry, order):
    point = random_point(entry) | {entry.fixed: order}
    assert cancel([value(own_call(entry), point), -value(entry.elementary(order), point)])


def test_reflections_and_components_hold():
    for entry in (entry for entry in ENTRIES if entry.reflected):
        point = random_point(entry)
        assert cancel([value(own_call(entry), point), -value(f"{entry.name}({', '.join(entry.reflected)})", point)])
    for (name, arity), (owner, position) in COMPONENTS.items():
        assert BUILT_IN[owner, arity].basis[position] == f"{name}(x)"


def ferrers(kind):
    return lambda n, m, x: MPMATH[f"gen_legendre_{kind}"](n, m, x) / (1 - x**2) ** (m / 2)


def alias_point(signature):
    name, parameters = signature[:-1].split("(")
    point = {x: Fraction(3 + 2 * i, 13) for i, x in enumerate(parameters.replace(",", " ").split())}
    if name in ("krawtchouk", "meixner", "hahn", "lucas_number", "catalan_number", "falling_factorial"):
        point["n" if name == "falling_factorial" else parameters[0]] = Fraction(4)
    if name.replace("arc", "a") in ("asec", "acsc", "acosh", "acoth"):
        point["x"] += 1
    return point


@pytest.mark.parametrize("signature", ALIASES)
def test_aliases_hold(signature):
    point, call = alias_point(signature), signature.removesuffix("()")
    defined = value(ALIASES[signature], point, _ferrers_P=ferrers("P"), _ferrers_Q=ferrers("Q"))
    assert cancel([value(call, point), -defined])


def sage_expression(text, point):
    """What Sage makes of a text with exact values for some variables."""
    names = {name: SR.var(name) for name in free_symbols(parse(text))}
    names |= {name: getattr(sage_redct, name) for name in ("lucas_number",)}
    names |= {name: lambda *args, own=own: own(*map(SR, args)) for name, own in MISSING_IN_SAGE.items()}
    names |= {name: QQ(x) if x.denominator > 1 else QQ(x).numerator() for name, x in point.items()}
    return SR(eval(compiled(text), {**sage_names, **names, "number": sage_names["Integer"]}))


def sage_value(expression):
    number = ComplexField(140)(expression.n(140))
    return mp.mpc(str(number.real()), str(number.imag()))


CALLS = [(own_call(entry), random_point(entry)) for entry in ENTRIES]
CALLS += [(signature.removesuffix("()"), alias_point(signature)) for signature in ALIASES]
# Sage has these for whole degrees only.
WHOLE_DEGREE = ("hermite", "gegenbauer", "ultraspherical", "legendre_P", "chebyshev")


@pytest.mark.parametrize(("call", "point"), CALLS, ids=[call for call, _ in CALLS])
def test_sage_means_the_same_function(call, point):
    point = point | ({"n": Fraction(5)} if call.startswith(WHOLE_DEGREE) else {})
    assert cancel([sage_value(sage_expression(call, point)), -value(call, point)])


@pytest.mark.parametrize("call", [call for call, _ in CALLS if not call.startswith(("fibonacci", "catalan_number"))])
def test_calls_survive_the_way_to_sage_and_back(call):
    expression = sage_expression(call, {})
    back = to_sage(as_formula(expression))
    if call.startswith(("legendre_P", "gen_legendre_P")):  # Sage cannot compare these with their stand-ins
        assert str(back) == str(expression)
    elif call in ("arcsech(x)", "asech(x)"):  # Sage's own is wrong at negative numbers
        assert str(back) == "arccosh(1/x)" and back.operator() is stand_in("arccosh")
    elif back.operator() in map(stand_in, REPAIRED):
        assert str(back) == str(expression) and back == expression
    else:
        assert (back - expression).is_trivial_zero()


def normal_form(text):
    formula = parse(text)

    def attempt(symbols):
        reader = Reader(sorted(free_symbols(formula)), [], [], symbols)
        return written(reader.algebra, reader.read(formula))

    return with_symbols(attempt)


# The table's own values at integers and half-integers, where conventions differ.
AT_INTEGERS = [
    *(f"{name}(i, x)" for name in ("legendre_P", "legendre_Q", "chebyshev_T", "chebyshev_U", "hermite", "laguerre")),
    *(f"{name}(i, x)" for name in ("gamma_inc", "gamma_inc_lower", "exp_integral_e", "polylog", "airy_ai", "airy_bi")),
    *(f"bessel_{letter}(i + 1/2, x)" for letter in "JYIK"),
    *(f"spherical_{name}(i, x)" for name in ("bessel_J", "bessel_Y", "hankel1", "hankel2")),
    *(f"{name}(i)" for name in ("fibonacci", "catalan_number", "harmonic_number", "psi", "factorial")),
    *(f"{name}(i, j, x)" for name in ("gen_legendre_P", "gen_legendre_Q", "gen_laguerre", "gegenbauer")),
    *(f"{name}(i, j)" for name in ("binomial", "rising_factorial", "falling_factorial", "harmonic_number")),
    "gen_laguerre(i, j, 0)",
    "gegenbauer(i, j, 1)",
    "jacobi_P(i, j, 1/3, x)",
    "hypergeometric([i, 1/3], [j], x)",
    "hypergeometric_U(i, j, x)",
    "krawtchouk(i, j, 7/2, x)",
    "meixner(i, j, 7/2, x)",
    "hahn(i, j, 1/3, 1/5, x)",
    "krawtchouk(i, j, 3, x)",
    "hahn(i, j, 1/3, x, 3)",
    "meixner(i, j, -2, x)",
]


@pytest.mark.parametrize("call", AT_INTEGERS)
def test_values_at_integers_are_those_of_sage(call):
    compared, x = 0, Fraction(2, 7)
    for i, j in product(range(-3, 5), range(-3, 4) if re.search(r"\bj\b", call) else [0]):
        text = re.sub(r"\bj\b", str(j), re.sub(r"\bi\b", str(i), call))
        try:
            ours = normal_form(text)
            theirs = sage_value(sage_expression(text, {}).subs(x=QQ(x)))
        except (RedctError, ArithmeticError, TypeError, ValueError, RuntimeError):  # one of the two has no value there
            continue
        assert cancel([value(ours, {"x": x}), -theirs]), text
        compared += 1
    assert compared >= 4


def test_legendre_functions_below_the_triangle_are_refused():
    assert sage_expression("gen_legendre_P(1, -2, x)", {}) == 0 != value("gen_legendre_P(1, -2, 1/3)", {})
    with pytest.raises(sage_redct.UnsupportedError, match=r"n \+ m >= 0"):
        normal_form("gen_legendre_P(1, -2, x)")


def log_size(entry, point, name, at):
    """The logarithm of the largest value near a point, which evens out oscillations."""
    step = 1 if at > 0 else -1
    return max(mp.log(abs(value(own_call(entry), point | {name: at + i * step}))) for i in range(6))


BOUNDS = [(entry, name) for entry in ENTRIES for name in entry.growth]


@pytest.mark.parametrize(("entry", "name"), BOUNDS, ids=[f"{label(entry)} {name}" for entry, name in BOUNDS])
def test_growth_bounds_hold(entry, name):
    growth, point = entry.growth[name], random_point(entry)
    offset = point[name] % 1
    for exponent, sign, start in [(growth.up, 1, offset), (growth.down, -1, offset), (growth.down_at_integers, -1, 0)]:
        if exponent is not None:
            a, b, c = (log_size(entry, point, name, sign * p + start) for p in (50, 100, 200))
            # For C^p*p!^e, this second difference removes C and leaves e.
            assert (c - 3 * b + 2 * a) / (100 * mp.log(2)) < exact(Fraction(exponent)) + 0.12
    if growth.ratio is not None:
        a, b = (log_size(entry, point, name, p + offset) - p * mp.log(growth.ratio) for p in (10**3, 10**6))
        assert (b - a) / mp.log(10**3) < 0.15
